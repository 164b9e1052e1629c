#include "dissectors/alerts/windows.h"

#include <stdlib.h>

/* The recent traffic is one to two windows. Each is long enough to tell a rare fault's cause. */
#define SHORTEST_WINDOW (30 * JB_MINUTE)
/* No longer does a dead bus wait for a slower request to be missed too. */
#define LONGEST_DOUBT (2 * JB_MINUTE)

enum { FEWEST_RECORDS_OF_A_WINDOW = 2000 };

bool jb_windows_open(struct jb_windows *windows, int64_t given_timeout)
{
    windows->given_timeout = given_timeout;
    windows->older = jb_summary_create(given_timeout);
    return windows->older != NULL;
}

void jb_windows_close(struct jb_windows *windows)
{
    free(windows->older);
    free(windows->younger);
}

void jb_windows_add(struct jb_windows *windows, const struct jb_record *record,
                    const struct jb_frame *frame)
{
    jb_summary_add(windows->older, record, frame);
    if (windows->younger != NULL) {
        jb_summary_add(windows->younger, record, frame);
    }
}

void jb_windows_turn_if_due(struct jb_windows *windows, int64_t now)
{
    const struct jb_summary *const newest =
        windows->younger != NULL ? windows->younger : windows->older;
    if (newest->records < FEWEST_RECORDS_OF_A_WINDOW ||
        jb_summary_duration(newest) < SHORTEST_WINDOW) {
        return;
    }
    if (windows->younger != NULL) {
        free(windows->older);
        windows->older = windows->younger;
    }
    windows->younger = jb_summary_create(windows->given_timeout);
    if (windows->younger != NULL && windows->settings.length > 0) {
        struct jb_record settings = windows->settings;
        settings.start = settings.end = now;
        jb_summary_add(windows->younger, &settings, &windows->settings_frame);
    }
}

void jb_windows_keep_settings(struct jb_windows *windows, const struct jb_record *record,
                              const struct jb_frame *frame)
{
    windows->settings = *record;
    windows->settings.length = JB_MIN(record->length, sizeof windows->settings_bytes);
    windows->settings.bytes =
        memcpy(windows->settings_bytes, record->bytes, windows->settings.length);
    windows->settings_frame = *frame;
}

/* A master may read its drives only while they run. It is dead once its next slower class stops. */
int64_t jb_windows_shortest_stop(const struct jb_windows *windows)
{
    const struct jb_requests *const requests = &windows->older->evidence.recent.history.requests;
    int64_t fastest = JB_NEVER;
    int64_t next = JB_NEVER;
    for (size_t i = 1; i <= requests->count; i++) {
        const int64_t period = jb_beat_period(&requests->kinds[i].beat);
        fastest = period != JB_NO_TIME ? JB_MIN(fastest, period) : fastest;
    }
    for (size_t i = 1; i <= requests->count; i++) {
        const int64_t period = jb_beat_period(&requests->kinds[i].beat);
        next = period != JB_NO_TIME && period / 2 > fastest ? JB_MIN(next, period) : next;
    }
    return next <= LONGEST_DOUBT ? next + next / 4 : 0;
}
