/* Holds the hierarchy's distances to those of the samples' matrices. */
#include "libcommon/base/tuning.h"
#include "libcommon/hierarchy/build.h"
#include "libcommon/hierarchy/sweep.h"
#include "tests/unit/sample.h"

static const Limits UNLIMITED = {.time_limit = INFINITY, .memory = SIZE_MAX};

typedef struct {
    Sample sample;
    Hierarchy *hierarchy;
    Direction direction;
    NodeList wanted; /* distinct, shuffled */
    Targets targets;
    bool has_targets;
} HierarchyCase;

static Node *shuffled_nodes(Random *random, uint32_t count) {
    Node *nodes = NEW_ZEROED(Node, count);
    for (Node node = 0; node < count; node++) {
        const uint32_t at = between(random, 0, node);
        nodes[node] = nodes[at];
        nodes[at] = node;
    }
    return nodes;
}

/* Any order gives a valid hierarchy, and a random one gives odder trees than METIS's. */
static HierarchyCase draw_case(Random *random) {
    HierarchyCase drawn = {.sample = sample_space(random, chance(random, 0.3) ? 130 : 25, ANY_NETWORK),
                           .direction = chance(random, 0.5) ? FORWARD : BACKWARD,
                           .has_targets = chance(random, 0.5)};
    const uint32_t count = drawn.sample.node_count;
    Node *order = chance(random, 0.5) ? shuffled_nodes(random, count) : NULL;
    CHECK(hierarchy_build_whole(drawn.sample.space, order, &drawn.hierarchy) == BUILD_DONE, "no hierarchy");
    release(order);
    drawn.wanted = (NodeList){shuffled_nodes(random, count), drawn.has_targets ? between(random, 0, count) : count};
    for (uint32_t position = 0; !drawn.has_targets && position < count; position++)
        drawn.wanted.nodes[position] = hierarchy_node(drawn.hierarchy, position);
    drawn.targets = targets_of(drawn.hierarchy, drawn.wanted);
    return drawn;
}

static void free_case(HierarchyCase *drawn) {
    targets_free(&drawn->targets);
    release(drawn->wanted.nodes);
    hierarchy_free(drawn->hierarchy);
    sample_free(&drawn->sample);
}

static double true_distance(const HierarchyCase *drawn, Node source, Node node) {
    const uint32_t count = drawn->sample.node_count;
    return drawn->sample.distances[drawn->direction == FORWARD ? source * count + node : node * count + source];
}

static void distances_are_true(Random *random) {
    HierarchyCase drawn = draw_case(random);
    double *distances = NEW(double, drawn.wanted.count);
    for (Node source = 0; source < drawn.sample.node_count; source++) {
        CHECK(hierarchy_node(drawn.hierarchy, hierarchy_position(drawn.hierarchy, source)) == source, "%u", source);
        hierarchy_distances(drawn.hierarchy, source, drawn.direction, drawn.has_targets ? &drawn.targets : NULL,
                            distances);
        for (uint32_t i = 0; i < drawn.wanted.count; i++) {
            const double truth = true_distance(&drawn, source, drawn.wanted.nodes[i]);
            CHECK(drawn.sample.space->traits.whole_lengths ? distances[i] == truth : nearly(distances[i], truth),
                  "%.17g, not %.17g", distances[i], truth);
        }
    }
    release(distances);
    free_case(&drawn);
}

static void store_rows(void *table, const uint32_t *indices, const double *rows, uint32_t count) {
    for (size_t i = 0; i < count; i++)
        memcpy((double *)table + (size_t)indices[i] * PASS_LANES, rows + i * PASS_LANES, PASS_LANES * sizeof *rows);
}

static void passes_give_true_distances_in_every_lane(Random *random) {
    HierarchyCase drawn = draw_case(random);
    Node sources[PASS_LANES];
    const uint32_t lanes = between(random, 1, PASS_LANES);
    for (uint32_t lane = 0; lane < lanes; lane++) sources[lane] = between(random, 0, drawn.sample.node_count - 1);
    for (int portable = 1; portable >= 0; portable--) {
        tuning.vector_kernels = !portable;
        double *table = NEW_ZEROED(double, (size_t)drawn.wanted.count *PASS_LANES);
        hierarchy_pass(drawn.hierarchy, (NodeList){sources, lanes}, drawn.direction,
                       drawn.has_targets ? &drawn.targets : NULL, store_rows, table);
        for (uint32_t at = 0; at < drawn.wanted.count * PASS_LANES; at++) {
            const uint32_t lane = at % PASS_LANES;
            const double truth =
                lane < lanes ? true_distance(&drawn, sources[lane], drawn.wanted.nodes[at / PASS_LANES]) : INFINITY;
            CHECK(nearly(table[at], truth), "%.17g, not %.17g", table[at], truth);
        }
        release(table);
    }
    free_case(&drawn);
}

static void check_label(const Hierarchy *hierarchy, uint32_t label, double truth) {
    const uint32_t highest = hierarchy_label(hierarchy, truth);
    const uint32_t slack = hierarchy->is_exact || isinf(truth) ? 0 : 4 * hierarchy->height;
    CHECK(label <= highest && label + slack >= highest, "label %u for %.17g", label, truth);
}

static void check_sweep(Random *random, const HierarchyCase *drawn, Sweep *sweep) {
    const uint32_t count = drawn->sample.node_count, lanes = between(random, 1, chance(random, 0.5) ? 3 : SWEEP_LANES);
    const bool has_radii = chance(random, 0.7);
    Node sources[SWEEP_LANES];
    double radii[SWEEP_LANES];
    for (uint32_t lane = 0; lane < lanes; lane++) {
        sources[lane] = between(random, 0, count - 1);
        radii[lane] = INFINITY;
        for (uint32_t tries = has_radii ? between(random, 1, 9) : 0; tries; tries--)
            radii[lane] = fmin(radii[lane], true_distance(drawn, sources[lane], between(random, 0, count - 1)));
    }
    bool *seen = NEW_ZEROED(bool, count);
    sweep_start(sweep, (NodeList){sources, lanes}, drawn->direction, has_radii ? radii : NULL,
                drawn->has_targets ? &drawn->targets : NULL);
    for (SweepBatch batch; sweep_next(sweep, &batch);)
        for (uint32_t i = 0; i < batch.count; i++) {
            CHECK(batch.ids[i] < drawn->wanted.count && !seen[batch.ids[i]], "id %u", batch.ids[i]);
            seen[batch.ids[i]] = true;
            for (uint32_t lane = 0; lane < SWEEP_LANES; lane++)
                check_label(drawn->hierarchy, batch.labels[i * SWEEP_LANES + lane],
                            lane < lanes ? true_distance(drawn, sources[lane], drawn->wanted.nodes[batch.ids[i]])
                                         : INFINITY);
        }
    for (uint32_t id = 0; id < drawn->wanted.count; id++)
        for (uint32_t lane = 0; !seen[id] && lane < lanes; lane++) {
            const double truth = true_distance(drawn, sources[lane], drawn->wanted.nodes[id]);
            CHECK(isinf(truth) || truth > radii[lane], "id %u is missing", id);
        }
    release(seen);
}

static void sweeps_give_every_label_within_the_radii(Random *random) {
    HierarchyCase drawn = draw_case(random);
    Sweep *sweep = sweep_open(drawn.hierarchy);
    for (int round = 0; round < 6; round++) {
        tuning.vector_kernels = round % 2;
        check_sweep(random, &drawn, sweep);
    }
    sweep_close(sweep);
    free_case(&drawn);
}

static bool obtains(const Space *space, Limits limits) {
    Run run;
    run_begin(&run, &limits);
    const bool obtained = hierarchy_obtain(space, &run) != NULL;
    run_end(&run);
    return obtained;
}

static void building_keeps_to_the_limits_whoever_built_first(Random *random) {
    Sample sample = sample_space(random, 60, ANY_NETWORK);
    const Limits tight = {.time_limit = INFINITY, .memory = (size_t)1 << between(random, 4, 16)};
    CHECK(!obtains(sample.space, (Limits){.time_limit = 0, .memory = SIZE_MAX}), "built with no time");
    const bool first = obtains(sample.space, tight);
    CHECK(!first || tight.memory > 16 * (size_t)sample.node_count, "built with no memory");
    CHECK(obtains(sample.space, UNLIMITED), "not built");
    CHECK(obtains(sample.space, tight) == first, "another record changed the result");
    sample_free(&sample);
}

int main(void) {
    FOR_CASES(300, distances_are_true);
    FOR_CASES(300, passes_give_true_distances_in_every_lane);
    FOR_CASES(700, sweeps_give_every_label_within_the_radii);
    FOR_CASES(100, building_keeps_to_the_limits_whoever_built_first);
    return 0;
}
