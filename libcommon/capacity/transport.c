#include "libcommon/capacity/transport.h"

#include <assert.h>

/* Paths for each customer, after which the rest is left undone. Only loads of wildly different sizes need as many. */
enum { MOST_PATHS = 50 };
/* The work of one operation on a heap. */
enum { HEAP_WORK = 20 };

/* The customers who could move from one site to another. */
struct SiteLink {
    uint32_t to, next;
    Heap moves; /* their shipments to `to`, by the extra cost of a unit. One who has since left is dropped when met */
};

struct SiteLabel {
    uint32_t first_link;
    double distance;      /* INFINITY between searches */
    uint32_t left, taken; /* the two shipments of the move that reached it */
};

void transport_open(Transport *transport, const CapacityModel *model) {
    const size_t sites = (size_t)model->site_count + 1;
    *transport = (Transport){.model = model,
                             .first = NEW(uint32_t, (size_t)model->customer_count + 1),
                             .prices = NEW(double, sites),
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

/* Lists the shipments, and sends each customer whole by its first, which is its cheapest. */
static void ship_to_nearest(Transport *transport, const bool *open, const SearchNode *node) {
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
        shipments[transport->first[j]].flow = model->loads[j];
        transport->rooms[shipments[transport->first[j]].site] -= model->loads[j];
    }
    transport->first[model->customer_count] = count;
    transport->work += model_arc_count(model) + (uint64_t)HEAP_WORK * count;
}

/* Links and their heaps are kept from one problem to the next, to save allocating them. */
static Heap *moves_between(Transport *transport, uint32_t from, uint32_t to) {
    uint32_t *const first = &transport->labels[from].first_link;
    for (uint32_t at = *first; at != NO_NODE; at = transport->links[at].next)
        if (transport->links[at].to == to) return &transport->links[at].moves;
    const size_t old_room = transport->link_room;
    RESERVE(transport->links, transport->link_room, transport->link_count + 1);
    memset(transport->links + old_room, 0, (transport->link_room - old_room) * sizeof(SiteLink));
    SiteLink *const link = &transport->links[transport->link_count];
    *link = (SiteLink){to, *first, {link->moves.entries, 0, link->moves.room}};
    *first = (uint32_t)transport->link_count++;
    return &link->moves;
}

/* Notes where else the customer of a shipment that has just got some flow could go. No path goes on from outside. */
static void add_moves(Transport *transport, const Shipment *from) {
    if (from->site == transport->model->site_count) return;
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

static void relax_links(Transport *transport, uint32_t site, uint32_t *reached_count) {
    const SiteLabel *from = &transport->labels[site];
    for (uint32_t at = from->first_link; at != NO_NODE; at = transport->links[at].next) {
        SiteLink *const link = &transport->links[at];
        SiteLabel *const to = &transport->labels[link->to];
        if (to->distance <= from->distance) continue;
        const uint32_t left = cheapest_mover(transport, &link->moves, site);
        /* One who has just come here could as well have gone there directly, and in larger amounts. */
        if (left == NO_NODE || left == from->taken) continue;
        const Keyed move = *link->moves.entries;
        const double distance =
            from->distance + MAX(0, move.key + transport->prices[link->to] - transport->prices[site]);
        if (distance >= to->distance) continue;
        if (isinf(to->distance)) transport->reached[(*reached_count)++] = link->to;
        *to = (SiteLabel){to->first_link, distance, left, move.item};
        heap_push(&transport->queue, distance, link->to);
    }
}

/* Finds the nearest site with room, which may be the outside, and raises the prices of those that are nearer. */
static uint32_t find_room(Transport *transport, uint32_t source) {
    SiteLabel *const labels = transport->labels;
    uint32_t reached_count = 1;
    transport->reached[0] = source;
    transport->queue.size = 0;
    labels[source] = (SiteLabel){labels[source].first_link, 0, NO_NODE, NO_NODE};
    Keyed nearest = {0, source};
    for (; transport->rooms[nearest.item] <= 0; nearest = heap_pop(&transport->queue))
        if (nearest.key == labels[nearest.item].distance) relax_links(transport, nearest.item, &reached_count);
    for (uint32_t i = 0; i < reached_count; i++) {
        const uint32_t site = transport->reached[i];
        transport->prices[site] += MAX(0, nearest.key - labels[site].distance);
        labels[site].distance = INFINITY;
    }
    return nearest.item;
}

static void augment(Transport *transport, uint32_t source, uint32_t sink) {
    const SiteLabel *labels = transport->labels;
    Shipment *const shipments = transport->shipments;
    int64_t amount = MIN(-transport->rooms[source], transport->rooms[sink]);
    for (uint32_t site = sink; site != source; site = shipments[labels[site].left].site)
        amount = MIN(amount, shipments[labels[site].left].flow);
    assert(amount > 0);
    for (uint32_t site = sink; site != source; site = shipments[labels[site].left].site) {
        Shipment *const taken = &shipments[labels[site].taken];
        if (!taken->flow) add_moves(transport, taken);
        taken->flow += amount;
        shipments[labels[site].left].flow -= amount;
    }
    transport->rooms[source] += amount;
    transport->rooms[sink] -= amount;
}

static void read_duals(Transport *transport, const bool *open) {
    const CapacityModel *model = transport->model;
    transport->value = 0;
    for (uint32_t j = 0; j < model->customer_count; j++) {
        double least = INFINITY;
        for (uint32_t at = transport->first[j]; at < transport->first[j + 1]; at++) {
            const Shipment *shipment = &transport->shipments[at];
            least = MIN(least, shipment->cost + transport->prices[shipment->site] * (double)model->loads[j]);
        }
        transport->multipliers[j] = least;
        transport->value += least;
    }
    for (uint32_t i = 0; i < model->site_count; i++)
        if (open[i]) transport->value += model->opening_costs[i] - transport->prices[i] * (double)model->capacities[i];
}

void transport_solve(Transport *transport, const bool *open, const SearchNode *node) {
    const CapacityModel *model = transport->model;
    for (uint32_t i = 0; i <= model->site_count; i++) {
        transport->prices[i] = 0;
        transport->rooms[i] = i < model->site_count ? model->capacities[i] : INT64_MAX;
        transport->labels[i] = (SiteLabel){.first_link = NO_NODE, .distance = INFINITY};
    }
    transport->link_count = 0;
    ship_to_nearest(transport, open, node);
    for (uint32_t j = 0; j < model->customer_count; j++)
        if (model->loads[j]) add_moves(transport, &transport->shipments[transport->first[j]]);
    uint64_t paths_left = (uint64_t)MOST_PATHS * model->customer_count;
    for (uint32_t i = 0; i < model->site_count; i++)
        for (; transport->rooms[i] < 0 && paths_left && !run_must_stop(model->run); paths_left--)
            augment(transport, i, find_room(transport, i));
    read_duals(transport, open);
}
