/* The parts of gm-convert. */
#ifndef GM_CONVERT_CONVERT_H
#define GM_CONVERT_CONVERT_H

#include "formats/gis/layer.h"
#include "formats/gmg/gmg.h"
#include "tools/common/options.h"

/* The name of a ReadOptions option that was given but is not among the blank-separated `allowed`, or NULL. */
const char *stray_option(const ReadOptions *options, const char *allowed);
/* Reads the file, and any --coords, into an empty draft. */
void load_draft(const char *path, const Options *options, Draft *draft);

void describe_space(const Space *space, Output *output);
/* Warns of a network that is in several parts. */
void report_components(const char *file, const Graph *graph);
/* Keeps only the largest part, and warns if that loses much. */
void keep_largest(const char *file, Graph *graph);

#endif
