/* The memory of one map's texts and enumerations, freed all at once. */
#ifndef JB_MAP_POOL_H
#define JB_MAP_POOL_H

#include "dissectors/maps/report.h"

struct jb_pool {
    struct jb_pool_block *last;
};

/* These return NULL after reporting a failure. */

/* Filled with zeros. */
void *jb_pool_take(struct jb_pool *pool, size_t size, struct jb_map_report *report);

/* A copy of a text that will be shown, if it is printable and short enough. `what` names it. */
const char *jb_pool_text(struct jb_pool *pool, const char *text, size_t length, const char *what,
                         struct jb_map_report *report);

void jb_pool_free(struct jb_pool *pool);

#endif
