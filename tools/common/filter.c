/* Each worker takes a line, solves it, and leaves its reply in a ring of slots; whoever fills the oldest slot writes
 * out all that are ready. Workers are started only while there are lines for them. */
#include "tools/common/filter.h"

#include "formats/gmg/gmg.h"
#include "formats/records/assignment.h"
#include "formats/records/reply.h"
#include "formats/records/warnings.h"
#include "libcommon/base/pool.h"
#include "libcommon/base/threads.h"
#include "libcommon/model/verify.h"
#include "tools/common/flag_fields.h"
#include "tools/common/progress.h"

#include <assert.h>
#include <signal.h>

/* How many records each thread may run ahead of the oldest unwritten one. More keep threads busy past a slow record,
 * and hold more replies in memory. */
enum { SLOTS_PER_THREAD = 128 };
/* A buffer that has grown beyond this many bytes is freed rather than reused, so that the ring stays small. */
enum { LARGE_REPLY = 1 << 20 };
/* On a terminal, a run is told about the index once it has spent this long for want of one. */
static const double LONG_RUN_SECONDS = 2;

static const char *const ADVICE[] = {[REMEDY_NONE] = "",
                                     [REMEDY_DEFAULT_METHOD] = "; leave out -a",
                                     [REMEDY_MORE_MEMORY] = "; raise --memory, or leave out -a",
                                     [REMEDY_WHOLE_STOPS] = "; leave out --fractional",
                                     [REMEDY_SPLIT] = "; --split lets sites share a customer"};

typedef struct {
    Buffer lines;
    Buffer notes; /* for standard error, each ended by NUL */
    Origin origin;
    bool done; /* the record will get no more lines */
} ReplySlot;

typedef struct {
    const Options *options;
    const Filter *filter;
    const Space *space;
    Limits limits;
    FlagFields flags;

    pthread_mutex_t read_lock; /* guards the stream, `taken` and the workers */
    RecordStream stream;
    uint64_t taken; /* records read so far */
    pthread_t workers[MOST_THREADS];
    uint32_t worker_count;

    pthread_mutex_t write_lock; /* guards the slots, `written` and `writing` */
    pthread_cond_t slot_freed, lines_written;
    ReplySlot *slots;
    size_t slot_count;
    uint64_t written; /* records whose whole reply has left the ring */
    bool writing;     /* some worker is writing, and will also write whatever becomes ready meanwhile */

    atomic_bool failed; /* some record has an error */
    atomic_bool warned_of_spelling, warned_of_idle_field, warned_of_table, warned_of_copy, advised_index;
    atomic_bool warned_of_flag[FIELDS];
    _Atomic double unindexed_seconds; /* spent on records that an index would have shortened */
} FilterLoop;

struct Job {
    FilterLoop *loop;
    uint64_t number; /* the position in the input, from 0 */
    Buffer line;
    Record record;
    Run run;
    double last_reply;  /* seconds into the run */
    ReplySlot reply;    /* not yet handed over */
    ReplySlot outgoing; /* taken from the ring, for this worker to write */
};

static atomic_uint unwritten_records;
static atomic_int caught_signal;
static _Thread_local FilterLoop *reading_for; /* NULL unless this thread is reading the stream */

/* The first signal lets the records in hand finish with what they have; a second does not wait. */
static void on_signal(int signal_number) {
    caught_signal = signal_number;
    runs_interrupt();
    if (signal_is_insistent() || !unwritten_records) end_by_signal(signal_number);
}

/* Where it is the input that fails, the records read before the fault still get their answers. */
static void answer_before_death(void) {
    FilterLoop *const loop = reading_for;
    if (loop) {
        pthread_mutex_lock(&loop->write_lock);
        while (unwritten_records) pthread_cond_wait(&loop->lines_written, &loop->write_lock);
        pthread_mutex_unlock(&loop->write_lock);
    }
    tidy_before_death();
}

static void move_bytes(Buffer *to, Buffer *from) {
    buffer_add(to, from->bytes, from->size);
    from->size = 0;
    if (from->room > LARGE_REPLY) buffer_free(from);
}

static void move_slot(ReplySlot *to, ReplySlot *from) {
    move_bytes(&to->lines, &from->lines);
    move_bytes(&to->notes, &from->notes);
    to->origin = from->origin;
}

static void free_slot(ReplySlot *slot) {
    buffer_free(&slot->lines);
    buffer_free(&slot->notes);
}

static void write_out(ReplySlot *slot) {
    progress_clear();
    for (size_t at = 0; at < slot->notes.size; at += strlen(slot->notes.bytes + at) + 1)
        complain_at(slot->origin, slot->notes.bytes + at);
    write_lines(slot->lines.bytes, slot->lines.size);
    slot->lines.size = slot->notes.size = 0;
}

/* Gathers what is next in order, up to the first record that has notes, and returns how many records that ends. */
static uint32_t gather_ready(FilterLoop *loop, ReplySlot *outgoing) {
    uint32_t finished = 0;
    for (bool more = true; more && !outgoing->notes.size; finished += more) {
        ReplySlot *const slot = &loop->slots[loop->written % loop->slot_count];
        move_slot(outgoing, slot);
        more = slot->done;
        slot->done = false;
        loop->written += more;
    }
    return finished;
}

static void hand_over(Job *job, bool done) {
    FilterLoop *const loop = job->loop;
    pthread_mutex_lock(&loop->write_lock);
    ReplySlot *const slot = &loop->slots[job->number % loop->slot_count];
    assert(job->number - loop->written < loop->slot_count && !slot->done);
    move_slot(slot, &job->reply);
    slot->done = done;
    while (!loop->writing) {
        const uint32_t finished = gather_ready(loop, &job->outgoing);
        if (!finished && !job->outgoing.lines.size) break;
        loop->writing = true;
        pthread_cond_broadcast(&loop->slot_freed);
        pthread_mutex_unlock(&loop->write_lock);
        write_out(&job->outgoing);
        if (atomic_fetch_sub(&unwritten_records, finished) == finished && caught_signal) end_by_signal(caught_signal);
        pthread_mutex_lock(&loop->write_lock);
        loop->writing = false;
        pthread_cond_signal(&loop->lines_written);
    }
    pthread_mutex_unlock(&loop->write_lock);
}

static void reply_error(Job *job, bool parsed, const char *error) {
    job->loop->failed = true;
    reply_with_error(&job->reply.lines, &job->record, parsed, error);
    buffer_add(&job->reply.notes, error, strlen(error) + 1);
}

void job_reply(Job *job, const Problem *problem, const Answer *answer) {
    const Filter *filter = job->loop->filter;
    assert(answer_is_sound(problem, answer));
    if (answer->error[0]) {
        char error[MESSAGE_SIZE];
        refuse(error, "%s%s", answer->error, ADVICE[answer->remedy]);
        reply_error(job, true, error);
        return;
    }
    const double now = run_seconds(&job->run);
    const Outcome outcome = {.problem = problem,
                             .answer = answer,
                             .method = filter->method,
                             .stop = answer->optimal ? STOP_DONE : job->run.stop,
                             .seconds = now - job->last_reply};
    job->last_reply = now;
    reply_with_answer(&job->reply.lines, &job->record, &outcome);
    if (job->loop->options->verbose)
        buffer_printf(&job->reply.notes, "%s: %llu nodes settled in %.6f s%c",
                      answer->approach ? answer->approach : filter->method,
                      (unsigned long long)atomic_exchange(&job->run.settled, 0), outcome.seconds, '\0');
    if (filter->picks_own_p) hand_over(job, false);
}

static bool read_start(const Job *job, Problem *problem, char *error) {
    const bool needed = job->loop->filter->needs_sites;
    if (!needed && (!job->loop->options->warm || problem->has_radius)) return true;
    if (!record_value(&job->record, "sites")) return !needed || refuse(error, "the record has no \"sites\" to score");
    return query_read_nodes(&job->record, "sites", problem->space, &problem->start, error) &&
           problem_check_sites(problem, problem->start, error) && read_assignment(&job->record, problem, error);
}

/* A warning is given for the first record that earns it, since a file of like records would repeat it on each. */
static void warn_once(Job *job, atomic_bool *warned, const char *warning) {
    if (!atomic_exchange(warned, true)) buffer_add(&job->reply.notes, warning, strlen(warning) + 1);
}

static void advise_index(Job *job) {
    FilterLoop *const loop = job->loop;
    if (!job->run.lacked_index || !loop->limits.progress) return;
    double before = loop->unindexed_seconds;
    const double seconds = run_seconds(&job->run);
    while (!atomic_compare_exchange_weak(&loop->unindexed_seconds, &before, before + seconds)) continue;
    if (before + seconds >= LONG_RUN_SECONDS)
        warn_once(job, &loop->advised_index,
                  "this would be faster with an index: gm-convert --index OLD.gmg > NEW.gmg");
}

static void solve_record(Job *job) {
    FilterLoop *const loop = job->loop;
    char error[MESSAGE_SIZE];
    if (!record_parse(&job->record, buffer_name(&job->line), error)) {
        reply_error(job, false, error);
        return;
    }
    if (record_value(&job->record, "error")) {
        loop->failed = true;
        buffer_add(&job->reply.lines, job->line.bytes, job->line.size);
        buffer_add_char(&job->reply.lines, '\n');
        return;
    }
    FieldSet overruled = apply_flags(&loop->flags, &job->record);
    if (!loop->warned_of_spelling && query_has_misspelling(&job->record, error))
        warn_once(job, &loop->warned_of_spelling, error);
    const DefaultP default_p =
        loop->filter->needs_sites ? p_of_sites(&job->record, loop->flags.default_p) : loop->flags.default_p;
    Problem problem = problem_on(loop->space);
    if (query_read(&job->record, default_p, &problem, error) && read_start(job, &problem, error)) {
        if (record_overrules_p(&loop->flags, &problem)) overruled |= FIELD(P);
        if (query_has_idle_field(&problem, error)) warn_once(job, &loop->warned_of_idle_field, error);
        if (query_is_for_other_copy(&job->record, loop->space))
            warn_once(job, &loop->warned_of_copy,
                      "gm-query --attach wrote this record with another graph, so its rows may be other places here; "
                      "did a later query replace the file?");
        loop->filter->handle(loop->filter->context, job, &problem, &job->run);
        advise_index(job);
    } else {
        reply_error(job, true, error);
        if (record_looks_like_row(&job->record))
            warn_once(job, &loop->warned_of_table, "if this is a table of customers, gm-query makes a record of it");
    }
    for (FieldId field = 0; overruled && field < FIELDS; field++) {
        if (!field_is_among(field, overruled)) continue;
        describe_overruled_flag(&loop->flags, &job->record, field, error);
        warn_once(job, &loop->warned_of_flag[field], error);
    }
    problem_free(&problem);
}

static void *work(void *opaque);

static void await_free_slot(FilterLoop *loop) {
    pthread_mutex_lock(&loop->write_lock);
    while (loop->taken - loop->written >= loop->slot_count) pthread_cond_wait(&loop->slot_freed, &loop->write_lock);
    pthread_mutex_unlock(&loop->write_lock);
}

static bool take_line(FilterLoop *loop, Job *job) {
    Name line;
    pthread_mutex_lock(&loop->read_lock);
    reading_for = loop;
    const bool got = !caught_signal && stream_next(&loop->stream, &line, &job->reply.origin);
    reading_for = NULL;
    if (got) {
        await_free_slot(loop);
        unwritten_records++;
        job->number = loop->taken++;
        job->line.size = 0;
        buffer_add(&job->line, line.text, line.length);
        if (loop->worker_count + 1 < threads_allowed() && stream_may_have_more(&loop->stream))
            loop->worker_count += thread_start(&loop->workers[loop->worker_count], work, loop);
    }
    pthread_mutex_unlock(&loop->read_lock);
    return got;
}

static void *work(void *opaque) {
    Job job = {.loop = opaque};
    while (take_line(job.loop, &job)) {
        thread_becomes_busy();
        run_begin(&job.run, &job.loop->limits);
        job.last_reply = 0;
        solve_record(&job);
        run_end(&job.run);
        thread_becomes_idle();
        hand_over(&job, true);
    }
    record_free(&job.record);
    buffer_free(&job.line);
    free_slot(&job.reply);
    free_slot(&job.outgoing);
    pool_free();
    return NULL;
}

static Limits limits_from(const Options *options) {
    return (Limits){.time_limit = isnan(options->time_limit) ? INFINITY : options->time_limit,
                    .gap = options->gap,
                    .memory = options->memory ? options->memory : default_memory(),
                    .seed = options->seed,
                    .progress = progress_for_terminal()};
}

int run_filter(const Options *options, const Filter *filter) {
    static FilterLoop loop = {.read_lock = PTHREAD_MUTEX_INITIALIZER,
                              .write_lock = PTHREAD_MUTEX_INITIALIZER,
                              .slot_freed = PTHREAD_COND_INITIALIZER,
                              .lines_written = PTHREAD_COND_INITIALIZER};
    use_checked_json();
    Options sources = *options;
    const bool all_overrides = take_overriding_all(&sources);
    loop.stream = records_after_graph(&sources);
    loop.options = options;
    loop.filter = filter;
    loop.space = gmg_open(options->operands.items[0]);
    const DefaultP default_p = filter->picks_own_p ? (DefaultP){P_LEAST, 0} : default_p_from(options);
    loop.flags = flag_fields_from(&options->query, default_p, loop.space, all_overrides);
    note_small_distances(&options->query, loop.space);
    loop.limits = limits_from(options);
    loop.slot_count = (size_t)SLOTS_PER_THREAD * threads_allowed();
    loop.slots = NEW_ZEROED(ReplySlot, loop.slot_count);
    catch_signals(on_signal);
    on_death(answer_before_death);
    thread_becomes_idle();
    work(&loop);
    /* With no record to change, --all is one itself. */
    if (all_overrides && !loop.taken) {
        static const char *everyone[] = {EVERYONE};
        loop.stream = stream_open((Words){everyone, 1}, (Words){0});
        work(&loop);
    }
    for (uint32_t i = 0; i < loop.worker_count; i++) pthread_join(loop.workers[i], NULL);
    return loop.failed ? EXIT_SOME_FAILED : EXIT_ALL_DONE;
}
