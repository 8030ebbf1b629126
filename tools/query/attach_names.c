/* Names for the nodes that --attach adds. A row keeps its id if that is free, and otherwise gets the nearest thing. */
#include "libcommon/base/utf8.h"
#include "tools/query/attach.h"

/* Room that an id must leave for a prefix and suffixes. */
enum { LONGEST_ID = LONGEST_NAME - 64 };

static bool is_fit_for_name(Name id) {
    uint32_t code = 0;
    for (size_t at = 0, width = 0; at < id.length; at += width) {
        width = utf8_decode(id.text + at, id.length - at, &code);
        if (!width || is_control(code)) return false;
    }
    return id.length && id.length <= LONGEST_ID;
}

/* NO_NODE where the name is taken. */
static Node add_if_free(Draft *draft, Name name) {
    const uint32_t count = draft->names.count;
    if (count == MOST_NODES) die("more than %u nodes", MOST_NODES);
    const Node node = draft_node(draft, name);
    return node == count ? node : NO_NODE;
}

/* Tries the stem and then "stem#2", "stem#3" and so on, skipping the first `*tries` of those. */
static Node add_numbered(Draft *draft, Buffer *stem, uint32_t *tries) {
    const size_t length = stem->size;
    Node node = NO_NODE;
    while (node == NO_NODE) {
        stem->size = length;
        if (++*tries > 1) buffer_printf(stem, "#%u", *tries);
        node = add_if_free(draft, (Name){stem->bytes, stem->size});
    }
    return node;
}

static void add_by_id(Draft *draft, const Rows *rows, Node *nodes) {
    for (size_t i = 0; i < rows->count; i++) {
        const Name id = names_get(&rows->labels, rows->rows[i].label);
        const bool wanted = rows->rows[i].has_id && !rows->rows[i].repeated && is_fit_for_name(id);
        nodes[i] = wanted ? add_if_free(draft, id) : NO_NODE;
    }
}

/* A second "Coop" is "Coop#2". An id that the graph or another file has taken is "customer-Coop". */
static void add_the_rest(Draft *draft, const Rows *rows, const char *prefix, Node *nodes) {
    uint32_t *const tries = NEW_ZEROED(uint32_t, rows->labels.count);
    bool *const is_own = NEW_ZEROED(bool, rows->labels.count);
    Buffer stem = {0};
    for (size_t i = 0; i < rows->count; i++) {
        const Row *row = &rows->rows[i];
        is_own[row->label] |= nodes[i] != NO_NODE;
        if (nodes[i] != NO_NODE || row->repeated) continue;
        char digits[DIGITS_SIZE];
        const Name id = names_get(&rows->labels, row->label);
        const bool is_fit = is_fit_for_name(id);
        const Name text = is_fit ? id : name_of_number(row->number, digits);
        stem.size = 0;
        buffer_printf(&stem, "%s%.*s", is_own[row->label] && row->has_id ? "" : prefix, NAME_ARGS(text));
        nodes[i] = add_numbered(draft, &stem, is_fit ? &tries[row->label] : &(uint32_t){0});
    }
    buffer_free(&stem);
    RELEASE(is_own, tries);
}

/* Sites choose first, since an answer lists their names. */
void add_row_nodes(Draft *draft, const Rows *files, Node *nodes[FILES]) {
    static const char *const prefixes[FILES] = {"customer-", "rival-", "planned-", "candidate-", "fixed-"};
    for (size_t i = FILES; i-- > 0;) {
        nodes[i] = NEW(Node, files[i].count);
        add_by_id(draft, &files[i], nodes[i]);
    }
    for (size_t i = FILES; i-- > 0;) add_the_rest(draft, &files[i], prefixes[i], nodes[i]);
}

Node add_foot_node(Draft *draft, Node row_node) {
    const Name row = names_get(&draft->names, row_node);
    Buffer stem = {0};
    buffer_printf(&stem, "%.*s/road", NAME_ARGS(row));
    const Node node = add_numbered(draft, &stem, &(uint32_t){0});
    buffer_free(&stem);
    return node;
}
