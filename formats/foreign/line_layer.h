/* What GeoJSON and GIS layers of lines share: their attributes of length, speed and direction, and their system. */
#ifndef GM_FOREIGN_LINE_LAYER_H
#define GM_FOREIGN_LINE_LAYER_H

#include "formats/foreign/polylines.h"
#include "formats/foreign/speeds.h"
#include "formats/foreign/street_columns.h"

typedef enum { LINE_LENGTH, LINE_SPEED, LINE_CLASS, LINE_ONEWAY, LINE_ATTRIBUTES } LineAttribute;

typedef struct {
    const Text *where; /* at the current feature */
    const ReadOptions *options;
    const char *chosen[LINE_ATTRIBUTES]; /* the attributes to read; NULL for none */
    double common_speed;                 /* in km/h, from --kmh or a number as --speed; otherwise NAN */
    bool in_miles;                       /* the heading of the speeds says so */
    Polylines lines;
    OnewayColumn oneway;

    uint64_t others;         /* geometries that are not lines */
    uint64_t off_earth_line; /* the first line of the file with a position that cannot be degrees; 0 for none */
    bool swappable;          /* every position would be valid degrees with its two numbers swapped */
    bool keeps_plane;        /* a stretched map is measured as it is drawn */

    /* From the attributes that no option names. */
    PolylineRoad road;  /* of the current feature */
    Buffer length_back; /* of the current feature, if it `has_length_back` */
    bool has_length_back, any_has_length_back, has_row_each_way;
    NameTable storeys;
    uint64_t ruled; /* lines that Overture's rules made one-way */
    UnreadColumns unread;
} LineLayer;

/* Dies if the options contradict each other. */
LineLayer line_layer_open(const Text *where, const ReadOptions *options);
/* End each line with polylines_end_line(). */
void line_layer_add_vertex(LineLayer *layer, Point point);
/* Whether a feature may lack the attribute. */
bool line_layer_can_spare(const LineLayer *layer, LineAttribute attribute);
/* STREET_OTHER for an attribute that is chosen, or that the options overrule. */
StreetColumn line_layer_column(const LineLayer *layer, Name heading);
/* For a feature that has lines, give each of its attributes to the first, and then the chosen ones to the second. */
void line_layer_see(LineLayer *layer, StreetColumn kind, Name heading, Name value);
void line_layer_end_feature(LineLayer *layer, const Name values[LINE_ATTRIBUTES]);
/* Builds the network. A plane's lengths are in its own unit, which `crs` may state. */
void line_layer_finish(LineLayer *layer, const Crs *crs, Draft *draft);

#endif
