/*
 * The field model. Decoders describe their fields in constant tables and hand each occurrence
 * to a visitor. Text, JSON and Wireshark are three visitors of one decode.
 */
#ifndef JB_FIELD_H
#define JB_FIELD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* One entry of a list that ends with a NULL text. */
struct jb_name {
    uint32_t value;
    const char *text;
};

/* NULL if the list is NULL or lacks the value. */
const char *jb_name_of(const struct jb_name *names, uint32_t value);

enum jb_field_type {
    JB_FIELD_DECIMAL,
    JB_FIELD_HEX,
    JB_FIELD_ADDRESS, /* manuals use both bases, so both are shown */
    JB_FIELD_FLAG,
    JB_FIELD_BYTES,
    JB_FIELD_TEXT,
    JB_FIELD_GROUP, /* holds the fields up to the matching end_group; may repeat */
};

/* How a field appears in a frame's one-line description. */
enum jb_brief {
    JB_BRIEF_HIDDEN,
    JB_BRIEF_KEYED, /* "status 3" */
    JB_BRIEF_BARE,  /* its meaning if it has one, else its value */
    JB_BRIEF_TIMES, /* "x3", after the address that it counts from */
};

struct jb_field_def {
    const char *filter; /* "jbus.byte_count"; what follows the first dot is the JSON key */
    const char *label;
    enum jb_field_type type;
    uint8_t size; /* a number's width in bytes */
    enum jb_brief brief;
    const struct jb_name *names;
};

struct jb_field_table {
    const struct jb_field_def *defs;
    size_t count;
};

const char *jb_field_key(const struct jb_field_def *def);

/* Bytes of the record as they were on the wire. Empty for what is worked out from context. */
struct jb_span {
    size_t offset;
    size_t length;
};

struct jb_field {
    const struct jb_field_def *def;
    struct jb_span span;
    uint32_t number;
    const char *meaning; /* what the number stands for, or NULL */
    const uint8_t *data; /* bytes; or printable UTF-8, which is also terminated */
    size_t size;
};

struct jb_block;

/* Any callback may be NULL, and the work behind it is then skipped. */
struct jb_visitor {
    void *context;
    bool brief_only; /* wants no JB_BRIEF_HIDDEN field */
    void (*field)(void *context, const struct jb_field *field);
    void (*end_group)(void *context);
    /* Words or bits that a response returns or a request writes; see jb_block_values. */
    void (*block)(void *context, const struct jb_block *block);
};

#endif
