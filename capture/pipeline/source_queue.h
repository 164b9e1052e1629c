/* Holds what a source has yielded, in order, until there is enough to be worth working on. */
#ifndef SOURCE_QUEUE_H
#define SOURCE_QUEUE_H

#include "capture/sources/source.h"
#include "capture/system/buffer.h"
#include "capture/system/error.h"

/* Start it with the first two members. */
struct source_queue {
    struct source_sink target;
    struct error *error; /* for lack of memory */
    bool has_event;      /* something other than a read waits */
    struct buffer waiting;
    struct buffer batch;
    size_t passed; /* of the batch's bytes */
};

/* For the source. Messages go straight to the target, and so does a queue that is full. */
struct source_sink source_queue_sink(struct source_queue *queue);

static inline bool source_queue_is_empty(const struct source_queue *queue)
{
    return queue->waiting.length == 0;
}

/* Makes a batch of all that waits. The source may add more while that is passed on. */
void source_queue_start_batch(struct source_queue *queue);

/* Gives the batch's next item to the target. Returns whether another is left. */
bool source_queue_pass_one(struct source_queue *queue);

void source_queue_pass_all(struct source_queue *queue);
void source_queue_release(struct source_queue *queue);

#endif
