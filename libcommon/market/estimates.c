/* With a hierarchy, sweeps from the customers give lower bounds on the distances, and single precision turns those into
 * upper bounds on the payments. A sweep ends where a customer's payment falls to the slack, and every site is granted
 * that much instead. Without a hierarchy, the catchments are held a chunk at a time. */
#include "libcommon/market/estimates.h"

#include "libcommon/base/threads.h"
#include "libcommon/base/tuning.h"
#include "libcommon/hierarchy/sweep.h"
#include "libcommon/search/vector.h"

/* The customers are dealt into this many parts, whatever the threads. Each takes an array as long as the sites. */
enum { PARTS = 8 };
enum { WIDTH = 8, VECTORS = SWEEP_LANES / WIDTH, ROW_TICKS = 16 };
/* Scaled pulls are kept between 2 to the power of minus this and of this, where their payments level off. */
static const float EXPONENT_RANGE = 60;
/* An exponent that makes any site in reach take the whole payment. */
static const float WHOLE = 1e30F;
/* Every exponent is raised by the first for the series below, and by the second times the size of its terms for their
 * rounding. Every sum is raised by the first too. */
static const double SERIES_ERROR = 3e-5, FLOAT_ERROR = 0x1p-21;
/* A steeper decay than this, in bits for each label or for each doubling, is bounded by a step. */
static const double STEEPEST = 1000;
/* Heights are taken as shares of the greatest, and as at least this, so that no product underflows. */
static const double LEAST_HEIGHT = 1e-18;

typedef float Floats __attribute__((vector_size(WIDTH * sizeof(float))));
typedef int32_t Integers __attribute__((vector_size(WIDTH * sizeof(int32_t))));

#define WHERE(mask, yes, no) ((Floats)(((mask) & (Integers)(yes)) | (~(mask) & (Integers)(no))))
#define SPREAD(value) ((Floats){0} + (value))

/* The customers of one sweep. In base 2, the exponent of a scaled pull is the site's own, plus the lane's offset, less
 * the slope times either the label beyond the lane's origin, or the label's logarithm. */
typedef struct {
    Floats offsets[VECTORS], splits[VECTORS], heights[VECTORS];
    Integers origins[VECTORS], limits[VECTORS]; /* a label from the limit up is paid nothing */
} PayingLanes;

typedef struct {
    const Market *market;
    const MarketTerms *terms;
    double slack, top_height;
    bool is_power;
    float slope;           /* 0 where every payment is bounded by a step */
    float *site_exponents; /* by position in the list of sites */
    double largest_site_exponent;
    Targets targets;
    uint32_t *customers; /* those who pay, neighbours together */
    uint32_t customer_count;
    double *sums[PARTS], granted[PARTS];
    atomic_uint_fast64_t rows;
} Estimation;

/* Never above the logarithm but for rounding: the series of the inverse hyperbolic tangent, cut short. */
ALWAYS_INLINE void take_logarithms(Floats *values) {
    const Integers bits = (Integers)*values;
    const Floats mantissa = (Floats)((bits & 0x7FFFFF) | 0x3F800000), z = (mantissa - 1) / (mantissa + 1),
                 square = z * z;
    *values = __builtin_convertvector((bits >> 23) - 127, Floats) +
              z * (2.88539008F + square * (0.96179669F + square * (0.57707802F + square * 0.41219858F)));
}

/* 2 to each power, to a relative 1e-5. */
ALWAYS_INLINE void take_powers(Floats *values) {
    const Floats low = SPREAD(-EXPONENT_RANGE), high = SPREAD(EXPONENT_RANGE);
    Floats x = WHERE(*values > low, *values, low);
    x = WHERE(x < high, x, high) + 127;
    const Integers whole = __builtin_convertvector(x, Integers);
    const Floats f = x - __builtin_convertvector(whole, Floats);
    *values = (Floats)(whole << 23) *
              (1.0000026F + f * (0.69300383F + f * (0.24144276F + f * (0.05201146F + f * 0.01353417F))));
}

ALWAYS_INLINE void pay_batch(const Estimation *job, const PayingLanes *lanes, const SweepBatch *batch, double *sums) {
    for (size_t i = 0; i < batch->count; i++) {
        Floats total = {0};
        for (size_t v = 0; v < VECTORS; v++) {
            Integers labels;
            memcpy(&labels, batch->labels + i * SWEEP_LANES + v * WIDTH, sizeof labels);
            Floats pulls = __builtin_convertvector(labels - lanes->origins[v], Floats);
            if (job->is_power) take_logarithms(&pulls);
            pulls = lanes->offsets[v] + job->site_exponents[batch->ids[i]] - job->slope * pulls;
            if (job->is_power) pulls = WHERE(labels == 0, SPREAD(WHOLE), pulls);
            take_powers(&pulls);
            const Floats straight = WHERE(pulls < lanes->splits[v], pulls, lanes->splits[v]), excess = pulls - straight;
            total += (Floats)((labels < lanes->limits[v]) &
                              (Integers)(lanes->heights[v] * (straight + excess / (1 + excess))));
        }
        sums[batch->ids[i]] +=
            ((total[0] + total[4]) + (total[2] + total[6])) + ((total[1] + total[5]) + (total[3] + total[7]));
    }
}

static void pay_portably(const Estimation *job, const PayingLanes *lanes, const SweepBatch *batch, double *sums) {
    pay_batch(job, lanes, batch, sums);
}

#ifdef HAS_AVX2_KERNELS
static AVX2_KERNEL void pay_avx2(const Estimation *job, const PayingLanes *lanes, const SweepBatch *batch,
                                 double *sums) {
    pay_batch(job, lanes, batch, sums);
}
#endif

/* A tie is taken to win both rows of a customer. */
static double height_of(const Estimation *job, uint32_t customer) {
    const double *heights = job->terms->heights + (size_t)customer * job->market->rows_per_customer;
    return job->market->rows_per_customer == 1 ? heights[0] : heights[0] + heights[1];
}

static float offset_of(const Estimation *job, uint32_t customer, int32_t origin) {
    const Pull rivals = job->market->rivals[customer];
    if (isinf(rivals.distance) || (job->is_power && rivals.distance == 0)) return WHOLE;
    const double label = rivals.distance * job->market->trips->hierarchy->scale;
    const double offset = log2(job->terms->units[customer] / rivals.attraction) +
                          job->slope * (job->is_power ? log2(label) : label - origin);
    const double size = fabs(offset) + job->largest_site_exponent + EXPONENT_RANGE +
                        job->slope * (job->is_power ? 32 + fabs(log2(label)) : label - origin);
    return (float)fmin(offset + SERIES_ERROR + FLOAT_ERROR * size, WHOLE);
}

/* Returns how far the customer's sweep must go, and adds to `granted` what a site beyond may be paid. */
static double set_lane(const Estimation *job, PayingLanes *lanes, uint32_t lane, uint32_t customer, double *granted) {
    const Market *market = job->market;
    const Hierarchy *hierarchy = market->trips->hierarchy;
    const size_t v = lane / WIDTH, at = lane % WIDTH;
    const bool has_pulls = job->terms->units, decays = has_pulls && job->slope > 0;
    const double whole_reach = market_reach(market, customer, NEGLIGIBLE_PULL);
    const double reach =
        has_pulls ? fmin(market_reach(market, customer, job->slack / job->terms->units[customer]), whole_reach)
                  : whole_reach;
    if (reach < whole_reach) *granted += height_of(job, customer) * job->slack;
    if (decays && !job->is_power)
        lanes->origins[v][at] = (int32_t)hierarchy_label(hierarchy, market->rivals[customer].distance);
    lanes->offsets[v][at] = decays ? offset_of(job, customer, lanes->origins[v][at]) : WHOLE;
    lanes->splits[v][at] = has_pulls ? (float)job->terms->splits[customer] : 0;
    lanes->heights[v][at] = (float)fmax(height_of(job, customer) / job->top_height, LEAST_HEIGHT);
    lanes->limits[v][at] = (int32_t)hierarchy_label(hierarchy, reach) + 1;
    return reach;
}

static void sweep_part(void *context, size_t part, uint32_t worker) {
    (void)worker;
    Estimation *const job = context;
    const Trips *trips = job->market->trips;
    job->sums[part] = NEW_ZEROED(double, job->targets.count);
    Sweep *const sweep = sweep_open(trips->hierarchy);
    for (size_t first = part * SWEEP_LANES; first < job->customer_count && !run_must_stop(trips->run);
         first += (size_t)PARTS * SWEEP_LANES) {
        Node nodes[SWEEP_LANES];
        double radii[SWEEP_LANES];
        PayingLanes lanes = {0};
        const NodeList sources = {nodes, (uint32_t)MIN(SWEEP_LANES, job->customer_count - first)};
        for (uint32_t lane = 0; lane < sources.count; lane++) {
            nodes[lane] = trips->customers.nodes[job->customers[first + lane]];
            radii[lane] = set_lane(job, &lanes, lane, job->customers[first + lane], &job->granted[part]);
        }
        sweep_start(sweep, sources, trips->problem->direction, radii, &job->targets);
        for (SweepBatch batch; sweep_next(sweep, &batch);)
            KERNEL_OR_TWIN(pay_avx2, pay_portably)(job, &lanes, &batch, job->sums[part]);
    }
    job->rows += sweep_rows(sweep);
    sweep_close(sweep);
}

static void describe_decay(Estimation *job, SiteList sites) {
    const Market *market = job->market;
    const Problem *problem = market->problem;
    job->site_exponents = NEW_ZEROED(float, sites.count);
    if (market->worths.count) return;
    const bool is_power = problem->market_rule == MARKET_POWER;
    const double slope =
        is_power ? problem->market_scale : M_LOG2E / (problem->market_scale * market->trips->hierarchy->scale);
    if (slope > STEEPEST) return;
    job->is_power = is_power;
    job->slope = (float)fmax(slope, FLT_MIN);
    for (uint32_t i = 0; i < sites.count; i++) {
        const double exponent = log2(site_value(&problem->attractions, market->trips->sites->nodes[sites.ids[i]]));
        job->site_exponents[i] = (float)exponent;
        job->largest_site_exponent = fmax(job->largest_site_exponent, fabs(exponent));
    }
}

static void list_payers(Estimation *job) {
    const Trips *trips = job->market->trips;
    Keyed *order = hierarchy_sort(trips->hierarchy, customer_nodes(trips->customers));
    job->customers = NEW(uint32_t, trips->customers.count);
    for (uint32_t i = 0; i < trips->customers.count; i++) {
        const double height = height_of(job, order[i].item);
        if (height > 0) job->customers[job->customer_count++] = order[i].item;
        job->top_height = fmax(job->top_height, height);
    }
    release(order);
}

static bool estimate_by_sweeps(Market *market, const MarketTerms *terms, SiteList sites, double slack,
                               double *profits) {
    Estimation job = {market, terms, slack, .targets = targets_of_sites(market->trips, sites.ids, sites.count)};
    describe_decay(&job, sites);
    list_payers(&job);
    parallel_for(PARTS, sweep_part, &job);
    for (uint32_t i = 0; i < sites.count; i++) {
        double profit = 0;
        for (size_t part = 0; part < PARTS; part++) profit += job.sums[part][i] * job.top_height + job.granted[part];
        profits[sites.ids[i]] = profit * (1 + SERIES_ERROR);
    }
    market->work += job.rows * ROW_TICKS + (uint64_t)sites.count * VISIT_TICKS;
    for (size_t part = 0; part < PARTS; part++) release(job.sums[part]);
    targets_free(&job.targets);
    RELEASE(job.site_exponents, job.customers);
    return market->run->stop < STOP_TIME;
}

/* Catchments that all fit are kept, as finding them is nearly all of the work. */
static bool estimate_by_holding(Market *market, const MarketTerms *terms, SiteList sites, double *profits) {
    const bool keeps = market_can_hold(market, sites, tuning.market_kept_entries);
    bool held = true;
    for (uint32_t first = 0, size = market_chunk(market); held && first < sites.count; first += size) {
        const SiteList chunk = {sites.ids + first, MIN(size, sites.count - first)};
        held = market_hold(market, chunk);
        if (held) market->work += site_profits(market, terms, chunk, profits);
        for (uint32_t i = 0; !keeps && i < chunk.count; i++) market_drop(market, chunk.ids[i]);
    }
    return held;
}

static bool estimates_by_sweeps(const Market *market) {
    return market->trips->hierarchy && !market->takes_least;
}

double estimation_work(const Market *market, SiteList sites) {
    return sites.count * market->entries_per_site *
           (estimates_by_sweeps(market) ? (double)ROW_TICKS / (double)SWEEP_LANES : VISIT_TICKS);
}

bool estimate_profits(Market *market, const MarketTerms *terms, SiteList sites, double slack, double *profits) {
    SiteList held = {NEW(uint32_t, sites.count), 0}, others = {NEW(uint32_t, sites.count), 0};
    for (uint32_t i = 0; i < sites.count; i++) {
        SiteList *const list = market->catchments[sites.ids[i]].is_held ? &held : &others;
        list->ids[list->count++] = sites.ids[i];
    }
    market->work += site_profits(market, terms, held, profits);
    const bool finished =
        !others.count || (estimates_by_sweeps(market) ? estimate_by_sweeps(market, terms, others, slack, profits)
                                                      : estimate_by_holding(market, terms, others, profits));
    RELEASE(held.ids, others.ids);
    return finished;
}
