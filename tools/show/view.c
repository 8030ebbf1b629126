#include "tools/show/view.h"

#include "tools/show/trips.h"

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

void warn_of_lost_column(View *view, const char *heading) {
    if (!heading || view->lost_column) return;
    view->lost_column = true;
    complain("the column \"%s\" is left out, since the first answer lacks it", heading);
}

Areas layer_areas(const View *view, Plan *plan, AreaKind kind) {
    if (kind == GAIN_AREAS && !view->compares) plan_find_before(plan);
    if (kind != GAIN_AREAS || plan->before)
        return areas_of(plan, kind, view->breakdown.limits, view->breakdown.limit_count);
    if (!view->compares) complain("nobody gains or loses: that takes both fixed and new sites, or --compare");
    return (Areas){.kind = kind};
}
