#include "libcommon/search/breadth_first.h"

#include <assert.h>

/* Makes room for that many calls of arrive(). */
static inline void make_room(BreadthFirst *search, size_t arrivals) {
    const size_t old_room = search->mark_room;
    RESERVE(search->next, search->next_room, search->next_count + arrivals + 1);
    RESERVE(search->marks, search->mark_room, search->nodes->count + arrivals + 1);
    if (search->mark_room > old_room)
        memset(search->marks + old_room, 0, (search->mark_room - old_room) * sizeof(SourceMarks));
}

/* Puts the node in the next level if any of the sources is new to it. A branch on that would be mispredicted, so the
 * index is always stored and only sometimes counted. */
static inline void arrive(BreadthFirst *search, Node node, uint64_t sources) {
    const uint32_t index = node_set_add(search->nodes, node);
    assert(index < search->mark_room && search->next_count < search->next_room);
    SourceMarks *const marks = &search->marks[index];
    const uint64_t unseen = sources & ~marks->seen;
    search->next[search->next_count] = index;
    search->next_count += (unseen != 0) & (marks->fresh == 0);
    marks->seen |= unseen;
    marks->fresh |= unseen;
}

/* Makes the level just built the frontier. */
static void close_level(BreadthFirst *search) {
    const size_t count = search->next_count;
    RESERVE(search->frontier, search->frontier_room, count);
    for (size_t i = 0; i < count; i++) {
        const uint32_t index = search->next[i];
        assert(search->marks[index].fresh != 0);
        search->frontier[i] = (FrontierNode){index, search->marks[index].fresh};
        search->marks[index].fresh = 0;
    }
    search->frontier_count = count;
    search->next_count = 0;
}

BreadthFirst breadth_first_begin(const Space *space, Direction direction, NodeList sources) {
    assert(space->traits.kind == SPACE_NETWORK && sources.count <= BREADTH_FIRST_SOURCES);
    BreadthFirst search = {.space = space, .direction = direction, .nodes = node_set_borrow(space)};
    make_room(&search, sources.count);
    for (uint32_t i = 0; i < sources.count; i++) arrive(&search, sources.nodes[i], (uint64_t)1 << i);
    close_level(&search);
    return search;
}

void breadth_first_step(BreadthFirst *search) {
    for (size_t i = 0; i < search->frontier_count; i++) {
        const FrontierNode from = search->frontier[i];
        const Arcs arcs = space_arcs(search->space, search->direction, search->nodes->nodes[from.index]);
        make_room(search, arcs.count);
        for (uint32_t at = 0; at < arcs.count; at++) arrive(search, arcs.arcs[at].head, from.sources);
        search->arcs_followed += arcs.count;
    }
    close_level(search);
}

void breadth_first_end(BreadthFirst *search) {
    node_set_return(search->nodes);
    RELEASE(search->marks, search->frontier, search->next);
}

void breadth_first_nearest(const Space *space, Node source, uint64_t count, NodeSet *nearest) {
    assert(!nearest->count);
    for (uint32_t done = node_set_add(nearest, source); done < nearest->count && nearest->count < count; done++) {
        const Arcs arcs = space_arcs(space, FORWARD, nearest->nodes[done]);
        for (uint32_t at = 0; at < arcs.count && nearest->count < count; at++)
            node_set_add(nearest, arcs.arcs[at].head);
    }
}
