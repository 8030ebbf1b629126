/* Node names: their order, and a table that numbers them as they are first seen. */
#ifndef GM_SPACE_NAMES_H
#define GM_SPACE_NAMES_H

#include "libcommon/base/buffer.h"
#include "libcommon/space/traits.h"

/* UTF-8 that need not end in NUL. Print with "%.*s" and NAME_ARGS. */
typedef struct {
    const char *text;
    size_t length;
} Name;
#define NAME_ARGS(name) (int)(name).length, (name).text

enum { DIGITS_SIZE = 24 };

static inline Name name_from(const char *text) {
    return (Name){text, strlen(text)};
}

/* Shorter names come first, then byte order, which puts plain numbers in numeric order. */
int name_compare(Name a, Name b);
/* True for up to 18 digits without a leading zero: the one way that name_of_number() spells a number. */
bool name_is_number(Name name, uint64_t *number);
Name name_of_number(uint64_t number, char digits[DIGITS_SIZE]);

/* Start from {0}. */
typedef struct {
    uint32_t count;
    Buffer text;
    size_t *ends, ends_room;
    uint32_t *slots; /* open addressing; a name's index + 1 */
    size_t slot_count;
    uint32_t *by_number; /* the same, in front of the slots, for names that are small numbers */
    size_t number_room;
} NameTable;

/* The index of the name, which is added if new. */
uint32_t names_add(NameTable *table, Name name);
/* NO_NODE where the name is absent. */
uint32_t names_find(const NameTable *table, Name name);
/* Valid until the next names_add(). */
Name names_get(const NameTable *table, uint32_t index);
/* The indexes in the order of name_compare(). The caller releases the array. */
uint32_t *names_sorted(const NameTable *table);
void names_free(NameTable *table);

#endif
