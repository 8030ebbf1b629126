/* One answer, worked out again on its graph: who goes where, by what way, and what each site carries. */
#ifndef GM_SHOW_PLAN_H
#define GM_SHOW_PLAN_H

#include "formats/draw/readable.h"
#include "formats/records/result.h"
#include "libcommon/model/score.h"

typedef struct {
    uint32_t customers, in_need; /* all, and those who need service */
    double weight;
    double travel, worst;    /* the weighted sum of distances, and the longest of a customer in need */
    uint32_t worst_customer; /* among the listed */
    uint32_t last_row;       /* of the last customer added, so that its next part is not counted again */
} Load;

/* What the record says of the row that a customer or a site came from. */
typedef struct {
    const json_t *label; /* may be NULL */
    Point at;            /* its own coordinates, or else its node's */
    double snap;
} SourceRow;

/* The record's arrays that run parallel to a list of names. Each may be NULL. */
typedef struct {
    const json_t *labels, *points, *snaps;
} SourceRows;

typedef struct {
    Node node; /* for a centre inside an edge, the end that its offset is measured from */
    Point at;
    SourceRow row;
    bool fixed;
    bool has_twin;     /* another site has the same label */
    uint32_t namesake; /* the heaviest listed customer that stands there and has a name; or NO_NODE */
    Load load;
    double opening_cost;
    double least_load;
    double capacity, used; /* INFINITY for no limit; and the sum of its customers' loads */
    /* The weight that it draws in a market, or covers as backup, and that without the new sites; otherwise NAN. */
    double trade, trade_before;
} Site;

typedef struct {
    double share;      /* the part of the customer that we capture or, with backup, the sum of the worths it gains */
    uint32_t in_reach; /* how many of our sites */
} CustomerTrade;

typedef struct {
    size_t first, count; /* in `points` */
    uint32_t site;
    double load; /* of a route: the weight that travels all of it */
} MapLine;

/* Start from {0}. */
typedef struct {
    Point *points;
    MapLine *lines;
    size_t point_count, point_room, count, room;
} MapLines;

/* What gm-vary says of a record. */
typedef struct {
    Name text; /* empty for none */
    bool is_closure, is_noisy;
} Scenario;

typedef struct {
    Result result;       /* its cost is the true one, and its claims are kept only if they are about this problem */
    Name id;             /* empty for none */
    uint64_t number;     /* among the records read, from 1; set by the caller */
    double fractional_p; /* the p of a tour's fractional stop */
    Problem problem;     /* `start` holds the answer's sites. Each part of a split customer is listed as a customer */
    uint64_t hash;       /* of the problem as the record has it */
    uint64_t series;     /* a hash that is the same for problems that differ only in p */
    SourceRows rows;     /* by row_of() a customer */
    const json_t *customer_columns, *rival_columns, *shapes; /* see kept.h; each may be NULL */
    json_t *site_columns;                                    /* likewise, by open site */
    Figure weight_name;                                      /* the user's word for the weight; empty for none */
    Figure currency;                                         /* and for money */
    Scenario scenario;
    bool from_site;        /* as the record says, though the problem forgets it where both ways are equally long */
    bool lists_candidates; /* the candidates are the user's own list, and not every node or road */
    bool other_problem;    /* the answer says that it is to another problem, though its cost is right */

    Site *sites;
    uint32_t site_count;
    uint32_t closed_count; /* candidates that were not chosen, which follow the sites if they are few enough to name */
    uint32_t rival_count;  /* which follow those */
    Node far_end;          /* of the edge that holds a centre; otherwise NO_NODE */
    double offset, edge_length; /* how far along that edge the centre is, and its length */
    double reach;               /* the radius, or the lesser of `within` and the R of cover:R; otherwise NAN */

    /* By listed customer. In `trips`, only one who has no path or is left out of the record's assignment has no site.
     * In `assignments`, neither has one whose trip is too long to count as served. */
    Assignment *trips, *assignments;
    Assignment *before, *nearest, *second; /* as `trips`, but NULL until asked for: see trips.h */
    CustomerTrade *trade, *trade_before;   /* NULL but in a market or backup; the second needs fixed and new sites */
    Load travelling;                       /* all who have a trip */
    Load served, unserved, within_reach, outside; /* the last two divide the customers only if there is a reach */
    MapLines routes;                              /* each shared section once, in the direction of travel */
    MapLines covered;                             /* the streets within reach */
} Plan;

typedef struct Baseline Baseline;

typedef struct {
    const Space *space;
    bool with_lines;
    bool is_earlier;    /* the query may have changed since this answer, which is then scored afresh */
    Baseline *baseline; /* may be NULL; it saves a search, and gives no lines */
} PlanReading;

/* Fills a plan from a record, which it points into; free it either way. A tour's fractional stop has only `result`,
 * `id` and `fractional_p`. On false, `error` (MESSAGE_SIZE bytes) says what is wrong. */
bool plan_read(Plan *plan, const Record *record, PlanReading reading, char *error);
void plan_free(Plan *plan);
Scenario scenario_of(const Record *record);

/* Sets the trips, unless they are known, the assignments, and if asked the lines. */
void plan_assign(Plan *plan, bool with_lines);
/* Whether the query allows no other sites than these. */
bool has_no_choice(const Plan *plan);
bool is_within_reach(const Plan *plan, Assignment trip);
void load_add(Load *load, const Problem *problem, uint32_t customer, double distance);

/* The point at that distance along an edge of that length. */
Point point_along(const Space *space, Node from, Node to, double distance, double length);
/* Adds an empty line, to which lines_extend() adds points. */
void lines_begin(MapLines *lines, uint32_t site, double load);
void lines_extend(MapLines *lines, Point point);
void lines_free(MapLines *lines);

/* A listed customer's place in the record. The parts of one are together, the largest first. */
static inline uint32_t row_of(const Problem *problem, uint32_t customer) {
    return problem->start_assignment.count ? problem->start_assignment.of[customer].customer : customer;
}

static inline uint32_t row_count(const Problem *problem) {
    return row_of(problem, problem->listed.count - 1) + 1;
}

static inline bool is_first_part(const Problem *problem, uint32_t customer) {
    return !customer || row_of(problem, customer - 1) != row_of(problem, customer);
}

static inline double share_of_row(const Problem *problem, uint32_t customer) {
    return problem->start_assignment.count ? problem->start_assignment.of[customer].share : 1;
}

static inline const char *weight_word(const Plan *plan, const char *otherwise) {
    return *plan->weight_name.text ? plan->weight_name.text : otherwise;
}

static inline double mean_distance(Load load) {
    return load.weight > 0 ? load.travel / load.weight : NAN;
}

static inline double worst_distance(Load load) {
    return load.in_need ? load.worst : NAN;
}

static inline double served_distance(Assignment trip) {
    return trip.site == NO_NODE ? NAN : trip.distance;
}

/* The share of its capacity that a site uses; NAN where it has no limit. */
static inline double fullness(const Site *site) {
    return isinf(site->capacity) ? NAN : site->capacity > 0 ? site->used / site->capacity : 1;
}

#endif
