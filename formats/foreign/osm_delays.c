/* Delays at junctions and signals, in a graph that has no turns. Each arm of a junction is charged for the straightest
 * turn that uses it, which everyone who does so must at least make. So the through road of a T is free, and its stem
 * costs a right angle in either direction. The figures are those of OSRM's car profile. */
#include "formats/foreign/osm.h"

#include "formats/foreign/earth.h"

/* In seconds. A turn's delay is a logistic curve of its angle, at half of the longest for a right angle. */
static const double SIGNAL_DELAY = 2, LONGEST_TURN_DELAY = 7.5, TURN_STEEPNESS = 13;
/* Comparing all pairs of arms takes too long at a node with more, which is no true junction anyway. */
enum { LEAST_ARMS = 3, MOST_ARMS = 16 };

struct Arm {
    uint32_t neighbour;
    bool leads_in, leads_out;
};

static uint32_t arm_count(const Junctions *junctions, uint32_t node) {
    return (uint32_t)(junctions->first[node + 1] - junctions->first[node]);
}

/* With no `arms` yet, it only counts them. */
static void add_arm(Junctions *junctions, uint32_t node, Arm arm) {
    if (junctions->arms) {
        junctions->arms[junctions->first[node + 1]++] = arm;
    } else {
        junctions->first[node + 2]++;
    }
}

static void add_arms(Junctions *junctions, const OsmMap *map) {
    for (size_t w = 0; w < map->way_count; w++) {
        const Way *way = &map->ways[w];
        const bool forward = way->speeds.forward > 0, backward = way->speeds.backward > 0;
        for (uint32_t i = 0; is_usable(way) && i + 1 < way->count; i++) {
            const uint32_t from = node_of_way(map, way, i), to = node_of_way(map, way, i + 1);
            if (from == to || map->needed[from].y == NOT_SEEN || map->needed[to].y == NOT_SEEN) continue;
            add_arm(junctions, from, (Arm){to, backward, forward});
            add_arm(junctions, to, (Arm){from, forward, backward});
        }
    }
}

Junctions osm_find_junctions(const OsmMap *map) {
    Junctions junctions = {.map = map, .first = NEW_ZEROED(size_t, map->needed_count + 2)};
    add_arms(&junctions, map);
    for (size_t node = 0; node < map->needed_count; node++) junctions.first[node + 2] += junctions.first[node + 1];
    junctions.arms = NEW(Arm, junctions.first[map->needed_count + 1] + 1);
    add_arms(&junctions, map);
    return junctions;
}

void osm_free_junctions(Junctions *junctions) {
    RELEASE(junctions->first, junctions->arms);
}

bool osm_may_delay(const Junctions *junctions, uint32_t node) {
    return arm_count(junctions, node) >= LEAST_ARMS || junctions->map->marks[node] & MARK_SIGNAL;
}

/* East and north, in a unit that is the same for both. */
static Point step_between(const OsmNode *from, const OsmNode *to, double parallel) {
    return (Point){remainder((double)to->x - from->x, 360 * UNITS_PER_DEGREE) * parallel, (double)to->y - from->y};
}

/* The least angle, in radians, by which a trip along this arm turns at the junction. 0 where there is no such trip. */
static double least_turn(const Junctions *junctions, uint32_t node, uint32_t neighbour) {
    const OsmNode *nodes = junctions->map->needed;
    const Arm *const first = junctions->arms + junctions->first[node], *const end = first + arm_count(junctions, node);
    const Arm *own = first;
    while (own < end && own->neighbour != neighbour) own++;
    const double parallel = cos(nodes[node].y / UNITS_PER_DEGREE * M_PI / 180);
    const Point in = step_between(&nodes[neighbour], &nodes[node], parallel);
    double least = INFINITY;
    for (const Arm *other = first; own < end && other < end; other++) {
        const bool connects = (own->leads_in && other->leads_out) || (own->leads_out && other->leads_in);
        if (other->neighbour == neighbour || !connects) continue;
        const Point out = step_between(&nodes[node], &nodes[other->neighbour], parallel);
        /* Adding 0 turns -0, at which two nodes in one place would make a half turn, into 0. */
        least = fmin(least, atan2(fabs(in.x * out.y - in.y * out.x), in.x * out.x + in.y * out.y + 0.0));
    }
    return isinf(least) ? 0 : least;
}

double osm_delay(const Junctions *junctions, uint32_t node, uint32_t neighbour) {
    const OsmMap *map = junctions->map;
    const uint32_t arms = arm_count(junctions, node);
    const double at_signal = map->marks[node] & MARK_SIGNAL ? SIGNAL_DELAY / 2 : 0;
    if (arms < LEAST_ARMS || arms > MOST_ARMS || map->options->traveller == PROFILE_FOOT) return at_signal;
    const double half_turns = least_turn(junctions, node, neighbour) / M_PI;
    return at_signal + LONGEST_TURN_DELAY / (1 + exp(TURN_STEEPNESS * (0.5 - half_turns)));
}
