/* The findings that show only across several records: short gaps, two masters, nothing valid. */
#ifndef JB_BUS_WATCH_H
#define JB_BUS_WATCH_H

#include "dissectors/analysis/status.h"
#include "dissectors/protocols/exchanges.h"

struct jb_bus_watch {
    int64_t last_frame_end; /* 0: not known */
    uint64_t bytes_since_valid;
    uint8_t short_gaps_in_a_row[2][256]; /* before requests, and before responses, by station */
    unsigned interruptions;
    uint64_t last_interruption; /* the request that was interrupted */
    int64_t shortest_wait;      /* before a late answer; 0 until there is one */
    bool has_had_surplus;
};

int64_t jb_bus_watch_gap(const struct jb_bus_watch *watch, const struct jb_record *record,
                         const struct jb_frame *frame);

/* Call for each frame and each run of noise, once it is paired. */
void jb_bus_watch_follow(struct jb_bus_watch *watch, const struct jb_settings *settings,
                         const struct jb_exchanges *exchanges, const struct jb_record *record,
                         struct jb_frame *frame);

#endif
