#include "capture/system/signals.h"

#include <pthread.h>
#include <stdatomic.h>

/* A handler has no other way out. NOLINTNEXTLINE(*-avoid-non-const-global-variables) */
static atomic_int stop_count;

static void ask_to_stop(int signal_number)
{
    /* A dropped terminal can send several hangups; that is no impatience. */
    if (signal_number != SIGHUP || atomic_load(&stop_count) == 0) {
        atomic_fetch_add(&stop_count, 1);
    }
}

void signals_install(bool survive_hangup)
{
    /* Without SA_RESTART, a blocking read or open returns. */
    const struct sigaction stop = {.sa_handler = ask_to_stop};
    const struct sigaction ignore = {.sa_handler = SIG_IGN};
    struct sigaction hangup;
    sigaction(SIGHUP, NULL, &hangup);
    sigaction(SIGHUP, survive_hangup || hangup.sa_handler == SIG_IGN ? &ignore : &stop, NULL);
    sigaction(SIGINT, &stop, NULL);
    sigaction(SIGTERM, &stop, NULL);
    /* These two become errors of write(), which are handled where they occur. */
    sigaction(SIGPIPE, &ignore, NULL);
    sigaction(SIGXFSZ, &ignore, NULL);
}

int signals_stop_count(void)
{
    return atomic_load(&stop_count);
}

sigset_t signals_block(void)
{
    sigset_t stops;
    sigset_t previous;
    sigemptyset(&stops);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    sigaddset(&stops, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &stops, &previous);
    return previous;
}

void signals_restore(const sigset_t *previous)
{
    pthread_sigmask(SIG_SETMASK, previous, NULL);
}
