#include "tools/query/attractions.h"

#include "formats/draw/readable.h"
#include "libcommon/base/sort.h"

static bool is_site(const Row *row) {
    return !row->repeated && !row->is_excluded;
}

static void check_attractions(const Rows *rows) {
    const char *column = amount_column(rows, ATTRACTION);
    for (size_t i = 0; i < rows->count; i++) {
        const Row *row = &rows->rows[i];
        if (!is_site(row) || row->amounts[ATTRACTION] > 0) continue;
        if (!rows->has_amounts[ATTRACTION]) die_for_column(rows, "--attraction", name_from(column));
        complain_of_row(rows, row, "has %s \"%s\"", isnan(row->amounts[ATTRACTION]) ? "no" : "0 for its", column);
        die("%s: --attraction needs a number above 0 in every row", rows->file);
    }
}

/* Of two in the middle, the lesser. */
static double median_attraction(const Rows *rows) {
    Keyed *order = NEW(Keyed, rows->count);
    for (uint32_t i = 0; i < rows->count; i++) order[i] = (Keyed){rows->rows[i].amounts[ATTRACTION], i};
    sort_keyed(order, rows->count);
    const double median = order[(rows->count - 1) / 2].key;
    release(order);
    return median;
}

void settle_attractions(Rows *files) {
    const char *column = amount_column(&files[RIVALS], ATTRACTION);
    if (!column) return;
    if (!files[RIVALS].count) die("%s: no row is a rival, so --attraction has no use", files[CANDIDATES].file);
    for (size_t file = RIVALS; file <= FIXED; file++) check_attractions(&files[file]);
    if (files[CANDIDATES].count) return;
    const Rows *typical = &files[files[FIXED].count ? FIXED : RIVALS];
    const double median = median_attraction(typical);
    complain("without --candidates, a new site%s is taken to have the \"%s\" %s, the median in %s",
             files[PLANNED].count ? " outside the plan" : "", column, figure(median, 15).text, typical->file);
    for (size_t file = RIVALS; file <= FIXED; file++)
        for (size_t i = 0; i < files[file].count; i++) files[file].rows[i].amounts[ATTRACTION] /= median;
}

SiteAmounts site_attractions(const Rows *files) {
    /* The first of these files to have a node decides its attraction. */
    static const size_t kinds[] = {FIXED, PLANNED, CANDIDATES};
    const size_t room = files[FIXED].count + files[PLANNED].count + files[CANDIDATES].count;
    SiteAmounts merged = {NEW(Node, room), NEW_ZEROED(double, room), 0, false};
    NameTable nodes = {0};
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        const Rows *rows = &files[kinds[k]];
        const uint32_t decided = nodes.count;
        for (size_t i = 0; i < rows->count; i++) {
            const Row *row = &rows->rows[i];
            if (!is_site(row)) continue;
            const uint32_t at = names_add(&nodes, (Name){(const char *)&row->node, sizeof row->node});
            if (at < decided) continue;
            const double held = merged.values[at], own = row->amounts[ATTRACTION];
            merged.nodes[at] = row->node;
            merged.values[at] = kinds[k] == CANDIDATES || held == 0 ? fmax(held, own) : tidied(held + own);
        }
    }
    merged.count = nodes.count;
    merged.is_uniform = !merged.count;
    names_free(&nodes);
    return merged;
}
