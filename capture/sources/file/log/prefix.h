/* What stands before the bytes on a line: times, directions, counters and a logger's tags. */
#ifndef PREFIX_H
#define PREFIX_H

#include "capture/sources/file/log/stamp.h"
#include "capture/sources/file/log_read.h"

/* A word such as "TX" or "Reply", or an arrow. Returns the rest of the text, or NULL. */
const char *scan_direction(const char *text, enum side *side);

/* Passes over times, bracketed tags and punctuation. */
const char *skip_tags(const char *text);

/* Passes over a line number or an offset, as in "000012-01 03" and "12: 01 03". */
const char *skip_counter(const char *text);

/* The start of the next word or arrow. */
const char *skip_word(const char *text);

/* The first time that stands before `end`, or JB_NO_TIME. */
int64_t find_time(const char *text, const char *end, struct log_clock *clock);

/* The first direction that stands before `end`. */
enum side find_direction(const char *text, const char *end);

#endif
