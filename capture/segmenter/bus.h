/* What the segments so far have taught about the bus. The segmenters of its wires share it. */
#ifndef BUS_H
#define BUS_H

#include "capture/segmenter/wires.h"

struct bus {
    enum jb_protocol_id chosen;
    struct jb_turn turn;
    struct jb_habits habits;
    bool two_wires;
    struct wires wires;
    int64_t last_end;
    int stray_level;
    uint8_t last_crc_before_zero;
};

void bus_init(struct bus *bus, enum jb_protocol_id chosen);
void bus_learn(struct bus *bus, const struct segment *segment);

/* Whether a byte such as 00 next to a frame is more likely a stray than part of it. */
bool bus_expects_strays(const struct bus *bus);

enum jb_sender bus_sender_on(const struct bus *bus, size_t wire);

#endif
