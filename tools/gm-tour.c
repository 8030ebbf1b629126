#include "libcommon/methods/table.h"
#include "libcommon/methods/tour.h"
#include "tools/common/filter.h"

static const Program PROGRAM = {
    .name = "gm-tour",
    .usage = "[--min-p P] [--max-p P] [--fractional] [OPTIONS] GRAPH [FILE...]",
    .summary =
        "Find the best sites for every p and prove them, writing one JSON answer for each p, the largest first.\n",
    .options = "min-p max-p fractional gap " SOLVER_OPTIONS,
    .example = "  gm-gen grid 8 8 | gm-tour --all --max-p 10 - | jq -c '[.p, .cost]'\n",
};

static void report(void *job, const Problem *problem, const Answer *answer) {
    job_reply(job, problem, answer);
}

static void handle(const void *context, Job *job, const Problem *problem, Run *run) {
    const Options *options = context;
    Answer refusal;
    answer_begin(&refusal);
    if (!method_knows_fields("gm-tour", TOUR_FIELDS, problem, refusal.error)) {
        job_reply(job, problem, &refusal);
        return;
    }
    const DefaultP only = default_p_from(options);
    const uint32_t p = only.rule == P_ADDED ? MAX(problem->fixed.count + only.count, 1) : only.count;
    const TourRequest request = {MAX(options->min_p, p), MAX(options->max_p, p), options->fractional, report, job};
    make_tour(problem, run, &request);
}

int main(int argc, char **argv) {
    const Options options = start_program(&PROGRAM, argc, argv);
    if (default_p_from(&options).rule != P_UNLESS_FREE && (options.min_p || options.max_p))
        usage_error("%s is short for both --min-p and --max-p", options.p ? "-p" : "--add");
    if (options.max_p && options.min_p > options.max_p) usage_error("--min-p is more than --max-p");
    return run_filter(&options,
                      &(Filter){.method = "tour", .picks_own_p = true, .handle = handle, .context = &options});
}
