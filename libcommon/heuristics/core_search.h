/* The search for a better choice in a core: the few sites that the Lagrangian relaxation favours. */
#ifndef GM_HEURISTICS_CORE_SEARCH_H
#define GM_HEURISTICS_CORE_SEARCH_H

#include "libcommon/bound/ball_ascent.h"
#include "libcommon/pmedian/incumbent.h"

/* A fraction below this says nothing about a site, since the ascent keeps every active site above a floor. */
#define LEAST_FRACTION 0.002

typedef struct {
    double patience;  /* the search ends after this many rounds in a row without gain */
    uint32_t breadth; /* sites in the core for each site to open */
    bool is_narrow;   /* the core gets no extra sites for a small p, since the customers are many */
    double scans;     /* annealing trials in a round, for each core site; 0 for swap descent alone */
    double work;      /* no round starts after this many ball entries have been looked at */
    uint64_t stream;  /* which stream of random numbers to use */
} CoreSettings;

/* Improves the incumbent's choice and cost if it can, and returns the work done. */
double search_core(Incumbent *incumbent, const BallAscent *ascent, CoreSettings settings);

#endif
