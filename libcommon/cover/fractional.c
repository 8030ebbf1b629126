#include "libcommon/cover/fractional.h"

#include "libcommon/cover/dual_bound.h"
#include "libcommon/cover/probe.h"

/* The customers are cut into this many neighbourhoods for each site, and each gives one row in a round. */
static const double NEIGHBOURHOODS_PER_SITE = 8;
/* A customer may become a row where it is covered less than THIN_COVER, and stops being one above SLACK_COVER. Values
 * nearer to 1 change more rows in a round. */
static const double THIN_COVER = 0.9, SLACK_COVER = 1.03;
/* Smaller fractions are not worth a scan. */
static const double LEAST_FRACTION = 1e-4;
/* Rows are added while so many rounds at the present rise would lift the bound. More gives up later. */
static const double ROUNDS_AHEAD = 6;
/* They are also added while a round raises the count by this share. */
static const double LEAST_RISE = 3e-4;
/* The least share by which the radius moves. */
static const double FINEST_STEP = 0.002;

/* A lower bound on the sites that cover the present rows, which should be near `guess`. */
static double relax_rows(CoverState *state, double radius, double guess) {
    RowCovering *const built = &state->built;
    if (!build_covering(state, radius, state->best, true) || !built->is_feasible) return 0;
    const double settled = (double)(state->problem->fixed.count + built->forced.count);
    if (covering_is_met(&built->covering)) return settled;
    return settled + fmax(covering_relax(&built->covering, (uint32_t)fmax(guess - settled, 1), &state->effort), 0);
}

/* Writes how often the relaxation's sites cover each customer. False where the run must stop. */
static bool find_covers(CoverState *state, double *covers) {
    const RowCovering *built = &state->built;
    const Node *nodes = state->rows.trips->sites->nodes;
    const size_t room = built->covering.by_column.count + built->forced.count;
    const double unit = exact_unit((double)room);
    Customers open = {NEW(Node, room), NEW(double, room), 0};
    for (uint32_t at = 0; at < built->covering.by_column.count; at++) {
        const CoverColumn column = built->covering.columns[at];
        open.nodes[open.count] = nodes[column.id];
        open.weights[open.count] = floor(column.fraction / unit) * unit;
        open.count += column.fraction > LEAST_FRACTION;
    }
    for (size_t at = 0; at < built->forced.count; at++) {
        open.nodes[open.count] = nodes[built->forced.ids[at]];
        open.weights[open.count++] = 1;
    }
    const Sources sources = {customer_nodes(open), built->radius, NULL};
    const bool finished = sum_within_reach(&state->rows.to_customers, sources, open.weights, covers, &state->effort);
    RELEASE(open.nodes, open.weights);
    return finished;
}

static void add_thinnest(CustomerRows *rows, const double *covers, double radius, double sites) {
    const NodeList demand = demand_nodes(rows->problem);
    const uint64_t parts = (uint64_t)fmin(demand.count, NEIGHBOURHOODS_PER_SITE * fmax(sites, 1));
    Keyed *order = hierarchy_sort(rows->to_sites.hierarchy, demand);
    for (uint64_t part = 0; part < parts; part++) {
        uint32_t thinnest = NO_INDEX;
        double least = THIN_COVER;
        for (uint64_t at = part * demand.count / parts; at < (part + 1) * demand.count / parts; at++) {
            const uint32_t j = order[at].item;
            if (covers[j] < least && rows->row_of[j] == NO_INDEX && rows->trips->fallback_costs[j] > radius)
                least = covers[thinnest = j];
        }
        if (thinnest != NO_INDEX) customer_rows_add(rows, thinnest);
    }
    release(order);
}

/* After a relaxation that has about so many sites. False where no row came in. */
static bool renew_rows(CoverState *state, double sites) {
    CustomerRows *const rows = &state->rows;
    if (!generates_rows_by_scans(state) || !state->built.is_built || effort_is_spent(&state->effort)) return false;
    double *covers = NEW(double, state->problem->demand.count);
    const uint32_t before = rows->count;
    if (find_covers(state, covers)) add_thinnest(rows, covers, state->built.radius, sites);
    const bool has_grown = rows->count > before;
    if (has_grown) {
        forget_covering(state);
        customer_rows_drop_slack(rows, covers, SLACK_COVER);
    }
    release(covers);
    return has_grown;
}

bool relax_count(CoverState *state) {
    const double count = relax_rows(state, problem_within_limit(state->problem), state->cost);
    const double rise = count - state->relaxed_count;
    state->bound = fmax(state->bound, ceil(count));
    state->relaxed_count = count;
    /* Rows that cannot lift the bound by a whole site still shorten the tree that follows. */
    return renew_rows(state, count) && (count + ROUNDS_AHEAD * rise > state->bound || rise > LEAST_RISE * count);
}

/* The sites that are needed go about as the inverse square of the radius. */
bool relax_radius(CoverState *state, double top) {
    const double p = state->problem->p;
    if (state->relaxed_radius == 0) state->relaxed_radius = state->bound + (top - state->bound) / 2;
    const double radius = fmax(whole_if_needed(state, fmin(state->relaxed_radius, top)), state->bound);
    const double count = relax_rows(state, radius, p);
    if (count > p) state->bound = customer_rows_next_radius(&state->rows, radius);
    const bool may_pass =
        renew_rows(state, p) && count <= p && count + ROUNDS_AHEAD * (count - state->relaxed_count) > p;
    state->relaxed_count = may_pass ? count : 0;
    if (may_pass) return true;
    const double guess = radius * sqrt(fmin(count / p, 2));
    state->relaxed_radius =
        count > p ? guess * (1 + FINEST_STEP) : fmax(guess * (1 - FINEST_STEP), (state->bound + radius) / 2);
    return count > p || radius > state->bound * (1 + 2 * FINEST_STEP);
}
