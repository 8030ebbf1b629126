#include "formats/records/warnings.h"

#include "formats/io/text.h"
#include "libcommon/model/fields.h"

#include <stdio.h>

/* The absent field that the key is a guess at, or an empty name. */
static Name field_meant_by(const Record *record, Name key) {
    for (const FieldRow *row = FIELD_TABLE; row < FIELD_TABLE + FIELDS; row++) {
        const bool guessed =
            names_alike(key, name_from(row->key)) || (row->guesses && name_alike_among(key, row->guesses));
        if (guessed && !record_field(record, row->key)) return name_from(row->key);
    }
    return name_from("");
}

bool query_has_misspelling(const Record *record, char *warning) {
    Buffer text = {0};
    for (size_t at = 0; at < record->count; at++) {
        const Name key = json_name(record->fields[at].key);
        const Name field = field_meant_by(record, key);
        if (field.length)
            buffer_printf(&text, "%s\"%.*s\" is passed through and not used; was \"%s\" meant?", text.size ? " " : "",
                          NAME_ARGS(key), field.text);
    }
    const bool found = text.size;
    if (found) refuse(warning, "%s", buffer_text(&text));
    buffer_free(&text);
    return found;
}

/* With a cutoff or a utility, customers may go unserved, and `within` only says from where on they do. */
static bool within_is_idle(const Problem *problem) {
    const bool levels_off = problem->utility == UTILITY_COVER || problem->utility == UTILITY_LINEAR;
    return isfinite(problem->within) &&
           (problem->within > problem->cutoff || (levels_off && problem->within > problem->utility_scale));
}

bool query_has_idle_field(const Problem *problem, char *warning) {
    if (problem->utility == UTILITY_COVER && problem->cutoff <= problem_cover_limit(problem)) {
        snprintf(warning, MESSAGE_SIZE,
                 "any sites cover everyone, because longer distances count as the \"cutoff\" of %.15g, which is within "
                 "the cover radius of %.15g; leave out \"cutoff\"",
                 problem->cutoff, problem->utility_scale);
        return true;
    }
    if (!within_is_idle(problem)) return false;
    snprintf(
        warning, MESSAGE_SIZE,
        "\"within\" changes no cost here: with \"cutoff\" or \"utility\", customers farther than %.15g go unserved",
        problem_horizon(problem));
    return true;
}

bool record_looks_like_row(const Record *record) {
    const Name line = record->line;
    return !record->is_json && (memchr(line.text, ',', line.length) || memchr(line.text, ';', line.length));
}
