/* The formats that gm-convert reads: one table of them, and what each reader is given. */
#ifndef GM_FOREIGN_READER_H
#define GM_FOREIGN_READER_H

#include "formats/gis/crs.h"
#include "formats/io/table.h"
#include "libcommon/space/draft.h"

typedef enum { PROFILE_CAR, PROFILE_BIKE, PROFILE_FOOT, PROFILES } Profile;

typedef struct ClassSpeeds ClassSpeeds;

/* gm-convert's options. A text is NULL where the option was not given. */
typedef struct {
    bool directed;
    const char *columns, *weight, *oneway, *id, *round, *profile, *cost;
    Words coords, site_coords;
    bool transpose;
    Words ignore, no_route;
    const char *layer, *crs, *speed;
    double join; /* NAN where not given */
    const char *speeds, *road_class;
    double speed_factor, kmh, detour; /* likewise */

    /* What `round`, `profile`, `cost` and `speeds` say. */
    Rounding rounding;
    Profile traveller;
    bool by_time, typical;
    ClassSpeeds *class_speeds; /* NULL without a file of them */

    const Crs *system; /* that a GIS layer states, or else that of `crs`; never NULL for a reader */

    bool format_stated; /* with --from */
} ReadOptions;

/* Adds the file's contents to an empty draft and closes the input, or dies with file, line and cause. */
typedef void Reader(Input *input, const ReadOptions *options, Draft *draft);

/* What the detectors see of a file. */
typedef struct {
    Name extension; /* of the file's name without ".gz" */
    Name start;     /* the first megabyte or so */
    bool whole;     /* `start` is all of the file */
    Table *table;   /* `start` as a table; only for table_format() */
    const ReadOptions *options;
} Sample;

typedef enum { FITS_NOT, FITS_LIKELY, FITS_SURELY } Fit;
typedef Fit Detector(const Sample *sample);

typedef struct {
    const char *name;
    Detector *detect; /* NULL for the tables, which table_format() tells apart */
    Reader *read;
    const char *options; /* those of ReadOptions that apply, separated by spaces */
} Format;

/* In the order of detection. The last has no name. */
extern const Format FORMATS[];

/* Consumes nothing of an unzipped input but a byte-order mark, and may add a layer to it. Warns if the format is only
 * likely. */
const Format *detect_format(Input **input, const ReadOptions *options);

/* The name of the sample's format, if it is a table. */
const char *table_format(const Sample *sample, Fit *fit);

/* The open files of --coords, and then those of --site-coords. Each is a DIMACS file or a table. */
typedef struct {
    Input **inputs;
    size_t count, first_of_sites;
    const char *weight; /* the column of weights in one or more of them, or NULL */
    bool system_stated; /* by a file or by --crs */
} CoordinateFiles;

/* Gives the nodes of the draft read from `graph_file` their coordinates, and closes the inputs. */
void add_coordinates(const char *graph_file, const CoordinateFiles *files, Draft *draft);

/* A node's name, cut to suit a message. */
static inline Name node_excerpt(const Draft *draft, Node node) {
    return excerpt(names_get(&draft->names, node));
}

/* Says so if some names differ only in letter case or Unicode form. */
void note_similar_names(const char *file, const Draft *draft);
/* An id as a program leaves it that has taken it for a number: 02134 and 2134.0 are 2134. Any other name stays. */
Name without_idle_zeros(Name name);
/* The same for all the names that may be slips for each other. It lies in `out`. */
Name similarity_key(Name name, Buffer *out);
/* Appends to a message about a name that the graph lacks: how a similar one differs, and what to do. */
void add_similarity_hint(Name wanted, Name in_graph, Buffer *hint);
/* The first node whose name differs from this one in no other way, or NO_NODE. It looks at every name. */
Node find_similar_name(const Draft *draft, Name name);

Detector detect_osm, detect_graphml, detect_geojson, detect_mtx, detect_tsplib, detect_dimacs, detect_orlib,
    detect_metis, detect_osrm;
Reader read_gmg, read_osm, read_graphml, read_geojson, read_mtx, read_tsplib, read_dimacs, read_orlib, read_metis,
    read_points, read_costs, read_matrix, read_edges, read_osrm, read_lines;

/* The properties of GeoJSON's features as a table. Any other input comes back as it is. */
Input *geojson_as_table(Input *input);
/* Whether the input is a GIS layer in which a router has drawn each entry of a table of costs. Says so if it may be. */
bool layer_lists_costs(Input *input, const ReadOptions *options);
/* Whether the input is a GIS layer of lines, and not of points or polygons. */
bool layer_has_lines(Input *input);

#endif
