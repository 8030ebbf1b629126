/* Answers as points of cost against p. A series is the answers to problems that differ only in p. */
#ifndef GM_SHOW_TOUR_H
#define GM_SHOW_TOUR_H

#include "tools/show/naming.h"

/* What a chart plots: the figure that the problem makes best, in the form that means most to a reader. */
typedef enum {
    MEAN_TRIP,
    CUT_OFF_TRIP,
    WORST_TRIP_MEASURE,
    SHARE_COVERED,
    SHARE_CAPTURED,
    SHARE_OF_WORTH,
    PLAIN_COST
} TourMeasure;

static inline bool is_share_measure(TourMeasure measure) {
    return measure >= SHARE_COVERED && measure <= SHARE_OF_WORTH;
}

typedef struct {
    double p, cost, lambda, mean, worst;
    double total_weight;   /* with backup, times the sum of the worths */
    double covered, twice; /* shares, for backup */
    Figure proof, currency;
    TourMeasure measure;
    uint32_t cost_unit;            /* in the tour's `texts`; a fractional stop does not know its own */
    uint32_t fixed;                /* how many of its sites are fixed */
    uint32_t series;               /* in the tour's `series_keys` */
    uint32_t id;                   /* in its `texts` */
    size_t first_site, site_count; /* in its `sites`, which leave out the fixed ones */
    bool given, optimal, filled, fractional;
} TourStop;

/* Start from {0}. */
typedef struct {
    TourStop *stops;
    TitledSite *sites;
    size_t count, room, site_count, site_room;
    NameTable series_keys, texts;
} CostCurves;

/* Whether gm-tour wrote the answer. */
bool is_from_tour(const Plan *plan);
/* Whether the tour has no answer yet in the plan's series. A fractional stop belongs with the answer before it. */
bool tour_lacks_series(const CostCurves *tour, const Plan *plan);
void tour_add(CostCurves *tour, const Plan *plan);
/* Orders the stops by series and then by p, as the functions below need. */
void tour_sort(CostCurves *tour);
/* Whether some series has answers for more than one p. */
bool tour_has_curve(const CostCurves *tour);
/* Empty unless all the answers' costs have the same. */
Name tour_cost_unit(const CostCurves *tour);
/* Whether every answer has fixed sites, so that people count the sites added to those. */
bool tour_adds(const CostCurves *tour);
/* These two are for one series. Where the last stop costs more than another, as when sites cost money to open, the
 * first returns the cheapest stop; otherwise NULL. */
const TourStop *tour_turning_point(const CostCurves *tour);
void tour_write_table(const CostCurves *tour, const Space *space, Buffer *out);
/* Appends the titles of a stop's sites or, if they are many, how they differ from those of `before` (or NULL). */
void tour_list_sites(const CostCurves *tour, const Space *space, const TourStop *stop, const TourStop *before,
                     Buffer *out);
/* `title` may be NULL. */
void tour_write_chart(const CostCurves *tour, const Space *space, const char *title, Buffer *out);
void tour_free(CostCurves *tour);

#endif
