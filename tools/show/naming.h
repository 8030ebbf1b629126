/* What customers and sites are called, and where their rows said that they are. */
#ifndef GM_SHOW_NAMING_H
#define GM_SHOW_NAMING_H

#include "tools/show/plan.h"

/* In a title, it goes before a name that is only a number. */
#define NODE_PREFIX "node "

/* Checks the record's labels, points, snap distances and kept columns, and gives the plan and its sites theirs. */
bool read_source_rows(Plan *plan, const Record *record, char *error);
SourceRow customer_row(const Plan *plan, uint32_t customer);

/* A label's text, which may be in `digits`. Empty for NULL. */
Name label_text(const json_t *label, Figure *digits);
/* The street that the site is on. Empty where that has no name. */
Name site_street(const Plan *plan, uint32_t site);

/* Sets each site's `has_twin` and `namesake`, once the customers are assigned. */
void prepare_site_titles(Plan *plan);

/* Each of these replaces the buffer's contents. */

/* For programs: the site's node, or "a~b" for a centre inside an edge. */
Name site_name(const Plan *plan, uint32_t site, Buffer *storage);
/* For people: its label, or else its street or one nearby, or else its name. A customer's label goes before a
 * name that is only a number. */
Name site_title(const Plan *plan, uint32_t index, Buffer *storage);
Name customer_title(const Plan *plan, uint32_t customer, Buffer *storage);

/* What a tour or a comparison keeps of a site, once its plan is gone. */
typedef struct {
    Node node;
    uint32_t title; /* in the keeper's table of titles */
    bool fixed;
} TitledSite;

/* Appends the titles of those of `sites` that are not among `others`; after the first few, only their number. */
void list_titles(Buffer *out, const Space *space, const NameTable *titles, const TitledSite *sites, size_t count,
                 const TitledSite *others, size_t other_count);

#endif
