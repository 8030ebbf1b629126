#include "tools/show/trade.h"

#include "libcommon/base/sort.h"
#include "libcommon/model/trade.h"
#include "tools/show/listing.h"
#include "tools/show/naming.h"
#include "tools/show/units.h"

#include <stdio.h>

enum { RIVALS_NAMED = 10 };

/* Unlike the demand, these include the customers of no weight, who have a share too. */
static Customers distinct_customers(const Customers *listed) {
    Customers distinct = {duplicate(listed->nodes, listed->count, sizeof(Node)), NEW_ZEROED(double, listed->count), 0};
    distinct.count = sort_distinct(distinct.nodes, listed->count);
    for (uint32_t j = 0; j < listed->count; j++)
        distinct.weights[sorted_position(distinct.nodes, distinct.count, listed->nodes[j])] += listed->weights[j];
    return distinct;
}

static CustomerTrade *by_listed(const Problem *problem, const Trade *trade) {
    CustomerTrade *listed = NEW(CustomerTrade, problem->listed.count);
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        const size_t at = sorted_position(problem->demand.nodes, problem->demand.count, problem->listed.nodes[j]);
        listed[j] = (CustomerTrade){trade->shares[at], trade->in_reach[at]};
    }
    return listed;
}

void plan_find_trade(Plan *plan) {
    if (!problem_has_trade(&plan->problem)) return;
    Problem problem = plan->problem;
    problem.demand = distinct_customers(&problem.listed);
    const NodeList fixed = problem.fixed;
    const bool has_new = plan->site_count > fixed.count;
    Trade now = trade_of_sites(&problem, NULL, problem.start, problem.demand);
    Trade before = has_new ? trade_of_sites(&problem, NULL, fixed, problem.demand) : (Trade){0};
    plan->trade = by_listed(&problem, &now);
    if (has_new && fixed.count) plan->trade_before = by_listed(&problem, &before);
    for (uint32_t i = 0; i < plan->site_count; i++) {
        Site *const site = &plan->sites[i];
        site->trade = now.of_sites[i];
        if (has_new)
            site->trade_before =
                site->fixed ? before.of_sites[sorted_position(fixed.nodes, fixed.count, site->node)] : 0;
    }
    for (uint32_t i = 0; i < plan->rival_count; i++) {
        Site *const rival = &plan->sites[rival_index(plan, i)];
        rival->trade = now.of_rivals[i];
        if (has_new) rival->trade_before = before.of_rivals[i];
    }
    trade_free(&now);
    trade_free(&before);
    RELEASE(problem.demand.nodes, problem.demand.weights);
}

double value_gained(const Plan *plan, const CustomerTrade *trade) {
    double value = 0;
    for (uint32_t j = 0; j < plan->problem.listed.count; j++) value += plan->problem.listed.weights[j] * trade[j].share;
    return value;
}

Load covered_times(const Plan *plan, const CustomerTrade *trade, uint32_t times) {
    Load load = {0};
    for (uint32_t j = 0; j < plan->problem.listed.count; j++)
        if (trade[j].in_reach >= times) load_add(&load, &plan->problem, j, 0);
    return load;
}

uint32_t *rivals_by_loss(const Plan *plan) {
    Keyed *order = NEW(Keyed, plan->rival_count);
    for (uint32_t i = 0; i < plan->rival_count; i++) {
        const Site *rival = &plan->sites[rival_index(plan, i)];
        order[i] = (Keyed){isnan(rival->trade_before) ? -rival->trade : difference(rival->trade, rival->trade_before),
                           rival_index(plan, i)};
    }
    sort_keyed(order, plan->rival_count);
    uint32_t *positions = NEW(uint32_t, plan->rival_count);
    for (uint32_t i = 0; i < plan->rival_count; i++) positions[i] = order[i].item;
    release(order);
    return positions;
}

Figure plan_proof(const Plan *plan) {
    const Result *result = &plan->result;
    if (result->optimal) return (Figure){"optimal"};
    Figure proof = {"not proven"};
    if (!isnan(result_gap(result)))
        snprintf(proof.text, sizeof proof.text, "gap %.20s%%", figure(100 * result_gap(result), 2).text);
    if (plan->trade && plan->problem.objective == MINIMIZE_TOTAL && !isnan(result->bound))
        snprintf(proof.text, sizeof proof.text, "gap %.20s pts",
                 figure(100 * (result->cost - result->bound) / full_value(&plan->problem), 2).text);
    return proof;
}

static void put_trade(Sheet *sheet, const Plan *plan, Name title, const char *kind, const Site *site) {
    const bool is_new = strcmp(kind, "new") == 0;
    const double change = difference(site->trade, site->trade_before);
    sheet_put_name(sheet, title);
    sheet_put_text(sheet, kind);
    sheet_put_number(sheet, site->trade);
    sheet_put_number(sheet, is_new ? NAN : site->trade_before);
    sheet_put_number(sheet, change);
    sheet_put_number(sheet, is_new ? NAN : (0 - change) / site->trade_before);
    sheet_put_number(sheet, site->trade / plan->problem.total_weight);
    put_point(sheet, site->row.at, true);
}

static void put_rivals(Sheet *sheet, const Plan *plan, bool lumps_rivals, Buffer *title) {
    const uint32_t named = lumps_rivals && plan->rival_count > RIVALS_NAMED + 1 ? RIVALS_NAMED : plan->rival_count;
    uint32_t *order = rivals_by_loss(plan);
    for (uint32_t i = 0; i < named; i++)
        put_trade(sheet, plan, site_title(plan, order[i], title), "rival", &plan->sites[order[i]]);
    Site rest = {.row = {.at = {NAN, NAN}}};
    for (uint32_t i = named; i < plan->rival_count; i++) {
        rest.trade += plan->sites[order[i]].trade;
        rest.trade_before += plan->sites[order[i]].trade_before;
    }
    release(order);
    title->size = 0;
    buffer_printf(title, "%s other rivals", amount_figure(plan->rival_count - named).text);
    if (named < plan->rival_count) put_trade(sheet, plan, name_from(buffer_text(title)), "rival", &rest);
}

static Sheet market_sheet(const Plan *plan, bool lumps_rivals) {
    const SheetColumn columns[] = {{.heading = "site"},
                                   {.heading = ""},
                                   {NULL, weight_word(plan, "trade"), .quantity = QUANTITY_AMOUNT},
                                   {NULL, "before", QUANTITY_AMOUNT, .like_last = true},
                                   {NULL, "change", QUANTITY_AMOUNT, .is_change = true, .like_last = true},
                                   {NULL, "loses", .quantity = QUANTITY_SHARE},
                                   {NULL, "of market", .quantity = QUANTITY_SHARE}};
    Sheet sheet = {.space = plan->problem.space};
    Buffer title = {0};
    sheet_add_columns(&sheet, columns, COUNT_OF(columns));
    add_point_columns(&sheet, true);
    for (int fixed = 0; fixed < 2; fixed++)
        for (uint32_t i = 0; i < plan->site_count; i++)
            if (plan->sites[i].fixed == fixed)
                put_trade(&sheet, plan, site_title(plan, i, &title), fixed ? "fixed" : "new", &plan->sites[i]);
    put_rivals(&sheet, plan, lumps_rivals, &title);
    buffer_free(&title);
    return sheet;
}

static Sheet backup_sheet(const Plan *plan) {
    const SheetColumn columns[] = {{.heading = "covered at least"},
                                   {NULL, "customers", .quantity = QUANTITY_EXACT},
                                   {NULL, weight_word(plan, "weight"), .quantity = QUANTITY_AMOUNT},
                                   {NULL, "share", .quantity = QUANTITY_COVERAGE},
                                   {NULL, "before", .quantity = QUANTITY_COVERAGE}};
    const double total = plan->problem.total_weight;
    Sheet sheet = {.space = plan->problem.space};
    sheet_add_columns(&sheet, columns, COUNT_OF(columns));
    for (uint32_t times = 1; times <= plan->problem.cover_worths.count; times++) {
        const Load load = covered_times(plan, plan->trade, times);
        if (times > 2 && !load.in_need) break;
        Figure words;
        snprintf(words.text, sizeof words.text, "%u times", times);
        sheet_put_text(&sheet, times == 1 ? "once" : times == 2 ? "twice" : words.text);
        sheet_put_number(&sheet, load.in_need);
        sheet_put_number(&sheet, load.weight);
        sheet_put_number(&sheet, load.weight / total);
        sheet_put_number(&sheet,
                         plan->trade_before ? covered_times(plan, plan->trade_before, times).weight / total : NAN);
    }
    return sheet;
}

Sheet trade_sheet(const Plan *plan, bool lumps_rivals) {
    return is_market(plan) ? market_sheet(plan, lumps_rivals) : backup_sheet(plan);
}

static const SheetColumn GROUP_COLUMNS[2][2] = {{{"twice_share", "twice", .quantity = QUANTITY_COVERAGE},
                                                 {"twice_before", "twice before", .quantity = QUANTITY_COVERAGE}},
                                                {{"market_share", "our share", .quantity = QUANTITY_SHARE},
                                                 {"market_before", "ours before", .quantity = QUANTITY_SHARE}}};

void add_group_trade_columns(Sheet *sheet, const Plan *plan) {
    if (plan->trade) sheet_add_columns(sheet, GROUP_COLUMNS[is_market(plan)], 2);
}

static double group_share(const Plan *plan, const CustomerTrade *trade, Members members) {
    double part = 0, whole = 0;
    for (uint32_t i = 0; trade && i < members.count; i++) {
        const uint32_t j = member_at(members, i);
        whole += plan->problem.listed.weights[j];
        part += plan->problem.listed.weights[j] * (is_market(plan) ? trade[j].share : trade[j].in_reach >= 2);
    }
    return whole > 0 ? part / whole : NAN;
}

void put_group_trade(Sheet *sheet, const Plan *plan, Members members) {
    const size_t column = sheet->cell_count % sheet->column_count;
    if (!column) return;
    const bool fits = strcmp(sheet->columns[column].key, GROUP_COLUMNS[is_market(plan)][0].key) == 0;
    sheet_put_number(sheet, fits ? group_share(plan, plan->trade, members) : NAN);
    sheet_put_number(sheet, fits ? group_share(plan, plan->trade_before, members) : NAN);
}
