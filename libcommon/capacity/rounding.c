/* From sites to an allocation. The transportation problem leaves few customers split. Each goes to its largest share,
 * and then shifts and swaps remove overloads and shortfalls, under penalties that rise at the sites that keep one
 * (after Yagiura, Ibaraki and Glover, "An ejection chain approach for the generalized assignment problem"). */
#include "libcommon/capacity/transport.h"

#include <assert.h>

/* At each site only this many customers move: those who lose least by it. A round takes time in its square. */
enum { MOST_MOVERS = 32 };
/* Rounds of changing the penalties, if some round has ended without an overload; and the most if none has. */
enum { USUAL_ROUNDS = 15, MOST_ROUNDS = 80 };
/* The factors for a penalty: where its site misses a limit, in the usual rounds and in later ones; and for all sites
 * after a round in which none does. Gentler changes find cheaper allocations, in more rounds. */
static const double GENTLE_RISE = 1.5, STEEP_RISE = 2, FALL = 0.5;
/* A first penalty is the site's price plus this part of the mean cost of a unit of load, so that it is above 0. */
static const double FIRST_PENALTY = 0.3;
/* Any overload counts as larger by this part of the mean load, so that a slight one is worth a move. */
static const double LEAST_OVERLOAD = 0.1;
/* Passes over the customers in one round. It ends a cycle that rounding errors might keep going. */
enum { MOST_PASSES = 30 };
/* The work of trying one move, and of setting up one customer. */
enum { MOVE_WORK = 6, SETUP_WORK = 100 };

typedef struct {
    uint32_t shipment;       /* the one that it goes by */
    uint32_t previous, next; /* among the movers at its site */
    uint64_t tried;          /* the time at which it last had no good move */
} Mover;

typedef struct {
    int64_t room, most_room; /* with more than the latter, it is below its least load */
    double penalty;          /* for each unit of overload or shortfall */
    uint32_t first_mover;
    uint64_t changed; /* the time of the last change to its load or penalty */
} RepairSite;

typedef struct {
    Transport *transport;
    const Shipment *shipments;
    const int64_t *loads;
    Mover *of; /* by customer */
    uint32_t *movers, mover_count;
    RepairSite *sites;
    uint64_t time;
    double least_overload; /* in units of load */
} Repair;

static RepairSite *site_of(const Repair *repair, uint32_t customer) {
    return &repair->sites[repair->shipments[repair->of[customer].shipment].site];
}

static void link_mover(Repair *repair, uint32_t customer) {
    RepairSite *const site = site_of(repair, customer);
    repair->of[customer].previous = NO_NODE;
    repair->of[customer].next = site->first_mover;
    if (site->first_mover != NO_NODE) repair->of[site->first_mover].previous = customer;
    site->first_mover = customer;
}

static void reship(Repair *repair, uint32_t customer, uint32_t shipment) {
    Mover *const mover = &repair->of[customer];
    RepairSite *site = site_of(repair, customer);
    *(mover->previous == NO_NODE ? &site->first_mover : &repair->of[mover->previous].next) = mover->next;
    if (mover->next != NO_NODE) repair->of[mover->next].previous = mover->previous;
    site->room += repair->loads[customer];
    site->changed = ++repair->time;
    mover->shipment = shipment;
    link_mover(repair, customer);
    site = site_of(repair, customer);
    site->room -= repair->loads[customer];
    site->changed = repair->time;
}

/* The site's penalty if it took on this much more load. */
static double penalty_with(const Repair *repair, const RepairSite *site, int64_t load) {
    const int64_t room = site->room - load, miss = room < 0 ? -room : room - site->most_room;
    return miss > 0 ? site->penalty * ((double)miss + repair->least_overload) : 0;
}

typedef struct {
    double change;
    uint32_t shipment, partner, partner_shipment;
} RepairMove;

/* Tries each mover at the site of `shipment` as one who takes the customer's place. `change` is that of the costs and
 * of the old penalties. */
static void try_swaps(Repair *repair, uint32_t customer, uint32_t shipment, double change, RepairMove *best) {
    const Shipment *shipments = repair->shipments;
    const uint32_t home = shipments[repair->of[customer].shipment].site, *first = repair->transport->first;
    const RepairSite *from = &repair->sites[home], *to = &repair->sites[shipments[shipment].site];
    for (uint32_t partner = to->first_mover; partner != NO_NODE; partner = repair->of[partner].next) {
        const int64_t load = repair->loads[customer] - repair->loads[partner];
        const double rest = change + penalty_with(repair, to, load) + penalty_with(repair, from, -load) -
                            shipments[repair->of[partner].shipment].cost;
        repair->transport->work += MOVE_WORK;
        for (uint32_t at = first[partner]; at < first[partner + 1] && rest + shipments[at].cost < best->change; at++)
            if (shipments[at].site == home) *best = (RepairMove){rest + shipments[at].cost, shipment, partner, at};
    }
}

static bool improve_customer(Repair *repair, uint32_t customer) {
    Mover *const mover = &repair->of[customer];
    const RepairSite *from = site_of(repair, customer);
    const int64_t load = repair->loads[customer];
    const double now = repair->shipments[mover->shipment].cost + penalty_with(repair, from, 0);
    const bool has_least_loads = repair->transport->model->problem->has_least_loads;
    RepairMove best = {-COST_TOLERANCE * now, NO_NODE, NO_NODE, NO_NODE};
    for (uint32_t at = repair->transport->first[customer]; at < repair->transport->first[customer + 1]; at++) {
        const RepairSite *to = &repair->sites[repair->shipments[at].site];
        repair->transport->work += MOVE_WORK;
        /* In a good swap, one of the two customers gains if its new site's load is ignored. */
        if (repair->shipments[at].cost >= now && !has_least_loads) break;
        if (to == from || MAX(from->changed, to->changed) <= mover->tried) continue;
        const double change = repair->shipments[at].cost - now - penalty_with(repair, to, 0);
        const double shift = change + penalty_with(repair, to, load) + penalty_with(repair, from, -load);
        if (shift < best.change) best = (RepairMove){shift, at, NO_NODE, NO_NODE};
        if (load > to->room || from->room + load > from->most_room) try_swaps(repair, customer, at, change, &best);
    }
    mover->tried = repair->time;
    if (best.shipment == NO_NODE) return false;
    reship(repair, customer, best.shipment);
    if (best.partner != NO_NODE) reship(repair, best.partner, best.partner_shipment);
    return true;
}

static void descend(Repair *repair) {
    bool moved = true;
    for (uint32_t pass = 0; moved && pass < MOST_PASSES; pass++) {
        moved = false;
        for (uint32_t k = 0; k < repair->mover_count; k++) moved |= improve_customer(repair, repair->movers[k]);
    }
}

/* Sends the customer by its largest shipment, and returns what its next best would lose, at the sites' prices. */
static double round_customer(Repair *repair, uint32_t customer) {
    const Transport *transport = repair->transport;
    const Shipment *shipments = repair->shipments;
    const uint32_t first = transport->first[customer], end = transport->first[customer + 1];
    uint32_t largest = first;
    for (uint32_t at = first; at < end; at++)
        if (shipments[at].flow > shipments[largest].flow) largest = at;
    repair->of[customer] = (Mover){.shipment = largest};
    site_of(repair, customer)->room -= repair->loads[customer];
    double second = INFINITY;
    for (uint32_t at = first; at < end; at++)
        if (at != largest)
            second = MIN(second,
                         shipments[at].cost + transport->prices[shipments[at].site] * (double)repair->loads[customer]);
    return second - transport->multipliers[customer];
}

static void choose_movers(Repair *repair) {
    const CapacityModel *model = repair->transport->model;
    Keyed *regrets = NEW(Keyed, model->customer_count);
    uint32_t *counts = NEW_ZEROED(uint32_t, (size_t)model->site_count + 1);
    for (uint32_t j = 0; j < model->customer_count; j++) regrets[j] = (Keyed){round_customer(repair, j), j};
    sort_keyed(regrets, model->customer_count);
    for (uint32_t k = 0; k < model->customer_count; k++) {
        const uint32_t j = regrets[k].item;
        if (!repair->loads[j] || counts[site_of(repair, j) - repair->sites]++ >= MOST_MOVERS) continue;
        repair->movers[repair->mover_count++] = j;
        link_mover(repair, j);
    }
    RELEASE(counts, regrets);
}

static Repair begin_repair(Transport *transport, const bool *open) {
    const CapacityModel *model = transport->model;
    Repair repair = {.transport = transport,
                     .shipments = transport->shipments,
                     .loads = model->loads,
                     .of = NEW(Mover, model->customer_count),
                     .movers = NEW(uint32_t, model->customer_count),
                     .sites = NEW(RepairSite, (size_t)model->site_count + 1),
                     .time = 1};
    double load = 1, cost = 0;
    for (uint32_t j = 0; j < model->customer_count; j++) {
        const double nearest = transport->shipments[transport->first[j]].cost;
        load += (double)model->loads[j];
        cost += nearest < model->penalty ? nearest : 0;
    }
    repair.least_overload = LEAST_OVERLOAD * load / model->customer_count;
    const double usual = FIRST_PENALTY * (cost > 0 ? cost : 1) / load;
    for (uint32_t i = 0; i < model->site_count; i++)
        repair.sites[i] =
            (RepairSite){model->capacities[i], model->capacities[i] - (open[i] ? model->least_loads[i] : 0),
                         fabs(transport->prices[i]) + usual, NO_NODE, 1};
    repair.sites[model->site_count] = (RepairSite){INT64_MAX / 2, INT64_MAX, 0, NO_NODE, 1};
    choose_movers(&repair);
    return repair;
}

/* Raises the penalties of the sites that miss a limit, and returns whether there are none. */
static bool raise_penalties(Repair *repair, double factor) {
    bool fits = true;
    repair->time++;
    for (RepairSite *site = repair->sites; site < repair->sites + repair->transport->model->site_count; site++) {
        if (site->room >= 0 && site->room <= site->most_room) continue;
        site->penalty *= factor;
        site->changed = repair->time;
        fits = false;
    }
    return fits;
}

static void scale_penalties(Repair *repair, double factor) {
    repair->time++;
    for (RepairSite *site = repair->sites; site < repair->sites + repair->transport->model->site_count; site++) {
        site->penalty *= factor;
        site->changed = repair->time;
    }
}

/* Puts movers outside until their sites fit, and then makes only moves that keep them so. Returns whether all keep
 * their limits. */
static bool evict(Repair *repair) {
    for (uint32_t k = 0; k < repair->mover_count; k++) {
        const uint32_t j = repair->movers[k];
        if (site_of(repair, j)->room < 0) reship(repair, j, repair->transport->first[j + 1] - 1);
    }
    if (!raise_penalties(repair, 1)) return false;
    scale_penalties(repair, INFINITY);
    descend(repair);
    return true;
}

/* Anyone for whom there is still no room is left outside. Returns the cost of the trips. */
static double write_trips(const Repair *repair, Allocation *allocation) {
    const CapacityModel *model = repair->transport->model;
    double cost = 0;
    for (uint32_t j = 0; j < model->customer_count; j++) {
        const Shipment *shipment = &repair->shipments[repair->of[j].shipment];
        const bool is_out = shipment->site == model->site_count || repair->sites[shipment->site].room < 0;
        cost += is_out ? model->outside[j] : shipment->cost;
        if (allocation)
            allocation->portions[j] = (Portion){j, is_out ? OUTSIDE : shipment->site, model->loads[j], shipment->cost};
    }
    return cost;
}

/* A customer without load goes by its cheapest shipment, which is its first. */
static void write_shipments(const Transport *transport, Allocation *allocation) {
    const CapacityModel *model = transport->model;
    allocation->count = 0;
    for (uint32_t at = 0; at < transport->first[model->customer_count]; at++) {
        const Shipment *shipment = &transport->shipments[at];
        const uint32_t j = shipment->customer, site = shipment->site == model->site_count ? OUTSIDE : shipment->site;
        if (model->loads[j] ? shipment->flow : at == transport->first[j])
            allocation_append(allocation, (Portion){j, site, shipment->flow, shipment->cost});
    }
}

void round_transport(Transport *transport, const bool *open, Allocation *allocation) {
    const CapacityModel *model = transport->model;
    memmove(allocation->open, open, model->site_count * sizeof *open);
    if (model_splits(model)) {
        assert(transport->is_solved);
        write_shipments(transport, allocation);
        return;
    }
    Repair repair = begin_repair(transport, open);
    double least = INFINITY;
    for (uint32_t round = 0; round < (isinf(least) ? MOST_ROUNDS : USUAL_ROUNDS) && !run_must_stop(model->run);
         round++) {
        descend(&repair);
        transport->work += model->site_count;
        if (!raise_penalties(&repair, round < USUAL_ROUNDS ? GENTLE_RISE : STEEP_RISE)) continue;
        if (write_trips(&repair, NULL) < least) least = write_trips(&repair, allocation);
        scale_penalties(&repair, FALL);
    }
    const bool fits = evict(&repair);
    if (isinf(least) || (fits && write_trips(&repair, NULL) < least)) write_trips(&repair, allocation);
    transport->work += SETUP_WORK * (uint64_t)model->customer_count;
    RELEASE(repair.of, repair.movers, repair.sites);
}
