/* Writes a pcap of a bus as most are: regular polling, slow changes, and a rare fault. */
#include "dissectors/model/record.h"
#include "dissectors/protocols/jbus/crc.h"

#include <stdio.h>
#include <string.h>

enum {
    CYCLES = 2500,
    STATIONS = 12,
    MOST_WORDS = 24,
    CHARACTER_TIME = 573, /* in microseconds, at 19200 baud */
    EXCHANGES_PER_FAULT = 150,
};

enum function { READ_COILS = 1, READ_HOLDING = 3, READ_INPUT = 4, WRITE_ONE = 6, REFUSED = 0x80 };
enum fault { NO_RESPONSE, WRONG_BIT, REFUSAL };

struct bus {
    FILE *file;
    int64_t time;
    uint32_t seed;
    uint8_t data[STATIONS][2][2 * MOST_WORDS];
};

/* The same in every build, so that builds can be repeated. */
static uint32_t random_below(struct bus *bus, uint32_t limit)
{
    bus->seed = bus->seed * 1664525U + 1013904223U;
    return (bus->seed >> 8) % limit;
}

/* `bytes` has room for the CRC. */
static void put_frame(struct bus *bus, enum jb_tag tag, uint8_t *bytes, size_t length,
                      bool is_damaged)
{
    const uint16_t crc = jb_crc(bytes, length);
    bytes[length++] = (uint8_t)crc;
    bytes[length++] = (uint8_t)(crc >> 8);
    bytes[random_below(bus, (uint32_t)length)] ^= is_damaged;
    bus->time += 8000 + random_below(bus, 4000) + (int64_t)length * CHARACTER_TIME;
    const uint8_t header[JB_RECORD_HEADER_SIZE] = {[8] = (uint8_t)tag};
    const uint32_t size = (uint32_t)(sizeof header + length);
    const uint32_t packet[] = {(uint32_t)(bus->time / JB_SECOND), (uint32_t)(bus->time % JB_SECOND),
                               size, size};
    (void)fwrite(packet, sizeof packet, 1, bus->file);
    (void)fwrite(header, sizeof header, 1, bus->file);
    (void)fwrite(bytes, length, 1, bus->file);
}

/* Each station is asked for status words at 0, or for measurements at 0x500. */
static void exchange(struct bus *bus, size_t index, bool is_measured)
{
    static const enum function functions[STATIONS] = {
        READ_HOLDING, READ_HOLDING, READ_HOLDING, READ_INPUT, READ_HOLDING, READ_HOLDING,
        READ_HOLDING, READ_INPUT,   READ_HOLDING, READ_COILS, READ_HOLDING, WRITE_ONE};
    const enum function function = functions[index];
    const uint8_t words = (uint8_t)(1 + (7 * index + 5 * (size_t)is_measured + 3) % MOST_WORDS);
    const uint32_t fault = random_below(bus, 3 * EXCHANGES_PER_FAULT);
    uint8_t *const data = bus->data[index][is_measured];
    uint8_t frame[5 + 2 * MOST_WORDS] = {(uint8_t)(index + 1), (uint8_t)function};
    frame[2] = is_measured ? 5 : 0;
    frame[5] = words;
    put_frame(bus, JB_TAG_MASTER, frame, 6, false);
    for (size_t word = 0; word < words; word++) {
        if (is_measured) {
            data[2 * word] = (uint8_t)random_below(bus, 10);
            data[2 * word + 1] = (uint8_t)(16 * random_below(bus, 10) + random_below(bus, 10));
        } else if (random_below(bus, 16) == 0) {
            data[2 * word + random_below(bus, 2)] ^= (uint8_t)(1U << random_below(bus, 8));
        }
    }
    if (fault == NO_RESPONSE) {
        bus->time += 500 * JB_MILLISECOND;
    } else if (fault == REFUSAL) {
        frame[1] |= REFUSED;
        frame[2] = 6; /* busy */
        put_frame(bus, JB_TAG_SLAVE, frame, 3, false);
    } else if (function == WRITE_ONE) {
        put_frame(bus, JB_TAG_SLAVE, frame, 6, fault == WRONG_BIT);
    } else {
        frame[2] = (uint8_t)(function == READ_COILS ? (words + 7) / 8 : 2 * words);
        memcpy(frame + 3, data, frame[2]);
        put_frame(bus, JB_TAG_SLAVE, frame, 3U + frame[2], fault == WRONG_BIT);
    }
}

int main(int count, char **arguments)
{
    struct bus bus = {.file = count == 2 ? fopen(arguments[1], "wb") : NULL,
                      .time = 1800000000 * JB_SECOND};
    if (bus.file == NULL) {
        (void)fputs("Usage: made_up_bus FILE.pcap, in a folder that can be written\n", stderr);
        return 1;
    }
    const struct {
        uint32_t magic;
        uint16_t version[2];
        uint32_t unused[2], snapshot_length, link_type;
    } head = {0xA1B2C3D4, {2, 4}, {0}, UINT16_MAX, JB_LINK_TYPE};
    (void)fwrite(&head, sizeof head, 1, bus.file);
    for (size_t turn = 0; turn < (size_t)CYCLES * STATIONS * 2; turn++) {
        exchange(&bus, turn / 2 % STATIONS, turn % 2 != 0);
    }
    return ferror(bus.file) != 0 || fclose(bus.file) != 0;
}
