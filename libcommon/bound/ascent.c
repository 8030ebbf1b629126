#include "libcommon/bound/ascent.h"

/* The first step size: the part of its scale by which an unserved customer's multiplier rises. */
static const double FIRST_STEP_SIZE = 0.3;
/* The step size is half its first value after this many steps, a third after twice as many, and so on. */
static const double HALVING_STEPS = 10;
/* This part of the mean multiplier for its weight is added to each customer's scale, so that a 0 can move. */
static const double USUAL_SCALE = 0.3;

void ascent_open(Ascent *ascent, const CostLists *lists, const double *multipliers) {
    *ascent = (Ascent){.multipliers = NEW(double, lists->customer_count), .scales = NEW(double, lists->customer_count)};
    for (uint32_t j = 0; j < lists->customer_count; j++)
        ascent->multipliers[j] = MAX(0, MIN(multipliers[j], lists->of[j].beyond));
    profits_open(&ascent->profits, lists);
    fractions_open(&ascent->fractions, lists);
}

void ascent_close(Ascent *ascent) {
    RELEASE(ascent->multipliers, ascent->scales);
    profits_close(&ascent->profits);
    fractions_close(&ascent->fractions);
}

void set_step_scales(double *scales, const double *multipliers, const double *weights, uint32_t customer_count) {
    double total = 0, total_weight = 0;
    for (uint32_t j = 0; j < customer_count; j++) {
        total += multipliers[j];
        total_weight += weights ? weights[j] : 1;
    }
    const double usual = total > 0 ? total / total_weight : 1;
    for (uint32_t j = 0; j < customer_count; j++)
        scales[j] = multipliers[j] + USUAL_SCALE * usual * (weights ? weights[j] : 1);
}

double ascent_prepare(Ascent *ascent, const CostLists *active, const double *weights) {
    set_step_scales(ascent->scales, ascent->multipliers, weights, active->customer_count);
    const double bound = profits_compute(&ascent->profits, active, ascent->multipliers, NULL, &ascent->work);
    fractions_renew(&ascent->fractions, active, &ascent->profits, ascent->scales);
    return bound;
}

double ascent_step(Ascent *ascent, const CostLists *active) {
    const double step_size = FIRST_STEP_SIZE / (1 + ascent->steps++ / HALVING_STEPS);
    fractions_step(&ascent->fractions, active, ascent->profits.of, step_size);
    const MultiplierStep step = {ascent->fractions.of, ascent->scales, step_size};
    return profits_compute(&ascent->profits, active, ascent->multipliers, &step, &ascent->work);
}
