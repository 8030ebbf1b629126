#include "libcommon/space/graph.h"

#include "libcommon/base/sort.h"
#include "libcommon/space/components.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum {
    FEW_LINKS = 24,       /* up to here insertion sort beats qsort() */
    LENGTH_SAMPLES = 4096 /* lengths from which `usual_length` is estimated */
};

static int compare_links(const void *a, const void *b) {
    const Link *left = a, *right = b;
    return (left->head > right->head) - (left->head < right->head);
}

static void sort_links(Link *links, size_t count) {
    if (count > FEW_LINKS) {
        qsort(links, count, sizeof *links, compare_links);
        return;
    }
    for (size_t next = 1; next < count; next++) {
        const Link link = links[next];
        size_t at = next;
        for (; at && links[at - 1].head > link.head; at--) links[at] = links[at - 1];
        links[at] = link;
    }
}

/* Turns counts in first[v + 2] into starts in first[v + 1], which filling then moves to their final place. */
static void allot_links(Adjacency *adjacency, uint32_t node_count) {
    for (size_t v = 0; v < node_count; v++) adjacency->first[v + 2] += adjacency->first[v + 1];
    adjacency->links = NEW_ZEROED(Link, adjacency->first[(size_t)node_count + 1]);
}

static void rename_ends(EdgeList *list, const Node *rank_of, size_t *first, bool both_ways) {
    for (Edge *edge = list->edges; list->count && edge < list->edges + list->count; edge++) {
        *edge = (Edge){rank_of[edge->tail], rank_of[edge->head], edge->length};
        first[edge->tail + 2]++;
        first[edge->head + 2] += both_ways;
    }
}

static void move_edges(EdgeList *list, Graph *graph, bool both_ways) {
    Adjacency *const out = &graph->out;
    assert(!graph->draft.last_edge_counts || !list->streets);
    for (size_t i = 0; i < list->count; i++) {
        const Edge edge = list->edges[i];
        const uint32_t label = graph->draft.last_edge_counts ? (uint32_t)i : edge_street(list, i);
        out->links[out->first[edge.tail + 1]++] = (Link){edge.length, edge.head, {label}};
        if (both_ways) out->links[out->first[edge.head + 1]++] = (Link){edge.length, edge.tail, {label}};
    }
    RELEASE(list->edges, list->streets);
    *list = (EdgeList){0};
}

static void gather_links(Graph *graph) {
    const uint32_t node_count = graph->traits.node_count;
    Node *rank_of = NEW(Node, node_count);
    for (Node rank = 0; rank < node_count; rank++) rank_of[graph->draft_node[rank]] = rank;
    graph->out.first = NEW_ZEROED(size_t, (size_t)node_count + 2);
    rename_ends(&graph->draft.two_way, rank_of, graph->out.first, true);
    rename_ends(&graph->draft.one_way, rank_of, graph->out.first, false);
    release(rank_of);
    allot_links(&graph->out, node_count);
    move_edges(&graph->draft.two_way, graph, true);
    move_edges(&graph->draft.one_way, graph, false);
}

/* Of two parallel links, whether the first is the one to keep. */
static bool supersedes(const Draft *draft, Link link, Link held) {
    if (draft->last_edge_counts) return link.sequence > held.sequence;
    if (link.length != held.length || link.street == held.street) return link.length < held.length;
    return street_precedes(draft_street(draft, link.street), draft_street(draft, held.street));
}

/* Keeps one of each set of parallel links. A network's loops go too; a cost table's are entries like any other. */
static void drop_repeats(Graph *graph) {
    size_t *const first = graph->out.first;
    Link *const links = graph->out.links;
    size_t kept = 0;
    for (Node v = 0; v < graph->traits.node_count; v++) {
        const size_t begin = first[v];
        sort_links(links + begin, first[v + 1] - begin);
        first[v] = kept;
        for (size_t at = begin; at < first[v + 1]; at++) {
            const Link link = links[at];
            if (link.head == v && graph->traits.kind == SPACE_NETWORK) continue;
            if (kept == first[v] || links[kept - 1].head != link.head) links[kept++] = link;
            Link *const held = &links[kept - 1];
            if (supersedes(&graph->draft, link, *held)) *held = link;
        }
    }
    first[graph->traits.node_count] = kept;
    for (size_t at = 0; graph->draft.last_edge_counts && at < kept; at++) links[at].street = NO_STREET;
}

/* NULL where there is none. */
static const Link *find_link(const Adjacency *out, Node tail, Node head) {
    return bsearch(&(Link){.head = head}, out->links + out->first[tail], out->first[tail + 1] - out->first[tail],
                   sizeof(Link), compare_links);
}

static bool is_symmetric(const Graph *graph) {
    const Adjacency *out = &graph->out;
    for (Node v = 0; v < graph->traits.node_count; v++)
        for (size_t at = out->first[v]; at < out->first[v + 1]; at++) {
            const Link *back = find_link(out, out->links[at].head, v);
            if (!back || back->length != out->links[at].length) return false;
        }
    return true;
}

bool graph_has_streets(const Graph *graph) {
    for (size_t at = 0; at < graph->traits.arc_count; at++)
        if (graph->out.links[at].street != NO_STREET) return true;
    return false;
}

/* Where opposite arcs have turned out to be one edge, gives it one street. */
static void unite_streets(Graph *graph) {
    const Adjacency *out = &graph->out;
    for (Node v = 0; v < graph->traits.node_count; v++)
        for (size_t at = out->first[v]; at < out->first[v + 1]; at++) {
            const Link *back = find_link(out, out->links[at].head, v);
            if (supersedes(&graph->draft, *back, out->links[at])) out->links[at].street = back->street;
        }
}

static Adjacency reversed(const Adjacency *out, uint32_t node_count) {
    Adjacency in = {.first = NEW_ZEROED(size_t, (size_t)node_count + 2)};
    for (size_t at = 0; at < out->first[node_count]; at++) in.first[out->links[at].head + 2]++;
    allot_links(&in, node_count);
    for (Node v = 0; v < node_count; v++)
        for (size_t at = out->first[v]; at < out->first[v + 1]; at++)
            in.links[in.first[out->links[at].head + 1]++] = (Link){.length = out->links[at].length, .head = v};
    return in;
}

static void measure_lengths(Traits *traits, const Link *links) {
    Keyed *samples = NEW(Keyed, LENGTH_SAMPLES);
    size_t sample_count = 0, positive_count = 0;
    const size_t stride = traits->arc_count / LENGTH_SAMPLES + 1;
    traits->shortest = traits->arc_count ? INFINITY : 0;
    traits->longest = 0;
    traits->whole_lengths = traits->kind != SPACE_POINTS || traits->rounding != ROUND_NONE;
    for (size_t at = 0; at < traits->arc_count; at++) {
        const double length = links[at].length;
        traits->shortest = MIN(traits->shortest, length);
        traits->longest = MAX(traits->longest, length);
        traits->whole_lengths &= length == floor(length);
        if (length > 0 && positive_count++ % stride == 0) samples[sample_count++] = (Keyed){.key = length};
    }
    sort_keyed(samples, sample_count);
    traits->usual_length = sample_count ? samples[sample_count * 9 / 10].key : 1;
    release(samples);
}

static void measure_nodes(Graph *graph) {
    Traits *const traits = &graph->traits;
    traits->first_number = 0;
    traits->numbered = name_is_number(graph_name(graph, 0), &traits->first_number);
    traits->has_coordinates = traits->has_weights = traits->has_roles = false;
    for (Node rank = 0; rank < traits->node_count; rank++) {
        const Node node = graph->draft_node[rank];
        uint64_t number = 0;
        traits->numbered = traits->numbered && name_is_number(graph_name(graph, rank), &number) &&
                           number == traits->first_number + rank;
        traits->has_coordinates |= !isnan(draft_point(&graph->draft, node).x);
        traits->has_weights |= draft_weight(&graph->draft, node) != 1;
        traits->has_roles |=
            traits->kind == SPACE_COSTS && draft_role(&graph->draft, node) != (ROLE_CUSTOMER | ROLE_SITE);
    }
    if (!traits->numbered) traits->first_number = 0;
}

static void measure(Graph *graph, bool maybe_directed) {
    Traits *const traits = &graph->traits;
    traits->arc_count = graph->out.first[traits->node_count];
    traits->directed = maybe_directed && !is_symmetric(graph);
    if (maybe_directed && !traits->directed && graph_has_streets(graph)) unite_streets(graph);
    graph->in = traits->directed ? reversed(&graph->out, traits->node_count) : graph->out;
    measure_lengths(traits, graph->out.links);
    measure_nodes(graph);
    traits->components = traits->strong_components = 1;
    if (traits->kind != SPACE_NETWORK) return;
    Components weak = components_find(graph, false);
    traits->components = traits->strong_components = weak.count;
    components_free(&weak);
    if (!traits->directed) return;
    Components strong = components_find(graph, true);
    traits->strong_components = strong.count;
    components_free(&strong);
}

void graph_build(Graph *graph, Draft *draft) {
    assert(draft->names.count);
    const bool maybe_directed = draft->one_way.count > 0;
    *graph = (Graph){.traits = draft->traits, .draft = *draft, .draft_node = names_sorted(&draft->names)};
    *draft = (Draft){0};
    graph->traits.node_count = graph->draft.names.count;
    gather_links(graph);
    drop_repeats(graph);
    measure(graph, maybe_directed);
}

static void free_adjacency(Adjacency *adjacency) {
    RELEASE(adjacency->first, adjacency->links);
}

/* Drops the nodes whose new rank is NO_NODE. The rest keep their order, so links stay sorted. */
static void renumber(Graph *graph, const Node *new_rank) {
    Adjacency *const out = &graph->out;
    size_t kept = 0;
    Node count = 0;
    for (Node v = 0; v < graph->traits.node_count; v++) {
        if (new_rank[v] == NO_NODE) continue;
        const size_t begin = out->first[v], end = out->first[v + 1];
        graph->draft_node[count] = graph->draft_node[v];
        out->first[count++] = kept;
        for (size_t at = begin; at < end; at++) {
            Link link = out->links[at];
            link.head = new_rank[link.head];
            if (link.head != NO_NODE) out->links[kept++] = link;
        }
    }
    out->first[count] = kept;
    graph->traits.node_count = count;
}

void graph_keep_largest(Graph *graph) {
    if (graph->traits.strong_components == 1) return;
    Components parts = components_find(graph, graph->traits.directed);
    uint32_t largest = parts.of_node[0];
    for (Node v = 0; v < graph->traits.node_count; v++)
        if (parts.sizes[parts.of_node[v]] > parts.sizes[largest]) largest = parts.of_node[v];
    Node *const new_rank = parts.of_node;
    for (Node v = 0, count = 0; v < graph->traits.node_count; v++)
        new_rank[v] = parts.of_node[v] == largest ? count++ : NO_NODE;
    if (graph->traits.directed) free_adjacency(&graph->in);
    renumber(graph, new_rank);
    components_free(&parts);
    measure(graph, graph->traits.directed);
}

void graph_free(Graph *graph) {
    if (graph->traits.directed) free_adjacency(&graph->in);
    free_adjacency(&graph->out);
    draft_free(&graph->draft);
    release(graph->draft_node);
}
