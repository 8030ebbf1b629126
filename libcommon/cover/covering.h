/* A set covering problem as a sparse 0/1 matrix: choose few columns (sites) so that each row (a customer) has one of
 * them. Rows that weigh no more than `spare` in all may be left out. Nothing here knows of distances. */
#ifndef GM_COVER_COVERING_H
#define GM_COVER_COVERING_H

#include "libcommon/base/alloc.h"
#include "libcommon/base/run.h"

#include <math.h>

#define NO_INDEX UINT32_MAX

typedef struct {
    const uint32_t *items;
    uint32_t count;
} IndexSet;

/* Set i is items[first[i] .. first[i + 1]). */
typedef struct {
    uint32_t count;
    size_t *first;
    uint32_t *items;
} SetFamily;

typedef struct {
    uint32_t id;       /* the caller's */
    double weight;     /* positive; INFINITY for a row that is plainly required */
    double multiplier; /* the relaxation's dual value */
    double left_out;   /* the relaxation's share of the row that is not covered */
} CoverRow;

typedef struct {
    uint32_t id;     /* the caller's */
    bool is_start;   /* the local search starts with it */
    double fraction; /* the relaxation's value */
} CoverColumn;

/* The relaxation's values pass from a matrix to those made from it, as a warm start. */
typedef struct {
    SetFamily by_row, by_column; /* each set in ascending order */
    CoverRow *rows;
    CoverColumn *columns;
    double spare;
    double spare_price;   /* the relaxation's dual value of a unit of `spare` */
    double primal_weight; /* the ascent's ratio of dual to primal steps; 0 before the first */
} Covering;

/* Columns by their ids. Start from {0}. */
typedef struct {
    uint32_t *ids;
    size_t count, room;
} ColumnList;

typedef enum { COVER_FOUND, COVER_IMPOSSIBLE, COVER_UNDECIDED } CoverOutcome;

/* What a piece of work may spend. */
typedef struct {
    Run *run;
    uint64_t work, budget;
    uint64_t next_look;     /* the work at which the clock is read again */
    atomic_bool called_off; /* time is up, or another thread has settled the question */
    bool out_of_memory;
} Effort;

/* With a budget of so many ticks, which may be INFINITY. */
static inline Effort effort_of(Run *run, double work) {
    return (Effort){.run = run, .budget = (uint64_t)fmin(work, 0x1p63)};
}

bool effort_is_spent(Effort *effort);

static inline IndexSet family_set(const SetFamily *family, uint32_t index) {
    return (IndexSet){family->items + family->first[index],
                      (uint32_t)(family->first[index + 1] - family->first[index])};
}

static inline size_t covering_entries(const Covering *covering) {
    return covering->by_row.first[covering->by_row.count];
}

static inline bool row_is_required(const Covering *covering, uint32_t row) {
    return covering->rows[row].weight > covering->spare;
}

static inline void column_list_add(ColumnList *list, uint32_t id) {
    RESERVE(list->ids, list->room, list->count + 1);
    list->ids[list->count++] = id;
}

/* For each of the items 0..item_count-1, the sets that hold it, in ascending order. */
SetFamily family_transpose(const SetFamily *family, uint32_t item_count);
void family_free(SetFamily *family);

/* The matrix of the listed rows, or of all where `rows` is NULL, without the columns that are empty or `banned`, which
 * may be NULL. Unless `extra` is empty, it becomes one more required row. */
Covering covering_part(const Covering *whole, const IndexSet *rows, const bool *banned, IndexSet extra);
/* Replaces a matrix by such a part of it. */
void covering_narrow(Covering *covering, const IndexSet *rows, const bool *banned);
void covering_free(Covering *covering);
/* An upper estimate of the memory for a matrix of this size and for the work on it. */
size_t covering_bytes(size_t rows, size_t columns, size_t entries);

bool covering_has_optional_rows(const Covering *covering);
/* Whether no column is needed, because all the rows may be left out. */
bool covering_is_met(const Covering *covering);

#endif
