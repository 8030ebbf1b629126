/* A quick, approximate solution of a core's relaxation, by the ascent of bound/ascent.h. */
#include "libcommon/proof/relaxation.h"

#include "libcommon/bound/ascent.h"

#include <assert.h>

/* Progress is judged over windows of this many steps. The first is exempt, since its long steps overshoot. */
enum { WINDOW_STEPS = 30 };
/* The ascent ends after a window that gains less than this part of the gap that remains. A lower value gives better
 * bounds and a smaller tree, but each subproblem takes longer. */
static const double LEAST_PROGRESS = 0.15;

/* The core's lists as balls, which point into it. The caller releases the array. */
static Ball *lists_as_balls(const CoreProblem *core) {
    Ball *balls = NEW(Ball, core->customer_count);
    for (uint32_t j = 0; j < core->customer_count; j++)
        balls[j] = (Ball){.costs = core->costs + core->first[j],
                          .sites = core->sites + core->first[j],
                          .count = (uint32_t)(core->first[j + 1] - core->first[j]),
                          .beyond = core->fallback_costs[j]};
    return balls;
}

static void take_steps(Ascent *ascent, const CostLists *lists, Run *run, Relaxation *best, double limit,
                       uint32_t steps) {
    double window_start = best->bound;
    while (ascent->steps < steps && best->bound < limit && !run_must_stop(run)) {
        const double bound = ascent_step(ascent, lists);
        if (bound > best->bound) {
            best->bound = bound;
            memcpy(best->multipliers, ascent->multipliers, best->customer_count * sizeof *best->multipliers);
        }
        if (ascent->steps % WINDOW_STEPS) continue;
        if (ascent->steps > WINDOW_STEPS && best->bound - window_start < LEAST_PROGRESS * (limit - best->bound)) return;
        window_start = best->bound;
    }
}

void core_ascend(const CoreProblem *core, Relaxation *relaxation, double limit, uint32_t steps) {
    assert(core->p == floor(core->p) && !core_is_trivial(core));
    Ball *balls = lists_as_balls(core);
    const CostLists lists = {.of = balls,
                             .customer_count = core->customer_count,
                             .site_count = core->site_count,
                             .members = core->free,
                             .member_count = core->free_count,
                             .p = MIN((uint32_t)core->p, core->free_count),
                             .entries = core_entries(core),
                             .least_open = (uint32_t)core_least_open(core),
                             .usual_p = MAX(relaxation_count(relaxation, core), 1),
                             .opening_costs = core->opening_costs,
                             .constant = core->constant};
    relaxation_clamp(relaxation, core);
    Ascent ascent;
    ascent_open(&ascent, &lists, relaxation->multipliers);
    relaxation->bound = ascent_prepare(&ascent, &lists, NULL);
    relaxation->solved = false;
    fractions_warm_start(&ascent.fractions, &lists, relaxation->fractions);
    take_steps(&ascent, &lists, core->run, relaxation, limit, steps);
    for (const uint32_t *site = core->free; site < core->free + core->free_count; site++)
        relaxation->fractions[*site] = MIN(ascent.fractions.averages[*site], 1);
    relaxation->count_dual = core->opening_costs ? ascent.fractions.count_dual : MAX(ascent.fractions.count_dual, 0);
    relaxation->work += ascent.work;
    ascent_close(&ascent);
    release(balls);
}
