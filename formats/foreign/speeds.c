#include "formats/foreign/speeds.h"

#include "formats/foreign/earth.h"
#include "formats/foreign/osm_profile.h"
#include "formats/gis/layer.h"
#include "formats/io/number.h"

#include <ctype.h>
#include <unistd.h>

/* In km/h, as for --kmh. Anything outside is taken for a mistake. */
static const double SLOWEST = 0.001, FASTEST = 10000;
enum { MOST_CLASSES_NAMED = 8 }; /* in a message or a note */

typedef struct {
    double kmh; /* NAN for a class that a road has, and the file lacks */
    bool is_met;
} ClassSpeed;

struct ClassSpeeds {
    const char *file;
    Buffer heading;    /* of the column of classes; may be empty */
    NameTable classes; /* the file's, and then the others that roads have */
    ClassSpeed *of;
    size_t room;
};

/* Not "kmph", nor the middle of a word. */
bool heading_says_mph(Name heading) {
    for (size_t at = 0; at + 3 <= heading.length; at++) {
        const Name word = {heading.text + at, 3};
        const bool after_k = at && tolower((uint8_t)heading.text[at - 1]) == 'k';
        const bool goes_on = at + 3 < heading.length && islower((uint8_t)heading.text[at + 3]);
        if (names_alike(word, name_from("mph")) && !after_k && !goes_on) return true;
    }
    return false;
}

double parse_speed(Name text, bool in_miles) {
    const Name number = take_until(&text, "kKmM"), unit = text;
    double speed = 0;
    if (parse_amount(trimmed(number), &speed)) return NAN;
    if (unit.length ? names_alike(unit, name_from("mph")) : in_miles) return speed * KM_PER_MILE;
    return !unit.length || name_alike_among(unit, "km/h kmh kph kmph") ? speed : NAN;
}

static ClassSpeed *entry_of(ClassSpeeds *speeds, Name road_class) {
    const uint32_t count = speeds->classes.count, index = names_add(&speeds->classes, road_class);
    RESERVE(speeds->of, speeds->room, (size_t)index + 1);
    if (index == count) speeds->of[index] = (ClassSpeed){.kmh = NAN};
    return &speeds->of[index];
}

typedef struct {
    size_t road_class, speed;
} SpeedColumns;

static bool heading_says_speed(Name heading) {
    return name_alike_among(heading, "speed kmh km/h kph speed_kmh") || heading_says_mph(heading);
}

/* Of two columns the speeds are the second, unless the first is headed so; of more, they are the one with numbers. The
 * classes, which may be numbers too, are the first of the others. */
static SpeedColumns speed_columns(const Table *table) {
    size_t filled = 0, numeric = 0, last_filled = 0, last_numeric = 0, first = 0;
    for (size_t column = 0; column < table->width; column++) {
        if (table->profiles[column].empty && table->width > 2) continue;
        filled++, last_filled = column;
        if (table->profiles[column].numeric) numeric++, last_numeric = column;
    }
    if (filled < 2 || (filled > 2 && numeric != 1))
        table_die_listing(table, "--speeds takes a table of two columns, the class of road and its km/h");
    const bool is_turned = numeric == 1 && table->headings && heading_says_speed(table->headings[last_numeric]);
    const size_t speed = filled > 2 || is_turned ? last_numeric : last_filled;
    while (first == speed || (table->profiles[first].empty && table->width > 2)) first++;
    return (SpeedColumns){first, speed};
}

static void list_class(ClassSpeeds *speeds, const Text *where, Name road_class, double kmh) {
    ClassSpeed *const entry = entry_of(speeds, road_class);
    if (kmh != 0 && (kmh < SLOWEST || kmh > FASTEST))
        text_die(where, "the speed of \"%.*s\" must be from %g to %g km/h, or 0 to close it",
                 NAME_ARGS(excerpt(road_class)), SLOWEST, FASTEST);
    if (!isnan(entry->kmh) && entry->kmh != kmh)
        text_die(where, "the class \"%.*s\" had another speed before", NAME_ARGS(excerpt(road_class)));
    entry->kmh = kmh;
}

/* Speeds with units look like words, so whether the first row is a header is settled here. */
static void read_classes(ClassSpeeds *speeds, Table *table) {
    const SpeedColumns columns = speed_columns(table);
    const size_t column = columns.speed, classes = columns.road_class;
    bool in_miles = false, is_first = true;
    table->header_is_uncertain = false;
    for (const Name *row = table->headings; row || table_next_row(table); row = NULL, is_first = false) {
        const Name cell = row ? row[column] : table_cell(table, column);
        double kmh = parse_speed(cell, in_miles);
        if (is_first && isnan(kmh) && (row || (cell.length && isalpha((uint8_t)*cell.text)))) {
            buffer_add_name(&speeds->heading, row ? row[classes] : table_cell(table, classes));
            in_miles = heading_says_mph(cell);
            continue;
        }
        if (!row && (isnan(kmh) || looks_numeric(cell)))
            kmh = table_amount(table, column, "speed") * (in_miles ? KM_PER_MILE : 1);
        list_class(speeds, &table->text,
                   row ? expect_name(&table->text, row[classes], "class") : table_name(table, classes, "class"), kmh);
    }
}

static ClassSpeeds *class_speeds_read(const char *path) {
    if (!strpbrk(path, "./-") && access(path, F_OK) != 0)
        die("--speeds takes limit, typical or a file, and there is no file \"%s\"", path);
    LayerFacts facts;
    Table table = table_open(text_from(layer_open(path, (LayerRequest){0}, &facts)));
    crs_free(&facts.crs);
    ClassSpeeds *const speeds = NEW_ZEROED(ClassSpeeds, 1);
    speeds->file = strcmp(path, "-") == 0 ? "standard input" : path;
    if (table.width) read_classes(speeds, &table);
    if (!speeds->classes.count) die("%s: there are no classes of road in this file", speeds->file);
    table_close(&table);
    return speeds;
}

double class_speed(ClassSpeeds *speeds, Name road_class) {
    if (!speeds || !road_class.length) return NAN;
    ClassSpeed *const entry = entry_of(speeds, road_class);
    entry->is_met = true;
    return entry->kmh;
}

const char *class_attribute(const Text *where, const ReadOptions *options, bool (*has)(void *layer, Name heading),
                            void *layer) {
    if (!options->class_speeds || options->road_class) return options->road_class;
    const char *const usual[] = {buffer_text(&options->class_speeds->heading), "fclass", "highway", "class"};
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        if (*usual[i] && has(layer, name_from(usual[i]))) return usual[i];
    die("%s: no attribute is called fclass, highway or class; --class names the one that holds the class of road",
        where->input->name);
}

typedef enum { CLASSES_USED, CLASSES_UNMET, CLASSES_UNLISTED } ClassGroup;

/* Appends the first few of a group, the used ones with their speeds, and returns how many it has. */
static uint32_t name_classes(const ClassSpeeds *speeds, ClassGroup group, Buffer *out) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < speeds->classes.count; i++) {
        const ClassSpeed entry = speeds->of[i];
        const ClassGroup own = isnan(entry.kmh) ? CLASSES_UNLISTED : entry.is_met ? CLASSES_USED : CLASSES_UNMET;
        if (own != group || count++ >= MOST_CLASSES_NAMED) continue;
        const char *quote = group == CLASSES_USED ? "" : "\"";
        buffer_printf(out, "%s%s%.*s%s", count > 1 ? ", " : "", quote,
                      NAME_ARGS(excerpt(names_get(&speeds->classes, i))), quote);
        if (group == CLASSES_USED && entry.kmh > 0) buffer_printf(out, " %.4g km/h", entry.kmh);
        if (group == CLASSES_USED && entry.kmh == 0) buffer_add_text(out, " closed");
    }
    if (count > MOST_CLASSES_NAMED) buffer_printf(out, " and %u more", count - MOST_CLASSES_NAMED);
    return count;
}

static void class_speeds_close(ClassSpeeds *speeds, bool is_osm, bool by_time) {
    Buffer unmet = {0}, unlisted = {0};
    if (name_classes(speeds, CLASSES_UNMET, &unmet))
        complain("%s: no road%s has the class %s", speeds->file, is_osm ? " that is open to this --profile" : "",
                 buffer_text(&unmet));
    if (name_classes(speeds, CLASSES_UNLISTED, &unlisted) && by_time)
        complain("%s: does not list %s; those roads go at %s", speeds->file, buffer_text(&unlisted),
                 is_osm ? "their speed without --speeds" : "their own speed or at --kmh");
    buffer_free(&unmet);
    buffer_free(&unlisted);
    buffer_free(&speeds->heading);
    names_free(&speeds->classes);
    RELEASE(speeds->of, speeds);
}

void speeds_open(ReadOptions *options) {
    const Name speeds = name_from(options->speeds ? options->speeds : "limit");
    options->typical = name_is(speeds, "typical");
    if (!options->typical && !name_is(speeds, "limit")) options->class_speeds = class_speeds_read(speeds.text);
    if (options->kmh > 0 && !options->by_time) die("--kmh goes with --cost time");
    if (options->road_class && !options->class_speeds) die("--class goes with --speeds FILE");
}

/* The metres in a unit of the points' distances. */
static double metres_among_points(const char *file, const Draft *draft) {
    if (draft->traits.unit == UNIT_METRES) return 1;
    const char *system = draft_note(draft, NOTE_CRS);
    Crs crs = system ? crs_look_up(file, name_from(system), false) : (Crs){0};
    const double metres = crs.metres;
    crs_free(&crs);
    if (metres == 0) complain("%s: --kmh takes the coordinates for metres; --crs says what they are", file);
    return metres == 0 ? 1 : metres;
}

static void scale_points(const char *file, const ReadOptions *options, Draft *draft, Buffer *note) {
    if (options->speeds) die("%s: points have no roads for --speeds; give --kmh", file);
    if (options->by_time && !(options->kmh > 0)) die("%s: --cost time needs --kmh for points", file);
    if (!options->by_time && !(options->detour > 1)) return;
    Traits *const traits = &draft->traits;
    traits->scale = options->detour > 1 ? options->detour : 1;
    buffer_add_text(note, options->by_time ? "Times are estimated from " : "Distances are estimated as ");
    if (options->detour > 1) buffer_printf(note, "%.15g times ", options->detour);
    buffer_add_text(note, "the straight line");
    if (!options->by_time) return;
    traits->scale *= metres_among_points(file, draft) * KMH_PER_METRE_A_SECOND / options->kmh;
    set_length_unit(draft, 0);
    traits->unit = UNIT_SECONDS;
    buffer_printf(note, " at %.15g km/h", options->kmh);
}

static void describe_osm_speeds(const ReadOptions *options, Buffer *note) {
    if (options->traveller == PROFILE_CAR) {
        buffer_add_text(note, options->typical ? "driving at typical speeds" : "driving at the speed limit");
    } else {
        buffer_printf(note, "%s at %.15g km/h", options->traveller == PROFILE_BIKE ? "cycling" : "walking",
                      osm_own_speed(options));
    }
}

static void describe_classes(const ClassSpeeds *speeds, const char *lead, Buffer *note) {
    Buffer list = {0};
    if (speeds && name_classes(speeds, CLASSES_USED, &list))
        buffer_printf(note, "%sspeeds by class of road (%s)", lead, buffer_text(&list));
    buffer_free(&list);
}

static void describe_osm(const ReadOptions *options, Buffer *note) {
    Buffer list = {0};
    buffer_add_text(note, "Times are for ");
    const size_t start = note->size;
    describe_classes(options->class_speeds, "", note);
    const bool has_classes = note->size > start;
    if (!has_classes || name_classes(options->class_speeds, CLASSES_UNLISTED, &list)) {
        if (has_classes) buffer_add_text(note, ", and elsewhere for ");
        describe_osm_speeds(options, note);
    }
    buffer_add_text(note, options->typical ? ", slowed by junctions and rough ground but not by traffic"
                                           : ", with no delay at junctions or in traffic");
    buffer_free(&list);
}

static void describe_lines(const ReadOptions *options, Buffer *note) {
    const double common = options->speed ? parse_speed(name_from(options->speed), false) : NAN;
    const double kmh = common > 0 ? common : options->kmh;
    buffer_add_text(note, "Times are for ");
    const size_t start = note->size;
    if (options->speed && !(common > 0)) buffer_add_text(note, "each road's own speed in the data");
    describe_classes(options->class_speeds, note->size > start ? ", or else " : "", note);
    if (kmh > 0) buffer_printf(note, "%s%.6g km/h", note->size > start ? ", or else " : "", kmh);
    buffer_add_text(note, ", with no delay at junctions or in traffic");
}

static void divide_times(const char *file, double factor, Draft *draft) {
    Traits *const traits = &draft->traits;
    if (traits->unit != UNIT_SECONDS) die("%s: --speed-factor needs times, and these are none; see --cost time", file);
    traits->scale /= factor;
    EdgeList *const lists[] = {&draft->two_way, &draft->one_way};
    for (size_t side = 0; side < COUNT_OF(lists); side++)
        for (size_t i = 0; i < lists[side]->count; i++) {
            Edge *const edge = &lists[side]->edges[i];
            edge->length = to_thousandths(edge->length / factor);
            if (edge->length > LARGEST_NUMBER) die("%s: --speed-factor makes a time longer than 1e90", file);
        }
}

/* The note so far, without its full stop. */
static void describe_times(const Format *format, const ReadOptions *options, const Draft *draft, Buffer *note) {
    const char *earlier = draft_note(draft, NOTE_TIMES);
    if (earlier) {
        buffer_add(note, earlier, strlen(earlier) - name_ends_with(name_from(earlier), "."));
    } else if (format->read == read_osm) {
        describe_osm(options, note);
    } else if (format->read == read_lines || format->read == read_geojson) {
        describe_lines(options, note);
    } else if (format->read != read_gmg || options->speed_factor > 0) {
        buffer_add_text(note, "Times are those of the source file");
    }
}

void speeds_finish(const char *file, const Format *format, const ReadOptions *options, Draft *draft) {
    const Traits *traits = &draft->traits;
    Buffer note = {0};
    if (traits->kind == SPACE_POINTS) {
        scale_points(file, options, draft, &note);
    } else if (options->detour > 0) {
        die("%s: --detour applies only to points, and this is a network", file);
    }
    if (!note.size && traits->unit == UNIT_SECONDS) describe_times(format, options, draft, &note);
    if (options->speed_factor > 0) {
        divide_times(file, options->speed_factor, draft);
        buffer_printf(&note, "; all speeds are multiplied by %.15g", options->speed_factor);
    }
    if (traits->scale > LARGEST_SCALE || (traits->scale > 0 && traits->scale < 1 / LARGEST_SCALE))
        die("%s: that would scale the distances by more than %g", file, LARGEST_SCALE);
    if (note.size) {
        buffer_add_char(&note, '.');
        draft_set_note(draft, NOTE_TIMES, buffer_name(&note));
    }
    buffer_free(&note);
    if (options->speeds && !options->by_time)
        complain("%s: is measured by length, so --speeds only closes roads; --cost time gives times", file);
    if (options->class_speeds) class_speeds_close(options->class_speeds, format->read == read_osm, options->by_time);
}
