/* The least total distance for each p in turn, from the largest down. methods/tour.h has the loop over p. */
#ifndef GM_PROOF_TOUR_H
#define GM_PROOF_TOUR_H

#include "libcommon/model/answer.h"

typedef struct {
    uint32_t least_p, most_p; /* 0 for as few as can be, and for as many as can be of use */
    bool fractional;          /* also report the corners of the relaxation's value between whole p */
    /* Takes each answer in turn; the problem has that answer's p. */
    void (*report)(void *context, const Problem *problem, const Answer *answer);
    void *context;
} TourRequest;

/* Whether a tour goes on after this answer: it is proven, or as nearly as the run's gap asks. */
static inline bool tour_goes_on(const Problem *problem, const Answer *answer, const Run *run) {
    const double gap = run->limits.gap;
    return answer->optimal || (gap > 0 && !answer->error[0] && run->stop == STOP_DONE &&
                               answer->bound >= gap_limit(problem, answer->cost, gap + COST_TOLERANCE));
}

typedef struct MedianTour MedianTour;

MedianTour *median_tour_open(const Problem *problem, Run *run, const TourRequest *request);
void median_tour_close(MedianTour *tour);
/* Reports any fractional stops above p, and fills the answer for p, which is one below the last. False, with no answer,
 * where `may_end` and it is proven that no p sites serve everyone. */
bool median_tour_answer(MedianTour *tour, uint32_t p, bool may_end, Answer *answer);

#endif
