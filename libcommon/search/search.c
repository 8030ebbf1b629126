#include "libcommon/search/search.h"

static void destroy_search(Pooled *pooled) {
    Search *const search = (Search *)pooled;
    queue_free(&search->queue);
    RELEASE(search->stepping.near.entries, search->stepping.next.entries, search->stepping.far.entries,
            search->stepping.requests.entries, search->labels, search->settled, search->parent_storage, search);
}

Search *search_borrow(const Space *space, Run *run) {
    assert(space->traits.kind == SPACE_NETWORK);
    const uint32_t node_count = space->traits.node_count;
    Search *search = (Search *)pool_take(destroy_search, node_count);
    if (!search) {
        search = NEW_ZEROED(Search, 1);
        search->pooled = (Pooled){.destroy = destroy_search, .capacity = node_count};
        search->labels = NEW_ZEROED(uint64_t, node_count);
        search->settled = NEW(Node, (size_t)node_count + 1); /* delta-stepping writes one ahead */
    }
    search->space = space;
    search->run = run;
    search->parents = NULL;
    queue_tune(&search->queue, space->traits.usual_length, space->traits.whole_lengths);
    return search;
}

void search_return(Search *search) {
    search_reset(search, FORWARD);
    pool_put(&search->pooled);
}

void search_keep_parents(Search *search) {
    if (!search->parent_storage) search->parent_storage = NEW(Node, search->pooled.capacity);
    search->parents = search->parent_storage;
}

void search_reset(Search *search, Direction direction) {
    const uint32_t node_count = search->space->traits.node_count;
    if (search->settled_count > node_count / 4) {
        memset(search->labels, 0, node_count * sizeof *search->labels);
    } else {
        for (uint32_t i = 0; i < search->settled_count; i++) search->labels[search->settled[i]] = 0;
    }
    DeltaStepping *const stepping = &search->stepping;
    while (stepping->far.count) search->labels[stepping->far.entries[--stepping->far.count].node] = 0;
    stepping->mode = NOT_STARTED;
    stepping->bucket_limit = 0;
    stepping->work = 0;
    queue_clear(&search->queue, search->labels);
    if (search->run && search->settled_count) search->run->settled += search->settled_count;
    search->settled_count = 0;
    search->direction = direction;
}

void search_add_source_at(Search *search, Node source, double distance) {
    assert(source < search->space->traits.node_count && distance >= 0);
    if (label_for(distance) <= search->labels[source]) return;
    search->labels[source] = label_for(distance);
    if (search->parents) search->parents[source] = NO_NODE;
    queue_push(&search->queue, distance, source);
}

void search_add_source(Search *search, Node source) {
    search_add_source_at(search, source, 0);
}

void search_start(Search *search, Node source, Direction direction) {
    search_reset(search, direction);
    search_add_source(search, source);
}

bool search_next(Search *search, Visit *visit) {
    assert(search->stepping.mode != BY_BUCKETS);
    Visit next;
    if (!search_settle(search, &next)) return false;
    search_expand(search, next);
    *visit = next;
    return true;
}

bool search_next_to(Search *search, const NodeSet *nodes, double horizon) {
    assert(!search->settled_count);
    uint32_t left = nodes->count;
    for (Visit visit; left && search_next(search, &visit) && visit.distance <= horizon;)
        left -= node_set_has(nodes, visit.node);
    return !left;
}
