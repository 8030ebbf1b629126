/* The relaxation's dual, as a linear program: raise the multipliers as far as they go, while paying p times a charge,
 * and whatever any site is worth beyond that charge. A customer's multiplier climbs a stair whose steps lie between
 * its costs; each step is a variable, which adds to the worth of every site below it. Each site is a constraint, whose
 * price is the site's share.
 *
 * Clp sees only the sites that have come near the charge, and a few steps on either side of each multiplier. Sites
 * are added, and windows moved and widened, until the shares cost what the multipliers prove. */
#include "libcommon/proof/linear.h"

#include "libcommon/base/sort.h"
#include "libcommon/proof/prices.h"
#include "libcommon/proof/simplex.h"

enum { NO_ROW = -1, MOST_ROUNDS = 200, FIRST_SPAN = 1, MOST_SPAN = 1 << 20, SPARE_ROWS = 80, FEW_ROWS = 5 };
/* A site gets a constraint if it has had such a share, or if its worth is such a part of the charge. */
static const double NOTABLE_SHARE = 0.01, NEAR_AT_FIRST = 0.95, NEAR_LATER = 0.98;
static const double SOLVED_GAP = 2e-12, NOISE = 1e-12;
static const double FIRST_TYPICAL = 100, FINER = 100, MOST_TYPICAL = 1e6;

/* The stretch of a customer's stair that Clp sees. */
typedef struct {
    double low, high;
    size_t first_step; /* a variable */
    uint32_t span;     /* steps on either side */
} Window;

typedef struct {
    const Core *core;
    Estimate *estimate; /* the latest solution, which need not be the best */
    Prices prices;
    Simplex simplex;
    double typical;  /* how large the mean multiplier is made for Clp */
    double scale;    /* a power of two, from our costs to Clp's */
    int *rows;       /* by site: its constraint */
    uint32_t *sites; /* by constraint */
    uint32_t row_count;
    bool strayed;    /* the last program lacked so many sites that its solution is a poor start for the next */
    Window *windows; /* by customer, and one more */
    int *stair_rows; /* the listed sites of the customer in hand that have constraints, */
    double *stair;   /* and their costs */
} Linear;

static void admit(Linear *linear, uint32_t site) {
    linear->rows[site] = (int)linear->row_count;
    linear->sites[linear->row_count++] = site;
}

/* Admits the sites whose worth is at least `least`, the worthiest `most` of them. Returns how many. */
static uint32_t admit_worthy(Linear *linear, double least, uint32_t most) {
    const Core *core = linear->core;
    Keyed *order = NEW(Keyed, core->free_count);
    uint32_t count = 0;
    for (const uint32_t *site = core->free; site < core->free + core->free_count; site++)
        if (linear->rows[*site] == NO_ROW && linear->prices.worths[*site] >= least)
            order[count++] = (Keyed){-linear->prices.worths[*site], *site};
    if (count > most) sort_keyed(order, count);
    count = MIN(count, most);
    for (uint32_t i = 0; i < count; i++) {
        admit(linear, order[i].item);
        linear->estimate->tight[order[i].item] = false;
    }
    release(order);
    return count;
}

/* Sets the customer's window, and gathers its stair up to the window's top. Returns the stair's length. */
static uint32_t frame(Linear *linear, uint32_t customer) {
    const Core *core = linear->core;
    Window *window = &linear->windows[customer];
    const double multiplier = linear->estimate->multipliers[customer];
    uint32_t count = 0, below = 0, steps = 0;
    window->high = core->caps[customer];
    for (size_t at = core->first[customer]; at < core->first[customer + 1]; at++) {
        if (linear->rows[core->sites[at]] == NO_ROW) continue;
        const double cost = core->costs[at];
        if (cost > multiplier && (!count || cost > linear->stair[count - 1]) && ++steps == window->span) {
            window->high = cost;
            break;
        }
        below += cost < multiplier;
        linear->stair_rows[count] = linear->rows[core->sites[at]];
        linear->stair[count++] = cost;
    }
    window->low = multiplier;
    for (steps = 0; below && steps < window->span; below--) {
        steps += linear->stair[below - 1] < window->low;
        window->low = linear->stair[below - 1];
    }
    return count;
}

/* A multiplier that rests inside a step splits it, so that the program starts just where the estimate stands. */
static void add_steps(Linear *linear, uint32_t customer) {
    const uint32_t count = frame(linear, customer);
    Window *window = &linear->windows[customer];
    const double multiplier = linear->estimate->multipliers[customer], scale = linear->scale;
    const BasicStep basic = linear->estimate->steps[customer];
    window->first_step = linear->simplex.variable_count;
    uint32_t under = 0;
    for (; under < count && linear->stair[under] < window->low; under++)
        linear->simplex.constraints[linear->stair_rows[under]].limit -= (window->low - linear->stair[under]) * scale;
    for (double foot = window->low; foot < window->high;) {
        while (under < count && linear->stair[under] <= foot) under++;
        double top = under < count ? linear->stair[under] : window->high;
        if (basic == STEP_NONE && foot < multiplier && multiplier < top) top = multiplier;
        const bool is_basic = basic == STEP_BELOW ? foot < multiplier && multiplier <= top
                                                  : basic == STEP_ABOVE && foot <= multiplier && multiplier < top;
        const Variable step = {.objective = -1,
                               .upper = (top - foot) * scale,
                               .value = (MIN(MAX(multiplier, foot), top) - foot) * scale,
                               .standing = is_basic            ? BASIC
                                           : top <= multiplier ? AT_UPPER
                                                               : AT_LOWER};
        simplex_add_variable(&linear->simplex, step, linear->stair_rows, under, 1);
        foot = top;
    }
}

/* The charge is the last variable. */
static void build(Linear *linear) {
    Simplex *simplex = &linear->simplex;
    const Estimate *estimate = linear->estimate;
    simplex_clear(simplex);
    for (uint32_t row = 0; row < linear->row_count; row++) simplex_add_constraint(simplex, (Constraint){0});
    for (uint32_t j = 0; j < linear->core->customer_count; j++) add_steps(linear, j);
    linear->windows[linear->core->customer_count].first_step = simplex->variable_count;
    for (int row = 0; row < (int)linear->row_count; row++) {
        const uint32_t site = linear->sites[row];
        const double excess = linear->prices.worths[site] - estimate->charge;
        const bool exceeds = excess > NOISE * estimate->charge;
        simplex->constraints[row].tight = exceeds || estimate->tight[site];
        const Variable surplus = {1, INFINITY, exceeds ? excess * linear->scale : 0, exceeds ? BASIC : AT_LOWER};
        simplex_add_variable(simplex, surplus, &row, 1, -1);
        linear->stair_rows[row] = row;
    }
    const Variable charge = {linear->core->p, INFINITY, estimate->charge * linear->scale, BASIC};
    simplex_add_variable(simplex, charge, linear->stair_rows, linear->row_count, -1);
}

/* Books what the next program needs, and returns the bytes, or 0 where memory is short. */
static size_t book(Linear *linear) {
    size_t variables = linear->row_count + 1, entries = 2 * (size_t)linear->row_count;
    for (uint32_t j = 0; j < linear->core->customer_count; j++) {
        const size_t count = frame(linear, j), steps = MIN(count, 2 * (size_t)linear->windows[j].span) + 2;
        variables += steps;
        entries += steps * count;
    }
    const size_t bytes = simplex_bytes(variables, linear->row_count, entries);
    if (run_reserve(linear->core->run, bytes)) return bytes;
    run_stop(linear->core->run, STOP_MEMORY);
    return 0;
}

/* The step of the customer's stair nearest to `value`, if only rounding keeps them apart. */
static double snap(const Core *core, uint32_t customer, double value, double noise) {
    size_t at = core->first[customer];
    while (at < core->first[customer + 1] && core->costs[at] < value - noise) at++;
    const double step = at < core->first[customer + 1] ? core->costs[at] : core->caps[customer];
    return step <= value + noise ? step : value;
}

static void read_solution(Linear *linear) {
    const Simplex *simplex = &linear->simplex;
    Estimate *estimate = linear->estimate;
    const double noise = NOISE * FIRST_TYPICAL / linear->scale / 10;
    for (uint32_t j = 0; j < linear->core->customer_count; j++) {
        double climbed = 0;
        estimate->steps[j] = STEP_NONE;
        for (size_t k = linear->windows[j].first_step; k < linear->windows[j + 1].first_step; k++) {
            const Variable *step = &simplex->variables[k];
            climbed += MIN(MAX(step->value, 0), step->upper);
            if (step->standing == BASIC) estimate->steps[j] = step->value > step->upper / 2 ? STEP_BELOW : STEP_ABOVE;
        }
        estimate->multipliers[j] = snap(linear->core, j, linear->windows[j].low + climbed / linear->scale, noise);
    }
    for (uint32_t row = 0; row < linear->row_count; row++) {
        const double share = simplex->constraints[row].price;
        estimate->shares[linear->sites[row]] = share < NOISE ? 0 : share > 1 - NOISE ? 1 : share;
        estimate->tight[linear->sites[row]] = simplex->constraints[row].tight;
    }
    const double charge = simplex->variables[simplex->variable_count - 1].value / linear->scale;
    estimate->charge = charge > noise ? charge : 0;
    estimate_clamp(estimate, linear->core);
}

/* Widens the windows of the customers whom the shares would have pay outside them. False where there are none. */
static bool widen(Linear *linear) {
    const Core *core = linear->core;
    bool widened = false;
    for (uint32_t j = 0; j < core->customer_count; j++) {
        Window *window = &linear->windows[j];
        double under = 0, within = 0;
        for (size_t at = core->first[j]; at < core->first[j + 1] && core->costs[at] <= window->high; at++) {
            within += linear->estimate->shares[core->sites[at]];
            if (core->costs[at] < window->low) under = within;
        }
        if (under < 1 + SHARE_TOLERANCE && (within > 1 - SHARE_TOLERANCE || window->high >= core->caps[j])) continue;
        window->span = MIN(2 * window->span, MOST_SPAN);
        widened = true;
    }
    return widened;
}

static double clp_scale(const Estimate *estimate, double typical) {
    double mean = 0;
    for (uint32_t j = 0; j < estimate->customer_count; j++) mean += estimate->multipliers[j] / estimate->customer_count;
    return isnormal(typical / mean) ? ldexp(1, ilogb(typical / mean)) : 1;
}

static void linear_open(Linear *linear, const Core *core, Estimate *estimate) {
    *linear = (Linear){.core = core,
                       .estimate = estimate,
                       .typical = FIRST_TYPICAL,
                       .rows = NEW(int, core->site_count),
                       .sites = NEW(uint32_t, core->free_count),
                       .windows = NEW(Window, (size_t)core->customer_count + 1),
                       .stair_rows = NEW(int, core->free_count),
                       .stair = NEW(double, core->free_count)};
    estimate_clamp(estimate, core);
    prices_open(&linear->prices, core);
    prices_set(&linear->prices, core, estimate->multipliers);
    estimate->bound = linear->prices.bound;
    estimate->solved = false;
    for (uint32_t j = 0; j < core->customer_count; j++) linear->windows[j].span = FIRST_SPAN;
    for (const uint32_t *site = core->free; site < core->free + core->free_count; site++) {
        linear->rows[*site] = NO_ROW;
        if (estimate->tight[*site] || estimate->shares[*site] > NOTABLE_SHARE) admit(linear, *site);
        estimate->shares[*site] = 0;
    }
    admit_worthy(linear, linear->prices.first_out * NEAR_AT_FIRST, 2 * (uint32_t)core->p + SPARE_ROWS);
}

static void linear_close(Linear *linear) {
    linear->estimate->work += linear->prices.work + linear->simplex.work;
    prices_close(&linear->prices);
    simplex_free(&linear->simplex);
    void *const arrays[] = {linear->rows, linear->sites, linear->windows, linear->stair_rows, linear->stair};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) release(arrays[i]);
}

static bool shares_meet_bound(const Linear *linear) {
    double total = 0;
    for (uint32_t row = 0; row < linear->row_count; row++) total += linear->estimate->shares[linear->sites[row]];
    const double cost = estimate_cost(linear->estimate, linear->core), bound = MAX(linear->prices.bound, 0);
    return total <= linear->core->p + SHARE_TOLERANCE && cost - bound <= SOLVED_GAP * cost + 2 * linear->prices.margin;
}

/* Solves one program. False where another would be in vain. */
static bool solve_round(Linear *linear) {
    const Core *core = linear->core;
    Estimate *estimate = linear->estimate;
    const size_t booked = book(linear);
    if (!booked) return false;
    linear->scale = clp_scale(estimate, linear->typical);
    build(linear);
    const bool optimal = simplex_solve(&linear->simplex, core->run);
    read_solution(linear);
    run_unreserve(core->run, booked);
    prices_set(&linear->prices, core, estimate->multipliers);
    if (!optimal) return false;
    estimate->solved = shares_meet_bound(linear);
    if (estimate->solved) return false;
    const uint32_t most = (linear->row_count + SPARE_ROWS) / 2;
    const uint32_t added = admit_worthy(linear, estimate->charge * (1 + NOISE), most);
    linear->strayed = added > core->p + FEW_ROWS;
    const bool widened = !linear->strayed && widen(linear);
    if (added) admit_worthy(linear, estimate->charge * NEAR_LATER, most - added);
    if (widened || added) return true;
    /* Only Clp's tolerance is in the way, and that is absolute. */
    linear->typical *= FINER;
    return linear->typical <= MOST_TYPICAL;
}

static void go_back(Linear *linear, const double *multipliers) {
    Estimate *estimate = linear->estimate;
    memcpy(estimate->multipliers, multipliers, estimate->customer_count * sizeof *multipliers);
    memset(estimate->steps, STEP_NONE, estimate->customer_count);
    memset(estimate->tight, false, estimate->site_count * sizeof *estimate->tight);
    prices_set(&linear->prices, linear->core, multipliers);
    estimate->charge = linear->prices.first_out;
}

void solve_linear(const Core *core, Estimate *estimate, double level) {
    Linear linear;
    linear_open(&linear, core, estimate);
    double *best = duplicate(estimate->multipliers, core->customer_count, sizeof *best);
    bool going = true;
    for (int round = 0; going && round < MOST_ROUNDS && estimate->bound < level && !run_must_stop(core->run); round++) {
        going = solve_round(&linear);
        if (linear.prices.bound >= estimate->bound || estimate->solved) {
            estimate->bound = linear.prices.bound;
            memcpy(best, estimate->multipliers, core->customer_count * sizeof *best);
        } else if (linear.strayed) {
            go_back(&linear, best);
        }
    }
    release(estimate->multipliers);
    estimate->multipliers = best;
    linear_close(&linear);
}
