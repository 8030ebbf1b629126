/* The `problem` field of an answer. A query that a release understood must keep its hash, so each later field is folded
 * in only where it is used. */
#include "libcommon/model/fields.h"

#include <xxhash.h>

static uint64_t fold(uint64_t hash, const void *items, size_t count, size_t size) {
    return XXH3_64bits_withSeed(items, count * size, hash);
}

static uint64_t fold_first_fields(const Problem *problem) {
    /* Released hashes have a cover's radius as widened. */
    const double scale = problem->utility == UTILITY_COVER ? problem_cover_limit(problem) : problem->utility_scale;
    const double settings[] = {problem->p,          problem->direction,
                               problem->restricted, problem->cutoff + 0.0,
                               problem->utility,    scale + 0.0,
                               problem->has_radius, problem->alpha + 0.0,
                               problem->beta + 0.0, isnan(problem->radius) ? -1 : problem->radius + 0.0};
    uint64_t hash = fold(problem->space->checksum, settings, COUNT_OF(settings), sizeof(double));
    hash = fold(hash, problem->demand.nodes, problem->demand.count, sizeof(Node));
    hash = fold(hash, problem->demand.weights, problem->demand.count, sizeof(double));
    hash = fold(hash, problem->candidates.nodes, problem->candidates.count, sizeof(Node));
    return fold(hash, problem->fixed.nodes, problem->fixed.count, sizeof(Node));
}

/* Skips the exceptions that equal the usual value, which change nothing. */
static uint64_t fold_site_values(uint64_t hash, const SiteValues *values) {
    hash = fold(hash, &values->usual, 1, sizeof(double));
    for (uint32_t i = 0; i < values->count; i++)
        if (values->values[i] != values->usual)
            hash = fold(hash, (double[]){values->nodes[i], values->values[i]}, 2, sizeof(double));
    return hash;
}

/* Under capacities each listed customer goes whole to one site, so two at a node are not one of their joint weight.
 * Their hashes are added, so that their order makes no difference. */
static uint64_t fold_listed(uint64_t hash, const Problem *problem) {
    const Customers *listed = &problem->listed;
    uint64_t sum = 0;
    for (uint32_t j = 0; j < listed->count; j++)
        if (problem_needs_service(problem, j))
            sum +=
                fold(0, (double[]){listed->nodes[j], listed->weights[j], problem_load(problem, j)}, 3, sizeof(double));
    return fold(hash, &sum, 1, sizeof sum);
}

static uint64_t fold_released_fields(const Problem *problem) {
    const uint64_t hash = fold_first_fields(problem);
    if (problem->objective == MINIMIZE_TOTAL && isinf(problem->within) && !problem->has_site_costs &&
        !problem_has_assignment(problem))
        return hash;
    const double settings[] = {problem->objective, problem->within, problem->cover_share, problem->has_capacities};
    uint64_t later = fold(hash, settings, COUNT_OF(settings), sizeof(double));
    later = fold_site_values(fold_site_values(later, &problem->site_costs), &problem->capacities);
    return problem_has_assignment(problem) ? fold_listed(later, problem) : later;
}

/* Each customer's amount is hashed with its node, weight and load, and those hashes are added. */
static uint64_t fold_by_customer(uint64_t hash, const Problem *problem, const double *amounts) {
    uint64_t sum = 0;
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        const double entry[] = {problem->listed.nodes[j], problem->listed.weights[j], problem_load(problem, j),
                                amounts[j]};
        if (problem_needs_service(problem, j)) sum += fold(0, entry, COUNT_OF(entry), sizeof(double));
    }
    return fold(hash, &sum, 1, sizeof sum);
}

/* Likewise each rival is hashed with its attraction. */
static uint64_t fold_rivals(uint64_t hash, const Problem *problem) {
    uint64_t sum = 0;
    for (uint32_t i = 0; i < problem->rivals.count; i++)
        sum += fold(0, (double[]){problem->rivals.nodes[i], rival_attraction(problem, i)}, 2, sizeof(double));
    return fold(hash, &sum, 1, sizeof sum);
}

uint64_t field_hash(uint64_t hash, const Problem *problem, FieldId field) {
    const FieldRow *row = &FIELD_TABLE[field];
    const void *member = (const char *)problem + row->offset;
    const NodeList *list = member;
    const Amounts *amounts = member;
    hash = fold(hash, row->key, strlen(row->key), 1);
    if (row->scale_offset) hash = fold(hash, (const char *)problem + row->scale_offset, 1, sizeof(double));
    switch (row->type) {
    case VALUE_CUSTOMERS: return fold_listed(hash, problem);
    case VALUE_BY_CUSTOMER: return fold_by_customer(hash, problem, *(double *const *)member);
    case VALUE_SITES: return fold(hash, list->nodes, list->count, sizeof(Node));
    case VALUE_SITE_ROWS: return fold_rivals(hash, problem);
    case VALUE_AMOUNTS:
        return field == FIELD_RIVAL_ATTRACTION ? fold_rivals(hash, problem)
                                               : fold(hash, amounts->values, amounts->count, sizeof(double));
    case VALUE_BY_SITE: return fold_site_values(hash, member);
    case VALUE_AMOUNT:
    case VALUE_DISTANCE:
    case VALUE_SHARE: return fold(hash, member, 1, sizeof(double));
    case VALUE_SWITCH: return fold(hash, member, 1, sizeof(bool));
    case VALUE_LABEL: break;
    case VALUE_COUNT:
    case VALUE_CHOICE:
    case VALUE_SHAPE: return fold(hash, member, 1, sizeof(uint32_t));
    }
    return hash;
}

/* The later fields' hashes are added, so that the order of the table's rows is free to change. */
uint64_t problem_hash(const Problem *problem) {
    const uint64_t released = fold_released_fields(problem);
    const FieldSet used = fields_in_use(problem);
    uint64_t hash = released;
    for (FieldId field = 0; field < FIELDS; field++)
        if (FIELD_TABLE[field].hashing == HASH_WHERE_USED && field_is_among(field, used))
            hash += field_hash(released, problem, field);
    return hash;
}
