#include "libcommon/pmedian/start.h"

#include "libcommon/base/sort.h"
#include "libcommon/cover/serving.h"
#include "libcommon/model/score.h"
#include "libcommon/search/walk.h"

/* Where p is free, the start stops growing after this many rounds in a row that fail to lower its cost. More is less
 * easily misled by one dear site, and each round costs a search. */
enum { MOST_FAILED_ROUNDS = 2 };
/* A round of a large draw takes at least one in this many of its sites. Smaller rounds spread them a little better, and
 * each costs a search. */
enum { LARGE_DRAW = 256, LARGE_DRAW_ROUNDS = 6 };

/* NO_SITE where the customer has no path to any. */
static uint32_t nearest_site(const Instance *instance, Walk *walk, uint32_t customer) {
    walk_start(walk, instance->problem->demand.nodes[customer], instance->problem->direction);
    for (Visit visit; walk_next(walk, &visit);)
        if (node_set_has(instance->trips->sites, visit.node)) return node_set_find(instance->trips->sites, visit.node);
    return NO_SITE;
}

typedef struct {
    uint32_t *sites, count, wanted;
    bool *taken; /* by site */
} SiteSample;

static void take(SiteSample *sample, uint32_t site) {
    if (site == NO_SITE || sample->count == sample->wanted || sample->taken[site]) return;
    sample->taken[site] = true;
    sample->sites[sample->count++] = site;
}

/* Systematic sampling: takes the sites nearest to customers picked at even steps through the running sum of what
 * they pay. False where nobody pays anything. */
static bool draw_round(const Instance *instance, SiteSample *sample, uint32_t picks, Random *random) {
    double *paid = NEW(double, instance->customer_count);
    const double step = instance_score(instance, sample->sites, sample->count, paid) / picks;
    double ahead = step * random_unit(random);
    Walk walk;
    walk_begin(&walk, instance->problem->space, instance->run);
    for (uint32_t j = 0; step > 0 && j < instance->customer_count; j++) {
        ahead -= paid[j];
        if (ahead >= 0) continue;
        take(sample, nearest_site(instance, &walk, j));
        ahead = step + fmod(ahead, step);
    }
    walk_end(&walk);
    release(paid);
    return step > 0;
}

void instance_draw(const Instance *instance, uint32_t *sites, uint32_t count, uint32_t wanted, Random *random) {
    assert(count <= wanted && wanted <= instance->site_count);
    if (count == wanted) return;
    SiteSample sample = {sites, 0, wanted, NEW_ZEROED(bool, instance->site_count)};
    for (uint32_t i = 0; i < count; i++) take(&sample, sites[i]);
    assert(sample.count == count);
    /* Rounds grow by half each time, so that later picks favour those whom the earlier ones left far from a site. */
    const uint64_t least = wanted >= LARGE_DRAW ? wanted / LARGE_DRAW_ROUNDS : 1;
    for (uint64_t tries = count, picks = 0; sample.count < wanted && tries < 3 * (uint64_t)wanted; tries += picks) {
        picks = MAX(tries / 2 + 1, least);
        if (tries >= instance_usual_p(instance) && run_must_stop(instance->run)) break;
        if (!draw_round(instance, &sample, (uint32_t)MIN(picks, wanted - sample.count), random)) break;
    }
    for (uint64_t at = random_below(random, instance->site_count); sample.count < wanted; at++)
        take(&sample, (uint32_t)(at % instance->site_count));
    release(sample.taken);
}

/* Writes the site numbers of those nodes that are not fixed, and returns how many. */
static uint32_t number_nodes(const Instance *instance, NodeList list, uint32_t *choice) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < list.count; i++)
        if (node_set_has(instance->trips->sites, list.nodes[i]))
            choice[count++] = node_set_find(instance->trips->sites, list.nodes[i]);
    return count;
}

/* Writes the fewest sites that are known to serve everyone: the `serving` ones, or where any site will do, one near
 * a random customer. Returns how many. */
static uint32_t first_sites(const Instance *instance, uint32_t *choice, Random *random) {
    const uint32_t count = number_nodes(instance, instance->serving, choice);
    if (count || !instance->p || !instance->customer_count) return count;
    Walk walk;
    walk_begin(&walk, instance->problem->space, instance->run);
    choice[0] = nearest_site(instance, &walk, (uint32_t)random_below(random, instance->customer_count));
    walk_end(&walk);
    return choice[0] != NO_SITE;
}

/* The sites keyed by their opening costs, the cheapest first. The caller releases the array. */
static Keyed *sites_by_cost(const Instance *instance) {
    Keyed *order = NEW(Keyed, instance->site_count);
    for (uint32_t site = 0; site < instance->site_count; site++)
        order[site] = (Keyed){instance_opening_cost(instance, site), site};
    sort_keyed(order, instance->site_count);
    return order;
}

/* The most that a choice which serves everyone could cost. */
static double dearest_cost(const Instance *instance) {
    const Problem *problem = instance->problem;
    const Traits *traits = &problem->space->traits;
    const double longest_path = traits->longest * (traits->kind == SPACE_NETWORK ? traits->node_count : 1);
    const double within = problem_within_limit(problem);
    /* Points know no longest distance, but only `within` can leave one of them unserved. */
    const double longest_trip = traits->kind == SPACE_POINTS && isfinite(within) ? within : MIN(longest_path, within);
    double dearest_site = 0;
    for (uint32_t site = 0; instance->opening_costs && site < instance->site_count; site++)
        dearest_site = MAX(dearest_site, instance->opening_costs[site]);
    return problem->total_weight * problem_cost(problem, longest_trip) + instance->p * dearest_site;
}

/* Writes the first sites of the start, and returns how many. The penalty becomes twice their cost if they serve
 * everyone, and otherwise twice the most that serving everyone could cost. */
static uint32_t begin_start(Instance *instance, Random *random) {
    const Problem *problem = instance->problem;
    uint32_t count = first_sites(instance, instance->start, random);
    double cost = instance_score(instance, instance->start, count, NULL);
    if (problem->start.count) {
        const bool serves = isfinite(cost_of_sites(problem, instance->run, problem->start));
        const NodeList warm = sites_including(problem, serves ? (NodeList){0} : instance->serving, problem->start);
        count = number_nodes(instance, warm, instance->start);
        release(warm.nodes);
        const double warm_cost = instance_score(instance, instance->start, count, NULL);
        cost = MAX(cost, warm_cost);
    }
    if (isinf(cost)) cost = dearest_cost(instance);
    instance->penalty = cost > 0 ? 2 * cost : 1;
    return count;
}

/* Draws half as many sites again for as long as that pays, and returns how many of them are best kept. */
static uint32_t draw_while_it_pays(const Instance *instance, uint32_t count, Random *random) {
    uint32_t best = count;
    double least = instance_score(instance, instance->start, count, NULL);
    for (uint32_t failed = 0; failed < MOST_FAILED_ROUNDS && count < instance->p && !run_must_stop(instance->run);) {
        const uint32_t wanted = count + MIN(count / 2 + 1, instance->p - count);
        instance_draw(instance, instance->start, count, wanted, random);
        count = wanted;
        const double cost = instance_score(instance, instance->start, count, NULL);
        failed = cost < least ? 0 : failed + 1;
        if (cost < least) best = count;
        least = MIN(least, cost);
    }
    return best;
}

/* Lowers a free p to the fewest sites whose opening costs alone must exceed the start's cost, or to one for each
 * customer. That loses no optimum, whole or fractional. It saves slots, and it keeps a crowd of nearly equal sites,
 * each with a slight profit, from dragging the Lagrangian bound down. */
static void limit_free_p(Instance *instance) {
    const uint32_t least_open = instance_least_open(instance);
    const double cost = instance_score(instance, instance->start, instance->start_count, NULL) * (1 + COST_TOLERANCE);
    Keyed *order = sites_by_cost(instance);
    uint32_t p = 0;
    for (double spent = 0; p < MIN(instance->site_count, instance->customer_count) && spent <= cost; p++)
        spent += order[p].key;
    release(order);
    instance->p = MAX(p, instance->start_count);
    instance->optional = instance->p - least_open;
    RESIZE(instance->start, instance->p);
}

/* With nobody to serve, the cheapest sites are optimal. */
static void start_with_cheapest(Instance *instance) {
    Keyed *order = sites_by_cost(instance);
    instance->start_count = instance->p = instance_least_open(instance);
    instance->optional = 0;
    for (uint32_t slot = 0; slot < instance->p; slot++) instance->start[slot] = order[slot].item;
    instance->penalty = 2 * dearest_cost(instance) + 1;
    release(order);
}

void instance_set_start(Instance *instance) {
    instance->start = NEW_ZEROED(uint32_t, instance->p);
    if (instance->opening_costs && !instance->customer_count) {
        start_with_cheapest(instance);
        return;
    }
    Random random = random_stream(instance->run->limits.seed, 0);
    const uint32_t first = begin_start(instance, &random), count = MAX(first, instance_least_open(instance));
    instance_draw(instance, instance->start, first, count, &random);
    for (uint32_t slot = 0; slot < count; slot++)
        instance->penalty += 2 * instance_opening_cost(instance, instance->start[slot]);
    instance->start_count = instance->optional ? draw_while_it_pays(instance, count, &random) : count;
    if (instance->optional) limit_free_p(instance);
    choice_truncate(instance, instance->start, instance->start_count);
}
