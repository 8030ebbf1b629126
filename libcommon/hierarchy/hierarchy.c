/* The one hierarchy that a space keeps: the stored one, or the first that a record built. */
#include "libcommon/hierarchy/build.h"

#include "libcommon/base/threads.h"
#include "libcommon/base/tuning.h"

#include <time.h>

/* One build at a time, in all spaces. */
static bool building;
static pthread_mutex_t building_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t building_ended = PTHREAD_COND_INITIALIZER;

static void destroy_built(Derived *derived) {
    hierarchy_free((Hierarchy *)derived);
}

static void destroy_plain(Derived *derived) {
    release(derived);
}

const Hierarchy *hierarchy_stored(const Space *space) {
    if (!space_has(space, SECTION_HIERARCHY)) return NULL;
    Derived *known = *space->hierarchy;
    if (known) return (const Hierarchy *)known;
    const uint32_t last = space_block_count(space) - 1;
    const HierarchyBlock *top = space_numbered_block(space, SECTION_HIERARCHY, last);
    Hierarchy *fresh = NEW(Hierarchy, 1);
    *fresh = (Hierarchy){.derived = {destroy_plain},
                         .space = space,
                         .height = top->height,
                         .scale = label_scale(&space->traits),
                         .is_exact = labels_are_exact(&space->traits),
                         .blocks = space->blocks[SECTION_HIERARCHY],
                         .position_blocks = space->blocks[SECTION_POSITIONS]};
    if (atomic_compare_exchange_strong(space->hierarchy, &known, &fresh->derived)) return fresh;
    release(fresh);
    return (const Hierarchy *)known;
}

/* A network without small separators is remembered as a hierarchy of height 0. */
static void build_and_keep(const Space *space, Run *run) {
    Hierarchy *built = NULL;
    if (hierarchy_build(space, run, NULL, &built) == BUILD_NO_SEPARATORS) built = NEW_ZEROED(Hierarchy, 1);
    if (!built) return;
    built->derived.destroy = built->height ? destroy_built : destroy_plain;
    *space->hierarchy = &built->derived;
}

/* The end of the run's time limit, by the clock of clock_seconds(), or an hour from now if that is sooner. */
static struct timespec waking_time(const Run *run) {
    const double seconds = fmin(run->started + run->limits.time_limit, clock_seconds() + 3600);
    return (struct timespec){(time_t)seconds, (long)(fmod(seconds, 1) * 1e9)};
}

/* False where the run must stop first. A signal needs no waking of its own: it stops the build, which wakes us. */
static bool await_turn(Run *run) {
    thread_becomes_idle();
    pthread_mutex_lock(&building_lock);
    while (building && !run_must_stop(run)) {
        const struct timespec until = waking_time(run);
        pthread_cond_clockwait(&building_ended, &building_lock, CLOCK_MONOTONIC, &until);
    }
    const bool has_turn = !building && !run_must_stop(run);
    building |= has_turn;
    pthread_mutex_unlock(&building_lock);
    thread_becomes_busy();
    return has_turn;
}

static void end_turn(void) {
    pthread_mutex_lock(&building_lock);
    building = false;
    pthread_cond_broadcast(&building_ended);
    pthread_mutex_unlock(&building_lock);
}

const Hierarchy *hierarchy_obtain(const Space *space, Run *run) {
    if (space->traits.kind != SPACE_NETWORK) return NULL;
    if (space_has(space, SECTION_HIERARCHY)) return hierarchy_stored(space);
    if (!*space->hierarchy) {
        /* Reserving waits for any other record that uses much memory. That must come before this record's turn. */
        const size_t bytes = ordering_bytes(&space->traits);
        if (!run_reserve(run, bytes)) return NULL;
        run_unreserve(run, bytes);
        if (!await_turn(run)) return NULL;
        if (!*space->hierarchy) build_and_keep(space, run);
        end_turn();
    }
    const Hierarchy *hierarchy = (const Hierarchy *)*space->hierarchy;
    if (hierarchy) run->lacked_index = run->has_hierarchy = hierarchy->height > 0;
    return hierarchy && hierarchy->height && hierarchy->building_bytes <= run_memory_left(run) ? hierarchy : NULL;
}

double hierarchy_building_work(const Space *space, const Run *run) {
    return space_has(space, SECTION_HIERARCHY) || run->inherits_hierarchy
               ? 0
               : fmax(tuning.building_searches * VISIT_TICKS * space->traits.node_count, tuning.building_least_work);
}

void hierarchy_is_damaged(void) {
    die("the graph file's index is damaged");
}

Keyed *hierarchy_sort(const Hierarchy *hierarchy, NodeList nodes) {
    Keyed *sorted = NEW(Keyed, nodes.count);
    for (uint32_t i = 0; i < nodes.count; i++)
        sorted[i] = (Keyed){hierarchy ? hierarchy_position(hierarchy, nodes.nodes[i]) : nodes.nodes[i], i};
    sort_keyed(sorted, nodes.count);
    return sorted;
}
