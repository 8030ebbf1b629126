/* The volume algorithm (Barahona and Anbil, "The volume algorithm: producing primal solutions with a subgradient
 * method"), made for the many short climbs of a search tree. It steps from the best multipliers so far along an
 * average of subgradients, and the same average of the chosen sites gives the shares. */
#include "libcommon/proof/ascent.h"

#include "libcommon/proof/prices.h"

static const double FIRST_PACE = 0.3, MOST_PACE = 2, FASTER = 1.3, SLOWER = 0.95;
static const double LEAST_BLEND = 0.07, LEAST_SCALE = 0.1;
/* Steps aim above the level by this share of the first gap, so that they do not dwindle just short of it. */
static const double OVERSHOOT = 0.2;
/* The climb ends when, from one look to the next, it gains less than this share of what is still lacking. */
static const double LEAST_PROGRESS = 0.15;
enum { STEPS_BETWEEN_LOOKS = 30 };

typedef struct {
    const Core *core;
    Estimate *best;
    Prices prices;
    double *trial, *slopes, *direction, *scales; /* by customer */
    uint8_t *chosen;                             /* by site */
} Ascent;

static void choose_sites(Ascent *ascent) {
    const Core *core = ascent->core;
    const Prices *prices = &ascent->prices;
    uint32_t left = (uint32_t)core->p;
    for (const uint32_t *site = core->free; site < core->free + core->free_count; site++)
        left -= ascent->chosen[*site] = prices->worths[*site] > prices->first_out;
    for (const uint32_t *site = core->free; left && site < core->free + core->free_count; site++)
        if (prices->worths[*site] == prices->first_out) left -= ascent->chosen[*site] = 1;
}

static void evaluate_trial(Ascent *ascent) {
    const Core *core = ascent->core;
    prices_set(&ascent->prices, core, ascent->trial);
    choose_sites(ascent);
    for (uint32_t j = 0; j < core->customer_count; j++) {
        const uint32_t *sites = core->sites + core->first[j];
        uint32_t served = 0;
        for (uint32_t k = 0; k < ascent->prices.reaches[j]; k++) served += ascent->chosen[sites[k]];
        ascent->slopes[j] = 1.0 - served;
    }
}

static void blend(Ascent *ascent, double weight) {
    const Core *core = ascent->core;
    for (uint32_t j = 0; j < core->customer_count; j++)
        ascent->direction[j] += weight * (ascent->slopes[j] - ascent->direction[j]);
    double *shares = ascent->best->shares;
    for (const uint32_t *site = core->free; site < core->free + core->free_count; site++)
        shares[*site] += weight * (ascent->chosen[*site] - shares[*site]);
}

/* Sets the trial so that it would gain `rise` if the direction were the true slope. False where there is none. */
static bool step(Ascent *ascent, double rise) {
    const Core *core = ascent->core;
    const double *from = ascent->best->multipliers, *direction = ascent->direction;
    double norm = 0;
    for (uint32_t j = 0; j < core->customer_count; j++)
        if (direction[j] < 0 || from[j] < core->caps[j]) norm += ascent->scales[j] * direction[j] * direction[j];
    const double length = rise / norm;
    if (!isfinite(length)) return false;
    for (uint32_t j = 0; j < core->customer_count; j++) {
        const double moved = from[j] + length * (ascent->scales[j] * direction[j]);
        ascent->trial[j] = moved > 0 ? MIN(moved, core->caps[j]) : 0;
    }
    return true;
}

static bool still_rising(const Ascent *ascent) {
    double agreement = 0;
    for (uint32_t j = 0; j < ascent->core->customer_count; j++)
        if (ascent->trial[j] < ascent->core->caps[j])
            agreement += ascent->scales[j] * ascent->slopes[j] * ascent->direction[j];
    return agreement >= 0;
}

static void climb(Ascent *ascent, double level, uint32_t steps) {
    Estimate *best = ascent->best;
    double pace = FIRST_PACE, earlier = best->bound;
    const double first_gap = level - best->bound;
    for (uint32_t done = 1; done <= steps && best->bound < level && !run_must_stop(ascent->core->run); done++) {
        if (!step(ascent, pace * (level - best->bound + OVERSHOOT * first_gap))) return;
        evaluate_trial(ascent);
        if (ascent->prices.bound > best->bound) {
            best->bound = ascent->prices.bound;
            best->charge = ascent->prices.first_out;
            memcpy(best->multipliers, ascent->trial, best->customer_count * sizeof(double));
            if (still_rising(ascent)) pace = MIN(pace * FASTER, MOST_PACE);
        } else {
            pace *= SLOWER;
        }
        blend(ascent, MAX(LEAST_BLEND, 1.0 / (done + 1)));
        if (done % STEPS_BETWEEN_LOOKS) continue;
        if (done > STEPS_BETWEEN_LOOKS && best->bound - earlier < LEAST_PROGRESS * (level - best->bound)) return;
        earlier = best->bound;
    }
}

void ascend(const Core *core, Estimate *estimate, double level, uint32_t steps) {
    const uint32_t count = core->customer_count;
    estimate_clamp(estimate, core);
    Ascent ascent = {.core = core,
                     .best = estimate,
                     .trial = duplicate(estimate->multipliers, count, sizeof(double)),
                     .slopes = NEW(double, count),
                     .direction = NEW_ZEROED(double, count),
                     .scales = NEW(double, count),
                     .chosen = NEW(uint8_t, core->site_count)};
    prices_open(&ascent.prices, core);
    double mean = 0;
    for (uint32_t j = 0; j < count; j++) mean += estimate->multipliers[j] / count;
    for (uint32_t j = 0; j < count; j++)
        ascent.scales[j] = mean > 0 ? estimate->multipliers[j] / mean + LEAST_SCALE : 1;
    evaluate_trial(&ascent);
    blend(&ascent, 1);
    estimate->bound = ascent.prices.bound;
    estimate->charge = ascent.prices.first_out;
    estimate->solved = false;
    climb(&ascent, level, steps);
    estimate->work += 2 * ascent.prices.work;
    prices_close(&ascent.prices);
    void *const arrays[] = {ascent.trial, ascent.slopes, ascent.direction, ascent.scales, ascent.chosen};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) release(arrays[i]);
}
