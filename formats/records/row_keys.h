/* The fields in which a record lists the rows of one of the user's files, and describes them. */
#ifndef GM_FORMATS_RECORDS_ROW_KEYS_H
#define GM_FORMATS_RECORDS_ROW_KEYS_H

typedef struct {
    const char *names, *labels, *points, *snaps, *columns;
} RowKeys;

extern const RowKeys CUSTOMER_ROWS, CANDIDATE_ROWS, FIXED_ROWS, PLANNED_ROWS, RIVAL_ROWS;

#endif
