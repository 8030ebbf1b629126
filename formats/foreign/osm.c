/* OpenStreetMap's ways as a network. Nodes come before ways, and most belong to no road, so a file is read twice:
 * for the ways, and then for just their nodes. A pipe is read once, and all of its nodes are held until the end. */
#include "formats/foreign/osm.h"

#include "formats/foreign/xml.h"
#include "libcommon/base/sort.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PBF_SIGNATURE_BYTES = 16 };

Fit detect_osm(const Sample *sample) {
    return starts_like_pbf(sample->start) || xml_opens(sample->start, "osm") || starts_like_osm_json(sample->start)
               ? FITS_SURELY
               : FITS_NOT;
}

static bool is_on_map(Point point) {
    return fabs(point.x) <= 180 && fabs(point.y) <= 90;
}

static OsmNode node_at(int64_t id, Point point) {
    if (isnan(point.x)) return (OsmNode){.id = id, .y = NOT_SEEN};
    return (OsmNode){id, (int32_t)lrint(point.x * UNITS_PER_DEGREE), (int32_t)lrint(point.y * UNITS_PER_DEGREE)};
}

static void hold(OsmNodeList *list, OsmNode node) {
    RESERVE(list->nodes, list->room, list->count + 1);
    list->nodes[list->count++] = node;
}

static void add_ref(OsmMap *map, const SourceWay *source, size_t index) {
    if (map->ref_count == MOST_EDGES) die("%s: more than %u edges", map->file, MOST_EDGES);
    RESERVE(map->refs, map->ref_room, map->ref_count + 1);
    map->refs[map->ref_count++] = source->nodes[index];
    if (source->points && is_on_map(source->points[index]))
        hold(&map->carried, node_at(source->nodes[index], source->points[index]));
}

/* Also keeps some ways that cannot be used: those that may supersede a road, and roads that may end at a barrier. */
void osm_add_way(OsmMap *map, const SourceWay *source) {
    const Name *tags = source->tags;
    Way way = {.id = source->id, .version = source->version, .first = (uint32_t)map->ref_count};
    if (source->count >= 2) way.speeds = osm_speeds(map->options, tags);
    if (is_usable(&way)) {
        way.street = draft_street_id(map->draft, osm_street(tags));
        way.is_ferry = osm_is_ferry(tags);
        way.seconds = way.is_ferry ? osm_duration(tags[TAG_DURATION]) : 0;
        for (size_t i = 0; i < source->count; i++) add_ref(map, source, i);
    } else if (source->count >= 2 && tags[TAG_HIGHWAY].length) {
        add_ref(map, source, 0);
        add_ref(map, source, source->count - 1);
    } else if (source->count && !(map->way_count && map->ways[map->way_count - 1].id == way.id)) {
        return;
    }
    way.count = (uint32_t)map->ref_count - way.first;
    RESERVE(map->ways, map->way_room, map->way_count + 1);
    map->ways[map->way_count++] = way;
}

static int compare_ways(const void *a, const void *b) {
    const Way *left = a, *right = b;
    if (left->id != right->id) return left->id < right->id ? -1 : 1;
    return (left->version < right->version) - (left->version > right->version);
}

/* A history file, or extracts of different dates joined, hold several versions of a way. The highest counts. */
static void drop_old_versions(OsmMap *map) {
    if (!map->way_count) return;
    qsort(map->ways, map->way_count, sizeof *map->ways, compare_ways);
    size_t kept = 1;
    for (size_t i = 1; i < map->way_count; i++) {
        const Way *way = &map->ways[i], *newest = &map->ways[kept - 1];
        if (way->id != newest->id || way->version == newest->version) map->ways[kept++] = *way;
    }
    map->way_count = kept;
}

/* Stores a node, if a way needs it. Files are nearly always sorted by id, so the binary search is usually skipped. */
static void place_node(OsmMap *map, OsmNode node, uint8_t marks) {
    const OsmNode *needed = map->needed;
    size_t low = map->cursor, high = map->needed_count;
    assert(low <= high);
    if (low && needed[low - 1].id >= node.id) {
        low = 0;
    } else if (low < high && needed[low].id >= node.id) {
        high = low;
    }
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (needed[middle].id < node.id) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    const bool found = low < map->needed_count && needed[low].id == node.id;
    if (found) {
        map->needed[low] = node;
        map->marks[low] = map->nodes_have_versions ? marks : marks | map->marks[low];
    }
    map->cursor = low + found;
}

static uint8_t marks_of(const OsmMap *map, const Name tags[TAGS]) {
    return (osm_is_barrier(map->options->traveller, tags) ? MARK_BARRIER : 0) |
           (name_is(tags[TAG_HIGHWAY], "traffic_signals") ? MARK_SIGNAL : 0);
}

void osm_add_node(OsmMap *map, int64_t id, Point point, const Name *tags) {
    if (!isnan(point.x) && !is_on_map(point)) die("%s: node %lld is not on Earth", map->file, (long long)id);
    const uint8_t marks = tags ? marks_of(map, tags) : 0;
    if (!map->wants_ways) {
        place_node(map, node_at(id, point), marks);
        return;
    }
    if (marks) {
        RESERVE(map->held_marks, map->held_mark_room, map->held_mark_count + 1);
        map->held_marks[map->held_mark_count++] = (HeldMarks){map->held.count, marks};
    }
    hold(&map->held, node_at(id, point));
}

static void place_held_nodes(OsmMap *map) {
    for (size_t i = 0; i < map->carried.count; i++) place_node(map, map->carried.nodes[i], 0);
    for (size_t i = 0, next = 0; i < map->held.count; i++) {
        const bool is_marked = next < map->held_mark_count && map->held_marks[next].position == i;
        place_node(map, map->held.nodes[i], is_marked ? map->held_marks[next++].marks : 0);
    }
    RELEASE(map->carried.nodes, map->held.nodes, map->held_marks);
}

static void index_refs(OsmMap *map) {
    Keyed *order = NEW(Keyed, map->ref_count);
    for (size_t at = 0; at < map->ref_count; at++) {
        order[at] = (Keyed){(double)map->refs[at], (uint32_t)at};
        if (fabs(order[at].key) >= LARGEST_EXACT)
            die("%s: the node id %lld is too large", map->file, (long long)map->refs[at]);
    }
    sort_keyed(order, map->ref_count);
    map->needed = NEW(OsmNode, map->ref_count);
    for (size_t at = 0; at < map->ref_count; at++) {
        if (!at || order[at].key != order[at - 1].key)
            map->needed[map->needed_count++] = (OsmNode){.id = (int64_t)order[at].key, .y = NOT_SEEN};
        map->refs[order[at].item] = (int64_t)map->needed_count - 1;
    }
    release(order);
    map->marks = NEW_ZEROED(uint8_t, map->needed_count);
}

static void read_pass(Input *input, OsmMap *map) {
    if (starts_like_pbf(input_ahead(input, PBF_SIGNATURE_BYTES))) {
        osm_read_pbf(input, map);
        return;
    }
    input = input_decoded(input);
    const bool is_json = name_starts_with(skip_space(input_ahead(input, PBF_SIGNATURE_BYTES)), "{");
    (is_json ? osm_read_json : osm_read_xml)(input, map);
}

/* A second descriptor for the same open file, which no renaming in between can change; -1 for a pipe. */
static int keep_open(const Input *input) {
    while (input->below) input = input->below;
    struct stat status;
    const bool regular = input->descriptor >= 0 && fstat(input->descriptor, &status) == 0 && S_ISREG(status.st_mode);
    return regular ? dup(input->descriptor) : -1;
}

static Input *from_the_start(const char *file, int descriptor) {
    if (lseek(descriptor, 0, SEEK_SET) != 0) die("%s: cannot read the file a second time", file);
    return input_unzipped(input_from_descriptor(file, descriptor));
}

void read_osm(Input *input, const ReadOptions *options, Draft *draft) {
    if (options->kmh > 0 && options->traveller == PROFILE_CAR)
        die("--kmh is for --profile bike or foot; for cars, give --speeds FILE or --speed-factor");
    const int again = keep_open(input);
    OsmMap map = {
        .file = input->name, .options = options, .draft = draft, .wants_ways = true, .wants_nodes = again < 0};
    read_pass(input, &map);
    drop_old_versions(&map);
    index_refs(&map);
    place_held_nodes(&map);
    map.wants_ways = false;
    map.wants_nodes = true;
    if (again >= 0) read_pass(from_the_start(map.file, again), &map);
    draft->traits.metric = METRIC_GREAT_CIRCLE;
    draft->traits.unit = options->by_time ? UNIT_SECONDS : UNIT_METRES;
    draft_set_note(draft, NOTE_CREDIT, name_from("© OpenStreetMap contributors"));
    osm_build_network(&map);
    RELEASE(map.ways, map.refs, map.needed, map.marks);
}
