/* The values in a table's cells. Spreadsheets write numbers as their country does: 1234.5, 1,234.5 or 1.234,5. */
#include "formats/io/number.h"
#include "formats/io/table.h"

#include <assert.h>
#include <ctype.h>

enum {
    LONGEST_SPELLING = 64, /* bytes of a number with thousands separators or a decimal comma */
    GROUP_DIGITS = 3,      /* between two thousands separators */
};

/* The length of a leading no-break space, wide or narrow, which groups digits in French and others. */
static size_t group_space(Name text) {
    if ((unsigned char)*text.text < 0x80) return 0;
    return name_starts_with(text, "\xC2\xA0") ? 2 : name_starts_with(text, "\xE2\x80\xAF") ? 3 : 0;
}

/* Drops the marks between groups of three digits and turns `decimal` into a point. Empty unless that is a number. */
static Name respell(Name text, char decimal, char plain[LONGEST_SPELLING]) {
    const char group = decimal == ',' ? '.' : ',';
    size_t length = 0, digits = 0;
    bool grouped = false, whole_part = true;
    if (text.length > LONGEST_SPELLING) return (Name){plain, 0};
    for (size_t at = 0; at < text.length; at++) {
        const char c = text.text[at];
        const size_t space = group_space(name_after(text, at));
        if (c == group || space) {
            const bool fits =
                grouped ? digits == GROUP_DIGITS : digits && digits <= GROUP_DIGITS && text.text[at - digits] != '0';
            if (!whole_part || !fits) return (Name){plain, 0};
            at += space ? space - 1 : 0;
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

static const char *const CURRENCIES[] = {"US$", "R$", "$", "€", "£", "¥", "₹", "₩", "₽", "USD", "EUR", "GBP", "CHF"};

bool mentions_currency(Name text) {
    for (size_t i = 0; text.length && i < COUNT_OF(CURRENCIES); i++)
        if (name_contains(text, CURRENCIES[i])) return true;
    return false;
}

/* Takes a currency off either end of the text, and returns it or NULL. */
static const char *take_currency(Name *text) {
    if (text->length < 2 ||
        (isdigit((unsigned char)text->text[0]) && isdigit((unsigned char)text->text[text->length - 1])))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(CURRENCIES); i++) {
        const size_t length = strlen(CURRENCIES[i]);
        if (text->length <= length) continue;
        const bool leads = name_starts_with(*text, CURRENCIES[i]);
        if (!leads && memcmp(text->text + text->length - length, CURRENCIES[i], length) != 0) continue;
        *text = unpadded((Name){text->text + (leads ? length : 0), text->length - length});
        return CURRENCIES[i];
    }
    return NULL;
}

static bool reads_with(Name text, char decimal) {
    char plain[LONGEST_SPELLING];
    return respell(text, decimal, plain).length;
}

char only_decimal_mark(Name text, bool small) {
    const char *start = text.text, *currency = take_currency(&text);
    if (!text.length || !isdigit((unsigned char)text.text[text.length - 1]) || *text.text == ',') return 0;
    const bool point = reads_with(text, '.'), comma = reads_with(text, ',');
    /* Prices are written as $1,200 and as 1.200 €, and seldom have three decimals. */
    if (point && comma && currency && strcmp(currency, "R$") != 0) {
        if (text.text > start && memchr(text.text, ',', text.length)) return '.';
        if (text.text == start && strcmp(currency, "€") == 0 && memchr(text.text, '.', text.length)) return ',';
    }
    if (point && comma && !small) return EITHER_MARK;
    if (point && comma) return memchr(text.text, ',', text.length) ? ',' : '.';
    return (char)(point ? '.' : comma ? ',' : 0);
}

bool looks_numeric(Name text) {
    double value = 0;
    take_currency(&text);
    if (!parse_number(text, &value) || reads_with(text, '.') || reads_with(text, ',')) return true;
    return names_alike(text, name_from("nan")) || parse_number(text, &value) != NOT_A_NUMBER;
}

bool means_no_route(Name text) {
    return name_alike_among(text, "na nan null none n/a n.a. #n/a <na> <null> nil \\n inf +inf infinity +infinity ∞ "
                                  "- -- – — unreachable zero_results not_found noroute no_route") ||
           names_alike(text, name_from("no route"));
}

bool is_crossed_out(Name text) {
    return name_alike_among(text, "x * \\");
}

static char note_mark(Table *table, Name cell, char decimal) {
    const bool has_comma = memchr(cell.text, ',', cell.length), is_decimal = has_comma == (decimal == ',');
    if (!table->warned_of_mark)
        text_complain(&table->text, "took the %s in \"%.*s\" to mark %s", has_comma ? "comma" : "point",
                      NAME_ARGS(cell), is_decimal ? "decimals, not thousands" : "thousands, not decimals");
    table->warned_of_mark = true;
    return decimal;
}

/* 1,234 and 1.234 can be read both ways. The rest of the column decides, or else the rest of the table, or else the
 * separator, since semicolons go with decimal commas. Thousands that the separator speaks against get a note. */
static char ambiguous_decimal_mark(Table *table, size_t column, Name cell, const char *what) {
    const bool has_comma = memchr(cell.text, ',', cell.length);
    if (table->profiles[column].decimal_point) return '.';
    if (table->profiles[column].decimal_comma && (has_comma || !table->decimal_point)) return ',';
    if (table->decimal_comma && !table->decimal_point)
        return (char)(table->separator == ',' && !has_comma ? note_mark(table, cell, ',') : ',');
    if (table->decimal_point && !table->decimal_comma)
        return (char)(table->separator == ';' && has_comma ? note_mark(table, cell, '.') : '.');
    if (has_comma && table->decimal_comma) return note_mark(table, cell, ',');
    if (has_comma && table->separator == ';') return ',';
    if (has_comma || table->decimal_comma)
        text_die(&table->text, "the %s in the %s \"%.*s\" could mark decimals or thousands; %s",
                 has_comma ? "comma" : "point", what, NAME_ARGS(cell),
                 has_comma ? "write it without" : "the table has decimal commas too");
    return note_mark(table, cell, '.');
}

static char decimal_mark(Table *table, size_t column, Name cell, const char *what) {
    if (!reads_with(cell, ',')) return '.';
    if (!memchr(cell.text, ',', cell.length) && !memchr(cell.text, '.', cell.length)) return '.';
    if (reads_with(cell, '.')) return ambiguous_decimal_mark(table, column, cell, what);
    /* Where this is the first decimal comma, points may already have been read as decimal. */
    table->decimal_point |= !table->decimal_comma;
    table->decimal_comma = table->profiles[column].decimal_comma = true;
    return ',';
}

static void check_currency(Table *table, const char *currency) {
    if (!table->currency) table->currency = currency;
    if (currency && currency != table->currency)
        text_die(&table->text, "the table has amounts in both %s and %s", table->currency, currency);
}

/* A sheet or a layer stores 1.234 as a number, but its cells of text are as people typed them. A stored number has no
 * 0 at its end, as 1.280 has, and no decimal comma in its column, such as 2.450,5. */
static bool may_group_by_points(const Table *table, size_t column, Name cell) {
    if (!table->text.input->exact_numbers) return table->separator == ';' || table->decimal_comma;
    return table->profiles[column].decimal_comma || (table->decimal_comma && name_ends_with(cell, "0"));
}

static Name plain_spelling(Table *table, size_t column, const char *what, char plain[LONGEST_SPELLING]) {
    const Name whole = trimmed(table_cell(table, column));
    Name cell = whole;
    const char *currency = take_currency(&cell);
    const bool point_is_doubtful = may_group_by_points(table, column, cell);
    bool marked = currency;
    for (size_t at = 0; at < cell.length; at++)
        marked |=
            cell.text[at] == ',' || group_space(name_after(cell, at)) || (cell.text[at] == '.' && point_is_doubtful);
    if (!marked) return cell;
    check_currency(table, currency);
    const bool is_plain = !point_is_doubtful && !memchr(cell.text, ',', cell.length);
    const Name respelt = respell(cell, (char)(is_plain ? '.' : decimal_mark(table, column, cell, what)), plain);
    return respelt.length ? respelt : whole;
}

Name table_respelt(Table *table, size_t column, const char *what, Buffer *storage) {
    char plain[LONGEST_SPELLING];
    buffer_set_name(storage, plain_spelling(table, column, what, plain));
    return buffer_name(storage);
}

bool table_try_number(const Table *table, size_t column, double *value) {
    char plain[LONGEST_SPELLING];
    const bool has_comma = !table->profiles[column].decimal_point && (table->decimal_comma || table->separator == ';');
    Name cell = table_cell(table, column);
    take_currency(&cell);
    return !parse_number(respell(cell, has_comma ? ',' : '.', plain), value);
}

double table_number(Table *table, size_t column, const char *what) {
    char plain[LONGEST_SPELLING];
    return expect_number(&table->text, plain_spelling(table, column, what, plain), what);
}

double table_amount(Table *table, size_t column, const char *what) {
    char plain[LONGEST_SPELLING];
    return expect_amount(&table->text, plain_spelling(table, column, what, plain), what);
}

bool is_rounded_id(Name text) {
    return text.length >= sizeof "1.2E+11" - 1 && text.length <= sizeof "1.23457E+11" - 1 &&
           name_starts_with(name_after(text, text.length - 4), "E+1") && looks_numeric(text);
}

Name table_name(Table *table, size_t column, const char *what) {
    assert(column != NO_COLUMN);
    const Name name = table_cell(table, column);
    /* A row's first line is known to be text, and only a row with quotes has more. */
    if (!name.length || name.length > LONGEST_NAME || table->unquoted.size) expect_name(&table->text, name, what);
    if (table->profiles[column].rounded && !table->warned_of_rounding && is_rounded_id(name)) {
        text_complain(&table->text,
                      "the %s \"%.*s\" looks like a long id that a spreadsheet has rounded; save ids as text", what,
                      NAME_ARGS(name));
        table->warned_of_rounding = true;
    }
    return name;
}
