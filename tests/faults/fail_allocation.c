/* Preloaded, this makes the FAIL_ALLOCATION-th allocation by the program proper fail, and then leaves a file named
 * allocation-failed. Those made while libraries start up are not counted. */
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);

static atomic_long countdown;

__attribute__((constructor)) static void start_counting(void) {
    const char *nth = getenv("FAIL_ALLOCATION");
    countdown = nth ? strtol(nth, NULL, 10) : 0;
}

static bool fails(void) {
    if (atomic_fetch_sub(&countdown, 1) != 1) return false;
    close(open("allocation-failed", O_CREAT | O_WRONLY, 0600));
    errno = ENOMEM;
    return true;
}

void *malloc(size_t size) {
    return fails() ? NULL : __libc_malloc(size);
}

void *calloc(size_t nmemb, size_t size) {
    return fails() ? NULL : __libc_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size) {
    return fails() ? NULL : __libc_realloc(ptr, size);
}
