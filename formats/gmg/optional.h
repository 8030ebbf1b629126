/* The optional sections of the graph file. To add one, give it a Section in space.h, a row in layout.c and a file. */
#ifndef GM_GMG_OPTIONAL_H
#define GM_GMG_OPTIONAL_H

#include "formats/gmg/blocks.h"

typedef struct {
    uint16_t kind; /* in the header */
    /* 0 where the graph has no such section. */
    uint32_t (*block_count)(const Numbering *numbering);
    /* Called from many threads at once. */
    void (*encode)(Buffer *out, const Numbering *numbering, uint32_t block);
    /* One allocation. Invalid bytes give NULL or set `in->failed`, and leaving any unread counts as that too. It may
     * load other blocks of the space, and must not trust the section's number of blocks. */
    void *(*decode)(Cursor *in, const Space *space, uint32_t block);
    /* For --check, once every block has decoded: what no single block can show. NULL where there is nothing. */
    bool (*check)(const Space *space);
} OptionalSection;

const OptionalSection *optional_section(Section section);

extern const OptionalSection NOTES_SECTION, STREETS_SECTION, POSITIONS_SECTION, HIERARCHY_SECTION, ATTACHED_SECTION;

#endif
