/* Ends a worker thread without waiting for it for ever. */
#ifndef ENDING_H
#define ENDING_H

#include "capture/platform/thread.h"

/* Start it zeroed. The monitor that the thread waits on guards it. */
struct ending {
    bool is_asked;
    bool has_come;
};

/* Asks, and waits. False if the thread has not ended by then. Join it either way. */
bool ending_await(struct ending *ending, struct monitor *monitor, int64_t patience);

/* The thread's last act. */
void ending_confirm(struct ending *ending, struct monitor *monitor);

#endif
