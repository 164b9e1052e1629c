/* What has been heard since the receiver was given one setting. */
#ifndef TRIAL_H
#define TRIAL_H

#include "capture/segmenter/chunk.h"
#include "capture/segmenter/delivery.h"

struct trial {
    struct jb_line line;
    int64_t valid_from; /* what starts earlier may have been received with the old setting */

    size_t bytes;
    size_t bytes_with_lone_bit;
    unsigned whole_bursts;
    bool in_whole_burst;

    int weight;      /* of all its intact frames */
    bool late_frame; /* one from before `valid_from` has come in */
    size_t frame_bytes;
    size_t garbage_bytes;
    unsigned telling_frames;        /* with bytes of both parities, so a wrong parity would show */
    unsigned marked_frames;         /* of those */
    enum jb_parity parity_in_bit_7; /* of ASCII frames; JB_PARITY_NONE if that bit is clear */
};

void trial_hear(struct trial *trial, const struct chunk *chunk, bool after_silence, int64_t start);
void trial_hear_silence(struct trial *trial);
void trial_see(struct trial *trial, const struct segment *segment);

/* Whether the bytes look like a slower line's: each of its bits then fills two of ours or more. */
bool trial_is_too_fast(const struct trial *trial);

#endif
