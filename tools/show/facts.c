#include "tools/show/facts.h"

#include "formats/io/text.h"
#include "libcommon/base/sort.h"
#include "libcommon/model/assignment.h"
#include "libcommon/model/trade.h"
#include "tools/show/naming.h"
#include "tools/show/trade.h"
#include "tools/show/trips.h"
#include "tools/show/units.h"

#include <assert.h>
#include <stdio.h>

enum { OUTSIDERS_NAMED = 3, CLOSED_NAMED = 12 };
/* A site counts as full from the share that a reader would round to 100%. */
static const double FULL = 0.995;

void state(Facts *facts, const char *topic, const char *format, ...) {
    assert(facts->count < MOST_FACTS);
    Fact *const fact = &facts->facts[facts->count++];
    fact->topic = topic;
    va_list arguments;
    va_start(arguments, format);
    format_message(fact->text, format, arguments);
    va_end(arguments);
}

static void state_mean(Facts *facts, const Plan *plan) {
    const Space *space = plan->problem.space;
    if (!(plan->served.weight > 0)) return;
    const Spread spread = spread_of(plan, plan->assignments, everyone_in(plan));
    state(facts, "mean trip", "%s%s (median %s, 90th percentile %s)",
          distance_figure(space, mean_distance(plan->served)).text, plan->unserved.in_need ? ", of those served" : "",
          distance_figure(space, spread.median).text, distance_figure(space, spread.ninetieth).text);
    if (plan->travelling.in_need > plan->served.in_need)
        state(facts, "", "%s with the trips that are too long",
              distance_figure(space, mean_distance(plan->travelling)).text);
}

static void state_worst(Facts *facts, const Plan *plan) {
    const Load all = plan->travelling;
    if (!all.in_need) return;
    Buffer storage[2] = {{0}};
    const Name who = excerpt(customer_title(plan, all.worst_customer, &storage[0]));
    const Name site = excerpt(site_title(plan, plan->trips[all.worst_customer].site, &storage[1]));
    const bool outward = plan->from_site, has_tripless = all.in_need < plan->served.in_need + plan->unserved.in_need;
    state(facts, "worst trip", "%s, from %.*s to %.*s%s", distance_figure(plan->problem.space, all.worst).text,
          NAME_ARGS(outward ? site : who), NAME_ARGS(outward ? who : site), has_tripless ? "; some have no trip" : "");
    buffer_free(&storage[0]);
    buffer_free(&storage[1]);
}

static void state_closed(Facts *facts, const Plan *plan) {
    Buffer text = {0}, storage = {0};
    for (uint32_t i = 0; i < MIN(plan->closed_count, CLOSED_NAMED); i++) {
        const Name title = excerpt(site_title(plan, plan->site_count + i, &storage));
        buffer_printf(&text, "%s%.*s", i ? "; " : "", NAME_ARGS(title));
    }
    if (plan->closed_count > CLOSED_NAMED) buffer_printf(&text, "; and %u more", plan->closed_count - CLOSED_NAMED);
    if (text.size) state(facts, "not open", "%s", buffer_text(&text));
    buffer_free(&text);
    buffer_free(&storage);
}

static void state_sites(Facts *facts, const Plan *plan) {
    const Problem *problem = &plan->problem;
    Buffer text = {0};
    buffer_add_text(&text, amount_figure(plan->site_count).text);
    if (problem->fixed.count)
        buffer_printf(&text, " (%s fixed, %s new)", amount_figure(problem->fixed.count).text,
                      amount_figure(plan->site_count - problem->fixed.count).text);
    if (problem->objective == MINIMIZE_SITES && is_market(plan))
        buffer_printf(&text, ", to capture %s%%", figure(100 * problem->cover_share, 8).text);
    if (problem->objective == MINIMIZE_SITES && !is_market(plan))
        buffer_printf(&text, ", to put %s%s within %s",
                      problem->cover_share < 1 ? figure(100 * problem->cover_share, 8).text : "everyone",
                      problem->cover_share < 1 ? "%" : "", limit_figure(problem->space, problem->within).text);
    state(facts, "sites", "%s", buffer_text(&text));
    buffer_free(&text);
}

/* Names the farthest of those who are outside the reach or, without one, unserved. */
static void name_outsiders(Facts *facts, const Plan *plan) {
    const Problem *problem = &plan->problem;
    Keyed *order = NEW(Keyed, problem->listed.count);
    uint32_t count = 0;
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        const Assignment trip = plan->assignments[j];
        if (problem_needs_service(problem, j) &&
            (isnan(plan->reach) ? trip.site == NO_NODE : !is_within_reach(plan, trip)))
            order[count++] = (Keyed){-trip.distance, j};
    }
    sort_keyed(order, count);
    Buffer text = {0}, storage = {0};
    for (uint32_t i = 0; i < MIN(count, OUTSIDERS_NAMED); i++) {
        const Name who = excerpt(customer_title(plan, order[i].item, &storage));
        buffer_printf(&text, "%s%.*s", i ? "; " : "", NAME_ARGS(who));
        if (isfinite(order[i].key)) buffer_printf(&text, " (%s)", distance_figure(problem->space, -order[i].key).text);
    }
    if (count > OUTSIDERS_NAMED) buffer_printf(&text, "; and %s more", amount_figure(count - OUTSIDERS_NAMED).text);
    state(facts, "", "%s", buffer_text(&text));
    buffer_free(&text);
    buffer_free(&storage);
    release(order);
}

/* Empty where it would only repeat the number of customers. */
static Phrase weight_remark(const Plan *plan, double weight, uint32_t customers) {
    Phrase remark = {""};
    if (*plan->weight_name.text) {
        snprintf(remark.text, sizeof remark.text, ", with %.30s %s", amount_figure(weight).text,
                 plan->weight_name.text);
    } else if (weight != customers) {
        snprintf(remark.text, sizeof remark.text, ", weight %.30s", amount_figure(weight).text);
    }
    return remark;
}

static void state_customers(Facts *facts, const Plan *plan) {
    Load all = {0};
    for (uint32_t j = 0; j < plan->problem.listed.count; j++) load_add(&all, &plan->problem, j, 0);
    const uint32_t listed = all.customers, in_need = all.in_need;
    Figure empty = {""};
    if (in_need < listed)
        snprintf(empty.text, sizeof empty.text, " (%.20s empty)", amount_figure(listed - in_need).text);
    state(facts, "customers", "%s%s%s", amount_figure(listed).text, empty.text,
          weight_remark(plan, plan->problem.total_weight, in_need).text);
}

/* `relation` and `limit` are left out unless that is finite. */
static void state_share(Facts *facts, const Plan *plan, const char *topic, Load part, const char *relation,
                        double limit) {
    const bool is_coverage = strcmp(topic, "covered") == 0 || strcmp(topic, "twice") == 0;
    state(facts, topic, "%s%s%s: %s customer%s%s",
          (is_coverage ? coverage_percentage : percentage)(part.weight, plan->problem.total_weight).text,
          isfinite(limit) ? relation : "", isfinite(limit) ? limit_figure(plan->problem.space, limit).text : "",
          amount_figure(part.in_need).text, plural(part.in_need), weight_remark(plan, part.weight, part.in_need).text);
}

static void state_coverage(Facts *facts, const Plan *plan) {
    const Problem *problem = &plan->problem;
    if (!isnan(plan->reach)) {
        state_share(facts, plan, "covered", plan->within_reach, " within ", plan->reach);
        if (is_backup(plan)) state_share(facts, plan, "twice", covered_times(plan, plan->trade, 2), "", NAN);
        if (!plan->outside.in_need) {
            state(facts, "outside", "nobody");
            return;
        }
        state_share(facts, plan, "outside", plan->outside, "", NAN);
        name_outsiders(facts, plan);
        if (plan->unserved.in_need == plan->outside.in_need) return;
    }
    if (plan->unserved.in_need) {
        state_share(facts, plan, "unserved", plan->unserved,
                    problem_has_assignment(problem) ? " left out or beyond " : " beyond ",
                    MIN(problem->cutoff, problem->within));
        if (isnan(plan->reach)) name_outsiders(facts, plan);
    } else if (isnan(plan->reach) && isfinite(problem->cutoff)) {
        state(facts, "unserved", "nobody is beyond %s", limit_figure(problem->space, problem->cutoff).text);
    }
}

/* A customer who is too far to be served still counts in the mean, so that two means are of the same people. */
static void state_service(Facts *facts, const Plan *plan, const char *topic, const Assignment *trips) {
    const Problem *problem = &plan->problem;
    Load reached = {0}, unreached = {0}, covered = {0};
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        if (isfinite(trips[j].distance)) load_add(&reached, problem, j, trips[j].distance);
        if (isinf(trips[j].distance) || is_shorter(problem->space, problem->cutoff, trips[j].distance))
            load_add(&unreached, problem, j, trips[j].distance);
        if (is_within_reach(plan, trips[j])) load_add(&covered, problem, j, trips[j].distance);
    }
    Buffer text = {0};
    buffer_printf(&text, "mean %s, worst %s", distance_figure(problem->space, mean_distance(reached)).text,
                  distance_figure(problem->space, worst_distance(reached)).text);
    if (!isnan(plan->reach))
        buffer_printf(&text, ", %s covered", coverage_percentage(covered.weight, problem->total_weight).text);
    if (is_backup(plan)) {
        const Load twice = covered_times(plan, trips == plan->trips ? plan->trade : plan->trade_before, 2);
        buffer_printf(&text, ", %s twice", coverage_percentage(twice.weight, problem->total_weight).text);
    }
    if (unreached.in_need)
        buffer_printf(&text, ", %s unserved", percentage(unreached.weight, problem->total_weight).text);
    state(facts, topic, "%s", buffer_text(&text));
    buffer_free(&text);
}

/* The customers whose trip in `shorter` is shorter than in `longer` by more than rounding. */
static Load gainers(const Problem *problem, const Assignment *shorter, const Assignment *longer) {
    Load load = {0};
    for (uint32_t j = 0; j < problem->listed.count; j++)
        if (is_shorter(problem->space, shorter[j].distance, longer[j].distance)) load_add(&load, problem, j, 0);
    return load;
}

static void state_change(Facts *facts, const Plan *plan) {
    const Problem *problem = &plan->problem;
    if (!plan->before || (is_backup(plan) && !plan->trade_before)) return;
    state_service(facts, plan, "before", plan->before);
    if (problem->has_capacities) state(facts, "", "at the nearest fixed site, whatever its capacity");
    state_service(facts, plan, "after", plan->trips);
    state_share(facts, plan, "better off", gainers(problem, plan->trips, plan->before), "", NAN);
}

static void state_capacity(Facts *facts, const Plan *plan) {
    double used = 0, capacity = 0;
    uint32_t limited = 0, full = 0;
    for (const Site *site = plan->sites; site < plan->sites + plan->site_count; site++) {
        if (isinf(site->capacity)) continue;
        limited++;
        full += fullness(site) >= FULL;
        used += site->used;
        capacity += site->capacity;
    }
    if (!limited) return;
    state(facts, "capacity", "%s used: %s of %s; %s of %s site%s full", percentage(used, capacity).text,
          amount_figure(used).text, amount_figure(capacity).text, amount_figure(full).text, amount_figure(limited).text,
          plural(limited));
}

static void state_least_loads(Facts *facts, const Plan *plan) {
    uint32_t limited = 0, bare = 0;
    for (const Site *site = plan->sites; site < plan->sites + plan->site_count; site++) {
        limited += site->least_load > 0;
        bare += site->least_load > 0 && site->used * FULL <= site->least_load;
    }
    if (limited)
        state(facts, "least load", "%s of %s site%s just at it", amount_figure(bare).text, amount_figure(limited).text,
              plural(limited));
}

static void state_limits(Facts *facts, const Plan *plan) {
    const Problem *problem = &plan->problem;
    if (!problem_has_assignment(problem)) return;
    state_capacity(facts, plan);
    state_least_loads(facts, plan);
    Load split = {0};
    for (uint32_t j = 0; j < problem->listed.count; j++)
        if (share_of_row(problem, j) < 1 - SHARE_TOLERANCE) load_add(&split, problem, j, 0);
    if (split.in_need) state_share(facts, plan, "split", split, "", NAN);
    Assignment *nearest = nearest_sites(problem, problem->start);
    for (uint32_t j = 0; j < problem->listed.count; j++)
        if (plan->assignments[j].site == NO_NODE) nearest[j].distance = INFINITY;
    const Load diverted = gainers(problem, nearest, plan->assignments);
    if (diverted.in_need) state_share(facts, plan, "not nearest", diverted, "", NAN);
    release(nearest);
}

static void state_centre(Facts *facts, const Plan *plan) {
    const Space *space = plan->problem.space;
    char digits[2][DIGITS_SIZE];
    state(facts, "radius", "%s", limit_figure(space, plan->reach).text);
    if (plan->far_end == NO_NODE) return;
    const Name from = excerpt(space_name(space, plan->sites[0].node, digits[0]));
    const Name to = excerpt(space_name(space, plan->far_end, digits[1]));
    state(facts, "centre", "%s from %.*s to %.*s", distance_figure(space, plan->offset).text, NAME_ARGS(from),
          NAME_ARGS(to));
}

/* Worths that sum to 1 are chances that a site is the first free one. */
static void state_worth(Facts *facts, const Plan *plan) {
    const double value = value_gained(plan, plan->trade), full = full_value(&plan->problem);
    const bool are_chances = plan->problem.cover_worths.count > 2 && costs_agree(full, plan->problem.total_weight);
    state(facts, "worth", "%s %s", coverage_percentage(value, full).text,
          are_chances ? "can expect a free site in reach" : "of what full backup for everyone would be worth");
}

/* A record does not say in what unit its rate was given. It is shown in the graph's usual one, unless it has clearly
 * fewer digits in the other that people use. */
static void state_rate(Facts *facts, const Plan *plan, ShownUnit unit, double travel) {
    static const struct {
        const char *suffix, *each, *other;
        double factor;
    } UNITS_OF_RATES[] = {
        {" min", "a min", "an hour", 60}, {" km", "a km", "a mile", 1.609344}, {" mi", "a mi", "a km", 1 / 1.609344}};
    size_t i = 0;
    while (i + 1 < COUNT_OF(UNITS_OF_RATES) && strcmp(unit.suffix, UNITS_OF_RATES[i].suffix) != 0) i++;
    const double rate = plan->problem.trip_rate * unit.size;
    const Figure own = figure(rate, 6), other = figure(rate * UNITS_OF_RATES[i].factor, 6);
    const bool takes_other = strlen(other.text) + 2 < strlen(own.text);
    state(facts, "travel", "%s, at %s %s for each unit of weight", money_phrase(&plan->currency, travel).text,
          takes_other ? other.text : own.text, takes_other ? UNITS_OF_RATES[i].other : UNITS_OF_RATES[i].each);
}

static void state_money(Facts *facts, const Plan *plan, double travel, double opening) {
    const Problem *problem = &plan->problem;
    const ShownUnit unit = unit_for(problem->space, INFINITY);
    state(facts, "cost", "%s %s", money_phrase(&plan->currency, travel + opening).text, cost_scope(problem));
    if (*unit.suffix && (problem->trip_shape == TRIP_PLAIN || problem->trip_shape == TRIP_BEYOND)) {
        state_rate(facts, plan, unit, travel);
    } else {
        state(facts, "travel", "%s", money_phrase(&plan->currency, travel).text);
    }
    if (problem->has_site_costs && !problem_has_budget(problem))
        state(facts, "opening", "%s", money_phrase(&plan->currency, opening).text);
}

/* The length that, were it everyone's trip, would cost the same: for exp:S, the measure of Kolm and Pollak. */
static void state_equivalent(Facts *facts, const Plan *plan) {
    const Problem *problem = &plan->problem;
    if (problem->trip_shape == TRIP_PLAIN || isinf(plan->result.cost) || !(problem->total_weight > 0)) return;
    const double scale = problem->trip_scale,
                 travel = fmax(plan->result.cost - opening_cost(problem, problem->start), 0);
    const double each = travel / problem_rate(problem) / problem->total_weight;
    if (problem->trip_shape == TRIP_BEYOND) {
        state(facts, "excess", "%s on average, beyond the first %s", distance_figure(problem->space, each).text,
              limit_figure(problem->space, scale).text);
    } else {
        const bool is_exp = problem->trip_shape == TRIP_EXP;
        state(facts, "equivalent", "%s for everyone would cost the same%s",
              distance_figure(problem->space, is_exp ? scale * log1p(each) : pow(each, 1 / scale)).text,
              is_exp ? " (Kolm-Pollak)" : "");
    }
}

static void state_cost(Facts *facts, const Plan *plan) {
    const Problem *problem = &plan->problem;
    const double cost = plan->result.cost, opening = opening_cost(problem, problem->start);
    if (isinf(cost)) {
        state(facts, "cost", "infinite: these sites leave out customers who must be served");
        return;
    }
    if (problem_has_budget(problem))
        state(facts, "spent", "%s of a budget of %s",
              money_phrase(&plan->currency, spending(problem, problem->start)).text,
              money_phrase(&plan->currency, problem->budget).text);
    if (problem->objective != MINIMIZE_TOTAL || plan->trade) return;
    const double of_customers = fmax(cost - opening, 0);
    if (!isnan(problem->trip_rate)) {
        state_money(facts, plan, of_customers, opening);
        return;
    }
    Buffer text = {0};
    buffer_add_text(&text, amount_figure(cost).text);
    if (*cost_unit(plan).text) buffer_printf(&text, " (%s)", cost_unit(plan).text);
    if (problem->has_site_costs && !problem_has_budget(problem))
        buffer_printf(&text, ": %s %s, opening %s", problem->utility == UTILITY_NONE ? "travel" : "customers",
                      amount_figure(of_customers).text, amount_figure(opening).text);
    state(facts, "cost", "%s", buffer_text(&text));
    buffer_free(&text);
    if (problem->utility != UTILITY_NONE && problem->utility != UTILITY_COVER)
        state(facts, "value", "%s (%s kept)", amount_figure(fmax(problem->total_weight - of_customers, 0)).text,
              weight_word(plan, "weight"));
}

static bool is_about_coverage(const Problem *problem) {
    return problem->utility == UTILITY_COVER && !total_is_priced(problem);
}

static void state_proof(Facts *facts, const Plan *plan) {
    const Result *result = &plan->result;
    const Objective objective = plan->problem.objective;
    if (has_no_choice(plan) && !problem_has_assignment(&plan->problem)) {
        state(facts, "gap", "none: there was nothing to choose, so the plan is only scored");
    } else if (result->optimal) {
        state(facts, "gap", "0, %s",
              has_no_choice(plan) ? "for who goes where; the sites were given" : "proven optimal");
    } else if (isnan(result->bound)) {
        state(facts, "gap", "not proven");
    } else if (objective == MINIMIZE_TOTAL && (plan->trade || is_about_coverage(&plan->problem))) {
        const double full = full_value(&plan->problem);
        state(facts, "gap", "at most %s points, proven: no other sites %s more than %s%%",
              figure(100 * (result->cost - result->bound) / full, 2).text,
              is_market(plan) ? "capture"
              : plan->trade   ? "are worth"
                              : "cover",
              figure(fmin(ceil(1000 * (1 - result->bound / full)) / 10, 100), 4).text);
    } else {
        const Figure bound = objective == MINIMIZE_WORST ? distance_figure(plan->problem.space, result->bound)
                                                         : amount_figure(result->bound);
        state(facts, "bound", "%s%s%s", bound.text, objective == MINIMIZE_SITES ? " site" : "",
              objective == MINIMIZE_SITES && result->bound != 1 ? "s" : "");
        state(facts, "gap", "at most %s%%, proven", figure(100 * result_gap(result), 3).text);
    }
    if (result->method.length) state(facts, "method", "%.*s", NAME_ARGS(excerpt(result->method)));
    if (result->stop.length && !name_is(result->stop, "done"))
        state(facts, "stopped by", "%.*s", NAME_ARGS(excerpt(result->stop)));
}

static void state_trips(Facts *facts, const Plan *plan) {
    const Problem *problem = &plan->problem;
    const Objective objective = problem->objective;
    const bool is_about_cover = objective == MINIMIZE_SITES || problem->utility == UTILITY_COVER;
    if (is_about_cover) state_coverage(facts, plan);
    if (is_backup(plan)) state_worth(facts, plan);
    if (objective == MINIMIZE_WORST) state_worst(facts, plan);
    state_mean(facts, plan);
    state_equivalent(facts, plan);
    if (objective != MINIMIZE_WORST) state_worst(facts, plan);
    if (problem->has_radius) state_centre(facts, plan);
    if (!is_about_cover) state_coverage(facts, plan);
    state_change(facts, plan);
    state_limits(facts, plan);
}

size_t plan_facts(const Plan *plan, Fact list[MOST_FACTS]) {
    const Objective objective = plan->problem.objective;
    Facts facts = {list, 0};
    if (plan->id.length) state(&facts, "id", "%.*s", NAME_ARGS(excerpt(plan->id)));
    if (plan->scenario.text.length) state(&facts, "scenario", "%.*s", NAME_ARGS(plan->scenario.text));
    if (objective == MINIMIZE_SITES) state_sites(&facts, plan);
    (is_market(plan) ? state_market : state_trips)(&facts, plan);
    if (objective != MINIMIZE_SITES) state_sites(&facts, plan);
    state_closed(&facts, plan);
    state_customers(&facts, plan);
    state_cost(&facts, plan);
    state_proof(&facts, plan);
    return facts.count;
}

void add_foot(Buffer *out, const Space *space, const char *separator) {
    const char *const notes[] = {space_note(space, NOTE_TIMES), space_note(space, NOTE_CREDIT)};
    for (size_t i = 0, written = 0; i < COUNT_OF(notes); i++) {
        if (!notes[i]) continue;
        if (written++) buffer_add_text(out, separator);
        buffer_add_visible(out, name_from(notes[i]));
    }
}
