/* A table as data: headings, what each column measures, and typed cells. Every form of output is a writer over it. */
#ifndef GM_SHOW_SHEET_H
#define GM_SHOW_SHEET_H

#include "libcommon/space/space.h"

typedef enum {
    QUANTITY_TEXT,
    QUANTITY_EXACT,      /* a count, or something that the user gave, which is written with all its digits */
    QUANTITY_AMOUNT,     /* a sum of weights or costs */
    QUANTITY_TRIP,       /* in the graph's unit */
    QUANTITY_SHARE,      /* from 0 to 1 */
    QUANTITY_COVERAGE,   /* a share that may be held against a target */
    QUANTITY_COORDINATE, /* in the graph's system */
} Quantity;

typedef struct {
    const char *key;     /* what programs call the column; NULL where it is only for people */
    const char *heading; /* what people call it; NULL where it is only for programs */
    Quantity quantity;
    bool is_change; /* people see its sign */
    bool like_last; /* people see the same decimals as in the column before */
} SheetColumn;

typedef struct {
    enum { CELL_EMPTY, CELL_TEXT, CELL_NUMBER, CELL_FLAG } type;
    double number;        /* of a flag, 0 or 1 */
    size_t start, length; /* of a text, in the sheet's `texts` */
} SheetCell;

/* Start with only `space` set. Add all the columns, and then the cells row by row. */
typedef struct {
    const Space *space;
    SheetColumn *columns; /* their names are the sheet's own copies */
    SheetCell *cells;
    size_t column_count, column_room, cell_count, cell_room;
    Buffer texts;
    Buffer notes; /* whole lines, for people to read under the table */
} Sheet;

void sheet_add_column(Sheet *sheet, SheetColumn column);
void sheet_add_columns(Sheet *sheet, const SheetColumn *columns, size_t count);

/* An empty text, or a number that is not finite, leaves the cell empty. */
void sheet_put_name(Sheet *sheet, Name text);
void sheet_put_text(Sheet *sheet, const char *text);
void sheet_put_number(Sheet *sheet, double number);
void sheet_put_flag(Sheet *sheet, bool flag);

/* Keeps the columns, so that a long table can be written a few rows at a time. */
void sheet_clear_rows(Sheet *sheet);
void sheet_free(Sheet *sheet);

static inline size_t sheet_rows(const Sheet *sheet) {
    assert(sheet->column_count > 0 && sheet->cell_count % sheet->column_count == 0);
    return sheet->cell_count / sheet->column_count;
}

static inline const SheetCell *sheet_cell(const Sheet *sheet, size_t row, size_t column) {
    return &sheet->cells[row * sheet->column_count + column];
}

static inline Name cell_text(const Sheet *sheet, const SheetCell *cell) {
    return cell->type == CELL_TEXT ? (Name){sheet->texts.bytes + cell->start, cell->length} : name_from("");
}

/* For people: aligned and rounded, without its empty columns, and followed by its notes. */
void sheet_write_text(const Sheet *sheet, Buffer *out);
/* The same as HTML. `badges`, which may be NULL, is markup for a cell at the start of each row. */
void sheet_write_html(const Sheet *sheet, const Name *badges, Buffer *out);
/* For programs: CSV (RFC 4180) that a spreadsheet can open safely. */
void sheet_write_csv_header(const Sheet *sheet, Buffer *out);
void sheet_write_csv_rows(const Sheet *sheet, Buffer *out);

#endif
