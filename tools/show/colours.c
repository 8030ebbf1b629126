/* Each cell of a coarse grid over the map goes to the site whose marker or customer is nearest. Sites whose cells touch
 * are neighbours, and each site in turn takes the colour that its neighbours have least. */
#include "formats/draw/svg.h"
#include "libcommon/base/sort.h"
#include "tools/show/scene.h"

enum {
    COLOURING_WINDOW = 2000, /* earlier sites compared in breaking a tie, which bounds the time */
};
static const double CELL_PIXELS = 4; /* smaller cells tell smaller districts apart, in more time */
/* Penalties on a colour, each outweighing any sum of the next: for each cell of border with a site of that colour; for
 * using it twice where there are enough for all; and for each cell of border with a similar colour. */
static const double SAME_AS_NEIGHBOUR = 1e14, NEEDLESS_REPEAT = 1e7, LIKE_NEIGHBOUR = 1;

typedef struct {
    uint32_t columns, rows;
    uint32_t *owners; /* by cell: a marker, or NO_NODE */
    uint32_t *queue, owned;
    Keyed *borders; /* the later of two neighbours, and the earlier */
    size_t border_count, border_room;
} DistrictGrid;

static void claim_cell(DistrictGrid *grid, uint32_t cell, uint32_t marker) {
    const uint32_t owner = grid->owners[cell];
    if (owner == NO_NODE) {
        grid->owners[cell] = marker;
        grid->queue[grid->owned++] = cell;
    } else if (owner != marker) {
        RESERVE(grid->borders, grid->border_room, grid->border_count + 1);
        grid->borders[grid->border_count++] = (Keyed){MAX(owner, marker), MIN(owner, marker)};
    }
}

static void claim_pixel(DistrictGrid *grid, Point pixel, uint32_t marker) {
    const double column = floor(pixel.x / CELL_PIXELS), row = floor(pixel.y / CELL_PIXELS);
    if (column >= 0 && column < grid->columns && row >= 0 && row < grid->rows)
        claim_cell(grid, (uint32_t)row * grid->columns + (uint32_t)column, marker);
}

/* Leaves only `borders` to release, sorted. */
static DistrictGrid find_borders(const Scene *scene, const Frame *frame) {
    const uint32_t columns = (uint32_t)(frame->size.x / CELL_PIXELS) + 1,
                   rows = (uint32_t)(frame->size.y / CELL_PIXELS) + 1;
    const uint32_t cells = columns * rows;
    DistrictGrid grid = {
        .columns = columns, .rows = rows, .owners = NEW(uint32_t, cells), .queue = NEW(uint32_t, cells)};
    for (uint32_t cell = 0; cell < cells; cell++) grid.owners[cell] = NO_NODE;
    for (uint32_t i = 0; i < scene->marker_count; i++) claim_pixel(&grid, frame_pixel(frame, scene->markers[i].at), i);
    for (size_t i = 0; i < scene->customers.count; i++)
        claim_pixel(&grid, frame_pixel(frame, scene->customers.dots[i].at), scene->customers.dots[i].kind);
    for (uint32_t next = 0; next < grid.owned; next++) {
        const uint32_t cell = grid.queue[next], owner = grid.owners[cell];
        if (cell % columns > 0) claim_cell(&grid, cell - 1, owner);
        if (cell % columns + 1 < columns) claim_cell(&grid, cell + 1, owner);
        if (cell >= columns) claim_cell(&grid, cell - columns, owner);
        if (cell + columns < cells) claim_cell(&grid, cell + columns, owner);
    }
    RELEASE(grid.owners, grid.queue);
    sort_keyed(grid.borders, grid.border_count);
    return grid;
}

/* Among equally cheap colours, the one whose nearest use is farthest away. */
static uint32_t cheapest_colour(const Scene *scene, size_t marker, double costs[COLOURS]) {
    const Point at = scene->markers[marker].pixel;
    double nearest[COLOURS];
    for (size_t colour = 0; colour < COLOURS; colour++) nearest[colour] = INFINITY;
    for (size_t i = marker > COLOURING_WINDOW ? marker - COLOURING_WINDOW : 0; i < marker; i++) {
        const Marker *other = &scene->markers[i];
        const double x = at.x - other->pixel.x, y = at.y - other->pixel.y;
        if (x * x + y * y < nearest[other->colour]) nearest[other->colour] = x * x + y * y;
        if (scene->marker_count <= COLOURS) costs[other->colour] += NEEDLESS_REPEAT;
    }
    uint32_t best = 0;
    for (uint32_t colour = 1; colour < COLOURS; colour++)
        if (costs[colour] < costs[best] || (costs[colour] == costs[best] && nearest[colour] > nearest[best]))
            best = colour;
    return best;
}

void colour_markers(Scene *scene, const Frame *frame) {
    const DistrictGrid grid = find_borders(scene, frame);
    for (size_t i = 0, at = 0; i < scene->marker_count; i++) {
        double costs[COLOURS] = {0};
        for (; at < grid.border_count && grid.borders[at].key == (double)i; at++) {
            const uint32_t taken = scene->markers[grid.borders[at].item].colour;
            for (uint32_t colour = 0; colour < COLOURS; colour++)
                if (colours_are_alike(colour, taken))
                    costs[colour] += colour == taken ? SAME_AS_NEIGHBOUR : LIKE_NEIGHBOUR;
        }
        scene->markers[i].pixel = frame_pixel(frame, scene->markers[i].at);
        scene->markers[i].colour = cheapest_colour(scene, i, costs);
    }
    release(grid.borders);
}
