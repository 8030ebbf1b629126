/* Answers side by side, each against the first. Only their figures and their sites are kept. */
#ifndef GM_SHOW_COMPARISON_H
#define GM_SHOW_COMPARISON_H

#include "tools/show/baseline.h"
#include "tools/show/naming.h"
#include "tools/show/sheet.h"

/* The figures of an answer. A question is about one of them, its goal. */
typedef enum {
    SITES_FIGURE,
    CAPTURED_FIGURE,
    COVERED_FIGURE,
    TWICE_FIGURE,
    WORTH_FIGURE,
    COST_FIGURE,
    MEAN_FIGURE,
    WORST_FIGURE,
    GOALS
} Goal;

static inline bool is_share_figure(Goal goal) {
    return goal >= CAPTURED_FIGURE && goal <= WORTH_FIGURE;
}

/* A figure that does not apply is NAN. Shares are of the answer's own total weight. */
typedef struct {
    uint32_t name, question, proof, cost_unit, adds, drops; /* in the comparison's `texts` */
    uint32_t number;                                        /* in the input, from 1 */
    uint32_t rank;                                          /* of a closure, from 1 for the least harm; otherwise 0 */
    bool is_answered, is_closure, is_noisy;
    Goal goal;
    double figures[GOALS];
    double median, ninetieth, unserved, tripless; /* the last two are shares */
    double weight, better, worse;                 /* weights */
    size_t first_site, site_count;                /* in the comparison's `sites` */
} ComparedAnswer;

/* Start with only `space` set. */
typedef struct {
    const Space *space;
    Baseline baseline;
    ComparedAnswer *answers;
    TitledSite *sites;
    size_t count, room, site_count, site_room;
    size_t noisy_count;
    size_t strange_count;         /* answers whose customers are not the first one's */
    bool has_unproven_assignment; /* some answer sends whole customers to given sites, perhaps not in the best way */
    Figure weight_name;
    NameTable texts;
    NameTable nodes, titles; /* of every site so far, in step; no two have the same title */
    Buffer name;             /* of the last answer */
} Comparison;

/* Sets the plan's `before` to the first answer's trips, and its `id` to its name here, which lasts until the next
 * call. Returns how many customers only one of the two has. */
uint32_t comparison_add(Comparison *comparison, Plan *plan);
/* Gives a row to a scenario that the solver could not answer. Any other record is passed over. */
void comparison_add_failure(Comparison *comparison, const Record *record);
/* Call it after the last answer. */
void comparison_rank_closures(Comparison *comparison);
void comparison_free(Comparison *comparison);

/* The answer's figure less the first one's. NAN for the first itself, and for costs in different units. */
double compared_change(const Comparison *comparison, const ComparedAnswer *answer, Goal figure);

/* What closing a site harms: the answer's goal, or if that counts sites the share that they are for. */
Goal closure_goal(const ComparedAnswer *answer);

/* One of those figures, with its unit. */
Figure goal_figure(const Space *space, Goal goal, double value);

/* A row for each answer. People are spared the rows of many noisy copies. */
Sheet comparison_sheet(const Comparison *comparison, bool for_people);
/* How often each place has a new site: in the noisy copies or, without any, in all the answers. */
Sheet chosen_sheet(const Comparison *comparison);
/* The columns of that sheet that a chart shows. */
enum { CHOSEN_PLACE, CHOSEN_SHARE, CHOSEN_ANSWERS };
/* Appends an SVG. `title` may be NULL. */
void comparison_write_chart(const Comparison *comparison, bool of_places, const char *title, Buffer *out);

#endif
