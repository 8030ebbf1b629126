#include "formats/foreign/line_layer.h"

#include "formats/foreign/columns.h"
#include "formats/foreign/earth.h"
#include "formats/io/number.h"

/* Stated lengths that differ from the drawn metres by more than this factor are likely to be in another unit. */
static const double SUSPECT_LENGTH_RATIO = 1.5;

static const PolylineRoad PLAIN_ROAD = {
    .length = NAN, .length_back = NAN, .speed = NAN, .oneway = ONEWAY_BOTH, .end_levels = {NAN, NAN}};

LineLayer line_layer_open(const Text *where, const ReadOptions *options) {
    if (options->speed && !options->by_time) die("--speed goes with --cost time");
    if (options->speeds && !options->class_speeds)
        die("--speeds %s is for OpenStreetMap's own files; for lines, give a file of km/h by class", options->speeds);
    if (options->by_time && !options->speed && !options->speeds && !(options->kmh > 0))
        die("--cost time needs --speed for lines, or --speeds or --kmh; for an attribute that holds times, give "
            "--columns alone");
    if (options->columns && strchr(options->columns, ',')) die("for lines, --columns takes one name: the length");
    const double speed = options->speed ? parse_speed(name_from(options->speed), false) : NAN;
    if (speed > 0 && options->kmh > 0) die("give one speed for all lines with --speed or with --kmh, not both");
    const char *column = speed > 0 ? NULL : options->speed;
    const bool all_two_way = options->oneway && !strcmp(options->oneway, "none");
    return (LineLayer){.road = PLAIN_ROAD,
                       .where = where,
                       .options = options,
                       .chosen = {[LINE_LENGTH] = options->columns,
                                  [LINE_SPEED] = column,
                                  [LINE_ONEWAY] = all_two_way ? NULL : options->oneway},
                       .common_speed = speed > 0 ? speed : options->kmh,
                       .in_miles = column && heading_says_mph(name_from(column)),
                       .oneway = oneway_column(name_from(options->oneway ? options->oneway : "")),
                       .swappable = true};
}

void line_layer_add_vertex(LineLayer *layer, Point point) {
    if (!is_on_earth(point) && !layer->off_earth_line) layer->off_earth_line = layer->where->line_number;
    layer->swappable &= is_on_earth((Point){point.y, point.x});
    polylines_add_vertex(&layer->lines, point);
}

bool line_layer_can_spare(const LineLayer *layer, LineAttribute attribute) {
    if (attribute == LINE_SPEED) return layer->chosen[LINE_CLASS] || !isnan(layer->common_speed);
    return attribute == LINE_ONEWAY || (attribute == LINE_CLASS && layer->lines.road_count);
}

/* The line's own speed, or else its class's, or else the common one. Exports write 0 for a speed that is not known. */
static double road_speed(const LineLayer *layer, const Name values[LINE_ATTRIBUTES], double of_class) {
    const Name text = values[LINE_SPEED];
    const double own = text.length ? parse_speed(text, layer->in_miles) : 0;
    const double other = isnan(of_class) ? layer->common_speed : of_class;
    if (own > 0) return own;
    if (own == 0 && other > 0) return other;
    if (own == 0 && layer->chosen[LINE_CLASS])
        text_die(layer->where, "--speeds does not list the class \"%.*s\"; add it, or give --kmh for all such lines",
                 NAME_ARGS(excerpt(values[LINE_CLASS].length ? values[LINE_CLASS] : name_from(""))));
    if (!text.length) text_die(layer->where, "the speed is missing; --kmh gives one to all such lines");
    text_die(layer->where, "the speed \"%.*s\" is not a number of km/h above 0%s", NAME_ARGS(excerpt(text)),
             own == 0 ? "; --kmh gives one to all such lines" : "");
}

StreetColumn line_layer_column(const LineLayer *layer, Name heading) {
    const ReadOptions *options = layer->options;
    for (LineAttribute attribute = 0; attribute < LINE_ATTRIBUTES; attribute++)
        if (layer->chosen[attribute] && names_alike(heading, name_from(layer->chosen[attribute]))) return STREET_OTHER;
    const StreetColumn kind =
        street_column(heading, name_from(options->columns ? options->columns : ""), options->by_time);
    const bool is_of_ways = kind == STREET_LENGTH_BACK || kind == STREET_WAY_BACK || kind == STREET_REVERSED;
    if (!options->oneway) return kind;
    if (kind == STREET_DIRECTION || (is_of_ways && !layer->chosen[LINE_ONEWAY])) return STREET_OTHER;
    return kind == STREET_LENGTH_BACK ? STREET_WAY_BACK : kind;
}

static void see_rules(LineLayer *layer, Name heading, Name value) {
    bool has_more = false;
    const Oneway oneway = overture_directions(value, &has_more);
    if (has_more) unread_count(&layer->unread, STREET_RULES, heading);
    if (layer->options->oneway) return;
    layer->road.oneway &= oneway;
    layer->ruled += oneway != ONEWAY_BOTH;
}

static void see_level(LineLayer *layer, StreetColumn kind, Name heading, Name value) {
    double level = 0;
    const bool is_number = !parse_number(value, &level) && fabs(level) < MOST_NODES;
    if (kind != STREET_LEVEL) {
        /* A fraction is a height, and two surveys of one junction need not agree on that. */
        if (!is_number || level != floor(level)) return;
        layer->road.end_levels[kind == STREET_LAST_LEVEL] = (float)level;
    } else {
        /* A layer of a drawing may be called anything, and is no level. */
        if (is_number ? level == 0 : !name_alike_among(value, "yes y true t viaduct")) return;
        layer->road.storey = layer->road.storey ? layer->road.storey : names_add(&layer->storeys, value) + 1;
    }
    unread_count(&layer->unread, kind, heading);
}

void line_layer_see(LineLayer *layer, StreetColumn kind, Name heading, Name value) {
    if (kind == STREET_OTHER || kind == STREET_DIRECTION) {
        /* ArcGIS's codes give an attribute away, whatever it is called. */
        const bool restricts = kind == STREET_DIRECTION ? oneway_restricts(heading, value)
                                                        : value.length == 2 && name_among(value, "FT TF");
        if (restricts && !layer->options->oneway) unread_count(&layer->unread, STREET_DIRECTION, heading);
    } else if (kind == STREET_LENGTH_BACK) {
        buffer_set_name(&layer->length_back, value);
        layer->has_length_back = layer->any_has_length_back = true;
    } else if (kind == STREET_RULES) {
        see_rules(layer, heading, value);
    } else if (kind == STREET_FIRST_LEVEL || kind == STREET_LAST_LEVEL || kind == STREET_LEVEL) {
        see_level(layer, kind, heading, value);
    } else {
        layer->has_row_each_way |= kind == STREET_REVERSED;
        unread_see(&layer->unread, kind, heading, value);
    }
}

/* NaN for a direction that is closed, as in a list of edges. */
static double open_length(const Text *where, Name text) {
    const double length = !text.length || means_no_route(text) ? NAN : expect_number(where, text, "length");
    return length < 0 ? NAN : length;
}

static void read_both_lengths(LineLayer *layer, Name length, PolylineRoad *road) {
    const double forth = open_length(layer->where, length);
    const double back = open_length(layer->where, buffer_name(&layer->length_back));
    road->oneway &= (isnan(forth) ? 0 : ONEWAY_FORWARD) | (isnan(back) ? 0 : ONEWAY_BACKWARD);
    road->length = isnan(forth) ? back : forth;
    road->length_back = back;
}

/* A closed road needs no length or speed. An N that is closed only by later codes has to have them. */
void line_layer_end_feature(LineLayer *layer, const Name values[LINE_ATTRIBUTES]) {
    PolylineRoad road = layer->road;
    road.line_number = layer->where->line_number;
    if (layer->chosen[LINE_ONEWAY]) road.oneway = oneway_read(&layer->oneway, layer->where, values[LINE_ONEWAY]);
    const double of_class = class_speed(layer->options->class_speeds, values[LINE_CLASS]);
    if (of_class == 0) road.oneway = ONEWAY_CLOSED;
    if (layer->has_length_back) read_both_lengths(layer, values[LINE_LENGTH], &road);
    const bool is_open = oneway_settled(&layer->oneway, road.oneway) != ONEWAY_CLOSED;
    if (is_open && layer->chosen[LINE_LENGTH] && !layer->has_length_back)
        road.length = expect_amount(layer->where, values[LINE_LENGTH], "length");
    if (is_open && layer->options->by_time) road.speed = road_speed(layer, values, of_class);
    polylines_end_road(&layer->lines, road);
    layer->road = PLAIN_ROAD;
    layer->has_length_back = false;
}

static bool is_in_degrees(const LineLayer *layer, CrsKind kind) {
    const char *file = layer->where->input->name;
    const unsigned long long line = layer->off_earth_line;
    if (kind != CRS_UNSTATED && kind != CRS_DEGREES) return false;
    if (line && (layer->swappable || kind == CRS_DEGREES))
        die("%s:%llu: a position is not on Earth; GeoJSON puts longitude first, then latitude", file, line);
    if (line) complain("%s:%llu: the positions are not degrees, so they are taken to be on a plane", file, line);
    return !line;
}

/* Sets the draft's metric and system. Returns the metres in a unit of drawn length, or 0 where that is not known. */
static double settle_coordinates(LineLayer *layer, const Crs *crs, Draft *draft) {
    const char *file = layer->where->input->name;
    Polylines *const lines = &layer->lines;
    const Crs judged = layer->chosen[LINE_LENGTH]
                           ? *crs
                           : crs_judge_scale(file, crs, lines->points, lines->point_count, !layer->keeps_plane);
    crs_apply(file, &judged, lines->points, lines->point_count, draft);
    if (is_in_degrees(layer, crs->kind)) draft->traits.metric = METRIC_GREAT_CIRCLE;
    return is_geographic(draft->traits.metric) ? 1 : crs->metres;
}

static void check_lengths_are_metres(const LineLayer *layer, Metric metric, double metres) {
    const Polylines *lines = &layer->lines;
    double stated = 0, drawn = 0;
    for (size_t i = 0, at = 0; i < lines->road_count; at = lines->roads[i++].points_end) {
        if (isnan(lines->roads[i].length)) continue;
        stated += lines->roads[i].length;
        for (; at + 1 < lines->roads[i].points_end; at++)
            if (!isnan(lines->points[at].x + lines->points[at + 1].x))
                drawn += metres * metric_distance(metric, lines->points[at], lines->points[at + 1]);
    }
    if (drawn > 0 && (stated > SUSPECT_LENGTH_RATIO * drawn || drawn > SUSPECT_LENGTH_RATIO * stated))
        complain("%s: --speed takes the lengths in \"%s\" for metres, but they are %.3g times the metres drawn",
                 layer->where->input->name, layer->chosen[LINE_LENGTH], stated / drawn);
}

static void settle_roads(LineLayer *layer, double metres, Draft *draft) {
    const char *file = layer->where->input->name;
    const bool is_stated = layer->chosen[LINE_LENGTH], by_time = layer->options->by_time;
    if (by_time && is_stated) check_lengths_are_metres(layer, draft->traits.metric, metres);
    if (by_time && !is_stated && metres == 0)
        complain("%s: --speed takes the coordinates for metres; --crs says what they are", file);
    if (!by_time && !is_stated && metres != 0 && metres != 1)
        complain("%s: lengths are in its system's unit, which is %.9g m", file, metres);
    set_length_unit(draft,
                    by_time || is_stated || (layer->keeps_plane && metres == 1 && !is_geographic(draft->traits.metric))
                        ? 0
                        : metres);
    if (by_time) draft->traits.unit = UNIT_SECONDS;
    for (size_t i = 0; i < layer->lines.road_count; i++) {
        PolylineRoad *const road = &layer->lines.roads[i];
        road->speed /= KMH_PER_METRE_A_SECOND * (is_stated || metres == 0 ? 1 : metres);
        road->oneway = oneway_settled(&layer->oneway, road->oneway);
    }
}

static void note_attributes(LineLayer *layer, const char *file) {
    UnreadColumns *const unread = &layer->unread;
    const char *direction = buffer_text(&unread->headings[STREET_DIRECTION]);
    const StreetColumn end = unread->counts[STREET_FIRST_LEVEL] ? STREET_FIRST_LEVEL : STREET_LAST_LEVEL;
    if (unread->counts[STREET_DIRECTION] && !layer->ruled && !layer->any_has_length_back)
        complain("%s: every line runs both ways, even the %llu marked \"%s\"; --oneway %s reads that", file,
                 (unsigned long long)unread->counts[STREET_DIRECTION], direction, direction);
    if (layer->ruled)
        complain(
            "%s: took %llu of the lines for one-way, by their access_restrictions; for walkers, give --oneway none",
            file, (unsigned long long)layer->ruled);
    if (layer->lines.parted)
        complain("%s: took \"%s\" and its like for the levels of the lines' ends, so %llu of those do not meet a line "
                 "on another level",
                 file, buffer_text(&unread->headings[end]), (unsigned long long)layer->lines.parted);
    if (layer->lines.crossings)
        complain("%s: the column \"%s\" is not read, so lines on different levels meet at %llu of their shared "
                 "vertices; columns F_ZLEV and T_ZLEV, for the levels of their ends, keep them apart",
                 file, buffer_text(&unread->headings[STREET_LEVEL]), (unsigned long long)layer->lines.crossings);
    unread_finish(unread, file);
}

void line_layer_finish(LineLayer *layer, const Crs *crs, Draft *draft) {
    const char *file = layer->where->input->name;
    if (layer->others)
        complain("%s: left out geometries that are not lines: %llu", file, (unsigned long long)layer->others);
    if (layer->in_miles) complain("%s: took \"%s\" to be in miles an hour", file, layer->chosen[LINE_SPEED]);
    if (layer->chosen[LINE_ONEWAY]) oneway_note_doubt(&layer->oneway, file);
    settle_roads(layer, settle_coordinates(layer, crs, draft), draft);
    polylines_finish(&layer->lines, layer->options->join, draft);
    if (layer->has_row_each_way) split_unequal_edges(draft);
    note_attributes(layer, file);
    buffer_free(&layer->length_back);
    names_free(&layer->storeys);
}
