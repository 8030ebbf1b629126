/* A private temporary folder, which is removed however the program ends. */
#ifndef GM_GIS_SCRATCH_H
#define GM_GIS_SCRATCH_H

#include "formats/io/input.h"
#include "libcommon/base/buffer.h"

#include <sys/types.h>

typedef struct {
    Buffer path;
    int folder;    /* its descriptor */
    pid_t remover; /* a process that removes the folder when `lifeline` closes */
    int lifeline;
} ScratchFolder;

/* Under TMPDIR. `file` is named in messages. */
ScratchFolder scratch_open(const char *file);
void scratch_close(ScratchFolder *scratch);

/* Links an existing file or folder under a new name. False where there is no such file. */
bool scratch_link(const ScratchFolder *scratch, const char *path, const char *name);
/* Saves the rest of the input. */
void scratch_save(const ScratchFolder *scratch, Input *input, const char *name);

#endif
