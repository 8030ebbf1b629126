/* The region's pieces are taken in batches whose rows fit in memory. A batch's table is filled by a search from each of
 * its nodes or from each customer, whichever are fewer. It is scored in rounds of tasks that all start from the same
 * incumbent, so that the result does not depend on the number of threads. */
#include "libcommon/radius/table.h"

#include "libcommon/base/threads.h"

#include <assert.h>

/* The tasks in one round of scoring. More can keep more threads busy, but prune with an older incumbent. */
enum { ROUND_TASKS = 32 };
/* About how many distances one task reads. Fewer balance the threads better, at more overhead. */
enum { TASK_ENTRIES = 1 << 15 };
/* The size limit of a table that is filled by a search from each node, where more rows would save no searches. */
enum { MODEST_BYTES = 256 << 20 };

typedef struct {
    RadiusIncumbent *incumbent;
    const CentreRegion *region;
    const CentreScorer *scorer;
    NodeSet *nodes;
    double *rows, *costs; /* by position in `nodes` */
    const Keyed *order;   /* the region's pieces from this batch on, keyed and sorted by bound */
} RowTable;

typedef struct {
    RowTable *table;
    Centre (*score)(const RowTable *table, size_t index, double to_beat, const RowScratch *scratch);
    size_t first, end, task_size;
    Centre best[ROUND_TASKS];
} ScoringRound;

static size_t row_bytes(const RadiusIncumbent *incumbent) {
    return ((size_t)incumbent->objective.count + 1) * sizeof(double);
}

bool table_pays(const RadiusIncumbent *incumbent) {
    return run_memory_left(incumbent->run) / row_bytes(incumbent) / 2 >= incumbent->objective.count;
}

static size_t most_rows(const RadiusIncumbent *incumbent) {
    const size_t fitting = run_memory_left(incumbent->run) / row_bytes(incumbent);
    const size_t modest = MAX(MODEST_BYTES / row_bytes(incumbent), 2);
    return table_pays(incumbent) ? fitting : MIN(fitting, modest);
}

static double *row_of(const RowTable *table, size_t position) {
    return table->rows + position * table->incumbent->objective.count;
}

typedef struct {
    const RowTable *table;
    const NodeSet *sources, *targets; /* the customers and the table's nodes, the fewer first */
    DistanceLayout layout;
    Targets in_hierarchy;
    uint32_t width; /* the sources in one task */
} TableFilling;

static void fill_task(void *context, size_t index, uint32_t worker) {
    (void)worker;
    const TableFilling *filling = context;
    const RadiusIncumbent *incumbent = filling->table->incumbent;
    if (run_must_stop(incumbent->run)) return;
    const uint32_t first = (uint32_t)index * filling->width;
    const NodeList sources = {filling->sources->nodes + first, MIN(filling->width, filling->sources->count - first)};
    DistanceLayout layout = filling->layout;
    layout.distances += first * layout.source_stride;
    if (incumbent->hierarchy) {
        hierarchy_table(incumbent->hierarchy, sources, FORWARD, &filling->in_hierarchy, layout);
    } else {
        Search *search = search_borrow(incumbent->problem->space, incumbent->run);
        measure_from(search, sources.nodes[0], filling->targets, layout.distances, layout.target_stride);
        search_return(search);
    }
    radius_report(incumbent, "measuring distances", filling->table->order->key);
}

static void fill_table(const RowTable *table) {
    RadiusIncumbent *incumbent = table->incumbent;
    const NodeSet *customers = incumbent->customers;
    TableFilling filling = {table, table->nodes, customers, .layout = {table->rows, customers->count, 1}};
    if (customers->count < table->nodes->count)
        filling = (TableFilling){table, customers, table->nodes, .layout = {table->rows, 1, customers->count}};
    radius_build_if_cheaper(incumbent, filling.sources->count);
    filling.width = incumbent->hierarchy ? PASS_LANES : 1;
    if (incumbent->hierarchy)
        filling.in_hierarchy =
            targets_of(incumbent->hierarchy, (NodeList){filling.targets->nodes, filling.targets->count});
    parallel_for((filling.sources->count + filling.width - 1) / filling.width, fill_task, &filling);
    targets_free(&filling.in_hierarchy);
}

static Centre score_node(const RowTable *table, size_t position, double to_beat, const RowScratch *scratch) {
    (void)to_beat;
    const RadiusScore score = table->scorer->at_node(table->incumbent, row_of(table, position), scratch);
    table->costs[position] = score.cost;
    return centre_at(table->nodes->nodes[position], score);
}

static EdgeEnd end_at(const RowTable *table, uint32_t region_position) {
    const Node node = table->region->nodes->nodes[region_position];
    const uint32_t position = node_set_find(table->nodes, node);
    assert(position != NO_NODE);
    return (EdgeEnd){node, row_of(table, position), table->costs[position]};
}

static Centre score_edge(const RowTable *table, size_t index, double to_beat, const RowScratch *scratch) {
    const RegionPiece *piece = &table->region->pieces[table->order[index].item];
    if (piece->from == piece->to || piece->bound >= to_beat) return NO_CENTRE;
    const EdgeRows edge = edge_between(table->incumbent->problem->space, end_at(table, piece->from),
                                       end_at(table, piece->to), piece->length);
    return table->scorer->in_edge(table->incumbent, &edge, to_beat, scratch);
}

static void score_some(void *context, size_t task, uint32_t worker) {
    (void)worker;
    ScoringRound *scoring = context;
    const RadiusIncumbent *incumbent = scoring->table->incumbent;
    const size_t first = scoring->first + task * scoring->task_size,
                 end = MIN(first + scoring->task_size, scoring->end);
    Centre best = incumbent->best;
    RowScratch scratch = scratch_for(&incumbent->objective);
    for (size_t index = run_must_stop(incumbent->run) ? end : first; index < end; index++) {
        const double to_beat = problem_objective_limit(incumbent->problem, best.score.cost);
        keep_better(&best, scoring->score(scoring->table, index, to_beat, &scratch));
    }
    scratch_free(&scratch);
    scoring->best[task] = best;
}

static bool was_stopped(const RadiusIncumbent *incumbent) {
    return incumbent->run->stop >= STOP_TIME;
}

/* Scores the next round of the items before `end`. Returns false if a limit stopped it. */
static bool score_round(ScoringRound *scoring, size_t end) {
    RadiusIncumbent *incumbent = scoring->table->incumbent;
    scoring->task_size = TASK_ENTRIES / incumbent->objective.count + 1;
    scoring->first = scoring->end;
    scoring->end = MIN(scoring->first + ROUND_TASKS * scoring->task_size, end);
    const size_t tasks = (scoring->end - scoring->first - 1) / scoring->task_size + 1;
    assert(tasks <= ROUND_TASKS);
    parallel_for(tasks, score_some, scoring);
    for (size_t task = 0; task < tasks; task++) keep_better(&incumbent->best, scoring->best[task]);
    return !was_stopped(incumbent);
}

/* Fills and scores the table for the first `count` pieces, and returns how many of them were finished. */
static size_t score_table(RowTable *table, size_t count) {
    RadiusIncumbent *incumbent = table->incumbent;
    fill_table(table);
    if (was_stopped(incumbent)) return 0;
    for (ScoringRound scoring = {.table = table, .score = score_node}; scoring.end < table->nodes->count;) {
        if (!score_round(&scoring, table->nodes->count)) return 0;
        radius_report(incumbent, "scoring nodes", table->order->key);
    }
    for (ScoringRound scoring = {.table = table, .score = score_edge}; !incumbent->nodes_only && scoring.end < count;) {
        if (table->order[scoring.end].key >= radius_objective_limit(incumbent)) return scoring.end;
        if (!score_round(&scoring, count)) return scoring.first;
        radius_report(incumbent, "scoring edges", table->order[scoring.end - 1].key);
    }
    return count;
}

/* Gathers the nodes of as many of the next `left` pieces as fit, and returns how many pieces those are. */
static size_t gather_batch(RowTable *table, size_t left) {
    const size_t room = most_rows(table->incumbent);
    const double objective_limit = radius_objective_limit(table->incumbent);
    node_set_clear(table->nodes);
    size_t count = 0;
    for (; count < left && table->order[count].key < objective_limit && table->nodes->count + (size_t)2 <= room;
         count++)
        region_add_ends(table->region, table->order[count].item, table->nodes);
    return count;
}

static size_t score_batch(RowTable *table, size_t left) {
    RadiusIncumbent *incumbent = table->incumbent;
    const size_t count = gather_batch(table, left), bytes = table->nodes->count * row_bytes(incumbent);
    if (!count || !run_reserve(incumbent->run, bytes)) {
        run_stop(incumbent->run, STOP_MEMORY);
        return 0;
    }
    table->rows = allocate(bytes, 1);
    table->costs = row_of(table, table->nodes->count);
    const size_t done = score_table(table, count);
    release(table->rows);
    run_unreserve(incumbent->run, bytes);
    return done;
}

void score_region(RadiusIncumbent *incumbent, const CentreRegion *region, const CentreScorer *scorer) {
    Keyed *order = NEW(Keyed, region->count);
    for (uint32_t i = 0; i < region->count; i++)
        order[i] = (Keyed){fmax(region->pieces[i].bound, least_cost(&incumbent->objective)), i};
    sort_keyed(order, region->count);
    RowTable table = {incumbent, region, scorer, node_set_borrow(incumbent->problem->space), .order = order};
    size_t done = 0;
    while (done < region->count && order[done].key < radius_objective_limit(incumbent) &&
           incumbent->run->stop == STOP_DONE) {
        table.order = order + done;
        done += score_batch(&table, region->count - done);
    }
    if (done < region->count) radius_note_unscored(incumbent, order[done].key);
    node_set_return(table.nodes);
    release(order);
}
