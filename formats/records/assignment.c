#include "formats/records/assignment.h"

#include "formats/io/text.h"
#include "formats/records/query.h"
#include "libcommon/base/sort.h"
#include "libcommon/model/assignment.h"

typedef struct {
    Problem *problem;
    const char *key;
    bool has_shares;
    size_t room;
    char *error;
} AssignmentReader;

static void add_part(AssignmentReader *reader, Part part) {
    Parts *const parts = &reader->problem->start_assignment;
    RESERVE(parts->of, reader->room, (size_t)parts->count + 1);
    parts->of[parts->count++] = part;
}

static bool refuse_shares(const AssignmentReader *reader, uint32_t customer, const char *why) {
    Buffer name = {0};
    name_listed(&name, reader->problem, customer);
    refuse(reader->error, "\"%s\": the shares of %s %s", reader->key, buffer_text(&name), why);
    buffer_free(&name);
    return false;
}

/* What the shares lack of 1 is left out. */
static bool read_shares(AssignmentReader *reader, uint32_t customer, json_t *shares) {
    if (!json_is_object(shares)) return refuse_shares(reader, customer, "must be an object of numbers by site");
    double rest = 1;
    for (void *at = json_object_iter(shares); at; at = json_object_iter_next(shares, at)) {
        const Name name = name_from(json_object_iter_key(at));
        const json_t *value = json_object_iter_value(at);
        const Part part = {customer, space_find(reader->problem->space, name), json_number_value(value)};
        if (part.site == NO_NODE)
            return refuse(reader->error, "\"%s\": no node named \"%.*s\"", reader->key, NAME_ARGS(excerpt(name)));
        if (!json_is_number(value) || part.share < 0)
            return refuse_shares(reader, customer, "must be numbers from 0 to 1");
        if (part.share > 0) add_part(reader, part);
        rest -= part.share;
    }
    if (rest > SHARE_TOLERANCE) add_part(reader, (Part){customer, NO_NODE, rest});
    return rest >= -SHARE_TOLERANCE || refuse_shares(reader, customer, "sum to more than 1");
}

/* `value` may be NULL. */
static bool read_customer(AssignmentReader *reader, uint32_t customer, json_t *value) {
    Part part = {customer, NO_NODE, 1};
    if (value && !json_is_null(value)) {
        if (reader->has_shares) return read_shares(reader, customer, value);
        if (!query_read_node(value, reader->key, reader->problem->space, &part.site, reader->error)) return false;
    }
    add_part(reader, part);
    return true;
}

static bool list_by_position(const AssignmentReader *reader, const json_t *array, json_t **values) {
    const uint32_t count = reader->problem->listed.count;
    if (!json_is_array(array))
        return refuse(reader->error, "\"%s\" must be an array with %s for each customer", reader->key,
                      reader->has_shares ? "an object of shares by site" : "a site's name, or null,");
    if (json_array_size(array) != count)
        return refuse(reader->error, "\"%s\" has %zu entries for %u customers", reader->key, json_array_size(array),
                      count);
    for (uint32_t j = 0; j < count; j++) values[j] = json_array_get(array, j);
    return true;
}

static bool list_by_name(const AssignmentReader *reader, json_t *object, json_t **values) {
    const Customers *listed = &reader->problem->listed;
    if (!json_is_object(object))
        return refuse(reader->error, "with \"customers\":\"all\", \"%s\" must be an object of %s by customer",
                      reader->key, reader->has_shares ? "shares" : "sites");
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        const Name name = name_from(json_object_iter_key(at));
        const Node node = space_find(reader->problem->space, name);
        const uint32_t j = sorted_position(listed->nodes, listed->count, node);
        if (j == listed->count || listed->nodes[j] != node)
            return refuse(reader->error, "\"%s\": no customer named \"%.*s\"", reader->key, NAME_ARGS(excerpt(name)));
        values[j] = json_object_iter_value(at);
    }
    return true;
}

bool read_assignment(const Record *record, Problem *problem, char *error) {
    const bool has_shares = problem->splits_demand && record_value(record, assignment_key(problem));
    AssignmentReader reader = {problem, has_shares ? assignment_key(problem) : "assignment", has_shares, .room = 0};
    reader.error = error;
    json_t *const field = (json_t *)record_value(record, reader.key);
    if (!field || !problem_has_assignment(problem)) return true;
    json_t **values = NEW_ZEROED(json_t *, problem->listed.count);
    bool valid = (query_lists_everyone(record) ? list_by_name(&reader, field, values)
                                               : list_by_position(&reader, field, values));
    for (uint32_t j = 0; valid && j < problem->listed.count; j++) valid = read_customer(&reader, j, values[j]);
    release(values);
    return valid;
}
