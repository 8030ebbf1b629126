#include "tools/show/sheet.h"

static const char *copy_of(const char *text) {
    return text ? duplicate(text, strlen(text) + 1, 1) : NULL;
}

void sheet_add_column(Sheet *sheet, SheetColumn column) {
    assert(!sheet->cell_count);
    column.key = copy_of(column.key);
    column.heading = copy_of(column.heading);
    RESERVE(sheet->columns, sheet->column_room, sheet->column_count + 1);
    sheet->columns[sheet->column_count++] = column;
}

void sheet_add_columns(Sheet *sheet, const SheetColumn *columns, size_t count) {
    for (size_t i = 0; i < count; i++) sheet_add_column(sheet, columns[i]);
}

static void put_cell(Sheet *sheet, SheetCell cell) {
    RESERVE(sheet->cells, sheet->cell_room, sheet->cell_count + 1);
    sheet->cells[sheet->cell_count++] = cell;
}

void sheet_put_name(Sheet *sheet, Name text) {
    put_cell(sheet, (SheetCell){text.length ? CELL_TEXT : CELL_EMPTY, NAN, sheet->texts.size, text.length});
    buffer_add(&sheet->texts, text.text, text.length);
}

void sheet_put_text(Sheet *sheet, const char *text) {
    sheet_put_name(sheet, name_from(text));
}

void sheet_put_number(Sheet *sheet, double number) {
    put_cell(sheet, isfinite(number) ? (SheetCell){.type = CELL_NUMBER, .number = number}
                                     : (SheetCell){.type = CELL_EMPTY, .number = NAN});
}

void sheet_put_flag(Sheet *sheet, bool flag) {
    put_cell(sheet, (SheetCell){.type = CELL_FLAG, .number = flag});
}

void sheet_clear_rows(Sheet *sheet) {
    sheet->cell_count = sheet->texts.size = 0;
}

void sheet_free(Sheet *sheet) {
    for (size_t i = 0; i < sheet->column_count; i++)
        RELEASE((char *)sheet->columns[i].key, (char *)sheet->columns[i].heading);
    RELEASE(sheet->columns, sheet->cells);
    buffer_free(&sheet->texts);
    buffer_free(&sheet->notes);
    *sheet = (Sheet){0};
}
