#include "libcommon/proof/dual_program.h"

#include <assert.h>

/* A window's span doubles up to this, which keeps it from overflowing. */
enum { MOST_SPAN = 1 << 20 };

/* Sets the customer's window, and gathers its levels up to the window's top. Returns how many levels that is. */
static uint32_t set_window(DualProgram *dual, uint32_t customer) {
    const CoreProblem *core = dual->core;
    LevelWindow *window = &dual->windows[customer];
    const double multiplier = dual->relaxation->multipliers[customer];
    uint32_t count = 0, below = 0, steps = 0;
    window->high = core->fallback_costs[customer];
    for (size_t at = core->first[customer]; at < core->first[customer + 1]; at++) {
        if (dual->rows[core->sites[at]] == NO_ROW) continue;
        const double cost = core->costs[at];
        if (cost > multiplier && (!count || cost > dual->levels[count - 1]) && ++steps == window->span) {
            window->high = cost;
            break;
        }
        below += cost < multiplier;
        dual->level_rows[count] = dual->rows[core->sites[at]];
        dual->levels[count++] = cost;
    }
    window->low = multiplier;
    for (steps = 0; below && steps < window->span; below--) {
        steps += dual->levels[below - 1] < window->low;
        window->low = dual->levels[below - 1];
    }
    return count;
}

/* Adds the variables of the customer's window. A multiplier that lies inside a nonbasic step splits that step in two,
 * so that the program starts exactly at the current multipliers. */
static void add_steps(DualProgram *dual, uint32_t customer) {
    const uint32_t count = set_window(dual, customer);
    LevelWindow *window = &dual->windows[customer];
    const double multiplier = dual->relaxation->multipliers[customer], scale = dual->scale;
    const BasicStep basic = dual->relaxation->steps[customer];
    assert(window->low <= multiplier && multiplier <= window->high);
    window->first_step = dual->simplex.variable_count;
    uint32_t under = 0;
    for (; under < count && dual->levels[under] < window->low; under++)
        dual->simplex.constraints[dual->level_rows[under]].limit -= (window->low - dual->levels[under]) * scale;
    for (double bottom = window->low; bottom < window->high;) {
        while (under < count && dual->levels[under] <= bottom) under++;
        double top = under < count ? dual->levels[under] : window->high;
        if (basic == STEP_NONE && bottom < multiplier && multiplier < top) top = multiplier;
        const bool is_basic = basic == STEP_BELOW ? bottom < multiplier && multiplier <= top
                                                  : basic == STEP_ABOVE && bottom <= multiplier && multiplier < top;
        const Variable step = {.objective = -1,
                               .upper = (top - bottom) * scale,
                               .value = (MIN(MAX(multiplier, bottom), top) - bottom) * scale,
                               .status = is_basic            ? BASIC
                                         : top <= multiplier ? AT_UPPER
                                                             : AT_LOWER};
        simplex_add_variable(&dual->simplex, step, dual->level_rows, under, 1);
        bottom = top;
    }
}

/* The dual of the site count is its positive part, less a negative part that only opening costs call for. */
static void add_count_dual(DualProgram *dual) {
    const CoreProblem *core = dual->core;
    const double value = dual->relaxation->count_dual * dual->scale;
    const bool is_basic = value > 0 || (value == 0 && !core->optional);
    const Variable positive = {core->p, INFINITY, MAX(value, 0), is_basic ? BASIC : AT_LOWER};
    simplex_add_variable(&dual->simplex, positive, dual->level_rows, dual->row_count, -1);
    if (!core->opening_costs) return;
    const Variable negative = {-MIN(core_least_open(core), dual->row_count), INFINITY, MAX(-value, 0),
                               value < 0 ? BASIC : AT_LOWER};
    simplex_add_variable(&dual->simplex, negative, dual->level_rows, dual->row_count, 1);
}

static double read_count_dual(const DualProgram *dual) {
    const Variable *last = &dual->simplex.variables[dual->simplex.variable_count - 1];
    return (dual->core->opening_costs ? last[-1].value - last->value : MAX(last->value, 0)) / dual->scale;
}

/* At least as many as the entries that add_cuts() makes. */
static size_t cut_entries(const CoreProblem *core) {
    if (!core_cut_count(core)) return 0;
    const CutPool *pool = core->cuts;
    size_t entries = core_entries(core) - core->first[pool->first_step] + core->customer_count - pool->first_step;
    for (size_t k = 0; k < pool->first[pool->count]; k++)
        entries += 1 + core->first[pool->members[k] + 1] - core->first[pool->members[k]];
    return entries;
}

static void add_cut_variable(DualProgram *dual, size_t index, double gain) {
    const bool is_basic = dual->relaxation->steps[index] & STEP_ABOVE;
    const Variable variable = {-gain, INFINITY, is_basic ? dual->relaxation->multipliers[index] * dual->scale : 0,
                               is_basic ? BASIC : AT_LOWER};
    simplex_add_variable(&dual->simplex, variable, NULL, 0, 1);
}

/* Each detached step and each cut is one variable. Each step is also a constraint, after those of the sites: its
 * multiplier and those of its cuts sum to at most its width. */
static void add_cuts(DualProgram *dual) {
    const CoreProblem *core = dual->core;
    Simplex *const simplex = &dual->simplex;
    const int *rows = dual->rows;
    if (!core_cut_count(core)) return;
    const CutPool *pool = core->cuts;
    const int first_row = (int)simplex->constraint_count;
    for (uint32_t j = pool->first_step; j < core->customer_count; j++) {
        add_cut_variable(dual, j, 1);
        for (size_t at = core->first[j]; at < core->first[j + 1]; at++)
            if (rows[core->sites[at]] != NO_ROW) simplex_add_entry(simplex, rows[core->sites[at]], 1);
        simplex_add_entry(simplex, (int)simplex->constraint_count, 1);
        simplex_add_constraint(simplex, (Constraint){.limit = core->fallback_costs[j] * dual->scale,
                                                     .tight = dual->relaxation->steps[j] & STEP_FULL});
    }
    uint32_t *sites = NEW(uint32_t, core->site_count), *coefficients = NEW_ZEROED(uint32_t, core->site_count);
    for (uint32_t cut = 0; cut < pool->count; cut++) {
        add_cut_variable(dual, (size_t)core->customer_count + cut, cut_demand(pool, cut));
        const uint32_t count = core_cut_sites(core, cut, sites, coefficients);
        for (uint32_t i = 0; i < count; i++) {
            if (rows[sites[i]] != NO_ROW) simplex_add_entry(simplex, rows[sites[i]], coefficients[sites[i]]);
            coefficients[sites[i]] = 0;
        }
        for (size_t k = pool->first[cut]; k < pool->first[cut + 1]; k++)
            simplex_add_entry(simplex, first_row + (int)(pool->members[k] - pool->first_step), 1);
    }
    RELEASE(coefficients, sites);
}

/* Needs the fractions. Returns what the cuts make them cost beyond relaxation_cost(). */
static double read_cuts(const DualProgram *dual) {
    const CoreProblem *core = dual->core;
    const Simplex *simplex = &dual->simplex;
    Relaxation *const relaxation = dual->relaxation;
    const uint32_t first_step = core_plain_customers(core);
    for (size_t k = first_step; k < relaxation_multipliers(relaxation); k++) {
        const Variable *variable = &simplex->variables[dual->windows[first_step].first_step + k - first_step];
        relaxation->multipliers[k] = MIN(MAX(variable->value, 0) / dual->scale, LARGEST_EXACT);
        relaxation->steps[k] = variable->status == BASIC ? STEP_ABOVE : STEP_NONE;
    }
    double surcharge = 0;
    for (uint32_t j = first_step; j < core->customer_count; j++) {
        const Constraint *width = &simplex->constraints[simplex->constraint_count - (core->customer_count - j)];
        if (width->tight) relaxation->steps[j] |= STEP_FULL;
        if (relaxation->paid) relaxation->paid[j - first_step] = width->price;
        double lack = 1;
        for (size_t at = core->first[j]; at < core->first[j + 1]; at++) lack -= relaxation->fractions[core->sites[at]];
        surcharge += MAX(width->price - MAX(lack, 0), 0) * core->fallback_costs[j];
    }
    return surcharge;
}

/* The variables are the steps, then those of the cuts, then each site's profit beyond the dual of the site count, and
 * last that dual. */
void dual_build(DualProgram *dual) {
    Simplex *simplex = &dual->simplex;
    const Relaxation *relaxation = dual->relaxation;
    simplex_clear(simplex);
    for (uint32_t row = 0; row < dual->row_count; row++)
        simplex_add_constraint(simplex,
                               (Constraint){.limit = core_opening_cost(dual->core, dual->sites[row]) * dual->scale});
    for (uint32_t j = 0; j < core_plain_customers(dual->core); j++) add_steps(dual, j);
    dual->windows[core_plain_customers(dual->core)].first_step = simplex->variable_count;
    add_cuts(dual);
    for (int row = 0; row < (int)dual->row_count; row++) {
        const uint32_t site = dual->sites[row];
        const double excess = dual->reduced.profits[site] - relaxation->count_dual;
        const bool exceeds = excess > (NOISE + profit_error(dual->core)) *
                                          (fabs(relaxation->count_dual) + core_opening_cost(dual->core, site));
        simplex->constraints[row].tight = exceeds || relaxation->tight[site];
        const Variable surplus = {1, INFINITY, exceeds ? excess * dual->scale : 0, exceeds ? BASIC : AT_LOWER};
        simplex_add_variable(simplex, surplus, &row, 1, -1);
        dual->level_rows[row] = row;
    }
    add_count_dual(dual);
}

size_t dual_reserve(DualProgram *dual) {
    const size_t count_duals = dual->core->opening_costs ? 2 : 1;
    size_t variables = dual->row_count + count_duals, entries = (1 + count_duals) * dual->row_count;
    for (uint32_t j = 0; j < core_plain_customers(dual->core); j++) {
        const size_t count = set_window(dual, j), steps = MIN(count, 2 * (size_t)dual->windows[j].span) + 2;
        variables += steps;
        entries += steps * count;
    }
    const size_t detached = dual->core->customer_count - core_plain_customers(dual->core);
    const size_t bytes = simplex_bytes(variables + detached + core_cut_count(dual->core), dual->row_count + detached,
                                       entries + cut_entries(dual->core));
    if (run_reserve(dual->core->run, bytes)) return bytes;
    run_stop(dual->core->run, STOP_MEMORY);
    return 0;
}

/* The customer's distance level next to `value` if only rounding keeps them apart, and otherwise `value`. */
static double snap_to_level(const CoreProblem *core, uint32_t customer, double value, double noise) {
    size_t at = core->first[customer];
    while (at < core->first[customer + 1] && core->costs[at] < value - noise) at++;
    const double step = at < core->first[customer + 1] ? core->costs[at] : core->fallback_costs[customer];
    return step <= value + noise ? step : value;
}

void dual_read(DualProgram *dual) {
    const Simplex *simplex = &dual->simplex;
    Relaxation *relaxation = dual->relaxation;
    const double noise = NOISE * FIRST_TYPICAL / dual->scale / 10;
    for (uint32_t j = 0; j < core_plain_customers(dual->core); j++) {
        double above_low = 0;
        relaxation->steps[j] = STEP_NONE;
        for (size_t k = dual->windows[j].first_step; k < dual->windows[j + 1].first_step; k++) {
            const Variable *step = &simplex->variables[k];
            above_low += MIN(MAX(step->value, 0), step->upper);
            if (step->status == BASIC) relaxation->steps[j] = step->value > step->upper / 2 ? STEP_BELOW : STEP_ABOVE;
        }
        relaxation->multipliers[j] =
            snap_to_level(dual->core, j, dual->windows[j].low + above_low / dual->scale, noise);
    }
    for (uint32_t row = 0; row < dual->row_count; row++) {
        const double fraction = simplex->constraints[row].price;
        relaxation->fractions[dual->sites[row]] = fraction < NOISE ? 0 : fraction > 1 - NOISE ? 1 : fraction;
        relaxation->tight[dual->sites[row]] = simplex->constraints[row].tight;
    }
    dual->surcharge = read_cuts(dual);
    const double count_dual = read_count_dual(dual);
    relaxation->count_dual = fabs(count_dual) > noise ? count_dual : 0;
    relaxation_clamp(relaxation, dual->core);
}

bool dual_widen_windows(DualProgram *dual) {
    const CoreProblem *core = dual->core;
    bool widened = false;
    for (uint32_t j = 0; j < core_plain_customers(core); j++) {
        LevelWindow *window = &dual->windows[j];
        double under = 0, within = 0;
        for (size_t at = core->first[j]; at < core->first[j + 1] && core->costs[at] <= window->high; at++) {
            within += dual->relaxation->fractions[core->sites[at]];
            if (core->costs[at] < window->low) under = within;
        }
        if (under < 1 + INTEGRALITY_TOLERANCE &&
            (within > 1 - INTEGRALITY_TOLERANCE || window->high >= core->fallback_costs[j]))
            continue;
        window->span = MIN(2 * window->span, MOST_SPAN);
        widened = true;
    }
    return widened;
}
