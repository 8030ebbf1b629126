#include "formats/io/text.h"
#include "tools/show/comparison.h"
#include "tools/show/units.h"

/* With more noisy copies than this, people get their range in place of their rows. */
enum { MOST_NOISY_ROWS = 10 };

/* Each figure, and then its change. */
static const SheetColumn FIGURE_COLUMNS[GOALS][2] = {
    [SITES_FIGURE] = {{"p", "sites", .quantity = QUANTITY_EXACT}, {"p_change", .quantity = QUANTITY_EXACT}},
    [CAPTURED_FIGURE] = {{"market_share", "our share", .quantity = QUANTITY_COVERAGE},
                         {"market_change", .quantity = QUANTITY_SHARE}},
    [TWICE_FIGURE] = {{"twice_share", "twice", .quantity = QUANTITY_COVERAGE},
                      {"twice_change", .quantity = QUANTITY_SHARE}},
    [WORTH_FIGURE] = {{"worth_share", "worth", .quantity = QUANTITY_COVERAGE},
                      {"worth_change", .quantity = QUANTITY_SHARE}},
    [COVERED_FIGURE] = {{"covered_share", "covered", .quantity = QUANTITY_COVERAGE},
                        {"covered_change", .quantity = QUANTITY_SHARE}},
    [COST_FIGURE] = {{"cost", "cost", .quantity = QUANTITY_AMOUNT}, {"cost_change", .quantity = QUANTITY_AMOUNT}},
    [MEAN_FIGURE] = {{"mean_distance", "mean", .quantity = QUANTITY_TRIP}, {"mean_change", .quantity = QUANTITY_TRIP}},
    [WORST_FIGURE] = {{"max_distance", "worst", .quantity = QUANTITY_TRIP}, {"max_change", .quantity = QUANTITY_TRIP}},
};

/* What decides which columns people see. */
typedef struct {
    bool is_goal[GOALS];
    bool is_listed[GOALS]; /* the figures of markets and backup have columns only where some answer has them */
    bool questions_differ, has_closures, has_unserved;
} Variety;

static Variety variety_of(const Comparison *comparison) {
    Variety variety = {0};
    for (Goal goal = 0; goal < GOALS; goal++)
        variety.is_listed[goal] = !is_share_figure(goal) || goal == COVERED_FIGURE;
    for (size_t i = 0; i < comparison->count; i++) {
        const ComparedAnswer *answer = &comparison->answers[i];
        variety.is_goal[answer->goal] = true;
        variety.is_goal[closure_goal(answer)] |= answer->is_closure && answer->is_answered;
        for (Goal goal = 0; goal < GOALS; goal++) variety.is_listed[goal] |= !isnan(answer->figures[goal]);
        variety.questions_differ |= answer->is_answered && answer->question != comparison->answers[0].question;
        variety.has_closures |= answer->is_closure;
        variety.has_unserved |= answer->unserved > 0 && isnan(answer->figures[COVERED_FIGURE]);
    }
    return variety;
}

static void add_columns(Sheet *sheet, Variety variety) {
    const SheetColumn before[] = {
        {"number", .quantity = QUANTITY_EXACT},
        {"rank", "rank", .quantity = QUANTITY_EXACT},
        {"answer", "answer", .quantity = QUANTITY_TEXT},
        {"question", variety.questions_differ ? "question" : NULL, .quantity = QUANTITY_TEXT}};
    const SheetColumn after[] = {
        {"median_distance", .quantity = QUANTITY_TRIP},
        {"p90_distance", .quantity = QUANTITY_TRIP},
        {"unserved_share", variety.has_unserved ? "unserved" : NULL, .quantity = QUANTITY_SHARE},
        {"weight", .quantity = QUANTITY_AMOUNT},
        {"better_off", "better off", .quantity = QUANTITY_AMOUNT},
        {"worse_off", "worse off", QUANTITY_AMOUNT, .like_last = true},
        {"proof", "proof", .quantity = QUANTITY_TEXT},
        {"added", .quantity = QUANTITY_TEXT},
        {"dropped", .quantity = QUANTITY_TEXT},
        {.heading = "difference"}};
    sheet_add_columns(sheet, before, COUNT_OF(before));
    for (Goal goal = 0; goal < GOALS; goal++) {
        if (!variety.is_listed[goal]) continue;
        SheetColumn figure = FIGURE_COLUMNS[goal][0], change = FIGURE_COLUMNS[goal][1];
        if (goal == COST_FIGURE && !variety.is_goal[goal]) figure.heading = NULL;
        change.heading = variety.is_goal[goal] ? "change" : NULL;
        change.is_change = true;
        sheet_add_column(sheet, figure);
        sheet_add_column(sheet, change);
    }
    sheet_add_columns(sheet, after, COUNT_OF(after));
}

static void put_difference(Sheet *sheet, const ComparedAnswer *answer, Name adds, Name drops) {
    Buffer text = {0};
    if (adds.length) buffer_printf(&text, "Adds %.*s%s", NAME_ARGS(adds), drops.length ? ". " : "");
    if (drops.length) buffer_printf(&text, "%s %.*s", answer->is_closure ? "Closes" : "Drops", NAME_ARGS(drops));
    sheet_put_name(sheet, adds);
    sheet_put_name(sheet, drops);
    sheet_put_text(sheet, buffer_text(&text));
    buffer_free(&text);
}

static void add_row(Sheet *sheet, const Comparison *comparison, const ComparedAnswer *answer, Variety variety) {
    const NameTable *texts = &comparison->texts;
    sheet_put_number(sheet, answer->number);
    sheet_put_number(sheet, answer->rank ? (double)answer->rank : NAN);
    sheet_put_name(sheet, names_get(texts, answer->name));
    sheet_put_name(sheet, names_get(texts, answer->question));
    for (Goal goal = 0; goal < GOALS; goal++) {
        if (!variety.is_listed[goal]) continue;
        sheet_put_number(sheet, answer->figures[goal]);
        sheet_put_number(sheet, compared_change(comparison, answer, goal));
    }
    const double figures[] = {answer->median, answer->ninetieth, answer->unserved,
                              answer->weight, answer->better,    answer->worse};
    for (size_t i = 0; i < COUNT_OF(figures); i++) sheet_put_number(sheet, figures[i]);
    sheet_put_name(sheet, names_get(texts, answer->proof));
    put_difference(sheet, answer, names_get(texts, answer->adds), names_get(texts, answer->drops));
}

static void note_noisy_range(Buffer *notes, const Comparison *comparison) {
    const Goal goal = comparison->answers[0].goal;
    double ends[2] = {NAN, NAN};
    for (size_t i = 0; i < comparison->count; i++) {
        if (!comparison->answers[i].is_noisy) continue;
        ends[0] = fmin(ends[0], comparison->answers[i].figures[goal]);
        ends[1] = fmax(ends[1], comparison->answers[i].figures[goal]);
    }
    buffer_printf(notes, "In %s noisy copies, the column \"%s\" runs from %s to %s.\n",
                  amount_figure((double)comparison->noisy_count).text, FIGURE_COLUMNS[goal][0].heading,
                  goal_figure(comparison->space, goal, ends[0]).text,
                  goal_figure(comparison->space, goal, ends[1]).text);
}

static void add_notes(Buffer *notes, const Comparison *comparison, Variety variety, size_t rows) {
    const ComparedAnswer *first = comparison->answers;
    const Name question = names_get(&comparison->texts, first->question);
    const Name unit = names_get(&comparison->texts, first->cost_unit);
    if (!variety.questions_differ) buffer_printf(notes, "The question: %.*s.\n", NAME_ARGS(question));
    if (rows > 1)
        buffer_printf(
            notes, "Changes are from the first row. Better and worse off count the %s with a shorter or longer trip.\n",
            *comparison->weight_name.text ? comparison->weight_name.text : "weight");
    if (variety.is_listed[CAPTURED_FIGURE]) buffer_add_text(notes, "Trips are to the nearest of our sites.\n");
    if (first->goal == COST_FIGURE && unit.length) buffer_printf(notes, "Its cost is in %.*s.\n", NAME_ARGS(unit));
    if (variety.has_closures) buffer_add_text(notes, "Closures are ranked from the least harm to the most.\n");
    if (comparison->has_unproven_assignment)
        buffer_add_text(notes,
                        "Who goes to which given site is not proven best, so a difference may be the solver's.\n");
    if (comparison->strange_count)
        buffer_printf(notes,
                      "%zu answer%s on different customers from the first. Better and worse off are of those in both; "
                      "the other figures are of each answer's own.\n",
                      comparison->strange_count, comparison->strange_count == 1 ? " is" : "s are");
}

Figure goal_figure(const Space *space, Goal goal, double value) {
    if (is_share_figure(goal)) return coverage_percentage(value, 1);
    return goal == MEAN_FIGURE || goal == WORST_FIGURE ? distance_figure(space, value) : amount_figure(value);
}

Sheet comparison_sheet(const Comparison *comparison, bool for_people) {
    const Variety variety = variety_of(comparison);
    const bool spares_noise = for_people && comparison->noisy_count > MOST_NOISY_ROWS;
    Sheet sheet = {.space = comparison->space};
    add_columns(&sheet, variety);
    for (size_t i = 0; i < comparison->count; i++)
        if (!i || !spares_noise || !comparison->answers[i].is_noisy)
            add_row(&sheet, comparison, &comparison->answers[i], variety);
    if (comparison->count) add_notes(&sheet.notes, comparison, variety, sheet_rows(&sheet));
    if (spares_noise) note_noisy_range(&sheet.notes, comparison);
    return sheet;
}
