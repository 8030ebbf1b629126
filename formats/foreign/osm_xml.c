/* OpenStreetMap's XML: <node id lat lon>, and <way> with <nd ref> and <tag k v>. */
#include "formats/foreign/osm.h"
#include "formats/foreign/xml.h"

typedef struct {
    OsmMap *map;
    bool in_way;
    Buffer tags[TAGS];
    int64_t *refs;
    size_t ref_count, ref_room;
} OsmXml;

static int64_t id_in(const Element *element, const char *attribute) {
    const Name text = xml_attribute(element, attribute);
    const bool negative = name_starts_with(text, "-");
    const uint64_t size = expect_count(element->where, name_after(text, negative), attribute);
    if (size > INT64_MAX) text_die(element->where, "the %s \"%.*s\" is too large", attribute, NAME_ARGS(excerpt(text)));
    return negative ? -(int64_t)size : (int64_t)size;
}

static Point point_in(const Element *element) {
    const double x = expect_number(element->where, xml_attribute(element, "lon"), "longitude");
    return (Point){x, expect_number(element->where, xml_attribute(element, "lat"), "latitude")};
}

/* An editor's file keeps what was deleted, and marks it. */
static bool is_deleted(const Element *element) {
    return name_is(xml_attribute(element, "action"), "delete") || name_is(xml_attribute(element, "visible"), "false");
}

static void read_way_part(OsmXml *file, const Element *element) {
    if (name_is(element->name, "nd")) {
        RESERVE(file->refs, file->ref_room, file->ref_count + 1);
        file->refs[file->ref_count++] = id_in(element, "ref");
    } else if (name_is(element->name, "tag")) {
        const Tag tag = osm_tag(xml_attribute(element, "k"));
        if (tag == TAGS) return;
        const Name value = xml_attribute(element, "v");
        file->tags[tag].size = 0;
        buffer_add(&file->tags[tag], value.text, value.length);
    }
}

static void on_start(void *context, const Element *element) {
    OsmXml *const file = context;
    if (file->in_way) read_way_part(file, element);
    if (element->depth != 2) return;
    file->in_way = osm_wants_ways(file->map) && name_is(element->name, "way") && !is_deleted(element);
    if (osm_wants_nodes(file->map) && name_is(element->name, "node") && !is_deleted(element)) {
        const int64_t id = id_in(element, "id");
        osm_add_node(file->map, id, point_in(element));
    }
}

static void on_end(void *context, const Element *element) {
    OsmXml *const file = context;
    /* The Overpass API reports a query that it gave up on in a remark at the end of a well-formed file. */
    if (name_is(element->name, "remark") && name_starts_with(element->content, "runtime error"))
        text_die(element->where, "the download is incomplete: %.*s", NAME_ARGS(excerpt(element->content)));
    if (!file->in_way || element->depth != 2) return;
    Name tags[TAGS];
    for (Tag tag = 0; tag < TAGS; tag++) tags[tag] = (Name){file->tags[tag].bytes, file->tags[tag].size};
    osm_add_way(file->map, tags, file->refs, file->ref_count);
    for (Tag tag = 0; tag < TAGS; tag++) file->tags[tag].size = 0;
    file->ref_count = 0;
    file->in_way = false;
}

void osm_read_xml(Input *input, OsmMap *map) {
    OsmXml file = {.map = map};
    xml_read(input, "osm", on_start, on_end, &file);
    for (Tag tag = 0; tag < TAGS; tag++) buffer_free(&file.tags[tag]);
    release(file.refs);
}
