/* Each weight is multiplied by a lognormal factor, which keeps it above 0, with mean 1 and the standard deviation asked
 * for. */
#include "formats/draw/readable.h"
#include "formats/io/number.h"
#include "libcommon/base/random.h"
#include "libcommon/base/sort.h"
#include "tools/vary/variant.h"

enum { USUAL_COPIES = 20 };
/* Rounding the factors keeps the records short, and the same with every maths library. */
static const double FACTOR_STEPS = 1e4;

/* Box and Muller's method. */
static double random_normal(Random *random) {
    const double radius = sqrt(-2 * log1p(-random_unit(random)));
    return radius * cos(2 * M_PI * random_unit(random));
}

static void add_weights(Buffer *out, const Customers *listed, const Keyed *order, double spread, Random random) {
    const double variance = log1p(spread * spread);
    for (uint32_t j = 0; j < listed->count; j++) {
        const double factor = exp(sqrt(variance) * random_normal(&random) - variance / 2);
        const double weight = listed->weights[order[j].item] * fmax(round(factor * FACTOR_STEPS), 1) / FACTOR_STEPS;
        buffer_add_char(out, j ? ',' : '[');
        buffer_add_number(out, fmin(tidied(weight), LARGEST_NUMBER));
    }
    buffer_add_char(out, ']');
}

static void write_copies(Varying *varying, const Customers *listed) {
    const Options *options = varying->options;
    const double spread = share_in((FlagValue){"noise", options->noise});
    const bool is_everyone = query_lists_everyone(&varying->record);
    Keyed *const order = NEW(Keyed, listed->count);
    for (uint32_t j = 0; j < listed->count; j++)
        order[j] = (Keyed){is_everyone ? space_rank(varying->space, listed->nodes[j]) : j, j};
    sort_keyed(order, listed->count);
    const NodeList named = {NEW(Node, listed->count), listed->count};
    for (uint32_t j = 0; j < listed->count; j++) named.nodes[j] = listed->nodes[order[j].item];
    for (uint32_t copy = 0; copy < (options->count ? options->count : USUAL_COPIES); copy++) {
        if (is_everyone) json_add_nodes(variant_put(varying, FIELD_TABLE[FIELD_CUSTOMERS].key), varying->space, named);
        add_weights(variant_put(varying, FIELD_TABLE[FIELD_WEIGHTS].key), listed, order, spread,
                    random_stream(options->seed, copy));
        buffer_printf(&varying->scenario, "noise %u", copy + 1);
        variant_write(varying, &varying->record, "noise", NO_NODE);
    }
    RELEASE(order, named.nodes);
}

bool vary_by_noise(Varying *varying, char *error) {
    Problem problem = problem_on(varying->space);
    const bool is_sound = query_read(&varying->record, (DefaultP){P_LEAST, 0}, &problem, error);
    if (is_sound) write_copies(varying, &problem.listed);
    problem_free(&problem);
    return is_sound;
}
