#include "tests/unit/check.h"

#include "libcommon/base/pool.h"
#include "libcommon/base/threads.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char *current_name = "main";
static uint64_t current_case;
const char *check_context;

void check_failed(const char *file, int line, const char *condition, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_message(message, format, arguments);
    va_end(arguments);
    fprintf(stderr, "%s:%d: %s, GM_TEST_CASE=%llu: %s: %s\n", file, line, current_name,
            (unsigned long long)current_case, condition, message);
    if (check_context) fprintf(stderr, "in %s\n", check_context);
    _exit(1);
}

static double setting(const char *name, double fallback) {
    const char *text = getenv(name);
    return text ? strtod(text, NULL) : fallback;
}

void for_cases(const char *name, uint64_t count, void (*property)(Random *random)) {
    const double only = setting("GM_TEST_CASE", -1);
    const uint64_t end = only < 0 ? (uint64_t)ceil((double)count * setting("GM_TEST_SCALE", 1)) : (uint64_t)only + 1;
    threads_allow((uint32_t)setting("GM_TEST_THREADS", 1));
    current_name = name;
    for (current_case = only < 0 ? 0 : (uint64_t)only; current_case < end; current_case++) {
        Random random = random_stream(1, current_case);
        property(&random);
    }
    pool_free();
    printf("%s holds\n", name);
    fflush(stdout);
}

bool runs_every_case(void) {
    return setting("GM_TEST_CASE", -1) < 0 && setting("GM_TEST_SCALE", 1) >= 1;
}

void run_end_checked(Run *run) {
    CHECK(!run->memory_used, "%zu bytes are still reserved", (size_t)run->memory_used);
    run_end(run);
}

bool chance(Random *random, double probability) {
    return random_unit(random) < probability;
}

uint32_t between(Random *random, uint32_t low, uint32_t high) {
    return low + (uint32_t)random_below(random, (uint64_t)high - low + 1);
}

bool nearly(double a, double b) {
    return a == b || fabs(a - b) <= 1e-9 * fmin(fabs(a), fabs(b));
}

bool at_most(double a, double b) {
    return a <= b || nearly(a, b);
}
