#include "tools/show/polygons.h"

#include "formats/foreign/features.h"

#include "formats/draw/frame.h"
#include "formats/io/text.h"
#include "formats/records/json.h"
#include "libcommon/base/sort.h"

#include <geos_c.h>

typedef GEOSGeometry Geometry;

/* GEOS's error handler. It does not return, so no result of GEOS needs checking. */
static void fail(const char *message, void *unused) {
    (void)unused;
    die("GEOS cannot make the areas: %s", message);
}

static GEOSContextHandle_t geos;

static void start_geos(void) {
    geos = GEOS_init_r();
    if (!geos) out_of_memory();
    GEOSContext_setErrorMessageHandler_r(geos, fail, NULL);
}

/* Frees the old geometry. */
static Geometry *replace(Geometry *old, Geometry *new) {
    GEOSGeom_destroy_r(geos, old);
    return new;
}

/* A multipolygon of the rings from `first` up to `end`, made valid. */
static Geometry *geometry_of(const Rings *rings, size_t first, size_t end) {
    Geometry **loops = NEW(Geometry *, end - first), **polygons = NEW(Geometry *, end - first);
    unsigned count = 0;
    for (size_t i = first, shell = 0; i < end; i++) {
        const Ring *ring = &rings->rings[i];
        loops[i - first] = GEOSGeom_createLinearRing_r(
            geos, GEOSCoordSeq_copyFromBuffer_r(geos, &rings->points[ring->first].x, (unsigned)ring->count, 0, 0));
        if (i + 1 < end && ring[1].is_hole) continue;
        polygons[count++] =
            GEOSGeom_createPolygon_r(geos, loops[shell], loops + shell + 1, (unsigned)(i - first - shell));
        shell = i + 1 - first;
    }
    Geometry *all = GEOSGeom_createCollection_r(geos, GEOS_MULTIPOLYGON, polygons, count);
    RELEASE(loops, polygons);
    if (GEOSisValid_r(geos, all)) return all;
    GEOSMakeValidParams *how = GEOSMakeValidParams_create_r(geos);
    GEOSMakeValidParams_setMethod_r(geos, how, GEOS_MAKE_VALID_STRUCTURE);
    GEOSMakeValidParams_setKeepCollapsed_r(geos, how, 0);
    all = replace(all, GEOSMakeValidWithParams_r(geos, all, how));
    GEOSMakeValidParams_destroy_r(geos, how);
    return all;
}

static void add_ring(Rings *rings, const Geometry *ring, uint32_t area, bool is_hole, double shift) {
    const GEOSCoordSequence *points = GEOSGeom_getCoordSeq_r(geos, ring);
    unsigned count = 0;
    char is_anticlockwise = 0;
    GEOSCoordSeq_getSize_r(geos, points, &count);
    GEOSCoordSeq_isCCW_r(geos, points, &is_anticlockwise);
    rings_begin(rings, area, is_hole);
    for (unsigned i = 0; i < count; i++) {
        Point at;
        GEOSCoordSeq_getXY_r(geos, points, is_hole == (is_anticlockwise != 0) ? count - 1 - i : i, &at.x, &at.y);
        rings_extend(rings, (Point){at.x + shift, at.y});
    }
}

/* Leaves out any lines and points. */
static void add_polygons(Rings *rings, const Geometry *geometry, uint32_t area, double shift) {
    const int type = GEOSGeomTypeId_r(geos, geometry);
    if (type == GEOS_MULTIPOLYGON || type == GEOS_GEOMETRYCOLLECTION)
        for (int i = 0; i < GEOSGetNumGeometries_r(geos, geometry); i++)
            add_polygons(rings, GEOSGetGeometryN_r(geos, geometry, i), area, shift);
    if (type != GEOS_POLYGON || GEOSisEmpty_r(geos, geometry)) return;
    add_ring(rings, GEOSGetExteriorRing_r(geos, geometry), area, false, shift);
    for (int i = 0; i < GEOSGetNumInteriorRings_r(geos, geometry); i++)
        add_ring(rings, GEOSGetInteriorRingN_r(geos, geometry, i), area, true, shift);
}

bool keeps_polygons(const Plan *plan) {
    for (size_t j = 0; j < json_array_size(plan->shapes); j++)
        if (!geometry_is(json_array_get(plan->shapes, j), "Polygon") &&
            !geometry_is(json_array_get(plan->shapes, j), "MultiPolygon"))
            return false;
    return json_array_size(plan->shapes) > 0;
}

/* Closes each ring, and pads it to the four points that GEOS demands. */
static void read_polygon(Rings *rings, const json_t *polygon, Frame *frame) {
    for (size_t i = 0; i < json_array_size(polygon); i++) {
        const json_t *ring = json_array_get(polygon, i);
        const size_t count = json_array_size(ring);
        rings_begin(rings, 0, i > 0);
        for (size_t at = 0; at <= MAX(count, 3); at++) {
            const json_t *pair = json_array_get(ring, at < count ? at : 0);
            const Point point = {json_number_value(json_array_get(pair, 0)),
                                 json_number_value(json_array_get(pair, 1))};
            frame_include(frame, point);
            rings_extend(rings, (Point){frame_unwrapped(frame, point.x), point.y});
        }
    }
}

static Geometry *read_shape(const json_t *shape, Frame *frame) {
    const json_t *coordinates = json_object_get(shape, "coordinates");
    Rings rings = {0};
    if (geometry_is(shape, "Polygon")) {
        read_polygon(&rings, coordinates, frame);
    } else {
        for (size_t i = 0; i < json_array_size(coordinates); i++)
            read_polygon(&rings, json_array_get(coordinates, i), frame);
    }
    Geometry *geometry = geometry_of(&rings, 0, rings.count);
    rings_free(&rings);
    return geometry;
}

Rings dissolve_polygons(const Plan *plan, const uint32_t *by_customer) {
    const uint32_t count = plan->problem.listed.count;
    Keyed *order = NEW(Keyed, count);
    for (uint32_t j = 0; j < count; j++) order[j] = (Keyed){by_customer[j], j};
    sort_keyed(order, count);
    start_geos();
    Frame frame = {.geographic = is_geographic(plan->problem.space->traits.metric)};
    Geometry **parts = NEW(Geometry *, count), **unions = NEW(Geometry *, count);
    Rings rings = {0};
    uint32_t done = 0;
    for (uint32_t at = 0; at < count && order[at].key != NO_NODE; done++) {
        const uint32_t area = (uint32_t)order[at].key;
        unsigned size = 0;
        for (; at < count && order[at].key == area; at++)
            parts[size++] = read_shape(json_array_get(plan->shapes, row_of(&plan->problem, order[at].item)), &frame);
        Geometry *own = GEOSGeom_createCollection_r(geos, GEOS_GEOMETRYCOLLECTION, parts, size);
        own = replace(own, GEOSUnaryUnion_r(geos, own));
        for (uint32_t i = 0; i < done; i++)
            if (GEOSIntersects_r(geos, own, unions[i])) own = replace(own, GEOSDifference_r(geos, own, unions[i]));
        add_polygons(&rings, own, area, 0);
        unions[done] = own;
    }
    while (done--) GEOSGeom_destroy_r(geos, unions[done]);
    GEOS_finish_r(geos);
    RELEASE(order, parts, unions);
    return rings;
}

static void add_cut_polygons(Rings *rings, const Geometry *geometry, uint32_t area) {
    for (int middle = -360; middle <= 360; middle += 360) {
        Geometry *part = GEOSGeom_createRectangle_r(geos, middle - 180, -90, middle + 180, 90);
        part = replace(part, GEOSIntersection_r(geos, geometry, part));
        add_polygons(rings, part, area, -middle);
        GEOSGeom_destroy_r(geos, part);
    }
}

void repair_rings(Rings *rings, bool in_degrees) {
    bool is_off_the_map = false;
    for (size_t i = 0; in_degrees && i < rings->point_count; i++)
        is_off_the_map |= fabs(rings->points[i].x) > 180 || fabs(rings->points[i].y) > 90;
    start_geos();
    Rings repaired = {0};
    for (size_t first = 0, end = 0; first < rings->count; first = end) {
        const uint32_t area = rings->rings[first].area;
        end = rings_find(rings, area + 1);
        Geometry *geometry = geometry_of(rings, first, end);
        if (is_off_the_map) {
            add_cut_polygons(&repaired, geometry, area);
        } else {
            add_polygons(&repaired, geometry, area, 0);
        }
        GEOSGeom_destroy_r(geos, geometry);
    }
    GEOS_finish_r(geos);
    rings_free(rings);
    *rings = repaired;
}
