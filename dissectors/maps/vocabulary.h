/* The words of a map, in English and French. Case, accents, spaces and punctuation do not count. */
#ifndef JB_MAP_VOCABULARY_H
#define JB_MAP_VOCABULARY_H

#include "dissectors/model/device.h"

enum jb_column {
    JB_COLUMN_ADDRESS,
    JB_COLUMN_NAME,
    JB_COLUMN_TYPE, /* a map needs these three */
    JB_COLUMN_SCALE,
    JB_COLUMN_UNIT,
    JB_COLUMN_TABLE,
    JB_COLUMN_ORDER,
    JB_COLUMN_BIT,
    JB_COLUMN_LENGTH,
    JB_COLUMN_ENUMERATION,
    JB_COLUMN_COUNT,
};

enum jb_heading_sense {
    JB_HEADING_PLAIN,
    JB_HEADING_HEX,        /* addresses need no 0x */
    JB_HEADING_BYTE_ORDER, /* "little" may then be about words or bytes */
};

struct jb_heading {
    enum jb_column column;
    int rank; /* of two headings for one column, the lower counts: "name" before "description" */
    enum jb_heading_sense sense;
    const char *spellings;
};

const char *jb_column_name(enum jb_column column);

/* NULL for a heading that means nothing to us. */
const struct jb_heading *jb_heading_named(const char *cell);

/* These set the variable's type, space or order. False if the word is unknown. */
bool jb_map_type_named(const char *cell, struct jb_variable *variable);
bool jb_map_table_named(const char *cell, struct jb_variable *variable);
bool jb_map_order_named(const char *cell, enum jb_heading_sense sense,
                        struct jb_variable *variable);

/* "holding"; "" for a set of several spaces. */
const char *jb_map_table_name(uint32_t spaces);

/* "CDAB". */
const char *jb_map_order_name(const struct jb_variable *variable);

/* Empty, or a dash or the like that stands for nothing. */
bool jb_cell_is_blank(const char *cell);

#endif
