/* Answers as points of cost against p. */
#ifndef GM_SHOW_TOUR_H
#define GM_SHOW_TOUR_H

#include "tools/show/plan.h"

typedef struct {
    double p, cost, lambda, mean, worst;
    uint32_t question;  /* in the tour's `questions` */
    uint32_t id, sites; /* in its `texts` */
    bool optimal, filled, fractional;
} TourStop;

/* Start from {0}. */
typedef struct {
    TourStop *stops;
    size_t count, room;
    NameTable questions, texts;
} Tour;

/* Whether gm-tour wrote the answer. */
bool is_from_tour(const Plan *plan);
/* Whether the tour has no answer yet to the plan's question. A fractional stop belongs with the answer before it. */
bool tour_lacks_question(const Tour *tour, const Plan *plan);
void tour_add(Tour *tour, const Plan *plan);
/* Orders the stops by question and then by p, as the rest need. */
void tour_sort(Tour *tour);
/* Whether some question has answers for more than one p. */
bool tour_has_curve(const Tour *tour);
void tour_write_table(const Tour *tour, Buffer *out);
void tour_write_chart(const Tour *tour, Buffer *out);
void tour_free(Tour *tour);

#endif
