#include "formats/draw/csv_text.h"
#include "formats/gmg/gmg.h"
#include "formats/io/number.h"
#include "formats/io/text.h"
#include "formats/records/result.h"
#include "libcommon/balls/trip_table.h"
#include "libcommon/base/pool.h"
#include "libcommon/base/threads.h"
#include "tools/common/flag_fields.h"

static const Program PROGRAM = {
    .name = "gm-matrix",
    .usage = "[--nearest K] [OPTIONS] GRAPH [FILE...]",
    .summary =
        "Write the distances from each record's customers to its sites as CSV: to an answer's sites, or else to\n"
        "a query's candidates and fixed sites.\n",
    .options = "nearest within from-site override record all output threads",
    .example = "  gm-gen geometric 1000 > town.gmg\n"
               "  gm-solve -p 5 --all town.gmg | gm-matrix --nearest 2 town.gmg > backup.csv\n",
};

/* A batch is some parts of PASS_LANES customers each, which threads fill and which are then written in order. It has
 * about BATCH_LINES lines: more would keep the threads busier, and take more memory. */
enum { BATCH_LINES = 1 << 17, MOST_PARTS = MOST_THREADS };

typedef struct {
    const Options *options;
    const Space *space;
    FlagFields flags;
    Output output;
    FieldSet warned_of; /* the flags that a record overruled */

    /* Of the current record. */
    TripTable table;
    Buffer site_cells;
    size_t *site_starts; /* in those, for each site and the end */
    uint32_t first;      /* customer of the current batch */
    Buffer parts[MOST_PARTS];
} MatrixWriter;

typedef struct {
    const MatrixWriter *writer;
    Buffer lines, customer_cell;
} MatrixPart;

/* Appends a cell and its comma. A name like #7 is quoted, or gm-convert would take its line for a comment. */
static void add_name(Buffer *out, const Space *space, Node node) {
    char digits[DIGITS_SIZE];
    const size_t start = out->size;
    csv_add_text(out, space_name(space, node, digits));
    if (strchr("#%`<(", out->bytes[start])) {
        buffer_add_char(out, '"');
        memmove(out->bytes + start + 1, out->bytes + start, out->size - start - 1);
        out->bytes[start] = '"';
        buffer_add_char(out, '"');
    }
    buffer_add_char(out, ',');
}

static void add_lines(void *context, uint32_t customer, const Keyed *row, uint32_t count) {
    MatrixPart *const part = context;
    const MatrixWriter *writer = part->writer;
    part->customer_cell.size = 0;
    add_name(&part->customer_cell, writer->space, writer->table.customers.nodes[customer]);
    for (uint32_t i = 0; i < count; i++) {
        const size_t *start = writer->site_starts + row[i].item;
        buffer_add(&part->lines, part->customer_cell.bytes, part->customer_cell.size);
        buffer_add(&part->lines, writer->site_cells.bytes + start[0], start[1] - start[0]);
        buffer_add_number(&part->lines, row[i].key);
        buffer_add_char(&part->lines, '\n');
    }
}

/* Fills a copy of its buffer, since neighbouring ones share a cache line. */
static void fill_part(void *context, size_t index, uint32_t worker) {
    (void)worker;
    MatrixWriter *const writer = context;
    MatrixPart part = {.writer = writer, .lines = writer->parts[index]};
    trip_table_read(&writer->table, writer->first + (uint32_t)index * PASS_LANES, add_lines, &part);
    writer->parts[index] = part.lines;
    buffer_free(&part.customer_cell);
}

static void write_block(MatrixWriter *writer) {
    const TripTable *table = &writer->table;
    const uint32_t width = table->nearest ? MIN(table->nearest, table->sites->count) : table->sites->count;
    const uint32_t parts = MIN(MAX(BATCH_LINES / PASS_LANES / width, threads_allowed()), MOST_PARTS);
    const uint32_t end = table->block_first + table->block_size;
    for (writer->first = table->block_first; writer->first < end; writer->first += parts * PASS_LANES) {
        const uint32_t count = MIN(parts, (end - writer->first + PASS_LANES - 1) / PASS_LANES);
        parallel_for(count, fill_part, writer);
        for (Buffer *part = writer->parts; part < writer->parts + count; part++) {
            buffer_add(&writer->output.pending, part->bytes, part->size);
            output_flow(&writer->output);
            part->size = 0;
        }
    }
    for (uint32_t i = 0; i < parts; i++) buffer_free(&writer->parts[i]);
}

static void write_table(MatrixWriter *writer, const Problem *problem, NodeList customers, const NodeSet *sites) {
    Run run;
    run_begin(&run, &(Limits){.time_limit = INFINITY, .memory = default_memory()});
    writer->table = (TripTable){problem, customers, sites, .nearest = writer->options->nearest};
    trip_table_open(&writer->table, &run);
    writer->site_starts = NEW_ZEROED(size_t, (size_t)sites->count + 1);
    for (uint32_t i = 0; i < sites->count; i++) {
        add_name(&writer->site_cells, writer->space, sites->nodes[i]);
        writer->site_starts[i + 1] = writer->site_cells.size;
    }
    while (trip_table_next_block(&writer->table)) write_block(writer);
    buffer_free(&writer->site_cells);
    release(writer->site_starts);
    trip_table_close(&writer->table);
    run_end(&run);
}

static NodeSet *distinct_nodes(const Space *space, NodeList nodes, bool by_name) {
    Keyed *const order = NEW(Keyed, nodes.count);
    for (uint32_t i = 0; i < nodes.count; i++)
        order[i] = (Keyed){by_name ? space_rank(space, nodes.nodes[i]) : i, nodes.nodes[i]};
    sort_keyed(order, nodes.count);
    NodeSet *const set = node_set_borrow(space);
    for (uint32_t i = 0; i < nodes.count; i++) node_set_add(set, order[i].item);
    release(order);
    return set;
}

static NodeList possible_sites(const Problem *problem) {
    NodeList sites = {NEW(Node, problem_site_count(problem)), 0};
    for (; !problem->restricted && sites.count < problem_site_count(problem); sites.count++)
        sites.nodes[sites.count] = sites.count;
    if (!problem->restricted) return sites;
    for (uint32_t i = 0; i < problem->candidates.count; i++) sites.nodes[sites.count++] = problem->candidates.nodes[i];
    for (uint32_t i = 0; i < problem->fixed.count; i++) sites.nodes[sites.count++] = problem->fixed.nodes[i];
    return sites;
}

static bool write_problem(MatrixWriter *writer, const Record *record, const Problem *problem, char *error) {
    const bool is_answer = record_value(record, "sites");
    NodeList listed = is_answer ? (NodeList){0} : possible_sites(problem);
    const bool sound = query_read_nodes(record, "sites", writer->space, &listed, error);
    if (sound && listed.count) {
        NodeSet *const sites = distinct_nodes(writer->space, listed, !is_answer);
        NodeSet *const customers =
            distinct_nodes(writer->space, customer_nodes(problem->listed), query_lists_everyone(record));
        write_table(writer, problem, (NodeList){customers->nodes, customers->count}, sites);
        node_set_return(customers);
        node_set_return(sites);
    }
    release(listed.nodes);
    return sound;
}

static bool write_record(MatrixWriter *writer, Record *record, Origin origin, char *error) {
    const FieldSet overruled = apply_flags(&writer->flags, record) & ~writer->warned_of;
    writer->warned_of |= overruled;
    for (FieldId field = 0; field < FIELDS; field++) {
        if (!field_is_among(field, overruled)) continue;
        describe_overruled_flag(&writer->flags, record, field, error);
        complain_at(origin, error);
    }
    Problem problem = problem_on(writer->space);
    const bool sound =
        query_read(record, writer->flags.default_p, &problem, error) && write_problem(writer, record, &problem, error);
    if (sound && query_is_for_other_copy(record, writer->space))
        complain_at(origin,
                    "gm-query --attach wrote this record with another graph, so its rows may be other places here");
    problem_free(&problem);
    return sound;
}

/* Returns whether every record could be written. */
static bool write_records(MatrixWriter *writer, RecordStream *stream) {
    Record record = {0};
    Name line;
    bool all_written = true;
    buffer_add_text(&writer->output.pending, "customer,site,cost\n");
    for (Origin origin; stream_next(stream, &line, &origin);) {
        char error[MESSAGE_SIZE];
        if (record_parse(&record, line, error) && result_is_no_error(&record, error) &&
            write_record(writer, &record, origin, error))
            continue;
        complain_at(origin, error);
        all_written = false;
    }
    record_free(&record);
    return all_written;
}

int main(int argc, char **argv) {
    static MatrixWriter writer;
    const Options options = start_program(&PROGRAM, argc, argv);
    use_checked_json();
    RecordStream stream = records_after_graph(&options);
    writer.options = &options;
    writer.space = gmg_open(options.operands.items[0]);
    writer.flags = flag_fields_from(&options.query, (DefaultP){P_LEAST, 0}, writer.space, false);
    note_small_distances(&options.query, writer.space);
    if (options.output && name_ends_with(name_from(options.output), ".xlsx"))
        complain("%s: gets CSV, which a spreadsheet opens only if the name ends in .csv", options.output);
    writer.output = output_open(options.output);
    const bool all_written = write_records(&writer, &stream);
    output_close(&writer.output);
    stream_close(&stream);
    pool_free();
    return all_written ? EXIT_ALL_DONE : EXIT_SOME_FAILED;
}
