/* A row's usage is how much the selected sites draw on it: their number, or with pulls the sum of min(a / t, 1). The
 * bound rises as levels move toward a usage of 1, or with worths toward a usage for which the level is the going worth.
 * Selected sites crowd together and jump about, so steps follow a running mean of the usage. Each level moves in
 * proportion to itself, as levels differ by many orders of magnitude. */
#include "libcommon/market/levels.h"

/* The constants were chosen on published logit problems and on grids. Halving or doubling one changes little. */

/* The weight of the newest usage in the running mean. Less is steadier, and slower to turn. */
static const double NEW_SHARE = 0.3;
/* The step size shrinks by the first where the bound stalls, and the ascent ends at the second. */
static const double SHRINK = 0.6, LEAST_STEP_SIZE = 0.003;
/* So that a level of 0 can move, each moves as if it were higher by this share of the other pulls, or of the next
 * worth. */
static const double PULL_FLOOR = 0.005, WORTH_FLOOR = 0.05;
/* Steps aim above the best cost by this share of it, or of its gain if that is less. Aimed at the cost itself, the
 * bound would only creep up to it. */
static const double OVERSHOOT = 2e-3;
/* No level need be higher than any sum of pulls, and products with it must not overflow. */
static const double MOST_LEVEL = 1e160;

LevelAscent level_ascent_new(const Contest *contest) {
    const uint32_t rows = contest->market->row_count, sites = contest->market->candidates.count;
    return (LevelAscent){contest,
                         .profits = NEW(double, sites),
                         .found = {NEW(uint32_t, contest->room), 0},
                         .terms = terms_new(contest->market),
                         .selected = {NEW(uint32_t, contest->room), 0},
                         .open_sums = NEW(double, rows),
                         .levels = NEW(double, rows),
                         .sums = NEW(double, rows),
                         .usage = NEW(double, rows),
                         .mean_usage = NEW(double, rows),
                         .moves = NEW(double, rows),
                         .new_profits = NEW(double, sites),
                         .selector = selector_new(contest->market)};
}

void level_ascent_free(LevelAscent *ascent) {
    terms_free(&ascent->terms);
    RELEASE(ascent->profits, ascent->found.ids, ascent->selected.ids, ascent->open_sums, ascent->levels, ascent->sums,
            ascent->usage, ascent->mean_usage, ascent->moves, ascent->new_profits);
    selector_free(&ascent->selector);
}

static inline double worth_at(const Market *market, double place) {
    return place < market->worths.count ? market->worths.values[(uint32_t)place] : 0;
}

/* With pulls, the tangent at the best choice, but no one site counts for more than all else that the row feels. */
double *first_levels(Contest *contest) {
    const Market *market = contest->market;
    double *levels = NEW_ZEROED(double, market->row_count), *const sums = contest->sums;
    if (market->takes_least) {
        sum_catchments(market, contest->best, levels);
        return levels;
    }
    if (market->worths.count) {
        sum_catchments(market, contest->best, sums);
        for (uint32_t row = 0; row < market->row_count; row++)
            levels[row] =
                (worth_at(market, sums[row]) + worth_at(market, fmax(sums[row] - 1, market->fixed_sums[row]))) / 2;
        return levels;
    }
    double *const greatest = memset(sums, 0, market->row_count * sizeof *sums);
    for (uint32_t i = 0; i < contest->best.count; i++) {
        const Catchment *catchment = &market->catchments[contest->best.ids[i]];
        for (uint32_t at = 0; at < catchment->count; at++) {
            const uint32_t row = catchment->rows ? catchment->rows[at] : at;
            levels[row] += MIN(greatest[row], catchment->pulls[at]);
            greatest[row] = MAX(greatest[row], catchment->pulls[at]);
        }
    }
    for (uint32_t row = 0; row < market->row_count; row++)
        levels[row] = fmin(levels[row] + fmin(greatest[row], 1 + market->fixed_sums[row] + levels[row]), MOST_LEVEL);
    return levels;
}

void lower_levels(const Market *market, uint32_t site, uint32_t room, double *levels) {
    const Catchment *catchment = &market->catchments[site];
    const double least_share = room / (room + 2.0);
    for (uint32_t at = 0; catchment->pulls && !market->takes_least && at < catchment->count; at++) {
        double *const level = &levels[catchment->rows ? catchment->rows[at] : at];
        *level = MAX(*level - catchment->pulls[at], *level * least_share);
    }
}

static inline void use_row(const LevelAscent *ascent, uint32_t row, double pull) {
    ascent->sums[row] += pull;
    ascent->usage[row] += MIN(pull, ascent->levels[row]);
}

/* Sets the sums and the usage of the selected sites, which follow the open ones. */
static void measure_usage(LevelAscent *ascent, uint32_t open_count) {
    const Market *market = ascent->contest->market;
    memcpy(ascent->sums, ascent->open_sums, market->row_count * sizeof(double));
    memset(ascent->usage, 0, market->row_count * sizeof(double));
    for (uint32_t i = open_count; i < ascent->selected.count; i++) {
        const Catchment catchment = market->catchments[ascent->selected.ids[i]];
        ascent->work += catchment.count;
        if (!catchment.pulls || market->takes_least) {
            add_catchment(market, ascent->selected.ids[i], ascent->sums);
            for (uint32_t at = 0; catchment.pulls && at < catchment.count; at++) {
                const uint32_t row = catchment.rows ? catchment.rows[at] : at;
                ascent->usage[row] += catchment.pulls[at] < ascent->terms.heights[row];
            }
        } else if (catchment.rows) {
            for (uint32_t at = 0; at < catchment.count; at++) use_row(ascent, catchment.rows[at], catchment.pulls[at]);
        } else {
            for (uint32_t row = 0; row < catchment.count; row++) use_row(ascent, row, catchment.pulls[row]);
        }
    }
}

/* Each aim_ function sets the moves for a step of 1, and returns how fast they would raise the bound. */

static double aim_pull_levels(const LevelAscent *ascent, double new_share) {
    const MarketTerms *terms = &ascent->terms;
    double rate = 0;
    for (uint32_t row = 0; row < ascent->contest->market->row_count; row++) {
        const double level = ascent->levels[row];
        const double usage = level > 0                                    ? ascent->usage[row] / level
                             : ascent->sums[row] > ascent->open_sums[row] ? 2
                                                                          : 0;
        const double excess = (ascent->mean_usage[row] += new_share * (usage - ascent->mean_usage[row])) - 1;
        const double length = terms->splits[row] + PULL_FLOOR * (1 - terms->splits[row]);
        ascent->moves[row] = excess * length;
        rate += 2 * terms->heights[row] * terms->splits[row] * length * excess * excess;
    }
    return rate;
}

/* `usage` is given the level at which the move must stop, since the slope changes its sign there. */
static double aim_worth_levels(const LevelAscent *ascent, double new_share) {
    const Market *market = ascent->contest->market;
    const Amounts worths = market->worths;
    double rate = 0;
    for (uint32_t row = 0; row < market->row_count; row++) {
        const double count = ascent->mean_usage[row] += new_share * (ascent->sums[row] - ascent->mean_usage[row]);
        const uint32_t gained = worths_gained(market, ascent->open_sums[row]);
        const double level = ascent->levels[row] = MIN(ascent->levels[row], worth_at(market, gained));
        uint32_t above = gained;
        while (above < worths.count && worths.values[above] > level) above++;
        uint32_t not_below = above;
        while (not_below < worths.count && worths.values[not_below] == level) not_below++;
        const double slope = fmax(above - count, 0) + (level > 0 ? fmin(not_below - count, 0) : 0);
        ascent->usage[row] = worth_at(market, slope < 0 ? ceil(count) - 1 : count);
        ascent->moves[row] = slope * (level + WORTH_FLOOR * worths.values[MIN(above, worths.count - 1)]);
        rate += market->weights[row] * slope * ascent->moves[row];
    }
    return rate;
}

/* The usage is the number of selected sites that a row pays. */
static double aim_trip_levels(const LevelAscent *ascent, double new_share) {
    const Market *market = ascent->contest->market;
    const double usual = WORTH_FLOOR * ascent->contest->cost / market->problem->total_weight;
    double rate = 0;
    for (uint32_t row = 0; row < market->row_count; row++) {
        const double level = ascent->levels[row] = ascent->terms.heights[row];
        const double slope =
            1 - (ascent->mean_usage[row] += new_share * (ascent->usage[row] - ascent->mean_usage[row]));
        const bool is_stuck = slope > 0 ? level >= ascent->open_sums[row] : level == 0;
        ascent->moves[row] = is_stuck ? 0 : slope * (level + usual * market->weights[row]);
        rate += slope * ascent->moves[row];
    }
    return rate;
}

/* Polyak's step toward a bound that is `shortfall` higher. False where no level wants to move. */
static bool step_levels(LevelAscent *ascent, double new_share, double shortfall) {
    const Market *market = ascent->contest->market;
    const double rate = (market->takes_least    ? aim_trip_levels
                         : market->worths.count ? aim_worth_levels
                                                : aim_pull_levels)(ascent, new_share);
    const double step = rate > shortfall ? shortfall / rate : 1;
    for (uint32_t row = 0; row < market->row_count; row++) {
        const double move = step * ascent->moves[row], level = ascent->levels[row];
        if (market->takes_least) {
            ascent->levels[row] = MAX(level + move, level / 4);
        } else if (market->worths.count) {
            if (move != 0)
                ascent->levels[row] =
                    move > 0 ? MIN(level + move, ascent->usage[row]) : MAX(level + move, ascent->usage[row]);
        } else {
            const double moved = level + MIN(move, 1) / ascent->terms.units[row];
            ascent->levels[row] = MIN(MAX(moved, level / 4), MOST_LEVEL);
        }
    }
    ascent->work += 8 * (uint64_t)market->row_count;
    return rate > 0;
}

/* Selects the most profitable sites, and keeps them if they are a good choice. */
static LagrangianBound evaluate(LevelAscent *ascent, const MarketPart *part, const double *levels) {
    const Contest *contest = ascent->contest;
    const Market *market = contest->market;
    terms_set(&ascent->terms, market, ascent->open_sums, levels, contest->room);
    ascent->work += site_profits(market, &ascent->terms, part->free, ascent->new_profits);
    ascent->selected.count = part->open.count;
    const LagrangianBound bound = select_sites(market, &contest->allowance, &ascent->terms, part->free,
                                               ascent->new_profits, &ascent->selector, &ascent->selected);
    measure_usage(ascent, part->open.count);
    const double cost = cost_of_sums(market, ascent->sums);
    if (cost < ascent->found_cost && is_affordable(&contest->allowance, ascent->selected)) {
        ascent->found_cost = cost;
        ascent->found.count = ascent->selected.count;
        memcpy(ascent->found.ids, ascent->selected.ids, ascent->found.count * sizeof(uint32_t));
    }
    return bound;
}

static void keep_bound(LevelAscent *ascent, MarketPart *part, LagrangianBound bound) {
    double *const profits = ascent->new_profits;
    ascent->new_profits = ascent->profits;
    ascent->profits = profits;
    ascent->bound = bound;
    memcpy(part->levels, ascent->levels, ascent->contest->market->row_count * sizeof(double));
}

/* With room for one more site, the profits that are its plain gains make the bound exact. */
static void start_ascent(LevelAscent *ascent, const MarketPart *part) {
    const Market *market = ascent->contest->market;
    const bool is_last = part->open.count + 1 >= ascent->contest->room;
    sum_catchments(market, part->open, ascent->open_sums);
    for (uint32_t i = 0; i < part->open.count; i++) ascent->selected.ids[i] = part->open.ids[i];
    for (uint32_t row = 0; row < market->row_count; row++) {
        ascent->levels[row] = !is_last              ? part->levels[row]
                              : market->takes_least ? ascent->open_sums[row]
                                                    : worth_at(market, ascent->open_sums[row]);
        ascent->mean_usage[row] = 0;
    }
    ascent->bound = (LagrangianBound){.value = -INFINITY};
    ascent->found_cost = INFINITY;
    ascent->found.count = 0;
    ascent->selector.overspent = 0;
}

void raise_levels(LevelAscent *ascent, MarketPart *part, AscentPlan plan) {
    const Contest *contest = ascent->contest;
    const uint32_t room = contest->room - part->open.count;
    if (plan.rules_out) keep_affordable(&contest->allowance, part->open, &part->free);
    start_ascent(ascent, part);
    double step_size = plan.step_size;
    for (uint32_t step = 0, idle = 0;; step++) {
        const LagrangianBound bound = evaluate(ascent, part, ascent->levels);
        const double cost = fmin(contest->cost, ascent->found_cost), limit = contest_limit(contest, cost);
        if (plan.rules_out && room && bound.value < limit)
            rule_out_sites(&part->free, ascent->new_profits, bound, limit);
        if (bound.value > ascent->bound.value) {
            keep_bound(ascent, part, bound);
            idle = 0;
        } else if (++idle % plan.patience == 0) {
            step_size *= SHRINK;
        }
        const bool takes_all = ascent->selected.count == part->open.count + part->free.count &&
                               is_affordable(&contest->allowance, ascent->selected);
        if (plan.rules_out && (!room || takes_all)) ascent->bound.value = INFINITY;
        const double target = cost + OVERSHOOT * fmin(cost, contest->fixed_cost - cost);
        if (ascent->bound.value >= (plan.rules_out ? limit : (cost + target) / 2) || room <= 1) return;
        if (step + 1 >= plan.steps || step_size < LEAST_STEP_SIZE || run_must_stop(contest->market->run)) return;
        if (!step_levels(ascent, step ? NEW_SHARE : 1, step_size * (target - bound.value))) return;
    }
}

bool collect_ascent(LevelAscent *ascent, Contest *contest) {
    contest->market->work += ascent->work;
    ascent->work = 0;
    return contest_offer(contest, ascent->found, ascent->found_cost);
}
