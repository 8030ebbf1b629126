/* What is left of an instance once some sites are decided: open at most `p` more of the free sites, and let each
 * customer pay the least of its cap and its listed costs at them. A cap may be only the edge of the customer's ball,
 * so a choice can cost less here than it truly does, but never more unless it is already known to be no good. */
#ifndef GM_PROOF_CORE_H
#define GM_PROOF_CORE_H

#include "libcommon/pmedian/balls.h"

typedef enum { SITE_FREE, SITE_OPEN, SITE_CLOSED } SiteState;

typedef struct {
    Run *run;
    uint32_t customer_count, site_count;
    double p;       /* a fraction only on a tour */
    double ceiling; /* a customer who pays this much makes a choice no good */

    uint32_t *ids;   /* by site, ascending: its number in the instance */
    uint8_t *states; /* by site */
    uint32_t *free;  /* the free sites, ascending */
    uint32_t free_count;

    size_t *first;   /* by customer, and one more: where its list starts */
    double *caps;    /* by customer */
    bool *edged;     /* by customer: its cap is only the edge of its ball. Kept only as core_open() left it */
    uint32_t *sites; /* the lists: free sites only, */
    double *costs;   /* with costs that never fall and are below the cap */
    size_t room;     /* for entries, booked with the run */
} Core;

/* Copies the balls, leaving out the sites that `states`, by the instance's numbers, calls closed. `p` counts the open
 * ones too. Where memory is short, these two note that with the run and return false, with nothing to close. */
bool core_open(Core *core, const Balls *balls, const uint8_t *states, double p, double ceiling);
bool core_clone(Core *core, const Core *original);
void core_close(Core *core);

/* Makes `core`, which is `from` or has room for it, what is left of `from` under these states. They must agree with
 * what `from` has decided. */
void core_narrow(Core *core, const Core *from, const uint8_t *states);
/* Keeps only the choices in which the customer pays at most `cost`. Takes full effect at the next core_narrow(). */
void core_promise(Core *core, uint32_t customer, double cost);

/* The cost of opening the first `count` of these free sites. */
double core_cost(const Core *core, const uint32_t *sites, uint32_t count);
/* Renames them by the instance's numbers, appends the open sites, and returns the new count. */
uint32_t core_complete(const Core *core, uint32_t *sites, uint32_t count);

static inline size_t core_entries(const Core *core) {
    return core->first[core->customer_count];
}

/* Whether it is plain what to open: nothing, or everything. */
static inline bool core_is_plain(const Core *core) {
    return core->p < 1 || core->p >= core->free_count;
}

/* The least that the customer can pay. */
static inline double core_floor(const Core *core, uint32_t customer) {
    const size_t first = core->first[customer];
    return first < core->first[customer + 1] ? MIN(core->costs[first], core->caps[customer]) : core->caps[customer];
}

#endif
