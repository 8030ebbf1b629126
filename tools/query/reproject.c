/* Brings a file's points into the graph's coordinate system, all in one run of GDAL, and then snaps them. */
#include "formats/foreign/earth.h"
#include "formats/gis/gdal.h"
#include "tools/query/rows.h"

void row_set_point(Rows *rows, Row *row, Point point, bool in_degrees) {
    row->point = point;
    rows->in_degrees |= in_degrees;
    rows->off_earth |= !is_on_earth(point);
    rows->has_points = true;
}

void rows_state_crs(Rows *rows, Name stated) {
    if (rows->crs.kind == CRS_UNSTATED) rows->crs = crs_look_up(rows->file, stated, !rows->off_earth);
}

/* A real map in metres never has a node within 360 by 180 of its origin, but a small example may. */
static bool graph_is_far_from_degrees(const Space *space) {
    for (Node node = 0; node < space->traits.node_count; node++)
        if (!isnan(space_point(space, node).x)) return !is_on_earth(space_point(space, node));
    return false;
}

/* The name of the system that the rows are in, or NULL where they are taken to be in the graph's. Headings like "lon"
 * outweigh a projected --crs, which may be meant for another of the files. */
static const char *system_of_rows(Rows *rows) {
    const Crs *crs = crs_in_force(rows->file, &rows->crs, rows->given_crs);
    const bool is_angular = crs->kind == CRS_DEGREES || crs->kind == CRS_OTHER_ANGLES;
    const bool look_like_degrees = !rows->off_earth && (rows->in_degrees || rows->degrees_by_default);
    if (crs == &rows->crs && crs->kind == CRS_DEGREES && rows->off_earth && graph_is_far_from_degrees(rows->space)) {
        complain("%s: states a system in degrees, but its positions are not, so they are taken as they are",
                 rows->file);
        return NULL;
    }
    rows->in_degrees |= is_angular;
    if (crs->name && (is_angular || !look_like_degrees)) return crs->name;
    if (!look_like_degrees) return NULL;
    return graph_is_far_from_degrees(rows->space) || (crs->name && is_geographic(rows->space->traits.metric)) ? WGS84
                                                                                                              : NULL;
}

/* Without GDAL, coordinates of the same sort are compared as they are: their systems may differ by under a metre. */
static void do_without_gdal(Rows *rows, const char *from, const char *to) {
    if (rows->off_earth != graph_is_far_from_degrees(rows->space))
        die("%s: is in %.*s and the graph in %.*s; to reproject it, install the package " GDAL_PACKAGE, rows->file,
            NAME_ARGS(crs_title(from)), NAME_ARGS(crs_title(to)));
    complain("%s: is in %.*s and the graph in %.*s, but it is not reprojected without the package " GDAL_PACKAGE,
             rows->file, NAME_ARGS(crs_title(from)), NAME_ARGS(crs_title(to)));
}

static void reproject(Rows *rows, const char *from, const char *to) {
    Point *const points = NEW(Point, rows->count);
    for (size_t i = 0; i < rows->count; i++) points[i] = rows->rows[i].point;
    crs_transform(rows->file, from, to, points, rows->count);
    for (size_t i = 0; i < rows->count; i++) {
        Row *const row = &rows->rows[i];
        if (isnan(points[i].x) && !isnan(row->point.x))
            row_fault(rows, row, "the point %.9g, %.9g cannot be taken from %.*s to the graph's %.*s", row->point.x,
                      row->point.y, NAME_ARGS(crs_title(from)), NAME_ARGS(crs_title(to)));
        row->point = points[i];
    }
    if (rows->corners.count) crs_transform(rows->file, from, to, rows->corners.points, rows->corners.count);
    rows->in_degrees = false;
    release(points);
}

static void bring_to_graph(Rows *rows) {
    const char *from = system_of_rows(rows);
    char *const to = crs_of_space(rows->space);
    if (from && !to && rows->given_crs->name)
        complain("%s: the graph does not say what system it is in, so nothing is reprojected; gm-convert --crs says it",
                 rows->file);
    if (from && to && strcmp(from, to) != 0) (crs_can_transform() ? reproject : do_without_gdal)(rows, from, to);
    release(to);
}

/* Many rows may be geocoded to one centre, where a graph made from them has as many nodes, so each search is slow. */
static void snap_each_place_once(Rows *rows) {
    NameTable places = {0};
    const Row **const first_at = NEW(const Row *, rows->count);
    for (Row *row = rows->rows; row < rows->rows + rows->count; row++) {
        if (isnan(row->point.x)) continue;
        const uint32_t count = places.count;
        const uint32_t place = names_add(&places, (Name){(const char *)&row->point, sizeof row->point});
        if (place == count) first_at[place] = row;
        const Row *first = first_at[place];
        if (first == row || first->is_bad) {
            row_snap_to_node(rows, row, row->point, rows->in_degrees);
            continue;
        }
        row->node = first->node;
        row->snap = first->snap;
        row->foot = first->foot;
    }
    release(first_at);
    names_free(&places);
}

void rows_snap_points(Rows *rows) {
    if (!rows->has_points && !rows->corners.count) return;
    if (rows->is_reprojected) rows->in_degrees = false;
    if (!rows->is_reprojected) bring_to_graph(rows);
    snap_each_place_once(rows);
}

/* ogr2ogr reprojects a layer's geometry as it reads it, but not coordinates that --columns takes from attributes. */
Input *rows_open(Rows *rows, const char *path) {
    char *const target = rows->choices.columns ? NULL : crs_of_space(rows->space);
    LayerFacts facts;
    Input *const input = layer_open(path, (LayerRequest){rows->layer, target, rows->choices.id}, &facts);
    rows->has_layers = facts.through_gdal;
    rows->crs = facts.crs;
    rows->is_reprojected = target && facts.crs.name;
    if (rows->is_reprojected) crs_in_force(input->name, &rows->crs, rows->given_crs);
    release(target);
    return input;
}
