/* Reads `assignment`, or with split demand `assignment_shares`. libcommon/model/assignment.h scores them. */
#ifndef GM_RECORDS_ASSIGNMENT_H
#define GM_RECORDS_ASSIGNMENT_H

#include "formats/records/record.h"
#include "libcommon/model/problem.h"

/* Sets the problem's `start_assignment`, if it takes one and the record has one. With split demand an `assignment` of
 * whole customers will do too. On false, `error` (MESSAGE_SIZE bytes) says what is wrong. */
bool read_assignment(const Record *record, Problem *problem, char *error);

#endif
