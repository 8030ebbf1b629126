/* GraphML, as networkx, OSMnx and igraph write it. <key> elements declare the attributes that the <data> of nodes
 * and edges then refer to. Their declared types are not trusted, since OSMnx calls every number a string. */
#include "formats/foreign/earth.h"
#include "formats/foreign/reader.h"
#include "formats/foreign/xml.h"

typedef enum { LENGTH, WEIGHT, X, Y, CRS, ID, GRAPHML_FIELDS } GraphmlField;
static const char *const DOMAINS[GRAPHML_FIELDS] = {"edge", "node", "node", "node", "graph", "node"};
static const char *const MEANINGS[CRS] = {"length", "weight", "x coordinate", "y coordinate"};
enum { MOST_LISTED_BYTES = 600 };

typedef struct {
    uint32_t attribute; /* its name, in `texts`; several keys may share one, with different types */
    uint32_t fallback;  /* its <default>, in `texts`; NO_NODE for none */
    uint8_t fields;     /* a bit for each field that it could give; from <graph> on, that it does give */
} GraphmlKey;

typedef struct {
    const ReadOptions *options;
    Draft *draft;
    NameTable key_ids, texts;
    GraphmlKey *keys;
    size_t key_room;
    uint32_t chosen[GRAPHML_FIELDS]; /* each field's attribute name, in `texts`; NO_NODE for none */
    double defaults[GRAPHML_FIELDS], values[GRAPHML_FIELDS];
    uint8_t open_fields; /* a bit for each field that the current <data> gives */
    Buffer crs;
    NameTable given_names; /* by --id */
    uint32_t *name_of;     /* by node: one more than its place in `given_names`, or 0 */
    size_t name_room;
    bool in_graph, in_node, directed_by_default, directed, has_crs, in_degrees;
    Node node, tail, head;
} Graphml;

Fit detect_graphml(const Sample *sample) {
    return xml_opens(sample->start, "graphml") ? FITS_SURELY : FITS_NOT;
}

static void declare_key(Graphml *file, const Element *element) {
    const Name id = expect_name(element->where, xml_attribute(element, "id"), "key's id");
    const Name domain = xml_attribute(element, "for"), name = xml_attribute(element, "attr.name");
    const uint32_t index = file->key_ids.count;
    if (file->in_graph || names_add(&file->key_ids, id) != index)
        text_die(element->where, "the key \"%.*s\" must be declared once, before the graph", NAME_ARGS(excerpt(id)));
    RESERVE(file->keys, file->key_room, (size_t)index + 1);
    file->keys[index] = (GraphmlKey){names_add(&file->texts, name.length ? name : id), NO_NODE, 0};
    for (GraphmlField field = 0; field < GRAPHML_FIELDS; field++)
        if (!domain.length || name_is(domain, "all") || name_is(domain, DOMAINS[field]))
            file->keys[index].fields |= (uint8_t)(1U << field);
}

/* The attribute with the `wanted` name or, if that is NULL, the most usual name of that kind. */
static uint32_t find_attribute(const Graphml *file, GraphmlField field, const char *wanted, ColumnKind kind) {
    size_t best = SIZE_MAX;
    uint32_t found = NO_NODE;
    for (uint32_t i = 0; i < file->key_ids.count; i++) {
        const Name name = names_get(&file->texts, file->keys[i].attribute);
        size_t rank = wanted ? SIZE_MAX : heading_rank(name, kind);
        if (wanted && names_alike(name, name_from(wanted))) rank = !name_is(name, wanted);
        if (rank >= best || !(file->keys[i].fields >> field & 1)) continue;
        best = rank;
        found = file->keys[i].attribute;
    }
    return found;
}

static Buffer list_attributes(const Graphml *file, GraphmlField field) {
    Buffer list = {0};
    for (uint32_t i = 0; i < file->key_ids.count && list.size < MOST_LISTED_BYTES; i++)
        if (file->keys[i].fields >> field & 1)
            buffer_printf(&list, "%s\"%.*s\"", list.size ? ", " : "",
                          NAME_ARGS(excerpt(names_get(&file->texts, file->keys[i].attribute))));
    return list;
}

static uint32_t require_attribute(const Graphml *file, const Text *where, GraphmlField field, const char *wanted) {
    const uint32_t found = find_attribute(file, field, wanted, COLUMN_KINDS);
    if (found != NO_NODE) return found;
    Buffer list = list_attributes(file, field);
    die("%s: the %ss have no attribute \"%s\"; they have %s", where->input->name, DOMAINS[field], wanted,
        list.size ? buffer_text(&list) : "none");
}

/* --columns may be given as for a table, of which only the third part means anything here. */
static uint32_t choose_length(const Graphml *file, const Text *where) {
    const char *columns = file->options->columns;
    if (columns && file->options->cost) die("for GraphML, give either --cost or --columns");
    if (file->options->by_time && find_attribute(file, LENGTH, "travel_time", COLUMN_KINDS) == NO_NODE)
        die("%s: --cost time needs the edges' \"travel_time\", which OSMnx's add_edge_travel_times() adds; --columns "
            "names another attribute",
            where->input->name);
    if (file->options->cost) columns = file->options->by_time ? "travel_time" : "length";
    if (columns) {
        const char *first = strchr(columns, ','), *last = strrchr(columns, ',');
        return first && first == last ? NO_NODE : require_attribute(file, where, LENGTH, last ? last + 1 : columns);
    }
    const uint32_t found = find_attribute(file, LENGTH, NULL, COLUMN_LENGTH);
    Buffer list = list_attributes(file, LENGTH);
    if (found == NO_NODE && list.size)
        complain("%s: every edge is taken to have length 1; --columns can name one of %s", where->input->name,
                 buffer_text(&list));
    buffer_free(&list);
    return found;
}

/* Warns if another attribute could be the length. The caller skips files from OSMnx, which state a "crs", since their
 * "length" is what users expect. */
static void note_other_length(const Graphml *file, const Text *where) {
    for (uint32_t i = 0; i < file->key_ids.count; i++) {
        const Name name = names_get(&file->texts, file->keys[i].attribute);
        if (!(file->keys[i].fields >> LENGTH & 1) || file->keys[i].attribute == file->chosen[LENGTH] ||
            !heading_is(name, COLUMN_LENGTH))
            continue;
        complain("%s: took \"%.*s\" for the length, not \"%.*s\"; --columns chooses", where->input->name,
                 NAME_ARGS(excerpt(names_get(&file->texts, file->chosen[LENGTH]))), NAME_ARGS(excerpt(name)));
        return;
    }
}

static void choose_attributes(Graphml *file, const Text *where) {
    uint32_t *const chosen = file->chosen;
    chosen[LENGTH] = choose_length(file, where);
    chosen[WEIGHT] = file->options->weight ? require_attribute(file, where, WEIGHT, file->options->weight) : NO_NODE;
    chosen[ID] = file->options->id ? require_attribute(file, where, ID, file->options->id) : NO_NODE;
    chosen[CRS] = find_attribute(file, CRS, "crs", COLUMN_KINDS);
    if (!file->options->columns && !file->options->cost && chosen[CRS] == NO_NODE) note_other_length(file, where);
    chosen[X] = find_attribute(file, X, NULL, COLUMN_LONGITUDE);
    chosen[Y] = find_attribute(file, Y, NULL, COLUMN_LATITUDE);
    file->in_degrees = chosen[X] != NO_NODE && chosen[Y] != NO_NODE;
    if (file->in_degrees) return;
    chosen[X] = find_attribute(file, X, NULL, COLUMN_X);
    chosen[Y] = find_attribute(file, Y, NULL, COLUMN_Y);
}

static void store(const Text *where, uint8_t fields, Name text, double *values) {
    for (GraphmlField field = 0; field < CRS && text.length; field++)
        if (fields >> field & 1)
            values[field] = (field < X ? expect_amount : expect_number)(where, text, MEANINGS[field]);
}

static void start_graph(Graphml *file, const Element *element) {
    if (element->depth > 2) text_die(element->where, "a graph inside a node or an edge is not supported");
    if (file->in_graph) text_die(element->where, "the file holds more than one graph");
    file->in_graph = true;
    file->directed_by_default = name_is(xml_attribute(element, "edgedefault"), "directed");
    choose_attributes(file, element->where);
    for (GraphmlField field = 0; field < GRAPHML_FIELDS; field++) file->defaults[field] = NAN;
    for (uint32_t i = 0; i < file->key_ids.count; i++) {
        GraphmlKey *const key = &file->keys[i];
        for (GraphmlField field = 0; field < GRAPHML_FIELDS; field++)
            if (key->attribute != file->chosen[field]) key->fields &= (uint8_t) ~(1U << field);
        if (key->fallback != NO_NODE)
            store(element->where, key->fields, names_get(&file->texts, key->fallback), file->defaults);
    }
}

static Node named_node(Graphml *file, const Element *element, const char *attribute) {
    return draft_node(file->draft, expect_name(element->where, xml_attribute(element, attribute), attribute));
}

static void start_item(Graphml *file, const Element *element) {
    if (!file->in_graph || element->depth != 3)
        text_die(element->where, "nodes and edges belong directly in a <graph>");
    memcpy(file->values, file->defaults, sizeof file->values);
    file->in_node = name_is(element->name, "node");
    if (file->in_node) {
        file->node = named_node(file, element, "id");
        return;
    }
    file->tail = named_node(file, element, "source");
    file->head = named_node(file, element, "target");
    const Name directed = xml_attribute(element, "directed");
    file->directed = directed.length ? name_among(directed, "true 1") : file->directed_by_default;
}

static void on_start(void *context, const Element *element) {
    Graphml *const file = context;
    if (name_is(element->name, "data")) {
        const Name id = xml_attribute(element, "key");
        const uint32_t key = names_find(&file->key_ids, id);
        if (key == NO_NODE) text_die(element->where, "the key \"%.*s\" was never declared", NAME_ARGS(excerpt(id)));
        file->open_fields = file->in_graph ? file->keys[key].fields : 0;
    } else if (name_among(element->name, "node edge")) {
        start_item(file, element);
    } else if (name_is(element->name, "key")) {
        declare_key(file, element);
    } else if (name_is(element->name, "graph")) {
        start_graph(file, element);
    } else if (name_is(element->name, "hyperedge")) {
        text_die(element->where, "hyperedges are not supported");
    }
}

static double value_of(const Graphml *file, const Text *where, GraphmlField field) {
    if (file->chosen[field] == NO_NODE) return 1;
    if (isnan(file->values[field]))
        text_die(where, "this %s has no \"%.*s\"", DOMAINS[field],
                 NAME_ARGS(excerpt(names_get(&file->texts, file->chosen[field]))));
    return file->values[field];
}

static void read_name(Graphml *file, const Element *element) {
    const Name name = expect_name(element->where, trimmed(element->content), "node's name");
    const uint32_t count = file->given_names.count;
    if (names_add(&file->given_names, name) != count)
        text_die(element->where, "the name \"%.*s\" comes twice", NAME_ARGS(excerpt(name)));
    size_t known = file->name_room;
    RESERVE(file->name_of, file->name_room, (size_t)file->node + 1);
    while (known < file->name_room) file->name_of[known++] = 0;
    file->name_of[file->node] = count + 1;
}

/* Edges refer to nodes by their ids, and may come before them, so the names change only at the end. */
static void rename_nodes(const Graphml *file, const char *name, Draft *draft) {
    NameTable names = {0};
    for (Node node = 0; node < draft->names.count; node++) {
        if (node >= file->name_room || !file->name_of[node])
            die("%s: the node \"%.*s\" has no \"%s\"", name, NAME_ARGS(node_excerpt(draft, node)), file->options->id);
        names_add(&names, names_get(&file->given_names, file->name_of[node] - 1));
    }
    names_free(&draft->names);
    draft->names = names;
}

static void on_end(void *context, const Element *element) {
    Graphml *const file = context;
    if (name_is(element->name, "data")) {
        store(element->where, file->open_fields, element->content, file->values);
        if (file->open_fields >> CRS & 1) {
            file->has_crs = true;
            buffer_set_name(&file->crs, element->content);
        }
        if (file->open_fields >> ID & 1 && file->in_node) read_name(file, element);
    } else if (name_is(element->name, "edge")) {
        (file->directed ? draft_add_arc : draft_add_edge)(file->draft, file->tail, file->head,
                                                          value_of(file, element->where, LENGTH));
    } else if (name_is(element->name, "node")) {
        file->in_node = false;
        const Point point = {file->values[X], file->values[Y]};
        if (!isnan(point.x) && !isnan(point.y)) draft_set_point(file->draft, file->node, point);
        if (file->chosen[WEIGHT] != NO_NODE)
            draft_set_weight(file->draft, file->node, value_of(file, element->where, WEIGHT));
    } else if (name_is(element->name, "default") && file->key_ids.count) {
        file->keys[file->key_ids.count - 1].fallback = names_add(&file->texts, element->content);
    }
}

/* The "crs" describes x and y, and not attributes that are named as longitude and latitude. The lengths are given, so a
 * Mercator map does no harm. */
static void apply_crs(Graphml *file, const char *name, Draft *draft) {
    if (file->in_degrees) return;
    Crs crs = crs_look_up(name, buffer_name(&file->crs), first_node_off_earth(draft) == NO_NODE);
    if (crs.kind == CRS_STRETCHED) crs.kind = CRS_PLANE;
    crs_apply(name, &crs, draft->coordinates, draft->coordinate_room, draft);
    file->in_degrees = is_geographic(draft->traits.metric);
    crs_free(&crs);
}

/* A file that states a "crs", or is read with --cost, is taken to be from OSMnx, which measures "length" in metres and
 * "travel_time" in seconds. */
static void set_traits(const Graphml *file, const char *name, Draft *draft) {
    draft->traits.metric = file->in_degrees ? METRIC_GREAT_CIRCLE : METRIC_EUCLIDEAN;
    const Node stray = file->in_degrees ? first_node_off_earth(draft) : NO_NODE;
    if (stray != NO_NODE)
        die("%s: the node \"%.*s\" is not on Earth; are longitude and latitude swapped?", name,
            NAME_ARGS(node_excerpt(draft, stray)));
    if (!(file->has_crs || file->options->cost) || file->chosen[LENGTH] == NO_NODE) return;
    const Name length = names_get(&file->texts, file->chosen[LENGTH]);
    if (name_is(length, "length")) draft->traits.unit = UNIT_METRES;
    if (name_is(length, "travel_time")) draft->traits.unit = UNIT_SECONDS;
}

void read_graphml(Input *input, const ReadOptions *options, Draft *draft) {
    Graphml file = {.options = options, .draft = draft};
    const char *name = input->name;
    xml_read(input, "graphml", on_start, on_end, &file);
    if (options->id) rename_nodes(&file, name, draft);
    apply_crs(&file, name, draft);
    set_traits(&file, name, draft);
    buffer_free(&file.crs);
    names_free(&file.key_ids);
    names_free(&file.texts);
    names_free(&file.given_names);
    RELEASE(file.name_of, file.keys);
}
