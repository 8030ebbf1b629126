#include "formats/io/output.h"

#include "libcommon/base/run.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Output is gathered until there is this much, which trades memory for fewer system calls. */
enum { PLENTY_BYTES = 1 << 16 };
enum { NEW_FILE_MODE = 0666, MODE_BITS = 07777 };
/* A signal within this time of the first counts as the same one, because timeout(1) sends its signal twice. */
static const double ECHO_SECONDS = 0.3;
static const char STANDARD_OUTPUT[] = "standard output";

static pthread_mutex_t line_lock = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local bool holds_line_lock;
static char *_Atomic temporary_path;
static atomic_bool in_mid_line;
static atomic_int deferred_signal;

static void remove_temporary(void) {
    const char *path = temporary_path;
    if (path) unlink(path);
}

void tidy_before_death(void) {
    remove_temporary();
    if (!holds_line_lock) pthread_mutex_lock(&line_lock);
}

/* Ends the program as the signal would have without a handler, but leaves no temporary file. */
static _Noreturn void raise_by_default(int signal_number) {
    remove_temporary();
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, signal_number);
    signal(signal_number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &signals, NULL);
    raise(signal_number);
    _exit(128 + signal_number);
}

void end_by_signal(int signal_number) {
    remove_temporary(); /* first, since the message may block */
    char line[128];
    const char *cause = signal_number == SIGINT   ? ": interrupted\n"
                        : signal_number == SIGHUP ? ": hung up\n"
                                                  : ": terminated\n";
    char *const end = stpcpy(stpncpy(line, program_name, 64), cause);
    if (write(STDERR_FILENO, line, (size_t)(end - line)) < 0) errno = 0; /* there is nowhere left to say so */
    raise_by_default(signal_number);
}

bool signal_is_insistent(void) {
    static _Atomic double first_at;
    const double now = clock_seconds();
    double first = 0;
    return !atomic_compare_exchange_strong(&first_at, &first, now) && now - first > ECHO_SECONDS;
}

void end_between_lines(int signal_number) {
    deferred_signal = signal_number;
    if (signal_is_insistent() || !in_mid_line) end_by_signal(signal_number);
}

/* A signal that the parent set to be ignored stays so: nohup(1) and a shell's background jobs rely on that. */
static void catch_unless_ignored(int signal_number, void (*handler)(int)) {
    struct sigaction action;
    if (sigaction(signal_number, NULL, &action) || action.sa_handler == SIG_IGN) return;
    action = (struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(signal_number, &action, NULL);
}

void catch_signals(void (*handler)(int)) {
    catch_unless_ignored(SIGHUP, handler);
    catch_unless_ignored(SIGINT, handler);
    catch_unless_ignored(SIGTERM, handler);
    signal(SIGXFSZ, SIG_IGN);
    on_death(tidy_before_death);
}

/* Returns how many bytes went out; where that is not all, errno says why. */
static size_t write_fully(int descriptor, const char *bytes, size_t size) {
    size_t done = 0;
    while (done < size) {
        const ssize_t written = write(descriptor, bytes + done, size - done);
        if (written >= 0) {
            done += (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno == EPIPE) {
            raise_by_default(SIGPIPE);
        } else if (errno != EINTR) {
            break;
        }
    }
    return done;
}

/* Keeps other processes that share standard output from writing inside our lines. A device is not locked, because
 * every process on the machine shares /dev/null. Where the lock fails, a pipe still keeps short writes whole. */
static void lock_standard_output(short type) {
    static bool examined, is_device;
    struct stat status;
    if (!examined) is_device = !fstat(STDOUT_FILENO, &status) && S_ISCHR(status.st_mode);
    examined = true;
    struct flock whole_file = {.l_type = type, .l_whence = SEEK_SET};
    while (!is_device && fcntl(STDOUT_FILENO, F_SETLKW, &whole_file) && errno == EINTR) continue;
}

/* Cuts the start of a line that did not fit off the end of a regular file. */
static void take_back_partial_line(const char *bytes, size_t written) {
    const char *last_newline = memrchr(bytes, '\n', written);
    const off_t partial = last_newline ? bytes + written - last_newline - 1 : (off_t)written;
    const off_t end = lseek(STDOUT_FILENO, 0, SEEK_CUR);
    if (partial && end >= partial && !ftruncate(STDOUT_FILENO, end - partial))
        lseek(STDOUT_FILENO, end - partial, SEEK_SET);
}

void write_lines(const char *bytes, size_t size) {
    if (!size) return;
    pthread_mutex_lock(&line_lock);
    holds_line_lock = true;
    lock_standard_output(F_WRLCK);
    in_mid_line = true;
    const size_t written = write_fully(STDOUT_FILENO, bytes, size);
    if (written < size) {
        const int cause = errno;
        take_back_partial_line(bytes, written);
        die("%s: cannot write: %s", STANDARD_OUTPUT, strerror(cause));
    }
    in_mid_line = false;
    if (deferred_signal) end_by_signal(deferred_signal);
    lock_standard_output(F_UNLCK);
    holds_line_lock = false;
    pthread_mutex_unlock(&line_lock);
}

static _Noreturn void cannot_write(const Output *output) {
    die("%s: cannot write: %s", output->name, strerror(errno));
}

/* Creates the file that `pattern` names, as mkstemp() does, and has the signals that users and schedulers send remove
 * it. */
static int create_temporary(char *pattern) {
    static const int other_fatal_signals[] = {SIGQUIT, SIGPIPE, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU};
    for (size_t i = 0; i < COUNT_OF(other_fatal_signals); i++)
        catch_unless_ignored(other_fatal_signals[i], raise_by_default);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    const int descriptor = mkostemp(pattern, O_CLOEXEC);
    if (descriptor >= 0) temporary_path = pattern;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return descriptor;
}

static void open_temporary(Output *output, const struct stat *existing) {
    assert(!temporary_path);
    char resolved[PATH_MAX];
    if (existing && (access(output->name, W_OK) || !realpath(output->name, resolved))) cannot_write(output);
    const char *target = existing ? resolved : output->name;
    output->target = duplicate(target, strlen(target) + 1, 1);
    Buffer path = {0};
    buffer_printf(&path, "%s.XXXXXX", target);
    output->descriptor = create_temporary(path.bytes);
    if (output->descriptor < 0) cannot_write(output);
    const mode_t mask = umask(0);
    umask(mask);
    if (fchmod(output->descriptor, existing ? existing->st_mode & MODE_BITS : NEW_FILE_MODE & ~mask) && errno != EPERM)
        cannot_write(output);
}

Output output_open(const char *path) {
    if (!path || strcmp(path, "-") == 0)
        return (Output){.name = STANDARD_OUTPUT, .descriptor = STDOUT_FILENO, .is_terminal = isatty(STDOUT_FILENO)};
    Output output = {.name = path};
    struct stat status;
    const bool exists = !stat(path, &status);
    if (!exists || S_ISREG(status.st_mode)) {
        open_temporary(&output, exists ? &status : NULL);
    } else {
        output.descriptor = open(path, O_WRONLY | O_CLOEXEC);
        if (output.descriptor < 0) cannot_write(&output);
        output.is_terminal = isatty(output.descriptor);
    }
    return output;
}

void output_expect_binary(const Output *output) {
    if (output->is_terminal) die("will not write a binary graph to a terminal; redirect it, or use -o FILE");
}

static void flush(Output *output) {
    Buffer *const pending = &output->pending;
    if (output->descriptor == STDOUT_FILENO) {
        write_lines(pending->bytes, pending->size);
    } else if (write_fully(output->descriptor, pending->bytes, pending->size) < pending->size) {
        cannot_write(output);
    }
    pending->size = 0;
}

void output_flow(Output *output) {
    if (output->pending.size >= PLENTY_BYTES && output->descriptor >= 0) flush(output);
}

void output_close(Output *output) {
    flush(output);
    buffer_free(&output->pending);
    if (output->descriptor == STDOUT_FILENO) return;
    if ((output->target && fsync(output->descriptor)) || close(output->descriptor)) cannot_write(output);
    if (!output->target) return;
    char *const path = temporary_path;
    if (rename(path, output->target)) cannot_write(output);
    temporary_path = NULL;
    RELEASE(path, output->target);
}
