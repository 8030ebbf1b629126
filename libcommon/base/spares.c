#include "libcommon/base/spares.h"

static _Thread_local Spare *shelf;

Spare *spare_take(void (*destroy)(Spare *spare), size_t capacity) {
    for (Spare **link = &shelf; *link;) {
        Spare *const spare = *link;
        if (spare->destroy != destroy) {
            link = &spare->next;
            continue;
        }
        *link = spare->next;
        if (spare->capacity >= capacity) return spare;
        destroy(spare);
    }
    return NULL;
}

void spare_shelve(Spare *spare) {
    spare->next = shelf;
    shelf = spare;
}

void spares_free(void) {
    while (shelf) {
        Spare *const spare = shelf;
        shelf = spare->next;
        spare->destroy(spare);
    }
}
