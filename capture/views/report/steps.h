/* Cuts a capture of any length into a fixed number of steps, which double in width as it grows. */
#ifndef REPORT_STEPS_H
#define REPORT_STEPS_H

#include "capture/views/view.h"

enum { MOST_STEPS = 256 };

/* A position is a time, or a record number where the capture has no times. */
struct steps {
    size_t count; /* 0 before the first record */
    bool is_timed;
    int64_t width;
    int64_t first; /* the first step starts at first x width */
    int64_t least;
    int64_t most;
    size_t current;     /* the step in which the latest record starts */
    size_t current_end; /* and the one in which it ends */
    uint64_t undated;   /* records with no time in a capture that has times */
};

/* Where the content of each step must go after the steps have changed. */
struct regrouping {
    size_t count;
    size_t moved_to[MOST_STEPS];
};

/* True if the steps have changed to make room for the record: `regrouping` then says how. */
bool steps_advance(struct steps *steps, const struct shown_record *shown,
                   struct regrouping *regrouping);

/* How many of the latest record's bytes had come by the end of one of its steps. */
size_t steps_bytes_until(const struct steps *steps, const struct shown_record *shown, size_t step);

/* The step of the request that this record shows to have had no answer. */
size_t steps_of_unanswered(const struct steps *steps, const struct shown_record *shown);

struct step_set {
    uint64_t bits[MOST_STEPS / 64];
};

static inline void step_set_add(struct step_set *set, size_t step)
{
    set->bits[step / 64] |= UINT64_C(1) << step % 64;
}

static inline bool step_set_has(const struct step_set *set, size_t step)
{
    return (set->bits[step / 64] >> step % 64 & 1U) != 0;
}

size_t step_set_count(const struct step_set *set);
void step_set_regroup(struct step_set *set, const struct regrouping *regrouping);

#endif
