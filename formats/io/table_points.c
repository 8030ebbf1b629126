/* Where a row is: in two columns of coordinates, or in one of WKT or of "latitude, longitude". */
#include "formats/io/degrees.h"
#include "formats/io/table.h"
#include "formats/io/wkb.h"

#include <ctype.h>
#include <math.h>

enum { EPSG_WGS84 = 4326 };

bool table_is_coordinate(const Table *table, size_t column) {
    for (ColumnKind kind = COLUMN_LONGITUDE; kind <= COLUMN_GEOMETRY; kind++)
        if (table_is_headed(table, column, kind)) return true;
    return false;
}

uint64_t place_srid(Name cell) {
    return wkb_kind(cell) == WKT_NONE ? wkt_srid(cell) : wkb_srid(cell);
}

PlaceForm place_form_of(Name cell) {
    const WktKind kind = wkb_kind(cell) == WKT_NONE ? wkt_leading_kind(cell) : wkb_kind(cell);
    if (kind == WKT_LINE) return PLACE_WKT_LINE;
    if (kind != WKT_NONE) return place_srid(cell) == EPSG_WGS84 ? PLACE_WKT_DEGREES : PLACE_WKT;
    Ordinate pair[2];
    if (!parse_ordinate_pair(cell, pair)) return PLACE_NONE;
    if (fabs(pair[0].value) > 180 || fabs(pair[1].value) > 180) return PLACE_X_Y;
    if (pair[0].axis && pair[1].axis) return PLACE_COMPASS;
    if (!memchr(cell.text, '.', cell.length)) return PLACE_WHOLE_PAIR;
    return fabs(pair[0].value) > 90 ? PLACE_LON_LAT : PLACE_LAT_LON;
}

static bool has_word(const Table *table, size_t column, ColumnKind kind) {
    return table->headings && heading_has_word(table->headings[column], kind);
}

/* NO_COLUMN unless just one column of numbers has such a word. */
static size_t only_column_with_word(const Table *table, ColumnKind kind) {
    size_t found = NO_COLUMN;
    for (size_t column = 0; column < table->width; column++) {
        if (!(table->profiles[column].numeric || table->profiles[column].angles) || !has_word(table, column, kind))
            continue;
        if (found != NO_COLUMN) return NO_COLUMN;
        found = column;
    }
    return found;
}

PointColumns table_chosen_point(const Table *table, size_t x, size_t y) {
    const bool x_is_latitude = has_word(table, x, COLUMN_LATITUDE) || table_is_headed(table, x, COLUMN_OTHER_LATITUDE);
    const size_t east = x_is_latitude ? y : x, north = x_is_latitude ? x : y;
    const bool geographic =
        (has_word(table, east, COLUMN_LONGITUDE) || table_is_headed(table, east, COLUMN_OTHER_LONGITUDE)) &&
        (has_word(table, north, COLUMN_LATITUDE) || table_is_headed(table, north, COLUMN_OTHER_LATITUDE));
    return geographic ? (PointColumns){east, north, true, PLACE_NONE} : (PointColumns){x, y, false, PLACE_NONE};
}

/* The order of a pair, if the heading gives it. */
static PlaceForm headed_order(const Table *table, size_t column) {
    const Name heading = table_heading(table, column);
    if (heading_match(heading, "latlon* latlng latitudelon*") != SIZE_MAX) return PLACE_LAT_LON;
    if (heading_match(heading, "lonlat lnglat longlat longitudelat*") != SIZE_MAX) return PLACE_LON_LAT;
    return heading_match(heading, "xy") != SIZE_MAX ? PLACE_X_Y : PLACE_NONE;
}

bool table_order_is_guessed(const Table *table, PointColumns columns) {
    return columns.form == PLACE_LAT_LON && headed_order(table, columns.x) == PLACE_NONE;
}

bool table_one_point_column(const Table *table, size_t column, PointColumns *columns) {
    PlaceForm form = table->profiles[column].place_form;
    if (!column && table->text.input->has_geometry && form == PLACE_NONE) form = PLACE_WKT;
    if (form == PLACE_NONE || form == PLACE_WKT_LINE) return false;
    if (form != PLACE_WKT && form != PLACE_WKT_DEGREES) {
        const bool is_headed = table_is_headed(table, column, COLUMN_GEOMETRY);
        if (!is_headed && (form == PLACE_WHOLE_PAIR || form == PLACE_X_Y)) return false;
        if (headed_order(table, column) != PLACE_NONE) form = headed_order(table, column);
        if (form == PLACE_WHOLE_PAIR) form = PLACE_LAT_LON;
    }
    *columns = (PointColumns){column, column, form != PLACE_WKT && form != PLACE_X_Y, form};
    return true;
}

static bool take_both(size_t x, size_t y, bool geographic, PointColumns *columns) {
    *columns = (PointColumns){x, y, geographic, PLACE_NONE};
    return x != NO_COLUMN && y != NO_COLUMN && x != y;
}

static bool take_usual(const Table *table, ColumnKind x, ColumnKind y, bool geographic, PointColumns *columns) {
    return take_both(table_usual_column(table, x), table_usual_column(table, y), geographic, columns);
}

bool table_point_columns(const Table *table, PointColumns *columns) {
    if ((table->text.input->has_geometry && table_one_point_column(table, 0, columns)) ||
        take_usual(table, COLUMN_LONGITUDE, COLUMN_LATITUDE, true, columns) ||
        take_usual(table, COLUMN_X, COLUMN_Y, false, columns) ||
        take_both(only_column_with_word(table, COLUMN_LONGITUDE), only_column_with_word(table, COLUMN_LATITUDE), true,
                  columns) ||
        take_usual(table, COLUMN_OTHER_LONGITUDE, COLUMN_OTHER_LATITUDE, true, columns) ||
        take_usual(table, COLUMN_OTHER_X, COLUMN_OTHER_Y, false, columns))
        return true;
    /* Two columns of places are the ends of an edge or a trip, unless a heading singles one out. */
    size_t found = 0;
    for (size_t column = 0; column < table->width; column++) {
        if (!table_one_point_column(table, column, columns)) continue;
        if (table_is_headed(table, column, COLUMN_GEOMETRY)) return true;
        found++;
    }
    return found == 1;
}

/* A cell's compass points overrule its column's order. */
static const char *parse_place(Name cell, PlaceForm form, Point *point) {
    if (form == PLACE_WKT || form == PLACE_WKT_DEGREES)
        return (wkb_kind(cell) == WKT_NONE ? parse_wkt_point : parse_wkb_point)(cell, point);
    Ordinate pair[2];
    if (!parse_ordinate_pair(cell, pair)) return "is not two numbers with a comma between them";
    const bool is_stated = pair[0].axis || pair[1].axis;
    if (form == PLACE_COMPASS && !is_stated) return "lacks the N or S and the E or W that the first place has";
    const bool y_first = is_stated ? pair[0].axis == 'y' || pair[1].axis == 'x' : form == PLACE_LAT_LON;
    *point = (Point){pair[y_first].value, pair[!y_first].value};
    return NULL;
}

/* An ordinate that has a degree sign or a compass point does not end in a digit. */
static bool ends_in_mark(Name cell) {
    return cell.length && !isdigit((unsigned char)cell.text[cell.length - 1]);
}

static double read_ordinate(Table *table, size_t column, char axis, const char *what) {
    const Name cell = table_cell(table, column);
    if (!ends_in_mark(cell)) return table_number(table, column, what);
    Ordinate ordinate;
    if (!parse_ordinate(cell, &ordinate)) {
        if (name_contains(cell, "°"))
            text_die(&table->text, "the %s \"%.*s\" is not in degrees like -48.2, 48.2°S or 48°12'30\"S", what,
                     NAME_ARGS(excerpt(cell)));
        return table_number(table, column, what);
    }
    if (ordinate.axis && ordinate.axis != axis)
        text_die(&table->text, "the %s \"%.*s\" is toward the %s; are the columns swapped?", what,
                 NAME_ARGS(excerpt(cell)), axis == 'x' ? "north or south" : "east or west");
    return ordinate.value;
}

static bool try_ordinate(const Table *table, size_t column, double *value) {
    const Name cell = table_cell(table, column);
    Ordinate ordinate;
    if (!ends_in_mark(cell) || !parse_ordinate(cell, &ordinate)) return table_try_number(table, column, value);
    *value = ordinate.value;
    return true;
}

Point table_point(Table *table, PointColumns columns) {
    Point point;
    if (columns.form == PLACE_NONE) {
        point.x = read_ordinate(table, columns.x, 'x', columns.geographic ? "longitude" : "x coordinate");
        point.y = read_ordinate(table, columns.y, 'y', columns.geographic ? "latitude" : "y coordinate");
        return point;
    }
    const Name cell = table_cell(table, columns.x);
    if (!cell.length) text_die(&table->text, "the place is missing");
    const char *fault = parse_place(cell, columns.form, &point);
    if (fault) text_die(&table->text, "the place \"%.*s\" %s", NAME_ARGS(excerpt(cell)), fault);
    return point;
}

bool table_try_point(const Table *table, PointColumns columns, Point *point) {
    if (columns.form != PLACE_NONE) return !parse_place(table_cell(table, columns.x), columns.form, point);
    return try_ordinate(table, columns.x, &point->x) && try_ordinate(table, columns.y, &point->y);
}
