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
    while (loads->are_split && is_decimal && total > 0 && total * decimal * 10 < MOST_DECIMAL_UNITS && decimal < 1e22)
        decimal *= 10;
    loads->is_decimal = is_decimal;
    const long double scale = is_decimal ? decimal : ldexpl(1, UNIT_BITS - 1 - ilogbl(total));
    for (uint32_t j = 0; j < loads->count; j++) {
        const long double scaled = problem_load(problem, loads->listed[j]) * scale;
        loads->units[j] = (int64_t)(is_decimal ? roundl(scaled) : scaled);
        loads->divisor = loads->are_split ? 1 : common_divisor(loads->units[j], loads->divisor);
    }
    loads->divisor = MAX(loads->divisor, 1);
    for (uint32_t j = 0; j < loads->count; j++) loads->total += loads->units[j] /= loads->divisor;
    /* A decimal may be a rounding above its double, and a sum of doubles a much smaller one above its long double. */
    loads->scale = !is_decimal ? scale * (1 + 0x1p-61L) : decimal > 1 ? scale * (1 + 0x1p-52L) : 1;
}

int64_t capacity_in_units(const Loads *loads, double capacity) {
    /* Shares can fill the last fraction of a unit, so that is rounded up, unless it is only a decimal's rounding. */
    const long double rounding = !loads->is_decimal ? 1 + 0x1p-51L : loads->scale > 1 ? 1 - 0x1p-51L : 1;
    const long double scaled = loads->are_split && isfinite(capacity) ? ceill(capacity * loads->scale * rounding)
                                                                      : load_limit(capacity) * loads->scale;
    return scaled >= (long double)(loads->total * loads->divisor) ? loads->total : (int64_t)scaled / loads->divisor;
}

int64_t least_in_units(const Loads *loads, double least) {
    long double scaled = loads->are_split ? floorl(least * loads->scale * (loads->is_decimal ? 1 : 1 - 0x1p-50L))
                                          : least_limit(least) * loads->scale * (1 - 0x1p-51L);
    if (!loads->is_decimal) scaled -= loads->count; /* each load has lost up to a unit */
    return (int64_t)fminl(ceill(fmaxl(scaled, 0) / loads->divisor), loads->total + 1);
}

/* The limits of `count` sites: the fixed ones, and then the others by their key, `sign` times the limit. */
static Keyed *sorted_limits(const Problem *problem, const SiteValues *limits, double sign, uint32_t count) {
    const uint32_t fixed = problem->fixed.count;
    Keyed *sorted = NEW(Keyed, (size_t)count + limits->count);
    uint32_t found = 0;
    for (; found < fixed; found++) sorted[found] = (Keyed){sign * site_value(limits, problem->fixed.nodes[found]), 0};
    for (uint32_t i = 0; i < limits->count && count > fixed; i++)
        if (problem_may_open(problem, limits->nodes[i])) sorted[found++] = (Keyed){sign * limits->values[i], 0};
    for (uint32_t usual = MIN(problem_site_count(problem) - found, count - fixed); usual; usual--)
        sorted[found++] = (Keyed){sign * limits->usual, 0};
    sort_keyed(sorted + fixed, found - fixed);
    return sorted;
}

static long double total_load(const Problem *problem) {
    LoadSum total = {0};
    for (uint32_t j = 0; j < problem->listed.count; j++) load_sum_add(&total, problem_load(problem, j));
    return total.total;
}

/* How many of up to `count` sites the loads could fill. `sum` gets the least loads of all of them. */
static uint32_t count_filled(const Problem *problem, uint32_t count, LoadSum *sum) {
    Keyed *least = sorted_limits(problem, &problem->least_loads, 1, count);
    const long double demand = total_load(problem) * (1 + 0x1p-49L);
    uint32_t filled = 0;
    for (uint32_t i = 0; i < count; i++) {
        load_sum_add(sum, least[i].key);
        filled += sum->total <= demand;
    }
    release(least);
    return filled;
}

uint32_t most_sites_filled(const Problem *problem) {
    return count_filled(problem, problem_site_count(problem), &(LoadSum){0});
}

/* Also lowers `most_open` to the most sites that the loads could fill. */
static bool check_least_sum(Loads *loads, const Problem *problem, char *error) {
    LoadSum sum = {0};
    const uint32_t count = loads->least_open;
    if (count_filled(problem, count, &sum) < count)
        return refuse(error, "no answer exists: the loads sum to %.15Lg, and %u %s at least %.15Lg",
                      total_load(problem), count, count == 1 ? "site needs" : "sites need", sum.total);
    if (problem->p == FREE_P) loads->most_open = most_sites_filled(problem);
    return true;
}

static bool check_each_fits(const Loads *loads, const Problem *problem, double largest, char *error) {
    uint32_t count = 0, first = NO_NODE;
    for (uint32_t j = 0; j < loads->count; j++) {
        if (problem_load(problem, loads->listed[j]) <= load_limit(largest)) continue;
        count++;
        first = MIN(first, loads->listed[j]);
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
static bool check_capacities(Loads *loads, const Problem *problem, Answer *answer) {
    const uint32_t count =
        loads->are_split ? loads->most_open : MIN(loads->most_open, problem->fixed.count + loads->count);
    Keyed *capacities = sorted_limits(problem, &problem->capacities, -1, count);
    const long double demand = total_load(problem);
    LoadSum total = {0};
    double largest = 0;
    int64_t missing = problem_must_serve_all(problem) ? loads->total : 0;
    for (uint32_t i = 0; i < count && missing > 0; i++) {
        missing -= capacity_in_units(loads, -capacities[i].key);
        loads->least_open = MAX(loads->least_open, i + 1);
    }
    for (uint32_t i = 0; i < count; i++) largest = MAX(largest, -capacities[i].key);
    for (uint32_t i = 0; i < count && isfinite(largest); i++) load_sum_add(&total, -capacities[i].key);
    release(capacities);
    loads->fullness = isfinite(largest) && total.total > 0 ? (double)(demand / total.total) : 0;
    const bool is_short = isfinite(largest) && total.total < demand;
    const bool each_fits =
        loads->are_split || !problem_must_serve_all(problem) || check_each_fits(loads, problem, largest, answer->error);
    if (each_fits && missing <= 0) return true;
    if (!is_short) answer->remedy = REMEDY_SPLIT;
    return each_fits && refuse(answer->error, "no answer exists: the loads sum to %.15Lg, and %u %s at most %.15Lg%s",
                               demand, count, count == 1 ? "site holds" : "sites hold", total.total,
                               is_short ? "" : ", which whole customers cannot fill");
}

bool loads_open(Loads *loads, const Problem *problem, Answer *answer) {
    *loads = (Loads){.listed = NEW(uint32_t, problem->listed.count),
                     .units = NEW(int64_t, problem->listed.count),
                     .are_split = problem->splits_demand,
                     .least_open = problem->p == FREE_P ? MAX(problem->fixed.count, 1) : problem->p,
                     .most_open = problem->p == FREE_P ? count_all_sites(problem) : problem->p};
    Keyed *order = NEW(Keyed, problem->listed.count);
    for (uint32_t j = 0; j < problem->listed.count; j++)
        if (problem_needs_service(problem, j)) order[loads->count++] = (Keyed){problem->listed.nodes[j], j};
    sort_keyed(order, loads->count);
    for (uint32_t j = 0; j < loads->count; j++) loads->listed[j] = order[j].item;
    release(order);
    choose_units(loads, problem, total_load(problem));
    if (check_capacities(loads, problem, answer) &&
        (!problem->has_least_loads || check_least_sum(loads, problem, answer->error)))
        return true;
    loads_close(loads);
    return false;
}

void loads_close(Loads *loads) {
    RELEASE(loads->listed, loads->units);
}
