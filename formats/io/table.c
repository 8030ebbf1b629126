/* A table's rows and cells. Quoting follows RFC 4180, whatever the separator. */
#include "formats/io/table.h"

#include "formats/io/number.h"

#include <assert.h>
#include <math.h>

static const char NO_BREAK_SPACE[] = "\xC2\xA0";

bool table_read_line(Table *table, Name *line) {
    if (table->sample_at == table->sample.size) return !table->sampling && text_next_line(&table->text, line);
    const char *start = table->sample.bytes + table->sample_at;
    const char *end = memchr(start, '\n', table->sample.size - table->sample_at);
    assert(end); /* every line of the sample ends in a newline */
    *line = (Name){start, (size_t)(end - start)};
    table->sample_at += line->length + 1;
    table->text.line_number++;
    return true;
}

/* A spreadsheet's error value is a cell gone wrong, not a comment. */
bool table_is_comment(Name line) {
    static const char *const ERRORS[] = {"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"};
    line = trimmed(line);
    if (!line.length) return false;
    if (*line.text == '`') return name_starts_with(line, "```");               /* a fence of Markdown */
    if (*line.text == '<') return name_starts_with(line, "<ORIGINAL HEADER>"); /* of TNTP */
    if (*line.text != '#' && *line.text != '%') return is_frame_line(line);
    for (size_t i = 0; i < COUNT_OF(ERRORS); i++)
        if (name_starts_with(line, ERRORS[i])) return false;
    return true;
}

Name unpadded(Name cell) {
    for (cell = trimmed(cell); cell.length >= 2; cell = trimmed(cell)) {
        if (memcmp(cell.text, NO_BREAK_SPACE, 2) == 0) {
            cell = name_after(cell, 2);
        } else if (memcmp(cell.text + cell.length - 2, NO_BREAK_SPACE, 2) == 0) {
            cell.length -= 2;
        } else {
            break;
        }
    }
    return cell;
}

static void add_cell(Table *table, Name cell) {
    if (table->cell_count == MOST_COLUMNS) text_die(&table->text, "more than %d columns", MOST_COLUMNS);
    RESERVE(table->cells, table->cell_room, table->cell_count + 1);
    table->cells[table->cell_count++] = cell;
}

static bool separates(const Table *table, char c) {
    return c == table->separator || (table->separator == BY_BLANKS && c == '\t');
}

static Name skip_padding(const Table *table, Name rest) {
    while (rest.length && is_blank(*rest.text) && (*rest.text != '\t' || table->separator != '\t'))
        rest = name_after(rest, 1);
    return rest;
}

static Name take_plain(const Table *table, Name *rest) {
    Name cell = {rest->text, 0};
    while (cell.length < rest->length && !separates(table, cell.text[cell.length])) cell.length++;
    *rest = name_after(*rest, cell.length);
    return unpadded(cell);
}

/* Appends a quoted cell to `unquoted`, reading more lines until it closes. `rest` starts after the opening quote. */
static void take_quoted(Table *table, Name *rest) {
    const unsigned long long opened = table->text.line_number;
    for (;;) {
        const char *quote = memchr(rest->text, '"', rest->length);
        const size_t length = quote ? (size_t)(quote - rest->text) : rest->length;
        buffer_add(&table->unquoted, rest->text, length);
        *rest = name_after(*rest, length + (quote != NULL));
        if (quote && (!rest->length || *rest->text != '"')) return;
        buffer_add_char(&table->unquoted, quote ? '"' : '\n');
        if (quote) {
            *rest = name_after(*rest, 1);
        } else if (table->unquoted.size > LONGEST_ROW || !table_read_line(table, rest)) {
            if (table->sampling) return;
            die("%s:%llu: a quoted cell is never closed", table->text.input->name, opened);
        }
    }
}

/* The cell's text goes to `unquoted`, which may yet move, so only its length is kept. */
static Name copy_cell(Table *table, Name *rest) {
    const size_t start = table->unquoted.size;
    const bool quoted = rest->length && *rest->text == '"';
    if (quoted) {
        *rest = name_after(*rest, 1);
        take_quoted(table, rest);
    }
    const Name plain = take_plain(table, rest);
    table->misquoted |= quoted ? plain.length > 0 : memchr(plain.text, '"', plain.length) != NULL;
    if (quoted && plain.length && !table->sampling)
        text_die(&table->text, "\"%.*s\" follows a closing quote; inside quotes, write a quote twice",
                 NAME_ARGS(excerpt(plain)));
    buffer_add_name(&table->unquoted, plain);
    return (Name){NULL, table->unquoted.size - start};
}

void point_into(Name *names, size_t count, Buffer *text) {
    const char *at = buffer_text(text);
    for (size_t i = 0; i < count; at += names[i++].length) names[i].text = at;
}

/* Between blanks, a lone # starts a comment. */
static bool ends_row(Name rest) {
    return !rest.length || (*rest.text == '#' && (rest.length == 1 || is_blank(rest.text[1])));
}

void table_split(Table *table, Name line) {
    const bool has_quotes = memchr(line.text, '"', line.length);
    table->cell_count = table->unquoted.size = 0;
    for (;; line = name_after(line, 1)) {
        line = skip_padding(table, line);
        if (table->separator == BY_BLANKS && ends_row(line)) break;
        add_cell(table, has_quotes ? copy_cell(table, &line) : take_plain(table, &line));
        if (!line.length) break;
    }
    if (has_quotes) point_into(table->cells, table->cell_count, &table->unquoted);
    if (table->margin || table->separator == '|') table_unframe_row(table);
}

size_t table_filled_cells(const Table *table) {
    size_t count = 0;
    for (size_t i = 0; i < table->cell_count; i++) count += table->cells[i].length > 0;
    return count;
}

/* Warns of a comment that looks like a row: a spreadsheet does not quote a first cell such as "#12". One like
 * "# 12 Elm Road" is more often a sentence, unless its line ends in a number. */
static void check_comment(Table *table, Name line) {
    line = trimmed(line);
    if (table->warned_of_comment || table->separator == BY_BLANKS || line.length < 2) return;
    const char *last = memrchr(line.text, table->separator, line.length);
    if (is_blank(line.text[1]) && !(last && looks_numeric(name_after(line, (size_t)(last + 1 - line.text))))) return;
    size_t count = 1;
    for (size_t at = 0; at < line.length; at++) count += line.text[at] == table->separator;
    if (count < table->width || is_frame_line(line)) return;
    text_complain(&table->text,
                  "skipped as a comment, like any line that starts with %c; if it is a row, quote its first cell",
                  *line.text);
    table->warned_of_comment = true;
}

static void check_width(const Table *table) {
    for (size_t column = table->width; column < table->cell_count; column++)
        if (table->cells[column].length)
            text_die(&table->text, "this row has %zu cells, but the %s has %zu", table->cell_count,
                     table->headings ? "header" : "first row", table->width);
}

/* A place may be called Total, but would not lack a cell that the other rows all have, or hold their sum. */
static bool is_row_of_totals(const Table *table) {
    for (size_t column = 1; column < table->width; column++) {
        const ColumnProfile *profile = &table->profiles[column];
        double value = 0;
        if (!table_cell(table, column).length && !profile->has_gaps) return true;
        if (!parse_number(table_cell(table, column), &value) && fabs(value - profile->sum) < 1e-9 * fabs(value))
            return true;
    }
    return false;
}

/* Returns whether to skip the row. */
static bool check_total(Table *table) {
    const Name label = table->cells[0];
    /* The test of the first letter keeps the look-up off nearly every row. */
    table->at_total = table->headings && !table->keeps_totals && label.length > 2 &&
                      ((unsigned char)*label.text >= 0x80 || strchr("GSTgst", *label.text)) &&
                      label.text[label.length - 1] > '9' && heading_is(label, COLUMN_SUM);
    if (!table->at_total || !is_row_of_totals(table)) return false;
    text_complain(&table->text, "left out the row \"%.*s\"", NAME_ARGS(excerpt(label)));
    table->at_total = false;
    return true;
}

bool table_next_row(Table *table) {
    if (!table->started && table->header_is_uncertain)
        text_complain(&table->text, "took the row that starts with \"%.*s\" for a header",
                      NAME_ARGS(excerpt(table->headings[0])));
    if (!table->started && table->second_header)
        complain("%s:%llu: took this row for a second row of headings", table->text.input->name,
                 (unsigned long long)table->second_header);
    table->started = true;
    for (Name line; table_read_line(table, &line);) {
        if (table_is_comment(line)) {
            check_comment(table, line);
            continue;
        }
        if (memchr(line.text, 0, line.length)) text_die(&table->text, "a NUL byte: this is not a table of text");
        table_split(table, line);
        check_width(table);
        if (table_filled_cells(table) && !check_total(table)) return true;
    }
    if (table->at_total) complain("%s: the last row, \"Total\", was read like any other", table->text.input->name);
    table->at_total = false;
    table->cell_count = 0;
    return false;
}

void table_take_header(Table *table) {
    RESIZE(table->headings, table->width);
    table->heading_text.size = 0;
    for (size_t column = 0; column < table->width; column++) {
        table->headings[column] = unpadded(table_cell(table, column));
        buffer_add_name(&table->heading_text, table->headings[column]);
    }
    point_into(table->headings, table->width, &table->heading_text);
    table->known = find_export(table->headings, table->width);
}

Table table_open(Text text) {
    return table_open_costs(text, (Words){0});
}

Table table_open_costs(Text text, Words no_routes) {
    Table table = {.text = text, .separator = BY_BLANKS, .no_routes = no_routes};
    table.text.longest_line = LONGEST_ROW;
    table_find_layout(&table);
    return table;
}

void table_close(Table *table) {
    text_close(&table->text);
    RELEASE(table->headings, table->cells, table->profiles);
    buffer_free(&table->heading_text);
    buffer_free(&table->unquoted);
    buffer_free(&table->first_cell);
    buffer_free(&table->sample);
    buffer_free(&table->banner);
}
