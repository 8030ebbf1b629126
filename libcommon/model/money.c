#include "libcommon/model/money.h"

#include "libcommon/model/fields.h"

/* Within this range, no product or quotient with a rate leaves that of a double. */
static const double LEAST_RATE = 1e-30, MOST_RATE = 1e30;

double spending(const Problem *problem, NodeList sites) {
    double cost = 0;
    for (uint32_t i = 0; problem->has_site_costs && i < sites.count; i++)
        if (!node_list_has(problem->fixed, sites.nodes[i])) cost += site_value(&problem->site_costs, sites.nodes[i]);
    return cost;
}

NodeList cheapest_sites(const Problem *problem, uint32_t count) {
    const uint32_t listed = problem->restricted ? problem->candidates.count : problem->space->traits.node_count;
    Keyed *order = NEW(Keyed, listed);
    uint32_t found = 0;
    for (uint32_t i = 0; count && i < listed; i++) {
        const Node node = problem->restricted ? problem->candidates.nodes[i] : i;
        if (problem_may_open(problem, node)) order[found++] = (Keyed){site_value(&problem->site_costs, node), node};
    }
    sort_keyed(order, found);
    assert(count <= found);
    NodeList sites = {NEW(Node, (size_t)problem->fixed.count + count), 0};
    for (; sites.count < problem->fixed.count; sites.count++)
        sites.nodes[sites.count] = problem->fixed.nodes[sites.count];
    for (uint32_t i = 0; i < count; i++) sites.nodes[sites.count++] = order[i].item;
    release(order);
    return sites;
}

uint32_t affordable_count(const Problem *problem) {
    const NodeList all = cheapest_sites(problem, problem_site_count(problem) - problem->fixed.count);
    uint32_t end = problem->fixed.count;
    for (double spent = 0;
         end < all.count && (spent += site_value(&problem->site_costs, all.nodes[end])) <= budget_limit(problem);)
        end++;
    release(all.nodes);
    return end - problem->fixed.count;
}

bool check_money(const Problem *problem, char *error) {
    const FieldSet of_trips = fields_in_use(problem) & (FIELD(RATE) | FIELD(TRIP_COST));
    if (of_trips && problem->utility != UTILITY_NONE)
        return refuse(error,
                      "\"%s\" cannot be combined with \"utility\", which counts the weight that is lost and no trips",
                      first_key(of_trips));
    if (problem->trip_rate == 0) return refuse(error, "\"trip_rate\" must be above 0");
    if (problem->trip_rate < LEAST_RATE || problem->trip_rate > MOST_RATE)
        return refuse(error, "a \"trip_rate\" of %g is not between %g and %g", problem->trip_rate, LEAST_RATE,
                      MOST_RATE);
    return !problem_has_budget(problem) || problem->has_site_costs ||
           refuse(error, "\"site_budget\" needs \"site_cost\", which says what each site takes of it");
}

/* Allows for a method having summed the costs in another order. */
static bool is_within_budget(const Problem *problem, double spent) {
    return spent <= 2 * budget_limit(problem) - problem->budget;
}

bool check_least_spending(const Problem *problem, char *error) {
    if (!problem_has_budget(problem)) return true;
    const uint32_t count = least_new_sites(problem);
    const NodeList sites = cheapest_sites(problem, count);
    const double least = spending(problem, sites);
    release(sites.nodes);
    return least <= budget_limit(problem) ||
           refuse(error, "a \"site_budget\" of %.15g is too small for %u new site%s; the least that would do is %.15g",
                  problem->budget, count, count == 1 ? "" : "s", least);
}

bool check_spending(const Problem *problem, NodeList sites, char *error) {
    return !problem_has_budget(problem) || is_within_budget(problem, spending(problem, sites)) ||
           refuse(error, "the new \"sites\" cost %.15g, which is more than the \"site_budget\" of %.15g",
                  spending(problem, sites), problem->budget);
}
