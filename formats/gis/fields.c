#include "formats/gis/fields.h"

#include "formats/io/headings.h"
#include "formats/io/text.h"

enum { AS_IT_IS = '-', PADDED = 'N', LOGICAL = 'L' };

/* As in "target: Real (24.15)". */
void fields_from_ogrinfo(FieldTypes *fields, Name line) {
    const char *type = memmem(line.text, line.length, ": Real", strlen(": Real"));
    if (type && !name_contains(line, ".0)")) names_add(&fields->padded, (Name){line.text, (size_t)(type - line.text)});
}

/* After the header comes a descriptor for each field, and then a carriage return. */
void fields_from_dbase(FieldTypes *fields, Name start) {
    enum { DESCRIPTOR_SIZE = 32, TYPE_AT = 11 };
    for (size_t at = DESCRIPTOR_SIZE; at + DESCRIPTOR_SIZE <= start.length && start.text[at] != '\r';
         at += DESCRIPTOR_SIZE)
        buffer_add_char(&fields->dbase, start.text[at + TYPE_AT]);
}

/* With its quotes. Leaves `rest` at the comma or the line ending after it. */
static Name take_cell(Name *rest) {
    size_t length = 0;
    for (bool in_quotes = false; length < rest->length; length++) {
        const char c = rest->text[length];
        if (!in_quotes && (c == ',' || c == '\n' || c == '\r')) break;
        in_quotes ^= c == '"';
    }
    const Name cell = {rest->text, length};
    *rest = name_after(*rest, length);
    return cell;
}

static Name unquoted(Name cell) {
    return cell.length > 1 && *cell.text == '"' ? (Name){cell.text + 1, cell.length - 2} : cell;
}

void fields_match(FieldTypes *fields, Name header, bool has_geometry) {
    size_t needed = 0, field = has_geometry ? SIZE_MAX : 0;
    do {
        const bool is_padded = names_find(&fields->padded, unquoted(take_cell(&header))) != NO_NODE;
        const bool is_logical = field < fields->dbase.size && fields->dbase.bytes[field] == LOGICAL;
        buffer_add_char(&fields->columns, (char)(is_logical ? LOGICAL : is_padded ? PADDED : AS_IT_IS));
        if (is_logical || is_padded) needed = fields->columns.size;
        field++;
    } while (take_prefix(&header, ","));
    fields->columns.size = needed;
}

/* Before 3.9, GDAL leaves dBase's T and F as they are, and they would be taken for codes of direction. */
static Name respelt(Name cell, char type) {
    if (type == LOGICAL)
        return name_alike_among(cell, "t y")   ? name_from("1")
               : name_alike_among(cell, "f n") ? name_from("0")
               : name_is(cell, "?")            ? name_from("")
                                               : cell;
    if (type != PADDED || !memchr(cell.text, '.', cell.length) || memchr(cell.text, 'e', cell.length)) return cell;
    while (cell.text[cell.length - 1] == '0') cell.length--;
    cell.length -= cell.text[cell.length - 1] == '.';
    return cell;
}

/* A row such as "#1 Elm Road" is no comment. A remark such as "# in minutes", alone in its row, still is, and so is a
 * header that starts like "#from". */
static bool is_mistaken_for_comment(Name row) {
    if (!row.length || (*row.text != '#' && *row.text != '%')) return false;
    const Name text = name_after(take_cell(&row), 1);
    for (ColumnKind kind = 0; kind < COLUMN_HINTS; kind++)
        if (heading_is(text, kind)) return false;
    while (take_prefix(&row, ",")) continue;
    return skip_space(row).length || !name_starts_with(text, " ");
}

void fields_respell(const FieldTypes *fields, Name row, Buffer *out) {
    size_t column = 0;
    if (is_mistaken_for_comment(row)) {
        const Name cell = take_cell(&row);
        buffer_printf(out, "\"%.*s\"", NAME_ARGS(cell));
        column++;
    }
    for (; column < fields->columns.size && (!column || take_prefix(&row, ",")); column++) {
        const Name cell = respelt(take_cell(&row), fields->columns.bytes[column]);
        if (column) buffer_add_char(out, ',');
        buffer_add_name(out, cell);
    }
    buffer_add_name(out, row);
}

void fields_free(FieldTypes *fields) {
    names_free(&fields->padded);
    buffer_free(&fields->dbase);
    buffer_free(&fields->columns);
}
