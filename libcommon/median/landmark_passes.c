/* A round of landmarks measured by one pass through the hierarchy, instead of by a search each. */
#include "libcommon/median/landmark_search.h"

typedef struct {
    const Customers *demand;
    const CustomerGroups *groups;
    const uint32_t *site_of_target;
    double *of_site;
    double reached[MOST_GROUPS][PASS_LANES];   /* the sum of weight * distance over the customers with a path */
    double unreached[MOST_GROUPS][PASS_LANES]; /* the weight of the others */
    double farthest[PASS_LANES];               /* of the customers with a path */
} PassTotals;

static inline void add_customer(double *restrict reached, double *restrict farthest, const double *restrict row,
                                double weight) {
    for (size_t lane = 0; lane < PASS_LANES; lane++) {
        reached[lane] += weight * row[lane];
        farthest[lane] = MAX(farthest[lane], row[lane]);
    }
}

/* The customers are the first targets. */
static void read_rows(void *context, const uint32_t *indices, const double *rows, uint32_t count) {
    PassTotals *const totals = context;
    for (uint32_t i = 0; i < count; i++, rows += PASS_LANES) {
        const uint32_t j = indices[i], site = totals->site_of_target[j];
        if (site != NO_NODE) memcpy(totals->of_site + (size_t)site * PASS_LANES, rows, PASS_LANES * sizeof *rows);
        if (j >= totals->demand->count) continue;
        const uint8_t group = totals->groups->of_customer[j];
        const double weight = totals->demand->weights[j];
        /* The sum is finite if every lane is, which is the usual case. */
        if (isfinite(((rows[0] + rows[2]) + (rows[4] + rows[6])) + ((rows[1] + rows[3]) + (rows[5] + rows[7])))) {
            add_customer(totals->reached[group], totals->farthest, rows, weight);
            continue;
        }
        double finite[PASS_LANES];
        for (size_t lane = 0; lane < PASS_LANES; lane++) {
            finite[lane] = isinf(rows[lane]) ? 0 : rows[lane];
            totals->unreached[group][lane] += isinf(rows[lane]) ? weight : 0;
        }
        add_customer(totals->reached[group], totals->farthest, finite, weight);
    }
}

/* Measures one direction of all the landmarks. Distances are capped above those of all the customers with a path. */
static void measure_by_pass(LandmarkPasses *passes, const MedianIncumbent *incumbent, const CustomerGroups *groups,
                            Node *sources, bool inward) {
    const Problem *problem = incumbent->problem;
    PassTotals totals = {&problem->demand, groups, passes->site_of_target,
                         .of_site = inward ? passes->inward : passes->outward};
    hierarchy_pass(incumbent->hierarchy, (NodeList){sources, PASS_LANES},
                   inward ? opposite(problem->direction) : problem->direction, &passes->targets, read_rows, &totals);
    for (size_t lane = 0; lane < PASS_LANES; lane++) {
        LandmarkSearch *const landmark = &passes->landmarks[lane];
        LandmarkDistances *const distances = inward ? &landmark->inward : &landmark->outward;
        *distances = (LandmarkDistances){
            .of_site = totals.of_site + lane, .stride = PASS_LANES, .cap = 2 * totals.farthest[lane] + 1};
        double cost = 0;
        for (uint32_t group = 0; group < groups->count; group++) {
            distances->of_group[group] = totals.reached[group][lane] + totals.unreached[group][lane] * distances->cap;
            cost += totals.unreached[group][lane] > 0 ? INFINITY : totals.reached[group][lane];
        }
        if (inward) landmark->cost = cost;
    }
}

/* The targets are renewed when they are twice as many as are needed. */
static void aim_at(LandmarkPasses *passes, const MedianIncumbent *incumbent, NodeList sites) {
    const Customers *demand = &incumbent->problem->demand;
    if (!passes->nodes || passes->nodes->count > 2 * ((size_t)demand->count + sites.count)) {
        landmark_passes_free(passes);
        passes->nodes = node_set_of(incumbent->problem->space, demand->nodes, demand->count);
        for (uint32_t i = 0; i < sites.count; i++) node_set_add(passes->nodes, sites.nodes[i]);
        passes->targets = targets_of(incumbent->hierarchy, (NodeList){passes->nodes->nodes, passes->nodes->count});
        passes->site_of_target = NEW(uint32_t, passes->nodes->count);
        const size_t size = (size_t)sites.count * PASS_LANES;
        passes->inward = NEW(double, size);
        if (incumbent->problem->space->traits.directed) passes->outward = NEW(double, size);
    }
    memset(passes->site_of_target, 0xFF, passes->nodes->count * sizeof *passes->site_of_target);
    for (uint32_t i = 0; i < sites.count; i++) passes->site_of_target[node_set_find(passes->nodes, sites.nodes[i])] = i;
}

void landmark_passes_run(LandmarkPasses *passes, const MedianIncumbent *incumbent, const CustomerGroups *groups,
                         NodeList sites, const uint32_t *picks, uint32_t count) {
    assert(count >= 1 && count <= PASS_LANES);
    const bool directed = incumbent->problem->space->traits.directed;
    aim_at(passes, incumbent, sites);
    Node sources[PASS_LANES];
    for (uint32_t lane = 0; lane < PASS_LANES; lane++) sources[lane] = sites.nodes[picks[lane % count]];
    measure_by_pass(passes, incumbent, groups, sources, true);
    if (directed) measure_by_pass(passes, incumbent, groups, sources, false);
    for (LandmarkSearch *landmark = passes->landmarks; landmark < passes->landmarks + PASS_LANES; landmark++) {
        if (!directed) landmark->outward = landmark->inward;
        landmark->work = targets_work(&passes->targets) * (1 + directed) / 4;
    }
}

void landmark_passes_free(LandmarkPasses *passes) {
    if (passes->nodes) node_set_return(passes->nodes);
    targets_free(&passes->targets);
    RELEASE(passes->site_of_target, passes->outward, passes->inward);
    *passes = (LandmarkPasses){0};
}
