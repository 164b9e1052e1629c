/* The latest reading of each value on the bus, in fixed memory. */
#ifndef WATCH_VALUES_H
#define WATCH_VALUES_H

#include "capture/views/view.h"
#include "dissectors/model/value.h"

enum {
    MOST_VALUES = 16384,
    VALUE_NAME_SIZE = 80,
    READING_SIZE = 96,
};

/* Values that differ in any of this are different rows. */
struct value_key {
    uint8_t station;
    bool is_remote; /* in another device's memory, which the station reads or writes */
    bool is_written;
    enum jb_space space;
    uint16_t segment;
    int32_t address;
    int bit; /* or JB_ABSENT: not part of a word */
    uint64_t name_hash;
};

struct kept_value {
    struct value_key key;
    bool is_named;
    uint64_t reading_hash; /* of all of it, since `reading` may be cut */
    int64_t seen;          /* these two: capture time, or JB_NO_TIME */
    int64_t changed;
    int64_t noticed; /* the change, by the display's clock; JB_NO_TIME if there was none */
    char name[VALUE_NAME_SIZE];
    char reading[READING_SIZE];
    char before[READING_SIZE];
};

struct values {
    size_t count;
    struct value_count {
        size_t kept;
        bool has_more; /* that found no room */
    } of_station[256];
    struct kept_value items[MOST_VALUES];
    uint16_t slots[2 * MOST_VALUES]; /* a hash table of places in `items`, from 1 */
};

void values_see(struct values *values, const struct shown_record *shown, int64_t now);

/* The copy can be listed, but not added to. */
void values_copy(struct values *copy, const struct values *values);

/* A station's values in order of address. Returns how many. */
size_t values_list(const struct values *values, int station,
                   const struct kept_value *list[MOST_VALUES]);

#endif
