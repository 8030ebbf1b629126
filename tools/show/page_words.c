/* The report's sentences, for a reader who knows the town and not the mathematics. */
#include "formats/draw/svg.h"
#include "libcommon/model/trade.h"
#include "tools/show/naming.h"
#include "tools/show/page.h"
#include "tools/show/trade.h"
#include "tools/show/trips.h"
#include "tools/show/units.h"

enum { MOST_NAMED_SITES = 4 };

void html_printf(Buffer *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    for (const char *c = format; *c; c++) {
        if (*c != '%') {
            buffer_add_char(out, *c);
            continue;
        }
        c++;
        assert(*c == 's');
        buffer_add_escaped(out, name_from(va_arg(arguments, const char *)));
    }
    va_end(arguments);
}

static bool is_weighted(const Problem *problem) {
    for (uint32_t j = 0; j < problem->listed.count; j++)
        if (problem->listed.weights[j] != share_of_row(problem, j)) return true;
    return false;
}

static const char *people(const Plan *plan) {
    return weight_word(plan, is_weighted(&plan->problem) ? "demand" : "customers");
}

static void say_sites(Buffer *out, const Plan *plan) {
    const uint32_t fixed = plan->problem.fixed.count, added = plan->site_count - fixed, count = added ? added : fixed;
    html_printf(out, "With %s %ssite%s", count == 1 ? "one" : amount_figure(count).text, fixed && added ? "new " : "",
                plural(count));
    Buffer title = {0};
    for (uint32_t i = 0, named = 0; count <= MOST_NAMED_SITES && i < plan->site_count; i++) {
        if (added && plan->sites[i].fixed) continue;
        named++;
        buffer_add_text(out, named == 1 ? ", at " : named == count ? " and " : ", ");
        buffer_add_escaped(out, site_title(plan, i, &title));
    }
    buffer_free(&title);
    if (fixed && added)
        html_printf(out, "%s beside the %s already there", count <= MOST_NAMED_SITES ? "," : "",
                    fixed == 1 ? "one" : amount_figure(fixed).text);
    buffer_add_text(out, ", ");
}

static bool has_money_total(const Plan *plan) {
    return plan->problem.objective == MINIMIZE_TOTAL && !isnan(plan->problem.trip_rate) && isfinite(plan->result.cost);
}

static void say_trips(Buffer *out, const Plan *plan, const Spread *spread, bool baseline) {
    const Space *space = plan->problem.space;
    const Load all = plan->travelling;
    const Figure mean = distance_figure(space, mean_distance(all)), worst = distance_figure(space, all.worst);
    const bool of_same_people =
        fabs(spread->before + spread->change - mean_distance(all)) <= COST_TOLERANCE * spread->before;
    if (all.in_need && all.in_need < plan->served.in_need + plan->unserved.in_need)
        buffer_add_text(out, "and among those who have a trip, ");
    if (!(all.weight > 0)) {
        buffer_add_text(out, "nobody makes a trip.");
    } else if (plan->problem.objective == MINIMIZE_WORST) {
        html_printf(out, "the longest trip is <b>%s</b> and the average %s.", worst.text, mean.text);
    } else if (has_money_total(plan)) {
        html_printf(out, "the cost is <b>%s</b> %s, and the average trip %s.",
                    money_phrase(&plan->currency, plan->result.cost).text, cost_scope(&plan->problem), mean.text);
    } else if (fabs(spread->change) > 0 && of_same_people) {
        html_printf(out, "the average trip %s from %s%s to <b>%s</b>.", spread->change < 0 ? "falls" : "rises",
                    distance_figure(space, spread->before).text, baseline ? " in the first plan" : "", mean.text);
    } else {
        html_printf(out, "the average trip is <b>%s</b> and the longest %s.", mean.text, worst.text);
    }
}

static void say_coverage(Buffer *out, const Plan *plan, bool baseline) {
    const Problem *problem = &plan->problem;
    const Figure reach = limit_figure(problem->space, plan->reach);
    const Figure share = coverage_percentage(plan->within_reach.weight, problem->total_weight);
    if (plan->outside.in_need) {
        html_printf(out, "a site is within %s of <b>%s</b> of the %s", reach.text, share.text, people(plan));
    } else {
        html_printf(out, "<b>everyone</b> is within %s of a site", reach.text);
    }
    double before = plan->before ? 0 : NAN;
    for (uint32_t j = 0; plan->before && j < problem->listed.count; j++) {
        if (isnan(plan->before[j].distance)) before = NAN;
        if (is_within_reach(plan, plan->before[j])) before += problem->listed.weights[j];
    }
    if (!isnan(before))
        html_printf(out, ", against %s %s", coverage_percentage(before, problem->total_weight).text,
                    baseline ? "in the first plan" : "before");
    buffer_add_char(out, '.');
}

static void say_market(Buffer *out, const Plan *plan) {
    const double total = plan->problem.total_weight;
    html_printf(out, "we can expect <b>%s</b> of the market",
                coverage_percentage(value_gained(plan, plan->trade), total).text);
    if (plan->trade_before)
        html_printf(out, ", against %s before",
                    coverage_percentage(value_gained(plan, plan->trade_before), total).text);
    buffer_add_char(out, '.');
}

/* What a proven gap is a share of. */
static const char *cost_words(const Problem *problem) {
    if (problem->objective != MINIMIZE_TOTAL)
        return problem->objective == MINIMIZE_WORST ? "longest trip" : "number of sites";
    if (total_is_priced(problem) || problem->has_radius) return "total cost";
    if (problem->utility != UTILITY_NONE) return "demand that is missed";
    return isfinite(problem->cutoff) ? "total cost" : "average trip";
}

/* The finding may lead with another figure than the one that is proven best. */
static void say_optimal(Buffer *out, const Problem *problem) {
    buffer_add_text(out, "It is proven that ");
    const bool has_budget = problem_has_budget(problem);
    const char *others = problem->p != FREE_P && !problem->has_radius ? " of as many sites" : "";
    if (problem->objective == MINIMIZE_SITES) {
        buffer_add_text(out, "fewer sites cannot do this.");
        return;
    }
    if ((problem->has_site_costs && !has_budget) || problem->has_radius) {
        html_printf(out, "no other choice%s costs less in all.", others);
        return;
    }
    const bool fades = problem->utility == UTILITY_LINEAR || problem->utility == UTILITY_EXP;
    html_printf(out, "no other choice%s%s %s", others, has_budget ? " within the budget" : "",
                fades ? "keeps more of the demand, which fades with distance" : "does better");
    if (problem->cover_worths.count) buffer_add_text(out, ", counting backup");
    if (problem->trip_shape != TRIP_PLAIN) buffer_add_text(out, ", if long trips count for more");
    if (isfinite(problem->cutoff))
        html_printf(out, ", if no trip counts for more than %s", limit_figure(problem->space, problem->cutoff).text);
    buffer_add_char(out, '.');
}

static void say_proof(Buffer *out, const Plan *plan) {
    const Result *result = &plan->result;
    if (has_no_choice(plan)) {
        buffer_add_text(out, "These sites were given, and not chosen.");
    } else if (result->optimal) {
        say_optimal(out, &plan->problem);
    } else if (plan->trade && plan->problem.objective == MINIMIZE_TOTAL && result->bound > 0) {
        html_printf(out, "It is proven that no other choice could gain more than a further %s percentage points.",
                    figure(100 * (result->cost - result->bound) / full_value(&plan->problem), 2).text);
    } else if (result_gap(result) < 1) {
        html_printf(out, "It is proven that no other choice could cut the %s by more than %s%s.",
                    cost_words(&plan->problem), figure(100 * result_gap(result), 3).text, "%");
    } else {
        buffer_add_text(out, "It is not proven that this is the best choice.");
    }
}

void say_finding(Buffer *out, const Plan *plan, bool baseline) {
    const Problem *problem = &plan->problem;
    const Spread spread = spread_of(plan, plan->trips, everyone_in(plan));
    const bool of_market = is_market(plan);
    const bool of_cover = !isnan(plan->reach) && (problem->objective == MINIMIZE_SITES || problem->has_radius ||
                                                  problem->utility == UTILITY_COVER);
    buffer_add_text(out, "<p class=finding>");
    say_sites(out, plan);
    if (of_market) {
        say_market(out, plan);
    } else if (of_cover) {
        say_coverage(out, plan, baseline);
    } else {
        say_trips(out, plan, &spread, baseline);
    }
    buffer_add_text(out, "</p>\n<p class=aside>");
    const double parts[] = {spread.better, spread.worse, of_cover ? 0 : plan->unserved.weight};
    static const char *const openings[] = {"Trips get shorter for", "They get longer for", "No site serves"};
    for (size_t i = 0; !of_market && i < COUNT_OF(parts); i++)
        if (parts[i] > 0)
            html_printf(out, "%s %s of the %s. ", i == 1 && !(parts[0] > 0) ? "Trips get longer for" : openings[i],
                        percentage(parts[i], problem->total_weight).text, people(plan));
    if (is_backup(plan))
        html_printf(out, "A second site is in reach of %s. ",
                    coverage_percentage(covered_times(plan, plan->trade, 2).weight, problem->total_weight).text);
    if (problem->has_site_costs)
        html_printf(out, "Opening the sites costs %s. ",
                    money_phrase(&plan->currency, spending(problem, problem->start)).text);
    say_proof(out, plan);
    buffer_add_text(out, "</p>\n");
}

static const char *aim_of(const Problem *problem) {
    if (problem->market_rule != MARKET_NONE)
        return problem->objective == MINIMIZE_SITES ? "win a set share of the market with as few sites as possible"
                                                    : "win as much of the market as possible";
    if (problem->objective == MINIMIZE_SITES) return "bring customers within reach of as few sites as possible";
    if (problem->objective == MINIMIZE_WORST) return "make the longest trip as short as possible";
    if (problem->has_radius) return "balance the radius that one centre serves against the travel from beyond it";
    if (problem_has_trade(problem)) return "cover as much demand as possible, with credit for a further site in reach";
    if (problem->utility == UTILITY_COVER) return "bring as much demand as possible within reach of a site";
    if (problem->utility != UTILITY_NONE) return "keep as much demand as possible, given that it fades with distance";
    if (problem->trip_shape != TRIP_PLAIN) return "keep trips short, where a long trip counts for more than its length";
    return isnan(problem->trip_rate) ? "make the average trip as short as possible"
                                     : "spend as little as possible on travel";
}

static const char *rule_of(const Plan *plan) {
    const Problem *problem = &plan->problem;
    if (problem->market_rule == MARKET_NEAREST) return "Each customer goes to the nearest site, ours or a rival's.";
    if (problem->market_rule != MARKET_NONE)
        return "Each customer divides its trade among our sites and the rivals', and favours those that are near and "
               "attractive. The trips shown are to the nearest of ours.";
    if (problem->has_least_loads)
        return problem->has_capacities
                   ? "A site must serve enough and can take only so much, so some customers may be sent past their "
                     "nearest."
                   : "A site must serve enough to open, so some customers may be sent past their nearest.";
    return problem->has_capacities ? "A site can take only so much, so some customers may be sent past their nearest."
                                   : "Each customer goes to the nearest site.";
}

void say_method(Buffer *out, const Plan *plan) {
    const Problem *problem = &plan->problem;
    html_printf(out, "<h3>The question</h3><p>The aim is to %s%s. %s", aim_of(problem),
                problem_has_budget(problem) ? ", within a budget for the new sites"
                : problem->has_site_costs   ? ", weighed against the cost of opening each site"
                                            : "",
                rule_of(plan));
    if (problem_has_assignment(problem))
        buffer_add_text(out, problem->splits_demand
                                 ? " A customer may be split between sites, and each part makes its own trip."
                                 : " None is split between sites.");
    if (isfinite(problem->cutoff))
        html_printf(out, " No trip counts for more than %s.", limit_figure(problem->space, problem->cutoff).text);
    if (isfinite(problem->within))
        html_printf(out, " A site serves nobody beyond %s.", limit_figure(problem->space, problem->within).text);
    html_printf(
        out, "</p><p>The study has %s customer%s. A customer is a place that needs serving, such as a home or a block.",
        amount_figure(row_count(problem)).text, plural(row_count(problem)));
    if (is_weighted(problem))
        html_printf(out, " In averages and shares each counts by its %s, %s in all.", weight_word(plan, "weight"),
                    amount_figure(problem->total_weight).text);
    if (!has_no_choice(plan))
        html_printf(out, " The sites were chosen from %s possible places.",
                    amount_figure(problem_site_count(problem) - problem->fixed.count).text);
    buffer_add_text(out, "</p>\n<h3>What is proven</h3><p>");
    say_proof(out, plan);
    buffer_add_text(out, " Every trip was worked out afresh for this report. A proof holds for this question and these "
                         "data: it knows nothing of land, prices or habits that they leave out.</p>\n");
}

void say_data(Buffer *out, const Space *space) {
    const char *times = space_note(space, NOTE_TIMES), *credit = space_note(space, NOTE_CREDIT);
    const Figure size = amount_figure(space->traits.node_count);
    buffer_add_text(out, "<h3>The data</h3><p>");
    switch (space->traits.kind) {
    case SPACE_NETWORK:
        html_printf(out, "Each trip takes the %s way through a network of %s points.",
                    space->traits.unit == UNIT_SECONDS ? "quickest" : "shortest", size.text);
        break;
    case SPACE_POINTS:
        buffer_add_text(out, "Trips are worked out from the positions of the places, without roads.");
        break;
    default: html_printf(out, "Trips come from a table of %s places.", size.text);
    }
    html_printf(out, " %s</p>\n", times ? times : "");
    if (credit) html_printf(out, "<p>Data: %s</p>\n", credit);
}

static void say_answer(Buffer *out, const Comparison *comparison, const ComparedAnswer *answer) {
    buffer_add_text(out, "<q>");
    buffer_add_escaped(out, names_get(&comparison->texts, answer->name));
    buffer_add_text(out, "</q>");
}

static const ComparedAnswer *say_closures(Buffer *out, const Comparison *comparison) {
    const ComparedAnswer *first = comparison->answers;
    for (size_t i = 1; i < comparison->count; i++)
        if (first[i].rank != i) return NULL;
    html_printf(out, "Of the %s closures compared, the least harmful is ",
                amount_figure((double)comparison->count - 1).text);
    say_answer(out, comparison, first + 1);
    buffer_add_text(out, ", and the most harmful ");
    say_answer(out, comparison, first + comparison->count - 1);
    buffer_add_char(out, '.');
    return first;
}

static void say_noise(Buffer *out, const Comparison *comparison) {
    Sheet places = chosen_sheet(comparison);
    if (places.cell_count) {
        html_printf(out, "In %s trials with the demand varied at random, no place is chosen more often than ",
                    amount_figure((double)comparison->noisy_count).text);
        buffer_add_escaped(out, cell_text(&places, sheet_cell(&places, 0, CHOSEN_PLACE)));
        html_printf(out, ", in <b>%s</b> of them. ", percentage(sheet_cell(&places, 0, CHOSEN_SHARE)->number, 1).text);
    }
    if (comparison->answers[0].is_noisy) buffer_add_text(out, "The plan below is that of the first trial.");
    sheet_free(&places);
}

/* Only answers to one question, for the same customers, can be ranked. */
const ComparedAnswer *say_comparison(Buffer *out, const Comparison *comparison) {
    static const char *const merits[GOALS] = {[SITES_FIGURE] = "needs the fewest sites",
                                              [CAPTURED_FIGURE] = "wins most of the market",
                                              [COVERED_FIGURE] = "covers the most",
                                              [TWICE_FIGURE] = "covers the most twice",
                                              [WORTH_FIGURE] = "covers best, with backup",
                                              [COST_FIGURE] = "has the lowest cost",
                                              [MEAN_FIGURE] = "has the shortest average trip",
                                              [WORST_FIGURE] = "has the shortest worst trip"};
    const ComparedAnswer *first = comparison->answers, *best = first;
    if (comparison->noisy_count) say_noise(out, comparison);
    if (comparison->count < 2 || comparison->strange_count || comparison->noisy_count) return NULL;
    if (first[1].is_closure) return comparison->count > 2 ? say_closures(out, comparison) : NULL;
    const Goal goal = first->goal;
    const double sign = is_share_figure(goal) ? -1 : 1;
    for (const ComparedAnswer *answer = first + 1; answer < first + comparison->count; answer++) {
        if (!answer->is_answered) continue;
        if (answer->question != first->question || answer->weight != first->weight ||
            answer->tripless != first->tripless || isnan(compared_change(comparison, answer, goal)))
            return NULL;
        if (sign * difference(answer->figures[goal], best->figures[goal]) < 0) best = answer;
    }
    html_printf(out, "Of the %s plans compared, ", amount_figure((double)comparison->count).text);
    if (best == first) buffer_add_text(out, "none does better than the first, ");
    say_answer(out, comparison, best);
    if (best != first)
        html_printf(out, " %s: <b>%s</b>, against %s for the first", merits[goal],
                    goal_figure(comparison->space, goal, best->figures[goal]).text,
                    goal_figure(comparison->space, goal, first->figures[goal]).text);
    buffer_add_char(out, '.');
    return best;
}

static Phrase stop_phrase(const Space *space, const TourStop *stop) {
    if (stop->measure == PLAIN_COST || stop->measure == CUT_OFF_TRIP) return money_phrase(&stop->currency, stop->cost);
    const Figure value = is_share_measure(stop->measure)
                             ? coverage_percentage(fmax(stop->total_weight - stop->cost, 0), stop->total_weight)
                             : distance_figure(space, stop->measure == MEAN_TRIP ? stop->mean : stop->cost);
    Phrase phrase = {""};
    memcpy(phrase.text, value.text, sizeof value.text);
    return phrase;
}

const TourStop *say_tour(Buffer *out, const CostCurves *tour, const Space *space) {
    static const char *const measures[] = {[MEAN_TRIP] = "average trip",
                                           [CUT_OFF_TRIP] = "cost",
                                           [WORST_TRIP_MEASURE] = "longest trip",
                                           [SHARE_COVERED] = "share covered",
                                           [SHARE_CAPTURED] = "market share",
                                           [SHARE_OF_WORTH] = "cover with backup",
                                           [PLAIN_COST] = "cost"};
    if (tour->series_keys.count != 1 || !tour_has_curve(tour)) return NULL;
    const TourStop *first = tour->stops, *last = tour->stops + tour->count - 1;
    while (first->fractional) first++;
    while (last->fractional) last--;
    const TourStop *cheapest = tour_turning_point(tour);
    if (cheapest) {
        html_printf(out, "Of the plans with %s to %s sites, the one with <b>%s</b> costs least: %s.",
                    amount_figure(first->p).text, amount_figure(last->p).text, amount_figure(cheapest->p).text,
                    stop_phrase(space, cheapest).text);
        return cheapest;
    }
    html_printf(out, "Going from %s to %s sites takes the %s from %s to <b>%s</b>.", amount_figure(first->p).text,
                amount_figure(last->p).text, measures[first->measure], stop_phrase(space, first).text,
                stop_phrase(space, last).text);
    return last;
}
