/* The one read-solve-write loop: records in, answers out in the same order, on all threads and in constant memory. */
#ifndef GM_TOOLS_FILTER_H
#define GM_TOOLS_FILTER_H

#include "libcommon/model/answer.h"
#include "tools/common/query_flags.h"

#define SOLVER_OPTIONS QUERY_OPTIONS " override record all threads time-limit memory seed verbose"

/* The record in hand. */
typedef struct Job Job;

/* Calls job_reply() once for each answer. `problem->start` is set where --warm or `needs_sites` asked for it. */
typedef void Handler(const void *context, Job *job, const Problem *problem, Run *run);

typedef struct {
    const char *method; /* what the answers call it */
    bool needs_sites;   /* a record without `sites` is an error */
    bool picks_own_p;   /* the record's p is not checked against its sites; it is set to the least possible */
    Handler *handle;
    const void *context;
} Filter;

/* Writes the answer, or its error, as soon as everything before it is out. `problem` may differ from the
 * handler's in its p. The answer's `seconds` run from the job's last reply. */
void job_reply(Job *job, const Problem *problem, const Answer *answer);

/* Takes the graph and the record files from the operands. Returns the exit code. */
int run_filter(const Options *options, const Filter *filter);

#endif
