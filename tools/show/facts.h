/* The summary that the table and the map's legend share. It leads with what the question was about. */
#ifndef GM_SHOW_FACTS_H
#define GM_SHOW_FACTS_H

#include "tools/show/plan.h"

typedef struct {
    const char *topic; /* empty where it goes on from the fact before */
    char text[MESSAGE_SIZE];
} Fact;

enum { MOST_FACTS = 38 };

/* Returns how many facts there are. Call plan_find_before() first. */
size_t plan_facts(const Plan *plan, Fact list[MOST_FACTS]);

/* Appends what a report ends with, as visible text: how the graph's times were made, and its credit. */
void add_foot(Buffer *out, const Space *space, const char *separator);

/* The rest is for the files that gather the facts. */
typedef struct {
    Fact *facts;
    size_t count;
} Facts;

void state(Facts *facts, const char *topic, const char *format, ...) PRINTF_LIKE(3, 4);
void state_market(Facts *facts, const Plan *plan);

#endif
