#include "capture/pipeline/live_run.h"

#include "capture/pipeline/advice.h"
#include "capture/pipeline/intake.h"
#include "capture/pipeline/source_queue.h"
#include "capture/platform/signals.h"
#include "capture/sources/live/live.h"
#include "capture/storage/earlier_file.h"
#include "capture/storage/file_name.h"

/* A fast line gives 1000 reads a second, and each flush costs several system calls. */
#define FLUSH_INTERVAL (20 * JB_MILLISECOND)
/*
 * Each read is stamped at once. But the caches go cold between two, and that is most of the cost of
 * decoding them. So unless somebody follows the records, reads are gathered for this long. With
 * the 0.5 s for which the framer can hold a frame, that is still written within a second.
 */
#define GATHER_TIME (400 * JB_MILLISECOND)
/* Waiting this much longer for the next read, even one in 16 ms batches, saves a wake-up. */
#define GRACE (14 * JB_MILLISECOND)
/* During a batch the ports are polled this often, well within the 1 ms in which USB delivers. */
#define POLL_INTERVAL (JB_MILLISECOND / 5)
/* Ctrl-C still seems to act at once. */
#define SIGNAL_INTERVAL (100 * JB_MILLISECOND)

enum {
    /* Several exchanges. A run that has ended gets no more, so a few frames must do. */
    BYTES_BEFORE_ADVICE = 128,
    BYTES_BEFORE_ADVICE_AT_END = 32,
    /* This empties a port or a pipe, and still ends on an input that never runs dry. */
    MOST_READS_AT_STOP = 64,
};

struct run {
    const struct job *job;
    struct output *messages;
    struct error *error;
    struct live_source *source;
    struct recorder *recorder;
    struct source_queue queue;
    struct intake intake;
    bool is_followed;
    int64_t stop_at;
    int64_t next_tick;
    int64_t next_flush;   /* the earliest time for one */
    int64_t next_signals; /* and for letting signals in */
    bool owes_flush;
    bool has_advised;
};

static void receive_read(void *context, struct chunk *chunk)
{
    struct run *const run = context;
    intake_feed(&run->intake, chunk);
}

static void receive_event(void *context, const struct jb_status *status, int64_t time)
{
    struct run *const run = context;
    intake_event(&run->intake, status, time);
}

static void receive_line(void *context, struct jb_line line, enum jb_line_basis basis)
{
    struct run *const run = context;
    intake_set_line(&run->intake, line, basis);
}

static void receive_message(void *context, const char *text)
{
    const struct run *const run = context;
    say(run->messages, "%s", text);
}

/* Frames all that has been read so far. Reads that come meanwhile are stamped, and wait. */
static void work_off(struct run *run, bool has_read)
{
    const int64_t polled_at = live_polled_at(run->source);
    source_queue_start_batch(&run->queue);
    while (source_queue_pass_one(&run->queue)) {
        if (!live_is_on_trial(run->source) &&
            live_now(run->source) - live_polled_at(run->source) >= POLL_INTERVAL) {
            live_read(run->source, 0);
        }
    }
    if (!has_read) {
        framer_advance(run->intake.framer, polled_at);
    }
}

static bool read_now(struct run *run)
{
    const bool has_read = live_read(run->source, 0);
    work_off(run, has_read);
    return has_read;
}

/* --duration counts steady time, and --to is a date. */
static int64_t end_of_run(const struct run *run)
{
    const int64_t date = recorder_end_time(run->recorder);
    const int64_t end = date != JB_NEVER ? date - live_clock_offset(run->source) : JB_NEVER;
    return JB_MIN(run->stop_at, end);
}

/* For what cannot wait for a batch. */
static int64_t firm_deadline(const struct run *run)
{
    const int64_t flush = run->owes_flush ? run->next_flush + GRACE : JB_NEVER;
    return JB_MIN(JB_MIN(end_of_run(run), live_deadline(run->source)), flush);
}

/* Reads until a batch, or anything else, is due. Returns whether the last wait ended in a read. */
static bool gather(struct run *run)
{
    const int64_t firm = firm_deadline(run);
    const int64_t own = JB_MIN(framer_deadline(run->intake.framer), run->next_tick);
    bool has_read =
        !source_queue_is_empty(&run->queue) || live_read(run->source, JB_MIN(firm, own));
    /* The search for the line's settings needs each read's frames at once. */
    if (live_is_on_trial(run->source)) {
        return has_read;
    }
    const int64_t batch =
        run->is_followed ? run->next_flush : live_polled_at(run->source) + GATHER_TIME - GRACE;
    while (has_read && live_polled_at(run->source) < JB_MIN(batch, firm) && !run->queue.has_event &&
           signals_stop_count() == 0 && !live_has_ended(run->source)) {
        has_read = live_read(run->source, JB_MIN(batch + GRACE, firm));
    }
    return has_read;
}

static void advise(struct run *run, uint64_t bytes)
{
    run->has_advised =
        run->has_advised ||
        advise_if_nothing_checks(run->job, recorder_tally(run->recorder), bytes, run->messages);
}

static void store_notes(struct run *run)
{
    char text[JB_STATUS_TEXT_SIZE];
    while (recorder_take_note(run->recorder, text)) {
        live_add_note(run->source, text);
    }
}

static void do_what_is_due(struct run *run, int64_t now)
{
    live_step(run->source);
    store_notes(run);
    if (signals_take_summary_request()) {
        recorder_tick(run->recorder, now);
        recorder_show_interim(run->recorder);
    }
    run->next_tick = recorder_tick(run->recorder, now);
    if (live_has_tried_all(run->source)) {
        advise(run, BYTES_BEFORE_ADVICE);
    }
}

static void flush_if_due(struct run *run, int64_t now)
{
    /* A writer that has failed wakes us, and a flush asks it why. */
    run->owes_flush = run->owes_flush || signals_take_wake() || intake_needs_flush(&run->intake);
    if (run->owes_flush && now >= run->next_flush) {
        intake_flush(&run->intake);
        run->owes_flush = false;
        run->next_flush = now + FLUSH_INTERVAL;
    }
}

/* An input that is always ready would keep them out. */
static void let_signals_in(struct run *run, int64_t now)
{
    if (now >= run->next_signals) {
        signals_release();
        signals_hold();
        run->next_signals = now + SIGNAL_INTERVAL;
    }
}

static bool goes_on(const struct run *run)
{
    return signals_stop_count() == 0 && live_polled_at(run->source) < end_of_run(run) &&
           !live_has_ended(run->source) && recorder_wants_more(run->recorder);
}

static void listen_until_stopped(struct run *run)
{
    /* Signals come in only while waiting, so none is missed between the test and the wait. */
    signals_hold();
    run->owes_flush = true; /* so that the first wait is short: a signal may have come already */
    while (goes_on(run)) {
        const bool has_read = gather(run);
        const int64_t now = live_polled_at(run->source);
        work_off(run, has_read);
        let_signals_in(run, now);
        do_what_is_due(run, now);
        flush_if_due(run, now);
    }
    signals_release();
    source_queue_pass_all(&run->queue);
    for (int i = 0; i < MOST_READS_AT_STOP && recorder_wants_more(run->recorder) && read_now(run);
         i++) {
    }
}

static void say_listening(const struct run *run, const struct live_description *source)
{
    say(run->messages, "listening on %s, %s %u %s%s%s", source->names,
        source->is_searching ? "trying" : "at", source->line.baud,
        jb_format_name(source->line.format).text,
        source->basis == JB_LINE_ASSUMED ? " (assumed)" : "",
        source->is_prompt ? ""
                          : ". Low latency is not available here, so times may be some ms late");
}

static bool is_piped(const char *name)
{
    const enum file_kind kind =
        name != NULL ? file_name_inspect(name, STANDARD_OUTPUT).kind : FILE_IS_ABSENT;
    return kind == FILE_IS_PIPE || kind == FILE_IS_SOCKET;
}

/* Whether a person or a program waits for each record. */
static bool is_followed(const struct job *job)
{
    return !job->view.quiet || job->watch || job->frame_limit != 0 || is_piped(job->capture_name) ||
           is_piped(job->raw_log_name);
}

static void start(struct run *run, const struct live_description *source)
{
    const int64_t now = live_polled_at(run->source);
    intake_set_line(&run->intake, source->line, source->basis);
    if (source->is_searching) {
        framer_observe(run->intake.framer, (struct segment_sink){live_see_segment, run->source});
    }
    if (source->wires > 1) {
        intake_use_two_wires(&run->intake);
    }
    run->intake.settings.port_facts = source->facts;
    const int64_t duration = run->job->duration;
    run->stop_at = duration != 0 ? live_now(run->source) + duration : JB_NEVER;
    run->is_followed = is_followed(run->job);
    run->next_tick = recorder_tick(run->recorder, now);
    intake_start(&run->intake, now);
    live_start(run->source);
    source_queue_pass_all(&run->queue);
    if (!has_failed(run->error)) {
        read_now(run); /* what came while the files were being made */
        say_listening(run, source);
    }
    intake_flush(&run->intake);
}

static bool keep_earlier_files(const struct run *run)
{
    const struct job *const job = run->job;
    const char *const names[] = {ring_is_wanted(&job->ring) ? NULL : job->capture_name,
                                 job->raw_log_name, job->report_name};
    for (size_t i = 0; i < JB_COUNT(names); i++) {
        if (names[i] != NULL && !earlier_file_keep(names[i], run->messages, run->error)) {
            return false;
        }
    }
    return true;
}

static void capture(struct run *run)
{
    const struct live_description source = live_describe(run->source);
    run->recorder = recorder_create(run->job, source.can_wait, run->messages, run->error);
    if (run->recorder == NULL) {
        return;
    }
    if (intake_open(&run->intake, run->job, source.names, run->recorder, run->error)) {
        run->error->is_after_start = true;
        start(run, &source);
        listen_until_stopped(run);
        store_notes(run);
        live_stop(run->source);
        source_queue_pass_all(&run->queue);
        intake_close(&run->intake);
        advise(run, BYTES_BEFORE_ADVICE_AT_END);
    }
    recorder_finish(run->recorder);
    live_check_end(run->source, run->error);
}

bool live_run(const struct job *job, struct output *messages, struct error *error)
{
    struct run run = {.job = job, .messages = messages, .error = error};
    const struct live_options options = {job->ports, job->force, job->rts_high, job->line,
                                         job->protocol};
    run.queue = (struct source_queue){
        {receive_read, receive_event, receive_line, receive_message, &run}, .error = error};
    /* No output file is touched before every port is open and set. */
    run.source = live_open(&options, source_queue_sink(&run.queue), error);
    if (run.source != NULL && keep_earlier_files(&run)) {
        capture(&run);
    }
    live_close(run.source);
    source_queue_release(&run.queue);
    return !has_failed(error);
}
