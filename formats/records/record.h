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

/* The last long array of sites that a record held. The records of a batch often list the same candidates, and
 * comparing the text takes a hundredth of the time of reading it. */
typedef struct {
    Buffer text;
    json_t *value;
    const Space *space; /* NULL until query_read() has found the nodes */
    NodeList nodes;
} RepeatedList;

/* Start from {0}; one record may be parsed into again and again. It points into its line. */
typedef struct {
    Name line;
    bool is_json; /* a plain record has no fields of its own */
    Field *fields;
    size_t count, room;
    RepeatedList *repeated; /* or NULL; it outlives each parse */
} Record;

/* Makes Jansson die when memory runs out, where it would report a syntax error. Call before any thread starts. */
void use_checked_json(void);

/* On false, `error` (MESSAGE_SIZE bytes) says what is wrong, and the fields before the fault are kept. */
bool record_parse(Record *record, Name line, char *error);
/* Adds a field of another record, in place of any with its key. The record then points into that line too. */
void record_put(Record *record, const Field *field);
/* Removes the field, if there is one. */
void record_drop(Record *record, Name key);
void record_free(Record *record);

const Field *record_field(const Record *record, const char *key);
/* NULL where the field is absent or null. */
const json_t *record_value(const Record *record, const char *key);

static inline Name json_name(const json_t *string) {
    return (Name){json_string_value(string), json_string_length(string)};
}

/* Whether a line starts like a JSON array of records, and not like a plain record. */
bool starts_array(Name line);

#endif
