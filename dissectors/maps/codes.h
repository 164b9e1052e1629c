/* Raw values that stand for something: a meaning, an alarm, or "not available". */
#ifndef JB_MAP_CODES_H
#define JB_MAP_CODES_H

#include "dissectors/maps/reading.h"

/* These are all for a variable whose type is known. */

bool jb_type_has_codes(enum jb_type type);

/* A signed variable's values may also be given as their bits: 0x8000 for -32768. */
bool jb_code_of(const struct jb_variable *variable, int64_t value, uint32_t *code);
int64_t jb_code_value(const struct jb_variable *variable, uint32_t code);

/* "set", "clear", "2|5..7", ">80", "<10|>=90". Returns NULL, or what is wrong. */
const char *jb_alarm_read(const char *cell, struct jb_variable *variable, struct jb_pool *pool);
void jb_text_add_alarm_rule(struct jb_text *text, const struct jb_variable *variable);

/* "0x8000", "-1|65534", "<1|>1000". */
bool jb_missing_read(const char *cell, struct jb_variable *variable, struct jb_pool *pool);
void jb_text_add_missing(struct jb_text *text, const struct jb_variable *variable);

/* "0=stopped; 1=running". Returns NULL, or what is wrong. */
const char *jb_enumeration_read(const char *cell, struct jb_variable *variable,
                                struct jb_map_reading *reading);

/* Whether the cell begins like one, and has a second entry. */
bool jb_cell_is_enumeration(const char *cell);

/* Adds one entry to an enumeration's text. */
void jb_enumeration_add(struct jb_text *text, const char *value, const char *meaning);

#endif
