#include "formats/foreign/cost_gaps.h"

#include <math.h>

/* Customer 3 and site 3 may be two places, so a sparse table may lack the pair 3,3 by chance. The diagonal is taken to
 * be left out on purpose if a table so dense would have this many entries there; by chance, one in twenty has none. */
enum { TELLING_DIAGONAL = 3 };

void add_cost_entries(EdgeList *entries, Draft *draft) {
    assert(!draft->one_way.count);
    draft->traits.kind = SPACE_COSTS;
    size_t kept = 0;
    for (size_t i = 0; i < entries->count; i++) {
        const Edge entry = entries->edges[i];
        draft_add_role(draft, entry.tail, ROLE_CUSTOMER);
        draft_add_role(draft, entry.head, ROLE_SITE);
        if (!isnan(entry.length)) entries->edges[kept++] = entry;
    }
    if (kept > MOST_EDGES) die("more than %u entries", MOST_EDGES);
    entries->count = kept;
    draft->one_way = *entries;
    *entries = (EdgeList){0};
}

double *entries_as_square(const EdgeList *entries, uint32_t node_count) {
    const size_t size = (size_t)node_count * node_count;
    double *square = NEW(double, size);
    for (size_t i = 0; i < size; i++) square[i] = NAN;
    for (size_t i = 0; i < entries->count; i++) {
        const Edge *entry = &entries->edges[i];
        double *const cell = &square[(size_t)entry->tail * node_count + entry->head];
        *cell = fmin(*cell, entry->length);
    }
    return square;
}

static bool has_both_roles(const Draft *draft, Node node) {
    return draft_role(draft, node) == (ROLE_CUSTOMER | ROLE_SITE);
}

typedef struct {
    uint64_t customers, sites, shared; /* the last have both roles */
    uint64_t missing;                  /* shared nodes without an entry for themselves */
    uint64_t off_diagonal;             /* entries */
    bool numbered;                     /* every shared name is a plain number */
    bool costly_diagonal;              /* some node's entry for itself is not 0 */
    bool *has_own_entry;               /* by node */
} CostCensus;

static CostCensus take_census(const Draft *draft) {
    CostCensus census = {.numbered = true, .has_own_entry = NEW_ZEROED(bool, draft->names.count)};
    for (size_t i = 0; i < draft->one_way.count; i++) {
        const Edge *entry = &draft->one_way.edges[i];
        census.off_diagonal += entry->tail != entry->head;
        if (entry->tail != entry->head) continue;
        census.has_own_entry[entry->tail] = true;
        census.costly_diagonal |= entry->length > 0;
    }
    for (Node node = 0; node < draft->names.count; node++) {
        census.customers += (draft_role(draft, node) & ROLE_CUSTOMER) != 0;
        census.sites += (draft_role(draft, node) & ROLE_SITE) != 0;
        if (!has_both_roles(draft, node)) continue;
        uint64_t number = 0;
        census.shared++;
        census.missing += !census.has_own_entry[node];
        census.numbered &= name_is_number(names_get(&draft->names, node), &number);
    }
    return census;
}

/* Whether three pairs in four have a cost one way and none has both, or else every pair has a cost one way and 0 the
 * other, as numpy's triu() leaves it. */
static bool is_half(const double *square, size_t count) {
    const size_t pairs = count * (count - 1) / 2;
    size_t one_way = 0, both_ways = 0, zero_one_way = 0;
    for (size_t a = 0; a < count; a++)
        for (size_t b = 0; b < a; b++) {
            const double forth = square[a * count + b], back = square[b * count + a];
            one_way += !isnan(forth) != !isnan(back);
            both_ways += !isnan(forth) && !isnan(back);
            zero_one_way += (forth == 0 && back > 0) || (forth > 0 && back == 0);
        }
    return zero_one_way == pairs || (!both_ways && 4 * one_way >= 3 * pairs);
}

/* A place that was only a site has no weight, so it becomes a customer only where nobody has one. */
static void mirror(const double *square, Draft *draft) {
    const size_t count = draft->names.count;
    draft->one_way.count = 0;
    for (Node a = 0; a < count; a++) {
        if (draft->weights && !(draft_role(draft, a) & ROLE_CUSTOMER)) continue;
        for (Node b = 0; b < count; b++) {
            const double cost = a == b ? 0 : fmax(square[a * count + b], square[b * count + a]);
            if (!isnan(cost)) draft_add_arc(draft, a, b, cost);
        }
    }
}

static bool mirror_if_half(const CostCensus *census, Draft *draft) {
    const uint64_t count = draft->names.count;
    if (count < 3 || census->shared + 2 < count || census->off_diagonal < count * (count - 1) / 8 * 3) return false;
    double *square = entries_as_square(&draft->one_way, draft->names.count);
    const bool half = is_half(square, count);
    if (half) mirror(square, draft);
    release(square);
    return half;
}

static bool customers_are_sites(const CostCensus *census) {
    const uint64_t pairs = census->customers * census->sites;
    if (census->shared > 1 && census->off_diagonal >= pairs - census->shared) return true;
    if (census->shared < MIN(census->customers, census->sites)) return false;
    return !census->numbered || census->shared - census->missing >= TELLING_DIAGONAL ||
           (double)census->off_diagonal * (double)census->shared >= (double)TELLING_DIAGONAL * (double)pairs;
}

static void fill_diagonal(const Table *table, const CostCensus *census, Draft *draft) {
    const char *file = table->text.input->name;
    const bool is_documented = table->known && table->known->kind == EXPORT_COSTS_BY_PLACE;
    const bool fill = is_documented || customers_are_sites(census);
    Name example = {"", 0};
    for (Node node = draft->names.count; node-- > 0;) {
        if (!has_both_roles(draft, node) || census->has_own_entry[node]) continue;
        example = node_excerpt(draft, node);
        if (fill) draft_add_arc(draft, node, node, 0);
    }
    if (fill && !is_documented) {
        complain("%s: took the missing costs from places to themselves, such as \"%.*s\", for 0 and not for no route",
                 file, NAME_ARGS(example));
    } else if (!fill && census->missing == census->shared && (census->shared > 1 || !census->numbered)) {
        complain(
            "%s: the site \"%.*s\" cannot serve the customer of that name; if they are one place, add its cost of 0",
            file, NAME_ARGS(example));
    }
}

/* A routing program leaves out a pair only where it found no route, so its tables are never mirrored. */
static void fill_gaps(const Table *table, const ReadOptions *options, Draft *draft) {
    if (options->site_coords.count) return;
    const CostCensus census = take_census(draft);
    const bool is_routed = table->known && table->known->kind != EXPORT_STACKED;
    if (!census.costly_diagonal && !is_routed && mirror_if_half(&census, draft)) {
        complain("%s: taken for half of a symmetric table, so each cost counts both ways", table->text.input->name);
    } else if (!census.costly_diagonal && census.missing) {
        fill_diagonal(table, &census, draft);
    }
    release(census.has_own_entry);
}

/* A program that writes a workbook may not work out its formulas, and until a spreadsheet does they are empty. */
static void note_empty_costs(const Table *table, size_t filled) {
    const CostsRead *read = &table->costs_read;
    if (!table->text.input->is_sheet || read->empty <= filled) return;
    Buffer first = {0};
    if (!filled) buffer_printf(&first, ", first in row %llu", (unsigned long long)read->first_empty_line);
    complain(
        "%s: took empty cells for no route: %llu of the costs%s. A formula with no saved value is empty too, until a "
        "spreadsheet saves it; --no-route '' confirms them",
        table->text.input->name, (unsigned long long)(read->empty - filled), buffer_text(&first));
    buffer_free(&first);
}

void fill_cost_gaps(const Table *table, const ReadOptions *options, Draft *draft) {
    const size_t before = draft->one_way.count;
    fill_gaps(table, options, draft);
    note_empty_costs(table, MAX(draft->one_way.count, before) - before);
    if (table->costs_read.times) draft->traits.unit = UNIT_SECONDS;
}

Name with_site_prefix(Name name, Buffer *out) {
    out->size = 0;
    buffer_add_text(out, "site:");
    buffer_add_name(out, name);
    return buffer_name(out);
}

Node find_site(const Draft *draft, Name name, Buffer *scratch) {
    Node node = names_find(&draft->names, name);
    if (node == NO_NODE || !(draft_role(draft, node) & ROLE_SITE))
        node = names_find(&draft->names, with_site_prefix(name, scratch));
    return node != NO_NODE && draft_role(draft, node) & ROLE_SITE ? node : NO_NODE;
}

/* Copies a node into `apart`, under that name and with that one role. */
static Node copy_node(const char *file, const Draft *draft, Node node, Name name, uint8_t role, Draft *apart) {
    const Node expected = apart->names.count;
    if (name.length > LONGEST_NAME || draft_node(apart, name) != expected)
        die("%s: cannot name a site \"%.*s\" to tell it from the customers", file, NAME_ARGS(excerpt(name)));
    draft_add_role(apart, expected, role);
    if (draft->coordinates) draft_set_point(apart, expected, draft_point(draft, node));
    if (draft->weights && role == ROLE_CUSTOMER) draft_set_weight(apart, expected, draft_weight(draft, node));
    return expected;
}

bool separate_sites(const char *file, Draft *draft) {
    Node first_shared = 0;
    while (first_shared < draft->names.count && !has_both_roles(draft, first_shared)) first_shared++;
    if (first_shared == draft->names.count) return false;
    Draft apart = {.traits = draft->traits, .one_way = draft->one_way};
    Node *customer_of = NEW(Node, draft->names.count), *site_of = NEW(Node, draft->names.count);
    Buffer scratch = {0};
    for (Node node = 0; node < draft->names.count; node++) {
        const Name name = names_get(&draft->names, node);
        if (draft_role(draft, node) & ROLE_CUSTOMER)
            customer_of[node] = copy_node(file, draft, node, name, ROLE_CUSTOMER, &apart);
        if (draft_role(draft, node) & ROLE_SITE)
            site_of[node] = copy_node(file, draft, node, with_site_prefix(name, &scratch), ROLE_SITE, &apart);
    }
    for (size_t i = 0; i < apart.one_way.count; i++) {
        Edge *const entry = &apart.one_way.edges[i];
        *entry = (Edge){customer_of[entry->tail], site_of[entry->head], entry->length};
    }
    for (Note note = 0; note < NOTES; note++)
        if (draft_note(draft, note)) draft_set_note(&apart, note, name_from(draft_note(draft, note)));
    RELEASE(customer_of, site_of);
    buffer_free(&scratch);
    draft->one_way = (EdgeList){0};
    draft_free(draft);
    *draft = apart;
    return true;
}
