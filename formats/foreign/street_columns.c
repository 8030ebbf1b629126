#include "formats/foreign/street_columns.h"

#include "formats/io/headings.h"

#include <ctype.h>
#include <jansson.h>

/* Keys for heading_match(), from OpenStreetMap, HERE, TomTom, ArcGIS and Ordnance Survey. A shapefile cuts a heading to
 * ten characters. */
static const char *const KEYS[STREET_COLUMN_KINDS] = {
    [STREET_OPEN_IF] = "access accessible motorvehicle motorvehi motorcar vehicle car arauto drivable "
                       "driveable passable routable open isopen public ispublic",
    [STREET_CLOSED_IF] = "private isprivate privaterd closed isclosed closure roadclosed blocked gated restricted "
                         "impassable noaccess gesperrt",
    [STREET_RULES] = "accessrestrictions accessres",
    [STREET_FIRST_LEVEL] = "fzlev fzlevel fromzlev fromzlevel refzlevel felev fromelev flevel fromlevel startlevel "
                           "levelfrom zlevfrom startgrade*",
    [STREET_LAST_LEVEL] = "tzlev tzlevel tozlev tozlevel nrefzlevel nrefzleve telev toelev tlevel tolevel endlevel "
                          "levelto zlevto endgrade*",
    [STREET_LEVEL] = "layer level zlevel zlev gradelevel physicallevel bridge isbridge tunnel istunnel overpass niveau "
                     "ebene",
    [STREET_REVERSED] = "reversed",
};

bool heads_length_back(Name heading, Name length) {
    Buffer key = {0};
    buffer_add_text(&key, "reverse");
    for (size_t at = 0; at < length.length && !strchr("([", length.text[at]); at++)
        if (isalnum((unsigned char)length.text[at])) buffer_add_char(&key, (char)tolower(length.text[at]));
    const bool matches = key.size > strlen("reverse") && heading_match(heading, buffer_text(&key)) != SIZE_MAX;
    buffer_free(&key);
    return matches;
}

/* As in TF_Minutes, time_back and maxspeed:backward, but not lanes:backward. */
static bool heads_way_back(Name heading, bool by_time) {
    return heading_is(heading, COLUMN_REVERSE_LENGTH) ||
           (heading_has_key(heading, "reverse rev backward backwards back bwd return tf ba") &&
            (heading_has_word(heading, COLUMN_COST_WORD) ||
             (by_time && heading_has_key(heading, "speed maxspeed kmh kph mph"))));
}

StreetColumn street_column(Name heading, Name length, bool by_time) {
    if (names_alike(heading, length)) return STREET_OTHER;
    if (is_oneway_heading(heading)) return STREET_DIRECTION;
    if (heads_length_back(heading, length)) return STREET_LENGTH_BACK;
    if (heads_way_back(heading, by_time)) return STREET_WAY_BACK;
    for (StreetColumn kind = 0; kind < STREET_COLUMN_KINDS; kind++)
        if (KEYS[kind] && heading_match(heading, KEYS[kind]) != SIZE_MAX) return kind;
    return STREET_OTHER;
}

void unread_count(UnreadColumns *unread, StreetColumn kind, Name heading) {
    Buffer *const first = &unread->headings[kind];
    if (!unread->counts[kind]) buffer_add_name(first, heading);
    unread->counts[kind] += names_alike(heading, buffer_name(first));
}

void unread_see(UnreadColumns *unread, StreetColumn kind, Name heading, Name cell) {
    const bool matters = kind == STREET_OPEN_IF
                             ? name_alike_among(cell, "no n false f 0 nein non private forbidden denied closed")
                         : kind == STREET_CLOSED_IF ? name_alike_among(cell, "yes y true t 1 ja oui")
                                                    : kind == STREET_WAY_BACK && cell.length;
    if (matters) unread_count(unread, kind, heading);
}

void unread_finish(UnreadColumns *unread, const char *file) {
    for (StreetColumn kind = 0; kind < STREET_COLUMN_KINDS; kind++) {
        const Name heading = excerpt(name_from(buffer_text(&unread->headings[kind])));
        const unsigned long long count = unread->counts[kind];
        if (count && kind == STREET_WAY_BACK)
            complain("%s: the column \"%.*s\" is not read, so the way back has no cost of its own; it counts if it is "
                     "headed like the length in --columns, with reverse_ before it",
                     file, NAME_ARGS(heading));
        if (count && (kind == STREET_OPEN_IF || kind == STREET_CLOSED_IF || kind == STREET_RULES))
            complain("%s: the column \"%.*s\" restricts access to %llu of the streets, but they are left open; leave "
                     "out the rows that are closed to you",
                     file, NAME_ARGS(heading), count);
        buffer_free(&unread->headings[kind]);
    }
}

static bool is_text(const json_t *value, const char *text) {
    return json_is_string(value) && !strcmp(json_string_value(value), text);
}

/* Parquet gives a rule every member, and leaves those that it lacks null. */
static size_t count_members(json_t *object) {
    size_t count = 0;
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value) count += !json_is_null(value);
    return count;
}

/* A one-way street is [{"access_type": "denied", "when": {"heading": "backward"}}]. */
Oneway overture_directions(Name rules, bool *has_more) {
    if (!rules.length) return ONEWAY_BOTH;
    json_t *const list = json_loadb(rules.text, rules.length, 0, NULL);
    unsigned open = ONEWAY_BOTH;
    *has_more |= !json_is_array(list);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *rule = json_array_get(list, i);
        json_t *const when = json_object_get(rule, "when");
        const json_t *heading = json_object_get(when, "heading");
        if (!is_text(json_object_get(rule, "access_type"), "denied")) continue;
        const bool is_plain = count_members(when) == 1 && !json_array_size(json_object_get(rule, "between"));
        const unsigned denied = is_text(heading, "forward")    ? ONEWAY_FORWARD
                                : is_text(heading, "backward") ? ONEWAY_BACKWARD
                                                               : 0;
        if (is_plain) open &= ~denied;
        *has_more |= !is_plain || !denied;
    }
    json_decref(list);
    return (Oneway)open;
}
