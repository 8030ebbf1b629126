/* What becomes of a row's cells besides those that place and weigh it, whatever kind of file they come from: some are
 * kept, and in a file of sites one may give its role. */
#include "formats/io/folding.h"
#include "formats/io/number.h"
#include "formats/io/table.h"
#include "formats/io/text.h"
#include "tools/query/rows.h"

struct ColumnUse {
    uint32_t kept;    /* its column in kept_of(), or NO_NODE */
    SiteRole if_true; /* the role that its heading names, as "required" does; or SITE_ROLES */
    bool gives_roles, gives_costs;
    /* Without --role: every cell so far could be a role, and the heading or some cell is a word for one. */
    bool may_give_roles, is_telling;
    unsigned roles_seen; /* a bit for each */
};

static const char *const ROLE_WORDS[SITE_ROLES] = {[AS_CANDIDATE] = "candidate chosen optional proposed potential new",
                                                   [AS_REQUIRED] = "required fixed existing mandatory mustopen",
                                                   [AS_RIVAL] = "rival competitor",
                                                   [AS_EXCLUDED] = "excluded exclude forbidden"};

static SiteRole role_named(Name word) {
    SiteRole role = 0;
    while (role < SITE_ROLES && heading_match(word, ROLE_WORDS[role]) == SIZE_MAX) role++;
    return role;
}

/* SITE_ROLES for a cell that gives none. The numbers are those of ArcGIS's FacilityType, where 3 is a candidate that
 * its last solution chose. */
static SiteRole role_in(const ColumnUse *use, Name cell) {
    double code = -1;
    if (!cell.length) return AS_CANDIDATE;
    if (parse_number(cell, &code)) code = -1;
    if (use->if_true != SITE_ROLES && use->if_true != AS_CANDIDATE) {
        if (code == 1 || name_alike_among(cell, "yes y true t x")) return use->if_true;
        return code == 0 || name_alike_among(cell, "no n false f") ? AS_CANDIDATE : role_named(cell);
    }
    return code == 0 || code == 3 ? AS_CANDIDATE : code == 1 ? AS_REQUIRED : code == 2 ? AS_RIVAL : role_named(cell);
}

/* `number` is 0 where a column cannot be asked for by its number. */
static bool is_asked_for(Name wanted, Name heading, size_t number) {
    Buffer first = {0}, second = {0};
    uint64_t asked = 0;
    const bool is_alike =
        name_compare(fold_name(wanted, KEEP_ACCENTS, &first), fold_name(heading, KEEP_ACCENTS, &second)) == 0;
    buffer_free(&first);
    buffer_free(&second);
    return is_alike || (number && parse_count(wanted, &asked) && asked == number);
}

Keeping keeping_from(const char *list) {
    Keeping keeping = {0};
    for (Name rest = name_from(list ? list : ""); list;) {
        const Name word = trimmed(take_until(&rest, ","));
        if (!word.length) die("--keep takes columns with commas between them, or all, not \"%s\"", list);
        keeping.all |= name_is(word, "all");
        keeping.polygons |= name_is(word, "geometry");
        if (!name_among(word, "all geometry")) names_add(&keeping.wanted, word);
        if (!rest.length) break;
        rest = name_after(rest, 1);
    }
    keeping.found = NEW_ZEROED(bool, keeping.wanted.count);
    return keeping;
}

static void list_headings(Buffer *list, const Rows *rows) {
    enum { MOST_LISTED = 30 };
    for (uint32_t i = 0; i < MIN(rows->headings.count, MOST_LISTED); i++)
        buffer_printf(list, "%s\"%.*s\"", i ? ", " : "", NAME_ARGS(excerpt(names_get(&rows->headings, i))));
    buffer_add_text(list, !list->size ? "none" : rows->headings.count > MOST_LISTED ? ", ..." : "");
}

_Noreturn void die_for_column(const Rows *rows, const char *flag, Name wanted) {
    Buffer list = {0};
    list_headings(&list, rows);
    die("%s: there is no column \"%.*s\" for %s; the columns are %s", rows->file, NAME_ARGS(excerpt(wanted)), flag,
        buffer_text(&list));
}

void keeping_check(const Keeping *keeping, const Rows *customers) {
    for (uint32_t i = 0; i < keeping->wanted.count; i++)
        if (!keeping->found[i]) die_for_column(customers, "--keep", names_get(&keeping->wanted, i));
    if (keeping->polygons && !customers->corners.count)
        complain("%s: has no polygons in GeoJSON, WKT or a GIS layer, so --keep geometry keeps none", customers->file);
}

void keeping_free(Keeping *keeping) {
    names_free(&keeping->wanted);
    release(keeping->found);
    kept_free(&keeping->of_customers);
    kept_free(&keeping->of_sites);
}

static bool is_kept(const Rows *rows, Name heading, size_t number) {
    Keeping *const keeping = rows->keeping;
    bool is_wanted = keeping->all;
    for (uint32_t i = 0; i < keeping->wanted.count; i++)
        if (is_asked_for(names_get(&keeping->wanted, i), heading, rows->role == ROLE_CUSTOMER ? number : 0))
            is_wanted = keeping->found[i] = true;
    return is_wanted;
}

bool rows_want_cells(const Rows *rows) {
    return rows->role == ROLE_SITE || rows->keeping->all || rows->keeping->wanted.count;
}

uint32_t rows_column(Rows *rows, Name heading, size_t number) {
    const uint32_t count = rows->headings.count, column = names_add(&rows->headings, heading);
    if (column < count) return column;
    RESERVE(rows->uses, rows->use_room, (size_t)column + 1);
    const char *role = rows->choices.role;
    const SiteRole if_true = role_named(heading);
    const char *costs = rows->choices.amounts[SITE_COST].text;
    rows->uses[column] = (ColumnUse){
        .kept =
            rows->kind != EXCLUDED && is_kept(rows, heading, number) ? kept_column(kept_of(rows), heading) : NO_NODE,
        .if_true = if_true,
        .gives_roles = role && !rows->took_role && is_asked_for(name_from(role), heading, number),
        .gives_costs = costs && is_asked_for(name_from(costs), heading, number),
        .may_give_roles = !role && (rows->kind == CANDIDATES || rows->kind == FIXED),
        .is_telling = if_true != SITE_ROLES || heading_match(heading, "facilitytype facilityty role") != SIZE_MAX};
    rows->took_role |= rows->uses[column].gives_roles;
    rows->has_money |= rows->uses[column].gives_costs &&
                       (mentions_currency(heading) ||
                        heading_has_key(heading, "rent lease price capex opex investment annual* fixedcost* usd eur "
                                                 "gbp chf dollar* euro* pounds miete fixkosten loyer"));
    return column;
}

void row_take_cell(Rows *rows, Row *row, uint32_t column, Name cell, CellType type) {
    ColumnUse *const use = &rows->uses[column];
    if (use->kept != NO_NODE) kept_set(kept_of(rows), use->kept, row->kept, cell, type);
    rows->has_money |= use->gives_costs && mentions_currency(cell);
    if (!use->gives_roles && !use->may_give_roles) return;
    const SiteRole role = role_in(use, cell);
    use->roles_seen |= 1U << role;
    use->may_give_roles &= role != SITE_ROLES;
    use->is_telling |= use->may_give_roles && role != AS_CANDIDATE && role_named(cell) == role;
    if (!use->gives_roles) return;
    row->site_role = role;
    if (role != SITE_ROLES) return;
    complain_of_row(rows, row, "the role \"%.*s\" is none of candidate (0), required (1), rival (2) and excluded",
                    NAME_ARGS(excerpt(cell)));
    die("%s: --role %s needs a role, or an empty cell, in every row", rows->file, rows->choices.role);
}

/* A FacilityType of 0, 1 and 2, a column "required" of yes and no, or a "status" of existing and proposed. */
void rows_check_roles(const Rows *rows) {
    if (rows->choices.role && !rows->took_role) die_for_column(rows, "--role", name_from(rows->choices.role));
    for (uint32_t column = 0; column < rows->headings.count; column++) {
        const ColumnUse *use = &rows->uses[column];
        if (!use->may_give_roles || !use->is_telling || __builtin_popcount(use->roles_seen) < 2) continue;
        complain("%s: the column \"%.*s\" seems to give the sites' roles, but every row is %s; %s--role reads it",
                 rows->file, NAME_ARGS(excerpt(names_get(&rows->headings, column))),
                 rows->kind == FIXED ? "fixed" : "a candidate", rows->kind == FIXED ? "--candidates with " : "");
    }
}
