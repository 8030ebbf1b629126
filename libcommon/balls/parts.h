/* What the files that store and grow balls share. */
#ifndef GM_BALLS_PARTS_H
#define GM_BALLS_PARTS_H

#include "libcommon/balls/balls.h"

enum { BALL_ENTRY_BYTES = sizeof(double) + sizeof(uint32_t) };
/* So few entries that neither a forecast nor a second thread is worth its overhead. */
enum { FEW_BALL_ENTRIES = 1 << 20 };

/* One thread's work area. */
typedef struct {
    Keyed *entries;    /* room for every member, and one more */
    bool *is_held;     /* by site; false between uses */
    double *distances; /* by lane and member, for the hierarchy; NULL until needed */
} BallScratch;

struct BallWorkspace {
    bool *is_member;      /* by site */
    PointIndex *index;    /* of the members, in a points space */
    Targets targets;      /* the members, from the first growth that has a hierarchy */
    BallScratch *scratch; /* by worker */
    bool from_sites;      /* so few sites that the first growth should make every ball complete */
};

BallScratch *ball_scratch(const Balls *balls, uint32_t worker);

/* Sums of decimals depend on the order of adding, so two searches may put a site on different sides of `beyond`. A
 * growing ball therefore knows its own sites by these marks, and counts any other as at least `beyond`. */
static inline void mark_held(const Ball *ball, BallScratch *scratch, bool is_held) {
    for (uint32_t at = 0; at < ball->count; at++) scratch->is_held[ball->sites[at]] = is_held;
}

/* Appends sites. Each entry has a site as its item and the cost as its key, and they are sorted. False where memory
 * ran out. */
bool ball_append(Balls *balls, uint32_t customer, const Keyed *entries, uint32_t count, double beyond);
/* The same, but the caller reserves and counts the entries. Different balls may be lengthened at once. */
void ball_lengthen(Ball *ball, const Keyed *entries, uint32_t count, double beyond);

/* Whether one full search from each site is cheaper than a walk from each customer, which covers about two districts,
 * and the resulting distance matrix fits in a third of the memory. */
bool fills_from_sites(const Trips *trips);

/* As balls_grow() on a network, but by a search from each member, and taking no extra sites. */
bool balls_grow_from_members(Balls *balls, const double *reaches);

#endif
