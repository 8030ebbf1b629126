/* People add rows and columns to a matrix that are no places: households, rents, the least of each row. Read as a site,
 * such a column is often the best. A "line" is a row or a column, and those of the other kind cross it. */
#include "formats/foreign/cost_doubts.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

enum {
    MOST_CROSSINGS = 32, /* a line is judged by this many of its values, evenly spread */
    MOST_ODD = 4,        /* lines at either end, where people add them; more than so many alike are not odd */
};
/* A line is out of scale if its typical value is this many times above or below all the others, and no place could have
 * its values. If a place could, as a remote customer may, the factor is the square of this. */
static const double OUT_OF_SCALE = 3;
/* A mean that was rounded for display is this close to the true one. */
static const double ROUNDING = 0.005;

typedef struct {
    const Draft *draft;
    const NodeLines *lines, *across;
    bool are_rows, are_sites;
    size_t crossings;
    double *values;       /* [line * crossings + crossing]; NaN for no route */
    bool *in_doubt;       /* by line: nothing shows that it is a place */
    const char **reasons; /* by line; NULL unless it is odd */
} Survey;

static const double *values_of(const Survey *survey, size_t line) {
    return &survey->values[line * survey->crossings];
}

static Name line_name(const Survey *survey, size_t line) {
    return names_get(&survey->draft->names, survey->lines->nodes[line]);
}

static bool is_at_an_end(const Survey *survey, size_t line) {
    return line < MOST_ODD / 2 || line + MOST_ODD >= survey->lines->count;
}

static Name without_number(Name name) {
    while (name.length && isdigit((unsigned char)name.text[name.length - 1])) name.length--;
    return name;
}

/* Whether two names are of one series, as 7 and 8 are, or "Site 9" and "Site 10", or "Depot A" and "Depot B". */
static bool are_in_series(Name a, Name b) {
    if (looks_numeric(a) && looks_numeric(b)) return true;
    const Name stem = without_number(a), other = without_number(b);
    if (stem.length < a.length && other.length < b.length) return name_compare(stem, other) == 0;
    return a.length == b.length && (a.length == 1 || !isalpha((unsigned char)a.text[a.length - 2])) &&
           memcmp(a.text, b.text, a.length - 1) == 0 && abs(a.text[a.length - 1] - b.text[b.length - 1]) <= 2;
}

/* A line is surely a place if it is named in a series, or is both a row and a column. Returns whether any is not. */
static bool find_doubtful(Survey *survey) {
    bool found = false;
    for (size_t line = 0, count = survey->lines->count; line < count; line++) {
        const Name name = line_name(survey, line);
        found |= survey->in_doubt[line] =
            draft_role(survey->draft, survey->lines->nodes[line]) != (ROLE_CUSTOMER | ROLE_SITE) &&
            !(line && are_in_series(name, line_name(survey, line - 1))) &&
            !(line + 1 < count && are_in_series(name, line_name(survey, line + 1)));
    }
    return found;
}

static size_t crossing_line(const Survey *survey, size_t crossing) {
    return crossing * survey->across->count / survey->crossings;
}

static void gather_values(Survey *survey) {
    const NodeLines *across = survey->across;
    const bool are_sites = survey->are_sites;
    const Draft *draft = survey->draft;
    const size_t count = survey->lines->count;
    survey->crossings = MIN(across->count, MOST_CROSSINGS);
    survey->values = NEW(double, count * survey->crossings);
    for (size_t i = 0; i < count * survey->crossings; i++) survey->values[i] = NAN;
    /* By node, counting from 1. */
    uint32_t *line_of = NEW_ZEROED(uint32_t, draft->names.count),
             *crossing_of = NEW_ZEROED(uint32_t, draft->names.count);
    for (uint32_t line = 0; line < count; line++) line_of[survey->lines->nodes[line]] = line + 1;
    for (uint32_t i = 0; i < survey->crossings; i++) crossing_of[across->nodes[crossing_line(survey, i)]] = i + 1;
    for (size_t i = 0; i < draft->one_way.count; i++) {
        const Edge *entry = &draft->one_way.edges[i];
        const size_t line = line_of[are_sites ? entry->head : entry->tail];
        const size_t crossing = crossing_of[are_sites ? entry->tail : entry->head];
        if (line && crossing) survey->values[(line - 1) * survey->crossings + crossing - 1] = entry->length;
    }
    RELEASE(line_of, crossing_of);
}

static void blame(Survey *survey, size_t line, const char *reason) {
    if (survey->in_doubt[line] && !survey->reasons[line]) survey->reasons[line] = reason;
}

/* "Households" or "Annual rent", but not each of "Cost to North" and "Cost to South". Sums have a note of their own. */
static void judge_names(Survey *survey) {
    size_t named[3 * MOST_ODD], count = 0, judged = 0;
    for (size_t line = 0; line < survey->lines->count; line++) {
        if (!is_at_an_end(survey, line) && survey->lines->count > COUNT_OF(named)) continue;
        const Name name = line_name(survey, line);
        judged++;
        if (heading_has_word(name, COLUMN_AMOUNT_WORD) && !heading_is(name, COLUMN_SUM)) named[count++] = line;
    }
    for (size_t i = 0; i < count && count < judged; i++) blame(survey, named[i], "is not named like a place");
}

typedef enum { LEAST, GREATEST, SUM, MEAN, SUMMARIES } Summary;

/* Of the lines from `first` to before `end` that are not odd. Returns how many of them have a value there. */
static size_t summarise(const Survey *survey, size_t first, size_t end, size_t crossing, double summary[SUMMARIES]) {
    size_t count = 0;
    summary[LEAST] = INFINITY;
    summary[GREATEST] = summary[SUM] = 0;
    for (size_t line = first; line < end; line++) {
        const double value = values_of(survey, line)[crossing];
        if (survey->reasons[line] || isnan(value)) continue;
        summary[LEAST] = MIN(summary[LEAST], value);
        summary[GREATEST] = MAX(summary[GREATEST], value);
        summary[SUM] += value;
        count++;
    }
    summary[MEAN] = summary[SUM] / (double)MAX(count, 1);
    return count;
}

/* "Best" under 12, 26, 19 is 12, and so at every crossing: three at least, where the others differ. */
static void judge_summary(Survey *survey, size_t line, size_t first, size_t end) {
    static const char *const REASONS[SUMMARIES] = {"is the least of the others", "is the greatest of the others",
                                                   "is the sum of the others", "is the mean of the others"};
    if (!survey->in_doubt[line]) return;
    size_t misses[SUMMARIES] = {0}, telling = 0;
    for (size_t crossing = 0; crossing < survey->crossings; crossing++) {
        double summary[SUMMARIES];
        const double value = values_of(survey, line)[crossing];
        if (!summarise(survey, first, end, crossing, summary)) continue;
        telling += summary[LEAST] < summary[GREATEST];
        for (Summary kind = 0; kind < SUMMARIES; kind++)
            misses[kind] += !(fabs(value - summary[kind]) <= (kind >= SUM ? ROUNDING * value : 0));
    }
    for (Summary kind = 0; kind < SUMMARIES && telling >= 3; kind++)
        if (!misses[kind]) blame(survey, line, REASONS[kind]);
}

typedef struct {
    double typical;
    size_t line;
} RankedLine;

static int by_typical(const void *a, const void *b) {
    const RankedLine *first = a, *second = b;
    if (first->typical != second->typical) return first->typical < second->typical ? -1 : 1;
    return (first->line > second->line) - (first->line < second->line);
}

/* The median of its values above 0, or 0 if it has too few. */
static double typical_value(const Survey *survey, size_t line) {
    RankedLine sorted[MOST_CROSSINGS];
    size_t count = 0;
    for (const double *value = values_of(survey, line); value < values_of(survey, line + 1); value++)
        if (*value > 0) sorted[count++] = (RankedLine){*value, line};
    qsort(sorted, count, sizeof *sorted, by_typical);
    return count >= 2 ? (sorted[count / 2].typical + sorted[(count - 1) / 2].typical) / 2 : 0;
}

/* Among distances, no side of a round trip through two customers and two sites is longer than the other three. */
static bool could_be_a_place(const Survey *survey, size_t line, size_t other) {
    const double *own = values_of(survey, line), *others = values_of(survey, other);
    for (size_t a = 0; a < survey->crossings; a++)
        for (size_t b = 0; b < a; b++)
            if (2 * fmax(fmax(own[a], own[b]), fmax(others[a], others[b])) > own[a] + own[b] + others[a] + others[b])
                return false;
    return true;
}

static bool is_out_of_scale(const Survey *survey, size_t line, double ratio) {
    if (ratio > OUT_OF_SCALE * OUT_OF_SCALE) return true;
    for (size_t other = 0; ratio > OUT_OF_SCALE && other < MIN(survey->lines->count, MOST_CROSSINGS); other++)
        if (!could_be_a_place(survey, line, other)) return true;
    return false;
}

/* Households of 25 to 70 beside metres in the thousands, or rents of 4,000 to 12,000 under them. */
static void judge_scale(Survey *survey) {
    RankedLine *ranked = NEW(RankedLine, survey->lines->count);
    size_t count = 0;
    for (size_t line = 0; line < survey->lines->count; line++) {
        ranked[count] = (RankedLine){typical_value(survey, line), line};
        count += ranked[count].typical > 0 && !survey->reasons[line];
    }
    qsort(ranked, count, sizeof *ranked, by_typical);
    for (size_t few = 1; few <= MOST_ODD && 2 * few < count; few++)
        for (size_t i = 0; i < few; i++) {
            const size_t low = ranked[i].line, high = ranked[count - 1 - i].line;
            if (is_out_of_scale(survey, low, ranked[few].typical / ranked[few - 1].typical))
                blame(survey, low, "is far below the others");
            if (is_out_of_scale(survey, high, ranked[count - few].typical / ranked[count - few - 1].typical))
                blame(survey, high, "is far above the others");
        }
    release(ranked);
}

/* Counts of 12, 30, 8 and 21 beside costs such as 14.2. */
static void judge_digits(Survey *survey) {
    size_t values = 0, fractions = 0, whole_lines = 0, whole[MOST_ODD];
    for (size_t line = 0; line < survey->lines->count; line++) {
        size_t own = 0, own_fractions = 0;
        for (const double *value = values_of(survey, line); value < values_of(survey, line + 1); value++) {
            own += isnan(*value) == 0;
            own_fractions += *value > floor(*value);
        }
        if (own >= 4 && !own_fractions && whole_lines++ < MOST_ODD) whole[whole_lines - 1] = line;
        values += own_fractions ? own : 0;
        fractions += own_fractions;
    }
    if (whole_lines > MOST_ODD || 2 * whole_lines >= survey->lines->count || 4 * fractions <= 3 * values) return;
    for (size_t i = 0; i < whole_lines; i++) blame(survey, whole[i], "has whole numbers, unlike the others");
}

/* A footnote. */
static bool is_blank_line(const Survey *survey, size_t line) {
    for (const double *value = values_of(survey, line); value < values_of(survey, line + 1); value++)
        if (!isnan(*value)) return false;
    return survey->crossings == survey->across->count;
}

/* The choice of sites in a spreadsheet's own model: 1, 0, 0. */
static bool is_yes_or_no(const Survey *survey, size_t line) {
    for (const double *value = values_of(survey, line); value < values_of(survey, line + 1); value++)
        if (*value != 0 && *value != 1) return false;
    return survey->crossings >= 3;
}

/* A column of ids, or the header "Town,1,2,3" where the columns were numbered for want of one. */
static bool counts_up(const Survey *survey, size_t line) {
    const double *values = values_of(survey, line);
    for (size_t crossing = 0; crossing < survey->crossings; crossing++)
        if (values[crossing] != values[0] + (double)crossing_line(survey, crossing)) return false;
    const Name first_across = names_get(&survey->draft->names, survey->across->nodes[0]);
    return survey->are_rows ? !line && survey->crossings >= 3 && name_is(first_across, "1") : survey->crossings >= 5;
}

/* A site beside those of a square table, whose rows are its columns again. */
static bool is_beside_square(const Survey *survey, size_t line) {
    const Node node = survey->lines->nodes[line];
    return !survey->are_rows && survey->across->count >= 3 && survey->lines->count == survey->across->count + 1 &&
           draft_role(survey->draft, node) != (ROLE_CUSTOMER | ROLE_SITE);
}

/* Each of these counts where one line alone has it. */
static void judge_oddities(Survey *survey) {
    static const struct {
        bool (*holds)(const Survey *survey, size_t line);
        const char *reason;
    } ODDITIES[] = {
        {is_blank_line, "has no costs"},
        {is_yes_or_no, "has only 0 and 1"},
        {counts_up, "counts up, as the numbers of places would"},
        {is_beside_square, "has no row, unlike the others"},
    };
    for (size_t i = 0; i < COUNT_OF(ODDITIES) && survey->lines->count >= 3; i++) {
        size_t count = 0, last = 0;
        for (size_t line = 0; line < survey->lines->count; line++) {
            if (!ODDITIES[i].holds(survey, line)) continue;
            count++;
            last = line;
        }
        if (count == 1) blame(survey, last, ODDITIES[i].reason);
    }
}

static void judge_lines(Survey *survey) {
    const size_t count = survey->lines->count;
    gather_values(survey);
    judge_names(survey);
    for (size_t line = count - MIN(count, MOST_ODD); line < count; line++) judge_summary(survey, line, 0, line);
    judge_summary(survey, 0, 1, count);
    judge_oddities(survey);
    judge_scale(survey);
    judge_digits(survey);
}

static void note_side(const char *file, Survey survey) {
    const size_t count = survey.lines->count;
    survey.in_doubt = NEW(bool, count);
    survey.reasons = NEW_ZEROED(const char *, count);
    if (find_doubtful(&survey)) judge_lines(&survey);
    for (size_t line = 0; line < count; line++)
        if (survey.reasons[line])
            complain("%s: took the %s \"%.*s\" for a %s, though it %s; --ignore leaves it out%s", file,
                     survey.are_rows ? "row" : "column", NAME_ARGS(excerpt(line_name(&survey, line))),
                     survey.are_sites ? "site" : "customer", survey.reasons[line],
                     survey.are_sites ? ", or --weight takes it if it holds weights" : "");
    RELEASE(survey.values, survey.in_doubt, (void *)survey.reasons);
}

void note_odd_lines(const char *file, const NodeLines *rows, const NodeLines *columns, bool transposed,
                    const Draft *draft) {
    note_side(file, (Survey){.draft = draft, .lines = columns, .across = rows, .are_sites = !transposed});
    note_side(file,
              (Survey){.draft = draft, .lines = rows, .across = columns, .are_rows = true, .are_sites = transposed});
}
