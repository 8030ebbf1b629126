/* Names are compared byte for byte, so "north" beside "North" makes a second node, and as a rule a wrong answer. */
#include "formats/foreign/reader.h"
#include "formats/io/folding.h"

static size_t count_digits(Name text) {
    size_t count = 0;
    while (count < text.length && text.text[count] >= '0' && text.text[count] <= '9') count++;
    return count;
}

/* Rooms 1.1 and 1.10 are two, so the zeros of a fraction go only with a leading one, as in the tract 060750479.10. */
Name without_idle_zeros(Name name) {
    const size_t whole = count_digits(name);
    if (!whole) return name;
    if (whole < name.length) {
        const Name fraction = name_after(name, whole + 1);
        if (name.text[whole] != '.' || !fraction.length || count_digits(fraction) < fraction.length) return name;
        size_t end = name.length;
        while (name.text[end - 1] == '0') end--;
        name.length = end == whole + 1 ? whole : whole > 1 && *name.text == '0' ? end : name.length;
    }
    size_t zeros = 0;
    while (zeros + 1 < whole && name.text[zeros] == '0') zeros++;
    return name_after(name, zeros);
}

Name similarity_key(Name name, Buffer *out) {
    return fold_name(without_idle_zeros(name), KEEP_ACCENTS, out);
}

static const char *differing_zeros(Name a, Name b) {
    if (name_compare(without_idle_zeros(a), without_idle_zeros(b)) != 0 || name_compare(a, b) == 0) return NULL;
    return count_digits(a) != count_digits(b) ? "leading zeros" : "zeros after the point";
}

void add_similarity_hint(Name wanted, Name in_graph, Buffer *hint) {
    const char *zeros = differing_zeros(wanted, in_graph);
    if (!zeros) add_folding_hint(wanted, in_graph, hint);
    if (zeros)
        buffer_printf(hint, "; the graph's \"%.*s\" differs only in %s, so save the ids of both files as text",
                      NAME_ARGS(excerpt(in_graph)), zeros);
}

Node find_similar_name(const Draft *draft, Name name) {
    Buffer wanted = {0}, other = {0};
    name = similarity_key(name, &wanted);
    Node node = 0;
    while (node < draft->names.count && name_compare(similarity_key(names_get(&draft->names, node), &other), name) != 0)
        node++;
    buffer_free(&wanted);
    buffer_free(&other);
    return node < draft->names.count ? node : NO_NODE;
}

/* Customers a, b, c and sites A, B, C are a way to name them, not a slip. */
static bool are_lettered_apart(const Draft *draft, Node a, Node b) {
    return names_get(&draft->names, a).length == 1 && draft->roles && !(draft_role(draft, a) & draft_role(draft, b));
}

static bool ends_in_period(Name name) {
    return name.length > 1 && name.text[name.length - 1] == '.';
}

/* Names in ASCII can differ in case alone only if some letter comes in both cases at one position. That is far quicker
 * to rule out than to look up each name. */
static bool may_have_similar_names(const Draft *draft) {
    enum { POSITIONS = 64, ASCII = 0x80 };
    bool seen[POSITIONS][ASCII] = {0};
    for (Node node = 0; node < draft->names.count; node++) {
        const Name name = names_get(&draft->names, node);
        if (ends_in_period(name) || without_idle_zeros(name).length < name.length) return true;
        for (size_t at = 0; at < name.length; at++) {
            const unsigned char c = (unsigned char)name.text[at];
            if (c >= ASCII) return true;
            seen[at % POSITIONS][c] = true;
        }
    }
    for (size_t at = 0; at < POSITIONS; at++)
        for (int letter = 0; letter <= 'z' - 'a'; letter++)
            if (seen[at]['a' + letter] && seen[at]['A' + letter]) return true;
    return false;
}

void note_similar_names(const char *file, const Draft *draft) {
    if (!may_have_similar_names(draft)) return;
    NameTable keys = {0}; /* only of names that folding changes, since the draft's own table has the others */
    Node *owners = NEW(Node, 1), first = NO_NODE, second = NO_NODE;
    size_t owner_room = 1, count = 0;
    Buffer folded = {0};
    for (Node node = 0; node < draft->names.count; node++) {
        const Name name = names_get(&draft->names, node);
        const Name key = similarity_key((Name){name.text, name.length - ends_in_period(name)}, &folded);
        if (name_compare(name, key) == 0) continue;
        const uint32_t known = keys.count, index = names_add(&keys, key);
        RESERVE(owners, owner_room, (size_t)index + 1);
        if (index == known) owners[index] = node;
        const Node other = index == known ? names_find(&draft->names, key) : owners[index];
        if (other == NO_NODE || are_lettered_apart(draft, node, other) || count++) continue;
        first = MIN(node, other);
        second = MAX(node, other);
    }
    if (count) {
        const Name a = names_get(&draft->names, first), b = names_get(&draft->names, second);
        Buffer more = {0};
        if (count > 1) buffer_printf(&more, ", as are %zu more such", count - 1);
        complain("%s: \"%.*s\" and \"%.*s\" differ only in %s, but are two nodes%s", file, NAME_ARGS(excerpt(a)),
                 NAME_ARGS(excerpt(b)),
                 ends_in_period(a) != ends_in_period(b) ? "a final period"
                 : differing_zeros(a, b)                ? differing_zeros(a, b)
                                                        : folded_difference(a, b),
                 buffer_text(&more));
        buffer_free(&more);
    }
    names_free(&keys);
    release(owners);
    buffer_free(&folded);
}
