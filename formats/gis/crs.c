#include "formats/gis/crs.h"

#include "formats/gis/gdal.h"
#include "formats/io/number.h"
#include "formats/io/text.h"

#include <math.h>
#include <stdlib.h>

void crs_free(Crs *crs) {
    release(crs->name);
    *crs = (Crs){0};
}

/* The number after the name in an element like UNIT["foot",0.3048]: metres, or radians. */
static double unit_size(const char *unit) {
    const char *comma = unit ? strstr(unit, "\",") : NULL;
    double size = 0;
    if (comma && parse_amount((Name){comma + 2, strcspn(comma + 2, ",]")}, &size)) return 0;
    return size;
}

/* WKT 2 gives the axes' unit after CS, where a polar map's axes also have angles. WKT 1 gives it last. */
static double axis_unit(const char *element) {
    const char *axes = strstr(element, ",CS["), *last = NULL;
    const char *length = axes && *element != 'G' ? strstr(axes, "LENGTHUNIT[") : NULL;
    if (axes) return unit_size(length ? length : strstr(axes, "UNIT["));
    for (const char *unit = element; (unit = strstr(unit, "UNIT[")); unit++) last = unit;
    return unit_size(last);
}

static bool has_any(const char *text, const char *const *parts) {
    while (*parts && !strstr(text, *parts)) parts++;
    return *parts;
}

/* The first system in the text that has coordinates of its own: in a compound system, the horizontal one. */
static char *horizontal_element(char *wkt) {
    static const char *const KEYWORDS[] = {"PROJCRS[", "PROJCS[", "GEOGCRS[", "GEOGCS[",
                                           "GEODCRS[", "ENGCRS[", "LOCAL_CS["};
    char *first = NULL;
    for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++) {
        char *const found = strstr(wkt, KEYWORDS[i]);
        if (found && (!first || found < first)) first = found;
    }
    if (first) first[wkt_element_length(first)] = '\0';
    return first;
}

/* A GeoPackage calls a missing system "Undefined". A local one is a plane that cannot be transformed. The
 * projections of web maps count as stretched even at the equator; any other is judged by crs_judge_scale(). */
Crs crs_from_wkt(Name wkt) {
    static const char *const STRETCHING[] = {"Pseudo Mercator", "Mercator_Auxiliary_Sphere", "\"Mercator (variant",
                                             "\"Mercator_1SP",  "\"Equidistant Cylindrical", NULL};
    if (!is_crs_wkt(wkt)) return (Crs){0};
    char *const line = wkt_on_one_line(wkt);
    const char *element = horizontal_element(line);
    Crs crs = {0};
    if (element && !name_starts_with(crs_title(element), "Undefined")) {
        const double unit = axis_unit(element);
        if (*element == 'G' && !strstr(element, ",CS[Cartesian")) {
            crs.kind = unit == 0 || fabs(unit * 180 / M_PI - 1) < 1e-6 ? CRS_DEGREES : CRS_OTHER_ANGLES;
        } else {
            crs = (Crs){has_any(element, STRETCHING) ? CRS_STRETCHED : CRS_PLANE, NULL, unit};
        }
        if (*element == 'G' || *element == 'P') crs.name = crs_name(wkt);
    }
    release(line);
    return crs;
}

/* Unstated where GDAL is missing or does not know the name. */
static Crs ask_gdal(const char *file, const char *name) {
    if (!strcmp(name, WGS84)) return (Crs){CRS_DEGREES, crs_name(name_from(name)), 0};
    if (is_crs_wkt(name_from(name))) return crs_from_wkt(name_from(name));
    if (!program_is_installed("gdalsrsinfo")) return (Crs){0};
    SubprocessReport report = {0};
    /* It would first try the name as a file's, so it runs in the root folder. */
    Buffer text = gdal_run(file, (const char *[]){"gdalsrsinfo", "-o", "wkt2", name, NULL}, "/", &report);
    if (report.failed && !strstr(buffer_text(&report.messages), "failed to load SRS")) gdal_check(file, &report);
    const size_t start = strspn(text.bytes, " \n");
    Crs crs = report.failed ? (Crs){0} : crs_from_wkt((Name){text.bytes + start, text.size - start});
    if (crs.name) {
        release(crs.name);
        crs.name = crs_name(name_from(name));
    }
    buffer_free(&report.messages);
    buffer_free(&text);
    return crs;
}

/* Hardly any map in metres fits within 360 by 180, so coordinates that do are degrees, unless the name says otherwise:
 * EPSG numbers its geographic systems, with a few exceptions, from 4000 to 19999. */
static CrsKind guess_kind(const char *name, Name stated, bool could_be_degrees) {
    if (name_contains(stated, "proj=longlat")) return CRS_DEGREES;
    if (!name) return could_be_degrees && name_contains(stated, ":4326") ? CRS_DEGREES : CRS_PLANE;
    const unsigned long code = strncmp(name, "EPSG:", 5) ? 0 : strtoul(name + 5, NULL, 10);
    if (code == 3857 || code == 900913) return CRS_STRETCHED;
    return could_be_degrees && ((code >= 4000 && code < 20000) || !strncmp(name, "OGC:", 4)) ? CRS_DEGREES : CRS_PLANE;
}

Crs crs_look_up(const char *file, Name stated, bool could_be_degrees) {
    if (!stated.length) return (Crs){0};
    char *const name = crs_name(stated);
    Crs crs = name ? ask_gdal(file, name) : (Crs){0};
    if (crs.kind != CRS_UNSTATED) {
        release(name);
        return crs;
    }
    const bool asked = !name || program_is_installed("gdalsrsinfo");
    crs = (Crs){guess_kind(name, stated, could_be_degrees), asked ? NULL : name, 0};
    const char *taken = crs.kind == CRS_DEGREES ? "in degrees" : "on a plane";
    if (asked) {
        complain("%s: the system \"%.*s\" is unknown, so it is taken to be %s", file, NAME_ARGS(excerpt(stated)),
                 taken);
        release(name);
    } else if (could_be_degrees && *name != '+') {
        complain("%s: %s is taken to be %s; to have it looked up, install the package " GDAL_PACKAGE, file, name,
                 taken);
    }
    return crs;
}

Crs crs_from_option(const char *value) {
    if (!value) return (Crs){0};
    char *const name = crs_name(name_from(value));
    const Crs crs = name ? ask_gdal("--crs", name) : (Crs){0};
    if (name && !crs.name && !program_is_installed("gdalsrsinfo"))
        die("--crs %s needs GDAL; install the package " GDAL_PACKAGE, value);
    if (!crs.name) die("--crs takes a known coordinate system, as in EPSG:25832, not \"%s\"", value);
    release(name);
    return crs;
}

const Crs *crs_in_force(const char *file, const Crs *stated, const Crs *given) {
    if (!stated->name) return given->name ? given : stated;
    if (given->name && strcmp(stated->name, given->name) != 0)
        complain("%s: states that it is in %.*s, so --crs does not apply to it", file,
                 NAME_ARGS(crs_title(stated->name)));
    return stated;
}

bool crs_can_transform(void) {
    return program_is_installed("gdaltransform");
}

/* The points that are still to be written to gdaltransform. */
typedef struct {
    const Point *next, *end;
} PointFeed;

static size_t write_points(Input *input, char *bytes, size_t size) {
    enum { LONGEST_POINT = 64 };
    PointFeed *const feed = input->state;
    Buffer text = {0};
    for (; feed->next < feed->end && text.size + LONGEST_POINT <= size; feed->next++)
        if (!isnan(feed->next->x)) buffer_printf(&text, "%.17g %.17g\n", feed->next->x, feed->next->y);
    size = text.size;
    if (size) memcpy(bytes, text.bytes, size);
    buffer_free(&text);
    return size;
}

/* False unless a whole line is there. A point that fails has a line of words. */
static bool read_point(Input *input, Point *point) {
    const size_t size = input_peek_line(input);
    if (!size) return false;
    Name rest = {input_bytes(input), size - 1}, x, y;
    input_consume(input, size);
    next_word(&rest, &x);
    next_word(&rest, &y);
    if (parse_number(x, &point->x) || parse_number(y, &point->y)) *point = (Point){NAN, NAN};
    return true;
}

static bool transform(const char *file, const char *from, const char *to, Point *points, size_t count, bool must) {
    const char *const arguments[] = {"gdaltransform", "-s_srs", from, "-t_srs", to, "-output_xy", NULL};
    PointFeed feed = {points, points + count};
    SubprocessReport report = {0};
    Input *const input =
        gdal_start(input_layer(input_from_memory(file, "", 0), write_points, NULL, &feed), arguments, "/", &report);
    size_t done = 0;
    while (done < count && (isnan(points[done].x) || read_point(input, &points[done]))) done++;
    input_peek(input, SIZE_MAX);
    if (must && report.failed) gdal_check(file, &report);
    if (must && done < count) die("%s: GDAL's output is cut short: %zu of %zu points", file, done, count);
    buffer_free(&report.messages);
    input_close(input);
    return !report.failed && done == count;
}

void crs_transform(const char *file, const char *from, const char *to, Point *points, size_t count) {
    transform(file, from, to, points, count, true);
}

bool crs_try_transform(const char *file, const char *from, const char *to, Point *points, size_t count) {
    return crs_can_transform() && transform(file, from, to, points, count, false);
}

/* The note goes through crs_name() since a graph file may come from anywhere. */
char *crs_of_space(const Space *space) {
    const char *note = space_note(space, NOTE_CRS);
    if (note && *note) return crs_name(name_from(note));
    return space->traits.metric == METRIC_GREAT_CIRCLE ? crs_name(name_from(WGS84)) : NULL;
}

static void turn_into_degrees(const char *file, const char *from, Point *points, size_t count) {
    size_t placed = 0;
    for (size_t i = 0; i < count; i++) placed += isnan(points[i].x) == 0;
    crs_transform(file, from, WGS84, points, count);
    for (size_t i = 0; i < count; i++) placed -= isnan(points[i].x) == 0;
    if (placed) die("%s: %zu of its positions lie outside %.*s", file, placed, NAME_ARGS(crs_title(from)));
}

void crs_apply(const char *file, const Crs *crs, Point *points, size_t count, Draft *draft) {
    if (crs->kind == CRS_UNSTATED) return;
    const bool moves = crs->name && (crs->kind == CRS_OTHER_ANGLES || crs->kind == CRS_STRETCHED);
    if (moves) turn_into_degrees(file, crs->name, points, count);
    if (moves || crs->kind == CRS_DEGREES) {
        draft->traits.metric = METRIC_GREAT_CIRCLE;
    } else if (is_geographic(draft->traits.metric)) {
        draft->traits.metric = METRIC_EUCLIDEAN;
    }
    const bool needs_note = !moves && crs->name && strcmp(crs->name, WGS84) != 0;
    draft_set_note(draft, NOTE_CRS, name_from(needs_note ? crs->name : ""));
}
