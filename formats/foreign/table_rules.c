/* Which format a table is in, judged from its headings and first rows. The last rule leaves it to the reader of edges,
 * and once that has every row, the rules of pair_shape.c tell a network from a table of costs. */
#include "formats/foreign/columns.h"
#include "formats/foreign/numeric_lines.h"

/* A table of numbers with more columns than this is taken for a matrix, whatever its number of rows. */
enum { WIDEST_LIST = 20 };

static bool is_export_of(const Table *table, ExportKind kind) {
    return table->known && table->known->kind == kind;
}

/* "Warehouse,Store,km" with --transpose */
static bool is_given_cost_options(const Sample *sample) {
    const ReadOptions *options = sample->options;
    return options->transpose || options->ignore.count || options->no_route.count;
}

/* "seq,path_seq,start_vid,end_vid,node,edge,cost,agg_cost" */
static bool lists_paths(const Sample *sample) {
    return is_export_of(sample->table, EXPORT_PATHS) && !sample->options->columns;
}

/* "OriginID,DestinationID,Total_Minutes" */
static bool is_cost_export(const Sample *sample) {
    const Table *table = sample->table;
    return (table->known && table->known->kind < EXPORT_TRIPS) && !sample->options->directed &&
           !sample->options->oneway;
}

/* "client,depot,km" */
static bool has_customers_and_sites(const Sample *sample) {
    return has_usual_column(sample->table, COLUMN_CUSTOMER) && has_usual_column(sample->table, COLUMN_SITE);
}

static bool has_coordinates(const Sample *sample, PointColumns *columns) {
    return !has_edge_columns(sample->table) && table_point_columns(sample->table, columns);
}

/* X and Y may also be the ends of an edge or, after an empty corner, the sites of a matrix. Länge and Breite may also
 * be a length and a width. */
static bool has_sure_coordinates(const Sample *sample) {
    const Table *table = sample->table;
    PointColumns columns;
    if (!has_coordinates(sample, &columns)) return false;
    if (has_usual_column(table, COLUMN_LENGTH) && !has_usual_column(table, COLUMN_DEMAND)) return false;
    if (columns.form != PLACE_NONE) return true;
    return (columns.geographic || table->headings[0].length) &&
           heading_match(table->headings[columns.y], "breite") == SIZE_MAX;
}

/* "Ort,Länge,Breite" above numbers */
static bool has_likely_coordinates(const Sample *sample) {
    PointColumns columns;
    return has_coordinates(sample, &columns) && sample->table->profiles[columns.x].numeric;
}

/* "Ash 9.52 47.14" */
static bool ends_in_two_fractions(const Sample *sample) {
    const Table *table = sample->table;
    PointColumns columns;
    if (table->width < 2 || table->width > 3 || sample->options->columns || has_edge_columns(table) ||
        is_given_cost_options(sample) || table_point_columns(table, &columns))
        return false;
    if (table->width == 3 && holds_words(table, 0) &&
        (table_is_unnamed(table, 0) || table_is_headed(table, 0, COLUMN_CUSTOMER)))
        return false; /* a matrix of two sites */
    const ColumnProfile *x = &table->profiles[table->width - 2], *y = x + 1;
    return x->fractional && !x->zero_padded && y->fractional && (table->width == 2 || !table->profiles[0].fractional);
}

/* Edges have no weights of their own, but those of --coords may be meant. */
static bool is_given_weights(const Sample *sample) {
    const ReadOptions *options = sample->options;
    const bool names_trips =
        is_export_of(sample->table, EXPORT_TRIPS) || has_usual_column(sample->table, COLUMN_TRIP_END);
    return options->weight &&
           (options->columns || (names_trips && has_edge_columns(sample->table) && !options->coords.count));
}

/* "tract,facility,minutes" */
static bool has_costs_and_one_role(const Sample *sample) {
    const Table *table = sample->table;
    return !has_edge_columns(table) && has_usual_column(table, COLUMN_LENGTH) &&
           (has_usual_column(table, COLUMN_CUSTOMER) || has_usual_column(table, COLUMN_SITE) ||
            demand_column(table) != NO_COLUMN);
}

/* Whether the columns after the first hold costs, apart from a few of remarks. */
static bool has_matrix_body(const Sample *sample) {
    const Table *table = sample->table;
    const size_t width = first_table_width(table);
    if (table->width < 3 || sample->options->columns || has_edge_columns(table)) return false;
    /* Under an empty corner and beside names, words among numbers are costs gone wrong, and not the names of nodes. */
    const bool has_corner = table_is_unnamed(table, 0) && holds_words(table, 0);
    size_t words = 0;
    for (size_t column = 1; column < width; column++) {
        const ColumnProfile *profile = &table->profiles[column];
        if (!holds_words(table, column) || (has_corner && (!profile->only_words || profile->durations))) continue;
        if (!table->headings ||
            (column == 1 && !table_is_headed(table, 1, COLUMN_REMARKS) && !table_is_headed(table, 1, COLUMN_LABEL)))
            return false;
        words++;
    }
    return !words || width - 1 - words >= MAX(words, 2);
}

/* After an empty corner and above names, a W is West and not a weight. Above names, "Time (min)" is a title. */
static bool heads_sites(const Sample *sample) {
    const Table *table = sample->table;
    if (!has_matrix_body(sample) || !table->headings) return false;
    const bool has_names = holds_words(table, 0) && !table->profiles[0].durations;
    for (size_t column = has_names; column < table->width; column++)
        if (table_is_headed(table, column, COLUMN_LENGTH))
            return sample->options->weight || (table_is_unnamed(table, 0) && has_names);
    return true;
}

/* Three columns of numbers are an edge list, unless they have a corner cell or are square with a zero diagonal. */
static bool is_narrow_matrix(const Sample *sample) {
    const Table *table = sample->table;
    return table->width == 3 && has_matrix_body(sample) && !sample->options->directed &&
           (table->zero_diagonal ||
            (!table->headings && table->profiles[0].numeric && is_corner(buffer_name(&table->first_cell))));
}

/* ",North,South" or "customer,North,South" */
static bool has_corner_heading(const Sample *sample) {
    const Table *table = sample->table;
    if (!table->headings) return table->width > 2 && !table->first_cell.size && has_matrix_body(sample);
    return heads_sites(sample) && (table_is_unnamed(table, 0) || has_usual_column(table, COLUMN_CUSTOMER));
}

/* "Town,North,South" above "Ash,12,26" */
static bool has_named_columns_of_numbers(const Sample *sample) {
    return heads_sites(sample) && (sample->table->width > 3 || !sample->table->profiles[0].numeric);
}

/* "Ash 12 26 19", or four rows like "0 12 26 19" */
static bool is_block_of_numbers(const Sample *sample) {
    const Table *table = sample->table;
    if (table->headings || table->width <= 3 || !has_matrix_body(sample)) return false;
    size_t rows = 0;
    for (Name rest = sample->start, line; sample_line(&rest, &line);) rows += line.length && !table_is_comment(line);
    return !table->profiles[0].numeric || rows == table->width || table->width > WIDEST_LIST ||
           is_corner(buffer_name(&table->first_cell));
}

/* The header 0, 1, 2 over three columns could as well be an edge, or over four an edge with its number first. */
static bool has_pandas_header(const Sample *sample) {
    const Table *table = sample->table;
    if (table->headings || !table->counts_columns || !has_matrix_body(sample) || sample->options->directed)
        return false;
    return table->square_below || table->profiles[0].fractional || (table->width > 3 && !table->profiles[0].serial) ||
           table->width > 4;
}

/* "name,WKT,Shape_Length", where the WKT is polygons */
static bool has_places_and_lengths(const Sample *sample) {
    PointColumns columns;
    return has_coordinates(sample, &columns) && columns.form != PLACE_NONE && !sample->options->columns;
}

static bool is_given_site_coordinates(const Sample *sample) {
    return sample->options->site_coords.count;
}

/* "a b {'weight': 3}" */
static bool ends_in_dictionaries(const Sample *sample) {
    Name rest = sample->start, line = {"", 0};
    while ((!line.length || table_is_comment(line)) && sample_line(&rest, &line)) continue;
    return !sample->options->columns && line.length && line.text[line.length - 1] == '}' && name_contains(line, " {");
}

/* "id,geom" above "1,LINESTRING (0 0,3 4)" */
static bool has_lines_without_ends(const Sample *sample) {
    const Table *table = sample->table;
    for (size_t column = 0; column < table->width && !sample->options->columns && !has_edge_columns(table); column++)
        if (table->profiles[column].place_form == PLACE_WKT_LINE) return true;
    return false;
}

/* The first that applies decides, and the last always does. */
static const struct {
    bool (*applies)(const Sample *sample);
    Fit fit;
    const char *outcome; /* a format, or with FITS_NOT the reason for refusing the table */
} RULES[] = {
    {lists_paths, FITS_NOT, "the rows are the steps of routes; in pgRouting, use pgr_dijkstraCost()"},
    {is_cost_export, FITS_SURELY, "costs"},
    {has_customers_and_sites, FITS_SURELY, "costs"},
    {has_sure_coordinates, FITS_SURELY, "points"},
    {has_likely_coordinates, FITS_LIKELY, "points"},
    {has_pandas_header, FITS_LIKELY, "matrix"},
    {ends_in_two_fractions, FITS_LIKELY, "points"},
    {is_given_weights, FITS_LIKELY, "costs"},
    {has_costs_and_one_role, FITS_LIKELY, "costs"},
    {has_corner_heading, FITS_SURELY, "matrix"},
    {is_narrow_matrix, FITS_LIKELY, "matrix"},
    {has_named_columns_of_numbers, FITS_LIKELY, "matrix"},
    {is_block_of_numbers, FITS_LIKELY, "matrix"},
    {has_places_and_lengths, FITS_LIKELY, "points"},
    {is_given_cost_options, FITS_SURELY, "costs"},
    {is_given_site_coordinates, FITS_SURELY, "costs"},
    {ends_in_dictionaries, FITS_NOT,
     "the rows end in Python dictionaries; in networkx, use write_weighted_edgelist() or write_graphml()"},
    {has_lines_without_ends, FITS_NOT,
     "the rows are WKB or WKT lines; give --from lines, or --columns U,V,LENGTH if columns name their ends"},
    {NULL, FITS_SURELY, "edges"},
};

const char *table_format(const Sample *sample, Fit *fit) {
    Ignored ignored = ignored_open(sample->options);
    hide_ignored_columns(&ignored, sample->table);
    release(ignored.met);
    size_t rule = 0;
    while (RULES[rule].applies && !RULES[rule].applies(sample)) rule++;
    *fit = RULES[rule].fit;
    if (*fit == FITS_NOT) die("%s: %s", sample->table->text.input->name, RULES[rule].outcome);
    return RULES[rule].outcome;
}
