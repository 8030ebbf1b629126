/* All the answers that gm-ratio has read, grouped by problem and by method. */
#ifndef GM_RATIO_STUDY_H
#define GM_RATIO_STUDY_H

#include "formats/records/stream.h"

typedef struct {
    uint32_t problem, method;
    uint32_t file, id; /* in the study's `texts`; the id is JSON, or empty */
    uint64_t line;
    double cost, seconds; /* seconds are NAN where the answer has none */
    double ratio;         /* NAN where there is nothing to compare against */
} Trial;

typedef struct {
    double sum;
    uint64_t count;
} Mean;

/* What is known of one problem. */
typedef struct {
    double least_cost;
    double floor; /* the highest claim: a bound, or the cost of an answer said to be optimal; NAN for none */
    size_t claim; /* the trial that made it */
    bool proven;  /* the floor is the optimum */
    Mean baseline_cost, pace_seconds;
} Group;

/* How one method did. */
typedef struct {
    uint64_t proofs, bounds;
    uint64_t count, matched, against_bound, infinite; /* of the answers that were compared */
    uint64_t uncompared;
    double ratio_sum, max;
    Mean seconds;
    double paced_seconds, pace_seconds; /* its own time and the pace method's, on the problems that both answered */
} Score;

/* Start from {0}. */
typedef struct {
    NameTable problems, methods, texts;
    Trial *trials;
    Group *groups;
    Score *scores;
    size_t trial_count, trial_room, group_room, score_room;
    uint64_t failed_records, fractional_stops;

    /* Set by study_compare(). */
    const char *baseline;
    uint32_t pace; /* the method that speed-ups are measured against, or NO_NODE */
    uint64_t uncompared, contradictions;
} Study;

/* Adds the answers of every record, and complains of each record that has none. */
void study_read(Study *study, RecordStream *stream);
/* Fills in the ratios and the scores, and complains of answers that contradict each other. `baseline` may be NULL. */
void study_compare(Study *study, const char *baseline);
void study_free(Study *study);

void write_score_table(Buffer *out, const Study *study);
void write_score_lines(Buffer *out, const Study *study);
void write_trial_line(Buffer *out, const Study *study, const Trial *trial);
void write_score_chart(Buffer *out, const Study *study);

#endif
