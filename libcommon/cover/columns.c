/* The sites' side of the rows: which sites are worth a column, and which is the most central. */
#include "libcommon/base/threads.h"
#include "libcommon/cover/customer_rows.h"

#include <string.h>

/* A site is compared with so many of its neighbours that still stand. More leaves less to the reductions. */
enum { WINDOW = 32 };
/* The neighbouring sites that one task sifts. */
enum { SIFTED_TOGETHER = 4096 };
/* The work of sifting a site, and of listing an entry. */
enum { SIFT_WORK = 40, ENTRY_WORK = 4 };

typedef enum { SITE_DROPPED, SITE_KEPT, SITE_STARTS } SiteFate;

typedef struct {
    const BitMatrix *matrix;
    const Keyed *order;
    uint8_t *fates;    /* by site */
    double *fractions; /* by site; a dropped one passes its own on, as it does its place in the start */
} Sifting;

/* A site that still stands. The signature is its words folded into one, which rules out most comparisons. */
typedef struct {
    uint64_t signature;
    uint32_t site;
} StandingSite;

static bool lies_within(const BitMatrix *matrix, StandingSite small, StandingSite large) {
    if (small.signature & ~large.signature) return false;
    const HitList inner = matrix->by_column[small.site], outer = matrix->by_column[large.site];
    for (uint32_t i = 0, at = 0; i < inner.count; i++) {
        while (at < outer.count && outer.hits[at].item < inner.hits[i].item) at++;
        if (at == outer.count || outer.hits[at].item != inner.hits[i].item) return false;
        if (inner.hits[i].lanes & ~outer.hits[at].lanes) return false;
    }
    return true;
}

static void absorb(const Sifting *sifting, uint32_t site, uint32_t other) {
    sifting->fates[site] = MAX(sifting->fates[site], sifting->fates[other]);
    sifting->fates[other] = SITE_DROPPED;
    sifting->fractions[site] += sifting->fractions[other];
}

/* The window has the site that was last of use at its end. Returns its new size. */
static uint32_t sift_site(const Sifting *sifting, StandingSite next, StandingSite *window, uint32_t size) {
    for (uint32_t at = size; at--;) {
        const StandingSite other = window[at];
        if (!lies_within(sifting->matrix, next, other)) continue;
        absorb(sifting, other.site, next.site);
        for (; at + 1 < size; at++) window[at] = window[at + 1];
        window[at] = other;
        return size;
    }
    uint32_t kept = 0;
    for (uint32_t at = size == WINDOW; at < size; at++) {
        if (lies_within(sifting->matrix, window[at], next)) {
            absorb(sifting, next.site, window[at].site);
        } else {
            window[kept++] = window[at];
        }
    }
    window[kept] = next;
    return kept + 1;
}

/* Most sites cover no more than some neighbour does. */
static void sift_sites(void *context, size_t index, uint32_t worker) {
    (void)worker;
    const Sifting *sifting = context;
    const size_t end = MIN((index + 1) * SIFTED_TOGETHER, sifting->matrix->column_count);
    StandingSite window[WINDOW];
    uint32_t size = 0;
    for (size_t i = index * SIFTED_TOGETHER; i < end; i++) {
        StandingSite next = {0, sifting->order[i].item};
        const HitList list = sifting->matrix->by_column[next.site];
        for (const Hit *hit = list.hits; hit < list.hits + list.count; hit++)
            next.signature |= (uint64_t)hit->lanes << hit->item % 2 * BLOCK_LANES;
        if (list.count) size = sift_site(sifting, next, window, size);
        if (!list.count) sifting->fates[next.site] = SITE_DROPPED;
    }
}

/* Makes the columns, and returns their number of entries. */
static size_t make_columns(const CustomerRows *rows, const BitMatrix *matrix, NodeList open, Covering *covering) {
    const uint32_t sites = matrix->column_count;
    Sifting sifting = {matrix, rows->site_order, NEW(uint8_t, sites), rows->fractions};
    memset(sifting.fates, SITE_KEPT, sites);
    for (uint32_t i = 0; i < open.count; i++)
        if (node_set_has(rows->trips->sites, open.nodes[i]))
            sifting.fates[node_set_find(rows->trips->sites, open.nodes[i])] = SITE_STARTS;
    parallel_for(((size_t)sites + SIFTED_TOGETHER - 1) / SIFTED_TOGETHER, sift_sites, &sifting);
    covering->columns = NEW(CoverColumn, sites);
    size_t entries = 0;
    for (const Keyed *at = rows->site_order; at < rows->site_order + sites; at++) {
        if (sifting.fates[at->item] == SITE_DROPPED) continue;
        const bool starts = sifting.fates[at->item] == SITE_STARTS;
        covering->columns[covering->by_column.count++] = (CoverColumn){at->item, starts, rows->fractions[at->item]};
        const HitList list = matrix->by_column[at->item];
        for (uint32_t i = 0; i < list.count; i++) entries += (size_t)__builtin_popcount(list.hits[i].lanes);
    }
    release(sifting.fates);
    rows->effort->work += SIFT_WORK * (uint64_t)sites + ENTRY_WORK * entries;
    return entries;
}

static void list_entries(const BitMatrix *matrix, size_t entries, Covering *covering) {
    SetFamily *const family = &covering->by_column;
    family->first = NEW_ZEROED(size_t, (size_t)family->count + 1);
    uint32_t *next = family->items = NEW(uint32_t, entries);
    for (uint32_t column = 0; column < family->count; column++) {
        const HitList list = matrix->by_column[covering->columns[column].id];
        for (const Hit *hit = list.hits; hit < list.hits + list.count; hit++)
            for (uint32_t lanes = hit->lanes; lanes; lanes &= lanes - 1)
                *next++ = hit->item * BLOCK_LANES + (uint32_t)__builtin_ctz(lanes);
        family->first[column + 1] = (size_t)(next - family->items);
    }
    covering->by_row = family_transpose(family, matrix->row_count);
}

bool customer_rows_covering(CustomerRows *rows, double radius, double spare, NodeList open, Covering *covering,
                            size_t *bytes) {
    const Problem *problem = rows->problem;
    *covering = (Covering){.spare = spare, .rows = NEW(CoverRow, rows->count)};
    uint32_t *listed = NEW(uint32_t, rows->count), count = 0;
    for (uint32_t row = 0; row < rows->count; row++)
        if (row_fixed_distance(rows, row) > radius) listed[count++] = row;
    const Sources sources = rows_as_sources(rows, listed, count, radius);
    for (uint32_t i = 0; i < count; i++) {
        const CustomerRow *row = &rows->of[listed[i]];
        const double weight = problem->cover_share < 1 ? problem->demand.weights[row->customer] : INFINITY;
        covering->rows[i] = (CoverRow){.id = listed[i], .weight = weight, .multiplier = row->multiplier};
    }
    BitMatrix matrix;
    bool fits = bit_matrix_build(&matrix, &rows->to_sites, sources, rows->effort);
    if (fits) {
        const size_t entries = make_columns(rows, &matrix, open, covering);
        *bytes = covering_bytes(count, covering->by_column.count, entries);
        fits = run_reserve(rows->effort->run, *bytes);
        if (fits) list_entries(&matrix, entries, covering);
        if (!fits) rows->effort->called_off = rows->effort->out_of_memory = true;
    }
    if (!fits) covering_free(covering);
    bit_matrix_free(&matrix);
    RELEASE(listed, sources.nodes.nodes, sources.balls);
    return fits;
}

/* One thread's work area. */
typedef struct {
    Scan scan;
    uint32_t *blocks; /* by site: how many blocks in a row it has reached whole; all 0 between districts */
    double *worst;    /* by site: its longest trip to those */
    uint32_t *listed; /* the sites that reached the first block */
} CentreScratch;

typedef struct {
    const CustomerRows *rows;
    const Assignment *nearest;
    NodeList sites;
    double enough;
    SetFamily districts; /* by open site: its rows */
    CentreScratch *scratch;
} Recentring;

/* The site with the shortest worst trip within the radius, or NO_INDEX. */
static uint32_t centre_of(const Reach *reach, Sources sources, CentreScratch *scratch) {
    const uint32_t blocks = blocks_for(sources.nodes.count);
    const Scan *scan = &scratch->scan;
    uint32_t count = 0, best = NO_INDEX;
    for (uint32_t at = 0; at < blocks; at++) {
        const SourceBlock block = source_block(sources, at, MEASURE_FARTHEST);
        reach_scan(reach, &block, &scratch->scan);
        for (uint32_t i = 0; i < scan->count; i++) {
            const uint32_t site = scan->hits[i].item;
            if (scan->hits[i].lanes != all_lanes(block.nodes.count) || scratch->blocks[site] != at) continue;
            scratch->blocks[site]++;
            scratch->worst[site] = at ? MAX(scratch->worst[site], scan->distances[i]) : scan->distances[i];
            if (!at) scratch->listed[count++] = site;
        }
    }
    for (const uint32_t *site = scratch->listed; site < scratch->listed + count; site++) {
        if (scratch->blocks[*site] == blocks && (best == NO_INDEX || scratch->worst[*site] < scratch->worst[best]))
            best = *site;
        scratch->blocks[*site] = 0;
    }
    return best;
}

static void recentre_site(void *context, size_t index, uint32_t worker) {
    const Recentring *all = context;
    const CustomerRows *rows = all->rows;
    const uint32_t slot = rows->problem->fixed.count + (uint32_t)index, sites = rows->trips->sites->count;
    const IndexSet district = family_set(&all->districts, slot);
    if (!district.count || run_must_stop(rows->effort->run)) return;
    CentreScratch *const scratch = &all->scratch[worker];
    if (!scratch->blocks)
        *scratch = (CentreScratch){{0}, NEW_ZEROED(uint32_t, sites), NEW(double, sites), NEW(uint32_t, sites)};
    double longest = 0;
    for (uint32_t i = 0; i < district.count; i++)
        longest = MAX(longest, all->nearest[rows->of[district.items[i]].customer].distance);
    if (longest <= all->enough) return;
    const Sources sources =
        rows_as_sources(rows, all->districts.items + all->districts.first[slot], district.count, longest);
    const uint32_t centre = centre_of(&rows->to_sites, sources, scratch);
    if (centre != NO_INDEX) all->sites.nodes[slot] = rows->trips->sites->nodes[centre];
    RELEASE(sources.nodes.nodes, sources.balls);
}

void customer_rows_recentre(CustomerRows *rows, const Assignment *nearest, double enough, NodeList sites) {
    SetFamily slots = {rows->count, NEW_ZEROED(size_t, (size_t)rows->count + 1), NEW(uint32_t, rows->count)};
    for (uint32_t row = 0; row < rows->count; row++) {
        slots.items[slots.first[row]] = nearest[rows->of[row].customer].site;
        slots.first[row + 1] = slots.first[row] + (slots.items[slots.first[row]] != NO_NODE);
    }
    Recentring all = {rows,
                      nearest,
                      sites,
                      enough,
                      family_transpose(&slots, sites.count),
                      NEW_ZEROED(CentreScratch, threads_allowed())};
    parallel_for(sites.count - rows->problem->fixed.count, recentre_site, &all);
    for (CentreScratch *scratch = all.scratch; scratch < all.scratch + threads_allowed(); scratch++) {
        rows->effort->work += scan_close(&scratch->scan);
        RELEASE(scratch->blocks, scratch->worst, scratch->listed);
    }
    family_free(&slots);
    family_free(&all.districts);
    release(all.scratch);
}
