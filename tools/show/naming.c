#include "tools/show/naming.h"

#include "formats/io/text.h"
#include "formats/records/query.h"
#include "formats/records/row_keys.h"
#include "libcommon/base/utf8.h"
#include "libcommon/search/node_set.h"
#include "libcommon/search/search.h"
#include "tools/show/kept.h"
#include "tools/show/trade.h"

#include <stdio.h>

/* Nodes searched for a street with a name. More would name more places, after streets that are farther away. */
enum { STREET_SEARCH_NODES = 150 };

static bool is_label(const json_t *value) {
    return json_is_string(value) || json_is_number(value);
}

static bool is_point(const json_t *value) {
    return json_array_size(value) == 2 && json_is_number(json_array_get(value, 0)) &&
           json_is_number(json_array_get(value, 1));
}

static bool is_snap(const json_t *value) {
    return json_is_number(value);
}

typedef struct {
    const char *plural, *form;
    bool (*fits)(const json_t *value);
} EntryKind;

static bool check_entries(const json_t *array, const char *key, size_t count, EntryKind kind, char *error) {
    if (!array) return true;
    if (!json_is_array(array)) return refuse(error, "\"%s\" must be an array", key);
    if (json_array_size(array) != count)
        return refuse(error, "\"%s\" has %zu %s for %zu names", key, json_array_size(array), kind.plural, count);
    for (size_t i = 0; i < count; i++)
        if (!json_is_null(json_array_get(array, i)) && !kind.fits(json_array_get(array, i)))
            return refuse(error, "\"%s\" must hold %s", key, kind.form);
    return true;
}

static SourceRows rows_of(const Record *record, RowKeys keys) {
    return (SourceRows){record_value(record, keys.labels), record_value(record, keys.points),
                        record_value(record, keys.snaps)};
}

static bool check_rows(SourceRows rows, RowKeys keys, size_t count, char *error) {
    return check_entries(rows.labels, keys.labels, count, (EntryKind){"labels", "strings or numbers", is_label},
                         error) &&
           check_entries(rows.points, keys.points, count, (EntryKind){"points", "pairs of numbers", is_point}, error) &&
           check_entries(rows.snaps, keys.snaps, count, (EntryKind){"distances", "numbers", is_snap}, error);
}

static SourceRow row_at(SourceRows rows, uint32_t index, const Space *space, Node node) {
    const json_t *point = json_array_get(rows.points, index);
    const Point own = {json_number_value(json_array_get(point, 0)), json_number_value(json_array_get(point, 1))};
    return (SourceRow){json_array_get(rows.labels, index), json_is_array(point) ? own : space_point(space, node),
                       json_number_value(json_array_get(rows.snaps, index))};
}

/* Adds the headings to the plan's columns by site, with no cells yet. */
static void add_site_columns(Plan *plan, json_t *columns) {
    if (columns && !plan->site_columns) plan->site_columns = json_object();
    for (void *at = json_object_iter(columns); at; at = json_object_iter_next(columns, at)) {
        if (json_object_get(plan->site_columns, json_object_iter_key(at))) continue;
        json_t *const cells = json_array();
        for (uint32_t i = 0; i < plan->site_count; i++) json_array_append(cells, json_null());
        json_object_set_new_nocheck(plan->site_columns, json_object_iter_key(at), cells);
    }
}

static void copy_site_cells(Plan *plan, uint32_t site, json_t *columns, uint32_t row) {
    for (void *at = json_object_iter(columns); at; at = json_object_iter_next(columns, at)) {
        json_t *const cell = json_array_get(json_object_iter_value(at), row);
        if (!json_is_null(cell))
            json_array_set(json_object_get(plan->site_columns, json_object_iter_key(at)), site, cell);
    }
}

/* Of several rows on one node, the first stands for the site, and so they are taken from the last. */
static bool read_site_rows(Plan *plan, const Record *record, RowKeys keys, char *error) {
    const Space *space = plan->problem.space;
    const SourceRows rows = rows_of(record, keys);
    json_t *const columns = (json_t *)record_value(record, keys.columns);
    if (!rows.labels && !rows.points && !rows.snaps && !columns) return true;
    NodeList named = {0};
    const bool sound = query_read_nodes(record, keys.names, space, &named, error) &&
                       check_rows(rows, keys, named.count, error) &&
                       check_kept_columns(columns, keys.columns, named.count, error);
    if (sound) add_site_columns(plan, columns);
    NodeSet *const open = node_set_borrow(space);
    for (uint32_t i = 0; i < plan->site_count + plan->closed_count; i++) node_set_add(open, plan->sites[i].node);
    for (uint32_t i = named.count; sound && i--;) {
        const uint32_t site = node_set_find(open, named.nodes[i]);
        if (site == NO_NODE) continue;
        SourceRow row = row_at(rows, i, space, named.nodes[i]);
        if (!row.label) row.label = plan->sites[site].row.label;
        plan->sites[site].row = row;
        if (site < plan->site_count) copy_site_cells(plan, site, columns, i);
    }
    node_set_return(open);
    release(named.nodes);
    return sound;
}

/* Each row is a rival of its own, even where two are on one node. */
static bool read_rival_rows(Plan *plan, const Record *record, char *error) {
    const SourceRows rows = rows_of(record, RIVAL_ROWS);
    plan->rival_columns = record_value(record, RIVAL_ROWS.columns);
    for (uint32_t i = 0; i < plan->rival_count; i++) {
        Site *const rival = &plan->sites[rival_index(plan, i)];
        rival->row = row_at(rows, i, plan->problem.space, rival->node);
    }
    return !plan->rival_count ||
           (check_rows(rows, RIVAL_ROWS, plan->rival_count, error) &&
            check_kept_columns(plan->rival_columns, RIVAL_ROWS.columns, plan->rival_count, error));
}

/* A long word is cut at the end of a character. */
static Figure own_word(const Record *record, const char *key) {
    const Name word = trimmed(json_name(record_value(record, key)));
    Figure figure = {""};
    if (word.length) memcpy(figure.text, word.text, utf8_cut(word.text, word.length, sizeof figure.text - 1));
    return figure;
}

bool read_source_rows(Plan *plan, const Record *record, char *error) {
    const uint32_t count = plan->problem.listed.count;
    plan->rows = rows_of(record, CUSTOMER_ROWS);
    plan->customer_columns = record_value(record, CUSTOMER_ROWS.columns);
    plan->shapes = record_value(record, "customer_geometries");
    plan->weight_name = own_word(record, "weight_name");
    if (name_alike_among(name_from(plan->weight_name.text), "weight weights w")) plan->weight_name = (Figure){""};
    plan->currency = own_word(record, "cost_currency");
    return check_rows(plan->rows, CUSTOMER_ROWS, count, error) &&
           check_kept_columns(plan->customer_columns, CUSTOMER_ROWS.columns, count, error) &&
           check_shapes(plan->shapes, "customer_geometries", count, error) && read_rival_rows(plan, record, error) &&
           read_site_rows(plan, record, CANDIDATE_ROWS, error) && read_site_rows(plan, record, PLANNED_ROWS, error) &&
           read_site_rows(plan, record, FIXED_ROWS, error);
}

SourceRow customer_row(const Plan *plan, uint32_t customer) {
    return row_at(plan->rows, row_of(&plan->problem, customer), plan->problem.space,
                  plan->problem.listed.nodes[customer]);
}

Name label_text(const json_t *label, Figure *digits) {
    if (json_is_string(label)) return json_name(label);
    *digits = json_is_number(label) ? figure(json_number_value(label), 15) : (Figure){""};
    if (json_is_integer(label)) snprintf(digits->text, sizeof digits->text, "%lld", json_integer_value(label));
    return name_from(digits->text);
}

static Name street_at(const Space *space, Node node, Node far_end) {
    if (!space_has(space, SECTION_STREETS)) return name_from("");
    return (far_end == NO_NODE ? space_node_street(space, node) : space_street(space, node, far_end)).name;
}

Name site_street(const Plan *plan, uint32_t site) {
    return street_at(plan->problem.space, plan->sites[site].node, plan->far_end);
}

static Name street_near(const Space *space, Node node) {
    Name street = name_from("");
    if (!space_has(space, SECTION_STREETS)) return street;
    Search *const search = search_borrow(space, NULL);
    search_start(search, node, FORWARD);
    for (Visit visit; !street.length && search->settled_count < STREET_SEARCH_NODES && search_next(search, &visit);)
        street = street_at(space, visit.node, NO_NODE);
    search_return(search);
    return street;
}

static void add_node_name(Buffer *out, const Space *space, Node node, Node far_end) {
    const Node ends[] = {node, far_end};
    for (size_t i = 0; i < COUNT_OF(ends) && ends[i] != NO_NODE; i++) {
        char digits[DIGITS_SIZE];
        const Name name = space_name(space, ends[i], digits);
        if (i) buffer_add_char(out, '~');
        buffer_add(out, name.text, name.length);
    }
}

Name site_name(const Plan *plan, uint32_t site, Buffer *storage) {
    storage->size = 0;
    add_node_name(storage, plan->problem.space, plan->sites[site].node, plan->far_end);
    return (Name){buffer_text(storage), storage->size};
}

static bool is_numeral(Name text) {
    uint64_t number = 0;
    return name_is_number(text, &number);
}

static void find_twins(Plan *plan) {
    NameTable labels = {0};
    const uint32_t count = plan->site_count + plan->closed_count + plan->rival_count;
    uint32_t *const first_with = NEW(uint32_t, count);
    for (uint32_t i = 0; i < count; i++) {
        Figure digits;
        const Name label = label_text(plan->sites[i].row.label, &digits);
        if (!label.length) continue;
        const uint32_t known = labels.count, index = names_add(&labels, label);
        if (index == known) {
            first_with[index] = i;
        } else {
            plan->sites[i].has_twin = plan->sites[first_with[index]].has_twin = true;
        }
    }
    release(first_with);
    names_free(&labels);
}

static bool stands_at(const Space *space, Node node, const Site *site) {
    const Point at = space_point(space, node);
    return node == site->node || (at.x == site->at.x && at.y == site->at.y);
}

void prepare_site_titles(Plan *plan) {
    const Customers *listed = &plan->problem.listed;
    find_twins(plan);
    for (uint32_t j = 0; j < listed->count; j++) {
        const Assignment trip = plan->assignments[j];
        if (trip.site == NO_NODE || trip.distance > 0) continue;
        const Name label = json_name(customer_row(plan, j).label);
        if (!label.length || is_numeral(label)) continue;
        Site *const site = &plan->sites[trip.site];
        if (stands_at(plan->problem.space, listed->nodes[j], site) &&
            (site->namesake == NO_NODE || listed->weights[j] > listed->weights[site->namesake]))
            site->namesake = j;
    }
}

/* Replaces the buffer's contents with the label, the street, both or nothing. A label that is only a number, or that
 * has a twin, says little, so the street follows it, in words that do not make it a house number. */
static void describe_place(Buffer *out, const Space *space, Node node, Node far_end, const json_t *label_value,
                           bool has_twin) {
    Figure digits;
    const Name label = label_text(label_value, &digits);
    out->size = 0;
    if (is_numeral(label)) buffer_add_char(out, '#');
    buffer_add(out, label.text, label.length);
    if (label.length && !is_numeral(label) && !has_twin) return;
    const Name own = street_at(space, node, far_end), street = own.length ? own : street_near(space, node);
    if (!street.length) return;
    if (label.length) buffer_add_text(out, own.length ? " on " : " ");
    buffer_printf(out, "%s%.*s", own.length ? "" : "near ", NAME_ARGS(street));
}

static bool has_numeral_name(const Space *space, Node node) {
    char digits[DIGITS_SIZE];
    return is_numeral(space_name(space, node, digits));
}

/* What the buffer holds, or else the node's name. */
static Name finish_title(Buffer *title, const Space *space, Node node, Node far_end) {
    if (!title->size) {
        if (far_end == NO_NODE && has_numeral_name(space, node)) buffer_add_text(title, NODE_PREFIX);
        add_node_name(title, space, node, far_end);
    }
    return (Name){buffer_text(title), title->size};
}

/* gm-query --attach calls the point of the road that is nearest to the row Coop "Coop/road". */
static void describe_foot(Buffer *out, const Space *space, Node node) {
    static const char suffix[] = "/road";
    char digits[DIGITS_SIZE];
    const Name name = space_name(space, node, digits);
    if (name_ends_with(name, suffix))
        buffer_printf(out, "the road by %.*s", (int)(name.length - strlen(suffix)), name.text);
}

Name site_title(const Plan *plan, uint32_t index, Buffer *storage) {
    const Space *space = plan->problem.space;
    const Site *site = &plan->sites[index];
    describe_place(storage, space, site->node, plan->far_end, site->row.label, site->has_twin);
    if (!storage->size && site->namesake != NO_NODE && has_numeral_name(space, site->node)) {
        const SourceRow row = customer_row(plan, site->namesake);
        buffer_printf(storage, "%s%.*s", row.snap > 0 ? "near " : "", NAME_ARGS(json_name(row.label)));
    }
    if (!storage->size && plan->problem.restricted && !plan->lists_candidates)
        describe_foot(storage, space, site->node);
    return finish_title(storage, space, site->node, plan->far_end);
}

/* gm-query gives rows without labels their numbers. A row that stands at a node with a real name is better known by
 * that. So is one that named a numbered node, since its own number would pass for another node's. */
static bool goes_by_node(const Plan *plan, uint32_t customer) {
    const Space *space = plan->problem.space;
    const Node node = plan->problem.listed.nodes[customer];
    const SourceRow row = customer_row(plan, customer);
    char digits[DIGITS_SIZE];
    Figure label_digits;
    const Name label = label_text(row.label, &label_digits), name = space_name(space, node, digits);
    uint64_t number = 0;
    if (!name_is_number(label, &number) || row.snap > 0 || space_is_attached(space, node)) return false;
    if (!is_numeral(name)) return true;
    return number == row_of(&plan->problem, customer) + 1 && name_compare(label, name) != 0 && !plan->rows.snaps &&
           !space_has(space, SECTION_STREETS);
}

Name customer_title(const Plan *plan, uint32_t customer, Buffer *storage) {
    const Space *space = plan->problem.space;
    const Node node = plan->problem.listed.nodes[customer];
    storage->size = 0;
    if (!goes_by_node(plan, customer))
        describe_place(storage, space, node, NO_NODE, customer_row(plan, customer).label, false);
    return finish_title(storage, space, node, NO_NODE);
}

void list_titles(Buffer *out, const Space *space, const NameTable *titles, const TitledSite *sites, size_t count,
                 const TitledSite *others, size_t other_count) {
    enum { LONGEST_LIST = 6 };
    NodeSet *const shared = node_set_borrow(space);
    for (size_t i = 0; i < other_count; i++) node_set_add(shared, others[i].node);
    size_t own = 0;
    for (size_t i = 0; i < count; i++) {
        if (node_set_has(shared, sites[i].node) || own++ >= LONGEST_LIST) continue;
        buffer_printf(out, "%s%.*s", own > 1 ? "; " : "", NAME_ARGS(names_get(titles, sites[i].title)));
    }
    if (own > LONGEST_LIST) buffer_printf(out, "; and %zu more", own - LONGEST_LIST);
    node_set_return(shared);
}
