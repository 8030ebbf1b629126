/* The answers in a record's `earlier`, each as a record of its own. */
#ifndef GM_SHOW_ANSWERS_H
#define GM_SHOW_ANSWERS_H

#include "formats/records/record.h"

/* How many members of `earlier` there are to look at. */
size_t earlier_count(const Record *record);
/* Fills a record, from {0}, with the query and its earlier answer of that index. False where that is no answer of its
 * own. Free it either way. */
bool earlier_record(const Record *record, size_t index, Record *earlier);

#endif
