/* A finder that searches a network. Every node is labelled with its two nearest open sites. A search from a site
 * need not pass a node that has two nearer ones, since whoever comes through that node has those two as well. */
#include "libcommon/pmedian/finder.h"

#include "libcommon/search/nearest_sources.h"
#include "libcommon/search/search.h"

/* Sums of the same lengths in another order may differ by this factor, so distances within it count as tied. */
static const double TIE_FACTOR = 1 + 1e-12;

typedef struct {
    Finder finder;
    NodeSet *customers;
    NearestSources sources; /* the open sites, numbered by slot */
    Column *columns;        /* by worker */
} NetworkFinder;

static void add_source(NetworkFinder *self, uint32_t slot) {
    const uint32_t site = self->finder.open_sites->choice[slot];
    if (site != NO_SITE) nearest_sources_add(&self->sources, self->finder.instance->trips->sites->nodes[site], slot, 0);
}

static void label_all(Finder *finder) {
    NetworkFinder *const self = (NetworkFinder *)finder;
    nearest_sources_clear(&self->sources);
    for (uint32_t slot = 0; slot < finder->instance->p; slot++) add_source(self, slot);
    nearest_sources_propagate(&self->sources);
}

/* Searches the nodes that have, or would have, the site among their nearest two, and adds their customers to
 * `column` unless that is NULL. The caller returns the search. */
static Search *search_around(const NetworkFinder *self, uint32_t site, Column *column) {
    const Instance *instance = self->finder.instance;
    Search *const search = search_borrow(instance->problem->space, instance->run);
    search_start(search, instance->trips->sites->nodes[site], opposite(instance->problem->direction));
    for (Visit visit; search_settle(search, &visit);) {
        if (visit.distance > self->sources.labels[visit.node].distance[1] * TIE_FACTOR) continue;
        search_expand(search, visit);
        const uint32_t customer = node_set_find(self->customers, visit.node);
        if (column && customer != NO_NODE)
            column_add(column, customer, trip_cost(instance->trips, customer, visit.distance));
    }
    return search;
}

static void relabel_from_neighbours(NetworkFinder *self, Node node) {
    const Instance *instance = self->finder.instance;
    const uint32_t site = node_set_find(instance->trips->sites, node);
    if (site != NO_SITE && self->finder.open_sites->slots[site] != NO_SITE)
        add_source(self, self->finder.open_sites->slots[site]);
    nearest_sources_refill(&self->sources, node);
}

static void relabel(Finder *finder, uint32_t slot, uint32_t closed) {
    NetworkFinder *const self = (NetworkFinder *)finder;
    if (closed != NO_SITE) {
        Search *const search = search_around(self, closed, NULL);
        for (uint32_t i = 0; i < search->settled_count; i++)
            nearest_sources_drop(&self->sources, search->settled[i], slot);
        for (uint32_t i = 0; i < search->settled_count; i++) relabel_from_neighbours(self, search->settled[i]);
        search_return(search);
    }
    add_source(self, slot);
    nearest_sources_propagate(&self->sources);
}

static NearestTwo nearest_by_label(Finder *finder, uint32_t customer) {
    const Instance *instance = finder->instance;
    const SourceLabels *labels = &((NetworkFinder *)finder)->sources.labels[instance->problem->demand.nodes[customer]];
    NearestTwo nearest = nearest_none(instance, customer);
    for (uint32_t rank = 0; rank < 2 && labels->source[rank] != NO_SOURCE; rank++)
        nearest_offer(&nearest, labels->source[rank], trip_cost(instance->trips, customer, labels->distance[rank]));
    return nearest;
}

static const Column *searched_column(Finder *finder, uint32_t site, uint32_t worker) {
    const NetworkFinder *self = (NetworkFinder *)finder;
    Column column = {self->columns[worker].entries, 0, self->columns[worker].room};
    search_return(search_around(self, site, &column));
    self->columns[worker] = column;
    return &self->columns[worker];
}

static void close_network_finder(Finder *finder) {
    NetworkFinder *const self = (NetworkFinder *)finder;
    node_set_return(self->customers);
    nearest_sources_free(&self->sources);
    columns_free(self->columns);
    release(self);
}

/* By node: the distance from which a site is of no use, because a fixed site is as near or the cost has stopped
 * growing. The caller releases the array. */
static double *useful_limits(const Problem *problem, Run *run) {
    const double limit = nextafter(problem_horizon(problem), INFINITY);
    double *limits = NEW(double, problem->space->traits.node_count);
    for (Node node = 0; node < problem->space->traits.node_count; node++) limits[node] = limit;
    Search *const search = search_borrow(problem->space, run);
    search_reset(search, opposite(problem->direction));
    for (uint32_t i = 0; i < problem->fixed.count; i++) search_add_source(search, problem->fixed.nodes[i]);
    for (Visit visit; search_next(search, &visit) && visit.distance < limit;) limits[visit.node] = visit.distance;
    search_return(search);
    return limits;
}

Finder *network_finder(const Instance *instance, const OpenSites *open_sites) {
    const Problem *problem = instance->problem;
    NetworkFinder *const self = NEW(NetworkFinder, 1);
    *self = (NetworkFinder){
        {instance, open_sites, label_all, relabel, nearest_by_label, searched_column, close_network_finder},
        node_set_of(problem->space, problem->demand.nodes, problem->demand.count),
        nearest_sources_new(problem->space, opposite(problem->direction), useful_limits(problem, instance->run)),
        .columns = NEW_ZEROED(Column, threads_allowed())};
    return &self->finder;
}
