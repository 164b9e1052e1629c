/* The command line. */
#ifndef OPTIONS_H
#define OPTIONS_H

#include "capture/pipeline/job.h"

enum command {
    COMMAND_RUN,
    COMMAND_HELP,
    COMMAND_VERSION,
    COMMAND_LIST_PORTS,
};

enum colour_choice {
    COLOUR_AUTO,
    COLOUR_ALWAYS,
    COLOUR_NEVER,
};

struct options {
    enum command command;
    enum colour_choice colour;
    bool framing_is_named;
    struct job job;
};

/* False for wrong usage. The options point into `arguments`. */
bool options_parse(struct options *options, int count, char **arguments, struct error *error);

#endif
