/* The addresses that a station has been asked for, in fixed memory. */
#ifndef JB_RANGES_H
#define JB_RANGES_H

#include "dissectors/model/value.h"

enum { JB_MAX_RANGES = 48 };

struct jb_range {
    enum jb_space space;
    uint32_t first;
    uint32_t last;
};

/* In order of space and address; ranges that touch are joined. */
struct jb_ranges {
    size_t count;
    bool is_approximate; /* there were too many, so the nearest were joined too */
    struct jb_range items[JB_MAX_RANGES + 1];
};

void jb_ranges_add(struct jb_ranges *ranges, struct jb_range range);

/* "holding registers 0-14, 1000; coils 3". */
void jb_describe_ranges(const struct jb_ranges *ranges, struct jb_text *text);

#endif
