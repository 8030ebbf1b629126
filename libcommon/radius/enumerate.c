/* The finite candidate set of Nhan, Hung and Nguyen, "The extensive 1-median problem with radius on networks", each
 * member scored from the definition. The cost is piecewise linear in the centre and the radius, so it is least at a
 * corner: a node with no radius or a customer on the rim, or a point of an edge with a customer on the rim through
 * each end. With a fixed radius, the corners are the nodes and the points with a customer on the rim. */
#include "libcommon/radius/approaches.h"
#include "libcommon/radius/table.h"

/* Looks at the clock once in about a million distances, where each step reads a row. */
static bool must_stop(const Siting *siting, uint64_t step) {
    const uint64_t steps_a_look = (1 << 20) / siting->objective.count + 1;
    return step % steps_a_look == 0 && run_must_stop(siting->run);
}

static Score try_radii(const Siting *siting, const double *row, const Scratch *scratch) {
    const Objective *objective = &siting->objective;
    if (!radius_is_free(objective)) return score_row(objective, row, scratch);
    Score best = {0, cost_with_radius(objective, row, 0)};
    for (uint32_t j = 0; j < objective->count && !must_stop(siting, j); j++) {
        const double cost = cost_with_radius(objective, row, row[j]);
        if (cost < best.cost || (cost == best.cost && row[j] < best.r)) best = (Score){row[j], cost};
    }
    return best;
}

/* The radius reaches customers i and j. */
static Centre try_point(const Objective *objective, const Span *span, double offset, uint32_t i, uint32_t j,
                        double *row) {
    if (offset <= 0 || offset >= span->length) return NO_CENTRE;
    span_row(span, objective->count, offset, row);
    const double r = MAX(row[i], row[j]);
    return (Centre){span->from.node, span->to.node, offset, {r, cost_with_radius(objective, row, r)}};
}

static Centre try_pairs(const Siting *siting, const Span *span, double *row) {
    const Objective *objective = &siting->objective;
    const double *from = span->from.row, *to = span->to.row;
    Centre best = NO_CENTRE;
    uint64_t step = 0;
    for (uint32_t i = 0; i < objective->count; i++)
        for (uint32_t j = 0; j < objective->count; j++) {
            /* Then no point has i coming through the first end and j through the second. */
            if (from[i] - to[i] > from[j] - to[j]) continue;
            if (must_stop(siting, step++)) return best;
            keep_better(&best, try_point(objective, span, (span->length + (to[j] - from[i])) / 2, i, j, row));
        }
    return best;
}

static Centre try_points(const Siting *siting, const Span *span, double to_beat, const Scratch *scratch) {
    (void)to_beat;
    const Objective *objective = &siting->objective;
    if (radius_is_free(objective)) return try_pairs(siting, span, scratch->row);
    Centre best = NO_CENTRE;
    for (uint32_t j = 0; j < objective->count && !must_stop(siting, j); j++) {
        const double past_from = objective->radius - span->from.row[j], past_to = objective->radius - span->to.row[j];
        keep_better(&best, best_at_corner(objective, span, past_from, scratch->row));
        keep_better(&best, best_at_corner(objective, span, span->length - past_to, scratch->row));
    }
    return best;
}

void site_by_enumeration(Siting *siting) {
    siting->answer->approach = "every candidate";
    Search *search = siting_try_first(siting);
    if (!search) return;
    for (Visit visit; search_next(search, &visit);) continue;
    Region region = region_around(siting, (NodeList){search->settled, search->settled_count});
    search_return(search);
    score_region(siting, &region, &(Scorer){try_radii, try_points});
    region_free(&region);
}
