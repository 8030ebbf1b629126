/* --coords and --site-coords, which give coordinates to the nodes of a network or a table of costs. */
#include "formats/foreign/cost_gaps.h"
#include "formats/foreign/earth.h"
#include "formats/foreign/numeric_lines.h"
#include "formats/foreign/points.h"
#include "formats/io/number.h"

static const double MICRODEGREES = 1e6;

/* What one file says. */
typedef struct {
    const char *file;
    Draft *draft;
    bool of_sites, system_stated;
    const char *weight;   /* the heading of the weights, or NULL */
    bool weight_optional; /* another file may have them */
    bool has_weights;
    Point *points; /* by node; NaN where it has none */
    Metric metric;
    uint64_t placed, unknown; /* names that the draft has, and lacks */
    Buffer first_unknown, scratch;
} Placing;

static Node find_node(Placing *placing, Name name) {
    return placing->of_sites ? find_site(placing->draft, name, &placing->scratch)
                             : names_find(&placing->draft->names, name);
}

static Node node_to_place(Placing *placing, const Text *text, Name name) {
    const Node node = find_node(placing, name);
    if (node == NO_NODE && !placing->unknown++) buffer_add_name(&placing->first_unknown, name);
    if (node != NO_NODE && !isnan(placing->points[node].x))
        text_die(text, "\"%.*s\" already has coordinates", NAME_ARGS(excerpt(name)));
    placing->placed += node != NO_NODE;
    return node;
}

/* A table may have several ids. Where the usual one is no node in the first row, another column of text may be. */
static size_t naming_column(Placing *placing, const Table *table, size_t usual) {
    if (find_node(placing, table_cell(table, usual)) != NO_NODE) return usual;
    for (size_t column = 0; column < table->width; column++) {
        const ColumnProfile profile = table->profiles[column];
        const bool is_text = table_is_headed(table, column, COLUMN_LABEL) && (!profile.numeric || profile.zero_padded);
        if (!(is_text || table_is_headed(table, column, COLUMN_OTHER_LABEL)) ||
            find_node(placing, table_cell(table, column)) == NO_NODE)
            continue;
        complain("%s: took the column \"%.*s\" for the nodes' names", placing->file,
                 NAME_ARGS(excerpt(table->headings[column])));
        return column;
    }
    return usual;
}

static size_t find_weights(Placing *placing, Table *table) {
    if (!placing->weight) return NO_COLUMN;
    const Name wanted = name_from(placing->weight);
    uint64_t number = 0;
    placing->has_weights = !placing->weight_optional || table_has_heading(table, wanted) ||
                           (parse_count(wanted, &number) && number <= table->margin + table->width);
    return placing->has_weights ? table_column(table, wanted) : NO_COLUMN;
}

static void place_from_table(Placing *placing, Input *input) {
    Table table = open_filled_table(input);
    NodeColumns columns = find_node_columns(&table, NULL, find_weights(placing, &table));
    if (columns.name == NO_COLUMN && columns.point.x && columns.point.y && columns.weight) columns.name = 0;
    if (columns.name == NO_COLUMN) table_die_listing(&table, "no column names the nodes");
    if (table_next_row(&table)) columns.name = naming_column(placing, &table, columns.name);
    for (; table.cell_count; table_next_row(&table)) {
        const Node node = node_to_place(placing, &table.text, table_name(&table, columns.name, "name"));
        if (node == NO_NODE) continue;
        placing->points[node] = row_point(&table, columns.point);
        if (columns.weight != NO_COLUMN)
            draft_set_weight(placing->draft, node, table_amount(&table, columns.weight, "weight"));
    }
    placing->metric =
        judge_metric(&table, columns.point, placing->points, placing->draft->names.count, placing->system_stated);
    table_close(&table);
}

/* "p aux sp co NODES", then "v NODE X Y" in whole millionths of a degree. Anything else is taken to be on a plane. */
static void place_from_dimacs(Placing *placing, Input *input) {
    if (placing->weight && !placing->weight_optional)
        die("%s: DIMACS coordinates have no column for --weight", placing->file);
    Text text = text_from(input);
    uint64_t declared = 0;
    bool geographic = true;
    for (Name line, word; next_content_line(&text, "c#", &line) && next_word(&line, &word);) {
        if (name_is(word, "p")) {
            while (next_word(&line, &word)) declared = line.length ? 0 : expect_count(&text, word, "number of nodes");
            continue;
        }
        if (!name_is(word, "v")) text_die(&text, "expected \"v NODE X Y\"");
        next_word(&line, &word);
        const Node node = node_to_place(placing, &text, word);
        const double x = take_number(&text, &line, "x coordinate"), y = take_number(&text, &line, "y coordinate");
        expect_line_end(&text, line);
        geographic &= x == floor(x) && y == floor(y) && is_on_earth((Point){x / MICRODEGREES, y / MICRODEGREES});
        if (node != NO_NODE) placing->points[node] = (Point){x, y};
    }
    if (declared) expect_total(&text, placing->placed + placing->unknown, declared, "nodes");
    placing->metric = geographic ? METRIC_GREAT_CIRCLE : METRIC_EUCLIDEAN;
    for (Point *point = placing->points; geographic && point < placing->points + placing->draft->names.count; point++)
        *point = (Point){point->x / MICRODEGREES, point->y / MICRODEGREES};
    text_close(&text);
}

static bool holds_dimacs_coordinates(Input *input) {
    for (Name rest = input_ahead(input, 1 << 16), line, word; sample_line(&rest, &line);) {
        if (!next_word(&line, &word) || name_is(word, "c")) continue;
        if (name_is(word, "p")) return name_starts_with(trimmed(line), "aux");
        return name_is(word, "v") && next_word(&line, &word) && next_word(&line, &word) && next_word(&line, &word);
    }
    return false;
}

static void drop_coordinates(Draft *draft) {
    release(draft->coordinates);
    draft->coordinates = NULL;
    draft->coordinate_room = 0;
    draft_set_note(draft, NOTE_CRS, name_from(""));
}

/* Where two files place one node, the later counts. */
static void merge(const Placing *placing) {
    Draft *const draft = placing->draft;
    if (draft->coordinates && draft->traits.metric != placing->metric) {
        complain("%s: its coordinates replace all earlier ones, since only one of the two is in degrees",
                 placing->file);
        drop_coordinates(draft);
    }
    draft->traits.metric = placing->metric;
    uint32_t moved = 0;
    for (Node node = 0; node < draft->names.count; node++) {
        const Point point = placing->points[node], earlier = draft_point(draft, node);
        if (isnan(point.x)) continue;
        moved += !isnan(earlier.x) && (earlier.x != point.x || earlier.y != point.y);
        draft_set_point(draft, node, point);
    }
    if (moved && !placing->of_sites)
        complain("%s: moves %u of the nodes that an earlier file placed%s", placing->file, moved,
                 draft->traits.kind == SPACE_COSTS
                     ? "; for sites that are numbered like the customers, give --site-coords"
                     : "");
}

static void report_unknown(Placing *placing) {
    Buffer hint = {0};
    const Name name = buffer_name(&placing->first_unknown);
    const Node similar = placing->unknown ? find_similar_name(placing->draft, name) : NO_NODE;
    if (placing->unknown) buffer_printf(&hint, "; the first is \"%.*s\"", NAME_ARGS(excerpt(name)));
    if (similar != NO_NODE) add_similarity_hint(name, names_get(&placing->draft->names, similar), &hint);
    if (!placing->placed)
        die("%s: this names none of the graph's %s%s", placing->file, placing->of_sites ? "sites" : "nodes",
            buffer_text(&hint));
    if (placing->unknown)
        complain("%s: left out %llu of its names, which are not in the graph%s", placing->file,
                 (unsigned long long)placing->unknown, buffer_text(&hint));
    buffer_free(&hint);
}

static void read_file(Placing *placing, Input *input) {
    input = input_decoded(input);
    const uint32_t count = placing->draft->names.count;
    placing->file = input->name;
    placing->points = NEW(Point, count);
    for (Node node = 0; node < count; node++) placing->points[node] = (Point){NAN, NAN};
    (holds_dimacs_coordinates(input) ? place_from_dimacs : place_from_table)(placing, input);
    report_unknown(placing);
    merge(placing);
    release(placing->points);
    buffer_free(&placing->first_unknown);
    buffer_free(&placing->scratch);
}

/* A zone's cost to itself may be above 0, but is not above its cost to another. */
static void note_shared_names(const char *file, const Draft *draft) {
    if (!draft->one_way.count) return;
    double *least = NEW(double, draft->names.count);
    for (Node node = 0; node < draft->names.count; node++) least[node] = INFINITY;
    const Edge *first = draft->one_way.edges, *end = first + draft->one_way.count, *entry = first;
    for (; entry < end; entry++) least[entry->tail] = fmin(least[entry->tail], entry->length);
    for (entry = first; entry < end && (entry->tail != entry->head || entry->length == least[entry->tail]);) entry++;
    if (entry < end)
        complain("%s: placed the customer and the site \"%.*s\" together; if they are two places, give --site-coords",
                 file, NAME_ARGS(node_excerpt(draft, entry->tail)));
    release(least);
}

void add_coordinates(const char *graph_file, const CoordinateFiles *files, Draft *draft) {
    const bool has_sites = files->first_of_sites < files->count;
    if (draft->traits.kind == SPACE_POINTS) die("--coords does not apply to points, which have their own");
    if (has_sites && draft->traits.kind != SPACE_COSTS) die("--site-coords applies only to a table of costs");
    if (has_sites) separate_sites(graph_file, draft);
    if (files->first_of_sites) drop_coordinates(draft);
    const char *file = files->inputs[files->count - 1]->name;
    bool has_weights = false;
    for (size_t i = 0; i < files->count; i++) {
        Placing placing = {.draft = draft,
                           .of_sites = i >= files->first_of_sites,
                           .system_stated = files->system_stated,
                           .weight = i < files->first_of_sites ? files->weight : NULL,
                           .weight_optional = has_weights || i + 1 < files->first_of_sites};
        read_file(&placing, files->inputs[i]);
        has_weights |= placing.has_weights;
    }
    uint32_t unplaced = 0;
    for (Node node = 0; node < draft->names.count; node++) unplaced += isnan(draft_point(draft, node).x) != 0;
    if (unplaced) complain("%s: no coordinates for %u of the %u nodes", file, unplaced, draft->names.count);
    if (draft->traits.kind == SPACE_COSTS && files->count == 1) note_shared_names(file, draft);
}
