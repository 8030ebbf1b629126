#include "formats/draw/columns.h"

#include "formats/draw/readable.h"
#include "formats/draw/svg.h"

#include <assert.h>
#include <math.h>

static size_t keep_text(Columns *columns, Name text) {
    const size_t offset = columns->texts.size;
    buffer_add_visible(&columns->texts, text);
    buffer_add_char(&columns->texts, '\0');
    return offset;
}

void columns_add_name(Columns *columns, Name text) {
    RESERVE(columns->cells, columns->cell_room, columns->cell_count + 1);
    columns->cells[columns->cell_count++] = (ColumnCell){keep_text(columns, text), NAN};
}

void columns_add(Columns *columns, const char *text) {
    columns_add_name(columns, name_from(text));
}

void columns_add_number(Columns *columns, double number) {
    columns_add(columns, "");
    columns->cells[columns->cell_count - 1].number = number;
}

/* Gives their texts to the numbers of the columns from `first` up to `end`, which share their decimals. */
static void format_numbers(Columns *columns, size_t first, size_t end) {
    const ColumnStyle *style = &columns->styles[first];
    double *numbers = NEW(double, columns->cell_count);
    size_t count = 0;
    for (size_t row = 0; row < columns->cell_count; row += columns->count)
        for (size_t at = row + first; at < row + end; at++) numbers[count++] = columns->cells[at].number;
    const int decimals = shared_decimals(numbers, count, style->digits);
    release(numbers);
    for (size_t row = 0; row < columns->cell_count; row += columns->count)
        for (ColumnCell *cell = &columns->cells[row + first]; cell < columns->cells + row + end; cell++) {
            if (isnan(cell->number)) continue;
            const Figure plain = figure_fixed(cell->number, decimals),
                         shown = style->ungrouped ? plain : grouped(plain);
            const size_t start = columns->texts.size;
            const bool has_sign = columns->styles[(size_t)(cell - columns->cells) - row].sign;
            if (has_sign && cell->number > 0 && strpbrk(shown.text, "123456789")) buffer_add_char(&columns->texts, '+');
            keep_text(columns, name_from(shown.text));
            cell->text = start;
        }
}

static Name text_of(const Columns *columns, ColumnCell cell) {
    return name_from(columns->texts.bytes + cell.text);
}

/* 0 where the column has nothing under its heading, which is in the last row. */
static size_t column_width(const Columns *columns, size_t column) {
    size_t width = 0, at = column;
    for (; at + columns->count < columns->cell_count; at += columns->count) {
        const size_t cell_width = text_width(text_of(columns, columns->cells[at]));
        width = MAX(width, cell_width);
    }
    return width ? MAX(width, text_width(text_of(columns, columns->cells[at]))) : 0;
}

static void write_row(const Columns *columns, const ColumnCell *row, const size_t *widths, Buffer *out) {
    enum { GAP = 2 };
    size_t blanks = 0; /* held back, so that none ends the line */
    for (size_t column = 0; column < columns->count; column++) {
        if (!widths[column]) continue;
        const Name text = text_of(columns, row[column]);
        const size_t padding = widths[column] - text_width(text),
                     before = columns->styles[column].on_left ? 0 : padding;
        if (text.length) buffer_printf(out, "%*s%s", (int)(blanks + before), "", text.text);
        blanks = (text.length ? padding - before : blanks + padding) + GAP;
    }
    buffer_add_char(out, '\n');
}

static void write_html_cells(const Columns *columns, const ColumnCell *row, const size_t *widths, const char *tag,
                             Buffer *out) {
    for (size_t column = 0; column < columns->count; column++) {
        if (!widths[column]) continue;
        buffer_printf(out, "<%s%s>", tag, columns->styles[column].on_left ? " class=text" : "");
        buffer_add_escaped(out, text_of(columns, row[column]));
    }
    buffer_add_char(out, '\n');
}

static void write_html(const Columns *columns, size_t headings, const size_t *widths, Buffer *out) {
    buffer_printf(out, "<table><thead><tr>%s", columns->badges ? "<th scope=col>no." : "");
    write_html_cells(columns, columns->cells + headings, widths, "th scope=col", out);
    buffer_add_text(out, "<tbody>");
    for (size_t row = 0; row < headings; row += columns->count) {
        buffer_add_text(out, "<tr>");
        if (columns->badges) buffer_printf(out, "<td>%.*s", NAME_ARGS(columns->badges[row / columns->count]));
        write_html_cells(columns, columns->cells + row, widths, "td", out);
    }
    buffer_add_text(out, "</table>\n");
}

static void add_headings(Columns *columns) {
    Buffer heading = {0};
    for (const ColumnStyle *style = columns->styles; style < columns->styles + columns->count; style++) {
        heading.size = 0;
        buffer_printf(&heading, "%s%s", style->heading, style->unit ? style->unit : "");
        columns_add(columns, buffer_text(&heading));
    }
    buffer_free(&heading);
}

void columns_finish(Columns *columns, Buffer *out) {
    assert(columns->count > 0 && columns->cell_count % columns->count == 0);
    for (size_t first = 0, end = 1; first < columns->count; first = end++) {
        while (end < columns->count && columns->styles[end].like_last) end++;
        format_numbers(columns, first, end);
    }
    const size_t headings = columns->cell_count;
    add_headings(columns);
    size_t *widths = NEW(size_t, columns->count);
    for (size_t column = 0; column < columns->count; column++) widths[column] = column_width(columns, column);
    if (columns->as_html) {
        write_html(columns, headings, widths, out);
    } else {
        write_row(columns, columns->cells + headings, widths, out);
        for (size_t row = 0; row < headings; row += columns->count)
            write_row(columns, columns->cells + row, widths, out);
    }
    RELEASE(widths, columns->cells);
    buffer_free(&columns->texts);
}
