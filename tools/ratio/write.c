#include "formats/draw/chart.h"
#include "formats/draw/readable.h"
#include "formats/records/json.h"
#include "tools/ratio/study.h"

static double mean_ratio(const Score *score) {
    return score->count ? score->ratio_sum / (double)score->count : NAN;
}

static double total_seconds(const Score *score) {
    return score->seconds.count ? tidied(score->seconds.sum) : NAN;
}

static double speedup(const Score *score) {
    return score->paced_seconds > 0 ? score->pace_seconds / score->paced_seconds : NAN;
}

static void add_score_row(Columns *columns, Name method, const Score *score) {
    columns_add_name(columns, method);
    columns_add(columns, figure_fixed((double)score->count, 0).text);
    columns_add(columns, figure_fixed((double)score->matched, 0).text);
    columns_add(columns, figure_fixed(mean_ratio(score), 6).text);
    columns_add(columns, figure_fixed(score->max, 6).text);
    columns_add(columns, figure_fixed(total_seconds(score), 6).text);
    columns_add(columns, figure_fixed(speedup(score), speedup(score) < 0.1 ? 4 : 2).text);
    columns_add(columns, score->uncompared ? figure_fixed((double)score->uncompared, 0).text : "");
}

static void describe_ratios(Buffer *out, const Study *study) {
    uint32_t proven = 0, bounded = 0;
    for (uint32_t i = 0; i < study->problems.count; i++) {
        proven += study->groups[i].proven;
        bounded += !study->groups[i].proven && !isnan(study->groups[i].floor);
    }
    if (!proven && !bounded) {
        buffer_add_text(out, "No problem has a proven optimum or a bound.");
        return;
    }
    buffer_add_text(out, "Compared with ");
    if (proven) buffer_printf(out, "the proven optimum of %u problem%s", proven, plural(proven));
    if (proven && bounded) buffer_add_text(out, " and ");
    if (bounded) buffer_printf(out, "the best lower bound of %u problem%s", bounded, plural(bounded));
    buffer_add_char(out, '.');
}

void write_score_table(Buffer *out, const Study *study) {
    static const char *const headings[] = {"method", "count",   "matched", "mean",
                                           "max",    "seconds", "speedup", "uncompared"};
    Columns columns = {.alignment = "lrrrrrrr"};
    for (size_t i = 0; i < COUNT_OF(headings); i++) columns_add(&columns, headings[i]);
    for (uint32_t i = 0; i < study->methods.count; i++)
        add_score_row(&columns, names_get(&study->methods, i), &study->scores[i]);
    columns_finish(&columns, out);
    buffer_add_char(out, '\n');
    describe_ratios(out, study);
    if (study->baseline) {
        buffer_add_text(out, "\nOn this scale the best is 0 and ");
        buffer_add_visible(out, name_from(study->baseline));
        buffer_add_text(out, " is 1.");
    }
    if (study->pace != NO_NODE) {
        buffer_add_text(out, "\nSpeed-ups are over ");
        buffer_add_visible(out, names_get(&study->methods, study->pace));
        buffer_add_char(out, '.');
    }
    buffer_add_char(out, '\n');
}

static void put_name(Buffer *out, const char *key, const NameTable *table, uint32_t index) {
    json_add_key(out, key);
    json_add_string(out, names_get(table, index));
}

static void put_against(Buffer *out, bool optimum, bool bound) {
    json_add_key(out, "against");
    buffer_add_text(out, optimum && bound ? "\"both\"" : optimum ? "\"optimum\"" : bound ? "\"bound\"" : "null");
}

void write_score_lines(Buffer *out, const Study *study) {
    for (uint32_t i = 0; i < study->methods.count; i++) {
        const Score *score = &study->scores[i];
        buffer_add_char(out, '{');
        put_name(out, "method", &study->methods, i);
        json_put_number(out, "count", (double)score->count);
        json_put_number(out, "matched", (double)score->matched);
        json_put_number(out, "mean", mean_ratio(score));
        json_put_number(out, "max", score->max);
        json_put_number(out, "seconds", total_seconds(score));
        json_put_number(out, "speedup", speedup(score));
        if (study->pace != NO_NODE) put_name(out, "speedup_over", &study->methods, study->pace);
        put_against(out, score->count > score->against_bound, score->against_bound);
        if (study->baseline) json_put_text(out, "baseline", study->baseline);
        json_put_number(out, "infinite", (double)score->infinite);
        json_put_number(out, "uncompared", (double)score->uncompared);
        buffer_add_text(out, "}\n");
    }
}

void write_trial_line(Buffer *out, const Study *study, const Trial *trial) {
    const Group *group = &study->groups[trial->problem];
    const Name id = names_get(&study->texts, trial->id);
    buffer_add_char(out, '{');
    if (id.length) buffer_printf(out, "\"id\":%.*s", NAME_ARGS(id));
    put_name(out, "problem", &study->problems, trial->problem);
    put_name(out, "method", &study->methods, trial->method);
    json_put_number(out, "cost", trial->cost);
    json_put_number(out, "best", group->floor);
    put_against(out, group->proven, !group->proven && !isnan(group->floor));
    json_put_number(out, "ratio", trial->ratio);
    if (isinf(trial->ratio)) json_put_bool(out, "infinite", true);
    json_put_number(out, "seconds", trial->seconds);
    put_name(out, "file", &study->texts, trial->file);
    json_put_number(out, "line", (double)trial->line);
    buffer_add_text(out, "}\n");
}

void write_score_chart(Buffer *out, const Study *study) {
    const double best = study->baseline ? 0 : 1;
    Mark *marks = NEW(Mark, study->methods.count);
    size_t count = 0;
    for (uint32_t i = 0; i < study->methods.count; i++) {
        const Score *score = &study->scores[i];
        if (!score->count) continue;
        const double seconds = score->seconds.sum / (double)MAX(score->seconds.count, 1);
        marks[count++] = (Mark){.at = {seconds, 100 * (mean_ratio(score) - best)},
                                .reach = 100 * (score->max - best),
                                .label = names_get(&study->methods, i),
                                .colour = i};
    }
    Buffer note = {0};
    describe_ratios(&note, study);
    const char *quality =
        study->baseline ? "share of the baseline's excess: mean, and worst" : "cost above the best: mean, and worst";
    chart_write(out, &(Chart){.title = "Quality against time",
                              .note = buffer_text(&note),
                              .x = {"mean time for an answer", " s", SCALE_LOG},
                              .y = {quality, "%", SCALE_LOG},
                              .marks = marks,
                              .count = count});
    buffer_free(&note);
    release(marks);
}
