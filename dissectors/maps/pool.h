/* Memory that is freed all at once: of one map, or of the file that it is read from. */
#ifndef JB_MAP_POOL_H
#define JB_MAP_POOL_H

#include "dissectors/maps/messages.h"

enum { JB_POOL_MAX_BYTES = 48 * 1024 * 1024 };

struct jb_pool {
    struct jb_map_messages *messages; /* told of a failure */
    struct jb_pool_block *last;
    size_t used; /* of that block */
    size_t total;
};

/* Filled with zeros, or with a copy. NULL after a failure. */
void *jb_pool_take(struct jb_pool *pool, size_t size);
void *jb_pool_copy(struct jb_pool *pool, const void *content, size_t size);

/* A terminated copy, tidied like a cell. "" after a failure. */
const char *jb_pool_text(struct jb_pool *pool, const char *text, size_t length);
const char *jb_pool_string(struct jb_pool *pool, const char *text);
const char *jb_pool_printf(struct jb_pool *pool, const char *format, ...) JB_PRINTF(2, 3);

void jb_pool_free(struct jb_pool *pool);

/* Adds an item to an array from malloc, and returns the array. On a failure, that is unchanged. */
void *jb_array_add(void *items, size_t *count, const void *item, size_t size,
                   struct jb_map_messages *messages);

#endif
