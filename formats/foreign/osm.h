/* Between the parts of the OpenStreetMap reader: three file formats fill a map, and the map becomes a network. */
#ifndef GM_FOREIGN_OSM_H
#define GM_FOREIGN_OSM_H

#include "formats/foreign/osm_profile.h"

#define UNITS_PER_DEGREE 1e7 /* OpenStreetMap's own precision */
#define NOT_SEEN INT32_MIN

typedef struct {
    int64_t id;
    int32_t x, y; /* longitude and latitude, times UNITS_PER_DEGREE; y is NOT_SEEN for a node that is missing */
} OsmNode;

typedef struct {
    OsmNode *nodes;
    size_t count, room;
} OsmNodeList;

/* A way that the traveller may not use has no speeds, and keeps only its two ends. */
typedef struct {
    int64_t id;
    uint64_t version;
    uint32_t first, count; /* of its nodes in `refs` */
    Speeds speeds;
    double seconds; /* a ferry's duration, or 0 */
    StreetId street;
    bool is_ferry;
} Way;

static inline bool is_usable(const Way *way) {
    return way->speeds.forward > 0 || way->speeds.backward > 0;
}

/* What a node's tags mean for the traveller. */
enum { MARK_BARRIER = 1, MARK_SIGNAL = 2 };

typedef struct {
    size_t position;
    uint8_t marks;
} HeldMarks;

typedef struct {
    const char *file;
    const ReadOptions *options;
    Draft *draft;
    bool wants_nodes, wants_ways; /* in this pass over the file; only the first wants ways */
    /* Whether a node met again is a new version. If not, it may be a bare repeat, as the Overpass API writes. */
    bool nodes_have_versions;
    Way *ways;
    int64_t *refs; /* the ways' nodes: ids, and after the first pass positions in `needed` */
    size_t way_count, way_room, ref_count, ref_room;
    OsmNode *needed; /* the ways' nodes, sorted by id */
    uint8_t *marks;  /* for each of `needed` */
    size_t needed_count;
    size_t cursor; /* in `needed`, just after the last node looked up */
    /* Kept until the ways are known: the coordinates that ways carry, and from a pipe every node. */
    OsmNodeList carried, held;
    HeldMarks *held_marks; /* of the few in `held` that have any */
    size_t held_mark_count, held_mark_room;
} OsmMap;

static inline bool wants_delays(const OsmMap *map) {
    return map->options->typical && map->options->by_time;
}

/* As a position in `needed`, after the first pass. */
static inline uint32_t node_of_way(const OsmMap *map, const Way *way, uint32_t index) {
    return (uint32_t)map->refs[way->first + index];
}

/* A way as a file gives it. One that was deleted has no tags. */
typedef struct {
    int64_t id;
    uint64_t version; /* 0 where unknown */
    const Name *tags;
    const int64_t *nodes;
    const Point *points; /* NULL, or one for each node, which is not on Earth where it is unknown */
    size_t count;
} SourceWay;

/* The point of a deleted node is NaN. `tags` may be NULL unless the node has the tag barrier or, where the map
 * wants_delays(), highway. */
void osm_add_node(OsmMap *map, int64_t id, Point point, const Name *tags);
void osm_add_way(OsmMap *map, const SourceWay *source);

/* Each makes one pass, and closes the input. */
void osm_read_xml(Input *input, OsmMap *map);
void osm_read_pbf(Input *input, OsmMap *map);
void osm_read_json(Input *input, OsmMap *map);
bool starts_like_pbf(Name start);
bool starts_like_osm_json(Name start);

/* The usable segments at each node of a complete map. Nodes are positions in its `needed`. */
typedef struct Arm Arm;
typedef struct {
    const OsmMap *map;
    size_t *first; /* node v has the arms from first[v] up to first[v + 1] */
    Arm *arms;
} Junctions;

Junctions osm_find_junctions(const OsmMap *map);
void osm_free_junctions(Junctions *junctions);
/* Whether the node is a junction or a signal. */
bool osm_may_delay(const Junctions *junctions, uint32_t node);
/* The seconds lost at the node on the segment to its neighbour, in either direction. */
double osm_delay(const Junctions *junctions, uint32_t node, uint32_t neighbour);

/* Adds the segments of a complete map's ways to its draft. */
void osm_build_network(const OsmMap *map);

#endif
