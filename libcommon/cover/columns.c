/* The sites' side of the rows: which sites are alike, and which of them is the most central. */
#include "libcommon/cover/customer_rows.h"

/* The work of building a covering and of recentring, for each entry of the balls that is within the radius. */
enum { BUILD_WORK = 5, RECENTRE_WORK = 3 };

/* Sites that cover the same of the rows seen so far. */
typedef struct {
    uint32_t size;     /* sites in it; 0 for a class on the free list */
    uint32_t split_by; /* the last row that split it, plus 1 */
    uint32_t next;     /* the class of its sites in that row; or the next on the free list */
    uint32_t rows;     /* how many rows its sites cover */
} SiteClass;

static IndexSet sites_within(const CustomerRows *rows, uint32_t row, double radius) {
    const Ball *ball = row_ball(rows, row);
    return (IndexSet){ball->sites, ball_count_within(ball, radius + rows->of[row].allowance)};
}

static bool needs_site(const CustomerRows *rows, uint32_t row, double radius) {
    return rows->of[row].weight > 0 && row_fixed_distance(rows, row) > radius + rows->of[row].allowance;
}

/* Partition refinement: each row splits every class into the sites that cover it and the rest. There are never more
 * classes than sites, but for the one that is being split. */
static void classify_sites(CustomerRows *rows, double radius, uint32_t *class_of, SiteClass *classes) {
    uint32_t used = 1, first_free = NO_INDEX;
    classes[0] = (SiteClass){.size = rows->trips->sites->count};
    for (uint32_t row = 0; row < rows->count; row++) {
        const IndexSet sites = needs_site(rows, row, radius) ? sites_within(rows, row, radius) : (IndexSet){0};
        for (uint32_t at = 0; at < sites.count; at++) {
            const uint32_t old = class_of[sites.items[at]];
            SiteClass *const class = &classes[old];
            if (class->split_by != row + 1) {
                class->split_by = row + 1;
                if (class->size == 1) {
                    class->rows++;
                    continue;
                }
                class->next = first_free == NO_INDEX ? used++ : first_free;
                if (first_free != NO_INDEX) first_free = classes[first_free].next;
                classes[class->next] = (SiteClass){.rows = class->rows + 1};
            }
            class_of[sites.items[at]] = class->next;
            classes[class->next].size++;
            if (--class->size) continue;
            class->next = first_free;
            first_free = old;
        }
        rows->effort->work += BUILD_WORK * (uint64_t)sites.count;
    }
}

/* Makes a column of the first site of each class that covers a row. Writes each site's column, or NO_INDEX if it has
 * none of its own, and returns the number of entries. */
static size_t choose_columns(CustomerRows *rows, double radius, NodeList open, uint32_t *column_of,
                             Covering *covering) {
    const uint32_t site_count = rows->trips->sites->count;
    uint32_t *class_of = NEW_ZEROED(uint32_t, site_count), count = 0;
    SiteClass *classes = NEW(SiteClass, (size_t)site_count + 2);
    classify_sites(rows, radius, class_of, classes);
    covering->columns = NEW(CoverColumn, site_count);
    size_t entries = 0;
    for (uint32_t site = 0; site < site_count; site++) {
        SiteClass *const class = &classes[class_of[site]];
        column_of[site] = class->rows && class->size ? count : NO_INDEX;
        if (column_of[site] == NO_INDEX) continue;
        *class = (SiteClass){.next = count, .rows = class->rows};
        covering->columns[count++] = (CoverColumn){.id = site};
        entries += class->rows;
    }
    for (uint32_t i = 0; i < open.count; i++) {
        const uint32_t site = node_set_find(rows->trips->sites, open.nodes[i]);
        if (site == NO_NODE || !classes[class_of[site]].rows) continue;
        CoverColumn *const column = &covering->columns[classes[class_of[site]].next];
        *column = (CoverColumn){.id = column->id, .is_start = true, .fraction = 1};
    }
    covering->by_column.count = count;
    RELEASE(classes, class_of);
    return entries;
}

static void list_entries(const CustomerRows *rows, double radius, const uint32_t *column_of, size_t entries,
                         Covering *covering) {
    SetFamily unsorted = {0, NEW_ZEROED(size_t, (size_t)rows->count + 1), NEW(uint32_t, entries + 1)};
    covering->rows = NEW(CoverRow, rows->count);
    size_t end = 0;
    for (uint32_t row = 0; row < rows->count; row++) {
        if (!needs_site(rows, row, radius)) continue;
        const IndexSet sites = sites_within(rows, row, radius);
        for (uint32_t at = 0; at < sites.count; at++) {
            const uint32_t column = unsorted.items[end] = column_of[sites.items[at]];
            end += column != NO_INDEX;
        }
        covering->rows[unsorted.count++] = (CoverRow){.id = row, .weight = rows->of[row].weight};
        unsorted.first[unsorted.count] = end;
    }
    assert(end == entries);
    covering->by_column = family_transpose(&unsorted, covering->by_column.count);
    family_free(&unsorted);
    covering->by_row = family_transpose(&covering->by_column, unsorted.count);
}

bool customer_rows_covering(CustomerRows *rows, double radius, double spare, NodeList open, Covering *covering,
                            size_t *bytes) {
    *covering = (Covering){.spare = spare};
    uint32_t *column_of = NEW(uint32_t, rows->trips->sites->count);
    const size_t entries = choose_columns(rows, radius, open, column_of, covering);
    *bytes = covering_bytes(rows->count, covering->by_column.count, entries);
    const bool fits = run_reserve(rows->effort->run, *bytes);
    if (fits) {
        list_entries(rows, radius, column_of, entries, covering);
    } else {
        rows->effort->called_off = rows->effort->out_of_memory = true;
        release(covering->columns);
    }
    release(column_of);
    return fits;
}

/* For each chosen site, the rows that have it as their nearest within the radius. Writes its longest trip. */
static SetFamily group_rows(const CustomerRows *rows, double radius, const ColumnList *chosen, uint32_t *slot_of,
                            double *longest) {
    for (uint32_t slot = 0; slot < chosen->count; slot++) slot_of[chosen->ids[slot]] = slot + 1;
    SetFamily slots = {rows->count, NEW_ZEROED(size_t, (size_t)rows->count + 1), NEW(uint32_t, rows->count)};
    size_t end = 0;
    for (uint32_t row = 0; row < rows->count; row++) {
        const IndexSet sites = needs_site(rows, row, radius) ? sites_within(rows, row, radius) : (IndexSet){0};
        uint32_t at = 0;
        while (at < sites.count && !slot_of[sites.items[at]]) at++;
        if (at < sites.count) {
            const uint32_t slot = slots.items[end++] = slot_of[sites.items[at]] - 1;
            longest[slot] = MAX(longest[slot], row_ball(rows, row)->costs[at]);
        }
        slots.first[row + 1] = end;
    }
    for (uint32_t slot = 0; slot < chosen->count; slot++) slot_of[chosen->ids[slot]] = 0;
    const SetFamily groups = family_transpose(&slots, (uint32_t)chosen->count);
    family_free(&slots);
    return groups;
}

/* Some site is within `longest` of all the group's rows. `counts` is all 0 before and after. */
static uint32_t centre_of(CustomerRows *rows, IndexSet group, double longest, uint32_t *counts, double *worst) {
    const IndexSet first = sites_within(rows, group.items[0], longest);
    for (uint32_t i = 0; i < group.count; i++) {
        const IndexSet sites = sites_within(rows, group.items[i], longest);
        const double *distances = row_ball(rows, group.items[i])->costs;
        for (uint32_t at = 0; at < sites.count; at++) {
            const uint32_t site = sites.items[at];
            if (counts[site] != i) continue;
            counts[site]++;
            worst[site] = i ? MAX(worst[site], distances[at]) : distances[at];
        }
        rows->effort->work += RECENTRE_WORK * (uint64_t)sites.count;
    }
    uint32_t best = NO_INDEX;
    for (uint32_t at = 0; at < first.count; at++) {
        const uint32_t site = first.items[at];
        if (counts[site] == group.count && (best == NO_INDEX || worst[site] < worst[best])) best = site;
        counts[site] = 0;
    }
    assert(best != NO_INDEX);
    return best;
}

void customer_rows_recentre(CustomerRows *rows, double radius, ColumnList *chosen) {
    uint32_t *counts = NEW_ZEROED(uint32_t, rows->trips->sites->count);
    double *worst = NEW(double, rows->trips->sites->count), *longest = NEW_ZEROED(double, chosen->count);
    SetFamily groups = group_rows(rows, radius, chosen, counts, longest);
    chosen->count = 0;
    for (uint32_t slot = 0; slot < groups.count; slot++) {
        const IndexSet group = family_set(&groups, slot);
        if (group.count) chosen->ids[chosen->count++] = centre_of(rows, group, longest[slot], counts, worst);
    }
    family_free(&groups);
    RELEASE(longest, worst, counts);
}
