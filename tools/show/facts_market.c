/* The summary's lines about a market. */
#include "tools/show/facts.h"
#include "tools/show/trade.h"
#include "tools/show/units.h"

/* Sums of shares have more digits than mean anything. */
static Figure trade_figure(const Plan *plan, double weight) {
    const int decimals = shared_decimals(&plan->problem.total_weight, 1, AMOUNT_DIGITS);
    return grouped(figure_fixed(fmax(weight, 0), plan->problem.total_weight < 1000 ? MAX(decimals, 1) : 0));
}

/* Where the new sites' trade comes from. */
static void state_takings(Facts *facts, const Plan *plan) {
    double drawn = 0, from_ours = 0, from_rivals = 0;
    for (const Site *site = plan->sites; site < plan->sites + plan->site_count; site++) {
        if (site->fixed) from_ours += site->trade_before - site->trade;
        if (!site->fixed) drawn += site->trade;
    }
    for (const Site *rival = plan->sites + rival_index(plan, 0);
         rival < plan->sites + rival_index(plan, plan->rival_count); rival++)
        from_rivals += rival->trade_before - rival->trade;
    const double unclaimed = drawn - from_ours - from_rivals;
    Buffer text = {0};
    buffer_printf(&text, "%s from rivals", trade_figure(plan, from_rivals).text);
    if (plan->trade_before)
        buffer_printf(&text, ", %s (%s) from our fixed sites", trade_figure(plan, from_ours).text,
                      percentage(fmax(from_ours, 0), drawn).text);
    if (unclaimed > COST_TOLERANCE * plan->problem.total_weight)
        buffer_printf(&text, ", %s that had no site in reach", trade_figure(plan, unclaimed).text);
    state(facts, "new sites", "draw %s: %s", trade_figure(plan, drawn).text, buffer_text(&text));
    buffer_free(&text);
}

static void state_rule(Facts *facts, const Problem *problem) {
    Buffer text = {0};
    if (problem->market_rule == MARKET_NEAREST) buffer_add_text(&text, "each customer goes to the nearer side");
    if (problem->market_rule == MARKET_POWER)
        buffer_printf(&text, "a site's pull falls with distance to the power %s",
                      figure(problem->market_scale, 8).text);
    if (problem->market_rule == MARKET_EXP)
        buffer_printf(&text, "a site's pull halves every %s",
                      distance_figure(problem->space, problem->market_scale * M_LN2).text);
    if (isfinite(problem->within))
        buffer_printf(&text, ", up to %s", limit_figure(problem->space, problem->within).text);
    state(facts, "rule", "%s", buffer_text(&text));
    buffer_free(&text);
}

void state_market(Facts *facts, const Plan *plan) {
    const double total = plan->problem.total_weight, ours = value_gained(plan, plan->trade);
    double theirs = 0;
    for (uint32_t i = 0; i < plan->rival_count; i++) theirs += plan->sites[rival_index(plan, i)].trade;
    state(facts, "our share", "%s: %s of %s%s%s", coverage_percentage(ours, total).text, trade_figure(plan, ours).text,
          amount_figure(total).text, *plan->weight_name.text ? " " : "", plan->weight_name.text);
    if (plan->trade_before) {
        const double before = value_gained(plan, plan->trade_before);
        state(facts, "before", "%s: %s, with the fixed site%s alone", coverage_percentage(before, total).text,
              trade_figure(plan, before).text, plural(plan->problem.fixed.count));
    }
    if (plan->site_count > plan->problem.fixed.count) state_takings(facts, plan);
    state(facts, "rivals", "%s, at %s site%s", percentage(theirs, total).text, amount_figure(plan->rival_count).text,
          plural(plan->rival_count));
    if (total - ours - theirs > COST_TOLERANCE * total)
        state(facts, "unserved", "%s, with no site of either side in reach",
              percentage(total - ours - theirs, total).text);
    state_rule(facts, &plan->problem);
}
