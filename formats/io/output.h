/* Checked writing. A closed pipe ends the program quietly; any other failure dies. */
#ifndef GM_IO_OUTPUT_H
#define GM_IO_OUTPUT_H

#include "libcommon/base/buffer.h"

#include <stdbool.h>

/* Writes whole lines to standard output, in one piece even where other processes share it. Thread-safe. */
void write_lines(const char *bytes, size_t size);

typedef struct {
    Buffer pending; /* append here, and call output_flow() now and then */
    const char *name;
    int descriptor; /* -1 to keep everything in `pending` */
    bool is_terminal;
    char *target; /* where the temporary file goes when it is complete */
} Output;

/* NULL or "-" is standard output. A regular file is written under another name and replaces `path` only at
 * output_close(), so a failure leaves what was there. One such file may be open at a time. */
Output output_open(const char *path);
/* Dies if the output is a terminal. */
void output_expect_binary(const Output *output);
/* Writes what is pending once there is plenty. For text, call it at the end of a line. */
void output_flow(Output *output);
void output_close(Output *output);

/* Ends the program by that signal, after a message, leaving no temporary file. Safe in a signal handler. */
_Noreturn void end_by_signal(int signal_number);
/* For a signal handler: whether this signal repeats an earlier one, so that the user will not wait. */
bool signal_is_insistent(void);
/* A signal handler that calls end_by_signal(), but first lets write_lines() finish, unless the signal is insistent. */
void end_between_lines(int signal_number);
/* Removes the temporary file, lets another thread finish its line, and keeps any from starting one. */
void tidy_before_death(void);
/* Sends SIGHUP, SIGINT and SIGTERM to the handler, unless they are ignored. Also has die() tidy up, and makes a file
 * size limit an ordinary failed write. */
void catch_signals(void (*handler)(int));

#endif
