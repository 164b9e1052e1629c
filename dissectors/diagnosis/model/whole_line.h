/* Failures that no one exchange shows: a master that stops, and a line on which nothing checks. */
#ifndef JB_WHOLE_LINE_H
#define JB_WHOLE_LINE_H

#include "dissectors/diagnosis/model/model.h"

/* About one byte of noise in this many belongs to a frame that holds by chance. */
enum { JB_BYTES_FOR_ONE_BY_CHANCE = 50 };

/* These add to the model's `added`. */
void jb_find_stops(struct jb_model *model);
bool jb_find_nothing_checks(struct jb_model *model);

/* A log without any frame, in which the program sends other bytes, or the messages start alike. */
bool jb_logs_other_messages(const struct jb_model *model);

#endif
