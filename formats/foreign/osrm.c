/* The JSON answer of OSRM's table service: a row of "durations" or "distances" for each of its "sources", with a
 * column for each of its "destinations", and null where there is no route. openrouteservice answers alike, and Valhalla
 * has its tables in "sources_to_targets". */
#include "formats/foreign/cost_gaps.h"
#include "formats/foreign/earth.h"
#include "formats/foreign/features.h"
#include "formats/io/number.h"
#include "formats/records/record.h"

#include <math.h>

/* Whether the quoted key is there, followed by those marks. */
static bool has_member(Name text, const char *key, const char *marks) {
    if (!take_through(&text, key)) return false;
    for (; *marks; marks++, text = name_after(text, 1)) {
        text = skip_space(text);
        if (!text.length || *text.text != *marks) return false;
    }
    return true;
}

/* An answer that reports a failure has only a code and a message. */
Fit detect_osrm(const Sample *sample) {
    const Name start = skip_space(sample->start);
    if (!name_starts_with(start, "{") || has_member(start, "\"type\"", ":")) return FITS_NOT;
    const bool fits = has_member(start, "\"sources_to_targets\"", ":") || has_member(start, "\"durations\"", ":[") ||
                      has_member(start, "\"distances\"", ":[") || has_member(start, "\"sources\"", ":[{") ||
                      has_member(start, "\"destinations\"", ":[{") ||
                      (has_member(start, "\"code\"", ":") && has_member(start, "\"message\"", ":"));
    return fits ? FITS_SURELY : FITS_NOT;
}

static size_t feed_json(void *bytes, size_t size, void *context) {
    Input *const input = context;
    const size_t at_hand = input_peek(input, 1);
    size = MIN(size, at_hand);
    if (size) memcpy(bytes, input_bytes(input), size);
    input_consume(input, size);
    return size;
}

/* Valhalla's verbose answer has an object for each pair. Returns the table of one of its members. */
static json_t *table_of_member(const json_t *pairs, const char *key) {
    json_t *rows = json_array();
    for (size_t i = 0; i < json_array_size(pairs); i++) {
        const json_t *of_source = json_array_get(pairs, i);
        json_t *row = json_array();
        for (size_t j = 0; j < json_array_size(of_source); j++) {
            json_t *cost = json_object_get(json_array_get(of_source, j), key);
            json_array_append(row, cost ? cost : json_false());
        }
        json_array_append_new(rows, row);
    }
    return rows;
}

/* Gives Valhalla's answer the members of OSRM's. Older versions wrap each list of places in another. */
static void recast_valhalla(json_t *answer, json_t *tables) {
    /* OSRM's name for each, and then Valhalla's. */
    static const char *const KEYS[][2] = {{"durations", "time"}, {"distances", "distance"}};
    static const char *const LISTS[][2] = {{"sources", "sources"}, {"destinations", "targets"}};
    for (size_t i = 0; i < COUNT_OF(KEYS); i++) {
        json_object_set_new(answer, KEYS[i][0],
                            json_is_array(tables) ? table_of_member(tables, KEYS[i][1])
                                                  : json_incref(json_object_get(tables, KEYS[i][0])));
        json_t *places = json_object_get(answer, LISTS[i][1]), *first = json_array_get(places, 0);
        json_object_set(answer, LISTS[i][0], json_is_array(first) ? first : places);
    }
    if (!json_object_get(answer, "units")) json_object_set_new(answer, "units", json_string("kilometers"));
}

static json_t *load_answer(Input *input) {
    use_checked_json();
    json_error_t error;
    json_t *answer = json_load_callback(feed_json, input, JSON_DECODE_INT_AS_REAL, &error);
    if (!answer) die("%s:%d: broken JSON: %s", input->name, error.line, error.text);
    const char *code = json_string_value(json_object_get(answer, "code"));
    const char *message = json_string_value(json_object_get(answer, "message"));
    if (code && strcmp(code, "Ok") != 0) die("%s: OSRM answered \"%s\": %s", input->name, code, message ? message : "");
    json_t *tables = json_object_get(answer, "sources_to_targets");
    if (tables) recast_valhalla(answer, tables);
    return answer;
}

static const char *choose_table(const char *file, const json_t *answer, const ReadOptions *options) {
    const char *columns = options->columns;
    if (columns && (options->cost || !name_among(name_from(columns), "durations distances")))
        die("for OSRM's tables, give either --cost or --columns, which takes durations or distances");
    if (columns) return columns;
    if (options->cost) return options->by_time ? "durations" : "distances";
    const bool has_durations = json_object_get(answer, "durations"),
               has_distances = json_object_get(answer, "distances");
    if (has_durations && has_distances)
        complain("%s: took \"durations\" for the costs, not \"distances\"; --cost chooses", file);
    return has_distances && !has_durations ? "distances" : "durations";
}

/* openrouteservice repeats the unit that was asked for, and Valhalla states its own. */
static double metres_in_unit(const char *file, const json_t *answer) {
    const json_t *query = json_object_get(json_object_get(answer, "metadata"), "query");
    const char *unit = json_string_value(json_object_get(query ? query : answer, "units"));
    if (!unit || name_alike_among(name_from(unit), "m meters")) return 1;
    if (name_alike_among(name_from(unit), "km kilometers")) return 1000;
    if (name_alike_among(name_from(unit), "mi miles")) return 1609.344;
    die("%s: the distances are in the unknown unit \"%.*s\"", file, NAME_ARGS(excerpt(name_from(unit))));
}

typedef struct {
    const char *file;
    bool transposed; /* the sources are the sites */
    double scale;
} RouterTable;

/* To the micrometre, so that 1.001 km is not 1000.9999999999999 m. */
static double scaled(double cost, double scale) {
    return scale == 1 ? cost : round(cost * scale * 1e6) / 1e6;
}

static void read_row(RouterTable table, const json_t *row, Node source, Draft *draft) {
    for (Node target = 0; target < json_array_size(row); target++) {
        const json_t *cost = json_array_get(row, target);
        if (json_is_null(cost)) continue;
        const char *fault = json_is_number(cost) ? amount_fault(json_number_value(cost) * table.scale) : NOT_A_NUMBER;
        if (fault) die("%s: the cost in row %u, column %u %s", table.file, source + 1, target + 1, fault);
        draft_add_arc(draft, table.transposed ? target : source, table.transposed ? source : target,
                      scaled(json_number_value(cost), table.scale));
    }
}

static void read_rows(RouterTable table, const json_t *rows, Draft *draft) {
    const char *file = table.file;
    const size_t height = json_array_size(rows), width = json_array_size(json_array_get(rows, 0));
    if (MAX(height, width) > MOST_NODES / 2) die("%s: the table is too large", file);
    const size_t customers = table.transposed ? width : height, sites = table.transposed ? height : width;
    for (size_t i = 0; i < MAX(height, width); i++)
        draft_add_role(draft, draft_numbered_node(draft, i + 1),
                       (uint8_t)((i < customers ? ROLE_CUSTOMER : 0) | (i < sites ? ROLE_SITE : 0)));
    for (Node source = 0; source < height; source++) {
        const json_t *row = json_array_get(rows, source);
        if (json_array_size(row) != width)
            die("%s: row %u has %zu costs, but the first has %zu", file, source + 1, json_array_size(row), width);
        read_row(table, row, source, draft);
    }
}

static Point location_of(const char *file, const json_t *waypoints, size_t index) {
    const json_t *waypoint = json_array_get(waypoints, index);
    const json_t *lon = json_object_get(waypoint, "lon"), *lat = json_object_get(waypoint, "lat");
    Point point = {json_number_value(lon), json_number_value(lat)};
    if (!((json_is_number(lon) && json_is_number(lat)) ||
          read_position(json_object_get(waypoint, "location"), &point)) ||
        !is_on_earth(point))
        die("%s: waypoint %zu has no location on Earth", file, index + 1);
    return point;
}

/* Valhalla and openrouteservice write null for a place that is far from any road. */
static bool are_all_located(const json_t *waypoints) {
    for (size_t i = 0; i < json_array_size(waypoints); i++)
        if (json_is_null(json_array_get(waypoints, i))) return false;
    return json_array_size(waypoints);
}

static void place_waypoints(const char *file, const json_t *customers, const json_t *sites, Draft *draft) {
    bool same_places = true;
    for (size_t i = 0; i < MIN(json_array_size(customers), json_array_size(sites)); i++) {
        const Point customer = location_of(file, customers, i), site = location_of(file, sites, i);
        same_places &= customer.x == site.x && customer.y == site.y;
    }
    if (!same_places) separate_sites(file, draft);
    draft->traits.metric = METRIC_GREAT_CIRCLE;
    char digits[DIGITS_SIZE];
    Buffer scratch = {0};
    for (size_t i = 0; i < json_array_size(customers); i++)
        draft_set_point(draft, draft_numbered_node(draft, i + 1), location_of(file, customers, i));
    for (size_t i = 0; i < json_array_size(sites); i++)
        draft_set_point(draft, find_site(draft, name_of_number(i + 1, digits), &scratch), location_of(file, sites, i));
    buffer_free(&scratch);
}

void read_osrm(Input *input, const ReadOptions *options, Draft *draft) {
    input = input_decoded(input);
    const char *file = input->name;
    json_t *answer = load_answer(input);
    const char *name = choose_table(file, answer, options);
    const json_t *rows = json_object_get(answer, name);
    const size_t width = json_array_size(json_array_get(rows, 0));
    if (!width) die("%s: there is no table of \"%s\"; OSRM's option annotations chooses its tables", file, name);
    draft->traits.kind = SPACE_COSTS;
    draft->traits.unit = strcmp(name, "durations") == 0 ? UNIT_SECONDS : UNIT_METRES;
    const double scale = draft->traits.unit == UNIT_METRES ? metres_in_unit(file, answer) : 1;
    read_rows((RouterTable){file, options->transpose, scale}, rows, draft);
    const json_t *sources = json_object_get(answer, "sources"), *destinations = json_object_get(answer, "destinations");
    if (are_all_located(sources) && are_all_located(destinations)) {
        if (json_array_size(sources) != json_array_size(rows) || json_array_size(destinations) != width)
            die("%s: the sources and destinations are not as many as the table's rows and columns", file);
        place_waypoints(file, options->transpose ? destinations : sources, options->transpose ? sources : destinations,
                        draft);
    } else if (json_array_size(sources) && json_array_size(destinations)) {
        complain("%s: the router found no road near some place, so none has coordinates", file);
    }
    draft_set_note(draft, NOTE_NUMBERING, name_from(NUMBERED_BY_ROW));
    json_decref(answer);
    input_close(input);
}
