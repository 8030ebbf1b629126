/* An expansion is planned once, as a list of rows to compute. Each group of lanes then runs the plan over its
 * own rows, which keeps its work in the cache and lets groups run on different threads. */
#include "libcommon/hierarchy/descent.h"

#include "libcommon/base/threads.h"

/* The groups of one task. Fewer balance the threads better, at more overhead. It is fixed so that prices are summed in
 * the same order at any number of threads. */
enum { GROUPS_IN_TASK = 8 };
/* Settling a node takes about as long as this many rows, or this many shortcuts, of one group. */
static const double ROWS_PER_SETTLED = 6, SHORTCUTS_PER_SETTLED = 40;
/* A descent that used more memory than this frees it. A smaller one keeps it, and spares the next the page faults. */
enum { MOST_KEPT_BYTES = 64 << 20 };

static void destroy_descent(Pooled *pooled) {
    Descent *const descent = (Descent *)pooled;
    for (size_t i = 0; i < descent->group_room; i++) {
        upward_free(&descent->groups[i].upward);
        release(descent->groups[i].rows.memory);
    }
    RELEASE(descent->groups, descent->rows, descent->path, descent->planned, descent->paths, descent->prices, descent);
}

static size_t task_count(const Descent *descent) {
    return (descent->group_count + GROUPS_IN_TASK - 1) / GROUPS_IN_TASK;
}

static uint32_t lanes_in(const Descent *descent, uint32_t group) {
    return MIN(descent->width, descent->source_count - group * descent->width);
}

static bool reserve_rows(Descent *descent, size_t group_rows) {
    const size_t bytes = group_rows * descent->width * sizeof(uint32_t);
    if (!run_reserve(descent->run, bytes)) return false;
    descent->reserved += bytes;
    return true;
}

static void climb_task(void *context, size_t task, uint32_t worker) {
    Descent *const descent = context;
    (void)worker;
    const uint32_t first = (uint32_t)task * GROUPS_IN_TASK, width = descent->width;
    RowStore *const scratch = &descent->groups[first].rows;
    row_store_reserve(scratch, (size_t)descent->hierarchy->height * width);
    for (uint32_t group = first; group < MIN(first + GROUPS_IN_TASK, descent->group_count); group++)
        upward_search(&descent->groups[group].upward, descent->hierarchy, descent->sources + (size_t)group * width,
                      lanes_in(descent, group), descent->direction, width, scratch->labels);
}

/* A group's last ancestor is a root. Only a group that spans components has others. */
static void add_components(Descent *descent) {
    for (const LaneGroup *group = descent->groups; group < descent->groups + descent->group_count; group++) {
        const Ancestors *reached = &group->upward.reached;
        const uint32_t last = reached->positions[reached->count - 1];
        const bool spans = last + 1 - hierarchy_at(descent->hierarchy, last)->size > reached->positions[0];
        for (size_t i = spans ? 0 : reached->count - 1; i < reached->count; i++) {
            const uint32_t position = reached->positions[i];
            const bool is_new = !descent->row_count || descent->rows[descent->row_count - 1].position < position;
            if (!is_new || hierarchy_at(descent->hierarchy, position)->depth) continue;
            RESERVE(descent->rows, descent->row_room, descent->row_count + 1);
            descent->rows[descent->row_count++] = (DescentRow){position, NO_NODE, 0, true, 0};
        }
    }
}

static Descent *borrow_descent(uint32_t height, uint32_t group_count) {
    Descent *descent = (Descent *)pool_take(destroy_descent, height);
    if (!descent) {
        descent = NEW_ZEROED(Descent, 1);
        descent->pooled = (Pooled){.destroy = destroy_descent, .capacity = height};
        descent->path = NEW_ZEROED(uint32_t, height);
    }
    const size_t old_room = descent->group_room;
    RESERVE(descent->groups, descent->group_room, group_count);
    memset(descent->groups + old_room, 0, (descent->group_room - old_room) * sizeof *descent->groups);
    descent->group_count = group_count;
    descent->row_count = descent->reserved = 0;
    descent->path_length = 0;
    return descent;
}

Descent *descent_begin(const Hierarchy *hierarchy, Run *run, const Keyed *sources, uint32_t count, Direction direction,
                       RowPricer *pricer, const void *context) {
    assert(count > 0);
    const uint32_t width = lane_width(count);
    Descent *descent = borrow_descent(hierarchy->height, (count - 1) / width + 1);
    descent->hierarchy = hierarchy;
    descent->run = run;
    descent->direction = direction;
    descent->sources = sources;
    descent->source_count = count;
    descent->width = width;
    descent->pricer = pricer;
    descent->context = context;
    /* A group reaches about one path's worth of ancestors, and the rest are reserved once they are counted. */
    const size_t expected = (size_t)descent->group_count * hierarchy->height;
    size_t reached = 0;
    if (reserve_rows(descent, expected)) {
        parallel_for(task_count(descent), climb_task, descent);
        for (uint32_t group = 0; group < descent->group_count; group++)
            reached += descent->groups[group].upward.reached.count;
    }
    if (!reached || !reserve_rows(descent, MAX(reached, expected) - expected)) {
        descent_end(descent);
        return NULL;
    }
    descent->work = VISIT_TICKS * (double)reached / 2;
    add_components(descent);
    return descent;
}

void descent_end(Descent *descent) {
    run_unreserve(descent->run, descent->reserved);
    descent->run->settled += descent->row_count;
    (descent->reserved > MOST_KEPT_BYTES ? destroy_descent : pool_put)(&descent->pooled);
}

/* Points the path at this row and its ancestors. Where it meets the old path, the rest is right already. */
static void restore_path(Descent *descent, uint32_t row) {
    const uint32_t known = descent->path_length;
    descent->path_length = row == NO_NODE ? 0 : descent->rows[row].depth + 1U;
    for (; row != NO_NODE; row = descent->rows[row].parent) {
        const uint32_t depth = descent->rows[row].depth;
        if (depth < known && descent->path[depth] == row) return;
        descent->path[depth] = row;
    }
}

/* Adds the cell's rows, without their labels. */
static void plan_cell(Descent *descent, DescentRow cell, uint32_t *saved_path) {
    const Hierarchy *hierarchy = descent->hierarchy;
    const Direction downward = opposite(descent->direction);
    const uint32_t lowest = cell.position + 1 - hierarchy_at(hierarchy, cell.position)->size;
    const uint32_t offset_mask = space_offset(hierarchy->space, UINT32_MAX);
    restore_path(descent, cell.parent);
    uint32_t *const path = descent->path, length = descent->path_length, block_start = NO_NODE;
    memcpy(saved_path, path, length * sizeof *path);
    const HierarchyBlock *block = NULL;
    size_t row = descent->row_count, shortcuts = 0;
    for (uint32_t end = cell.position + 1; end > lowest; row++) {
        const uint32_t position = end - 1, offset = position & offset_mask;
        if (!block || position < block_start)
            block = hierarchy_block(hierarchy, position), block_start = position - offset;
        const TreeNode node = block->nodes[offset];
        if (node.depth > length || node.depth < cell.depth) hierarchy_is_damaged();
        const uint32_t is_cell = node.is_cell & (position != cell.position);
        const Shortcuts list = table_list(&block->tables[downward], 2 * offset + is_cell);
        __builtin_prefetch(list.shortcuts);
        RESERVE(descent->rows, descent->row_room, row + 1);
        RESERVE(descent->planned, descent->planned_room, row - descent->first_new + 1);
        descent->rows[row] =
            (DescentRow){position, node.depth ? path[node.depth - 1] : NO_NODE, node.depth, is_cell == 1, 0};
        descent->planned[row - descent->first_new] = (PlannedRow){list.shortcuts, list.count, node.size};
        shortcuts += list.count;
        path[node.depth] = (uint32_t)row;
        length = node.depth + 1U - is_cell;
        end -= 1 + is_cell * (node.size - 1);
    }
    if (row >= NO_NODE) out_of_memory();
    descent->row_count = row;
    descent->path_length = length;
    descent->planned_shortcuts += shortcuts;
}

/* A source inside a cell may be at distance 0 from a node of it. */
static void clear_inside(const Descent *descent, uint32_t group, uint32_t position, uint32_t size, uint32_t *row) {
    const Keyed *sources = descent->sources + (size_t)group * descent->width;
    for (uint32_t lane = 0; lane < lanes_in(descent, group); lane++)
        row[lane] = row[lane] * (position - (uint32_t)sources[lane].key >= size);
}

/* How many of the ancestors are at or below the position, given that figure for the position before. */
static inline uint32_t count_up_to(const Ancestors *reached, uint32_t before, uint32_t position) {
    const uint32_t *const positions = reached->positions;
    if (before && positions[before - 1] == position + 1) return before - 1;
    const bool same =
        (!before || positions[before - 1] <= position) && (before == reached->count || positions[before] > position);
    return same ? before : sorted_position(positions, (uint32_t)reached->count, position + 1);
}

ALWAYS_INLINE void run_plan(const Descent *descent, uint32_t number, uint32_t width, RowPull *pull) {
    const LaneGroup *group = &descent->groups[number];
    const Ancestors reached = group->upward.reached;
    const size_t height = descent->hierarchy->height;
    const DescentRow *const rows = descent->rows;
    const PlannedRow *planned = descent->planned;
    uint32_t *const labels = group->rows.labels;
    uint32_t *const path = descent->paths + (descent->cell_count + number / GROUPS_IN_TASK) * height;
    uint32_t below = 0;
    for (size_t cell = 0, row = descent->first_new; cell < descent->cell_count; cell++) {
        memcpy(path, descent->paths + cell * height, rows[row].depth * sizeof *path);
        for (const size_t end = descent->cell_ends[cell]; row < end; row++, planned++) {
            const DescentRow own = rows[row];
            below = count_up_to(&reached, below, own.position);
            const bool holds_source = below && reached.positions[below - 1] == own.position;
            const uint32_t *start = holds_source ? group->upward.rows.labels + (size_t)(below - 1) * width : NULL;
            pull(labels + row * width, start, (AncestorRows){labels, path, false},
                 (Shortcuts){planned->shortcuts, NULL, planned->count}, width);
            path[own.depth] = (uint32_t)row;
            if (holds_source && own.is_cell)
                clear_inside(descent, number, own.position, planned->size, labels + row * width);
        }
    }
}

static void run_plan_portable(const Descent *descent, uint32_t group) {
    if (descent->width == 8) run_plan(descent, group, 8, pull_portable);
    if (descent->width == 16) run_plan(descent, group, 16, pull_portable);
    if (descent->width == MOST_LANES) run_plan(descent, group, MOST_LANES, pull_portable);
}

#ifdef HAS_AVX2_KERNELS
static AVX2_KERNEL void run_plan_avx2(const Descent *descent, uint32_t group) {
    if (descent->width == 8) run_plan(descent, group, 8, pull_avx2);
    if (descent->width == 16) run_plan(descent, group, 16, pull_avx2);
    if (descent->width == MOST_LANES) run_plan(descent, group, MOST_LANES, pull_avx2);
}
#endif

static void expand_task(void *context, size_t task, uint32_t worker) {
    Descent *const descent = context;
    (void)worker;
    const uint32_t first = (uint32_t)task * GROUPS_IN_TASK, width = descent->width;
    const uint32_t count = (uint32_t)(descent->row_count - descent->first_new);
    double *const prices = memset(descent->prices + task * count, 0, count * sizeof *prices);
    for (uint32_t group = first; group < MIN(first + GROUPS_IN_TASK, descent->group_count); group++) {
        RowStore *const store = &descent->groups[group].rows;
        row_store_reserve(store, descent->row_count * width);
        KERNEL_OR_TWIN(run_plan_avx2, run_plan_portable)(descent, group);
        descent->pricer(descent->context,
                        (RowSlice){store->labels + descent->first_new * width, count, width, group * width}, prices);
    }
}

bool descent_expand(Descent *descent, const uint32_t *cells, uint32_t count) {
    assert(count >= 1 && count <= MOST_CELLS_EXPANDED);
    descent->first_new = descent->row_count;
    descent->planned_shortcuts = 0;
    descent->cell_count = count;
    const size_t height = descent->hierarchy->height;
    RESERVE(descent->paths, descent->paths_room, (count + task_count(descent)) * height);
    for (uint32_t i = 0; i < count; i++) {
        plan_cell(descent, descent->rows[cells[i]], descent->paths + i * height);
        descent->cell_ends[i] = descent->row_count;
    }
    const size_t added = descent->row_count - descent->first_new;
    if (!reserve_rows(descent, added * descent->group_count)) {
        descent->row_count = descent->first_new;
        descent->path_length = 0;
        return false;
    }
    RESERVE(descent->prices, descent->price_room, added * task_count(descent));
    parallel_for(task_count(descent), expand_task, descent);
    for (size_t task = 0; task < task_count(descent); task++)
        for (size_t i = 0; i < added; i++)
            descent->rows[descent->first_new + i].price += descent->prices[task * added + i];
    descent->work += (double)VISIT_TICKS * descent->group_count *
                     ((double)added / ROWS_PER_SETTLED + (double)descent->planned_shortcuts / SHORTCUTS_PER_SETTLED);
    return true;
}
