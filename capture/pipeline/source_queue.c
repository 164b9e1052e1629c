#include "capture/pipeline/source_queue.h"

#include <stdlib.h>

/* Over a second of the fastest line. Only a pipe or a server's backlog comes to this. */
enum { FULL_SIZE = 64 * 1024 };

enum item_kind { ITEM_READ, ITEM_EVENT, ITEM_LINE };

/* It is small, since each read touches memory that has left the cache. `size` bytes follow it. */
struct item {
    int64_t time;
    uint32_t size;
    uint8_t kind; /* an enum item_kind */
    uint8_t wire;
    bool has_marks; /* then the second half of its bytes are those */
};

struct line_change {
    struct jb_line line;
    enum jb_line_basis basis;
};

static void add(struct source_queue *queue, struct item item, const void *bytes, const bool *marks)
{
    struct buffer *const waiting = &queue->waiting;
    const size_t before = waiting->length;
    const size_t size = item.has_marks ? item.size / 2 : item.size;
    if (!buffer_append(waiting, &item, sizeof item) || !buffer_append(waiting, bytes, size) ||
        (item.has_marks && !buffer_append(waiting, marks, size))) {
        waiting->length = before;
        fail(queue->error, "out of memory");
    }
    queue->has_event = queue->has_event || item.kind != ITEM_READ;
    if (waiting->length >= FULL_SIZE) {
        source_queue_pass_all(queue);
    }
}

static void add_read(void *queue, struct chunk *chunk)
{
    const bool has_marks =
        chunk->marks != NULL && memchr(chunk->marks, true, chunk->length) != NULL;
    const size_t size = has_marks ? 2 * chunk->length : chunk->length;
    add(queue,
        (struct item){chunk->time, (uint32_t)size, ITEM_READ, (uint8_t)chunk->wire, has_marks},
        chunk->bytes, chunk->marks);
}

static void add_event(void *queue, const struct jb_status *status, int64_t time)
{
    add(queue, (struct item){time, sizeof *status, .kind = ITEM_EVENT}, status, NULL);
}

static void add_line(void *queue, struct jb_line line, enum jb_line_basis basis)
{
    const struct line_change change = {line, basis};
    add(queue, (struct item){.size = sizeof change, .kind = ITEM_LINE}, &change, NULL);
}

static void pass_message(void *context, const char *text)
{
    const struct source_queue *const queue = context;
    queue->target.message(queue->target.context, text);
}

struct source_sink source_queue_sink(struct source_queue *queue)
{
    return (struct source_sink){add_read, add_event, add_line, pass_message, queue};
}

static void pass(const struct source_sink *target, struct item item, const char *bytes)
{
    if (item.kind == ITEM_READ) {
        const size_t length = item.has_marks ? item.size / 2 : item.size;
        struct chunk chunk = {.time = item.time,
                              .wire = item.wire,
                              .bytes = (const uint8_t *)bytes,
                              .marks = item.has_marks ? (const bool *)bytes + length : NULL,
                              .length = length};
        target->read(target->context, &chunk);
    } else if (item.kind == ITEM_EVENT) {
        struct jb_status status;
        memcpy(&status, bytes, sizeof status);
        target->event(target->context, &status, item.time);
    } else {
        struct line_change change;
        memcpy(&change, bytes, sizeof change);
        target->line(target->context, change.line, change.basis);
    }
}

bool source_queue_pass_one(struct source_queue *queue)
{
    if (queue->passed < queue->batch.length) {
        struct item item;
        const char *const place = queue->batch.data + queue->passed;
        memcpy(&item, place, sizeof item);
        queue->passed += sizeof item + item.size;
        pass(&queue->target, item, place + sizeof item);
    }
    return queue->passed < queue->batch.length;
}

static void finish_batch(struct source_queue *queue)
{
    while (source_queue_pass_one(queue)) {
    }
}

void source_queue_start_batch(struct source_queue *queue)
{
    finish_batch(queue);
    buffer_hand_over(&queue->waiting, &queue->batch);
    queue->passed = 0;
    queue->has_event = false;
}

void source_queue_pass_all(struct source_queue *queue)
{
    source_queue_start_batch(queue);
    finish_batch(queue);
}

void source_queue_release(struct source_queue *queue)
{
    free(queue->waiting.data);
    free(queue->batch.data);
}
