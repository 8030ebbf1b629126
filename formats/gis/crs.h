/* Coordinate reference systems. GDAL knows them; we keep only a name that it takes, and what kind of system that is. */
#ifndef GM_GIS_CRS_H
#define GM_GIS_CRS_H

#include "formats/gis/crs_name.h"
#include "libcommon/space/draft.h"
#include "libcommon/space/space.h"

typedef enum {
    CRS_UNSTATED,
    CRS_DEGREES,
    CRS_OTHER_ANGLES, /* longitude and latitude, but not in degrees */
    CRS_PLANE,
    CRS_STRETCHED, /* a plane on which lengths are far from true */
} CrsKind;

/* Start from {0}. Coordinates are always east first, whatever order the system's authority gives. */
typedef struct {
    CrsKind kind;
    char *name;    /* like EPSG:25832, or WKT, or a PROJ string; NULL for a system that cannot be transformed */
    double metres; /* in a plane's unit; 0 where that is not known */
} Crs;

void crs_free(Crs *crs);

Crs crs_from_wkt(Name wkt);
/* The system that a file states. Where GDAL is missing or does not know it, its kind is guessed, with a warning if the
 * file's coordinates `could_be_degrees`. */
Crs crs_look_up(const char *file, Name stated, bool could_be_degrees);
/* The value of --crs. Dies unless it is known. NULL gives an unstated system. */
Crs crs_from_option(const char *value);
/* What a file states, and failing that what --crs gives. Says so where the two differ. */
const Crs *crs_in_force(const char *file, const Crs *stated, const Crs *given);

/* Whether the programs that crs_transform() needs are there. */
bool crs_can_transform(void);
/* A point that is NaN, or that has no place in the other system, comes out as NaN. */
void crs_transform(const char *file, const char *from, const char *to, Point *points, size_t count);
/* The same, but false in place of dying where GDAL knows no way between the two. */
bool crs_try_transform(const char *file, const char *from, const char *to, Point *points, size_t count);

/* Measures the scale of a plane at some of the points. One that is far from true comes back as CRS_STRETCHED, if it
 * `may_move`; otherwise there is a message. The result borrows the name. */
Crs crs_judge_scale(const char *file, const Crs *crs, const Point *points, size_t count, bool may_move);
/* Says that a length of 1 in the draft is so many metres, or with 0 that this is not known. */
void set_length_unit(Draft *draft, double metres);
/* The metres in a length of 1; 0 where the lengths are not known to be distances. */
double metres_in_length(const Space *space);

/* The name of the system of a graph's coordinates, to be released; or NULL. */
char *crs_of_space(const Space *space);
/* Says that a draft's coordinates, `points`, are in that system, and sets its metric. Coordinates in other angles or on
 * a stretched map are turned into degrees, so that lengths come out true. */
void crs_apply(const char *file, const Crs *crs, Point *points, size_t count, Draft *draft);

#endif
