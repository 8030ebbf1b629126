/* Sites, customers and points along the roads become seeds. A lattice fills the land between them, and marks where
 * the areas end. */
#include "tools/show/seeds.h"

#include "libcommon/search/search.h"
#include "tools/show/delaunay.h"
#include "tools/show/naming.h"
#include "tools/show/trips.h"

enum {
    AMPLE_NODES = 500000,   /* of a larger network, only as many as the trips call for */
    MOST_SAMPLES = 1000000, /* along edges */
    MOST_ROAD_DEGREE = 10,  /* on average; a denser network's edges are no roads, and are not followed */
    LATTICE_STEPS = 160,    /* across the extent of the seeds */
    GAP_MARGINS = 2, /* land within this many margins of a seed, on all sides, is no hole; one more without roads */
};
static const double LEAST_MARGIN_STEPS = 2;    /* how far the areas go beyond the last seed */
static const double MOST_MARGIN_STEPS = 12;    /* where the seeds are sparse */
static const double TOLERANCES_IN_A_STEP = 12; /* for simplifying */

typedef struct {
    const Areas *areas;
    const Plan *plan;
    bool goes_nearest; /* a place belongs to its nearest site, and not with its nearest customer */
    Seed *seeds;       /* in the graph's coordinates, until they are projected */
    size_t count, room;
    Frame frame;         /* only its bounding box */
    Point scale;         /* mesh units in a unit of x and y */
    double step, margin; /* in mesh units */
} Sower;

static void sow(Sower *sower, Point at, uint32_t area, SeedRole role) {
    if (isnan(at.x + at.y)) return;
    RESERVE(sower->seeds, sower->room, sower->count + 1);
    sower->seeds[sower->count++] = (Seed){at, area, role};
}

static bool goes_nearest(const Plan *plan) {
    const Problem *problem = &plan->problem;
    if (problem->space->traits.kind == SPACE_COSTS) return false;
    if (plan->far_end != NO_NODE) return true;
    Assignment *nearest = nearest_sites(problem, problem->start);
    bool all = true;
    for (uint32_t j = 0; j < problem->listed.count; j++)
        all &= !problem_needs_service(problem, j) ||
               !is_shorter(problem->space, nearest[j].distance, plan->trips[j].distance);
    release(nearest);
    return all;
}

/* A search from the sites, or from them and the customers. */
typedef struct {
    Search *search;
    uint32_t *origins; /* by node: its nearest site, or else the area of its nearest source */
} RoadSearch;

static void add_source(const RoadSearch *roads, Node node, uint32_t origin, double distance) {
    if (isfinite(search_distance(roads->search, node))) return;
    search_add_source_at(roads->search, node, distance);
    roads->origins[node] = origin;
}

static void add_anchors(Sower *sower, const RoadSearch *roads, const uint32_t *by_customer) {
    const Plan *plan = sower->plan;
    const Customers *listed = &plan->problem.listed;
    for (uint32_t j = 0; j < listed->count; j++) {
        if (by_customer[j] == NO_NODE &&
            !(problem_needs_service(&plan->problem, j) && is_first_part(&plan->problem, j)))
            continue;
        const Point own = customer_row(plan, j).at, node = space_point(plan->problem.space, listed->nodes[j]);
        sow(sower, own, by_customer[j], SEED_ANCHOR);
        if (own.x != node.x || own.y != node.y) sow(sower, node, by_customer[j], SEED_ANCHOR);
        if (roads->search && !sower->goes_nearest) add_source(roads, listed->nodes[j], by_customer[j], 0);
    }
    for (uint32_t i = 0; sower->areas->kind != GAIN_AREAS && i < plan->site_count; i++) {
        const uint32_t area = area_of_trip(sower->areas, plan, (Assignment){0, i});
        sow(sower, plan->sites[i].at, area, SEED_ANCHOR);
        if (!roads->search) continue;
        const bool is_in_edge = plan->far_end != NO_NODE;
        add_source(roads, plan->sites[i].node, sower->goes_nearest ? i : area, is_in_edge ? plan->offset : 0);
        if (is_in_edge) add_source(roads, plan->far_end, 0, plan->edge_length - plan->offset);
    }
}

static uint32_t area_beyond(const Sower *sower, const RoadSearch *roads, Node node, double further) {
    const Assignment trip = {search_distance(roads->search, node) + further, roads->origins[node]};
    return sower->goes_nearest ? area_of_trip(sower->areas, sower->plan, trip) : trip.site;
}

/* Where a road passes the longest trip that is served, so that the areas' extent takes that in. */
static void sow_end_of_service(Sower *sower, const RoadSearch *roads, Node parent, Visit visit) {
    const Problem *problem = &sower->plan->problem;
    const double start = search_distance(roads->search, parent), limit = MIN(problem->cutoff, problem->within);
    if (start >= limit || visit.distance <= limit) return;
    sow(sower, point_along(problem->space, parent, visit.node, limit - start, visit.distance - start),
        area_beyond(sower, roads, parent, limit - start), SEED_FIRM);
}

static void sow_nodes(Sower *sower, const RoadSearch *roads) {
    const Space *space = sower->plan->problem.space;
    const double horizon = sower->goes_nearest ? sower->plan->served.worst : 0;
    for (Visit visit; search_next(roads->search, &visit);) {
        const Node parent = roads->search->parents[visit.node];
        if (parent != NO_NODE) roads->origins[visit.node] = roads->origins[parent];
        if (parent != NO_NODE && sower->goes_nearest) sow_end_of_service(sower, roads, parent, visit);
        if (!space_node_street(space, visit.node).uninhabited)
            sow(sower, space_point(space, visit.node), area_beyond(sower, roads, visit.node, 0), SEED_FIRM);
        if (roads->search->settled_count > AMPLE_NODES && visit.distance > horizon) break;
    }
}

static Point to_mesh(const Sower *sower, Point point) {
    const Frame *frame = &sower->frame;
    return (Point){MESH_SIDE / 2.0 +
                       (frame_unwrapped(frame, point.x) - (frame->low.x + frame->high.x) / 2) * sower->scale.x,
                   MESH_SIDE / 2.0 + (point.y - (frame->low.y + frame->high.y) / 2) * sower->scale.y};
}

static Point from_mesh(const Sower *sower, Point point) {
    const Frame *frame = &sower->frame;
    return (Point){(frame->low.x + frame->high.x) / 2 + (point.x - MESH_SIDE / 2.0) / sower->scale.x,
                   (frame->low.y + frame->high.y) / 2 + (point.y - MESH_SIDE / 2.0) / sower->scale.y};
}

/* The seeds that have an area take the middle half of the mesh. */
static void project_seeds(Sower *sower) {
    Frame *const frame = &sower->frame;
    double placed = 1;
    frame_include(frame, sower->plan->sites[0].at); /* so that a map of the world has its seam where the picture does */
    for (size_t i = 0; i < sower->count; i++) {
        if (sower->seeds[i].area == NO_NODE) continue;
        frame_include(frame, sower->seeds[i].at);
        placed++;
    }
    frame_fit(frame, 0);
    const Point size = {(frame->high.x - frame->low.x) * frame->scale.x,
                        (frame->high.y - frame->low.y) * frame->scale.y};
    const double zoom = MESH_SIDE / 2.0 / (size.x + size.y > 1 ? fmax(size.x, size.y) : frame->size.x);
    const double spacing = zoom * fmax(sqrt(size.x * size.y / placed), fmax(size.x, size.y) / placed);
    sower->scale = (Point){frame->scale.x * zoom, frame->scale.y * zoom};
    sower->step = MESH_SIDE / 2.0 / (double)LATTICE_STEPS;
    sower->margin = fmin(fmax(0.6 * spacing, LEAST_MARGIN_STEPS * sower->step), MOST_MARGIN_STEPS * sower->step);
    for (size_t i = 0; i < sower->count; i++) sower->seeds[i].at = to_mesh(sower, sower->seeds[i].at);
}

static bool is_near_extent(const Sower *sower, Point at) {
    const Point corner = to_mesh(sower, sower->frame.high);
    return fabs(at.x - MESH_SIDE / 2.0) <= fabs(corner.x - MESH_SIDE / 2.0) + sower->margin &&
           fabs(at.y - MESH_SIDE / 2.0) <= corner.y - MESH_SIDE / 2.0 + sower->margin;
}

/* A place on a two-way road is reached from the nearer end. Each end sows the part that it reaches first. */
static void sow_edge(Sower *sower, const RoadSearch *roads, Node node, Node head, double length) {
    const Space *space = sower->plan->problem.space;
    const Search *search = roads->search;
    const Point from = to_mesh(sower, space_point(space, node)), to = to_mesh(sower, space_point(space, head));
    const double parts = ceil(hypot(to.x - from.x, to.y - from.y) / sower->step);
    const bool wraps = sower->frame.geographic && fabs(to.x - from.x) > 180 * sower->scale.x;
    if (!(parts > 1) || wraps || !is_near_extent(sower, from)) return;
    if ((search->direction == FORWARD ? space_street(space, node, head) : space_street(space, head, node)).uninhabited)
        return;
    const double back = space_arc_length(space, search->direction, head, node);
    for (int part = 1; part < fmin(parts, 2 * LATTICE_STEPS); part++) {
        const double share = part / parts;
        if (search_distance(search, head) + (1 - share) * back < search_distance(search, node) + share * length) break;
        sow(sower, (Point){from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)},
            area_beyond(sower, roads, node, share * length), SEED_FIRM);
    }
}

static void sow_edges(Sower *sower, const RoadSearch *roads) {
    const Space *space = sower->plan->problem.space;
    if (space->traits.arc_count > (uint64_t)MOST_ROAD_DEGREE * space->traits.node_count) return;
    const size_t most = sower->count + MOST_SAMPLES;
    for (uint32_t i = 0; i < roads->search->settled_count && sower->count < most; i++) {
        const Node node = roads->search->settled[i];
        const Arcs arcs = space_arcs(space, roads->search->direction, node);
        for (uint32_t at = 0; at < arcs.count; at++)
            sow_edge(sower, roads, node, arcs.arcs[at].head, arc_length(arcs, at));
    }
}

/* Drops the seeds that the lattice would not enclose, and indexes the rest. */
static PointIndex *index_seeds(Sower *sower) {
    Point *points = NEW(Point, sower->count);
    uint32_t kept = 0;
    for (size_t i = 0; i < sower->count; i++) {
        const Seed seed = sower->seeds[i];
        if (!is_near_extent(sower, seed.at)) continue;
        points[kept] = seed.at;
        sower->seeds[kept++] = seed;
    }
    sower->count = kept;
    PointIndex *index = point_index_build(points, kept, METRIC_EUCLIDEAN);
    release(points);
    return index;
}

static bool is_on_earth(const Sower *sower, Point at) {
    const Point place = from_mesh(sower, at);
    return !sower->frame.geographic || (fabs(place.y) + sower->step / sower->scale.y < 90 &&
                                        fabs(place.x - sower->frame.meridian) + sower->step / sower->scale.x < 180);
}

/* Among points, any place has a trip of its own. */
static uint32_t area_in_the_open(const Sower *sower, const PointIndex *sites, Point at) {
    Assignment trip;
    trip.site = point_index_nearest(sites, from_mesh(sower, at), &trip.distance);
    trip.distance = metric_trip(&sower->plan->problem.space->traits, trip.distance);
    return area_of_trip(sower->areas, sower->plan, trip);
}

/* The areas end a margin from the seeds, but only where they face open land: a morphological closing. */
static void sow_lattice(Sower *sower) {
    const Problem *problem = &sower->plan->problem;
    const double step = sower->step,
                 gap = (GAP_MARGINS + (problem->space->traits.kind != SPACE_NETWORK)) * sower->margin,
                 rim = gap + 2 * step;
    const Point low = to_mesh(sower, sower->frame.low), high = to_mesh(sower, sower->frame.high);
    const uint32_t columns = (uint32_t)((high.x - low.x + 2 * rim) / step) + 1;
    const uint32_t count = columns * ((uint32_t)((high.y - low.y + 2 * rim) / step) + 1);
    PointIndex *sown = index_seeds(sower);
    Point *places = NEW(Point, count), *open = NEW(Point, count);
    Keyed *nearest = NEW(Keyed, count);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t row = i / columns, column = i % columns;
        places[i] = (Point){low.x - rim + column * step, low.y - rim + row * step};
        nearest[i].item = point_index_nearest(sown, places[i], &nearest[i].key);
        const bool is_outermost = !row || !column || column + 1 == columns || i + columns >= count;
        open[i] = is_outermost || nearest[i].key > gap ? places[i] : (Point){NAN, NAN};
    }
    PointIndex *open_land = point_index_build(open, count, METRIC_EUCLIDEAN);
    const bool has_own_trips = sower->goes_nearest && problem->space->traits.kind == SPACE_POINTS;
    PointIndex *sites = has_own_trips ? space_index_nodes(problem->space, problem->start) : NULL;
    for (uint32_t i = 0; i < count; i++) {
        double to_open = 0;
        if (isnan(open[i].x)) point_index_nearest(open_land, places[i], &to_open);
        if (!is_on_earth(sower, places[i]) || to_open == 0 ||
            (nearest[i].key > sower->margin && to_open < gap - sower->margin + step)) {
            sow(sower, places[i], NO_NODE, SEED_FILLER);
        } else if (nearest[i].key > step / 2) {
            sow(sower, places[i],
                sites ? area_in_the_open(sower, sites, places[i]) : sower->seeds[nearest[i].item].area, SEED_FILLER);
        }
    }
    point_index_free(sown);
    point_index_free(open_land);
    if (sites) point_index_free(sites);
    RELEASE(places, open, nearest);
}

Rings trace_areas(const Areas *areas, const Plan *plan, const uint32_t *by_customer) {
    const Space *space = plan->problem.space;
    Sower sower = {areas, plan, areas->kind != GAIN_AREAS && goes_nearest(plan),
                   .frame = {.geographic = is_geographic(space->traits.metric)}};
    RoadSearch roads = {0};
    if (space->traits.kind == SPACE_NETWORK) {
        roads = (RoadSearch){search_borrow(space, NULL), NEW_ZEROED(uint32_t, space->traits.node_count)};
        search_keep_parents(roads.search);
        search_reset(roads.search, opposite(plan->problem.direction));
    }
    add_anchors(&sower, &roads, by_customer);
    if (roads.search) sow_nodes(&sower, &roads);
    project_seeds(&sower);
    Rings rings = {0};
    if (sower.frame.has_points) {
        if (roads.search) sow_edges(&sower, &roads);
        sow_lattice(&sower);
        rings = coverage_trace(sower.seeds, (uint32_t)sower.count, sower.step / TOLERANCES_IN_A_STEP);
    }
    for (size_t i = 0; i < rings.point_count; i++) rings.points[i] = from_mesh(&sower, rings.points[i]);
    if (roads.search) search_return(roads.search);
    RELEASE(roads.origins, sower.seeds);
    return rings;
}
