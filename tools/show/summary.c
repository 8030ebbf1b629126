/* --to table: a summary and a table of sites for each answer, and one table for a whole tour. */
#include "formats/draw/columns.h"
#include "formats/io/text.h"
#include "tools/show/units.h"
#include "tools/show/view.h"

enum {
    LONGEST_TITLE = 40,    /* characters; one longer title would widen every row */
    COORDINATE_DIGITS = 7, /* of x and y, which is a metre in most projected systems */
};

static void write_facts(const Plan *plan, Buffer *out) {
    Fact facts[MOST_FACTS];
    const size_t count = plan_facts(plan, facts);
    for (size_t i = 0; i < count; i++) {
        buffer_printf(out, "%-12s", facts[i].topic);
        buffer_add_visible(out, name_from(facts[i].text));
        buffer_add_char(out, '\n');
    }
    buffer_add_char(out, '\n');
}

static void add_trip(Columns *columns, double distance, ShownUnit unit) {
    if (isnan(distance)) {
        columns_add(columns, "-");
    } else {
        columns_add_number(columns, distance / unit.size);
    }
}

static void add_loads(Columns *columns, const Plan *plan, Load load, ShownUnit unit) {
    columns_add_number(columns, load.customers);
    columns_add_number(columns, load.weight);
    columns_add(columns, percentage(load.weight, plan->problem.total_weight).text);
    add_trip(columns, mean_distance(load), unit);
    add_trip(columns, worst_distance(load), unit);
}

/* What a site uses of its capacity is its load, unless the record has "customer_load". */
static void add_limits(Columns *columns, const Problem *problem, const Site *site) {
    const bool limited = isfinite(site->capacity);
    columns_add_number(columns, problem->has_capacities && problem->loads ? site->used : NAN);
    columns_add_number(columns, limited ? site->capacity : NAN);
    columns_add(columns, limited ? percentage(fullness(site), 1).text : "");
    columns_add_number(columns, problem->has_site_costs && !site->fixed ? site->opening_cost : NAN);
}

/* People write the latitude first. Five decimals of a degree are about a metre. */
static void add_coordinates(Columns *columns, const Space *space, Point point) {
    if (is_geographic(space->traits.metric) && !isnan(point.x)) {
        columns_add(columns, figure_fixed(point.y, 5).text);
        columns_add(columns, figure_fixed(point.x, 5).text);
    } else {
        columns_add_number(columns, point.x);
        columns_add_number(columns, point.y);
    }
}

static bool title_has_name(Name title, Name name) {
    take_prefix(&title, NODE_PREFIX);
    return name_compare(title, name) == 0;
}

static void add_site(Columns *columns, const Plan *plan, uint32_t i, ShownUnit unit) {
    const Site *site = &plan->sites[i];
    Buffer titles = {0}, names = {0};
    const Name title = site_title(plan, i, &titles), name = site_name(plan, i, &names);
    const bool shows_name = title_has_name(title, name);
    if (text_width(title) > LONGEST_TITLE) {
        titles.size = text_fitted(title, LONGEST_TITLE - 1).length;
        buffer_add_text(&titles, "\u2026");
    }
    columns_add_name(columns, (Name){titles.bytes, titles.size});
    columns_add(columns, site->fixed ? "fixed" : plan->problem.fixed.count ? "new" : "");
    add_loads(columns, plan, site->load, unit);
    add_limits(columns, &plan->problem, site);
    add_coordinates(columns, plan->problem.space, site->row.at);
    columns_add_name(columns, shows_name ? name_from("") : name);
    buffer_free(&titles);
    buffer_free(&names);
}

/* The new sites come first, since they are the answer. */
static void write_sites(const Plan *plan, Buffer *out) {
    const bool geographic = is_geographic(plan->problem.space->traits.metric);
    const ShownUnit unit = unit_for(plan->problem.space, plan->served.worst);
    const ColumnStyle styles[] = {{"site", .on_left = true},
                                  {"", .on_left = true},
                                  {.heading = "customers"},
                                  {"load", .digits = AMOUNT_DIGITS},
                                  {.heading = "share"},
                                  {"mean", unit.suffix, .digits = TRIP_DIGITS},
                                  {"worst", unit.suffix, .like_last = true},
                                  {"used", .digits = AMOUNT_DIGITS},
                                  {"capacity", .like_last = true},
                                  {.heading = "full"},
                                  {"opening", .digits = AMOUNT_DIGITS},
                                  {geographic ? "lat" : "x", .digits = COORDINATE_DIGITS, .ungrouped = true},
                                  {geographic ? "lon" : "y", .like_last = true},
                                  {"node", .on_left = true}};
    Columns columns = {.styles = styles, .count = COUNT_OF(styles)};
    for (int fixed = 0; fixed < 2; fixed++)
        for (uint32_t i = 0; i < plan->site_count; i++)
            if (plan->sites[i].fixed == fixed) add_site(&columns, plan, i, unit);
    columns_finish(&columns, out);
}

static void write_summary(const View *view, const Plan *plan, Buffer *out) {
    if (!view->only_sites) write_facts(plan, out);
    write_sites(plan, out);
}

static Buffer *next_paragraph(View *view) {
    if (view->written++) buffer_add_char(&view->output.pending, '\n');
    return &view->output.pending;
}

static void end_tour(View *view) {
    if (view->tour.count == 1 && view->held_summary.size) {
        buffer_add(next_paragraph(view), view->held_summary.bytes, view->held_summary.size);
    } else if (view->tour.count) {
        tour_sort(&view->tour);
        tour_write_table(&view->tour, view->space, next_paragraph(view));
    }
    tour_free(&view->tour);
    buffer_free(&view->held_summary);
}

static void add(View *view, const Plan *plan) {
    const bool touring = is_from_tour(plan) && !view->only_sites;
    if (!touring || (view->tour.series_keys.count && tour_lacks_series(&view->tour, plan))) end_tour(view);
    if (plan->site_count && !view->tour.count)
        write_summary(view, plan, touring ? &view->held_summary : next_paragraph(view));
    if (touring) tour_add(&view->tour, plan);
}

static void begin(View *view) {
    if (!view->title) return;
    buffer_add_visible(next_paragraph(view), name_from(view->title));
    buffer_add_char(&view->output.pending, '\n');
}

const Form TABLE_FORM = {.begin = begin, .add = add, .end = end_tour};
