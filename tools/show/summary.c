/* --to table: a summary and a table of sites for each answer, one table for a whole tour, or a comparison. */
#include "tools/show/trade.h"
#include "tools/show/trips.h"
#include "tools/show/view.h"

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

/* The new sites come first, since they are the answer. */
static void write_sites(const Plan *plan, Buffer *out) {
    Listing listing = site_listing(plan->problem.space, plan, false);
    for (int fixed = 0; fixed < 2; fixed++)
        for (uint32_t i = 0; i < plan->site_count; i++)
            if (plan->sites[i].fixed == fixed) list_site(&listing, plan, i);
    sheet_write_text(&listing.sheet, out);
    listing_free(&listing);
}

static void add_breakdowns(View *view, Plan *plan) {
    add_breakdown_rows(&view->groups, &view->bands, &view->breakdown, plan);
}

static Buffer *next_paragraph(View *view) {
    if (view->written++) buffer_add_char(&view->output.pending, '\n');
    return &view->output.pending;
}

/* Frees the sheet, which may be {0}. */
static void finish_sheet(View *view, Sheet *sheet) {
    if (sheet->cell_count) sheet_write_text(sheet, next_paragraph(view));
    sheet_free(sheet);
}

static void finish_breakdowns(View *view) {
    finish_sheet(view, &view->groups);
    finish_sheet(view, &view->bands);
}

static void write_summary(const View *view, Plan *plan, Buffer *out) {
    if (!view->only_sites) {
        plan_find_before(plan);
        write_facts(plan, out);
    }
    if (!is_market(plan)) write_sites(plan, out);
    if (!plan->trade || (is_backup(plan) && view->only_sites)) return;
    Sheet trade = trade_sheet(plan, !view->only_sites);
    if (is_backup(plan)) buffer_add_char(out, '\n');
    sheet_write_text(&trade, out);
    sheet_free(&trade);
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

/* A breakdown is of one answer, so with one a tour's answers are shown in turn. */
static void add(View *view, Plan *plan) {
    const bool touring = is_from_tour(plan) && !view->only_sites && !view->breakdown.by && !view->breakdown.limit_count;
    if (!touring || (view->tour.series_keys.count && tour_lacks_series(&view->tour, plan))) end_tour(view);
    if (plan->site_count && !view->tour.count) {
        write_summary(view, plan, touring ? &view->held_summary : next_paragraph(view));
        add_breakdowns(view, plan);
        finish_breakdowns(view);
    }
    if (touring) tour_add(&view->tour, plan);
}

static void begin(View *view) {
    if (!view->title) return;
    buffer_add_visible(next_paragraph(view), name_from(view->title));
    buffer_add_char(&view->output.pending, '\n');
}

static void write_foot(View *view) {
    Buffer foot = {0};
    if (view->written && !view->only_sites) add_foot(&foot, view->space, "\n");
    if (foot.size) buffer_printf(next_paragraph(view), "%s\n", buffer_text(&foot));
    buffer_free(&foot);
}

static void end(View *view) {
    end_tour(view);
    write_foot(view);
}

const Form TABLE_FORM = {.begin = begin, .add = add, .end = end};

static void write_comparison(View *view) {
    const Comparison *comparison = &view->comparison;
    Sheet answers = view->only_sites ? (Sheet){0} : comparison_sheet(comparison, true);
    Sheet places = view->only_sites || comparison->noisy_count ? chosen_sheet(comparison) : (Sheet){0};
    finish_sheet(view, &answers);
    finish_sheet(view, &places);
    finish_breakdowns(view);
    write_foot(view);
}

const Form COMPARISON_TABLE_FORM = {.begin = begin, .add = add_breakdowns, .end = write_comparison};
