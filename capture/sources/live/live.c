#include "capture/sources/live/live.h"

#include "capture/pipeline/advice.h"
#include "capture/sources/live/port_owner.h"
#include "capture/sources/live/tuner.h"
#include "capture/system/clock.h"
#include "capture/system/signals.h"

#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define REOPEN_INTERVAL (200 * JB_MILLISECOND)
/* A fast line gives 1000 reads a second, and each flush costs several system calls. */
#define FLUSH_INTERVAL (10 * JB_MILLISECOND)
#define QUIET_NOTICE_AFTER (10 * JB_SECOND)

enum {
    BYTES_BEFORE_ADVICE = 128,
    /* Linux holds 4095 bytes for a reader, and escapes take some of them. */
    NEARLY_FULL_BUFFER = 3500,
    MOST_READS_AT_STOP = 64,
};

struct live {
    const struct job *job;
    struct output *messages;
    struct error *error;
    struct capture_clock clock;
    struct port ports[MAX_WIRES];
    size_t port_count;
    struct tuner tuner;
    struct recorder *recorder;
    struct intake intake;
    int64_t stop_at;
    int64_t quiet_notice_at;
    int64_t reopen_at;
    int64_t next_flush; /* the earliest time for one */
    bool owes_flush;
    bool has_advised;
};

__attribute__((format(printf, 4, 5))) static void
record_event(struct live *live, enum jb_event event, uint64_t count, const char *format, ...)
{
    char text[JB_STATUS_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    struct jb_status status = {.event = event, .count = count};
    jb_status_set_text(status.text, text);
    intake_event(&live->intake, &status, capture_clock_now(&live->clock));
    say(live->messages, "%s", text);
}

static void lose_port(struct live *live, struct port *port)
{
    port_close(port);
    if (port->lasting_name[0] != '\0') {
        record_event(live, JB_EVENT_DISCONNECT, 0, "%s has gone; waiting for it to come back",
                     port->name);
        live->reopen_at = capture_clock_now(&live->clock) + REOPEN_INTERVAL;
    } else if (port->kind != PORT_STREAM) {
        record_event(live, JB_EVENT_DISCONNECT, 0, "%s has gone", port->name);
    }
}

static bool is_awaited(const struct port *port)
{
    return port->descriptor < 0 && port->lasting_name[0] != '\0';
}

static void reopen_ports(struct live *live, int64_t now)
{
    live->reopen_at = JB_NEVER;
    for (struct port *port = live->ports; port < live->ports + live->port_count; port++) {
        /* A new device is briefly missing, then root's, then probed: every failure may pass. */
        struct error passing = {0};
        if (!is_awaited(port)) {
            continue;
        }
        if (port_reopen(port, &passing) && tuner_restore(&live->tuner, port, &passing)) {
            record_event(live, JB_EVENT_RECONNECT, 0, "%s is back", port->name);
        } else {
            port_close(port);
            live->reopen_at = now + REOPEN_INTERVAL;
        }
    }
}

static void record_losses(struct live *live, struct port *port, size_t bytes_read)
{
    const uint32_t overruns = port_take_overruns(port);
    if (overruns > 0) {
        record_event(live, JB_EVENT_LOST, overruns, "%s overran %u times: bytes were lost",
                     port->name, overruns);
    } else if (port->kind == PORT_SERIAL && !port->counts_overruns &&
               bytes_read >= NEARLY_FULL_BUFFER) {
        record_event(live, JB_EVENT_LOST, 0, "the buffer of %s was full: bytes may have been lost",
                     port->name);
    }
}

static void read_port(struct live *live, size_t wire)
{
    struct port *const port = &live->ports[wire];
    struct chunk chunk = {.wire = wire};
    const enum port_state state = port_read(port, &chunk);
    if (state == PORT_HAS_ENDED) {
        lose_port(live, port);
    } else if (state == PORT_HAS_DATA) {
        chunk.time = capture_clock_now(&live->clock);
        live->quiet_notice_at = JB_NEVER;
        tuner_hear(&live->tuner, &chunk);
        intake_feed(&live->intake, &chunk);
        record_losses(live, port, chunk.length);
    }
}

/* Waits until the deadline at most, and reads what has come. Returns whether anything had. */
static bool wait_and_read(struct live *live, int64_t deadline, const sigset_t *signal_mask)
{
    struct pollfd watched[MAX_WIRES];
    for (size_t wire = 0; wire < live->port_count; wire++) {
        watched[wire] = (struct pollfd){.fd = live->ports[wire].descriptor, .events = POLLIN};
    }
    const int64_t wait = JB_MAX(deadline - capture_clock_now(&live->clock), 0);
    const struct timespec timeout = {(time_t)(wait / JB_SECOND), (long)(wait % JB_SECOND * 1000)};
    const int ready =
        ppoll(watched, live->port_count, deadline == JB_NEVER ? NULL : &timeout, signal_mask);

    const int64_t sleep = capture_clock_take_sleep(&live->clock);
    if (sleep > 0) {
        record_event(live, JB_EVENT_LOST, 0, "the computer slept for %lld s and heard nothing",
                     (long long)(sleep / JB_SECOND));
    }
    for (size_t wire = 0; ready > 0 && wire < live->port_count; wire++) {
        if (watched[wire].revents != 0) {
            read_port(live, wire);
        }
    }
    return ready > 0;
}

static int64_t next_deadline(const struct live *live)
{
    const int64_t framing =
        JB_MIN(framer_deadline(live->intake.framer), tuner_deadline(&live->tuner));
    const int64_t chores = JB_MIN(JB_MIN(live->reopen_at, live->quiet_notice_at),
                                  live->owes_flush ? live->next_flush : JB_NEVER);
    return JB_MIN(JB_MIN(framing, live->stop_at), chores);
}

static void advise(struct live *live, uint64_t bytes)
{
    live->has_advised =
        live->has_advised ||
        advise_if_nothing_checks(live->job, recorder_tally(live->recorder), bytes, live->messages);
}

static void do_what_is_due(struct live *live, int64_t now)
{
    tuner_step(&live->tuner, now);
    if (now >= live->reopen_at) {
        reopen_ports(live, now);
    }
    if (now >= live->quiet_notice_at) {
        live->quiet_notice_at = JB_NEVER;
        say(live->messages,
            "nothing heard yet; still listening. If the bus is busy, check the wiring");
    }
    if (tuner_is_out_of_ideas(&live->tuner)) {
        advise(live, BYTES_BEFORE_ADVICE);
    }
}

static void flush_if_due(struct live *live, int64_t now, const sigset_t *waiting_mask)
{
    live->owes_flush = now < live->next_flush;
    if (!live->owes_flush) {
        signals_restore(waiting_mask); /* an input that is always ready would keep them out */
        intake_flush(&live->intake);
        signals_block();
        live->next_flush = now + FLUSH_INTERVAL;
    }
}

static bool has_a_port_left(const struct live *live)
{
    for (const struct port *port = live->ports; port < live->ports + live->port_count; port++) {
        if (port->descriptor >= 0 || is_awaited(port)) {
            return true;
        }
    }
    return false;
}

static void listen_until_stopped(struct live *live)
{
    /* Signals come in only while waiting, so none is missed between the test and the wait. */
    const sigset_t waiting_mask = signals_block();
    int64_t now = capture_clock_now(&live->clock);
    while (signals_stop_count() == 0 && now < live->stop_at && has_a_port_left(live) &&
           recorder_wants_more(live->recorder)) {
        const int64_t deadline = next_deadline(live);
        const bool has_read = wait_and_read(live, deadline, &waiting_mask);
        now = capture_clock_now(&live->clock);
        if (!has_read) {
            framer_advance(live->intake.framer, now);
        }
        do_what_is_due(live, now);
        flush_if_due(live, now, &waiting_mask);
    }
    signals_restore(&waiting_mask);
    for (int i = 0; i < MOST_READS_AT_STOP && recorder_wants_more(live->recorder) &&
                    wait_and_read(live, 0, NULL);
         i++) {
    }
}

static void say_listening(const struct live *live, const char *names)
{
    const struct jb_line line = live->tuner.listening;
    const char *const plan = live->tuner.is_searching ? "trying" : "at";
    bool has_low_latency = true;
    for (const struct port *port = live->ports; port < live->ports + live->port_count; port++) {
        has_low_latency = has_low_latency && (port->has_low_latency || port->kind == PORT_STREAM);
    }
    say(live->messages, "listening on %s, %s %u %s%s%s", names, plan, line.baud,
        jb_format_name(line.format).text, live->tuner.basis == JB_LINE_ASSUMED ? " (assumed)" : "",
        has_low_latency ? "" : ". Low latency is not available here, so times may be some ms late");
}

/* Most programs take no lock, and each byte goes to whichever reader asks first. */
static void warn_of_sharers(const struct live *live)
{
    for (const struct port *port = live->ports; port < live->ports + live->port_count; port++) {
        struct port_owner sharer;
        if (port->kind == PORT_SERIAL && port_find_sharer(port->descriptor, &sharer)) {
            say(live->messages,
                "%s (process %ld) has %s open too, so each of us may miss bytes. Close it, or tap "
                "the bus with a second adapter",
                sharer.program, sharer.process, port->name);
        }
    }
}

static void capture(struct live *live)
{
    char storage[JB_STATUS_TEXT_SIZE];
    struct jb_text names = JB_TEXT_IN(storage);
    bool can_wait = true;
    for (size_t wire = 0; wire < live->port_count; wire++) {
        jb_text_printf(&names, "%s%s", wire > 0 ? " and " : "", live->ports[wire].name);
        can_wait = can_wait && live->ports[wire].kind != PORT_SERIAL;
    }
    warn_of_sharers(live);
    live->recorder = recorder_create(live->job, can_wait, live->messages, live->error);
    if (live->recorder == NULL) {
        return;
    }
    if (intake_open(&live->intake, live->job, jb_text_string(&names), live->recorder,
                    live->error)) {
        tuner_attach(&live->tuner, &live->intake);
        if (live->port_count > 1) {
            intake_use_two_wires(&live->intake);
        }
        capture_clock_start(&live->clock);
        const int64_t now = capture_clock_now(&live->clock);
        live->stop_at = live->job->duration != 0 ? now + live->job->duration : JB_NEVER;
        live->quiet_notice_at = now + QUIET_NOTICE_AFTER;
        live->reopen_at = JB_NEVER;
        intake_start(&live->intake, now);
        if (!has_failed(live->error)) {
            say_listening(live, storage);
        }
        intake_flush(&live->intake);
        listen_until_stopped(live);
        intake_close(&live->intake);
        advise(live, BYTES_BEFORE_ADVICE / 4);
    }
    recorder_finish(live->recorder);
}

bool live_run(const struct job *job, struct output *messages, struct error *error)
{
    struct live *const live = calloc(1, sizeof *live);
    if (live == NULL) {
        return fail(error, "out of memory");
    }
    live->job = job;
    live->messages = messages;
    live->error = error;
    while (job->ports[live->port_count] != NULL &&
           port_open(&live->ports[live->port_count], job->ports[live->port_count], error)) {
        live->port_count++;
    }
    /* No output file is touched before every port is open and set. */
    if (!has_failed(error) &&
        tuner_open(&live->tuner, job, live->ports, live->port_count, messages, error)) {
        capture(live);
    }
    for (size_t wire = 0; wire < live->port_count; wire++) {
        port_close(&live->ports[wire]);
    }
    free(live);
    return !has_failed(error);
}
