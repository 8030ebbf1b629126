/* The ascent of the linear relaxation: the primal-dual steps of bound/ascent.h, with a continuous knapsack as each
 * site's profit. A step looks only at the arcs that are near to paying their site's price, and sorts only those in a
 * narrow band around it. Nothing here is safe against rounding: any multipliers and prices give a bound afterwards. */
#include "libcommon/base/threads.h"
#include "libcommon/bound/ascent.h"
#include "libcommon/capacity/dual.h"

/* The first step size, and the steps after which it has halved. Longer steps rise sooner, and settle later. */
static const double FIRST_STEP_SIZE = 0.3, HALVING_AGE = 20;
/* All multipliers also move together, by this many step sizes. With little room to spare they must rise far, against
 * a slope that is no more than that room. */
static const double COMMON_STEP = 3;
/* An arc is near if it would pay its site's price with its multiplier higher by NEARNESS of its scale. Those are chosen
 * afresh every NEAR_STEPS. Choosing less often needs more of them, or overlooks arcs that have come to pay. */
enum { NEAR_STEPS = 12 };
static const double NEARNESS = 0.2;
/* A site's rate is as if it served at least this part of an even share of the customers. */
static const double LEAST_SERVED = 0.3;
/* The weight of even fractions in a warm start, since one near 0 takes many steps to grow. */
static const double EVEN_WEIGHT = 0.02;
/* A band's first and least width, as parts of the usual price, and the part of it that is kept from step to step. A
 * narrower band has less to sort, and more often misses the price. */
static const double FIRST_WIDTH = 0.05, LEAST_WIDTH = 1e-3, WIDTH_KEPT = 0.7;
/* In the averages, a step weighs as its number to this power. More forgets the start sooner, and is noisier. */
static const double RECENCY = 3;
/* The arcs in one thread's task. */
enum { TASK_ARCS = 20000 };
/* The work in a step for a near arc, a customer and a site. */
enum { ARC_WORK = 2, CUSTOMER_WORK = 4, SITE_WORK = 100 };

typedef struct {
    uint32_t near_end; /* the site's near arcs come first, and end here */
    double width;      /* of the band around its price */
} PriceBand;

typedef struct {
    Dual *dual;
    CostLists lists; /* the undecided sites, for the fractions */
    SiteFractions fractions;
    PriceBand *bands;                   /* by site */
    double *scales, *served, *averages; /* by customer */
    double usual_price;                 /* the scales, for each unit of load */
    KnapsackItem **items;               /* by worker */
    size_t task_count, near_count;
    bool renews; /* this pass chooses the near arcs afresh */
} LinearAscent;

static void choose_near_arcs(const LinearAscent *ascent, uint32_t i) {
    const Dual *dual = ascent->dual;
    const DualSite *site = &dual->sites[i];
    const double price = dual->prices[site->site];
    DualArc *near = dual->arcs + site->first;
    for (DualArc *at = near; at < dual->arcs + site->end; at++) {
        const DualArc arc = *at;
        const uint32_t k = arc.customer;
        *at = *near;
        *near = arc;
        near += dual->multipliers[k] + NEARNESS * ascent->scales[k] >= arc.cost + price * dual->loads[k];
    }
    ascent->bands[i].near_end = (uint32_t)(near - dual->arcs);
}

/* Packs the arcs above the band, and solves the knapsack among those in it. False where the price lies outside. */
static bool fill_in_band(const LinearAscent *ascent, uint32_t i, double low, double high, KnapsackItem *items) {
    Dual *const dual = ascent->dual;
    DualSite *const site = &dual->sites[i];
    uint32_t *const packed = dual->packed + site->first;
    const uint32_t end = ascent->bands[i].near_end;
    uint32_t above = 0, count = 0;
    double load = 0, profit = 0;
    for (uint32_t at = site->first; at < end; at++) {
        const uint32_t k = dual->arcs[at].customer;
        const double gain = dual->multipliers[k] - dual->arcs[at].cost;
        const bool is_above = gain > high * dual->loads[k];
        packed[above] = items[count].id = at;
        above += is_above;
        count += (uint32_t)(gain > low * dual->loads[k]) - is_above;
    }
    for (uint32_t n = 0; n < above; n++) {
        const DualArc *arc = &dual->arcs[packed[n]];
        load += dual->loads[arc->customer];
        profit += dual->multipliers[arc->customer] - arc->cost;
    }
    const int64_t room = dual->known.rooms[site->site] - (int64_t)load,
                  need = dual->known.needs[site->site] - (int64_t)load;
    if (above && (high < 0 ? need : room) < 0) return false;
    for (KnapsackItem *item = items; item < items + count; item++) {
        const DualArc *arc = &dual->arcs[item->id];
        item->profit = dual->multipliers[arc->customer] - arc->cost;
        item->load = (int64_t)dual->loads[arc->customer];
    }
    const KnapsackFilling filling = fill_knapsack(items, count, need, room);
    if (filling.load < (low > 0 ? room : need) && above + count < end - site->first && low > -DBL_MAX) return false;
    for (uint32_t n = 0; n < filling.count; n++) {
        packed[above + n] = items[n].id;
        profit += items[n].profit * (n + 1 < filling.count ? 1 : filling.last_share);
    }
    site->packed = above + filling.count;
    site->last_share = filling.last_share;
    dual->prices[site->site] = filling.price;
    dual->profits[i] = profit + filling.price * (double)MAX(need - filling.load, 0);
    return true;
}

static void fill_site(const LinearAscent *ascent, uint32_t i, KnapsackItem *items) {
    const double *price = &ascent->dual->prices[ascent->dual->sites[i].site], before = *price;
    double width = ascent->bands[i].width;
    while (!fill_in_band(ascent, i, MAX(before - width, -DBL_MAX), MIN(before + width, DBL_MAX), items))
        width = width < ascent->usual_price ? 4 * width : INFINITY;
    ascent->bands[i].width =
        WIDTH_KEPT * ascent->bands[i].width + fabs(*price - before) + LEAST_WIDTH * ascent->usual_price;
}

static void fill_sites_task(void *context, size_t task, uint32_t worker) {
    const LinearAscent *ascent = context;
    const size_t count = ascent->dual->site_count;
    if (!ascent->items[worker]) ascent->items[worker] = NEW(KnapsackItem, (size_t)ascent->dual->customer_count + 1);
    for (size_t i = count * task / ascent->task_count; i < count * (task + 1) / ascent->task_count; i++) {
        if (ascent->renews) choose_near_arcs(ascent, (uint32_t)i);
        fill_site(ascent, (uint32_t)i, ascent->items[worker]);
    }
}

static void fill_sites(LinearAscent *ascent, bool renews) {
    Dual *const dual = ascent->dual;
    ascent->renews = renews;
    ascent->task_count = (renews ? dual->arc_count : ascent->near_count) / TASK_ARCS + 1;
    parallel_for(ascent->task_count, fill_sites_task, ascent);
    ascent->near_count = 0;
    for (uint32_t i = 0; i < dual->site_count; i++)
        ascent->near_count += ascent->bands[i].near_end - dual->sites[i].first;
    dual->work += (renews ? dual->arc_count : 0) + ARC_WORK * ascent->near_count +
                  CUSTOMER_WORK * (uint64_t)dual->customer_count + SITE_WORK * (uint64_t)dual->site_count;
}

/* As in bound/fractions.c, a site's rate is 1 over the scales of those whom it serves. */
static void set_rates(LinearAscent *ascent) {
    const Dual *dual = ascent->dual;
    const double open = MAX(ascent->fractions.total + dual->site_count - dual->undecided_count, 1);
    double total = 0;
    for (uint32_t k = 0; k < dual->customer_count; k++) total += ascent->scales[k];
    for (uint32_t i = 0; i < dual->undecided_count; i++) {
        const uint32_t *packed = dual->packed + dual->sites[i].first, count = dual->sites[i].packed;
        double served = 0;
        for (uint32_t n = 0; n < count; n++)
            served += ascent->scales[dual->arcs[packed[n]].customer] * (n + 1 < count ? 1 : dual->sites[i].last_share);
        ascent->fractions.rates[i] = 1 / MAX(served, LEAST_SERVED * total / open);
    }
}

/* The dual of the count of sites starts as the mean net profit of the sites that are in doubt. */
static void start_fractions(LinearAscent *ascent, const SearchNode *node) {
    const Dual *dual = ascent->dual;
    SiteFractions *const fractions = &ascent->fractions;
    double total = 0, weight = 0, net = 0;
    for (uint32_t i = 0; i < dual->undecided_count; i++) total += node->values[dual->sites[i].site];
    fractions->total = MIN(MAX(MAX(total, 1), dual->known.least), dual->known.most);
    const double even = (total > 0 ? EVEN_WEIGHT : 1) * fractions->total / dual->undecided_count;
    for (uint32_t i = 0; i < dual->undecided_count; i++) {
        const double value = fractions->of[i] = MAX(node->values[dual->sites[i].site], even);
        fractions->previous_profits[i] = dual->profits[i];
        const double doubt = value * (1 + EVEN_WEIGHT - value);
        weight += doubt;
        net += doubt * (dual->profits[i] - dual->opening_costs[i]);
    }
    fractions->count_dual = weight > 0 ? net / weight : 0;
}

/* Where the count of sites is free between two limits, it is held at one of them only while that binds. */
static void step_fractions(LinearAscent *ascent, double step_size) {
    const Consequences *known = &ascent->dual->known;
    SiteFractions *const fractions = &ascent->fractions;
    CostLists *const lists = &ascent->lists;
    if (known->least < known->most) {
        const bool is_held = lists->least_open == lists->p;
        const bool too_few =
            is_held ? fractions->count_dual < 0 && lists->p == known->least : fractions->total < known->least;
        const bool too_many =
            is_held ? fractions->count_dual > 0 && lists->p == known->most : fractions->total > known->most;
        lists->least_open = too_many ? known->most : known->least;
        lists->p = too_few ? known->least : known->most;
        if (!too_few && !too_many) fractions->count_dual = 0;
    }
    if (lists->least_open == lists->p) fractions->total = lists->p;
    fractions_step(fractions, lists, ascent->dual->profits, step_size);
}

static double fraction_of(const LinearAscent *ascent, uint32_t i) {
    return i < ascent->dual->undecided_count ? ascent->fractions.of[i] : 1;
}

static void step_multipliers(LinearAscent *ascent, double step_size) {
    Dual *const dual = ascent->dual;
    double *const served = ascent->served;
    memset(served, 0, dual->customer_count * sizeof *served);
    for (uint32_t i = 0; i < dual->site_count; i++) {
        const uint32_t *packed = dual->packed + dual->sites[i].first, count = dual->sites[i].packed;
        const double fraction = fraction_of(ascent, i);
        for (uint32_t n = 0; n < count; n++) served[dual->arcs[packed[n]].customer] += fraction;
        if (count) served[dual->arcs[packed[count - 1]].customer] -= fraction * (1 - dual->sites[i].last_share);
    }
    double unserved = 0;
    for (uint32_t k = 0; k < dual->customer_count; k++)
        unserved += served[k] < 1 && dual->multipliers[k] >= dual->ceilings[k] ? 0 : dual->loads[k] * (1 - served[k]);
    const bool is_count_given = dual->known.least == dual->known.most;
    const double common =
        is_count_given ? COMMON_STEP * step_size * ascent->usual_price * unserved / MAX(dual->total_load, 1) : 0;
    const double least = dual->model->problem->has_least_loads ? -INFINITY : 0;
    for (uint32_t k = 0; k < dual->customer_count; k++) {
        const double moved =
            dual->multipliers[k] + step_size * ascent->scales[k] * MAX(1 - served[k], -1) + common * dual->loads[k];
        dual->multipliers[k] = MAX(least, MIN(moved, dual->ceilings[k]));
    }
}

static void begin_ascent(LinearAscent *ascent, const SearchNode *node) {
    Dual *const dual = ascent->dual;
    double total = 0;
    for (uint32_t k = 0; k < dual->customer_count; k++) ascent->served[k] = fabs(dual->multipliers[k]);
    set_step_scales(ascent->scales, ascent->served, NULL, dual->customer_count);
    for (uint32_t k = 0; k < dual->customer_count; k++) total += ascent->scales[k];
    ascent->usual_price = total / MAX(dual->total_load, 1);
    for (uint32_t i = 0; i < dual->site_count; i++) {
        ascent->bands[i].width = FIRST_WIDTH * ascent->usual_price;
        dual->sites[i].value = 0;
    }
    fractions_open(&ascent->fractions, &ascent->lists);
    fill_sites(ascent, true);
    if (dual->undecided_count) start_fractions(ascent, node);
}

static void add_to_averages(LinearAscent *ascent, uint32_t step) {
    Dual *const dual = ascent->dual;
    const double weight = (RECENCY + 1) / (step + RECENCY + 1);
    for (uint32_t k = 0; k < dual->customer_count; k++)
        ascent->averages[k] += weight * (dual->multipliers[k] - ascent->averages[k]);
    for (uint32_t i = 0; i < dual->site_count; i++)
        dual->sites[i].value += weight * (MIN(fraction_of(ascent, i), 1) - dual->sites[i].value);
}

double dual_ascend_linearly(Dual *dual, SearchNode *node, uint32_t age, uint32_t steps) {
    const size_t count = dual->customer_count;
    double *const arrays = NEW_ZEROED(double, 3 * count);
    LinearAscent ascent = {dual,
                           {.site_count = dual->undecided_count,
                            .members = dual->numbers,
                            .member_count = dual->undecided_count,
                            .p = dual->known.most,
                            .least_open = dual->known.least,
                            .opening_costs = dual->opening_costs},
                           .bands = NEW(PriceBand, dual->site_count),
                           arrays,
                           arrays + count,
                           arrays + 2 * count,
                           .items = NEW_ZEROED(KnapsackItem *, threads_allowed())};
    begin_ascent(&ascent, node);
    for (uint32_t step = 0; step < steps && !(step && run_must_stop(dual->model->run)); step++) {
        const double step_size = FIRST_STEP_SIZE / (1 + (age + step) / HALVING_AGE);
        if (step % NEAR_STEPS == 0) set_rates(&ascent);
        if (dual->undecided_count && count) step_fractions(&ascent, step_size);
        step_multipliers(&ascent, step_size);
        add_to_averages(&ascent, step);
        fill_sites(&ascent, step % NEAR_STEPS == 1);
    }
    for (uint32_t k = 0; k < count; k++)
        node->multipliers[dual->customers[k]] = dual->multipliers[k] = MIN(ascent.averages[k], dual->ceilings[k]);
    for (uint32_t i = 0; i < dual->site_count; i++) node->values[dual->sites[i].site] = (float)dual->sites[i].value;
    fill_sites(&ascent, true);
    for (uint32_t worker = 0; worker < threads_allowed(); worker++) release(ascent.items[worker]);
    fractions_close(&ascent.fractions);
    RELEASE(arrays, ascent.bands, ascent.items);
    return dual_bound(dual).value;
}
