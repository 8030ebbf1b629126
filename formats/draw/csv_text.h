/* Text as a cell of CSV (RFC 4180) that a spreadsheet can open safely. */
#ifndef GM_DRAW_CSV_TEXT_H
#define GM_DRAW_CSV_TEXT_H

#include "libcommon/space/names.h"

/* What would run as a formula gets an apostrophe in front. */
void csv_add_text(Buffer *out, Name text);
/* Without the apostrophe, for a reader that is told that the cell is text. */
void csv_add_plain_text(Buffer *out, Name text);

#endif
