#include "libcommon/capacity/node.h"

#include "libcommon/base/sort.h"
#include "libcommon/model/assignment.h"

#include <assert.h>

static size_t arc_words(const CapacityModel *model) {
    return model_arc_count(model) / 64 + 1;
}

static size_t value_count(const CapacityModel *model) {
    return model->is_linear ? model->site_count : 0;
}

size_t search_node_bytes(const CapacityModel *model) {
    return sizeof(SearchNode) + model->customer_count * (sizeof(double) + sizeof(bool)) +
           arc_words(model) * sizeof(uint64_t) + value_count(model) * sizeof(float) + model->site_count;
}

static SearchNode *lay_out(const CapacityModel *model, SearchNode *node) {
    node->multipliers = (double *)(node + 1);
    node->arcs = (uint64_t *)(node->multipliers + model->customer_count);
    node->values = (float *)(node->arcs + arc_words(model));
    node->sites = (uint8_t *)(node->values + value_count(model));
    node->may_stay_out = (bool *)(node->sites + model->site_count);
    return node;
}

SearchNode *search_node_root(const CapacityModel *model, const double *multipliers) {
    SearchNode *const node = lay_out(model, allocate_zeroed(search_node_bytes(model), 1));
    node->branched = NO_NODE;
    memcpy(node->multipliers, multipliers, model->customer_count * sizeof(double));
    memset(node->arcs, 0xFF, arc_words(model) * sizeof(uint64_t));
    for (uint32_t i = 0; i < model->site_count; i++) node->sites[i] = model->fixed[i] ? SITE_OPEN : SITE_FREE;
    for (uint32_t j = 0; j < model->customer_count; j++) node->may_stay_out[j] = model->outside[j] < model->penalty;
    return node;
}

SearchNode *search_node_copy(const CapacityModel *model, const SearchNode *node) {
    return lay_out(model, duplicate(node, search_node_bytes(model), 1));
}

void node_keep_only(const CapacityModel *model, SearchNode *node, uint32_t customer, uint32_t arc) {
    for (uint32_t other = model->first[customer]; other < model->first[customer + 1]; other++)
        if (other != arc) node_drop_arc(node, other);
    node->may_stay_out[customer] = false;
}

Consequences consequences_for(const CapacityModel *model) {
    return (Consequences){.is_settled = NEW(bool, model->customer_count),
                          .settled = allocation_for(model),
                          .rooms = NEW(int64_t, model->site_count),
                          .needs = NEW(int64_t, model->site_count)};
}

void consequences_free(Consequences *consequences) {
    allocation_free(&consequences->settled);
    RELEASE(consequences->is_settled, consequences->rooms, consequences->needs);
}

typedef enum { UNCHANGED, CHANGED, INFEASIBLE } Deduction;

static Deduction settle_customer(const CapacityModel *model, SearchNode *node, Consequences *known, uint32_t j) {
    const uint32_t end = model->first[j + 1];
    uint32_t count = 0, last = 0;
    for (uint32_t arc = model->first[j]; (arc = node_next_arc(node, arc, end)) < end; arc++) {
        const uint32_t site = model->arc_sites[arc];
        if (node->sites[site] == SITE_CLOSED || !model_fits(model, j, known->rooms[site])) {
            node_drop_arc(node, arc);
        } else {
            count++;
            last = arc;
        }
    }
    if (count + node->may_stay_out[j] != 1) return count ? UNCHANGED : INFEASIBLE;
    known->is_settled[j] = true;
    known->settled.portions[j].site = count ? model->arc_sites[last] : OUTSIDE;
    known->settled.portions[j].paid = count ? model->arc_costs[last] : model->outside[j];
    if (!count) return UNCHANGED;
    const uint32_t site = model->arc_sites[last];
    known->rooms[site] -= model->loads[j];
    known->needs[site] -= MIN(known->needs[site], model->loads[j]);
    node->sites[site] = SITE_OPEN;
    return known->rooms[site] < 0 ? INFEASIBLE : CHANGED;
}

/* Shuts the sites whose arcs cannot bring them their least loads. */
static Deduction shut_unfilled(const CapacityModel *model, SearchNode *node, const Consequences *known) {
    int64_t *lacking = duplicate(known->needs, model->site_count, sizeof(int64_t));
    for (uint32_t j = 0; j < model->customer_count; j++) {
        const uint32_t end = known->is_settled[j] ? 0 : model->first[j + 1];
        for (uint32_t arc = model->first[j]; (arc = node_next_arc(node, arc, end)) < end; arc++)
            lacking[model->arc_sites[arc]] -= model->loads[j];
    }
    Deduction found = UNCHANGED;
    for (uint32_t i = 0; i < model->site_count && found != INFEASIBLE; i++) {
        if (node->sites[i] == SITE_CLOSED || (lacking[i] <= 0 && known->needs[i] <= known->rooms[i])) continue;
        found = node->sites[i] == SITE_OPEN ? INFEASIBLE : CHANGED;
        node->sites[i] = SITE_CLOSED;
    }
    release(lacking);
    return found;
}

/* How many undecided sites it takes to hold those who must be served, or UINT32_MAX if all are too few. */
static uint32_t sites_needed(const CapacityModel *model, const SearchNode *node, const Consequences *known) {
    int64_t missing = 0;
    for (uint32_t j = 0; j < model->customer_count; j++)
        if (!known->is_settled[j] && !node->may_stay_out[j]) missing += model->loads[j];
    for (uint32_t i = 0; i < model->site_count && missing > 0; i++)
        if (node->sites[i] == SITE_OPEN) missing -= known->rooms[i];
    if (missing <= 0) return 0;
    Keyed *largest = NEW(Keyed, model->site_count);
    uint32_t count = 0, needed = 0;
    for (uint32_t i = 0; i < model->site_count; i++)
        if (node->sites[i] == SITE_FREE) largest[count++] = (Keyed){-(double)known->rooms[i], i};
    sort_keyed(largest, count);
    /* Rooms above 2^53 may be sorted wrongly in their last bits, which the shift makes up for. */
    for (; needed < count && missing > 0; needed++)
        missing -= known->rooms[largest[needed].item] + (known->rooms[largest[needed].item] >> 52);
    release(largest);
    return missing > 0 ? UINT32_MAX : needed;
}

static Deduction count_sites(const CapacityModel *model, SearchNode *node, Consequences *known) {
    uint32_t opened = 0, undecided = 0;
    for (uint32_t i = 0; i < model->site_count; i++) {
        opened += node->sites[i] == SITE_OPEN;
        undecided += node->sites[i] == SITE_FREE;
    }
    if (opened > model->most_open) return INFEASIBLE;
    const uint32_t needed = sites_needed(model, node, known);
    known->least = MAX(needed, model->least_open - MIN(opened, model->least_open));
    known->most = MIN(undecided, model->most_open - opened);
    if (known->least > known->most) return INFEASIBLE;
    if (!undecided || (known->most && known->least < undecided)) return UNCHANGED;
    for (uint32_t i = 0; i < model->site_count; i++)
        if (node->sites[i] == SITE_FREE) node->sites[i] = known->most ? SITE_OPEN : SITE_CLOSED;
    return CHANGED;
}

bool node_propagate(const CapacityModel *model, SearchNode *node, Consequences *consequences) {
    memset(consequences->is_settled, 0, model->customer_count * sizeof(bool));
    memcpy(consequences->rooms, model->capacities, model->site_count * sizeof(int64_t));
    memcpy(consequences->needs, model->least_loads, model->site_count * sizeof(int64_t));
    for (Deduction found = CHANGED; found == CHANGED;) {
        found = UNCHANGED;
        for (uint32_t j = 0; j < model->customer_count && found != INFEASIBLE; j++) {
            const Deduction more =
                consequences->is_settled[j] ? UNCHANGED : settle_customer(model, node, consequences, j);
            found = MAX(found, more);
        }
        if (found == UNCHANGED && model->problem->has_least_loads) found = shut_unfilled(model, node, consequences);
        if (found == UNCHANGED) found = count_sites(model, node, consequences);
        if (found == INFEASIBLE) return false;
    }
    LoadSum cost = {0};
    for (uint32_t j = 0; j < model->customer_count; j++)
        if (consequences->is_settled[j]) load_sum_add(&cost, consequences->settled.portions[j].paid);
    for (uint32_t i = 0; i < model->site_count; i++) {
        assert(consequences->rooms[i] >= 0);
        consequences->settled.open[i] = node->sites[i] == SITE_OPEN;
        if (node->sites[i] == SITE_OPEN) load_sum_add(&cost, model->opening_costs[i]);
    }
    consequences->settled.cost = (double)cost.total;
    return true;
}
