#include "tools/show/degrees.h"

#include "formats/draw/frame.h"
#include "formats/gis/crs.h"
#include "formats/gis/gdal.h"
#include "formats/records/json.h"
#include "tools/show/kept.h"
#include "tools/show/polygons.h"

#include <math.h>

/* Output held back, which trades memory for fewer starts of GDAL. */
enum { HELD_BYTES = 16 << 20 };
/* A billionth of a degree is a tenth of a millimetre. */
static const double STEPS_PER_DEGREE = 1e9;

DegreeWriter degrees_open(const Space *space) {
    DegreeWriter writer = {.crs = crs_of_space(space), .in_degrees = true};
    if (writer.crs && strcmp(writer.crs, WGS84) != 0 && crs_can_transform()) return writer;
    if (!is_geographic(space->traits.metric))
        complain("the graph's coordinates are not longitude and latitude, as GeoJSON expects; they are written as "
                 "they are, so set their system in your GIS%s",
                 writer.crs ? ", or install the package " GDAL_PACKAGE : "");
    release(writer.crs);
    return (DegreeWriter){.in_degrees = is_geographic(space->traits.metric)};
}

static double rounded(double degrees) {
    return round(degrees * STEPS_PER_DEGREE) / STEPS_PER_DEGREE + 0.0;
}

/* A line as it is written, piece by piece. */
typedef struct {
    Buffer *out;
    size_t feature, head_size; /* where the feature's text starts, and its size up to the geometry */
    size_t pieces;
    bool in_piece;
} LineCutter;

static void add_step(LineCutter *line, Point from, Point to) {
    Buffer *const out = line->out;
    if (!line->in_piece) {
        if (line->pieces++) {
            Buffer head = {0};
            buffer_add(&head, out->bytes + line->feature, line->head_size);
            buffer_add_text(out, "]}},\n");
            buffer_add(out, head.bytes, head.size);
            buffer_free(&head);
        }
        buffer_add_text(out, "{\"type\":\"LineString\",\"coordinates\":[");
        json_add_point(out, from);
        line->in_piece = true;
    }
    buffer_add_char(out, ',');
    json_add_point(out, to);
}

Point meridian_crossing(Point from, Point to) {
    const double side = copysign(180, from.x - to.x), before = side - from.x, after = to.x + side;
    return (Point){side, after == 0    ? to.y
                         : before == 0 ? from.y
                                       : rounded(from.y + (to.y - from.y) * before / (before + after))};
}

/* An end that lies on the 180th meridian makes no piece of its own. */
static void add_crossing(LineCutter *line, Point from, Point to) {
    const Point crossing = meridian_crossing(from, to);
    if (from.x != crossing.x || to.x == -crossing.x) add_step(line, from, crossing);
    line->in_piece = false;
    if (to.x != -crossing.x) add_step(line, (Point){-crossing.x, crossing.y}, to);
}

static void add_geometry(const DegreeWriter *writer, Buffer *out, size_t feature, const Point *points, size_t count,
                         const json_t *shape) {
    if (shape) {
        shape_write_json(out, shape, points);
        buffer_add_char(out, '}');
        return;
    }
    if (count == 1) {
        buffer_add_text(out, "{\"type\":\"Point\",\"coordinates\":");
        json_add_point(out, points[0]);
        buffer_add_text(out, "}}");
        return;
    }
    LineCutter line = {.out = out, .feature = feature, .head_size = out->size - feature};
    for (size_t i = 1; i < count; i++) {
        const bool crosses = writer->in_degrees && fabs(points[i].x - points[i - 1].x) > 180;
        (crosses ? add_crossing : add_step)(&line, points[i - 1], points[i]);
    }
    buffer_add_text(out, "]}}");
}

static void end_feature(DegreeWriter *writer, Output *output, size_t feature, const Point *points, size_t count,
                        const json_t *shape) {
    if (!writer->crs) {
        add_geometry(writer, &output->pending, feature, points, count, shape);
        return;
    }
    RESERVE(writer->points, writer->point_room, writer->point_count + count);
    RESERVE(writer->gaps, writer->gap_room, writer->gap_count + 1);
    memcpy(writer->points + writer->point_count, points, count * sizeof *points);
    writer->point_count += count;
    writer->gaps[writer->gap_count++] =
        (GeometryGap){feature, output->pending.size, count, json_incref((json_t *)shape)};
}

void degrees_end_feature(DegreeWriter *writer, Output *output, size_t feature, const Point *points, size_t count) {
    end_feature(writer, output, feature, points, count, NULL);
}

void degrees_end_shape(DegreeWriter *writer, Output *output, size_t feature, const json_t *shape) {
    Buffer points = {0};
    shape_add_points(&points, shape);
    end_feature(writer, output, feature, (const Point *)(void *)points.bytes, points.size / sizeof(Point), shape);
    buffer_free(&points);
}

static void transform_points(const DegreeWriter *writer, Point *points, size_t count) {
    crs_transform("the graph", writer->crs, WGS84, points, count);
    for (size_t i = 0; i < count; i++) {
        if (isnan(points[i].x))
            die("the graph has a point outside its system, %.*s", NAME_ARGS(crs_title(writer->crs)));
        points[i] = (Point){rounded(points[i].x), rounded(points[i].y)};
    }
}

void degrees_convert(const DegreeWriter *writer, Rings *rings) {
    if (writer->crs && rings->count) transform_points(writer, rings->points, rings->point_count);
    Frame frame = {.geographic = writer->crs != NULL};
    for (size_t i = 0; writer->in_degrees && i < rings->point_count; i++) {
        Point *const point = &rings->points[i];
        frame_include(&frame, *point);
        *point = (Point){rounded(frame_unwrapped(&frame, point->x)), rounded(point->y)};
    }
    repair_rings(rings, writer->in_degrees);
}

static void fill_gaps(DegreeWriter *writer, Output *output) {
    if (!writer->gap_count) return;
    transform_points(writer, writer->points, writer->point_count);
    Buffer held = output->pending, filled = {0};
    const Point *points = writer->points;
    size_t copied = 0;
    for (size_t i = 0; i < writer->gap_count; i++) {
        const GeometryGap gap = writer->gaps[i];
        buffer_add(&filled, held.bytes + copied, gap.at - copied);
        add_geometry(writer, &filled, filled.size - (gap.at - gap.feature), points, gap.point_count, gap.shape);
        json_decref(gap.shape);
        points += gap.point_count;
        copied = gap.at;
    }
    buffer_add(&filled, held.bytes + copied, held.size - copied);
    buffer_free(&held);
    output->pending = filled;
    writer->gap_count = writer->point_count = 0;
}

void degrees_flow(DegreeWriter *writer, Output *output) {
    if (output->pending.size >= HELD_BYTES) fill_gaps(writer, output);
    if (!writer->gap_count) output_flow(output);
}

void degrees_close(DegreeWriter *writer, Output *output) {
    fill_gaps(writer, output);
    RELEASE(writer->crs, writer->points, writer->gaps);
}
