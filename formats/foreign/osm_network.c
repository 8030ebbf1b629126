/* From OpenStreetMap's ways and their nodes to edges. */
#include "formats/foreign/osm.h"

#include "formats/foreign/earth.h"

/* What meets at a barrier. Nodes are positions in the map's `needed`. */
typedef struct {
    uint32_t neighbours[2], count;
    bool at_junction;
} Barrier;

typedef struct {
    const OsmMap *map;
    /* For each needed node: its place in `barriers` if it is one, or else its node in the draft, or NO_NODE. */
    uint32_t *slot;
    Barrier *barriers;
    Junctions junctions; /* where the map wants_delays() */
    size_t segment_count, dropped_count, untimed_ferry_count, ignored_barrier_count;
} NetworkBuilder;

static bool is_barrier(const OsmMap *map, size_t node) {
    return map->marks[node] & MARK_BARRIER;
}

static void meet(NetworkBuilder *builder, uint32_t node, uint32_t neighbour) {
    if (!is_barrier(builder->map, node) || node == neighbour) return;
    Barrier *const barrier = &builder->barriers[builder->slot[node]];
    for (uint32_t i = 0; i < barrier->count; i++)
        if (barrier->neighbours[i] == neighbour) return;
    barrier->at_junction |= barrier->count == COUNT_OF(barrier->neighbours);
    if (!barrier->at_junction) barrier->neighbours[barrier->count++] = neighbour;
}

/* A barrier on a junction does not say which branch it closes. It is most often the gate of a side road, perhaps one
 * that this traveller may not use anyway, so it must not cut the road that passes by. */
static void find_barrier_sides(NetworkBuilder *builder) {
    const OsmMap *map = builder->map;
    uint32_t count = 0;
    for (size_t node = 0; node < map->needed_count; node++)
        builder->slot[node] = is_barrier(map, node) ? count++ : NO_NODE;
    builder->barriers = NEW_ZEROED(Barrier, count);
    for (const Way *way = map->ways; count && way < map->ways + map->way_count; way++)
        for (uint32_t i = 0; i < way->count; i++) {
            const uint32_t node = node_of_way(map, way, i);
            if (!is_barrier(map, node)) continue;
            if (!is_usable(way)) {
                builder->barriers[builder->slot[node]].at_junction = true;
                continue;
            }
            if (i) meet(builder, node, node_of_way(map, way, i - 1));
            if (i + 1 < way->count) meet(builder, node, node_of_way(map, way, i + 1));
        }
    for (uint32_t i = 0; i < count; i++)
        builder->ignored_barrier_count += builder->barriers[i].at_junction && builder->barriers[i].count == 2;
}

static Point point_of(const OsmNode *node) {
    return (Point){node->x / UNITS_PER_DEGREE, node->y / UNITS_PER_DEGREE};
}

/* Editors give negative ids to what has not been uploaded. */
static size_t spell_id(int64_t id, char *text) {
    char digits[DIGITS_SIZE];
    const Name name = name_of_number((uint64_t)(id < 0 ? -id : id), digits);
    text[0] = '-';
    memcpy(text + (id < 0), name.text, name.length);
    return name.length + (id < 0);
}

/* The draft's node for one end of a segment. A barrier is two nodes, so that both sides lead up to it: the side of the
 * neighbour with the higher id is named "BARRIER/NEIGHBOUR". */
static Node end_of_segment(NetworkBuilder *builder, uint32_t node, uint32_t neighbour) {
    const OsmMap *map = builder->map;
    const Barrier *barrier = is_barrier(map, node) ? &builder->barriers[builder->slot[node]] : NULL;
    if (!barrier && builder->slot[node] != NO_NODE) return builder->slot[node];
    char text[2 * DIGITS_SIZE];
    size_t length = spell_id(map->needed[node].id, text);
    if (barrier && barrier->count == 2 && !barrier->at_junction &&
        neighbour == MAX(barrier->neighbours[0], barrier->neighbours[1])) {
        text[length++] = '/';
        length += spell_id(map->needed[neighbour].id, text + length);
    }
    const Node added = draft_node(map->draft, (Name){text, length});
    draft_set_point(map->draft, added, point_of(&map->needed[node]));
    if (!barrier) builder->slot[node] = added;
    return added;
}

/* From the way's node `index` to the next. NaN where the file lacks either. */
static double segment_metres(const OsmMap *map, const Way *way, uint32_t index) {
    const OsmNode *from = &map->needed[node_of_way(map, way, index)],
                  *to = &map->needed[node_of_way(map, way, index + 1)];
    if (from->y == NOT_SEEN || to->y == NOT_SEEN) return NAN;
    return metric_distance(METRIC_GREAT_CIRCLE, point_of(from), point_of(to));
}

/* A ferry's duration is spread over the part of it that the file has. */
static Speeds speeds_on(NetworkBuilder *builder, const Way *way) {
    if (!way->is_ferry) return way->speeds;
    double metres = 0;
    for (uint32_t i = 0; i + 1 < way->count; i++) metres += fmax(segment_metres(builder->map, way, i), 0);
    builder->untimed_ferry_count +=
        metres > 0 && way->seconds == 0 && MAX(way->speeds.forward, way->speeds.backward) == (double)FERRY_SPEED;
    if (metres == 0 || way->seconds == 0) return way->speeds;
    const double speed = metres / way->seconds * KMH_PER_METRE_A_SECOND;
    return (Speeds){way->speeds.forward > 0 ? speed : 0, way->speeds.backward > 0 ? speed : 0};
}

/* A part of a way with no junction or signal inside. The delays at its ends are spread over its length, so that no
 * short segment seems slow, and with it the leg of an address that is attached there. */
typedef struct {
    uint32_t end; /* the index of its last node */
    double seconds_a_metre;
} Stretch;

static Stretch stretch_from(const NetworkBuilder *builder, const Way *way, uint32_t start) {
    const OsmMap *map = builder->map;
    if (!wants_delays(map) || way->is_ferry) return (Stretch){way->count, 0};
    const Junctions *junctions = &builder->junctions;
    uint32_t end = start;
    double metres = 0;
    do {
        metres += fmax(segment_metres(map, way, end++), 0);
    } while (end + 1 < way->count && !osm_may_delay(junctions, node_of_way(map, way, end)));
    const double seconds = osm_delay(junctions, node_of_way(map, way, start), node_of_way(map, way, start + 1)) +
                           osm_delay(junctions, node_of_way(map, way, end), node_of_way(map, way, end - 1));
    return (Stretch){end, metres > 0 ? seconds / metres : 0};
}

static double cost_at(const OsmMap *map, double metres, double speed, Stretch stretch) {
    if (!map->options->by_time) return to_thousandths(metres);
    return to_thousandths(metres / speed * KMH_PER_METRE_A_SECOND + metres * stretch.seconds_a_metre);
}

static void add_way(NetworkBuilder *builder, const Way *way) {
    const OsmMap *map = builder->map;
    const Speeds speeds = speeds_on(builder, way);
    Stretch stretch = {0};
    for (uint32_t i = 0; i + 1 < way->count; i++) {
        if (i == stretch.end) stretch = stretch_from(builder, way, i);
        const double metres = segment_metres(map, way, i);
        builder->segment_count++;
        builder->dropped_count += isnan(metres) != 0;
        if (isnan(metres)) continue;
        const uint32_t from = node_of_way(map, way, i), to = node_of_way(map, way, i + 1);
        const Node a = end_of_segment(builder, from, to), b = end_of_segment(builder, to, from);
        if (speeds.forward == speeds.backward) {
            draft_add_street_edge(map->draft, a, b, cost_at(map, metres, speeds.forward, stretch), way->street);
            continue;
        }
        if (speeds.forward > 0)
            draft_add_street_arc(map->draft, a, b, cost_at(map, metres, speeds.forward, stretch), way->street);
        if (speeds.backward > 0)
            draft_add_street_arc(map->draft, b, a, cost_at(map, metres, speeds.backward, stretch), way->street);
    }
}

static void report(const NetworkBuilder *builder) {
    const OsmMap *map = builder->map;
    if (!builder->segment_count)
        die("%s: no way in this file is open to that --profile%s", map->file,
            map->options->speeds ? " with those --speeds" : "");
    if (builder->dropped_count == builder->segment_count) die("%s: the file has roads, but not their nodes", map->file);
    if (builder->dropped_count)
        complain("%s: left out %zu of %zu road segments, for lack of a node; an extract's border may have cut them",
                 map->file, builder->dropped_count, builder->segment_count);
    if (builder->ignored_barrier_count)
        complain("%s: ignored %zu %s on a junction, where the closed branch is unknown", map->file,
                 builder->ignored_barrier_count, builder->ignored_barrier_count == 1 ? "barrier" : "barriers");
    if (builder->untimed_ferry_count && map->options->by_time)
        complain("%s: took %d km/h for %zu %s without a readable duration", map->file, FERRY_SPEED,
                 builder->untimed_ferry_count, builder->untimed_ferry_count == 1 ? "ferry" : "ferries");
    if (map->options->by_time && map->options->traveller == PROFILE_CAR && !map->options->speeds)
        complain(
            "%s: times are at the speed limit and never slow for a junction; --speeds typical is nearer to real trips",
            map->file);
}

void osm_build_network(const OsmMap *map) {
    NetworkBuilder builder = {.map = map, .slot = NEW(uint32_t, map->needed_count)};
    find_barrier_sides(&builder);
    if (wants_delays(map)) builder.junctions = osm_find_junctions(map);
    for (size_t i = 0; i < map->way_count; i++)
        if (is_usable(&map->ways[i])) add_way(&builder, &map->ways[i]);
    report(&builder);
    osm_free_junctions(&builder.junctions);
    RELEASE(builder.slot, builder.barriers);
}
