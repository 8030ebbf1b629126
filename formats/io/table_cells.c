/* The values in a table's cells. Spreadsheets write numbers as their country does: 1234.5, 1,234.5 or 1.234,5. */
#include "formats/io/number.h"
#include "formats/io/table.h"

#include <ctype.h>

enum { LONGEST_SPELLING = 64, GROUP_DIGITS = 3 };

/* Drops the marks between groups of three digits and turns `decimal` into a point. Empty unless that is a number. */
static Name respell(Name text, char decimal, char plain[LONGEST_SPELLING]) {
    const char group = decimal == ',' ? '.' : ',';
    size_t length = 0, digits = 0;
    bool grouped = false, whole_part = true;
    if (text.length > LONGEST_SPELLING) return (Name){plain, 0};
    for (size_t at = 0; at < text.length; at++) {
        const char c = text.text[at];
        if (c == group) {
            const bool fits =
                grouped ? digits == GROUP_DIGITS : digits && digits <= GROUP_DIGITS && text.text[at - digits] != '0';
            if (!whole_part || !fits) return (Name){plain, 0};
            grouped = true;
            digits = 0;
            continue;
        }
        whole_part = whole_part && (isdigit((unsigned char)c) || (!at && c != decimal));
        digits += whole_part && isdigit((unsigned char)c);
        plain[length++] = (char)(c == decimal ? '.' : c);
    }
    double value = 0;
    const bool valid = (!grouped || digits == GROUP_DIGITS) && !parse_number((Name){plain, length}, &value);
    return (Name){plain, valid ? length : 0};
}

static bool reads_with(Name text, char decimal) {
    char plain[LONGEST_SPELLING];
    return respell(text, decimal, plain).length;
}

bool has_sure_decimal_comma(Name text) {
    return memchr(text.text, ',', text.length) && reads_with(text, ',') && !reads_with(text, '.');
}

bool looks_numeric(Name text) {
    double value = 0;
    if (!parse_number(text, &value) || reads_with(text, '.') || reads_with(text, ',')) return true;
    return names_alike(text, name_from("nan")) || parse_number(text, &value) != NOT_A_NUMBER;
}

/* Which mark is the decimal one in this cell. Only 1,234 and 1.234 can be read both ways. */
static char decimal_mark(Table *table, Name cell, const char *what) {
    const bool has_comma = memchr(cell.text, ',', cell.length);
    if (!reads_with(cell, ',') || (!has_comma && !memchr(cell.text, '.', cell.length))) return '.';
    const bool either = reads_with(cell, '.');
    if (either && has_comma && !table->decimal_comma && table->separator != ';')
        text_die(&table->text, "the comma in the %s \"%.*s\" could mark decimals or thousands; write it without", what,
                 NAME_ARGS(cell));
    if (either && !has_comma) {
        if (!table->point_line) table->point_line = table->text.line_number;
    } else {
        table->decimal_comma = true;
    }
    if (table->decimal_comma && table->point_line)
        die("%s:%llu: this table has decimal commas, so a point before three digits could mark decimals or thousands; "
            "save it without thousands separators",
            table->text.input->name, (unsigned long long)table->point_line);
    return table->decimal_comma ? ',' : '.';
}

static Name plain_spelling(Table *table, size_t column, const char *what, char plain[LONGEST_SPELLING]) {
    const Name cell = trimmed(table_cell(table, column));
    bool marked = false;
    for (size_t at = 0; at < cell.length; at++)
        marked |= cell.text[at] == ',' || (cell.text[at] == '.' && (table->separator == ';' || table->decimal_comma));
    const Name respelt = marked ? respell(cell, decimal_mark(table, cell, what), plain) : cell;
    return respelt.length ? respelt : cell;
}

double table_number(Table *table, size_t column, const char *what) {
    char plain[LONGEST_SPELLING];
    return expect_number(&table->text, plain_spelling(table, column, what, plain), what);
}

double table_amount(Table *table, size_t column, const char *what) {
    char plain[LONGEST_SPELLING];
    return expect_amount(&table->text, plain_spelling(table, column, what, plain), what);
}

Name table_name(const Table *table, size_t column, const char *what) {
    return expect_name(&table->text, table_cell(table, column), what);
}
