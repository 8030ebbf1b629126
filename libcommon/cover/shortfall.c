#include "libcommon/cover/shortfall.h"

#include "libcommon/base/sort.h"

#include <float.h>

/* Thirteen digits lose less than inclusive_threshold() allows, and hide the rounding of a sum. Minutes are rounded up,
 * so that they too can be given as a limit. */
void add_distance(Buffer *text, const Space *space, double distance) {
    buffer_printf(text, "%.*g", space->traits.whole_lengths && distance == floor(distance) ? 17 : 13, distance);
    if (space->traits.unit == UNIT_METRES) buffer_add_text(text, " m");
    if (space->traits.unit != UNIT_SECONDS) return;
    buffer_add_text(text, " s");
    if (distance >= 60) buffer_printf(text, " (%.13g min)", ceil(distance * 100 / 60) / 100);
}

void add_outsiders(Buffer *text, const Problem *problem, const Assignment *nearest, double radius) {
    Keyed *by_name = NEW(Keyed, problem->demand.count);
    uint32_t count = 0;
    for (uint32_t j = 0; j < problem->demand.count; j++) {
        const Node node = problem->demand.nodes[j];
        if (nearest[j].distance > radius) by_name[count++] = (Keyed){space_rank(problem->space, node), node};
    }
    sort_keyed(by_name, count);
    Node *nodes = NEW(Node, count);
    for (uint32_t i = 0; i < count; i++) nodes[i] = by_name[i].item;
    list_names(text, problem->space, nodes, count);
    RELEASE(nodes, by_name);
}

bool refuse_unserved(const Problem *problem, NodeList sites, const char *lead, char *error) {
    const double within = problem_within_limit(problem);
    Assignment *nearest = assign_customers(problem, NULL, sites, demand_nodes(problem), within);
    Buffer names = {0};
    add_outsiders(&names, problem, nearest, fmin(within, DBL_MAX));
    const Traits *traits = &problem->space->traits;
    const bool has_islands = traits->kind == SPACE_NETWORK && traits->strong_components > 1;
    refuse(error, "%s %s; set \"cutoff\" to allow unserved customers%s", lead, buffer_text(&names),
           has_islands ? ", or convert only the largest component of the network" : "");
    buffer_free(&names);
    release(nearest);
    return false;
}

/* The distance of the farthest customer who cannot be left out. */
static double least_within(const Problem *problem, const Assignment *nearest) {
    const uint32_t count = problem->demand.count;
    Keyed *order = NEW(Keyed, count);
    for (uint32_t j = 0; j < count; j++) order[j] = (Keyed){-nearest[j].distance, j};
    sort_keyed(order, count);
    uint32_t at = 0;
    for (double outside = 0; problem->cover_share < 1 && at + 1 < count; at++) {
        outside += problem->demand.weights[order[at].item];
        if (outside > problem_spare_weight(problem)) break;
    }
    const double least = -order[at].key;
    release(order);
    return least;
}

bool refuse_shortfall(const Problem *problem, const Assignment *nearest, const char *sites, char *error) {
    const double least = least_within(problem, nearest);
    Buffer text = {0};
    if (isinf(least)) {
        buffer_printf(&text, "no %s can serve ", sites);
        add_outsiders(&text, problem, nearest, DBL_MAX);
        buffer_add_text(&text, problem->objective == MINIMIZE_SITES ? " at any \"within\": there is no path"
                                                                    : ": there is no path");
    } else {
        buffer_printf(&text, "no %s is within ", sites);
        add_distance(&text, problem->space, problem->within);
        buffer_add_text(&text, " of ");
        add_outsiders(&text, problem, nearest, problem_within_limit(problem));
    }
    if (problem->cover_share < 1) buffer_add_text(&text, ", and \"cover_share\" cannot spare that much weight");
    if (isfinite(least)) {
        buffer_add_text(&text, "; the least \"within\" that would do is ");
        add_distance(&text, problem->space, least);
    }
    refuse(error, "%s", buffer_text(&text));
    buffer_free(&text);
    return false;
}
