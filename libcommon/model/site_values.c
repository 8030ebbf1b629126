#include "libcommon/model/site_values.h"

#include "libcommon/base/sort.h"

void site_values_sort(SiteValues *values) {
    if (!values->count) return;
    Keyed *order = NEW(Keyed, values->count);
    for (uint32_t i = 0; i < values->count; i++) order[i] = (Keyed){values->nodes[i], i};
    sort_keyed(order, values->count);
    double *sorted = NEW(double, values->count);
    for (uint32_t i = 0; i < values->count; i++) {
        values->nodes[i] = (Node)order[i].key;
        sorted[i] = values->values[order[i].item];
    }
    release(values->values);
    values->values = sorted;
    release(order);
}

double site_value(const SiteValues *values, Node site) {
    const uint32_t at = sorted_position(values->nodes, values->count, site);
    return at < values->count && values->nodes[at] == site ? values->values[at] : values->usual;
}

bool site_values_are_whole(const SiteValues *values) {
    bool whole = values->usual == floor(values->usual);
    for (uint32_t i = 0; i < values->count; i++) whole &= values->values[i] == floor(values->values[i]);
    return whole;
}
