/* The fast interchange of Whitaker, in the terms of Resende and Werneck. Each customer's two nearest open sites are
 * kept, so one pass over a closed site's column evaluates it against every open site. A swap changes the cost by
 * loss - extra - gain. The gain is what opening the new site alone would save. The loss is what closing the old
 * site alone would add. The extra is the part of that loss which is avoided, because some of the old site's
 * customers prefer the new site to their second-nearest. Opening costs count against the gain and the loss. */
#include "libcommon/pmedian/swaps.h"

/* A change is a difference of sums, whose small terms a huge second-nearest cost would round away. So such a cost
 * counts for at most this many times the total. More costs precision; less understates more of the worst swaps. */
static const double CEILING = 256;
/* The sums and the ceiling are recomputed once the total has risen or fallen by this factor. It must be well below
 * CEILING, so that no understated swap looks like an improvement. Less recomputes more often. */
static const double DRIFT = 8;
/* The least loss is kept for each block of this many slots, since a swap changes only a few among thousands. */
enum { BLOCK_SLOTS = 64 };

void swaps_open(Swaps *swaps, const Instance *instance, Balls *balls) {
    assert(instance->p >= 1 && (!balls || balls->trips == instance->trips));
    const size_t slots = (size_t)instance->p + 1;
    *swaps = (Swaps){.instance = instance,
                     .members = balls ? balls->members : NULL,
                     .member_count = balls ? balls->member_count : instance->site_count,
                     .open_sites = {NEW(uint32_t, instance->p), NEW(uint32_t, instance->site_count)},
                     .nearest = NEW(NearestTwo, instance->customer_count),
                     .losses = NEW(double, slots),
                     .block_least = NEW(uint32_t, slots / BLOCK_SLOTS + 1),
                     .extras = NEW_ZEROED(double *, threads_allowed()),
                     .is_affected = NEW_ZEROED(bool, instance->customer_count),
                     .affected = NEW(uint32_t, instance->customer_count),
                     .searches = !balls};
    memset(swaps->open_sites.choice, 0xFF, instance->p * sizeof(uint32_t));
    memset(swaps->open_sites.slots, 0xFF, instance->site_count * sizeof(uint32_t));
    const bool is_network = instance->problem->space->traits.kind == SPACE_NETWORK;
    swaps->finder = balls ? ball_finder(instance, balls, &swaps->open_sites)
                          : (is_network ? network_finder : direct_finder)(instance, &swaps->open_sites);
}

void swaps_close(Swaps *swaps) {
    swaps->finder->close(swaps->finder);
    for (uint32_t worker = 0; worker < threads_allowed(); worker++) release(swaps->extras[worker]);
    RELEASE(swaps->open_sites.choice, swaps->open_sites.slots, swaps->nearest, swaps->losses, swaps->block_least,
            swaps->extras, swaps->is_affected, swaps->affected);
}

static uint32_t least_in_block(const Swaps *swaps, uint32_t block) {
    uint32_t best = block * BLOCK_SLOTS;
    const uint32_t end = best + MIN(BLOCK_SLOTS, swaps->instance->p - best);
    double least = swaps->losses[best];
    for (uint32_t slot = best + 1; slot < end; slot++) {
        if (swaps->losses[slot] >= least) continue;
        least = swaps->losses[slot];
        best = slot;
    }
    return best;
}

static void find_least_loss(Swaps *swaps) {
    uint32_t best = 0;
    for (uint32_t block = 0; block <= (swaps->instance->p - 1) / BLOCK_SLOTS; block++) {
        if (swaps->block_least[block] == NO_SITE) swaps->block_least[block] = least_in_block(swaps, block);
        if (swaps->losses[swaps->block_least[block]] < swaps->losses[best]) best = swaps->block_least[block];
    }
    swaps->least_loss_slot = best;
}

#ifndef NDEBUG
static bool nearest_is_valid(const Instance *instance, const NearestTwo *nearest) {
    return nearest->cost[0] <= nearest->cost[1] && nearest->slot[0] <= instance->p && nearest->slot[1] <= instance->p &&
           (nearest->slot[0] != nearest->slot[1] || nearest->slot[0] == instance->p);
}
#endif

static inline double second_cost(const NearestTwo *nearest, double ceiling) {
    return MIN(nearest->cost[1], ceiling);
}

void swaps_recompute(Swaps *swaps) {
    memset(swaps->losses, 0, ((size_t)swaps->instance->p + 1) * sizeof(double));
    memset(swaps->block_least, 0xFF, (swaps->instance->p / BLOCK_SLOTS + 1) * sizeof(uint32_t));
    swaps->cost = 0;
    for (uint32_t j = 0; j < swaps->instance->customer_count; j++) swaps->cost += swaps->nearest[j].cost[0];
    for (uint32_t slot = 0; swaps->instance->opening_costs && slot < swaps->instance->p; slot++) {
        swaps->losses[slot] = -instance_opening_cost(swaps->instance, swaps->open_sites.choice[slot]);
        swaps->cost -= swaps->losses[slot];
    }
    swaps->recomputed_cost = swaps->cost;
    swaps->ceiling = swaps->cost > 0 ? CEILING * swaps->cost : INFINITY;
    for (uint32_t j = 0; j < swaps->instance->customer_count; j++) {
        const NearestTwo *nearest = &swaps->nearest[j];
        assert(nearest_is_valid(swaps->instance, nearest));
        swaps->losses[nearest->slot[0]] += second_cost(nearest, swaps->ceiling) - nearest->cost[0];
    }
    find_least_loss(swaps);
}

void swaps_set_choice(Swaps *swaps, const uint32_t *choice) {
    const OpenSites open_sites = swaps->open_sites;
    const uint32_t p = swaps->instance->p;
    for (uint32_t slot = 0; slot < p; slot++)
        if (open_sites.choice[slot] != NO_SITE) open_sites.slots[open_sites.choice[slot]] = NO_SITE;
    memmove(open_sites.choice, choice, p * sizeof *choice);
    swaps->open_count = 0;
    for (uint32_t slot = 0; slot < p; slot++) {
        const uint32_t site = open_sites.choice[slot];
        if (site == NO_SITE) continue;
        assert(site < swaps->instance->site_count && !swaps_is_open(swaps, site));
        open_sites.slots[site] = slot;
        swaps->open_count++;
    }
    if (swaps->finder->placed) swaps->finder->placed(swaps->finder);
    for (uint32_t j = 0; j < swaps->instance->customer_count; j++)
        swaps->nearest[j] = swaps->finder->nearest(swaps->finder, j);
    swaps_recompute(swaps);
}

/* Keeps the slot as the one to close if it beats the best so far, and clears its extra for the next evaluation. */
static inline void consider_closing(const Swaps *swaps, double *extras, uint32_t slot, Swap *best) {
    const double change = swaps->losses[slot] - extras[slot];
    extras[slot] = 0;
    if (change < best->change && slot != swaps->instance->p) *best = (Swap){best->site, slot, change};
}

static Swap evaluate_column(const Swaps *swaps, uint32_t site, const Column *column, uint32_t worker) {
    const uint32_t p = swaps->instance->p;
    /* The padding keeps the workers' arrays out of each other's cache lines. */
    if (!swaps->extras[worker]) swaps->extras[worker] = NEW_ZEROED(double, (size_t)p + 9);
    double *const extras = swaps->extras[worker];
    const NearestTwo *all = swaps->nearest;
    const double ceiling = swaps->ceiling;
    double gain = 0;
    for (size_t at = 0; at < column->count; at++) {
        const NearestTwo *nearest = &all[column->entries[at].item];
        const double second = second_cost(nearest, ceiling);
        const double cost = MIN(column->entries[at].key, second), kept = MAX(cost, nearest->cost[0]);
        gain += kept - cost;
        extras[nearest->slot[0]] += second - kept;
    }
    /* A slot that serves nobody in the column has no extra, so of those only the one of least loss can be best. */
    Swap best = {site, swaps->least_loss_slot, swaps->losses[swaps->least_loss_slot]};
    if (p < column->count) {
        for (uint32_t slot = 0; slot <= p; slot++) consider_closing(swaps, extras, slot, &best);
    } else {
        for (size_t at = 0; at < column->count; at++)
            consider_closing(swaps, extras, all[column->entries[at].item].slot[0], &best);
    }
    best.change -= gain - instance_opening_cost(swaps->instance, site);
    return best;
}

Swap swaps_evaluate_counting(const Swaps *swaps, uint32_t site, uint32_t worker, uint64_t *work) {
    assert(site < swaps->instance->site_count && swaps_can_move(swaps, site));
    const uint32_t slot = swaps->open_sites.slots[site];
    *work += 4;
    if (slot != NO_SITE) return (Swap){site, slot, swaps->losses[slot]};
    const Column *column = swaps->finder->column(swaps->finder, site, worker);
    *work += column->count;
    return evaluate_column(swaps, site, column, worker);
}

Swap swaps_evaluate(const Swaps *swaps, uint32_t site, uint32_t worker) {
    return swaps_evaluate_counting(swaps, site, worker, &(uint64_t){0});
}

static inline void set_nearest(Swaps *swaps, uint32_t customer, NearestTwo after) {
    assert(nearest_is_valid(swaps->instance, &after));
    const NearestTwo before = swaps->nearest[customer];
    swaps->losses[before.slot[0]] -= second_cost(&before, swaps->ceiling) - before.cost[0];
    swaps->losses[after.slot[0]] += second_cost(&after, swaps->ceiling) - after.cost[0];
    swaps->block_least[before.slot[0] / BLOCK_SLOTS] = swaps->block_least[after.slot[0] / BLOCK_SLOTS] = NO_SITE;
    swaps->cost += after.cost[0] - before.cost[0];
    swaps->nearest[customer] = after;
}

/* Adds to the `count` affected customers those who have, or would have, the site among their nearest two, and
 * returns the new count. A finder that searches tracks distances, which may change where costs do not, so it is
 * asked again about everyone in the column. */
static uint32_t note_affected(Swaps *swaps, uint32_t site, uint32_t count) {
    const Column *column = swaps->finder->column(swaps->finder, site, 0);
    for (size_t at = 0; at < column->count; at++) {
        const Keyed entry = column->entries[at];
        if (swaps->is_affected[entry.item] || (!swaps->searches && entry.key > swaps->nearest[entry.item].cost[1]))
            continue;
        swaps->is_affected[entry.item] = true;
        swaps->affected[count++] = entry.item;
    }
    swaps->work += 8 * column->count;
    return count;
}

/* Customers who lose neither of their two sites need only compare the new one with them. */
static void offer_to_unaffected(Swaps *swaps, uint32_t site, uint32_t slot) {
    const Column *column = swaps->finder->column(swaps->finder, site, 0);
    for (size_t at = 0; at < column->count; at++) {
        const Keyed entry = column->entries[at];
        NearestTwo nearest = swaps->nearest[entry.item];
        if (entry.key >= nearest.cost[1] || swaps->is_affected[entry.item]) continue;
        nearest_offer(&nearest, slot, entry.key);
        set_nearest(swaps, entry.item, nearest);
    }
}

/* Puts a site, or NO_SITE, in the slot. The customers are not told. */
static void replace_site(Swaps *swaps, uint32_t slot, uint32_t site) {
    const uint32_t closed = swaps->open_sites.choice[slot];
    if (closed != NO_SITE) swaps->open_sites.slots[closed] = NO_SITE;
    if (site != NO_SITE) swaps->open_sites.slots[site] = slot;
    swaps->open_sites.choice[slot] = site;
    swaps->open_count = swaps->open_count + (site != NO_SITE) - (closed != NO_SITE);
    const double added = instance_opening_cost(swaps->instance, site) - instance_opening_cost(swaps->instance, closed);
    swaps->cost += added;
    swaps->losses[slot] -= added;
    swaps->block_least[slot / BLOCK_SLOTS] = NO_SITE;
    if (swaps->finder->swapped) swaps->finder->swapped(swaps->finder, slot, closed);
}

void swaps_apply(Swaps *swaps, uint32_t site, uint32_t slot) {
    assert(slot < swaps->instance->p && site < swaps->instance->site_count && swaps_can_move(swaps, site));
    const uint32_t closed = swaps->open_sites.choice[slot];
    const bool opens = site != closed;
    assert(opens != swaps_is_open(swaps, site));
    uint32_t count = closed == NO_SITE ? 0 : note_affected(swaps, closed, 0);
    if (opens && swaps->searches) count = note_affected(swaps, site, count);
    if (opens && !swaps->searches) offer_to_unaffected(swaps, site, slot);
    replace_site(swaps, slot, opens ? site : NO_SITE);
    for (uint32_t i = 0; i < count; i++) {
        set_nearest(swaps, swaps->affected[i], swaps->finder->nearest(swaps->finder, swaps->affected[i]));
        swaps->is_affected[swaps->affected[i]] = false;
    }
    if (!opens) swaps->losses[slot] = 0;
    if (swaps->cost > swaps->recomputed_cost * DRIFT || swaps->cost < swaps->recomputed_cost / DRIFT) {
        swaps_recompute(swaps);
    } else {
        find_least_loss(swaps);
    }
    swaps->work += MIN(swaps->instance->p / 2, 4 * BLOCK_SLOTS);
}
