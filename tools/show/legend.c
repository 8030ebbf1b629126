/* The panel beside the map: the summary, the sites, and a key to the symbols. */
#include "formats/draw/svg.h"
#include "libcommon/base/sort.h"
#include "tools/show/scene.h"
#include "tools/show/units.h"

/* In pixels: the x positions of the legend's left columns, and the widths of those on the right. */
enum { LEFT = 22, SYMBOL = LEFT + 10, WORDS = LEFT + 30, VALUES = LEFT + 84 };
enum { FULL_COLUMN = 62 };
static const double MEAN_COLUMN = 74;
#define RIGHT_MARGIN 18
enum { NARROWEST = 430, WIDEST = 540 };
enum {
    ROW = 19,             /* the height of a row of text */
    HEAVIEST_LISTED = 12, /* sites listed where there are more than MOST_LISTED */
    FACT_LINES = 4,
    NAME_LINES = 2,
    LONGEST_HEADING = 14, /* characters */
};
static const double SITE_ROW = 25;        /* the height of a row with a symbol */
#define GAP 14                            /* between the parts of the legend */
static const double LARGEST_KEY_DOT = 10; /* the radius of the key's sample customer */

static double busyness(const Scene *scene, const Marker *marker) {
    return scene->shading == BY_SHARE && !isnan(marker->trade) ? marker->trade : marker->load.weight;
}

void legend_choose_sites(Scene *scene) {
    const bool all = scene->marker_count <= MOST_LISTED;
    Keyed *order = NEW(Keyed, scene->marker_count);
    for (uint32_t i = 0; i < scene->marker_count; i++)
        order[i] = (Keyed){all ? 0 : -busyness(scene, &scene->markers[i]), i};
    sort_keyed(order, scene->marker_count);
    size_t new_count = 0;
    for (uint32_t i = 0; i < scene->marker_count; i++) {
        order[i].key = scene->markers[order[i].item].fixed;
        new_count += !scene->markers[i].fixed;
    }
    sort_keyed(order, scene->marker_count);
    scene->listed_count = all                       ? scene->marker_count
                          : new_count > MOST_LISTED ? HEAVIEST_LISTED
                                                    : MAX(new_count, HEAVIEST_LISTED);
    for (size_t row = 0; row < scene->listed_count; row++) {
        scene->listed[row] = order[row].item;
        scene->markers[order[row].item].letter = (char)('A' + row);
    }
    release(order);
}

static Figure load_figure(const Scene *scene, size_t row) {
    double loads[MOST_LISTED];
    for (size_t i = 0; i < scene->listed_count; i++) loads[i] = busyness(scene, &scene->markers[scene->listed[i]]);
    const int decimals = shared_decimals(loads, scene->listed_count, AMOUNT_DIGITS);
    return grouped(figure_fixed(loads[row], decimals));
}

static Figure mean_figure(const Scene *scene, const Space *space, size_t row) {
    if (scene->shading == BY_SHARE) return percentage(scene->markers[scene->listed[row]].share, 1);
    double means[MOST_LISTED], longest = 0;
    for (size_t i = 0; i < scene->listed_count; i++) {
        means[i] = mean_distance(scene->markers[scene->listed[i]].load);
        longest = fmax(longest, means[i]);
    }
    const ShownUnit unit = unit_for(space, longest);
    for (size_t i = 0; i < scene->listed_count; i++) means[i] /= unit.size;
    const int decimals = shared_decimals(means, scene->listed_count, TRIP_DIGITS);
    return column_figure(mean_distance(scene->markers[scene->listed[row]].load), decimals, unit);
}

/* A long word for the weight would take the names' room. */
static const char *load_heading(const Scene *scene) {
    const size_t width = text_width(name_from(scene->weight_name.text));
    return width && width <= LONGEST_HEADING ? scene->weight_name.text : scene->shading == BY_SHARE ? "trade" : "load";
}

static double width_besides_names(const Scene *scene) {
    size_t digits = text_width(name_from(load_heading(scene)));
    for (size_t row = 0; row < scene->listed_count; row++) digits = MAX(digits, strlen(load_figure(scene, row).text));
    return (double)WORDS + LETTER_WIDTH * (double)(digits + 2) + MEAN_COLUMN +
           (scene->has_capacities ? FULL_COLUMN : 0) + RIGHT_MARGIN;
}

double legend_width(const Scene *scene) {
    Buffer storage = {0};
    size_t longest = 0;
    for (size_t row = 0; row < scene->listed_count; row++)
        longest = MAX(longest, text_width(marker_caption(scene, &scene->markers[scene->listed[row]], &storage)));
    buffer_free(&storage);
    return fmin(fmax(ceil(width_besides_names(scene) + LETTER_WIDTH * (double)longest) + 1, NARROWEST), WIDEST);
}

static double write_heading(Buffer *out, const Scene *scene, double width) {
    Buffer heading = {0};
    buffer_printf(&heading, "%s site%s", amount_figure((double)scene->marker_count).text, plural(scene->marker_count));
    if (scene->rival_count)
        buffer_printf(&heading, " against %s rival%s", amount_figure((double)scene->rival_count).text,
                      plural(scene->rival_count));
    if (scene->plan_count > 1) buffer_printf(&heading, " in %zu answers", scene->plan_count);
    double y = 38;
    svg_heading(out, (Point){LEFT, y}, buffer_text(&heading), width - (double)LEFT);
    buffer_free(&heading);
    y += 8;
    for (size_t i = 0; i < scene->fact_count; i++) {
        const Fact *fact = &scene->facts[i];
        if (strcmp(fact->topic, "sites") == 0 && !strchr(fact->text, ' ')) continue; /* the heading says as much */
        y += (double)ROW;
        svg_text(out, (Point){LEFT, y}, TEXT_FAINT, "%s", fact->topic);
        y +=
            LINE_HEIGHT *
            (svg_paragraph(out, (Point){VALUES, y}, "", name_from(fact->text), width - (double)VALUES, FACT_LINES) - 1);
    }
    return y;
}

/* The columns on the right. `full` is left out where no site has a capacity. */
static void write_figures(Buffer *out, const Scene *scene, Point end, const char *attributes, const char *load,
                          const char *mean, const char *full) {
    if (scene->has_capacities) {
        svg_text(out, end, attributes, "%s", full);
        end.x -= (double)FULL_COLUMN;
    }
    svg_text(out, end, attributes, "%s", mean);
    svg_text(out, (Point){end.x - MEAN_COLUMN, end.y}, attributes, "%s", load);
}

static double write_sites(Buffer *out, const Scene *scene, const Space *space, double width, double y) {
    const double right = width - RIGHT_MARGIN, name_width = width - width_besides_names(scene);
    y += GAP + ROW;
    svg_text(out, (Point){LEFT, y}, TEXT_FAINT, "%s",
             scene->listed_count == scene->marker_count                    ? "site"
             : scene->has_fixed && !scene->markers[scene->listed[0]].fixed ? "new and busiest sites"
                                                                           : "busiest sites");
    write_figures(out, scene, (Point){right, y}, TEXT_FAINT TEXT_END, load_heading(scene),
                  scene->shading == BY_SHARE ? "share" : "mean", "full");
    svg_line(out, (Point){LEFT, y + 6}, (Point){right, y + 6}, RULE_COLOUR, 1);
    y += 3;
    Buffer storage = {0};
    for (size_t row = 0; row < scene->listed_count; row++) {
        const Marker *marker = &scene->markers[scene->listed[row]];
        y += SITE_ROW;
        draw_marker(out, marker, (Point){SYMBOL, y - 4}, 10);
        write_figures(out, scene, (Point){right, y}, TEXT_END, load_figure(scene, row).text,
                      mean_figure(scene, space, row).text,
                      isnan(marker->fullness) ? "-" : percentage(marker->fullness, 1).text);
        const int lines =
            svg_paragraph(out, (Point){WORDS, y}, "", marker_caption(scene, marker, &storage), name_width, NAME_LINES);
        y += (lines - 1) * LINE_HEIGHT;
    }
    buffer_free(&storage);
    return y;
}

/* Writes the words of the key's next row, and returns where its symbol goes. */
static Point key_row(Buffer *out, double *y, const char *words) {
    *y += SITE_ROW;
    svg_text(out, (Point){WORDS, *y}, TEXT_FAINT, "%s", words);
    return (Point){SYMBOL, *y - 4};
}

static void key_line(Buffer *out, Point at, const char *colour, double width) {
    svg_line(out, (Point){at.x - 8, at.y}, (Point){at.x + 8, at.y}, colour, width);
}

static void write_customer_key(Buffer *out, const Scene *scene, const Symbols *symbols, double *y) {
    const char *word = scene->weight_name.text;
    Buffer words = {0};
    const double fitting = symbols->heaviest * pow(fmin(LARGEST_KEY_DOT / symbols->largest_radius, 1), 2);
    const double weight = symbols->weights_differ ? round_step(fmax(fitting, 1e-300)) : symbols->heaviest;
    buffer_printf(&words, "%s %s %s%s%s", symbols->merged ? "merged customers" : "customer",
                  *word ? "with" : "of weight", amount_figure(weight).text, *word ? " " : "", word);
    svg_circle(out, key_row(out, y, buffer_text(&words)), dot_radius(symbols, weight),
               scene->shading ? FAINT_INK : PALETTE[plain_colour(scene)], NULL);
    buffer_free(&words);
}

static void write_site_key(Buffer *out, const Scene *scene, double *y) {
    bool has_new = false;
    for (size_t i = 0; i < scene->marker_count; i++) has_new |= !scene->markers[i].fixed;
    if ((scene->has_fixed || scene->rival_count) && has_new)
        draw_marker(out, &(Marker){.colour = plain_colour(scene)}, key_row(out, y, "new site"), 9);
    if (scene->has_fixed)
        draw_marker(out, &(Marker){.colour = plain_colour(scene), .fixed = true}, key_row(out, y, "fixed site"), 9);
    if (scene->rival_count) draw_marker(out, &(Marker){.is_rival = true}, key_row(out, y, "rival"), 9);
    if (scene->has_capacities) draw_gauge(out, key_row(out, y, "how full the site is"), 10, 0.7);
    if (scene->candidates.count) draw_candidate(out, key_row(out, y, "candidate not chosen"), 9);
}

static void write_shade_key(Buffer *out, Shading shading, double *y) {
    for (const Shade *shade = shades_of(shading); shade->colour; shade++)
        svg_circle(out, key_row(out, y, shade->words), 6, shade->colour, NULL);
}

static void write_area_key(Buffer *out, const Scene *scene, const Space *space, double right, double *y) {
    const Areas *areas = &scene->areas;
    const bool by_site = areas->kind == SITE_AREAS;
    for (uint32_t i = 0; i < (by_site ? MIN(areas->count, 1) : areas->count); i++) {
        if (!by_site && !area_pieces(areas, i)) continue;
        const Point at = key_row(out, y, by_site ? "area that a site serves" : area_caption(areas, space, i).text);
        buffer_printf(out, "<rect x='%.0f' y='%.0f' width='20' height='16' fill='%s'/>\n", at.x - 10, at.y - 8,
                      by_site ? "#bbd1e0" : area_colour(areas, i).text);
        if (!by_site)
            svg_text(out, (Point){right, *y}, TEXT_END, "%s %s", amount_figure(areas->loads[i].weight).text,
                     scene->weight_name.text);
    }
}

double legend_write(const Scene *scene, const Space *space, const Symbols *symbols, Buffer *out) {
    const double width = legend_width(scene);
    const bool on_streets = space->traits.kind == SPACE_NETWORK;
    double y = write_sites(out, scene, space, width, write_heading(out, scene, width)) + GAP;
    write_area_key(out, scene, space, width - RIGHT_MARGIN, &y);
    write_site_key(out, scene, &y);
    if (scene->customers.count) write_customer_key(out, scene, symbols, &y);
    if (scene->customers.count && scene->shading) write_shade_key(out, scene->shading, &y);
    if (scene->outsiders.count)
        draw_crosses(out, &(Dot){.at = key_row(out, &y, scene->has_reach ? "not covered" : "unserved")}, 1, 4.5);
    if (scene->worst.count) draw_ring(out, key_row(out, &y, "customer with the worst trip"));
    if (scene->routes.count)
        key_line(out, key_row(out, &y, on_streets ? "route; wider with more load" : "link to the site"), PALETTE[0],
                 on_streets ? 2.5 : 1);
    if (scene->covered.count) key_line(out, key_row(out, &y, "covered streets"), "#c6d8e4", 9);
    const char *times = space_note(space, NOTE_TIMES);
    if (times) y += GAP + svg_foot(out, (Point){LEFT, y + GAP}, times, width - (double)LEFT - RIGHT_MARGIN);
    return y + (double)ROW;
}
