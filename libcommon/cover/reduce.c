#include "libcommon/cover/reduce.h"

/* A set's items modulo 256, which rule out most pairs before their lists are compared. */
enum { SIGNATURE_WORDS = 4 };
typedef struct {
    uint64_t words[SIGNATURE_WORDS];
} Signature;

/* The work of one round of reductions, for each entry. */
enum { WORK_PER_ENTRY = 8 };

static Signature *sign_sets(const SetFamily *family) {
    Signature *signatures = NEW_ZEROED(Signature, family->count);
    for (uint32_t index = 0; index < family->count; index++) {
        const IndexSet set = family_set(family, index);
        for (uint32_t at = 0; at < set.count; at++)
            signatures[index].words[set.items[at] / 64 % SIGNATURE_WORDS] |= (uint64_t)1 << set.items[at] % 64;
    }
    return signatures;
}

static inline bool may_be_subset(const Signature *small, const Signature *large) {
    return !((small->words[0] & ~large->words[0]) | (small->words[1] & ~large->words[1]) |
             (small->words[2] & ~large->words[2]) | (small->words[3] & ~large->words[3]));
}

static bool is_subset(IndexSet small, IndexSet large) {
    if (small.count > large.count) return false;
    uint32_t skips_left = large.count - small.count;
    const uint32_t *other = large.items;
    for (uint32_t at = 0; at < small.count; at++, other++) {
        for (; *other < small.items[at]; other++)
            if (!skips_left--) return false;
        if (*other != small.items[at]) return false;
    }
    return true;
}

/* The sets that hold the rarest item of this one, which is not empty. All its supersets are among them. */
static IndexSet possible_supersets(IndexSet set, const SetFamily *transposed) {
    IndexSet fewest = family_set(transposed, set.items[0]);
    for (uint32_t at = 1; at < set.count; at++) {
        const IndexSet holders = family_set(transposed, set.items[at]);
        if (holders.count < fewest.count) fewest = holders;
    }
    return fewest;
}

static bool drop_dominated_columns(Covering *covering) {
    const SetFamily *family = &covering->by_column;
    Signature *signatures = sign_sets(family);
    bool *banned = NEW_ZEROED(bool, family->count), any = false;
    for (uint32_t column = 0; column < family->count; column++) {
        const IndexSet set = family_set(family, column);
        const IndexSet others = set.count ? possible_supersets(set, &covering->by_row) : set;
        banned[column] = !set.count;
        for (uint32_t at = others.count; at-- && !banned[column];) {
            const uint32_t other = others.items[at];
            if (banned[other] || !may_be_subset(&signatures[column], &signatures[other]) || other == column) continue;
            if (!is_subset(set, family_set(family, other))) continue;
            banned[column] = true;
            covering->columns[other].fraction += covering->columns[column].fraction;
            covering->columns[other].is_start |= covering->columns[column].is_start;
        }
        any |= banned[column];
    }
    if (any) covering_narrow(covering, NULL, banned);
    RELEASE(signatures, banned);
    return any;
}

/* Releases `dropped`, and returns whether it marked any row. */
static bool drop_rows(Covering *covering, bool *dropped) {
    const uint32_t before = covering->by_row.count;
    uint32_t *kept = NEW(uint32_t, before), count = 0;
    for (uint32_t row = 0; row < before; row++)
        if (!dropped[row]) kept[count++] = row;
    if (count < before) covering_narrow(covering, &(IndexSet){kept, count}, NULL);
    RELEASE(kept, dropped);
    return count < before;
}

static bool drop_dominated_rows(Covering *covering) {
    const SetFamily *family = &covering->by_row;
    Signature *signatures = sign_sets(family);
    bool *dropped = NEW_ZEROED(bool, family->count);
    for (uint32_t row = 0; row < family->count; row++) {
        if (dropped[row]) continue;
        const IndexSet set = family_set(family, row), others = possible_supersets(set, &covering->by_column);
        const bool required = row_is_required(covering, row);
        for (uint32_t at = 0; at < others.count; at++) {
            const uint32_t other = others.items[at];
            const IndexSet larger = family_set(family, other);
            if (dropped[other] || other == row || (!required && larger.count != set.count)) continue;
            if (!may_be_subset(&signatures[row], &signatures[other]) || !is_subset(set, larger)) continue;
            dropped[other] = true;
            covering->rows[row].weight += covering->rows[other].weight;
            covering->rows[row].multiplier += covering->rows[other].multiplier;
        }
    }
    release(signatures);
    return drop_rows(covering, dropped);
}

/* Settles the rows with no column, and the required ones with one. `spare` falls below 0 where it cannot pay. */
static bool settle_short_rows(Covering *covering, ColumnList *chosen) {
    bool *dropped = NEW_ZEROED(bool, covering->by_row.count);
    for (uint32_t row = 0; row < covering->by_row.count; row++) {
        const IndexSet set = family_set(&covering->by_row, row);
        if (!set.count) {
            covering->spare -= covering->rows[row].weight;
            dropped[row] = true;
        } else if (set.count == 1 && !dropped[row] && row_is_required(covering, row)) {
            column_list_add(chosen, covering->columns[set.items[0]].id);
            const IndexSet covered = family_set(&covering->by_column, set.items[0]);
            for (uint32_t at = 0; at < covered.count; at++) dropped[covered.items[at]] = true;
        }
    }
    return drop_rows(covering, dropped);
}

bool covering_settle(Covering *covering, ColumnList *chosen) {
    settle_short_rows(covering, chosen);
    return covering->spare >= 0;
}

bool covering_reduce(Covering *covering, ColumnList *chosen, Effort *effort) {
    for (bool changed = true; changed;) {
        effort->work += WORK_PER_ENTRY * covering_entries(covering);
        changed = settle_short_rows(covering, chosen);
        if (covering->spare < 0) return false;
        if (effort_is_spent(effort) && effort->called_off) break;
        changed |= drop_dominated_columns(covering);
        changed |= drop_dominated_rows(covering);
    }
    return true;
}
