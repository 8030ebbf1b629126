/* The first lines of a table, as those parts of the reader that judge its layout see them. */
#ifndef GM_IO_TABLE_SAMPLE_H
#define GM_IO_TABLE_SAMPLE_H

#include "formats/io/table.h"

#include <assert.h>

enum { SAMPLE_LINES = 200 };

typedef struct {
    size_t first, count; /* its cells, in the grid's `cells` */
    size_t filled;       /* how many of them are not empty */
    size_t end;          /* the offset in the sample just after it */
    uint64_t last_line;
} SampleRow;

/* The sample, split by one separator. */
typedef struct {
    SampleRow rows[SAMPLE_LINES];
    size_t row_count;
    size_t usual_width, usual_rows; /* the commonest number of cells, and how many rows have it */
    size_t split_rows;              /* rows with more than one cell */
    bool misquoted;
    const Table *table;
    NameTable texts;
    uint32_t *cells; /* in `texts` */
    size_t cell_count, cell_room;
} SampleGrid;

static inline Name cell_at(const SampleGrid *grid, size_t row, size_t column) {
    assert(row < SAMPLE_LINES);
    const SampleRow *at = &grid->rows[row];
    return column < at->count ? names_get(&grid->texts, grid->cells[at->first + column]) : (Name){"", 0};
}

/* Single letters count only where `letters` is set, since they are also the usual names of nodes. */
bool is_usual_heading(Name text, bool letters);
/* Gives the table its headings, if it has any, and leaves it at the first row of data. */
void table_find_headings(Table *table, const SampleGrid *grid);
void table_try_comment_as_header(Table *table, Name comment);

#endif
