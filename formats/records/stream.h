/* The record lines of a command: those given with -e, then those of each file in turn. */
#ifndef GM_RECORDS_STREAM_H
#define GM_RECORDS_STREAM_H

#include "formats/io/text.h"

typedef struct {
    const char *file;
    uint64_t line;
} Origin;

typedef struct {
    Words literals, paths; /* those not yet opened */
    uint64_t literals_done;
    Text text;
    size_t open_brackets; /* left by a JSON value that its line did not end */
    bool in_array;        /* that value is an array */
} RecordStream;

/* With neither literals nor paths it reads standard input. Dies at once if a file cannot be read. */
RecordStream stream_open(Words literals, Words paths);
/* Opens the first source now, and so waits until it has begun or ended. */
void stream_await(RecordStream *stream);
/* The next line that is neither blank nor a comment, trimmed, and valid until the next call. Of JSON that is laid out
 * over several lines it is only the first, which record_parse() refuses with advice. */
bool stream_next(RecordStream *stream, Name *line, Origin *origin);
/* False once it is sure that no line is left. Never waits. */
bool stream_may_have_more(const RecordStream *stream);
void stream_close(RecordStream *stream);

/* Writes "program: file:line: message" on standard error. */
void complain_at(Origin origin, const char *message);

#endif
