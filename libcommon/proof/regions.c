/* A round draws borders between the sites, solves the regions side by side, and crosses their joined choices with the
 * incumbent. The count of sites is priced, so a region may take more of them or fewer.
 *
 * In a round for the bound, a customer joins every region that has a site below its cap, t. If it pays t - s_r in
 * region r, it truly pays at least t less the sum of the s_r. So the regions' bounds add up to one for the whole
 * (Lagrangian decomposition). With the multiplier as the cap at a border, that is no weaker than the Lagrangian bound,
 * and it has whatever cuts and branching gain inside the regions.
 *
 * In a round for the choice, a customer stays in the region of its site, so the regions' savings add up. */
#include "libcommon/proof/regions.h"

#include "libcommon/base/tuning.h"
#include "libcommon/heuristics/steps.h"
#include "libcommon/proof/region.h"

/* Regions grow by this factor after each round for the bound. Less gets more from cheap rounds, and takes more of them.
 */
static const double GROWTH = 1.4;
/* The rounds end once they would have fewer regions than this, which is no easier than the whole. */
static const double LEAST_REGIONS = 4;
/* Rounds for the choice have this many times as many regions, since their borders hide less. */
static const double CHOICE_SPLIT = 4;
/* They are repeated while each closes this part of the gap. */
static const double LEAST_GAIN = 0.02;
/* The work of a region's cuts and branching, for each customer and each site that it opens. Cuts gain most of what they
 * can within this, and branching gains far more slowly. */
static const double EFFORT = 150;
/* A region is done when its relative gap is this part of the whole's. */
static const double GAP_SHARE = 0.1;
/* A multiplier moves this part of the way to a region's, which is one of many optima and an extreme one. */
static const double MIXING = 0.5;
/* From this price up, whole costs are kept whole by rounding it and the caps. That loses little, and allows cuts. */
static const double LEAST_WHOLE_PRICE = 20;
/* Balls reach this many times their multipliers, so that those can rise within a region. */
static const double HEADROOM = 1.3;
/* The memory that a region may take, for each customer of the largest. */
enum { REGION_BYTES = 32 << 10, EXTRA_CUSTOMERS = 100 };

typedef struct {
    Incumbent *incumbent;
    Swaps best; /* holds the incumbent's choice */
    RegionTerms terms;
    Random random;
    uint32_t *homes; /* by site: its region */
    double *caps;    /* by customer */
    Region *regions;
    uint32_t count, first_in_wave;
    double bound; /* the best so far */
} Regions;

/* The centres are open sites at even steps through the order of the sites, and each site goes to the nearest. Those
 * with no path to any share one more region. */
static void draw_borders(Regions *self, double size) {
    const Instance *instance = self->incumbent->instance;
    const NodeList sites = set_nodes(instance->trips->sites);
    uint32_t *order = sites_in_order(instance->trips);
    NodeList centres = {NEW(Node, self->best.open_count), 0};
    double passed = random_unit(&self->random);
    for (uint32_t i = 0; i < sites.count; i++) {
        if (!swaps_is_open(&self->best, order[i])) continue;
        passed += 1 / size;
        if (passed >= centres.count + 1) centres.nodes[centres.count++] = sites.nodes[order[i]];
    }
    Assignment *nearest = assign_customers(instance->problem, instance->run, centres, sites, INFINITY);
    for (uint32_t site = 0; site < sites.count; site++) self->homes[site] = MIN(nearest[site].site, centres.count);
    self->count = centres.count + 1;
    RELEASE(order, centres.nodes, nearest);
}

static void open_regions(Regions *self) {
    const uint32_t site_count = self->incumbent->instance->site_count;
    self->regions = NEW_ZEROED(Region, self->count);
    for (uint32_t site = 0; site < site_count; site++) self->regions[self->homes[site]].site_count++;
    for (Region *region = self->regions; region < self->regions + self->count; region++)
        *region = (Region){.sites = NEW(uint32_t, region->site_count), .is_open = NEW(bool, region->site_count)};
    for (uint32_t site = 0; site < site_count; site++) {
        Region *const region = &self->regions[self->homes[site]];
        region->is_open[region->site_count] = swaps_is_open(&self->best, site);
        region->sites[region->site_count++] = site;
    }
}

static void close_regions(Regions *self) {
    for (Region *region = self->regions; region < self->regions + self->count; region++)
        RELEASE(region->customers, region->sites, region->is_open, region->multipliers);
    release(self->regions);
}

/* Puts the customer in the site's region, unless it is there already. */
static void join(Regions *self, uint32_t customer, uint32_t site) {
    Region *const region = &self->regions[self->homes[site]];
    const uint32_t count = region->customer_count;
    if (count && region->customers[count - 1] == customer) return;
    RESERVE(region->customers, region->customer_room, (size_t)count + 1);
    RESERVE(region->multipliers, region->multiplier_room, (size_t)count + 1);
    region->customers[count] = customer;
    region->multipliers[region->customer_count++] = self->incumbent->multipliers[customer];
}

/* The cap is as high as keeps the customer in one region, and at least its multiplier. */
static void share_for_bound(Regions *self, uint32_t customer) {
    const Ball *ball = &self->incumbent->balls->of[customer];
    uint32_t at = 0;
    while (at < ball->count && self->homes[ball->sites[at]] == self->homes[ball->sites[0]]) at++;
    const double multiplier = self->incumbent->multipliers[customer];
    const double abroad = at < ball->count ? ball->costs[at] : ball->beyond;
    double cap = MIN(MAX(multiplier, abroad), ball->beyond);
    if (self->terms.is_whole) cap = MIN(round(cap), floor(ball->beyond));
    self->caps[customer] = cap;
    for (at = 0; at < ball->count && ball->costs[at] < cap; at++) join(self, customer, ball->sites[at]);
}

/* Rather than pay more than this cap, a region would open the customer's present site again. */
static void share_for_choice(Regions *self, uint32_t customer) {
    const Instance *instance = self->incumbent->instance;
    const NearestTwo nearest = self->best.nearest[customer];
    if (nearest.slot[0] == instance->p) return;
    const uint32_t site = self->best.open_sites.choice[nearest.slot[0]];
    self->caps[customer] = MIN(nearest.cost[0] + 2 * (self->terms.price + instance_opening_cost(instance, site)),
                               instance->trips->fallback_costs[customer]);
    join(self, customer, site);
}

static void solve_region(void *context, size_t index, uint32_t worker) {
    (void)worker;
    const Regions *self = context;
    Region *const region = &self->regions[self->first_in_wave + index];
    if (region->customer_count) region_solve(region, &self->terms);
}

/* A region's memory does not depend on the threads, so where there is too little for all, fewer run at once. */
static void solve_regions(Regions *self) {
    const Incumbent *incumbent = self->incumbent;
    const size_t left = run_memory_left(incumbent->instance->run);
    size_t largest = 0;
    for (uint32_t i = 0; i < self->count; i++) largest = MAX(largest, self->regions[i].customer_count);
    self->terms.memory = MIN((largest + EXTRA_CUSTOMERS) * REGION_BYTES, left);
    self->terms.seed = random_next(&self->random);
    self->terms.gap = GAP_SHARE * (incumbent->cost - incumbent->bound) /
                      (incumbent->cost + self->terms.price * incumbent->instance->p);
    const size_t fitting = left / MAX(self->terms.memory, 1);
    const uint32_t wave = fitting >= threads_allowed() ? self->count : (uint32_t)MAX(fitting, 1);
    for (self->first_in_wave = 0; self->first_in_wave < self->count; self->first_in_wave += wave)
        parallel_for(MIN(wave, self->count - self->first_in_wave), solve_region, self);
}

/* The margin allows for the sums, and for the rounding of each opening cost plus the price. */
static double joint_bound(const Regions *self) {
    const Instance *instance = self->incumbent->instance;
    long double gained = 0, lost = (long double)self->terms.price * instance->p, terms = instance->customer_count;
    for (uint32_t j = 0; j < instance->customer_count; j++) gained += self->caps[j];
    for (const Region *region = self->regions; region < self->regions + self->count; region++) {
        gained += region->bound;
        terms += region->customer_count + 1.0;
        for (uint32_t j = 0; j < region->customer_count; j++) lost += self->caps[region->customers[j]];
    }
    return (double)(gained - lost - (gained + lost) * (terms * LDBL_EPSILON + 4 * DBL_EPSILON));
}

static void mix_multipliers(const Regions *self) {
    for (const Region *region = self->regions; region < self->regions + self->count; region++) {
        for (uint32_t j = 0; j < region->customer_count; j++) {
            double *const multiplier = &self->incumbent->multipliers[region->customers[j]];
            if (*multiplier < self->caps[region->customers[j]])
                *multiplier += MIXING * (region->multipliers[j] - *multiplier);
        }
    }
}

/* The regions together may open too many sites. Some are then left out at even steps, for swaps to mend. */
static void join_choices(Regions *self) {
    Incumbent *const incumbent = self->incumbent;
    uint32_t *sites = NEW(uint32_t, incumbent->instance->site_count), count = 0;
    for (const Region *region = self->regions; region < self->regions + self->count; region++)
        for (uint32_t i = 0; i < region->site_count; i++)
            if (region->is_open[i]) sites[count++] = region->sites[i];
    const uint32_t kept = MIN(count, incumbent->instance->p);
    for (uint32_t i = 0; i < kept; i++) sites[i] = sites[(uint64_t)i * count / kept];
    incumbent_offer(incumbent, sites, kept);
    merge_choices(&self->best, &incumbent->swaps);
    swaps_recompute(&self->best);
    incumbent_keep_if_cheaper(incumbent, self->best.open_sites.choice, self->best.cost);
    release(sites);
}

/* `size` is about how many sites a region opens. */
static void run_round(Regions *self, double size, bool is_for_bound) {
    Incumbent *const incumbent = self->incumbent;
    draw_borders(self, MAX(size, 1));
    open_regions(self);
    for (uint32_t j = 0; j < incumbent->instance->customer_count; j++)
        (is_for_bound ? share_for_bound : share_for_choice)(self, j);
    self->terms.wants_multipliers = is_for_bound;
    solve_regions(self);
    if (!run_must_stop(incumbent->instance->run)) join_choices(self);
    if (is_for_bound) {
        self->bound = fmax(self->bound, joint_bound(self));
        mix_multipliers(self);
    }
    incumbent_raise_bound(incumbent, "solving regions", self->bound);
    close_regions(self);
}

static bool is_ready_for_round(const Incumbent *incumbent) {
    return incumbent_goes_on(incumbent) && balls_grow_past(incumbent->balls, incumbent->multipliers, HEADROOM, false);
}

/* The profit that a site needs under the incumbent's multipliers, which its balls must reach. */
static double site_price(const Incumbent *incumbent) {
    const CostLists lists = lists_of_balls(incumbent->balls, instance_opening(incumbent->instance));
    SiteProfits profits;
    profits_open(&profits, &lists);
    profits_compute(&profits, &lists, incumbent->multipliers, NULL, &(uint64_t){0});
    const double price = MAX(profits.last_in, 0);
    profits_close(&profits);
    return price;
}

bool suits_regions(const Incumbent *incumbent) {
    const Instance *instance = incumbent->instance;
    return instance->problem->space->traits.kind != SPACE_COSTS &&
           instance->customer_count >= tuning.regional_customers && instance_has_choice(instance) &&
           incumbent->cost < instance->penalty &&
           choice_size(instance, incumbent->choice) >= LEAST_REGIONS * tuning.region_sites;
}

double prove_by_regions(Incumbent *incumbent) {
    const Instance *instance = incumbent->instance;
    if (!is_ready_for_round(incumbent)) return 0;
    Regions self = {incumbent, .random = random_stream(instance->run->limits.seed, 2),
                    .homes = NEW(uint32_t, instance->site_count), .caps = NEW(double, instance->customer_count)};
    const double price = site_price(incumbent);
    const bool is_whole = instance->problem->whole_costs && (price == 0 || price >= LEAST_WHOLE_PRICE);
    self.terms = (RegionTerms){instance, self.caps, is_whole ? round(price) : price, .is_whole = is_whole};
    swaps_open(&self.best, instance, incumbent->balls);
    swaps_set_choice(&self.best, incumbent->choice);
    for (double size = tuning.region_sites;
         LEAST_REGIONS * size <= self.best.open_count && is_ready_for_round(incumbent); size *= GROWTH) {
        self.terms.effort = EFFORT * size;
        run_round(&self, size, true);
        for (double before = INFINITY; before - incumbent->cost > LEAST_GAIN * (incumbent->cost - incumbent->bound) &&
                                       incumbent_goes_on(incumbent);) {
            before = incumbent->cost;
            run_round(&self, size / CHOICE_SPLIT, false);
        }
    }
    swaps_close(&self.best);
    RELEASE(self.homes, self.caps);
    return self.bound;
}
