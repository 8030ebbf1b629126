/* The features of a GeoJSON file, one at a time, so that memory does not grow with the file. It may hold a
 * FeatureCollection, a Feature or a bare geometry, or any number of them in a row. */
#ifndef GM_FOREIGN_FEATURES_H
#define GM_FOREIGN_FEATURES_H

#include "formats/io/text.h"

#include <jansson.h>

typedef struct {
    Text text;          /* for text_die(), which names the line where the current feature starts */
    uint64_t number;    /* of the current feature, from 1 */
    json_t *feature;    /* valid until the next, as are its parts */
    json_t *geometry;   /* NULL where it has none */
    json_t *properties; /* NULL where it has none */
    Buffer crs;         /* the system that an older file may state, before or after its features; or empty */

    /* Set this before the first to walk another list than "features". Its items are then any values, and come in
     * `feature`. It is empty for a list that is the whole file. */
    const char *other_list;
    Buffer remark; /* a top-level member of that name, in which the Overpass API reports a failure */

    /* The rest is the reader's own. */
    uint64_t line; /* of the next unread byte */
    json_t *outer; /* the other members of the top-level object being read */
    bool in_list, had_list, needs_comma;
} Features;

/* Whether text starts as a JSON object does. */
bool starts_like_json(Name start);

/* Whether text starts as a JSON list of objects, or of lists, does. */
bool starts_like_json_list(Name start);
/* Whether it starts as GeoJSON does: as an object, or as a bare list of features. */
bool starts_like_features(Name start);

/* The reader owns the input. */
Features features_open(Input *input);
bool features_next(Features *features);
void features_close(Features *features);

/* The current feature's property with that name, or else with one alike but for case and padding; or NULL. */
const json_t *features_property(const Features *features, Name wanted);
/* Dies with a list of the properties that the current feature has. */
_Noreturn void features_lack_property(const Features *features, Name wanted);
/* Empty for null, a list or an object. The text lasts until `storage` is used again. */
Name property_text(const json_t *value, Buffer *storage);

/* The same, but a list or an object comes as JSON, as it does from a GIS layer. */
Name property_or_json(const json_t *value, Buffer *storage);

/* Whether an object's member "type" is that text. */
bool geometry_is(const json_t *geometry, const char *type);
/* The first two numbers of a position. False unless it has two, within LARGEST_NUMBER. */
bool read_position(const json_t *position, Point *point);
/* The current feature's one point, or a point inside its largest polygon. Returns NULL, or what is wrong. */
const char *features_place(const Features *features, Point *point);

#endif
