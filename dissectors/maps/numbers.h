/* The numbers in cells, however a spreadsheet has spelt them, and whatever the locale. */
#ifndef JB_MAP_NUMBERS_H
#define JB_MAP_NUMBERS_H

#include "dissectors/maps/words.h"
#include "dissectors/model/device.h"

/* These return NULL, or what is wrong with the cell: "is not a number". */

/* `decimal_mark` is the file's, or 0 if unknown. It only serves to tell what 1,000 means. */
const char *jb_cell_whole(const char *cell, char decimal_mark, uint32_t *number);
const char *jb_cell_real(const char *cell, char decimal_mark, double *number);

/* With or without 0x, 16#, $, &H or a final h. */
const char *jb_cell_hex(const char *cell, uint32_t *number);

/* Whether it has one of those marks. */
bool jb_cell_is_hex(const char *cell);

/* The decimal mark that the cell shows for certain, or 0. */
char jb_cell_decimal_mark(const char *cell);

/* The next number of a text, with its sign, in decimal or marked hex. Moves past it. */
bool jb_read_integer(const char **text, uint64_t *magnitude, bool *negative);

/* The same for a decimal one that may have a fraction, without a sign and with one. */
bool jb_read_real(const char **text, char decimal_mark, double *number);
bool jb_read_signed(const char **text, char decimal_mark, double *number);

/* Rounded to 9 digits. False if its power of ten is beyond 30. */
bool jb_scale_of(double number, struct jb_scale *scale);

double jb_power_of_ten(int exponent);
bool jb_is_power_of_ten(double number);

/* But for the noise of binary floating point. */
bool jb_is_near(double one, double other);

/* What a cell says to do with a raw value: 0.1, x10, 1/10, /10, 10^-2, (raw - 1000) * 0.1. */
struct jb_factor {
    double scale;
    double offset;
    bool is_directed; /* it says which way it goes, as 1/10 does and 10 or x10 does not */
    bool is_ratio;    /* 10:1, which no heading can give a way */
    const char *rest; /* what follows, such as a unit */
};

/* Reads the start of the cell. False if that is no factor. Nothing but this is ever evaluated. */
bool jb_factor_read(const char *cell, char decimal_mark, struct jb_factor *factor);

#endif
