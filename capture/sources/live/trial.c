#include "capture/sources/live/trial.h"

enum {
    BYTES_TO_JUDGE_SPEED = 16,
    SHORT_FRAME = 6,
};

/* Whether a data bit differs from both its neighbours, the start bit included. */
static bool has_lone_bit(uint8_t byte)
{
    const unsigned bits = (unsigned)byte << 1;
    const unsigned edges = (bits ^ bits >> 1) & 0xFFU;
    return (edges & edges >> 1) != 0;
}

void trial_hear_silence(struct trial *trial)
{
    trial->whole_bursts += trial->in_whole_burst;
    trial->in_whole_burst = false;
}

void trial_hear(struct trial *trial, const struct chunk *chunk, bool after_silence, int64_t start)
{
    if (after_silence) {
        trial_hear_silence(trial);
        trial->in_whole_burst = start >= trial->valid_from;
    }
    for (size_t i = 0; chunk->time >= trial->valid_from && i < chunk->length; i++) {
        trial->bytes++;
        trial->bytes_with_lone_bit += has_lone_bit(chunk->bytes[i]);
    }
}

bool trial_is_too_fast(const struct trial *trial)
{
    return trial->bytes >= BYTES_TO_JUDGE_SPEED && trial->bytes_with_lone_bit * 32 < trial->bytes;
}

static void count_marks(struct trial *trial, const struct segment *segment)
{
    /* Some adapters spread the mark of a stray byte over its neighbours. */
    const size_t margin = segment->frame.length >= SHORT_FRAME ? 1 : 0;
    bool parities[2] = {false, false};
    bool marked = false;
    for (size_t i = margin; i < segment->frame.length - margin; i++) {
        parities[__builtin_parity(segment->bytes[i])] = true;
        marked = marked || segment->marks[i];
    }
    if (parities[0] && parities[1]) {
        trial->telling_frames++;
        trial->marked_frames += marked;
    }
}

void trial_see(struct trial *trial, const struct segment *segment)
{
    const size_t length = segment->frame.length;
    if (segment->start < trial->valid_from) {
        trial->late_frame = trial->late_frame || segment_is_intact(segment);
    } else if (!segment_is_intact(segment)) {
        trial->garbage_bytes += jb_is_stray_run(segment->bytes, length) ? 0 : length;
    } else {
        trial->weight += JB_MAX(segment->frame.weight, 1);
        trial->frame_bytes += length;
        count_marks(trial, segment);
        if (segment->protocol->id == JB_PROTOCOL_ASCII) {
            trial->parity_in_bit_7 = jb_parity_in_bit_7(segment->bytes, length);
        }
    }
}
