/* What to tell a user whose bytes do not make frames. */
#ifndef ADVICE_H
#define ADVICE_H

#include "capture/pipeline/recorder.h"

/* Says so, with what to try, if there are at least `bytes` bytes and no frame has checked. */
bool advise_if_nothing_checks(const struct job *job, const struct tally *tally, uint64_t bytes,
                              struct output *messages);

#endif
