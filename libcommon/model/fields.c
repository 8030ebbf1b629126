#include "libcommon/model/fields.h"

/* A member of the wrong type for its value does not compile. An enum counts as an unsigned. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): a type cannot be in parentheses here */
#define OFFSET(member, type) _Generic(((Problem *)0)->member, type : offsetof(Problem, member))
#define WORDS(...) .words = ((const char *const[]){__VA_ARGS__, NULL})
#define BY_CUSTOMER(member, name) .type = VALUE_BY_CUSTOMER, .offset = OFFSET(member, double *), .noun = (name)
#define SITES(member) .type = VALUE_SITES, .offset = OFFSET(member, NodeList)
#define AMOUNTS(member, name) .type = VALUE_AMOUNTS, .offset = OFFSET(member, Amounts), .noun = (name)
#define BY_SITE(member, usual) .type = VALUE_BY_SITE, .offset = OFFSET(member, SiteValues), .absent = (usual)
#define NUMBER(value_type, member, usual) .type = (value_type), .offset = OFFSET(member, double), .absent = (usual)
#define CHOICE(member, ...) .type = VALUE_CHOICE, .offset = OFFSET(member, unsigned), WORDS(__VA_ARGS__)
#define SHAPE(member, scale, ...) \
    .type = VALUE_SHAPE, .offset = OFFSET(member, unsigned), .scale_offset = OFFSET(scale, double), WORDS(__VA_ARGS__)
#define MARKED(member) .mark_offset = OFFSET(member, bool)
#define RELEASED .hashing = HASH_RELEASED

/* These name their kinds one by one, so that a new kind takes no field until it is given some. */
#define KIND(kind) (1U << (kind))
#define PRICED (KIND(SITE_COSTS) | KIND(BUDGETED) | KIND(CAPACITATED))
#define TOTALS (KIND(ONE_SITE) | KIND(P_SITES) | KIND(ALL_WITHIN) | PRICED)
#define COVERS (KIND(WORST_TRIP) | KIND(FEWEST_SITES))
#define MARKETS (KIND(MARKET) | KIND(TARGET_SHARE))
#define TRADES (MARKETS | KIND(BACKUP))
#define ALL_KINDS (TOTALS | COVERS | TRADES | KIND(RADIUS))

const FieldRow FIELD_TABLE[FIELDS] = {
    [FIELD_CUSTOMERS] = {"customers", .type = VALUE_CUSTOMERS, .offset = OFFSET(listed, Customers),
                         .companions =
                             "labels customer_points customer_snaps customer_columns customer_geometries weight_name",
                         .kinds = ALL_KINDS, RELEASED},
    [FIELD_WEIGHTS] = {"weights", "weight demand demands", BY_CUSTOMER(listed.weights, "weight"), .kinds = ALL_KINDS,
                       RELEASED},
    /* Beside weights, a demand can only be what a customer takes of a capacity. */
    [FIELD_LOADS] = {"customer_load", "customer_loads load loads demand demands", BY_CUSTOMER(loads, "load"),
                     .kinds = TOTALS | COVERS, RELEASED},
    [FIELD_P] = {"p", .type = VALUE_COUNT, .offset = OFFSET(p, uint32_t), .absent = 1, .kinds = ALL_KINDS, RELEASED},
    [FIELD_CANDIDATES] =
        {"candidates", "candidate", SITES(candidates), MARKED(restricted),
         .companions = "candidate_labels candidate_points candidate_snaps candidate_columns candidates_are_roads",
         .kinds = ALL_KINDS, RELEASED},
    [FIELD_SITES_ON] = {"sites_on", "site_on sites-on", "sites-on",
                        CHOICE(sites_on, "", [ON_STREETS] = "streets", [ON_ROADS] = "roads"), .kinds = ALL_KINDS,
                        .replaces = FIELD(CANDIDATES), .hashing = HASH_CANDIDATES},
    [FIELD_EXCLUDED] = {"excluded_sites", "exclude excluded excluded_site exclude_sites forbidden", SITES(excluded),
                        .kinds = ALL_KINDS, .hashing = HASH_CANDIDATES},
    [FIELD_FIXED] = {"fixed", SITES(fixed), .companions = "fixed_labels fixed_points fixed_snaps fixed_columns",
                     .kinds = TOTALS | COVERS | TRADES, RELEASED},
    [FIELD_MINIMIZE] = {"minimize", "minimise objective", "minimize",
                        CHOICE(objective, "total", [MINIMIZE_WORST] = "worst", [MINIMIZE_SITES] = "sites"),
                        .kinds = COVERS | KIND(TARGET_SHARE), RELEASED},
    [FIELD_WITHIN] = {"within", "max_distance", "within", NUMBER(VALUE_DISTANCE, within, INFINITY),
                      .kinds = KIND(ALL_WITHIN) | PRICED | KIND(FEWEST_SITES) | TRADES, RELEASED},
    [FIELD_COVER_SHARE] = {"cover_share", .flags = "cover-share", NUMBER(VALUE_SHARE, cover_share, 1),
                           .kinds = KIND(FEWEST_SITES) | KIND(TARGET_SHARE), RELEASED},
    [FIELD_SITE_COST] = {"site_cost", "site_costs fixed_cost fixed_costs opening_cost opening_costs", "site-cost",
                         BY_SITE(site_costs, 0), MARKED(has_site_costs), .kinds = PRICED, RELEASED},
    [FIELD_BUDGET] = {"site_budget", "budget site_budgets", "budget", NUMBER(VALUE_AMOUNT, budget, INFINITY),
                      .kinds = KIND(BUDGETED) | KIND(MARKET) | KIND(BACKUP)},
    [FIELD_RATE] = {"trip_rate", "trip_rates", "rate", NUMBER(VALUE_AMOUNT, trip_rate, NAN), .kinds = TOTALS},
    [FIELD_CURRENCY] = {"cost_currency", .flags = "currency", .type = VALUE_LABEL, .kinds = ALL_KINDS},
    [FIELD_TRIP_COST] = {"trip_cost", "trip_costs trip-cost", "trip-cost",
                         SHAPE(trip_shape, trip_scale,
                               "", [TRIP_POWER] = "power:K", [TRIP_EXP] = "exp:S", [TRIP_BEYOND] = "beyond:R"),
                         .may_be_zero = 1U << TRIP_BEYOND, .kinds = TOTALS},
    [FIELD_CAPACITY] = {"site_capacity", "site_capacities capacity capacities", "capacity",
                        BY_SITE(capacities, INFINITY), MARKED(has_capacities), .kinds = KIND(CAPACITATED), RELEASED},
    [FIELD_LEAST_LOAD] = {"site_min_load", "site_min_loads min_load min_loads min-load", "min-load",
                          BY_SITE(least_loads, 0), MARKED(has_least_loads), .kinds = KIND(CAPACITATED)},
    [FIELD_SPLIT] = {"split_demand", "split_demands split-demand", "split", .type = VALUE_SWITCH,
                     .offset = OFFSET(splits_demand, bool), .kinds = KIND(CAPACITATED)},
    [FIELD_UTILITY] = {"utility", .flags = "cover utility",
                       SHAPE(utility, utility_scale,
                             "", [UTILITY_COVER] = "cover:R", [UTILITY_LINEAR] = "linear:R", [UTILITY_EXP] = "exp:S"),
                       .may_be_zero = 1U << UTILITY_COVER, .kinds = TOTALS | KIND(BACKUP), RELEASED},
    [FIELD_COVER_WORTHS] = {"cover_worths", "cover_worth backup busy", "backup busy", AMOUNTS(cover_worths, "worth"),
                            .kinds = KIND(BACKUP)},
    [FIELD_RIVALS] = {"rival_sites", "rivals rival_site competitors", .type = VALUE_SITE_ROWS,
                      .offset = OFFSET(rivals, NodeList), .kinds = MARKETS},
    [FIELD_MARKET_RULE] = {"market_rule", "market_rules", "market",
                           SHAPE(market_rule, market_scale,
                                 "", [MARKET_NEAREST] = "nearest", [MARKET_POWER] = "power:K", [MARKET_EXP] = "exp:S"),
                           .kinds = MARKETS},
    [FIELD_ATTRACTION] = {"site_attraction", "site_attractions attraction attractions", "attraction",
                          BY_SITE(attractions, 1), .kinds = MARKETS},
    [FIELD_RIVAL_ATTRACTION] = {"rival_attraction", "rival_attractions", AMOUNTS(rival_attractions, "attraction"),
                                .kinds = MARKETS},
    [FIELD_CUTOFF] = {"cutoff", .flags = "cutoff", NUMBER(VALUE_DISTANCE, cutoff, INFINITY), .kinds = TOTALS, RELEASED},
    [FIELD_DIRECTION] = {"direction", .flags = "from-site", CHOICE(direction, "to-site", [BACKWARD] = "from-site"),
                         .kinds = ALL_KINDS, RELEASED},
    [FIELD_ALPHA] = {"alpha", NUMBER(VALUE_AMOUNT, alpha, 0), MARKED(has_radius), .kinds = KIND(RADIUS), RELEASED},
    [FIELD_BETA] = {"beta", NUMBER(VALUE_AMOUNT, beta, 1), MARKED(has_radius), .kinds = KIND(RADIUS), RELEASED},
    [FIELD_RADIUS] = {"radius", NUMBER(VALUE_DISTANCE, radius, NAN), MARKED(has_radius), .kinds = KIND(RADIUS),
                      RELEASED},
};

FieldSet fields_of_kind(ProblemKind kind) {
    FieldSet fields = 0;
    for (FieldId field = 0; field < FIELDS; field++)
        fields |= (FieldSet)(FIELD_TABLE[field].kinds >> kind & 1) << field;
    return fields;
}

const char *first_key(FieldSet fields) {
    assert(fields);
    return FIELD_TABLE[__builtin_ctzll(fields)].key;
}

static bool is_in_use(const Problem *problem, const FieldRow *row) {
    const void *member = (const char *)problem + (row->mark_offset ? row->mark_offset : row->offset);
    if (row->mark_offset) return *(const bool *)member;
    switch (row->type) {
    case VALUE_CUSTOMERS: return ((const Customers *)member)->count;
    case VALUE_BY_CUSTOMER: return *(double *const *)member;
    case VALUE_COUNT: return *(const uint32_t *)member != row->absent;
    case VALUE_AMOUNTS: return ((const Amounts *)member)->count;
    case VALUE_SITE_ROWS:
    case VALUE_SITES: return ((const NodeList *)member)->count;
    case VALUE_BY_SITE:
        return ((const SiteValues *)member)->count || ((const SiteValues *)member)->usual != row->absent;
    case VALUE_AMOUNT:
    case VALUE_DISTANCE:
    case VALUE_SHARE: return !isnan(*(const double *)member) && *(const double *)member != row->absent;
    case VALUE_SWITCH: return *(const bool *)member;
    case VALUE_LABEL: return false;
    case VALUE_CHOICE:
    case VALUE_SHAPE: return *(const unsigned *)member;
    }
    return true;
}

FieldSet fields_in_use(const Problem *problem) {
    FieldSet fields = 0;
    for (FieldId field = 0; field < FIELDS; field++)
        fields |= (FieldSet)is_in_use(problem, &FIELD_TABLE[field]) << field;
    return fields;
}

/* Gives the field its absent value, without freeing the one that it had. */
static void forget(Problem *problem, const FieldRow *row) {
    void *const member = problem_member(problem, row->offset);
    if (row->mark_offset) *(bool *)problem_member(problem, row->mark_offset) = false;
    if (row->scale_offset) *(double *)problem_member(problem, row->scale_offset) = 0;
    switch (row->type) {
    case VALUE_CUSTOMERS: *(Customers *)member = (Customers){0}; break;
    case VALUE_BY_CUSTOMER: *(double **)member = NULL; break;
    case VALUE_COUNT: *(uint32_t *)member = (uint32_t)row->absent; break;
    case VALUE_AMOUNTS: *(Amounts *)member = (Amounts){0}; break;
    case VALUE_SITE_ROWS:
    case VALUE_SITES: *(NodeList *)member = (NodeList){0}; break;
    case VALUE_BY_SITE: *(SiteValues *)member = (SiteValues){.usual = row->absent}; break;
    case VALUE_AMOUNT:
    case VALUE_DISTANCE:
    case VALUE_SHARE: *(double *)member = row->absent; break;
    case VALUE_SWITCH: *(bool *)member = false; break;
    case VALUE_LABEL: break;
    case VALUE_CHOICE:
    case VALUE_SHAPE: *(unsigned *)member = 0; break;
    }
}

/* What to do with each array of a field. It returns the array that takes its place. */
typedef void *ArrayAction(void *array, size_t count, size_t size);

static void *copy_array(void *array, size_t count, size_t size) {
    return array ? duplicate(array, count, size) : NULL;
}

static void *free_array(void *array, size_t count, size_t size) {
    (void)count, (void)size;
    release(array);
    return NULL;
}

#define APPLY(action, array, count) ((array) = (action)((array), (count), sizeof *(array)))

static void apply_to_fields(Problem *problem, ArrayAction *action) {
    for (const FieldRow *row = FIELD_TABLE; row < FIELD_TABLE + FIELDS; row++) {
        void *const member = problem_member(problem, row->offset);
        NodeList *const list = member;
        Amounts *const amounts = member;
        SiteValues *const by_site = member;
        switch (row->type) {
        case VALUE_CUSTOMERS: APPLY(action, problem->listed.nodes, problem->listed.count); break;
        case VALUE_BY_CUSTOMER: APPLY(action, *(double **)member, problem->listed.count); break;
        case VALUE_AMOUNTS: APPLY(action, amounts->values, amounts->count); break;
        case VALUE_SITE_ROWS:
        case VALUE_SITES: APPLY(action, list->nodes, list->count); break;
        case VALUE_BY_SITE:
            APPLY(action, by_site->nodes, by_site->count);
            APPLY(action, by_site->values, by_site->count);
            break;
        case VALUE_COUNT:
        case VALUE_AMOUNT:
        case VALUE_DISTANCE:
        case VALUE_SHARE:
        case VALUE_SWITCH:
        case VALUE_LABEL:
        case VALUE_CHOICE:
        case VALUE_SHAPE: break;
        }
    }
}

static void apply_to_all(Problem *problem, ArrayAction *action) {
    apply_to_fields(problem, action);
    APPLY(action, problem->demand.nodes, problem->demand.count);
    APPLY(action, problem->demand.weights, problem->demand.count);
    APPLY(action, problem->start.nodes, problem->start.count);
    APPLY(action, problem->start_assignment.of, problem->start_assignment.count);
}

Problem problem_view(const Problem *original, FieldSet kept) {
    Problem view = *original;
    for (FieldId field = 0; field < FIELDS; field++)
        if (!field_is_among(field, kept)) forget(&view, &FIELD_TABLE[field]);
    view.whole_costs = false;
    return view;
}

Problem problem_on(const Space *space) {
    return problem_view(&(Problem){.space = space}, 0);
}

Problem problem_derive(const Problem *original, FieldSet kept) {
    assert(kept & FIELD(CUSTOMERS) ? kept & FIELD(WEIGHTS) : !(kept & CUSTOMER_FIELDS));
    Problem derived = problem_view(original, kept);
    derived.demand = (Customers){0};
    derived.total_weight = 0;
    derived.start = (NodeList){0};
    derived.start_assignment = (Parts){0};
    apply_to_fields(&derived, copy_array);
    return derived;
}

Problem problem_clone(const Problem *original) {
    Problem clone = *original;
    apply_to_all(&clone, copy_array);
    return clone;
}

void problem_free(Problem *problem) {
    apply_to_all(problem, free_array);
    *problem = problem_on(problem->space);
}
