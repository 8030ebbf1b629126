/* Random graphs and queries. */
#ifndef GM_TOOLS_GENERATE_H
#define GM_TOOLS_GENERATE_H

#include "formats/io/output.h"
#include "libcommon/base/random.h"
#include "libcommon/space/space.h"
#include "tools/common/options.h"

double draw_from(Random *random, Range range);

/* The operands are a kind and its sizes. */
void generate_graph(const Options *options, Draft *draft);
void generate_queries(const Options *options, const Space *space, Output *output);

#endif
