#include "tools/common/query_flags.h"

#include "formats/gis/crs.h"
#include "formats/io/number.h"
#include "formats/records/json.h"

#include <ctype.h>

static const struct {
    const char *suffix;
    Unit unit;
    double size;
} SUFFIXES[] = {{"m", UNIT_METRES, 1},         {"km", UNIT_METRES, 1000}, {"ft", UNIT_METRES, 0.3048},
                {"mi", UNIT_METRES, 1609.344}, {"s", UNIT_SECONDS, 1},    {"min", UNIT_SECONDS, 60},
                {"h", UNIT_SECONDS, 3600}};

static const char *const UNIT_ADVICE[UNITS] = {
    [UNIT_UNKNOWN] = "this graph does not say what its lengths measure, so give a plain number",
    [UNIT_METRES] = "this graph's lengths are in metres, so give m, km, ft or mi, or convert it with --cost time",
    [UNIT_SECONDS] = "this graph's lengths are in seconds, so give s, min or h"};

double distance_in(const Space *space, FlagValue flag) {
    const char *text = flag.text;
    const char *suffix = text + strlen(text);
    while (suffix > text && isalpha((unsigned char)suffix[-1])) suffix--;
    double value = 0;
    const bool is_number = !parse_amount(trimmed((Name){text, (size_t)(suffix - text)}), &value);
    if (is_number && !*suffix) return value;
    for (size_t i = 0; is_number && i < COUNT_OF(SUFFIXES); i++) {
        if (strcmp(suffix, SUFFIXES[i].suffix) != 0) continue;
        const double metres = SUFFIXES[i].unit == UNIT_METRES ? metres_in_length(space) : 0;
        if (metres > 0) return without_binary_noise(value * SUFFIXES[i].size / metres);
        if (SUFFIXES[i].unit != space->traits.unit)
            usage_error("--%s %s: %s", flag.name, text, UNIT_ADVICE[space->traits.unit]);
        return without_binary_noise(value * SUFFIXES[i].size);
    }
    usage_error("--%s takes a number from 0 up, or one with m, km, ft, mi, s, min or h, not \"%s\"", flag.name, text);
}

/* A plain number that is this small was most likely meant in minutes or kilometres. */
void note_small_distance(const Space *space, FlagValue flag) {
    const Unit unit = space->traits.unit;
    const char *text = flag.text;
    double value = 0;
    if (!text || strncmp(text, "power:", strlen("power:")) == 0) return;
    if (parse_amount(name_from(strchr(text, ':') ? strchr(text, ':') + 1 : text), &value) || value == 0) return;
    if (unit == UNIT_SECONDS && value < 60)
        complain("--%s %s is in seconds; for minutes, write %smin", flag.name, text, text);
    if (unit == UNIT_METRES && value < 100)
        complain("--%s %s is in metres; for kilometres, write %skm", flag.name, text, text);
}

void note_small_distances(const QueryFlags *flags, const Space *space) {
    for (FieldId field = 0; field < FIELDS; field++)
        if (FIELD_TABLE[field].type == VALUE_DISTANCE || FIELD_TABLE[field].type == VALUE_SHAPE)
            note_small_distance(space, flags->fields[field]);
    const char *rate = flags->fields[FIELD_RATE].text;
    if (rate && !strchr(rate, '/') && space->traits.unit != UNIT_UNKNOWN)
        complain("--rate %s is for each %s, write %s/%s", rate,
                 space->traits.unit == UNIT_METRES ? "metre; for kilometres" : "second; for hours", rate,
                 space->traits.unit == UNIT_METRES ? "km" : "h");
}

static double amount_in(FlagValue flag) {
    double value = 0;
    if (parse_amount(name_from(flag.text), &value))
        usage_error("--%s takes a number from 0 up, not \"%s\"%s", flag.name, flag.text,
                    strchr(flag.text, ',') ? "; write it without commas, and any decimals after a point" : "");
    return value;
}

/* --busy lists worths until the chance that so many sites are all busy is below this, or until they are so many. */
static const double NEGLIGIBLE_CHANCE = 1e-12;
enum { MOST_WORTHS = 4096 };

/* --backup W, or --busy Q for Daskin's expected covering. */
static void put_worths(Buffer *out, FlagValue flag, const char *key) {
    const bool is_backup = strcmp(flag.name, "backup") == 0;
    double share = 0, worths[MOST_WORTHS];
    if (parse_amount(name_from(flag.text), &share) || share > 1 || (share == 1 && !is_backup))
        usage_error("--%s takes a number from 0 %s 1, not \"%s\"", flag.name, is_backup ? "to" : "to below", flag.text);
    if (is_backup) {
        json_put_numbers(out, key, (double[]){1, share}, 2);
        return;
    }
    uint32_t count = 0;
    for (double all_busy = 1; all_busy >= NEGLIGIBLE_CHANCE && count < MOST_WORTHS; all_busy *= share)
        worths[count++] = without_binary_noise((1 - share) * all_busy);
    json_put_numbers(out, key, worths, count);
}

/* A shape's number is a distance, and may have a unit, unless it is called K. --cover gives only the number. */
static void put_shape(Buffer *out, FlagValue flag, const FieldRow *row, const Space *space) {
    const char *colon = strchr(flag.text, ':');
    Name word = {flag.text, colon ? (size_t)(colon - flag.text) : strlen(flag.text)};
    FlagValue number = {flag.name, colon ? colon + 1 : NULL};
    Buffer known = {0};
    uint32_t shape = 0;
    for (uint32_t i = 1; row->words[i]; i++) {
        const Name own = {row->words[i], strcspn(row->words[i], ":")};
        if (name_is(own, flag.name)) word = own, number.text = flag.text;
        if (!shape && name_compare(own, word) == 0 && !number.text == !own.text[own.length]) shape = i;
        buffer_printf(&known, "%s%s", i == 1 ? "" : row->words[i + 1] ? ", " : " or ", row->words[i]);
    }
    if (!shape) usage_error("--%s takes %s, not \"%s\"", flag.name, buffer_text(&known), flag.text);
    buffer_free(&known);
    json_add_key(out, row->key);
    buffer_printf(out, "\"%.*s", NAME_ARGS(word));
    if (number.text) {
        const double scale = strchr(row->words[shape], 'K') ? amount_in(number) : distance_in(space, number);
        if (scale == 0 && !(row->may_be_zero >> shape & 1))
            usage_error("--%s %s: the number must be above 0", flag.name, flag.text);
        buffer_add_char(out, ':');
        buffer_add_number(out, scale);
    }
    buffer_add_char(out, '"');
}

/* As in 0.35/km, or 12/100km. Without a stroke it is for the graph's own unit. */
static double rate_in(const Space *space, FlagValue flag) {
    const char *stroke = strchr(flag.text, '/');
    double rate = 0;
    if (parse_amount((Name){flag.text, stroke ? (size_t)(stroke - flag.text) : strlen(flag.text)}, &rate) ||
        rate == 0 || (stroke && !stroke[1]))
        usage_error("--%s takes a number above 0 for a unit of length or time, as in 0.35/km or 40/h, not \"%s\"",
                    flag.name, flag.text);
    if (!stroke) return rate;
    Buffer length = {0};
    buffer_printf(&length, "%s%s", isalpha((unsigned char)stroke[1]) ? "1" : "", stroke + 1);
    rate /= distance_in(space, (FlagValue){flag.name, buffer_text(&length)});
    buffer_free(&length);
    if (!isnormal(rate)) usage_error("--%s %s is out of range", flag.name, flag.text);
    return without_binary_noise(rate);
}

double share_in(FlagValue flag) {
    double value = 0;
    if (parse_share(name_from(flag.text), &value) || value == 0 || value > 1)
        usage_error("--%s takes a number above 0, and up to 1, not \"%s\"", flag.name, flag.text);
    return value;
}

bool flags_count_sites(const QueryFlags *flags) {
    const char *objective = flags->fields[FIELD_MINIMIZE].text;
    return objective && strcmp(objective, FIELD_TABLE[FIELD_MINIMIZE].words[MINIMIZE_SITES]) == 0;
}

static void put_flag(Buffer *out, FlagValue flag, FieldId field, const Space *space) {
    const FieldRow *row = &FIELD_TABLE[field];
    if (field == FIELD_ATTRACTION && amount_in(flag) == 0) usage_error("--%s must be above 0", flag.name);
    switch (row->type) {
    case VALUE_AMOUNTS: put_worths(out, flag, row->key); break;
    case VALUE_BY_SITE:
    case VALUE_AMOUNT:
        json_put_number(out, row->key, field == FIELD_RATE ? rate_in(space, flag) : amount_in(flag));
        break;
    case VALUE_SHARE: json_put_number(out, row->key, share_in(flag)); break;
    case VALUE_DISTANCE: json_put_number(out, row->key, distance_in(space, flag)); break;
    case VALUE_SWITCH: json_put_bool(out, row->key, strcmp(flag.text, "true") == 0); break;
    case VALUE_LABEL:
    case VALUE_CHOICE: json_put_text(out, row->key, flag.text); break;
    case VALUE_SHAPE: put_shape(out, flag, row, space); break;
    case VALUE_CUSTOMERS:
    case VALUE_BY_CUSTOMER:
    case VALUE_COUNT:
    case VALUE_SITE_ROWS:
    case VALUE_SITES: die("--%s cannot give \"%s\"", flag.name, row->key);
    }
}

void put_query_flags(Buffer *out, const QueryFlags *flags, const Space *space) {
    for (FieldId field = 0; field < FIELDS; field++)
        if (flags->fields[field].text) put_flag(out, flags->fields[field], field, space);
}

DefaultP default_p_from(const Options *options) {
    const double added = options->query.add;
    if (isnan(added)) return (DefaultP){options->p ? P_GIVEN : P_UNLESS_FREE, options->p};
    if (options->p) usage_error("give -p, which counts the fixed sites too, or --add, which does not; not both");
    if (added != floor(added)) usage_error("--add takes a whole number, not %g", added);
    return (DefaultP){P_ADDED, (uint32_t)added};
}
