#include "capture/system/ending.h"

#include "capture/platform/clock.h"

bool ending_await(struct ending *ending, struct monitor *monitor, int64_t patience)
{
    const int64_t deadline = monotonic_time() + patience;
    monitor_lock(monitor);
    ending->is_asked = true;
    monitor_notify(monitor);
    while (!ending->has_come && monotonic_time() < deadline) {
        monitor_wait(monitor, deadline);
    }
    const bool has_come = ending->has_come;
    monitor_unlock(monitor);
    return has_come;
}

void ending_confirm(struct ending *ending, struct monitor *monitor)
{
    monitor_lock(monitor);
    ending->has_come = true;
    monitor_notify(monitor);
    monitor_unlock(monitor);
}
