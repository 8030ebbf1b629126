#include "libcommon/proof/simplex.h"

#include "libcommon/base/alloc.h"

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wstrict-prototypes"
#include <Clp_C_Interface.h>
#pragma GCC diagnostic pop
#include <assert.h>
#include <dlfcn.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

/* Results of Clp_status(). Paused means that it reached its limit on iterations. */
enum { CLP_OPTIMAL = 0, CLP_PAUSED = 3 };
/* The bits of an entry of Clp_statusArray() that hold the basis status. */
enum { STATUS_BITS = 7 };
/* Estimates of the memory, Clp's and ours, for each row or column (a line) and for each nonzero entry. */
enum { BYTES_PER_LINE = 400, BYTES_PER_ENTRY = 64 };
/* Clp runs in bursts of pivots, between which the run may stop. A burst has about BURST_WORK / (lines + entries)
 * pivots, within these limits. Longer bursts refactorise less often, and overrun a time limit by more. */
static const double BURST_WORK = 3e8;
enum { LEAST_BURST = 50, MOST_BURST = 500 };
/* A solve that takes more pivots than this for each line is taken to be cycling, and given up. */
enum { MOST_PIVOTS_PER_LINE = 50 };
/* The work counted for loading a program into Clp: a fixed amount, and this many passes over the program. */
enum { SETUP_WORK = 100000, SETUP_PASSES = 50 };
/* Clp's absolute tolerance on primal and dual feasibility. A smaller one gives tighter bounds for more pivots. */
static const double TOLERANCE = 1e-9;

void simplex_clear(Simplex *simplex) {
    simplex->variable_count = simplex->constraint_count = simplex->entry_count = 0;
}

void simplex_free(Simplex *simplex) {
    RELEASE(simplex->variables, simplex->constraints, simplex->starts, simplex->rows, simplex->coefficients);
}

void simplex_add_constraint(Simplex *simplex, Constraint constraint) {
    RESERVE(simplex->constraints, simplex->constraint_room, simplex->constraint_count + 1);
    simplex->constraints[simplex->constraint_count++] = constraint;
}

void simplex_add_variable(Simplex *simplex, Variable variable, const int *rows, size_t count, double sign) {
    assert(fabs(sign) == 1 && variable.upper >= 0);
    RESERVE(simplex->variables, simplex->variable_room, simplex->variable_count + 1);
    RESERVE(simplex->starts, simplex->start_room, simplex->variable_count + 2);
    RESERVE(simplex->rows, simplex->row_room, simplex->entry_count + count);
    RESERVE(simplex->coefficients, simplex->coefficient_room, simplex->entry_count + count);
    simplex->starts[simplex->variable_count] = (int)simplex->entry_count;
    for (size_t i = 0; i < count; i++) {
        simplex->rows[simplex->entry_count] = rows[i];
        simplex->coefficients[simplex->entry_count++] = sign;
    }
    simplex->variables[simplex->variable_count++] = variable;
    simplex->starts[simplex->variable_count] = (int)simplex->entry_count;
}

void simplex_add_entry(Simplex *simplex, int row, double coefficient) {
    RESERVE(simplex->rows, simplex->row_room, simplex->entry_count + 1);
    RESERVE(simplex->coefficients, simplex->coefficient_room, simplex->entry_count + 1);
    simplex->rows[simplex->entry_count] = row;
    simplex->coefficients[simplex->entry_count++] = coefficient;
    simplex->starts[simplex->variable_count] = (int)simplex->entry_count;
}

size_t simplex_bytes(size_t variables, size_t constraints, size_t entries) {
    if (variables + constraints + entries > INT_MAX / 4) return SIZE_MAX;
    return (variables + constraints) * BYTES_PER_LINE + entries * BYTES_PER_ENTRY;
}

/* Where Clp's `new` fails it throws std::bad_alloc, which C cannot catch, and the program would abort. So this calls
 * std::set_new_handler(), by the name that it has in the C++ library that Clp loaded, whichever that is. */
static void handle_failed_new(void) {
    typedef void NewHandler(void);
    NewHandler *(*set_new_handler)(NewHandler *) = NULL;
    const void *symbol = dlsym(RTLD_DEFAULT, "_ZSt15set_new_handlerPFvvE");
    memcpy(&set_new_handler, &symbol, sizeof symbol);
    if (set_new_handler) set_new_handler(out_of_memory);
}

static Clp_Simplex *load(const Simplex *simplex) {
    const size_t columns = simplex->variable_count, rows = simplex->constraint_count;
    double *objective = NEW(double, 3 * columns + rows);
    double *uppers = objective + columns, *values = uppers + columns, *limits = values + columns;
    unsigned char *statuses = NEW(unsigned char, columns + rows);
    for (size_t k = 0; k < columns; k++) {
        objective[k] = simplex->variables[k].objective;
        uppers[k] = MIN(simplex->variables[k].upper, DBL_MAX);
        values[k] = simplex->variables[k].value;
        statuses[k] = (unsigned char)simplex->variables[k].status;
    }
    for (size_t k = 0; k < rows; k++) {
        limits[k] = simplex->constraints[k].limit;
        statuses[columns + k] = simplex->constraints[k].tight ? AT_UPPER : BASIC;
    }
    Clp_Simplex *model = Clp_newModel();
    Clp_setLogLevel(model, 0);
    Clp_loadProblem(model, (int)columns, (int)rows, simplex->starts, simplex->rows, simplex->coefficients, NULL, uppers,
                    objective, NULL, limits);
    Clp_scaling(model, 0);
    Clp_setPrimalTolerance(model, TOLERANCE);
    Clp_setDualTolerance(model, TOLERANCE);
    Clp_copyinStatus(model, statuses);
    Clp_setColSolution(model, values);
    RELEASE(objective, statuses);
    return model;
}

static double finite_or_zero(double value) {
    return isfinite(value) ? value : 0;
}

static void unload(Simplex *simplex, Clp_Simplex *model) {
    const double *values = Clp_getColSolution(model), *prices = Clp_getRowPrice(model);
    const unsigned char *statuses = Clp_statusArray(model);
    for (size_t k = 0; k < simplex->variable_count; k++) {
        simplex->variables[k].value = finite_or_zero(values[k]);
        simplex->variables[k].status = (statuses[k] & STATUS_BITS) == BASIC ? BASIC : AT_LOWER;
    }
    for (size_t k = 0; k < simplex->constraint_count; k++) {
        simplex->constraints[k].price = -finite_or_zero(prices[k]);
        simplex->constraints[k].tight = (statuses[simplex->variable_count + k] & STATUS_BITS) != BASIC;
    }
    Clp_deleteModel(model);
}

/* Uses Clp_primal(), which installs no signal handler, unlike Clp_initialSolve(). */
bool simplex_solve(Simplex *simplex, Run *run) {
    const size_t lines = simplex->variable_count + simplex->constraint_count, size = lines + simplex->entry_count;
    assert(simplex_bytes(simplex->variable_count, simplex->constraint_count, simplex->entry_count) < SIZE_MAX);
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, handle_failed_new);
    Clp_Simplex *model = load(simplex);
    Clp_setMaximumIterations(model, (int)fmin(fmax(BURST_WORK / (double)size, LEAST_BURST), MOST_BURST));
    size_t pivots = 0;
    do {
        Clp_primal(model, 0);
        pivots += (size_t)Clp_numberIterations(model) + 1;
    } while (Clp_status(model) == CLP_PAUSED && pivots < MOST_PIVOTS_PER_LINE * lines && !run_must_stop(run));
    simplex->work += SETUP_WORK + size * (SETUP_PASSES + pivots / 2);
    const bool optimal = Clp_status(model) == CLP_OPTIMAL;
    unload(simplex, model);
    return optimal;
}
