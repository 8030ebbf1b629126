#include "libcommon/base/run.h"

#include "libcommon/base/alloc.h"
#include "libcommon/base/threads.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

/* One part in this many of the memory is set aside for all the small records together. */
enum { SMALL_SHARES = 8 };
static const double FIRST_REPORT_SECONDS = 1.0, REPORT_SECONDS = 0.25;

static atomic_bool interrupted;
static pthread_mutex_t share_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t share_changed = PTHREAD_COND_INITIALIZER;
static const Run *large_share_holder;

double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static size_t container_memory(void) {
    char text[32] = "";
    FILE *file = fopen("/sys/fs/cgroup/memory.max", "re");
    if (!file) return SIZE_MAX;
    const size_t bytes = fgets(text, sizeof text, file) ? strtoull(text, NULL, 10) : 0;
    fclose(file);
    return bytes ? bytes : SIZE_MAX;
}

Limits default_limits(void) {
    const size_t machine = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    const size_t container = container_memory();
    size_t memory = MIN(machine, container);
    struct rlimit address_space;
    if (!getrlimit(RLIMIT_AS, &address_space)) memory = MIN(memory, address_space.rlim_cur);
    return (Limits){.time_limit = INFINITY, .memory = memory / 2, .seed = 1};
}

void run_begin(Run *run, const Limits *limits) {
    *run = (Run){.limits = *limits, .started = clock_seconds(), .next_progress = FIRST_REPORT_SECONDS};
}

void run_end(Run *run) {
    if (!run->holds_large_share) return;
    pthread_mutex_lock(&share_lock);
    large_share_holder = NULL;
    run->holds_large_share = false;
    pthread_cond_broadcast(&share_changed);
    pthread_mutex_unlock(&share_lock);
}

double run_seconds(const Run *run) {
    return clock_seconds() - run->started;
}

void run_stop(Run *run, Stop reason) {
    Stop known = run->stop;
    while (known < reason && !atomic_compare_exchange_weak(&run->stop, &known, reason)) continue;
}

bool run_must_stop(Run *run) {
    if (interrupted) run_stop(run, STOP_SIGNAL);
    if (isfinite(run->limits.time_limit) && run_seconds(run) >= run->limits.time_limit) run_stop(run, STOP_TIME);
    return run->stop >= STOP_TIME;
}

void runs_interrupt(void) {
    interrupted = true;
}

static void await_large_share(Run *run) {
    thread_becomes_idle();
    pthread_mutex_lock(&share_lock);
    while (large_share_holder && large_share_holder != run) pthread_cond_wait(&share_changed, &share_lock);
    large_share_holder = run;
    run->holds_large_share = true;
    pthread_cond_broadcast(&share_changed);
    pthread_mutex_unlock(&share_lock);
    thread_becomes_busy();
}

static size_t large_share(const Run *run) {
    return run->limits.memory - run->limits.memory / SMALL_SHARES;
}

size_t run_memory_left(const Run *run) {
    return large_share(run) - run->memory_used;
}

bool run_reserve(Run *run, size_t bytes) {
    size_t used = run->memory_used;
    do {
        if (bytes > large_share(run) - used) return false;
    } while (!atomic_compare_exchange_weak(&run->memory_used, &used, used + bytes));
    const size_t small_share = run->limits.memory / SMALL_SHARES / threads_allowed();
    if (used + bytes > small_share && !run->holds_large_share) await_large_share(run);
    return true;
}

void run_unreserve(Run *run, size_t bytes) {
    run->memory_used -= bytes;
}

void run_report(Run *run, const char *stage, double cost, double bound) {
    if (!run->limits.progress) return;
    const double seconds = run_seconds(run);
    if (seconds < run->next_progress) return;
    run->next_progress = seconds + REPORT_SECONDS;
    run->limits.progress(stage, seconds, cost, bound);
}
