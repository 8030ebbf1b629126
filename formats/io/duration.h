/* Lengths of time as people, spreadsheets and map services write them. */
#ifndef GM_IO_DURATION_H
#define GM_IO_DURATION_H

#include "libcommon/space/names.h"

/* From the least telling to the most. */
typedef enum {
    DURATION_NONE,
    DURATION_OR_METRES,  /* 12m */
    DURATION_WITH_UNITS, /* 1h 6 min, 1 hour 6 mins, 3960s, PT1H6M */
    DURATION_TWO_PARTS,  /* 1:06, which is read as hours and minutes, though it could be minutes and seconds */
    DURATION_THREE_PARTS /* 1:06:00, or as pandas writes it, 0 days 01:06:00 */
} DurationForm;

DurationForm parse_duration(Name text, double *seconds);

#endif
