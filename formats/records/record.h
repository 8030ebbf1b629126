/* One record line, split into its fields. Each keeps its own text, so that it can pass through a tool untouched. */
#ifndef GM_RECORDS_RECORD_H
#define GM_RECORDS_RECORD_H

#include "libcommon/space/space.h"

#include <jansson.h>

typedef struct {
    json_t *key, *value;
    Name text; /* the whole `"key":value` */
    Name value_text;
} Field;

/* A long array or object that the last record held. The records of a batch often repeat it, as the variants of a plan
 * do their customers, and then it is not read again. */
typedef struct {
    json_t *key, *value;
    Buffer text;
    /* Jansson would take longer over a list of candidates than a solver, and 150 bytes for each name, so it stays text.
     * Then this counts its names, `value` is an empty array, and query_read_nodes() gives the true one. */
    uint32_t unread_names;
    const Space *space; /* NULL until query_read() has found the nodes that it names */
    NodeList nodes;     /* sorted, where their order means nothing */
} LongValue;

/* Start from {0}; one record may be parsed into again and again. It points into its line. */
typedef struct {
    Name line;
    bool is_json; /* a plain record has no fields of its own */
    Field *fields;
    size_t count, room;
    LongValue *long_values; /* they outlive each parse */
    size_t long_count, long_room;
} Record;

/* Makes Jansson die when memory runs out, where it would report a syntax error. Call before any thread starts. */
void use_checked_json(void);

/* On false, `error` (MESSAGE_SIZE bytes) says what is wrong, and the fields before the fault are kept. */
bool record_parse(Record *record, Name line, char *error);
/* Adds a field of another record, in place of any with its key. The record then points into that line too. */
void record_put(Record *record, const Field *field);
/* A record with the same fields, which points into the same line. */
Record record_copy(const Record *record);
/* Removes the field, if there is one. */
void record_drop(Record *record, Name key);
void record_free(Record *record);

const Field *record_field(const Record *record, const char *key);
/* NULL where the field is absent or null. */
const json_t *record_value(const Record *record, const char *key);
/* NULL unless the field has such a value. */
LongValue *record_long_value(const Record *record, const char *key);

static inline Name json_name(const json_t *string) {
    return (Name){json_string_value(string), json_string_length(string)};
}

/* Takes the bracket or comma that starts `rest`, and the name after it. False, with `rest` as it was, unless that is a
 * whole number or a string without escapes. */
bool next_listed_name(Name *rest, Name *name);

/* Whether a line starts like a JSON array of records, and not like a plain record. */
bool starts_array(Name line);

#endif
