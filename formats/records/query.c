#include "formats/records/query.h"

#include "formats/io/number.h"
#include "formats/io/text.h"
#include "libcommon/model/fields.h"

#include <stdio.h>
#include <stdlib.h>

static bool no_such_node(Name name, char *error) {
    return refuse(error, "no node named \"%.*s\"", NAME_ARGS(excerpt(name)));
}

static bool read_word(const Space *space, Name word, Node *node, double *weight, char *error) {
    *weight = 1;
    *node = space_find(space, word);
    if (*node != NO_NODE) return true;
    const char *colon = memrchr(word.text, ':', word.length);
    if (!colon) return no_such_node(word, error);
    const Name name = {word.text, (size_t)(colon - word.text)}, number = {colon + 1, word.length - name.length - 1};
    const char *fault = parse_amount(number, weight);
    *node = space_find(space, name);
    if (*node == NO_NODE) return no_such_node(fault ? word : name, error);
    return !fault || refuse(error, "the weight \"%.*s\" of \"%.*s\" %s", NAME_ARGS(excerpt(number)),
                            NAME_ARGS(excerpt(name)), fault);
}

static Customers room_for_customers(size_t count) {
    return (Customers){NEW(Node, count), NEW(double, count), 0};
}

static bool read_plain(Name line, Problem *problem, char *error) {
    Customers *const listed = &problem->listed;
    *listed = room_for_customers(line.length / 2 + 1);
    for (Name word; next_word(&line, &word); listed->count++)
        if (!read_word(problem->space, word, &listed->nodes[listed->count], &listed->weights[listed->count], error))
            return false;
    return true;
}

bool query_read_node(const json_t *value, const char *key, const Space *space, Node *node, char *error) {
    char digits[DIGITS_SIZE];
    const double number = json_number_value(value);
    if (json_is_integer(value)) {
        snprintf(digits, sizeof digits, "%lld", json_integer_value(value));
    } else if (json_is_real(value) && number == floor(number) && fabs(number) < LARGEST_EXACT) {
        snprintf(digits, sizeof digits, "%.0f", number);
    } else if (!json_is_string(value)) {
        return refuse(error, "\"%s\" must hold names, as strings or whole numbers", key);
    }
    const Name name = json_is_string(value) ? json_name(value) : name_from(digits);
    *node = space_find(space, name);
    return *node != NO_NODE || no_such_node(name, error);
}

bool query_is_for_other_copy(const Record *record, const Space *space) {
    const char *checksum = json_string_value(record_value(record, "attached_checksum"));
    return checksum && strtoull(checksum, NULL, 16) != space->checksum;
}

static bool advise_attached_copy(char *error) {
    char cause[MESSAGE_SIZE];
    memcpy(cause, error, strlen(error) + 1);
    return refuse(error, "%s; this record is for the graph that gm-query --attach wrote with it", cause);
}

/* A search for a name takes about as long as passing this many of the graph's names in order. */
enum { STEPS_PER_SEARCH = 16 };

/* Passes the names from `*rank` on that come before this one. NO_NODE unless it is the next. */
static Node find_in_order(const Space *space, Name name, uint32_t *rank) {
    char digits[DIGITS_SIZE];
    for (; *rank < space->traits.node_count; ++*rank) {
        const Node node = space_node_at_rank(space, *rank);
        const int order = name_compare(space_name(space, node, digits), name);
        if (order > 0) break;
        if (order < 0) continue;
        ++*rank;
        return node;
    }
    return NO_NODE;
}

/* gm-query lists the streets in name order, so that one pass finds them all. */
static bool read_long_list(const LongValue *names, const Space *space, NodeList *list, char *error) {
    const uint32_t node_count = space->traits.node_count;
    uint32_t rank = !space->traits.numbered && names->unread_names > node_count / STEPS_PER_SEARCH ? 0 : node_count;
    list->nodes = NEW(Node, names->unread_names);
    for (Name rest = buffer_name(&names->text), name; next_listed_name(&rest, &name);) {
        Node node = find_in_order(space, name, &rank);
        if (node == NO_NODE) node = space_find(space, name);
        if (node == NO_NODE) return no_such_node(name, error);
        list->nodes[list->count++] = node;
    }
    return true;
}

static bool read_names(const json_t *names, const char *key, const Space *space, NodeList *list, char *error) {
    list->nodes = NEW(Node, json_array_size(names));
    for (; list->count < json_array_size(names); list->count++)
        if (!query_read_node(json_array_get(names, list->count), key, space, &list->nodes[list->count], error))
            return false;
    return true;
}

bool query_read_nodes(const Record *record, const char *key, const Space *space, NodeList *list, char *error) {
    const json_t *names = record_value(record, key);
    if (!names) return true;
    if (!json_is_array(names)) return refuse(error, "\"%s\" must be an array of names", key);
    const LongValue *long_list = record_long_value(record, key);
    return (long_list && long_list->unread_names ? read_long_list(long_list, space, list, error)
                                                 : read_names(names, key, space, list, error)) ||
           (query_is_for_other_copy(record, space) && advise_attached_copy(error));
}

/* The names of a list that the records repeat are looked up, and sites sorted, only once. */
static bool read_list(const Record *record, const FieldRow *row, const Space *space, NodeList *list, char *error) {
    LongValue *const repeated = record_long_value(record, row->key);
    if (!repeated) return query_read_nodes(record, row->key, space, list, error);
    if (repeated->space != space) {
        if (!query_read_nodes(record, row->key, space, list, error)) return false;
        if (row->type == VALUE_SITES) node_list_sort(list);
        release(repeated->nodes.nodes);
        repeated->nodes = *list;
        repeated->space = space;
    }
    *list = node_list_clone(repeated->nodes);
    return true;
}

static void list_everyone(Problem *problem) {
    const Space *space = problem->space;
    Customers *const listed = &problem->listed;
    *listed = room_for_customers(space->traits.node_count);
    for (Node node = 0; node < space->traits.node_count; node++) {
        if (!space_has_role(space, node, ROLE_CUSTOMER)) continue;
        listed->nodes[listed->count] = node;
        listed->weights[listed->count++] = space_weight(space, node);
    }
}

static const char *json_amount_fault(const json_t *value) {
    return json_is_number(value) ? amount_fault(json_number_value(value)) : NOT_A_NUMBER;
}

static bool read_customers(const Record *record, const json_t *value, Problem *problem, char *error) {
    if (json_is_string(value) && name_is(json_name(value), "all")) {
        list_everyone(problem);
        return true;
    }
    if (!json_is_array(value)) return refuse(error, "\"customers\" must be an array of names, or \"all\"");
    NodeList list = {0};
    const bool found = read_list(record, &FIELD_TABLE[FIELD_CUSTOMERS], problem->space, &list, error);
    problem->listed = (Customers){list.nodes, NEW(double, list.count), list.count};
    for (uint32_t i = 0; i < list.count; i++) problem->listed.weights[i] = 1;
    return found;
}

static bool read_by_customer(const Record *record, const FieldRow *row, const json_t *array, Problem *problem,
                             char *error) {
    const uint32_t count = problem->listed.count;
    if (query_lists_everyone(record))
        return refuse(error, "\"%s\" needs a list of customers; \"all\" uses the graph's own weights", row->key);
    if (!json_is_array(array)) return refuse(error, "\"%s\" must be an array of numbers", row->key);
    if (json_array_size(array) != count)
        return refuse(error, "%zu %ss for %u customers", json_array_size(array), row->noun, count);
    double **const amounts = problem_member(problem, row->offset);
    if (!*amounts) *amounts = NEW(double, count);
    for (uint32_t i = 0; i < count; i++) {
        const char *fault = json_amount_fault(json_array_get(array, i));
        if (fault) return refuse(error, "%s %u of %u %s", row->noun, i + 1, count, fault);
        (*amounts)[i] = json_number_value(json_array_get(array, i)) + 0.0;
    }
    return true;
}

static bool read_amounts(const FieldRow *row, const json_t *array, Amounts *amounts, char *error) {
    const size_t count = json_array_size(array);
    if (!count) return refuse(error, "\"%s\" must be an array of at least one number", row->key);
    for (amounts->values = NEW(double, count); amounts->count < count; amounts->count++) {
        const json_t *value = json_array_get(array, amounts->count);
        const char *fault = json_amount_fault(value);
        if (fault)
            return refuse(error, "\"%s\": %s %u of %zu %s", row->key, row->noun, amounts->count + 1, count, fault);
        amounts->values[amounts->count] = json_number_value(value) + 0.0;
    }
    return true;
}

/* Adding 0 turns -0 into 0. */
static bool read_amount(const FieldRow *row, const json_t *value, double *amount, char *error) {
    const char *fault = json_amount_fault(value);
    if (fault) return refuse(error, "\"%s\" %s", row->key, fault);
    *amount = json_number_value(value) + 0.0;
    return row->type != VALUE_SHARE || (*amount > 0 && *amount <= 1) ||
           refuse(error, "\"%s\" must be above 0, and at most 1", row->key);
}

/* A negative count becomes 0. */
static bool read_count(const FieldRow *row, const json_t *value, uint32_t *count, char *error) {
    const double number = json_number_value(value);
    if (!json_is_number(value) || number != floor(number))
        return refuse(error, "\"%s\" must be a whole number", row->key);
    if (number > MOST_NODES) return refuse(error, "%s = %g is more than any graph has nodes", row->key, number);
    *count = number < 0 ? 0 : (uint32_t)number;
    return true;
}

/* The text up to and with its first colon, or all of it. */
static Name shape_word(Name text) {
    const char *colon = text.length ? memchr(text.text, ':', text.length) : NULL;
    return colon ? (Name){text.text, (size_t)(colon - text.text) + 1} : text;
}

static bool read_choice(const FieldRow *row, Name word, unsigned *choice, char *error) {
    const char *const *words = row->words;
    const size_t first = !*words[0];
    for (unsigned i = 0; word.length && words[i]; i++) {
        if (name_compare(word, shape_word(name_from(words[i]))) != 0) continue;
        *choice = i;
        return true;
    }
    Buffer list = {0};
    for (words += first; *words; words++)
        buffer_printf(&list, "%s\"%s\"", !list.size ? "" : words[1] ? ", " : " or ", *words);
    refuse(error, "\"%s\" must be %s", row->key, buffer_text(&list));
    buffer_free(&list);
    return false;
}

static bool read_shape(const FieldRow *row, Name text, Problem *problem, char *error) {
    unsigned *const shape = problem_member(problem, row->offset);
    double *const scale = problem_member(problem, row->scale_offset);
    const Name word = shape_word(text);
    if (!read_choice(row, word, shape, error)) return false;
    if (!strchr(row->words[*shape], ':')) return true;
    const char *fault = parse_amount(name_after(text, word.length), scale);
    if (!fault && *scale == 0 && !(row->may_be_zero >> *shape & 1)) fault = "must be above 0";
    return !fault ||
           refuse(error, "the %s in the %s \"%.*s\" %s", strchr(row->words[*shape], 'K') ? "power" : "distance",
                  row->key, NAME_ARGS(excerpt(text)), fault);
}

static bool read_by_site(const FieldRow *row, const json_t *given, const Space *space, SiteValues *values,
                         char *error) {
    const char *key = row->key;
    json_t *const object = (json_t *)given;
    if (json_is_number(object)) return read_amount(row, object, &values->usual, error);
    if (!json_is_object(object)) return refuse(error, "\"%s\" must be a number, or an object of numbers by site", key);
    values->nodes = NEW(Node, json_object_size(object));
    values->values = NEW(double, json_object_size(object));
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        const Name name = name_from(json_object_iter_key(at));
        const json_t *value = json_object_iter_value(at);
        const Node node = space_find(space, name);
        if (node == NO_NODE) return refuse(error, "\"%s\": no node named \"%.*s\"", key, NAME_ARGS(excerpt(name)));
        if (json_is_null(value)) continue;
        const char *fault = json_amount_fault(value);
        if (fault) return refuse(error, "the \"%s\" of \"%.*s\" %s", key, NAME_ARGS(excerpt(name)), fault);
        values->nodes[values->count] = node;
        values->values[values->count++] = json_number_value(value) + 0.0;
    }
    return true;
}

static bool read_field(const Record *record, const FieldRow *row, Problem *problem, char *error) {
    const json_t *value = record_value(record, row->key);
    if (!value) return row->type != VALUE_CUSTOMERS || !record->is_json || refuse(error, "no customers");
    void *const member = problem_member(problem, row->offset);
    if (row->mark_offset) *(bool *)problem_member(problem, row->mark_offset) = true;
    switch (row->type) {
    case VALUE_CUSTOMERS: return read_customers(record, value, problem, error);
    case VALUE_BY_CUSTOMER: return read_by_customer(record, row, value, problem, error);
    case VALUE_COUNT: return read_count(row, value, member, error);
    case VALUE_SITES:
    case VALUE_SITE_ROWS: return read_list(record, row, problem->space, member, error);
    case VALUE_AMOUNTS: return read_amounts(row, value, member, error);
    case VALUE_BY_SITE: return read_by_site(row, value, problem->space, member, error);
    case VALUE_AMOUNT:
    case VALUE_DISTANCE:
    case VALUE_SHARE: return read_amount(row, value, member, error);
    case VALUE_SWITCH:
        *(bool *)member = json_is_true(value);
        return json_is_boolean(value) || refuse(error, "\"%s\" must be true or false", row->key);
    case VALUE_LABEL: return json_is_string(value) || refuse(error, "\"%s\" must be a string", row->key);
    case VALUE_CHOICE: return read_choice(row, json_name(value), member, error);
    case VALUE_SHAPE: return read_shape(row, json_name(value), problem, error);
    }
    return false;
}

/* The mistakes that show in the record, but not in the problem. */
static bool check_record(const Record *record, const Problem *problem, char *error) {
    if (problem->has_radius && !record_value(record, "alpha") && !record_value(record, "radius"))
        return refuse(error, "\"beta\" needs \"alpha\" or \"radius\"");
    if (problem->objective != MINIMIZE_SITES && record_value(record, "cover_share"))
        return refuse(error, "\"cover_share\" needs \"minimize\":\"sites\"");
    const Space *space = problem->space;
    if (problem->sites_on != ANYWHERE && space->traits.kind == SPACE_NETWORK && !space_has(space, SECTION_ATTACHED) &&
        record_value(record, "attached_checksum") && !query_is_for_other_copy(record, space))
        return refuse(error,
                      "\"sites_on\" cannot tell rows from roads in a copy that an older gm wrote; attach them again");
    return true;
}

static bool apply_default_p(const Record *record, DefaultP default_p, Problem *problem, char *error) {
    node_list_sort(&problem->fixed);
    const bool may_be_free = problem->objective == MINIMIZE_SITES || problem->has_site_costs;
    if (default_p.rule == P_LEAST) {
        problem->p = problem->objective == MINIMIZE_SITES ? FREE_P : MAX(problem->fixed.count, 1);
        return true;
    }
    if (!record_value(record, "p")) {
        if (default_p.rule == P_UNLESS_FREE && may_be_free) {
            problem->p = FREE_P;
            return true;
        }
        problem->p = default_p.count + (default_p.rule == P_ADDED ? problem->fixed.count : 0);
        if (default_p.rule == P_UNLESS_FREE && !problem->p) {
            problem->p = MAX(problem->space->traits.default_p, 1);
            if (problem->fixed.count > problem->p)
                return refuse(error, "%u sites are fixed, and there is no p: give --add N for N more, or --add 0",
                              problem->fixed.count);
        }
    }
    return problem->p || refuse(error, "p must be at least 1");
}

bool query_read(const Record *record, DefaultP default_p, Problem *problem, char *error) {
    if (!record->is_json && !read_plain(record->line, problem, error)) return false;
    for (const FieldRow *row = FIELD_TABLE; row < FIELD_TABLE + FIELDS; row++)
        if (!read_field(record, row, problem, error)) return false;
    return check_record(record, problem, error) && apply_default_p(record, default_p, problem, error) &&
           problem_prepare(problem, error);
}
