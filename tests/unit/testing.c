#include "tests/unit/testing.h"

#include "dissectors/model/util.h"

unsigned dice_roll(struct dice *dice, unsigned count)
{
    dice->state = dice->state * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(dice->state >> 33) % count;
}

size_t bytes_from_hex(uint8_t *bytes, const char *hex)
{
    size_t length = 0;
    while (*hex != '\0') {
        if (*hex == ' ') {
            hex++;
            continue;
        }
        assert_true(jb_hex_digit(hex[0]) != JB_ABSENT && jb_hex_digit(hex[1]) != JB_ABSENT);
        bytes[length++] = (uint8_t)(jb_hex_digit(hex[0]) * 16 + jb_hex_digit(hex[1]));
        hex += 2;
    }
    return length;
}

size_t append_crc(uint8_t *bytes, size_t length)
{
    unsigned crc = 0xFFFF;
    for (size_t i = 0; i < length; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ ((crc & 1U) != 0 ? 0xA001U : 0);
        }
    }
    bytes[length] = (uint8_t)crc;
    bytes[length + 1] = (uint8_t)(crc >> 8);
    return length + 2;
}
