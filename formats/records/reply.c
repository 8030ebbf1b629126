#include "formats/records/reply.h"

#include "formats/io/number.h"
#include "formats/io/text.h"
#include "formats/records/json.h"
#include "formats/records/query.h"
#include "libcommon/base/sort.h"
#include "libcommon/model/assignment.h"
#include "libcommon/model/trade.h"

#include <assert.h>

static const char ANSWER_KEYS[] =
    "problem method sites cost value unserved bound optimal centre r lambda filled open stop seconds";
static const char *const STOP_NAMES[] = {
    [STOP_DONE] = "done", [STOP_MEMORY] = "memory", [STOP_TIME] = "time", [STOP_SIGNAL] = "signal"};

bool is_answer_field(const Record *record, const Field *field) {
    /* Without limits on the loads a field of these names is the user's own. */
    if (name_among(json_name(field->key), "assignment assignment_shares"))
        return record_value(record, "site_capacity") || record_value(record, "site_min_load") ||
               json_is_true(record_value(record, "split_demand"));
    return name_among(json_name(field->key), ANSWER_KEYS);
}

void copy_field(Buffer *out, const Field *field) {
    if (out->bytes[out->size - 1] != '{') buffer_add_char(out, ',');
    buffer_add(out, field->text.text, field->text.length);
}

/* Copies the fields that are not part of an answer or an error; `p` only if `with_p`. */
static void copy_query(Buffer *out, const Record *record, bool with_p) {
    for (const Field *field = record->fields; record->count && field < record->fields + record->count; field++) {
        const Name key = json_name(field->key);
        if (!is_answer_field(record, field) && !name_is(key, "earlier") && !name_is(key, "error") &&
            (with_p || !name_is(key, "p")))
            copy_field(out, field);
    }
}

void put_plain_query(Buffer *out, const Problem *problem) {
    const Customers *listed = &problem->listed;
    json_add_key(out, "customers");
    json_add_nodes(out, problem->space, (NodeList){listed->nodes, listed->count});
    uint32_t unweighted = 0;
    while (unweighted < listed->count && listed->weights[unweighted] == 1) unweighted++;
    if (unweighted < listed->count) json_put_numbers(out, "weights", listed->weights, listed->count);
}

static void put_earlier(Buffer *out, const Record *record) {
    const Field *earlier = record_field(record, "earlier");
    bool held_answer = false;
    for (size_t i = 0; i < record->count; i++) held_answer |= is_answer_field(record, &record->fields[i]);
    if (!held_answer) {
        if (earlier) copy_field(out, earlier);
        return;
    }
    json_add_key(out, "earlier");
    buffer_add_char(out, '[');
    if (earlier && (!json_is_array(earlier->value) || json_array_size(earlier->value))) {
        const size_t brackets = json_is_array(earlier->value);
        buffer_add(out, earlier->value_text.text + brackets, earlier->value_text.length - 2 * brackets);
        buffer_add_char(out, ',');
    }
    buffer_add_char(out, '{');
    for (size_t i = 0; i < record->count; i++)
        if (is_answer_field(record, &record->fields[i])) copy_field(out, &record->fields[i]);
    buffer_add_text(out, "}]");
}

/* The positions of the nodes, in the order of their names. */
static Keyed *by_name(const Space *space, const Node *nodes, uint32_t count) {
    Keyed *order = NEW(Keyed, count);
    for (uint32_t i = 0; i < count; i++) order[i] = (Keyed){space_rank(space, nodes[i]), i};
    sort_keyed(order, count);
    return order;
}

static void put_sites(Buffer *out, const Problem *problem, NodeList sites) {
    Keyed *order = by_name(problem->space, sites.nodes, sites.count);
    json_add_key(out, "sites");
    for (uint32_t i = 0; i < sites.count; i++) {
        buffer_add_char(out, i ? ',' : '[');
        json_add_node(out, problem->space, sites.nodes[problem->has_radius ? i : order[i].item]);
    }
    buffer_add_char(out, ']');
    release(order);
}

/* Writes the parts from `part` on that are of the same customer. */
static void put_shares(Buffer *out, const Space *space, const Part *part, const Part *end) {
    buffer_add_char(out, '{');
    const size_t start = out->size;
    for (const uint32_t customer = part->customer; part < end && part->customer == customer; part++) {
        if (part->site == NO_NODE) continue;
        if (out->size > start) buffer_add_char(out, ',');
        json_add_node(out, space, part->site);
        buffer_add_char(out, ':');
        buffer_add_number(out, part->share);
    }
    buffer_add_char(out, '}');
}

static void put_assignment(Buffer *out, const Record *record, const Problem *problem, Parts parts) {
    const Customers *listed = &problem->listed;
    Keyed *order = query_lists_everyone(record) ? by_name(problem->space, listed->nodes, listed->count) : NULL;
    uint32_t *first = NEW(uint32_t, listed->count);
    for (uint32_t k = parts.count; k--;) first[parts.of[k].customer] = k;
    json_add_key(out, assignment_key(problem));
    buffer_add_char(out, order ? '{' : '[');
    for (uint32_t i = 0; i < listed->count; i++) {
        const Part *part = &parts.of[first[order ? order[i].item : i]];
        if (i) buffer_add_char(out, ',');
        if (order) {
            json_add_node(out, problem->space, listed->nodes[part->customer]);
            buffer_add_char(out, ':');
        }
        if (problem->splits_demand) {
            put_shares(out, problem->space, part, parts.of + parts.count);
        } else if (part->site == NO_NODE) {
            buffer_add_text(out, "null");
        } else {
            json_add_node(out, problem->space, part->site);
        }
    }
    buffer_add_char(out, order ? '}' : ']');
    RELEASE(order, first);
}

static void put_fractional_sites(Buffer *out, const Space *space, const Customers *open) {
    Keyed *order = by_name(space, open->nodes, open->count);
    json_add_key(out, "open");
    for (uint32_t i = 0; i < open->count; i++) {
        buffer_add_char(out, i ? ',' : '{');
        json_add_node(out, space, open->nodes[order[i].item]);
        buffer_add_char(out, ':');
        buffer_add_number(out, open->weights[order[i].item]);
    }
    buffer_add_char(out, '}');
    release(order);
}

static void put_centre(Buffer *out, const Space *space, const Answer *answer) {
    assert(answer->sites.count == 1 || answer->sites.count == 2); /* a node, or the ends of an edge */
    json_add_key(out, "centre");
    buffer_add_char(out, '{');
    json_add_key(out, answer->sites.count == 1 ? "node" : "from");
    json_add_node(out, space, answer->sites.nodes[0]);
    if (answer->sites.count > 1) {
        json_add_key(out, "to");
        json_add_node(out, space, answer->sites.nodes[1]);
        json_put_number(out, "offset", answer->offset);
    }
    buffer_add_char(out, '}');
    json_put_number(out, "r", answer->r);
}

/* The cost is the weight lost plus the opening costs, of which a tour's fractional stop pays its sites' fractions. */
static double utility_value(const Problem *problem, const Answer *answer) {
    double opening = opening_cost(problem, answer->sites);
    for (uint32_t i = 0; !answer->sites.count && i < answer->open.count; i++)
        opening += answer->open.weights[i] * opening_cost(problem, (NodeList){&answer->open.nodes[i], 1});
    return fmax(full_value(problem) - fmax(answer->cost - opening, 0), 0);
}

static void put_answer(Buffer *out, const Record *record, const Outcome *outcome) {
    const Problem *problem = outcome->problem;
    const Answer *answer = outcome->answer;
    const bool has_sites = answer->sites.count;
    if (has_sites) json_put_hash(out, "problem", problem_hash(problem));
    json_put_text(out, "method", outcome->method);
    if (has_sites) put_sites(out, problem, answer->sites);
    if (answer->assignment.count) put_assignment(out, record, problem, answer->assignment);
    json_put_number(out, "cost", answer->cost);
    if (problem->utility != UTILITY_NONE || problem_kind(problem) == MARKET)
        json_put_number(out, "value", utility_value(problem, answer));
    if (has_sites && isfinite(problem->cutoff))
        json_put_number(out, "unserved",
                        answer->assignment.count ? answer->unserved : count_unserved(problem, answer->sites));
    if (!isnan(answer->bound)) json_put_number(out, "bound", answer->bound);
    if (has_sites) json_put_bool(out, "optimal", answer->optimal);
    if (problem->has_radius) put_centre(out, problem->space, answer);
    if (!isnan(answer->lambda)) json_put_number(out, "lambda", answer->lambda);
    if (answer->filled) json_put_bool(out, "filled", true);
    if (answer->open.count) put_fractional_sites(out, problem->space, &answer->open);
    json_put_text(out, "stop", STOP_NAMES[outcome->stop]);
    const unsigned long long microseconds = (unsigned long long)ceil(outcome->seconds * 1e6);
    buffer_printf(out, ",\"seconds\":%llu.%06llu", microseconds / 1000000, microseconds % 1000000);
}

void reply_with_answer(Buffer *out, const Record *record, const Outcome *outcome) {
    buffer_add_char(out, '{');
    if (!record->is_json) put_plain_query(out, outcome->problem);
    copy_query(out, record, false);
    if (outcome->problem->p != FREE_P)
        json_put_number(out, "p",
                        isnan(outcome->answer->fractional_p) ? outcome->problem->p : outcome->answer->fractional_p);
    put_answer(out, record, outcome);
    put_earlier(out, record);
    buffer_add_text(out, "}\n");
}

void reply_with_error(Buffer *out, const Record *record, bool parsed, const char *error) {
    buffer_add_char(out, '{');
    if (parsed && record->is_json) {
        copy_query(out, record, true);
        put_earlier(out, record);
    } else {
        const Field *id = record_field(record, "id");
        if (id) copy_field(out, id);
        json_put_name(out, "input", record->line);
    }
    json_put_text(out, "error", error);
    buffer_add_text(out, "}\n");
}
