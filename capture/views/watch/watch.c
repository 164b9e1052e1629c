#include "capture/views/watch/watch.h"

struct watch *watch_open(const struct view_options *options, struct error *error)
{
    (void)options;
    fail(error, "--watch is not built yet");
    return NULL;
}

void watch_see(struct watch *watch, const struct shown_record *shown)
{
    (void)watch;
    (void)shown;
}

void watch_close(struct watch *watch, bool linger)
{
    (void)watch;
    (void)linger;
}
