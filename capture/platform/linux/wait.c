#include "capture/platform/wait.h"

#include "capture/platform/clock.h"
#include "capture/platform/linux/signal_mask.h"
#include "capture/platform/linux/timespec.h"
#include "dissectors/model/util.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <unistd.h>

/* Sleeps that are to end this close together are taken to have one deadline. */
#define TIMER_SLACK JB_MILLISECOND

struct wait_set {
    int descriptors[WAIT_SLOTS];
    int epoll; /* unlike poll, it returns early after a stop, a debugger or a frozen container */
    int schedstat; /* of this thread, or -1 */
    int timer;     /* it stays set from sleep to sleep: setting one costs a fifth of a read */
    int64_t rings_at;
};

struct wait_set *wait_set_create(void)
{
    struct wait_set *const set = malloc(sizeof *set);
    if (set == NULL) {
        return NULL;
    }
    set->epoll = epoll_create1(EPOLL_CLOEXEC);
    set->timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
    set->rings_at = JB_NEVER;
    set->schedstat = -1;
    if (set->epoll < 0 || set->timer < 0 ||
        epoll_ctl(set->epoll, EPOLL_CTL_ADD, set->timer,
                  &(struct epoll_event){.events = EPOLLIN}) != 0) {
        const int cause = errno;
        wait_set_destroy(set);
        errno = cause;
        return NULL;
    }
    for (size_t slot = 0; slot < WAIT_SLOTS; slot++) {
        set->descriptors[slot] = -1;
    }
    set->schedstat = open("/proc/thread-self/schedstat", O_RDONLY | O_CLOEXEC);
    return set;
}

void wait_set_destroy(struct wait_set *set)
{
    if (set != NULL) {
        close(set->epoll);
        close(set->timer);
        close(set->schedstat);
        free(set);
    }
}

bool wait_set_add(struct wait_set *set, size_t slot, system_handle handle)
{
    set->descriptors[slot] = (int)handle;
    struct epoll_event event = {.events = EPOLLIN, .data.u32 = 1U << slot};
    return epoll_ctl(set->epoll, EPOLL_CTL_ADD, set->descriptors[slot], &event) == 0;
}

void wait_set_remove(struct wait_set *set, size_t slot)
{
    epoll_ctl(set->epoll, EPOLL_CTL_DEL, set->descriptors[slot], NULL);
    set->descriptors[slot] = -1;
}

/* It never rings early. Setting it also silences one that has rung. */
static void set_timer(struct wait_set *set, int64_t duration)
{
    const bool is_endless = duration / JB_SECOND >= INT32_MAX / 2;
    const int64_t end = is_endless ? JB_NEVER : monotonic_time() + duration;
    if (set->rings_at < end || set->rings_at - end > TIMER_SLACK) {
        set->rings_at = is_endless ? JB_NEVER : end + TIMER_SLACK / 2;
        const int64_t delay = is_endless ? 0 : duration + TIMER_SLACK / 2;
        timerfd_settime(set->timer, 0, &(struct itimerspec){.it_value = timespec_of(delay)}, NULL);
    }
}

bool wait_set_sleep(struct wait_set *set, int64_t duration, unsigned *ready)
{
    set_timer(set, duration);
    struct epoll_event events[WAIT_SLOTS + 1];
    const int count = epoll_pwait(set->epoll, events, WAIT_SLOTS + 1, -1, signals_waiting_mask());
    *ready = 0;
    for (int i = 0; i < count; i++) {
        *ready |= events[i].data.u32;
    }
    return count >= 0;
}

/* Unlike epoll, poll makes a terminal hand over what is still on its way. */
unsigned wait_set_check(const struct wait_set *set)
{
    struct pollfd watched[WAIT_SLOTS];
    for (size_t slot = 0; slot < WAIT_SLOTS; slot++) {
        watched[slot] = (struct pollfd){.fd = set->descriptors[slot], .events = POLLIN};
    }
    poll(watched, WAIT_SLOTS, 0);
    unsigned ready = 0;
    for (size_t slot = 0; slot < WAIT_SLOTS; slot++) {
        ready |= watched[slot].revents != 0 ? 1U << slot : 0;
    }
    return ready;
}

/* The second number of schedstat is the nanoseconds spent ready to run but not running. */
bool wait_set_time_queued(const struct wait_set *set, int64_t *total)
{
    char counts[96] = "";
    if (pread(set->schedstat, counts, sizeof counts - 1, 0) <= 0) {
        return false;
    }
    *total = strtoll(counts + strcspn(counts, " "), NULL, 10) / 1000;
    return true;
}
