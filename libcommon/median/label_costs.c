#include "libcommon/median/label_costs.h"

/* The doubles in two AVX2 vectors. The portable code keeps as many partial sums, so that both round alike. */
enum { PARTIAL_COSTS = 8 };

/* The price below which prices are true costs. A label of FIXED_POINT_MAX may be far below its distance, which matters
 * unless both are beyond the horizon. */
static double exact_limit(const LabelCosts *costs) {
    const Problem *problem = costs->problem;
    if (!costs->hierarchy->is_exact || !problem->whole_costs) return 0;
    if (!problem_is_linear(problem) && problem->total_weight * problem_cost(problem, INFINITY) >= LARGEST_EXACT)
        return 0;
    if (problem_horizon(problem) < FIXED_POINT_MAX) return LARGEST_EXACT;
    double lightest = INFINITY;
    for (uint32_t lane = 0; lane < costs->count; lane++) lightest = MIN(lightest, costs->weights[lane]);
    return MIN(lightest * problem_cost(problem, FIXED_POINT_MAX), LARGEST_EXACT);
}

LabelCosts label_costs_begin(const Problem *problem, const Hierarchy *hierarchy) {
    const Customers *demand = &problem->demand;
    const double scale = hierarchy->scale;
    LabelCosts costs = {.problem = problem,
                        .hierarchy = hierarchy,
                        .count = demand->count,
                        .sources = hierarchy_sort(hierarchy, demand_nodes(problem)),
                        .nodes = NEW(Node, demand->count),
                        .weights = NEW_ZEROED(double, (size_t)demand->count + MOST_LANES),
                        .cap = problem_horizon(problem) * scale,
                        .unit = 1 / scale / (problem->utility == UTILITY_LINEAR ? problem->utility_scale : 1)};
    for (uint32_t lane = 0; lane < demand->count; lane++) {
        costs.nodes[lane] = demand->nodes[costs.sources[lane].item];
        costs.weights[lane] = demand->weights[costs.sources[lane].item];
        costs.sources[lane].item = lane;
    }
    if (problem->utility == UTILITY_COVER)
        costs.covered =
            hierarchy_label(hierarchy, problem_cost(problem, INFINITY) > 0 ? problem_horizon(problem) : INFINITY);
    costs.exact_below = exact_limit(&costs);
    return costs;
}

void label_costs_end(LabelCosts *costs) {
    RELEASE(costs->sources, costs->nodes, costs->weights);
}

static void price_one_by_one(const LabelCosts *costs, RowSlice slice, double *prices) {
    const double *weights = costs->weights + slice.first_lane, length = 1 / costs->hierarchy->scale;
    const uint32_t lanes = MIN(slice.width, costs->count - slice.first_lane);
    for (size_t row = 0; row < slice.count; row++)
        for (uint32_t lane = 0; lane < lanes; lane++)
            prices[row] +=
                weights[lane] * problem_cost(costs->problem, slice.labels[row * slice.width + lane] * length);
}

static void price_portable(const LabelCosts *costs, RowSlice slice, bool covers, double *prices) {
    const double *weights = costs->weights + slice.first_lane;
    for (size_t row = 0; row < slice.count; row++) {
        double sums[PARTIAL_COSTS] = {0};
        for (uint32_t first = 0; first < slice.width; first += PARTIAL_COSTS)
            for (size_t i = 0; i < PARTIAL_COSTS; i++) {
                const int32_t label = (int32_t)slice.labels[row * slice.width + first + i];
                sums[i] += weights[first + i] * (covers ? label > (int32_t)costs->covered : MIN(label, costs->cap));
            }
        const double sum = ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
        prices[row] += covers ? sum : sum * costs->unit;
    }
}

#ifdef HAS_AVX2_KERNELS
typedef enum { PRICE_WHOLE, PRICE_CAPPED, PRICE_COVER } PriceShape;

ALWAYS_INLINE AVX2_KERNEL __m256d four_costs(const LabelCosts *costs, const uint32_t *labels, PriceShape shape) {
    const __m128i four = _mm_loadu_si128((const __m128i *)(const void *)labels);
    if (shape == PRICE_COVER)
        return _mm256_cvtepi32_pd(_mm_abs_epi32(_mm_cmpgt_epi32(four, _mm_set1_epi32((int)costs->covered))));
    const __m256d distances = _mm256_cvtepi32_pd(four);
    return shape == PRICE_CAPPED ? _mm256_min_pd(distances, _mm256_set1_pd(costs->cap)) : distances;
}

ALWAYS_INLINE AVX2_KERNEL void price_shaped(LabelCosts costs, RowSlice slice, PriceShape shape, double *prices) {
    const double *weights = costs.weights + slice.first_lane;
    for (size_t row = 0; row < slice.count; row++) {
        const uint32_t *labels = slice.labels + row * slice.width;
        __m256d low = _mm256_setzero_pd(), high = low;
#pragma GCC unroll 4
        for (size_t lane = 0; lane < slice.width; lane += PARTIAL_COSTS) {
            low += _mm256_loadu_pd(weights + lane) * four_costs(&costs, labels + lane, shape);
            high += _mm256_loadu_pd(weights + lane + 4) * four_costs(&costs, labels + lane + 4, shape);
        }
        const __m256d four = low + high;
        const __m128d two = _mm256_castpd256_pd128(four) + _mm256_extractf128_pd(four, 1);
        prices[row] += shape == PRICE_COVER ? two[0] + two[1] : (two[0] + two[1]) * costs.unit;
    }
}

static AVX2_KERNEL void price_avx2(const LabelCosts *costs, RowSlice slice, bool covers, double *prices) {
    if (covers) {
        price_shaped(*costs, slice, PRICE_COVER, prices);
    } else if (isfinite(costs->cap)) {
        price_shaped(*costs, slice, PRICE_CAPPED, prices);
    } else {
        price_shaped(*costs, slice, PRICE_WHOLE, prices);
    }
}
#endif

void price_rows(const void *context, RowSlice slice, double *prices) {
    const LabelCosts *costs = context;
    const bool covers = costs->problem->utility == UTILITY_COVER;
    if (problem_is_curved(costs->problem) || !isnormal(costs->unit)) {
        price_one_by_one(costs, slice, prices);
    } else {
        KERNEL_OR_TWIN(price_avx2, price_portable)(costs, slice, covers, prices);
    }
}

/* With more sites left than customers, as where many tie, a pass from each customer is the cheaper way. */
static double score_from_customers(MedianIncumbent *incumbent, const Keyed *sites, uint32_t count) {
    const Problem *problem = incumbent->problem;
    Node *nodes = NEW(Node, count);
    for (uint32_t i = 0; i < count; i++) nodes[i] = sites[i].item;
    Targets targets = targets_of(incumbent->hierarchy, (NodeList){nodes, count});
    double *distances = NEW(double, count), *totals = NEW_ZEROED(double, count);
    uint32_t j = 0;
    for (; j < problem->demand.count && !median_is_done(incumbent); j++) {
        hierarchy_distances(incumbent->hierarchy, problem->demand.nodes[j], problem->direction, &targets, distances);
        for (uint32_t i = 0; i < count; i++)
            totals[i] += problem->demand.weights[j] * problem_cost(problem, distances[i]);
        incumbent->work += targets_work(&targets);
    }
    const bool finished = j == problem->demand.count;
    for (uint32_t i = 0; finished && i < count; i++) median_offer(incumbent, nodes[i], totals[i]);
    RELEASE(totals, distances);
    targets_free(&targets);
    release(nodes);
    return finished ? INFINITY : sites[0].key;
}

double score_priced_sites(MedianIncumbent *incumbent, const LabelCosts *costs, Keyed *sites, size_t count) {
    if (!count) return INFINITY;
    size_t least = 0, left = 0;
    for (size_t i = 1; i < count; i++)
        if (sites[i].key < sites[least].key) least = i;
    const Keyed first = sites[least];
    if (first.key >= incumbent->objective_limit) return INFINITY;
    if (first.key < costs->exact_below) {
        median_offer(incumbent, first.item, first.key);
        return INFINITY;
    }
    median_target_customers(incumbent);
    median_offer(incumbent, first.item, median_score(incumbent, first.item, INFINITY).cost);
    if (!median_ensure_feasible(incumbent)) return INFINITY;
    for (size_t i = 0; i < count; i++)
        if (i != least && sites[i].key < incumbent->objective_limit) sites[left++] = sites[i];
    if (left <= costs->count)
        return median_score_unpruned(incumbent, sites, left, incumbent->work_limit - incumbent->work);
    sort_keyed(sites, left);
    return score_from_customers(incumbent, sites, (uint32_t)left);
}
