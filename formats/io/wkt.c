#include "formats/io/wkt.h"

#include "formats/io/number.h"
#include "formats/io/outline.h"
#include "formats/io/text.h"

#include <ctype.h>

enum { MOST_ORDINATES = 4 }; /* x, y, z and m */

/* Takes the word or mark off the front, in any letter case, if it is there. */
static bool take(Name *rest, const char *word) {
    *rest = skip_space(*rest);
    const Name wanted = name_from(word);
    if (!names_alike((Name){rest->text, MIN(rest->length, wanted.length)}, wanted)) return false;
    *rest = name_after(*rest, wanted.length);
    return true;
}

static Name take_token(Name *rest) {
    *rest = skip_space(*rest);
    return take_until(rest, " \t\n,;()");
}

static uint64_t take_srid(Name *rest) {
    uint64_t srid = 0;
    return take(rest, "SRID=") && parse_count(take_token(rest), &srid) && take(rest, ";") ? srid : 0;
}

/* Leaves `rest` at the first bracket, or at EMPTY. */
static WktKind take_kind(Name *rest, bool *multiple) {
    take_srid(rest);
    *multiple = take(rest, "MULTI");
    const WktKind kind = take(rest, "POINT")        ? WKT_POINT
                         : take(rest, "POLYGON")    ? WKT_POLYGON
                         : take(rest, "LINESTRING") ? WKT_LINE
                                                    : WKT_NONE;
    take(rest, "Z");
    take(rest, "M");
    Name ahead = *rest;
    return take(&ahead, "(") || take(&ahead, "EMPTY") ? kind : WKT_NONE;
}

WktKind wkt_kind(Name text) {
    bool multiple = false;
    return take_kind(&text, &multiple);
}

static bool take_collection_word(Name *rest) {
    take_srid(rest);
    return take(rest, "GEOMETRYCOLLECTION");
}

WktKind wkt_leading_kind(Name text) {
    Name rest = text;
    if (!take_collection_word(&rest)) return wkt_kind(text);
    WktKind found = WKT_POINT;
    for (; rest.length && found != WKT_POLYGON; rest = name_after(rest, 1)) {
        const WktKind kind = isalpha((unsigned char)*rest.text) ? wkt_kind(rest) : WKT_NONE;
        if (kind == WKT_POLYGON || kind == WKT_LINE) found = kind;
    }
    return found;
}

uint64_t wkt_srid(Name text) {
    return take_srid(&text);
}

bool wkt_has_height(Name text) {
    const char *bracket = memchr(text.text, '(', text.length);
    const Name tag = trimmed((Name){text.text, bracket ? (size_t)(bracket - text.text) : 0});
    if (tag.length < 2 || (toupper((unsigned char)tag.text[tag.length - 1]) == 'M' &&
                           toupper((unsigned char)tag.text[tag.length - 2]) != 'Z'))
        return false;
    text = name_after(text, (size_t)(bracket - text.text));
    while (take(&text, "(")) continue;
    take_token(&text);
    take_token(&text);
    double height = 0;
    return !parse_number(take_token(&text), &height) && height != 0;
}

static bool take_position(Name *rest, Point *point) {
    double ordinates[MOST_ORDINATES] = {0};
    size_t count = 0;
    for (Name token; (token = take_token(rest)).length; count++)
        if (count == MOST_ORDINATES || parse_number(token, &ordinates[count])) return false;
    *point = (Point){ordinates[0], ordinates[1]};
    return count >= 2;
}

static bool take_point(Name *rest, Point *point) {
    return take(rest, "(") && take_position(rest, point) && take(rest, ")");
}

static bool take_ring(Name *rest, Outline *outline) {
    if (!take(rest, "(")) return false;
    do {
        Point corner;
        if (!take_position(rest, &corner)) return false;
        outline_add_corner(outline, corner);
    } while (take(rest, ","));
    outline_end_ring(outline);
    return take(rest, ")");
}

static bool take_polygon(Name *rest, Outline *outline) {
    if (!take(rest, "(")) return false;
    do {
        if (!take_ring(rest, outline)) return false;
    } while (take(rest, ","));
    outline_end_polygon(outline);
    return take(rest, ")");
}

static bool take_polygons(Name *rest, bool multiple, Outline *outline) {
    bool valid = (!multiple || take(rest, "(")) && take_polygon(rest, outline);
    while (valid && multiple && take(rest, ",")) valid = take_polygon(rest, outline);
    return valid && (!multiple || take(rest, ")"));
}

/* A collection stands inside its largest polygon, or else at its one point. KML often pairs a polygon with the point of
 * its label. */
static const char *parse_collection(Name rest, Point *point) {
    Outline outline = {0};
    size_t points = 0;
    bool valid = true;
    while (valid && rest.length) {
        Name member = rest;
        bool multiple = false;
        const WktKind kind = isalpha((unsigned char)*rest.text) ? take_kind(&member, &multiple) : WKT_NONE;
        const bool is_place = (kind == WKT_POLYGON || kind == WKT_POINT) && !take(&member, "EMPTY");
        if (is_place && kind == WKT_POLYGON) valid = take_polygons(&member, multiple, &outline);
        if (is_place && kind == WKT_POINT) points += multiple ? 2 : 1;
        if (is_place && kind == WKT_POINT && !multiple) valid = take_point(&member, point);
        rest = is_place ? member : name_after(rest, 1);
    }
    const bool has_polygon = outline_finish(&outline, point);
    if (!valid) return "is broken or cut off";
    return has_polygon || points == 1 ? NULL : "has no polygon, and not just one point";
}

const char *parse_wkt_point(Name text, Point *point) {
    if (take_collection_word(&text)) return parse_collection(text, point);
    bool multiple = false, valid = false;
    const WktKind kind = take_kind(&text, &multiple);
    if (kind != WKT_POINT && kind != WKT_POLYGON) return "is not a WKT point or polygon";
    if (take(&text, "EMPTY")) return "is empty";
    if (kind == WKT_POLYGON) {
        Outline outline = {0};
        valid = take_polygons(&text, multiple, &outline);
        valid &= outline_finish(&outline, point);
    } else {
        if (multiple && memchr(text.text, ',', text.length)) return "has several points";
        Name inner = text;
        const bool nested = multiple && take(&inner, "(") && take_point(&inner, point) && take(&inner, ")");
        if (nested) text = inner;
        valid = nested || take_point(&text, point);
    }
    return valid && !skip_space(text).length ? NULL : "is broken or cut off";
}
