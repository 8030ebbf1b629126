/* The parts that work on a bare set covering matrix, each alone. Small spaces seldom need more than the reductions, so
 * these matrices are drawn to have gaps that only branching closes. */
#include "libcommon/cover/branch.h"
#include "libcommon/cover/dual_bound.h"
#include "libcommon/cover/race.h"
#include "libcommon/cover/reduce.h"
#include "libcommon/cover/weighting.h"
#include "tests/unit/check.h"

enum { MOST_ROWS = 48, MOST_COLUMNS = 16, NO_COVER = MOST_COLUMNS + 1 };

typedef struct {
    uint32_t row_count, column_count;
    uint32_t rows[MOST_ROWS]; /* a bit for each column */
    double weights[MOST_ROWS], spare;
} BitMatrix;

/* Rows of a few columns each, from one or two blocks. */
static BitMatrix draw_matrix(Random *random) {
    BitMatrix matrix = {.row_count = between(random, 1, MOST_ROWS), .column_count = between(random, 2, MOST_COLUMNS)};
    const uint32_t size = between(random, 2, 4), split = chance(random, 0.3) ? matrix.column_count / 2 : 0;
    const bool partial = chance(random, 0.4);
    for (uint32_t row = 0; row < matrix.row_count; row++) {
        const bool low = split && chance(random, 0.5);
        for (uint32_t i = chance(random, 0.01) ? size : 0; i < size; i++)
            matrix.rows[row] |=
                1U << (low ? between(random, 0, split - 1) : between(random, split, matrix.column_count - 1));
        matrix.weights[row] = partial ? (double)between(random, 1, chance(random, 0.8) ? 3 : 30) : INFINITY;
    }
    matrix.spare = partial ? between(random, 0, matrix.row_count / 2) : 0;
    return matrix;
}

static bool is_cover(const BitMatrix *matrix, uint32_t columns) {
    double outside = 0;
    for (uint32_t row = 0; row < matrix->row_count && outside <= matrix->spare; row++)
        if (!(matrix->rows[row] & columns)) outside += matrix->weights[row];
    return outside <= matrix->spare;
}

static uint32_t fewest_columns(const BitMatrix *matrix) {
    uint32_t fewest = NO_COVER;
    for (uint32_t columns = 0; columns < 1U << matrix->column_count; columns++)
        if ((uint32_t)__builtin_popcount(columns) < fewest && is_cover(matrix, columns))
            fewest = (uint32_t)__builtin_popcount(columns);
    return fewest;
}

static Covering covering_of(const BitMatrix *matrix) {
    Covering covering = {.by_row = {matrix->row_count, NEW_ZEROED(size_t, MOST_ROWS + 1),
                                    NEW(uint32_t, (size_t)MOST_ROWS * MOST_COLUMNS)},
                         .rows = NEW(CoverRow, MOST_ROWS),
                         .columns = NEW(CoverColumn, MOST_COLUMNS),
                         .spare = matrix->spare};
    for (uint32_t row = 0, end = 0; row < matrix->row_count; row++) {
        for (uint32_t column = 0; column < matrix->column_count; column++)
            if (matrix->rows[row] >> column & 1) covering.by_row.items[end++] = column;
        covering.by_row.first[row + 1] = end;
        covering.rows[row] = (CoverRow){.id = row, .weight = matrix->weights[row]};
    }
    for (uint32_t column = 0; column < matrix->column_count; column++)
        covering.columns[column] = (CoverColumn){.id = column};
    covering.by_column = family_transpose(&covering.by_row, matrix->column_count);
    return covering;
}

static void check_chosen(const BitMatrix *matrix, const ColumnList *chosen, uint32_t fewest) {
    uint32_t columns = 0;
    for (size_t i = 0; i < chosen->count; i++) columns |= 1U << chosen->ids[i];
    CHECK(chosen->count == fewest && is_cover(matrix, columns), "%zu columns are no cover of %u", chosen->count,
          fewest);
}

static void check_reduced(Random *random, const BitMatrix *matrix, Covering *covering, ColumnList *chosen,
                          Effort *effort) {
    const uint32_t fewest = fewest_columns(matrix), forced = (uint32_t)chosen->count, left = fewest - forced;
    CHECK(fewest != NO_COVER && forced <= fewest, "%u columns forced, of %u", forced, fewest);
    CHECK(covering_is_met(covering) == !left, "%u more columns are needed", left);
    if (!left) return;
    const double bound =
        chance(random, 0.5) ? covering_bound(covering, left, 20, NULL, effort) : covering_relax(covering, left, effort);
    CHECK(bound <= left, "a bound of %.17g on %u columns", bound, left);
    CHECK(covering_branch(covering, left - 1, chosen, effort) == COVER_IMPOSSIBLE && chosen->count == forced,
          "too few");
    CHECK(covering_branch(covering, left, chosen, effort) == COVER_FOUND, "no cover of %u", fewest);
    check_chosen(matrix, chosen, fewest);
    chosen->count = forced;
    Weighting search;
    ColumnList searched = {0};
    weighting_open(&search, covering, left + between(random, 0, 3), (int64_t[MOST_ROWS]){0},
                   (Random){random_next(random)});
    effort->budget = effort->work + 10000000;
    const bool found = weighting_run(&search, left, &searched, effort) && searched.count <= left;
    for (size_t i = 0; i < searched.count; i++) column_list_add(chosen, searched.ids[i]);
    release(searched.ids);
    CHECK(found || search.is_partial, "the local search missed a cover of %u", fewest);
    if (found) check_chosen(matrix, chosen, fewest);
    weighting_close(&search);
}

static void each_part_agrees_with_enumeration(Random *random) {
    const BitMatrix matrix = draw_matrix(random);
    Covering covering = covering_of(&matrix);
    Run run;
    run_begin(&run, &(Limits){.time_limit = INFINITY, .memory = (size_t)1 << 30});
    Effort effort = {.run = &run, .budget = UINT64_MAX};
    ColumnList chosen = {0};
    if (covering_reduce(&covering, &chosen, &effort)) {
        check_reduced(random, &matrix, &covering, &chosen, &effort);
    } else {
        CHECK(fewest_columns(&matrix) == NO_COVER, "the reductions lost every cover");
    }
    run_end_checked(&run);
    release(chosen.ids);
    covering_free(&covering);
}

/* Runners that start too late do no work, so the work never brings the caller's next look at the clock. */
static void a_late_race_calls_its_caller_off(Random *random) {
    const BitMatrix matrix = draw_matrix(random);
    Covering covering = covering_of(&matrix);
    Run run;
    run_begin(&run, &(Limits){.time_limit = 0, .memory = (size_t)1 << 30});
    Effort effort = {.run = &run, .budget = UINT64_MAX / 2, .next_look = UINT64_MAX};
    ColumnList chosen = {0};
    const RaceSettings plan = {.search_share = between(random, 0, 1), .tree_share = 1};
    if (covering_reduce(&covering, &chosen, &effort) &&
        race_covering(&covering, 1, plan, (int64_t[MOST_ROWS]){0}, random, &chosen, &effort) == COVER_UNDECIDED)
        CHECK(effort_is_spent(&effort), "the caller would race again");
    run_end(&run);
    release(chosen.ids);
    covering_free(&covering);
}

int main(void) {
    FOR_CASES(50, a_late_race_calls_its_caller_off);
    FOR_CASES(2000, each_part_agrees_with_enumeration);
    return 0;
}
