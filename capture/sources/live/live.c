#include "capture/sources/live/live.h"

#include "capture/sources/live/connections.h"

#include <errno.h>
#include <stdlib.h>

/* Most masters poll more often than this, so a longer silence at the start is worth a message. */
#define QUIET_NOTICE_AFTER (10 * JB_SECOND)

enum { MOST_READS_AFTER_STALL = 2048 }; /* more than a socket holds */

struct live_source {
    struct events events;
    struct poller poller;
    struct connections connections;
    struct line_control control;
    int64_t last_byte;
    int64_t quiet_notice_at;
};

/* One read of each connection that is ready. */
struct reads {
    struct chunk chunks[MAX_WIRES];
    bool has_ended[MAX_WIRES];
    bool has_data;
};

struct live_source *live_open(const struct live_options *options, struct source_sink sink,
                              struct error *error)
{
    struct live_source *const live = calloc(1, sizeof *live);
    if (live == NULL) {
        fail(error, "out of memory");
        return NULL;
    }
    struct connections *const connections = &live->connections;
    connections->events = &live->events;
    connections->poller = &live->poller;
    connections->control = &live->control;
    live->events.sink = sink;
    capture_clock_start(&live->events.clock);
    if (!poller_open(&live->poller, &live->events.clock)) {
        fail(error, "cannot wait for input: %s", strerror(errno));
    }
    if (has_failed(error) || !connections_open(connections, options, error) ||
        !line_control_open(&live->control, options, connections->wires, connections->count,
                           &live->events, error)) {
        live_close(live);
        return NULL;
    }
    return live;
}

void live_close(struct live_source *live)
{
    if (live != NULL) {
        connections_close(&live->connections);
        poller_close(&live->poller);
        free(live);
    }
}

struct live_description live_describe(const struct live_source *live)
{
    struct live_description description = {.wires = live->connections.count,
                                           .line = line_control_first_line(&live->control),
                                           .basis = live->control.basis,
                                           .facts = connections_facts(&live->connections),
                                           .can_wait = true,
                                           .is_prompt = true,
                                           .is_searching = live->control.is_searching};
    struct jb_text names = JB_TEXT_IN(description.names);
    for (size_t wire = 0; wire < description.wires; wire++) {
        const struct connection *const connection = &live->connections.wires[wire];
        jb_text_printf(&names, "%s%s", wire > 0 ? " and " : "", connection->name);
        if (connection->port == NULL || connection_is(connection, PORT_SERIAL)) {
            description.can_wait = false;
        }
        if (connection_is_terminal(connection) &&
            (port_info(connection->port)->facts.reports & JB_PORT_IS_PROMPT) == 0) {
            description.is_prompt = false;
        }
    }
    jb_text_string(&names);
    return description;
}

int64_t live_now(const struct live_source *live)
{
    return capture_clock_now(&live->events.clock);
}

int64_t live_clock_offset(const struct live_source *live)
{
    return live->events.clock.behind;
}

int64_t live_polled_at(const struct live_source *live)
{
    return live->poller.polled_at;
}

void live_start(struct live_source *live)
{
    const int64_t now = live->poller.polled_at;
    live->quiet_notice_at = now + QUIET_NOTICE_AFTER;
    live->last_byte = now;
    live->events.last_time = now;
    for (size_t wire = 0; wire < live->connections.count; wire++) {
        events_add_pending(&live->events, &live->connections.wires[wire]);
    }
}

static struct reads read_ready(struct live_source *live, unsigned ready)
{
    struct reads reads = {0};
    for (size_t wire = 0; wire < MAX_WIRES; wire++) {
        reads.chunks[wire].wire = wire;
        if ((ready >> wire & 1U) != 0) {
            reads.has_ended[wire] =
                !connection_read(&live->connections.wires[wire], &reads.chunks[wire]);
        }
        reads.has_data = reads.has_data || reads.chunks[wire].length > 0;
    }
    return reads;
}

static void yield_chunk(struct live_source *live, struct chunk *chunk, int64_t time)
{
    struct events *const events = &live->events;
    live->quiet_notice_at = JB_NEVER;
    live->last_byte = time;
    events->last_time = JB_MAX(events->last_time, time);
    chunk->time = time;
    struct connection *const connection = &live->connections.wires[chunk->wire];
    const bool on_trial = live_is_on_trial(live);
    const struct port_counts counts = connection_take_counts(connection, chunk, on_trial);
    line_control_hear(&live->control, chunk);
    chunk->time += events->clock.behind;
    events->sink.read(events->sink.context, chunk);
    events_check_counts(events, connection, counts, on_trial);
}

static void yield_reads(struct live_source *live, struct reads *reads, int64_t time)
{
    for (size_t wire = 0; wire < MAX_WIRES; wire++) {
        events_add_pending(&live->events, &live->connections.wires[wire]);
        if (reads->chunks[wire].length > 0) {
            yield_chunk(live, &reads->chunks[wire], time);
        }
    }
    for (size_t wire = 0; wire < MAX_WIRES; wire++) {
        if (reads->has_ended[wire]) {
            connections_lose(&live->connections, wire);
        }
    }
}

bool live_read(struct live_source *live, int64_t deadline)
{
    struct poller *const poller = &live->poller;
    const int64_t polled_at = poller->polled_at;
    const unsigned ready = poller_wait(poller, deadline);
    if (ready == 0) {
        events_check_clock(&live->events, polled_at);
        return false;
    }
    struct reads reads = read_ready(live, ready);
    const int64_t now = live_now(live);
    const bool is_late = poller_note_read(poller, now) && reads.has_data;
    events_check_clock(&live->events, polled_at);
    if (is_late) {
        events_add_stall(&live->events, polled_at, now);
    }
    yield_reads(live, &reads, now);
    /* What has waited may be more than one read takes. */
    for (int i = 0; is_late && reads.has_data && i < MOST_READS_AFTER_STALL; i++) {
        reads = read_ready(live, poller_check(poller));
        yield_reads(live, &reads, now);
    }
    return true;
}

int64_t live_deadline(const struct live_source *live)
{
    const int64_t settings = line_control_deadline(&live->control);
    const int64_t retry = connections_deadline(&live->connections);
    return JB_MIN(JB_MIN(settings, retry), live->quiet_notice_at);
}

void live_step(struct live_source *live)
{
    const int64_t now = live->poller.polled_at;
    line_control_step(&live->control, now);
    connections_step(&live->connections, now);
    if (now >= live->quiet_notice_at) {
        live->quiet_notice_at = JB_NEVER;
        events_say(&live->events,
                   "nothing heard yet; still listening. If the bus is busy, check the wiring");
    }
}

void live_see_segment(void *source, const struct segment *segment)
{
    struct live_source *const live = source;
    line_search_see(&live->control.search, segment);
}

bool live_is_on_trial(const struct live_source *live)
{
    return jb_line_is_searched(live->control.basis);
}

bool live_has_tried_all(const struct live_source *live)
{
    return line_control_has_tried_all(&live->control);
}

bool live_has_ended(const struct live_source *live)
{
    return !connections_remain(&live->connections);
}

void live_stop(struct live_source *live)
{
    events_close(&live->events, live->last_byte);
}

void live_check_end(const struct live_source *live, struct error *error)
{
    connections_report_giving_up(&live->connections, error);
}

void live_add_note(struct live_source *source, const char *text)
{
    events_add(&source->events, JB_EVENT_NOTE, 0, "%s", text);
}
