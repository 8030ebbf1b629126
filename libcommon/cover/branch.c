/* Depth first. Each node is a matrix of its own, which is reduced, bounded, and solved by parts if it falls apart.
 * Neighbouring sites cover nearly the same customers, so closing one site changes little. The branching is therefore
 * on the set of columns that two rows share, after Ryan and Foster: one of them is chosen, or none is. */
#include "libcommon/cover/branch.h"

#include "libcommon/base/sort.h"
#include "libcommon/base/union_find.h"
#include "libcommon/cover/dual_bound.h"
#include "libcommon/cover/reduce.h"

#include <string.h>

/* The ascent's patience at the root and below it. More makes fewer nodes, and dearer ones. */
static const double ROOT_PATIENCE = 6, NODE_PATIENCE = 2;
/* The rows of greatest multiplier that are tried as the first of a pair. More finds better pairs, at more work. */
enum { ROWS_TRIED = 32 };
/* While no pair has been found, this many times as many are tried. */
enum { RETRY_FACTOR = 8 };
/* A pair must score this part of the greatest multiplier, or branching on it would hardly move the bound. */
static const double LEAST_SCORE = 1e-4;
/* Where reduced costs ban more than one column in this many, the node is reduced and bounded again before branching. */
enum { BANS_WORTH_A_ROUND = 4 };
/* The stack has room for this many levels. Going deeper counts as running out of memory. */
enum { MOST_DEPTH = 1000 };
/* The work of making a node, apart from its entries. */
enum { NODE_WORK = 5000 };

typedef struct {
    ColumnList *chosen;
    Effort *effort;
    uint32_t depth;
} CoverTree;

typedef struct {
    uint32_t first, second;
    double score;
} RowPair;

static CoverOutcome explore(CoverTree *tree, Covering node, size_t most);

/* A pair is good where the relaxation half chooses its shared columns, and both rows matter to the bound. */
static void find_partner(const Covering *node, uint32_t row, double *flows, RowPair *best) {
    memset(flows, 0, node->by_row.count * sizeof *flows);
    const IndexSet columns = family_set(&node->by_row, row);
    for (uint32_t i = 0; i < columns.count; i++) {
        const double fraction = node->columns[columns.items[i]].fraction;
        const IndexSet rows = family_set(&node->by_column, columns.items[i]);
        for (uint32_t at = 0; fraction > 0 && at < rows.count; at++) flows[rows.items[at]] += fraction;
    }
    for (uint32_t other = 0; other < node->by_row.count; other++) {
        if (other == row && row_is_required(node, row)) continue;
        const double score =
            flows[other] * (1 - flows[other]) * sqrt(node->rows[row].multiplier * node->rows[other].multiplier);
        if (score > best->score) *best = (RowPair){row, other, score};
    }
}

static RowPair choose_pair(const Covering *node) {
    const uint32_t count = node->by_row.count;
    Keyed *order = NEW(Keyed, count);
    for (uint32_t row = 0; row < count; row++) order[row] = (Keyed){-node->rows[row].multiplier, row};
    sort_keyed(order, count);
    double *flows = NEW(double, count);
    RowPair best = {NO_INDEX, NO_INDEX, LEAST_SCORE * -order[0].key};
    for (uint32_t i = 0; i < count && i < (best.first == NO_INDEX ? RETRY_FACTOR : 1) * ROWS_TRIED; i++)
        find_partner(node, order[i].item, flows, &best);
    RELEASE(flows, order);
    return best;
}

/* Writes the columns to branch on: those that a pair of rows share, or else the one with the largest fraction. In a
 * reduced matrix no required row lies within them, so both branches are narrower than the node. */
static uint32_t choose_columns(const Covering *node, uint32_t *columns) {
    const RowPair pair = choose_pair(node);
    if (pair.first == NO_INDEX) {
        columns[0] = 0;
        for (uint32_t column = 1; column < node->by_column.count; column++)
            if (node->columns[column].fraction > node->columns[columns[0]].fraction) columns[0] = column;
        return 1;
    }
    const IndexSet first = family_set(&node->by_row, pair.first), second = family_set(&node->by_row, pair.second);
    uint32_t count = 0;
    for (uint32_t i = 0, at = 0; i < first.count; i++) {
        while (at < second.count && second.items[at] < first.items[i]) at++;
        if (at < second.count && second.items[at] == first.items[i]) columns[count++] = first.items[i];
    }
    return count;
}

/* The rows of each connected component, the smallest component first. */
static SetFamily find_components(const Covering *node) {
    const uint32_t count = node->by_row.count;
    uint32_t *parents = union_find_new(count), *sizes = NEW_ZEROED(uint32_t, count), components = 0;
    for (uint32_t column = 0; column < node->by_column.count; column++) {
        const IndexSet rows = family_set(&node->by_column, column);
        for (uint32_t at = 1; at < rows.count; at++) union_find_join(parents, rows.items[at], rows.items[0]);
    }
    for (uint32_t row = 0; row < count; row++) sizes[union_find_root(parents, row)]++;
    Keyed *order = NEW(Keyed, count);
    for (uint32_t row = 0; row < count; row++)
        if (sizes[row]) order[components++] = (Keyed){sizes[row], row};
    sort_keyed(order, components);
    uint32_t *const ranks = sizes;
    for (uint32_t i = 0; i < components; i++) ranks[order[i].item] = i;
    SetFamily by_row = {count, NEW(size_t, (size_t)count + 1), NEW(uint32_t, count)};
    for (size_t row = 0; row <= count; row++) by_row.first[row] = row;
    for (uint32_t row = 0; row < count; row++) by_row.items[row] = ranks[union_find_root(parents, row)];
    const SetFamily result = family_transpose(&by_row, components);
    family_free(&by_row);
    RELEASE(order, sizes, parents);
    return result;
}

/* Covers each component but the largest with its fewest columns, and the largest with what that leaves. */
static CoverOutcome explore_components(CoverTree *tree, const Covering *node, const SetFamily *components,
                                       size_t most) {
    CoverOutcome outcome = COVER_FOUND;
    for (uint32_t i = 0; i < components->count && outcome == COVER_FOUND; i++) {
        const IndexSet rows = family_set(components, i);
        Covering part = covering_part(node, &rows, NULL, (IndexSet){0});
        tree->effort->work += node->by_column.count;
        size_t limit = most;
        if (i + 1 < components->count)
            limit =
                tree->chosen->count + (size_t)ceil(fmax(covering_bound(&part, rows.count, 1, NULL, tree->effort), 1));
        for (outcome = COVER_IMPOSSIBLE; outcome == COVER_IMPOSSIBLE && limit <= most; limit++)
            outcome = explore(tree, covering_part(&part, NULL, NULL, (IndexSet){0}), limit);
        covering_free(&part);
    }
    return outcome;
}

/* Explores the branch in which one of some columns is chosen, and bans them for the other branch. */
static CoverOutcome explore_first_branch(CoverTree *tree, const Covering *node, bool *banned, size_t most) {
    uint32_t *columns = NEW(uint32_t, node->by_column.count);
    const IndexSet branch = {columns, choose_columns(node, columns)};
    tree->effort->work += 4 * covering_entries(node);
    const CoverOutcome outcome = explore(tree, covering_part(node, NULL, banned, branch), most);
    for (uint32_t i = 0; i < branch.count; i++) banned[columns[i]] = true;
    release(columns);
    return outcome;
}

/* Either settles the node and returns true, or narrows it to what is still to be explored. */
static bool advance(CoverTree *tree, Covering *node, size_t most, CoverOutcome *outcome) {
    tree->effort->work += NODE_WORK;
    *outcome = COVER_IMPOSSIBLE;
    if (!covering_reduce(node, tree->chosen, tree->effort) || tree->chosen->count > most) return true;
    if (covering_is_met(node)) *outcome = COVER_FOUND;
    if (*outcome == COVER_FOUND || tree->chosen->count == most) return true;
    if (effort_is_spent(tree->effort)) {
        *outcome = COVER_UNDECIDED;
        return true;
    }
    const uint32_t left = (uint32_t)(most - tree->chosen->count);
    bool *banned = NEW(bool, node->by_column.count);
    bool settled = covering_bound(node, left, NODE_PATIENCE, banned, tree->effort) > left;
    uint32_t bans = 0;
    for (uint32_t column = 0; column < node->by_column.count; column++) bans += banned[column];
    if (!settled && bans <= node->by_column.count / BANS_WORTH_A_ROUND) {
        SetFamily components = covering_has_optional_rows(node) ? (SetFamily){0} : find_components(node);
        *outcome = components.count > 1 ? explore_components(tree, node, &components, most)
                                        : explore_first_branch(tree, node, banned, most);
        settled = components.count > 1 || *outcome != COVER_IMPOSSIBLE;
        family_free(&components);
    }
    if (!settled) covering_narrow(node, NULL, banned);
    release(banned);
    return settled;
}

/* Takes over the node. `most` counts the columns already chosen, which are as before unless a cover is found. */
static CoverOutcome explore(CoverTree *tree, Covering node, size_t most) {
    Run *const run = tree->effort->run;
    const size_t before = tree->chosen->count;
    const size_t bytes = covering_bytes(node.by_row.count, node.by_column.count, covering_entries(&node)) / 2;
    CoverOutcome outcome = COVER_UNDECIDED;
    if (tree->depth < MOST_DEPTH && run_reserve(run, bytes)) {
        tree->depth++;
        while (!advance(tree, &node, most, &outcome)) continue;
        tree->depth--;
        run_unreserve(run, bytes);
    } else {
        tree->effort->out_of_memory = true;
    }
    if (outcome != COVER_FOUND) tree->chosen->count = before;
    covering_free(&node);
    return outcome;
}

CoverOutcome covering_branch(Covering *covering, uint32_t most, ColumnList *chosen, Effort *effort) {
    if (covering_bound(covering, most, ROOT_PATIENCE, NULL, effort) > most) return COVER_IMPOSSIBLE;
    if (effort_is_spent(effort)) return COVER_UNDECIDED;
    CoverTree tree = {chosen, effort, 0};
    return explore(&tree, covering_part(covering, NULL, NULL, (IndexSet){0}), chosen->count + most);
}
