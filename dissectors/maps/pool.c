#include "dissectors/maps/pool.h"

#include "dissectors/maps/map.h"

#include <stdlib.h>

struct jb_pool_block {
    struct jb_pool_block *previous;
    max_align_t content[];
};

void *jb_pool_take(struct jb_pool *pool, size_t size, struct jb_map_report *report)
{
    struct jb_pool_block *const block = calloc(1, sizeof *block + size);
    if (block == NULL) {
        jb_map_fail(report, "out of memory");
        return NULL;
    }
    block->previous = pool->last;
    pool->last = block;
    return block->content;
}

const char *jb_pool_text(struct jb_pool *pool, const char *text, size_t length, const char *what,
                         struct jb_map_report *report)
{
    if (length > JB_MAP_MAX_TEXT) {
        jb_map_fail(report, "%s %s is longer than %d bytes", what, jb_excerpt_of(text).text,
                    JB_MAP_MAX_TEXT);
        return NULL;
    }
    char storage[2 * JB_MAP_MAX_TEXT];
    struct jb_text escaped = JB_TEXT_IN(storage);
    jb_text_add_printable(&escaped, text, length);
    if (escaped.length != length) {
        jb_map_fail(report, "%s %s holds a control character", what, jb_excerpt_of(text).text);
        return NULL;
    }
    char *const copy = jb_pool_take(pool, length + 1, report);
    return copy != NULL ? memcpy(copy, text, length) : NULL;
}

void jb_pool_free(struct jb_pool *pool)
{
    while (pool->last != NULL) {
        struct jb_pool_block *const block = pool->last;
        pool->last = block->previous;
        free(block);
    }
}
