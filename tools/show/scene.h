/* What a map shows, gathered from one plan or several. */
#ifndef GM_SHOW_SCENE_H
#define GM_SHOW_SCENE_H

#include "formats/draw/dots.h"
#include "formats/draw/frame.h"
#include "formats/draw/strokes.h"
#include "formats/draw/svg.h"
#include "tools/show/areas.h"
#include "tools/show/facts.h"

typedef struct {
    Point at;
    Point pixel;          /* where it is drawn, which is aside from its place if another marker is there */
    uint32_t id, caption; /* in the scene's `captions` */
    uint32_t colour;
    bool fixed, is_rival;
    Load load;
    double trade, trade_change, share; /* in a market; the change may be NAN */
    double fullness;                   /* NAN without a capacity */
    char letter;                       /* 0 unless the legend lists it */
} Marker;

/* With up to this many sites, the legend lists them all, each under a letter. */
enum { MOST_LISTED = 24 };

/* What a customer's colour shows: its site, our share of it, or how many sites it has in reach. */
typedef enum { BY_SITE, BY_SHARE, BY_BACKUP } Shading;

typedef struct {
    double least;
    const char *colour, *words;
} Shade;

/* Start from {0}. A line's site is a position in `markers`, and so is a customer's kind unless it is in shades_of(). */
typedef struct {
    size_t plan_count;
    Marker *markers;
    size_t marker_count, marker_room;
    uint32_t listed[MOST_LISTED]; /* the markers in the legend */
    size_t listed_count;
    Shading shading; /* as the first plan asks */
    Marker *rivals;  /* of the first plan, from the one that loses most */
    size_t rival_count;
    NameTable captions;
    Dots customers;  /* those who are served, and within any reach */
    Dots outsiders;  /* the rest */
    Dots worst;      /* whose trip is the longest, where that was the question */
    Dots candidates; /* that were not chosen */
    MapLines routes, covered;
    Areas areas; /* of the first plan; drawn in place of the routes, if there are any */
    Fact facts[MOST_FACTS];
    size_t fact_count;
    Figure weight_name; /* of the first plan */
    bool has_reach, has_fixed, has_capacities;
} Scene;

void scene_add(Scene *scene, Plan *plan, bool only_sites);
void scene_free(Scene *scene);
/* The bounding box of all that the scene shows, before frame_fit(). */
Frame scene_frame(const Scene *scene, const Space *space);

Strokes street_strokes(const Space *space, const Frame *frame);
/* For draw_lines(), which frees them. Call colour_markers() first. */
Strokes route_strokes(const Scene *scene, const MapLines *lines, const Frame *frame);
void draw_lines(Buffer *out, Strokes *strokes, double thinnest, double thickest, size_t most_bytes);
/* Of every site on a map of bands or gains, and of the symbols in any map's key. */
static inline uint32_t plain_colour(const Scene *scene) {
    return scene->areas.kind == SITE_AREAS ? 0 : COLOURS - 1;
}

/* Appends the SVG. It projects and merges the scene's dots in place, so call it once. `title` may be NULL. */
void map_write(Scene *scene, const Space *space, const char *title, Buffer *out);

/* Gives sites whose districts touch different colours. The customers must not have been projected yet. */
void colour_markers(Scene *scene, const Frame *frame);

/* Part of gathering a scene: takes the first plan's shading and rivals. */
void scene_take_trade(Scene *scene, const Plan *plan);
/* The colours of BY_SHARE or BY_BACKUP, by rising `least`. The last has no colour, and ends the list. */
const Shade *shades_of(Shading shading);
uint32_t customer_shade(Shading shading, const Plan *plan, uint32_t customer);

/* How the map drew its symbols, which the legend repeats. */
typedef struct {
    double heaviest, largest_radius; /* of the customers' dots */
    bool weights_differ, merged;
} Symbols;

double dot_radius(const Symbols *symbols, double weight);
void draw_marker(Buffer *out, const Marker *marker, Point at, double radius);
/* A bar, filled from the left. */
void draw_gauge(Buffer *out, Point at, double half_width, double share);
void draw_candidate(Buffer *out, Point at, double side);
void draw_crosses(Buffer *out, const Dot *dots, size_t count, double arm);
void draw_ring(Buffer *out, Point at);
/* Draws the sites with their tooltips and, where there is room, their names. */
void draw_markers(Buffer *out, Scene *scene, const Space *space, const Frame *frame);
/* With the answer's id, if the map has several. The text may be in `storage`. */
Name marker_caption(const Scene *scene, const Marker *marker, Buffer *storage);

/* Chooses the sites that the legend lists, the new ones first and of many the busiest, and gives each a letter. */
void legend_choose_sites(Scene *scene);
/* Wider for longer names, within limits. */
double legend_width(const Scene *scene);
/* Draws from the origin down, and returns the height. */
double legend_write(const Scene *scene, const Space *space, const Symbols *symbols, Buffer *out);

#endif
