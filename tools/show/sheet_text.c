#include "formats/draw/columns.h"
#include "formats/draw/svg.h"
#include "formats/io/text.h"
#include "tools/show/sheet.h"
#include "tools/show/units.h"

enum {
    LONGEST_TEXT = 40,     /* characters, except in the last column; one longer text would widen every row */
    COORDINATE_DIGITS = 7, /* of x and y, which is a metre in most projected systems */
    DEGREE_DECIMALS = 5,   /* likewise */
};

static ShownUnit trip_unit(const Sheet *sheet) {
    double longest = 0;
    for (size_t at = 0; at < sheet->cell_count; at++) {
        const SheetColumn *column = &sheet->columns[at % sheet->column_count];
        if (column->heading && column->quantity == QUANTITY_TRIP) longest = fmax(longest, sheet->cells[at].number);
    }
    return unit_for(sheet->space, longest);
}

static ColumnStyle style_of(const SheetColumn *column, ShownUnit unit) {
    ColumnStyle style = {
        .heading = column->heading, .digits = AMOUNT_DIGITS, .like_last = column->like_last, .sign = column->is_change};
    switch (column->quantity) {
    case QUANTITY_TEXT: style.on_left = true; break;
    case QUANTITY_EXACT:
    case QUANTITY_AMOUNT: break;
    case QUANTITY_TRIP:
        style.unit = unit.suffix;
        style.digits = TRIP_DIGITS;
        break;
    case QUANTITY_SHARE:
    case QUANTITY_COVERAGE:
        style.unit = column->is_change ? " pts" : NULL;
        style.digits = 2;
        break;
    case QUANTITY_COORDINATE:
        style.digits = COORDINATE_DIGITS;
        style.ungrouped = true;
        break;
    }
    return style;
}

static void add_text(Columns *columns, Name text, bool is_last) {
    if (is_last || columns->as_html || text_width(text) <= LONGEST_TEXT) {
        columns_add_name(columns, text);
        return;
    }
    Buffer cut = {0};
    buffer_add(&cut, text.text, text_fitted(text, LONGEST_TEXT - 1).length);
    buffer_add_text(&cut, "\u2026");
    columns_add_name(columns, (Name){cut.bytes, cut.size});
    buffer_free(&cut);
}

static void add_number(Columns *columns, const Sheet *sheet, const SheetColumn *column, double number, ShownUnit unit) {
    const Quantity quantity = column->quantity;
    const bool is_share = quantity == QUANTITY_SHARE || quantity == QUANTITY_COVERAGE;
    if (is_share && !column->is_change) {
        columns_add(columns, (quantity == QUANTITY_SHARE ? percentage : coverage_percentage)(number, 1).text);
    } else if (quantity == QUANTITY_COORDINATE && is_geographic(sheet->space->traits.metric)) {
        columns_add(columns, figure_fixed(number, DEGREE_DECIMALS).text);
    } else {
        columns_add_number(columns, is_share ? 100 * number : quantity == QUANTITY_TRIP ? number / unit.size : number);
    }
}

static void add_row(Columns *columns, const Sheet *sheet, size_t row, ShownUnit unit) {
    for (size_t at = 0, shown = 0; at < sheet->column_count; at++) {
        const SheetCell *cell = sheet_cell(sheet, row, at);
        if (!sheet->columns[at].heading) continue;
        shown++;
        switch (cell->type) {
        case CELL_EMPTY:
        case CELL_TEXT: add_text(columns, cell_text(sheet, cell), shown == columns->count); break;
        case CELL_NUMBER: add_number(columns, sheet, &sheet->columns[at], cell->number, unit); break;
        case CELL_FLAG: columns_add(columns, cell->number != 0 ? "yes" : "no"); break;
        }
    }
}

/* `columns` comes without styles or cells, and only chooses between text and HTML. */
static void write_columns(const Sheet *sheet, Columns columns, Buffer *out) {
    const ShownUnit unit = trip_unit(sheet);
    ColumnStyle *styles = NEW(ColumnStyle, sheet->column_count);
    columns.styles = styles;
    for (size_t at = 0; at < sheet->column_count; at++)
        if (sheet->columns[at].heading) styles[columns.count++] = style_of(&sheet->columns[at], unit);
    for (size_t row = 0; row < sheet_rows(sheet); row++) add_row(&columns, sheet, row, unit);
    columns_finish(&columns, out);
    release(styles);
}

void sheet_write_html(const Sheet *sheet, const Name *badges, Buffer *out) {
    buffer_add_text(out, "<div class=sheet tabindex=0>");
    write_columns(sheet, (Columns){.as_html = true, .badges = badges}, out);
    buffer_add_text(out, "</div>\n");
    Name rest = {sheet->notes.bytes, sheet->notes.size};
    for (Name line; rest.length && take_first_line(&rest, &line);) {
        buffer_add_text(out, "<p class=note>");
        buffer_add_escaped(out, line);
        buffer_add_text(out, "</p>\n");
    }
}

void sheet_write_text(const Sheet *sheet, Buffer *out) {
    write_columns(sheet, (Columns){0}, out);
    Name rest = {sheet->notes.bytes, sheet->notes.size};
    for (Name line; rest.length && take_first_line(&rest, &line);) {
        buffer_add_visible(out, line);
        buffer_add_char(out, '\n');
    }
}
