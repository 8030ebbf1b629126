/* What stands in for a distance matrix. A customer's ball lists its cheapest sites in order, as far out as has been
 * needed. Growing a ball only appends to it, but moves its arrays. Its memory is reserved from the run's limit. */
#ifndef GM_BALLS_BALLS_H
#define GM_BALLS_BALLS_H

#include "libcommon/balls/trips.h"
#include "libcommon/base/sort.h"

typedef struct {
    double *costs; /* in ascending order, and all below the customer's fallback cost */
    uint32_t *sites;
    uint32_t count;
    double beyond; /* no site outside the ball is cheaper than this, which is at most the fallback cost */
} Ball;

typedef struct BallWorkspace BallWorkspace;

typedef struct {
    const Trips *trips;
    Ball *of;          /* by customer */
    uint32_t *members; /* the sites that the balls may hold: all, if made by balls_open() */
    uint32_t member_count;
    size_t entries;     /* in all the balls */
    bool out_of_memory; /* growth has been refused; a caller that is cut short by this calls run_stop() */
    bool frozen;        /* the balls never grow, and a swap search guesses the costs beyond them: see frozen.h */
    bool is_tight;      /* the caller may set this, so that a growing ball takes no extra sites */
    uint64_t work;      /* of filling the balls */
    BallWorkspace *workspace;
} Balls;

/* Opens empty balls over all the sites. Where those are very few, the first growth makes every ball complete. */
void balls_open(Balls *balls, const Trips *trips);
/* Opens empty balls over only these distinct sites, which keep their numbers. */
void balls_open_among(Balls *balls, const Trips *trips, const uint32_t *members, uint32_t member_count);
/* As balls_open_among(), but copies what the balls of `whole` already hold of these sites, which must be its
 * members. The new balls then grow independently. Where they are `out_of_memory` or the run must stop, some or all
 * are left empty. */
void balls_open_within(Balls *balls, const Balls *whole, const uint32_t *members, uint32_t member_count);
void balls_close(Balls *balls);

/* Whether the ball has every site that is of any use to the customer. */
static inline bool ball_is_complete(const Balls *balls, uint32_t customer) {
    return balls->of[customer].beyond >= balls->trips->fallback_costs[customer];
}

/* Grows each ball, in parallel, until it is complete or `beyond` is above its customer's reach; a negative reach asks
 * for nothing. A ball that grows at all takes a share of extra sites, so that repeated growth is geometric. False where
 * memory ran out or the run must stop, and the balls are then smaller but still valid. */
bool balls_grow(Balls *balls, const double *reaches);
/* The same, for a caller that cannot go on with smaller balls: it tells the run if memory ran out. */
bool balls_grow_or_stop(Balls *balls, const double *reaches);
/* As that, to `headroom` times each multiplier, which can then rise. With `binding_only`, a ball is left as it is
 * unless it holds its multiplier back. */
bool balls_grow_past(Balls *balls, const double *multipliers, double headroom, bool binding_only);

/* As balls_grow(), but until one ball, or each, holds two open sites: those whose `slots` are not NO_SITE. */
bool ball_grow_to_second(Balls *balls, uint32_t customer, const uint32_t *slots);
bool balls_grow_to_second(Balls *balls, const uint32_t *slots);
/* By site: its place among the open ones, or NO_SITE. The caller releases the array. */
uint32_t *slots_of(const Trips *trips, const uint32_t *open, uint32_t open_count);

typedef struct {
    double entries; /* that the balls need to hold each customer's second-nearest site */
    double work;    /* of filling them by walks */
} BallForecast;

/* Estimates the size of balls over all the sites from a sample of customers, with these sites open. */
BallForecast balls_forecast(const Trips *trips, const uint32_t *open, uint32_t open_count);

/* How many of the ball's sites cost less than this. */
static inline uint32_t ball_depth(const Ball *ball, double cost) {
    uint32_t low = 0;
    for (uint32_t high = ball->count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        if (ball->costs[middle] < cost) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* How many cost no more than this. */
static inline uint32_t ball_count_within(const Ball *ball, double cost) {
    return ball_depth(ball, nextafter(cost, INFINITY));
}

#endif
