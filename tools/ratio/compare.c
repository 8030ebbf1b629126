#include "formats/draw/readable.h"
#include "formats/records/result.h"
#include "tools/ratio/study.h"

#include <math.h>

static void mean_add(Mean *mean, double value) {
    if (isnan(value)) return;
    mean->sum += value;
    mean->count++;
}

static double mean_of(Mean mean) {
    return mean.count ? mean.sum / (double)mean.count : NAN;
}

static uint32_t find_baseline(const Study *study) {
    if (!study->baseline) return NO_NODE;
    const uint32_t baseline = names_find(&study->methods, name_from(study->baseline));
    if (baseline != NO_NODE) return baseline;
    Buffer methods = {0};
    for (uint32_t i = 0; i < study->methods.count; i++) {
        const Name method = names_get(&study->methods, i);
        buffer_printf(&methods, "%s%.*s", i ? ", " : "; the methods here are ", NAME_ARGS(method));
    }
    die("--baseline: no answer is by \"%s\"%s", study->baseline, buffer_text(&methods));
}

static int seniority(const Study *study, uint32_t method) {
    const Name name = names_get(&study->methods, method);
    return name_is(name, "full") ? 2 : name_is(name, "exact");
}

static bool proves_less(const Study *study, uint32_t a, uint32_t b) {
    const Score *first = &study->scores[a], *second = &study->scores[b];
    if (first->proofs != second->proofs) return first->proofs < second->proofs;
    if (first->bounds != second->bounds) return first->bounds < second->bounds;
    return seniority(study, a) < seniority(study, b);
}

static uint32_t choose_pace(const Study *study) {
    uint32_t pace = NO_NODE;
    for (uint32_t method = 0; method < study->methods.count; method++)
        if (study->scores[method].bounds && (pace == NO_NODE || !proves_less(study, method, pace))) pace = method;
    return pace;
}

/* One method's bound may prove another's answer. */
static void settle_group(Group *group) {
    if (!costs_agree(group->least_cost, group->floor)) return;
    group->proven = true;
    group->floor = group->least_cost;
}

static double ratio_of(const Study *study, const Group *group, double cost) {
    const double baseline = mean_of(group->baseline_cost);
    if (isnan(group->floor) || (study->baseline && isnan(baseline))) return NAN;
    if (costs_agree(cost, group->floor)) return study->baseline ? 0 : 1;
    if (!study->baseline) return cost / group->floor;
    if (baseline < group->floor || costs_agree(baseline, group->floor)) return INFINITY;
    return (cost - group->floor) / (baseline - group->floor);
}

static void report_contradiction(const Study *study, const Trial *trial, const Group *group) {
    const Trial *claim = &study->trials[group->claim];
    const Name file = names_get(&study->texts, trial->file), method = names_get(&study->methods, trial->method);
    const Name claim_file = names_get(&study->texts, claim->file), claimant = names_get(&study->methods, claim->method);
    complain("%.*s:%llu: contradiction: %.*s has cost %s, but %.*s (%.*s:%llu) claims that nothing is below %s",
             NAME_ARGS(file), (unsigned long long)trial->line, NAME_ARGS(method), figure(trial->cost, 15).text,
             NAME_ARGS(claimant), NAME_ARGS(claim_file), (unsigned long long)claim->line,
             figure(group->floor, 15).text);
}

static void score_trial(Study *study, Trial *trial) {
    const Group *group = &study->groups[trial->problem];
    Score *const score = &study->scores[trial->method];
    const bool at_floor = costs_agree(trial->cost, group->floor);
    if (trial->cost < group->floor && !at_floor) {
        report_contradiction(study, trial, group);
        study->contradictions++;
    }
    mean_add(&score->seconds, trial->seconds);
    if (group->pace_seconds.count && !isnan(trial->seconds)) {
        score->paced_seconds += trial->seconds;
        score->pace_seconds += mean_of(group->pace_seconds);
    }
    trial->ratio = ratio_of(study, group, trial->cost);
    if (isnan(trial->ratio)) {
        score->uncompared++;
        study->uncompared++;
        return;
    }
    score->count++;
    score->matched += at_floor && group->proven;
    score->against_bound += !group->proven;
    score->infinite += isinf(trial->ratio) != 0;
    score->ratio_sum += trial->ratio;
    score->max = fmax(score->max, trial->ratio);
}

void study_compare(Study *study, const char *baseline) {
    study->baseline = baseline;
    study->pace = choose_pace(study);
    const uint32_t baseline_method = find_baseline(study);
    for (size_t i = 0; i < study->trial_count; i++) {
        const Trial *trial = &study->trials[i];
        Group *const group = &study->groups[trial->problem];
        if (trial->method == baseline_method) mean_add(&group->baseline_cost, trial->cost);
        if (trial->method == study->pace) mean_add(&group->pace_seconds, trial->seconds);
    }
    for (uint32_t i = 0; i < study->problems.count; i++) settle_group(&study->groups[i]);
    for (size_t i = 0; i < study->trial_count; i++) score_trial(study, &study->trials[i]);
}
