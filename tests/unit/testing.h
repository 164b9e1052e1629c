/* cmocka, and what several unit tests need. */
#ifndef TESTING_H
#define TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* A test that keeps no state between set-up and run. */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* The same numbers on every machine, for a given seed. */
struct dice {
    uint64_t state;
};

/* From 0 to `count` - 1. */
unsigned dice_roll(struct dice *dice, unsigned count);

/* Reads pairs of hex digits, with or without spaces. Returns how many. */
size_t bytes_from_hex(uint8_t *bytes, const char *hex);

/* Appends the CRC, worked out bit by bit and not by the library. Returns the new length. */
size_t append_crc(uint8_t *bytes, size_t length);

#endif
