/* Ctrl-C and its kin only ask to stop, so that files are always closed whole. */
#ifndef SIGNALS_H
#define SIGNALS_H

#include <signal.h>
#include <stdbool.h>

/* With `survive_hangup`, losing the terminal is no reason to stop. */
void signals_install(bool survive_hangup);

/* How many times the user has asked to stop. */
int signals_stop_count(void);

/* Blocks the stop signals in this thread, and returns the mask as it was. */
sigset_t signals_block(void);
void signals_restore(const sigset_t *previous);

#endif
