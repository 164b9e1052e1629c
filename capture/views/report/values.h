/*
 * Finds the values that change, and keeps the history of a fair choice of them.
 *
 * Until a value changes, its history is one number and the steps in which it was read, so very
 * many can be watched. At its first change it gets a series, with that history, or never.
 */
#ifndef REPORT_VALUES_H
#define REPORT_VALUES_H

#include "capture/views/report/steps.h"
#include "dissectors/devices/variable.h"

enum {
    MOST_WATCHED = 32768,
    MOST_SERIES = 48,
    UNIT_SIZE = 64,
};

struct watched {
    uint64_t key;
    struct jb_number first;
    struct step_set read_in;
    uint32_t readings; /* stops at its maximum */
    bool has_changed;
    uint8_t series; /* its index + 1, or 0 */
};

struct extent {
    double least;
    double most;
};

/* What a block of values belongs to. */
struct source {
    uint8_t station;
    bool is_broadcast;
    bool is_written;
    bool is_stations_request; /* so the address is another device's */
};

struct series {
    struct watched *watched;
    struct source source;
    enum jb_space space;
    int32_t address;
    uint8_t bit;
    bool is_named;
    unsigned weight; /* the higher, the sooner it gives way */
    char name[JB_VALUE_NAME_SIZE];
    char unit[UNIT_SIZE];
    struct jb_number least;
    struct jb_number most;
    struct jb_number last;
    char last_text[JB_VALUE_NAME_SIZE];
    bool has_fractions;
    struct extent extents[MOST_STEPS]; /* of the steps in which it was read */
};

struct station_values {
    uint32_t watched;
    uint32_t changed;
    uint32_t plotted;
};

struct values {
    size_t watched_count;
    struct watched watched[MOST_WATCHED];
    uint16_t table[2 * MOST_WATCHED]; /* by key: an index in `watched` + 1, or 0 */
    size_t series_count;
    struct series series[MOST_SERIES];
    struct station_values stations[256];
    uint64_t unwatched_readings; /* for want of room */
    uint64_t unplaced_readings;  /* whose address is unknown, or does not name one thing */
};

void values_add(struct values *values, size_t step, const struct shown_record *shown);
void values_regroup(struct values *values, const struct regrouping *regrouping);

#endif
