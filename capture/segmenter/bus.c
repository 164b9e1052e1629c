#include "capture/segmenter/bus.h"

enum {
    /* The stray level falls by one a frame, so each sign counts for this many frames. */
    SURE_STRAY = 64,
    SUSPECT_STRAY = 12,
    EXPECTING_STRAYS = 16,
    HIGHEST_STRAY_LEVEL = 512,
    MOST_VOTES = 8,
    DISSENT_VOTES = 4,
};

void bus_init(struct bus *bus, enum jb_protocol_id chosen)
{
    *bus = (struct bus){.chosen = chosen, .turn.protocol = (uint8_t)chosen};
}

bool bus_expects_strays(const struct bus *bus)
{
    return bus->stray_level > EXPECTING_STRAYS;
}

enum jb_sender bus_sender_on(const struct bus *bus, size_t wire)
{
    if (!bus->two_wires || bus->master_votes == 0) {
        return JB_SENDER_UNKNOWN;
    }
    return (bus->master_votes > 0) == (wire == 0) ? JB_SENDER_MASTER : JB_SENDER_SLAVE;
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

static void learn_wires(struct bus *bus, const struct segment *segment)
{
    const enum jb_sender sender = segment->frame.sender;
    const enum jb_sender expected = bus_sender_on(bus, segment->wire);
    /* Agreement may only echo our own guess; dissent comes from the frame's shape. */
    const int votes = expected == JB_SENDER_UNKNOWN || expected == sender ? 1 : DISSENT_VOTES;
    bus->master_votes += (sender == JB_SENDER_MASTER) == (segment->wire == 0) ? votes : -votes;
    bus->master_votes = JB_MIN(JB_MAX(bus->master_votes, -MOST_VOTES), MOST_VOTES);
}

void bus_learn(struct bus *bus, const struct segment *segment)
{
    learn_strays(bus, segment);
    if (segment->protocol != NULL) {
        jb_protocol_advance(segment->protocol, &bus->turn, &bus->habits, segment->bytes,
                            &segment->frame);
    }
    if (bus->two_wires && segment_is_intact(segment) &&
        segment->frame.sender != JB_SENDER_UNKNOWN) {
        learn_wires(bus, segment);
    }
}
