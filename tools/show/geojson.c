/* One FeatureCollection (RFC 7946), a feature a line. */
#include "formats/io/number.h"
#include "formats/io/text.h"
#include "formats/records/json.h"
#include "tools/show/kept.h"
#include "tools/show/trade.h"
#include "tools/show/trips.h"
#include "tools/show/view.h"

/* The record's id is not called "id", which GIS programs take for the feature's own. */
static Buffer *begin_feature(View *view, const Plan *plan, const char *kind, uint32_t site) {
    Buffer *const out = &view->output.pending, storage = {0};
    const Figure number = figure_fixed((double)plan->number, 0);
    buffer_add_text(out, view->written++ ? ",\n" : "\n");
    degrees_flow(&view->degrees, &view->output);
    view->feature_start = out->size;
    buffer_add_text(out, "{\"type\":\"Feature\",\"properties\":{");
    json_put_text(out, "kind", kind);
    json_put_name(out, "record", plan->id.length ? plan->id : name_from(number.text));
    json_put_number(out, "p", plan->site_count);
    if (site != NO_NODE) json_put_name(out, "site", site_name(plan, site, &storage));
    buffer_free(&storage);
    return out;
}

static void end_feature(View *view, const Point *points, size_t count) {
    Buffer *const out = &view->output.pending;
    bool placed = true;
    for (size_t i = 0; i < count; i++) placed &= !isnan(points[i].x + points[i].y);
    buffer_add_text(out, placed ? "},\"geometry\":" : "},\"geometry\":null}");
    if (placed) degrees_end_feature(&view->degrees, &view->output, view->feature_start, points, count);
}

static void put_label(Buffer *out, const char *key, const json_t *label) {
    Figure digits;
    const Name text = label_text(label, &digits);
    if (text.length) json_put_name(out, key, text);
}

/* The geometry is the node's, so a row that lies elsewhere says where. */
static void put_own_place(Buffer *out, SourceRow row, Point node) {
    if (isnan(row.at.x) || (row.snap == 0 && row.at.x == node.x && row.at.y == node.y)) return;
    json_put_number(out, "own_x", row.at.x);
    json_put_number(out, "own_y", row.at.y);
    json_put_number(out, "snap", row.snap);
}

static const char SITE_KEYS[] = "kind record p site label customers load mean_dist mean_distance max_dist max_distance "
                                "fixed radius street site_cost capacity used pieces own_x own_y snap";
static const char CUSTOMER_KEYS[] =
    "kind record p site customer label weight distance site_label covered before change "
    "near_site near_dist next_site next_dist own_x own_y snap";
static const char TRADE_KEYS[] = "trade trade_was share share_was in_reach reach_was";

/* The kept columns' names as properties, each as JSON and ended by NUL. They keep clear of our own. */
static Buffer kept_keys(const Plan *plan, const json_t *columns, const char *own_keys) {
    NameTable taken = {0};
    Buffer keys = {0}, key = {0};
    for (Name rest = name_from(own_keys), word; next_word(&rest, &word);) names_add(&taken, word);
    for (Name rest = name_from(TRADE_KEYS), word; plan->trade && next_word(&rest, &word);) names_add(&taken, word);
    if (plan->problem.splits_demand) names_add(&taken, name_from("part"));
    if (plan->problem.has_least_loads) names_add(&taken, name_from("min_load"));
    for (void *at = json_object_iter((json_t *)columns); at; at = json_object_iter_next((json_t *)columns, at)) {
        key.size = 0;
        add_free_heading(&key, &taken, json_object_iter_key(at));
        json_add_string(&keys, name_from(buffer_text(&key)));
        buffer_add_char(&keys, '\0');
    }
    buffer_free(&key);
    names_free(&taken);
    return keys;
}

static void put_kept(Buffer *out, const json_t *columns, const char *keys, uint32_t row) {
    for (void *at = json_object_iter((json_t *)columns); at; at = json_object_iter_next((json_t *)columns, at)) {
        const json_t *cell = json_array_get(json_object_iter_value(at), row);
        buffer_printf(out, ",%s:", keys);
        keys += strlen(keys) + 1;
        if (json_is_string(cell)) {
            json_add_string(out, json_name(cell));
        } else if (json_is_real(cell)) {
            buffer_add_number(out, json_number_value(cell));
        } else {
            Figure digits;
            buffer_add_text(out, json_is_integer(cell) ? label_text(cell, &digits).text : "null");
        }
    }
}

static void put_alternative(Buffer *out, const Plan *plan, const char *site_key, const char *distance_key,
                            Assignment trip) {
    if (trip.site == NO_NODE) return;
    Buffer storage = {0};
    json_put_name(out, site_key, site_name(plan, trip.site, &storage));
    json_put_number(out, distance_key, tidied(trip.distance));
    buffer_free(&storage);
}

static void put_trade(Buffer *out, const Site *site) {
    json_put_number(out, "trade", tidied(site->trade));
    json_put_number(out, "trade_was", tidied(site->trade_before));
}

static void put_share(Buffer *out, const CustomerTrade *trade, const char *share_key, const char *count_key) {
    json_put_number(out, share_key, tidied(trade->share));
    json_put_number(out, count_key, trade->in_reach);
}

/* A layer's names have at most ten letters, which is all that a shapefile keeps. */
static void begin_site(View *view, const Plan *plan, uint32_t i, const char *keys) {
    const Site *site = &plan->sites[i];
    Buffer *const out = begin_feature(view, plan, view->layer == AREA_FEATURES ? "area" : "site", i);
    const bool is_layer = view->layer != ALL_FEATURES;
    const Name street = site_street(plan, i);
    put_label(out, "label", site->row.label);
    json_put_number(out, "customers", site->load.customers);
    json_put_number(out, "load", tidied(site->load.weight));
    json_put_number(out, is_layer ? "mean_dist" : "mean_distance", tidied(mean_distance(site->load)));
    json_put_number(out, is_layer ? "max_dist" : "max_distance", tidied(worst_distance(site->load)));
    json_put_bool(out, "fixed", site->fixed);
    if (!isnan(plan->reach)) json_put_number(out, "radius", plan->reach);
    if (street.length) json_put_name(out, "street", street);
    if (plan->problem.has_site_costs) json_put_number(out, "site_cost", site->opening_cost);
    if (plan->problem.has_capacities) json_put_number(out, "capacity", site->capacity);
    if (plan->problem.has_least_loads) json_put_number(out, "min_load", site->least_load);
    if (problem_has_assignment(&plan->problem)) json_put_number(out, "used", tidied(site->used));
    if (plan->trade) put_trade(out, site);
    put_own_place(out, site->row, site->at);
    put_kept(out, plan->site_columns, keys, i);
}

static void add_customer(View *view, const Plan *plan, uint32_t j, const char *keys) {
    const Node node = plan->problem.listed.nodes[j];
    const Point at = space_point(view->space, node);
    const Assignment to = plan->assignments[j];
    const SourceRow row = customer_row(plan, j);
    Buffer *const out = begin_feature(view, plan, "customer", to.site);
    json_add_key(out, "customer");
    json_add_node(out, view->space, node);
    put_label(out, "label", row.label);
    json_put_number(out, "weight", plan->problem.listed.weights[j]);
    if (plan->problem.splits_demand) json_put_number(out, "part", share_of_row(&plan->problem, j));
    json_put_number(out, "distance", tidied(served_distance(to)));
    if (to.site != NO_NODE) put_label(out, "site_label", plan->sites[to.site].row.label);
    if (!isnan(plan->reach)) json_put_bool(out, "covered", is_within_reach(plan, to));
    put_own_place(out, row, at);
    if (plan->before) {
        json_put_number(out, "before", tidied(plan->before[j].distance));
        json_put_number(out, "change", tidied(trip_change(plan, j)));
    }
    put_alternative(out, plan, "near_site", "near_dist", plan->nearest[j]);
    put_alternative(out, plan, "next_site", "next_dist", plan->second[j]);
    if (plan->trade) put_share(out, &plan->trade[j], "share", "in_reach");
    if (plan->trade_before) put_share(out, &plan->trade_before[j], "share_was", "reach_was");
    put_kept(out, plan->customer_columns, keys, row_of(&plan->problem, j));
    const json_t *shape = json_array_get(plan->shapes, row_of(&plan->problem, j));
    if (json_is_object(shape)) {
        buffer_add_text(out, "},\"geometry\":");
        degrees_end_shape(&view->degrees, &view->output, view->feature_start, shape);
    } else {
        end_feature(view, &at, 1);
    }
}

static void add_lines(View *view, const Plan *plan, const MapLines *lines, const char *kind) {
    for (size_t i = 0; i < lines->count; i++) {
        const MapLine *line = &lines->lines[i];
        Buffer *const out = begin_feature(view, plan, kind, line->site);
        if (lines == &plan->routes) json_put_number(out, "load", tidied(line->load));
        end_feature(view, lines->points + line->first, line->count);
    }
}

static void begin(View *view) {
    expect_coordinates(view);
    view->degrees = degrees_open(view->space);
    Buffer *const out = &view->output.pending;
    const char *credit = space_note(view->space, NOTE_CREDIT), *times = space_note(view->space, NOTE_TIMES);
    buffer_add_text(out, "{\"type\":\"FeatureCollection\"");
    if (credit) json_put_text(out, "attribution", credit);
    if (times) json_put_text(out, "times", times);
    buffer_add_text(out, ",\"features\":[");
}

static bool wants(const View *view, FeatureKind kind) {
    return view->only_sites ? kind == SITE_FEATURES : view->layer == ALL_FEATURES || view->layer == kind;
}

static void add_sites(View *view, const Plan *plan) {
    Buffer keys = kept_keys(plan, plan->site_columns, SITE_KEYS);
    for (uint32_t i = 0; i < plan->site_count; i++) {
        begin_site(view, plan, i, buffer_text(&keys));
        end_feature(view, &plan->sites[i].at, 1);
    }
    buffer_free(&keys);
}

static void add_rivals(View *view, const Plan *plan) {
    Buffer keys = kept_keys(plan, plan->rival_columns, SITE_KEYS);
    for (uint32_t i = 0; i < plan->rival_count; i++) {
        const Site *rival = &plan->sites[rival_index(plan, i)];
        Buffer *const out = begin_feature(view, plan, "rival", rival_index(plan, i));
        put_label(out, "label", rival->row.label);
        put_trade(out, rival);
        put_own_place(out, rival->row, rival->at);
        put_kept(out, plan->rival_columns, buffer_text(&keys), i);
        end_feature(view, &rival->at, 1);
    }
    buffer_free(&keys);
}

static void add_customers(View *view, Plan *plan) {
    Buffer keys = kept_keys(plan, plan->customer_columns, CUSTOMER_KEYS);
    plan_find_before(plan);
    plan_find_alternatives(plan);
    for (uint32_t j = 0; j < plan->problem.listed.count; j++) add_customer(view, plan, j, buffer_text(&keys));
    buffer_free(&keys);
}

static void begin_zone(View *view, const Plan *plan, const Areas *areas, uint32_t i) {
    const char *kind = areas->kind == BAND_AREAS ? "band" : "gain";
    Buffer *const out = begin_feature(view, plan, kind, NO_NODE);
    json_put_text(out, kind, area_caption(areas, view->space, i).text);
    if (areas->kind == BAND_AREAS) {
        json_put_number(out, "above", i ? areas->limits[i - 1] : NAN);
        json_put_number(out, "up_to", i < areas->limit_count ? areas->limits[i] : NAN);
    }
    json_put_number(out, "customers", areas->loads[i].customers);
    json_put_number(out, "weight", tidied(areas->loads[i].weight));
}

static void end_area(Buffer *out, const Rings *rings, uint32_t area) {
    const size_t first = rings_find(rings, area), end = rings_find(rings, area + 1);
    buffer_add_text(out, "},\"geometry\":");
    for (size_t i = first; i < end; i++) {
        const Ring *ring = &rings->rings[i];
        buffer_add_text(out, i == first      ? "{\"type\":\"MultiPolygon\",\"coordinates\":[["
                             : ring->is_hole ? "],"
                                             : "]],[");
        for (size_t at = 0; at < ring->count; at++) {
            buffer_add_char(out, at ? ',' : '[');
            json_add_point(out, rings->points[ring->first + at]);
        }
    }
    buffer_add_text(out, first < end ? "]]]}}" : "null}");
}

/* Pieces are counted before the cut at 180 degrees. */
static void add_areas(View *view, Plan *plan) {
    Areas areas = layer_areas(view, plan, area_kind(view->layer));
    const bool by_site = areas.kind == SITE_AREAS;
    if (by_site && problem_has_assignment(&plan->problem)) complain("districts: %s", pieces_phrase(&areas).text);
    uint32_t *pieces = NEW(uint32_t, areas.count);
    for (uint32_t i = 0; i < areas.count; i++) pieces[i] = area_pieces(&areas, i);
    degrees_convert(&view->degrees, &areas.rings);
    Buffer keys = kept_keys(plan, plan->site_columns, SITE_KEYS);
    for (uint32_t i = 0; i < areas.count; i++) {
        if (by_site) {
            begin_site(view, plan, i, buffer_text(&keys));
            json_put_number(&view->output.pending, "pieces", pieces[i]);
        } else if (pieces[i]) {
            begin_zone(view, plan, &areas, i);
        }
        if (by_site || pieces[i]) end_area(&view->output.pending, &areas.rings, i);
    }
    RELEASE(pieces, keys.bytes);
    areas_free(&areas);
}

static void add(View *view, Plan *plan) {
    if (!plan->site_count) return;
    count_unplaced(view, plan);
    if (is_area_layer(view->layer)) add_areas(view, plan);
    if (wants(view, SITE_FEATURES)) add_sites(view, plan);
    if (wants(view, RIVAL_FEATURES)) add_rivals(view, plan);
    if (wants(view, CUSTOMER_FEATURES)) add_customers(view, plan);
    if (wants(view, ROUTE_FEATURES)) add_lines(view, plan, &plan->routes, "route");
    if (wants(view, COVERED_FEATURES)) add_lines(view, plan, &plan->covered, "covered");
}

static void end(View *view) {
    degrees_close(&view->degrees, &view->output);
    buffer_add_text(&view->output.pending, "\n]}\n");
}

const Form GEOJSON_FORM = {.needs_lines = true, .begin = begin, .add = add, .end = end};
