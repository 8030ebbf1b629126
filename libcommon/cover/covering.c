#include "libcommon/cover/covering.h"

#include <string.h>

/* The work between two readings of the clock: about a millisecond. */
enum { WORK_BETWEEN_LOOKS = 1000000 };
/* An entry is stored by row and by column, and a matrix is copied as it shrinks. A line has the ascent's vectors. */
enum { BYTES_PER_ENTRY = 16, BYTES_PER_LINE = 256 };

bool effort_is_spent(Effort *effort) {
    if (effort->work >= effort->next_look) {
        effort->next_look = effort->work + WORK_BETWEEN_LOOKS;
        if (run_must_stop(effort->run)) effort->called_off = true;
    }
    return effort->called_off || effort->work >= effort->budget;
}

SetFamily family_transpose(const SetFamily *family, uint32_t item_count) {
    const size_t entries = family->first[family->count];
    const SetFamily result = {item_count, NEW_ZEROED(size_t, (size_t)item_count + 2), NEW(uint32_t, entries)};
    for (size_t at = 0; at < entries; at++) result.first[(size_t)family->items[at] + 2]++;
    size_t *const next = result.first + 1;
    for (uint32_t item = 0; item < item_count; item++) next[item + 1] += next[item];
    for (uint32_t index = 0; index < family->count; index++) {
        const IndexSet set = family_set(family, index);
        for (uint32_t i = 0; i < set.count; i++) result.items[next[set.items[i]]++] = index;
    }
    return result;
}

void family_free(SetFamily *family) {
    RELEASE(family->first, family->items);
}

/* Numbers the columns that stay, from 1, and copies them to `part`. Returns at least the rows' number of entries. */
static size_t number_columns(const Covering *whole, const IndexSet *rows, const bool *banned, uint32_t *numbers,
                             Covering *part) {
    size_t entries = rows ? 0 : covering_entries(whole);
    for (uint32_t i = 0; rows && i < rows->count; i++) {
        const IndexSet row = family_set(&whole->by_row, rows->items[i]);
        for (uint32_t at = 0; at < row.count; at++) numbers[row.items[at]] = 1;
        entries += row.count;
    }
    uint32_t count = 0;
    for (uint32_t column = 0; column < whole->by_column.count; column++)
        numbers[column] = (!rows || numbers[column]) && !(banned && banned[column]) ? ++count : 0;
    part->columns = NEW(CoverColumn, count);
    for (uint32_t column = 0; column < whole->by_column.count; column++)
        if (numbers[column]) part->columns[numbers[column] - 1] = whole->columns[column];
    part->by_column.count = count;
    return entries;
}

static void append_row(Covering *part, CoverRow row, IndexSet columns, const uint32_t *numbers) {
    SetFamily *const family = &part->by_row;
    size_t end = family->first[family->count];
    for (uint32_t at = 0; at < columns.count; at++) {
        const uint32_t number = numbers[columns.items[at]];
        family->items[end] = number - 1;
        end += number != 0;
    }
    part->rows[family->count++] = row;
    family->first[family->count] = end;
}

Covering covering_part(const Covering *whole, const IndexSet *rows, const bool *banned, IndexSet extra) {
    Covering part = {.spare = whole->spare, .spare_price = whole->spare_price, .primal_weight = whole->primal_weight};
    uint32_t *numbers = NEW_ZEROED(uint32_t, whole->by_column.count);
    const size_t entries = number_columns(whole, rows, banned, numbers, &part) + extra.count;
    const uint32_t count = rows ? rows->count : whole->by_row.count;
    part.by_row = (SetFamily){0, NEW_ZEROED(size_t, (size_t)count + 2), NEW(uint32_t, entries)};
    part.rows = NEW(CoverRow, (size_t)count + 1);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t row = rows ? rows->items[i] : i;
        append_row(&part, whole->rows[row], family_set(&whole->by_row, row), numbers);
    }
    if (extra.count) append_row(&part, (CoverRow){.id = NO_INDEX, .weight = INFINITY}, extra, numbers);
    part.by_column = family_transpose(&part.by_row, part.by_column.count);
    release(numbers);
    return part;
}

void covering_narrow(Covering *covering, const IndexSet *rows, const bool *banned) {
    const Covering part = covering_part(covering, rows, banned, (IndexSet){0});
    covering_free(covering);
    *covering = part;
}

void covering_free(Covering *covering) {
    family_free(&covering->by_row);
    family_free(&covering->by_column);
    RELEASE(covering->rows, covering->columns);
}

size_t covering_bytes(size_t rows, size_t columns, size_t entries) {
    return (rows + columns) * BYTES_PER_LINE + entries * BYTES_PER_ENTRY;
}

bool covering_has_optional_rows(const Covering *covering) {
    for (uint32_t row = 0; row < covering->by_row.count; row++)
        if (!row_is_required(covering, row)) return true;
    return false;
}

bool covering_is_met(const Covering *covering) {
    double weight = 0;
    for (uint32_t row = 0; row < covering->by_row.count && weight <= covering->spare; row++)
        weight += covering->rows[row].weight;
    return weight <= covering->spare;
}
