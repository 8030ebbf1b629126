#include "libcommon/base/tuning.h"

#include "libcommon/base/alloc.h"
#include "libcommon/base/fail.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Tuning tuning = {
#define TUNED(name, usual) .name = (usual),
#include "libcommon/base/tuning_table.h"
#undef TUNED
};

static const struct {
    const char *prefix;
    double *value, usual;
} ROWS[] = {
#define TUNED(name, usual) {#name "=", &tuning.name, (usual)},
#include "libcommon/base/tuning_table.h"
#undef TUNED
};

/* Applies the first of the settings, and returns the rest. */
static const char *apply_first(const char *settings) {
    for (size_t i = 0; i < COUNT_OF(ROWS); i++) {
        const size_t length = strlen(ROWS[i].prefix);
        if (strncmp(settings, ROWS[i].prefix, length) != 0) continue;
        char *end = NULL;
        *ROWS[i].value = strtod(settings + length, &end);
        if (end > settings + length && !isnan(*ROWS[i].value) && (!*end || *end == ',')) return end + (*end == ',');
    }
    die("GM_TUNING: \"%.*s\" is not a known name, \"=\" and a number", (int)strcspn(settings, ","), settings);
}

void tune(const char *settings) {
    for (size_t i = 0; i < COUNT_OF(ROWS); i++) *ROWS[i].value = ROWS[i].usual;
    while (settings && *settings) settings = apply_first(settings);
}
