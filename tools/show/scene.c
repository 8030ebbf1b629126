/* --to svg: a chart of cost against p where a problem has answers for several p, and otherwise one map of them all. */
#include "libcommon/search/node_set.h"
#include "tools/show/trips.h"
#include "tools/show/view.h"

#include <stdio.h>

static void copy_lines(MapLines *to, const MapLines *from, uint32_t first_marker) {
    for (size_t i = 0; i < from->count; i++) {
        const MapLine *line = &from->lines[i];
        lines_begin(to, first_marker + line->site, line->load);
        for (size_t at = 0; at < line->count; at++) lines_extend(to, from->points[line->first + at]);
    }
}

static void add_candidates(Scene *scene, const Problem *problem) {
    NodeSet *const open = node_set_of(problem->space, problem->start.nodes, problem->start.count);
    for (uint32_t i = 0; i < problem->candidates.count; i++)
        if (!node_set_has(open, problem->candidates.nodes[i]))
            dots_add(&scene->candidates, (Dot){space_point(problem->space, problem->candidates.nodes[i]), 1, 0});
    node_set_return(open);
}

static void add_markers(Scene *scene, const Plan *plan) {
    Buffer storage = {0};
    RESERVE(scene->markers, scene->marker_room, scene->marker_count + plan->site_count);
    for (uint32_t i = 0; i < plan->site_count; i++) {
        const Site *site = &plan->sites[i];
        scene->markers[scene->marker_count++] =
            (Marker){.at = site->at,
                     .id = names_add(&scene->captions, plan->id),
                     .caption = names_add(&scene->captions, site_title(plan, i, &storage)),
                     .fixed = site->fixed,
                     .load = site->load,
                     .trade = site->trade,
                     .trade_change = site->trade - site->trade_before,
                     .share = site->trade / plan->problem.total_weight,
                     .fullness = fullness(site)};
        scene->has_fixed |= site->fixed;
        scene->has_capacities |= isfinite(site->capacity) != 0;
    }
    buffer_free(&storage);
}

static void add_customers(Scene *scene, const Plan *plan, uint32_t first_marker) {
    const Customers *listed = &plan->problem.listed;
    scene->has_reach |= !isnan(plan->reach);
    for (uint32_t j = 0; j < listed->count; j++) {
        const Assignment trip = plan->assignments[j];
        const bool inside =
            scene->shading == BY_SHARE || (isnan(plan->reach) ? trip.site != NO_NODE : is_within_reach(plan, trip));
        const uint32_t kind = scene->shading ? customer_shade(scene->shading, plan, j) : first_marker + trip.site;
        if (!inside && !problem_needs_service(&plan->problem, j)) continue;
        dots_add(inside ? &scene->customers : &scene->outsiders,
                 (Dot){customer_row(plan, j).at, listed->weights[j], inside ? kind : 0});
    }
    if (plan->problem.objective == MINIMIZE_WORST && plan->served.in_need)
        dots_add(&scene->worst, (Dot){customer_row(plan, plan->served.worst_customer).at, 1, 0});
}

void scene_add(Scene *scene, Plan *plan, bool only_sites) {
    const uint32_t first = (uint32_t)scene->marker_count;
    if (!scene->plan_count) {
        plan_find_before(plan);
        scene->weight_name = plan->weight_name;
        scene_take_trade(scene, plan);
    }
    scene->fact_count = scene->plan_count++ ? 0 : plan_facts(plan, scene->facts);
    add_markers(scene, plan);
    if (plan->lists_candidates) add_candidates(scene, &plan->problem);
    if (only_sites) return;
    add_customers(scene, plan, first);
    if (!scene->shading) copy_lines(&scene->routes, &plan->routes, first);
    if (scene->shading != BY_SHARE) copy_lines(&scene->covered, &plan->covered, first);
}

void scene_free(Scene *scene) {
    RELEASE(scene->markers, scene->rivals);
    names_free(&scene->captions);
    RELEASE(scene->customers.dots, scene->outsiders.dots, scene->worst.dots, scene->candidates.dots);
    lines_free(&scene->routes);
    lines_free(&scene->covered);
    areas_free(&scene->areas);
}

static void add_areas(View *view, Plan *plan) {
    Scene *const scene = &view->scene;
    scene->areas = layer_areas(view, plan, area_kind(view->layer));
    if (scene->areas.kind != SITE_AREAS || !problem_has_assignment(&plan->problem) || scene->fact_count == MOST_FACTS)
        return;
    Fact *const fact = &scene->facts[scene->fact_count++];
    fact->topic = "districts";
    snprintf(fact->text, sizeof fact->text, "%s", pieces_phrase(&scene->areas).text);
}

/* The areas of several answers would overlap, so a map has those of the first, or in a comparison of the last. */
static void add_to_area_map(View *view, Plan *plan) {
    expect_coordinates(view);
    if (!plan->site_count || (view->written++ && !view->compares)) return;
    scene_free(&view->scene);
    view->scene = (Scene){0};
    view->unplaced = 0;
    scene_add(&view->scene, plan, false);
    count_unplaced(view, plan);
    add_areas(view, plan);
}

static void end_area_map(View *view) {
    if (view->written > 1 && !view->compares)
        complain("the map shows the first answer, and leaves out %llu more", (unsigned long long)view->written - 1);
    if (view->written == 1 && view->compares) complain("nobody gains or loses, since there is only one answer");
    if (view->written) map_write(&view->scene, view->space, view->title, &view->output.pending);
    scene_free(&view->scene);
}

const Form AREA_SVG_FORM = {.add = add_to_area_map, .end = end_area_map};

static void add(View *view, Plan *plan) {
    if (view->space->traits.has_coordinates && tour_lacks_series(&view->tour, plan)) {
        scene_add(&view->scene, plan, view->only_sites);
        count_unplaced(view, plan);
        areas_free(&view->scene.areas);
        if (view->layer == ALL_FEATURES && !view->only_sites && !view->scene.shading && view->scene.plan_count == 1 &&
            plan->site_count > MOST_LISTED)
            add_areas(view, plan);
    }
    tour_add(&view->tour, plan);
}

static void end(View *view) {
    CostCurves *const tour = &view->tour;
    tour_sort(tour);
    if (tour_has_curve(tour) || (tour->count && !tour->series_keys.count)) {
        tour_write_chart(tour, view->space, view->title, &view->output.pending);
        view->unplaced = 0;
    } else if (tour->count) {
        expect_coordinates(view);
        if (tour->count > view->scene.plan_count)
            complain("the map shows the first answer to each problem, and leaves out %zu more",
                     tour->count - view->scene.plan_count);
        map_write(&view->scene, view->space, view->title, &view->output.pending);
    }
    tour_free(tour);
    scene_free(&view->scene);
}

const Form SVG_FORM = {.needs_lines = true, .add = add, .end = end};

static void draw_comparison(View *view) {
    const Comparison *comparison = &view->comparison;
    if (comparison->count)
        comparison_write_chart(comparison, view->only_sites || comparison->noisy_count, view->title,
                               &view->output.pending);
}

const Form COMPARISON_SVG_FORM = {.end = draw_comparison};
