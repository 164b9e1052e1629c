#include "dissectors/maps/formats/tree.h"

enum { MOST_KEYS = 1024 }; /* that are searched, so that a long mapping takes linear time */

const struct jb_node *jb_node_at(const struct jb_node *mapping, const char *key)
{
    const struct jb_node *node =
        mapping != NULL && mapping->kind == JB_NODE_MAPPING ? mapping->first : NULL;
    for (size_t count = 0; node != NULL && count < MOST_KEYS; node = node->next, count++) {
        if (strcmp(node->key, key) == 0) {
            return node;
        }
    }
    return NULL;
}

void jb_node_merge(struct jb_node *mapping, const struct jb_node *source, struct jb_pool *pool)
{
    const struct jb_node elsewhere = {.key = "<<", .text = source->text, .line = source->line};
    for (const struct jb_node *entry = source->kind == JB_NODE_MAPPING ? source->first : &elsewhere;
         entry != NULL && !pool->messages->failed; entry = entry->next) {
        struct jb_node *const copy = jb_node_at(mapping, entry->key) == NULL
                                         ? jb_pool_copy(pool, entry, sizeof *entry)
                                         : NULL;
        if (copy != NULL) {
            copy->next = mapping->first;
            mapping->first = copy;
        }
    }
}

const char *jb_node_text(const struct jb_node *mapping, const char *key, const char *fallback)
{
    const struct jb_node *const node = jb_node_at(mapping, key);
    return node != NULL && *node->text != '\0' ? node->text : fallback;
}

bool jb_node_has(const struct jb_node *mapping, const char *keys)
{
    const struct jb_node *node = jb_node_first(mapping);
    for (size_t count = 0; node != NULL && count < MOST_KEYS; node = node->next, count++) {
        if (jb_is_among(node->key, keys)) {
            return true;
        }
    }
    return false;
}

bool jb_node_whole(const struct jb_node *mapping, const char *key, uint32_t *number)
{
    const struct jb_node *const node = jb_node_at(mapping, key);
    if (node == NULL || strncmp(node->text, "0b", 2) != 0) {
        return node == NULL || jb_cell_whole(node->text, '.', number) == NULL;
    }
    const char *digit = node->text + 2;
    for (*number = 0; *digit == '0' || *digit == '1' || *digit == '_'; digit++) {
        *number = *digit == '_' ? *number : *number << 1 | (uint32_t)(*digit - '0');
    }
    return *digit == '\0';
}

bool jb_node_address(const struct jb_node *mapping, const char *key, struct jb_draft *draft)
{
    return (jb_node_at(mapping, key) != NULL && jb_node_whole(mapping, key, &draft->address)) ||
           jb_map_trouble(draft->reading->messages, JB_COST_ROW, jb_node_text(mapping, key, NULL),
                          "the %s is missing or not a number", key);
}

bool jb_node_real(const struct jb_node *node, double *number)
{
    uint32_t whole = 0;
    if (jb_cell_is_hex(node->text) && jb_cell_hex(node->text, &whole) == NULL) {
        *number = whole;
        return true;
    }
    return jb_cell_real(node->text, '.', number) == NULL;
}

double jb_node_factor(const struct jb_node *mapping, const char *key, double fallback,
                      struct jb_draft *draft)
{
    const struct jb_node *const node = jb_node_at(mapping, key);
    if (node != NULL && !jb_node_real(node, &fallback)) {
        jb_draft_show_raw(draft, jb_node_text(mapping, key, NULL),
                          "its scale or offset is not a plain number", NULL);
    }
    return fallback;
}

bool jb_node_flag(const struct jb_node *mapping, const char *key, struct jb_draft *draft)
{
    const char *const text = jb_node_text(mapping, key, "false");
    const bool is_set = jb_cell_is(text, " true yes on enable 1 ");
    if (!is_set && !jb_cell_is(text, " false no off disable 0 ")) {
        jb_tool_refuse(key, text, draft);
    }
    return is_set;
}

void jb_node_check_keys(const struct jb_node *mapping, const struct jb_tool *tool,
                        struct jb_draft *draft)
{
    for (const struct jb_node *node = jb_node_first(mapping); node != NULL; node = node->next) {
        if (strcmp(node->key, "<<") == 0) {
            jb_draft_show_raw(draft, node->text, "part of it is in another file",
                              "copy that part in");
        } else if (!jb_is_among(node->key, tool->understood) &&
                   !jb_is_among(node->key, tool->harmless)) {
            jb_tool_refuse("key", node->key, draft);
        }
    }
}

bool jb_walk_next(struct jb_walk *walk)
{
    const struct jb_node **const path = walk->path;
    do {
        const struct jb_node *next =
            walk->depth + 1 < JB_COUNT(walk->path) ? jb_node_first(path[walk->depth]) : NULL;
        for (; next == NULL && walk->depth > 0; walk->depth--) {
            next = path[walk->depth]->next;
        }
        if (next == NULL) {
            return false;
        }
        walk->item = path[++walk->depth] = next;
    } while (walk->item->kind != JB_NODE_MAPPING);
    const size_t keyed = walk->depth - (path[walk->depth - 1]->kind == JB_NODE_LIST);
    walk->list = path[keyed]->key;
    walk->owner = keyed > 0 ? path[keyed - 1] : NULL;
    return true;
}
