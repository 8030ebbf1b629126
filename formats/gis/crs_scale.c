/* What a length on a map is on the ground. */
#include "formats/gis/crs.h"
#include "formats/io/number.h"
#include "libcommon/space/metric.h"

/* Grids for a country or a continent are true to within the first share. Beyond the second, as on a map of the world,
 * the great circle is much the better measure. */
static const double NOTABLE_STRETCH = 0.02, GROSS_STRETCH = 0.05;
/* Short enough for the scale to be the same all along it, and long enough for the digits that GDAL prints. */
static const double STEP_METRES = 100;
static const double WGS84_RADIUS = 6378137, WGS84_ECCENTRICITY_SQUARED = 0.00669437999014;
enum { SAMPLED_POINTS = 16, CORNERS = 3 }; /* each point, and a step from it along each axis */

static Place on_ellipsoid(Point degrees) {
    const double longitude = degrees.x * M_PI / 180, sine = sin(degrees.y * M_PI / 180);
    const double normal = WGS84_RADIUS / sqrt(1 - WGS84_ECCENTRICITY_SQUARED * sine * sine);
    const double from_axis = normal * cos(degrees.y * M_PI / 180);
    return (Place){
        {from_axis * cos(longitude), from_axis * sin(longitude), normal * (1 - WGS84_ECCENTRICITY_SQUARED) * sine}};
}

/* The largest relative error of a length in any direction, from the axes of Tissot's indicatrix. */
static double stretch_at(const Point corners[CORNERS]) {
    const Place origin = on_ellipsoid(corners[0]), east = on_ellipsoid(corners[1]), north = on_ellipsoid(corners[2]);
    double xx = 0, xy = 0, yy = 0;
    for (size_t axis = 0; axis < AXES; axis++) {
        const double x = (east.at[axis] - origin.at[axis]) / STEP_METRES;
        const double y = (north.at[axis] - origin.at[axis]) / STEP_METRES;
        xx += x * x;
        xy += x * y;
        yy += y * y;
    }
    const double mean = (xx + yy) / 2, spread = hypot((xx - yy) / 2, xy);
    return fmax(fabs(1 / sqrt(mean + spread) - 1), fabs(1 / sqrt(mean - spread) - 1));
}

/* The second largest among the sample, so that one stray point does not decide. 0 where GDAL cannot tell. */
static double measure_stretch(const char *file, const Crs *crs, const Point *points, size_t count) {
    Point corners[SAMPLED_POINTS * CORNERS];
    const double step = STEP_METRES / crs->metres;
    size_t used = 0;
    for (size_t i = 0; i < SAMPLED_POINTS; i++) {
        size_t at = count * i / SAMPLED_POINTS;
        while (at < count && isnan(points[at].x)) at++;
        if (at == count) break;
        corners[used++] = points[at];
        corners[used++] = (Point){points[at].x + step, points[at].y};
        corners[used++] = (Point){points[at].x, points[at].y + step};
    }
    if (!used || !crs_try_transform(file, crs->name, WGS84, corners, used)) return 0;
    double largest = 0, second = 0;
    for (size_t at = 0; at < used; at += CORNERS) {
        const double stretch = stretch_at(corners + at);
        if (!isfinite(stretch)) return 0;
        second = fmax(second, fmin(largest, stretch));
        largest = fmax(largest, stretch);
    }
    return second;
}

Crs crs_judge_scale(const char *file, const Crs *crs, const Point *points, size_t count, bool may_move) {
    Crs judged = *crs;
    const double stretch =
        crs->kind == CRS_PLANE && crs->name && crs->metres > 0 ? measure_stretch(file, crs, points, count) : 0;
    if (stretch > GROSS_STRETCH && may_move) {
        judged.kind = CRS_STRETCHED;
    } else if (stretch > NOTABLE_STRETCH) {
        complain("%s: %.*s distorts lengths here by up to %.0f%%; for true ones, reproject it: ogr2ogr -t_srs " WGS84,
                 file, NAME_ARGS(crs_title(crs->name)), 100 * stretch);
    }
    return judged;
}

/* A unit such as the foot is stored in a note and not in the traits, so that the graph's checksum does not change. */
void set_length_unit(Draft *draft, double metres) {
    Buffer text = {0};
    if (metres != 0 && metres != 1) buffer_printf(&text, "%.15g", metres);
    draft->traits.unit = metres == 1 ? UNIT_METRES : UNIT_UNKNOWN;
    draft_set_note(draft, NOTE_UNIT_METRES, name_from(buffer_text(&text)));
    buffer_free(&text);
}

double metres_in_length(const Space *space) {
    if (space->traits.unit != UNIT_UNKNOWN) return space->traits.unit == UNIT_METRES;
    const char *note = space_note(space, NOTE_UNIT_METRES);
    double metres = 0;
    return note && !parse_amount(name_from(note), &metres) && metres >= 1 / LARGEST_NUMBER ? metres : 0;
}
