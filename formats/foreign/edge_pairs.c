/* OSMnx marks a street as two-way, and still gives each direction a row: up a hill in 90 s, and down in 10. */
#include "formats/foreign/columns.h"

#include <math.h>

/* A length that was summed from each end, and then rounded to three decimals, may differ by this much. */
static const double ROUNDING = 0.0011, RELATIVE_ROUNDING = 1e-4;

static Name ends_key(const Node ends[2]) {
    return (Name){(const char *)ends, 2 * sizeof *ends};
}

void split_unequal_edges(Draft *draft) {
    EdgeList *const list = &draft->two_way;
    assert(!list->street_room);
    NameTable pairs = {0};
    double *const shortest = NEW(double, list->count); /* by pair */
    for (size_t i = 0; i < list->count; i++) {
        const Edge *edge = &list->edges[i];
        const uint32_t known = pairs.count, pair = names_add(&pairs, ends_key((Node[]){edge->tail, edge->head}));
        shortest[pair] = pair == known ? edge->length : fmin(shortest[pair], edge->length);
    }
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        const Edge edge = list->edges[i];
        const double forth = shortest[names_find(&pairs, ends_key((Node[]){edge.tail, edge.head}))];
        const uint32_t back = names_find(&pairs, ends_key((Node[]){edge.head, edge.tail}));
        if (back != NO_NODE && fabs(forth - shortest[back]) > fmin(ROUNDING, RELATIVE_ROUNDING * forth)) {
            draft_add_arc(draft, edge.tail, edge.head, edge.length);
        } else {
            list->edges[kept++] = edge;
        }
    }
    list->count = kept;
    release(shortest);
    names_free(&pairs);
}
