#include "formats/io/wkb.h"

#include "formats/io/outline.h"
#include "formats/io/text.h"
#include "libcommon/space/traits.h"

#include <ctype.h>
#include <math.h>

enum { WKB_POINT = 1, WKB_LINE, WKB_POLYGON, WKB_MULTIPOINT, WKB_MULTILINE, WKB_MULTIPOLYGON };
enum { SHORTEST_WKB = 42 }; /* digits, of a point */
/* PostGIS flags these in the type; ISO adds 1000 to it for Z, 2000 for M and 3000 for both. */
static const uint64_t HAS_Z = 0x80000000, HAS_M = 0x40000000, HAS_SRID = 0x20000000;

typedef struct {
    Name rest;
    bool little_endian, broken;
    int extra_ordinates;
    uint64_t srid;
} Wkb;

static uint64_t take_bytes(Wkb *wkb, size_t count) {
    uint64_t value = 0;
    wkb->broken |= wkb->rest.length < 2 * count;
    if (wkb->broken) return 0;
    for (size_t i = 0; i < 2 * count; i++) {
        const int c = tolower((unsigned char)wkb->rest.text[wkb->little_endian ? (2 * count - 1 - i) ^ 1 : i]);
        wkb->broken |= !isxdigit(c);
        value = value << 4 | (uint64_t)((isdigit(c) ? c - '0' : c - 'a' + 10) & 15);
    }
    wkb->rest = name_after(wkb->rest, 2 * count);
    return value;
}

static uint64_t take_type(Wkb *wkb) {
    const uint64_t order = take_bytes(wkb, 1);
    wkb->little_endian = order;
    const uint64_t flagged = take_bytes(wkb, 4), type = flagged & (HAS_SRID - 1), iso = type / 1000;
    wkb->broken |= order > 1 || iso > 3;
    wkb->extra_ordinates = ((flagged & HAS_Z) || iso % 2) + ((flagged & HAS_M) || iso >= 2);
    if (flagged & HAS_SRID) wkb->srid = take_bytes(wkb, 4);
    return type % 1000;
}

static Point take_position(Wkb *wkb) {
    double xy[2];
    for (int axis = 0; axis < 2; axis++) {
        const uint64_t bits = take_bytes(wkb, sizeof bits);
        memcpy(&xy[axis], &bits, sizeof bits);
        wkb->broken |= !(fabs(xy[axis]) <= LARGEST_NUMBER);
    }
    for (int i = 0; i < wkb->extra_ordinates; i++) take_bytes(wkb, sizeof(double));
    return (Point){xy[0], xy[1]};
}

static void take_polygon(Wkb *wkb, Outline *outline) {
    for (uint64_t rings = take_bytes(wkb, 4); rings && !wkb->broken; rings--) {
        uint64_t corners = take_bytes(wkb, 4);
        wkb->broken |= !corners;
        for (; corners && !wkb->broken; corners--) outline_add_corner(outline, take_position(wkb));
        if (!wkb->broken) outline_end_ring(outline);
    }
    if (!wkb->broken) outline_end_polygon(outline);
}

WktKind wkb_kind(Name text) {
    static const WktKind KINDS[] = {WKT_NONE, WKT_POINT, WKT_LINE, WKT_POLYGON, WKT_POINT, WKT_LINE, WKT_POLYGON};
    if (text.length < SHORTEST_WKB || *text.text != '0') return WKT_NONE;
    Wkb wkb = {.rest = text};
    const uint64_t type = take_type(&wkb);
    return wkb.broken || type >= COUNT_OF(KINDS) ? WKT_NONE : KINDS[type];
}

uint64_t wkb_srid(Name text) {
    Wkb wkb = {.rest = text};
    take_type(&wkb);
    return wkb.srid;
}

bool parse_wkb_lines(Name text, void (*add)(void *context, const Point *vertex), void *context) {
    Wkb wkb = {.rest = text};
    const bool multiple = take_type(&wkb) == WKB_MULTILINE;
    for (uint64_t lines = multiple ? take_bytes(&wkb, 4) : 1; lines && !wkb.broken; lines--) {
        if (multiple && take_type(&wkb) != WKB_LINE) return false;
        for (uint64_t vertices = take_bytes(&wkb, 4); vertices; vertices--) {
            const Point vertex = take_position(&wkb);
            if (wkb.broken) return false;
            add(context, &vertex);
        }
        add(context, NULL);
    }
    return !wkb.broken && !wkb.rest.length;
}

const char *parse_wkb_point(Name text, Point *point) {
    if (wkb_kind(text) == WKT_LINE) return "is a line, not a point or polygon";
    Wkb wkb = {.rest = text};
    const uint64_t type = take_type(&wkb);
    const bool multiple = type >= WKB_MULTIPOINT, is_point = type == WKB_POINT || type == WKB_MULTIPOINT;
    uint64_t parts = multiple ? take_bytes(&wkb, 4) : 1;
    if (is_point && parts != 1) return "has not just one point";
    Outline outline = {0};
    for (; parts && !wkb.broken; parts--) {
        if (multiple && take_type(&wkb) != (is_point ? WKB_POINT : WKB_POLYGON)) wkb.broken = true;
        if (is_point) *point = take_position(&wkb);
        if (!is_point) take_polygon(&wkb, &outline);
    }
    const bool has_place = outline_finish(&outline, point) || is_point;
    return has_place && !wkb.broken && !wkb.rest.length ? NULL : "is empty, broken or cut off";
}
