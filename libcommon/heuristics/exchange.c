/* Swap search to its end, taking the first swap that helps (Teitz and Bart) or the best. Either ends at a true swap
 * optimum: a search that runs out of memory for its balls goes on without them. */
#include "libcommon/heuristics/steps.h"

void improve_by_swaps(const Instance *instance, uint32_t *choice, void (*improve)(Swaps *swaps, void *context),
                      void *context) {
    Swaps swaps;
    if (instance_forecast(instance).entries * SWAP_BYTES < (double)run_memory_left(instance->run)) {
        Balls balls;
        balls_open(&balls, instance->trips);
        swaps_open(&swaps, instance, &balls);
        swaps_set_choice(&swaps, choice);
        if (!balls.out_of_memory) improve(&swaps, context);
        const bool out_of_memory = balls.out_of_memory;
        (out_of_memory || instance->run->stop ? keep_cheaper : copy_choice)(instance, choice, swaps.open_sites.choice);
        swaps_close(&swaps);
        balls_close(&balls);
        if (!out_of_memory) return;
    }
    swaps_open(&swaps, instance, NULL);
    swaps_set_choice(&swaps, choice);
    improve(&swaps, context);
    copy_choice(instance, choice, swaps.open_sites.choice);
    swaps_close(&swaps);
}

static void descend(Swaps *swaps, void *steepest) {
    (*(const bool *)steepest ? swaps_descend_steepest : swaps_descend)(swaps);
}

double choose_exchange(const Instance *instance, uint32_t *choice) {
    improve_by_swaps(instance, choice, descend, &(bool){false});
    return NAN;
}

double choose_best_exchange(const Instance *instance, uint32_t *choice) {
    improve_by_swaps(instance, choice, descend, &(bool){true});
    return NAN;
}
