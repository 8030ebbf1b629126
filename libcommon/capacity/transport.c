#include "libcommon/capacity/transport.h"

#include <assert.h>

/* Paths for each customer, after which the rest is left undone. Only loads of wildly different sizes need as many. */
enum { MOST_PATHS = 50 };
/* The work of one operation on a heap, and of looking at a link. */
enum { HEAP_WORK = 20, LINK_WORK = 4 };

/* A search pushes load away from its first site, or pulls load toward it. */
typedef enum { PUSH, PULL } PathWay;

/* The customers who could move from one site to another. */
struct SiteLink {
    uint32_t far_end[2], next[2]; /* by way: where it leads, and the next link from the same site */
    Heap moves; /* their shipments to the other site, by a unit's extra cost; stale ones are dropped when met */
};

struct SiteLabel {
    uint32_t first_link[2]; /* by way */
    double distance;        /* INFINITY between searches */
    uint32_t left, taken;   /* the two shipments of the move that reached it */
};

void transport_open(Transport *transport, const CapacityModel *model) {
    const size_t sites = (size_t)model->site_count + 1;
    *transport = (Transport){.model = model,
                             .capacities = model->capacities,
                             .first = NEW(uint32_t, (size_t)model->customer_count + 1),
                             .prices = NEW_ZEROED(double, sites),
                             .rooms = NEW(int64_t, sites),
                             .multipliers = NEW(double, model->customer_count),
                             .labels = NEW(SiteLabel, sites),
                             .reached = NEW(uint32_t, sites)};
}

void transport_close(Transport *transport) {
    for (size_t i = 0; i < transport->link_room; i++) heap_free(&transport->links[i].moves);
    RELEASE(transport->first, transport->shipments, transport->prices, transport->rooms, transport->multipliers,
            transport->links, transport->labels, transport->reached);
    heap_free(&transport->queue);
}

static double priced_cost(const Transport *transport, const Shipment *shipment) {
    return shipment->cost + transport->prices[shipment->site] * (double)transport->model->loads[shipment->customer];
}

/* Lists the shipments, and sends each customer whole by the one that is cheapest at the prices. */
static void ship_to_cheapest(Transport *transport, const bool *open, const SearchNode *node) {
    const CapacityModel *model = transport->model;
    uint32_t count = 0;
    for (uint32_t j = 0; j < model->customer_count; j++) {
        RESERVE(transport->shipments, transport->shipment_room,
                (size_t)count + model->first[j + 1] - model->first[j] + 1);
        Shipment *const shipments = transport->shipments;
        transport->first[j] = count;
        for (uint32_t arc = model->first[j]; arc < model->first[j + 1]; arc++)
            if (open[model->arc_sites[arc]] && (!node || node_has_arc(node, arc)))
                shipments[count++] = (Shipment){model->arc_costs[arc], 0, model->arc_sites[arc], j};
        const double outside =
            !node || node->may_stay_out[j] ? model->outside[j] : MAX(model->outside[j], model->penalty);
        shipments[count++] = (Shipment){outside, 0, model->site_count, j};
        Shipment *cheapest = &shipments[transport->first[j]];
        for (Shipment *other = cheapest + 1; other < shipments + count; other++)
            if (priced_cost(transport, other) < priced_cost(transport, cheapest)) cheapest = other;
        cheapest->flow = model->loads[j];
        transport->rooms[cheapest->site] -= model->loads[j];
    }
    transport->first[model->customer_count] = count;
    transport->work += model_arc_count(model) + (uint64_t)HEAP_WORK * count;
}

/* Links and their heaps are kept from one problem to the next, to save allocating them. */
static Heap *moves_between(Transport *transport, uint32_t from, uint32_t to) {
    uint32_t *const out = &transport->labels[from].first_link[PUSH];
    uint32_t *const in = &transport->labels[to].first_link[PULL];
    for (uint32_t at = *out; at != NO_NODE; at = transport->links[at].next[PUSH])
        if (transport->links[at].far_end[PUSH] == to) return &transport->links[at].moves;
    const size_t old_room = transport->link_room;
    RESERVE(transport->links, transport->link_room, transport->link_count + 1);
    memset(transport->links + old_room, 0, (transport->link_room - old_room) * sizeof(SiteLink));
    SiteLink *const link = &transport->links[transport->link_count];
    *link = (SiteLink){{to, from}, {*out, *in}, {link->moves.entries, 0, link->moves.room}};
    *out = *in = (uint32_t)transport->link_count++;
    return &link->moves;
}

/* Notes where else the customer of a shipment that has just got some flow could go. */
static void add_moves(Transport *transport, const Shipment *from) {
    const double load = (double)transport->model->loads[from->customer];
    for (uint32_t at = transport->first[from->customer]; at < transport->first[from->customer + 1]; at++) {
        const Shipment *to = &transport->shipments[at];
        if (to != from) heap_push(moves_between(transport, from->site, to->site), (to->cost - from->cost) / load, at);
        transport->work += HEAP_WORK;
    }
}

/* The shipment to `site` of the link's cheapest customer who is still there, or NO_NODE. */
static uint32_t cheapest_mover(Transport *transport, Heap *moves, uint32_t site) {
    for (; moves->size; heap_pop(moves)) {
        uint32_t at = transport->first[transport->shipments[moves->entries->item].customer];
        while (transport->shipments[at].site != site) at++;
        transport->work += HEAP_WORK;
        if (transport->shipments[at].flow) return at;
    }
    return NO_NODE;
}

static void relax_links(Transport *transport, PathWay way, uint32_t site, uint32_t *reached_count) {
    const SiteLabel *from = &transport->labels[site];
    for (uint32_t at = from->first_link[way]; at != NO_NODE; at = transport->links[at].next[way]) {
        SiteLink *const link = &transport->links[at];
        SiteLabel *const to = &transport->labels[link->far_end[way]];
        if (to->distance <= from->distance || !link->moves.size) continue;
        const double toll = transport->prices[link->far_end[PUSH]] - transport->prices[link->far_end[PULL]];
        transport->work += LINK_WORK;
        if (from->distance + link->moves.entries->key + toll >= to->distance) continue;
        const uint32_t left = cheapest_mover(transport, &link->moves, link->far_end[PULL]);
        if (left == NO_NODE) continue;
        const Keyed move = *link->moves.entries;
        /* One who would only pass through here could as well go directly, and in larger amounts. */
        if (way == PUSH ? left == from->taken : move.item == from->left) continue;
        const double distance = from->distance + MAX(0, move.key + toll);
        if (distance >= to->distance) continue;
        if (isinf(to->distance)) transport->reached[(*reached_count)++] = link->far_end[way];
        to->distance = distance;
        to->left = left;
        to->taken = move.item;
        heap_push(&transport->queue, distance, link->far_end[way]);
    }
}

/* How much more load the site may take, or give up; below 0 where it must do the opposite. At a price above 0 it must
 * be full, and at one below 0 have just its least load. */
static int64_t leeway(const Transport *transport, PathWay way, uint32_t site) {
    const CapacityModel *model = transport->model;
    if (site == model->site_count) return INT64_MAX;
    const int64_t room = transport->rooms[site], spare = transport->capacities[site] - model->least_loads[site];
    if (way == PUSH) return transport->prices[site] < 0 ? room - spare : room;
    return transport->prices[site] > 0 ? -room : spare - room;
}

/* Finds the nearest site with leeway, which may be the outside, or whose price returns to 0 first. Moves the prices of
 * those that are nearer. NO_NODE where there is none. */
static uint32_t find_leeway(Transport *transport, PathWay way, uint32_t source) {
    SiteLabel *const labels = transport->labels;
    const double sign = way == PUSH ? 1 : -1;
    uint32_t reached_count = 1;
    transport->reached[0] = source;
    transport->queue.size = 0;
    labels[source].distance = 0;
    labels[source].left = labels[source].taken = NO_NODE;
    Keyed end = {INFINITY, NO_NODE};
    for (heap_push(&transport->queue, 0, source); transport->queue.size && transport->queue.entries->key < end.key;) {
        const Keyed nearest = heap_pop(&transport->queue);
        if (nearest.key > labels[nearest.item].distance) continue;
        const double to_zero = -sign * transport->prices[nearest.item];
        if (leeway(transport, way, nearest.item) > 0) {
            end = nearest;
            break;
        }
        if (to_zero > 0 && nearest.key + to_zero < end.key) end = (Keyed){nearest.key + to_zero, nearest.item};
        relax_links(transport, way, nearest.item, &reached_count);
    }
    for (uint32_t i = 0; i < reached_count; i++) {
        const uint32_t site = transport->reached[i];
        double *const price = &transport->prices[site];
        const double distance = labels[site].distance, to_zero = -sign * *price;
        labels[site].distance = INFINITY;
        if (end.item == NO_NODE) continue;
        *price = to_zero > 0 && distance + to_zero <= end.key ? 0 : *price + sign * MAX(0, end.key - distance);
    }
    return end.item;
}

static uint32_t previous_site(const Transport *transport, PathWay way, uint32_t site) {
    const SiteLabel *label = &transport->labels[site];
    return transport->shipments[way == PUSH ? label->left : label->taken].site;
}

static void augment(Transport *transport, PathWay way, uint32_t source, uint32_t end) {
    const SiteLabel *labels = transport->labels;
    Shipment *const shipments = transport->shipments;
    int64_t amount = MIN(-leeway(transport, way, source), leeway(transport, way, end));
    if (amount <= 0) return;
    for (uint32_t site = end; site != source; site = previous_site(transport, way, site))
        amount = MIN(amount, shipments[labels[site].left].flow);
    assert(amount > 0);
    for (uint32_t site = end; site != source; site = previous_site(transport, way, site)) {
        Shipment *const taken = &shipments[labels[site].taken];
        if (!taken->flow) add_moves(transport, taken);
        taken->flow += amount;
        shipments[labels[site].left].flow -= amount;
    }
    transport->rooms[way == PUSH ? source : end] += amount;
    transport->rooms[way == PUSH ? end : source] -= amount;
}

/* Neither way undoes the other's work, so each site is visited once for each. */
static void balance_sites(Transport *transport, const bool *open) {
    const CapacityModel *model = transport->model;
    uint64_t paths_left = (uint64_t)MOST_PATHS * ((uint64_t)model->customer_count + model->site_count);
    transport->is_solved = transport->fails = false;
    for (PathWay way = PUSH; way <= PULL; way++)
        for (uint32_t i = 0; i < model->site_count; i++) {
            if (open[i] && model->least_loads[i] > transport->capacities[i]) transport->fails = true;
            while (open[i] && leeway(transport, way, i) < 0) {
                if (!paths_left-- || run_must_stop(model->run)) return;
                const uint32_t end = find_leeway(transport, way, i);
                transport->fails |= end == NO_NODE;
                if (end == NO_NODE) break;
                augment(transport, way, i, end);
            }
        }
    transport->is_solved = true;
}

static void read_duals(Transport *transport, const bool *open) {
    const CapacityModel *model = transport->model;
    transport->value = 0;
    for (uint32_t j = 0; j < model->customer_count; j++) {
        const Shipment *outside = &transport->shipments[transport->first[j + 1] - 1];
        double least = INFINITY;
        for (const Shipment *shipment = &transport->shipments[transport->first[j]]; shipment <= outside; shipment++)
            least = MIN(least, priced_cost(transport, shipment));
        transport->multipliers[j] = least;
        transport->value += least;
        transport->fails |= model_splits(model) && outside->cost >= model->penalty && outside->flow;
    }
    for (uint32_t i = 0; i < model->site_count; i++) {
        const double price = transport->prices[i];
        if (open[i])
            transport->value +=
                model->opening_costs[i] - price * (double)(price < 0 ? model->least_loads : transport->capacities)[i];
    }
    if (transport->fails) transport->value = MAX(transport->value, model->penalty);
}

void transport_solve(Transport *transport, const bool *open, const SearchNode *node) {
    const CapacityModel *model = transport->model;
    for (uint32_t i = 0; i <= model->site_count; i++) {
        transport->rooms[i] = i < model->site_count ? transport->capacities[i] : INT64_MAX;
        transport->labels[i] = (SiteLabel){.first_link = {NO_NODE, NO_NODE}, .distance = INFINITY};
    }
    transport->link_count = 0;
    ship_to_cheapest(transport, open, node);
    for (uint32_t at = 0; at < transport->first[model->customer_count]; at++)
        if (transport->shipments[at].flow) add_moves(transport, &transport->shipments[at]);
    balance_sites(transport, open);
    read_duals(transport, open);
}
