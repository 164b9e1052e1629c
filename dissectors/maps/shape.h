/* The words that say what a value's bits are: its type, its order and its table. */
#ifndef JB_MAP_SHAPE_H
#define JB_MAP_SHAPE_H

#include "dissectors/maps/settings.h"

#define JB_BIT_TABLES (1U << JB_SPACE_COIL | 1U << JB_SPACE_DISCRETE)
#define JB_WORD_TABLES (1U << JB_SPACE_HOLDING | 1U << JB_SPACE_INPUT)

enum jb_coding {
    JB_CODING_UNSIGNED,
    JB_CODING_SIGNED,
    JB_CODING_EITHER, /* a whole number whose sign is not stated */
    JB_CODING_FLOAT,
    JB_CODING_BCD,
    JB_CODING_BIT,
    JB_CODING_TEXT,
};

/* A type's name whose width differs from one maker to the next. */
enum jb_loose_width {
    JB_WIDTH_FIXED,
    JB_WIDTH_OF_INT,
    JB_WIDTH_OF_LONG,
    JB_WIDTH_OF_FLOAT,
    JB_WIDTH_OF_SHORT, /* fixed too, but it hints that an int is wider */
};

struct jb_shape {
    enum jb_coding coding;
    enum jb_loose_width width;
    uint32_t words; /* 0 for a text or BCD that does not say */
    uint32_t bit;
    uint32_t bits; /* 0: all of the words */
    enum jb_word_order order;
    bool low_byte_first;
    bool is_boolean; /* any value but 0 counts as 1 */
    bool is_half;    /* IEEE's float of one word; a maker's "float16" may be a scaled integer */
    bool is_little;  /* "little-endian", which is said both of words and of bytes */
};

/* These three return false if the cell means nothing to us. */

/* "u16", "INT32", "Float (CDAB)", "32-bit signed integer", "string[6]", "bool (bit 4)". */
bool jb_type_named(const char *cell, struct jb_shape *shape);

/* `of_bytes`: the column speaks of byte order. */
bool jb_order_named(const char *cell, bool of_bytes, struct jb_shape *shape);

/* Narrows the shape to a mask's bits. False unless they are side by side. */
bool jb_shape_mask(struct jb_shape *shape, uint64_t mask);

/* These three give a set of jb_space_bit(), or 0. */
uint32_t jb_table_named(const char *cell);
uint32_t jb_tables_of_functions(const char *cell);
uint32_t jb_tables_of_prefix(uint32_t digit); /* the 4 of 40001 */

/* "holding"; "" for a set of several spaces. */
const char *jb_map_table_name(uint32_t spaces);

#endif
