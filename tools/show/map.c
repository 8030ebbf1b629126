/* The map's layers, from the bottom up. Each has a budget, and together they stay below 5 MB on any graph. Lines and
 * dots get thinner as there are more of them, so that they cover about the same share of the picture. */
#include "formats/draw/strokes.h"
#include "formats/draw/svg.h"
#include "tools/show/scene.h"

#include <assert.h>

/* Each layer's budget: bytes of SVG for lines, and a count for symbols. */
enum { STREET_BYTES = 1300000, ROUTE_BYTES = 1200000, COVER_BYTES = 500000, AREA_BYTES = ROUTE_BYTES };
enum { MOST_DOTS = 6000, MOST_DOTS_ON_AREAS = 2000, MOST_PLACES = 4000, MOST_CANDIDATES = 2000, MOST_CROSSES = 1500 };
enum {
    ROUTE_WIDTHS = 6,       /* how many line widths show the load */
    FRAMED_CANDIDATES = 60, /* a longer list may be of a whole country, and does not widen the map */
    TITLE_HEIGHT = 50,      /* pixels */
};
/* Limits in pixels on a customer's dot: for one of average weight, and for the heaviest. */
enum { LARGEST_RADIUS = 22 };
static const double USUAL_RADIUS = 6;
/* A rival with less of the market than this does not widen the map. */
static const double FRAMED_SHARE = 0.005;

static double clamp(double value, double least, double most) {
    return fmin(fmax(value, least), most);
}

static double area_of(const Frame *frame) {
    return frame->size.x * frame->size.y;
}

static void include_dots(Frame *frame, const Dots *dots) {
    for (size_t i = 0; i < dots->count; i++) frame_include(frame, dots->dots[i].at);
}

/* A lone point is shown within the whole graph. */
Frame scene_frame(const Scene *scene, const Space *space) {
    Frame frame = {.geographic = is_geographic(space->traits.metric)};
    for (size_t i = 0; i < scene->marker_count; i++) frame_include(&frame, scene->markers[i].at);
    for (size_t i = 0; i < scene->routes.point_count; i++) frame_include(&frame, scene->routes.points[i]);
    for (size_t i = 0; i < scene->covered.point_count; i++) frame_include(&frame, scene->covered.points[i]);
    for (size_t i = 0; i < scene->rival_count; i++)
        if (scene->rivals[i].share >= FRAMED_SHARE) frame_include(&frame, scene->rivals[i].at);
    include_dots(&frame, &scene->customers);
    include_dots(&frame, &scene->outsiders);
    if (scene->candidates.count <= FRAMED_CANDIDATES || !scene->customers.count)
        include_dots(&frame, &scene->candidates);
    const bool lone = frame.low.x == frame.high.x && frame.low.y == frame.high.y;
    for (Node node = 0; lone && node < space->traits.node_count; node++)
        frame_include(&frame, space_point(space, node));
    return frame;
}

Strokes street_strokes(const Space *space, const Frame *frame) {
    Strokes strokes = strokes_within(frame->size);
    for (Node node = 0; node < space->traits.node_count; node++) {
        const Arcs arcs = space_arcs(space, FORWARD, node);
        const Point from = frame_pixel(frame, space_point(space, node));
        for (uint32_t at = 0; at < arcs.count; at++) {
            const Node head = arcs.arcs[at].head;
            if (!space->traits.directed && head < node) continue;
            const Point to = frame_pixel(frame, space_point(space, head));
            const bool wraps = frame->geographic && fabs(to.x - from.x) > 180 * frame->scale.x;
            if (!wraps) strokes_add(&strokes, from, to, 0);
        }
    }
    return strokes;
}

static void draw_streets(Buffer *out, const Space *space, const Frame *frame) {
    Strokes strokes = street_strokes(space, frame);
    const Pen pen = {"#c3c9d0", clamp(0.09 * area_of(frame) / (strokes.length + 1), 0.35, 2)};
    strokes_finish(&strokes, &pen, 1, STREET_BYTES, out);
}

static void draw_places(Buffer *out, const Space *space, const Frame *frame) {
    Dots places = {0};
    for (Node node = 0; node < space->traits.node_count; node++)
        dots_add(&places, (Dot){frame_pixel(frame, space_point(space, node)), 1, 0});
    dots_thin(&places, frame->size, MOST_PLACES);
    buffer_add_text(out, "<g fill='#c3c9d0'>\n");
    for (size_t i = 0; i < places.count; i++) svg_circle(out, places.dots[i].at, 1.3, NULL, NULL);
    buffer_add_text(out, "</g>\n");
    release(places.dots);
}

/* A pen is a width and a colour. Widths follow the square root of the load. */
Strokes route_strokes(const Scene *scene, const MapLines *lines, const Frame *frame) {
    double heaviest = 0;
    for (size_t i = 0; i < lines->count; i++) heaviest = fmax(heaviest, lines->lines[i].load);
    Strokes strokes = strokes_within(frame->size);
    for (size_t i = 0; i < lines->count; i++) {
        const MapLine *line = &lines->lines[i];
        const Point *points = lines->points + line->first;
        assert(line->site < scene->marker_count);
        const uint32_t width =
            heaviest > 0 ? (uint32_t)(sqrt(line->load / heaviest) * ((double)ROUTE_WIDTHS - 0.5)) : 0;
        for (size_t at = 1; at < line->count; at++)
            strokes_add(&strokes, frame_pixel(frame, points[at - 1]), frame_pixel(frame, points[at]),
                        width * COLOURS + scene->markers[line->site].colour);
    }
    return strokes;
}

void draw_lines(Buffer *out, Strokes *strokes, double thinnest, double thickest, size_t most_bytes) {
    Pen pens[ROUTE_WIDTHS * COLOURS];
    for (uint32_t width = 0; width < ROUTE_WIDTHS; width++)
        for (uint32_t colour = 0; colour < COLOURS; colour++)
            pens[width * COLOURS + colour] =
                (Pen){PALETTE[colour], thinnest + (thickest - thinnest) * width / (ROUTE_WIDTHS - 1)};
    strokes_finish(strokes, pens, COUNT_OF(pens), most_bytes, out);
}

static void draw_routes(Buffer *out, const Scene *scene, const Frame *frame, bool on_streets) {
    Strokes covered = route_strokes(scene, &scene->covered, frame),
            routes = route_strokes(scene, &scene->routes, frame);
    const double cover_width = clamp(0.3 * area_of(frame) / (covered.length + 1), 2, 11);
    const double thinnest = clamp(0.05 * area_of(frame) / (routes.length + 1), 0.35, on_streets ? 1.4 : 0.8);
    buffer_add_text(out, "<g id='covered' opacity='.22'>\n");
    draw_lines(out, &covered, cover_width, cover_width, COVER_BYTES);
    buffer_printf(out, "</g>\n<g id='routes' opacity='%s'>\n",
                  scene->outsiders.count && scene->has_reach ? ".3"
                  : on_streets                               ? ".8"
                                                             : ".45");
    draw_lines(out, &routes, thinnest, on_streets ? 1.5 + 2.4 * thinnest : thinnest, ROUTE_BYTES);
    buffer_add_text(out, "</g>\n");
}

/* The map shows where the areas end, unless they go on far beyond its customers. */
static void include_areas(Frame *frame, const Rings *rings) {
    const Frame old = *frame;
    const double room = 0.1 * fmax(old.high.x - old.low.x, old.high.y - old.low.y);
    for (size_t i = 0; i < rings->point_count; i++)
        frame_include(frame,
                      (Point){clamp(frame_unwrapped(frame, rings->points[i].x), old.low.x - room, old.high.x + room),
                              clamp(rings->points[i].y, old.low.y - room, old.high.y + room)});
}

static void write_areas(Buffer *out, const Scene *scene, const Frame *frame, int decimals) {
    const Areas *areas = &scene->areas;
    const bool by_site = areas->kind == SITE_AREAS;
    buffer_printf(out, "<svg id='areas' width='%.0f' height='%.0f' stroke-width='%.1f' stroke-linejoin='round'%s>\n",
                  frame->size.x, frame->size.y, by_site ? clamp(8 / sqrt(areas->count), 0.5, 1.4) : 0.5,
                  by_site ? " fill-opacity='.27'" : "");
    for (uint32_t i = 0; i < areas->count; i++) {
        const Figure shade = by_site ? (Figure){""} : area_colour(areas, i);
        const char *colour = by_site ? PALETTE[scene->markers[i].colour] : shade.text;
        buffer_printf(out, "<path fill='%s' stroke='%s' d='", colour, colour);
        area_write_path(areas, i, frame, decimals, out);
        buffer_add_text(out, "'/>\n");
    }
    buffer_add_text(out, "</svg>\n");
}

static void draw_areas(Buffer *out, const Scene *scene, const Frame *frame) {
    const size_t start = out->size;
    for (int decimals = 1; decimals >= -1 && (out->size == start || out->size - start > AREA_BYTES); decimals--) {
        out->size = start;
        write_areas(out, scene, frame, decimals);
    }
}

static void project_dots(Dots *dots, const Frame *frame) {
    for (size_t i = 0; i < dots->count; i++) dots->dots[i].at = frame_pixel(frame, dots->dots[i].at);
}

static Symbols prepare_customers(Scene *scene, const Frame *frame) {
    Dots *const customers = &scene->customers;
    Symbols symbols = {0};
    project_dots(customers, frame);
    for (size_t i = 0; !scene->shading && i < customers->count; i++) {
        uint32_t *const kind = &customers->dots[i].kind;
        *kind = scene->markers[*kind].colour;
    }
    symbols.merged = dots_thin(customers, frame->size, MOST_DOTS);
    if (!customers->count) return symbols;
    symbols.heaviest = customers->dots[0].weight;
    symbols.weights_differ = customers->dots[customers->count - 1].weight < symbols.heaviest;
    double relative_area = 0;
    for (size_t i = 0; i < customers->count; i++)
        relative_area += symbols.weights_differ ? customers->dots[i].weight / symbols.heaviest : 1;
    const double radius_limit = fmin(USUAL_RADIUS * sqrt((double)customers->count / relative_area), LARGEST_RADIUS);
    const double inked = scene->areas.count           ? 0.008
                         : scene->shading == BY_SHARE ? 0.1
                         : scene->shading             ? 0.05
                                                      : 0.03; /* more, without routes */
    symbols.largest_radius = clamp(sqrt(inked * area_of(frame) / (M_PI * relative_area)), 1.5, radius_limit);
    return symbols;
}

static void draw_customers(Buffer *out, const Dots *customers, Shading shading, const Symbols *symbols) {
    buffer_printf(out, "<g id='customers' stroke='#fff' stroke-width='%.2f'>\n",
                  fmin(symbols->largest_radius / 10, 0.9));
    for (size_t i = 0; i < customers->count; i++) {
        const Dot *dot = &customers->dots[i];
        svg_circle(out, dot->at, dot_radius(symbols, dot->weight),
                   shading ? shades_of(shading)[dot->kind].colour : PALETTE[dot->kind], NULL);
    }
    buffer_add_text(out, "</g>\n");
}

static void draw_outsiders(Buffer *out, Scene *scene, const Frame *frame) {
    Dots *const outsiders = &scene->outsiders;
    project_dots(outsiders, frame);
    dots_thin(outsiders, frame->size, MOST_CROSSES);
    buffer_add_text(out, "<g id='outside'>\n");
    draw_crosses(out, outsiders->dots, outsiders->count, clamp(45 / sqrt((double)outsiders->count + 1), 2, 4.5));
    for (size_t i = 0; i < scene->worst.count; i++) draw_ring(out, frame_pixel(frame, scene->worst.dots[i].at));
    buffer_add_text(out, "</g>\n");
}

static void draw_candidates(Buffer *out, Dots *candidates, const Frame *frame) {
    project_dots(candidates, frame);
    dots_thin(candidates, frame->size, MOST_CANDIDATES);
    const double side = clamp(100 / sqrt((double)candidates->count + 1), 2.5, 9);
    buffer_add_text(out, "<g id='candidates'>\n");
    for (size_t i = 0; i < candidates->count; i++) draw_candidate(out, candidates->dots[i].at, side);
    buffer_add_text(out, "</g>\n");
}

static void draw_layers(Buffer *out, Scene *scene, const Space *space, const Frame *frame, const Symbols *symbols) {
    const bool on_streets = space->traits.kind == SPACE_NETWORK;
    const char *credit = space_note(space, NOTE_CREDIT);
    buffer_printf(out, "<rect width='%.0f' height='%.0f' fill='#f8f7f4'/>\n", frame->size.x, frame->size.y);
    if (scene->areas.count) draw_areas(out, scene, frame);
    if (scene->areas.count) buffer_add_text(out, "<g opacity='.6' style='mix-blend-mode:multiply'>\n");
    (on_streets ? draw_streets : draw_places)(out, space, frame);
    if (scene->areas.count) buffer_add_text(out, "</g>\n");
    draw_routes(out, scene, frame, on_streets);
    draw_customers(out, &scene->customers, scene->shading, symbols);
    draw_outsiders(out, scene, frame);
    draw_candidates(out, &scene->candidates, frame);
    draw_markers(out, scene, space, frame);
    frame_draw_scale(frame, out);
    if (credit)
        svg_text(out, (Point){frame->size.x - 8, frame->size.y - 8}, TEXT_END TEXT_HALO " font-size='11'", "%s",
                 credit);
}

void map_write(Scene *scene, const Space *space, const char *title, Buffer *out) {
    Frame frame = scene_frame(scene, space);
    include_areas(&frame, &scene->areas.rings);
    if (scene->areas.count) lines_free(&scene->routes);
    legend_choose_sites(scene);
    Buffer trial = {0};
    frame_fit(&frame, legend_write(scene, space, &(Symbols){1, 1, true, true}, &trial));
    buffer_free(&trial);
    if (!scene->shading) colour_markers(scene, &frame);
    const bool is_shaded = scene->areas.kind != SITE_AREAS; /* so the sites' own colours would only distract */
    for (size_t i = 0; is_shaded && i < scene->marker_count; i++) scene->markers[i].colour = plain_colour(scene);
    if (scene->areas.count && scene->customers.count > MOST_DOTS_ON_AREAS) scene->customers.count = 0;
    const Symbols symbols = prepare_customers(scene, &frame);
    const double width = frame.size.x + legend_width(scene), top = title ? TITLE_HEIGHT : 0;
    svg_begin(out, width, top + frame.size.y, title ? title : "Sites and their customers");
    if (title) svg_heading(out, (Point){16, 32}, title, width - 32);
    buffer_printf(out, "<g transform='translate(0 %.0f)'>\n", top);
    draw_layers(out, scene, space, &frame, &symbols);
    if (title) svg_line(out, (Point){0, 0}, (Point){width, 0}, RULE_COLOUR, 1);
    buffer_printf(out, "<g id='legend' transform='translate(%.0f)'>\n", frame.size.x);
    svg_line(out, (Point){0, 0}, (Point){0, frame.size.y}, RULE_COLOUR, 1);
    legend_write(scene, space, &symbols, out);
    buffer_add_text(out, "</g></g>\n");
    svg_end(out);
}
