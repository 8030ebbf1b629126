#include "tools/query/rows.h"

#include "formats/draw/readable.h"
#include "formats/foreign/cost_gaps.h"
#include "formats/foreign/json_rows.h"
#include "formats/foreign/osm.h"
#include "formats/foreign/reader.h"
#include "formats/gmg/gmg.h"
#include "formats/io/folding.h"
#include "formats/io/headings.h"
#include "formats/io/text.h"

#include <math.h>
#include <stdio.h>

enum {
    FAULTS_SHOWN = 10, /* further bad rows are only counted, or listed by number if they are skipped */
    LIST_BYTES = 200,  /* of such a list on one line */
    LOOKAHEAD = 4096,  /* bytes read to tell GeoJSON from a table */
};

Row *rows_add(Rows *rows, uint64_t line, Name label, Name group, double weight) {
    char digits[DIGITS_SIZE];
    if (kept_of(rows)->row_count == MOST_NODES) die("%s: more than %u rows", rows->file, MOST_NODES);
    RESERVE(rows->rows, rows->room, rows->count + 1);
    Row *const row = &rows->rows[rows->count++];
    *row = (Row){.node = NO_NODE,
                 .number = (uint32_t)rows->count,
                 .line = line,
                 .kept = kept_of(rows)->row_count++,
                 .has_id = label.length,
                 .weight = weight,
                 .point = {NAN, NAN},
                 .snap = NAN};
    for (Amount amount = 0; amount < AMOUNTS; amount++) row->amounts[amount] = NAN;
    row->label = names_add(&rows->labels, label.length ? label : name_of_number(rows->count, digits));
    row->group = names_add(&rows->groups, group);
    return row;
}

Row *rows_adopt(Rows *rows, const Rows *from, const Row *row) {
    RESERVE(rows->rows, rows->room, rows->count + 1);
    Row *const copy = &rows->rows[rows->count++];
    *copy = *row;
    copy->label = names_add(&rows->labels, names_get(&from->labels, row->label));
    rows->has_labels |= from->has_labels;
    rows->has_amounts[ATTRACTION] |= from->has_amounts[ATTRACTION];
    return copy;
}

bool rows_share_a_line(const Rows *rows) {
    return rows->count > 1 && rows->rows[0].line == rows->rows[rows->count - 1].line;
}

void complain_of_row(const Rows *rows, const Row *row, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_message(message, format, arguments);
    va_end(arguments);
    const Name label = excerpt(names_get(&rows->labels, row->label));
    char line[DIGITS_SIZE + 1] = "";
    if (!rows_share_a_line(rows)) snprintf(line, sizeof line, ":%llu", (unsigned long long)row->line);
    if (rows->has_labels && label.length) {
        complain("%s%s: row \"%.*s\": %s", rows->file, line, NAME_ARGS(label), message);
    } else {
        complain("%s%s: row %u: %s", rows->file, line, row->number, message);
    }
}

void row_fault(Rows *rows, Row *row, const char *format, ...) {
    row->is_bad = true;
    if (++rows->faults > FAULTS_SHOWN) return;
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_message(message, format, arguments);
    va_end(arguments);
    complain_of_row(rows, row, "%s", message);
}

static Node find_in_role(const Rows *rows, Name name) {
    const Node node = space_find(rows->space, name);
    return node != NO_NODE && space_has_role(rows->space, node, rows->role) ? node : NO_NODE;
}

/* gm-convert --site-coords may put a prefix on the sites' names, which the user's own file of sites lacks. */
Node rows_find_node(const Rows *rows, Name name) {
    const Node node = find_in_role(rows, name);
    if (node != NO_NODE || rows->role != ROLE_SITE || !rows->space->traits.has_roles) return node;
    Buffer prefixed = {0};
    const Node site = find_in_role(rows, with_site_prefix(name, &prefixed));
    buffer_free(&prefixed);
    return site;
}

void rows_hint_at_similar_name(const Rows *rows, Name name, Buffer *hint) {
    Buffer wanted = {0}, other = {0};
    const Name key = similarity_key(name, &wanted);
    if (rows_find_node(rows, without_idle_zeros(name)) != NO_NODE)
        add_similarity_hint(name, without_idle_zeros(name), hint);
    const Traits *traits = &rows->space->traits;
    for (Node node = 0; !traits->numbered && node < traits->node_count && !hint->size; node++) {
        char digits[DIGITS_SIZE];
        const Name similar = space_name(rows->space, node, digits);
        if (name_compare(similarity_key(similar, &other), key) == 0) add_similarity_hint(name, similar, hint);
    }
    buffer_free(&wanted);
    buffer_free(&other);
}

static void report_unknown_name(Rows *rows, Row *row, Name name) {
    Buffer hint = {0};
    if (rows->faults < FAULTS_SHOWN) rows_hint_at_similar_name(rows, name, &hint);
    row_fault(rows, row, "no node named \"%.*s\"%s", NAME_ARGS(excerpt(name)), buffer_text(&hint));
    buffer_free(&hint);
}

static bool is_name_saved_as_decimal(const Rows *rows, Name name) {
    return name.length > 2 && name_is(name_after(name, name.length - 2), ".0") &&
           rows_find_node(rows, (Name){name.text, name.length - 2}) != NO_NODE;
}

void row_place_by_name(Rows *rows, Row *row, Name name) {
    row->node = rows_find_node(rows, name);
    if (row->node != NO_NODE) return;
    if (!name.length) {
        row_fault(rows, row, "the node's name is missing");
    } else if (is_name_saved_as_decimal(rows, name)) {
        row_fault(rows, row, "no node named \"%.*s\": names are text, so save them without \".0\"",
                  NAME_ARGS(excerpt(name)));
    } else if (space_find(rows->space, name) == NO_NODE) {
        report_unknown_name(rows, row, name);
    } else {
        row_fault(rows, row, "\"%.*s\" is not a %s of this cost table", NAME_ARGS(excerpt(name)),
                  rows->role == ROLE_SITE ? "site" : "customer");
    }
}

const char *amount_noun(Amount amount) {
    static const char *const nouns[AMOUNTS] = {"load", "capacity", "least load", "cost", "attraction"};
    return nouns[amount];
}

/* In a file of sites, even headings such as "beds" or "price" suggest an amount. One with a colon is only a detail,
 * such as OpenStreetMap's "capacity:disabled". */
void note_unread_amount(const Rows *rows, Name heading) {
    const bool is_capacity = heading_has_word(heading, COLUMN_CAPACITY) ||
                             heading_match(heading, "cap places seats beds platze") != SIZE_MAX;
    const bool is_cost =
        heading_is(heading, COLUMN_SITE_COST) || heading_match(heading, "cost* rent* price kosten") != SIZE_MAX;
    const Amount amount = is_capacity ? CAPACITY : SITE_COST;
    if (rows->role != ROLE_SITE || !(is_capacity || is_cost) || rows->choices.amounts[amount].text) return;
    if (rows->kind == EXCLUDED || rows->kind == RIVALS || (amount == SITE_COST && rows->kind == FIXED) ||
        memchr(heading.text, ':', heading.length))
        return;
    for (Amount other = 0; other < AMOUNTS; other++)
        if (amount_column(rows, other) && names_alike(heading, name_from(amount_column(rows, other)))) return;
    complain("%s: the column \"%.*s\" is not read without %s", rows->file, NAME_ARGS(excerpt(heading)),
             is_capacity ? "--capacity" : "--site-cost");
}

void note_weight_column(const Rows *rows, Name heading) {
    if (names_alike(heading, name_from("weight")) || names_alike(heading, name_from("demand"))) return;
    complain("%s: took \"%.*s\" for the weights; --weight chooses", rows->file, NAME_ARGS(excerpt(heading)));
}

void note_no_weights(const Rows *rows, Name heading) {
    complain("%s: every row has weight 1; --weight takes a column such as \"%.*s\"", rows->file,
             NAME_ARGS(excerpt(heading)));
}

/* "East" and "east." are more likely a typo than two groups. */
static void report_similar_groups(const Rows *rows) {
    NameTable keys = {0};
    Buffer key = {0}, folded = {0};
    for (uint32_t group = 0; group < rows->groups.count && keys.count == group; group++) {
        const Name name = names_get(&rows->groups, group);
        const Name lower = fold_name(name, KEEP_ACCENTS, &folded);
        key.size = 0;
        for (size_t at = 0; at < lower.length; at++) {
            const bool ignored = is_blank(lower.text[at]) || (at + 1 == lower.length && lower.text[at] == '.');
            if (!ignored) buffer_add_char(&key, lower.text[at]);
        }
        const uint32_t similar = names_add(&keys, (Name){buffer_text(&key), key.size});
        if (similar == group) continue;
        const Name other = names_get(&rows->groups, similar);
        complain("%s: \"%.*s\" and \"%.*s\" are spelled differently, so they are separate groups", rows->file,
                 NAME_ARGS(excerpt(other)), NAME_ARGS(excerpt(name)));
    }
    buffer_free(&key);
    buffer_free(&folded);
    names_free(&keys);
}

static void check_amounts(const Rows *rows) {
    for (Amount amount = 0; amount < AMOUNTS; amount++)
        if (amount_column(rows, amount) && rows->choices.amounts[amount].is_required && !rows->has_amounts[amount])
            die("%s: no row has a \"%s\" to take for its %s", rows->file, amount_column(rows, amount),
                amount_noun(amount));
}

static void list_bad_rows(const Rows *rows) {
    Buffer list = {0};
    for (size_t first = 0, end = 0; first < rows->count; first = ++end) {
        while (end < rows->count && rows->rows[end].is_bad) end++;
        if (end > first) buffer_printf(&list, "%s%u", list.size ? ", " : "", rows->rows[first].number);
        if (end > first + 1) buffer_printf(&list, "-%u", rows->rows[end - 1].number);
        if (!list.size || (list.size < LIST_BYTES && end + 1 < rows->count)) continue;
        complain("%s: rows left out, counting from 1: %s", rows->file, buffer_text(&list));
        list.size = 0;
    }
    buffer_free(&list);
}

static void drop_bad_rows(Rows *rows) {
    const size_t count = rows->count;
    const bool may_attach = rows->has_remote_faults && !rows->attach && rows->space->traits.kind != SPACE_COSTS;
    if (!rows->skip_bad || rows->faults == count)
        die("%s: %llu of %zu row%s could not be placed on the graph%s%s", rows->file, (unsigned long long)rows->faults,
            count, plural(count), rows->faults < count ? "; --skip-bad leaves such rows out" : "",
            may_attach ? "; --attach keeps remote rows where they are, and counts the way there" : "");
    if (rows->faults > FAULTS_SHOWN) list_bad_rows(rows);
    rows->count = 0;
    for (size_t i = 0; i < count; i++)
        if (!rows->rows[i].is_bad) rows->rows[rows->count++] = rows->rows[i];
    complain("%s: left out %zu of %zu rows, which could not be placed on the graph", rows->file, count - rows->count,
             count);
}

static bool starts_like_osm(Name start) {
    if (starts_like_osm_json(start)) return true;
    if (name_starts_with(start, "<")) return memmem(start.text, start.length, "<osm", strlen("<osm"));
    return start.length && !*start.text && memmem(start.text, start.length, "OSMHeader", strlen("OSMHeader"));
}

void rows_read(Rows *rows, const char *path) {
    Input *input = rows_open(rows, path);
    rows->file = input->name;
    if (gmg_detect(input)) die("%s: is a graph file, where a table or GeoJSON was expected", rows->file);
    input = json_rows_as_table(input);
    const size_t size = input_peek(input, LOOKAHEAD);
    const Name start = {input_bytes(input), size};
    if (starts_like_osm(start))
        die("%s: is OpenStreetMap data; osmium export turns its places into GeoJSON, as gm-recipes(7) shows",
            rows->file);
    (starts_like_features(start) ? rows_from_geojson : rows_from_table)(rows, input);
    if (!rows->count) die("%s: has no rows", rows->file);
    check_amounts(rows);
    rows_check_roles(rows);
    rows->usual_limit = NAN;
    rows_snap_points(rows);
    if (rows->faults) drop_bad_rows(rows);
    report_strays(rows);
    report_similar_groups(rows);
}

void rows_free(Rows *rows) {
    RELEASE(rows->rows, rows->uses);
    names_free(&rows->headings);
    corners_free(&rows->corners);
    buffer_free(&rows->weight_name);
    crs_free(&rows->crs);
    names_free(&rows->labels);
    names_free(&rows->groups);
    point_index_free(rows->own_index);
    point_index_free(rows->own_distinct_index);
}
