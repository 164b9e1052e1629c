/* The different reads of words that a station with a map has answered. */
#ifndef JB_MAP_READS_H
#define JB_MAP_READS_H

#include "dissectors/maps/fit/note.h"
#include "dissectors/model/device.h"

enum {
    JB_FIT_MAX_READS = 64,       /* of a station */
    JB_FIT_MAX_WIDE_VALUES = 96, /* likewise */
};

struct jb_read {
    enum jb_space space;
    uint16_t start;
    uint16_t count;
    uint32_t answers;
};

/* A value of two words, and how often each order of them was the only sensible one. */
struct jb_wide_value {
    const struct jb_variable *variable;
    enum jb_space space;
    bool is_seen;
    uint32_t last; /* in the map's order */
    uint32_t as_mapped;
    uint32_t swapped;
};

struct jb_station_reads {
    const struct jb_device *map;
    size_t count;
    struct jb_read reads[JB_FIT_MAX_READS];
    size_t wide_count;
    struct jb_wide_value wide[JB_FIT_MAX_WIDE_VALUES];
};

/* These two are false if the map fits as well as any other reading of it. */
bool jb_fit_numbering(const struct jb_station_reads *station, struct jb_fit_note *note);
bool jb_fit_word_order(const struct jb_station_reads *station, struct jb_fit_note *note);

void jb_wide_value_see(struct jb_wide_value *value, uint16_t first, uint16_t second);

#endif
