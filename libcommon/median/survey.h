/* The distances between one landmark and the customers and sites, in a network or among points. */
#ifndef GM_MEDIAN_SURVEY_H
#define GM_MEDIAN_SURVEY_H

#include "libcommon/median/hunt.h"

enum { MOST_GROUPS = 64 };

typedef struct {
    uint32_t count;
    uint8_t *of_customer;
    double weights[MOST_GROUPS];
} Groups;

/* Distances one way, capped at where the search stopped. */
typedef struct {
    double of_group[MOST_GROUPS]; /* weighted sums */
    double *of_site;
} Side;

/* Start from {0}. Later surveys into it may have no more sites than the first. */
typedef struct {
    Side inward;  /* to the landmark, as the customers travel */
    Side outward; /* from it; shares inward.of_site where direction makes no difference */
    double cost;  /* of the landmark as the site */
    double radius, inward_cap;
    double work;
} Survey;

/* The landmark is sites.nodes[pick]. */
void survey_take(Survey *survey, const Hunt *hunt, const Groups *groups, NodeList sites, uint32_t pick);
void survey_free(Survey *survey);

/* A customer who cannot reach the landmark cannot reach any site that does. */
static inline bool survey_rules_out(const Survey *survey, uint32_t site) {
    return isinf(survey->cost) && survey->inward.of_site[site] < survey->inward_cap;
}

/* How far the sum over all customers may break the triangle inequality, as rounded distances do. */
double survey_slack(const Problem *problem);

/* The candidates that are not simply too far from the best site so far. The caller releases the array. */
NodeList sites_worth_surveying(Hunt *hunt);

#endif
