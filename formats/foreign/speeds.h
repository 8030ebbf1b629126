/* The speeds that a user chooses, and the note that tells a graph's readers how its times were made. */
#ifndef GM_FOREIGN_SPEEDS_H
#define GM_FOREIGN_SPEEDS_H

#include "formats/foreign/reader.h"

/* Whether a column's heading says miles an hour, as SPEED_MPH does. */
bool heading_says_mph(Name heading);
/* In km/h; NAN unless it is a number from 0 up, perhaps followed by km/h or mph. `in_miles` is for one without. */
double parse_speed(Name text, bool in_miles);

/* The class's km/h, which is 0 where it is closed; NAN where it is not listed, or `speeds` is NULL. Notes that a road
 * has this class. */
double class_speed(ClassSpeeds *speeds, Name road_class);
/* The attribute that holds a layer's classes: --class, or else the first that it `has` of the file's own heading and
 * the usual ones. NULL without a file of speeds. */
const char *class_attribute(const Text *where, const ReadOptions *options, bool (*has)(void *layer, Name heading),
                            void *layer);

/* Before reading: sets `typical`, reads a file of classes into `class_speeds`, and refuses options that clash. */
void speeds_open(ReadOptions *options);
/* After reading: scales points and times, sets NOTE_TIMES, reports classes that matched nothing, and frees them. */
void speeds_finish(const char *file, const Format *format, const ReadOptions *options, Draft *draft);

#endif
