#include "formats/records/result.h"
#include "libcommon/model/problem.h"
#include "tools/ratio/study.h"

static uint32_t find_problem(Study *study, Name hash) {
    const uint32_t known = study->problems.count, index = names_add(&study->problems, hash);
    RESERVE(study->by_problem, study->problem_room, study->problems.count);
    if (index == known) study->by_problem[index] = (ProblemStats){.least_cost = INFINITY, .lower_bound = NAN};
    return index;
}

static uint32_t find_method(Study *study, Name method) {
    const uint32_t known = study->methods.count, index = names_add(&study->methods, method);
    RESERVE(study->by_method, study->method_room, study->methods.count);
    if (index == known) study->by_method[index] = (MethodStats){.max = NAN};
    return index;
}

static void add_observation(Study *study, Observation observation, const Result *result) {
    observation.problem = find_problem(study, result->problem);
    observation.method = find_method(study, result->method);
    observation.cost = result->cost;
    observation.seconds = result->seconds;
    ProblemStats *const problem = &study->by_problem[observation.problem];
    const double bound = result->optimal ? result->cost : result->bound;
    problem->least_cost = fmin(problem->least_cost, result->cost);
    problem->proven |= result->optimal;
    if (!isnan(bound) && !(bound <= problem->lower_bound)) {
        problem->lower_bound = fmax(bound, 0);
        problem->bound_source = study->observation_count;
    }
    study->by_method[observation.method].proofs += result->optimal;
    if (!isnan(bound)) study->by_method[observation.method].bounds++;
    RESERVE(study->observations, study->observation_room, study->observation_count + 1);
    study->observations[study->observation_count++] = observation;
}

static bool read_answer(Study *study, const Record *record, const json_t *earlier, Observation observation,
                        char *error) {
    Result result;
    if (!result_read(record, earlier, &result, error)) return false;
    if (result.fractional) {
        study->fractional_stops++;
        return true;
    }
    const char *missing = isnan(result.cost)       ? "cost"
                          : !result.problem.length ? "problem"
                          : !result.method.length  ? "method"
                                                   : NULL;
    if (!missing) {
        add_observation(study, observation, &result);
        return true;
    }
    /* The sites of gm-query --plan are no method's answer. */
    if (json_object_get(earlier, "sites") && isnan(result.cost) && !result.method.length) return true;
    if (earlier) return refuse(error, "an answer in \"earlier\" has no \"%s\"", missing);
    if (result.method.length || !isnan(result.cost)) return refuse(error, "the answer has no \"%s\"", missing);
    return refuse(error, "the record has no answer: pipe it through gm-solve or gm-exact first");
}

/* The answers that came before an error still count. */
static bool read_record(Study *study, const Record *record, Origin origin, char *error) {
    const Field *id = record_field(record, "id");
    Observation observation = {.line = origin.line, .ratio = NAN};
    observation.file = names_add(&study->texts, name_from(origin.file));
    observation.id = names_add(&study->texts, id ? id->value_text : name_from(""));
    const json_t *earlier = record_value(record, "earlier");
    bool sound = !earlier || json_is_array(earlier) || refuse(error, "\"earlier\" must be an array of answers");
    for (size_t i = 0; i < json_array_size(earlier); i++)
        sound &= read_answer(study, record, json_array_get(earlier, i), observation, error);
    return result_is_no_error(record, error) && read_answer(study, record, NULL, observation, error) && sound;
}

void study_read(Study *study, RecordStream *stream) {
    Record record = {0};
    Name line;
    for (Origin origin; stream_next(stream, &line, &origin);) {
        char error[MESSAGE_SIZE];
        if (record_parse(&record, line, error) && read_record(study, &record, origin, error)) continue;
        complain_at(origin, error);
        study->failed_records++;
    }
    record_free(&record);
}

void study_free(Study *study) {
    names_free(&study->problems);
    names_free(&study->methods);
    names_free(&study->texts);
    RELEASE(study->observations, study->by_problem, study->by_method);
}
