/* Takes the terminal over, and gives it back. */
#ifndef WATCH_TERMINAL_H
#define WATCH_TERMINAL_H

#include "capture/system/error.h"

#include <signal.h>
#include <stdio.h>
#include <termios.h>

struct terminal {
    FILE *keys;
    void *screen; /* of curses; NULL unless it is started */
    struct termios modes;
    struct sigaction on_resize;
    struct sigaction on_suspend;
    char farewell[128]; /* what brings back the shell's screen and cursor */
};

/* These two write nothing, so they cannot block. A resize is posted to the eventfd `wake`. */
bool terminal_open(struct terminal *terminal, int wake, struct error *error);
void terminal_close(struct terminal *terminal);

/* These three are for the drawing thread. */
bool terminal_start(struct terminal *terminal);
void terminal_stop(struct terminal *terminal);
/* Returns whether the size has changed. */
bool terminal_follow_size(void);

/* For a terminal that takes no output: drops what waits, and restores what it can at once. */
void terminal_abandon(const struct terminal *terminal);

#endif
