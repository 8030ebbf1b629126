/* --to gpkg and --to xlsx: every table that applies, with the rows of all the answers. */
#include "tools/show/kept.h"
#include "tools/show/polygons.h"
#include "tools/show/trade.h"
#include "tools/show/trips.h"
#include "tools/show/view.h"

static void add_point(Buffer *out, Point point) {
    if (!isnan(point.x + point.y)) wkt_add_pair(out, "POINT (", point);
    buffer_add_text(out, isnan(point.x + point.y) ? "\n" : ")\n");
}

static void add_line(Buffer *out, const Point *points, size_t count, bool in_degrees) {
    const size_t start = out->size;
    bool is_placed = count > 1;
    for (size_t i = 0; i < count; i++) {
        is_placed &= !isnan(points[i].x + points[i].y);
        if (i && in_degrees && fabs(points[i].x - points[i - 1].x) > 180) {
            const Point crossing = meridian_crossing(points[i - 1], points[i]);
            wkt_add_pair(out, ",", crossing);
            wkt_add_pair(out, "),(", (Point){-crossing.x, crossing.y});
        }
        wkt_add_pair(out, i ? "," : "MULTILINESTRING ((", points[i]);
    }
    if (!is_placed) out->size = start;
    buffer_add_text(out, is_placed ? "))\n" : "\n");
}

static void add_polygons(Buffer *out, const Rings *rings, uint32_t area) {
    const size_t first = rings_find(rings, area), end = rings_find(rings, area + 1);
    for (size_t i = first; i < end; i++) {
        const Ring *ring = &rings->rings[i];
        const char *opening = i == first ? "MULTIPOLYGON (((" : ring->is_hole ? "),(" : ")),((";
        for (size_t at = 0; at < ring->count; at++)
            wkt_add_pair(out, at ? "," : opening, rings->points[ring->first + at]);
    }
    buffer_add_text(out, first < end ? ")))\n" : "\n");
}

/* Gives the table these columns, unless it has some. */
static PackageTable *table_with(View *view, TableId id, const char *shape, const SheetColumn *columns, size_t count) {
    PackageTable *const table = &view->package.tables[id];
    if (table->listing.sheet.column_count) return table;
    *table = (PackageTable){.listing.sheet.space = view->space, .shape = view->package.is_workbook ? NULL : shape};
    sheet_add_columns(&table->listing.sheet, columns, count);
    return table;
}

/* The plan may be NULL. */
static void add_fact(View *view, const Plan *plan, const char *topic, const char *text) {
    static const SheetColumn columns[] = {{.key = "id"}, {.key = "topic"}, {.key = "text"}};
    if (!text) return;
    Sheet *const sheet = &table_with(view, SUMMARY_TABLE, NULL, columns, COUNT_OF(columns))->listing.sheet;
    put_plan_id(sheet, plan);
    sheet_put_text(sheet, topic);
    sheet_put_text(sheet, text);
}

static PackageTable *site_table(View *view, const Plan *plan, TableId id, const char *shape) {
    PackageTable *const table = table_with(view, id, shape, NULL, 0);
    if (!table->listing.sheet.column_count) table->listing = site_listing(view->space, plan, true);
    for (uint32_t i = 0; i < plan->site_count; i++) list_site(&table->listing, plan, i);
    return table;
}

static void add_rivals(View *view, const Plan *plan) {
    static const SheetColumn columns[] = {{.key = "id"},
                                          {.key = "site"},
                                          {.key = "label"},
                                          {"trade", .quantity = QUANTITY_AMOUNT},
                                          {"trade_before", .quantity = QUANTITY_AMOUNT}};
    PackageTable *const table = table_with(view, RIVALS_TABLE, "Point", columns, COUNT_OF(columns));
    Sheet *const sheet = &table->listing.sheet;
    Buffer storage = {0};
    for (uint32_t i = 0; i < plan->rival_count; i++) {
        const Site *rival = &plan->sites[rival_index(plan, i)];
        Figure digits;
        put_plan_id(sheet, plan);
        sheet_put_name(sheet, site_name(plan, rival_index(plan, i), &storage));
        sheet_put_name(sheet, label_text(rival->row.label, &digits));
        sheet_put_number(sheet, rival->trade);
        sheet_put_number(sheet, rival->trade_before);
        add_point(&table->geometries, rival->at);
    }
    buffer_free(&storage);
}

static void add_customers(View *view, Plan *plan) {
    PackageTable *const table = table_with(view, CUSTOMERS_TABLE, "Point", NULL, 0);
    if (!table->listing.sheet.column_count) table->listing = customer_listing(view->space, plan, true);
    plan_find_alternatives(plan);
    for (uint32_t j = 0; j < plan->problem.listed.count; j++) {
        list_customer(&table->listing, plan, j);
        const json_t *shape = json_array_get(plan->shapes, row_of(&plan->problem, j));
        if (table->shape && json_is_object(shape)) {
            table->shape = "Unknown";
            shape_write_wkt(&table->geometries, shape);
            buffer_add_char(&table->geometries, '\n');
        } else if (table->shape) {
            add_point(&table->geometries, customer_row(plan, j).at);
        }
    }
    warn_of_lost_column(view, listing_lacks(&table->listing, plan->customer_columns));
}

static void add_lines(View *view, const Plan *plan, TableId id, const MapLines *lines) {
    static const SheetColumn columns[] = {{.key = "id"}, {.key = "site"}, {"load", .quantity = QUANTITY_AMOUNT}};
    PackageTable *const table = table_with(view, id, "MultiLineString", columns, id == ROUTES_TABLE ? 3 : 2);
    Buffer storage = {0};
    for (size_t i = 0; i < lines->count; i++) {
        const MapLine *line = &lines->lines[i];
        put_plan_id(&table->listing.sheet, plan);
        sheet_put_name(&table->listing.sheet, site_name(plan, line->site, &storage));
        if (id == ROUTES_TABLE) sheet_put_number(&table->listing.sheet, line->load);
        add_line(&table->geometries, lines->points + line->first, line->count,
                 is_geographic(view->space->traits.metric));
    }
    buffer_free(&storage);
}

static void add_site_areas(View *view, const Plan *plan) {
    Areas areas = areas_of(plan, SITE_AREAS, NULL, 0);
    if (problem_has_assignment(&plan->problem)) add_fact(view, plan, "districts", pieces_phrase(&areas).text);
    repair_rings(&areas.rings, is_geographic(view->space->traits.metric));
    PackageTable *const table = site_table(view, plan, AREAS_TABLE, "MultiPolygon");
    for (uint32_t i = 0; i < areas.count; i++) add_polygons(&table->geometries, &areas.rings, i);
    areas_free(&areas);
}

static void add_zones(View *view, const Plan *plan, AreaKind kind) {
    const SheetColumn columns[] = {{.key = "id"},
                                   {.key = kind == BAND_AREAS ? "band" : "gain"},
                                   {"customers", .quantity = QUANTITY_EXACT},
                                   {"weight", .quantity = QUANTITY_AMOUNT},
                                   {"above", .quantity = QUANTITY_TRIP},
                                   {"up_to", .quantity = QUANTITY_TRIP}};
    PackageTable *const table = table_with(view, kind == BAND_AREAS ? BANDS_TABLE : GAINS_TABLE, "MultiPolygon",
                                           columns, COUNT_OF(columns) - (kind == BAND_AREAS ? 0 : 2));
    Sheet *const sheet = &table->listing.sheet;
    Areas areas = areas_of(plan, kind, view->breakdown.limits, view->breakdown.limit_count);
    repair_rings(&areas.rings, is_geographic(view->space->traits.metric));
    for (uint32_t i = 0; i < areas.count; i++) {
        if (!area_pieces(&areas, i)) continue;
        put_plan_id(sheet, plan);
        sheet_put_text(sheet, area_caption(&areas, view->space, i).text);
        sheet_put_number(sheet, areas.loads[i].customers);
        sheet_put_number(sheet, areas.loads[i].weight);
        add_polygons(&table->geometries, &areas.rings, i);
        if (kind != BAND_AREAS) continue;
        sheet_put_number(sheet, i ? areas.limits[i - 1] : NAN);
        sheet_put_number(sheet, i < areas.limit_count ? areas.limits[i] : NAN);
    }
    areas_free(&areas);
}

static void add(View *view, Plan *plan) {
    if (!plan->site_count) return;
    if (!view->written++) view->package.weight_name = plan->weight_name;
    if (!view->compares) plan_find_before(plan);
    Fact facts[MOST_FACTS];
    for (size_t i = 0, count = plan_facts(plan, facts); i < count; i++)
        add_fact(view, plan, facts[i].topic, facts[i].text);
    PackageTable *const sites = site_table(view, plan, SITES_TABLE, "Point");
    for (uint32_t i = 0; sites->shape && i < plan->site_count; i++) add_point(&sites->geometries, plan->sites[i].at);
    warn_of_lost_column(view, listing_lacks(&sites->listing, plan->site_columns));
    if (!view->package.is_workbook) count_unplaced(view, plan);
    if (view->only_sites) return;
    add_rivals(view, plan);
    add_customers(view, plan);
    PackageTable *const tables = view->package.tables;
    add_breakdown_rows(&tables[GROUPS_TABLE].listing.sheet, &tables[LENGTHS_TABLE].listing.sheet, &view->breakdown,
                       plan);
    if (view->package.is_workbook) return;
    add_lines(view, plan, ROUTES_TABLE, &plan->routes);
    add_lines(view, plan, COVERED_TABLE, &plan->covered);
    add_site_areas(view, plan);
    add_zones(view, plan, BAND_AREAS);
    if (plan->before) add_zones(view, plan, GAIN_AREAS);
}

static void end(View *view) {
    PackageTable *const tables = view->package.tables;
    if (!view->written) die("%s: not written, since there is no answer to show", view->output.name);
    add_fact(view, NULL, "title", view->title);
    add_fact(view, NULL, "times", space_note(view->space, NOTE_TIMES));
    add_fact(view, NULL, "credit", space_note(view->space, NOTE_CREDIT));
    if (view->compares) tables[COMPARISON_TABLE].listing.sheet = comparison_sheet(&view->comparison, false);
    if (view->comparison.noisy_count) tables[PLACES_TABLE].listing.sheet = chosen_sheet(&view->comparison);
    package_write(&view->package, view->space, &view->output);
    for (TableId id = 0; id < TABLES; id++) {
        listing_free(&tables[id].listing);
        buffer_free(&tables[id].geometries);
    }
}

static void begin_geopackage(View *view) {
    expect_coordinates(view);
    package_expect_gdal(&view->output);
}

static void begin_workbook(View *view) {
    view->package.is_workbook = true;
    package_expect_gdal(&view->output);
}

const Form GPKG_FORM = {.needs_lines = true, .begin = begin_geopackage, .add = add, .end = end};
const Form XLSX_FORM = {.begin = begin_workbook, .add = add, .end = end};
