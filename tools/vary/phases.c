/* The order in which to open a plan's new sites: at each step, the one that leaves the least cost. */
#include "libcommon/base/threads.h"
#include "libcommon/methods/table.h"
#include "libcommon/model/score.h"
#include "tools/vary/variant.h"

/* With only these fields, the cost follows from each customer's nearest site. With any other, the method `given` scores
 * each choice afresh, which is slower but holds for every model. */
static const FieldSet NEAREST_FIELDS = CUSTOMER_FIELDS | FIELD(P) | FIELD(CANDIDATES) | FIELD(DIRECTION) |
                                       FIELD(FIXED) | FIELD(CUTOFF) | FIELD(UTILITY) | FIELD(WITHIN) |
                                       FIELD(SITE_COST) | FIELD(MINIMIZE);
/* The distances from the new sites are kept if they number no more than this, and are otherwise found at each step. */
static const size_t MOST_KEPT_DISTANCES = (size_t)1 << 26;

/* Compared in this order. The later two choose among sites that cannot yet serve everyone, or that cost the same. */
typedef struct {
    double cost;      /* INFINITY where someone who must be served is not */
    double shortfall; /* the weight out of reach, or else the load beyond all capacity */
    double travel;    /* weight times distance, of those who have a path */
} Merit;

typedef struct {
    const Problem *problem;
    const Method *given; /* NULL where the nearest sites tell the cost */
    NodeList open;
    Assignment *nearest; /* of the open sites, by demand */
    NodeList waiting;
    double **distances; /* beside `waiting`: by demand, or NULL where they are not kept */
    bool keeps_distances;
    Merit *merits;
} Phasing;

static double given_cost(const Phasing *phasing, NodeList sites) {
    Problem part = *phasing->problem;
    part.start = sites;
    if (part.p != FREE_P) part.p = sites.count;
    Run run;
    Answer answer;
    run_begin(&run, &(Limits){.time_limit = INFINITY, .memory = default_memory(), .seed = 1});
    answer_begin(&answer);
    method_solve(phasing->given, &part, &run, &answer);
    const double cost = answer.error[0] ? INFINITY : answer.cost;
    answer_free(&answer);
    run_end(&run);
    return cost;
}

static Merit merit_of(const Phasing *phasing, NodeList sites, const Assignment *nearest) {
    const Problem *problem = phasing->problem;
    Merit merit = {phasing->given ? given_cost(phasing, sites) : cost_of_trips(problem, sites, nearest, INFINITY), 0,
                   0};
    const double limit = problem_within_limit(problem);
    for (uint32_t j = 0; j < problem->demand.count; j++) {
        const double distance = nearest[j].distance, weight = problem->demand.weights[j];
        if (isinf(distance) || distance > limit) merit.shortfall += weight;
        if (!isinf(distance)) merit.travel += weight * distance;
    }
    if (!problem->has_capacities || isfinite(merit.cost)) return merit;
    double excess = 0;
    for (uint32_t j = 0; j < problem->listed.count; j++) excess += problem_load(problem, j);
    for (uint32_t i = 0; i < sites.count; i++) excess -= site_value(&problem->capacities, sites.nodes[i]);
    merit.shortfall = fmax(merit.shortfall, excess);
    return merit;
}

/* The nearest sites once that waiting one is open too. The caller releases the array. */
static Assignment *nearest_with(const Phasing *phasing, size_t index) {
    const Problem *problem = phasing->problem;
    const uint32_t count = problem->demand.count;
    double *distances = phasing->distances[index];
    if (!distances) {
        const NodeList site = {&phasing->waiting.nodes[index], 1};
        Assignment *const trips = assign_customers(problem, NULL, site, demand_nodes(problem), INFINITY);
        distances = NEW(double, count);
        for (uint32_t j = 0; j < count; j++) distances[j] = trips[j].distance;
        release(trips);
    }
    Assignment *const nearest = duplicate(phasing->nearest, count, sizeof *nearest);
    for (uint32_t j = 0; j < count; j++)
        if (distances[j] < nearest[j].distance) nearest[j] = (Assignment){distances[j], phasing->open.count};
    if (phasing->keeps_distances) {
        phasing->distances[index] = distances;
    } else {
        release(distances);
    }
    return nearest;
}

static void try_site(void *context, size_t index, uint32_t worker) {
    const Phasing *phasing = context;
    (void)worker;
    NodeList sites = {NEW(Node, phasing->open.count + 1), 0};
    for (; sites.count < phasing->open.count; sites.count++)
        sites.nodes[sites.count] = phasing->open.nodes[sites.count];
    sites.nodes[sites.count++] = phasing->waiting.nodes[index];
    Assignment *const nearest = nearest_with(phasing, index);
    phasing->merits[index] = merit_of(phasing, sites, nearest);
    RELEASE(nearest, sites.nodes);
}

static bool is_better(Merit a, Merit b) {
    if (a.cost != b.cost) return a.cost < b.cost;
    return a.shortfall != b.shortfall ? a.shortfall < b.shortfall : a.travel < b.travel;
}

/* Returns whether the sites now serve everyone. */
static bool open_best(Phasing *phasing) {
    NodeList *const waiting = &phasing->waiting;
    parallel_for(waiting->count, try_site, phasing);
    uint32_t best = 0;
    for (uint32_t i = 1; i < waiting->count; i++)
        if (is_better(phasing->merits[i], phasing->merits[best])) best = i;
    Assignment *const nearest = nearest_with(phasing, best);
    RELEASE(phasing->nearest, phasing->distances[best]);
    phasing->nearest = nearest;
    phasing->open.nodes[phasing->open.count++] = waiting->nodes[best];
    waiting->count--;
    for (uint32_t i = best; i < waiting->count; i++) {
        waiting->nodes[i] = waiting->nodes[i + 1];
        phasing->distances[i] = phasing->distances[i + 1];
    }
    return isfinite(phasing->merits[best].cost);
}

static const Method *scorer_for(const Problem *problem) {
    if (!(fields_in_use(problem) & ~NEAREST_FIELDS)) return NULL;
    const Method *method = fast_methods();
    while (strcmp(method->name, "given") != 0) method++;
    return method;
}

NodeList order_phases(const Problem *problem, uint32_t *first_whole) {
    const NodeList fixed = problem->fixed, sites = problem->start;
    Phasing phasing = {.problem = problem,
                       .given = scorer_for(problem),
                       .open = {NEW(Node, sites.count), 0},
                       .nearest = assign_customers(problem, NULL, fixed, demand_nodes(problem), INFINITY),
                       .waiting = {NEW(Node, sites.count), 0},
                       .distances = NEW_ZEROED(double *, sites.count),
                       .keeps_distances =
                           (size_t)(sites.count - fixed.count) * problem->demand.count <= MOST_KEPT_DISTANCES,
                       .merits = NEW(Merit, sites.count)};
    for (uint32_t i = 0; i < sites.count; i++) {
        NodeList *const list = node_list_has(fixed, sites.nodes[i]) ? &phasing.open : &phasing.waiting;
        list->nodes[list->count++] = sites.nodes[i];
    }
    *first_whole = !fixed.count || isinf(merit_of(&phasing, fixed, phasing.nearest).cost);
    while (phasing.waiting.count)
        if (!open_best(&phasing)) *first_whole = phasing.open.count - fixed.count + 1;
    const NodeList order = node_list_clone((NodeList){phasing.open.nodes + fixed.count, sites.count - fixed.count});
    RELEASE(phasing.open.nodes, phasing.nearest, phasing.waiting.nodes, phasing.distances, phasing.merits);
    return order;
}
