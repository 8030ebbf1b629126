/* OpenStreetMap's XML: <node id lat lon> and <way id version>, with <tag k v>; a way has <nd ref>, perhaps with lat and
 * lon. */
#include "formats/foreign/osm.h"
#include "formats/foreign/xml.h"
#include "formats/io/number.h"

#include <math.h>

static const Point UNKNOWN = {NAN, NAN};

typedef struct {
    OsmMap *map;
    /* The node or way that is open. */
    bool in_node, in_way, deleted, has_tags;
    int64_t id;
    uint64_t version;
    Point point;
    Buffer tags[TAGS];
    int64_t *refs;
    Point *points;
    size_t ref_count, ref_room, point_room;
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

/* An editor's file and a history file keep what was deleted, and mark it. */
static bool is_deleted(const Element *element) {
    return name_is(xml_attribute(element, "action"), "delete") || name_is(xml_attribute(element, "visible"), "false");
}

static void read_tag(OsmXml *file, const Element *element) {
    const Tag tag = osm_tag(xml_attribute(element, "k"));
    if (tag == TAGS) return;
    buffer_set_name(&file->tags[tag], xml_attribute(element, "v"));
    file->has_tags = true;
}

static void read_ref(OsmXml *file, const Element *element) {
    RESERVE(file->refs, file->ref_room, file->ref_count + 1);
    RESERVE(file->points, file->point_room, file->ref_count + 1);
    file->refs[file->ref_count] = id_in(element, "ref");
    file->points[file->ref_count++] = xml_attribute(element, "lat").length ? point_in(element) : UNKNOWN;
}

static void begin_object(OsmXml *file, const Element *element) {
    file->in_way = file->map->wants_ways && name_is(element->name, "way");
    file->in_node = file->map->wants_nodes && name_is(element->name, "node");
    if (!file->in_way && !file->in_node) return;
    file->deleted = is_deleted(element);
    if (file->in_node) {
        const int64_t id = id_in(element, "id");
        file->map->nodes_have_versions |= id == file->id && xml_attribute(element, "version").length;
        file->id = id;
        file->point = file->deleted ? UNKNOWN : point_in(element);
        return;
    }
    /* Only versions need a way's id, and files from other programs may have neither. */
    const bool versioned =
        xml_attribute(element, "id").length && parse_count(xml_attribute(element, "version"), &file->version);
    file->id = versioned ? id_in(element, "id") : 0;
    if (!versioned) file->version = 0;
}

static void end_object(OsmXml *file) {
    Name tags[TAGS];
    for (Tag tag = 0; (file->has_tags || file->in_way) && tag < TAGS; tag++) {
        tags[tag] = buffer_name(&file->tags[tag]);
        file->tags[tag].size = 0;
    }
    if (file->in_node) osm_add_node(file->map, file->id, file->point, file->has_tags ? tags : NULL);
    if (file->in_way)
        osm_add_way(file->map, &(SourceWay){file->id, file->version, tags, file->refs, file->points, file->ref_count});
    file->ref_count = 0;
    file->in_node = file->in_way = file->has_tags = false;
}

static void on_start(void *context, const Element *element) {
    OsmXml *const file = context;
    if (element->depth == 2) begin_object(file, element);
    if (element->depth <= 2 || file->deleted) return;
    if ((file->in_node || file->in_way) && name_is(element->name, "tag")) read_tag(file, element);
    if (file->in_way && name_is(element->name, "nd")) read_ref(file, element);
}

static void on_end(void *context, const Element *element) {
    OsmXml *const file = context;
    /* The Overpass API reports a query that it gave up on in a remark at the end of a well-formed file. */
    if (name_is(element->name, "remark") && name_starts_with(element->content, "runtime error"))
        text_die(element->where, "the download is incomplete: %.*s", NAME_ARGS(excerpt(element->content)));
    if (element->depth == 2) end_object(file);
}

void osm_read_xml(Input *input, OsmMap *map) {
    OsmXml file = {.map = map};
    xml_read(input, "osm", on_start, on_end, &file);
    for (Tag tag = 0; tag < TAGS; tag++) buffer_free(&file.tags[tag]);
    RELEASE(file.refs, file.points);
}
