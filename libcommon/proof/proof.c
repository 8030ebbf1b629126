#include "libcommon/proof/proof.h"

const Method PMEDIAN_EXACT_METHODS[] = {{NULL, NULL}};
