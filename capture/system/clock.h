/* Wall time as it was at the start, carried on by a clock that never steps. */
#ifndef CLOCK_H
#define CLOCK_H

#include <stdint.h>

struct capture_clock {
    int64_t offset;
    int64_t slept; /* as last reported */
};

void capture_clock_start(struct capture_clock *clock);
int64_t capture_clock_now(const struct capture_clock *clock);

/* How long the computer has been suspended since the last call, or 0. */
int64_t capture_clock_take_sleep(struct capture_clock *clock);

#endif
