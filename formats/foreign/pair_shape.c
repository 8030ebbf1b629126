/* A row with two names and a number may be an edge, along which trips pass on, or an entry in a table of costs. Once
 * every row is read, the shape of the table and its headings decide. */
#include "formats/foreign/columns.h"
#include "formats/foreign/cost_doubts.h"
#include "formats/foreign/cost_gaps.h"

#include <math.h>

enum {
    FEWEST_ENTRIES = 6,  /* a shorter table is too small to judge by its shape alone */
    FEWEST_COMPLETE = 5, /* so many nodes cannot all be joined on a map without crossings */
    MOST_COMPARED = 300, /* nodes; comparing the two readings takes the cube of their number in steps */
};
enum { IS_TAIL = 1, IS_HEAD = 2, HAS_LOOP = 4 };
/* A detour must be this much shorter to count, so that rounding in the last bits does not. */
static const double REAL_SAVING = 1 - 1e-9;

EndCounts count_ends(const EdgeList *list, uint32_t node_count) {
    uint8_t *marks = NEW_ZEROED(uint8_t, node_count);
    EndCounts ends = {.rows = list->count, .nodes = node_count};
    for (const Edge *edge = list->edges; edge < list->edges + list->count; edge++) {
        marks[edge->tail] |= IS_TAIL | (edge->tail == edge->head ? HAS_LOOP : 0);
        marks[edge->head] |= IS_HEAD;
        ends.costly_loops += edge->tail == edge->head && edge->length > 0;
        ends.gaps += isnan(edge->length) != 0;
    }
    for (Node node = 0; node < node_count; node++) {
        ends.tails += (marks[node] & IS_TAIL) != 0;
        ends.heads += (marks[node] & IS_HEAD) != 0;
        ends.both += (marks[node] & (IS_TAIL | IS_HEAD)) == (IS_TAIL | IS_HEAD);
        ends.loops += (marks[node] & HAS_LOOP) != 0;
    }
    release(marks);
    return ends;
}

/* Every pair of a tail and a head has a row, except perhaps a node and itself. */
static bool is_complete(EndCounts ends) {
    return ends.tails > 1 && ends.heads > 1 && ends.rows - ends.loops == ends.tails * ends.heads - ends.both;
}

/* The same, or three pairs in four have. */
static bool is_full(EndCounts ends) {
    const uint64_t pairs = ends.tails * ends.heads;
    return is_complete(ends) ||
           (ends.tails > 1 && ends.heads > 1 && ends.rows <= pairs && ends.rows >= pairs - pairs / 4);
}

static size_t distinct_pairs(const EdgeList *list, size_t count, bool ordered) {
    bool *seen = NEW_ZEROED(bool, (count * count));
    size_t distinct = 0;
    for (const Edge *edge = list->edges; edge < list->edges + list->count; edge++) {
        const size_t pair =
            ordered || edge->tail < edge->head ? edge->tail * count + edge->head : edge->head * count + edge->tail;
        distinct += !seen[pair];
        seen[pair] = true;
    }
    release(seen);
    return distinct;
}

/* There is one row for each two nodes, and none that costs anything from a node to itself. */
static bool is_triangle(const EdgeList *list, EndCounts ends) {
    const size_t count = ends.nodes;
    if (count < 3 || ends.costly_loops || ends.rows - ends.loops != count * (count - 1) / 2) return false;
    return distinct_pairs(list, count, false) == list->count;
}

/* Most names that are in both columns have a row for themselves, which a network has no use for. */
static bool has_diagonal(EndCounts ends) {
    return ends.loops > 1 && 2 * ends.loops > ends.both;
}

/* Whether each distance through the network would be the table's own entry. */
static bool readings_agree(const EdgeList *list, EndCounts ends, bool triangle, bool directed) {
    const size_t count = ends.nodes;
    if (count > MOST_COMPARED || ends.costly_loops || ends.gaps) return false;
    double *square = entries_as_square(list, (uint32_t)count);
    const bool mirrored = !directed && triangle;
    for (size_t a = 0; a < count; a++)
        for (size_t b = 0; b < count; b++)
            if (isnan(square[a * count + b]))
                square[a * count + b] = a == b ? 0 : mirrored ? square[b * count + a] : NAN;
    bool agree = true;
    for (size_t a = 0; a < count && agree; a++)
        for (size_t b = 0; b < count && agree; b++) {
            const double direct = square[a * count + b];
            agree = directed ? !isnan(direct) : direct == square[b * count + a];
            for (size_t via = 0; via < count; via++)
                agree &= square[a * count + via] + square[via * count + b] >= direct * REAL_SAVING;
        }
    release(square);
    return agree;
}

typedef enum { HEADS_NETWORK, HEADS_EITHER, HEADS_TRIPS } PairHeadings;

/* Without a header it is what --to edges writes. */
static PairHeadings judge_headings(const Table *table, const size_t columns[MOST_CHOSEN]) {
    if (!table->headings) return HEADS_NETWORK;
    const Name tail = table->headings[columns[0]], head = table->headings[columns[1]];
    if (heading_has_word(tail, COLUMN_NETWORK_END) || heading_has_word(head, COLUMN_NETWORK_END)) return HEADS_NETWORK;
    if (table->known || heading_has_word(tail, COLUMN_TRIP_END) || heading_has_word(head, COLUMN_TRIP_END) ||
        heading_is(tail, COLUMN_CUSTOMER) || heading_is(head, COLUMN_SITE))
        return HEADS_TRIPS;
    return HEADS_EITHER;
}

/* The first rule that applies decides. */
PairReading judge_pairs(const Table *table, const size_t columns[MOST_CHOSEN], const EdgeList *list, EndCounts ends,
                        bool directed) {
    const PairHeadings headings = judge_headings(table, columns);
    const bool triangle = is_triangle(list, ends);
    /* Parallel edges must not make a small network look like a full table. */
    if (!triangle && is_full(ends) && ends.nodes <= MOST_COMPARED) ends.rows = distinct_pairs(list, ends.nodes, true);
    const bool full = !triangle && is_full(ends), complete = full && is_complete(ends);
    const bool two_sided = !ends.both && ends.tails > 1 && ends.heads > 1, diagonal = has_diagonal(ends);
    const bool large = ends.rows >= FEWEST_ENTRIES;
    const bool repeats = headings == HEADS_TRIPS && find_repeated_pairs(list, (uint32_t)ends.nodes).count;

    /* from_id,to_id,travel_time: a,S a,T b,S. A router's headings, and nothing that a trip could pass through. */
    if (table->known && !triangle && (complete || !ends.both || diagonal)) return SURELY_COSTS;
    /* a,b,1 b,c,1 a,c,2. No detour is shorter, so nothing turns on it, unless a pair has a row for each mode. */
    if ((full || triangle) && !repeats && readings_agree(list, ends, triangle, directed)) return SURELY_NETWORK;
    /* origin,destination: a,S a,T b,S b,T. Every origin has every destination. */
    if (headings == HEADS_TRIPS && !triangle && (complete || diagonal || (two_sided && large))) return SURELY_COSTS;
    /* origin,destination: a,S b,T. No trip goes on from a destination, but the table is too short to be sure. */
    if (headings == HEADS_TRIPS && (two_sided || diagonal || (large && (full || triangle)))) return LIKELY_COSTS;
    /* origin,destination: a,b b,c. The rows are a chain of legs. */
    if (headings == HEADS_TRIPS) return LIKELY_NETWORK;
    /* u,v: a,S,1 a,T,NA b,S,2 and so on for every pair, or 1,1,4 1,2,7 2,2,3. No street is like that. */
    if (large && full && (ends.gaps || (diagonal && 2 * ends.costly_loops > ends.loops))) return LIKELY_COSTS;
    /* tract,clinic: a,S a,T b,S b,T c,S c,T. */
    if (headings == HEADS_EITHER && large && (full || triangle) && (diagonal || two_sided)) return LIKELY_COSTS;
    /* from,to: all 20 pairs of five towns. */
    if (headings == HEADS_EITHER && complete && ends.nodes >= FEWEST_COMPLETE) return LIKELY_COSTS;
    /* from,to: a,S a,T b,S b,T, which may as well be a ring of four streets. */
    if (headings == HEADS_EITHER && full && (two_sided || diagonal)) return LIKELY_NETWORK;
    /* source,target: a,S a,T b,S b,T c,S c,T. The shape of a table, under a network's headings. */
    if (large && (full || triangle || (two_sided && ends.rows > ends.nodes))) return LIKELY_NETWORK;
    return SURELY_NETWORK;
}
