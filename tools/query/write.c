#include "tools/query/write.h"

#include "formats/draw/readable.h"
#include "formats/foreign/earth.h"
#include "formats/io/number.h"
#include "formats/io/output.h"
#include "formats/records/json.h"
#include "formats/records/row_keys.h"
#include "libcommon/base/sort.h"
#include "tools/common/query_flags.h"
#include "tools/query/attractions.h"

/* Coordinates and snap distances are left out of a record that they would bring near the longest line that gm reads. */
static const size_t LONGEST_WITH_POINTS = LONGEST_LINE / 2;
/* Of a snap distance that is not in metres. */
enum { SNAP_DIGITS = 6 };

/* Some of a file's rows: those at the items of `order`, or with NULL the first `count`. */
typedef struct {
    const Rows *file;
    const Keyed *order;
    size_t count;
} Selection;

typedef enum { NODES, WEIGHTS, LOADS, ATTRACTIONS, LABELS, POINTS, SNAPS, POLYGONS } Aspect;

/* The fields that list a file of sites and describe its rows, in the order in which they are written. */
static const struct {
    size_t file;
    const RowKeys *keys;
} SITE_KEYS[] = {{CANDIDATES, &CANDIDATE_ROWS}, {FIXED, &FIXED_ROWS}, {PLANNED, &PLANNED_ROWS}, {RIVALS, &RIVAL_ROWS}};

typedef struct {
    const Space *space;
    const AttachedNodes *attached;
    Buffer *out;
} QueryWriter;

static const Row *selected(Selection selection, size_t i) {
    return &selection.file->rows[selection.order ? selection.order[i].item : i];
}

static void add_node(const QueryWriter *writer, Node node) {
    if (writer->attached) {
        json_add_string(writer->out, names_get(&writer->attached->names, node));
    } else {
        json_add_node(writer->out, writer->space, node);
    }
}

static void add_snap(const QueryWriter *writer, double snap) {
    if (isnan(snap) || writer->space->traits.metric == METRIC_GREAT_CIRCLE) {
        buffer_add_number(writer->out, isnan(snap) ? 0 : to_thousandths(snap));
    } else {
        buffer_add_text(writer->out, figure(snap, SNAP_DIGITS).text);
    }
}

static void put_list(const QueryWriter *writer, const char *key, Selection selection, Aspect aspect) {
    assert(selection.count > 0); /* the first item writes the opening bracket */
    Buffer *const out = writer->out;
    json_add_key(out, key);
    for (size_t i = 0; i < selection.count; i++) {
        const Row *row = selected(selection, i);
        buffer_add_char(out, i ? ',' : '[');
        switch (aspect) {
        case NODES: add_node(writer, row->node); break;
        case WEIGHTS: buffer_add_number(out, row->weight); break;
        case LOADS: buffer_add_number(out, row->amounts[LOAD]); break;
        case ATTRACTIONS: buffer_add_number(out, row->amounts[ATTRACTION]); break;
        case LABELS: json_add_string(out, names_get(&selection.file->labels, row->label)); break;
        case POINTS: json_add_point(out, row->point); break;
        case SNAPS: add_snap(writer, row->snap); break;
        case POLYGONS: corners_write(out, &selection.file->corners, row->first_corner, row->end_corner); break;
        }
    }
    buffer_add_char(out, ']');
}

static Selection all_of(const Rows *file) {
    return (Selection){file, NULL, file->count};
}

static void put_sites(const QueryWriter *writer, const Rows *file, const char *key, const char *labels_key) {
    if (!file->count) return;
    put_list(writer, key, all_of(file), NODES);
    if (file->has_labels || !isnan(file->rows[0].snap)) put_list(writer, labels_key, all_of(file), LABELS);
}

static void put_columns(const QueryWriter *writer, const char *key, Selection selection) {
    uint32_t *const rows = NEW(uint32_t, selection.count);
    for (size_t i = 0; i < selection.count; i++) rows[i] = selected(selection, i)->kept;
    kept_put(writer->out, key, kept_of(selection.file), rows, selection.count);
    release(rows);
}

static void put_plan(const QueryWriter *writer, const Rows *files) {
    const Rows *planned = &files[PLANNED], *fixed = &files[FIXED];
    Node *const nodes = NEW(Node, planned->count + fixed->count);
    uint32_t count = 0;
    for (size_t i = 0; i < planned->count; i++) nodes[count++] = planned->rows[i].node;
    for (size_t i = 0; i < fixed->count; i++) nodes[count++] = fixed->rows[i].node;
    count = sort_distinct(nodes, count);
    json_add_key(writer->out, "sites");
    for (uint32_t i = 0; i < count; i++) {
        buffer_add_char(writer->out, i ? ',' : '[');
        add_node(writer, nodes[i]);
    }
    buffer_add_char(writer->out, ']');
    release(nodes);
}

/* Lists every street node as a candidate. --sites-on says that in a few bytes, but scripts may read the list. */
static void put_streets(const QueryWriter *writer, const Rows *planned) {
    const NodeList streets = writer->attached->streets;
    json_add_key(writer->out, "candidates");
    for (uint32_t i = 0; i < streets.count; i++) {
        buffer_add_char(writer->out, i ? ',' : '[');
        add_node(writer, streets.nodes[i]);
    }
    for (size_t i = 0; i < planned->count; i++) {
        buffer_add_char(writer->out, ',');
        add_node(writer, planned->rows[i].node);
    }
    buffer_add_char(writer->out, ']');
    json_put_bool(writer->out, "candidates_are_roads", true);
}

static void put_excluded(const QueryWriter *writer, const Rows *files) {
    const Rows *file = &files[files[CANDIDATES].count ? CANDIDATES : EXCLUDED];
    Keyed *const order = NEW(Keyed, file->count);
    size_t count = 0;
    for (uint32_t i = 0; i < file->count; i++)
        if (file == &files[EXCLUDED] || file->rows[i].is_excluded) order[count++] = (Keyed){0, i};
    if (count) put_list(writer, FIELD_TABLE[FIELD_EXCLUDED].key, (Selection){file, order, count}, NODES);
    release(order);
}

/* False where the flag's own number will do. Frees the amounts. */
static bool put_by_site(const QueryWriter *writer, const char *key, SiteAmounts amounts) {
    const bool is_needed = !amounts.is_uniform;
    if (is_needed) {
        json_add_key(writer->out, key);
        buffer_add_char(writer->out, '{');
        for (size_t i = 0, written = 0; i < amounts.count; i++) {
            if (isinf(amounts.values[i])) continue;
            if (written++) buffer_add_char(writer->out, ',');
            add_node(writer, amounts.nodes[i]);
            buffer_add_char(writer->out, ':');
            buffer_add_number(writer->out, amounts.values[i]);
        }
        buffer_add_char(writer->out, '}');
    }
    RELEASE(amounts.nodes, amounts.values);
    return is_needed;
}

static void put_points(const QueryWriter *writer, Selection selection, const char *points_key, const char *snaps_key) {
    bool has_moved = false;
    for (size_t i = 0; i < selection.count; i++) has_moved |= selected(selection, i)->snap > 0;
    if (!has_moved || (writer->attached && writer->space->traits.kind == SPACE_POINTS)) return;
    if (!writer->attached) put_list(writer, points_key, selection, POINTS);
    put_list(writer, snaps_key, selection, SNAPS);
}

/* The fields that every record has, as text: those before the customers, after them, and at the end. */
typedef struct {
    Buffer flags, sites, points;
} SharedFields;

/* Each text starts with a brace, for json_add_key(). */
static SharedFields shared_fields(const Options *options, const Rows *files, const AttachedNodes *attached) {
    SharedFields shared = {0};
    buffer_add_char(&shared.flags, '{');
    buffer_add_char(&shared.sites, '{');
    buffer_add_char(&shared.points, '{');
    QueryWriter writer = {files->space, attached, &shared.sites};
    QueryFlags flags = options->query;
    const bool has_plan = files[PLANNED].count;
    /* Only a list can allow both the streets and rows that are attached to them. */
    if (attached && has_plan) flags.fields[FIELD_SITES_ON].text = NULL;
    if (attached && attached->streets.count && !files[CANDIDATES].count && !flags.fields[FIELD_SITES_ON].text)
        put_streets(&writer, &files[PLANNED]);
    for (size_t i = 0; i < COUNT_OF(SITE_KEYS); i++) {
        put_sites(&writer, &files[SITE_KEYS[i].file], SITE_KEYS[i].keys->names, SITE_KEYS[i].keys->labels);
        put_columns(&writer, SITE_KEYS[i].keys->columns, all_of(&files[SITE_KEYS[i].file]));
    }
    if (has_plan) put_plan(&writer, files);
    put_excluded(&writer, files);
    for (Amount amount = SITE_COST; amount >= CAPACITY; amount--) {
        const FieldId field = amount == CAPACITY     ? FIELD_CAPACITY
                              : amount == LEAST_LOAD ? FIELD_LEAST_LOAD
                                                     : FIELD_SITE_COST;
        if (flags.fields[field].text && put_by_site(&writer, FIELD_TABLE[field].key, site_amounts(files, amount)))
            flags.fields[field].text = NULL;
    }
    if (amount_column(&files[RIVALS], ATTRACTION)) {
        flags.fields[FIELD_ATTRACTION].text = NULL;
        put_by_site(&writer, FIELD_TABLE[FIELD_ATTRACTION].key, site_attractions(files));
        put_list(&writer, FIELD_TABLE[FIELD_RIVAL_ATTRACTION].key, all_of(&files[RIVALS]), ATTRACTIONS);
    }
    const DefaultP p = default_p_from(options);
    if (p.rule != P_UNLESS_FREE)
        json_put_number(&shared.flags, "p", p.count + (p.rule == P_ADDED ? distinct_sites(&files[FIXED]) : 0));
    if (p.rule == P_UNLESS_FREE && has_plan && !flags_count_sites(&flags))
        json_put_number(&shared.flags, "p", sites_of_plan(files));
    put_query_flags(&shared.flags, &flags, writer.space);
    if (attached) json_put_hash(&shared.sites, "attached_checksum", attached->checksum);
    writer.out = &shared.points;
    for (size_t i = 0; i < COUNT_OF(SITE_KEYS); i++)
        put_points(&writer, all_of(&files[SITE_KEYS[i].file]), SITE_KEYS[i].keys->points, SITE_KEYS[i].keys->snaps);
    return shared;
}

static void add_fields(Buffer *out, const Buffer *fields) {
    if (fields->size > 1 && out->bytes[out->size - 1] != '{') buffer_add_char(out, ',');
    buffer_add(out, fields->bytes + 1, fields->size - 1);
}

static void write_query(const QueryWriter *writer, const SharedFields *shared, Selection customers) {
    Buffer *const out = writer->out;
    const Rows *file = customers.file;
    const size_t start = out->size;
    buffer_add_char(out, '{');
    if (file->choices.group) json_put_name(out, "id", names_get(&file->groups, selected(customers, 0)->group));
    add_fields(out, &shared->flags);
    put_list(writer, "customers", customers, NODES);
    if (file->has_weights) put_list(writer, "weights", customers, WEIGHTS);
    if (amount_column(file, LOAD)) put_list(writer, "customer_load", customers, LOADS);
    put_list(writer, "labels", customers, LABELS);
    add_fields(out, &shared->sites);
    if (file->weight_name.size)
        json_put_name(out, "weight_name", (Name){file->weight_name.bytes, file->weight_name.size});
    put_columns(writer, "customer_columns", customers);
    if (file->corners.count) put_list(writer, "customer_geometries", customers, POLYGONS);
    const size_t without_points = out->size;
    put_points(writer, customers, "customer_points", "customer_snaps");
    add_fields(out, &shared->points);
    if (out->size > without_points && out->size - start > LONGEST_WITH_POINTS) {
        complain("the record is too long to keep each row's own coordinates and snap distance");
        out->size = without_points;
    }
    if (out->size - start >= LONGEST_LINE)
        complain("the record is longer than the %zu MiB that gm reads%s", LONGEST_LINE >> 20,
                 writer->attached ? "; give --sites-on streets" : "");
    buffer_add_text(out, "}\n");
}

void write_queries(const Options *options, const Rows *files, const AttachedNodes *attached) {
    const Rows *customers = &files[CUSTOMERS];
    Keyed *order = NEW(Keyed, customers->count);
    for (uint32_t i = 0; i < customers->count; i++) order[i] = (Keyed){customers->rows[i].group, i};
    sort_keyed(order, customers->count);
    SharedFields shared = shared_fields(options, files, attached);
    Output output = output_open(NULL);
    const QueryWriter writer = {files->space, attached, &output.pending};
    for (size_t first = 0, end = 0; first < customers->count; first = end) {
        while (end < customers->count && order[end].key == order[first].key) end++;
        write_query(&writer, &shared, (Selection){customers, order + first, end - first});
        output_flow(&output);
    }
    output_close(&output);
    buffer_free(&shared.flags);
    buffer_free(&shared.sites);
    buffer_free(&shared.points);
    release(order);
}
