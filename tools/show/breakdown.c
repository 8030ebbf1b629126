#include "tools/show/breakdown.h"

#include "formats/io/number.h"
#include "formats/io/text.h"
#include "tools/show/listing.h"
#include "tools/show/naming.h"
#include "tools/show/trade.h"
#include "tools/show/units.h"

#include <stdlib.h>

/* A heading that is spelled exactly comes before one in another case. */
static const json_t *kept_column(const Plan *plan, const char *heading) {
    json_t *const columns = (json_t *)plan->customer_columns;
    const json_t *cells = json_object_get(columns, heading);
    for (void *at = json_object_iter(columns); at && !cells; at = json_object_iter_next(columns, at))
        if (names_alike(name_from(json_object_iter_key(at)), name_from(heading))) cells = json_object_iter_value(at);
    return cells;
}

bool breakdown_fits(const Breakdown *breakdown, const Plan *plan, char *error) {
    if (!breakdown->by || kept_column(plan, breakdown->by)) return true;
    json_t *const columns = (json_t *)plan->customer_columns;
    Buffer others = {0};
    for (void *at = json_object_iter(columns); at; at = json_object_iter_next(columns, at))
        buffer_printf(&others, "%s\"%s\"", others.size ? ", " : "; it has ", json_object_iter_key(at));
    refuse(error, "--by: the record has no column \"%s\", which gm-query --keep would carry%s", breakdown->by,
           buffer_text(&others));
    buffer_free(&others);
    return false;
}

static Sheet begin_sheet(const Breakdown *breakdown, const Space *space) {
    Sheet sheet = {.space = space};
    sheet_add_column(&sheet,
                     (SheetColumn){"id", breakdown->names_answers ? "answer" : NULL, .quantity = QUANTITY_TEXT});
    return sheet;
}

static void add_size_columns(Sheet *sheet, const Plan *plan) {
    const SheetColumn columns[] = {
        {"customers", "customers", .quantity = QUANTITY_EXACT},
        {"weight", plan ? weight_word(plan, "weight") : "weight", .quantity = QUANTITY_AMOUNT},
        {"share", "share", .quantity = QUANTITY_SHARE}};
    sheet_add_columns(sheet, columns, COUNT_OF(columns));
}

static void put_size(Sheet *sheet, const Plan *plan, uint32_t customers, double weight) {
    sheet_put_number(sheet, customers);
    sheet_put_number(sheet, weight);
    sheet_put_number(sheet, weight / plan->problem.total_weight);
}

Sheet group_sheet(const Breakdown *breakdown, const Space *space, const Plan *plan) {
    static const SheetColumn trips[] = {{"mean_distance", "mean", .quantity = QUANTITY_TRIP},
                                        {"median_distance", "median", QUANTITY_TRIP, .like_last = true},
                                        {"p90_distance", "90th", QUANTITY_TRIP, .like_last = true},
                                        {"max_distance", "worst", QUANTITY_TRIP, .like_last = true},
                                        {"before_distance", "before", QUANTITY_TRIP, .like_last = true},
                                        {"change", "change", QUANTITY_TRIP, .is_change = true, .like_last = true},
                                        {"better_share", "better off", .quantity = QUANTITY_SHARE},
                                        {"worse_share", "worse off", .quantity = QUANTITY_SHARE},
                                        {"covered_share", "covered", .quantity = QUANTITY_COVERAGE},
                                        {"unserved_share", .quantity = QUANTITY_SHARE},
                                        {NULL, "unserved", .quantity = QUANTITY_SHARE}};
    Sheet sheet = begin_sheet(breakdown, space);
    sheet_add_column(&sheet, (SheetColumn){"group", .quantity = QUANTITY_TEXT});
    sheet_add_column(&sheet, (SheetColumn){.heading = breakdown->by});
    add_size_columns(&sheet, plan);
    sheet_add_columns(&sheet, trips, COUNT_OF(trips));
    for (size_t i = 0; i < breakdown->limit_count; i++) {
        Buffer key = {0}, heading = {0};
        buffer_add_text(&key, "within_");
        buffer_add_number(&key, breakdown->limits[i]);
        buffer_printf(&heading, "within %s", limit_figure(space, breakdown->limits[i]).text);
        sheet_add_column(&sheet,
                         (SheetColumn){buffer_text(&key), buffer_text(&heading), .quantity = QUANTITY_COVERAGE});
        buffer_free(&key);
        buffer_free(&heading);
    }
    if (plan) add_group_trade_columns(&sheet, plan);
    return sheet;
}

static double weight_within(const Plan *plan, Members members, double limit) {
    double weight = 0;
    for (uint32_t i = 0; i < members.count; i++) {
        const uint32_t j = member_at(members, i);
        if (!is_shorter(plan->problem.space, limit, plan->trips[j].distance)) weight += plan->problem.listed.weights[j];
    }
    return weight;
}

static void add_group(Sheet *sheet, const Breakdown *breakdown, const Plan *plan, Name name, Members members) {
    const Spread spread = spread_of(plan, plan->trips, members);
    const double whole = spread.weight;
    put_plan_id(sheet, plan);
    sheet_put_name(sheet, name);
    sheet_put_name(sheet, name.length ? name : name_from("(empty)"));
    uint32_t rows = 0;
    for (uint32_t i = 0; i < members.count; i++) rows += is_first_part(&plan->problem, member_at(members, i));
    put_size(sheet, plan, rows, whole);
    const double figures[] = {mean_distance(spread.travelling),
                              spread.median,
                              spread.ninetieth,
                              worst_distance(spread.travelling),
                              spread.before,
                              spread.change,
                              spread.better / whole,
                              spread.worse / whole,
                              spread.covered / whole,
                              spread.unserved / whole,
                              plan->unserved.in_need ? spread.unserved / whole : NAN};
    for (size_t i = 0; i < COUNT_OF(figures); i++) sheet_put_number(sheet, figures[i]);
    for (size_t i = 0; i < breakdown->limit_count; i++)
        sheet_put_number(sheet, weight_within(plan, members, breakdown->limits[i]) / whole);
    put_group_trade(sheet, plan, members);
}

typedef struct {
    Name name;
    double number; /* INFINITY where the name is none */
    uint32_t index;
} Group;

/* Numbers by their size, then texts by their bytes, and last the empty cell. */
static int compare_groups(const void *first, const void *second) {
    const Group *a = first, *b = second;
    if (!a->name.length || !b->name.length) return !a->name.length - !b->name.length;
    if (a->number != b->number) return a->number < b->number ? -1 : 1;
    const int order = memcmp(a->name.text, b->name.text, MIN(a->name.length, b->name.length));
    return order ? order : name_compare(a->name, b->name);
}

static Group *sorted_groups(const NameTable *names) {
    Group *groups = NEW(Group, names->count);
    for (uint32_t i = 0; i < names->count; i++) {
        groups[i] = (Group){names_get(names, i), 0, i};
        if (parse_number(groups[i].name, &groups[i].number)) groups[i].number = INFINITY;
    }
    qsort(groups, names->count, sizeof *groups, compare_groups);
    return groups;
}

void add_group_rows(Sheet *sheet, const Breakdown *breakdown, const Plan *plan) {
    const json_t *cells = kept_column(plan, breakdown->by);
    const uint32_t count = plan->problem.listed.count;
    NameTable names = {0};
    Keyed *order = NEW(Keyed, count);
    for (uint32_t j = 0; j < count; j++) {
        Figure digits;
        order[j] = (Keyed){names_add(&names, label_text(json_array_get(cells, row_of(&plan->problem, j)), &digits)), j};
    }
    sort_keyed(order, count);
    Members *members = NEW_ZEROED(Members, names.count);
    for (uint32_t j = 0; j < count; j++) {
        Members *const group = &members[(uint32_t)order[j].key];
        if (!group->count++) group->order = order + j;
    }
    Group *groups = sorted_groups(&names);
    for (uint32_t i = 0; i < names.count; i++)
        add_group(sheet, breakdown, plan, groups[i].name, members[groups[i].index]);
    RELEASE(groups, members, order);
    names_free(&names);
}

Sheet band_sheet(const Breakdown *breakdown, const Space *space, const Plan *plan) {
    static const SheetColumn limits[] = {{"band", "trip", .quantity = QUANTITY_TEXT},
                                         {"above", .quantity = QUANTITY_TRIP},
                                         {"up_to", .quantity = QUANTITY_TRIP}};
    static const SheetColumn shares[] = {{"cumulative_share", "so far", .quantity = QUANTITY_COVERAGE},
                                         {"before_share", "share before", .quantity = QUANTITY_SHARE}};
    Sheet sheet = begin_sheet(breakdown, space);
    sheet_add_columns(&sheet, limits, COUNT_OF(limits));
    add_size_columns(&sheet, plan);
    sheet_add_columns(&sheet, shares, COUNT_OF(shares));
    return sheet;
}

typedef struct {
    uint32_t customers;
    double weight, weight_before;
} Band;

/* Each limit ends a band. Two more follow: one for longer trips, and one for no trip at all. */
static size_t band_of(const Breakdown *breakdown, const Space *space, double distance) {
    if (isinf(distance)) return breakdown->limit_count + 1;
    size_t band = 0;
    while (band < breakdown->limit_count && is_shorter(space, breakdown->limits[band], distance)) band++;
    return band;
}

static void put_band_limits(Sheet *sheet, const Breakdown *breakdown, size_t band) {
    const double above = band && band <= breakdown->limit_count ? breakdown->limits[band - 1] : NAN;
    const double up_to = band < breakdown->limit_count ? breakdown->limits[band] : NAN;
    sheet_put_text(sheet, band > breakdown->limit_count
                              ? "no trip"
                              : band_phrase(sheet->space, breakdown->limits, breakdown->limit_count, band).text);
    sheet_put_number(sheet, above);
    sheet_put_number(sheet, up_to);
}

void add_band_rows(Sheet *sheet, const Breakdown *breakdown, const Plan *plan) {
    const Problem *problem = &plan->problem;
    const size_t no_trip = breakdown->limit_count + 1;
    Band *bands = NEW_ZEROED(Band, no_trip + 1);
    double known_before = 0, so_far = 0;
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        if (!problem_needs_service(problem, j)) continue;
        const double weight = problem->listed.weights[j];
        Band *const band = &bands[band_of(breakdown, sheet->space, plan->trips[j].distance)];
        band->customers++;
        band->weight += weight;
        if (!plan->before || isnan(plan->before[j].distance)) continue;
        bands[band_of(breakdown, sheet->space, plan->before[j].distance)].weight_before += weight;
        known_before += weight;
    }
    for (size_t i = 0; i < no_trip + (bands[no_trip].customers || bands[no_trip].weight_before > 0); i++) {
        so_far += bands[i].weight;
        put_plan_id(sheet, plan);
        put_band_limits(sheet, breakdown, i);
        put_size(sheet, plan, bands[i].customers, bands[i].weight);
        sheet_put_number(sheet, so_far / problem->total_weight);
        sheet_put_number(sheet, known_before > 0 ? bands[i].weight_before / known_before : NAN);
    }
    release(bands);
}

void add_breakdown_rows(Sheet *groups, Sheet *bands, const Breakdown *breakdown, const Plan *plan) {
    const Space *space = plan->problem.space;
    if (breakdown->by && !groups->column_count) *groups = group_sheet(breakdown, space, plan);
    if (breakdown->by) add_group_rows(groups, breakdown, plan);
    if (breakdown->limit_count && !bands->column_count) *bands = band_sheet(breakdown, space, plan);
    if (breakdown->limit_count) add_band_rows(bands, breakdown, plan);
}
