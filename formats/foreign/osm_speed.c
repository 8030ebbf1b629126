/* The values of OpenStreetMap's keys maxspeed and duration. */
#include "formats/foreign/earth.h"
#include "formats/foreign/osm_profile.h"
#include "formats/io/number.h"

/* In km/h. UNLIMITED_SPEED stands for maxspeed=none, and a limit above FASTEST_CREDIBLE is ignored. */
enum { UNLIMITED_SPEED = 130 };
static const double FASTEST_CREDIBLE = 300;
/* In seconds. A longer duration than a month is taken for a mistake. */
enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR };
static const double LONGEST_CREDIBLE = 31 * DAY;
#define KM_PER_NAUTICAL_MILE 1.852

/* The first row that fits counts. */
static const struct {
    const char *zones, *countries; /* NULL for any country */
    double limit;
} ZONES[] = {
    {"urban", "BE-BRU", 30},
    {"urban", "PH", 40},
    {"urban", "BY RU ZA", 60},
    {"urban nsl_restricted", "GB UK", 30 * KM_PER_MILE},
    {"urban", NULL, 50},
    {"rural", "BE-BRU BE-VLG SE", 70},
    {"rural", "CA-ON CH DK FR NL NO PH RS", 80},
    {"rural", "AT DE ZA", 100},
    {"rural nsl_single", "GB UK", 60 * KM_PER_MILE},
    {"rural", NULL, 90},
    {"trunk", "ES", 90},
    {"trunk", "AT CH NL PT RO RS", 100},
    {"trunk expressway", "PL", 120},
    {"trunk", NULL, 110},
    {"motorway", "JP PH", 100},
    {"motorway", "BY NO RU", 110},
    {"motorway", "BE CH ES PT", 120},
    {"motorway", "BG PL", 140},
    {"motorway nsl_dual", "GB UK", 70 * KM_PER_MILE},
    {"motorway", NULL, 130},
    {"living_street", "AT", WALKING_SPEED},
    {"living_street", "DE", 7},
    {"living_street", NULL, 20},
    {"bicycle_road", NULL, 30},
    {"walk", NULL, WALKING_SPEED},
    {"none", NULL, UNLIMITED_SPEED},
};

/* Takes a number off the front of `rest`. False where there is none. */
static bool take_number(Name *rest, double *number) {
    Name digits = {rest->text, 0};
    while (digits.length < rest->length && strchr("0123456789.", rest->text[digits.length])) digits.length++;
    *rest = name_after(*rest, digits.length);
    return digits.length && !parse_amount(digits, number);
}

/* A region, such as BE-WAL, falls back on its country. */
static bool lies_in(Name region, const char *countries) {
    return !countries || name_alike_among(region, countries) ||
           (region.length > 2 && name_alike_among((Name){region.text, 2}, countries));
}

/* "50", "30 mph", "none", "walk", or a country's rule such as "AT:urban" or "DE:zone30". 0 for anything else. */
static double speed_limit(Name value) {
    if (!value.length) return 0;
    value = trimmed(value);
    const char *colon = memchr(value.text, ':', value.length);
    const Name country = {value.text, colon ? (size_t)(colon - value.text) : 0};
    if (colon) value = name_after(value, country.length + 1);
    if (take_prefix(&value, "zone")) take_prefix(&value, ":");
    const Name zone = value;
    double speed = 0;
    if (!take_number(&value, &speed)) {
        for (size_t i = 0; i < COUNT_OF(ZONES); i++)
            if (name_among(zone, ZONES[i].zones) && lies_in(country, ZONES[i].countries)) return ZONES[i].limit;
        return 0;
    }
    if (speed < 1 || speed > FASTEST_CREDIBLE) return 0;
    const Name unit = trimmed(value);
    if (name_starts_with(unit, "mph") || (!unit.length && lies_in(country, "GB UK US"))) return speed * KM_PER_MILE;
    return name_starts_with(unit, "knots") ? speed * KM_PER_NAUTICAL_MILE : speed;
}

double osm_speed_limit(const Name tags[TAGS], Tag directional) {
    double limit = speed_limit(tags[directional]);
    if (limit == 0) limit = speed_limit(tags[TAG_MAXSPEED]);
    /* These keys may also name a source, such as "sign" or a year; only a country's rule is a limit. */
    for (Tag tag = TAG_MAXSPEED_TYPE; limit == 0 && tag <= TAG_ZONE_TRAFFIC; tag++)
        if (tags[tag].length && memchr(tags[tag].text, ':', tags[tag].length)) limit = speed_limit(tags[tag]);
    return limit;
}

/* What follows the P. Before the T, an M would be months. */
static double iso_duration(Name rest) {
    double seconds = 0, number = 0;
    for (bool in_time = false; rest.length;) {
        in_time |= take_prefix(&rest, "T");
        if (!take_number(&rest, &number) || !rest.length) return 0;
        const char unit = *rest.text;
        if (in_time ? unit != 'H' && unit != 'M' && unit != 'S' : unit != 'D') return 0;
        seconds += number * (unit == 'D' ? DAY : unit == 'H' ? HOUR : unit == 'M' ? MINUTE : 1);
        rest = name_after(rest, 1);
    }
    return seconds;
}

static double clock_duration(Name rest) {
    double parts[3] = {0};
    size_t count = 0;
    do {
        if (count == COUNT_OF(parts) || !take_number(&rest, &parts[count++])) return 0;
    } while (take_prefix(&rest, ":"));
    if (rest.length) return 0;
    return count == 1 ? parts[0] * (double)MINUTE : parts[0] * (double)HOUR + parts[1] * (double)MINUTE + parts[2];
}

double osm_duration(Name value) {
    if (!value.length) return 0;
    value = trimmed(value);
    const double seconds = take_prefix(&value, "P") ? iso_duration(value) : clock_duration(value);
    return seconds <= LONGEST_CREDIBLE ? seconds : 0;
}
