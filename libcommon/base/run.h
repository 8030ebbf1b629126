/* What one record may spend, what it has spent, and why it was cut short. Safe to share between threads. */
#ifndef GM_BASE_RUN_H
#define GM_BASE_RUN_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { STOP_DONE, STOP_MEMORY, STOP_TIME, STOP_SIGNAL } Stop;

/* Receives a progress report. `cost` is INFINITY until there are sites, and `bound` is 0 until there is one. */
typedef void Progress(const char *stage, double seconds, double cost, double bound);

typedef struct {
    double time_limit; /* seconds; INFINITY for none */
    double gap;        /* an exact method may stop once cost - bound <= gap * cost */
    size_t memory;     /* bytes of working storage, the graph and its search labels aside */
    uint64_t seed;
    Progress *progress; /* may be NULL */
} Limits;

typedef struct Run {
    struct Run *parent;  /* NULL for a record's own run */
    bool has_own_memory; /* otherwise the parent keeps the count */
    Limits limits;
    double started;                /* by clock_seconds() */
    _Atomic double next_progress;  /* seconds into the run before which no progress is reported */
    atomic_size_t memory_used;     /* bytes reserved */
    atomic_bool holds_large_share; /* this is the one record that may use most of the memory limit */
    _Atomic Stop stop;
    atomic_uint_fast64_t settled; /* nodes handed out by searches, for -v */
    atomic_bool lacked_index;     /* a stored hierarchy would have made it shorter */
    atomic_bool has_hierarchy;    /* it has obtained one that is not stored */
    bool inherits_hierarchy;      /* a parent had done so when this part began */
} Run;

/* Methods count their work, and never read the clock to decide how much to do, so that a run can be repeated. All work
 * is in ticks: a tick is about the time of looking at one entry of an array that does not fit the cache. */
#define VISIT_TICKS 50 /* a search settles one node */
/* The nominal speed of one core. Higher plans more work for a time limit, and is more often cut short. */
#define TICKS_A_SECOND 5e8

double clock_seconds(void);

/* Half of the least of the machine's memory, the control group's limit and the limit on address space, in bytes. */
size_t default_memory(void);

void run_begin(Run *run, const Limits *limits);
void run_end(Run *run);
/* A first part of the parent's run, which ends at this share of its time limit or within this gap. Being cut short does
 * not stop the parent. End it with run_end(). */
void run_begin_child(Run *child, Run *parent, double time_share, double gap);
/* A part that is sure of so many more seconds and bytes, whatever the parent's limits: for work without which there is
 * no answer at all. */
void run_begin_grace(Run *child, Run *parent, double seconds, size_t bytes);
double run_seconds(const Run *run);
/* The ticks in the time limit, or without one in `usual_seconds`. */
double run_ticks(const Run *run, double usual_seconds);

/* True once time is up or a signal came, and notes that as the reason. Costs a clock reading. */
bool run_must_stop(Run *run);
/* Notes that work was cut short; of several reasons the last in Stop's order is kept. */
void run_stop(Run *run, Stop reason);
/* Makes every run stop. Safe in a signal handler. */
void runs_interrupt(void);

/* Counts `bytes` against the memory limit, or returns false and counts nothing. It allocates nothing. The result does
 * not depend on other records: one that needs much memory waits until no other such record is running. */
bool run_reserve(Run *run, size_t bytes);
void run_unreserve(Run *run, size_t bytes);
size_t run_memory_left(const Run *run);

/* Reports progress. Call it as often as is convenient: it passes on a few calls a second, and none in the first. */
void run_report(Run *run, const char *stage, double cost, double bound);

#endif
