#include "libcommon/radius/radius.h"

const Method RADIUS_FAST_METHODS[] = {{NULL, NULL}};
const Method RADIUS_EXACT_METHODS[] = {{NULL, NULL}};
