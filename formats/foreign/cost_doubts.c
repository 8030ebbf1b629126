#include "formats/foreign/cost_doubts.h"

#include <math.h>

enum { MOST_NAMES_JUDGED = 50 }; /* on each side, for what the places are called */
/* A cost of all nines stands for no route if it is this many times any other. */
static const double NINES_FACTOR = 5;

RepeatedPairs find_repeated_pairs(const EdgeList *entries, uint32_t node_count) {
    /* Entries count from 1. `first` and `next` link those of each tail, and `seen` has the last one met for a head. */
    uint32_t *first = NEW_ZEROED(uint32_t, node_count), *seen = NEW_ZEROED(uint32_t, node_count);
    uint32_t *next = NEW(uint32_t, entries->count);
    for (size_t i = entries->count; i-- > 0;) {
        next[i] = first[entries->edges[i].tail];
        first[entries->edges[i].tail] = (uint32_t)i + 1;
    }
    RepeatedPairs repeats = {0};
    for (Node tail = 0; tail < node_count; tail++)
        for (uint32_t at = first[tail]; at; at = next[at - 1]) {
            const Edge *entry = &entries->edges[at - 1];
            const Edge *earlier = seen[entry->head] ? &entries->edges[seen[entry->head] - 1] : NULL;
            if (!earlier || earlier->tail != tail) {
                seen[entry->head] = at;
            } else if (islessgreater(earlier->length, entry->length) && !repeats.count++) {
                repeats.example = entry;
            }
        }
    RELEASE(first, seen, next);
    return repeats;
}

static void note_nines(const char *file, const EdgeList *entries) {
    double most = 0, second = 0;
    for (size_t i = 0; i < entries->count; i++) {
        const Edge *entry = &entries->edges[i];
        if (entry->length > second && entry->length != most) second = MIN(entry->length, most);
        most = MAX(most, entry->length);
    }
    double nines = 999;
    while (nines < most && nines < 1e15) nines = 10 * nines + 9;
    if (most == nines && second > 0 && most > NINES_FACTOR * second)
        complain("%s: took %.0f for a cost; if it means that there is no route, give --no-route %.0f", file, most,
                 most);
}

void note_odd_entries(const Table *table, const Draft *draft) {
    const char *file = table->text.input->name;
    note_nines(file, &draft->one_way);
    Node node = 0;
    while (node < draft->names.count && !is_error_value(names_get(&draft->names, node))) node++;
    if (node < draft->names.count)
        complain("%s: took \"%.*s\" for a place, though a formula seems to have failed; --ignore leaves it out", file,
                 NAME_ARGS(node_excerpt(draft, node)));
}

/* How far up a chain of supply some words put a place. Warehouses serve stores, and stores serve customers. */
typedef enum { TIER_SERVED, TIER_UNKNOWN, TIER_OUTLET, TIER_SUPPLIER, TIERS } Tier;

/* In "km to site" the site is not what the heading stands above, and "Customer site" is a customer. */
static Tier tier_of(Name words) {
    if (heading_has_word(words, COLUMN_COST_WORD)) return TIER_UNKNOWN;
    if (heading_has_word(words, COLUMN_SERVED_WORD)) return TIER_SERVED;
    if (heading_has_word(words, COLUMN_SUPPLIER_WORD)) return TIER_SUPPLIER;
    return heading_has_word(words, COLUMN_OUTLET_WORD) ? TIER_OUTLET : TIER_UNKNOWN;
}

/* By the heading of those with that role, or else by most of their own names. */
static Tier tier_of_side(Name heading, uint8_t role, const Draft *draft) {
    if (tier_of(heading) != TIER_UNKNOWN) return tier_of(heading);
    size_t votes[TIERS] = {0}, count = 0;
    for (Node node = 0; node < draft->names.count && count < MOST_NAMES_JUDGED; node++) {
        if (!(draft_role(draft, node) & role)) continue;
        votes[tier_of(names_get(&draft->names, node))]++;
        count++;
    }
    for (Tier tier = 0; tier < TIERS; tier++)
        if (2 * votes[tier] > count) return tier;
    return TIER_UNKNOWN;
}

static Node first_with_only(const Draft *draft, uint8_t role) {
    for (Node node = 0; node < draft->names.count; node++)
        if (draft_role(draft, node) == role) return node;
    return NO_NODE;
}

/* Where the two sides are the same places, it hardly matters which is which. */
static void note_sides(const char *file, Name customers, Name sites, bool otherwise_suggested, const Draft *draft) {
    const Node customer = first_with_only(draft, ROLE_CUSTOMER), site = first_with_only(draft, ROLE_SITE);
    if (!draft->one_way.count) return;
    const Tier of_customers = tier_of_side(customers, ROLE_CUSTOMER, draft),
               of_sites = tier_of_side(sites, ROLE_SITE, draft);
    const bool is_square = customer == NO_NODE && site == NO_NODE;
    if (of_customers <= of_sites && (!otherwise_suggested || is_square || of_customers < of_sites)) return;
    const Edge *entry = draft->one_way.edges;
    complain("%s: took \"%.*s\" for a customer and \"%.*s\" for a site, though the headings suggest the reverse; "
             "--transpose exchanges the two sides",
             file, NAME_ARGS(node_excerpt(draft, customer == NO_NODE ? entry->tail : customer)),
             NAME_ARGS(node_excerpt(draft, site == NO_NODE ? entry->head : site)));
}

void note_pair_doubts(const Table *table, const size_t columns[MOST_CHOSEN], const ReadOptions *options,
                      const Draft *draft) {
    const char *file = table->text.input->name;
    const RepeatedPairs repeats = find_repeated_pairs(&draft->one_way, draft->names.count);
    if (repeats.count)
        complain("%s: %llu of the rows repeat a pair with another cost, as for \"%.*s\" and \"%.*s\", and the least "
                 "counts; --ignore WORD leaves out the rows that have that word, such as a mode of travel",
                 file, (unsigned long long)repeats.count, NAME_ARGS(node_excerpt(draft, repeats.example->tail)),
                 NAME_ARGS(node_excerpt(draft, repeats.example->head)));
    if (!options->columns && !options->transpose)
        note_sides(file, table_heading(table, columns[0]), table_heading(table, columns[1]), false, draft);
    note_odd_entries(table, draft);
}

/* A corner may name both sides, as in "Plant \ Market". Capacities and opening costs in a column belong to the rows. */
void note_matrix_sides(const Table *table, size_t name_column, const Draft *draft) {
    Name rest = table_heading(table, name_column);
    const Name rows = take_until(&rest, "/\\");
    const Name columns = rest.length || !table->banner.size ? rest : buffer_name(&table->banner);
    const bool rows_have_limits = has_usual_column(table, COLUMN_CAPACITY) || has_usual_column(table, COLUMN_SITE_COST);
    note_sides(table->text.input->name, rows, columns, rows_have_limits, draft);
}
