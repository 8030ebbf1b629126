/* The sites on a map. A marker that would hide another moves aside, with a line back to its place, and a name is
 * written wherever it hides no marker and no other name. */
#include "formats/draw/svg.h"
#include "tools/show/scene.h"
#include "tools/show/units.h"

#include <assert.h>

enum {
    MOST_MARKERS = 2500,  /* bounds the size of the file */
    MOST_NAMED = 60,      /* with more sites, only those in the legend are named */
    LONGEST_CAPTION = 44, /* characters, on the map and in the tooltips of sites that the legend does not list */
    RINGS = 5,            /* of spots that a marker tries around its place; more would move it farther */
};

typedef struct {
    Point low, high;
} PixelBox;

/* The part of the picture that is still free. */
typedef struct {
    Point size;
    PixelBox *taken;
    size_t count;
} FreeRoom;

static bool is_free(const FreeRoom *room, PixelBox box) {
    if (box.low.x < 0 || box.low.y < 0 || box.high.x > room->size.x || box.high.y > room->size.y) return false;
    for (const PixelBox *other = room->taken; other < room->taken + room->count; other++)
        if (box.low.x < other->high.x && other->low.x < box.high.x && box.low.y < other->high.y &&
            other->low.y < box.high.y)
            return false;
    return true;
}

static double marker_radius(const Scene *scene, const Marker *marker) {
    if (marker->is_rival) return fmin(fmax(70 / sqrt((double)scene->rival_count), 3), 10);
    if (marker->letter) return scene->marker_count > MOST_LISTED ? 10 : 12;
    return fmin(fmax(55 / sqrt((double)scene->marker_count), 2), 8);
}

/* With its outline, and any gauge below it. */
static PixelBox marker_box(const Marker *marker, Point at, double radius) {
    const double half = 1.1 * radius;
    return (PixelBox){{at.x - half, at.y - half},
                      {at.x + half, at.y + (isnan(marker->fullness) ? half : 1.7 * radius)}};
}

static Point free_spot(const FreeRoom *room, const Marker *marker, Point place, double radius) {
    for (int ring = 0; ring <= RINGS; ring++)
        for (int step = 0, steps = MAX(8 * ring, 1); step < steps; step++) {
            const double angle = 2 * M_PI * step / steps, distance = 1.6 * radius * ring;
            const Point at = {place.x + distance * sin(angle), place.y - distance * cos(angle)};
            if (is_free(room, marker_box(marker, at, radius))) return at;
        }
    return place;
}

Name marker_caption(const Scene *scene, const Marker *marker, Buffer *storage) {
    const Name id = names_get(&scene->captions, marker->id), caption = names_get(&scene->captions, marker->caption);
    if (scene->plan_count == 1 || !id.length) return caption;
    storage->size = 0;
    buffer_printf(storage, "%.*s: %.*s", NAME_ARGS(id), NAME_ARGS(caption));
    return name_from(buffer_text(storage));
}

static void describe_load(Buffer *text, const Scene *scene, const Space *space, const Marker *marker) {
    const Load load = marker->load;
    buffer_printf(text, "%s customer%s, %s %s", amount_figure(load.customers).text, plural(load.customers),
                  *scene->weight_name.text ? scene->weight_name.text : "load", amount_figure(load.weight).text);
    if (!isnan(marker->fullness)) buffer_printf(text, ", %s full", percentage(marker->fullness, 1).text);
    if (load.weight > 0)
        buffer_printf(text, ", mean %s, worst %s", distance_figure(space, mean_distance(load)).text,
                      distance_figure(space, load.worst).text);
}

static void describe_trade(Buffer *text, const Marker *marker) {
    buffer_printf(text, "trade %s, %s of the market", amount_figure(marker->trade).text,
                  percentage(marker->share, 1).text);
    if (marker->trade_change < 0)
        buffer_printf(text, "; loses %s to the new sites", amount_figure(-marker->trade_change).text);
}

static void draw_tooltip(Buffer *out, const Scene *scene, const Space *space, const Marker *marker) {
    Buffer text = {0}, storage = {0};
    const Name caption =
        text_fitted(marker_caption(scene, marker, &storage), marker->letter ? SIZE_MAX : LONGEST_CAPTION);
    const char *kind = marker->is_rival ? " (rival)" : marker->fixed ? " (fixed)" : scene->has_fixed ? " (new)" : "";
    buffer_printf(&text, "%.*s%s: ", NAME_ARGS(caption), kind);
    if (scene->shading == BY_SHARE) {
        describe_trade(&text, marker);
    } else {
        describe_load(&text, scene, space, marker);
    }
    svg_tooltip(out, name_from(buffer_text(&text)));
    buffer_free(&text);
    buffer_free(&storage);
}

/* Tries right and left, then above and below, and then the corners. */
static void draw_name(Buffer *out, FreeRoom *room, Name name, PixelBox marker) {
    static const int sides[][2] = {{1, 0}, {-1, 0}, {0, -1}, {0, 1}, {1, -1}, {1, 1}, {-1, -1}, {-1, 1}};
    static const char *const anchors[] = {TEXT_HALO TEXT_END, TEXT_HALO TEXT_MIDDLE, TEXT_HALO};
    const Point half = {LETTER_WIDTH * (double)MIN(text_width(name), LONGEST_CAPTION) / 2, LINE_HEIGHT / 2.0 - 1};
    const Point middle = {(marker.low.x + marker.high.x) / 2, (marker.low.y + marker.high.y) / 2};
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        const Point at = {middle.x + sides[i][0] * (marker.high.x - middle.x + half.x + 3),
                          middle.y + sides[i][1] * (marker.high.y - middle.y + half.y + 1)};
        const PixelBox box = {{at.x - half.x, at.y - half.y}, {at.x + half.x, at.y + half.y}};
        if (!is_free(room, box)) continue;
        room->taken[room->count++] = box;
        svg_paragraph(out, (Point){at.x - sides[i][0] * half.x, at.y + 4.5}, anchors[sides[i][0] + 1], name,
                      LETTER_WIDTH * ((double)LONGEST_CAPTION + 0.5), 1);
        return;
    }
}

/* The markers to draw, those in the legend first. Returns how many there are. */
static size_t choose_markers(Scene *scene, Marker **chosen) {
    const size_t stride = (scene->marker_count - 1) / MOST_MARKERS + 1;
    size_t count = 0;
    for (size_t row = 0; row < scene->listed_count; row++)
        if (!isnan(scene->markers[scene->listed[row]].at.x)) chosen[count++] = &scene->markers[scene->listed[row]];
    for (size_t i = 0; i < scene->marker_count; i += stride)
        if (!scene->markers[i].letter && !isnan(scene->markers[i].at.x)) chosen[count++] = &scene->markers[i];
    if (stride > 1) complain("the map marks one site in %zu, since there are %zu", stride, scene->marker_count);
    return count;
}

/* Appends the rivals that lie in the picture. */
static size_t choose_rivals(Scene *scene, const Frame *frame, Marker **chosen, size_t count) {
    for (size_t i = 0; i < MIN(scene->rival_count, MOST_MARKERS); i++) {
        const Point at = frame_pixel(frame, scene->rivals[i].at);
        if (at.x >= 0 && at.y >= 0 && at.x <= frame->size.x && at.y <= frame->size.y)
            chosen[count++] = &scene->rivals[i];
    }
    if (scene->rival_count > MOST_MARKERS)
        complain("the map marks the %d rivals that lose most, of %zu", MOST_MARKERS, scene->rival_count);
    return count;
}

static void place_marker(Buffer *out, FreeRoom *room, Marker *marker, Point place, double radius) {
    marker->pixel = free_spot(room, marker, place, radius);
    room->taken[room->count++] = marker_box(marker, marker->pixel, radius);
    if (marker->pixel.x == place.x && marker->pixel.y == place.y) return;
    svg_line(out, place, marker->pixel, INK, radius / 10);
    svg_circle(out, place, radius / 5, NULL, NULL);
}

void draw_markers(Buffer *out, Scene *scene, const Space *space, const Frame *frame) {
    assert(scene->marker_count > 0);
    Marker **chosen = NEW(Marker *, 2 * MOST_MARKERS + MOST_LISTED);
    const size_t count = choose_rivals(scene, frame, chosen, choose_markers(scene, chosen));
    FreeRoom room = {frame->size, NEW(PixelBox, 2 * count), 0};
    buffer_add_text(out, "<g id='sites'>\n");
    for (size_t i = 0; i < count; i++)
        place_marker(out, &room, chosen[i], frame_pixel(frame, chosen[i]->at), marker_radius(scene, chosen[i]));
    for (size_t i = count; i--;) {
        const Marker *marker = chosen[i];
        const double radius = marker_radius(scene, marker);
        buffer_add_text(out, "<g>");
        draw_tooltip(out, scene, space, marker);
        draw_marker(out, marker, marker->pixel, radius);
        if (!isnan(marker->fullness))
            draw_gauge(out, (Point){marker->pixel.x, marker->pixel.y + 1.4 * radius}, radius, marker->fullness);
        buffer_add_text(out, "</g>\n");
    }
    buffer_add_text(out, "</g>\n<g id='names' pointer-events='none'>\n");
    Buffer storage = {0};
    for (size_t i = 0; i < count && (chosen[i]->letter || count <= MOST_NAMED); i++)
        draw_name(out, &room, marker_caption(scene, chosen[i], &storage), room.taken[i]);
    buffer_add_text(out, "</g>\n");
    buffer_free(&storage);
    RELEASE(room.taken, chosen);
}
