#include "formats/draw/csv_text.h"
#include "formats/draw/readable.h"
#include "formats/io/number.h"
#include "tools/show/sheet.h"

static void add_cell(Buffer *out, const Sheet *sheet, const SheetCell *cell, Quantity quantity) {
    const bool is_computed = quantity != QUANTITY_EXACT && quantity != QUANTITY_COORDINATE;
    switch (cell->type) {
    case CELL_EMPTY: break;
    case CELL_TEXT: csv_add_text(out, cell_text(sheet, cell)); break;
    case CELL_NUMBER: buffer_add_number(out, is_computed ? tidied(cell->number) : cell->number); break;
    case CELL_FLAG: buffer_add_text(out, cell->number != 0 ? "true" : "false"); break;
    }
}

void sheet_write_csv_header(const Sheet *sheet, Buffer *out) {
    for (size_t column = 0, written = 0; column < sheet->column_count; column++) {
        if (!sheet->columns[column].key) continue;
        if (written++) buffer_add_char(out, ',');
        csv_add_text(out, name_from(sheet->columns[column].key));
    }
    buffer_add_char(out, '\n');
}

void sheet_write_csv_rows(const Sheet *sheet, Buffer *out) {
    for (size_t row = 0; row < sheet_rows(sheet); row++) {
        for (size_t column = 0, written = 0; column < sheet->column_count; column++) {
            if (!sheet->columns[column].key) continue;
            if (written++) buffer_add_char(out, ',');
            add_cell(out, sheet, sheet_cell(sheet, row, column), sheet->columns[column].quantity);
        }
        buffer_add_char(out, '\n');
    }
}
