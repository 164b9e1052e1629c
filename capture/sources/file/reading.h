/* What each reader of a kind of file works with. */
#ifndef READING_H
#define READING_H

#include "capture/pipeline/intake.h"
#include "capture/sources/file/input.h"

struct reading {
    const struct job *job;
    struct output *messages;
    struct error *error;
    struct recorder *recorder; /* takes finished records */
    struct intake intake;      /* takes reads */
    struct input input;
};

/* Sets the line as the file states it, except for what the user has given. */
void reading_set_line(struct reading *reading, struct jb_line line, enum jb_line_basis basis);

#endif
