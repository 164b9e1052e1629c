/* What free text says of a scale: mostly by its numbers and what stands round each. */
#ifndef JB_MAP_REMARKS_H
#define JB_MAP_REMARKS_H

#include "dissectors/maps/words.h"

enum { JB_LONGEST_NOTE = 400 }; /* that is searched */

/* "0.1V", "x10" or "/100". */
bool jb_remark_states_factor(const char *text);

/* Those, and "tenths". Sure enough to be looked for in a name. */
bool jb_remark_states_scale(const struct jb_cell_words *note);

/* A number that multiplies or divides: "x10", "n·0.1", "value/256", "2^-15". */
bool jb_figures_do_arithmetic(const char *text);

/* The value over the raw number in "215 = 21.5 V" or "0-4095 = 0-10 V"; 0 if there is none. */
double jb_figures_example_scale(const char *text);

/* "0.5 °C", which a whole number in that unit cannot hold. Any unit will do if `unit` is "". */
bool jb_figures_measure_fraction(const char *text, const char *unit);

/* For a measured quantity: a bare fraction or power of ten that nothing accounts for. */
bool jb_figures_suggest_scale(const char *text, const char *name);

/* Whatever its sign; 0 if there is none. */
double jb_figures_largest(const char *text);

/* In a unit, a number that is no part of it, as those of m3, 1/min, l/100km and 0-100 % are. */
bool jb_figures_stray_in_unit(const char *unit, bool only_arithmetic);

#endif
