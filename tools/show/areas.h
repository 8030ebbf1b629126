/* A plan's map divided into polygons: by site, by the length of the trip, or by how that has changed. */
#ifndef GM_SHOW_AREAS_H
#define GM_SHOW_AREAS_H

#include "formats/draw/frame.h"
#include "tools/show/coverage.h"
#include "tools/show/units.h"

typedef enum { SITE_AREAS, BAND_AREAS, GAIN_AREAS, AREA_KINDS } AreaKind;
/* The areas of GAIN_AREAS. A trip is much shorter if it saves more than `limits[0]`. */
enum { LONGER_TRIP, SAME_TRIP, SHORTER_TRIP, MUCH_SHORTER_TRIP, GAINS };

typedef struct {
    AreaKind kind;
    uint32_t count; /* the sites; the limits and one band beyond them; or GAINS. An area may have no ring. */
    Rings rings;    /* in the graph's coordinates, but longitudes run on past 180 degrees */
    Load *loads;    /* by area: its customers */
    double *limits;
    size_t limit_count;
} Areas;

/* The areas are valid and do not overlap. `limits` are for BAND_AREAS, which without any chooses round ones.
 * GAIN_AREAS needs the plan's `before`. The graph must have coordinates. */
Areas areas_of(const Plan *plan, AreaKind kind, const double *limits, size_t limit_count);
void areas_free(Areas *areas);

enum { MOST_OWN_LIMITS = 5 };
/* Bands of a round width that suit the trips. Returns how many limits there are. */
size_t round_band_limits(const Plan *plan, double limits[MOST_OWN_LIMITS]);

/* How many separate polygons an area has. */
uint32_t area_pieces(const Areas *areas, uint32_t area);
/* How many areas are in more than one piece, in words. */
Phrase pieces_phrase(const Areas *areas);
/* These two are for bands and gains. */
Phrase area_caption(const Areas *areas, const Space *space, uint32_t area);
Figure area_colour(const Areas *areas, uint32_t area);
/* Appends the `d` of an SVG path, in pixels with that many decimals. It is empty for an area without rings. */
void area_write_path(const Areas *areas, uint32_t area, const Frame *frame, int decimals, Buffer *out);

#endif
