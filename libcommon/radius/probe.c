/* A customer at distance d from the probe is at least d - t, and at least t - d, from any point at distance t. Shares
 * (see objective.c) on the farthest customers turn the first into a line that rules out what is near a poor centre.
 * Shares on the nearest turn the second into a line that rules out all that is far away. */
#include "libcommon/radius/probe.h"

enum { MOST_STEPS = 8 };

/* The sum of the shares, and of share * distance. */
typedef struct {
    double total, moment;
} Shares;

/* `sign` is 1 for the near line and -1 for the far one. */
static Line line_of(const Objective *objective, Shares shares, double sign) {
    const double covered = radius_is_free(objective) ? 0 : shares.total * objective->radius;
    const double height = least_cost(objective) + sign * shares.moment - covered;
    return (Line){height - ROUNDING_MARGIN * (shares.moment + covered), -shares.total * (sign + ROUNDING_MARGIN)};
}

/* With a fixed radius, any customers may have their whole pull as a share. Starts with those beyond the threshold, on
 * the side of the sign, and drops those who narrow what the line rules out. */
static Shares widest_shares(const Siting *siting, const double *row, double sign, double threshold) {
    const Objective *objective = &siting->objective;
    const double slack = siting_level(siting) - least_cost(objective);
    Shares shares = {0, 0};
    for (int step = 0; step < MOST_STEPS; step++) {
        Shares next = {0, 0};
        for (uint32_t j = 0; j < objective->count; j++) {
            const double share = objective->pulls[j] * (sign * row[j] >= sign * threshold);
            next.total += share;
            next.moment += share * row[j];
        }
        if (next.total == 0) break;
        const bool settled = fabs(next.total - shares.total) < next.total / 16;
        shares = next;
        if (settled) break;
        threshold = (shares.moment - sign * slack) / shares.total;
    }
    return shares;
}

/* With a free radius, alpha goes to the nearest customers, who are the farthest in the mirrored row. */
static Shares nearest_shares(const Objective *objective, const Probe *probe) {
    double *const row = probe->scratch.row;
    for (uint32_t j = 0; j < objective->count; j++) row[j] = probe->reach - row[j];
    const double total = steepest_slope(objective), most = total * probe->reach * (1 + ROUNDING_MARGIN);
    return (Shares){total, most - score_row(objective, row, &probe->scratch).cost};
}

void probe_draw_lines(Probe *probe, const Siting *siting) {
    const Objective *objective = &siting->objective;
    const double *row = probe->scratch.row;
    uint32_t farthest = 0;
    for (uint32_t j = 1; j < objective->count; j++)
        if (row[j] > row[farthest]) farthest = j;
    probe->farthest = siting->customers->nodes[farthest];
    probe->reach = row[farthest];
    if (radius_is_free(objective)) {
        probe->near = line_of(objective, (Shares){steepest_slope(objective), probe->score.cost}, 1);
        probe->far = line_of(objective, nearest_shares(objective, probe), -1);
    } else {
        probe->near = line_of(objective, widest_shares(siting, row, 1, objective->radius), 1);
        probe->far = line_of(objective, widest_shares(siting, row, -1, probe->reach), -1);
    }
}

void probe_run(Probe *probe, const Siting *siting) {
    measure_from(probe->search, probe->node, siting->customers, probe->scratch.row, 1);
    probe->score = score_row(&siting->objective, probe->scratch.row, &probe->scratch);
    probe_draw_lines(probe, siting);
}
