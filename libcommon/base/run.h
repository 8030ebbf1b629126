/* What one record may spend, what it has spent, and why it was cut short. Safe to share between threads. */
#ifndef GM_BASE_RUN_H
#define GM_BASE_RUN_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { STOP_DONE, STOP_MEMORY, STOP_TIME, STOP_SIGNAL } Stop;

/* `cost` is INFINITY, and `bound` 0, while there is none. */
typedef void Progress(const char *stage, double seconds, double cost, double bound);

typedef struct {
    double time_limit; /* seconds; INFINITY for none */
    double gap;        /* an exact method may stop once cost - bound <= gap * cost */
    size_t memory;     /* bytes of working storage, the graph and its search labels aside */
    uint64_t seed;
    Progress *progress; /* may be NULL */
} Limits;

typedef struct {
    Limits limits;
    double started;
    _Atomic double next_progress;
    atomic_size_t memory_used;
    atomic_bool holds_large_share;
    _Atomic Stop stop;
    atomic_uint_fast64_t settled; /* nodes handed out by searches, for -v */
} Run;

double clock_seconds(void);

/* No time limit, no gap, seed 1, and half of the memory that the process can have. */
Limits default_limits(void);

void run_begin(Run *run, const Limits *limits);
void run_end(Run *run);
double run_seconds(const Run *run);

/* True once time is up or a signal came, and notes that as the reason. Costs a clock reading. */
bool run_must_stop(Run *run);
/* Notes that work was cut short; of several reasons the last in Stop's order is kept. */
void run_stop(Run *run, Stop reason);
/* Makes every run stop. Safe in a signal handler. */
void runs_interrupt(void);

/* Books `bytes` of working storage, or returns false and books nothing. The verdict does not depend on other
 * records: one that needs a large share waits until no other holds one. */
bool run_reserve(Run *run, size_t bytes);
void run_unreserve(Run *run, size_t bytes);
size_t run_memory_left(const Run *run);

/* Call freely: it passes on a few reports a second, and none from short work. */
void run_report(Run *run, const char *stage, double cost, double bound);

#endif
