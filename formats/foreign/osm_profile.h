/* What OpenStreetMap's tags mean for each kind of traveller. An absent tag is empty. */
#ifndef GM_FOREIGN_OSM_PROFILE_H
#define GM_FOREIGN_OSM_PROFILE_H

#include "formats/foreign/reader.h"

/* The tags that profiles look at. */
typedef enum {
    TAG_HIGHWAY,
    TAG_ROUTE,
    TAG_MAN_MADE,
    TAG_RAILWAY,
    TAG_NAME,
    TAG_REF,
    TAG_TUNNEL,
    TAG_BRIDGE,
    TAG_AREA,
    TAG_JUNCTION,
    TAG_MOTORROAD,
    TAG_SERVICE,
    TAG_SIDEWALK,
    TAG_IMPASSABLE,
    TAG_STATUS,
    TAG_SMOOTHNESS,
    TAG_SURFACE,
    TAG_TRACKTYPE,
    TAG_SAC_SCALE,
    TAG_BARRIER,
    TAG_LOCKED,
    TAG_HGV,
    TAG_DURATION,
    /* Each mode of transport has these four, in the same order. */
    TAG_ACCESS,
    TAG_ACCESS_FORWARD,
    TAG_ACCESS_BACKWARD,
    TAG_ONEWAY,
    TAG_VEHICLE,
    TAG_VEHICLE_FORWARD,
    TAG_VEHICLE_BACKWARD,
    TAG_ONEWAY_VEHICLE,
    TAG_MOTOR_VEHICLE,
    TAG_MOTOR_VEHICLE_FORWARD,
    TAG_MOTOR_VEHICLE_BACKWARD,
    TAG_ONEWAY_MOTOR_VEHICLE,
    TAG_MOTORCAR,
    TAG_MOTORCAR_FORWARD,
    TAG_MOTORCAR_BACKWARD,
    TAG_ONEWAY_MOTORCAR,
    TAG_BICYCLE,
    TAG_BICYCLE_FORWARD,
    TAG_BICYCLE_BACKWARD,
    TAG_ONEWAY_BICYCLE,
    TAG_FOOT,
    TAG_FOOT_FORWARD,
    TAG_FOOT_BACKWARD,
    TAG_ONEWAY_FOOT,
    TAG_CYCLEWAY,
    TAG_CYCLEWAY_BOTH,
    TAG_CYCLEWAY_LEFT,
    TAG_CYCLEWAY_RIGHT,
    TAG_CYCLEWAY_BOTH_ONEWAY,
    TAG_CYCLEWAY_LEFT_ONEWAY,
    TAG_CYCLEWAY_RIGHT_ONEWAY,
    TAG_MAXSPEED,
    TAG_MAXSPEED_FORWARD,
    TAG_MAXSPEED_BACKWARD,
    TAG_MAXSPEED_TYPE,
    TAG_SOURCE_MAXSPEED,
    TAG_ZONE_MAXSPEED,
    TAG_ZONE_TRAFFIC,
    TAGS
} Tag;

/* TAGS for any other key. */
Tag osm_tag(Name key);

/* In km/h. A ferry without a duration goes at OSRM's speed, which is low enough to cover waiting. */
enum { WALKING_SPEED = 5, CYCLING_SPEED = 15, FERRY_SPEED = 5 };

/* Kilometres an hour in the order of a way's nodes, and against it; 0 where that is not allowed. */
typedef struct {
    double forward, backward;
} Speeds;

Speeds osm_speeds(const ReadOptions *options, const Name tags[TAGS]);
/* Of a cyclist or a walker on a good road, in km/h. */
double osm_own_speed(const ReadOptions *options);
bool osm_is_ferry(const Name tags[TAGS]);
Street osm_street(const Name tags[TAGS]);
/* Whether a node with these tags stops the traveller. */
bool osm_is_barrier(Profile profile, const Name tags[TAGS]);

/* In km/h, where `directional` is TAG_MAXSPEED_FORWARD or TAG_MAXSPEED_BACKWARD. 0 where none is known. */
double osm_speed_limit(const Name tags[TAGS], Tag directional);
/* In km/h, on a good surface. `limit` is that of osm_speed_limit(). */
double osm_typical_car_speed(Name highway, double limit);
/* The most km/h that the ground allows: INFINITY for any, and 0 on a path that is too hard, unless the traveller
 * `is_invited` by a tag of their own. */
double osm_typical_cap(Profile profile, const Name tags[TAGS], bool is_invited);
/* In seconds, from "mm", "hh:mm", "hh:mm:ss" or ISO 8601's "P1DT2H30M". 0 for anything else. */
double osm_duration(Name value);

#endif
