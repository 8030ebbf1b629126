/* Merging the nodes at one place, on spaces that are full of them, against brute force. */
#include "libcommon/balls/twins.h"
#include "libcommon/base/tuning.h"
#include "libcommon/model/score.h"
#include "tests/unit/totals.h"

static uint32_t merged_in[3];

/* A few places, and the other nodes on them or on short dead ends from them. */
static Space *crowded_space(Random *random) {
    Draft draft = {0};
    const bool is_network = chance(random, 0.6), directed = chance(random, 0.5);
    const uint32_t count = between(random, 4, 11), places = between(random, 1, 3);
    draft.traits = (Traits){.kind = is_network ? SPACE_NETWORK : SPACE_POINTS, .metric = METRIC_EUCLIDEAN};
    for (Node node = 0; node < count; node++) {
        draft_node(&draft, (Name){&"abcdefghijk"[node], 1});
        const Node place = between(random, 0, MIN(node ? node - 1 : 0, places - 1));
        const double length = node < places ? between(random, 1, 9) : between(random, 0, 1);
        if (!is_network) draft_set_point(&draft, node, (Point){place * place, length});
        if (!is_network || !node) continue;
        draft_add_arc(&draft, node, place, length);
        draft_add_arc(&draft, place, node, directed ? between(random, 0, 1) : length);
    }
    return space_from_draft(&draft, 3);
}

static Problem crowded_problem(Random *random, const Space *space) {
    const uint32_t count = space->traits.node_count;
    Problem problem = problem_on(space);
    problem.listed = (Customers){NEW(Node, count), NEW(double, count), 0};
    problem.candidates.nodes = NEW(Node, count);
    problem.fixed.nodes = NEW(Node, count);
    problem.site_costs = (SiteValues){0, NEW(Node, count), NEW(double, count), 0};
    problem.restricted = chance(random, 0.8);
    problem.objective = chance(random, 0.2) ? MINIMIZE_WORST : MINIMIZE_TOTAL;
    problem.has_site_costs = problem.objective == MINIMIZE_TOTAL && chance(random, 0.3);
    problem.direction = chance(random, 0.5) ? FORWARD : BACKWARD;
    for (Node node = 0; node < count; node++) {
        problem.listed.nodes[problem.listed.count] = node;
        problem.listed.weights[problem.listed.count] = between(random, 1, 5);
        problem.listed.count += !node || chance(random, 0.6);
        if (problem.restricted && chance(random, 0.45)) problem.candidates.nodes[problem.candidates.count++] = node;
        if (chance(random, 0.05)) problem.fixed.nodes[problem.fixed.count++] = node;
        problem.site_costs.nodes[node] = node;
        problem.site_costs.values[node] = between(random, 0, 6);
    }
    problem.site_costs.count = problem.has_site_costs ? count : 0;
    problem.p = problem.has_site_costs && chance(random, 0.7) ? FREE_P : problem.fixed.count + between(random, 1, 4);
    return problem;
}

static double least_cost(const Problem *problem) {
    double least = INFINITY;
    Node nodes[16];
    for (uint32_t set = 1; set < 1U << problem->space->traits.node_count; set++) {
        NodeList sites = {nodes, 0};
        for (Node node = 0; set >> node; node++)
            if (set >> node & 1) nodes[sites.count++] = node;
        if ((problem->p == FREE_P || sites.count == problem->p) &&
            problem_check_sites(problem, sites, (char[MESSAGE_SIZE]){0}))
            least = fmin(least, cost_of_sites(problem, NULL, sites));
    }
    return least;
}

static void merged_problems_have_the_same_optimum(Random *random) {
    Space *space = crowded_space(random);
    Problem problem = crowded_problem(random, space), merged;
    if (problem_prepare(&problem, (char[MESSAGE_SIZE]){0}) && merge_twins(&problem, &merged)) {
        merged_in[space->traits.kind]++;
        Answer answer;
        solve_named("exact", &merged, &ROOMY, &answer);
        CHECK(answer.optimal && problem_check_sites(&problem, answer.sites, answer.error), "%s", answer.error);
        CHECK(nearly(answer.cost, cost_of_sites(&problem, NULL, answer.sites)), "the sites do not cost %g",
              answer.cost);
        CHECK(nearly(answer.cost, least_cost(&problem)), "%g is not the least", answer.cost);
        answer_free(&answer);
        problem_free(&merged);
    }
    problem_free(&problem);
    space_free(space);
}

int main(void) {
    tune("twin_nodes=0,twin_share=1");
    FOR_CASES(1000, merged_problems_have_the_same_optimum);
    CHECK(!runs_every_case() || (merged_in[SPACE_NETWORK] > 100 && merged_in[SPACE_POINTS] > 100),
          "too few were merged");
    return 0;
}
