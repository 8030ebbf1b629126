/* What OpenStreetMap's tags mean for each kind of traveller. An absent tag is empty. */
#ifndef GM_FOREIGN_OSM_PROFILE_H
#define GM_FOREIGN_OSM_PROFILE_H

#include "formats/foreign/reader.h"

/* The tags that profiles look at. From TAG_ACCESS on, each mode of transport has four, in the same order. */
#define OSM_TAGS(TAG)                                         \
    TAG(TAG_HIGHWAY, "highway")                               \
    TAG(TAG_ROUTE, "route")                                   \
    TAG(TAG_MAN_MADE, "man_made")                             \
    TAG(TAG_RAILWAY, "railway")                               \
    TAG(TAG_NAME, "name")                                     \
    TAG(TAG_REF, "ref")                                       \
    TAG(TAG_TUNNEL, "tunnel")                                 \
    TAG(TAG_BRIDGE, "bridge")                                 \
    TAG(TAG_AREA, "area")                                     \
    TAG(TAG_JUNCTION, "junction")                             \
    TAG(TAG_MOTORROAD, "motorroad")                           \
    TAG(TAG_SERVICE, "service")                               \
    TAG(TAG_SIDEWALK, "sidewalk")                             \
    TAG(TAG_IMPASSABLE, "impassable")                         \
    TAG(TAG_STATUS, "status")                                 \
    TAG(TAG_SMOOTHNESS, "smoothness")                         \
    TAG(TAG_SURFACE, "surface")                               \
    TAG(TAG_TRACKTYPE, "tracktype")                           \
    TAG(TAG_SAC_SCALE, "sac_scale")                           \
    TAG(TAG_BARRIER, "barrier")                               \
    TAG(TAG_LOCKED, "locked")                                 \
    TAG(TAG_HGV, "hgv")                                       \
    TAG(TAG_DURATION, "duration")                             \
    TAG(TAG_ACCESS, "access")                                 \
    TAG(TAG_ACCESS_FORWARD, "access:forward")                 \
    TAG(TAG_ACCESS_BACKWARD, "access:backward")               \
    TAG(TAG_ONEWAY, "oneway")                                 \
    TAG(TAG_VEHICLE, "vehicle")                               \
    TAG(TAG_VEHICLE_FORWARD, "vehicle:forward")               \
    TAG(TAG_VEHICLE_BACKWARD, "vehicle:backward")             \
    TAG(TAG_ONEWAY_VEHICLE, "oneway:vehicle")                 \
    TAG(TAG_MOTOR_VEHICLE, "motor_vehicle")                   \
    TAG(TAG_MOTOR_VEHICLE_FORWARD, "motor_vehicle:forward")   \
    TAG(TAG_MOTOR_VEHICLE_BACKWARD, "motor_vehicle:backward") \
    TAG(TAG_ONEWAY_MOTOR_VEHICLE, "oneway:motor_vehicle")     \
    TAG(TAG_MOTORCAR, "motorcar")                             \
    TAG(TAG_MOTORCAR_FORWARD, "motorcar:forward")             \
    TAG(TAG_MOTORCAR_BACKWARD, "motorcar:backward")           \
    TAG(TAG_ONEWAY_MOTORCAR, "oneway:motorcar")               \
    TAG(TAG_BICYCLE, "bicycle")                               \
    TAG(TAG_BICYCLE_FORWARD, "bicycle:forward")               \
    TAG(TAG_BICYCLE_BACKWARD, "bicycle:backward")             \
    TAG(TAG_ONEWAY_BICYCLE, "oneway:bicycle")                 \
    TAG(TAG_FOOT, "foot")                                     \
    TAG(TAG_FOOT_FORWARD, "foot:forward")                     \
    TAG(TAG_FOOT_BACKWARD, "foot:backward")                   \
    TAG(TAG_ONEWAY_FOOT, "oneway:foot")                       \
    TAG(TAG_CYCLEWAY, "cycleway")                             \
    TAG(TAG_CYCLEWAY_BOTH, "cycleway:both")                   \
    TAG(TAG_CYCLEWAY_LEFT, "cycleway:left")                   \
    TAG(TAG_CYCLEWAY_RIGHT, "cycleway:right")                 \
    TAG(TAG_CYCLEWAY_BOTH_ONEWAY, "cycleway:both:oneway")     \
    TAG(TAG_CYCLEWAY_LEFT_ONEWAY, "cycleway:left:oneway")     \
    TAG(TAG_CYCLEWAY_RIGHT_ONEWAY, "cycleway:right:oneway")   \
    TAG(TAG_MAXSPEED, "maxspeed")                             \
    TAG(TAG_MAXSPEED_FORWARD, "maxspeed:forward")             \
    TAG(TAG_MAXSPEED_BACKWARD, "maxspeed:backward")           \
    TAG(TAG_MAXSPEED_TYPE, "maxspeed:type")                   \
    TAG(TAG_SOURCE_MAXSPEED, "source:maxspeed")               \
    TAG(TAG_ZONE_MAXSPEED, "zone:maxspeed")                   \
    TAG(TAG_ZONE_TRAFFIC, "zone:traffic")

#define TAG_CONSTANT(tag, key) tag,
typedef enum { OSM_TAGS(TAG_CONSTANT) TAGS } Tag;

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
