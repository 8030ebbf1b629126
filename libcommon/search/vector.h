/* The run-time choice between vector kernels and their portable twins, which give the same results bit for bit. */
#ifndef GM_SEARCH_VECTOR_H
#define GM_SEARCH_VECTOR_H

#include <stdbool.h>

/* In bytes. Arrays of vectors are aligned to it. */
enum { CACHE_LINE = 64 };

/* For code that is written once, and compiled into both a kernel and its twin. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))

#if defined(__x86_64__)
#define HAS_AVX2_KERNELS 1
#define AVX2_KERNEL __attribute__((target("avx2,bmi,bmi2")))
/* The function to call. Where there are no kernels, the first need not exist. */
#define KERNEL_OR_TWIN(kernel, twin) (use_avx2() ? (kernel) : (twin))
#else
#define KERNEL_OR_TWIN(kernel, twin) (twin)
#endif

/* False where the processor lacks AVX2, the environment has GM_PORTABLE=1, or tuning.vector_kernels is 0. */
bool use_avx2(void);

#endif
