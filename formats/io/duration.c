#include "formats/io/duration.h"

#include "formats/io/number.h"
#include "formats/io/text.h"

#include <ctype.h>
#include <math.h>

enum { MINUTE = 60, HOUR = 3600, DAY = 86400 };
enum { LONGEST_DURATION = 64 }; /* bytes */

static Name take_span(Name *rest, int (*belongs)(int)) {
    Name span = {rest->text, 0};
    while (span.length < rest->length && belongs((unsigned char)span.text[span.length])) span.length++;
    *rest = name_after(*rest, span.length);
    return span;
}

static int is_in_number(int c) {
    return isdigit(c) || c == '.' || c == ',';
}

static int is_between_parts(int c) {
    return c == ' ' || c == '.' || c == ',' || c == 0xC2 || c == 0xA0; /* the last two are a no-break space */
}

/* A decimal comma will do, but not in 1,200, where it could mark thousands. */
static bool take_amount(Name *rest, double *value) {
    char plain[LONGEST_DURATION];
    const Name digits = take_span(rest, is_in_number);
    memcpy(plain, digits.text, digits.length);
    char *const comma = memchr(plain, ',', digits.length);
    if (comma && plain + digits.length - comma == sizeof ",200" - 1) return false;
    if (comma) *comma = '.';
    return !parse_number((Name){plain, digits.length}, value);
}

static double seconds_in(Name unit) {
    if (name_alike_among(unit, "d day days")) return DAY;
    if (name_alike_among(unit, "h hr hrs hour hours std stunde stunden heure heures hora horas")) return HOUR;
    if (name_alike_among(unit, "m mn min mins minute minutes minuten minuto minutos")) return MINUTE;
    return name_alike_among(unit, "s sec secs second seconds sek seg");
}

static DurationForm add_clock(Name rest, double *seconds) {
    double unit = HOUR, part = 0;
    do {
        if (unit < 1 || !take_amount(&rest, &part) || (unit < (double)HOUR && part >= (double)MINUTE))
            return DURATION_NONE;
        *seconds += part * unit;
        unit /= (double)MINUTE;
    } while (take_prefix(&rest, ":"));
    return rest.length ? DURATION_NONE : unit < 1 ? DURATION_THREE_PARTS : DURATION_TWO_PARTS;
}

DurationForm parse_duration(Name text, double *seconds) {
    *seconds = 0;
    const bool is_iso = take_prefix(&text, "PT");
    if (!text.length || text.length > LONGEST_DURATION || !isdigit((unsigned char)*text.text)) return DURATION_NONE;
    bool only_m = !is_iso;
    for (double last_unit = 2 * DAY, amount = 0; text.length; take_span(&text, is_between_parts)) {
        const Name part = text;
        if (!take_amount(&text, &amount)) return DURATION_NONE;
        if (name_starts_with(text, ":")) return last_unit >= (double)DAY ? add_clock(part, seconds) : DURATION_NONE;
        take_span(&text, is_between_parts);
        const Name word = take_span(&text, isalpha);
        /* Minutes need no unit after hours, as in 1h06. */
        const double unit = !word.length && last_unit == (double)HOUR ? (double)MINUTE : seconds_in(word);
        if (unit == 0 || unit >= last_unit) return DURATION_NONE;
        only_m &= names_alike(word, name_from("m"));
        *seconds += round(amount * unit * 1e6) / 1e6; /* so that 1.1 h is 3960 s to the last bit */
        last_unit = unit;
    }
    return only_m ? DURATION_OR_METRES : DURATION_WITH_UNITS;
}
