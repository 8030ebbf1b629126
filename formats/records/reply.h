/* The line that a solver writes for a record. */
#ifndef GM_RECORDS_REPLY_H
#define GM_RECORDS_REPLY_H

#include "formats/records/record.h"
#include "libcommon/model/answer.h"

typedef struct {
    const Problem *problem;
    const Answer *answer;
    const char *method;
    Stop stop;
    double seconds;
} Outcome;

/* Whether a solver wrote the field as part of its answer. */
bool is_answer_field(const Record *record, const Field *field);
/* Each appends to an open JSON object: a field as it stands, and the customers and weights of a plain record. */
void copy_field(Buffer *out, const Field *field);
void put_plain_query(Buffer *out, const Problem *problem);

/* The record's query, with any answer that it held moved to `earlier`, and then the new answer. */
void reply_with_answer(Buffer *out, const Record *record, const Outcome *outcome);
/* The same with `error` for an answer. A line that is not whole JSON is kept as text, in `input`. */
void reply_with_error(Buffer *out, const Record *record, bool parsed, const char *error);

#endif
