/* On a network each row hangs from its foot by a leg. Legs are dead ends, so no path between other nodes changes. */
#include "tools/query/attach.h"

#include "formats/foreign/earth.h"
#include "formats/gmg/gmg.h"
#include "formats/io/number.h"
#include "tools/common/options.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* New lengths and coordinates are short decimals, which a graph file stores in a few bytes and not in eight. Metres and
 * seconds are in thousandths, as gm-convert's are, and degrees are to a centimetre. Any other unit keeps this many
 * digits of a usual value. */
enum { DIGITS_KEPT = 10, MOST_DECIMALS_KEPT = 300 };
static const double KNOWN_UNIT_SCALE = 1e3, DEGREE_SCALE = 1e7;

/* A row that needs a leg. */
typedef struct {
    const Row *row;
    Node node; /* its own */
    Node foot; /* where its leg ends */
} Leg;

typedef struct {
    const Space *space;
    Draft draft;
    double scale; /* new lengths are multiples of its inverse */
    Leg *legs;    /* by edge, and along it; the first `cut_count` are those that end inside an edge */
    size_t leg_count, cut_count;
} Attaching;

static double metres_in_unit(const Space *space) {
    if (is_geographic(space->traits.metric)) return space->traits.metric == METRIC_TSPLIB_GEO ? 1000 : 1;
    const char *system = space_note(space, NOTE_CRS);
    Crs crs = system ? crs_look_up("the graph", name_from(system), false) : (Crs){0};
    const double metres = crs.metres;
    crs_free(&crs);
    if (metres == 0) complain("--access: the graph does not say what its coordinates measure; took them for metres");
    return metres == 0 ? 1 : metres;
}

double access_rate(const Space *space, const char *access) {
    if (!access) return NAN;
    if (space->traits.kind != SPACE_NETWORK) usage_error("--access prices the way to a road, and this graph has none");
    if (strcmp(access, "free") == 0) return 0;
    double speed = 0;
    if (parse_amount(name_from(access), &speed) || speed == 0)
        usage_error("--access takes free, or a speed in km/h above 0, not \"%s\"", access);
    if (space->traits.unit != UNIT_SECONDS)
        usage_error("--access %s: a speed needs a graph in seconds, as gm-convert --cost time makes", access);
    return metres_in_unit(space) * KMH_PER_METRE_A_SECOND / speed;
}

static bool is_same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static void check_path(const char *path, const char *const *inputs, size_t input_count) {
    struct stat target, other;
    const bool exists = !stat(path, &target) && !S_ISCHR(target.st_mode);
    if (!*path || strcmp(path, "-") == 0 || (exists && !fstat(STDOUT_FILENO, &other) && is_same_file(&target, &other)))
        usage_error("--attach needs a file of its own, since the query goes to standard output");
    for (size_t i = 0; exists && i < input_count; i++) {
        if (!inputs[i] || (strcmp(inputs[i], "-") == 0 ? fstat(STDIN_FILENO, &other) : stat(inputs[i], &other)))
            continue;
        if (is_same_file(&target, &other)) usage_error("--attach %s would replace an input; name a new file", path);
    }
    /* A user who forgets the file name after --attach would otherwise lose the table that comes next. */
    if (!exists || !S_ISREG(target.st_mode) || !target.st_size) return;
    Input *const input = input_open(path);
    const bool is_graph = gmg_detect(input);
    input_close(input);
    if (!is_graph) usage_error("--attach %s would replace a file that is not a graph; name a new file", path);
}

Output attach_open(const char *path, const char *const *inputs, size_t input_count) {
    check_path(path, inputs, input_count);
    const Output output = output_open(path);
    if (isatty(output.descriptor)) usage_error("--attach needs a file, not a terminal");
    return output;
}

static double decimal_scale(double usual) {
    return pow(10, fmin(fmax(DIGITS_KEPT - 1 - floor(log10(usual)), 0), MOST_DECIMALS_KEPT));
}

static double rounded(double value, double scale) {
    return fabs(value * scale) < LARGEST_EXACT ? round(value * scale) / scale : value;
}

static bool cuts_edge(const Leg *leg) {
    return leg->row->node == NO_NODE;
}

static uint64_t edge_key(Node tail, Node head) {
    return (uint64_t)tail << 32 | head;
}

static uint64_t edge_of(const Leg *leg) {
    return edge_key(leg->row->foot.tail, leg->row->foot.head);
}

static int compare_legs(const void *a, const void *b) {
    const Leg *left = a, *right = b;
    if (cuts_edge(left) != cuts_edge(right)) return cuts_edge(left) ? -1 : 1;
    if (edge_of(left) != edge_of(right)) return edge_of(left) < edge_of(right) ? -1 : 1;
    const double ahead = left->row->foot.fraction - right->row->foot.fraction;
    if (ahead != 0) return ahead < 0 ? -1 : 1;
    return (left->node > right->node) - (left->node < right->node);
}

/* An added node weighs nothing, so that "all" means the same customers as on the original. */
static void place_node(Draft *draft, Node node, Point point) {
    if (!isnan(point.x)) draft_set_point(draft, node, point);
    draft_set_weight(draft, node, 0);
}

static double span_of(const Space *space, Foot foot) {
    return metric_distance(space->traits.metric, space_point(space, foot.tail), space_point(space, foot.head));
}

static void add_feet(Attaching *copy) {
    for (size_t i = 0; i < copy->cut_count; i++) {
        Leg *const leg = &copy->legs[i];
        const Foot foot = leg->row->foot;
        if (i && edge_of(leg - 1) == edge_of(leg) && leg[-1].row->foot.fraction == foot.fraction) {
            leg->foot = leg[-1].foot;
            continue;
        }
        const double scale =
            is_geographic(copy->space->traits.metric) ? DEGREE_SCALE : decimal_scale(span_of(copy->space, foot));
        leg->foot = add_foot_node(&copy->draft, leg->node);
        place_node(&copy->draft, leg->foot, (Point){rounded(foot.point.x, scale), rounded(foot.point.y, scale)});
    }
}

/* The first of the legs that cut the edge that this arc stands for, or NULL. */
static const Leg *first_cut(const Attaching *copy, Node tail, Node head) {
    size_t low = 0;
    for (size_t high = copy->cut_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (edge_of(&copy->legs[middle]) < edge_key(tail, head)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < copy->cut_count && edge_of(&copy->legs[low]) == edge_key(tail, head) ? &copy->legs[low] : NULL;
}

static void add_piece(Draft *draft, Edge piece, bool reversed, StreetId street, bool one_way) {
    (one_way ? draft_add_street_arc : draft_add_street_edge)(draft, reversed ? piece.head : piece.tail,
                                                             reversed ? piece.tail : piece.head, piece.length, street);
}

/* Adds all pieces of an edge but one, which it returns. Offsets are rounded, and not the pieces, so that these add up
 * to the edge. Both directions measure from the same end. */
static Edge split_edge(Attaching *copy, Edge edge, const Leg *leg, StreetId street, bool one_way) {
    const Foot ends = leg->row->foot;
    const bool reversed = edge.tail != ends.tail;
    const uint64_t key = edge_of(leg);
    Node from = ends.tail;
    double done = 0;
    for (; leg < copy->legs + copy->cut_count && edge_of(leg) == key; leg++) {
        if (leg->foot == from) continue;
        const double offset = fmin(rounded(leg->row->foot.fraction * edge.length, copy->scale), edge.length);
        const double length = offset == edge.length ? offset - done : rounded(offset - done, copy->scale);
        add_piece(&copy->draft, (Edge){from, leg->foot, length}, reversed, street, one_way);
        from = leg->foot;
        done = offset;
    }
    const bool is_short = rounded(edge.length, copy->scale) == edge.length;
    const double rest = is_short ? rounded(edge.length - done, copy->scale) : edge.length - done;
    return reversed ? (Edge){ends.head, from, rest} : (Edge){from, ends.head, rest};
}

/* The way back is left whole if it is another road, on which nobody lives. */
static const Leg *first_cut_of_way_back(const Attaching *copy, Edge edge) {
    const Leg *leg = first_cut(copy, edge.head, edge.tail);
    if (!leg || !space_street(copy->space, edge.tail, edge.head).uninhabited) return leg;
    return space_street(copy->space, edge.head, edge.tail).uninhabited ? leg : NULL;
}

static void split_edges(Attaching *copy) {
    const bool one_way = copy->space->traits.directed;
    EdgeList *const list = one_way ? &copy->draft.one_way : &copy->draft.two_way;
    for (size_t i = 0, count = list->count; i < count; i++) {
        const Edge edge = list->edges[i];
        const Leg *leg = first_cut(copy, edge.tail, edge.head);
        if (!leg && one_way) leg = first_cut_of_way_back(copy, edge);
        if (!leg) continue;
        const Edge last = split_edge(copy, edge, leg, edge_street(list, i), one_way);
        list->edges[i] = last;
    }
}

/* What the road costs for each unit of straight length: the mean, if its directions differ. A road in metres costs 1,
 * however much it winds between its ends. */
static double road_rate(const Space *space, Foot foot) {
    if (space->traits.unit == UNIT_METRES && space->traits.metric == METRIC_GREAT_CIRCLE) return 1;
    const double there = space_arc_length(space, FORWARD, foot.tail, foot.head);
    const double back = space_arc_length(space, FORWARD, foot.head, foot.tail);
    const double span = span_of(space, foot);
    return span > 0 ? (isinf(back) ? there : (there + back) / 2) / span : 0;
}

static double leg_length(const Attaching *copy, const Row *row, double rate) {
    const double length = row->snap * (isnan(rate) ? road_rate(copy->space, row->foot) : rate);
    if (!(length <= LARGEST_NUMBER)) die("the way from a row to its road would cost more than 1e90");
    return rounded(length, copy->scale);
}

/* Rows at the very same point share one leg, so that the trip between them costs nothing. */
static void add_legs(Attaching *copy, double rate) {
    NameTable points = {0};
    Node *const first_at = NEW(Node, copy->leg_count);
    for (const Leg *leg = copy->legs; leg < copy->legs + copy->leg_count; leg++) {
        const Row *row = leg->row;
        if (isnan(row->snap)) {
            const StreetId street = draft_street_id(&copy->draft, space_node_street(copy->space, row->node));
            draft_add_street_edge(&copy->draft, leg->node, row->node, 0, street);
            continue;
        }
        const StreetId street =
            draft_street_id(&copy->draft, space_street(copy->space, row->foot.tail, row->foot.head));
        const uint32_t count = points.count;
        const uint32_t point = names_add(&points, (Name){(const char *)&row->point, sizeof row->point});
        if (point == count) {
            first_at[point] = leg->node;
            draft_add_street_edge(&copy->draft, leg->node, leg->foot, leg_length(copy, row, rate), street);
        } else {
            draft_add_street_edge(&copy->draft, leg->node, first_at[point], 0, street);
        }
    }
    release(first_at);
    names_free(&points);
}

static void place_rows(Attaching *copy, const Rows *files, Node *const nodes[FILES]) {
    size_t count = 0;
    for (size_t file = 0; file < FILES; file++) count += files[file].count;
    copy->legs = NEW(Leg, count);
    for (size_t file = 0; file < FILES; file++)
        for (size_t i = 0; i < files[file].count; i++) {
            const Row *row = &files[file].rows[i];
            if (row->repeated) continue;
            place_node(&copy->draft, nodes[file][i], row_location(&files[file], row));
            if (copy->space->traits.kind == SPACE_NETWORK) draft_add_role(&copy->draft, nodes[file][i], ROLE_ATTACHED);
            copy->legs[copy->leg_count] = (Leg){row, nodes[file][i], row->node};
            copy->cut_count += cuts_edge(&copy->legs[copy->leg_count++]);
        }
}

static void move_rows(Rows *files, Node *const nodes[FILES]) {
    for (size_t file = FILES; file-- > 0;) {
        for (Row *row = files[file].rows; files[file].count && row < files[file].rows + files[file].count; row++)
            row->node = row->repeated ? row->repeated->node : nodes[file][row - files[file].rows];
        release(nodes[file]);
    }
}

static uint8_t *mark_streets(const Draft *draft) {
    uint8_t *const marks = NEW_ZEROED(uint8_t, draft->names.count);
    const EdgeList *const lists[] = {&draft->two_way, &draft->one_way};
    for (size_t side = 0; side < COUNT_OF(lists); side++)
        for (size_t i = 0; i < lists[side]->count; i++)
            mark_street(marks, lists[side]->edges[i].tail, lists[side]->edges[i].head,
                        draft_street(draft, edge_street(lists[side], i)));
    return marks;
}

/* What space_sites_on() will give for the streets of the copy, in name order. */
static NodeList list_streets(const Graph *graph, const uint8_t *marks) {
    if (graph->traits.kind != SPACE_NETWORK) return (NodeList){0};
    NodeList list = {NEW(Node, graph->traits.node_count), 0};
    for (const Node *node = graph->draft_node; node < graph->draft_node + graph->traits.node_count; node++)
        if (!(draft_role(&graph->draft, *node) & ROLE_ATTACHED)) list.nodes[list.count++] = *node;
    list.count = keep_inhabited(list.nodes, list.count, marks);
    return list;
}

static AttachedNodes write_copy(const Space *original, Draft *draft, Output *output) {
    uint8_t *const marks = mark_streets(draft);
    Graph graph;
    graph_build(&graph, draft);
    const NodeList streets = list_streets(&graph, marks);
    release(marks);
    const uint64_t checksum = gmg_write_extended(&graph, original, output);
    output_close(output);
    const NameTable names = graph.draft.names;
    graph.draft.names = (NameTable){0};
    graph_free(&graph);
    return (AttachedNodes){names, streets, checksum};
}

AttachedNodes attach_rows(Rows *files, double rate, Output *output) {
    const Traits *traits = &files->space->traits;
    Attaching copy = {.space = files->space,
                      .scale = traits->unit == UNIT_UNKNOWN ? decimal_scale(traits->usual_length) : KNOWN_UNIT_SCALE};
    gmg_to_draft(copy.space, &copy.draft);
    Node *nodes[FILES];
    add_row_nodes(&copy.draft, files, nodes);
    place_rows(&copy, files, nodes);
    if (traits->kind == SPACE_NETWORK) {
        qsort(copy.legs, copy.leg_count, sizeof *copy.legs, compare_legs);
        add_feet(&copy);
        split_edges(&copy);
        add_legs(&copy, rate);
    }
    release(copy.legs);
    move_rows(files, nodes);
    return write_copy(copy.space, &copy.draft, output);
}
