/* A map's file and its limits, and what the user settles where the file cannot. */
#ifndef JB_MAP_SETTINGS_H
#define JB_MAP_SETTINGS_H

#include "dissectors/model/device.h"

enum {
    JB_MAP_MAX_BYTES = 16 * 1024 * 1024,
    JB_MAP_MAX_VARIABLES = 20000,
    JB_MAP_MAX_TEXT = 255,          /* bytes of a name, a unit or the meaning of a value */
    JB_MAP_MAX_MEANINGS = 1024,     /* in one enumeration, and codes in one alarm */
    JB_MAP_MESSAGE_SIZE = 32 * 1024 /* enough for all that is said of one map */
};

struct jb_map_file {
    const char *path; /* the map is called by its base name, without the extension */
    const uint8_t *bytes;
    size_t length;
};

/* What a column of a register list can be for. */
enum jb_column {
    JB_COLUMN_ADDRESS,
    JB_COLUMN_NAME,
    JB_COLUMN_TYPE,
    JB_COLUMN_SCALE,
    JB_COLUMN_UNIT,
    JB_COLUMN_TABLE,
    JB_COLUMN_ORDER,
    JB_COLUMN_BIT,
    JB_COLUMN_LENGTH,
    JB_COLUMN_ENUMERATION,
    JB_COLUMN_OFFSET,
    JB_COLUMN_MISSING,
    JB_COLUMN_ALARM,
    JB_COLUMN_RAW_REASON,
    JB_OWN_COLUMN_COUNT, /* those above are the ones that we write, in that order */
    JB_COLUMN_ASSUMED = JB_OWN_COLUMN_COUNT, /* and this after them, if a row needs it */
    JB_COLUMN_DIVISOR,
    JB_COLUMN_EXPONENT,
    JB_COLUMN_DECIMALS,
    JB_COLUMN_FORMAT,
    JB_COLUMN_FORMULA,
    JB_COLUMN_FUNCTION,
    JB_COLUMN_LAST_ADDRESS,
    JB_COLUMN_BYTE_ORDER,
    JB_COLUMN_MASK,
    JB_COLUMN_SIGNED,
    JB_COLUMN_LEAST,
    JB_COLUMN_BASE,
    JB_COLUMN_IGNORED,
    JB_COLUMN_COUNT,
};

/* As in --column and in our own CSV: "word order". */
const char *jb_column_name(enum jb_column column);

enum jb_numbering {
    JB_NUMBERING_UNSTATED, /* as on the wire, unless the file shows otherwise */
    JB_NUMBERING_WIRE,
    JB_NUMBERING_FROM_1,
    JB_NUMBERING_4XXXX, /* from 1, after a digit that names the table */
};

enum jb_scale_option {
    JB_SCALE_UNSTATED,
    JB_SCALE_MULTIPLIES,
    JB_SCALE_DIVIDES,
};

enum jb_word_order {
    JB_ORDER_UNSTATED,
    JB_ORDER_HIGH_FIRST,
    JB_ORDER_LOW_FIRST,
};

enum {
    JB_MAP_MAX_CHOSEN_COLUMNS = 32,
    JB_MAP_SPEC_SIZE = 8192,
};

struct jb_chosen_column {
    enum jb_column column;
    const char *heading; /* or the column's number or letter; empty: the file has none */
};

/* All 0 is the default. */
struct jb_map_settings {
    enum jb_numbering numbering;
    enum jb_scale_option scale;
    enum jb_word_order word_order;
    const char *sheet;
    const char *encoding; /* iconv's name for that of a text which is not UTF-8, or NULL */
    struct jb_chosen_column columns[JB_MAP_MAX_CHOSEN_COLUMNS];
    size_t column_count;
    uint8_t station;              /* the only one that the map is for, or 0 */
    bool is_bound;                /* to stations, and not only described */
    const struct jb_device *base; /* a built-in device to lay the rows over */
    bool is_stored;               /* by us, in a capture, so that each cell means just itself */
};

/* `key` is an option's name. Keeps `value`. Returns NULL, or what the value should have been. */
const char *jb_map_settings_take(struct jb_map_settings *settings, const char *key,
                                 const char *value);

/* For `station`: the one address that is marked, or 0 if there are more. */
uint8_t jb_only_address(const bool addresses[256]);

/* "sepam15+site.csv,numbering=1,scale=divides", taken apart. It points into itself. */
struct jb_map_spec {
    const char *path;
    struct jb_map_settings settings;
    char storage[JB_MAP_SPEC_SIZE];
};

/* What the text says overrules `common`. False, with the reason in `complaint`, if it is wrong. */
bool jb_map_spec_parse(struct jb_map_spec *spec, const char *text,
                       const struct jb_map_settings *common, struct jb_text *complaint);

#endif
