#include "libcommon/space/streets.h"

#include "libcommon/base/utf8.h"

StreetId street_id(NameTable *names, Street street) {
    const Name name = street.name;
    uint32_t index = name.length ? names_find(names, name) : NO_NODE;
    if (index == NO_NODE && name.length && name.length <= LONGEST_NAME && utf8_is_text(name.text, name.length))
        index = names_add(names, name);
    return (index == NO_NODE ? 0 : 2 * (index + 1)) + street.uninhabited;
}

bool street_precedes(Street a, Street b) {
    if (a.uninhabited != b.uninhabited) return b.uninhabited;
    if (!a.name.length || !b.name.length) return a.name.length > 0;
    return name_compare(a.name, b.name) < 0;
}

enum { MEETS_INHABITED = 1, MEETS_UNINHABITED = 2 };

void mark_street(uint8_t *marks, Node tail, Node head, Street street) {
    const uint8_t mark = street.uninhabited ? MEETS_UNINHABITED : MEETS_INHABITED;
    marks[tail] |= mark;
    marks[head] |= mark;
}

uint32_t keep_inhabited(Node *nodes, uint32_t count, const uint8_t *marks) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++)
        if (marks[nodes[i]] != MEETS_UNINHABITED) nodes[kept++] = nodes[i];
    return kept ? kept : count;
}
