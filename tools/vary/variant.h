/* A variant is a record's query with some fields changed. All others keep their text, so that a variation need not know
 * them. */
#ifndef GM_VARY_VARIANT_H
#define GM_VARY_VARIANT_H

#include "formats/io/output.h"
#include "formats/records/json.h"
#include "tools/common/query_flags.h"

typedef struct Settings Settings;

typedef struct {
    const Options *options;
    const Space *space;
    const Settings *settings;
    double distance; /* of --avoid */

    Record record; /* the one being varied, always as JSON */
    Origin origin;

    /* Of the variant that is being made. */
    NameTable replaced; /* the keys that are not copied */
    Buffer changes;     /* the start of a JSON object */
    Buffer scenario, line;
} Varying;

/* Writes the variants of the record in hand. On false, `error` (MESSAGE_SIZE bytes) says why there are none. */
typedef bool Variation(Varying *varying, char *error);
Variation vary_by_closing, vary_by_phases, vary_by_avoiding, vary_by_settings, vary_by_noise;

void variant_drop(Varying *varying, const char *key);
/* Drops the record's field, and returns the buffer to which its new value is to be appended. */
Buffer *variant_put(Varying *varying, const char *key);
/* Writes the record without any answer, with the changes and with `scenario`, and then forgets those two. `site` may be
 * NO_NODE. */
void variant_write(Varying *varying, const Record *record, const char *kind, Node site);
/* Drops the changes and the scenario. */
void variant_forget(Varying *varying);
void varying_free(Varying *varying);

/* Reads the question, and into `start` the plan: its `sites`, or without those the fixed ones. Free it either way. */
bool read_plan(const Varying *varying, Problem *problem, char *error);
/* The sites of the plan that are not fixed, in the order in which to open them. The caller releases them. `first_whole`
 * is the first phase, from 0, that can serve everyone who must be served. */
NodeList order_phases(const Problem *problem, uint32_t *first_whole);

/* What people call the sites of the record in hand. */
typedef struct {
    NameTable nodes;
    const json_t **labels; /* by node of that table; NULL for none */
} SiteLabels;

SiteLabels site_labels(const Varying *varying, NodeList sites);
void add_site_label(Buffer *out, const SiteLabels *labels, const Space *space, Node site);
void site_labels_free(SiteLabels *labels);

/* The values of --set. A mistake in them is a usage error. */
Settings *settings_read(const Options *options);
void settings_check(const Settings *settings, const Space *space);
void settings_free(Settings *settings);

#endif
