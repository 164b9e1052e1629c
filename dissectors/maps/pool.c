#include "dissectors/maps/pool.h"

#include "dissectors/maps/words.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { BLOCK_SIZE = 32 * 1024, LEAST_ITEMS = 16, LONGEST_PRINTED = 512 };

struct jb_pool_block {
    struct jb_pool_block *previous;
    size_t size;
    max_align_t content[];
};

static void *take_aligned(struct jb_pool *pool, size_t size, size_t alignment)
{
    pool->used += (alignment - pool->used % alignment) % alignment;
    if (pool->last == NULL || pool->used + size > pool->last->size) {
        const size_t room = JB_MAX(size, (size_t)BLOCK_SIZE);
        if (room > JB_POOL_MAX_BYTES - pool->total) {
            jb_map_fail(pool->messages, "a map's content may take at most %d MiB",
                        JB_POOL_MAX_BYTES / (1024 * 1024));
            return NULL;
        }
        struct jb_pool_block *const block = calloc(1, sizeof *block + room);
        if (block == NULL) {
            jb_map_fail(pool->messages, "out of memory");
            return NULL;
        }
        block->previous = pool->last;
        block->size = room;
        pool->last = block;
        pool->used = 0;
        pool->total += room;
    }
    pool->used += size;
    return (char *)pool->last->content + pool->used - size;
}

void *jb_pool_take(struct jb_pool *pool, size_t size)
{
    return take_aligned(pool, size, sizeof(uint64_t));
}

const char *jb_pool_text(struct jb_pool *pool, const char *text, size_t length)
{
    char *const copy = length > 0 ? take_aligned(pool, length + 1, 1) : NULL;
    if (copy == NULL) {
        return "";
    }
    jb_cell_tidy(copy, (const uint8_t *)text, length);
    return copy;
}

void *jb_pool_copy(struct jb_pool *pool, const void *content, size_t size)
{
    void *const copy = jb_pool_take(pool, size);
    return copy != NULL ? memcpy(copy, content, size) : NULL;
}

const char *jb_pool_string(struct jb_pool *pool, const char *text)
{
    return jb_pool_text(pool, text, strlen(text));
}

const char *jb_pool_printf(struct jb_pool *pool, const char *format, ...)
{
    char text[LONGEST_PRINTED];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return jb_pool_string(pool, text);
}

void jb_pool_free(struct jb_pool *pool)
{
    while (pool->last != NULL) {
        struct jb_pool_block *const block = pool->last;
        pool->last = block->previous;
        free(block);
    }
    pool->total = 0;
}

void *jb_array_add(void *items, size_t *count, const void *item, size_t size,
                   struct jb_map_messages *messages)
{
    const bool is_full = *count == 0 || (*count >= LEAST_ITEMS && (*count & (*count - 1)) == 0);
    char *const grown =
        is_full ? realloc(items, JB_MAX(2 * *count, (size_t)LEAST_ITEMS) * size) : items;
    if (grown == NULL) {
        jb_map_fail(messages, "out of memory");
        return items;
    }
    memcpy(grown + (*count)++ * size, item, size);
    return grown;
}
