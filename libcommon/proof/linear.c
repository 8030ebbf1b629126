/* The relaxation's dual, as a linear program: maximise the sum of the multipliers, less p times the dual of the site
 * count, less each site's profit beyond that dual. A customer's costs are its distance levels. Its multiplier is a sum
 * of bounded variables, one for each step from a level to the next, and a step adds to the profit of every site below
 * it. Each site is a constraint, whose dual value is the site's fraction.
 *
 * Clp sees only the sites whose profit has come near the dual of the site count, and a window of a few steps around
 * each multiplier. Sites are added, and windows moved and widened, until the fractions cost what the multipliers
 * prove.
 *
 * Profits are net of opening costs. With those, the least number of sites can bind too, and the dual is then negative.
 */
#include "libcommon/proof/relaxation.h"

#include "libcommon/base/sort.h"
#include "libcommon/proof/dual_program.h"

#include <assert.h>

/* The most programs solved in one call, in case Clp makes no progress. */
enum { MOST_ROUNDS = 200 };
/* The steps that a window first has on each side of its multiplier. More mean fewer programs, but larger ones. */
enum { FIRST_SPAN = 1 };
/* Added to the number of sites that may be admitted at once, so that a small program does not grow too slowly. */
enum { SPARE_ROWS = 80 };
/* A program has strayed if its solution violates the constraints of more than p plus this many absent sites. */
static const double FEW_ROWS = 5;
/* A site whose fraction in the warm start is above this is in the first program. */
static const double NOTABLE_FRACTION = 0.01;
/* A site is also in the first program if its profit is at least this part of the profit ranked p + 1. */
static const double NEAR_AT_FIRST = 0.95;
/* When violated constraints are added, so are those of sites whose profit is at least this part of the dual of the site
 * count. A lower value means fewer programs, but larger ones. */
static const double NEAR_LATER = 0.98;
/* The relaxation is solved once its cost and its bound agree to this part of the cost, rounding margins aside. */
static const double SOLVED_GAP = 2e-12;
/* The scale grows by this factor when only Clp's tolerance keeps the relaxation from being solved. */
static const double FINER = 100;
/* The largest mean multiplier that Clp is given. Beyond it, rounding error nears Clp's tolerance. */
static const double MOST_TYPICAL = 1e6;

static void admit(DualProgram *dual, uint32_t site) {
    assert(dual->rows[site] == NO_ROW && dual->row_count < dual->core->free_count);
    dual->rows[site] = (int)dual->row_count;
    dual->sites[dual->row_count++] = site;
}

/* Whether the site earns at least this part of its price: `count_dual` plus its opening cost. */
static bool earns(const DualProgram *dual, uint32_t site, double count_dual, double part) {
    const double profit = dual->reduced.profits[site], *costs = dual->core->opening_costs;
    return profit >= (costs ? count_dual + (part - 1) * fabs(count_dual + costs[site]) : count_dual * part);
}

/* Gives constraints to the sites that earn this part of their price, or to the `most` best. Returns how many. */
static uint32_t admit_profitable(DualProgram *dual, double count_dual, double part, uint32_t most) {
    const CoreProblem *core = dual->core;
    Keyed *order = NEW(Keyed, core->free_count);
    uint32_t count = 0;
    for (const uint32_t *site = core->free; site < core->free + core->free_count; site++)
        if (dual->rows[*site] == NO_ROW && earns(dual, *site, count_dual, part))
            order[count++] = (Keyed){-dual->reduced.profits[*site], *site};
    if (count > most) sort_keyed(order, count);
    count = MIN(count, most);
    for (uint32_t i = 0; i < count; i++) {
        admit(dual, order[i].item);
        dual->relaxation->tight[order[i].item] = false;
    }
    release(order);
    return count;
}

static double clp_scale(const Relaxation *relaxation, double typical) {
    double mean = 0;
    for (uint32_t j = 0; j < relaxation->customer_count; j++)
        mean += relaxation->multipliers[j] / relaxation->customer_count;
    return isnormal(typical / mean) ? ldexp(1, ilogb(typical / mean)) : 1;
}

/* A dual of the site count that suits the multipliers: every site that their bound selects earns it. */
static double implied_count_dual(const DualProgram *dual) {
    return MIN(dual->reduced.bound.first_out, dual->reduced.bound.last_in);
}

static void dual_open(DualProgram *dual, const CoreProblem *core, Relaxation *relaxation) {
    *dual = (DualProgram){.core = core,
                          .relaxation = relaxation,
                          .typical = FIRST_TYPICAL,
                          .rows = NEW(int, core->site_count),
                          .sites = NEW(uint32_t, core->free_count),
                          .windows = NEW(LevelWindow, (size_t)core->customer_count + 1),
                          .level_rows = NEW(int, core->free_count),
                          .levels = NEW(double, core->free_count)};
    relaxation_clamp(relaxation, core);
    reduced_costs_open(&dual->reduced, core, relaxation->multipliers);
    relaxation->bound = dual->reduced.bound.value;
    relaxation->solved = false;
    for (uint32_t j = 0; j < core_plain_customers(core); j++) dual->windows[j].span = FIRST_SPAN;
    for (const uint32_t *site = core->free; site < core->free + core->free_count; site++) {
        dual->rows[*site] = NO_ROW;
        if (relaxation->tight[*site] || relaxation->fractions[*site] > NOTABLE_FRACTION) admit(dual, *site);
        relaxation->fractions[*site] = 0;
    }
    admit_profitable(dual, implied_count_dual(dual), NEAR_AT_FIRST, 2 * (uint32_t)core->p + SPARE_ROWS);
}

static void dual_close(DualProgram *dual) {
    dual->relaxation->work += dual->reduced.work + dual->simplex.work;
    reduced_costs_close(&dual->reduced);
    simplex_free(&dual->simplex);
    RELEASE(dual->rows, dual->sites, dual->windows, dual->level_rows, dual->levels);
}

/* The multipliers can be optimal while a site that Clp has not seen still earns more than its price. */
static void correct_count_dual(const DualProgram *dual) {
    const double least = implied_count_dual(dual);
    double *const count_dual = &dual->relaxation->count_dual;
    if (least - *count_dual > NOISE * (FIRST_TYPICAL / dual->scale + fabs(least))) *count_dual = least;
}

static bool fractions_meet_bound(const DualProgram *dual) {
    const CoreProblem *core = dual->core;
    double total = 0, gross_profit = 0;
    for (uint32_t row = 0; row < dual->row_count; row++) {
        const uint32_t site = dual->sites[row];
        total += dual->relaxation->fractions[site];
        if (dual->relaxation->tight[site]) gross_profit += dual->reduced.profits[site] + core_opening_cost(core, site);
    }
    const double cost = relaxation_cost(dual->relaxation, core) + dual->surcharge,
                 bound = MAX(dual->reduced.bound.value, 0);
    const double least = core->opening_costs ? MIN(core_least_open(core), core->free_count) : 0;
    return total <= core->p + INTEGRALITY_TOLERANCE && total >= least - INTEGRALITY_TOLERANCE &&
           cost - bound <= SOLVED_GAP * cost + 2 * (dual->reduced.bound.margin + profit_error(core) * gross_profit);
}

/* Solves one program. False where another would be in vain. */
static bool solve_round(DualProgram *dual) {
    const CoreProblem *core = dual->core;
    Relaxation *relaxation = dual->relaxation;
    const size_t reserved = dual_reserve(dual);
    if (!reserved) return false;
    dual->scale = clp_scale(relaxation, dual->typical);
    dual_build(dual);
    const bool optimal = simplex_solve(&dual->simplex, core->run);
    dual_read(dual);
    run_unreserve(core->run, reserved);
    reduced_costs_compute(&dual->reduced, core, relaxation->multipliers);
    if (!optimal) return false;
    relaxation->solved = fractions_meet_bound(dual);
    if (relaxation->solved) correct_count_dual(dual);
    if (relaxation->solved) return false;
    const uint32_t most = (dual->row_count + SPARE_ROWS) / 2;
    const uint32_t added = admit_profitable(dual, relaxation->count_dual, 1 + NOISE, most);
    dual->strayed = added > core->p + FEW_ROWS;
    const bool widened = !dual->strayed && dual_widen_windows(dual);
    if (added) admit_profitable(dual, relaxation->count_dual, NEAR_LATER, most - added);
    if (widened || added) return true;
    /* Only Clp's tolerance is in the way, and that is absolute. */
    dual->typical *= FINER;
    return dual->typical <= MOST_TYPICAL;
}

/* Returns to these multipliers, and forgets the basis. */
static void restart_from(DualProgram *dual, const double *multipliers) {
    Relaxation *relaxation = dual->relaxation;
    memcpy(relaxation->multipliers, multipliers, relaxation_multipliers(relaxation) * sizeof *multipliers);
    memset(relaxation->steps, STEP_NONE, relaxation_multipliers(relaxation));
    memset(relaxation->tight, false, relaxation->site_count * sizeof *relaxation->tight);
    reduced_costs_compute(&dual->reduced, dual->core, multipliers);
    relaxation->count_dual = implied_count_dual(dual);
}

void solve_linear(const CoreProblem *core, Relaxation *relaxation, double limit) {
    DualProgram dual;
    dual_open(&dual, core, relaxation);
    double *best = duplicate(relaxation->multipliers, relaxation_multipliers(relaxation), sizeof *best);
    bool going = true;
    for (int round = 0; going && round < MOST_ROUNDS && relaxation->bound < limit && !run_must_stop(core->run);
         round++) {
        going = solve_round(&dual);
        if (dual.reduced.bound.value >= relaxation->bound || relaxation->solved) {
            relaxation->bound = dual.reduced.bound.value;
            memcpy(best, relaxation->multipliers, relaxation_multipliers(relaxation) * sizeof *best);
        } else if (dual.strayed) {
            restart_from(&dual, best);
        }
    }
    release(relaxation->multipliers);
    relaxation->multipliers = best;
    dual_close(&dual);
}
