/* Reads timed bytes, the form that --raw-log writes. See docs/formats.md. */
#ifndef TIMED_BYTES_H
#define TIMED_BYTES_H

#include "capture/sources/file/reading.h"

bool is_timed_bytes(const uint8_t *start, size_t length);
void read_timed_bytes(struct reading *reading);

#endif
