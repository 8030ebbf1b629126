/* What every reader of a foreign format is given, and the checks that they share. */
#ifndef GM_FOREIGN_READER_H
#define GM_FOREIGN_READER_H

#include "formats/io/text.h"
#include "libcommon/space/draft.h"

/* gm-convert's options. A text is NULL where the option was not given. */
typedef struct {
    bool directed;
    const char *columns, *weight, *coords, *round, *profile, *cost;
    double join; /* NAN where not given */
} ReadOptions;

/* Adds the file's contents to an empty draft and closes the input, or dies with file, line and cause. */
typedef void Reader(Input *input, const ReadOptions *options, Draft *draft);

void read_dimacs(Input *input, const ReadOptions *options, Draft *draft);

#endif
