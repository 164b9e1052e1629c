#include "capture/segmenter/bus.h"

#include "dissectors/analysis/judge.h"

#include <stdlib.h>

enum {
    /* The stray level falls by one a frame, so each sign counts for this many frames. */
    SURE_STRAY = 64,
    SUSPECT_STRAY = 12,
    EXPECTING_STRAYS = 16,
    HIGHEST_STRAY_LEVEL = 512,
    MOST_VOTES = 8,
    SHAPE_VOTES = 4,
    /* Only a frame that answers the pending request weighs this much. */
    ANSWER_WITH_LAYOUT = 36,
    ANSWER_WITHOUT_LAYOUT = 23,
};

void bus_init(struct bus *bus, enum jb_protocol_id chosen)
{
    /* The first wire counts as the master's until one frame's shape says otherwise. */
    *bus = (struct bus){
        .chosen = chosen, .turn.protocol = (uint8_t)chosen, .master_votes = SHAPE_VOTES - 1};
}

bool bus_expects_strays(const struct bus *bus)
{
    return bus->stray_level > EXPECTING_STRAYS;
}

enum jb_sender bus_sender_on(const struct bus *bus, size_t wire)
{
    if (!bus->two_wires) {
        return JB_SENDER_UNKNOWN;
    }
    return (bus->master_votes >= 0) == (wire == 0) ? JB_SENDER_MASTER : JB_SENDER_SLAVE;
}

static void learn_strays(struct bus *bus, const struct segment *segment)
{
    const size_t length = segment->frame.length;
    int change = segment->protocol != NULL ? -1 : 0;
    if (segment->protocol == NULL && jb_is_stray_run(segment->bytes, length)) {
        change = SURE_STRAY;
    } else if (segment->protocol != NULL && segment->frame.basis == JB_BASIS_PADDED &&
               segment->bytes[length - 2] != bus->last_crc_before_zero) {
        /* One CRC in 256 ends in 00. Several different ones in a row do not. */
        change = SUSPECT_STRAY;
        bus->last_crc_before_zero = segment->bytes[length - 2];
    }
    bus->stray_level = JB_MIN(JB_MAX(bus->stray_level + change, 0), HIGHEST_STRAY_LEVEL);
}

/* Whether the frame would have the same sender if it had come on the other wire. */
static bool shape_tells_sender(const struct bus *bus, const struct segment *segment)
{
    const bool is_master = segment->frame.sender == JB_SENDER_MASTER;
    const struct jb_probe probe = {.bytes = segment->bytes,
                                   .available = segment->frame.length,
                                   .wire = is_master ? JB_SENDER_SLAVE : JB_SENDER_MASTER,
                                   .turn = &bus->turn,
                                   .habits = &bus->habits};
    const struct jb_verdict verdict = jb_judge(&probe, segment->protocol->id);
    return verdict.frame.sender == segment->frame.sender && verdict.frame.basis == JB_BASIS_LAYOUT;
}

/* How far this frame confirms that its wire is its sender's; below 0 it speaks against. */
static int votes_of(const struct bus *bus, const struct segment *segment)
{
    const bool is_settled = abs(bus->master_votes) == MOST_VOTES;
    if (is_settled && bus_sender_on(bus, segment->wire) == segment->frame.sender) {
        return 0;
    }
    if (shape_tells_sender(bus, segment)) {
        return SHAPE_VOTES;
    }
    /* A copy of a write could be either, but an answer must have a request. */
    if (segment->frame.sender == JB_SENDER_MASTER) {
        return 0;
    }
    const bool has_layout = segment->frame.basis == JB_BASIS_LAYOUT;
    return segment->frame.weight >= (has_layout ? ANSWER_WITH_LAYOUT : ANSWER_WITHOUT_LAYOUT) ? 1
                                                                                              : -1;
}

static void learn_wires(struct bus *bus, const struct segment *segment)
{
    const int votes = votes_of(bus, segment);
    const bool is_master = segment->frame.sender == JB_SENDER_MASTER;
    bus->master_votes += is_master == (segment->wire == 0) ? votes : -votes;
    bus->master_votes = JB_MIN(JB_MAX(bus->master_votes, -MOST_VOTES), MOST_VOTES);
}

void bus_learn(struct bus *bus, const struct segment *segment)
{
    learn_strays(bus, segment);
    if (segment_is_intact(segment) && segment->frame.sender == JB_SENDER_SLAVE &&
        bus->last_end != 0) {
        jb_habits_note_reply(&bus->habits, segment->start - bus->last_end);
    }
    bus->last_end = segment->end;
    if (bus->two_wires && segment_is_intact(segment) &&
        segment->frame.sender != JB_SENDER_UNKNOWN) {
        learn_wires(bus, segment);
    }
    if (segment->protocol != NULL) {
        jb_protocol_advance(segment->protocol, &bus->turn, &bus->habits, segment->bytes,
                            &segment->frame);
    }
}
