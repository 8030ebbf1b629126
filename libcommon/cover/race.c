/* The race goes in heats of fixed work, so that the winner does not depend on threads: of those that find a cover in a
 * heat, the first in order wins. A runner is called off only where its result can no longer matter. */
#include "libcommon/cover/race.h"

#include "libcommon/base/threads.h"
#include "libcommon/cover/branch.h"
#include "libcommon/cover/weighting.h"

#include <string.h>

enum { SEARCHES = 2, TREE = SEARCHES, RUNNERS };
/* The work of the first heat: a fixed amount, and so much for each entry, which lets the relaxation settle. */
static const double HEAT_WORK = 2e5, HEAT_WORK_PER_ENTRY = 100;
/* Most coverings differ from a solved one by a few rows. One search gets this share of a heat to itself for those. */
static const double HEAD_START = 0.5;

typedef struct {
    _Alignas(64) Effort effort; /* on cache lines of its own */
    Weighting search;
    ColumnList chosen;
    CoverOutcome outcome;
} Runner;

typedef struct {
    Covering *covering;
    uint32_t most, enough;
    Runner runners[RUNNERS];
} Race;

static void run_runner(Race *race, uint32_t index) {
    Runner *const runner = &race->runners[index];
    if (!runner->effort.budget || runner->effort.called_off) return;
    if (index == TREE) {
        runner->outcome = covering_branch(race->covering, race->most, &runner->chosen, &runner->effort);
    } else if (weighting_run(&runner->search, race->enough, &runner->chosen, &runner->effort)) {
        runner->outcome = COVER_FOUND;
    }
    if (runner->outcome == COVER_UNDECIDED) return;
    for (uint32_t other = runner->outcome == COVER_FOUND ? index + 1 : 0; other < RUNNERS; other++)
        race->runners[other].effort.called_off = true;
}

/* The tree starts second, so that on two cores the searches can share one of them. */
static void run_task(void *race, size_t task, uint32_t worker) {
    (void)worker;
    run_runner(race, task == 0 ? 0 : task == 1 ? TREE : (uint32_t)task - 1);
}

/* Where a search wins, how far the tree got depends on the threads, so its work on the relaxation is undone. */
static void run_side_by_side(Race *race) {
    Covering *const covering = race->covering;
    const Covering before = *covering;
    CoverRow *rows = duplicate(covering->rows, covering->by_row.count, sizeof *rows);
    CoverColumn *columns = duplicate(covering->columns, covering->by_column.count, sizeof *columns);
    parallel_for(RUNNERS, run_task, race);
    if (race->runners[0].outcome == COVER_FOUND || race->runners[1].outcome == COVER_FOUND) {
        memcpy(covering->rows, rows, covering->by_row.count * sizeof *rows);
        memcpy(covering->columns, columns, covering->by_column.count * sizeof *columns);
        *covering = before;
    }
    RELEASE(rows, columns);
}

/* Counts only work that is never cut short by another runner. */
static const Runner *find_winner(const Race *race, Effort *effort) {
    const Runner *tree = &race->runners[TREE];
    for (const Runner *runner = tree->outcome == COVER_IMPOSSIBLE ? tree : race->runners; runner <= tree; runner++) {
        effort->work += runner->effort.work;
        if (runner->outcome != COVER_UNDECIDED) return runner;
    }
    if (tree->effort.out_of_memory) effort->called_off = effort->out_of_memory = true;
    /* With no winner, only a limit or a signal calls a runner off. That may be before it has done any work, and so
     * before `effort` is due to look at the clock. */
    for (const Runner *runner = race->runners; runner <= tree; runner++)
        if (runner->effort.called_off) effort->called_off = true;
    return NULL;
}

/* Gives each runner its share of the work, and returns the winner or NULL. More work must never give a worse answer, so
 * in a heat that the budget shortens only a win counts that the whole heat would have had. Else the effort ends. */
static const Runner *run_heat(Race *race, const double shares[RUNNERS], double whole, Effort *effort) {
    const double work = fmin(whole, (double)(effort->budget - effort->work) / (shares[0] + shares[1] + shares[TREE]));
    for (uint32_t i = 0; i < RUNNERS; i++) {
        race->runners[i].outcome = COVER_UNDECIDED;
        race->runners[i].effort = (Effort){.run = effort->run, .budget = (uint64_t)ceil(shares[i] * work)};
    }
    const uint32_t first = shares[0] > 0 ? 0 : TREE;
    if (shares[1] > 0) {
        run_side_by_side(race);
    } else {
        run_runner(race, first);
    }
    const Runner *winner = find_winner(race, effort);
    if (work == whole) return winner;
    if (winner && winner != &race->runners[first] && winner->outcome == COVER_FOUND) winner = NULL;
    if (!winner || winner->effort.work >= winner->effort.budget) effort->work = MAX(effort->work, effort->budget);
    return winner;
}

static CoverOutcome run_race(Race *race, RaceSettings settings, int64_t *penalties, ColumnList *chosen,
                             Effort *effort) {
    const double work = HEAT_WORK + HEAT_WORK_PER_ENTRY * (double)covering_entries(race->covering);
    const double shares[RUNNERS] = {settings.search_share, settings.search_share, settings.tree_share};
    const Runner *winner =
        settings.search_share > 0 ? run_heat(race, (double[RUNNERS]){HEAD_START}, work, effort) : NULL;
    for (uint32_t heat = 0; !winner && !settings.is_brief && heat <= settings.level && !effort_is_spent(effort); heat++)
        winner = run_heat(race, shares, ldexp(work, 2 * (int)heat), effort);
    if (!winner) return COVER_UNDECIDED;
    if (winner != &race->runners[TREE]) weighting_save(&winner->search, penalties);
    for (size_t i = 0; i < winner->chosen.count; i++) column_list_add(chosen, winner->chosen.ids[i]);
    return winner->outcome;
}

CoverOutcome race_covering(Covering *covering, uint32_t most, RaceSettings settings, int64_t *penalties, Random *random,
                           ColumnList *chosen, Effort *effort) {
    if (covering_is_met(covering)) return COVER_FOUND;
    if (!most) return COVER_IMPOSSIBLE;
    if (effort_is_spent(effort)) return COVER_UNDECIDED;
    Race race = {.covering = covering, .most = most, .enough = most - MIN(most, settings.surplus)};
    for (uint32_t i = 0; i < SEARCHES; i++)
        weighting_open(&race.runners[i].search, covering, race.most, penalties, (Random){random_next(random)});
    const CoverOutcome outcome = run_race(&race, settings, penalties, chosen, effort);
    for (uint32_t i = 0; i < RUNNERS; i++) {
        weighting_close(&race.runners[i].search);
        release(race.runners[i].chosen.ids);
    }
    return outcome;
}
