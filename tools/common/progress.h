/* A line on the terminal that shows how long work is going. */
#ifndef GM_TOOLS_PROGRESS_H
#define GM_TOOLS_PROGRESS_H

#include "libcommon/base/run.h"

/* NULL unless standard error is a terminal. */
Progress *progress_for_terminal(void);
/* Erases the line, if one is showing. */
void progress_clear(void);

#endif
