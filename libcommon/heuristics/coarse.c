/* Aggregation, for a problem too large for balls. A coarse copy is solved, in which a sample of the customers
 * carries the weight of their neighbours and only a sample of the sites may open. That settles the districts: the
 * sets of customers that share a site. Then each site is moved within its district, by swaps evaluated with
 * searches of the whole space, which need little memory. */
#include "libcommon/heuristics/steps.h"

#include "libcommon/base/tuning.h"
#include "libcommon/model/fields.h"
#include "libcommon/model/score.h"
#include "libcommon/search/walk.h"

/* Nearby sites evaluated in one attempt to move a site. More finds better moves, and each costs a search. */
enum { TRIES = 16 };
/* The tries come from the nearest one in this many of an average district's sites. More makes finer, shorter moves. */
enum { DISTRICT_PARTS = 4 };
/* Failed attempts in a row, at an effort of 1, after which a site is left alone. More polishes for longer. */
enum { PATIENCE = 3 };
/* Memory allowed for each entry of the copy's balls. Less makes a finer copy, which is likelier to run out. */
enum { COARSE_BYTES = 64 };
/* A ball that reaches the second-nearest site holds about this many districts. */
static const double DISTRICTS = 2.5;
/* Visits of the budget set aside for each entry of the copy's balls. Fewer makes a finer copy, and takes longer. */
static const double VISITS_PER_ENTRY = 30;

/* Picks about `count` customers at even steps through a mix of their weights and what they pay now. Each gets the
 * weight of those passed over since the last. */
static Customers pick_customers(const Instance *instance, const uint32_t *choice, uint32_t count) {
    const Customers *demand = &instance->problem->demand;
    double *paid = NEW(double, demand->count);
    const double cost = instance_score(instance, choice, instance->p, paid);
    Customers picked = {NEW(Node, demand->count), NEW_ZEROED(double, demand->count), 0};
    double passed = 0.5, weight = 0;
    for (uint32_t j = 0; j < demand->count; j++) {
        const double by_weight = demand->weights[j] / instance->problem->total_weight;
        passed += count * (by_weight + (cost > 0 ? paid[j] / cost : by_weight)) / 2;
        weight += demand->weights[j];
        if (passed < 1) continue;
        passed = fmod(passed, 1);
        picked.nodes[picked.count] = demand->nodes[j];
        picked.weights[picked.count++] = weight;
        weight = 0;
    }
    release(paid);
    return picked;
}

/* Gives each picked customer the weight of all those to whom it is the nearest picked one. */
static void gather_weights(const Instance *instance, const Customers *picked) {
    const Customers *demand = &instance->problem->demand;
    Assignment *nearest = assign_customers(instance->problem, instance->run, (NodeList){picked->nodes, picked->count},
                                           demand_nodes(instance->problem), INFINITY);
    memset(picked->weights, 0, picked->count * sizeof(double));
    for (uint32_t j = 0; j < demand->count; j++)
        if (nearest[j].site != NO_NODE) picked->weights[nearest[j].site] += demand->weights[j];
    release(nearest);
}

/* The problem with about `size` customers and candidates, the choice among them. The caller prepares and frees it. */
static Problem coarse_copy(const Instance *instance, const uint32_t *choice, uint32_t size) {
    const Problem *problem = instance->problem;
    Problem coarse =
        problem_derive(problem, fields_of_kind(SITE_COSTS) & ~(CUSTOMER_FIELDS | FIELD(CANDIDATES) | FIELD(FIXED)));
    coarse.listed = pick_customers(instance, choice, MIN(size, instance->customer_count));
    if (problem->space->traits.kind != SPACE_COSTS) gather_weights(instance, &coarse.listed);
    const uint32_t site_count = MIN(size, instance->site_count);
    assert(site_count >= choice_size(instance, choice));
    uint32_t *sites = NEW(uint32_t, site_count);
    const uint32_t chosen = choice_sites(instance, choice, sites);
    Random random = random_stream(instance->run->limits.seed, 1);
    instance_draw(instance, sites, chosen, site_count, &random);
    coarse.restricted = true;
    coarse.candidates = instance_nodes(instance, sites, site_count);
    coarse.fixed = instance_nodes(instance, NULL, 0);
    coarse.start = instance_nodes(instance, choice, instance->p);
    release(sites);
    return coarse;
}

/* Writes the sites that it finds, and returns how many. */
static uint32_t solve_whole(const Instance *coarse, double effort, uint32_t *sites) {
    Balls balls;
    Incumbent incumbent;
    solve_with_balls(&incumbent, &balls, coarse, (HeuristicSettings){.effort = effort, .anneals = true},
                     instance_forecast(coarse));
    const uint32_t count = choice_sites(coarse, incumbent.choice, sites);
    incumbent_close(&incumbent);
    balls_close(&balls);
    return count;
}

static void solve_copy(const Instance *instance, uint32_t *choice, uint32_t size, double effort) {
    Problem problem = coarse_copy(instance, choice, size);
    Instance coarse;
    char error[MESSAGE_SIZE];
    if (!run_must_stop(instance->run) && problem_prepare(&problem, error) &&
        instance_open(&coarse, &problem, instance->run, false, error)) {
        uint32_t *found = NEW(uint32_t, MAX(instance->p, coarse.p));
        const uint32_t count = solve_whole(&coarse, effort, found);
        choice_truncate(instance, found, count);
        for (uint32_t slot = 0; slot < count; slot++)
            found[slot] = node_set_find(instance->trips->sites, coarse.trips->sites->nodes[found[slot]]);
        keep_cheaper(instance, choice, found);
        release(found);
        instance_close(&coarse);
    }
    problem_free(&problem);
}

typedef struct {
    Swaps swaps;
    Swap tries[TRIES + 1]; /* and closing the site */
    Random random;
} Refinement;

/* Lists closed sites around the slot's site, at geometrically growing ranks by distance. Returns how many. */
static uint32_t list_tries(Refinement *refinement, uint32_t slot) {
    const Instance *instance = refinement->swaps.instance;
    const double ratio =
        pow(MAX((double)instance->site_count / refinement->swaps.open_count / DISTRICT_PARTS, TRIES), 1.0 / TRIES);
    double wanted = pow(ratio, random_unit(&refinement->random));
    Walk walk;
    walk_begin(&walk, instance->problem->space, instance->run);
    walk_start(&walk, instance->trips->sites->nodes[refinement->swaps.open_sites.choice[slot]],
               opposite(instance->problem->direction));
    uint32_t count = 0, rank = 0;
    for (Visit visit; count < TRIES && walk_next(&walk, &visit);) {
        const uint32_t site = node_set_find(instance->trips->sites, visit.node);
        if (site == NO_SITE || swaps_is_open(&refinement->swaps, site) || ++rank + 1 < wanted) continue;
        refinement->tries[count++].site = site;
        wanted *= ratio;
    }
    walk_end(&walk);
    return count;
}

static void evaluate_try(void *context, size_t index, uint32_t worker) {
    Refinement *const refinement = context;
    refinement->tries[index] = swaps_evaluate(&refinement->swaps, refinement->tries[index].site, worker);
}

static bool move_site(Refinement *refinement, uint32_t slot) {
    const uint32_t site = refinement->swaps.open_sites.choice[slot];
    if (site == NO_SITE) return false;
    uint32_t count = list_tries(refinement, slot);
    if (swaps_can_move(&refinement->swaps, site)) refinement->tries[count++].site = site;
    parallel_for(count, evaluate_try, refinement);
    Swap best = {NO_SITE, 0, -COST_TOLERANCE * refinement->swaps.cost};
    for (uint32_t i = 0; i < count; i++)
        if (refinement->tries[i].change < best.change) best = refinement->tries[i];
    if (best.site != NO_SITE) swaps_apply(&refinement->swaps, best.site, best.slot);
    return best.site != NO_SITE;
}

/* Tries the sites in turn until the attempts are spent. A site that fails to move `patience` times in a row is
 * left. */
static void move_sites(Refinement *refinement, double attempts, double patience) {
    const Instance *instance = refinement->swaps.instance;
    uint32_t *failures = NEW_ZEROED(uint32_t, instance->p);
    for (uint32_t slot = 0, resting = 0; resting < instance->p && attempts > 0; slot = (slot + 1) % instance->p) {
        if (failures[slot] >= patience) continue;
        if (run_must_stop(instance->run)) break;
        attempts -= refinement->swaps.open_sites.choice[slot] != NO_SITE;
        failures[slot] = move_site(refinement, slot) ? 0 : failures[slot] + 1;
        resting += failures[slot] >= patience;
        run_report(instance->run, "refining", refinement->swaps.cost, 0);
    }
    release(failures);
}

void solve_coarsely(const Instance *instance, uint32_t *choice, double work, double effort) {
    const double visits = work / VISIT_TICKS;
    const Problem *problem = instance->problem;
    const bool is_network = problem->space->traits.kind == SPACE_NETWORK;
    const uint32_t p = MAX(instance_usual_p(instance), choice_size(instance, choice));
    const double ball_share = MIN(1, DISTRICTS / (p + problem->fixed.count));
    const double search_visits =
        ball_share * (is_network ? problem->space->traits.node_count : instance->customer_count);
    const double entries = MIN(visits / VISITS_PER_ENTRY, (double)run_memory_left(instance->run) / COARSE_BYTES);
    const double size =
        MIN(MIN(sqrt(entries / ball_share), is_network ? visits / 3 / search_visits : INFINITY), MOST_NODES);
    if (size >= tuning.coarse_customers * p) {
        solve_copy(instance, choice, (uint32_t)size, effort / 4);
    } else {
        Incumbent first = first_incumbent(instance, NULL, choice);
        copy_choice(instance, choice, first.choice);
        incumbent_close(&first);
    }
    if (run_must_stop(instance->run)) return;
    Refinement refinement = {.random = random_stream(instance->run->limits.seed, 2)};
    swaps_open(&refinement.swaps, instance, NULL);
    swaps_set_choice(&refinement.swaps, choice);
    if (problem->space->traits.kind == SPACE_COSTS) {
        swaps_descend(&refinement.swaps);
    } else {
        move_sites(&refinement, MAX(visits / 2 / (TRIES * search_visits), p), PATIENCE * MAX(effort, 1));
    }
    copy_choice(instance, choice, refinement.swaps.open_sites.choice);
    swaps_close(&refinement.swaps);
}
