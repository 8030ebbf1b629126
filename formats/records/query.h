/* From a record to the problem that it asks. On false, `error` (MESSAGE_SIZE bytes) says what is wrong. */
#ifndef GM_RECORDS_QUERY_H
#define GM_RECORDS_QUERY_H

#include "formats/records/record.h"
#include "libcommon/model/problem.h"

/* Where p comes from if the record has none. */
typedef struct {
    enum {
        P_UNLESS_FREE, /* free where the query allows; else `count`, or for 0 the graph's own, or 1 */
        P_GIVEN,       /* `count` */
        P_ADDED,       /* the distinct fixed sites plus `count` */
        P_LEAST        /* the least that the record allows, whatever p it has */
    } rule;
    uint32_t count;
} DefaultP;

/* For a record whose own sites are to be scored: where no flag gives p, they do. */
static inline DefaultP p_of_sites(const Record *record, DefaultP by_flags) {
    if (by_flags.rule == P_UNLESS_FREE) by_flags.count = (uint32_t)json_array_size(record_value(record, "sites"));
    return by_flags;
}

/* Fills and prepares a problem fresh from problem_on(); free it either way. */
bool query_read(const Record *record, DefaultP default_p, Problem *problem, char *error);

/* Whether the customers of a record that has been read are "all". They are then listed in the order of their nodes,
 * which means nothing to a user. */
static inline bool query_lists_everyone(const Record *record) {
    return json_is_string(record_value(record, "customers"));
}

/* Reads one name, found in the field `key`. */
bool query_read_node(const json_t *value, const char *key, const Space *space, Node *node, char *error);
/* Reads a field that lists node names into an empty list. An absent field leaves it empty. */
bool query_read_nodes(const Record *record, const char *key, const Space *space, NodeList *list, char *error);

/* Whether gm-query --attach wrote the record together with some other graph than this. */
bool query_is_for_other_copy(const Record *record, const Space *space);

#endif
