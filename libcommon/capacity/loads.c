#include "libcommon/capacity/loads.h"

#include "libcommon/base/sort.h"
#include "libcommon/model/assignment.h"

/* Below this, a double tells whole numbers apart from their neighbours with room to spare. */
static const long double MOST_DECIMAL_UNITS = 1e15L;
/* The total is below 2 to this power, so that a few such sums fit 64 bits. */
enum { UNIT_BITS = 60 };
/* The most decimal places tried: powers of ten up to here are exact. */
enum { MOST_PLACES = 22 };

static bool is_whole_at(const Loads *loads, const Problem *problem, double scale) {
    for (uint32_t j = 0; j < loads->count; j++) {
        const double load = problem_load(problem, loads->listed[j]);
        if (round(load * scale) / scale != load) return false;
    }
    return true;
}

static int64_t common_divisor(int64_t a, int64_t b) {
    while (b) {
        const int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

static void choose_units(Loads *loads, const Problem *problem, long double total) {
    double decimal = 1;
    bool is_decimal = total < ldexpl(1, UNIT_BITS) && is_whole_at(loads, problem, 1);
    for (int places = 1; !is_decimal && places <= MOST_PLACES && total * decimal * 10 < MOST_DECIMAL_UNITS; places++)
        is_decimal = is_whole_at(loads, problem, decimal *= 10);
    const long double scale = is_decimal ? decimal : ldexpl(1, UNIT_BITS - 1 - ilogbl(total));
    for (uint32_t j = 0; j < loads->count; j++) {
        const long double scaled = problem_load(problem, loads->listed[j]) * scale;
        loads->units[j] = (int64_t)(is_decimal ? roundl(scaled) : scaled);
        loads->divisor = common_divisor(loads->units[j], loads->divisor);
    }
    loads->divisor = MAX(loads->divisor, 1);
    for (uint32_t j = 0; j < loads->count; j++) loads->total += loads->units[j] /= loads->divisor;
    /* A decimal may be a rounding above its double, and a sum of doubles a much smaller one above its long double. */
    loads->scale = !is_decimal ? scale * (1 + 0x1p-61L) : decimal > 1 ? scale * (1 + 0x1p-52L) : 1;
}

int64_t capacity_in_units(const Loads *loads, double capacity) {
    const long double scaled = load_limit(capacity) * loads->scale;
    return scaled >= (long double)(loads->total * loads->divisor) ? loads->total : (int64_t)scaled / loads->divisor;
}

NodeList list_candidates(const Problem *problem) {
    if (count_all_sites(problem) == problem->fixed.count) return (NodeList){NEW(Node, 0), 0};
    if (problem->restricted) return node_list_clone(problem->candidates);
    NodeList list = {NEW(Node, problem->space->traits.node_count), 0};
    for (Node node = 0; node < problem->space->traits.node_count; node++)
        if (problem_may_open(problem, node)) list.nodes[list.count++] = node;
    return list;
}

NodeSet *with_fixed_sites(const Problem *problem, NodeList candidates) {
    NodeSet *const sites = node_set_of(problem->space, candidates.nodes, candidates.count);
    for (uint32_t i = 0; i < problem->fixed.count; i++) node_set_add(sites, problem->fixed.nodes[i]);
    return sites;
}

/* The capacities of as many sites as may open: the fixed ones, and then the largest. Their keys are negated. */
static Keyed *largest_capacities(const Problem *problem, uint32_t count) {
    const SiteValues *capacities = &problem->capacities;
    const uint32_t fixed = problem->fixed.count;
    Keyed *largest = NEW(Keyed, (size_t)count + capacities->count);
    uint32_t found = 0;
    for (; found < fixed; found++) largest[found] = (Keyed){-site_value(capacities, problem->fixed.nodes[found]), 0};
    for (uint32_t i = 0; i < capacities->count && count > fixed; i++)
        if (problem_may_open(problem, capacities->nodes[i])) largest[found++] = (Keyed){-capacities->values[i], 0};
    for (uint32_t usual = MIN(count_all_sites(problem) - found, count - fixed); usual; usual--)
        largest[found++] = (Keyed){-capacities->usual, 0};
    sort_keyed(largest + fixed, found - fixed);
    return largest;
}

static bool check_each_fits(const Loads *loads, const Problem *problem, double largest, char *error) {
    uint32_t count = 0, first = 0;
    for (uint32_t j = loads->count; j--;) {
        if (problem_load(problem, loads->listed[j]) <= load_limit(largest)) continue;
        count++;
        first = loads->listed[j];
    }
    if (!count) return true;
    Buffer text = {0};
    name_listed(&text, problem, first);
    buffer_printf(&text, " has a load of %.16g, and no site holds more than %.16g", problem_load(problem, first),
                  largest);
    if (count > 1) buffer_printf(&text, "; %u customers are too large", count);
    refuse(error, "no answer exists: %s", buffer_text(&text));
    buffer_free(&text);
    return false;
}

/* Also raises `least_open` to the fewest sites that hold the loads. */
static bool check_capacities(Loads *loads, const Problem *problem, long double total_load, char *error) {
    const uint32_t count = MIN(loads->most_open, problem->fixed.count + loads->count);
    Keyed *capacities = largest_capacities(problem, count);
    LoadSum total = {0};
    double largest = 0;
    int64_t missing = loads->total;
    for (uint32_t i = 0; i < count && missing > 0; i++) {
        missing -= capacity_in_units(loads, -capacities[i].key);
        loads->least_open = MAX(loads->least_open, i + 1);
    }
    for (uint32_t i = 0; i < count; i++) largest = MAX(largest, -capacities[i].key);
    for (uint32_t i = 0; i < count && isfinite(largest); i++) load_sum_add(&total, -capacities[i].key);
    release(capacities);
    if (!check_each_fits(loads, problem, largest, error)) return false;
    if (missing <= 0) return true;
    const bool is_short = total.total < total_load;
    return refuse(error, "no answer exists: the loads sum to %.15Lg, and %u %s at most %.15Lg%s", total_load, count,
                  count == 1 ? "site holds" : "sites hold", total.total,
                  is_short ? "" : ", which whole customers cannot fill");
}

bool loads_open(Loads *loads, const Problem *problem, char *error) {
    *loads = (Loads){.listed = NEW(uint32_t, problem->listed.count),
                     .units = NEW(int64_t, problem->listed.count),
                     .least_open = problem->p == FREE_P ? MAX(problem->fixed.count, 1) : problem->p,
                     .most_open = problem->p == FREE_P ? count_all_sites(problem) : problem->p};
    LoadSum total = {0};
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        if (problem_needs_service(problem, j)) loads->listed[loads->count++] = j;
        load_sum_add(&total, problem_load(problem, j));
    }
    choose_units(loads, problem, total.total);
    if (!problem_must_serve_all(problem) || check_capacities(loads, problem, total.total, error)) return true;
    loads_close(loads);
    return false;
}

void loads_close(Loads *loads) {
    RELEASE(loads->listed, loads->units);
}
