/* A table with a row for each point. */
#include "formats/foreign/points.h"

#include "formats/foreign/earth.h"
#include "formats/io/table_ids.h"
#include "formats/io/wkt.h"

/* Points nearer than this to the origin are never suspected of being degrees. */
static const double FEWEST_DEGREES_AWAY = 10;

static void choose_columns(Table *table, const char *list, NodeColumns *columns) {
    size_t chosen[MOST_CHOSEN];
    const size_t count = chosen_columns(table, list, 1, "[NAME,]X,Y", chosen);
    const bool in_one = count < 3 && table_one_point_column(table, chosen[count - 1], &columns->point);
    if (count == 1 && !in_one) die("for this format, --columns takes [NAME,]X,Y or a column of WKT, not \"%s\"", list);
    if (!in_one) columns->point = table_chosen_point(table, chosen[count - 2], chosen[count - 1]);
    columns->name = count == (in_one ? 2 : 3) ? chosen[0] : NO_COLUMN;
}

/* A GEOID or a foreign heading names the rows only beside WKT, pairs or foreign coordinates. Beside plain lon and lat,
 * or x and y, such rows go by their numbers, which users' records rely on. */
static size_t name_column(const Table *table, const NodeColumns *columns) {
    const PointColumns point = columns->point;
    const bool is_plain = point.form == PLACE_NONE && !table_is_headed(table, point.y, COLUMN_OTHER_LATITUDE) &&
                          !table_is_headed(table, point.y, COLUMN_OTHER_Y);
    size_t name = table_usual_column(table, COLUMN_NODE);
    if (name == NO_COLUMN && !is_plain) name = table_matching_column(table, "geoid*");
    if (name == table_matching_column(table, "geoidheight")) name = NO_COLUMN; /* as GPX has */
    if (name == NO_COLUMN) name = table_usual_column(table, COLUMN_LABEL);
    if (name == NO_COLUMN && !is_plain) name = table_usual_column(table, COLUMN_OTHER_LABEL);
    const size_t others = (point.x == point.y ? 1U : 2U) + (columns->weight != NO_COLUMN);
    if (name == NO_COLUMN && table->width == others + 1 && point.x && !table->profiles[0].numeric) name = 0;
    return name;
}

NodeColumns find_node_columns(Table *table, const char *list, size_t weight) {
    NodeColumns columns = {.weight = weight};
    if (list) {
        choose_columns(table, list, &columns);
    } else if (table_point_columns(table, &columns.point)) {
        columns.name = name_column(table, &columns);
    } else {
        const size_t width = table->width - (weight == table->width - 1);
        if (width < 2 || width > 3 || weight < width)
            table_die_listing(table, "found no columns headed lon and lat, or x and y");
        columns.name = width == 3 ? 0 : NO_COLUMN;
        columns.point = (PointColumns){width - 2, width - 1, false, PLACE_NONE};
    }
    return columns;
}

Point row_point(Table *table, PointColumns columns) {
    const Point point = table_point(table, columns);
    if (columns.geographic && !is_on_earth(point))
        text_die(&table->text, "longitude %.10g, latitude %.10g is not on Earth; %s", point.x, point.y,
                 is_on_earth((Point){point.y, point.x}) ? "are they swapped?"
                                                        : "for plane coordinates, head the columns x and y");
    return point;
}

/* GIS programs head longitude and latitude as X and Y, and WKT does not say which it holds. A town or a region in
 * degrees is small beside its distance from the origin, which made-up points seldom are. */
Metric judge_metric(const Table *table, PointColumns columns, const Point *points, size_t count, bool system_stated) {
    const char *file = table->text.input->name;
    if (table_order_is_guessed(table, columns))
        complain("%s: took each place for a latitude and then a longitude; otherwise head its column lon_lat or xy",
                 file);
    if (columns.geographic) return METRIC_GREAT_CIRCLE;
    Point low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    bool whole = true;
    for (size_t i = 0; i < count; i++) {
        const Point *point = &points[i];
        low = (Point){fmin(low.x, point->x), fmin(low.y, point->y)};
        high = (Point){fmax(high.x, point->x), fmax(high.y, point->y)};
        whole &= isnan(point->x) || (point->x == floor(point->x) && point->y == floor(point->y));
    }
    if (whole || !is_on_earth(low) || !is_on_earth(high)) return METRIC_EUCLIDEAN;
    if (columns.form == PLACE_WKT) {
        if (!system_stated) complain("%s: took the WKT for degrees; otherwise give --crs, or columns x and y", file);
        return METRIC_GREAT_CIRCLE;
    }
    const double extent = fmax(high.x - low.x, high.y - low.y);
    const double away = fmax(fmax(low.x, -high.x), fmax(low.y, -high.y));
    if (!system_stated && away > fmax(extent, FEWEST_DEGREES_AWAY))
        complain("%s: taken to be on a plane; if these are degrees, head the columns lon and lat", file);
    return METRIC_EUCLIDEAN;
}

static void number_rows(const char *file, uint32_t count, bool had_names, Draft *draft) {
    names_free(&draft->names);
    for (uint32_t row = 0; row < count; row++) draft_numbered_node(draft, (uint64_t)row + 1);
    draft_set_note(draft, NOTE_NUMBERING, name_from(NUMBERED_BY_ROW));
    if (had_names) complain("%s: the points go by number, since their names have gaps or repeats", file);
}

/* A row without a name gets its number. Where two places share a name, such as Hill Farm, all get their numbers, unless
 * the user `chose` the column. `lines` has each row's line, for messages. */
static void name_rows(Table *table, const IdColumns *ids, bool chose, const uint64_t *lines, uint32_t count,
                      Draft *draft) {
    const size_t best = ids_best(ids);
    const char *file = table->text.input->name;
    if (best)
        complain("%s: took the column \"%.*s\" for the names, since \"%.*s\" has gaps or repeats", file,
                 NAME_ARGS(excerpt(table->headings[ids->columns[best]])),
                 NAME_ARGS(excerpt(table->headings[ids->columns[0]])));
    uint32_t numbered = 0;
    size_t at = 0;
    for (uint32_t row = 0; row < count; row++) {
        char digits[DIGITS_SIZE];
        Name name = ids->count ? ids_next(ids, best, &at) : (Name){"", 0};
        numbered += !name.length;
        if (!name.length) name = name_of_number(row + 1, digits);
        table->text.line_number = lines[row];
        if (draft_node(draft, expect_name(&table->text, name, "name")) == row) continue;
        if (chose)
            text_die(&table->text, "the name \"%.*s\" comes twice; --columns X,Y numbers the rows instead",
                     NAME_ARGS(excerpt(name)));
        number_rows(file, count, true, draft);
        return;
    }
    if (numbered == count) draft_set_note(draft, NOTE_NUMBERING, name_from(NUMBERED_BY_ROW));
    if (ids->count && numbered) complain("%s: %u of the rows have no name, and go by their numbers", file, numbered);
}

static void name_features(const Table *table, const NameTable *names, uint32_t count, Draft *draft) {
    if (names->count < count) number_rows(table->text.input->name, count, names->count, draft);
    for (uint32_t row = 0; names->count == count && row < count; row++)
        draft_node(draft, expect_name(&table->text, names_get(names, row), "name"));
}

/* Unlike note_unused_weights(), it also suggests a column such as "households". */
static void note_likeliest_weights(const Table *table, const size_t used[MOST_CHOSEN]) {
    const Name *likeliest = NULL;
    WeightLikelihood most = WEIGHTS_POSSIBLY;
    for (size_t column = 0; table->headings && column < table->width; column++) {
        const Name *heading = &table->headings[column];
        const ColumnProfile *profile = &table->profiles[column];
        if (column == used[0] || column == used[1] || column == used[2] || !profile->nonzero) continue;
        const WeightLikelihood likelihood = heading_is(*heading, COLUMN_DEMAND) ? WEIGHTS_SURELY
                                            : profile->numeric                  ? weight_likelihood(*heading)
                                                                                : WEIGHTS_UNLIKELY;
        if (likelihood <= most) continue;
        most = likelihood;
        likeliest = heading;
    }
    if (likeliest)
        complain("%s: every weight is 1; to use the column \"%.*s\", give --weight", table->text.input->name,
                 NAME_ARGS(excerpt(*likeliest)));
}

static void note_unread_columns(const Table *table, const NodeColumns *columns, bool has_height) {
    const size_t used[MOST_CHOSEN] = {columns->weight, columns->point.x, columns->point.y};
    if (columns->weight == NO_COLUMN) note_likeliest_weights(table, (size_t[]){columns->name, used[1], used[2]});
    if (has_height) complain("%s: the points' Z is not read: distances are in two dimensions", table->text.input->name);
    note_unread_column(table, COLUMN_HEIGHT, used, "distances are in two dimensions");
    note_site_columns(table, used);
}

/* A first column of words under an unusual heading, such as City, may have been meant for the names. */
static bool has_unread_names(const Table *table, const NodeColumns *columns) {
    return columns->name == NO_COLUMN && table->headings && columns->point.x && table->profiles[0].only_words;
}

static void note_unread_names(const Table *table, const IdColumns *unread) {
    complain(
        "%s: the points go by their rows' numbers; --id names them by a column without gaps or repeats, %s \"%.*s\"",
        table->text.input->name, ids_are_full_and_unique(unread, 0) ? "such as" : "unlike",
        NAME_ARGS(excerpt(table->headings[0])));
}

/* `names` is NULL unless the rows are features of GeoJSON. */
static void read_rows(Input *input, const ReadOptions *options, const NameTable *names, Draft *draft) {
    Table table = open_filled_table(input);
    const size_t id = options->id ? table_column(&table, name_from(options->id)) : NO_COLUMN;
    NodeColumns columns = find_node_columns(&table, options->columns, weight_column(&table, options));
    if (options->id || names) columns.name = id;
    IdColumns ids = ids_open(&table, columns.name, !options->id && !options->columns);
    IdColumns unread = ids_open(&table, !options->columns && has_unread_names(&table, &columns) ? 0 : NO_COLUMN, false);
    uint64_t *lines = NULL;
    size_t line_room = 0;
    uint32_t count = 0;
    bool has_height = false;
    for (; table_next_row(&table); count++) {
        if (count == MOST_NODES) text_die(&table.text, "more than %u points", MOST_NODES);
        RESERVE(lines, line_room, (size_t)count + 1);
        lines[count] = table.text.line_number;
        if (table_cell(&table, columns.name).length) table_name(&table, columns.name, "name");
        ids_keep_row(&ids, &table);
        ids_keep_row(&unread, &table);
        draft_set_point(draft, count, row_point(&table, columns.point));
        has_height |= columns.point.form != PLACE_NONE && wkt_has_height(table_cell(&table, columns.point.x));
        if (columns.weight != NO_COLUMN) draft_set_weight(draft, count, table_amount(&table, columns.weight, "weight"));
    }
    if (names && !options->id) {
        name_features(&table, names, count, draft);
    } else {
        name_rows(&table, &ids, options->id || options->columns, lines, count, draft);
    }
    draft->traits.kind = SPACE_POINTS;
    draft->traits.rounding = options->rounding;
    const bool system_stated = names || options->system->kind != CRS_UNSTATED;
    draft->traits.metric = judge_metric(&table, columns.point, draft->coordinates, count, system_stated);
    draft->traits.unit = draft->traits.metric == METRIC_GREAT_CIRCLE ? UNIT_METRES : UNIT_UNKNOWN;
    if (unread.count) note_unread_names(&table, &unread);
    note_unread_columns(&table, &columns, has_height);
    release(lines);
    ids_close(&ids);
    ids_close(&unread);
    table_close(&table);
}

void read_points(Input *input, const ReadOptions *options, Draft *draft) {
    read_rows(input, options, NULL, draft);
}

void read_feature_points(Input *input, const ReadOptions *options, const NameTable *names, Draft *draft) {
    read_rows(input, options, names, draft);
}
