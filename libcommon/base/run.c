#include "libcommon/base/run.h"

#include "libcommon/base/cgroup.h"
#include "libcommon/base/threads.h"

#include <assert.h>
#include <math.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

/* Records that are solved side by side share the memory limit. One part in this many is split evenly between the
 * threads, as their small shares. The rest is the large share, which one record holds at a time. A larger number lets
 * one record use more, and makes records wait for each other sooner. */
enum { SMALL_SHARES = 8 };
/* When progress is first reported, and how often after that. */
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

size_t default_memory(void) {
    double bytes = fmin((double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE), cgroup_memory(""));
    struct rlimit address_space;
    if (!getrlimit(RLIMIT_AS, &address_space)) bytes = fmin(bytes, (double)address_space.rlim_cur);
    return (size_t)(bytes / 2);
}

void run_begin(Run *run, const Limits *limits) {
    *run = (Run){
        .has_own_memory = true, .limits = *limits, .started = clock_seconds(), .next_progress = FIRST_REPORT_SECONDS};
}

void run_begin_child(Run *child, Run *parent, double time_share, double gap) {
    *child = (Run){
        .parent = parent, .limits = parent->limits, .started = parent->started, .next_progress = parent->next_progress};
    child->inherits_hierarchy = parent->has_hierarchy || parent->inherits_hierarchy;
    child->limits.time_limit *= time_share;
    child->limits.gap = fmax(gap, parent->limits.gap);
}

void run_begin_grace(Run *child, Run *parent, double seconds, size_t bytes) {
    run_begin_child(child, parent, 1, 0);
    child->limits.time_limit = fmax(parent->limits.time_limit, run_seconds(parent) + seconds);
    child->has_own_memory = run_memory_left(parent) < bytes;
    if (child->has_own_memory) child->limits.memory = bytes;
}

double run_ticks(const Run *run, double usual_seconds) {
    return TICKS_A_SECOND * (isinf(run->limits.time_limit) ? usual_seconds : run->limits.time_limit);
}

void run_end(Run *run) {
    if (run->parent) {
        run->parent->settled += run->settled;
        if (run->lacked_index) run->parent->lacked_index = true;
    }
    if (!run->holds_large_share) return;
    pthread_mutex_lock(&share_lock);
    assert(large_share_holder == run);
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
    return run->has_own_memory ? large_share(run) - run->memory_used : run_memory_left(run->parent);
}

bool run_reserve(Run *run, size_t bytes) {
    if (!run->has_own_memory) return run_reserve(run->parent, bytes);
    size_t used = run->memory_used;
    do {
        if (bytes > large_share(run) - used) return false;
    } while (!atomic_compare_exchange_weak(&run->memory_used, &used, used + bytes));
    const size_t small_share = run->limits.memory / SMALL_SHARES / threads_allowed();
    if (used + bytes > small_share && !run->parent && !run->holds_large_share) await_large_share(run);
    return true;
}

void run_unreserve(Run *run, size_t bytes) {
    while (!run->has_own_memory) run = run->parent;
    assert(bytes <= run->memory_used);
    run->memory_used -= bytes;
}

void run_report(Run *run, const char *stage, double cost, double bound) {
    if (!run->limits.progress) return;
    const double seconds = run_seconds(run);
    if (seconds < run->next_progress) return;
    run->next_progress = seconds + REPORT_SECONDS;
    run->limits.progress(stage, seconds, cost, bound);
}
