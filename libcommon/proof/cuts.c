/* A customer's cost is a sum of steps: for each of its distance levels, it pays the width of the step to the next
 * unless a site at or below that level is open. A step that a cut uses is detached: it is taken out of the customer's
 * costs, and becomes a customer of its own. So all else treats a core with cuts as it does any other. Only steps
 * between whole numbers are detached, which keeps that exact. */
#include "libcommon/proof/cuts.h"

#include "libcommon/proof/parity.h"

#include <assert.h>
#include <stdlib.h>

typedef struct {
    CoveringRow *rows;
    size_t count, room;
} CoveringRows;

bool cut_core_open(CutCore *cut, const CoreProblem *core, const Relaxation *relaxation) {
    assert(!core->cuts);
    if (!core_clone(&cut->core, core)) return false;
    cut->pool = (CutPool){.first_step = core->customer_count};
    cut->core.cuts = &cut->pool;
    relaxation_clone(&cut->relaxation, relaxation);
    return true;
}

static void cut_pool_free(CutPool *pool) {
    RELEASE(pool->first, pool->members);
}

void cut_core_close(CutCore *cut) {
    core_close(&cut->core);
    relaxation_close(&cut->relaxation);
    cut_pool_free(&cut->pool);
}

static bool is_exact(double cost) {
    return cost <= LARGEST_EXACT && cost == floor(cost);
}

static bool has_exact_costs(const CoreProblem *core, uint32_t customer) {
    for (size_t at = core->first[customer]; at < core->first[customer + 1]; at++)
        if (!is_exact(core->costs[at])) return false;
    return is_exact(core->fallback_costs[customer]);
}

/* Lists the customer's steps that only fractional sites cover, and less than twice. */
static void list_steps(const CutCore *cut, uint32_t customer, CoveringRows *list) {
    const CoreProblem *core = &cut->core;
    const size_t first = core->first[customer], end = core->first[customer + 1];
    const double paid = customer < cut->pool.first_step ? 0 : cut->relaxation.paid[customer - cut->pool.first_step];
    double covered = 0;
    for (size_t at = first; at < end; at++) {
        const double fraction = cut->relaxation.fractions[core->sites[at]];
        const double next = at + 1 < end ? core->costs[at + 1] : core->fallback_costs[customer];
        covered += fraction;
        if (fraction > 1 - INTEGRALITY_TOLERANCE || covered >= 2) return;
        if (covered < INTEGRALITY_TOLERANCE || next <= core->costs[at]) continue;
        RESERVE(list->rows, list->room, list->count + 1);
        list->rows[list->count++] = (CoveringRow){customer, (uint32_t)(at + 1 - first), next - core->costs[at],
                                                  MAX(2 * MAX(paid, 1 - covered) + covered - 1, 0)};
    }
}

/* The least loss comes first, and then the widest step, which lets a cut's multiplier grow furthest. */
static int by_loss_and_width(const void *left, const void *right) {
    const CoveringRow *a = left, *b = right;
    const double a_loss = round(a->loss / INTEGRALITY_TOLERANCE), b_loss = round(b->loss / INTEGRALITY_TOLERANCE);
    if (a_loss != b_loss) return a_loss < b_loss ? -1 : 1;
    if (a->width != b->width) return a->width > b->width ? -1 : 1;
    if (a->customer != b->customer) return a->customer < b->customer ? -1 : 1;
    return (a->length > b->length) - (a->length < b->length);
}

/* Makes the step the last customer, with its part of the multiplier. There must be room for it. */
static uint32_t detach(CoreProblem *core, Relaxation *relaxation, CoveringRow row) {
    const uint32_t step = core->customer_count++;
    const size_t first = core->first[row.customer], start = core->first[step];
    const double above = relaxation->multipliers[row.customer] - core->costs[first + row.length - 1];
    const double part = MIN(MAX(above, 0), row.width);
    memcpy(core->sites + start, core->sites + first, row.length * sizeof *core->sites);
    memset(core->costs + start, 0, row.length * sizeof *core->costs);
    core->first[step + 1] = start + row.length;
    core->fallback_costs[step] = row.width;
    for (size_t at = first + row.length; at < core->first[row.customer + 1]; at++) core->costs[at] -= row.width;
    core->fallback_costs[row.customer] -= row.width;
    relaxation->multipliers[row.customer] -= part;
    relaxation->multipliers[step] = part;
    relaxation->steps[step] = part == row.width ? STEP_ABOVE | STEP_FULL : part > 0 ? STEP_ABOVE : STEP_NONE;
    if (part > 0 && part < row.width) relaxation->steps[row.customer] = STEP_NONE;
    return step;
}

/* Detaches the rows that the cuts have as members, and makes the members those customers. */
static bool detach_members(CutCore *cut, Relaxation *relaxation, const CoveringRows *list, CutPool *found) {
    const size_t member_count = found->first[found->count];
    size_t entries = 0;
    for (size_t k = 0; k < member_count; k++) entries += list->rows[found->members[k]].length;
    if (!core_make_room(&cut->core, list->count, entries)) return false;
    uint32_t *steps = NEW_ZEROED(uint32_t, list->count);
    for (uint32_t *member = found->members; member < found->members + member_count; member++) {
        const CoveringRow row = list->rows[*member];
        if (!steps[*member])
            steps[*member] = row.customer < cut->pool.first_step ? detach(&cut->core, relaxation, row) : row.customer;
        *member = steps[*member];
    }
    release(steps);
    core_narrow(&cut->core, &cut->core, cut->core.states);
    return true;
}

/* Makes the cuts those found and the old ones that have a multiplier. */
static bool replace_cuts(CutCore *cut, const CoveringRows *list, CutPool *found) {
    const Relaxation old = cut->relaxation;
    const size_t room = (size_t)old.customer_count + list->count + found->count + old.cut_count;
    Relaxation grown = old;
    grown.multipliers = NEW_ZEROED(double, room);
    grown.steps = NEW_ZEROED(uint8_t, room);
    memcpy(grown.multipliers, old.multipliers, old.customer_count * sizeof *old.multipliers);
    memcpy(grown.steps, old.steps, old.customer_count);
    if (!detach_members(cut, &grown, list, found)) {
        RELEASE(grown.multipliers, grown.steps);
        return false;
    }
    grown.customer_count = cut->core.customer_count;
    for (uint32_t c = 0; c < old.cut_count; c++) {
        if (old.multipliers[old.customer_count + c] <= 0) continue;
        grown.multipliers[grown.customer_count + found->count] = old.multipliers[old.customer_count + c];
        grown.steps[grown.customer_count + found->count] = old.steps[old.customer_count + c];
        cut_pool_add(found, cut->pool.members + cut->pool.first[c], cut_size(&cut->pool, c));
    }
    RELEASE(old.multipliers, old.steps, old.paid);
    grown.paid = NEW_ZEROED(double, grown.customer_count - found->first_step);
    grown.cut_count = found->count;
    grown.solved = false;
    cut->relaxation = grown;
    return true;
}

bool cut_core_separate(CutCore *cut) {
    CoveringRows list = {0};
    for (uint32_t j = 0; j < cut->core.customer_count; j++)
        if (has_exact_costs(&cut->core, j)) list_steps(cut, j, &list);
    if (!list.count) return false;
    qsort(list.rows, list.count, sizeof *list.rows, by_loss_and_width);
    CutPool found = {.first_step = cut->pool.first_step};
    find_odd_sets(&cut->core, cut->relaxation.fractions, list.rows, (uint32_t)list.count, &found);
    const bool added = found.count && replace_cuts(cut, &list, &found);
    cut_pool_free(added ? &cut->pool : &found);
    if (added) cut->pool = found;
    release(list.rows);
    return added;
}
