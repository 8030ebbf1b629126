/* A number for every site, such as its opening cost or its capacity: one usual value, and the exceptions. */
#ifndef GM_MODEL_SITE_VALUES_H
#define GM_MODEL_SITE_VALUES_H

#include "libcommon/space/space.h"

typedef struct {
    double usual;
    Node *nodes; /* distinct; sorted, after site_values_sort() */
    double *values;
    uint32_t count;
} SiteValues;

void site_values_sort(SiteValues *values);
double site_value(const SiteValues *values, Node site);
bool site_values_are_whole(const SiteValues *values);

#endif
