#include "tools/show/listing.h"

#include "formats/io/text.h"
#include "tools/show/kept.h"
#include "tools/show/naming.h"
#include "tools/show/trade.h"
#include "tools/show/trips.h"

void put_plan_id(Sheet *sheet, const Plan *plan) {
    if (plan && plan->id.length) {
        sheet_put_name(sheet, plan->id);
    } else {
        sheet_put_number(sheet, plan ? (double)plan->number : NAN);
    }
}

static void add_keys(Sheet *sheet, Quantity quantity, const char *keys) {
    Buffer key = {0};
    for (Name rest = name_from(keys), word; next_word(&rest, &word); key.size = 0) {
        buffer_add(&key, word.text, word.length);
        sheet_add_column(sheet, (SheetColumn){buffer_text(&key), .quantity = quantity});
    }
    buffer_free(&key);
}

void add_point_columns(Sheet *sheet, bool for_people) {
    const bool geographic = is_geographic(sheet->space->traits.metric);
    if (!for_people) {
        add_keys(sheet, QUANTITY_COORDINATE, geographic ? "lon lat" : "x y");
        return;
    }
    sheet_add_column(sheet, (SheetColumn){NULL, geographic ? "lat" : "x", .quantity = QUANTITY_COORDINATE});
    sheet_add_column(sheet, (SheetColumn){NULL, geographic ? "lon" : "y", QUANTITY_COORDINATE, .like_last = true});
}

void put_point(Sheet *sheet, Point point, bool for_people) {
    const bool swapped = for_people && is_geographic(sheet->space->traits.metric);
    sheet_put_number(sheet, swapped ? point.y : point.x);
    sheet_put_number(sheet, swapped ? point.x : point.y);
}

static void add_kept_columns(Listing *listing, const json_t *columns) {
    Sheet *const sheet = &listing->sheet;
    NameTable taken = {0};
    Buffer key = {0};
    for (size_t i = 0; i < sheet->column_count; i++)
        if (sheet->columns[i].key) names_add(&taken, name_from(sheet->columns[i].key));
    if (listing->has_shapes) names_add(&taken, name_from("geometry"));
    for (void *at = json_object_iter((json_t *)columns); at; at = json_object_iter_next((json_t *)columns, at)) {
        names_add(&listing->kept, name_from(json_object_iter_key(at)));
        key.size = 0;
        add_free_heading(&key, &taken, json_object_iter_key(at));
        sheet_add_column(sheet, (SheetColumn){buffer_text(&key), .quantity = QUANTITY_EXACT});
    }
    buffer_free(&key);
    names_free(&taken);
}

const char *listing_lacks(const Listing *listing, const json_t *columns) {
    for (void *at = json_object_iter((json_t *)columns); at; at = json_object_iter_next((json_t *)columns, at))
        if (names_find(&listing->kept, name_from(json_object_iter_key(at))) == NO_NODE) return json_object_iter_key(at);
    return NULL;
}

static void put_label(Sheet *sheet, const json_t *label) {
    Figure digits;
    sheet_put_name(sheet, label_text(label, &digits));
}

/* A whole number that a double cannot hold keeps its digits, as text. */
static void put_kept_cells(Listing *listing, const json_t *columns, uint32_t row) {
    for (uint32_t i = 0; i < listing->kept.count; i++) {
        const Name heading = names_get(&listing->kept, i);
        const json_t *cell = json_array_get(json_object_getn(columns, heading.text, heading.length), row);
        if (json_is_real(cell) || (json_is_integer(cell) && fabs(json_number_value(cell)) < LARGEST_EXACT)) {
            sheet_put_number(&listing->sheet, json_number_value(cell));
        } else {
            put_label(&listing->sheet, cell);
        }
    }
}

Listing site_listing(const Space *space, const Plan *plan, bool wide) {
    const SheetColumn columns[] = {{"id", .quantity = QUANTITY_TEXT},
                                   {"site", .quantity = QUANTITY_TEXT},
                                   {"label", .quantity = QUANTITY_TEXT},
                                   {.heading = "site"},
                                   {.heading = ""},
                                   {"customers", "customers", .quantity = QUANTITY_EXACT},
                                   {"load", plan ? weight_word(plan, "load") : "load", .quantity = QUANTITY_AMOUNT},
                                   {NULL, "share", .quantity = QUANTITY_SHARE},
                                   {"mean_distance", "mean", .quantity = QUANTITY_TRIP},
                                   {"max_distance", "worst", QUANTITY_TRIP, .like_last = true},
                                   {NULL, "used", .quantity = QUANTITY_AMOUNT},
                                   {NULL, "capacity", QUANTITY_AMOUNT, .like_last = true},
                                   {NULL, "full", .quantity = QUANTITY_SHARE},
                                   {NULL, "opening", .quantity = QUANTITY_AMOUNT}};
    Listing listing = {.sheet = {.space = space},
                       .wide = wide,
                       .has_trade = plan && plan->trade,
                       .has_least_loads = plan && plan->problem.has_least_loads};
    Sheet *const sheet = &listing.sheet;
    sheet_add_columns(sheet, columns, COUNT_OF(columns));
    add_point_columns(sheet, true);
    sheet_add_column(sheet, (SheetColumn){.heading = "node"});
    add_keys(sheet, QUANTITY_EXACT, "fixed p");
    add_point_columns(sheet, false);
    if (plan && listing.has_trade) {
        sheet_add_column(sheet,
                         (SheetColumn){"trade", is_market(plan) ? "trade" : "in reach", .quantity = QUANTITY_AMOUNT});
        add_keys(sheet, QUANTITY_AMOUNT, "trade_before");
    }
    if (!wide) return listing;
    add_keys(sheet, QUANTITY_TEXT, "street");
    add_keys(sheet, QUANTITY_COORDINATE, is_geographic(space->traits.metric) ? "own_lon own_lat" : "own_x own_y");
    add_keys(sheet, QUANTITY_EXACT, "snap site_cost capacity");
    add_keys(sheet, QUANTITY_AMOUNT, "used");
    if (listing.has_least_loads) add_keys(sheet, QUANTITY_EXACT, "min_load");
    if (plan) add_kept_columns(&listing, plan->site_columns);
    return listing;
}

static bool title_has_name(Name title, Name name) {
    take_prefix(&title, NODE_PREFIX);
    return name_compare(title, name) == 0;
}

/* What a site uses of its capacity is its load, unless the record has "customer_load". */
static void put_site_figures(Sheet *sheet, const Problem *problem, const Site *site) {
    sheet_put_number(sheet, site->load.customers);
    sheet_put_number(sheet, site->load.weight);
    sheet_put_number(sheet, problem->total_weight > 0 ? site->load.weight / problem->total_weight : 0);
    sheet_put_number(sheet, mean_distance(site->load));
    sheet_put_number(sheet, worst_distance(site->load));
    sheet_put_number(sheet, problem_has_assignment(problem) && problem->loads ? site->used : NAN);
    sheet_put_number(sheet, site->capacity);
    sheet_put_number(sheet, fullness(site));
    sheet_put_number(sheet, problem->has_site_costs && !site->fixed ? site->opening_cost : NAN);
}

static void widen_site(Listing *listing, const Plan *plan, uint32_t index) {
    Sheet *const sheet = &listing->sheet;
    const Site *site = &plan->sites[index];
    sheet_put_name(sheet, site_street(plan, index));
    put_point(sheet, site->row.at, false);
    sheet_put_number(sheet, site->row.snap);
    sheet_put_number(sheet, plan->problem.has_site_costs ? site->opening_cost : NAN);
    sheet_put_number(sheet, site->capacity);
    sheet_put_number(sheet, problem_has_assignment(&plan->problem) ? site->used : NAN);
    if (listing->has_least_loads) sheet_put_number(sheet, site->least_load);
    put_kept_cells(listing, plan->site_columns, index);
}

void list_site(Listing *listing, const Plan *plan, uint32_t index) {
    Sheet *const sheet = &listing->sheet;
    const Site *site = &plan->sites[index];
    Buffer titles = {0}, names = {0};
    const Name title = site_title(plan, index, &titles), name = site_name(plan, index, &names);
    put_plan_id(sheet, plan);
    sheet_put_name(sheet, name);
    put_label(sheet, site->row.label);
    sheet_put_name(sheet, title);
    sheet_put_text(sheet, site->fixed ? "fixed" : plan->problem.fixed.count ? "new" : "");
    put_site_figures(sheet, &plan->problem, site);
    put_point(sheet, site->row.at, true);
    sheet_put_name(sheet, title_has_name(title, name) ? name_from("") : name);
    sheet_put_flag(sheet, site->fixed);
    sheet_put_number(sheet, plan->site_count);
    put_point(sheet, site->at, false);
    if (listing->has_trade) {
        sheet_put_number(sheet, site->trade);
        sheet_put_number(sheet, site->trade_before);
    }
    if (listing->wide) widen_site(listing, plan, index);
    buffer_free(&titles);
    buffer_free(&names);
}

Listing customer_listing(const Space *space, const Plan *plan, bool wide) {
    Listing listing = {.sheet = {.space = space},
                       .wide = wide,
                       .has_shapes = wide && plan && plan->shapes,
                       .has_trade = plan && plan->trade,
                       .has_parts = plan && plan->problem.splits_demand};
    Sheet *const sheet = &listing.sheet;
    add_keys(sheet, QUANTITY_TEXT, "id customer label");
    add_keys(sheet, QUANTITY_EXACT, "weight");
    add_keys(sheet, QUANTITY_TEXT, "site");
    add_keys(sheet, QUANTITY_TRIP, "distance");
    if (!wide) return listing;
    add_keys(sheet, QUANTITY_TEXT, "site_label site_street");
    add_keys(sheet, QUANTITY_EXACT, "p");
    add_point_columns(sheet, false);
    add_keys(sheet, QUANTITY_EXACT, "snap covered");
    add_keys(sheet, QUANTITY_TRIP, "before_distance change");
    add_keys(sheet, QUANTITY_TEXT, "nearest_site nearest_label");
    add_keys(sheet, QUANTITY_TRIP, "nearest_distance");
    add_keys(sheet, QUANTITY_TEXT, "second_site second_label");
    add_keys(sheet, QUANTITY_TRIP, "second_distance");
    if (listing.has_trade) {
        add_keys(sheet, QUANTITY_SHARE, "share share_before");
        add_keys(sheet, QUANTITY_EXACT, "in_reach in_reach_before");
    }
    if (listing.has_parts) add_keys(sheet, QUANTITY_EXACT, "part");
    if (plan) add_kept_columns(&listing, plan->customer_columns);
    if (listing.has_shapes) add_keys(sheet, QUANTITY_TEXT, "geometry");
    return listing;
}

static void put_site_name(Sheet *sheet, const Plan *plan, uint32_t site) {
    Buffer storage = {0};
    sheet_put_name(sheet, site == NO_NODE ? name_from("") : site_name(plan, site, &storage));
    buffer_free(&storage);
}

static void put_site_label(Sheet *sheet, const Plan *plan, uint32_t site) {
    put_label(sheet, site == NO_NODE ? NULL : plan->sites[site].row.label);
}

static void put_alternative(Sheet *sheet, const Plan *plan, Assignment trip) {
    put_site_name(sheet, plan, trip.site);
    put_site_label(sheet, plan, trip.site);
    sheet_put_number(sheet, trip.distance);
}

static void put_shape(Sheet *sheet, const json_t *shape) {
    Buffer wkt = {0};
    if (json_is_object(shape)) shape_write_wkt(&wkt, shape);
    sheet_put_text(sheet, buffer_text(&wkt));
    buffer_free(&wkt);
}

static void widen_customer(Listing *listing, const Plan *plan, uint32_t j) {
    Sheet *const sheet = &listing->sheet;
    const Assignment to = plan->assignments[j];
    const SourceRow row = customer_row(plan, j);
    put_site_label(sheet, plan, to.site);
    sheet_put_name(sheet, to.site == NO_NODE ? name_from("") : site_street(plan, to.site));
    sheet_put_number(sheet, plan->site_count);
    put_point(sheet, row.at, false);
    sheet_put_number(sheet, row.snap);
    if (isnan(plan->reach)) {
        sheet_put_text(sheet, "");
    } else {
        sheet_put_flag(sheet, is_within_reach(plan, to));
    }
    sheet_put_number(sheet, plan->before ? plan->before[j].distance : NAN);
    sheet_put_number(sheet, trip_change(plan, j));
    put_alternative(sheet, plan, plan->nearest[j]);
    put_alternative(sheet, plan, plan->second[j]);
    if (listing->has_trade) {
        sheet_put_number(sheet, plan->trade ? plan->trade[j].share : NAN);
        sheet_put_number(sheet, plan->trade_before ? plan->trade_before[j].share : NAN);
        sheet_put_number(sheet, plan->trade ? (double)plan->trade[j].in_reach : NAN);
        sheet_put_number(sheet, plan->trade_before ? (double)plan->trade_before[j].in_reach : NAN);
    }
    if (listing->has_parts) sheet_put_number(sheet, share_of_row(&plan->problem, j));
    put_kept_cells(listing, plan->customer_columns, row_of(&plan->problem, j));
    if (listing->has_shapes) put_shape(sheet, json_array_get(plan->shapes, row_of(&plan->problem, j)));
}

void list_customer(Listing *listing, const Plan *plan, uint32_t j) {
    Sheet *const sheet = &listing->sheet;
    char digits[DIGITS_SIZE];
    put_plan_id(sheet, plan);
    sheet_put_name(sheet, space_name(sheet->space, plan->problem.listed.nodes[j], digits));
    put_label(sheet, json_array_get(plan->rows.labels, row_of(&plan->problem, j)));
    sheet_put_number(sheet, plan->problem.listed.weights[j]);
    put_site_name(sheet, plan, plan->assignments[j].site);
    sheet_put_number(sheet, served_distance(plan->assignments[j]));
    if (listing->wide) widen_customer(listing, plan, j);
}

void listing_free(Listing *listing) {
    sheet_free(&listing->sheet);
    names_free(&listing->kept);
}
