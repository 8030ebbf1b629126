/* The constants that choose between ways to the same answer. Any values give right answers, so tests set them to reach
 * each way on a small problem, and benchmarks to compare the ways. tuning_table.h lists them. */
#ifndef GM_BASE_TUNING_H
#define GM_BASE_TUNING_H

typedef struct {
#define TUNED(name, usual) double name;
#include "libcommon/base/tuning_table.h"
#undef TUNED
} Tuning;

/* Change it only while nothing is being solved. */
extern Tuning tuning;

/* Restores the usual values, and then applies settings such as "name=2,other=inf", which may be NULL. Dies on an
 * unknown name or a bad number. The programs pass it the environment's GM_TUNING. */
void tune(const char *settings);

#endif
