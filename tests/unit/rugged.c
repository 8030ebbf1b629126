#include "tests/unit/rugged.h"

enum { FEW_VALUES, WHOLE_VALUES, DECIMAL_VALUES, HUGE_VALUES, WITH_HOLES };

static double draw_cost(Random *random, uint32_t style) {
    const bool cheap = chance(random, 0.25);
    switch (style) {
    case FEW_VALUES: return cheap ? between(random, 0, 1) : 3;
    case WHOLE_VALUES: return between(random, 0, 30) + (cheap ? 0 : 100);
    case DECIMAL_VALUES: return random_unit(random) + (cheap ? 0 : 2);
    case HUGE_VALUES: return between(random, 0, 3) + (cheap ? 0x1p30 : 0x1p40);
    default: return cheap || chance(random, 0.2) ? (double)between(random, 0, 20) : INFINITY;
    }
}

Sample rugged_space(Random *random, uint32_t most_nodes) {
    const uint32_t count = between(random, most_nodes / 2, most_nodes), style = between(random, 0, WITH_HOLES);
    Draft draft = {.traits.kind = SPACE_COSTS};
    for (Node node = 0; node < count; node++) draft_numbered_node(&draft, node + 1);
    double *costs = NEW(double, (size_t)count *count);
    for (uint32_t at = 0; at < count * count; at++) {
        costs[at] = draw_cost(random, style);
        if (at / count == at % count && isinf(costs[at])) costs[at] = 25;
        if (isfinite(costs[at])) draft_add_arc(&draft, at / count, at % count, costs[at]);
    }
    Sample sample = {space_from_draft(&draft, 4), count, costs, NEW(double, (size_t)count *count)};
    Node *node_of = NEW(Node, count);
    Buffer name = {0};
    for (Node node = 0; node < count; node++, name.size = 0) {
        buffer_printf(&name, "%u", node + 1);
        node_of[node] = space_find(sample.space, (Name){name.bytes, name.size});
    }
    for (uint32_t at = 0; at < count * count; at++)
        sample.distances[node_of[at / count] * count + node_of[at % count]] = costs[at];
    memcpy(sample.direct, sample.distances, (size_t)count * count * sizeof(double));
    buffer_free(&name);
    release(node_of);
    return sample;
}

Problem rugged_problem(Random *random, const Sample *sample) {
    const uint32_t count = sample->node_count, heaviest = between(random, 1, 3);
    Problem problem = problem_on(sample->space);
    problem.listed = (Customers){NEW(Node, count), NEW(double, count), count};
    for (Node node = 0; node < count; node++) {
        problem.listed.nodes[node] = node;
        problem.listed.weights[node] = between(random, 1, heaviest);
    }
    problem.p = between(random, 2, 5);
    if (chance(random, 0.2)) problem.fixed = (NodeList){NEW_ZEROED(Node, 1), 1};
    char error[MESSAGE_SIZE];
    CHECK(problem_prepare(&problem, error), "%s", error);
    return problem;
}
