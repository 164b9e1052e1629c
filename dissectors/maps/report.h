/* What the user is told about a map: its first mistake, or else any notices. */
#ifndef JB_MAP_REPORT_H
#define JB_MAP_REPORT_H

#include "dissectors/model/text.h"

struct jb_map_report {
    struct jb_text *message;
    size_t start; /* the message's length before we added to it */
    const char *file;
    size_t row; /* from 1, as a spreadsheet counts; 0: the whole file */
    bool failed;
};

/* Always returns false. */
bool jb_map_fail(struct jb_map_report *report, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

void jb_map_notice(struct jb_map_report *report, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

struct jb_excerpt {
    char text[64];
};

/* The start of a cell, printable and in quotes. */
struct jb_excerpt jb_excerpt_of(const char *cell);

#endif
