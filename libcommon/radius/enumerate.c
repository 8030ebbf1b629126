/* The finite candidate set of Nhan, Hung and Nguyen, "The extensive 1-median problem with radius on networks", each
 * member scored from the definition. The cost is piecewise linear in the centre and the radius, so it is least at a
 * corner: a node with no radius or a customer on the rim, or a point of an edge with a customer on the rim through
 * each end. With a fixed radius, the corners are the nodes and the points with a customer on the rim. */
#include "libcommon/radius/approaches.h"
#include "libcommon/radius/table.h"

/* Too few candidates to be worth a look at the clock. */
enum { FEW_CUSTOMERS = 16 };

static bool must_stop(const Siting *siting, uint32_t customer) {
    const bool look = siting->objective.count > FEW_CUSTOMERS * FEW_CUSTOMERS || customer % FEW_CUSTOMERS == 1;
    return look && run_must_stop(siting->run);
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

/* A free radius reaches customers i and j. */
static Centre try_point(const Objective *objective, const Span *span, double offset, uint32_t i, uint32_t j,
                        double *row) {
    if (offset <= 0 || offset >= span->length) return NO_CENTRE;
    span_row(span, objective->count, offset, row);
    const double r = radius_is_free(objective) ? MAX(row[i], row[j]) : objective->radius;
    return (Centre){span->from.node, span->to.node, offset, {r, cost_with_radius(objective, row, r)}};
}

static Centre try_points(const Siting *siting, const Span *span, double to_beat, const Scratch *scratch) {
    (void)to_beat;
    const Objective *objective = &siting->objective;
    const double *from = span->from.row, *to = span->to.row, r = objective->radius;
    Centre best = NO_CENTRE;
    for (uint32_t i = 0; i < objective->count && !must_stop(siting, i); i++) {
        if (!radius_is_free(objective)) {
            keep_better(&best, try_point(objective, span, r - from[i], i, i, scratch->row));
            keep_better(&best, try_point(objective, span, span->length - (r - to[i]), i, i, scratch->row));
            continue;
        }
        for (uint32_t j = 0; j < objective->count; j++) {
            /* Unless this holds, no point has i coming through the first end and j through the second. */
            if (from[i] - to[i] > from[j] - to[j]) continue;
            keep_better(&best, try_point(objective, span, (span->length + (to[j] - from[i])) / 2, i, j, scratch->row));
        }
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
