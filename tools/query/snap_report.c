/* Tells the user how far the rows lie from the graph, and whether that matters. */
#include "formats/draw/readable.h"
#include "formats/foreign/points.h"
#include "formats/io/text.h"
#include "tools/query/rows.h"

/* Snapping is worth a message where the mean or the largest move is more than these shares of a typical trip. Lower
 * shares would nag, and higher ones miss a changed answer. Among points no move is needed, so almost any counts. */
static const double MEAN_SHARE = 0.05, LARGEST_SHARE = 0.25, SHARE_AMONG_POINTS = 0.001;
/* A building stands this far from the middle of its street. */
static const double SETBACK_METRES = 25;

typedef struct {
    const Row *farthest; /* NULL where no row was snapped */
    size_t count, remote_count;
    double sum;
} SnapTally;

static void tally_snaps(SnapTally *tally, const Rows *rows) {
    for (size_t i = 0; i < rows->count; i++) {
        const Row *row = &rows->rows[i];
        if (isnan(row->snap)) continue;
        tally->count++;
        tally->remote_count += row->snap > remote_distance(rows);
        tally->sum += row->snap;
        if (!tally->farthest || row->snap > tally->farthest->snap) tally->farthest = row;
    }
}

static void report_largest_snap(const Rows *rows, size_t count, const Row *farthest) {
    Buffer where = {0};
    const bool by_row = rows_share_a_line(rows);
    if (farthest->snap > 0) {
        buffer_printf(&where, ", at %s %llu", by_row ? "row" : "line",
                      (unsigned long long)(by_row ? farthest->number : farthest->line));
        if (farthest->has_id)
            buffer_printf(&where, " (\"%.*s\")", NAME_ARGS(excerpt(names_get(&rows->labels, farthest->label))));
    }
    complain("%s: %s %zu point%s; the largest snap distance is %s%s%s", rows->file,
             rows->attach ? "attached" : "snapped", count, plural(count), figure(farthest->snap, 3).text,
             snap_unit(rows->space), buffer_text(&where));
    buffer_free(&where);
}

void report_snaps(const Rows *rows, bool legs_are_free) {
    SnapTally tally = {0};
    tally_snaps(&tally, rows);
    if (!tally.farthest) return;
    const bool among_points = rows->attach && rows->space->traits.kind == SPACE_POINTS;
    const char *unit = snap_unit(rows->space);
    if (!among_points) report_largest_snap(rows, tally.count, tally.farthest);
    if (!rows->attach || !tally.remote_count) return;
    complain_of_row(rows, tally.farthest, "is %s%s from the nearest %s, and %zu of the %zu rows %s beyond %s%s%s",
                    figure(tally.farthest->snap, 4).text, unit, among_points ? "point of the graph" : "road",
                    tally.remote_count, rows->count, tally.remote_count == 1 ? "is" : "are",
                    figure(remote_distance(rows), 4).text, unit,
                    among_points    ? ""
                    : legs_are_free ? "; with --access free they go that far for nothing"
                                    : "; they go there in a straight line, priced by --access");
}

/* The rows are judged as gm-convert judges a file of points, in which no two have one name. */
void report_strays(const Rows *rows) {
    if (!rows->has_points) return;
    const bool has_unique_labels = rows->labels.count == rows->count && !rows->faults;
    Draft points = {.traits = {.kind = SPACE_POINTS, .metric = rows->space->traits.metric},
                    .coordinates = NEW(Point, rows->count)};
    NameTable numbered = {0};
    Buffer name = {0};
    for (size_t i = 0; i < rows->count; i++) {
        const Row *row = &rows->rows[i];
        points.coordinates[i] = row->point;
        if (has_unique_labels) continue;
        name.size = 0;
        if (row->has_id) buffer_printf(&name, "%.*s, ", NAME_ARGS(excerpt(names_get(&rows->labels, row->label))));
        buffer_printf(&name, "row %u", row->number);
        names_add(&numbered, (Name){name.bytes, name.size});
    }
    points.names = has_unique_labels ? rows->labels : numbered;
    note_stray_points(rows->file, &points);
    release(points.coordinates);
    names_free(&numbered);
    buffer_free(&name);
}

static Place centre_of(const Rows *rows) {
    Place centre = {{0}};
    for (size_t i = 0, count = 0; i < rows->count; i++) {
        const Place place = metric_place(rows->space->traits.metric, row_location(rows, &rows->rows[i]));
        if (isnan(place.at[0])) continue;
        count++;
        for (int axis = 0; axis < AXES; axis++) centre.at[axis] += (place.at[axis] - centre.at[axis]) / (double)count;
    }
    return centre;
}

/* The customers' mean distance from their centre, which p sites divide by about the root of p. */
static double typical_trip(const Rows *rows, uint32_t site_count) {
    const Metric metric = rows->space->traits.metric;
    const Place centre = centre_of(rows);
    double count = 0, sum = 0;
    for (size_t i = 0; i < rows->count; i++) {
        const Place place = metric_place(metric, row_location(rows, &rows->rows[i]));
        if (isnan(place.at[0])) continue;
        count++;
        sum += metric_distance_at(metric, metric_separation(metric, &place, &centre));
    }
    return count > 0 ? sum / count / sqrt(site_count) : 0;
}

void recommend_attach(const Rows *files, uint32_t site_count) {
    const Traits *traits = &files->space->traits;
    SnapTally tally = {0};
    for (size_t i = 0; i < FILES; i++) tally_snaps(&tally, &files[i]);
    if (!tally.farthest || traits->kind == SPACE_COSTS) return;
    const double trip = typical_trip(&files[CUSTOMERS], site_count);
    const double mean = tally.sum / (double)tally.count, largest = tally.farthest->snap;
    const double setback = traits->metric == METRIC_GREAT_CIRCLE ? SETBACK_METRES : 0;
    const bool matters = traits->kind == SPACE_POINTS
                             ? largest > SHARE_AMONG_POINTS * trip
                             : largest > setback && (mean > MEAN_SHARE * trip || largest > LARGEST_SHARE * trip);
    if (!matters && !tally.remote_count) return;
    const char *unit = snap_unit(files->space);
    complain("rows move to their nodes for free, by %s%s on average and up to %s%s, which may change the answer; "
             "--attach OUT.gmg keeps them where they are",
             figure(mean, 3).text, unit, figure(largest, 3).text, unit);
}
