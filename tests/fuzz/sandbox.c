/* The linker's --wrap sends the product's calls here. */
#include "tests/fuzz/sandbox.h"

#include "formats/records/record.h"
#include "libcommon/base/pool.h"

#include <getopt.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MOST_ARGUMENTS = 24, SPARE_DESCRIPTORS = 8, FIRST_SLOTS = 1 << 10 };

void *__real_calloc(size_t count, size_t size), *__real_realloc(void *memory, size_t size);
void __real_free(void *memory), __real_threads_allow(uint32_t count), __wrap_threads_allow(uint32_t count);
void *__wrap_malloc(size_t size), *__wrap_calloc(size_t count, size_t size), *__wrap_realloc(void *memory, size_t size);
void __wrap_free(void *memory), __wrap_catch_signals(void (*handler)(int));
void *__wrap_mmap(void *address, size_t size, int protection, int flags, int descriptor, off_t offset);

static jmp_buf way_out;
static bool inside;
/* The live allocations, in an open-addressed set. A freed one leaves a mark until the run ends. */
static void **slots;
static size_t slot_count, slots_used;
static char freed_mark;

static void **slot_of(const void *memory) {
    size_t at = (uintptr_t)memory * 0x9E3779B97F4A7C15U >> 32;
    while (slots[at % slot_count] && slots[at % slot_count] != memory) at++;
    return &slots[at % slot_count];
}

static void resize_slots(size_t count) {
    void **const old = slots;
    const size_t old_count = slot_count;
    slots = __real_calloc(slot_count = count, sizeof *slots);
    if (!slots) abort();
    slots_used = 0;
    for (size_t at = 0; at < old_count; at++)
        if (old[at] && old[at] != &freed_mark) {
            *slot_of(old[at]) = old[at];
            slots_used++;
        }
    __real_free(old);
}

static void *remember(void *memory) {
    if (!inside || !memory) return memory;
    if (2 * ++slots_used > slot_count) resize_slots(2 * slot_count);
    return *slot_of(memory) = memory;
}

static void forget(const void *memory) {
    if (inside && memory && *slot_of(memory)) *slot_of(memory) = &freed_mark;
}

/* Another thread would outlive the run, with a pool of memory that has been taken back. */
void __wrap_threads_allow(uint32_t count) {
    (void)count;
    __real_threads_allow(1);
}

void *__wrap_malloc(size_t size) {
    return remember(__real_realloc(NULL, size));
}

void *__wrap_calloc(size_t count, size_t size) {
    return remember(__real_calloc(count, size));
}

void *__wrap_realloc(void *memory, size_t size) {
    forget(memory);
    return remember(__real_realloc(memory, size));
}

void __wrap_free(void *memory) {
    forget(memory);
    __real_free(memory);
}

void __wrap_catch_signals(void (*handler)(int)) {
    (void)handler;
}

static void jump_out(void) {
    longjmp(way_out, 1);
}

/* A graph is then read into the heap, where the sanitizer can see a read past its end. */
void *__wrap_mmap(void *address, size_t size, int protection, int flags, int descriptor, off_t offset) {
    (void)address, (void)size, (void)protection, (void)flags, (void)descriptor, (void)offset;
    return MAP_FAILED;
}

static void take_back(int descriptor) {
    pool_free();
    inside = false;
    for (size_t at = 0; at < slot_count; at++)
        if (slots[at] != &freed_mark) __real_free(slots[at]);
    slot_count = 0;
    for (int other = descriptor; other < descriptor + SPARE_DESCRIPTORS; other++) close(other);
}

void run_in_sandbox(Main *main, const char *arguments, const char *graph, const uint8_t *bytes, size_t size) {
    fake_programs_begin(bytes, size);
    const int descriptor = memfd_create("input", 0);
    if (descriptor < 0 || write(descriptor, bytes, size) != (ssize_t)size) abort();
    char path[32], words[256], text[256], *argv[MOST_ARGUMENTS] = {"gm"};
    snprintf(path, sizeof path, "/dev/fd/%d", descriptor);
    snprintf(words, sizeof words, "%s", arguments);
    snprintf(text, sizeof text, "%.*s", (int)size, (const char *)bytes);
    int argc = 1;
    for (char *word = strtok(words, " "); word; word = strtok(NULL, " "))
        argv[argc++] = !strcmp(word, "INPUT")   ? path
                       : !strcmp(word, "TEXT")  ? text
                       : !strcmp(word, "GRAPH") ? (char *)graph
                                                : word;
    resize_slots(FIRST_SLOTS);
    use_checked_json();
    on_death(jump_out);
    optind = 0;
    inside = true;
    if (!setjmp(way_out)) main(argc, argv);
    take_back(descriptor);
}
