/* A zone is the sites near one customer. In one branch none of them opens, and in the other the customer may go no
 * farther. Each branch is bounded by rounds of generation, which rule more sites out, and once few are live the usual
 * proof takes it over. The branch of least bound comes first. */
#include "libcommon/proof/zones.h"

#include "libcommon/base/tuning.h"
#include "libcommon/bound/open_list.h"
#include "libcommon/heuristics/steps.h"
#include "libcommon/proof/prove.h"

/* A zone reaches this part of its customer's multiplier. Wider raises the closed branch more, and the other less. */
static const double ZONE_REACH = 0.5;
/* The customer is one with a fraction of a site well inside that, and less than a whole one until well outside. The
 * product of the first and of what the second lacks is its score, which must be above the least. */
static const double INNER_REACH = 0.25, OUTER_REACH = 0.75, LEAST_SCORE = 0.04;
/* A branch this deep goes to the usual proof however many sites are live, so that the search is sure to end. */
enum { MOST_DEPTH = 40 };

typedef struct {
    uint32_t *live, live_count;     /* as in sites_in_order() */
    double *horizons, *multipliers; /* by customer */
    double *fractions;              /* by site */
    double bound;
    uint32_t depth;
} ZoneBranch;

/* A branch as an instance of its own. Its incumbent has the whole's cost until it finds a cheaper choice, and until
 * then any live sites stand in for the whole's that the branch has closed. Its parts point at each other. */
typedef struct {
    Run run;
    Trips trips;
    Instance instance;
    Incumbent incumbent;
    Generation generation;
} BranchWork;

static size_t branch_bytes(const Instance *instance) {
    return (2 * (size_t)instance->customer_count + 2 * (size_t)instance->site_count) * sizeof(double);
}

/* NULL where memory is short, which it notes. */
static ZoneBranch *branch_clone(const ZoneBranch *original, const Instance *instance) {
    if (!run_reserve(instance->run, branch_bytes(instance))) {
        run_stop(instance->run, STOP_MEMORY);
        return NULL;
    }
    ZoneBranch *const branch = duplicate(original, 1, sizeof *original);
    branch->live = duplicate(original->live, original->live_count, sizeof(uint32_t));
    branch->horizons = duplicate(original->horizons, instance->customer_count, sizeof(double));
    branch->multipliers = duplicate(original->multipliers, instance->customer_count, sizeof(double));
    branch->fractions = duplicate(original->fractions, instance->site_count, sizeof(double));
    return branch;
}

static void branch_free(ZoneBranch *branch, const Instance *instance) {
    run_unreserve(instance->run, branch_bytes(instance));
    RELEASE(branch->live, branch->horizons, branch->multipliers, branch->fractions, branch);
}

/* The whole's sites that are live, and as many other live ones as it takes. The caller releases the array. */
static uint32_t *live_choice(const ZoneBranch *branch, const Incumbent *whole) {
    const Instance *instance = whole->instance;
    uint32_t *choice = NEW(uint32_t, instance->p), count = 0;
    uint32_t *slots = slots_of(instance->trips, choice, choice_sites(instance, whole->choice, choice));
    for (uint32_t i = 0; i < branch->live_count; i++)
        if (slots[branch->live[i]] != NO_SITE) choice[count++] = branch->live[i];
    for (uint32_t i = 0; count < instance_least_open(instance); i++)
        if (slots[branch->live[i]] == NO_SITE) choice[count++] = branch->live[i];
    choice_truncate(instance, choice, count);
    release(slots);
    return choice;
}

static void work_open(BranchWork *work, const ZoneBranch *branch, const Incumbent *whole) {
    const Instance *instance = whole->instance;
    run_begin_child(&work->run, instance->run, 1, 0);
    work->run.limits.progress = NULL; /* its bounds are not the problem's */
    work->trips = *instance->trips;
    work->trips.run = &work->run;
    work->trips.horizons = branch->horizons;
    work->trips.fallback_costs = duplicate(instance->trips->fallback_costs, instance->customer_count, sizeof(double));
    for (uint32_t j = 0; j < instance->customer_count; j++)
        if (isfinite(branch->horizons[j])) work->trips.fallback_costs[j] = instance->penalty;
    work->instance = *instance;
    work->instance.run = &work->run;
    work->instance.trips = &work->trips;
    uint32_t *choice = live_choice(branch, whole);
    incumbent_open(&work->incumbent, &work->instance, NULL, choice);
    release(choice);
    incumbent_set_cost(&work->incumbent, MIN(whole->cost, work->incumbent.cost));
    memcpy(work->incumbent.multipliers, branch->multipliers, instance->customer_count * sizeof(double));
    memcpy(work->incumbent.fractions, branch->fractions, instance->site_count * sizeof(double));
    generation_open(&work->generation, &work->trips, instance_opening(instance));
    work->generation.live_count = branch->live_count;
    memcpy(work->generation.sites, branch->live, branch->live_count * sizeof(uint32_t));
}

/* Gives the branch and the whole what was found. */
static void work_close(BranchWork *work, ZoneBranch *branch, Incumbent *whole) {
    const Instance *instance = whole->instance;
    const Incumbent *own = &work->incumbent;
    if (own->cost < whole->cost)
        incumbent_keep_if_cheaper(whole, own->choice,
                                  MIN(own->cost, instance_score(instance, own->choice, instance->p, NULL)));
    branch->bound = MAX(branch->bound, own->bound);
    branch->live_count = work->generation.live_count;
    memcpy(branch->live, work->generation.sites, branch->live_count * sizeof(uint32_t));
    memcpy(branch->multipliers, own->multipliers, instance->customer_count * sizeof(double));
    memcpy(branch->fractions, own->fractions, instance->site_count * sizeof(double));
    generation_close(&work->generation);
    incumbent_close(&work->incumbent);
    release(work->trips.fallback_costs);
    run_stop(instance->run, work->run.stop);
    run_end(&work->run);
}

static bool has_small_core(const Incumbent *incumbent, uint32_t live_count) {
    const Instance *instance = incumbent->instance;
    return (double)live_count * instance->customer_count <=
           tuning.zone_entries * choice_size(instance, incumbent->choice);
}

static double fractions_within(const BranchWork *work, uint32_t customer, double share) {
    const Ball *ball = &work->generation.active.of[customer];
    double total = 0;
    for (uint32_t at = ball_depth(ball, share * work->incumbent.multipliers[customer]); at--;)
        total += work->incumbent.fractions[ball->sites[at]];
    return total;
}

/* NO_NODE where no zone would divide the fractions. */
static uint32_t most_undecided(const BranchWork *work) {
    uint32_t best = NO_NODE;
    double most = LEAST_SCORE;
    for (uint32_t j = 0; j < work->instance.customer_count; j++) {
        const double score = fractions_within(work, j, INNER_REACH) * (1 - fractions_within(work, j, OUTER_REACH));
        if (score <= most || isfinite(work->trips.horizons[j])) continue;
        most = score;
        best = j;
    }
    return best;
}

static void prove_live(BranchWork *work) {
    Balls balls;
    balls_open_live(&balls, &work->generation, work->incumbent.choice);
    incumbent_use_balls(&work->incumbent, &balls);
    prove_incumbent(&work->incumbent, work->incumbent.multipliers, INFINITY);
    incumbent_use_balls(&work->incumbent, NULL);
    balls_close(&balls);
}

/* Raises the branch's bound, and returns the customer to divide it by. NO_NODE where it is proven or was cut short. */
static uint32_t explore(ZoneBranch *branch, Incumbent *whole) {
    BranchWork work;
    work_open(&work, branch, whole);
    Incumbent *const own = &work.incumbent;
    uint32_t customer = NO_NODE;
    if (incumbent_price(own, &work.generation, branch->multipliers) && !incumbent_is_proven(own) &&
        !has_small_core(own, work.generation.live_count)) {
        solve_in_rounds(own, &work.generation, true, (HeuristicSettings){.effort = 1});
        if (work.run.stop == STOP_DONE && !has_small_core(own, work.generation.live_count) &&
            branch->depth < MOST_DEPTH)
            customer = most_undecided(&work);
    }
    if (customer == NO_NODE && work.run.stop == STOP_DONE) prove_live(&work);
    work_close(&work, branch, whole);
    return branch->bound < whole->limit ? customer : NO_NODE;
}

/* Takes the zone's sites out of the branch. False where the customer's ball could not grow. */
static bool close_zone(ZoneBranch *branch, Balls *balls, uint32_t customer, double reach) {
    const Trips *trips = balls->trips;
    double *reaches = NEW(double, trips->customers.count);
    for (uint32_t j = 0; j < trips->customers.count; j++) reaches[j] = j == customer ? reach : -1;
    const bool grown = balls_grow_or_stop(balls, reaches);
    uint32_t *places = slots_of(trips, balls->of[customer].sites, ball_depth(&balls->of[customer], reach)), kept = 0;
    for (uint32_t i = 0; i < branch->live_count; i++)
        if (!grown || places[branch->live[i]] == NO_SITE) branch->live[kept++] = branch->live[i];
    branch->live_count = kept;
    RELEASE(reaches, places);
    return grown;
}

/* Makes the branch the closed side, and lets the other wait. There the customer's multiplier must rise by about the
 * gap. */
static void divide(OpenList *waiting, ZoneBranch *branch, Incumbent *whole, uint32_t customer) {
    const Instance *instance = whole->instance;
    const double reach = ZONE_REACH * branch->multipliers[customer];
    branch->depth++;
    ZoneBranch *const near = branch_clone(branch, instance);
    if (!near) return;
    near->horizons[customer] = trip_radius(instance->trips, customer, reach);
    near->multipliers[customer] = MIN(near->multipliers[customer] + whole->limit - near->bound, instance->penalty);
    open_list_push(waiting, near->bound, near);
    if (close_zone(branch, whole->balls, customer, reach) && branch->live_count < MAX(instance_least_open(instance), 1))
        branch->bound = INFINITY;
}

static ZoneBranch *first_branch(const Incumbent *incumbent, const double *multipliers) {
    const Instance *instance = incumbent->instance;
    ZoneBranch first = {sites_in_order(instance->trips),
                        0,
                        NEW(double, instance->customer_count),
                        duplicate(multipliers, instance->customer_count, sizeof(double)),
                        incumbent->fractions,
                        incumbent->bound,
                        0};
    uint32_t *places = slots_of(instance->trips, incumbent->balls->members, incumbent->balls->member_count);
    for (uint32_t i = 0; i < instance->site_count; i++)
        if (places[first.live[i]] != NO_SITE) first.live[first.live_count++] = first.live[i];
    for (uint32_t j = 0; j < instance->customer_count; j++) first.horizons[j] = INFINITY;
    ZoneBranch *const branch = branch_clone(&first, instance);
    RELEASE(places, first.live, first.horizons, first.multipliers);
    return branch;
}

bool suits_zones(const Incumbent *incumbent) {
    return may_have_zones(incumbent) && !incumbent_is_proven(incumbent) &&
           !has_small_core(incumbent, incumbent->balls->member_count) && incumbent->cost < incumbent->instance->penalty;
}

void prove_by_zones(Incumbent *incumbent, const double *multipliers) {
    const Instance *instance = incumbent->instance;
    OpenList waiting = {0};
    ZoneBranch *branch = first_branch(incumbent, multipliers);
    if (branch) open_list_push(&waiting, branch->bound, branch);
    while (incumbent_goes_on(incumbent)) {
        branch = open_list_pop(&waiting);
        const uint32_t customer = explore(branch, incumbent);
        if (customer != NO_NODE) divide(&waiting, branch, incumbent, customer);
        if (branch->bound < incumbent->limit)
            open_list_push(&waiting, branch->bound, branch);
        else
            branch_free(branch, instance);
        incumbent_raise_bound(incumbent, "branching", open_list_bound(&waiting));
    }
    while (open_list_size(&waiting)) branch_free(open_list_pop(&waiting), instance);
    open_list_free(&waiting);
}
