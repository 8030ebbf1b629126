/* --to csv: one table, with the rows of every answer under the first one's header. */
#include "tools/show/trips.h"
#include "tools/show/view.h"

static bool lists_breakdown(const View *view) {
    return view->breakdown.by || view->breakdown.limit_count;
}

/* The plan may be NULL. */
static void write_header(View *view, const Plan *plan) {
    const Breakdown *breakdown = &view->breakdown;
    if (view->listing.sheet.column_count) return;
    if (lists_breakdown(view)) {
        view->listing.sheet = (breakdown->by ? group_sheet : band_sheet)(breakdown, view->space, plan);
    } else {
        view->listing = (view->only_sites ? site_listing : customer_listing)(view->space, plan, view->wide);
    }
    sheet_write_csv_header(&view->listing.sheet, &view->output.pending);
}

static void write_rows(View *view) {
    sheet_write_csv_rows(&view->listing.sheet, &view->output.pending);
    sheet_clear_rows(&view->listing.sheet);
    output_flow(&view->output);
}

static void check_columns(View *view, const Plan *plan) {
    const char *lost = listing_lacks(&view->listing, view->only_sites ? plan->site_columns : plan->customer_columns);
    if (!lost && !view->only_sites && plan->shapes && !view->listing.has_shapes) lost = "geometry";
    if (!lost && plan->trade && !view->listing.has_trade) lost = view->only_sites ? "trade" : "share";
    warn_of_lost_column(view, lost);
}

static void write_customers(View *view, Plan *plan) {
    if (view->wide) plan_find_alternatives(plan);
    for (uint32_t j = 0; j < plan->problem.listed.count; j++) {
        list_customer(&view->listing, plan, j);
        write_rows(view);
    }
}

static void add(View *view, Plan *plan) {
    const Breakdown *breakdown = &view->breakdown;
    if (!plan->site_count) return;
    write_header(view, plan);
    if (view->wide) check_columns(view, plan);
    if (!view->compares && !view->only_sites && (view->wide || lists_breakdown(view))) plan_find_before(plan);
    if (lists_breakdown(view)) {
        (breakdown->by ? add_group_rows : add_band_rows)(&view->listing.sheet, breakdown, plan);
    } else if (view->only_sites) {
        for (uint32_t i = 0; i < plan->site_count; i++) list_site(&view->listing, plan, i);
    } else {
        write_customers(view, plan);
    }
    write_rows(view);
}

static void end(View *view) {
    write_header(view, NULL);
    listing_free(&view->listing);
}

const Form CSV_FORM = {.add = add, .end = end};

static void write_comparison(View *view) {
    Sheet sheet = view->only_sites ? chosen_sheet(&view->comparison) : comparison_sheet(&view->comparison, false);
    sheet_write_csv_header(&sheet, &view->output.pending);
    sheet_write_csv_rows(&sheet, &view->output.pending);
    sheet_free(&sheet);
}

const Form COMPARISON_CSV_FORM = {.end = write_comparison};
