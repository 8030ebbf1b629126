/* What the table of fields promises of every row, whichever rows it has. */
#include "libcommon/methods/table.h"
#include "tests/unit/sample.h"

/* Gives the field a value that depends on `variant`, by its type alone. */
static void set_field(Problem *problem, const FieldRow *row, uint32_t variant) {
    void *const member = problem_member(problem, row->offset);
    if (row->mark_offset) *(bool *)problem_member(problem, row->mark_offset) = true;
    if (row->scale_offset) *(double *)problem_member(problem, row->scale_offset) = 1 + variant;
    switch (row->type) {
    case VALUE_CUSTOMERS:
        problem->listed.nodes = duplicate((Node[]){0, variant}, 2, sizeof(Node));
        problem->listed.count = 2;
        break;
    case VALUE_BY_CUSTOMER: *(double **)member = duplicate((double[]){1, 2 + variant}, 2, sizeof(double)); break;
    case VALUE_COUNT: *(uint32_t *)member = 2 + variant; break;
    case VALUE_AMOUNTS: *(Amounts *)member = (Amounts){duplicate(&(double){2 + variant}, 1, sizeof(double)), 1}; break;
    case VALUE_SITE_ROWS:
    case VALUE_SITES: *(NodeList *)member = (NodeList){duplicate(&variant, 1, sizeof(Node)), 1}; break;
    case VALUE_BY_SITE:
        *(SiteValues *)member =
            (SiteValues){1, duplicate(&variant, 1, sizeof(Node)), duplicate(&(double){2}, 1, sizeof(double)), 1};
        break;
    case VALUE_AMOUNT:
    case VALUE_DISTANCE:
    case VALUE_SHARE: *(double *)member = 0.25 * (1 + variant); break;
    case VALUE_SWITCH: *(bool *)member = !variant; break;
    case VALUE_LABEL: break;
    case VALUE_CHOICE: *(unsigned *)member = 1 - variant; break;
    case VALUE_SHAPE: *(unsigned *)member = 1; break;
    }
}

/* Not prepared, since no kind takes them all. */
static Problem with_every_field(uint32_t variant) {
    Problem problem = problem_on(NULL);
    for (FieldId field = 0; field < FIELDS; field++) set_field(&problem, &FIELD_TABLE[field], variant);
    return problem;
}

static void a_derived_problem_has_only_the_fields_kept(Random *random) {
    const FieldSet radius = FIELD(ALPHA) | FIELD(BETA) | FIELD(RADIUS);
    FieldSet kept = 0;
    for (FieldId field = 0; field < FIELDS; field++)
        kept |= (FieldSet)(chance(random, 0.5) && FIELD_TABLE[field].type != VALUE_LABEL) << field;
    kept = kept & FIELD(CUSTOMERS) ? kept | CUSTOMER_FIELDS : kept & ~CUSTOMER_FIELDS;
    kept = kept & FIELD(ALPHA) ? kept | radius : kept & ~radius;
    const FieldSet rivals = FIELD(RIVALS) | FIELD(RIVAL_ATTRACTION);
    kept = kept & FIELD(RIVALS) ? kept | rivals : kept & ~rivals;
    Problem original = with_every_field(0), twin = with_every_field(0), other = with_every_field(1);
    Problem derived = problem_derive(&original, kept);
    const Problem view = problem_view(&twin, kept);
    problem_free(&original);
    CHECK(!fields_in_use(&original), "a freed problem has \"%s\"", first_key(fields_in_use(&original)));
    CHECK(fields_in_use(&derived) == kept && fields_in_use(&view) == kept, "other fields than those kept");
    for (FieldId field = 0; field < FIELDS; field++) {
        const uint64_t hash = field_hash(0, &twin, field);
        CHECK(hash != field_hash(0, &other, field) || FIELD_TABLE[field].type == VALUE_LABEL, "the hash ignores \"%s\"",
              FIELD_TABLE[field].key);
        CHECK(!field_is_among(field, kept) || field_hash(0, &derived, field) == hash, "\"%s\" changed",
              FIELD_TABLE[field].key);
    }
    problem_free(&derived);
    problem_free(&twin);
    problem_free(&other);
}

static void a_method_refuses_a_field_that_it_has_not_declared(Random *random) {
    Sample sample = sample_space(random, 8, ANYTHING);
    Problem problem = sample_problem(random, &sample, 5, 3, ANYTHING);
    for (FieldId field = 0; field < FIELDS; field++) {
        if (!field_is_among(field, fields_in_use(&problem))) continue;
        Method method = *fast_methods();
        method.fields &= ~((FieldSet)1 << field);
        Answer answer;
        answer_begin(&answer);
        method_solve(&method, &problem, NULL, &answer);
        CHECK(strstr(answer.error, FIELD_TABLE[field].key) && !answer.sites.count, "%s", answer.error);
        answer_free(&answer);
    }
    problem_free(&problem);
    sample_free(&sample);
}

static void the_default_methods_declare_every_field(Random *random) {
    (void)random;
    for (FieldId field = 0; field < FIELDS; field++) {
        const FieldRow *row = &FIELD_TABLE[field];
        CHECK(row->key && row->kinds, "field %u has no key, or no kind", field);
        CHECK(row->hashing == HASH_CANDIDATES || row->type == VALUE_LABEL ||
                  field_is_among(field, fast_methods()->fields & exact_methods()->fields),
              "\"%s\"", row->key);
    }
}

int main(void) {
    FOR_CASES(100, a_derived_problem_has_only_the_fields_kept);
    FOR_CASES(50, a_method_refuses_a_field_that_it_has_not_declared);
    FOR_CASES(1, the_default_methods_declare_every_field);
    return 0;
}
