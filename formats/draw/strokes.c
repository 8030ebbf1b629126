#include "formats/draw/strokes.h"

#include <assert.h>
#include <math.h>

/* A segment is kept as two half-edges, one in each direction. A half-edge's key is its start and then its end, each a
 * grid x and y of 13 bits: 52 bits, which a double holds exactly. */
enum { BITS = 13, END_BITS = 2 * BITS, COORDINATE = (1 << BITS) - 1, END = (1 << END_BITS) - 1 };
enum {
    MOST_HALF_EDGES = 1 << 21, /* bounds the memory: at this many, the grid coarsens until half are left */
    PATH_BYTES = 30000,        /* a new <path> starts once the last is this long */
};
static const double FINEST_GRID_STEP = 0.25; /* pixels */
static const uint32_t DRAWN = 1U << 31;      /* added to a half-edge's pen once it is written */

static double key_of(uint32_t from, uint32_t to) {
    return (double)((uint64_t)from << END_BITS | to);
}

static uint32_t start_of(Keyed half_edge) {
    return (uint32_t)((uint64_t)half_edge.key >> END_BITS);
}

static uint32_t end_of(Keyed half_edge) {
    return (uint32_t)((uint64_t)half_edge.key & END);
}

Strokes strokes_within(Point size) {
    double grid_step = FINEST_GRID_STEP;
    while (fmax(size.x, size.y) / grid_step > (double)COORDINATE) grid_step *= 2;
    return (Strokes){.size = size, .grid_step = grid_step};
}

static void drop_repeats(Strokes *strokes) {
    Keyed *const half_edges = strokes->half_edges;
    sort_keyed(half_edges, strokes->count);
    size_t kept = 0;
    for (size_t i = 0; i < strokes->count; i++) {
        if (kept && half_edges[kept - 1].key == half_edges[i].key) {
            half_edges[kept - 1].item = MAX(half_edges[kept - 1].item, half_edges[i].item);
        } else if (start_of(half_edges[i]) != end_of(half_edges[i])) {
            half_edges[kept++] = half_edges[i];
        }
    }
    strokes->count = kept;
}

static void coarsen(Strokes *strokes) {
    const uint32_t kept_bits = END & ~(1U << (BITS - 1));
    for (size_t i = 0; i < strokes->count; i++) {
        const Keyed half_edge = strokes->half_edges[i];
        strokes->half_edges[i] = (Keyed){
            key_of(start_of(half_edge) >> 1 & kept_bits, end_of(half_edge) >> 1 & kept_bits), half_edge.item & ~DRAWN};
    }
    strokes->grid_step *= 2;
    drop_repeats(strokes);
}

/* Narrows the span of t in which start + t * change lies in 0..limit (Liang and Barsky). */
static bool clip(double start, double change, double limit, double span[2]) {
    if (change == 0) return start >= 0 && start <= limit;
    const double at_zero = -start / change, at_limit = (limit - start) / change;
    span[0] = fmax(span[0], fmin(at_zero, at_limit));
    span[1] = fmin(span[1], fmax(at_zero, at_limit));
    return span[0] <= span[1];
}

static uint32_t snapped(const Strokes *strokes, Point from, Point to, double t) {
    const double x = fmin(fmax(from.x * (1 - t) + to.x * t, 0), strokes->size.x);
    const double y = fmin(fmax(from.y * (1 - t) + to.y * t, 0), strokes->size.y);
    return (uint32_t)(x / strokes->grid_step) << BITS | (uint32_t)(y / strokes->grid_step);
}

void strokes_add(Strokes *strokes, Point from, Point to, uint32_t pen) {
    assert(pen < DRAWN);
    const Point change = {to.x - from.x, to.y - from.y};
    double span[2] = {0, 1};
    if (!isfinite(change.x + change.y) || !clip(from.x, change.x, strokes->size.x, span) ||
        !clip(from.y, change.y, strokes->size.y, span))
        return;
    strokes->length += (span[1] - span[0]) * hypot(change.x, change.y);
    const uint32_t start = snapped(strokes, from, to, span[0]), end = snapped(strokes, from, to, span[1]);
    if (start == end) return;
    RESERVE(strokes->half_edges, strokes->room, strokes->count + 2);
    strokes->half_edges[strokes->count++] = (Keyed){key_of(start, end), pen};
    strokes->half_edges[strokes->count++] = (Keyed){key_of(end, start), pen};
    if (strokes->count < MOST_HALF_EDGES) return;
    for (drop_repeats(strokes); strokes->count > MOST_HALF_EDGES / 2;) coarsen(strokes);
}

static size_t position_of(const Strokes *strokes, double key) {
    size_t low = 0, high = strokes->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (strokes->half_edges[middle].key < key) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* Marks a segment of this pen that leaves `*at` as drawn, and moves to its other end. False where none is left. */
static bool follow(Strokes *strokes, uint32_t *at, uint32_t pen) {
    for (size_t i = position_of(strokes, key_of(*at, 0)); i < strokes->count; i++) {
        Keyed *const half_edge = &strokes->half_edges[i];
        if (start_of(*half_edge) != *at) break;
        if (half_edge->item != pen) continue;
        half_edge->item |= DRAWN;
        strokes->half_edges[position_of(strokes, key_of(end_of(*half_edge), *at))].item |= DRAWN;
        *at = end_of(*half_edge);
        return true;
    }
    return false;
}

/* Appends a relative move. SVG needs no blank before a minus sign. */
static void add_step(Buffer *path, uint32_t from, uint32_t to) {
    const int x = (int)(to >> BITS) - (int)(from >> BITS), y = (int)(to & COORDINATE) - (int)(from & COORDINATE);
    const bool after_command = path->bytes[path->size - 1] == 'm';
    buffer_printf(path, "%s%d%s%d", after_command || x < 0 ? "" : " ", x, y < 0 ? "" : " ", y);
}

typedef struct {
    Buffer paths;  /* one pen's <path> elements; the last is not yet closed */
    size_t opened; /* where the last path's data starts in `paths` */
    uint32_t at;   /* the grid point where that path ends so far */
} PathWriter;

/* Paths are kept short, since XML readers limit an attribute's length. */
static void write_chain(Strokes *strokes, PathWriter *writer, uint32_t start, uint32_t pen) {
    if (!writer->paths.size || writer->paths.size - writer->opened > PATH_BYTES) {
        buffer_add_text(&writer->paths, writer->paths.size ? "'/>\n<path d='" : "<path d='");
        writer->opened = writer->paths.size;
        writer->at = 0;
    }
    buffer_add_char(&writer->paths, 'm');
    do {
        add_step(&writer->paths, writer->at, start);
        writer->at = start;
    } while (writer->paths.size - writer->opened < 2 * (size_t)PATH_BYTES && follow(strokes, &start, pen));
}

static void write_paths(Strokes *strokes, const Pen *pens, uint32_t pen_count, Buffer *out) {
    PathWriter *writers = NEW_ZEROED(PathWriter, pen_count);
    for (size_t i = 0; i < strokes->count; i++)
        for (const Keyed *half_edge = &strokes->half_edges[i]; !(half_edge->item & DRAWN);)
            write_chain(strokes, &writers[half_edge->item], start_of(*half_edge), half_edge->item);
    for (uint32_t pen = 0; pen < pen_count; pen++) {
        if (!writers[pen].paths.size) continue;
        buffer_printf(out, "<g transform='scale(%g) translate(.5 .5)' fill='none' stroke='%s' stroke-width='%.3g'>\n",
                      strokes->grid_step, pens[pen].colour, pens[pen].width / strokes->grid_step);
        buffer_printf(out, "%s'/>\n</g>\n", buffer_text(&writers[pen].paths));
        buffer_free(&writers[pen].paths);
    }
    release(writers);
}

void strokes_finish(Strokes *strokes, const Pen *pens, uint32_t pen_count, size_t most_bytes, Buffer *out) {
    const size_t start = out->size;
    if (strokes->count) drop_repeats(strokes);
    for (write_paths(strokes, pens, pen_count, out); out->size - start > most_bytes;) {
        out->size = start;
        coarsen(strokes);
        write_paths(strokes, pens, pen_count, out);
    }
    release(strokes->half_edges);
    *strokes = strokes_within(strokes->size);
}
