/* A thread's shelf of idle work areas. They hold arrays as long as the graph, which a query must find clean
 * and not pay to allocate. */
#ifndef GM_BASE_SPARES_H
#define GM_BASE_SPARES_H

#include <stddef.h>

/* The first member of whatever is shelved. `destroy` also tells the kinds apart. */
typedef struct Spare {
    void (*destroy)(struct Spare *spare);
    size_t capacity;
    struct Spare *next;
} Spare;

/* An idle area of that kind and capacity, or NULL. */
Spare *spare_take(void (*destroy)(Spare *spare), size_t capacity);
void spare_shelve(Spare *spare);
/* Frees this thread's idle areas. */
void spares_free(void);

#endif
