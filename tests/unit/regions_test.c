/* Regions, forced on small problems of every kind. */
#include "libcommon/base/tuning.h"
#include "libcommon/heuristics/steps.h"
#include "libcommon/proof/regions.h"
#include "tests/unit/totals.h"

#include <stdlib.h>

static uint32_t divided, tight;

static void exact_with_regions_is_proven_and_right(Random *random) {
    tune("regional_customers=0,region_sites=0.3");
    exact_is_proven_and_right(random);
}

static void limits_never_falsify_regions(Random *random) {
    tune("regional_customers=0,region_sites=0.3");
    every_method_is_truthful_under_any_limit(random);
}

/* Starts from good multipliers but a poor choice, so that the regions have work to do. NAN where they do not suit.
 */
static double bound_by_regions(const Problem *problem, Answer *answer) {
    Run run;
    run_begin(&run, &ROOMY);
    Instance instance;
    double bound = NAN;
    answer_begin(answer);
    if (instance_open(&instance, problem, &run, true, answer->error)) {
        Balls balls;
        balls_open(&balls, instance.trips);
        Incumbent incumbent;
        incumbent_open(&incumbent, &instance, &balls, instance.start);
        if (suits_regions(&incumbent)) {
            guess_multipliers_for(&incumbent);
            improve_incumbent(&incumbent, &balls, 0.1, false);
            copy_choice(&instance, incumbent.choice, instance.start);
            incumbent_set_cost(&incumbent, instance_score(&instance, instance.start, instance.p, NULL));

            bound = prove_by_regions(&incumbent);
        }
        incumbent_answer(&incumbent, answer);
        incumbent_close(&incumbent);
        balls_close(&balls);
        instance_close(&instance);
    }
    run_end_checked(&run);
    return bound;
}

/* Too large for brute force, so the optimum is that of the proof without regions. */
static void regions_bound_the_optimum_on_any_threads(Random *random) {
    CostsCase it = {.sample = sample_space(random, 90, ANYTHING)};
    it.problem = sample_problem(random, &it.sample, 120, 30, ANYTHING);
    Answer whole, one, three;
    tuning.regional_customers = INFINITY;
    solve_named("exact", &it.problem, &ROOMY, &whole);
    tuning.regional_customers = 1;
    tuning.region_sites = between(random, 1, 4);
    threads_allow(3);
    const double other = bound_by_regions(&it.problem, &three);
    threads_allow(1);
    const double bound = bound_by_regions(&it.problem, &one);
    if (!isnan(bound)) {
        check_answer(&it.sample, &it.problem, &one, whole.cost);
        CHECK(bound <= whole.cost * (1 + COST_TOLERANCE), "bound %.17g, optimum %.17g", bound, whole.cost);
        CHECK(bound == other && one.cost == three.cost, "the threads matter");
        divided++;
        tight += whole.cost > 0 && bound > 0.99 * whole.cost;
    }
    answer_free(&whole);
    answer_free(&one);
    answer_free(&three);
    case_free(&it);
}

int main(void) {
    case_mix = (CaseMix){.rugged = 0, .plain = 0.5};
    FOR_CASES(500, exact_with_regions_is_proven_and_right);
    FOR_CASES(300, limits_never_falsify_regions);
    FOR_CASES(400, regions_bound_the_optimum_on_any_threads);
    const bool usual_cases = !getenv("GM_TEST_CASE") && !getenv("GM_TEST_SCALE");
    CHECK(!usual_cases || (divided > 50 && tight > 20), "too few hard cases: %u, %u", divided, tight);
    return 0;
}
