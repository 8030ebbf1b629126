/* The one table of query fields. Reading, copying, checking and hashing a problem, the flags and the warnings all walk
 * it. A new field is a FieldId, a row in fields.c and a member of Problem; its flag is a row of the option table. Every
 * method refuses it until methods/table.h says otherwise. */
#ifndef GM_MODEL_FIELDS_H
#define GM_MODEL_FIELDS_H

#include "libcommon/model/problem.h"

/* In the order in which they are read, and in which flags write them. */
typedef enum {
    FIELD_CUSTOMERS,
    FIELD_WEIGHTS,
    FIELD_LOADS,
    FIELD_P,
    FIELD_CANDIDATES,
    FIELD_SITES_ON,
    FIELD_EXCLUDED,
    FIELD_FIXED,
    FIELD_MINIMIZE,
    FIELD_WITHIN,
    FIELD_COVER_SHARE,
    FIELD_SITE_COST,
    FIELD_BUDGET,
    FIELD_RATE,
    FIELD_CURRENCY,
    FIELD_TRIP_COST,
    FIELD_CAPACITY,
    FIELD_LEAST_LOAD,
    FIELD_SPLIT,
    FIELD_UTILITY,
    FIELD_COVER_WORTHS,
    FIELD_RIVALS,
    FIELD_MARKET_RULE,
    FIELD_ATTRACTION,
    FIELD_RIVAL_ATTRACTION,
    FIELD_CUTOFF,
    FIELD_DIRECTION,
    FIELD_ALPHA,
    FIELD_BETA,
    FIELD_RADIUS,
    FIELDS
} FieldId;

typedef uint64_t FieldSet;
_Static_assert(FIELDS <= 64, "a FieldSet has a bit for each field");
/* As in FIELD(WITHIN) | FIELD(CUTOFF). */
#define FIELD(name) ((FieldSet)1 << FIELD_##name)
#define CUSTOMER_FIELDS (FIELD(CUSTOMERS) | FIELD(WEIGHTS) | FIELD(LOADS))

static inline bool field_is_among(FieldId field, FieldSet set) {
    return set >> field & 1;
}

/* Each type's member of Problem, and its form in a record. */
typedef enum {
    VALUE_CUSTOMERS,   /* Customers, but for their weights: names, or "all" */
    VALUE_BY_CUSTOMER, /* double *: an amount for each listed customer */
    VALUE_COUNT,       /* uint32_t */
    VALUE_SITES,       /* NodeList: names, whose order and repeats mean nothing */
    VALUE_SITE_ROWS,   /* NodeList: names that keep their order, and count as often as they stand */
    VALUE_AMOUNTS,     /* Amounts: an array of at least one */
    VALUE_BY_SITE,     /* SiteValues: one amount, or an object of them */
    VALUE_AMOUNT,      /* double, from 0 up */
    VALUE_DISTANCE,    /* the same, and its flag may have a unit */
    VALUE_SHARE,       /* the same, above 0 and up to 1 */
    VALUE_SWITCH,      /* bool: true or false */
    VALUE_LABEL,       /* none: text that is only shown */
    VALUE_CHOICE,      /* an enum: one of `words` */
    VALUE_SHAPE        /* an enum and a distance, as in "cover:R"; a K is a plain number, and a word may have neither */
} ValueType;

/* How a field enters problem_hash(). */
typedef enum {
    HASH_WHERE_USED, /* by field_hash(), so that the problems without it keep their hashes */
    HASH_RELEASED,   /* as hash.c spells out, for good */
    HASH_CANDIDATES  /* problem_prepare() turns it into candidates, and no method sees it */
} FieldHashing;

typedef struct {
    const char *key;
    const char *guesses; /* the other keys that people try; like each list of words here, separated by spaces */
    const char *flags;   /* the options that give its value */
    ValueType type;
    size_t offset;       /* of its member */
    size_t scale_offset; /* of a shape's distance */
    size_t mark_offset;  /* of a bool that says whether the problem has the field, or 0 if its value shows that */
    double absent;       /* the count or amount of a problem that lacks it */

    const char *const *words; /* by the enum's value, ended by NULL; "" for a default that cannot be written */
    uint32_t may_be_zero;     /* a bit for each shape whose distance may be 0 */
    const char *noun;         /* what messages call one amount of an array */
    const char *companions;   /* the keys that describe its entries, and are void without it */

    uint32_t kinds;    /* a bit for each ProblemKind that takes it */
    FieldSet replaces; /* the fields that say the same in another way, and so cannot stand beside it */
    FieldHashing hashing;
} FieldRow;

extern const FieldRow FIELD_TABLE[FIELDS];

static inline void *problem_member(Problem *problem, size_t offset) {
    return (char *)problem + offset;
}

FieldSet fields_of_kind(ProblemKind kind);
/* Those in which the problem differs from problem_on(). */
FieldSet fields_in_use(const Problem *problem);
/* The key of the first of some fields. */
const char *first_key(FieldSet fields);
/* Folds a field's key and value into a hash. The order of the customers makes no difference. */
uint64_t field_hash(uint64_t hash, const Problem *problem, FieldId field);

/* The two ways to make one problem from a prepared other. Each keeps only the fields in `kept`, which are named or are
 * fields_of_kind(), so that a new field never reaches code that does not know it. */

/* A problem with its own arrays and no start. Fill in the rest, prepare it and free it. */
Problem problem_derive(const Problem *original, FieldSet kept);
/* A prepared problem that shares the original's arrays, demand and start, and is not freed. It does not claim
 * `whole_costs`. */
Problem problem_view(const Problem *original, FieldSet kept);

#endif
