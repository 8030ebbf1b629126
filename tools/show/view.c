#include "tools/show/view.h"

void expect_coordinates(const View *view) {
    if (!view->space->traits.has_coordinates)
        die("the graph has no coordinates, so there is no map: add them with gm-convert --coords, or use --to table "
            "or --to csv");
}

void count_unplaced(View *view, const Plan *plan) {
    for (uint32_t i = 0; i < plan->site_count; i++)
        if (isnan(plan->sites[i].at.x)) view->unplaced++;
    for (uint32_t j = 0; !view->only_sites && j < plan->problem.listed.count; j++)
        if (isnan(space_point(view->space, plan->problem.listed.nodes[j]).x)) view->unplaced++;
}
