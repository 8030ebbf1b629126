#include "libcommon/space/names.h"

#include "libcommon/base/sort.h"

#include <stdlib.h>
#include <xxhash.h>

enum { MOST_DIGITS = 18, EXACT_DIGITS = 15, SMALL_NUMBER = 1 << 16 };

int name_compare(Name a, Name b) {
    if (a.length != b.length) return a.length < b.length ? -1 : 1;
    return a.length ? memcmp(a.text, b.text, a.length) : 0;
}

bool name_is_number(Name name, uint64_t *number) {
    if (!name.length || name.length > MOST_DIGITS || (name.text[0] == '0' && name.length > 1)) return false;
    uint64_t value = 0;
    for (size_t at = 0; at < name.length; at++) {
        const unsigned digit = (unsigned)(name.text[at] - '0');
        if (digit > 9) return false;
        value = value * 10 + digit;
    }
    *number = value;
    return true;
}

Name name_of_number(uint64_t number, char digits[DIGITS_SIZE]) {
    char *const end = digits + DIGITS_SIZE - 1;
    char *start = end;
    *end = '\0';
    do *--start = (char)('0' + number % 10);
    while (number /= 10);
    return (Name){start, (size_t)(end - start)};
}

Name names_get(const NameTable *table, uint32_t index) {
    const size_t start = index ? table->ends[index - 1] : 0;
    return (Name){table->text.bytes + start, table->ends[index] - start};
}

static size_t home_slot(const NameTable *table, Name name) {
    return XXH3_64bits(name.text, name.length) & (table->slot_count - 1);
}

/* The slot that holds the name, or the empty one where it belongs. */
static uint32_t *slot_for(const NameTable *table, Name name) {
    size_t at = home_slot(table, name);
    while (table->slots[at] && name_compare(names_get(table, table->slots[at] - 1), name) != 0)
        at = (at + 1) & (table->slot_count - 1);
    return &table->slots[at];
}

static void double_slots(NameTable *table) {
    release(table->slots);
    table->slot_count = MAX(2 * table->slot_count, 64);
    table->slots = NEW_ZEROED(uint32_t, table->slot_count);
    for (uint32_t index = 0; index < table->count; index++) {
        size_t at = home_slot(table, names_get(table, index));
        while (table->slots[at]) at = (at + 1) & (table->slot_count - 1);
        table->slots[at] = index + 1;
    }
}

/* Where a small number's index is cached, or NULL for any other name. */
static uint32_t *shortcut_for(NameTable *table, Name name) {
    uint64_t number = 0;
    if (!name_is_number(name, &number) || number > 4 * (uint64_t)table->count + SMALL_NUMBER) return NULL;
    const size_t old_room = table->number_room;
    if (number >= old_room) {
        table->by_number = enlarge(table->by_number, &table->number_room, number + 1, sizeof *table->by_number);
        memset(table->by_number + old_room, 0, (table->number_room - old_room) * sizeof *table->by_number);
    }
    return &table->by_number[number];
}

uint32_t names_add(NameTable *table, Name name) {
    uint32_t *const shortcut = shortcut_for(table, name);
    if (shortcut && *shortcut) return *shortcut - 1;
    if (2 * (size_t)table->count >= table->slot_count) double_slots(table);
    uint32_t *const slot = slot_for(table, name);
    if (!*slot) {
        if (table->count == MOST_NODES) die("more than %u names", MOST_NODES);
        buffer_add(&table->text, name.text, name.length);
        buffer_text(&table->text);
        RESERVE(table->ends, table->ends_room, (size_t)table->count + 1);
        table->ends[table->count] = table->text.size;
        *slot = ++table->count;
    }
    if (shortcut) *shortcut = *slot;
    return *slot - 1;
}

uint32_t names_find(const NameTable *table, Name name) {
    return table->count ? *slot_for(table, name) - 1 : NO_NODE;
}

static int compare_indexes(const void *a, const void *b, void *table) {
    return name_compare(names_get(table, *(const uint32_t *)a), names_get(table, *(const uint32_t *)b));
}

/* Names that are numbers are sorted in linear time, and merged with the rest. */
uint32_t *names_sorted(const NameTable *table) {
    uint32_t *order = NEW(uint32_t, table->count);
    Keyed *numbers = NEW(Keyed, table->count);
    uint32_t number_count = 0, other_count = 0;
    for (uint32_t index = 0; index < table->count; index++) {
        const Name name = names_get(table, index);
        uint64_t number = 0;
        if (name.length <= EXACT_DIGITS && name_is_number(name, &number)) {
            numbers[number_count++] = (Keyed){(double)number, index};
        } else {
            order[other_count++] = index;
        }
    }
    sort_keyed(numbers, number_count);
    qsort_r(order, other_count, sizeof *order, compare_indexes, (void *)table);
    for (uint32_t rank = table->count; number_count;) {
        const uint32_t *number = &numbers[number_count - 1].item;
        const bool other_is_last = other_count && compare_indexes(&order[other_count - 1], number, (void *)table) > 0;
        order[--rank] = other_is_last ? order[--other_count] : numbers[--number_count].item;
    }
    release(numbers);
    return order;
}

void names_free(NameTable *table) {
    buffer_free(&table->text);
    RELEASE(table->ends, table->slots, table->by_number);
    *table = (NameTable){0};
}
