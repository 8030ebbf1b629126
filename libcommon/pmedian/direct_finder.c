/* A finder for spaces where a distance takes no search. A cost table has its rows and columns ready, the rows
 * sorted by cost. Points are found in a k-d tree of the customers, in which each cell knows how far away the
 * second-nearest site of any customer inside it is. A separation is the cheap stand-in for a distance that the tree
 * compares. */
#include "libcommon/pmedian/finder.h"
#include "libcommon/pmedian/slot_index.h"

typedef struct {
    Finder finder;
    Column *columns;    /* by worker */
    NodeSet *customers; /* for cost tables only */
    PointIndex *index;  /* of the customers; this and the fields below are for points only */
    SlotIndex slots;    /* of the open sites */
    uint32_t *spots;    /* by customer: its position in the index */
    uint32_t *leaves;   /* by customer: the leaf cell that holds it */
    double *radii;      /* by position in the index: the separation of the second-nearest site */
    double *cell_radii; /* by cell: the largest of the radii inside it */
} DirectFinder;

static NearestTwo nearest_in_row(Finder *finder, uint32_t customer) {
    const Instance *instance = finder->instance;
    const Problem *problem = instance->problem;
    const Arcs row = space_arcs(problem->space, problem->direction, problem->demand.nodes[customer]);
    NearestTwo nearest = nearest_none(instance, customer);
    for (uint32_t at = 0, found = 0; at < row.count && found < 2; at++) {
        const uint32_t site = node_set_find(instance->trips->sites, row.arcs[at].head);
        if (site == NO_SITE || finder->open_sites->slots[site] == NO_SITE) continue;
        nearest_offer(&nearest, finder->open_sites->slots[site],
                      trip_cost(instance->trips, customer, arc_length(row, at)));
        found++;
    }
    return nearest;
}

static const Column *table_column(Finder *finder, uint32_t site, uint32_t worker) {
    const DirectFinder *self = (DirectFinder *)finder;
    const Problem *problem = finder->instance->problem;
    const Arcs arcs =
        space_arcs(problem->space, opposite(problem->direction), finder->instance->trips->sites->nodes[site]);
    Column column = {self->columns[worker].entries, 0, self->columns[worker].room};
    for (uint32_t at = 0; at < arcs.count; at++) {
        const uint32_t customer = node_set_find(self->customers, arcs.arcs[at].head);
        if (customer != NO_NODE)
            column_add(&column, customer, trip_cost(finder->instance->trips, customer, arc_length(arcs, at)));
    }
    self->columns[worker] = column;
    return &self->columns[worker];
}

static Point point_of(const Finder *finder, uint32_t site) {
    const Instance *instance = finder->instance;
    return site == NO_SITE ? (Point){NAN, NAN}
                           : space_point(instance->problem->space, instance->trips->sites->nodes[site]);
}

static inline double cost_at(const DirectFinder *self, uint32_t customer, double separation) {
    const Instance *instance = self->finder.instance;
    const double distance = metric_distance_at(self->index->metric, separation);
    return trip_cost(instance->trips, customer, metric_trip(&instance->problem->space->traits, distance));
}

static void place_slot(Finder *finder, uint32_t slot, uint32_t closed) {
    (void)closed;
    slot_index_move(&((DirectFinder *)finder)->slots, slot, point_of(finder, finder->open_sites->choice[slot]));
}

static void place_all(Finder *finder) {
    DirectFinder *const self = (DirectFinder *)finder;
    for (uint32_t slot = 0; slot < finder->instance->p; slot++)
        self->slots.points[slot] = point_of(finder, finder->open_sites->choice[slot]);
    slot_index_rebuild(&self->slots);
    memset(self->cell_radii, 0, 2 * (size_t)self->index->first_leaf * sizeof(double));
    memset(self->radii, 0, self->index->count * sizeof(double));
}

/* Sets a customer's radius, and updates the cells above it until one does not change. */
static void set_radius(DirectFinder *self, uint32_t customer, double radius) {
    self->radii[self->spots[customer]] = radius;
    size_t cell = self->leaves[customer];
    for (uint32_t at = self->index->cells[cell].begin; at < self->index->cells[cell].end; at++)
        radius = MAX(radius, self->radii[at]);
    for (; cell && self->cell_radii[cell] != radius; cell /= 2) {
        self->cell_radii[cell] = radius;
        radius = MAX(radius, self->cell_radii[cell ^ 1]);
    }
}

static NearestTwo nearest_point(Finder *finder, uint32_t customer) {
    DirectFinder *const self = (DirectFinder *)finder;
    const Place *place = &self->index->spots[self->spots[customer]].place;
    const uint32_t p = finder->instance->p;
    const NearestTwo least = slot_index_nearest(&self->slots, place);
    NearestTwo nearest = nearest_none(finder->instance, customer);
    set_radius(self, customer, least.cost[1]);
    for (uint32_t rank = 0; rank < 2 && least.slot[rank] != p; rank++)
        nearest_offer(&nearest, least.slot[rank], cost_at(self, customer, least.cost[rank]));
    return nearest;
}

/* Adds the customers in the cell who are no farther from the place than from their second-nearest site. */
static void gather(const DirectFinder *self, uint32_t cell, const Place *place, Column *column) {
    const PointIndex *index = self->index;
    if (cell_separation(index, cell, place) > self->cell_radii[cell]) return;
    if (cell < index->first_leaf) {
        gather(self, 2 * cell, place, column);
        gather(self, 2 * cell + 1, place, column);
        return;
    }
    for (uint32_t at = index->cells[cell].begin; at < index->cells[cell].end; at++) {
        const Spot *spot = &index->spots[at];
        const double separation = metric_separation(index->metric, &spot->place, place);
        if (separation <= self->radii[at]) column_add(column, spot->item, cost_at(self, spot->item, separation));
    }
}

static const Column *point_column(Finder *finder, uint32_t site, uint32_t worker) {
    const DirectFinder *self = (DirectFinder *)finder;
    const Place place = metric_place(self->index->metric, point_of(finder, site));
    Column column = {self->columns[worker].entries, 0, self->columns[worker].room};
    gather(self, 1, &place, &column);
    self->columns[worker] = column;
    return &self->columns[worker];
}

static void close_direct_finder(Finder *finder) {
    DirectFinder *const self = (DirectFinder *)finder;
    if (self->customers) node_set_return(self->customers);
    point_index_free(self->index);
    slot_index_close(&self->slots);
    columns_free(self->columns);
    RELEASE(self->spots, self->leaves, self->radii, self->cell_radii, self);
}

static void index_customers(DirectFinder *self, const Problem *problem) {
    const uint32_t count = problem->demand.count;
    const PointIndex *index = self->index = space_index_nodes(problem->space, demand_nodes(problem));
    slot_index_open(&self->slots, index->metric, self->finder.instance->p);
    self->spots = NEW(uint32_t, count);
    self->leaves = NEW(uint32_t, count);
    self->radii = NEW(double, count);
    self->cell_radii = NEW(double, 2 * (size_t)index->first_leaf);
    for (uint32_t cell = index->first_leaf; cell < 2 * index->first_leaf; cell++)
        for (uint32_t at = index->cells[cell].begin; at < index->cells[cell].end; at++) {
            self->spots[index->spots[at].item] = at;
            self->leaves[index->spots[at].item] = cell;
        }
}

Finder *direct_finder(const Instance *instance, const OpenSites *open_sites) {
    assert(instance->problem->space->traits.kind != SPACE_NETWORK);
    const Problem *problem = instance->problem;
    DirectFinder *const self = NEW_ZEROED(DirectFinder, 1);
    self->columns = NEW_ZEROED(Column, threads_allowed());
    if (problem->space->traits.kind == SPACE_POINTS) {
        self->finder =
            (Finder){instance, open_sites, place_all, place_slot, nearest_point, point_column, close_direct_finder};
        index_customers(self, problem);
    } else {
        self->finder = (Finder){instance, open_sites, NULL, NULL, nearest_in_row, table_column, close_direct_finder};
        self->customers = node_set_of(problem->space, problem->demand.nodes, problem->demand.count);
    }
    return &self->finder;
}
