/* With a cutoff or a utility, a site's cost is that of serving nobody, less what it saves each customer within the
 * horizon. Sweeps through the hierarchy add up those savings for every node, 32 neighbouring customers at a time. */
#include "libcommon/base/threads.h"
#include "libcommon/hierarchy/sweep.h"
#include "libcommon/median/label_costs.h"

/* The sweeps of one round, which threads share. Their savings are added in order, so that the sums do not depend on the
 * threads. More can keep more threads busy, but hold more savings in memory. */
enum { SWEEPS_IN_ROUND = 8 };
/* The sweeps that estimate_sweep_work() tries. More would estimate better, at more cost. */
enum { SAMPLE_SWEEPS = 2 };
/* The work of sweeping, pricing and adding up a node. */
static const double SWEPT_WORK = VISIT_TICKS / 3.0;

typedef struct {
    Sweep *sweep;
    uint32_t *positions;
    double *savings;
    size_t count, position_room, saving_room;
    double unserved; /* what its customers cost with no path */
} SweptSavings;

typedef struct {
    const LabelCosts *costs;
    uint32_t first_lane;
    SweptSavings swept[SWEEPS_IN_ROUND];
} SweepRound;

static void start_sweep(Sweep *sweep, const LabelCosts *costs, uint32_t first_lane) {
    double radii[SWEEP_LANES];
    for (size_t lane = 0; lane < SWEEP_LANES; lane++) radii[lane] = problem_horizon(costs->problem);
    const NodeList sources = {costs->nodes + first_lane, MIN(SWEEP_LANES, costs->count - first_lane)};
    sweep_start(sweep, sources, costs->problem->direction, radii, NULL);
}

static void sweep_task(void *context, size_t index, uint32_t worker) {
    SweepRound *const round = context;
    SweptSavings *const swept = &round->swept[index];
    const LabelCosts *costs = round->costs;
    const uint32_t first_lane = round->first_lane + (uint32_t)index * SWEEP_LANES;
    (void)worker;
    if (!swept->sweep) swept->sweep = sweep_open(costs->hierarchy);
    swept->count = 0;
    swept->unserved = 0;
    for (uint32_t lane = first_lane; lane < first_lane + SWEEP_LANES; lane++)
        swept->unserved += costs->weights[lane] * problem_cost(costs->problem, INFINITY);
    start_sweep(swept->sweep, costs, first_lane);
    for (SweepBatch batch; sweep_next(swept->sweep, &batch); swept->count += batch.count) {
        RESERVE(swept->positions, swept->position_room, swept->count + batch.count);
        RESERVE(swept->savings, swept->saving_room, swept->count + batch.count);
        memcpy(swept->positions + swept->count, batch.ids, batch.count * sizeof *batch.ids);
        double *const savings = memset(swept->savings + swept->count, 0, batch.count * sizeof *savings);
        price_rows(costs, (RowSlice){batch.labels, batch.count, SWEEP_LANES, first_lane}, savings);
        for (uint32_t i = 0; i < batch.count; i++) savings[i] = swept->unserved - savings[i];
    }
}

/* The sites that save anything, each with its saving as the key. */
typedef struct {
    NodeSet *positions;
    Keyed *sites;
    size_t room;
    double unserved; /* what the customers so far cost with no path */
} SiteSavings;

static void add_savings(SiteSavings *total, const SweptSavings *swept) {
    RESERVE(total->sites, total->room, total->positions->count + swept->count);
    for (size_t i = 0; i < swept->count; i++) {
        const uint32_t known = total->positions->count, index = node_set_add(total->positions, swept->positions[i]);
        total->sites[index].key = (index < known ? total->sites[index].key : 0) + swept->savings[i];
    }
    total->unserved += swept->unserved;
}

/* Turns the savings into lower bounds on the candidates' costs, and returns how many candidates there are. */
static size_t bound_candidates(const MedianIncumbent *incumbent, SiteSavings *total) {
    const double most = total->unserved - median_rounding_margin(incumbent, total->unserved);
    size_t count = 0;
    for (uint32_t i = 0; i < total->positions->count; i++) {
        const Node node = hierarchy_node(incumbent->hierarchy, total->positions->nodes[i]);
        if (problem_may_open(incumbent->problem, node))
            total->sites[count++] = (Keyed){fmax(most - total->sites[i].key, 0), node};
    }
    return count;
}

/* If a limit cuts this short, the bounds count only the customers who were swept. */
void sweep_savings(MedianIncumbent *incumbent, const LabelCosts *costs) {
    assert(!problem_is_linear(incumbent->problem));
    incumbent->answer->approach = "sweeps of the hierarchy";
    SweepRound round = {.costs = costs};
    SiteSavings total = {.positions = node_set_borrow(incumbent->problem->space), .sites = NEW(Keyed, 0)};
    for (; round.first_lane < costs->count && !median_is_done(incumbent);
         round.first_lane += SWEEPS_IN_ROUND * SWEEP_LANES) {
        const uint32_t count = MIN(SWEEPS_IN_ROUND, (costs->count - round.first_lane - 1) / SWEEP_LANES + 1);
        parallel_for(count, sweep_task, &round);
        for (const SweptSavings *swept = round.swept; swept < round.swept + count; swept++) {
            add_savings(&total, swept);
            incumbent->work += VISIT_TICKS * costs->hierarchy->height + (double)swept->count * SWEPT_WORK;
            incumbent->run->settled += swept->count;
        }
    }
    for (SweptSavings *swept = round.swept; swept < round.swept + SWEEPS_IN_ROUND && swept->sweep; swept++) {
        sweep_close(swept->sweep);
        RELEASE(swept->positions, swept->savings);
    }
    const size_t count = bound_candidates(incumbent, &total);
    const bool finished = round.first_lane >= costs->count;
    if (!finished) median_target_customers(incumbent);
    const double least = finished ? score_priced_sites(incumbent, costs, total.sites, count)
                                  : median_score_most_promising(incumbent, total.sites, count);
    const double elsewhere = finished ? INFINITY : total.unserved - median_rounding_margin(incumbent, total.unserved);
    if (median_ensure_feasible(incumbent)) median_raise_bound(incumbent, fmin(least, elsewhere));
    node_set_return(total.positions);
    release(total.sites);
}

double estimate_sweep_work(const LabelCosts *costs) {
    const uint32_t sweeps = (costs->count - 1) / SWEEP_LANES + 1, samples = MIN(sweeps, SAMPLE_SWEEPS);
    Sweep *sweep = sweep_open(costs->hierarchy);
    for (uint32_t i = 0; i < samples; i++) {
        start_sweep(sweep, costs, (2 * i + 1) * sweeps / (2 * samples) * SWEEP_LANES);
        for (SweepBatch batch; sweep_next(sweep, &batch);) continue;
    }
    const double work = VISIT_TICKS * costs->hierarchy->height + (double)sweep_rows(sweep) / samples * SWEPT_WORK;
    sweep_close(sweep);
    return work * sweeps;
}
