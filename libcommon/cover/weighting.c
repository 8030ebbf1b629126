/* After Zhang and others, "Vertex weighting-based tabu search for p-center problem". Each step draws an uncovered row
 * and makes the best swap that covers it, good or not. Where that gains nothing, the rows that stay uncovered become
 * dearer, which drives the search out of a local optimum. */
#include "libcommon/cover/weighting.h"

/* The slots looked at for the cheapest column to close. More finds a cheaper one, but slows every step. */
enum { SLOTS_SAMPLED = 256 };
/* The columns of a row that are evaluated in one step. More makes better swaps, and fewer. */
enum { COLUMNS_SAMPLED = 4096 };
/* The work of a step and of a column's evaluation, apart from the entries. */
enum { STEP_WORK = 100, COLUMN_WORK = 10 };
/* Where rows are optional, `spare` is this many units of penalty: fine enough to tell the weights apart, and small
 * enough that no sum overflows. */
static const double SPARE_PENALTY = 0x1p28;

typedef struct {
    uint32_t column, slot;
    int64_t change; /* in the uncovered rows' penalties */
    uint64_t age;   /* the sum of the steps at which the two columns last moved; the lower wins a tie */
} ColumnSwap;

static void set_owner(Weighting *search, uint32_t row, uint32_t owner) {
    RowState *const state = &search->rows[row];
    if (state->owner == search->slot_count) {
        const uint32_t last = search->uncovered[--search->uncovered_count];
        search->uncovered[search->places[row]] = last;
        search->places[last] = search->places[row];
    } else if (owner == search->slot_count) {
        search->places[row] = search->uncovered_count;
        search->uncovered[search->uncovered_count++] = row;
    }
    search->losses[state->owner] -= state->penalty;
    search->losses[owner] += state->penalty;
    state->owner = owner;
}

/* Counts the slot's column in or out of its rows. */
static void toggle(Weighting *search, uint32_t slot, bool opens) {
    const IndexSet rows = family_set(&search->covering->by_column, search->open[slot]);
    for (uint32_t at = 0; at < rows.count; at++) {
        const uint32_t row = rows.items[at], count = search->rows[row].count += opens ? 1 : UINT32_MAX;
        search->slot_sums[row] ^= slot;
        set_owner(search, row, count == 1 ? search->slot_sums[row] : search->slot_count + (count > 1));
    }
    search->moved[search->open[slot]] = search->step;
}

static void open_column(Weighting *search, uint32_t column) {
    search->open[search->open_count] = column;
    toggle(search, search->open_count++, true);
}

static void close_slot(Weighting *search, uint32_t slot) {
    const uint32_t last = --search->open_count;
    toggle(search, slot, false);
    if (slot == last) return;
    toggle(search, last, false);
    search->open[slot] = search->open[last];
    toggle(search, slot, true);
}

static void set_penalties(Weighting *search, const int64_t *penalties) {
    const Covering *covering = search->covering;
    const uint32_t count = covering->by_row.count;
    int64_t sum = 0;
    for (uint32_t row = 0; row < count; row++) sum += penalties[covering->rows[row].id];
    for (uint32_t row = 0; row < count; row++) {
        int64_t penalty = penalties[covering->rows[row].id];
        if (!penalty) penalty = 1 + sum / count;
        if (search->is_partial)
            penalty = 1 + (int64_t)(fmin(covering->rows[row].weight / covering->spare, 2) * SPARE_PENALTY);
        search->rows[row] = (RowState){penalty, search->slot_count, 0};
        search->losses[search->slot_count] += penalty;
        search->uncovered[row] = search->places[row] = row;
    }
    search->spare = search->is_partial ? (int64_t)SPARE_PENALTY + count : 0;
}

void weighting_open(Weighting *search, const Covering *covering, uint32_t most, const int64_t *penalties,
                    Random random) {
    const uint32_t rows = covering->by_row.count, columns = covering->by_column.count;
    uint32_t starting = 0;
    for (uint32_t column = 0; column < columns; column++) starting += covering->columns[column].is_start;
    const uint32_t slots = MAX(starting, MIN(most, columns));
    *search = (Weighting){.covering = covering,
                          .random = random,
                          .is_partial = covering_has_optional_rows(covering),
                          .most = most,
                          .slot_count = slots,
                          .open = NEW(uint32_t, slots),
                          .losses = NEW_ZEROED(int64_t, (size_t)slots + 2),
                          .shared = NEW_ZEROED(int64_t, (size_t)slots + 2),
                          .owners = NEW(uint32_t, (size_t)slots + 3),
                          .rows = NEW(RowState, rows),
                          .slot_sums = NEW_ZEROED(uint32_t, rows),
                          .uncovered = NEW(uint32_t, rows),
                          .uncovered_count = rows,
                          .places = NEW(uint32_t, rows),
                          .moved = NEW_ZEROED(uint64_t, columns)};
    set_penalties(search, penalties);
    for (uint32_t column = 0; column < columns; column++)
        if (covering->columns[column].is_start) open_column(search, column);
    search->step = UINT32_MAX; /* long after the start, so that nothing is tabu */
}

void weighting_close(Weighting *search) {
    RELEASE(search->open, search->losses, search->shared, search->rows, search->slot_sums, search->uncovered,
            search->places, search->moved, search->owners);
}

void weighting_save(const Weighting *search, int64_t *penalties) {
    for (uint32_t row = 0; !search->is_partial && row < search->covering->by_row.count; row++)
        penalties[search->covering->rows[row].id] = search->rows[row].penalty;
}

/* The slot that loses least by closing, of those whose column last moved before `tabu_from`; or NO_INDEX. */
static uint32_t cheapest_slot(Weighting *search, uint64_t tabu_from) {
    const uint32_t count = MIN(search->open_count, SLOTS_SAMPLED);
    uint32_t slot = count < search->open_count ? (uint32_t)random_below(&search->random, search->open_count) : 0;
    uint32_t best = NO_INDEX;
    int64_t least = INT64_MAX;
    for (uint32_t i = 0; i < count; i++, slot = slot + 1 == search->open_count ? 0 : slot + 1) {
        if (search->losses[slot] > least) continue;
        const uint64_t moved = search->moved[search->open[slot]];
        if (moved >= tabu_from || (search->losses[slot] == least && moved >= search->moved[search->open[best]]))
            continue;
        best = slot;
        least = search->losses[slot];
    }
    return best;
}

static inline void consider(const Weighting *search, ColumnSwap swap, uint64_t tabu_from, ColumnSwap *best) {
    if (swap.change > best->change) return;
    const uint64_t moved = swap.slot == NO_INDEX ? 0 : search->moved[search->open[swap.slot]];
    swap.age += moved;
    if (moved < tabu_from && (swap.change < best->change || swap.age < best->age)) *best = swap;
}

/* Considers opening the column: in a free slot if there is one, and otherwise in place of the `cheapest` or of any
 * column whose rows it would take over. */
static void evaluate(const Weighting *search, uint32_t column, uint32_t cheapest, uint64_t tabu_from,
                     ColumnSwap *best) {
    const IndexSet rows = family_set(&search->covering->by_column, column);
    const RowState *const states = search->rows;
    int64_t *const shared = search->shared;
    const int64_t *const losses = search->losses;
    const uint32_t nobody = search->slot_count;
    uint32_t *const owners = search->owners, owner_count = 0;
    for (uint32_t at = 0; at < rows.count; at++) {
        const RowState state = states[rows.items[at]];
        owners[owner_count] = state.owner;
        owner_count += !shared[state.owner];
        shared[state.owner] += state.penalty;
    }
    const int64_t gain = shared[nobody];
    const uint64_t age = search->moved[column];
    const bool has_room = search->open_count < search->most;
    if (has_room || cheapest != NO_INDEX)
        consider(search,
                 (ColumnSwap){column, has_room ? NO_INDEX : cheapest, (has_room ? 0 : losses[cheapest]) - gain, age},
                 tabu_from, best);
    for (uint32_t i = 0; i < owner_count; i++) {
        const uint32_t slot = owners[i];
        if (slot < nobody)
            consider(search, (ColumnSwap){column, slot, losses[slot] - shared[slot] - gain, age}, tabu_from, best);
        shared[slot] = 0;
    }
}

static uint64_t take_step(Weighting *search) {
    const Covering *covering = search->covering;
    const uint32_t row = search->uncovered[random_below(&search->random, search->uncovered_count)];
    const IndexSet columns = family_set(&covering->by_row, row);
    /* With fixed penalties only a longer and varying tenure keeps the search from cycling. */
    const uint64_t tenure =
        search->is_partial ? random_below(&search->random, 8) : 1 + (random_next(&search->random) & 1);
    const uint64_t tabu_from = ++search->step - tenure;
    const uint32_t cheapest = cheapest_slot(search, tabu_from);
    uint64_t work = STEP_WORK + MIN(search->open_count, SLOTS_SAMPLED) + search->uncovered_count;
    ColumnSwap best = {NO_INDEX, NO_INDEX, INT64_MAX, UINT64_MAX};
    const uint32_t stride = 1 + columns.count / COLUMNS_SAMPLED;
    for (uint32_t at = (uint32_t)random_below(&search->random, stride); at < columns.count; at += stride) {
        if (search->moved[columns.items[at]] >= tabu_from) continue;
        evaluate(search, columns.items[at], cheapest, tabu_from, &best);
        work += COLUMN_WORK + 2 * family_set(&covering->by_column, columns.items[at]).count;
    }
    if (best.column == NO_INDEX) return work;
    if (best.slot == NO_INDEX) {
        open_column(search, best.column);
    } else {
        toggle(search, best.slot, false);
        search->open[best.slot] = best.column;
        toggle(search, best.slot, true);
    }
    if (best.change >= 0 && !search->is_partial) {
        for (uint32_t i = 0; i < search->uncovered_count; i++) search->rows[search->uncovered[i]].penalty++;
        search->losses[search->slot_count] += search->uncovered_count;
    }
    return work + 10 * (uint64_t)family_set(&covering->by_column, best.column).count;
}

static bool is_a_cover(const Weighting *search) {
    if (search->losses[search->slot_count] > search->spare) return false;
    double outside = 0;
    for (uint32_t i = 0; i < search->uncovered_count; i++)
        outside += search->covering->rows[search->uncovered[i]].weight;
    return outside <= search->covering->spare;
}

static bool find_a_cover(Weighting *search, Effort *effort) {
    while (search->open_count > search->most) close_slot(search, cheapest_slot(search, UINT64_MAX));
    while (!is_a_cover(search)) {
        if (effort_is_spent(effort)) return false;
        effort->work += take_step(search);
    }
    for (uint32_t slot = search->open_count; slot--;)
        if (!search->losses[slot]) close_slot(search, slot);
    effort->work += search->open_count;
    return true;
}

bool weighting_run(Weighting *search, uint32_t enough, ColumnList *chosen, Effort *effort) {
    bool found = false;
    while (find_a_cover(search, effort)) {
        found = true;
        chosen->count = 0;
        for (uint32_t slot = 0; slot < search->open_count; slot++)
            column_list_add(chosen, search->covering->columns[search->open[slot]].id);
        if (search->open_count <= MAX(enough, 1)) break;
        search->most = search->open_count - 1;
    }
    return found;
}
