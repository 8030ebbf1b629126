#include "libcommon/median/median.h"

const Method MEDIAN_FAST_METHODS[] = {{NULL, NULL}};
const Method MEDIAN_EXACT_METHODS[] = {{NULL, NULL}};
