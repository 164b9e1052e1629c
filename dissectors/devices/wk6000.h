/* What the WK6000's files share. docs/devices/wk6000.md lists what is inferred. */
#ifndef JB_WK6000_H
#define JB_WK6000_H

#include "dissectors/model/device.h"

/* Each output has a group of words. These are the first output's, and the step to the next. */
enum {
    WK6000_RELAYS = 2,
    WK6000_RELAY_STEP = 10,
    WK6000_RELAY_ASSIGNMENT = 322,
    WK6000_ANALOG_OUTPUTS = 3,
    WK6000_ANALOG_STEP = 5,
    WK6000_ANALOG_ASSIGNMENT = 351,
    WK6000_PULSE_OUTPUTS = 2,
    WK6000_PULSE_STEP = 3,
    WK6000_PULSE_ASSIGNMENT = 366,
};

/* Which of a word's two byte variables, as the offset of its bit address. */
enum { WK6000_FIRST = 0, WK6000_SECOND = 8 };

/* The same byte's place in the word. The manual does not say; the first is taken as the high. */
#define WK6000_BIT_IN_WORD(bit) ((bit) ^ 8)
#define WK6000_ORDER_NOTE "byte order assumed"

extern const struct jb_device jb_device_wk6000;

/* The unit of what an output is assigned to, or NULL. */
const char *jb_wk6000_assigned_unit(unsigned assignment);

/* wk6000_settings.c: numbers in two words, whose unit follows their output's assignment. */
void jb_wk6000_observe(struct jb_device_state *state, const struct jb_block *block);
void jb_wk6000_relay_setting(const struct jb_raw *raw, struct jb_value *value,
                             struct jb_text *text);
void jb_wk6000_analog_setting(const struct jb_raw *raw, struct jb_value *value,
                              struct jb_text *text);
void jb_wk6000_pulse_setting(const struct jb_raw *raw, struct jb_value *value,
                             struct jb_text *text);

/* wk6000_identity.c: the serial number, and function 26, which finds a station by it. */
extern const struct jb_name jb_wk6000_speeds[];
extern const struct jb_name jb_wk6000_months[];
extern const struct jb_field_table jb_wk6000_fields;
void jb_wk6000_year(const struct jb_raw *raw, struct jb_value *value, struct jb_text *text);
void jb_wk6000_serial_number(const struct jb_raw *raw, struct jb_value *value,
                             struct jb_text *text);
void jb_wk6000_dissect_set_up(struct jb_cursor *cursor);

#endif
