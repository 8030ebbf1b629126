/* Reading the records of a comparison: variants that repeat most of each other, and the answers in `earlier`. */
#ifndef GM_SHOW_ANSWERS_H
#define GM_SHOW_ANSWERS_H

#include "formats/records/record.h"

/* Start from {0}. */
typedef struct {
    Buffer first_line, rest;
    Record first;
} VariantReader;

/* As record_parse(), but a long field that is the same as in the first record is not parsed again. */
bool variant_parse(VariantReader *reader, Record *record, Name line, char *error);
void variant_reader_free(VariantReader *reader);

/* How many members of `earlier` there are to look at. */
size_t earlier_count(const Record *record);
/* Fills a record, from {0}, with the query and its earlier answer of that index. False where that is no answer of its
 * own. Free it either way. */
bool earlier_record(const Record *record, size_t index, Record *earlier);

#endif
