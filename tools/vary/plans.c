/* The variations of a plan's sites: closing each, opening them in turn, and avoiding each. */
#include "formats/io/number.h"
#include "libcommon/search/walk.h"
#include "tools/vary/variant.h"

bool read_plan(const Varying *varying, Problem *problem, char *error) {
    const Record *record = &varying->record;
    if (!record_value(record, "sites")) {
        if (!record_value(record, "fixed"))
            return refuse(error, "the record has no \"sites\" and none that are fixed: solve it first, or give "
                                 "gm-query --plan or --fixed");
        if (!query_read(record, (DefaultP){P_LEAST, 0}, problem, error)) return false;
        problem->start = node_list_clone(problem->fixed);
        return true;
    }
    return query_read(record, p_of_sites(record, (DefaultP){P_UNLESS_FREE, 0}), problem, error) &&
           query_read_nodes(record, "sites", varying->space, &problem->start, error) &&
           (problem->has_radius || problem_check_sites(problem, problem->start, error));
}

/* No part of a plan of the fewest sites meets its target, so its variants ask how much they cover or capture. */
static void drop_target(Varying *varying, Problem *problem) {
    if (problem->objective != MINIMIZE_SITES) return;
    const bool is_cover = problem_kind(problem) == FEWEST_SITES;
    complain_at(varying->origin,
                is_cover ? "a part of the plan may not reach everyone, so the variants ask how much weight it "
                           "covers, as --cover does, and not for the fewest sites"
                         : "a part of the plan may miss the target, so the variants ask how much weight it captures");
    if (is_cover) {
        problem->utility = UTILITY_COVER;
        problem->utility_scale = problem->within;
        problem->within = INFINITY;
    }
    problem->objective = MINIMIZE_TOTAL;
    problem->cover_share = 1;
    problem->p = problem->start.count;
    problem->whole_costs = false;
}

static void write_plan(Varying *varying, const Problem *problem, NodeList sites, const char *kind, Node site) {
    if (problem->objective == MINIMIZE_TOTAL) variant_drop(varying, FIELD_TABLE[FIELD_MINIMIZE].key);
    variant_drop(varying, FIELD_TABLE[FIELD_COVER_SHARE].key);
    if (problem->utility == UTILITY_COVER && !record_value(&varying->record, FIELD_TABLE[FIELD_UTILITY].key)) {
        variant_drop(varying, FIELD_TABLE[FIELD_WITHIN].key);
        buffer_add_text(variant_put(varying, FIELD_TABLE[FIELD_UTILITY].key), "\"cover:");
        buffer_add_number(&varying->changes, problem->utility_scale);
        buffer_add_char(&varying->changes, '"');
    }
    if (problem->p != FREE_P) buffer_add_number(variant_put(varying, FIELD_TABLE[FIELD_P].key), sites.count);
    json_add_nodes(variant_put(varying, "sites"), varying->space, sites);
    variant_write(varying, &varying->record, kind, site);
}

/* Appends what runs beside a list of nodes, less the entries of one node: an array, or an object of arrays. */
static void add_without(Buffer *out, const json_t *value, NodeList list, Node unwanted) {
    json_t *const object = (json_t *)value;
    if (!json_is_object(value) && json_array_size(value) != list.count) {
        json_add_value(out, value);
        return;
    }
    buffer_add_char(out, json_is_object(value) ? '{' : '[');
    const size_t start = out->size;
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        if (out->size > start) buffer_add_char(out, ',');
        json_add_string(out, name_from(json_object_iter_key(at)));
        buffer_add_char(out, ':');
        add_without(out, json_object_iter_value(at), list, unwanted);
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        if (list.nodes[i] == unwanted) continue;
        if (out->size > start) buffer_add_char(out, ',');
        json_add_value(out, json_array_get(value, i));
    }
    buffer_add_char(out, json_is_object(value) ? '}' : ']');
}

/* `listed` is the record's fixed sites as it has them. */
static void unfix(Varying *varying, NodeList listed, Node site) {
    const FieldRow *row = &FIELD_TABLE[FIELD_FIXED];
    Buffer keys = {0};
    buffer_printf(&keys, "%s %s", row->key, row->companions);
    char *rest = NULL;
    for (const char *key = strtok_r(buffer_text(&keys), " ", &rest); key; key = strtok_r(NULL, " ", &rest)) {
        const json_t *value = record_value(&varying->record, key);
        if (value) add_without(variant_put(varying, key), value, listed, site);
    }
    buffer_free(&keys);
}

static void write_closures(Varying *varying, const Problem *problem, NodeList listed_fixed) {
    const NodeList sites = problem->start;
    SiteLabels labels = site_labels(varying, sites);
    NodeList rest = node_list_clone(sites);
    buffer_add_text(&varying->scenario, "plan");
    write_plan(varying, problem, sites, "close", NO_NODE);
    for (uint32_t closed = 0; closed < sites.count; closed++) {
        const Node site = sites.nodes[closed];
        rest.count = 0;
        for (uint32_t i = 0; i < sites.count; i++)
            if (i != closed) rest.nodes[rest.count++] = sites.nodes[i];
        if (node_list_has(problem->fixed, site)) unfix(varying, listed_fixed, site);
        buffer_add_text(&varying->scenario, "without ");
        add_site_label(&varying->scenario, &labels, varying->space, site);
        write_plan(varying, problem, rest, "close", site);
    }
    release(rest.nodes);
    site_labels_free(&labels);
}

bool vary_by_closing(Varying *varying, char *error) {
    Problem problem = problem_on(varying->space);
    NodeList fixed = {0};
    const bool is_sound =
        read_plan(varying, &problem, error) &&
        query_read_nodes(&varying->record, FIELD_TABLE[FIELD_FIXED].key, varying->space, &fixed, error) &&
        ((problem.start.count > 1 && !problem.has_radius) ||
         refuse(error, "--close needs a plan of two sites or more"));
    if (is_sound) {
        drop_target(varying, &problem);
        write_closures(varying, &problem, fixed);
    }
    release(fixed.nodes);
    problem_free(&problem);
    return is_sound;
}

static bool read_new_sites(const Varying *varying, const char *flag, Problem *problem, char *error) {
    return read_plan(varying, problem, error) &&
           (problem->start.count > problem->fixed.count ||
            refuse(error, "%s needs a plan with new sites: solve the record first, or give gm-query --plan", flag));
}

static void write_phases(Varying *varying, const Problem *problem) {
    const NodeList fixed = problem->fixed;
    uint32_t first_whole = 0;
    const NodeList order = order_phases(problem, &first_whole);
    if (first_whole > !fixed.count)
        complain_at(varying->origin, "some phases cannot serve everyone, and a solver will say why; with a cutoff, as "
                                     "from gm-solve --cutoff, they leave the rest out");
    buffer_add_text(&varying->scenario, fixed.count ? "today" : "plan");
    write_plan(varying, problem, fixed.count ? fixed : problem->start, "phases", NO_NODE);
    NodeList open = {NEW(Node, problem->start.count), 0};
    for (; open.count < fixed.count; open.count++) open.nodes[open.count] = fixed.nodes[open.count];
    for (uint32_t i = 0; i < order.count; i++) {
        open.nodes[open.count++] = order.nodes[i];
        buffer_printf(&varying->scenario, "phase %u", i + 1);
        write_plan(varying, problem, open, "phases", order.nodes[i]);
    }
    RELEASE(open.nodes, order.nodes);
}

bool vary_by_phases(Varying *varying, char *error) {
    Problem problem = problem_on(varying->space);
    const bool is_sound = read_new_sites(varying, "--phases", &problem, error) &&
                          (!problem.has_radius || refuse(error, "a centre with a radius has no phases"));
    if (is_sound) {
        drop_target(varying, &problem);
        write_phases(varying, &problem);
    }
    problem_free(&problem);
    return is_sound;
}

typedef struct {
    NodeList list;
    size_t room;
} GrowingList;

static void rule_out(GrowingList *excluded, const Problem *problem, Node node) {
    if (!problem_may_open(problem, node)) return;
    RESERVE(excluded->list.nodes, excluded->room, (size_t)excluded->list.count + 1);
    excluded->list.nodes[excluded->list.count++] = node;
}

/* A table of customers by sites has no cost between two sites, so the way from one to the other leads by a customer. */
static void rule_out_in_table(GrowingList *excluded, const Problem *problem, Node site, double limit) {
    const Space *space = problem->space;
    for (Node customer = 0; customer < space->traits.node_count; customer++) {
        if (!space_has_role(space, customer, ROLE_CUSTOMER)) continue;
        const double there = space_arc_length(space, FORWARD, customer, site);
        const Arcs row = space_arcs(space, FORWARD, customer);
        for (uint32_t at = 0; at < row.count && there + arc_length(row, at) <= limit; at++)
            rule_out(excluded, problem, row.arcs[at].head);
        if (excluded->list.count > space->traits.node_count) node_list_sort(&excluded->list);
    }
}

/* Either way counts, since the next door on a one-way street may be a long drive back. */
static void rule_out_around(GrowingList *excluded, const Problem *problem, Node site, double distance) {
    const Space *space = problem->space;
    const double limit = inclusive_threshold(space, distance);
    rule_out(excluded, problem, site);
    if (space->traits.has_roles) {
        rule_out_in_table(excluded, problem, site, limit);
        return;
    }
    Walk walk;
    walk_begin(&walk, space, NULL);
    for (int way = 0; way <= space->traits.directed; way++) {
        walk_start(&walk, site, way ? BACKWARD : FORWARD);
        for (Visit visit; walk_next(&walk, &visit) && visit.distance <= limit;) rule_out(excluded, problem, visit.node);
    }
    walk_end(&walk);
}

static void write_alternatives(Varying *varying, const Problem *problem, NodeList already) {
    const NodeList sites = problem->start;
    SiteLabels labels = site_labels(varying, sites);
    for (uint32_t i = 0; i < (problem->has_radius ? 1 : sites.count); i++) {
        if (node_list_has(problem->fixed, sites.nodes[i])) continue;
        GrowingList excluded = {node_list_clone(already), already.count};
        rule_out_around(&excluded, problem, sites.nodes[i], varying->distance);
        /* A centre inside an edge is listed as its two ends. */
        if (problem->has_radius) rule_out_around(&excluded, problem, sites.nodes[sites.count - 1], varying->distance);
        node_list_sort(&excluded.list);
        json_add_nodes(variant_put(varying, FIELD_TABLE[FIELD_EXCLUDED].key), varying->space, excluded.list);
        if (problem->p != FREE_P) buffer_add_number(variant_put(varying, FIELD_TABLE[FIELD_P].key), problem->p);
        buffer_add_text(&varying->scenario, "away from ");
        add_site_label(&varying->scenario, &labels, varying->space, sites.nodes[i]);
        variant_write(varying, &varying->record, "avoid", sites.nodes[i]);
        release(excluded.list.nodes);
    }
    site_labels_free(&labels);
}

bool vary_by_avoiding(Varying *varying, char *error) {
    Problem problem = problem_on(varying->space);
    NodeList already = {0};
    const bool is_sound =
        read_new_sites(varying, "--avoid", &problem, error) &&
        query_read_nodes(&varying->record, FIELD_TABLE[FIELD_EXCLUDED].key, varying->space, &already, error);
    if (is_sound) write_alternatives(varying, &problem, already);
    release(already.nodes);
    problem_free(&problem);
    return is_sound;
}
