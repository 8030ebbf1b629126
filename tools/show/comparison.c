#include "tools/show/comparison.h"

#include "formats/io/text.h"
#include "libcommon/model/trade.h"
#include "tools/show/facts.h"
#include "tools/show/trade.h"
#include "tools/show/trips.h"
#include "tools/show/units.h"

static uint32_t keep_text(Comparison *comparison, const char *text) {
    return names_add(&comparison->texts, name_from(text));
}

static Goal goal_of(const Problem *problem) {
    switch (problem->objective) {
    case MINIMIZE_WORST: return WORST_FIGURE;
    case MINIMIZE_SITES: return SITES_FIGURE;
    case MINIMIZE_TOTAL: break;
    }
    if (problem_has_trade(problem)) return problem->rivals.count ? CAPTURED_FIGURE : WORTH_FIGURE;
    if (total_is_priced(problem) || problem->has_radius) return COST_FIGURE;
    if (problem->utility == UTILITY_COVER) return COVERED_FIGURE;
    return problem->utility == UTILITY_NONE && isinf(problem->cutoff) ? MEAN_FIGURE : COST_FIGURE;
}

static uint32_t keep_question(Comparison *comparison, const Plan *plan, Goal goal) {
    static const char *const aims[GOALS] = {"fewest sites",       "most market share",         "most covered",
                                            "most covered twice", "most covered, with backup", "least cost",
                                            "least mean trip",    "least worst trip"};
    Buffer text = {0};
    buffer_add_text(&text, aims[goal]);
    if (goal == SITES_FIGURE && plan->problem.cover_share < 1)
        buffer_printf(&text, ", %s%%", figure(100 * plan->problem.cover_share, 8).text);
    if (!isnan(plan->reach)) buffer_printf(&text, " within %s", limit_figure(comparison->space, plan->reach).text);
    const uint32_t kept = keep_text(comparison, buffer_text(&text));
    buffer_free(&text);
    return kept;
}

/* The id, and then the scenario or the method. */
static Name name_answer(Comparison *comparison, Name id, Name scenario, Name method) {
    Buffer *const name = &comparison->name;
    const Name what = scenario.length ? scenario : method;
    name->size = 0;
    buffer_printf(name, "%.*s%s%.*s", NAME_ARGS(id), id.length && what.length ? ": " : "", NAME_ARGS(what));
    if (!name->size) buffer_add_text(name, "plan");
    return (Name){name->bytes, name->size};
}

/* Two sites on one street would read as one, so the later gets a number, as in "Elm Street (2)". */
static uint32_t keep_title(Comparison *comparison, const Plan *plan, uint32_t site) {
    const uint32_t index = names_add(&comparison->nodes, (Name){(const char *)&plan->sites[site].node, sizeof(Node)});
    if (index < comparison->titles.count) return index;
    Buffer title = {0};
    const size_t length = site_title(plan, site, &title).length;
    for (uint32_t copy = 2; names_add(&comparison->titles, (Name){title.bytes, title.size}) != index; copy++) {
        title.size = length;
        buffer_printf(&title, " (%u)", copy);
    }
    buffer_free(&title);
    return index;
}

static void keep_sites(Comparison *comparison, const Plan *plan) {
    RESERVE(comparison->sites, comparison->site_room, comparison->site_count + plan->site_count);
    for (uint32_t i = 0; i < plan->site_count; i++)
        comparison->sites[comparison->site_count++] =
            (TitledSite){plan->sites[i].node, keep_title(comparison, plan, i), plan->sites[i].fixed};
}

/* Lists the sites of `answer` that `other` lacks. */
static uint32_t keep_difference(Comparison *comparison, const ComparedAnswer *answer, const ComparedAnswer *other) {
    Buffer list = {0};
    list_titles(&list, comparison->space, &comparison->titles, comparison->sites + answer->first_site,
                answer->site_count, comparison->sites + other->first_site, other->site_count);
    const uint32_t kept = keep_text(comparison, buffer_text(&list));
    buffer_free(&list);
    return kept;
}

static void append(Comparison *comparison, ComparedAnswer answer) {
    answer.number = (uint32_t)comparison->count + 1;
    RESERVE(comparison->answers, comparison->room, comparison->count + 1);
    comparison->answers[comparison->count++] = answer;
    comparison->noisy_count += answer.is_noisy && answer.is_answered;
}

static void set_figures(ComparedAnswer *answer, const Plan *plan) {
    const Spread spread = spread_of(plan, plan->trips, everyone_in(plan));
    answer->figures[SITES_FIGURE] = plan->site_count;
    answer->figures[COVERED_FIGURE] = spread.covered / spread.weight;
    const double share = plan->trade ? value_gained(plan, plan->trade) / full_value(&plan->problem) : NAN;
    answer->figures[CAPTURED_FIGURE] = is_market(plan) ? share : NAN;
    answer->figures[WORTH_FIGURE] = is_backup(plan) ? share : NAN;
    answer->figures[TWICE_FIGURE] = is_backup(plan) ? covered_times(plan, plan->trade, 2).weight / spread.weight : NAN;
    answer->figures[COST_FIGURE] = plan->result.cost;
    answer->figures[MEAN_FIGURE] = mean_distance(spread.travelling);
    answer->figures[WORST_FIGURE] = worst_distance(spread.travelling);
    answer->median = spread.median;
    answer->ninetieth = spread.ninetieth;
    answer->unserved = spread.unserved / spread.weight;
    answer->tripless = spread.weight > 0 ? 1 - spread.travelling.weight / spread.weight : 0;
    answer->weight = spread.weight;
    answer->better = spread.better;
    answer->worse = spread.worse;
}

static Figure proof_of(const Plan *plan) {
    const Result *result = &plan->result;
    if (isinf(result->cost)) return (Figure){"not feasible"};
    if (has_no_choice(plan) || !result->method.length || name_is(result->method, "given")) return (Figure){"given"};
    return plan_proof(plan);
}

uint32_t comparison_add(Comparison *comparison, Plan *plan) {
    const bool is_first = !comparison->count;
    const uint32_t strangers = is_first ? 0 : baseline_match(&comparison->baseline, plan);
    if (is_first) {
        baseline_set(&comparison->baseline, plan);
        comparison->weight_name = plan->weight_name;
    }
    comparison->strange_count += strangers > 0;
    comparison->has_unproven_assignment |= problem_has_assignment(&plan->problem) && !plan->problem.splits_demand &&
                                           !plan->result.optimal && strcmp(proof_of(plan).text, "given") == 0;
    plan->id = name_answer(comparison, plan->id, plan->scenario.text, plan->result.method);
    ComparedAnswer answer = {.name = names_add(&comparison->texts, plan->id),
                             .proof = keep_text(comparison, proof_of(plan).text),
                             .cost_unit = keep_text(comparison, cost_unit(plan).text),
                             .is_answered = true,
                             .is_closure = !is_first && plan->scenario.is_closure,
                             .is_noisy = plan->scenario.is_noisy,
                             .goal = goal_of(&plan->problem),
                             .first_site = comparison->site_count,
                             .site_count = plan->site_count};
    answer.question = keep_question(comparison, plan, answer.goal);
    set_figures(&answer, plan);
    keep_sites(comparison, plan);
    const ComparedAnswer *first = is_first ? &answer : comparison->answers;
    answer.adds = keep_difference(comparison, &answer, first);
    answer.drops = keep_difference(comparison, first, &answer);
    append(comparison, answer);
    return strangers;
}

void comparison_add_failure(Comparison *comparison, const Record *record) {
    const Scenario scenario = scenario_of(record);
    if (!comparison->count || !scenario.text.length || !record_value(record, "error")) return;
    const Name name = name_answer(comparison, field_label(record_field(record, "id")), scenario.text, scenario.text);
    const uint32_t nothing = keep_text(comparison, "");
    ComparedAnswer answer = {.name = names_add(&comparison->texts, name),
                             .question = nothing,
                             .proof = keep_text(comparison, "no answer"),
                             .cost_unit = nothing,
                             .adds = nothing,
                             .drops = nothing,
                             .is_closure = scenario.is_closure,
                             .is_noisy = scenario.is_noisy,
                             .goal = comparison->answers[0].goal};
    for (Goal goal = 0; goal < GOALS; goal++) answer.figures[goal] = NAN;
    answer.median = answer.ninetieth = answer.unserved = answer.tripless = NAN;
    answer.weight = answer.better = answer.worse = NAN;
    append(comparison, answer);
}

/* The harm of a closure is the question's own cost. Where that ties, as when it is infinite or counts sites, the
 * share captured decides, then the weight left unserved, and then the mean trip. */
static void rank(ComparedAnswer *closures, size_t count) {
    Keyed *order = NEW(Keyed, count);
    for (uint32_t i = 0; i < count; i++) order[i].item = i;
    for (int pass = 0; pass < 4; pass++) {
        for (size_t i = 0; i < count; i++) {
            const ComparedAnswer *answer = &closures[order[i].item];
            const double keys[] = {answer->figures[MEAN_FIGURE], answer->unserved, -answer->figures[CAPTURED_FIGURE],
                                   answer->figures[COST_FIGURE]};
            order[i].key = isnan(keys[pass]) ? INFINITY : keys[pass];
        }
        sort_keyed(order, count);
    }
    ComparedAnswer *unsorted = duplicate(closures, count, sizeof *closures);
    for (uint32_t i = 0; i < count; i++) {
        closures[i] = unsorted[order[i].item];
        closures[i].rank = i + 1;
    }
    RELEASE(unsorted, order);
}

void comparison_rank_closures(Comparison *comparison) {
    for (size_t first = 0, end = 0; first < comparison->count; first = end + 1) {
        for (end = first; end < comparison->count && comparison->answers[end].is_closure;) end++;
        if (end > first) rank(comparison->answers + first, end - first);
    }
}

Goal closure_goal(const ComparedAnswer *answer) {
    if (answer->goal != SITES_FIGURE) return answer->goal;
    return isnan(answer->figures[CAPTURED_FIGURE]) ? COVERED_FIGURE : CAPTURED_FIGURE;
}

double compared_change(const Comparison *comparison, const ComparedAnswer *answer, Goal figure) {
    const ComparedAnswer *first = comparison->answers;
    const double value = answer->figures[figure], base = first->figures[figure];
    if (answer == first || (figure == COST_FIGURE && answer->cost_unit != first->cost_unit)) return NAN;
    return isfinite(value) && isfinite(base) ? difference(value, base) : NAN;
}

void comparison_free(Comparison *comparison) {
    baseline_free(&comparison->baseline);
    RELEASE(comparison->answers, comparison->sites);
    names_free(&comparison->texts);
    names_free(&comparison->nodes);
    names_free(&comparison->titles);
    buffer_free(&comparison->name);
}
