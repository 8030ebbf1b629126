#include "tools/common/solver.h"

typedef struct {
    const char *name;
    Solver *one_site, *any_p, *radius;
} Choice;

static Solver *find_method(const Method *table, const char *name) {
    while (table->name && strcmp(table->name, name) != 0) table++;
    return table->solve;
}

static void solve(const Choice *choice, const Problem *problem, Run *run, Answer *answer) {
    if (problem->has_radius && choice->radius) {
        choice->radius(problem, run, answer);
    } else if (problem->has_radius) {
        refuse(answer->error, "%s does not solve radius problems; leave out -a", choice->name);
    } else if (problem->p == 1 && !problem->fixed.count && choice->one_site) {
        choice->one_site(problem, run, answer);
    } else if (choice->any_p) {
        choice->any_p(problem, run, answer);
    } else if (choice->one_site) {
        refuse(answer->error, "%s finds one new site, so needs p = 1 and nothing fixed; leave out -a", choice->name);
    } else {
        refuse(answer->error, "%s is for radius problems, which have \"alpha\" or \"radius\"", choice->name);
    }
}

static void handle(const void *choice, Job *job, const Problem *problem, Run *run) {
    Answer answer;
    answer_begin(&answer);
    solve(choice, problem, run, &answer);
    job_reply(job, problem, &answer);
    answer_free(&answer);
}

static const char *chosen_name(const char *asked, const MethodTables *tables) {
    const Method *const all[] = {tables->one_site, tables->any_p, tables->radius};
    const char *names[64] = {0};
    size_t count = 0;
    for (size_t table = 0; table < COUNT_OF(all); table++)
        for (const Method *method = all[table]; method->name && count + 1 < COUNT_OF(names); method++) {
            size_t known = 0;
            while (known < count && strcmp(names[known], method->name) != 0) known++;
            if (known == count) names[count++] = method->name;
        }
    return names[choose("-a", asked, names)];
}

int run_solver(const Options *options, const MethodTables *tables) {
    const char *name = chosen_name(options->method, tables);
    const Choice choice = {name, find_method(tables->one_site, name), find_method(tables->any_p, name),
                           find_method(tables->radius, name)};
    const Filter filter = {
        .method = name, .needs_sites = strcmp(name, "given") == 0, .handle = handle, .context = &choice};
    return run_filter(options, &filter);
}
