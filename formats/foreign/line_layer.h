/* What GeoJSON and GIS layers of lines share: their attributes of length, speed and direction, and their system. */
#ifndef GM_FOREIGN_LINE_LAYER_H
#define GM_FOREIGN_LINE_LAYER_H

#include "formats/foreign/polylines.h"
#include "formats/foreign/speeds.h"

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
    Buffer unread_heading;   /* the first attribute that looks like a direction and is not read */
    uint64_t unread_count;   /* the features that it restricts */
} LineLayer;

/* Dies if the options contradict each other. */
LineLayer line_layer_open(const Text *where, const ReadOptions *options);
/* End each line with polylines_end_line(). */
void line_layer_add_vertex(LineLayer *layer, Point point);
/* Whether a feature may lack the attribute. */
bool line_layer_can_spare(const LineLayer *layer, LineAttribute attribute);
/* Takes the values of the chosen attributes, for a feature that has lines. */
void line_layer_end_feature(LineLayer *layer, const Name values[LINE_ATTRIBUTES]);
/* Takes the value of any attribute, where no --oneway was given. `by_heading` is what is_oneway_heading() says. */
void line_layer_note_direction(LineLayer *layer, Name heading, bool by_heading, Name value);
/* Builds the network. A plane's lengths are in its own unit, and are marked as metres where `crs` says so. */
void line_layer_finish(LineLayer *layer, const Crs *crs, Draft *draft);

#endif
