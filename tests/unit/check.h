/* Seeded property tests: a property is a function of a random stream, run for many cases. */
#ifndef GM_TESTS_CHECK_H
#define GM_TESTS_CHECK_H

#include "libcommon/base/fail.h"
#include "libcommon/base/random.h"
#include "libcommon/base/run.h"

#include <stdbool.h>

/* Fails the program, naming the property and the case. */
#define CHECK(condition, ...) ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, #condition, __VA_ARGS__))
_Noreturn void check_failed(const char *file, int line, const char *condition, const char *format, ...)
    PRINTF_LIKE(4, 5);
/* What a failure also prints, where one case tries many things; or NULL. */
extern const char *check_context;

/* GM_TEST_SCALE multiplies the number of cases, GM_TEST_CASE runs just one, and GM_TEST_THREADS is as -j. */
void for_cases(const char *name, uint64_t count, void (*property)(Random *random));
#define FOR_CASES(count, property) for_cases(#property, count, property)

/* Whether no case is being left out, so that a test can demand that enough of them reached some path. */
bool runs_every_case(void);

/* Ends a run, which must have given back all the memory that it reserved. */
void run_end_checked(Run *run);

bool chance(Random *random, double probability);
/* Uniform in low..high. */
uint32_t between(Random *random, uint32_t low, uint32_t high);
/* Equal to 1e-9, relative; infinities equal themselves. */
bool nearly(double a, double b);
bool at_most(double a, double b);

#endif
