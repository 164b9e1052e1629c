/* Reads a text log in any of the known forms. See docs/logs.md. */
#ifndef LOG_READER_H
#define LOG_READER_H

#include "capture/sources/file/reading.h"

#define LOG_FORM_NAMES "bytes, socat, libmodbus, pymodbus, saleae, dump, ascii, hex or decimal"

bool log_form_exists(const char *name);

void read_log(struct reading *reading);

#endif
