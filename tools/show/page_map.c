/* The report's map. It is plain SVG in whole units, with HTML for the sites, so it shows and prints without the script.
 * Lines and dots keep their width in pixels at any zoom, and a dot is a step of no length in a path of many. */
#include "formats/draw/svg.h"
#include "libcommon/base/sort.h"
#include "libcommon/space/metric.h"
#include "tools/show/naming.h"
#include "tools/show/page.h"
#include "tools/show/trade.h"
#include "tools/show/trips.h"

enum { LONGEST_SIDE = 8100 }; /* in units; about the finest grid that strokes have */
/* Budgets. The plans share that of the routes. */
enum { STREET_BYTES = 2500000, ROUTE_BYTES = 1500000, MOST_DOTS = 100000, MOST_CANDIDATES = 5000 };
enum {
    DOT_SIZES = 6,
    MANY_SITES = 60,        /* with more, they are small and have no numbers until the map is zoomed */
    ROUTED_CUSTOMERS = 400, /* with more, the routes would hide the streets, and start switched off */
};
#define CELLS 4 /* along a side; each has paths of its own, which a browser can skip when they are out of sight */
static const double ASPECT = 1.35; /* the least width of the map for its height */

static void describe_customer(Buffer *out, const Plan *plan, uint32_t j, const uint32_t *rows, Buffer *storage) {
    const Space *space = plan->problem.space;
    const Assignment trip = plan->trips[j];
    const double before = plan->before ? plan->before[j].distance : NAN;
    const bool is_served = plan->assignments[j].site != NO_NODE;
    buffer_add_escaped(out, customer_title(plan, j, storage));
    buffer_printf(out, "\t%s\t%s\t%s\t%s\t%s", is_served ? figure_fixed(rows[trip.site] + 1, 0).text : "none",
                  amount_figure(plan->problem.listed.weights[j]).text,
                  trip.site == NO_NODE ? "none" : distance_figure(space, trip.distance).text,
                  isnan(before)   ? ""
                  : isinf(before) ? "none"
                                  : distance_figure(space, before).text,
                  isnan(plan->reach)            ? ""
                  : is_within_reach(plan, trip) ? "yes"
                                                : "no");
    if (is_market(plan)) html_printf(out, "\t%s", percentage(plan->trade[j].share, 1).text);
    buffer_add_char(out, '\0');
}

void page_keep_customers(PagePlan *kept, const Plan *plan) {
    if (plan->problem.listed.count > MOST_DOTS) return;
    uint32_t *rows = NEW(uint32_t, plan->site_count);
    for (uint32_t row = 0; row < plan->site_count; row++) rows[kept->site_order[row]] = row;
    Buffer storage = {0};
    html_printf(&kept->figures, "customer\tsite\t%s\ttrip\tbefore\tcovered\tour share", weight_word(plan, "weight"));
    buffer_add_char(&kept->figures, '\0');
    for (uint32_t j = 0; j < plan->problem.listed.count; j++) {
        dots_add(&kept->described, (Dot){customer_row(plan, j).at, 1, (uint32_t)kept->figures.size});
        describe_customer(&kept->figures, plan, j, rows, &storage);
    }
    buffer_free(&storage);
    release(rows);
}

/* A frame around every plan, widened to ASPECT. `filled` gets the share of its width that the plans take. */
static Frame page_frame(const Page *page, const Space *space, double *filled) {
    Frame frame = {.geographic = is_geographic(space->traits.metric)};
    for (size_t i = 0; i < page->count; i++) {
        const Frame own = scene_frame(&page->plans[i].scene, space);
        if (!own.has_points) continue;
        frame_include(&frame, own.low);
        frame_include(&frame, own.high);
    }
    frame_fit(&frame, 0);
    const double width = fmax(frame.size.x, ASPECT * frame.size.y);
    *filled = frame.size.x / width;
    frame.size.x = width;
    return frame;
}

static Frame enlarged(Frame frame) {
    const double factor = (double)LONGEST_SIDE / frame.size.x;
    frame.size = (Point){LONGEST_SIDE, round(factor * frame.size.y)};
    frame.scale = (Point){factor * frame.scale.x, factor * frame.scale.y};
    return frame;
}

static void begin_svg(Buffer *out, const Frame *frame) {
    buffer_printf(out, "<svg viewBox='0 0 %.0f %.0f' aria-hidden=true>", frame->size.x, frame->size.y);
}

/* In pixels, so that any number of dots cover about the same share of the map. */
static double dot_width(size_t count) {
    return fmin(fmax(330 / sqrt((double)count + 1), 2.6), 15);
}

/* Projects and merges the dots in place. With `colours`, which go by kind, sizes follow the weights, up to `largest`
 * pixels. */
static void draw_dots(Buffer *out, const char *layer, Dots *dots, const Frame *frame, size_t most, double largest,
                      const char *const *colours) {
    for (size_t i = 0; i < dots->count; i++) dots->dots[i].at = frame_pixel(frame, dots->dots[i].at);
    dots_thin(dots, frame->size, most);
    if (!dots->count) return;
    const double heaviest = dots->dots[0].weight;
    const bool weights_differ = colours && dots->dots[dots->count - 1].weight < heaviest;
    const char *step = strcmp(layer, "candidates") == 0 ? "l.1.1" : "h.1"; /* a square end, turned, is a diamond */
    Keyed *order = NEW(Keyed, dots->count);
    for (uint32_t i = 0; i < dots->count; i++) {
        const Dot *dot = &dots->dots[i];
        const double size = weights_differ ? floor((1 - sqrt(dot->weight / heaviest)) * ((double)DOT_SIZES - 0.5)) : 2;
        const double cell =
            floor(dot->at.x / (frame->size.x + 1) * CELLS) * CELLS + floor(dot->at.y / (frame->size.y + 1) * CELLS);
        order[i] = (Keyed){(size * (double)DOT_KINDS + dot->kind) * CELLS * CELLS + cell, i};
    }
    sort_keyed(order, dots->count);
    buffer_printf(out, "<g class='dots %s'>", layer);
    for (size_t i = 0; i < dots->count; i++) {
        const Dot *dot = &dots->dots[order[i].item];
        if (!i || order[i].key != order[i - 1].key) {
            const double size = floor(order[i].key / (DOT_KINDS * CELLS * CELLS));
            buffer_printf(out, "%s<path style='--width:%.1fpx' ", i ? "'/>\n" : "",
                          fmax(largest * (1 - size / (DOT_SIZES + 1)), 1.4));
            if (colours) buffer_printf(out, "stroke='%s' ", colours[dot->kind]);
            buffer_add_text(out, "d='");
        }
        buffer_printf(out, "M%.0f %.0f%s", dot->at.x, dot->at.y, step);
    }
    buffer_add_text(out, "'/></g>\n");
    release(order);
}

static void draw_background(Buffer *out, const Space *space, const Frame *frame) {
    begin_svg(out, frame);
    if (space->traits.kind == SPACE_NETWORK) {
        Strokes strokes = street_strokes(space, frame);
        buffer_printf(out, "<g class=streets style='--width:%.2fpx'>",
                      fmin(fmax(0.012 * frame->size.x * frame->size.y / (strokes.length + 1), 0.35), 2));
        strokes_finish(&strokes, &(Pen){"#9aa3ad", 1}, 1, STREET_BYTES, out);
        buffer_add_text(out, "</g>");
    } else {
        Dots places = {0};
        for (Node node = 0; node < space->traits.node_count; node++)
            dots_add(&places, (Dot){space_point(space, node), 1, 0});
        draw_dots(out, "places", &places, frame, MOST_CANDIDATES, dot_width(places.count) / 2, NULL);
        release(places.dots);
    }
    buffer_add_text(out, "</svg>\n");
}

static const char *const SHADINGS[AREA_KINDS] = {"areas", "bands", "gains"};

static Figure shade_of(const PagePlan *kept, AreaKind kind, uint32_t area) {
    if (kind != SITE_AREAS) return area_colour(&kept->areas[kind], area);
    Figure colour = {""};
    memcpy(colour.text, PALETTE[kept->scene.markers[area].colour], sizeof "#rrggbb");
    return colour;
}

static void draw_areas(Buffer *out, const PagePlan *kept, const Frame *frame) {
    for (AreaKind kind = 0; kind < AREA_KINDS; kind++) {
        buffer_printf(out, "<g class='shade %s'>", SHADINGS[kind]);
        for (uint32_t area = 0; area < kept->areas[kind].count; area++) {
            buffer_printf(out, "<path color='%s' d='", shade_of(kept, kind, area).text);
            area_write_path(&kept->areas[kind], area, frame, 0, out);
            buffer_add_text(out, "'/>\n");
        }
        buffer_add_text(out, "</g>");
    }
}

static const Marker *marker_in(const PagePlan *kept, uint32_t row) {
    const Scene *scene = &kept->scene;
    assert(row < scene->marker_count + scene->rival_count);
    return row < scene->marker_count ? &scene->markers[kept->site_order[row]]
                                     : &scene->rivals[row - scene->marker_count];
}

void page_write_badge(Buffer *out, const PagePlan *kept, uint32_t row) {
    const Marker *marker = marker_in(kept, row);
    buffer_printf(out, "<span class='badge%s' style='--colour:%s'>%u</span>",
                  marker->is_rival ? " rival"
                  : marker->fixed  ? " fixed"
                                   : "",
                  PALETTE[marker->colour], row + 1);
}

static void begin_pin(Buffer *out, const char *class, Point at, const Frame *frame) {
    const Point pixel = frame_pixel(frame, at);
    buffer_printf(out, "<div class='pin %s' style='left:%.3f%%;top:%.3f%%'", class, 100 * pixel.x / frame->size.x,
                  100 * pixel.y / frame->size.y);
}

static void draw_sites(Buffer *out, const PagePlan *kept, const Frame *frame) {
    const Scene *scene = &kept->scene;
    for (size_t i = 0; i < scene->worst.count; i++) {
        begin_pin(out, "worst", scene->worst.dots[i].at, frame);
        buffer_add_text(out, "><i></i></div>\n");
    }
    for (uint32_t row = (uint32_t)sheet_rows(&kept->sites); row--;) {
        const Marker *marker = marker_in(kept, row);
        if (isnan(marker->at.x)) continue;
        begin_pin(out, "site", marker->at, frame);
        buffer_printf(out, " data-row=%u>", row);
        page_write_badge(out, kept, row);
        buffer_add_text(out, "<span class=names>");
        buffer_add_escaped(out, names_get(&scene->captions, marker->caption));
        buffer_add_text(out, "</span></div>\n");
    }
}

static void write_figures(Buffer *out, const PagePlan *kept, const Frame *frame) {
    if (!kept->described.count) return;
    buffer_printf(out, "<template>x\ty\t%s", kept->figures.bytes);
    for (const Dot *dot = kept->described.dots; dot < kept->described.dots + kept->described.count; dot++) {
        const Point at = frame_pixel(frame, dot->at);
        buffer_printf(out, "\n%.0f\t%.0f\t%s", at.x, at.y, kept->figures.bytes + dot->kind);
    }
    buffer_add_text(out, "</template>");
}

static void draw_plan(Buffer *out, PagePlan *kept, const Frame *frame, size_t route_bytes) {
    Scene *const scene = &kept->scene;
    begin_svg(out, frame);
    draw_areas(out, kept, frame);
    Strokes routes = route_strokes(scene, &scene->routes, frame);
    const double thinnest = fmin(fmax(0.006 * frame->size.x * frame->size.y / (routes.length + 1), 0.5), 1.4);
    buffer_add_text(out, "<g class=routes>");
    draw_lines(out, &routes, thinnest, 1.2 + 2 * thinnest, route_bytes);
    buffer_add_text(out, "</g>\n");
    for (size_t i = 0; !scene->shading && i < scene->customers.count; i++)
        scene->customers.dots[i].kind = scene->markers[scene->customers.dots[i].kind].colour;
    const char *shades[DOT_KINDS];
    for (size_t i = 0; scene->shading && shades_of(scene->shading)[i].colour; i++)
        shades[i] = shades_of(scene->shading)[i].colour;
    const double width = dot_width(scene->customers.count + scene->outsiders.count);
    draw_dots(out, scene->shading ? "customers" : "customers by-site", &scene->customers, frame, MOST_DOTS,
              scene->shading ? 1.4 * width : width, scene->shading ? shades : PALETTE);
    draw_dots(out, "outside", &scene->outsiders, frame, MOST_DOTS, 0.8 * width, NULL);
    draw_dots(out, "candidates", &scene->candidates, frame, MOST_CANDIDATES,
              dot_width(9 * scene->candidates.count) * 0.6, NULL);
    buffer_add_text(out, "</svg>\n");
    draw_sites(out, kept, frame);
    write_figures(out, kept, frame);
}

static void write_switch(Buffer *out, bool is_offered, const char *layer, const char *words, bool is_on) {
    if (is_offered)
        html_printf(out, "<label><input type=checkbox autocomplete=off value=%s%s> %s</label>", layer,
                    is_on ? " checked" : "", words);
}

static void write_controls(Buffer *out, const Page *page, const char *shading, bool shows_routes) {
    static const char *const words[AREA_KINDS] = {"each site's area", "length of trip", "who gains"};
    bool shadings[AREA_KINDS] = {false}, routes = false, customers = false, candidates = false;
    for (const PagePlan *kept = page->plans; kept < page->plans + page->count; kept++) {
        for (AreaKind kind = 0; kind < AREA_KINDS; kind++) shadings[kind] |= kept->areas[kind].count > 0;
        routes |= kept->scene.routes.count > 0;
        customers |= kept->scene.customers.count + kept->scene.outsiders.count > 0;
        candidates |= kept->scene.candidates.count > 0;
    }
    buffer_add_text(out, "<div class='layers control'><label>Shade by <select autocomplete=off><option>nothing");
    for (AreaKind kind = 0; kind < AREA_KINDS; kind++)
        if (shadings[kind])
            html_printf(out, "<option value=%s%s>%s", SHADINGS[kind], SHADINGS[kind] == shading ? " selected" : "",
                        words[kind]);
    buffer_add_text(out, "</select></label>");
    write_switch(out, customers, "customers", "customers", true);
    write_switch(out, routes, "routes", "routes", shows_routes);
    write_switch(out, candidates, "candidates", "candidates", true);
    write_switch(out, true, "names", "names", true);
    write_switch(out, true, "streets", "background", true);
    buffer_add_text(out, "</div>\n");
}

static void write_key(Buffer *out, const PagePlan *kept, const Space *space) {
    const Scene *scene = &kept->scene;
    const bool has_new = !scene->markers[kept->site_order[0]].fixed;
    if (has_new) html_printf(out, "<span><i class=badge></i>%s</span>", scene->has_fixed ? "new site" : "site");
    if (scene->has_fixed) buffer_add_text(out, "<span><i class='badge fixed'></i>fixed site</span>");
    if (scene->rival_count) buffer_add_text(out, "<span><i class='badge rival'></i>rival</span>");
    for (const Shade *shade = scene->shading ? shades_of(scene->shading) : NULL; shade && shade->colour; shade++)
        html_printf(out, "<span class=customers><i class=dot style='background:%s'></i>%s</span>", shade->colour,
                    shade->words);
    if (scene->customers.count && !scene->shading)
        html_printf(out, "<span class=customers><i class=dot></i>customer, sized by %s</span>",
                    *scene->weight_name.text ? scene->weight_name.text : "weight");
    if (scene->outsiders.count)
        html_printf(out, "<span class=outside><i></i>%s</span>", scene->has_reach ? "not covered" : "unserved");
    if (scene->worst.count) buffer_add_text(out, "<span class=worst><i></i>longest trip</span>");
    if (scene->candidates.count) buffer_add_text(out, "<span class=candidates><i></i>candidate not chosen</span>");
    for (AreaKind kind = BAND_AREAS; kind < AREA_KINDS; kind++)
        for (uint32_t area = 0; area < kept->areas[kind].count; area++)
            if (area_pieces(&kept->areas[kind], area))
                html_printf(out, "<span class='shade %s'><i style='background:%s'></i>%s</span>", SHADINGS[kind],
                            shade_of(kept, kind, area).text, area_caption(&kept->areas[kind], space, area).text);
}

void page_write_map(Page *page, const Space *space, Buffer *out) {
    double filled;
    const Frame coarse = page_frame(page, space, &filled), frame = enlarged(coarse);
    const Scene *opening = &page->plans[page->opening].scene;
    const bool shows_routes = opening->customers.count <= ROUTED_CUSTOMERS && space->traits.kind == SPACE_NETWORK;
    const char *shading = opening->shading ? "nothing" : SHADINGS[opening->marker_count > 1 ? SITE_AREAS : BAND_AREAS];
    const char *credit = space_note(space, NOTE_CREDIT);
    buffer_printf(out, "<figure class='map%s' data-shade=%s data-filled=%.3f data-metres=%g style='--aspect:%.5f'>",
                  shows_routes ? "" : " no-routes", shading, filled,
                  frame.geographic ? EARTH_RADIUS_METRES * M_PI / 180 / frame.scale.y * frame.size.x : 0,
                  frame.size.x / frame.size.y);
    write_controls(out, page, shading, shows_routes);
    buffer_add_text(
        out, "<div class=view tabindex=0 role=group aria-label='Map. The arrow keys move it, plus and minus zoom, "
             "and Enter shows what is in the middle.'><div class=world>");
    draw_background(out, space, &frame);
    for (size_t i = 0; i < page->count; i++) {
        PagePlan *const kept = &page->plans[i];
        if (!kept->scene.shading) colour_markers(&kept->scene, &coarse);
        page_begin_part(out, page, i, kept->scene.marker_count > MANY_SITES ? "many" : "");
        draw_plan(out, kept, &frame, ROUTE_BYTES / page->count);
        buffer_add_text(out, "</div>\n");
    }
    html_printf(out,
                "</div><div class='zoom control'><button value=+ aria-label='Zoom in'>+</button><button value=- "
                "aria-label='Zoom out'>\u2212</button>"
                "<button value=0 aria-label='Show the whole map'>\u2302</button></div><div class=scale hidden></div>"
                "<div class=credit>%s</div><div class=card role=status></div></div>\n<figcaption>",
                credit ? credit : "");
    for (size_t i = 0; i < page->count; i++) {
        page_begin_part(out, page, i, "key");
        write_key(out, &page->plans[i], space);
        buffer_add_text(out, "</div>\n");
    }
    buffer_add_text(out, "</figcaption></figure>\n");
}
