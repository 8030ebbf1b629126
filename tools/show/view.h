/* The forms in which gm-show writes plans. */
#ifndef GM_SHOW_VIEW_H
#define GM_SHOW_VIEW_H

#include "formats/io/output.h"
#include "tools/show/breakdown.h"
#include "tools/show/comparison.h"
#include "tools/show/degrees.h"
#include "tools/show/listing.h"
#include "tools/show/naming.h"
#include "tools/show/package.h"
#include "tools/show/page.h"
#include "tools/show/scene.h"
#include "tools/show/tour.h"

/* The kinds of GeoJSON feature. */
typedef enum {
    SITE_FEATURES,
    CUSTOMER_FEATURES,
    RIVAL_FEATURES,
    ROUTE_FEATURES,
    COVERED_FEATURES,
    AREA_FEATURES,
    BAND_FEATURES,
    GAIN_FEATURES,
    ALL_FEATURES
} FeatureKind;

static inline bool is_area_layer(FeatureKind layer) {
    return layer >= AREA_FEATURES && layer <= GAIN_FEATURES;
}

static inline AreaKind area_kind(FeatureKind layer) {
    return layer == BAND_FEATURES ? BAND_AREAS : layer == GAIN_FEATURES ? GAIN_AREAS : SITE_AREAS;
}

/* Start with the members up to `comparison` set. */
typedef struct {
    const Space *space;
    Output output;
    bool only_sites, wide, compares;
    const char *title; /* may be NULL */
    FeatureKind layer;
    Breakdown breakdown;
    Comparison comparison; /* with `compares`, every plan is added to it before a form sees it */
    Sheet groups, bands;   /* of a report, until they are written */
    Listing listing;       /* for CSV */
    bool lost_column;      /* a warning has said that the CSV lacks a kept column */
    uint64_t records;      /* read so far */
    uint64_t shown;        /* plans */
    uint64_t written;      /* summaries or features */
    uint64_t unplaced;     /* customers and sites on nodes without coordinates */
    CostCurves tour;       /* answers that are kept until it is known whether they make a tour */
    Buffer held_summary;   /* of the tour's first answer, in case it stays alone */
    Scene scene;
    Page page;
    DegreeWriter degrees; /* for GeoJSON */
    size_t feature_start; /* in the pending output */
    Package package;
} View;

typedef struct {
    bool needs_lines;
    void (*begin)(View *view); /* each may be NULL */
    void (*add)(View *view, Plan *plan);
    void (*end)(View *view);
} Form;

extern const Form TABLE_FORM, CSV_FORM, GEOJSON_FORM, SVG_FORM, HTML_FORM;
extern const Form AREA_SVG_FORM, GPKG_FORM, XLSX_FORM;
extern const Form COMPARISON_TABLE_FORM, COMPARISON_CSV_FORM, COMPARISON_SVG_FORM;

/* Dies, with advice, unless the graph has coordinates. */
void expect_coordinates(const View *view);
/* Adds to `unplaced` the plan's customers and sites whose nodes have no coordinates. */
void count_unplaced(View *view, const Plan *plan);
/* Warns, once in a run, that a table lacks this kept column. NULL is for no column. */
void warn_of_lost_column(View *view, const char *heading);
/* With the limits of --bands. There are no areas of gain where there is nothing to compare the plan with. */
Areas layer_areas(const View *view, Plan *plan, AreaKind kind);

#endif
