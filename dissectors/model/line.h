/* A serial line's speed and character format. */
#ifndef JB_LINE_H
#define JB_LINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    JB_SLOWEST_BAUD = 50,
    JB_FASTEST_BAUD = 12000000,
    JB_USUAL_BAUD = 9600,
};

enum jb_parity {
    JB_PARITY_NONE = 'N',
    JB_PARITY_EVEN = 'E',
    JB_PARITY_ODD = 'O',
    JB_PARITY_MARK = 'M',
    JB_PARITY_SPACE = 'S',
    JB_PARITY_UNKNOWN = '?', /* the adapter cannot reveal it */
};

struct jb_format {
    uint8_t data_bits; /* 0: the format is not known */
    enum jb_parity parity;
    uint8_t stop_bits;
};

struct jb_line {
    uint32_t baud; /* 0: not known */
    struct jb_format format;
};

#define JB_FORMAT_8N1 ((struct jb_format){8, JB_PARITY_NONE, 1})

struct jb_format_name {
    char text[4];
};

/* Reads "8E1" and the like, in either case. */
bool jb_format_parse(struct jb_format *format, const char *text);
struct jb_format_name jb_format_name(struct jb_format format);
bool jb_format_has_parity(struct jb_format format);

/* Reads a decimal speed within the limits above. */
bool jb_baud_parse(uint32_t *baud, const char *text);

bool jb_line_equal(struct jb_line first, struct jb_line second);

/* For 7-bit text heard as 8 bits: NONE if bit 7 is clear, UNKNOWN if it follows no rule. */
enum jb_parity jb_parity_in_bit_7(const uint8_t *bytes, size_t length);

/* Nanoseconds a character takes. What is not known counts as 9600 8N1. */
int64_t jb_line_character_ns(struct jb_line line);

#endif
