#include "tests/unit/sample.h"

#include "formats/gmg/gmg.h"
#include "libcommon/model/money.h"

typedef enum { TIES, WHOLE, DECIMAL, TENTHS, HUGE_WHOLE, MIXED_SCALES, EQUAL } Style;

typedef struct {
    Random *random;
    Style style;
    double equal_length;
    StreetId first_street; /* of the links of the first node */
    uint32_t count;
    Draft draft;
    double *direct; /* by draft node */
} Builder;

Space *space_from_draft(Draft *draft, uint32_t block_shift) {
    Graph graph;
    graph_build(&graph, draft);
    Output output = {.descriptor = -1};
    gmg_write_blocks_of(&graph, block_shift, &output);
    graph_free(&graph);
    Space *space = gmg_open_input(input_from_memory("sample", output.pending.bytes, output.pending.size));
    buffer_free(&output.pending);
    return space;
}

static double draw_length(Builder *builder) {
    Random *random = builder->random;
    switch (builder->style) {
    case TIES: return between(random, 0, 3);
    case WHOLE: return between(random, 1, 1000);
    case DECIMAL: return random_unit(random) * 10;
    case TENTHS: return between(random, 0, 30) / 10.0;
    case HUGE_WHOLE: return chance(random, 0.3) ? 0x1p36 + between(random, 0, 9) : 0x1p29 + between(random, 0, 9);
    case MIXED_SCALES: return ldexp(between(random, 1, 7), (int)between(random, 0, 1) * (int)between(random, 0, 27));
    default: return builder->equal_length;
    }
}

static void add_link(Builder *builder, Node a, Node b, bool both_ways) {
    const double length = draw_length(builder);
    double *const there = &builder->direct[a * builder->count + b], *const back =
                                                                        &builder->direct[b * builder->count + a];
    if (builder->first_street && (!a || !b)) {
        (both_ways ? draft_add_street_edge : draft_add_street_arc)(&builder->draft, a, b, length,
                                                                   builder->first_street);
    } else {
        (both_ways ? draft_add_edge : draft_add_arc)(&builder->draft, a, b, length);
    }
    *there = fmin(*there, length);
    if (both_ways) *back = fmin(*back, length);
}

static void build_network(Builder *builder, unsigned features) {
    Random *random = builder->random;
    const uint32_t count = builder->count, reach = chance(random, 0.5) ? between(random, 1, 5) : count;
    const double one_way = features & MAY_BE_DIRECTED && chance(random, 0.4) ? random_unit(random) : 0;
    const bool gaps = features & MAY_BE_DISCONNECTED && chance(random, 0.2);
    if (features & MUST_HAVE_MOTORWAY)
        builder->first_street = draft_street_id(&builder->draft, (Street){{"", 0}, true});
    for (Node node = 1; node < count; node++) {
        const Node other = node - between(random, 1, MIN(node, reach));
        if (gaps && chance(random, 0.2)) continue;
        const bool both_ways = !chance(random, one_way);
        add_link(builder, node, other, both_ways);
        if (!both_ways && (!gaps || chance(random, 0.5))) add_link(builder, other, node, false);
    }
    for (uint32_t extra = features & MUST_BE_TREE ? 0 : between(random, 0, gaps ? count / 2 : 2 * count); extra;
         extra--) {
        const Node a = between(random, 0, count - 1), b = (a + between(random, 0, reach)) % MAX(count, 1);
        add_link(builder, a, b, !chance(random, one_way));
    }
}

static void build_points(Builder *builder) {
    static double (*const rounders[])(double) = {fabs, floor, round, ceil};
    Random *random = builder->random;
    Traits *traits = &builder->draft.traits;
    *traits = (Traits){.kind = SPACE_POINTS, .rounding = (Rounding)between(random, 0, ROUNDINGS - 1)};
    const uint32_t side = chance(random, 0.3) ? 3 : 1000;
    const double scale = chance(random, 0.3) ? between(random, 1, 40) / 10.0 : 1;
    if (scale != 1) traits->scale = scale;
    for (Node node = 0; node < builder->count; node++) {
        const double x = between(random, 0, side);
        draft_set_point(&builder->draft, node, (Point){x, between(random, 0, side)});
    }
    for (Node a = 0; a < builder->count; a++)
        for (Node b = 0; b < builder->count; b++) {
            const Point from = builder->draft.coordinates[a], to = builder->draft.coordinates[b];
            const double squared = (from.x - to.x) * (from.x - to.x) + (from.y - to.y) * (from.y - to.y);
            builder->direct[a * builder->count + b] = rounders[traits->rounding](scale * sqrt(squared));
        }
}

static void build_costs(Builder *builder, unsigned features) {
    Random *random = builder->random;
    const uint32_t count = builder->count;
    const bool square = count < 2 || chance(random, 0.4);
    const uint32_t customer_end = square ? count : between(random, 1, count - 1),
                   first_site = square ? 0 : customer_end;
    const double missing = features & MAY_BE_DISCONNECTED && chance(random, 0.4) ? 0.7 * random_unit(random) : 0;
    builder->draft.traits.kind = SPACE_COSTS;
    for (Node customer = 0; customer < customer_end; customer++)
        for (Node site = first_site; site < count; site++) {
            draft_add_role(&builder->draft, customer, ROLE_CUSTOMER);
            draft_add_role(&builder->draft, site, ROLE_SITE);
            if (!chance(random, missing)) add_link(builder, customer, site, false);
        }
}

static void floyd_warshall(double *distances, uint32_t count) {
    for (Node node = 0; node < count; node++) distances[node * count + node] = 0;
    for (Node via = 0; via < count; via++)
        for (Node a = 0; a < count; a++)
            for (Node b = 0; b < count; b++) {
                const double through = distances[a * count + via] + distances[via * count + b];
                if (through < distances[a * count + b]) distances[a * count + b] = through;
            }
}

static Name name_for(Buffer *text, bool numbered, Node node) {
    text->size = 0;
    buffer_printf(text, "%s%u", numbered ? "" : "n", node + 1);
    return (Name){text->bytes, text->size};
}

static Sample open_sample(Builder *builder, bool numbered) {
    const uint32_t count = builder->count;
    Sample sample = {space_from_draft(&builder->draft, between(builder->random, 3, 8)), count,
                     NEW_ZEROED(double, (size_t)count *count), NULL};
    Buffer text = {0};
    Node *node_of = NEW(Node, count);
    for (Node node = 0; node < count; node++) {
        node_of[node] = space_find(sample.space, name_for(&text, numbered, node));
        CHECK(node_of[node] < count, "a name was lost");
    }
    for (Node a = 0; a < count; a++)
        for (Node b = 0; b < count; b++)
            sample.direct[node_of[a] * count + node_of[b]] = builder->direct[a * count + b];
    sample.distances = duplicate(sample.direct, (size_t)count * count, sizeof(double));
    if (sample.space->traits.kind == SPACE_NETWORK) floyd_warshall(sample.distances, count);
    release(node_of);
    buffer_free(&text);
    return sample;
}

Sample sample_space(Random *random, uint32_t most_nodes, unsigned features) {
    Builder builder = {.random = random,
                       .count = features & MUST_BE_FULL ? most_nodes : between(random, 1, most_nodes)};
    builder.style = features & MUST_HAVE_EQUAL_LENGTHS ? EQUAL : (Style)between(random, TIES, EQUAL);
    builder.equal_length = chance(random, 0.7) ? 1 : between(random, 0, 30) / 10.0;
    builder.direct = NEW(double, (size_t)builder.count *builder.count);
    for (size_t at = 0; at < (size_t)builder.count * builder.count; at++) builder.direct[at] = INFINITY;
    const bool numbered = features & MUST_BE_FULL || chance(random, 0.5);
    Buffer text = {0};
    for (Node node = 0; node < builder.count; node++) draft_node(&builder.draft, name_for(&text, numbered, node));
    buffer_free(&text);
    if (features & MAY_BE_POINTS && chance(random, 0.25)) {
        build_points(&builder);
    } else if (features & MAY_BE_COSTS && chance(random, 0.3)) {
        build_costs(&builder, features);
    } else {
        build_network(&builder, features);
        builder.draft.indexed = features & MUST_BE_INDEXED;
    }
    const Sample sample = open_sample(&builder, numbered);
    release(builder.direct);
    return sample;
}

void sample_free(Sample *sample) {
    space_free(sample->space);
    RELEASE(sample->direct, sample->distances);
}

static NodeList shuffled_with_role(Random *random, const Sample *sample, uint8_t role) {
    NodeList list = {NEW_ZEROED(Node, sample->node_count), 0};
    for (Node node = 0; node < sample->node_count; node++) {
        if (!space_has_role(sample->space, node, role)) continue;
        const uint32_t at = between(random, 0, list.count);
        list.nodes[list.count++] = list.nodes[at];
        list.nodes[at] = node;
    }
    CHECK(list.count > 0, "no node has the role");
    return list;
}

static void draw_customers(Random *random, const Sample *sample, uint32_t most, Customers *listed) {
    const NodeList pool = shuffled_with_role(random, sample, ROLE_CUSTOMER);
    const bool distinct = chance(random, 0.5);
    const uint32_t style = between(random, 0, 3), count = between(random, 1, distinct ? MIN(most, pool.count) : most);
    *listed = (Customers){NEW(Node, count), NEW(double, count), count};
    for (uint32_t j = 0; j < count; j++) {
        listed->nodes[j] = pool.nodes[distinct ? j : between(random, 0, pool.count - 1)];
        listed->weights[j] = style == 0 ? between(random, 0, 4) : style == 1 ? 5 * random_unit(random) : 1;
    }
    release(pool.nodes);
}

static void draw_shape(Random *random, const Sample *sample, Problem *problem) {
    const double distance = sample->distances[between(random, 0, sample->node_count * sample->node_count - 1)];
    /* Decimal path lengths depend on the order of summing, so no threshold is put right on one. */
    const double scale = isinf(distance) ? 2 : sample->space->traits.whole_lengths ? distance : distance * 1.00123;
    if (chance(random, 0.35)) {
        static const double powers[] = {0.5, 1, 1.5, 2, 2, 2, 3};
        problem->trip_shape = (TripShape)between(random, TRIP_POWER, TRIP_BEYOND);
        problem->trip_scale = problem->trip_shape == TRIP_POWER ? powers[between(random, 0, COUNT_OF(powers) - 1)]
                                                                : scale + (problem->trip_shape == TRIP_EXP);
        for (uint32_t at = 0; problem->trip_shape == TRIP_EXP && at < sample->node_count * sample->node_count; at++)
            if (isfinite(sample->distances[at]))
                problem->trip_scale = fmax(problem->trip_scale, sample->distances[at] / 100);
        if (chance(random, 0.2)) problem->cutoff = fmin(2 * scale, 100 * problem->trip_scale);
        return;
    }
    const uint32_t shape = between(random, 0, 4);
    if (shape == 0 || shape == 4) problem->cutoff = scale;
    if (shape == 0) return;
    problem->utility = shape == 4 ? UTILITY_LINEAR : (Utility)shape;
    problem->utility_scale = problem->utility == UTILITY_COVER ? scale : scale + 1;
}

Problem sample_problem(Random *random, const Sample *sample, uint32_t most_customers, uint32_t most_p,
                       unsigned features) {
    Problem problem = problem_on(sample->space);
    draw_customers(random, sample, most_customers, &problem.listed);
    NodeList sites = shuffled_with_role(random, sample, ROLE_SITE);
    problem.restricted = features & MAY_HAVE_CANDIDATES && chance(random, 0.35);
    if (problem.restricted) sites.count = between(random, 1, sites.count);
    problem.p = between(random, 1, MIN(most_p, sites.count));
    if (features & MAY_HAVE_FIXED && chance(random, 0.3)) {
        const uint32_t count = between(random, 1, problem.p);
        problem.fixed = (NodeList){duplicate(sites.nodes, count, sizeof(Node)), count};
    }
    problem.candidates = (NodeList){sites.nodes, problem.restricted ? sites.count : 0};
    if (chance(random, 0.3)) problem.direction = BACKWARD;
    if (features & MAY_BE_SHAPED && chance(random, 0.4)) draw_shape(random, sample, &problem);
    char error[MESSAGE_SIZE];
    CHECK(problem_prepare(&problem, error), "%s", error);
    return problem;
}

void prepare_again(Problem *problem) {
    RELEASE(problem->demand.nodes, problem->demand.weights);
    problem->demand = (Customers){0};
    problem->total_weight = 0;
    char error[MESSAGE_SIZE];
    CHECK(problem_prepare(problem, error), "%s", error);
}

void draw_budget(Random *random, Problem *problem) {
    const uint32_t node_count = problem->space->traits.node_count;
    const double unit = chance(random, 0.5) ? 1 : 0.1;
    const bool are_equal = chance(random, 0.15);
    SiteValues *const costs = &problem->site_costs;
    *costs = (SiteValues){unit * between(random, 0, 6), NEW(Node, node_count), NEW(double, node_count), 0};
    for (Node node = 0; node < node_count && !are_equal; node++) {
        if (!space_has_role(problem->space, node, ROLE_SITE) || chance(random, 0.1)) continue;
        costs->nodes[costs->count] = node;
        costs->values[costs->count++] = unit * between(random, 0, 12);
    }
    problem->has_site_costs = true;
    if (chance(random, 0.6)) problem->p = FREE_P;
    const NodeList cheapest = cheapest_sites(problem, least_new_sites(problem));
    problem->budget = spending(problem, cheapest) + unit * between(random, 0, 15);
    release(cheapest.nodes);
}
