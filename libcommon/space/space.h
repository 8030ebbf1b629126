/* A space as the solvers see it: read-only, shared between threads, and loaded a block at a time on first touch. */
#ifndef GM_SPACE_SPACE_H
#define GM_SPACE_SPACE_H

#include "libcommon/space/point_index.h"
#include "libcommon/space/streets.h"

#include <assert.h>
#include <stdatomic.h>

typedef struct {
    Node *nodes;
    uint32_t count;
} NodeList;

/* FORWARD follows arcs, and in a cost table leads from a customer to its sites. */
typedef enum { FORWARD, BACKWARD } Direction;

static inline Direction opposite(Direction direction) {
    return direction == FORWARD ? BACKWARD : FORWARD;
}

/* The block of each section is one allocation of the type given. A rank is a name's place in name order. */
typedef enum {
    SECTION_ARCS_OUT, /* ArcBlock, by node */
    SECTION_ARCS_IN,  /* ArcBlock, by node; directed spaces only */
    SECTION_RANKS,    /* uint32_t[], by node */
    SECTION_NODES,    /* Node[], by rank */
    SECTION_NAMES,    /* NameBlock, by rank; absent where the names are consecutive numbers */
    SECTION_POINTS,   /* Point[], by node */
    SECTION_WEIGHTS,  /* double[], by node */
    SECTION_ROLES,    /* uint8_t[], by node */
    /* The rest are optional: no distance depends on them, and neither does the checksum. */
    SECTION_NOTES,     /* NoteBlock; one block */
    SECTION_STREETS,   /* StreetBlock, by node */
    SECTION_POSITIONS, /* uint32_t[], by node: its position in the hierarchy */
    SECTION_HIERARCHY, /* HierarchyBlock, by position */
    SECTION_ATTACHED,  /* bool[], by node */
    SECTIONS
} Section;
#define REQUIRED_SECTIONS SECTION_NOTES

/* The largest fixed-point length: small enough that two add up inside a signed 32-bit lane. */
#define FIXED_POINT_MAX 0x3FFFFFFFU

typedef struct {
    Node head;
    uint32_t fixed_point; /* length * fixed_point_scale, rounded down, at most FIXED_POINT_MAX */
} Arc;

/* This many arcs and lengths may be read past the end of a block's, so that loops can take several at once. */
enum { SPARE_ARCS = 4 };

/* A cost table's arcs are sorted by length. */
typedef struct {
    const Arc *arcs;
    const double *lengths; /* NULL where the fixed-point lengths are exact */
    uint32_t first[];      /* node i of the block has the arcs from first[i] up to first[i + 1] */
} ArcBlock;

typedef struct {
    const char *text;
    uint32_t start[];
} NameBlock;

typedef struct {
    const char *text[NOTES];
} NoteBlock;

typedef struct {
    const StreetId *ids; /* placed as in the ArcBlock, but with each node's arcs in the order of their heads */
    Name names[];        /* the first is empty */
} StreetBlock;

/* The first member of something that a later layer derives from a space, and that is freed with it. */
typedef struct Derived {
    void (*destroy)(struct Derived *derived);
} Derived;

/* Where sites may open: at any node with that role; or at the nodes of a network that are not attached rows, and either
 * only those that one can live on, or all. */
typedef enum { ANYWHERE, ON_STREETS, ON_ROADS, SITE_CLASSES } SitesOn;

typedef struct Space Space;
struct Space {
    Traits traits;
    uint64_t checksum;
    uint32_t block_shift;            /* a block holds 2^block_shift nodes or ranks */
    bool fixed_point_is_exact;       /* every arc's fixed-point length is its true length */
    double fixed_point_scale;        /* fixed-point units to one unit of length; a power of two */
    uint32_t block_counts[SECTIONS]; /* 0 for a section that is absent */
    void *_Atomic *blocks[SECTIONS]; /* the ARCS_IN table is the ARCS_OUT table unless directed */
    PointIndex *_Atomic *point_index;
    NodeList *_Atomic *site_classes; /* by SitesOn; each is one allocation */
    Derived *_Atomic *hierarchy;     /* see hierarchy/hierarchy.h */

    /* Returns a new block, or dies. Called from any thread. */
    void *(*load)(const Space *space, Section section, uint32_t block);
    void (*close)(void *source);
    void *source;
};

/* Completes a space whose traits, block_shift, block_counts, load, close and source are set. */
void space_prepare(Space *space);
void space_free(Space *space);

static inline uint32_t space_block_count(const Space *space) {
    return ((space->traits.node_count - 1) >> space->block_shift) + 1;
}

static inline uint32_t space_offset(const Space *space, uint32_t index) {
    return index & ((1U << space->block_shift) - 1);
}

/* The slow path of the two calls below: loads a block that has not been touched yet. */
const void *space_load(const Space *space, Section section, uint32_t block);

/* The block that holds the node or rank `index`. */
static inline const void *space_block(const Space *space, Section section, uint32_t index) {
    assert(index < space->traits.node_count);
    const uint32_t block = index >> space->block_shift;
    const void *loaded = atomic_load_explicit(&space->blocks[section][block], memory_order_acquire);
    return __builtin_expect(loaded != NULL, 1) ? loaded : space_load(space, section, block);
}

static inline bool space_has(const Space *space, Section section) {
    return space->block_counts[section] > 0;
}

/* A block by its number. Asking for one that the file lacks dies, as for any damaged file. */
static inline const void *space_numbered_block(const Space *space, Section section, uint32_t block) {
    const void *loaded = block < space->block_counts[section]
                             ? atomic_load_explicit(&space->blocks[section][block], memory_order_acquire)
                             : NULL;
    return __builtin_expect(loaded != NULL, 1) ? loaded : space_load(space, section, block);
}

/* Loads all of a section on every spare core, for work that will touch it all anyway. */
void space_preload(const Space *space, Section section);

static inline Section arcs_section(Direction direction) {
    return direction == FORWARD ? SECTION_ARCS_OUT : SECTION_ARCS_IN;
}

typedef struct {
    const Arc *arcs;
    const double *lengths;
    uint32_t count;
} Arcs;

/* For networks and cost tables. */
static inline Arcs space_arcs(const Space *space, Direction direction, Node node) {
    const ArcBlock *block = space_block(space, arcs_section(direction), node);
    const uint32_t *first = block->first + space_offset(space, node);
    return (Arcs){block->arcs + first[0], block->lengths ? block->lengths + first[0] : NULL, first[1] - first[0]};
}

static inline double arc_length(Arcs arcs, uint32_t at) {
    return arcs.lengths ? arcs.lengths[at] : arcs.arcs[at].fixed_point;
}

/* The length of the arc that leads from one node to the other in that direction, or INFINITY where there is none. */
double space_arc_length(const Space *space, Direction direction, Node from, Node to);

/* NO_NODE where no node has the name. */
Node space_find(const Space *space, Name name);
/* The text lives as long as the space, or is in `digits`. */
Name space_name(const Space *space, Node node, char digits[DIGITS_SIZE]);
uint32_t space_rank(const Space *space, Node node);
Node space_node_at_rank(const Space *space, uint32_t rank);

/* NaN where the node has no coordinates. */
Point space_point(const Space *space, Node node);
double space_weight(const Space *space, Node node);
/* Every node has both roles, except in some cost tables. */
bool space_has_role(const Space *space, Node node, uint8_t role);
/* A new index of those of the nodes that have coordinates. Its items are positions in the list. */
PointIndex *space_index_nodes(const Space *space, NodeList nodes);
/* An index of all nodes with coordinates, built at the first call. Its items are nodes. */
const PointIndex *space_point_index(const Space *space);

/* NULL where there is none. Like a street's name, the text lives as long as the space. */
const char *space_note(const Space *space, Note note);
/* The street of an arc that exists. Without SECTION_STREETS every street is unnamed and inhabited. */
Street space_street(const Space *space, Node tail, Node head);
/* Of the streets that meet at a node, the first by street_precedes(). So it is uninhabited only if they all are. */
Street space_node_street(const Space *space, Node node);
/* Whether the node is a row that was attached to a network. */
bool space_is_attached(const Space *space, Node node);
/* Sorted, and built at the first call. Where nobody can live on any road, the streets are all the roads. */
NodeList space_sites_on(const Space *space, SitesOn on);

/* The distance in a points space. */
double space_point_distance(const Space *space, Node a, Node b);

#endif
