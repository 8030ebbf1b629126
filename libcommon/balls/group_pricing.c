/* A customer gains its weight times how far a site lies inside its ball: its depth.
 *
 * In a network, a depth is at most the leader's, in a ball that is larger by the customer's offset. The gain is convex
 * in that radius, so it only rises if the group's weight is moved to its least and greatest radius, keeping the mean.
 *
 * Among points, distance is convex, so a depth is at most the depth at the group's centre of gravity, plus a deviation
 * whose weighted mean is 0. A group that is wholly inside therefore gains no more than it would at its centre. One on
 * the rim gains at most what Scarf's bound gives for that mean and variance ("A min-max solution of an inventory
 * problem"). */
#include "libcommon/balls/group_pricing.h"

#include "libcommon/base/threads.h"
#include "libcommon/search/vector.h"

/* Sites that are priced together, against each group that reaches their box. More test fewer boxes, and more sites in
 * vain. */
enum { BLOCK = 64 };
/* A task takes this many blocks, and first picks the groups that reach any of them. */
enum { TASK_BLOCKS = 32 };
/* Radii are raised by this part of themselves, and of the coordinates, which is far more than any rounding here. */
static const double RADIUS_MARGIN = 1e-9, PLACE_MARGIN = 1e-12;

/* Keeps a direction finite where a site is at a centre. Any shorter vector would do as the direction there. */
static const double TINY = 1e-300;

/* Its lengths are straight lines between places. */
typedef struct {
    Place centre;
    double weight; /* the gain for each unit of depth */
    double radius; /* the mean of the balls' */
    double width;  /* no deviation is larger */
    /* Of the customers' places along each axis, and last of their radii. */
    double covariances[AXES + 1][AXES + 1];
} PricedGroup;

bool suits_group_pricing(const Trips *trips) {
    const Traits *traits = &trips->problem->space->traits;
    const bool is_boxy =
        traits->kind == SPACE_POINTS && (traits->metric == METRIC_MANHATTAN || traits->metric == METRIC_MAXIMUM);
    return !is_boxy && !problem_is_curved(trips->problem) && trips->problem->utility != UTILITY_COVER;
}

/* What a unit of weight pays for a unit of length. */
static double slope_of(const Problem *problem) {
    return problem->utility == UTILITY_LINEAR ? 1 / problem->utility_scale : 1;
}

static bool price_in_network(const Trips *trips, const Groups *groups, const PricingRequest *request, double *profits,
                             uint64_t *work) {
    const uint32_t count = groups->leaders.count;
    const double slope = slope_of(trips->problem);
    const Customers ends = {NEW(Node, 2 * (size_t)count), NEW(double, 2 * (size_t)count), 2 * count};
    double *radii = NEW(double, ends.count), *means = NEW_ZEROED(double, count);
    for (size_t g = 0; g < count; g++) radii[2 * g] = INFINITY, radii[2 * g + 1] = 0;
    for (uint32_t j = 0; j < trips->customers.count; j++) {
        const size_t g = groups->of[j];
        const double weight = trips->customers.weights[j];
        const double radius = (request->multipliers[j] / weight / slope + groups->offsets[j]) * (1 + RADIUS_MARGIN);
        radii[2 * g] = MIN(radii[2 * g], radius);
        radii[2 * g + 1] = MAX(radii[2 * g + 1], radius);
        means[g] += weight / groups->leaders.weights[g] * radius;
    }
    for (size_t end = 0; end < ends.count; end += 2) {
        const double span = radii[end + 1] - radii[end], far = span > 0 ? (means[end / 2] - radii[end]) / span : 1;
        for (size_t i = end; i < end + 2; i++) {
            ends.nodes[i] = groups->leaders.nodes[i / 2];
            ends.weights[i] =
                groups->leaders.weights[i / 2] * slope * (MAX(i > end ? far : 1 - far, 0) + RADIUS_MARGIN);
            radii[i] *= ends.weights[i];
        }
    }
    Problem plain = problem_on(trips->problem->space);
    plain.direction = trips->problem->direction;
    Trips coarse = {&plain, trips->run, ends, trips->sites, .fallback_costs = radii, .hierarchy = trips->hierarchy};
    PricingRequest by_ends = *request;
    by_ends.multipliers = radii;
    const bool finished = price_sites(&coarse, &by_ends, profits, work);
    RELEASE(ends.nodes, ends.weights, radii, means);
    return finished;
}

static Place place_of(const Trips *trips, Node node) {
    return metric_place(trips->problem->space->traits.metric, space_point(trips->problem->space, node));
}

static double straight_line(const Place *a, const Place *b) {
    return sqrt(metric_separation(METRIC_EUCLIDEAN, a, b));
}

/* The caller releases the array. */
static PricedGroup *describe_groups(const Trips *trips, const Groups *groups, const double *multipliers) {
    const Problem *problem = trips->problem;
    const Traits *traits = &problem->space->traits;
    const Customers customers = trips->customers;
    /* An arc is longer than its chord by a factor that falls to 1, and rounding takes less than 1 off a distance. */
    Traits unrounded = *traits;
    unrounded.rounding = ROUND_NONE;
    const double scale = metric_trip(&unrounded, metric_distance_at(traits->metric, 0x1p-80)) * 0x1p40;
    const double lost = traits->rounding != ROUND_NONE;
    const double slope = slope_of(problem);
    PricedGroup *priced = NEW_ZEROED(PricedGroup, groups->leaders.count);
    Place *places = NEW(Place, customers.count);
    double *radii = NEW(double, customers.count);
    for (uint32_t j = 0; j < customers.count; j++) {
        PricedGroup *const group = &priced[groups->of[j]];
        const double share = customers.weights[j] / groups->leaders.weights[groups->of[j]];
        places[j] = place_of(trips, customers.nodes[j]);
        radii[j] = (multipliers[j] / customers.weights[j] / slope + lost) / scale;
        group->radius += share * radii[j];
        for (int axis = 0; axis < AXES; axis++) group->centre.at[axis] += share * places[j].at[axis];
    }
    for (uint32_t j = 0; j < customers.count; j++) {
        PricedGroup *const group = &priced[groups->of[j]];
        const double share = customers.weights[j] / groups->leaders.weights[groups->of[j]];
        double off[AXES + 1] = {[AXES] = radii[j] - group->radius};
        for (int axis = 0; axis < AXES; axis++) off[axis] = places[j].at[axis] - group->centre.at[axis];
        group->width = fmax(group->width, fabs(off[AXES]) + straight_line(&places[j], &group->centre));
        for (int a = 0; a <= AXES; a++)
            for (int b = 0; b <= AXES; b++) group->covariances[a][b] += share * off[a] * off[b];
    }
    for (uint32_t g = 0; g < groups->leaders.count; g++) {
        PricedGroup *const group = &priced[g];
        group->weight = groups->leaders.weights[g] * slope * scale * (1 + RADIUS_MARGIN);
        group->covariances[AXES][AXES] += RADIUS_MARGIN * group->width * group->width;
        group->radius += RADIUS_MARGIN * (group->radius + group->width) +
                         PLACE_MARGIN * sqrt(customers.count) * straight_line(&group->centre, &(Place){{0}});
    }
    RELEASE(places, radii);
    return priced;
}

typedef struct {
    double at[AXES][BLOCK], profits[BLOCK];
    double tolls[BLOCK], least_toll, most_toll; /* a site's price, as a length that it takes off every depth */
    Cell box;
} SiteBlock;

/* `is_inside` says that every site of the block is in all of the group's balls. */
ALWAYS_INLINE void add_group(SiteBlock *restrict block, const PricedGroup *restrict group, bool is_inside) {
    const double(*c)[AXES + 1] = group->covariances;
    for (int i = 0; i < BLOCK; i++) {
        const double x = block->at[0][i] - group->centre.at[0], y = block->at[1][i] - group->centre.at[1],
                     z = block->at[2][i] - group->centre.at[2];
        const double distance = sqrt(x * x + y * y + z * z), depth = group->radius - distance - block->tolls[i];
        if (is_inside) {
            block->profits[i] += group->weight * depth;
            continue;
        }
        /* A deviation is that of the radius, plus that of the place toward the site. */
        const double inverse = 1 / (distance + TINY), u = x * inverse, v = y * inverse, w = z * inverse;
        const double variance = c[3][3] + u * (u * c[0][0] + 2 * (c[0][3] + v * c[0][1] + w * c[0][2])) +
                                v * (v * c[1][1] + 2 * (c[1][3] + w * c[1][2])) + w * (w * c[2][2] + 2 * c[2][3]);
        const double scarf = (depth + sqrt(depth * depth + variance)) / 2, chord = (depth + group->width) / 2;
        const double rim = MIN(scarf, chord), plain = MAX(depth, 0);
        block->profits[i] += group->weight * MAX(rim, plain);
    }
}

static void add_group_portable(SiteBlock *block, const PricedGroup *group, bool is_inside) {
    if (is_inside) add_group(block, group, true);
    if (!is_inside) add_group(block, group, false);
}

#ifdef HAS_AVX2_KERNELS
static AVX2_KERNEL void add_group_avx2(SiteBlock *block, const PricedGroup *group, bool is_inside) {
    if (is_inside) add_group(block, group, true);
    if (!is_inside) add_group(block, group, false);
}
#endif

typedef struct {
    const Trips *trips;
    const PricingRequest *request;
    const PricedGroup *groups;
    uint32_t group_count;
    double toll; /* for a price of 1 */
    double *profits;
    atomic_uint_fast64_t work;
} GroupPricing;

static void widen(Cell *box, const Place *place) {
    for (int axis = 0; axis < AXES; axis++) {
        box->low.at[axis] = MIN(box->low.at[axis], place->at[axis]);
        box->high.at[axis] = MAX(box->high.at[axis], place->at[axis]);
    }
}

static inline double distance_to_box(const PricedGroup *group, const Cell *box) {
    Place nearest;
    for (int axis = 0; axis < AXES; axis++)
        nearest.at[axis] = MIN(MAX(group->centre.at[axis], box->low.at[axis]), box->high.at[axis]);
    return straight_line(&nearest, &group->centre);
}

static uint64_t price_block(SiteBlock *block, const PricedGroup *groups, size_t count) {
    const double diagonal = straight_line(&block->box.low, &block->box.high);
    uint64_t work = count;
    for (const PricedGroup *group = groups; group < groups + count; group++) {
        const double distance = distance_to_box(group, &block->box);
        if (distance + block->least_toll > group->radius + group->width) continue;
        KERNEL_OR_TWIN(add_group_avx2, add_group_portable)
        (block, group, distance + diagonal + block->most_toll < group->radius - group->width);
        work += BLOCK;
    }
    return work;
}

static void price_task(void *context, size_t task, uint32_t worker) {
    (void)worker;
    GroupPricing *const pricing = context;
    const Trips *trips = pricing->trips;
    if (run_must_stop(trips->run)) return;
    const size_t first = task * TASK_BLOCKS * BLOCK,
                 count = MIN((size_t)TASK_BLOCKS * BLOCK, pricing->request->count - first);
    SiteBlock *blocks = NEW_ZEROED(SiteBlock, TASK_BLOCKS);
    Cell box = {0};
    for (size_t i = 0; i < count; i++) {
        const Place place = place_of(trips, trips->sites->nodes[pricing->request->sites[first + i]]);
        SiteBlock *const block = &blocks[i / BLOCK];
        for (int axis = 0; axis < AXES; axis++) block->at[axis][i % BLOCK] = place.at[axis];
        if (i % BLOCK == 0) block->box = (Cell){.low = place, .high = place};
        const double toll = block->tolls[i % BLOCK] =
            pricing->toll > 0 ? pricing->toll * pricing->request->load.prices[first + i] : 0;
        block->least_toll = i % BLOCK ? MIN(block->least_toll, toll) : toll;
        block->most_toll = MAX(block->most_toll, toll);
        if (!i) box = block->box;
        widen(&block->box, &place);
        widen(&box, &place);
    }
    PricedGroup *near = NULL;
    size_t near_count = 0, room = 0;
    for (const PricedGroup *group = pricing->groups; group < pricing->groups + pricing->group_count; group++) {
        if (distance_to_box(group, &box) > group->radius + group->width) continue;
        RESERVE(near, room, near_count + 1);
        near[near_count++] = *group;
    }
    for (size_t i = 0; i < count; i += BLOCK) {
        if (near_count) pricing->work += price_block(&blocks[i / BLOCK], near, near_count);
        memcpy(pricing->profits + first + i, blocks[i / BLOCK].profits, MIN(BLOCK, count - i) * sizeof(double));
    }
    RELEASE(near, blocks);
}

/* The least length that a price of 1 takes off any customer's ball. */
static double toll_of(const Trips *trips, const Groups *groups, const PricedGroup *priced, const double *loads) {
    double least = INFINITY;
    for (uint32_t j = 0; j < trips->customers.count; j++) least = MIN(least, loads[j] / trips->customers.weights[j]);
    return least * groups->leaders.weights[0] / priced->weight;
}

bool price_by_groups(const Trips *trips, const Groups *groups, const PricingRequest *request, double *profits,
                     uint64_t *work) {
    assert(suits_group_pricing(trips) && !(request->load.loads && groups->offsets));
    if (groups->offsets) return price_in_network(trips, groups, request, profits, work);
    PricedGroup *priced = describe_groups(trips, groups, request->multipliers);
    GroupPricing pricing = {trips, request, priced, groups->leaders.count, .profits = profits};
    if (request->load.loads) pricing.toll = toll_of(trips, groups, priced, request->load.loads);
    parallel_for((request->count - 1) / (TASK_BLOCKS * BLOCK) + 1, price_task, &pricing);
    release(priced);
    *work += pricing.work;
    return trips->run->stop < STOP_TIME;
}
