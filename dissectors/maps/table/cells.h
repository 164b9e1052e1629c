/* The cells of a register list that hold more than a plain number or word. */
#ifndef JB_MAP_CELLS_H
#define JB_MAP_CELLS_H

#include "dissectors/maps/shape.h"
#include "dissectors/maps/words.h"

/* "100", "0x64", "40001-40002", "40001 (0x0000)", "5.b8", "40001:3", "4x0001". */
struct jb_address_cell {
    uint32_t first;
    uint32_t span;   /* in addresses; 0 unless a range is given */
    int32_t bit;     /* or JB_ABSENT */
    uint32_t spaces; /* that a prefix names, or 0 */
    bool is_hex;
    bool has_six_digits;
    bool is_modicon; /* 4x0001, which counts from 1 unless the list has a 4x0000 */
};

/* Returns NULL, or what is wrong. `is_hex`: even without a mark. */
const char *jb_cell_address(const char *cell, bool is_hex, char decimal_mark,
                            struct jb_address_cell *address);

/* "4", "bit 4", "4-7", "4..7", "7:4". Moves past it. */
bool jb_read_bits(const char **text, uint32_t *first, uint32_t *count);

/* "2", "2 words", "4 bytes". `bits_each` is 0 unless the cell names its unit. */
bool jb_cell_size(const char *cell, uint32_t *size, uint32_t *bits_each);

/* A type with what may follow it: "u16_div10", "u32 (low word first)". `scale` is 0 for none. */
bool jb_cell_type(const char *cell, struct jb_shape *shape, double *scale);

/* The decimals of FIX2 or TEMP, which are the scale; JB_ABSENT for anything else. */
int jb_cell_fixed_point(const char *cell);

/* The decimals of a picture such as 0.00, XXX.X or %.1f; JB_ABSENT for anything else. */
int jb_cell_picture(const char *cell);

/* Whether a range implies a scale: "50~350 (5.0~35.0 °C)", or "0.0-99.9", where `scale` is 0. */
bool jb_cell_range_scale(const char *cell, double *scale);

/* The "V" of "V/bit" or "V per digit". */
struct jb_piece jb_unit_alone(const char *cell);

/* Whether two spellings are of one unit, as kWh and KWH, or °C and degC. */
bool jb_units_agree(const char *one, const char *other);

/* One that nobody counts in tens. */
bool jb_unit_is_fine(const char *unit);

/* Of a well-known one, such as kWh or °C. */
bool jb_cell_is_unit(const char *cell);
bool jb_begins_with_unit(const char *text);

/* A raw number beside what it stands for: "215 = 21.5 °C", "1 LSB = 0.1 V", "0-1000 = 0-100 %". */

/* Of two ranges, these are the upper ends. */
struct jb_example {
    double raw;
    double value;
    bool is_of_ranges;
    bool is_shifted;  /* their lower ends are not in that ratio */
    bool is_of_step;  /* "1 LSB", so that it gives the scale and cannot be a code */
    const char *rest; /* what follows, such as a unit */
};

/* Reads the start of the text. */
bool jb_example_read(const char *text, struct jb_example *example);

#endif
