/* Any other YAML or JSON with an entry for each value: a list, whose headings are the keys. */
#include "dissectors/maps/formats/format.h"
#include "dissectors/maps/table/row.h"

enum { MOST_KEYS = 64, LONGEST_CELL = 1024 };

struct gathering {
    struct jb_sheet_writer writer;
    const char *keys[MOST_KEYS];
    size_t key_count;
    const struct jb_node *order;  /* a setting of the whole file */
    const struct jb_node *unread; /* one that may change addresses or values */
};

static bool is_record(const struct jb_node *item)
{
    static const char *const keys[] = {"address", "addr", "register", "reg", "Address", "Register"};
    bool has_address = false;
    for (size_t i = 0; i < JB_COUNT(keys) && !has_address; i++) {
        uint32_t address = 0;
        has_address = jb_cell_whole(jb_node_text(item, keys[i], ""), '.', &address) == NULL;
    }
    /* A station has an address and a type too. */
    return has_address &&
           jb_node_has(item, " type data_type datatype dataType unit scale Type Unit ") &&
           jb_node_first(jb_node_first(jb_node_at(item, "registers"))) == NULL;
}

/* MOST_KEYS if there is no room. */
static size_t place_of(struct gathering *gathering, const char *key)
{
    size_t place = 0;
    while (place < gathering->key_count && strcmp(gathering->keys[place], key) != 0) {
        place++;
    }
    if (place == gathering->key_count && place < MOST_KEYS) {
        gathering->keys[gathering->key_count++] = key;
    }
    return place;
}

/* Whether the entries may inherit something from it. */
static bool may_be_inherited(const struct jb_node *node)
{
    const struct jb_cell_words key = jb_words_of(node->key);
    struct jb_shape shape;
    if (jb_words_have(&key, JB_WORDS(TYPE_KEY))) {
        return jb_type_named(node->text, &shape) || jb_table_named(node->text) != 0;
    }
    return strcmp(node->text, "0") != 0 && jb_words_have(&key, JB_WORDS(SETTING_KEY));
}

static void note_settings(struct gathering *gathering, const struct jb_node *mapping)
{
    for (const struct jb_node *node = mapping->first; node != NULL; node = node->next) {
        if (node->kind != JB_NODE_SCALAR || jb_cell_is_blank(node->text)) {
            continue;
        }
        if (!jb_cell_has(node->key, JB_WORDS(ORDER_KEY))) {
            gathering->unread = may_be_inherited(node) ? node : gathering->unread;
        } else if (gathering->order == NULL) {
            gathering->order = node;
        } else if (strcmp(gathering->order->text, node->text) != 0 ||
                   strcmp(gathering->order->key, node->key) != 0) {
            gathering->unread = node;
        }
    }
}

static void note_keys(struct gathering *gathering, const struct jb_node *item,
                      const struct jb_node *owner)
{
    if (!is_record(item)) {
        if (!is_record(owner)) {
            note_settings(gathering, item);
        }
        return;
    }
    for (const struct jb_node *node = item->first; node != NULL; node = node->next) {
        /* What << merges from another file is not among the keys. */
        if (place_of(gathering, node->key) == MOST_KEYS || strcmp(node->key, "<<") == 0) {
            gathering->unread = node;
        }
    }
}

/* A list becomes "1,2", and a mapping "0=off|1=on". */
static const char *cell_of(const struct jb_node *node, struct jb_pool *pool)
{
    char storage[LONGEST_CELL];
    struct jb_text cell = JB_TEXT_IN(storage);
    if (node == NULL || node->kind == JB_NODE_SCALAR) {
        return node != NULL ? node->text : "";
    }
    const char *const separator = node->kind == JB_NODE_LIST ? "," : "|";
    for (const struct jb_node *part = node->first; part != NULL && cell.length + 1 < cell.capacity;
         part = part->next) {
        jb_text_add(&cell, part == node->first ? "" : separator);
        jb_text_add(&cell, part->key);
        jb_text_add(&cell, node->kind == JB_NODE_LIST ? "" : "=");
        jb_text_add(&cell, part->kind == JB_NODE_SCALAR ? part->text : "...");
    }
    return jb_pool_text(pool, cell.data, cell.length);
}

/* An entry's own key may be its name, and that of its list its table. */
static const char *stand_in(const struct gathering *gathering, const char *key,
                            const struct jb_walk *walk)
{
    if (strcmp(key, "key name") == 0) {
        return walk->item->key;
    }
    if (strcmp(key, "list table") == 0) {
        const char *const named =
            *walk->item->key != '\0' && walk->owner != NULL ? walk->owner->key : walk->list;
        return jb_table_named(named) != 0 ? named : "";
    }
    return gathering->order != NULL && jb_cell_has(key, JB_WORDS(ORDER_KEY)) &&
                   strstr(gathering->order->key, key) != NULL
               ? gathering->order->text
               : "";
}

static void add_record(struct gathering *gathering, const struct jb_walk *walk)
{
    for (size_t place = 0; place < gathering->key_count; place++) {
        const char *const key = gathering->keys[place];
        const char *const cell = cell_of(jb_node_at(walk->item, key), gathering->writer.pool);
        jb_sheet_put(&gathering->writer, place,
                     *cell != '\0' ? cell : stand_in(gathering, key, walk));
    }
    jb_sheet_end_row(&gathering->writer, walk->item->line);
}

static bool is_at_record(const struct jb_walk *walk)
{
    return is_record(walk->item);
}

static void add_header(struct gathering *gathering)
{
    bool has_order = false;
    for (size_t place = 0; gathering->order != NULL && place < gathering->key_count; place++) {
        has_order = has_order || (jb_cell_has(gathering->keys[place], JB_WORDS(ORDER_KEY)) &&
                                  strstr(gathering->order->key, gathering->keys[place]) != NULL);
    }
    if (gathering->order != NULL && !has_order) {
        place_of(gathering, gathering->order->key);
    }
    place_of(gathering, "key name");
    place_of(gathering, "list table");
    for (size_t place = 0; place < gathering->key_count; place++) {
        jb_sheet_put(&gathering->writer, place, gathering->keys[place]);
    }
    jb_sheet_end_row(&gathering->writer, 0);
}

static void read_all(struct jb_document *document, struct jb_map_reading *reading)
{
    struct jb_sheet sheet = {.is_of_records = true};
    struct gathering gathering = {.writer = {.sheet = &sheet, .pool = &document->pool}};
    for (struct jb_walk walk = {.path = {document->root}}; jb_walk_next(&walk);) {
        note_keys(&gathering, walk.item, walk.owner);
    }
    if (gathering.unread != NULL) {
        reading->messages->row = gathering.unread->line;
        jb_map_fail(reading->messages,
                    "this tool's format is not known, and %s may change its addresses or values. "
                    "Write the registers as CSV",
                    jb_excerpt_of(gathering.unread->key).text);
        return;
    }
    add_header(&gathering);
    for (struct jb_walk walk = {.path = {document->root}}; jb_walk_next(&walk);) {
        if (is_record(walk.item) && !reading->messages->failed) {
            add_record(&gathering, &walk);
        }
    }
    jb_map_notice(reading->messages,
                  "this tool's format is not known, so its keys are read as a list's headings");
    jb_table_read(&sheet, reading, true);
    jb_sheet_release(&sheet);
}

const struct jb_map_format jb_format_records = {
    .name = "a list of entries",
    .has_columns = true,
    .is_entry = is_at_record,
    .read = read_all,
};
