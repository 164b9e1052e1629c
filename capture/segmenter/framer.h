/* The segmenters of a bus's one or two wires, behind one interface and one time line. */
#ifndef FRAMER_H
#define FRAMER_H

#include "capture/segmenter/segmenter.h"

struct framer;

/* NULL if memory is short. */
struct framer *framer_create(enum jb_protocol_id chosen, const struct framing_options *options,
                             struct segment_sink sink);
void framer_destroy(struct framer *framer);

/* Also shows each segment to `observer`, at once: before two wires are put in order. */
void framer_observe(struct framer *framer, struct segment_sink observer);

void framer_set_line(struct framer *framer, struct jb_line line);
void framer_use_two_wires(struct framer *framer);

/* A time earlier than one already given counts as that one. */
void framer_feed(struct framer *framer, const struct chunk *chunk);

/* Says that nothing has been read up to `now`. */
void framer_advance(struct framer *framer, int64_t now);

/* When framer_advance would next do something, or JB_NEVER. */
int64_t framer_deadline(const struct framer *framer);

/* Emits every byte held. No byte that follows is dated before `now`, if that is a time. */
void framer_flush(struct framer *framer, int64_t now);

#endif
