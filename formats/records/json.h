/* Writing JSON. Jansson does the reading. */
#ifndef GM_RECORDS_JSON_H
#define GM_RECORDS_JSON_H

#include "libcommon/model/problem.h"

#include <jansson.h>

/* Appends `"key":`, after a comma unless the object has just been opened. The key needs no escapes. */
void json_add_key(Buffer *out, const char *key);
/* Bytes that are not UTF-8 become U+FFFD. */
void json_add_string(Buffer *out, Name text);
void json_add_node(Buffer *out, const Space *space, Node node);
/* As [x,y], or null for NaN. */
void json_add_point(Buffer *out, Point point);
void json_add_nodes(Buffer *out, const Space *space, NodeList list);
/* Any value that was read, with its numbers as short as gm writes them. */
void json_add_value(Buffer *out, const json_t *value);

/* A key and its value. A number that is not finite is written as null. */
void json_put_number(Buffer *out, const char *key, double value);
void json_put_numbers(Buffer *out, const char *key, const double *values, size_t count);
void json_put_name(Buffer *out, const char *key, Name text);
void json_put_text(Buffer *out, const char *key, const char *text);
void json_put_bool(Buffer *out, const char *key, bool value);
void json_put_hash(Buffer *out, const char *key, uint64_t hash);

#endif
