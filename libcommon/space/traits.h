/* What is known of a space as a whole, and the limits that every reader enforces. */
#ifndef GM_SPACE_TRAITS_H
#define GM_SPACE_TRAITS_H

#include <stdbool.h>
#include <stdint.h>

typedef uint32_t Node;
#define NO_NODE UINT32_MAX

#define MOST_NODES 2000000000U
#define MOST_EDGES 4000000000U
#define LONGEST_NAME 4096
/* Far above any real length, weight or coordinate, and low enough that no sum of products overflows. */
#define LARGEST_NUMBER 1e90
/* The most that a space of points may scale its distances by, up or down. */
#define LARGEST_SCALE 1e15
/* Doubles hold every whole number up to here. */
#define LARGEST_EXACT 0x1p53

/* The values of these enums are written to graph files. */
typedef enum { SPACE_NETWORK, SPACE_POINTS, SPACE_COSTS, SPACE_KINDS } SpaceKind;
typedef enum {
    METRIC_EUCLIDEAN,
    METRIC_GREAT_CIRCLE, /* x is longitude and y latitude, in degrees; distances are metres */
    METRIC_TSPLIB_ATT,   /* Euclidean / sqrt(10) */
    METRIC_TSPLIB_GEO,   /* as great circle, in kilometres, with TSPLIB's own values of pi and the radius */
    METRIC_MANHATTAN,
    METRIC_MAXIMUM,
    METRICS
} Metric;
typedef enum { ROUND_NONE, ROUND_FLOOR, ROUND_NEAREST, ROUND_CEIL, ROUNDINGS } Rounding;
typedef enum { UNIT_UNKNOWN, UNIT_METRES, UNIT_SECONDS, UNITS } Unit;
/* Texts about a space as a whole: its coordinate system, the credit that its data's licence asks for, what we
 * numbered where its source had no names for the nodes, one plain sentence on how its times or detours were made, and
 * the metres in a length of 1, where its unit is another such as the foot. */
typedef enum { NOTE_CRS, NOTE_CREDIT, NOTE_NUMBERING, NOTE_TIMES, NOTE_UNIT_METRES, NOTES } Note;
#define NUMBERED_BY_ROW "rows"
#define NUMBERED_BY_VERTEX "vertices"
/* The first two are for the nodes of a cost table, and the last for a row that was attached to a network. */
enum { ROLE_CUSTOMER = 1, ROLE_SITE = 2, ROLE_ATTACHED = 4 };

typedef struct {
    double x, y;
} Point;

typedef struct {
    /* Stated by whoever reads or generates the space. */
    SpaceKind kind;
    Metric metric;     /* of the coordinates, in any kind of space */
    Rounding rounding; /* of a points space's distances */
    double scale;      /* of the same, for detours and speeds; 0 for none */
    Unit unit;
    uint32_t default_p; /* 0 for none */

    /* Measured. */
    uint32_t node_count;
    uint64_t arc_count;         /* an undirected network has two for each edge */
    uint32_t components;        /* ignoring direction */
    uint32_t strong_components; /* following direction */
    bool directed;
    bool whole_lengths; /* every distance is a whole number */
    double shortest, longest;
    double usual_length; /* nine in ten of the positive lengths are no longer */
    bool numbered;       /* the names are first_number, first_number + 1, ... */
    uint64_t first_number;
    bool has_coordinates, has_weights;
    bool has_roles; /* some node of a cost table is only a customer or only a site */
} Traits;

static inline uint64_t edge_count(const Traits *traits) {
    return traits->kind == SPACE_NETWORK && !traits->directed ? traits->arc_count / 2 : traits->arc_count;
}

static inline bool is_tree(const Traits *traits) {
    return traits->kind == SPACE_NETWORK && !traits->directed && traits->components == 1 &&
           edge_count(traits) + 1 == traits->node_count;
}

static inline bool is_geographic(Metric metric) {
    return metric == METRIC_GREAT_CIRCLE || metric == METRIC_TSPLIB_GEO;
}

#endif
