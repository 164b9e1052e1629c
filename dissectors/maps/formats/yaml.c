/* YAML, into a tree. A tag such as !secret or !include is skipped, never followed. */
#include "dissectors/maps/formats/format.h"

#include <stdlib.h>
#include <yaml.h>

enum { MOST_ANCHORS = 1024, MOST_MERGES = 16, BYTES_PER_NODE = 64 };

struct anchor {
    const char *name;
    const struct jb_node *node;
    size_t weight; /* nodes, where a long text counts as several */
};

struct level {
    struct jb_node *node;
    struct jb_node *last;
    const char *key; /* that awaits its value */
    const char *anchor;
    size_t weight_before;
};

struct builder {
    struct jb_pool *pool;
    struct level levels[JB_TREE_MAX_DEPTH + 1];
    size_t depth;
    struct anchor anchors[MOST_ANCHORS];
    size_t anchor_count;
    size_t weight;
};

static const char *keep(struct builder *builder, const yaml_char_t *text)
{
    return text != NULL ? jb_pool_string(builder->pool, (const char *)text) : NULL;
}

static void add_anchor(struct builder *builder, struct anchor anchor)
{
    if (anchor.name != NULL && builder->anchor_count == MOST_ANCHORS) {
        jb_map_fail(builder->pool->messages, "more than %d anchors", MOST_ANCHORS);
    } else if (anchor.name != NULL) {
        builder->anchors[builder->anchor_count++] = anchor;
    }
}

/* A mapping's key is kept for the next node. NULL on a failure. */
static struct jb_node *add_node(struct builder *builder, struct jb_node content, size_t weight)
{
    struct level *const level = &builder->levels[builder->depth];
    builder->weight += weight;
    if (builder->weight > JB_TREE_MAX_NODES) {
        jb_map_fail(builder->pool->messages, "more than %d YAML nodes, with the aliases expanded",
                    JB_TREE_MAX_NODES);
        return NULL;
    }
    struct jb_node *const node = jb_pool_copy(builder->pool, &content, sizeof content);
    if (node == NULL) {
        return NULL;
    }
    node->key = level->key != NULL ? level->key : "";
    node->next = NULL;
    node->line = (uint32_t)builder->pool->messages->row;
    if (level->node->kind == JB_NODE_MAPPING && level->key == NULL) {
        level->key = node->text;
        return node;
    }
    *(level->last != NULL ? &level->last->next : &level->node->first) = node;
    level->last = node;
    level->key = NULL;
    return node;
}

/* The tools read YAML 1.1, where a bare 017 is octal. */
static const char *keep_value(struct builder *builder, const yaml_event_t *event)
{
    const char *const value = (const char *)event->data.scalar.value;
    const size_t length = strlen(value);
    if (event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE || *value != '0' || length > 12 ||
        strspn(value, "01234567") != length) {
        return keep(builder, event->data.scalar.value);
    }
    return jb_pool_printf(builder->pool, "%llu", strtoull(value, NULL, 8));
}

/* Any other, such as !include, !secret or !!binary, stands for what is not in the file. */
static bool is_plain_tag(const yaml_char_t *tag)
{
    const char *name = (const char *)tag;
    return tag == NULL || strcmp(name, "!") == 0 ||
           (jb_skip(&name, "tag:yaml.org,2002:") &&
            jb_is_among(name, " str int float bool null map seq merge "));
}

static void add_scalar(struct builder *builder, const yaml_event_t *event)
{
    const yaml_char_t *const tag = event->data.scalar.tag;
    const bool is_opaque = !is_plain_tag(tag);
    const char *const text = is_opaque ? keep(builder, tag) : keep_value(builder, event);
    const size_t weight = 1 + strlen(text) / BYTES_PER_NODE;
    const struct jb_node *const node = add_node(
        builder,
        (struct jb_node){.text = text,
                         .tagged = is_opaque ? keep(builder, event->data.scalar.value) : NULL},
        weight);
    if (node != NULL) {
        add_anchor(builder,
                   (struct anchor){keep(builder, event->data.scalar.anchor), node, weight});
    }
}

static void add_alias(struct builder *builder, const char *name)
{
    for (size_t i = builder->anchor_count; i-- > 0;) {
        if (strcmp(builder->anchors[i].name, name) == 0) {
            add_node(builder, *builder->anchors[i].node, builder->anchors[i].weight);
            return;
        }
    }
    jb_map_fail(builder->pool->messages, "the alias %s has no complete anchor before it",
                jb_excerpt_of(name).text);
}

static void open_level(struct builder *builder, enum jb_node_kind kind, const yaml_char_t *anchor,
                       const yaml_char_t *tag)
{
    if (builder->depth == JB_TREE_MAX_DEPTH) {
        jb_map_fail(builder->pool->messages, "YAML is nested more than %d deep", JB_TREE_MAX_DEPTH);
        return;
    }
    const size_t weight = builder->weight;
    const struct jb_node content =
        is_plain_tag(tag)
            ? (struct jb_node){.text = "", .kind = (uint8_t)kind}
            : (struct jb_node){.text = keep(builder, tag), .tagged = "", .kind = (uint8_t)kind};
    struct jb_node *const node = add_node(builder, content, 1);
    if (node != NULL) {
        builder->levels[++builder->depth] =
            (struct level){.node = node, .anchor = keep(builder, anchor), .weight_before = weight};
    }
}

/*
 * Leaves each key once, as PyYAML does: the last of a repeated key counts, a mapping's own keys
 * come before those that << merges, and of a list of merges the first comes first.
 */
static void close_node(struct builder *builder, struct jb_node *node)
{
    if (node->tagged != NULL) {
        node->kind = JB_NODE_SCALAR;
        node->first = NULL;
    }
    const struct jb_node *merged[MOST_MERGES];
    size_t merge_count = 0;
    for (struct jb_node **link = &node->first; node->kind == JB_NODE_MAPPING && *link != NULL;) {
        const struct jb_node rest = {.kind = JB_NODE_MAPPING, .first = (*link)->next};
        const bool is_merge = strcmp((*link)->key, "<<") == 0 && merge_count < MOST_MERGES;
        if (is_merge) {
            merged[merge_count++] = *link;
        }
        if (is_merge || jb_node_at(&rest, (*link)->key) != NULL) {
            *link = (*link)->next;
        } else {
            link = &(*link)->next;
        }
    }
    while (merge_count-- > 0) {
        const bool is_list = merged[merge_count]->kind == JB_NODE_LIST;
        for (const struct jb_node *source = is_list ? merged[merge_count]->first
                                                    : merged[merge_count];
             source != NULL; source = is_list ? source->next : NULL) {
            jb_node_merge(node, source, builder->pool);
        }
    }
}

static void take_event(struct builder *builder, const yaml_event_t *event)
{
    builder->pool->messages->row = event->start_mark.line + 1;
    if (event->type == YAML_SCALAR_EVENT) {
        add_scalar(builder, event);
    } else if (event->type == YAML_ALIAS_EVENT) {
        add_alias(builder, (const char *)event->data.alias.anchor);
    } else if (event->type == YAML_SEQUENCE_START_EVENT) {
        open_level(builder, JB_NODE_LIST, event->data.sequence_start.anchor,
                   event->data.sequence_start.tag);
    } else if (event->type == YAML_MAPPING_START_EVENT) {
        open_level(builder, JB_NODE_MAPPING, event->data.mapping_start.anchor,
                   event->data.mapping_start.tag);
    } else if ((event->type == YAML_SEQUENCE_END_EVENT || event->type == YAML_MAPPING_END_EVENT) &&
               builder->depth > 0) {
        const struct level *const level = &builder->levels[builder->depth--];
        close_node(builder, level->node);
        add_anchor(builder, (struct anchor){level->anchor, level->node,
                                            builder->weight - level->weight_before});
    }
}

/* The root is a list of the file's documents. */
static bool open_yaml(struct jb_document *document)
{
    struct builder *const builder = jb_pool_take(&document->pool, sizeof *builder);
    struct jb_node *const root = jb_pool_take(&document->pool, sizeof *root);
    yaml_parser_t parser;
    document->pool.messages->counts_lines = true;
    if (builder == NULL || root == NULL || yaml_parser_initialize(&parser) == 0) {
        return jb_map_fail(document->pool.messages, "out of memory");
    }
    *root = (struct jb_node){.key = "", .text = "", .kind = JB_NODE_LIST};
    builder->pool = &document->pool;
    builder->levels[0].node = root;
    yaml_parser_set_input_string(&parser, (const uint8_t *)document->text, strlen(document->text));
    struct jb_map_messages *const messages = document->pool.messages;
    for (bool has_ended = false; !has_ended && !messages->failed;) {
        yaml_event_t event;
        if (yaml_parser_parse(&parser, &event) == 0) {
            messages->row = parser.error == YAML_READER_ERROR ? 0 : parser.problem_mark.line + 1;
            jb_map_fail(messages, "not valid YAML: %s",
                        parser.problem != NULL ? parser.problem : "out of memory");
            break;
        }
        take_event(builder, &event);
        has_ended = event.type == YAML_STREAM_END_EVENT;
        yaml_event_delete(&event);
    }
    yaml_parser_delete(&parser);
    document->root = root;
    return !document->pool.messages->failed;
}

/* "key:", "key: value" or "- item". */
static bool is_yaml_line(const char *line)
{
    if (strncmp(line, "- ", 2) == 0 || strncmp(line, "-\n", 2) == 0) {
        return true;
    }
    const size_t label = strcspn(line, ":,;|\t\n");
    if (strncmp(line + label, ":\n", 2) == 0) {
        return true; /* "sensor meter:" */
    }
    const size_t key = strcspn(line, ":,;|\t \n");
    return key > 0 && line[key] == ':' && strchr(" \t\n", line[key + 1]) != NULL;
}

static bool begins_like_json(const char *text)
{
    text += strspn(text, " \t\n");
    text += *text == '[' ? 1 + strspn(text + 1, " \t\n") : 0;
    return *text == '{' && text[1 + strspn(text + 1, " \t\n")] == '"';
}

/* A table may have a title such as "Device: meter", but not mostly such lines. */
static bool holds_yaml(const char *text)
{
    enum { TRIED_LINES = 200 };
    if (begins_like_json(text)) {
        return true;
    }
    size_t lines = 0;
    size_t alike = 0;
    size_t indented = 0;
    for (const char *line = text; *line != '\0' && lines < TRIED_LINES;) {
        const char *const start = line + strspn(line, " ");
        if (strchr("#%\n", *start) == NULL && strncmp(start, "---", 3) != 0) {
            if (lines++ == 0 && !is_yaml_line(start)) {
                return false;
            }
            alike += is_yaml_line(start) || start > line;
            indented +=
                start > line || *start == '-' || strcspn(start, "[{\n") < strcspn(start, "\n");
        }
        line += strcspn(line, "\n");
        line += *line == '\n';
    }
    return 10 * alike >= 9 * lines && (indented > 0 || (alike == lines && lines > 0));
}

const struct jb_container jb_container_yaml = {.holds = holds_yaml, .open = open_yaml};
