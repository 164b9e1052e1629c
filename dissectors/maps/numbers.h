/* The numbers in cells, however a spreadsheet has spelt them. Nothing goes through a double. */
#ifndef JB_MAP_NUMBERS_H
#define JB_MAP_NUMBERS_H

#include "dissectors/model/device.h"

/* These return NULL, or what is wrong with the cell: "is not a number". */

/* `decimal_mark` is the file's, or 0 if unknown. It only serves to tell what 1,000 means. */
const char *jb_cell_whole(const char *cell, char decimal_mark, uint32_t *number);
const char *jb_cell_scale(const char *cell, char decimal_mark, struct jb_scale *scale);

/* With or without 0x, 16# or a final h. */
const char *jb_cell_hex(const char *cell, uint32_t *number);

/* Whether it has one of those marks. */
bool jb_cell_is_hex(const char *cell);

/* The decimal mark that the cell shows beyond doubt, or 0. */
char jb_cell_decimal_mark(const char *cell);

#endif
