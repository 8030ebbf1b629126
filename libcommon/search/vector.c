#include "libcommon/search/vector.h"

#include "libcommon/base/tuning.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { UNDECIDED, PORTABLE, AVX2 };
static atomic_int choice;

static int best_available(void) {
    const char *setting = getenv("GM_PORTABLE");
    if (setting && strcmp(setting, "1") == 0) return PORTABLE;
#ifdef HAS_AVX2_KERNELS
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2")) return AVX2;
#endif
    return PORTABLE;
}

bool use_avx2(void) {
    if (choice == UNDECIDED) choice = best_available();
    return choice == AVX2 && tuning.vector_kernels != 0;
}
