/*
 * Cuts the reads of one wire into segments. Every byte lands in exactly one, in order.
 * It has no clock: the same reads give the same segments, live or replayed.
 */
#ifndef SEGMENTER_H
#define SEGMENTER_H

#include "capture/segmenter/solver.h"

struct framing_options {
    bool silence_only;
    struct gap_rule gap;
};

struct segmenter {
    struct bus *bus;
    size_t wire;
    bool silence_only;
    struct segment_sink sink;
    struct delivery delivery;
    int64_t earliest;     /* no byte to come is dated before this */
    int64_t network_time; /* of the last frame that took no time: what follows is not before it */
    bool after_noise;
    bool has_intact_frame;
    bool settled;        /* the silence after the last read has been acted on */
    bool after_flush;    /* the next byte continues nothing */
    size_t lone_bytes;   /* reads in a row that were lines of one byte */
    size_t wanted;       /* the window length at which to look again */
    size_t unsettled;    /* bytes that the solver last left in it */
    int64_t last_solved; /* when the whole window was last weighed */
    struct window window;
    struct solver solver;
};

void segmenter_init(struct segmenter *segmenter, struct bus *bus, size_t wire,
                    const struct framing_options *options, struct segment_sink sink);

/* Call segmenter_tick first if the deadline has passed. */
void segmenter_feed(struct segmenter *segmenter, const struct chunk *chunk);

/* When the mere passing of time will next settle something, or JB_NEVER. */
int64_t segmenter_deadline(const struct segmenter *segmenter);

/* Says that the deadline has come without a read. */
void segmenter_tick(struct segmenter *segmenter);

/* Says that what comes next, if anything, does not continue these bytes. */
void segmenter_flush(struct segmenter *segmenter);

#endif
