/* Bytes as people and programs write them: "01 03", "0x1, 0x3", "01-03", "0103", "[1, 3]". */
#ifndef BYTE_LIST_H
#define BYTE_LIST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum radix {
    RADIX_HEX,
    RADIX_DECIMAL,
    RADIX_COUNT,
};

enum {
    SEPARATOR_NONE = 0,     /* a single byte */
    SEPARATOR_PACKED = 'p', /* digits run together */
    SEPARATOR_COUNT = 128,
};

struct byte_list {
    size_t count;
    const char *rest; /* what follows its last byte */
    char separator;   /* the first one: a space, a punctuation mark, or one of the above */
    bool is_prefixed; /* with 0x or the like, so surely hex */
    bool is_unpadded; /* some byte has one digit */
    bool has_leading_zero;
    bool is_broken; /* it stops at what looks like a mistyped or cut byte */
};

/* `bytes` has room for one byte per character of `text`. */
struct byte_list byte_list_read(const char *text, enum radix radix, uint8_t *bytes);

/* The text without the punctuation that can stand between bytes. */
const char *skip_separators(const char *text);

/* Whether four bytes in hex follow each other anywhere before `end`, which may be NULL. */
bool has_run_of_bytes(const char *text, const char *end);

#endif
