#include "libcommon/model/trade.h"

#include "libcommon/base/threads.h"
#include "libcommon/hierarchy/targets.h"
#include "libcommon/model/fields.h"
#include "libcommon/model/score.h"

/* A pull of this many times the rivals' leaves them nothing. Without a limit, costs would sink to where doubles lose
 * their digits. */
static const double OVERWHELMING = 1e150;
/* Within this range, a decay that overflows or underflows is decisive whatever the attractions. */
static const double LEAST_ATTRACTION = 1e-50, MOST_ATTRACTION = 1e50;

static bool check_attractions(const double *values, uint32_t count, const char *key, char *error) {
    for (uint32_t i = 0; i < count; i++) {
        if (values[i] == 0) return refuse(error, "each \"%s\" must be above 0", key);
        if (values[i] < LEAST_ATTRACTION || values[i] > MOST_ATTRACTION)
            return refuse(error, "a \"%s\" of %g is not between %g and %g", key, values[i], LEAST_ATTRACTION,
                          MOST_ATTRACTION);
    }
    return true;
}

static bool prepare_market(Problem *problem, char *error) {
    const FieldSet used = fields_in_use(problem) & (FIELD(MARKET_RULE) | FIELD(ATTRACTION) | FIELD(RIVAL_ATTRACTION));
    if (!problem->rivals.count) return !used || refuse(error, "\"%s\" needs some \"rival_sites\"", first_key(used));
    if (problem->market_rule == MARKET_NONE)
        return refuse(error, "\"rival_sites\" needs a \"market_rule\": \"nearest\", \"power:K\" or \"exp:S\"");
    Amounts *const theirs = &problem->rival_attractions;
    if (theirs->count && theirs->count != problem->rivals.count)
        return refuse(error, "\"rival_attraction\" has %u numbers for %u rivals", theirs->count, problem->rivals.count);
    if (!check_attractions(theirs->values, theirs->count, "rival_attraction", error) ||
        !check_attractions(&problem->attractions.usual, 1, "site_attraction", error) ||
        !check_attractions(problem->attractions.values, problem->attractions.count, "site_attraction", error))
        return false;
    uint32_t usual = 0;
    while (usual < theirs->count && theirs->values[usual] == 1) usual++;
    if (usual == theirs->count) theirs->count = 0;
    return true;
}

bool prepare_trade(Problem *problem, char *error) {
    const Amounts worths = problem->cover_worths;
    if (worths.count && problem->utility != UTILITY_COVER)
        return refuse(error, "\"cover_worths\" needs \"utility\":\"cover:R\", which says how far a site reaches");
    if (worths.count && worths.values[0] == 0) return refuse(error, "the first of \"cover_worths\" must be above 0");
    for (uint32_t k = 1; k < worths.count; k++)
        if (worths.values[k] > worths.values[k - 1])
            return refuse(error, "\"cover_worths\" must not rise, but %.15g follows %.15g", worths.values[k],
                          worths.values[k - 1]);
    return prepare_market(problem, error);
}

/* The sum of the worths from one place up to another, the least first. */
static double sum_worths(Amounts worths, uint32_t first, uint32_t end) {
    double sum = 0;
    for (uint32_t k = MIN(end, worths.count); k > first; k--) sum += worths.values[k - 1];
    return sum;
}

double full_value(const Problem *problem) {
    return problem->total_weight * (problem->cover_worths.count ? sum_worths(problem->cover_worths, 0, UINT32_MAX) : 1);
}

/* What a site at one distance draws, where a like site at the other draws 1. */
static double decay(const Problem *problem, double distance, double other) {
    if (distance == other) return 1;
    if (problem->market_rule == MARKET_EXP) return exp((other - distance) / problem->market_scale);
    if (problem->market_rule != MARKET_POWER) return !is_nearer(problem->space, other, distance);
    const double ratio = other / distance;
    return problem->market_scale == 2 ? ratio * ratio : pow(ratio, problem->market_scale);
}

double relative_pull(const Problem *problem, Pull site, Pull others) {
    const double pull = site.attraction / others.attraction * decay(problem, site.distance, others.distance);
    return pull < OVERWHELMING ? pull : INFINITY;
}

static void pull_add(const Problem *problem, Pull *sum, Pull site) {
    const Pull near = site.distance < sum->distance ? site : *sum, far = site.distance < sum->distance ? *sum : site;
    *sum = (Pull){near.distance, near.attraction + far.attraction * decay(problem, far.distance, near.distance)};
}

/* Our sites or the rivals', and how the customers feel them. */
typedef struct {
    const Problem *problem;
    Run *run;
    Customers customers;
    NodeList sites;
    bool is_ours;
    const Pull *rivals; /* by customer, as the rest are; for our side of a market */
    Pull *pulls;
    double *relative_pulls; /* summed */
    uint32_t *in_reach;
    const double *parts; /* the weight that this side draws */
    double *trade;       /* by site */
} MarketSide;

typedef struct {
    const MarketSide *side;
    NodeList sites;
    double *distances; /* by site, and then by customer */
} SiteBatch;

static void measure_site(void *context, size_t index, uint32_t worker) {
    (void)worker;
    const SiteBatch *batch = context;
    const MarketSide *side = batch->side;
    Assignment *trips = assign_customers(side->problem, side->run, (NodeList){batch->sites.nodes + index, 1},
                                         customer_nodes(side->customers), problem_horizon(side->problem));
    for (uint32_t j = 0; j < side->customers.count; j++)
        batch->distances[index * side->customers.count + j] = trips[j].distance;
    release(trips);
}

typedef void PullVisitor(MarketSide *side, uint32_t site, uint32_t customer, Pull pull);

static void visit_site(MarketSide *side, uint32_t site, const double *distances, PullVisitor *visit) {
    const Problem *problem = side->problem;
    const double horizon = problem_horizon(problem);
    double attraction = 1;
    if (problem->market_rule != MARKET_NEAREST)
        attraction = side->is_ours ? site_value(&problem->attractions, side->sites.nodes[site])
                                   : rival_attraction(problem, site);
    for (uint32_t j = 0; j < side->customers.count; j++)
        if (distances[j] <= horizon && isfinite(distances[j])) visit(side, site, j, (Pull){distances[j], attraction});
}

/* Visits each pair of a site and a customer in its reach, in order. Where no horizon ends the searches, a stored
 * hierarchy stands in for them; its targets must be distinct, as the demand is. */
static void visit_pulls(MarketSide *side, PullVisitor *visit) {
    const Problem *problem = side->problem;
    const size_t count = side->customers.count;
    const bool is_far = side->customers.nodes == problem->demand.nodes && count && isinf(problem_horizon(problem));
    const Hierarchy *hierarchy = is_far && side->sites.count ? hierarchy_stored(problem->space) : NULL;
    Targets targets = hierarchy ? targets_of(hierarchy, demand_nodes(problem)) : (Targets){0};
    SiteBatch batch = {side, .distances = NEW(double, count *MIN(side->sites.count, PASS_LANES))};
    for (uint32_t first = 0; first < side->sites.count; first += PASS_LANES) {
        batch.sites = (NodeList){side->sites.nodes + first, MIN(side->sites.count - first, PASS_LANES)};
        if (hierarchy) {
            hierarchy_table(hierarchy, batch.sites, opposite(problem->direction), &targets,
                            (DistanceLayout){batch.distances, count, 1});
        } else {
            parallel_for(batch.sites.count, measure_site, &batch);
        }
        for (uint32_t i = 0; i < batch.sites.count; i++)
            visit_site(side, first + i, batch.distances + i * count, visit);
    }
    release(batch.distances);
    targets_free(&targets);
}

static void add_pull(MarketSide *side, uint32_t site, uint32_t customer, Pull pull) {
    (void)site;
    side->in_reach[customer]++;
    pull_add(side->problem, &side->pulls[customer], pull);
    if (side->rivals) side->relative_pulls[customer] += relative_pull(side->problem, pull, side->rivals[customer]);
}

static MarketSide survey(const Problem *problem, Run *run, Customers customers, NodeList sites, bool is_ours,
                         const Pull *rivals) {
    MarketSide side = {problem,
                       run,
                       customers,
                       sites,
                       is_ours,
                       rivals,
                       .pulls = NEW(Pull, customers.count),
                       .relative_pulls = NEW_ZEROED(double, customers.count),
                       .in_reach = NEW_ZEROED(uint32_t, customers.count)};
    for (uint32_t j = 0; j < customers.count; j++) side.pulls[j] = (Pull){INFINITY, 0};
    visit_pulls(&side, add_pull);
    return side;
}

static void side_free(MarketSide *side) {
    RELEASE(side->pulls, side->relative_pulls, side->in_reach);
}

Pull *pulls_of_rivals(const Problem *problem, Run *run) {
    if (!problem->rivals.count) return NULL;
    const MarketSide theirs = survey(problem, run, problem->demand, problem->rivals, false, NULL);
    RELEASE(theirs.relative_pulls, theirs.in_reach);
    return theirs.pulls;
}

/* What one weight of a customer gives us, and what it does not. Neither is found from the other, so that each keeps its
 * digits where it is small. */
typedef struct {
    double won, lost;
} Division;

static Division divide(const MarketSide *ours, uint32_t customer) {
    const Problem *problem = ours->problem;
    const uint32_t count = ours->in_reach[customer];
    if (!ours->rivals)
        return (Division){sum_worths(problem->cover_worths, 0, count),
                          sum_worths(problem->cover_worths, count, UINT32_MAX)};
    if (problem->market_rule != MARKET_NEAREST) {
        const double pull = ours->relative_pulls[customer];
        return (Division){isinf(pull) ? 1 : pull / (1 + pull), 1 / (1 + pull)};
    }
    const double own = ours->pulls[customer].distance, rival = ours->rivals[customer].distance;
    if (!count || is_nearer(problem->space, rival, own)) return (Division){0, 1};
    return is_nearer(problem->space, own, rival) ? (Division){1, 0} : (Division){0.5, 0.5};
}

double value_lost(const Problem *problem, Run *run, const Pull *rivals, NodeList sites) {
    Pull *found = rivals ? NULL : pulls_of_rivals(problem, run);
    MarketSide ours = survey(problem, run, problem->demand, sites, true, rivals ? rivals : found);
    long double lost = 0;
    for (uint32_t j = 0; j < problem->demand.count; j++) lost += problem->demand.weights[j] * divide(&ours, j).lost;
    side_free(&ours);
    release(found);
    return (double)lost;
}

static void add_trade(MarketSide *side, uint32_t site, uint32_t customer, Pull pull) {
    const bool is_shared = side->problem->market_rule != MARKET_NONE;
    side->trade[site] +=
        side->parts[customer] * (is_shared ? relative_pull(side->problem, pull, side->pulls[customer]) : 1);
}

/* Deals each customer's part among the sites of the side. */
static double *deal(MarketSide *side, const double *parts) {
    side->parts = parts;
    side->trade = NEW_ZEROED(double, side->sites.count);
    visit_pulls(side, add_trade);
    return side->trade;
}

Trade trade_of_sites(const Problem *problem, Run *run, NodeList sites, Customers customers) {
    const bool is_market = problem->rivals.count;
    MarketSide theirs = survey(problem, run, customers, problem->rivals, false, NULL);
    MarketSide ours = survey(problem, run, customers, sites, true, is_market ? theirs.pulls : NULL);
    Trade trade = {NEW(double, customers.count),
                   .in_reach = duplicate(ours.in_reach, customers.count, sizeof(uint32_t))};
    double *won = NEW(double, customers.count), *lost = NEW(double, customers.count);
    for (uint32_t j = 0; j < customers.count; j++) {
        const Division division = divide(&ours, j);
        trade.shares[j] = division.won;
        won[j] = customers.weights[j] * (is_market ? division.won : 1);
        lost[j] = customers.weights[j] * division.lost;
    }
    trade.of_sites = deal(&ours, won);
    trade.of_rivals = deal(&theirs, lost);
    RELEASE(won, lost);
    side_free(&ours);
    side_free(&theirs);
    return trade;
}

void trade_free(Trade *trade) {
    RELEASE(trade->shares, trade->in_reach, trade->of_sites, trade->of_rivals);
    *trade = (Trade){0};
}
