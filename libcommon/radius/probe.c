/* A customer at distance d from the probe is at least d - t, and at least t - d, from any point at distance t. Shares
 * (see objective.c) on the farthest customers turn the first into a line that rules out what is near a poor centre.
 * Shares on the nearest turn the second into a line that rules out all that is far away. */
#include "libcommon/radius/probe.h"

/* `sign` is 1 for the near line and -1 for the far one. With a fixed radius any customers may have their whole pull
 * as a share; they are taken for as long as that widens what the line rules out. */
static Line draw_line(const Siting *siting, const Search *search, double sign) {
    const Objective *objective = &siting->objective;
    const bool is_free = radius_is_free(objective);
    const double r = is_free ? 0 : objective->radius, slack = siting_level(siting) - least_cost(objective);
    double total = 0, moment = 0;
    for (uint32_t i = 0; i < search->settled_count; i++) {
        const Node node = search->settled[sign > 0 ? search->settled_count - 1 - i : i];
        const uint32_t customer = node_set_find(siting->customers, node);
        if (customer == NO_NODE) continue;
        const double distance = search_distance(search, node), pull = objective->pulls[customer];
        if (is_free ? total >= objective->alpha : sign * (moment - total * distance) >= slack) break;
        const double share = is_free ? MIN(pull, objective->alpha - total) : pull;
        total += share;
        moment += share * distance;
    }
    const double height = least_cost(objective) + sign * moment - total * r;
    return (Line){height - ROUNDING_MARGIN * (moment + total * r), -total * (sign + ROUNDING_MARGIN)};
}

void probe_draw_lines(Probe *probe, const Siting *siting) {
    const Search *search = probe->search;
    probe->farthest = search->settled[search->settled_count - 1];
    probe->reach = search_distance(search, probe->farthest);
    probe->near = draw_line(siting, search, 1);
    probe->far = draw_line(siting, search, -1);
}

void probe_run(Probe *probe, const Siting *siting) {
    search_to_all(probe->search, probe->node, siting->customers);
    copy_distances(probe->search, siting->customers, probe->scratch.row, 1);
    probe->score = score_row(&siting->objective, probe->scratch.row, &probe->scratch);
    probe_draw_lines(probe, siting);
}
