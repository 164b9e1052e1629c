#include "capture/system/clock.h"

#include "dissectors/model/util.h"

#include <time.h>

#define SHORTEST_SLEEP (100 * JB_MILLISECOND)

static int64_t read_clock(clockid_t id)
{
    struct timespec time;
    clock_gettime(id, &time);
    return time.tv_sec * JB_SECOND + time.tv_nsec / 1000;
}

/* CLOCK_BOOTTIME is the monotonic clock that goes on counting while a laptop sleeps. */
static int64_t time_slept(void)
{
    const int64_t with_sleep = read_clock(CLOCK_BOOTTIME);
    return with_sleep - read_clock(CLOCK_MONOTONIC);
}

void capture_clock_start(struct capture_clock *clock)
{
    clock->offset = read_clock(CLOCK_REALTIME) - read_clock(CLOCK_BOOTTIME);
    clock->slept = time_slept();
}

int64_t capture_clock_now(const struct capture_clock *clock)
{
    return read_clock(CLOCK_BOOTTIME) + clock->offset;
}

int64_t capture_clock_take_sleep(struct capture_clock *clock)
{
    const int64_t sleep = time_slept() - clock->slept;
    if (sleep < SHORTEST_SLEEP) {
        return 0;
    }
    clock->slept += sleep;
    return sleep;
}
