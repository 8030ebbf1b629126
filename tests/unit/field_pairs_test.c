/* Every pair of fields, with each kind of value, is solved as brute force solves it or is refused by name. */
#include "formats/records/query.h"
#include "libcommon/base/tuning.h"
#include "tests/unit/brute_capacity.h"
#include "tests/unit/brute_cover.h"
#include "tests/unit/brute_radius.h"
#include "tests/unit/brute_trade.h"

#include <stdio.h>

enum { NODES = 7, MOST_VALUES = 4, MOST_TRIES = 100 };

/* ---- Records */

/* A field's values are JSON with a letter for each part that is drawn: see append_drawn(). A choice or a shape takes
 * its values from the table of fields. `needs` are the fields without which it means nothing. */
static const struct {
    const char *values[MOST_VALUES];
    FieldSet needs;
} CASES[FIELDS] = {
    [FIELD_CUSTOMERS] = {.values = {"[N,N,N,N,N]", "\"all\""}},
    [FIELD_WEIGHTS] = {.values = {"[W,W,W,W,W]"}},
    [FIELD_LOADS] = {.values = {"[W,W,W,W,W]"}},
    [FIELD_P] = {.values = {"2", "3"}},
    [FIELD_CANDIDATES] = {.values = {"[\"1\",\"2\",\"4\",\"5\",\"7\"]"}},
    [FIELD_EXCLUDED] = {.values = {"[N]"}},
    [FIELD_FIXED] = {.values = {"[N]"}},
    [FIELD_WITHIN] = {.values = {"R"}},
    [FIELD_COVER_SHARE] = {{"0.61"}, FIELD(MINIMIZE)},
    [FIELD_SITE_COST] = {.values = {"R", "{\"1\":R,\"2\":R,\"3\":R,\"4\":R,\"5\":R,\"6\":R}"}},
    [FIELD_BUDGET] = {{"S"}, FIELD(SITE_COST)},
    [FIELD_RATE] = {.values = {"K"}},
    [FIELD_CURRENCY] = {.values = {"\"euros\""}},
    [FIELD_CAPACITY] = {.values = {"C", "{\"1\":C,\"2\":C,\"3\":C,\"4\":C,\"5\":C,\"6\":C}"}},
    [FIELD_LEAST_LOAD] = {.values = {"W", "{\"1\":W,\"2\":W,\"3\":W,\"4\":W,\"5\":W,\"6\":W}"}},
    [FIELD_SPLIT] = {.values = {"true"}},
    [FIELD_COVER_WORTHS] = {{"[C,W]", "[1,0.4,0.1]"}, FIELD(UTILITY)},
    [FIELD_RIVALS] = {{"[N,N]"}, FIELD(MARKET_RULE)},
    [FIELD_MARKET_RULE] = {.needs = FIELD(RIVALS)},
    [FIELD_ATTRACTION] = {{"K", "{\"1\":K,\"3\":K,\"4\":K,\"6\":K}"}, FIELD(RIVALS) | FIELD(MARKET_RULE)},
    [FIELD_RIVAL_ATTRACTION] = {{"[K,K]"}, FIELD(RIVALS) | FIELD(MARKET_RULE)},
    [FIELD_CUTOFF] = {.values = {"R"}},
    [FIELD_ALPHA] = {.values = {"K"}},
    [FIELD_BETA] = {{"K"}, FIELD(ALPHA)},
    [FIELD_RADIUS] = {.values = {"R"}},
};

/* The first word of a choice or a shape is as good as none. */
static const char *value_of(FieldId field, uint32_t index) {
    if (FIELD_TABLE[field].words) return FIELD_TABLE[field].words[index + 1];
    return index < MOST_VALUES ? CASES[field].values[index] : NULL;
}

static uint32_t value_count(FieldId field) {
    uint32_t count = 0;
    while (value_of(field, count)) count++;
    CHECK(count, "\"%s\" has no case", FIELD_TABLE[field].key);
    return count;
}

typedef struct {
    FieldSet fields;
    uint32_t values[FIELDS];
} Mix;

static bool asks_fewest(const Mix *mix) {
    return mix->fields & FIELD(MINIMIZE) && mix->values[FIELD_MINIMIZE] + 1 == MINIMIZE_SITES;
}

static void add_field(Mix *mix, FieldId field, uint32_t value) {
    if (field_is_among(field, mix->fields)) return;
    mix->fields |= (FieldSet)1 << field;
    mix->values[field] = value;
}

static void add_needs(Random *random, Mix *mix) {
    FieldSet needs = 0;
    for (FieldId field = 0; field < FIELDS; field++)
        if (field_is_among(field, mix->fields)) needs |= CASES[field].needs;
    if (needs & FIELD(MINIMIZE)) add_field(mix, FIELD_MINIMIZE, MINIMIZE_SITES - 1);
    if (needs & FIELD(UTILITY)) add_field(mix, FIELD_UTILITY, UTILITY_COVER - 1);
    for (FieldId field = 0; field < FIELDS; field++)
        if (field_is_among(field, needs)) add_field(mix, field, between(random, 0, value_count(field) - 1));
    if (asks_fewest(mix) && !(mix->fields & FIELD(RIVALS))) add_field(mix, FIELD_WITHIN, 0);
    /* Rivals seldom leave the whole market. */
    if (asks_fewest(mix) && mix->fields & FIELD(RIVALS) && chance(random, 0.5)) add_field(mix, FIELD_COVER_SHARE, 0);
    add_field(mix, FIELD_CUSTOMERS, 0);
}

static double longest_distance(const Sample *sample) {
    double longest = 0;
    for (uint32_t at = 0; at < sample->node_count * sample->node_count; at++)
        if (isfinite(sample->distances[at])) longest = fmax(longest, sample->distances[at]);
    return longest;
}

/* Decimal path lengths depend on the order of summing, so no threshold is put right on one. */
static double any_distance(Random *random, const Sample *sample) {
    for (;;) {
        const double distance = sample->distances[between(random, 0, NODES * NODES - 1)];
        if (distance > 0 && isfinite(distance)) return distance * (sample->space->traits.whole_lengths ? 1 : 1.00123);
    }
}

static void append_drawn(Random *random, const Sample *sample, const char *value, Buffer *line) {
    static const double FACTORS[] = {0.5, 1.5, 2, 3};
    for (; *value; value++) switch (*value) {
        case 'N': buffer_printf(line, "\"%u\"", between(random, 1, NODES)); break;
        case 'W': buffer_printf(line, "%u", between(random, chance(random, 0.6), 2)); break;
        case 'C': buffer_printf(line, "%u", between(random, 2, 5)); break;
        case 'K': buffer_printf(line, "%g", FACTORS[between(random, 0, COUNT_OF(FACTORS) - 1)]); break;
        case 'R': buffer_printf(line, "%.17g", any_distance(random, sample)); break;
        case 'S': buffer_printf(line, "%.17g", longest_distance(sample) * between(random, 2, 6) / 4); break;
        default: buffer_printf(line, "%c", *value);
        }
}

static void write_record(Random *random, const Sample *sample, const Mix *mix, Buffer *line) {
    for (FieldId field = 0; field < FIELDS; field++) {
        if (!field_is_among(field, mix->fields)) continue;
        const char *quote = FIELD_TABLE[field].words ? "\"" : "";
        buffer_printf(line, "%c\"%s\":%s", line->size ? ',' : '{', FIELD_TABLE[field].key, quote);
        append_drawn(random, sample, value_of(field, mix->values[field]), line);
        buffer_printf(line, "%s", quote);
    }
    buffer_printf(line, "}");
}

/* One on which the fields can make a difference. */
static Sample draw_sample(Random *random, FieldSet fields) {
    const unsigned features = MUST_BE_FULL | MAY_BE_DISCONNECTED | MUST_HAVE_MOTORWAY |
                              (fields & CENTRE_FIELDS ? 0 : MAY_BE_DIRECTED) |
                              (fields & (CENTRE_FIELDS | FIELD(SITES_ON)) ? 0 : MAY_BE_POINTS);
    const bool must_be_directed = fields & FIELD(DIRECTION) && features & MAY_BE_DIRECTED;
    for (;;) {
        Sample sample = sample_space(random, NODES, features);
        const double longest = longest_distance(&sample);
        if (longest > 0 && longest < 1e4 && (sample.space->traits.directed || !must_be_directed)) return sample;
        sample_free(&sample);
    }
}

/* ---- The brute forces. Each checks an answer, and says whether the problem has any. */

static bool check_total(const Sample *sample, const Problem *problem, const Answer *answer) {
    const double optimum = brute_optimum(sample, problem);
    check_answer(sample, problem, answer, optimum);
    return isfinite(optimum);
}

static bool check_covering(const Sample *sample, const Problem *problem, const Answer *answer) {
    const double optimum = cover_optimum(sample, problem);
    check_cover(sample, problem, answer, optimum);
    return isfinite(optimum);
}

static bool check_radius(const Sample *sample, const Problem *problem, const Answer *answer) {
    const RadiusCase test = {*sample, *problem, 1e-13 * longest_distance(sample)};
    const double optimum = scan_edges(&test);
    check_centre(&test, answer, optimum);
    return isfinite(optimum);
}

static bool check_loads(const Sample *sample, const Problem *problem, const Answer *answer) {
    CapacityCase drawn = {.sample = *sample, .problem = *problem};
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        drawn.loads[j] = (int64_t)(problem->loads ? problem->loads : problem->listed.weights)[j];
        for (int64_t k = 0; k < (problem->splits_demand ? MAX(drawn.loads[j], 1) : 1); k++)
            drawn.owners[drawn.piece_count++] = j;
    }
    for (Node node = 0; node < NODES; node++) {
        drawn.capacities[node] = (int64_t)fmin(brute_site_value(&problem->capacities, node), UNLIMITED);
        drawn.least[node] = (int64_t)brute_site_value(&problem->least_loads, node);
        drawn.costs[node] = brute_opening_cost(problem, node);
    }
    const double optimum = best_by_sets(&drawn, NULL);
    check_capacitated(&drawn, answer, optimum);
    return isfinite(optimum);
}

static bool check_market(const Sample *sample, const Problem *problem, const Answer *answer) {
    const TradeCase c = {*sample, *problem};
    CHECK(problem->objective == MINIMIZE_TOTAL && problem->has_site_costs == isfinite(problem->budget), "it is taken");
    check_trade(&c, problem, answer, least_lost(&c, problem->p));
    CHECK(brute_affords(problem, answer->sites.nodes, answer->sites.count), "over the budget");
    return true;
}

static bool check_target_share(const Sample *sample, const Problem *problem, const Answer *answer) {
    const TradeCase c = {*sample, *problem};
    CHECK(problem->objective == MINIMIZE_SITES, "it is taken");
    const uint32_t fewest = fewest_for_share(&c, problem->cover_share);
    CHECK(!answer->error[0] == (fewest <= problem_site_count(problem)), "%u would do: %s", fewest, answer->error);
    if (answer->error[0]) return false;
    char error[MESSAGE_SIZE];
    CHECK(problem_check_sites(problem, answer->sites, error), "%s", error);
    CHECK(at_most(brute_lost(&c, answer->sites), (1 - problem->cover_share) * problem->total_weight), "too little");
    CHECK(answer->cost == answer->sites.count && !(answer->bound > fewest) &&
              (!answer->optimal || answer->cost == fewest),
          "%g sites and a bound of %g, for %u", answer->cost, answer->bound, fewest);
    return true;
}

#define PLACE_FIELDS (FIELD(CANDIDATES) | FIELD(SITES_ON) | FIELD(EXCLUDED))
#define ALWAYS (FIELD(CUSTOMERS) | FIELD(WEIGHTS) | FIELD(P) | PLACE_FIELDS | FIELD(DIRECTION) | FIELD(CURRENCY))
#define SITING (FIELD(FIXED) | FIELD(WITHIN))
#define TRIPS (FIELD(LOADS) | FIELD(CUTOFF) | FIELD(UTILITY) | FIELD(TRIP_COST) | FIELD(RATE) | FIELD(SITE_COST))
#define SPENDING (FIELD(SITE_COST) | FIELD(BUDGET))
#define RIVALRY (FIELD(RIVALS) | FIELD(MARKET_RULE) | FIELD(ATTRACTION) | FIELD(RIVAL_ATTRACTION))

/* The fields that each heeds are spelled out here, so that one which the product takes and both ignore is caught. */
static const struct {
    FieldSet fields;
    bool (*check)(const Sample *sample, const Problem *problem, const Answer *answer);
} BRUTE_FORCES[] = {
    {SITING | (TRIPS & ~FIELD(LOADS)), check_total},
    {SITING | TRIPS | FIELD(CAPACITY) | FIELD(LEAST_LOAD) | FIELD(SPLIT), check_loads},
    {SITING | TRIPS | FIELD(BUDGET), check_total},
    {SITING | FIELD(LOADS) | FIELD(MINIMIZE) | FIELD(COVER_SHARE), check_covering},
    {SITING | SPENDING | FIELD(UTILITY) | FIELD(COVER_WORTHS), check_market},
    {SITING | SPENDING | RIVALRY, check_market},
    {SITING | RIVALRY | FIELD(MINIMIZE) | FIELD(COVER_SHARE), check_target_share},
    {FIELD(ALPHA) | FIELD(BETA) | FIELD(RADIUS), check_radius},
};

/* ---- One record */

static bool is_listed_in(const Record *record, const char *key, const Sample *sample, Node node) {
    const json_t *names = record_value(record, key);
    for (size_t i = 0; i < json_array_size(names); i++)
        if (space_find(sample->space, json_name(json_array_get(names, i))) == node) return true;
    return false;
}

/* Only the motorway leads there. */
static bool is_uninhabited(const Sample *sample, Node node) {
    const Node junction = space_find(sample->space, name_from("1"));
    bool has_motorway = false, has_street = false;
    for (Node other = 0; other < NODES; other++)
        if (other != node && isfinite(fmin(sample->direct[node * NODES + other], sample->direct[other * NODES + node])))
            *(node == junction || other == junction ? &has_motorway : &has_street) = true;
    return has_motorway && !has_street;
}

/* The brute forces see the problem as it was prepared, so that must have lost nothing of the record. */
static void check_reading(const Sample *sample, const Mix *mix, const Record *record, const Problem *problem) {
    bool avoids_motorway = mix->fields & FIELD(SITES_ON) && mix->values[FIELD_SITES_ON] + 1 == ON_STREETS;
    uint32_t uninhabited = 0;
    for (Node node = 0; node < NODES; node++) uninhabited += is_uninhabited(sample, node);
    avoids_motorway &= uninhabited < NODES;
    for (Node node = 0; node < NODES; node++) {
        const bool is_free = (!(mix->fields & FIELD(CANDIDATES)) || is_listed_in(record, "candidates", sample, node)) &&
                             !is_listed_in(record, "excluded_sites", sample, node) &&
                             !is_listed_in(record, "fixed", sample, node) &&
                             !(avoids_motorway && is_uninhabited(sample, node));
        CHECK(is_candidate(problem, node) == is_free, "node %u", node);
    }
    const FieldSet may_go = PLACE_FIELDS | FIELD(CURRENCY) | (sample->space->traits.directed ? 0 : FIELD(DIRECTION));
    const FieldSet lost = mix->fields & ~fields_in_use(problem) & ~may_go;
    CHECK(!lost, "\"%s\" was lost", first_key(lost));
}

static bool solve_both_ways(const Sample *sample, FieldSet fields, const Problem *problem) {
    size_t brute = 0;
    while (brute < COUNT_OF(BRUTE_FORCES) && fields & ~(ALWAYS | BRUTE_FORCES[brute].fields)) brute++;
    CHECK(brute < COUNT_OF(BRUTE_FORCES), "it is taken, and no brute force heeds all its fields");
    bool has_answer = false;
    for (int is_exact = 0; is_exact < 2; is_exact++) {
        Answer answer;
        solve_named(is_exact ? "exact" : "auto", problem, &ROOMY, &answer);
        has_answer = BRUTE_FORCES[brute].check(sample, problem, &answer);
        CHECK(!is_exact || !has_answer || answer.optimal, "cost %.17g, bound %.17g", answer.cost, answer.bound);
        answer_free(&answer);
    }
    return has_answer;
}

static FieldSet fields_named(const char *error) {
    FieldSet named = strstr(error, "needs p = ") || strstr(error, "takes no p") ? FIELD(P) : 0;
    if (strstr(error, "list of customers")) named |= FIELD(CUSTOMERS);
    for (FieldId field = 0; field < FIELDS; field++) {
        char quoted[MESSAGE_SIZE];
        snprintf(quoted, sizeof quoted, "\"%s\"", FIELD_TABLE[field].key);
        named |= (FieldSet)(strstr(error, quoted) != NULL) << field;
    }
    return named;
}

typedef struct {
    bool is_solved;
    FieldSet clash; /* those that a refusal names */
} Outcome;

/* Neither is set where the values that were drawn leave no answer. */
static Outcome try_once(Random *random, const Mix *mix) {
    Sample sample = draw_sample(random, mix->fields);
    Buffer line = {0};
    write_record(random, &sample, mix, &line);
    check_context = buffer_text(&line);
    Record record = {0};
    char error[MESSAGE_SIZE];
    CHECK(record_parse(&record, (Name){line.bytes, line.size}, error), "%s", error);
    Problem problem = problem_on(sample.space);
    const DefaultP default_p = {P_UNLESS_FREE, mix->fields & CENTRE_FIELDS ? 1 : between(random, 1, 3)};
    Outcome outcome = {0};
    if (query_read(&record, default_p, &problem, error)) {
        check_reading(&sample, mix, &record, &problem);
        outcome.is_solved = solve_both_ways(&sample, mix->fields, &problem);
    } else if (strstr(error, "is too small for")) {
        const TradeCase c = {sample, problem};
        CHECK(isinf(least_lost(&c, problem.p)), "%s", error);
    } else if (problem_site_count(&problem) >= MAX(problem.p, 1) || !strstr(error, " candidates")) {
        outcome.clash = fields_named(error) & mix->fields;
        CHECK(__builtin_popcountll(outcome.clash) >= 2, "%s", error);
    }
    check_context = NULL;
    problem_free(&problem);
    record_free(&record);
    buffer_free(&line);
    sample_free(&sample);
    return outcome;
}

/* Half of the tries take the ways of large problems. */
static Outcome try_mix(Random *random, Mix mix) {
    add_needs(random, &mix);
    tune(chance(random, 0.5)
             ? NULL
             : "generation_entries=-1,generation_batches=0,batch_per_site=0,batch_extra=1,zone_entries=0,"
               "twin_nodes=0,twin_share=1,groups_per_site=0,least_groups=3,group_customers=1,market_entries=0,"
               "few_pairs=-1,tie_candidates=0,linear_customers=0,linear_district=0,sample_per_site=1,sample_extra=1,"
               "sampling_samples=-1,sampling_ticks=-1");
    const Outcome outcome = try_once(random, &mix);
    tune(NULL);
    return outcome;
}

/* ---- The properties */

typedef struct {
    FieldId field;
    uint32_t value;
} Setting;

static FieldSet with_needs(Setting setting) {
    const bool needs_within = setting.field == FIELD_MINIMIZE || setting.field == FIELD_COVER_SHARE;
    return (FieldSet)1 << setting.field | CASES[setting.field].needs | (needs_within ? FIELD(WITHIN) : 0);
}

static uint32_t solved_pairs, refused_pairs;

static void check_pair(Random *random, Setting a, Setting b) {
    Mix mix = {0};
    add_field(&mix, a.field, a.value);
    add_field(&mix, b.field, b.value);
    Outcome outcome = {0};
    for (int tries = 0; tries < MOST_TRIES && !outcome.is_solved && !outcome.clash; tries++)
        outcome = try_mix(random, mix);
    CHECK(outcome.is_solved || (a.field != b.field && outcome.clash & with_needs(a) && outcome.clash & with_needs(b)),
          "\"%s\":%s with \"%s\":%s is neither solved nor refused for them", FIELD_TABLE[a.field].key,
          value_of(a.field, a.value), FIELD_TABLE[b.field].key, value_of(b.field, b.value));
    ++*(outcome.is_solved ? &solved_pairs : &refused_pairs);
}

/* A field that is paired with itself stands alone, and must be solved. */
static void every_pair_is_solved_or_refused_by_name(Random *random) {
    for (Setting a = {0}; a.field < FIELDS; a.field++)
        for (a.value = 0; a.value < value_count(a.field); a.value++) {
            check_pair(random, a, a);
            for (Setting b = {a.field + 1, 0}; b.field < FIELDS; b.field++)
                for (b.value = 0; b.value < value_count(b.field); b.value++) check_pair(random, a, b);
        }
}

/* Some fields of one kind of problem, and at times one of any kind. */
static void so_are_larger_mixes(Random *random) {
    const FieldSet of_kind = fields_of_kind((ProblemKind)between(random, 0, PROBLEM_KINDS - 1));
    Mix mix = {0};
    for (FieldId field = 0; field < FIELDS; field++)
        if (chance(random, field_is_among(field, of_kind) ? 0.35 : 0.01))
            add_field(&mix, field, between(random, 0, value_count(field) - 1));
    try_mix(random, mix);
}

int main(void) {
    FOR_CASES(1, every_pair_is_solved_or_refused_by_name);
    printf("%u pairs were solved, and %u refused\n", solved_pairs, refused_pairs);
    FOR_CASES(1000, so_are_larger_mixes);
    return 0;
}
