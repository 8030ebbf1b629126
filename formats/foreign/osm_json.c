/* The JSON of the Overpass API and of OpenStreetMap's own: a list of "elements", each with a type, an id and tags. A
 * node has lat and lon. A way has its "nodes", and after "out geom" their "geometry". */
#include "formats/foreign/features.h"
#include "formats/foreign/osm.h"

#include <math.h>

typedef struct {
    Features elements;
    OsmMap *map;
    Buffer storage[TAGS];
    int64_t *refs;
    Point *points;
    size_t ref_room, point_room;
} OsmJson;

bool starts_like_osm_json(Name start) {
    const char *list = memmem(start.text, start.length, "\"elements\"", strlen("\"elements\""));
    if (!list || !starts_like_json(start)) return false;
    const size_t before = (size_t)(list - start.text);
    return !memchr(start.text, '[', before) && !memmem(start.text, before, "\"type\"", strlen("\"type\""));
}

static int64_t expect_id(const OsmJson *file, const json_t *id) {
    if (!json_is_integer(id)) text_die(&file->elements.text, "an id is missing, or is not a whole number");
    return json_integer_value(id);
}

/* NaN where it has none. */
static Point point_of(const json_t *object) {
    const json_t *x = json_object_get(object, "lon"), *y = json_object_get(object, "lat");
    return json_is_number(x) && json_is_number(y) ? (Point){json_number_value(x), json_number_value(y)}
                                                  : (Point){NAN, NAN};
}

static void read_tags(OsmJson *file, const json_t *element, Name tags[TAGS]) {
    for (Tag tag = 0; tag < TAGS; tag++) tags[tag] = name_from("");
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(json_object_get(element, "tags"), key, value) {
        const Tag tag = osm_tag(name_from(key));
        if (tag != TAGS) tags[tag] = property_text(value, &file->storage[tag]);
    }
}

static void add_way(OsmJson *file, const json_t *way, const Name tags[TAGS]) {
    const json_t *nodes = json_object_get(way, "nodes"), *geometry = json_object_get(way, "geometry");
    const size_t count = json_array_size(nodes);
    if (!nodes && tags[TAG_HIGHWAY].length)
        text_die(&file->elements.text, "a way lacks its nodes; end the query with \"out geom\"");
    RESERVE(file->refs, file->ref_room, count + 1);
    RESERVE(file->points, file->point_room, count + 1);
    for (size_t i = 0; i < count; i++) {
        file->refs[i] = expect_id(file, json_array_get(nodes, i));
        file->points[i] = point_of(json_array_get(geometry, i));
    }
    const uint64_t version = (uint64_t)json_integer_value(json_object_get(way, "version"));
    const int64_t id = version ? expect_id(file, json_object_get(way, "id")) : 0;
    osm_add_way(file->map, &(SourceWay){id, version, tags, file->refs, file->points, count});
}

static void add_element(OsmJson *file, const json_t *element) {
    Name tags[TAGS];
    if (file->map->wants_ways && geometry_is(element, "way")) {
        read_tags(file, element, tags);
        add_way(file, element, tags);
    } else if (file->map->wants_nodes && geometry_is(element, "node")) {
        if (isnan(point_of(element).x)) text_die(&file->elements.text, "a node lacks its lat and lon");
        read_tags(file, element, tags);
        osm_add_node(file->map, expect_id(file, json_object_get(element, "id")), point_of(element), tags);
    }
}

void osm_read_json(Input *input, OsmMap *map) {
    OsmJson file = {.elements = features_open(input), .map = map};
    file.elements.other_list = "elements";
    while (features_next(&file.elements)) add_element(&file, file.elements.feature);
    const Name remark = name_from(buffer_text(&file.elements.remark));
    if (name_starts_with(remark, "runtime error"))
        text_die(&file.elements.text, "the download is incomplete: %.*s", NAME_ARGS(excerpt(remark)));
    for (Tag tag = 0; tag < TAGS; tag++) buffer_free(&file.storage[tag]);
    RELEASE(file.refs, file.points);
    features_close(&file.elements);
}
