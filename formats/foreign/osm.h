/* Between the parts of the OpenStreetMap reader: two file formats, the profiles, and the network that they fill. */
#ifndef GM_FOREIGN_OSM_H
#define GM_FOREIGN_OSM_H

#include "formats/foreign/reader.h"

/* The tags that profiles look at. */
typedef enum {
    TAG_HIGHWAY,
    TAG_AREA,
    TAG_JUNCTION,
    TAG_MOTORROAD,
    TAG_ACCESS,
    TAG_VEHICLE,
    TAG_MOTOR_VEHICLE,
    TAG_MOTORCAR,
    TAG_BICYCLE,
    TAG_FOOT,
    TAG_ONEWAY,
    TAG_ONEWAY_MOTOR_VEHICLE,
    TAG_ONEWAY_MOTORCAR,
    TAG_ONEWAY_BICYCLE,
    TAG_ONEWAY_FOOT,
    TAG_CYCLEWAY,
    TAG_CYCLEWAY_LEFT,
    TAG_CYCLEWAY_RIGHT,
    TAG_MAXSPEED,
    TAG_MAXSPEED_FORWARD,
    TAG_MAXSPEED_BACKWARD,
    TAGS
} Tag;

/* TAGS for any other key. */
Tag osm_tag(Name key);

/* Kilometres an hour in the order of a way's nodes, and against it; 0 where that is not allowed. */
typedef struct {
    double forward, backward;
} Speeds;

/* An absent tag is empty. */
Speeds osm_speeds(Profile profile, const Name tags[TAGS]);

typedef struct OsmMap OsmMap;

/* A pass over a file gives the map whichever of these it asks for. */
bool osm_wants_nodes(const OsmMap *map);
bool osm_wants_ways(const OsmMap *map);
void osm_add_node(OsmMap *map, int64_t id, Point point);
void osm_add_way(OsmMap *map, const Name tags[TAGS], const int64_t *nodes, size_t count);

/* Each makes one pass, and closes the input. */
void osm_read_xml(Input *input, OsmMap *map);
void osm_read_pbf(Input *input, OsmMap *map);
bool starts_like_pbf(Name start);

#endif
