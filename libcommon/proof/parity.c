/* Half the sum of an odd number of covering constraints, rounded up, is violated by half of: 1, less their losses, less
 * the fractions of the sites that occur an odd number of times. So rows are added to each other to cancel sites, those
 * of greatest fraction first (Koster, Zymolka and Kutschka, "Algorithms to separate {0,1/2}-Chvatal-Gomory cuts"). */
#include "libcommon/proof/parity.h"

#include "libcommon/base/sort.h"

/* The most rows in a sum. Longer cuts are found more often, but make the programs denser. */
enum { MOST_MEMBERS = 63 };
/* The most fractional sites that are left odd in a sum. More find a few more cuts, more slowly. */
enum { MOST_ODD = 32 };
/* A cut's losses and odd fractions sum to less than this. Nearer to 1 admits more cuts, but weaker ones. */
static const double MOST_LOSS = 0.9;

typedef struct {
    uint32_t members[MOST_MEMBERS], member_count; /* rows, ascending */
    uint32_t odd[MOST_ODD], odd_count;            /* sites, by their ranks, ascending */
} RowSum;

/* Adds one ascending set to another, modulo 2. False where the result has more than `room` items. */
static bool toggle(uint32_t *set, uint32_t *count, uint32_t room, const uint32_t *other, uint32_t other_count) {
    uint32_t merged[2 * MOST_MEMBERS], size = 0;
    for (uint32_t a = 0, b = 0; a < *count || b < other_count;) {
        const uint32_t left = a < *count ? set[a] : UINT32_MAX, right = b < other_count ? other[b] : UINT32_MAX;
        if (left != right) merged[size++] = MIN(left, right);
        a += left <= right;
        b += right <= left;
    }
    if (size > room) return false;
    memcpy(set, merged, size * sizeof *set);
    *count = size;
    return true;
}

static bool is_violated(const RowSum *sum, const CoveringRow *rows, const Keyed *ranked) {
    double loss = 0;
    for (uint32_t k = 0; k < sum->member_count; k++) loss += rows[sum->members[k]].loss;
    for (uint32_t k = 0; k < sum->odd_count; k++) loss += 1 - ranked[sum->odd[k]].key;
    return sum->member_count % 2 && sum->member_count > 1 && loss < MOST_LOSS;
}

/* Cancels the sum's sites with the pivots, which are by rank, until it is violated, too long, or a pivot itself. */
static void eliminate(RowSum *sum, RowSum *pivots, const CoveringRow *rows, const Keyed *ranked, CutPool *pool) {
    while (!is_violated(sum, rows, ranked)) {
        if (!sum->odd_count) return;
        RowSum *pivot = &pivots[sum->odd[0]];
        if (!pivot->member_count) {
            *pivot = *sum;
            return;
        }
        if (!toggle(sum->odd, &sum->odd_count, MOST_ODD, pivot->odd, pivot->odd_count) ||
            !toggle(sum->members, &sum->member_count, MOST_MEMBERS, pivot->members, pivot->member_count))
            return;
    }
    cut_pool_add(pool, sum->members, sum->member_count);
}

void find_odd_sets(const CoreProblem *core, const double *fractions, const CoveringRow *rows, uint32_t count,
                   CutPool *pool) {
    Keyed *ranked = NEW(Keyed, core->free_count);
    uint32_t *ranks = NEW(uint32_t, core->site_count), rank_count = 0;
    for (const uint32_t *site = core->free; site < core->free + core->free_count; site++)
        if (is_fractional(fractions[*site])) ranked[rank_count++] = (Keyed){1 - fractions[*site], *site};
    sort_keyed(ranked, rank_count);
    for (uint32_t rank = 0; rank < rank_count; rank++) ranks[ranked[rank].item] = rank;
    RowSum *pivots = NEW_ZEROED(RowSum, rank_count);
    /* About one cut for each fractional site is as many as can bind. */
    for (uint32_t row = 0, before = pool->count; row < count && pool->count - before < rank_count; row++) {
        RowSum sum = {.members = {row}, .member_count = 1};
        const uint32_t *sites = core->sites + core->first[rows[row].customer];
        bool fits = rows[row].loss < MOST_LOSS;
        for (uint32_t k = 0; fits && k < rows[row].length; k++)
            if (is_fractional(fractions[sites[k]]))
                fits = toggle(sum.odd, &sum.odd_count, MOST_ODD, &ranks[sites[k]], 1);
        if (fits) eliminate(&sum, pivots, rows, ranked, pool);
    }
    RELEASE(pivots, ranks, ranked);
}
