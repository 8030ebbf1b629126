/* The worst trip, the fewest sites and the most weight covered, held to a search of every choice of sites. */
#include "libcommon/base/tuning.h"
#include "libcommon/cover/most.h"
#include "libcommon/cover/serving.h"
#include "libcommon/methods/tour.h"
#include "tests/unit/brute_cover.h"

#include <stdlib.h>

enum { FEATURES = ANYTHING & ~MAY_BE_SHAPED };

/* Mostly a distance that occurs, so that someone is right on the threshold. */
static double draw_within(Random *random, const Sample *sample) {
    double within = INFINITY;
    for (uint32_t tries = between(random, 1, 4); tries--;)
        within =
            fmin(within, sample->distances[random_below(random, (uint64_t)sample->node_count * sample->node_count)]);
    return isinf(within) ? 5 : chance(random, 0.8) ? within : within * random_unit(random);
}

static Problem draw_problem(Random *random, const Sample *sample, Objective wanted, uint32_t most_p) {
    Problem problem = sample_problem(random, sample, 2 * sample->node_count, most_p, FEATURES);
    problem.objective = wanted;
    if (wanted == MINIMIZE_SITES) {
        problem.p = FREE_P;
        problem.within = draw_within(random, sample);
        if (chance(random, 0.5))
            problem.cover_share = chance(random, 0.5) ? between(random, 1, 10) / 10.0 : 1 - random_unit(random) / 2;
    }
    if (chance(random, 0.2)) {
        problem.loads = NEW(double, problem.listed.count);
        for (uint32_t j = 0; j < problem.listed.count; j++) problem.loads[j] = chance(random, 0.7);
    }
    prepare_again(&problem);
    return problem;
}

/* The total distance of the customers whom `base` has within the radius, or INFINITY if `sites` loses one of them. */
static double total_within(const Sample *sample, const Problem *problem, NodeList base, NodeList sites, double radius) {
    double total = 0;
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        if (!needs_service(problem, j) || !is_within(sample, nearest_trip(sample, problem, j, base), radius)) continue;
        const double distance = nearest_trip(sample, problem, j, sites);
        total += is_within(sample, distance, radius) ? problem->listed.weights[j] * distance : INFINITY;
    }
    return total;
}

static void check_no_swap_is_shorter(const Sample *sample, const Problem *problem, const Answer *answer) {
    const double radius = problem->objective == MINIMIZE_WORST ? answer->cost : problem->within;
    const double total = total_within(sample, problem, answer->sites, answer->sites, radius);
    Node nodes[MOST_COVER_NODES];
    for (uint32_t slot = 0; slot < answer->sites.count; slot++)
        for (Node node = 0; node < sample->node_count && is_candidate(problem, answer->sites.nodes[slot]); node++) {
            if (!is_candidate(problem, node)) continue;
            memcpy(nodes, answer->sites.nodes, answer->sites.count * sizeof(Node));
            nodes[slot] = node;
            const double other =
                total_within(sample, problem, answer->sites, (NodeList){nodes, answer->sites.count}, radius);
            CHECK(at_most(total, other), "a swap lowers the total from %.17g to %.17g", total, other);
        }
}

/* The `within` that an error suggests must do, and no less may. */
static void check_suggestion(const Sample *sample, Problem problem, const char *error) {
    const char *suggestion = strstr(error, "would do is ");
    problem.within = suggestion ? strtod(suggestion + strlen("would do is "), NULL) : LARGEST_NUMBER;
    CHECK(isfinite(cover_optimum(sample, &problem)) == (suggestion != NULL), "%s", error);
    problem.within *= 1 - 1e-10;
    CHECK(isinf(cover_optimum(sample, &problem)), "less would do: %s", error);
}

static void check_solvers(Random *random, Objective wanted, uint32_t most_nodes, uint32_t most_p) {
    Sample sample = sample_space(random, most_nodes, FEATURES);
    Problem problem = draw_problem(random, &sample, wanted, most_p);
    const double optimum = cover_optimum(&sample, &problem);
    Answer answer;
    solve_with(method_named(problem_kind(&problem), chance(random, 0.5) ? "exact" : "auto"), &problem, &answer);
    check_cover(&sample, &problem, &answer, optimum);
    CHECK(answer.error[0] || answer.optimal, "not proven");
    if (answer.error[0] && wanted == MINIMIZE_SITES) check_suggestion(&sample, problem, answer.error);
    if (!answer.error[0] && !problem.loads && problem.cover_share == 1)
        check_no_swap_is_shorter(&sample, &problem, &answer);
    answer_free(&answer);
    problem_free(&problem);
    sample_free(&sample);
}

static void worst_trip_is_least(Random *random) {
    const bool few_sites = chance(random, 0.2);
    check_solvers(random, MINIMIZE_WORST, few_sites ? 40 : 13, few_sites ? 3 : 7);
}

static void sites_are_fewest(Random *random) {
    check_solvers(random, MINIMIZE_SITES, 12, 3);
}

/* The ways that only large problems take: scans, the relaxation beside the search, a search on p, and ties by swaps. */
static void every_way_gives_the_same_optima(Random *random) {
    static const char *const WAYS[] = {"hierarchy_gain=-inf,scanned_ball=0,least_turn=1,every_row_ball=0",
                                       "hierarchy_gain=-inf,scanned_ball=0,every_row_ball=0,vector_kernels=0",
                                       "hierarchy_gain=-inf,scanned_ball=0,least_turn=1,few_pairs=-1,tie_candidates=0",
                                       "few_pairs=-1,least_turn=1,tie_candidates=0"};
    tune(WAYS[random_below(random, COUNT_OF(WAYS))]);
    (chance(random, 0.5) ? worst_trip_is_least : sites_are_fewest)(random);
    tune(NULL);
}

static void limits_leave_a_true_answer(Random *random) {
    Sample sample = sample_space(random, 12, FEATURES & ~(MAY_BE_DISCONNECTED | MAY_BE_COSTS));
    Problem problem = draw_problem(random, &sample, chance(random, 0.5) ? MINIMIZE_WORST : MINIMIZE_SITES, 5);
    const double optimum = cover_optimum(&sample, &problem);
    Limits limits = ROOMY;
    const uint32_t limit = between(random, 0, 2);
    if (limit == 0) limits.gap = random_unit(random) / 2;
    if (limit == 1) limits.memory = between(random, 1, 12000);
    if (limit == 2) limits.time_limit = 1e-9;
    Answer answer, warm;
    solve_within(prove_cover, &problem, &limits, &answer);
    check_cover(&sample, &problem, &answer, optimum);
    CHECK(limit || answer.error[0] || at_most(answer.cost * (1 - limits.gap), answer.bound), "the gap is not met");
    answer_free(&answer);
    solve_with(prove_cover, &problem, &answer);
    problem.start = node_list_clone(answer.sites);
    for (int given = 0; !answer.error[0] && given < 2; given++) {
        solve_within(given ? solve_cover_given : solve_cover, &problem, &limits, &warm);
        CHECK(same_cost(&problem, warm.cost, optimum), "%.17g from an optimal start of %.17g", warm.cost, optimum);
        answer_free(&warm);
    }
    answer_free(&answer);
    problem_free(&problem);
    sample_free(&sample);
}

static Problem draw_most(Random *random, const Sample *sample, uint32_t most_p) {
    Problem problem = sample_problem(random, sample, 2 * sample->node_count, most_p, FEATURES);
    problem.utility = UTILITY_COVER;
    problem.utility_scale = draw_within(random, sample);
    prepare_again(&problem);
    return problem;
}

/* Its own rounds, on groups or on everyone, for two counts of sites in turn. No site of an optimum may be ruled out. */
static void rounds_give_true_sites_and_bounds(Random *random) {
    tune(chance(random, 0.5) ? "hierarchy_gain=-inf,least_groups=1" : "least_groups=1");
    const bool is_large = chance(random, 0.3);
    Sample sample = sample_space(random, is_large ? MOST_COVER_NODES : 13, FEATURES);
    Problem problem = draw_most(random, &sample, is_large ? 2 : 5);
    Run run;
    run_begin(&run, &ROOMY);
    Effort effort = effort_of(&run, INFINITY);
    MostCovered *const most = most_open(&problem, &effort);
    Problem asked = problem;
    for (int turn = 0; turn < 2; turn++, asked.p = between(random, MAX(problem.fixed.count, 1), problem.p)) {
        const double optimum = brute_optimum(&sample, &asked);
        Answer answer;
        answer_begin(&answer);
        most_solve(most, (MostGoal){asked.p, between(random, 0, 500000), 0, -1}, &answer);
        check_answer(&sample, &asked, &answer, optimum);
        Problem narrow = asked;
        const NodeList live = most_live_sites(most, &answer);
        narrow.restricted = true;
        narrow.candidates = (NodeList){live.nodes, 0};
        for (uint32_t i = 0; i < live.count; i++)
            if (is_candidate(&asked, live.nodes[i])) live.nodes[narrow.candidates.count++] = live.nodes[i];
        CHECK(same_cost(&asked, brute_optimum(&sample, &narrow), optimum), "an optimum was ruled out");
        release(live.nodes);
        answer_free(&answer);
    }
    most_close(most);
    run_end_checked(&run);
    problem_free(&problem);
    sample_free(&sample);
    tune(NULL);
}

static void most_covered_is_proven(Random *random) {
    tune(chance(random, 0.5) ? "few_pairs=-1,hierarchy_gain=-inf" : "few_pairs=-1,tie_candidates=0");
    Sample sample = sample_space(random, 13, FEATURES);
    Problem problem = draw_most(random, &sample, 5);
    const bool exact = chance(random, 0.7);
    Answer answer;
    solve_with(exact ? prove_p_sites : solve_p_sites, &problem, &answer);
    check_answer(&sample, &problem, &answer, brute_optimum(&sample, &problem));
    CHECK(answer.optimal || !exact, "not proven");
    answer_free(&answer);
    problem_free(&problem);
    sample_free(&sample);
    tune(NULL);
}

typedef struct {
    double outside, total;
} Tie;

static Tie tie_of(const Sample *sample, const Problem *problem, NodeList sites, double radius) {
    Tie tie = {0, 0};
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        const double distance = nearest_trip(sample, problem, j, sites), weight = problem->listed.weights[j];
        const bool inside = is_within(sample, distance, radius);
        tie.outside += inside ? 0 : weight;
        tie.total += inside ? weight * distance : 0;
    }
    return tie;
}

static void check_no_plan_is_better(const Sample *sample, const Problem *problem, double radius, Tie own,
                                    NodeList sites, uint32_t wanted, Node from) {
    if (sites.count == wanted) {
        const Tie other = tie_of(sample, problem, sites, radius);
        CHECK(at_most(own.outside, other.outside) && (other.outside > own.outside || at_most(own.total, other.total)),
              "%.17g outside and a total of %.17g, for %.17g and %.17g", own.outside, own.total, other.outside,
              other.total);
    }
    for (Node node = from; sites.count < wanted && node < sample->node_count; node++) {
        if (!is_candidate(problem, node)) continue;
        sites.nodes[sites.count] = node;
        check_no_plan_is_better(sample, problem, radius, own, (NodeList){sites.nodes, sites.count + 1}, wanted,
                                node + 1);
    }
}

static void few_candidates_settle_a_tie(Random *random) {
    Sample sample = sample_space(random, 11, FEATURES);
    const Objective wanted = (Objective[]){MINIMIZE_TOTAL, MINIMIZE_WORST, MINIMIZE_SITES}[between(random, 0, 2)];
    Problem problem =
        wanted == MINIMIZE_TOTAL ? draw_most(random, &sample, 6) : draw_problem(random, &sample, wanted, 6);
    Answer answer;
    solve_named(chance(random, 0.5) ? "exact" : "auto", &problem, &ROOMY, &answer);
    if (!answer.error[0] && !problem.loads && problem_kind(&problem) != ONE_SITE) {
        const double radius = wanted == MINIMIZE_WORST   ? answer.cost
                              : wanted == MINIMIZE_SITES ? problem.within
                                                         : problem.utility_scale;
        Node nodes[MOST_COVER_NODES];
        for (uint32_t i = 0; i < problem.fixed.count; i++) nodes[i] = problem.fixed.nodes[i];
        check_no_plan_is_better(&sample, &problem, radius, tie_of(&sample, &problem, answer.sites, radius),
                                (NodeList){nodes, problem.fixed.count}, answer.sites.count, 0);
    }
    answer_free(&answer);
    problem_free(&problem);
    sample_free(&sample);
}

static void cover_is_found_where_one_exists(Random *random) {
    Sample sample = sample_space(random, 12, FEATURES);
    Problem problem = draw_problem(random, &sample, MINIMIZE_WORST, 4);
    const double least = cover_optimum(&sample, &problem);
    Problem bounded = problem;
    bounded.objective = MINIMIZE_TOTAL;
    bounded.within = isfinite(least) && chance(random, 0.3) ? least : draw_within(random, &sample);
    Run run;
    run_begin(&run, &ROOMY);
    NodeList sites = {0};
    char error[MESSAGE_SIZE] = "";
    const bool found = find_cover(&bounded, &run, chance(random, 0.5), &sites, error);
    run_end(&run);
    CHECK(found == is_within(&sample, least, bounded.within), "%.17g within %.17g: %s", least, bounded.within, error);
    const char *suggestion = strstr(error, "would do is ");
    if (found) {
        const NodeList allowed = allowed_sites(&problem), all = sites_including(&problem, sites, (NodeList){0});
        const NodeList completed = sites_including(&problem, sites, allowed);
        CHECK(problem_check_sites(&problem, completed, error), "%s", error);
        CHECK(is_within(&sample, cover_objective(&sample, &problem, all), bounded.within), "someone is left out");
        RELEASE(allowed.nodes, all.nodes, completed.nodes);
    } else {
        CHECK(nearly(suggestion ? strtod(suggestion + strlen("would do is "), NULL) : INFINITY, least), "%s", error);
    }
    release(sites.nodes);
    problem_free(&problem);
    sample_free(&sample);
}

typedef struct {
    const Sample *sample;
    uint32_t next_p;
} TourCheck;

static void check_stop(void *context, const Problem *problem, const Answer *answer) {
    TourCheck *const tour = context;
    CHECK(problem->p == tour->next_p--, "p = %u is out of turn", problem->p);
    check_cover(tour->sample, problem, answer, cover_optimum(tour->sample, problem));
    CHECK(answer->error[0] || answer->optimal, "not proven");
    if (answer->error[0]) tour->next_p = 0;
}

static void tour_has_every_optimum(Random *random) {
    Sample sample = sample_space(random, 11, FEATURES);
    Problem problem = draw_problem(random, &sample, MINIMIZE_WORST, 8);
    TourCheck tour = {&sample, problem.p};
    Run run;
    run_begin(&run, &ROOMY);
    make_tour(&problem, &run, &(TourRequest){.most_p = problem.p, .report = check_stop, .context = &tour});
    run_end(&run);
    CHECK(tour.next_p < MAX(problem.fixed.count, 1), "the tour ended before p = %u", tour.next_p);
    problem_free(&problem);
    sample_free(&sample);
}

int main(void) {
    FOR_CASES(1000, worst_trip_is_least);
    FOR_CASES(1000, sites_are_fewest);
    FOR_CASES(1500, every_way_gives_the_same_optima);
    FOR_CASES(500, limits_leave_a_true_answer);
    FOR_CASES(400, rounds_give_true_sites_and_bounds);
    FOR_CASES(300, most_covered_is_proven);
    FOR_CASES(600, few_candidates_settle_a_tie);
    FOR_CASES(500, cover_is_found_where_one_exists);
    FOR_CASES(200, tour_has_every_optimum);
    return 0;
}
