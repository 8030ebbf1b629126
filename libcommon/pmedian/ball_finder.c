/* A finder that reads balls. The sites' columns are the transpose of the balls: each ball is copied into them as
 * far as its second open site has been since the choice was last set. Where memory runs out, a site that has not
 * been copied counts as out of reach. */
#include "libcommon/pmedian/finder.h"

/* Bytes reserved for each column entry. A growing array has half as much room again to spare, on average. */
enum { RESERVED_BYTES = sizeof(Keyed) * 3 / 2 };
/* Entries reserved ahead of need. More makes fewer calls on the run's shared count, and wastes more of the limit. */
enum { RESERVE_STEP = 256 };
/* A site outside a frozen ball is taken to cost this many times the ball's `beyond`. More makes a swap search shun
 * choices that leave a ball with no open site; less lets it try more that prove to be worse. */
static const double BEYOND_FACTOR = 1.3;

typedef struct {
    Finder finder;
    Balls *balls;
    Column *columns;  /* by site */
    uint32_t *depths; /* by customer: how many sites of its ball are in the columns */
    size_t entries;   /* entries in all the columns */
    size_t reserved;  /* entries for which memory is reserved */
} BallFinder;

/* Copies the ball into the columns as far as `depth`. False where memory ran out. */
static bool copy_to_columns(BallFinder *self, uint32_t customer, uint32_t depth) {
    const Ball *ball = &self->balls->of[customer];
    const size_t needed = self->entries + depth - self->depths[customer];
    assert(self->depths[customer] < depth && depth <= ball->count);
    if (needed > self->reserved) {
        if (!run_reserve(self->finder.instance->run, (needed + RESERVE_STEP - self->reserved) * RESERVED_BYTES)) {
            if (!self->balls->frozen) self->balls->out_of_memory = true;
            return false;
        }
        self->reserved = needed + RESERVE_STEP;
    }
    for (uint32_t at = self->depths[customer]; at < depth; at++)
        column_add(&self->columns[ball->sites[at]], customer, ball->costs[at]);
    self->depths[customer] = depth;
    self->entries = needed;
    return true;
}

/* The nearest two open sites among the ball's first `limit`. `depth` gets how many sites it had to look at. */
static inline NearestTwo scan(const BallFinder *self, uint32_t customer, uint32_t limit, uint32_t *depth) {
    const Ball *ball = &self->balls->of[customer];
    const uint32_t *slots = self->finder.open_sites->slots;
    NearestTwo nearest = nearest_none(self->finder.instance, customer);
    uint32_t at = 0;
    for (uint32_t rank = 0; rank < 2; rank++) {
        while (at < limit && slots[ball->sites[at]] == NO_SITE) at++;
        if (at == limit) break;
        nearest.cost[rank] = ball->costs[at];
        nearest.slot[rank] = slots[ball->sites[at++]];
    }
    *depth = at;
    return nearest;
}

static NearestTwo nearest_in_ball(Finder *finder, uint32_t customer) {
    BallFinder *const self = (BallFinder *)finder;
    const Ball *ball = &self->balls->of[customer];
    uint32_t depth = 0;
    NearestTwo nearest = scan(self, customer, ball->count, &depth);
    if (nearest.slot[1] == finder->instance->p && !ball_is_complete(self->balls, customer)) {
        if (self->balls->frozen) {
            nearest_offer(&nearest, finder->instance->p, BEYOND_FACTOR * ball->beyond);
            nearest_offer(&nearest, finder->instance->p, BEYOND_FACTOR * ball->beyond);
        } else if (ball_grow_to_second(self->balls, customer, finder->open_sites->slots)) {
            nearest = scan(self, customer, ball->count, &depth);
        }
    }
    if (depth <= self->depths[customer] || copy_to_columns(self, customer, depth)) return nearest;
    return scan(self, customer, self->depths[customer], &depth);
}

static void clear_columns(Finder *finder) {
    BallFinder *const self = (BallFinder *)finder;
    if (!self->balls->frozen) balls_grow_to_second(self->balls, finder->open_sites->slots);
    for (uint32_t i = 0; i < self->balls->member_count; i++) self->columns[self->balls->members[i]].count = 0;
    memset(self->depths, 0, finder->instance->customer_count * sizeof *self->depths);
    self->entries = 0;
}

static const Column *stored_column(Finder *finder, uint32_t site, uint32_t worker) {
    (void)worker;
    return &((BallFinder *)finder)->columns[site];
}

static void close_ball_finder(Finder *finder) {
    BallFinder *const self = (BallFinder *)finder;
    for (uint32_t i = 0; i < self->balls->member_count; i++) release(self->columns[self->balls->members[i]].entries);
    run_unreserve(finder->instance->run, self->reserved * RESERVED_BYTES);
    RELEASE(self->columns, self->depths, self);
}

Finder *ball_finder(const Instance *instance, Balls *balls, const OpenSites *open_sites) {
    BallFinder *const self = NEW(BallFinder, 1);
    *self = (BallFinder){{instance, open_sites, clear_columns, NULL, nearest_in_ball, stored_column, close_ball_finder},
                         balls,
                         NEW_ZEROED(Column, instance->site_count),
                         .depths = NEW_ZEROED(uint32_t, instance->customer_count)};
    return &self->finder;
}
