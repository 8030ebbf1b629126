#include "formats/gis/scratch.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* It outlives any signal that ends its parent. It keeps standard error open, so that whoever reads that to its end
 * finds the folder gone. */
static _Noreturn void remove_at_end(const char *path, int lifeline) {
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
    dup2(lifeline, STDIN_FILENO);
    close(STDOUT_FILENO);
    closefrom(STDERR_FILENO + 1);
    for (char byte; read(STDIN_FILENO, &byte, 1) > 0;) continue;
    DIR *const folder = opendir(path);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) unlinkat(dirfd(folder), entry->d_name, 0);
    _exit(rmdir(path) != 0);
}

ScratchFolder scratch_open(const char *file) {
    const char *parent = getenv("TMPDIR");
    if (!parent || !*parent) parent = "/tmp";
    ScratchFolder scratch = {0};
    buffer_printf(&scratch.path, "%s/gm-XXXXXX", parent);
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) || !mkdtemp(buffer_text(&scratch.path)))
        die("%s: cannot make a temporary folder in %s: %s", file, parent, strerror(errno));
    scratch.folder = open(scratch.path.bytes, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    scratch.remover = scratch.folder < 0 ? -1 : fork();
    if (scratch.remover < 0) {
        const int cause = errno;
        rmdir(scratch.path.bytes);
        die("%s: cannot set up a temporary folder: %s", file, strerror(cause));
    }
    if (!scratch.remover) remove_at_end(scratch.path.bytes, ends[0]);
    close(ends[0]);
    scratch.lifeline = ends[1];
    return scratch;
}

void scratch_close(ScratchFolder *scratch) {
    close(scratch->folder);
    close(scratch->lifeline);
    while (waitpid(scratch->remover, NULL, 0) < 0 && errno == EINTR) continue;
    buffer_free(&scratch->path);
}

bool scratch_link(const ScratchFolder *scratch, const char *path, const char *name) {
    char *const target = realpath(path, NULL);
    if (!target && errno == ENOENT) return false;
    if (!target || access(target, R_OK)) die("%s: cannot open: %s", path, strerror(errno));
    if (symlinkat(target, scratch->folder, name)) die("%s: cannot link: %s", scratch->path.bytes, strerror(errno));
    free(target);
    return true;
}

static _Noreturn void cannot_save(const ScratchFolder *scratch, const Input *input) {
    die("%s: cannot write a copy in %s: %s", input->name, scratch->path.bytes, strerror(errno));
}

void scratch_save(const ScratchFolder *scratch, Input *input, const char *name) {
    const int descriptor = openat(scratch->folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (descriptor < 0) cannot_save(scratch, input);
    while (input_peek(input, 1)) {
        const ssize_t written = write(descriptor, input_bytes(input), input_size(input));
        if (written < 0 && errno != EINTR) cannot_save(scratch, input);
        if (written > 0) input_consume(input, (size_t)written);
    }
    if (close(descriptor)) cannot_save(scratch, input);
}
