/* Every column's gain, the uncovered weight in it, is kept up to date. A move closes one column, and opens one that is
 * drawn by its gain from Boltzmann's distribution: the heat bath. */
#include "libcommon/cover/most_anneal.h"

#include <string.h>

/* A move draws among the columns of so many of the closed column's blocks, and of so many blocks anywhere. */
enum { NEAR_BLOCKS = 4, FAR_BLOCKS = 2 };
/* The temperature falls to COOLING of the first over WARM_SHARE of the scans. The rest are greedy, to end at an
 * optimum. */
static const double COOLING = 0.1, WARM_SHARE = 0.9;
/* A column whose gain is this many temperatures below the best is not drawn. */
static const double MOST_NOISE = 8;

typedef struct {
    MostAnneal *anneal;
    uint32_t *counts; /* by row: its open columns */
    double *gains;    /* by column */
    double covered;
} HeatBath;

static void toggle(HeatBath *bath, uint32_t column, bool opens) {
    MostAnneal *const anneal = bath->anneal;
    const HitList list = anneal->matrix->by_column[column];
    for (const Hit *hit = list.hits; hit < list.hits + list.count; hit++) {
        double changes[BLOCK_LANES] = {0}, change = 0;
        for (uint32_t lanes = hit->lanes; lanes; lanes &= lanes - 1) {
            const size_t lane = (size_t)__builtin_ctz(lanes), row = (size_t)hit->item * BLOCK_LANES + lane;
            const bool turns = opens ? !bath->counts[row]++ : !--bath->counts[row];
            change += changes[lane] = turns * (opens ? -anneal->weights[row] : anneal->weights[row]);
        }
        bath->covered -= change;
        anneal->work += (uint64_t)2 * BLOCK_LANES;
        if (change != 0) anneal->work += add_lane_values(anneal->matrix->by_block[hit->item], changes, bath->gains);
    }
}

static void open_best(HeatBath *bath) {
    MostAnneal *const anneal = bath->anneal;
    uint32_t best = 0;
    for (uint32_t column = 1; column < anneal->matrix->column_count; column++)
        if (bath->gains[column] > bath->gains[best]) best = column;
    anneal->work += anneal->matrix->column_count / 2;
    toggle(bath, best, true);
    column_list_add(&anneal->open, best);
}

/* The weight that only this open column covers. */
static double loss_of(const HeatBath *bath, uint32_t column) {
    const HitList list = bath->anneal->matrix->by_column[column];
    double loss = 0;
    for (const Hit *hit = list.hits; hit < list.hits + list.count; hit++)
        for (uint32_t lanes = hit->lanes; lanes; lanes &= lanes - 1) {
            const size_t row = (size_t)hit->item * BLOCK_LANES + (size_t)__builtin_ctz(lanes);
            loss += bath->counts[row] == 1 ? bath->anneal->weights[row] : 0;
        }
    bath->anneal->work += (uint64_t)list.count * BLOCK_LANES / 2;
    return loss;
}

/* Closes the columns that lose least. Losses only rise, so an old one is a lower bound, and few are found again. */
static void close_surplus(HeatBath *bath) {
    ColumnList *const open = &bath->anneal->open;
    double *losses = NEW_ZEROED(double, open->count);
    while (open->count > bath->anneal->p) {
        size_t least = 0;
        for (size_t slot = 1; slot < open->count; slot++)
            if (losses[slot] < losses[least]) least = slot;
        const double known = losses[least];
        if ((losses[least] = loss_of(bath, open->ids[least])) > known) continue;
        toggle(bath, open->ids[least], false);
        open->ids[least] = open->ids[--open->count];
        losses[least] = losses[open->count];
    }
    release(losses);
}

/* The greatest gain after adding Gumbel's noise to each is such a draw. */
static uint32_t draw_column(HeatBath *bath, uint32_t closed, double temperature) {
    MostAnneal *const anneal = bath->anneal;
    const HitList own = anneal->matrix->by_column[closed];
    uint32_t best = closed;
    double most = bath->gains[closed];
    for (int i = own.count ? 0 : NEAR_BLOCKS; i < NEAR_BLOCKS + FAR_BLOCKS; i++) {
        const uint64_t block = i < NEAR_BLOCKS ? own.hits[random_below(&anneal->random, own.count)].item
                                               : random_below(&anneal->random, anneal->matrix->block_count);
        const HitList list = anneal->matrix->by_block[block];
        for (const Hit *hit = list.hits; hit < list.hits + list.count; hit++) {
            if (bath->gains[hit->item] + MOST_NOISE * temperature <= most) continue;
            const double noise = -log(-log(fmax(random_unit(&anneal->random), 0x1p-53)));
            if (bath->gains[hit->item] + noise * temperature <= most) continue;
            most = bath->gains[hit->item] + noise * temperature;
            best = hit->item;
        }
        anneal->work += 2 * (uint64_t)list.count + BLOCK_LANES;
    }
    return best;
}

void most_anneal(MostAnneal *anneal) {
    const BitMatrix *matrix = anneal->matrix;
    HeatBath bath = {anneal, NEW_ZEROED(uint32_t, matrix->row_count), NEW_ZEROED(double, matrix->column_count), 0};
    for (size_t block = 0; block < matrix->block_count; block++)
        anneal->work += add_lane_values(matrix->by_block[block], anneal->weights + block * BLOCK_LANES, bath.gains);
    for (size_t slot = 0; slot < anneal->open.count; slot++) toggle(&bath, anneal->open.ids[slot], true);
    close_surplus(&bath);
    while (anneal->open.count < anneal->p && !run_must_stop(matrix->run)) open_best(&bath);
    uint32_t *open = duplicate(anneal->open.ids, anneal->open.count, sizeof *open);
    const double first = anneal->heat * bath.covered / anneal->p;
    double most = 0;
    for (uint32_t scan = 0; scan < anneal->scans && !run_must_stop(matrix->run); scan++) {
        const double along = scan / (WARM_SHARE * anneal->scans),
                     temperature = along < 1 ? first * pow(COOLING, along) : 0;
        for (uint32_t slot = 0; slot < anneal->p; slot++) {
            toggle(&bath, open[slot], false);
            open[slot] = draw_column(&bath, open[slot], temperature);
            toggle(&bath, open[slot], true);
        }
        if (bath.covered <= most) continue;
        most = bath.covered;
        memcpy(anneal->open.ids, open, anneal->p * sizeof *open);
    }
    RELEASE(open, bath.counts, bath.gains);
}
