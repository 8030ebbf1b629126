/* The speeds of --speeds typical. The figures are those of OSRM's stock profiles. Where those have none, for tracks and
 * roads of no class by car and for mountain paths, they are GraphHopper's. */
#include "formats/foreign/osm_profile.h"

#include <math.h>

static const double SHARE_OF_LIMIT = 0.8;
enum { OTHER_CAR_SPEED = 10, MOUNTAIN_SPEED = 2, CLOSED = -1 };

/* In km/h, where no limit is tagged. The commonest come first. */
static const struct {
    const char *highways;
    double speed;
} CAR_SPEEDS[] = {
    {"residential unclassified secondary_link", 25},
    {"service track", 15},
    {"tertiary trunk_link", 40},
    {"secondary", 55},
    {"primary", 65},
    {"trunk", 85},
    {"motorway", 90},
    {"motorway_link", 45},
    {"primary_link", 30},
    {"tertiary_link road", 20},
};

/* The most km/h that a tag allows a car, a bike and a walker; 0 for no such cap. */
static const struct {
    Tag tag;
    const char *values;
    double caps[PROFILES];
} CAPS[] = {
    {TAG_SURFACE, "cement", {80}},
    {TAG_SURFACE, "compacted", {80, 10}},
    {TAG_SURFACE, "fine_gravel", {80, 10, 3.75}},
    {TAG_SURFACE, "paving_stones metal", {60, 10}},
    {TAG_SURFACE, "bricks", {60}},
    {TAG_SURFACE, "tartan", {40}},
    {TAG_SURFACE, "wood ground", {40, 10}},
    {TAG_SURFACE, "sett", {40, 9}},
    {TAG_SURFACE, "dirt", {40, 8}},
    {TAG_SURFACE, "unpaved grass grass_paver", {40, 6}},
    {TAG_SURFACE, "gravel pebblestone", {40, 6, 3.75}},
    {TAG_SURFACE, "cobblestone", {30, 7}},
    {TAG_SURFACE, "cobblestone:flattened", {0, 10}},
    {TAG_SURFACE, "clay", {30}},
    {TAG_SURFACE, "earth", {20, 6}},
    {TAG_SURFACE, "stone rocky", {20}},
    {TAG_SURFACE, "sand", {20, 3, 2.5}},
    {TAG_SURFACE, "mud", {10, 3, 2.5}},
    {TAG_SURFACE, "woodchips", {0, 3}},
    {TAG_TRACKTYPE, "grade1", {60}},
    {TAG_TRACKTYPE, "grade2", {40}},
    {TAG_TRACKTYPE, "grade3", {30}},
    {TAG_TRACKTYPE, "grade4", {25}},
    {TAG_TRACKTYPE, "grade5", {20}},
    {TAG_SMOOTHNESS, "intermediate", {80}},
    {TAG_SMOOTHNESS, "bad", {40}},
    {TAG_SMOOTHNESS, "very_bad", {20}},
    {TAG_SMOOTHNESS, "horrible", {10}},
    {TAG_SMOOTHNESS, "very_horrible", {5}},
    {TAG_HIGHWAY, "path", {0, 13}},
    {TAG_HIGHWAY, "track", {0, 12}},
    {TAG_HIGHWAY, "steps", {0, 2}},
    {TAG_SAC_SCALE, "mountain_hiking demanding_mountain_hiking", {0, CLOSED, MOUNTAIN_SPEED}},
    {TAG_SAC_SCALE, "alpine_hiking demanding_alpine_hiking difficult_alpine_hiking", {0, CLOSED, CLOSED}},
};

double osm_typical_car_speed(Name highway, double limit) {
    if (limit > 0) return SHARE_OF_LIMIT * limit;
    for (size_t i = 0; i < COUNT_OF(CAR_SPEEDS); i++)
        if (name_among(highway, CAR_SPEEDS[i].highways)) return CAR_SPEEDS[i].speed;
    return OTHER_CAR_SPEED;
}

double osm_typical_cap(Profile profile, const Name tags[TAGS], bool is_invited) {
    double least = INFINITY;
    for (size_t i = 0; i < COUNT_OF(CAPS); i++) {
        const double cap = CAPS[i].caps[profile];
        if (cap == 0 || !tags[CAPS[i].tag].length || !name_among(tags[CAPS[i].tag], CAPS[i].values)) continue;
        least = MIN(least, cap > 0 ? cap : is_invited ? MOUNTAIN_SPEED : 0);
    }
    return least;
}
