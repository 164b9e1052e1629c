/* A YAML file as a tree. Every function takes NULL for a node that is not there. */
#ifndef JB_MAP_TREE_H
#define JB_MAP_TREE_H

#include "dissectors/maps/formats/tool.h"

enum {
    JB_TREE_MAX_DEPTH = 32,
    JB_TREE_MAX_NODES = 500000, /* with each alias counted in full */
};

enum jb_node_kind {
    JB_NODE_SCALAR,
    JB_NODE_LIST,
    JB_NODE_MAPPING,
};

/* An alias is a node that shares its children with the anchor's. */
struct jb_node {
    const char *key;    /* "" in a list */
    const char *text;   /* of a scalar; the tag, for one such as !secret */
    const char *tagged; /* what follows such a tag; NULL if there is none */
    struct jb_node *first;
    struct jb_node *next;
    uint32_t line;
    uint8_t kind;
};

/* A mapping has each key once, and holds what << merges into it. */
const struct jb_node *jb_node_at(const struct jb_node *mapping, const char *key);

static inline const struct jb_node *jb_node_first(const struct jb_node *node)
{
    return node != NULL ? node->first : NULL;
}

/* Adds the keys that the mapping lacks. A source that is not in the file stays under the key <<. */
void jb_node_merge(struct jb_node *mapping, const struct jb_node *source, struct jb_pool *pool);

/* The scalar at a key, or `fallback` if there is none. */
const char *jb_node_text(const struct jb_node *mapping, const char *key, const char *fallback);

/* Whether the mapping has one of the keys; see jb_is_among. */
bool jb_node_has(const struct jb_node *mapping, const char *keys);

bool jb_node_real(const struct jb_node *node, double *number); /* of one that is there */

/* Leaves `number` alone if the key is absent. False if it is there and no number. */
bool jb_node_whole(const struct jb_node *mapping, const char *key, uint32_t *number);

/* The same, but the row is left out, or the draft shown raw. An address must be there. */
bool jb_node_address(const struct jb_node *mapping, const char *key, struct jb_draft *draft);
double jb_node_factor(const struct jb_node *mapping, const char *key, double fallback,
                      struct jb_draft *draft);

/* False if the key is absent. The draft is shown raw if it is neither true nor false. */
bool jb_node_flag(const struct jb_node *mapping, const char *key, struct jb_draft *draft);

/* Shows the draft raw if the mapping has a key that the tool's table lacks. */
void jb_node_check_keys(const struct jb_node *mapping, const struct jb_tool *tool,
                        struct jb_draft *draft);

/* A walk over every mapping below the root, in the file's order. Begin with `path` at the root. */
struct jb_walk {
    const struct jb_node *path[JB_TREE_MAX_DEPTH + 2];
    size_t depth;
    const struct jb_node *item;
    const char *list;            /* the key of the list that the item is in */
    const struct jb_node *owner; /* the mapping with that key */
};

bool jb_walk_next(struct jb_walk *walk);

#endif
