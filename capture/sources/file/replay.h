/* Reads a capture or a log, whose kind is told by its content. */
#ifndef REPLAY_H
#define REPLAY_H

#include "capture/pipeline/job.h"
#include "capture/system/output.h"

bool replay_run(const struct job *job, struct output *messages, struct error *error);

#endif
