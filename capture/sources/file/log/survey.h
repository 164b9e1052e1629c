/* Tries every form on the lines at hand, to find the one that a log is in. */
#ifndef SURVEY_H
#define SURVEY_H

#include "capture/sources/file/log/form.h"

enum certainty {
    SURVEY_NOTHING,      /* no form fits these lines */
    SURVEY_EITHER_RADIX, /* hex and decimal fit equally, and no frame checks in either */
    SURVEY_SEEMS_HEX,    /* the same, but the numbers are padded as only hex is */
    SURVEY_UNCHECKED,    /* a list of bytes in which no frame checks */
    SURVEY_SURE,
};

struct survey {
    enum certainty certainty;
    const struct form *form;
    struct dialect dialect;
    bool has_nanoseconds;
};

/* The memory that a survey works in. */
struct survey_desk {
    struct parser parser;
    struct log_line line;
    struct sample samples[RADIX_COUNT];
};

/* The form of this --input-format, or NULL. */
const struct form *form_named(const char *name);

/* `given` is the --input-format, or NULL. Takes no line. */
struct survey survey_lines(struct survey_desk *desk, const struct lines *lines, const char *given);

#endif
