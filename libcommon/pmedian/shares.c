#include "libcommon/pmedian/shares.h"

enum { MOST_LEVELLINGS = 8 };
/* Of the average load; of p; of an even share, times the pace; and of an average. */
static const double LEAST_LOAD = 0.3, LEVEL_ENOUGH = 0.01, FLOOR = 0.1, NEWS = 0.1;

void shares_open(Shares *shares, const Instance *instance) {
    const uint32_t count = instance->site_count;
    *shares = (Shares){NEW_ZEROED(double, count),
                       NEW_ZEROED(double, count),
                       NEW(double, count),
                       NEW(double, count),
                       NEW(double, count),
                       0,
                       0};
}

void shares_close(Shares *shares) {
    void *const arrays[] = {shares->of, shares->averages, shares->rates, shares->earlier, shares->grown};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) release(arrays[i]);
}

/* The two sides stay stable while a site's rate is at most 1 over the summed steps of the customers who feel it. */
static void set_rates(Shares *shares, const Balls *active, const Worths *worths, const double *scales) {
    const Instance *instance = active->instance;
    double *const loads = shares->rates, total = 0;
    for (uint32_t i = 0; i < active->member_count; i++) loads[active->members[i]] = 0;
    for (uint32_t j = 0; j < instance->customer_count; j++) {
        for (uint32_t at = 0; at < worths->depths[j]; at++) loads[active->of[j].sites[at]] += scales[j];
        total += scales[j];
    }
    const double least_load = LEAST_LOAD * total / instance->p;
    for (uint32_t i = 0; i < active->member_count; i++)
        shares->rates[active->members[i]] = 1 / MAX(loads[active->members[i]], least_load);
}

void shares_renew(Shares *shares, const Balls *all, const Balls *active, const Worths *worths, const double *scales) {
    const bool is_first = shares->least == 0;
    if (is_first) shares->level = worths->chosen.entries->key;
    const double entering = is_first ? (double)active->instance->p / active->member_count : shares->least;
    for (uint32_t i = 0; i < all->member_count; i++) shares->grown[all->members[i]] = 0;
    for (uint32_t i = 0; i < active->member_count; i++) {
        const uint32_t site = active->members[i];
        if (shares->of[site] == 0) shares->earlier[site] = worths->of[site];
        shares->grown[site] = MAX(shares->of[site], entering);
    }
    for (uint32_t i = 0; i < all->member_count; i++) {
        const uint32_t site = all->members[i];
        shares->of[site] = shares->grown[site];
        if (shares->of[site] == 0) shares->averages[site] = 0;
    }
    set_rates(shares, active, worths, scales);
}

/* Close to exp(x) near 0, but milder far out, and the same on every machine. Its slope is itself over `root`. */
static inline double growth(double x, double *root) {
    *root = sqrt(1 + x * x);
    return x >= 0 ? *root + x : 1 / (*root - x);
}

/* Grows the shares by where their worths are heading. Returns their sum, and how it falls as the level rises. */
static double try_level(const Shares *shares, const Balls *active, const double *worths, double pace, double *fall) {
    const double length = 1 / pace;
    double total = 0, slope = 0;
    for (uint32_t i = 0; i < active->member_count; i++) {
        const uint32_t site = active->members[i];
        const double rate = shares->rates[site] * length;
        double root = 1;
        const double grown =
            shares->of[site] * growth(rate * (2 * worths[site] - shares->earlier[site] - shares->level), &root);
        shares->grown[site] = grown;
        total += grown;
        slope += grown * rate / root;
    }
    *fall = slope;
    return total;
}

void shares_step(Shares *shares, const Balls *active, const double *worths, double pace) {
    const double p = active->instance->p;
    double total = p;
    for (uint32_t round = 0; round < MOST_LEVELLINGS; round++) {
        double fall = 0;
        total = try_level(shares, active, worths, pace, &fall);
        if (fall > 0) shares->level += 2 * (total - p) / (total + p) * total / fall;
        if (fabs(total - p) < LEVEL_ENOUGH * p) break;
    }
    const double fit = total > 0 ? p / total : 0;
    shares->least = FLOOR * pace * p / active->member_count;
    for (uint32_t i = 0; i < active->member_count; i++) {
        const uint32_t site = active->members[i];
        const double share = shares->grown[site] * fit;
        shares->of[site] = MAX(share, shares->least);
        shares->averages[site] += NEWS * (shares->of[site] - shares->averages[site]);
        shares->earlier[site] = worths[site];
    }
}
