/* The CRC-16 of JBUS. It is sent low byte first, so a whole frame's CRC is 0. */
#ifndef JB_CRC_H
#define JB_CRC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { JB_CRC_START = 0xFFFF };

extern const uint16_t jb_crc_table[256];

static inline uint16_t jb_crc_step(uint16_t crc, uint8_t byte)
{
    return (uint16_t)(crc >> 8 ^ jb_crc_table[(crc ^ byte) & 0xFFU]);
}

uint16_t jb_crc(const uint8_t *bytes, size_t length);

struct jb_byte_error {
    size_t offset;
    uint8_t flipped_bits;
};

/* Finds one wrong byte that would explain a bad CRC. It is a hint for framing, never shown. */
bool jb_crc_locate_error(const uint8_t *frame, size_t length, struct jb_byte_error *error);

#endif
