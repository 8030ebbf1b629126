/* Who may use a way or pass a node, and in which direction, after the OpenStreetMap wiki's pages on the keys highway,
 * access, oneway and barrier, and its worldwide default access restrictions. Where the wiki gives no default, as for
 * ferries and most barriers, the rules are those of the routers GraphHopper and OSRM. */
#include "formats/foreign/osm_profile.h"

#include "formats/foreign/speeds.h"

#include <assert.h>
#include <math.h>

#define TAG_KEY(tag, key) key,
static const char *const KEYS[TAGS] = {OSM_TAGS(TAG_KEY)};

enum { CAR = 1 << PROFILE_CAR, BIKE = 1 << PROFILE_BIKE, FOOT = 1 << PROFILE_FOOT, ALL = CAR | BIKE | FOOT };

typedef struct {
    const char *values;
    uint8_t open_to;  /* a bit for each profile that may use it, unless a tag says otherwise */
    double car_speed; /* km/h, where no limit is tagged */
} Highway;

static const Highway HIGHWAYS[] = {
    {"residential", ALL, 30},
    {"service", ALL, 15},
    {"footway pedestrian steps corridor platform", FOOT, WALKING_SPEED},
    {"unclassified road tertiary", ALL, 40},
    {"track", BIKE | FOOT, 15},
    {"path", BIKE | FOOT, WALKING_SPEED},
    {"secondary", ALL, 50},
    {"primary", ALL, 60},
    {"trunk", ALL, 80},
    {"trunk_link primary_link secondary_link tertiary_link", ALL, 40},
    {"living_street", ALL, 10},
    {"motorway", CAR, 110},
    {"motorway_link", CAR, 60},
    {"cycleway", BIKE, WALKING_SPEED},
    {"bridleway busway", 0, WALKING_SPEED},
};
/* Ways without a highway tag. */
static const Highway FERRY = {"ferry shuttle_train", ALL, FERRY_SPEED};
static const Highway PIER = {"pier", BIKE | FOOT, WALKING_SPEED};
static const Highway PLATFORM = {"platform", FOOT, WALKING_SPEED};

/* The modes of transport that each traveller belongs to, from the most specific, up to TAGS. */
enum { MOST_MODES = 4 };
static const Tag MODES[PROFILES][MOST_MODES + 1] = {
    {TAG_MOTORCAR, TAG_MOTOR_VEHICLE, TAG_VEHICLE, TAG_ACCESS, TAGS},
    {TAG_BICYCLE, TAG_VEHICLE, TAG_ACCESS, TAGS},
    {TAG_FOOT, TAG_ACCESS, TAGS},
};
/* A mode's four keys, in the order of their Tags. */
typedef enum { KEY_PLAIN, KEY_FORWARD, KEY_BACKWARD, KEY_ONEWAY } ModeKey;

static Name mode_value(const Name tags[TAGS], Tag mode, ModeKey key) {
    return tags[(size_t)mode + key];
}

static const char ALLOWED[] = "yes designated permissive destination customers official discouraged dismount "
                              "optional_sidepath";
static const char FORBIDDEN[] = "no private permit restricted use_sidepath agricultural forestry delivery military "
                                "emergency service residents employees disabled psv bus taxi hgv goods";

/* Other barriers, such as gates and toll booths, stop nobody unless a tag says so. */
static const char STOP_EVERYONE[] = "fence wall hedge retaining_wall city_wall";
static const char STOP_CARS[] = "yes bollard block jersey_barrier planter chain rope log debris ditch guard_rail "
                                "bus_trap sump_buster cycle_barrier motorcycle_barrier stile horse_stile turnstile "
                                "full-height_turnstile kissing_gate wicket_gate";

Tag osm_tag(Name key) {
    Tag tag = 0;
    while (tag < TAGS && !(key.length && *key.text == *KEYS[tag] && name_is(key, KEYS[tag]))) tag++;
    return tag;
}

/* A value may be a list, as in "agricultural;forestry". */
static bool lists_any(Name value, const char *words) {
    while (value.length) {
        const char *semicolon = memchr(value.text, ';', value.length);
        const Name item = {value.text, semicolon ? (size_t)(semicolon - value.text) : value.length};
        if (name_among(trimmed(item), words)) return true;
        value = name_after(value, item.length + (semicolon != NULL));
    }
    return false;
}

typedef struct {
    Tag mode; /* the most specific that has a known value; TAGS if none has */
    bool allowed;
} AccessRule;

static AccessRule access_rule(Profile profile, const Name tags[TAGS], ModeKey direction) {
    for (const Tag *mode = MODES[profile]; *mode != TAGS; mode++) {
        const Name values[] = {mode_value(tags, *mode, direction), tags[*mode]};
        for (size_t i = 0; i < COUNT_OF(values); i++) {
            if (lists_any(values[i], ALLOWED)) return (AccessRule){*mode, true};
            if (lists_any(values[i], FORBIDDEN)) return (AccessRule){*mode, false};
        }
    }
    return (AccessRule){TAGS, false};
}

bool osm_is_barrier(Profile profile, const Name tags[TAGS]) {
    const Name barrier = tags[TAG_BARRIER];
    if (!barrier.length || name_is(barrier, "no")) return false;
    const AccessRule rule = access_rule(profile, tags, KEY_PLAIN);
    if (rule.mode != TAGS) return !rule.allowed;
    return name_is(tags[TAG_LOCKED], "yes") || lists_any(barrier, STOP_EVERYONE) ||
           (profile == PROFILE_CAR && lists_any(barrier, STOP_CARS));
}

bool osm_is_ferry(const Name tags[TAGS]) {
    return lists_any(tags[TAG_ROUTE], FERRY.values);
}

static bool is_motorway(const Name tags[TAGS]) {
    return name_among(tags[TAG_HIGHWAY], "motorway motorway_link");
}

/* A passage under a building is a tunnel only in name. */
Street osm_street(const Name tags[TAGS]) {
    const bool tunnel = tags[TAG_TUNNEL].length && !name_among(tags[TAG_TUNNEL], "no building_passage");
    const bool bridge = tags[TAG_BRIDGE].length && !name_is(tags[TAG_BRIDGE], "no");
    return (Street){tags[TAG_NAME].length ? tags[TAG_NAME] : tags[TAG_REF],
                    tunnel || bridge || is_motorway(tags) || osm_is_ferry(tags)};
}

/* NULL for a way that nobody travels on. */
static const Highway *highway_of(const Name tags[TAGS]) {
    if (!tags[TAG_HIGHWAY].length) {
        if (osm_is_ferry(tags)) return &FERRY;
        if (name_is(tags[TAG_MAN_MADE], PIER.values)) return &PIER;
        return name_is(tags[TAG_RAILWAY], PLATFORM.values) ? &PLATFORM : NULL;
    }
    for (const Highway *highway = HIGHWAYS; highway < HIGHWAYS + COUNT_OF(HIGHWAYS); highway++)
        if (name_among(tags[TAG_HIGHWAY], highway->values)) return highway;
    return NULL;
}

/* Whatever the access tags say. The edge of a square can be walked, but is no road. */
static bool is_impassable(Profile profile, const Name tags[TAGS]) {
    if (name_is(tags[TAG_IMPASSABLE], "yes") || name_is(tags[TAG_STATUS], "impassable")) return true;
    if (profile == PROFILE_FOOT) return false;
    return name_is(tags[TAG_AREA], "yes") || name_is(tags[TAG_SMOOTHNESS], "impassable") ||
           (profile == PROFILE_CAR && name_is(tags[TAG_HIGHWAY], "steps"));
}

/* A ferry whose tags name only lighter travellers is taken to carry only those. */
static bool ferry_carries(Profile profile, const Name tags[TAGS]) {
    if (profile == PROFILE_FOOT || lists_any(tags[TAG_ACCESS], ALLOWED) || name_is(tags[TAG_FOOT], "no")) return true;
    if (profile == PROFILE_BIKE) return !tags[TAG_FOOT].length;
    return name_is(tags[TAG_HGV], "yes") || (!tags[TAG_FOOT].length && !tags[TAG_BICYCLE].length);
}

static bool is_open_by_default(Profile profile, const Highway *highway, const Name tags[TAGS]) {
    if (highway == &FERRY) return ferry_carries(profile, tags);
    if (profile == PROFILE_FOOT && lists_any(tags[TAG_SIDEWALK], "yes both left right")) return true;
    return highway->open_to >> profile & 1 && !(profile == PROFILE_CAR ? name_is(tags[TAG_SERVICE], "emergency_access")
                                                                       : name_is(tags[TAG_MOTORROAD], "yes"));
}

/* A general permission does not open what is closed by default: access=yes opens no footway to cars, and vehicle=yes no
 * motorway to bikes. */
static bool is_open(Profile profile, const Highway *highway, const Name tags[TAGS], ModeKey direction) {
    const AccessRule rule = access_rule(profile, tags, direction);
    if (rule.mode != TAGS && !rule.allowed) return false;
    if (is_open_by_default(profile, highway, tags)) return true;
    if (is_motorway(tags) || name_is(tags[TAG_MOTORROAD], "yes")) return rule.mode == MODES[profile][0];
    return rule.allowed && rule.mode != TAG_ACCESS;
}

static bool has_contraflow(const Name tags[TAGS], ModeKey direction) {
    for (Tag tag = TAG_CYCLEWAY; tag <= TAG_CYCLEWAY_RIGHT; tag++)
        if (name_starts_with(tags[tag], "opposite")) return true;
    for (Tag tag = TAG_CYCLEWAY_BOTH_ONEWAY; tag <= TAG_CYCLEWAY_RIGHT_ONEWAY; tag++)
        if (lists_any(tags[tag], direction == KEY_FORWARD ? "no yes" : "no -1")) return true;
    return lists_any(mode_value(tags, TAG_BICYCLE, direction), ALLOWED);
}

/* A reversible way cannot be relied on in either direction. */
static bool oneway_allows(Profile profile, const Name tags[TAGS], ModeKey direction) {
    for (const Tag *mode = MODES[profile]; *mode != TAGS; mode++) {
        if (profile == PROFILE_BIKE && *mode == TAG_VEHICLE && has_contraflow(tags, direction)) return true;
        if (profile == PROFILE_FOOT && *mode == TAG_ACCESS && !name_is(tags[TAG_HIGHWAY], "steps") &&
            !osm_is_ferry(tags))
            return true;
        const Name value = mode_value(tags, *mode, KEY_ONEWAY);
        if (!value.length) continue;
        if (name_among(value, "yes true 1")) return direction == KEY_FORWARD;
        if (name_among(value, "-1 reverse")) return direction == KEY_BACKWARD;
        if (name_among(value, "no false 0 alternating")) return true;
        if (name_is(value, "reversible")) return false;
    }
    return direction == KEY_FORWARD ||
           !(lists_any(tags[TAG_JUNCTION], "roundabout circular") || name_is(tags[TAG_HIGHWAY], "motorway"));
}

static double usual_speed(Profile profile) {
    return profile == PROFILE_BIKE ? CYCLING_SPEED : WALKING_SPEED;
}

double osm_own_speed(const ReadOptions *options) {
    return options->kmh > 0 ? options->kmh : usual_speed(options->traveller);
}

static double speed_of(const ReadOptions *options, const Highway *highway, const Name tags[TAGS], ModeKey direction) {
    const Profile profile = options->traveller;
    if (!is_open(profile, highway, tags, direction) || !oneway_allows(profile, tags, direction)) return 0;
    if (osm_is_ferry(tags)) return FERRY_SPEED;
    const double own = osm_own_speed(options), on_foot = MIN(own, (double)WALKING_SPEED);
    if (profile == PROFILE_FOOT) return own;
    if (highway == &PIER) return on_foot;
    const double limit = osm_speed_limit(tags, direction == KEY_FORWARD ? TAG_MAXSPEED_FORWARD : TAG_MAXSPEED_BACKWARD);
    if (profile == PROFILE_CAR && options->typical) return osm_typical_car_speed(tags[TAG_HIGHWAY], limit);
    if (profile == PROFILE_CAR) return limit > 0 ? limit : highway->car_speed;
    if (name_is(tags[TAG_BICYCLE], "dismount") || name_is(mode_value(tags, TAG_BICYCLE, direction), "dismount") ||
        name_is(tags[TAG_HIGHWAY], "steps"))
        return on_foot;
    return limit > 0 ? MIN(limit, own) : own;
}

/* Bad ground slows a quick walker or cyclist by the same share as a usual one. */
static Speeds slowed_by_ground(const ReadOptions *options, const Name tags[TAGS], Speeds speeds) {
    const Profile profile = options->traveller;
    const double cap = osm_typical_cap(profile, tags, lists_any(tags[MODES[profile][0]], ALLOWED)) *
                       (osm_own_speed(options) / usual_speed(profile));
    return (Speeds){MIN(speeds.forward, cap), MIN(speeds.backward, cap)};
}

static Name class_of(const Highway *highway, const Name tags[TAGS]) {
    return tags[osm_is_ferry(tags)     ? TAG_ROUTE
                : highway == &PIER     ? TAG_MAN_MADE
                : highway == &PLATFORM ? TAG_RAILWAY
                                       : TAG_HIGHWAY];
}

Speeds osm_speeds(const ReadOptions *options, const Name tags[TAGS]) {
    assert(options->traveller < PROFILES);
    const Highway *highway = highway_of(tags);
    if (!highway || is_impassable(options->traveller, tags)) return (Speeds){0, 0};
    const Speeds speeds = {speed_of(options, highway, tags, KEY_FORWARD),
                           speed_of(options, highway, tags, KEY_BACKWARD)};
    if (speeds.forward == 0 && speeds.backward == 0) return speeds;
    if (options->typical) return slowed_by_ground(options, tags, speeds);
    const double listed = options->class_speeds ? class_speed(options->class_speeds, class_of(highway, tags)) : NAN;
    return isnan(listed) ? speeds : (Speeds){speeds.forward > 0 ? listed : 0, speeds.backward > 0 ? listed : 0};
}
