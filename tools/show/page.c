#include "formats/draw/svg.h"
#include "formats/io/text.h"
#include "page_files.h"
#include "tools/common/options.h"
#include "tools/show/trade.h"
#include "tools/show/trips.h"
#include "tools/show/units.h"
#include "tools/show/view.h"

/* Past either limit, further answers are only in the comparison or the chart. */
enum { MOST_PLANS = 40, MOST_CUSTOMERS = 300000 };

/* The solver's own terms go at the end of the report, and the rest beside the map. */
static bool is_technical(const char *topic) {
    return name_among(name_from(topic), "cost bound gap method") || strcmp(topic, "stopped by") == 0;
}

static void keep_facts(PagePlan *kept, const Plan *plan, bool baseline) {
    Fact facts[MOST_FACTS];
    const size_t count = plan_facts(plan, facts);
    const char *topic = "";
    buffer_add_text(&kept->method, "<dl>");
    for (const Fact *fact = facts; fact < facts + count; fact++) {
        if (*fact->topic) topic = fact->topic;
        const bool is_of_fixed_sites = !*fact->topic && strcmp(topic, "before") == 0;
        if (strcmp(topic, "id") == 0 || (baseline && strcmp(topic, "scenario") == 0) || (baseline && is_of_fixed_sites))
            continue;
        Buffer *const out = is_technical(topic) ? &kept->method : &kept->facts;
        if (*fact->topic) html_printf(out, "<dt>%s", topic);
        html_printf(out, "<dd>%s\n", fact->text);
    }
    buffer_add_text(&kept->method, "</dl>");
}

/* The new sites come first, since they are the answer. A market has a row for each rival too, at the end. */
static void keep_sites(PagePlan *kept, const Plan *plan) {
    Listing listing = site_listing(plan->problem.space, plan, false);
    kept->site_order = NEW(uint32_t, plan->site_count);
    for (uint32_t fixed = 0, row = 0; fixed < 2; fixed++)
        for (uint32_t i = 0; i < plan->site_count; i++) {
            if (plan->sites[i].fixed != fixed) continue;
            list_site(&listing, plan, i);
            kept->site_order[row++] = i;
        }
    kept->sites = is_market(plan) ? trade_sheet(plan, false) : listing.sheet;
    if (!is_market(plan)) listing.sheet = (Sheet){0};
    listing_free(&listing);
}

static const SheetCell *cell_under(const Sheet *sheet, size_t row, const char *key) {
    size_t column = 0;
    while (!sheet->columns[column].key || strcmp(sheet->columns[column].key, key) != 0) column++;
    return sheet_cell(sheet, row, column);
}

static void write_bars(Buffer *out, const Sheet *bands) {
    static const char *const keys[] = {"before_share", "share"};
    double largest = 0;
    for (size_t at = 0; at < 2 * sheet_rows(bands); at++)
        largest = fmax(largest, cell_under(bands, at / 2, keys[at % 2])->number);
    buffer_add_text(out, "<div class=bars aria-hidden=true>");
    for (size_t row = 0; row < sheet_rows(bands); row++) {
        buffer_add_text(out, "<span>");
        buffer_add_escaped(out, cell_text(bands, cell_under(bands, row, "band")));
        buffer_add_text(out, "</span><div>");
        for (size_t i = 0; i < 2; i++) {
            const double share = cell_under(bands, row, keys[i])->number;
            if (isnan(share)) continue;
            html_printf(out, "<p class=%s><i style='--share:%s'></i>%s%s</p>", i ? "after" : "before",
                        figure_fixed(share / largest, 3).text, percentage(share, 1).text, i ? "" : " before");
        }
        buffer_add_text(out, "</div>\n");
    }
    buffer_add_text(out, "</div>");
}

static void write_breakdowns(Buffer *out, Breakdown breakdown, const Plan *plan, bool baseline) {
    const Space *space = plan->problem.space;
    Breakdown spread = breakdown;
    double limits[MOST_OWN_LIMITS];
    spread.names_answers = breakdown.names_answers = false;
    if (!spread.limit_count) spread = (Breakdown){.limits = limits, .limit_count = round_band_limits(plan, limits)};
    if (plan->problem.total_weight > 0) {
        Sheet bands = band_sheet(&spread, space, plan);
        add_band_rows(&bands, &spread, plan);
        html_printf(out,
                    "<section><h2>How long the trips are</h2><p class=note>The share of the %s by length of "
                    "trip%s.%s</p><div class=pair>",
                    weight_word(plan, "demand"), is_market(plan) ? " to the nearest of our sites" : "",
                    !plan->before ? ""
                    : baseline    ? " Before is under the first plan."
                                  : " Before is with only the fixed sites.");
        write_bars(out, &bands);
        sheet_write_html(&bands, NULL, out);
        buffer_add_text(out, "</div></section>\n");
        sheet_free(&bands);
    }
    if (is_backup(plan)) {
        Sheet backup = trade_sheet(plan, true);
        buffer_add_text(out, "<section><h2>Backup</h2>");
        sheet_write_html(&backup, NULL, out);
        buffer_add_text(out, "</section>\n");
        sheet_free(&backup);
    }
    if (!breakdown.by) return;
    Sheet groups = group_sheet(&breakdown, space, plan);
    add_group_rows(&groups, &breakdown, plan);
    html_printf(out,
                "<section><h2>Trips by %s</h2><p class=note>Half of a group's trips are no longer than the median, and "
                "nine in ten no longer than the 90th.</p>",
                breakdown.by);
    sheet_write_html(&groups, NULL, out);
    buffer_add_text(out, "</section>\n");
    sheet_free(&groups);
}

static void name_plan(Buffer *out, const View *view, const Plan *plan) {
    const Name name = plan->id.length ? plan->id : plan->scenario.text;
    if (!is_from_tour(plan)) html_printf(out, "%s. ", amount_figure((double)view->page.count).text);
    buffer_add_escaped(out, name);
    html_printf(out, "%s%s site%s", name.length ? " \u2013 " : "", amount_figure(plan->site_count).text,
                plural(plan->site_count));
}

static void add(View *view, Plan *plan) {
    Page *const page = &view->page;
    if (!view->compares) tour_add(&view->tour, plan);
    if (!plan->site_count || (view->compares && page->count && plan->scenario.is_noisy)) return;
    if (page->count == MOST_PLANS || (page->count > 1 && page->customers > MOST_CUSTOMERS)) {
        page->left_out++;
        return;
    }
    const bool baseline = view->compares && page->count;
    RESERVE(page->plans, page->room, page->count + 1);
    PagePlan *const kept = &page->plans[page->count++];
    *kept = (PagePlan){.answer = view->compares ? view->comparison.answers[view->comparison.count - 1].number : 0};
    page->customers += plan->problem.listed.count;
    plan_find_before(plan);
    name_plan(&kept->name, view, plan);
    say_finding(&kept->finding, plan, baseline);
    say_method(&kept->method, plan);
    keep_facts(kept, plan, baseline);
    keep_sites(kept, plan);
    write_breakdowns(&kept->breakdowns, view->breakdown, plan, baseline);
    scene_add(&kept->scene, plan, view->only_sites);
    if (!view->space->traits.has_coordinates) return;
    if (page->count == 1) count_unplaced(view, plan);
    if (view->only_sites) return;
    page_keep_customers(kept, plan);
    for (AreaKind kind = 0; kind < AREA_KINDS; kind++)
        if ((kind != GAIN_AREAS || plan->before) && (kind != SITE_AREAS || !plan->trade))
            kept->areas[kind] = areas_of(plan, kind, view->breakdown.limits, view->breakdown.limit_count);
    if (problem_has_assignment(&plan->problem) && kept->areas[SITE_AREAS].count)
        html_printf(&kept->facts, "<dt>districts<dd>%s", pieces_phrase(&kept->areas[SITE_AREAS]).text);
}

void page_begin_part(Buffer *out, const Page *page, size_t plan, const char *class) {
    buffer_printf(out, "<div data-plan=%zu class='%s%s'>", plan, class, plan == page->opening ? "" : " other");
}

static void write_head(Buffer *out, const char *title) {
    html_printf(
        out,
        "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n"
        "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; base-uri 'none'; form-action 'none'; "
        "img-src data:; style-src 'unsafe-inline'; script-src '" PAGE_SCRIPT_HASH "'\">\n"
        "<meta name=viewport content='width=device-width, initial-scale=1'>\n<link rel=icon href='data:,'>\n"
        "<title>%s</title>\n",
        title);
    buffer_printf(out, "<style>%s</style>\n", (const char *)PAGE_STYLE);
    html_printf(out, "<main>\n<header><h1>%s</h1>\n", title);
}

/* Says what all the answers show together, if anything, and opens the page on the plan that it is about. */
static void write_overview(View *view, Buffer *out) {
    Page *const page = &view->page;
    Buffer sentence = {0};
    const ComparedAnswer *answer = say_comparison(&sentence, &view->comparison);
    const TourStop *stop = say_tour(&sentence, &view->tour, view->space);
    for (size_t i = page->count; i--;)
        if ((answer && page->plans[i].answer == answer->number) ||
            (stop && (double)page->plans[i].scene.marker_count == stop->p))
            page->opening = i;
    if (sentence.size) buffer_printf(out, "<p class='finding overview'>%s</p>\n", buffer_text(&sentence));
    buffer_free(&sentence);
}

static void write_findings(Page *page, Buffer *out) {
    if (page->count > 1) {
        buffer_add_text(out, "<label class='plans control'>Plan shown <select autocomplete=off>");
        for (size_t i = 0; i < page->count; i++)
            buffer_printf(out, "<option%s>%s", i == page->opening ? " selected" : "",
                          buffer_text(&page->plans[i].name));
        buffer_add_text(out, "</select></label>\n");
    }
    for (size_t i = 0; i < page->count; i++) {
        page_begin_part(out, page, i, "lead");
        buffer_printf(out, "%s</div>\n", buffer_text(&page->plans[i].finding));
    }
    buffer_add_text(out, "</header>\n");
}

static void write_stage(Page *page, const Space *space, Buffer *out) {
    buffer_add_text(out, "<div class=stage>");
    if (space->traits.has_coordinates) page_write_map(page, space, out);
    for (size_t i = 0; i < page->count; i++) {
        page_begin_part(out, page, i, "facts");
        buffer_printf(out, "<dl>%s</dl></div>\n", buffer_text(&page->plans[i].facts));
    }
    buffer_add_text(out, "</div>\n");
}

static void write_sites(const PagePlan *kept, Buffer *out) {
    const size_t count = sheet_rows(&kept->sites);
    Buffer *texts = NEW_ZEROED(Buffer, count);
    Name *badges = NEW(Name, count);
    for (uint32_t row = 0; row < count; row++) {
        page_write_badge(&texts[row], kept, row);
        badges[row] = name_from(buffer_text(&texts[row]));
    }
    buffer_add_text(out, "<section class=sites><h2>The sites</h2>");
    sheet_write_html(&kept->sites, badges, out);
    buffer_add_text(out, "</section>\n");
    for (size_t row = 0; row < count; row++) buffer_free(&texts[row]);
    RELEASE(texts, badges);
}

/* Without the script all plans are shown, the opening one first, so each says which it is. */
static void write_details(Page *page, Buffer *out) {
    for (size_t turn = 0; turn < page->count; turn++) {
        const size_t i = !turn ? page->opening : turn - (turn <= page->opening);
        PagePlan *const kept = &page->plans[i];
        page_begin_part(out, page, i, "details");
        if (page->count > 1)
            buffer_printf(out, "<div class=which><h2>%s</h2>%s</div>", buffer_text(&kept->name),
                          turn ? buffer_text(&kept->finding) : "");
        write_sites(kept, out);
        buffer_printf(out, "%s</div>\n", buffer_text(&kept->breakdowns));
    }
}

/* Frees the chart, whose first line is a declaration that only a file of its own may have. */
static void embed_chart(Buffer *out, Buffer *chart) {
    buffer_printf(out, "<div class=chart>%s</div>\n", strchr(buffer_text(chart), '\n'));
    buffer_free(chart);
}

static void write_comparison(const View *view, Buffer *out) {
    const Comparison *comparison = &view->comparison;
    Buffer chart = {0};
    if (comparison->count > 1) {
        Sheet sheets[] = {comparison_sheet(comparison, true),
                          comparison->noisy_count ? chosen_sheet(comparison) : (Sheet){0}};
        buffer_add_text(out, "<section class=comparison><h2>The plans compared</h2>");
        for (size_t i = 0; i < COUNT_OF(sheets); i++) {
            if (sheets[i].cell_count) sheet_write_html(&sheets[i], NULL, out);
            sheet_free(&sheets[i]);
        }
        comparison_write_chart(comparison, comparison->noisy_count, NULL, &chart);
    } else if (tour_has_curve(&view->tour)) {
        buffer_add_text(out, "<section class=comparison><h2>What each further site brings</h2>");
        tour_write_chart(&view->tour, view->space, NULL, &chart);
    }
    if (!chart.size) return;
    embed_chart(out, &chart);
    buffer_add_text(out, "</section>\n");
}

static void write_method(Page *page, const Space *space, Buffer *out) {
    buffer_add_text(out, "<section class=method><h2>How this was made</h2>");
    say_data(out, space);
    for (size_t i = 0; i < page->count; i++) {
        page_begin_part(out, page, i, "");
        buffer_printf(out, "%s</div>\n", buffer_text(&page->plans[i].method));
    }
    if (page->left_out)
        html_printf(out, "<p>There was no room for the maps and tables of %s more of the answers.</p>",
                    amount_figure((double)page->left_out).text);
    buffer_add_text(out, "<p class=note>Made with gm " GM_VERSION
                         ". This file is complete, and loads nothing from anywhere.</p></section>\n");
}

static void page_free(Page *page) {
    for (PagePlan *kept = page->plans; kept < page->plans + page->count; kept++) {
        Buffer *const texts[] = {&kept->name,       &kept->finding, &kept->facts,
                                 &kept->breakdowns, &kept->method,  &kept->figures};
        for (size_t i = 0; i < COUNT_OF(texts); i++) buffer_free(texts[i]);
        RELEASE(kept->site_order, kept->described.dots);
        for (AreaKind kind = 0; kind < AREA_KINDS; kind++) areas_free(&kept->areas[kind]);
        sheet_free(&kept->sites);
        scene_free(&kept->scene);
    }
    release(page->plans);
}

static void end(View *view) {
    Page *const page = &view->page;
    Buffer *const out = &view->output.pending;
    if (!page->count) die("no answers to report");
    if (page->left_out)
        complain("the page has room for the maps and tables of %zu answers, and leaves out those of %zu more",
                 page->count, page->left_out);
    tour_sort(&view->tour);
    write_head(out, view->title ? view->title : "Where the sites should go");
    write_overview(view, out);
    write_findings(page, out);
    write_stage(page, view->space, out);
    write_details(page, out);
    write_comparison(view, out);
    write_method(page, view->space, out);
    buffer_printf(out, "</main>\n<script type=module>%s</script>\n</html>\n", (const char *)PAGE_SCRIPT);
    tour_free(&view->tour);
    page_free(page);
}

const Form HTML_FORM = {.needs_lines = true, .add = add, .end = end};
