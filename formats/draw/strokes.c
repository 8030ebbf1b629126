#include "formats/draw/strokes.h"

#include <math.h>

/* A half's key is its start and then its end, each an x and a y of 13 bits: 52 bits, which a double holds. */
enum { BITS = 13, END_BITS = 2 * BITS, COORDINATE = (1 << BITS) - 1, END = (1 << END_BITS) - 1 };
enum { MOST_HALVES = 1 << 21, PATH_BYTES = 30000 };
static const double FINEST_GRAIN = 0.25;
static const uint32_t DRAWN = 1U << 31;

static double key_of(uint32_t from, uint32_t to) {
    return (double)((uint64_t)from << END_BITS | to);
}

static uint32_t start_of(Keyed half) {
    return (uint32_t)((uint64_t)half.key >> END_BITS);
}

static uint32_t end_of(Keyed half) {
    return (uint32_t)((uint64_t)half.key & END);
}

Strokes strokes_within(Point size) {
    return (Strokes){.size = size, .grain = FINEST_GRAIN};
}

static void drop_repeats(Strokes *strokes) {
    Keyed *const halves = strokes->halves;
    sort_keyed(halves, strokes->count);
    size_t kept = 0;
    for (size_t i = 0; i < strokes->count; i++) {
        if (kept && halves[kept - 1].key == halves[i].key) {
            halves[kept - 1].item = MAX(halves[kept - 1].item, halves[i].item);
        } else if (start_of(halves[i]) != end_of(halves[i])) {
            halves[kept++] = halves[i];
        }
    }
    strokes->count = kept;
}

static void coarsen(Strokes *strokes) {
    const uint32_t kept_bits = END & ~(1U << (BITS - 1));
    for (size_t i = 0; i < strokes->count; i++) {
        const Keyed half = strokes->halves[i];
        strokes->halves[i] =
            (Keyed){key_of(start_of(half) >> 1 & kept_bits, end_of(half) >> 1 & kept_bits), half.item & ~DRAWN};
    }
    strokes->grain *= 2;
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
    return (uint32_t)(x / strokes->grain) << BITS | (uint32_t)(y / strokes->grain);
}

void strokes_add(Strokes *strokes, Point from, Point to, uint32_t pen) {
    const Point change = {to.x - from.x, to.y - from.y};
    double span[2] = {0, 1};
    if (!isfinite(change.x + change.y) || !clip(from.x, change.x, strokes->size.x, span) ||
        !clip(from.y, change.y, strokes->size.y, span))
        return;
    strokes->length += (span[1] - span[0]) * hypot(change.x, change.y);
    const uint32_t start = snapped(strokes, from, to, span[0]), end = snapped(strokes, from, to, span[1]);
    if (start == end) return;
    RESERVE(strokes->halves, strokes->room, strokes->count + 2);
    strokes->halves[strokes->count++] = (Keyed){key_of(start, end), pen};
    strokes->halves[strokes->count++] = (Keyed){key_of(end, start), pen};
    if (strokes->count < MOST_HALVES) return;
    for (drop_repeats(strokes); strokes->count > MOST_HALVES / 2;) coarsen(strokes);
}

static size_t position_of(const Strokes *strokes, double key) {
    size_t low = 0, high = strokes->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (strokes->halves[middle].key < key) {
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
        Keyed *const half = &strokes->halves[i];
        if (start_of(*half) != *at) break;
        if (half->item != pen) continue;
        half->item |= DRAWN;
        strokes->halves[position_of(strokes, key_of(end_of(*half), *at))].item |= DRAWN;
        *at = end_of(*half);
        return true;
    }
    return false;
}

/* A minus sign is separator enough. */
static void add_step(Buffer *path, uint32_t from, uint32_t to) {
    const int x = (int)(to >> BITS) - (int)(from >> BITS), y = (int)(to & COORDINATE) - (int)(from & COORDINATE);
    const bool after_command = path->bytes[path->size - 1] == 'm';
    buffer_printf(path, "%s%d%s%d", after_command || x < 0 ? "" : " ", x, y < 0 ? "" : " ", y);
}

typedef struct {
    Buffer paths; /* the last is left open */
    size_t opened;
    uint32_t at;
} Sketch;

/* Paths are kept short, since XML readers limit an attribute's length. */
static void sketch_chain(Strokes *strokes, Sketch *sketch, uint32_t start, uint32_t pen) {
    if (!sketch->paths.size || sketch->paths.size - sketch->opened > PATH_BYTES) {
        buffer_add_text(&sketch->paths, sketch->paths.size ? "'/>\n<path d='" : "<path d='");
        sketch->opened = sketch->paths.size;
        sketch->at = 0;
    }
    buffer_add_char(&sketch->paths, 'm');
    do {
        add_step(&sketch->paths, sketch->at, start);
        sketch->at = start;
    } while (sketch->paths.size - sketch->opened < 2 * (size_t)PATH_BYTES && follow(strokes, &start, pen));
}

static void write_paths(Strokes *strokes, const Pen *pens, uint32_t pen_count, Buffer *out) {
    Sketch *sketches = NEW_ZEROED(Sketch, pen_count);
    for (size_t i = 0; i < strokes->count; i++)
        for (const Keyed *half = &strokes->halves[i]; !(half->item & DRAWN);)
            sketch_chain(strokes, &sketches[half->item], start_of(*half), half->item);
    for (uint32_t pen = 0; pen < pen_count; pen++) {
        if (!sketches[pen].paths.size) continue;
        buffer_printf(out, "<g transform='scale(%g) translate(.5 .5)' fill='none' stroke='%s' stroke-width='%.3g'>\n",
                      strokes->grain, pens[pen].colour, pens[pen].width / strokes->grain);
        buffer_printf(out, "%s'/>\n</g>\n", buffer_text(&sketches[pen].paths));
        buffer_free(&sketches[pen].paths);
    }
    release(sketches);
}

void strokes_finish(Strokes *strokes, const Pen *pens, uint32_t pen_count, size_t most_bytes, Buffer *out) {
    const size_t start = out->size;
    if (strokes->count) drop_repeats(strokes);
    for (write_paths(strokes, pens, pen_count, out); out->size - start > most_bytes;) {
        out->size = start;
        coarsen(strokes);
        write_paths(strokes, pens, pen_count, out);
    }
    release(strokes->halves);
    *strokes = strokes_within(strokes->size);
}
