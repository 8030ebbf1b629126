/* Stands in for GDAL and the unpackers. They are slow to start and are not what is tested, but their output repeats
 * much of a user's file. The linker's --wrap sends the product's calls here. */
#include "formats/gis/scratch.h"
#include "formats/io/subprocess.h"
#include "tests/fuzz/sandbox.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

Input *__wrap_input_through(Input *below, const Subprocess *program);
ScratchFolder __real_scratch_open(const char *file), __wrap_scratch_open(const char *file);
void __wrap_scratch_close(ScratchFolder *scratch);

static const char *outputs, *outputs_end;
/* One folder serves all runs, since opening one forks. */
static ScratchFolder shared_scratch;

static const char *end_of_output(const char *output) {
    const char *end = memchr(output, '\f', (size_t)(outputs_end - output));
    return end ? end : outputs_end;
}

/* The sandbox closes low descriptors after each run. */
static int move_up(int descriptor) {
    const int moved = fcntl(descriptor, F_DUPFD, 100);
    if (moved < 0 || close(descriptor)) abort();
    return moved;
}

void fake_programs_begin(const uint8_t *bytes, size_t size) {
    if (!shared_scratch.remover) {
        shared_scratch = __real_scratch_open("the fuzzer's input");
        shared_scratch.folder = move_up(shared_scratch.folder);
        shared_scratch.lifeline = move_up(shared_scratch.lifeline);
    }
    outputs_end = (const char *)bytes + size;
    outputs = end_of_output((const char *)bytes);
}

Input *__wrap_input_through(Input *below, const Subprocess *program) {
    (void)program;
    const char *name = below->name, *start = outputs + (outputs < outputs_end);
    outputs = end_of_output(start);
    input_close(below);
    return input_from_memory(name, start, (size_t)(outputs - start));
}

ScratchFolder __wrap_scratch_open(const char *file) {
    (void)file;
    DIR *const folder = opendir(shared_scratch.path.bytes);
    if (!folder) abort();
    for (const struct dirent *entry; (entry = readdir(folder));) unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
    return shared_scratch;
}

void __wrap_scratch_close(ScratchFolder *scratch) {
    (void)scratch;
}
