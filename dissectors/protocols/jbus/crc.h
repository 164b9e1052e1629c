/* The CRC-16 of JBUS. It is sent low byte first, so a whole frame's CRC is 0. */
#ifndef JB_CRC_H
#define JB_CRC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

uint16_t jb_crc(const uint8_t *bytes, size_t length);

/* The next length up to `limit` whose CRC is 0, or 0. `after` is the last one found, or 0. */
size_t jb_crc_next_zero(const uint8_t *bytes, size_t after, size_t limit);

struct jb_byte_error {
    size_t offset;
    uint8_t flipped_bits;
};

/* Finds one wrong byte that would explain a bad CRC. It is a hint for framing, never shown. */
bool jb_crc_locate_error(const uint8_t *frame, size_t length, struct jb_byte_error *error);

#endif
