#include "libcommon/pmedian/heuristics.h"

const Method PMEDIAN_FAST_METHODS[] = {{NULL, NULL}};
