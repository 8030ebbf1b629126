/* What a network may know of an edge besides its length. No distance depends on it. */
#ifndef GM_SPACE_STREETS_H
#define GM_SPACE_STREETS_H

#include "libcommon/space/names.h"

typedef struct {
    Name name;        /* empty where it has none */
    bool uninhabited; /* nobody lives on it: a motorway, tunnel, bridge or ferry */
} Street;

/* Twice the number of its name, counted from 1 with 0 for none, plus 1 if it is uninhabited. */
typedef uint32_t StreetId;
enum { NO_STREET = 0 };

/* Adds the name to the table if it is new. One that is not UTF-8, or is longer than LONGEST_NAME, counts as none. */
StreetId street_id(NameTable *names, Street street);
/* Which of two streets stands for both: the inhabited one, then the named one, then the first by name. */
bool street_precedes(Street a, Street b);

/* To find the nodes that one can live on, start with a mark of 0 for each node, and pass every edge or arc here. */
void mark_street(uint8_t *marks, Node tail, Node head, Street street);
/* Drops the nodes at which only uninhabited streets meet, unless that is all of them. Returns how many are left. */
uint32_t keep_inhabited(Node *nodes, uint32_t count, const uint8_t *marks);

#endif
