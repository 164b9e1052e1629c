/* The recent traffic of a bus: two summaries that overlap, so that the past can be dropped. */
#ifndef JB_ALERT_WINDOWS_H
#define JB_ALERT_WINDOWS_H

#include "dissectors/diagnosis/diagnosis.h"

struct jb_windows {
    int64_t given_timeout;
    struct jb_summary *older; /* the one that is diagnosed */
    struct jb_summary *younger;

    /* The latest, with which each new window starts. */
    struct jb_record settings;
    struct jb_frame settings_frame;
    uint8_t settings_bytes[JB_STATUS_PAYLOAD_SIZE];
};

/* Takes them zeroed. False if memory is short. */
bool jb_windows_open(struct jb_windows *windows, int64_t given_timeout);
void jb_windows_close(struct jb_windows *windows);

void jb_windows_add(struct jb_windows *windows, const struct jb_record *record,
                    const struct jb_frame *frame);

/* Copies a settings record, and does not add it. */
void jb_windows_keep_settings(struct jb_windows *windows, const struct jb_record *record,
                              const struct jb_frame *frame);

void jb_windows_turn_if_due(struct jb_windows *windows, int64_t now);

/* A shorter silence may be only the master's fast requests that have stopped. */
int64_t jb_windows_shortest_stop(const struct jb_windows *windows);

#endif
