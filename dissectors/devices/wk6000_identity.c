/*
 * The WK6000's serial number, such as HC251, and function 26, a broadcast that sets up the one
 * station that bears it:
 *
 *   year letter, month letter, rank in the month (2 bytes), speed, new address
 */
#include "dissectors/devices/wk6000.h"

#include "dissectors/model/util.h"

enum { SERIAL_NUMBER_SIZE = 4, YEAR_OF_P = 2008 };

const struct jb_name jb_wk6000_speeds[] = {
    {0, "1200 baud"}, {1, "2400 baud"},  {2, "4800 baud"},
    {3, "9600 baud"}, {4, "19200 baud"}, {0, NULL},
};

const struct jb_name jb_wk6000_months[] = {
    {'A', "A: January"}, {'B', "B: February"}, {'C', "C: March"},
    {'D', "D: April"},   {'E', "E: May"},      {'F', "F: June"},
    {'G', "G: July"},    {'H', "H: August"},   {'I', "I: September"},
    {'J', "J: October"}, {'K', "K: November"}, {'L', "L: December"},
    {0, NULL},
};

enum field { SERIAL_NUMBER, YEAR, MONTH, RANK, SPEED, NEW_ADDRESS, FIELD_COUNT };

static const struct jb_field_def fields[FIELD_COUNT] = {
    [SERIAL_NUMBER] = {"wk6000.serial_number", "Serial number", JB_FIELD_TEXT, 0, JB_BRIEF_KEYED,
                       NULL},
    [YEAR] = {"wk6000.serial_year", "Year letter", JB_FIELD_DECIMAL, 1, JB_BRIEF_HIDDEN, NULL},
    [MONTH] = {"wk6000.serial_month", "Month letter", JB_FIELD_DECIMAL, 1, JB_BRIEF_HIDDEN,
               jb_wk6000_months},
    [RANK] = {"wk6000.serial_rank", "Rank in the month", JB_FIELD_DECIMAL, 2, JB_BRIEF_HIDDEN,
              NULL},
    [SPEED] = {"wk6000.speed", "New speed", JB_FIELD_DECIMAL, 1, JB_BRIEF_BARE, jb_wk6000_speeds},
    [NEW_ADDRESS] = {"wk6000.new_address", "New station address", JB_FIELD_DECIMAL, 1,
                     JB_BRIEF_KEYED, NULL},
};

const struct jb_field_table jb_wk6000_fields = {fields, FIELD_COUNT};

static void add_year(uint32_t letter, struct jb_text *text)
{
    if (letter >= 'A' && letter <= 'Z') {
        jb_text_printf(text, "%c: %u", (int)letter, YEAR_OF_P + letter - 'P');
    } else {
        jb_text_add(text, "undocumented");
    }
}

static void add_serial_number(uint32_t letters, uint32_t rank, struct jb_text *text)
{
    const uint8_t bytes[] = {(uint8_t)(letters >> 8), (uint8_t)letters};
    jb_text_add_wire_text(text, bytes, sizeof bytes);
    jb_text_add_unsigned(text, rank);
}

void jb_wk6000_year(const struct jb_raw *raw, struct jb_value *value, struct jb_text *text)
{
    (void)value;
    add_year(raw->words[0], text);
}

void jb_wk6000_serial_number(const struct jb_raw *raw, struct jb_value *value, struct jb_text *text)
{
    (void)value;
    add_serial_number(raw->words[0], raw->words[1], text);
    jb_text_add(text, "; " WK6000_ORDER_NOTE);
}

void jb_wk6000_dissect_set_up(struct jb_cursor *cursor)
{
    char year_storage[16];
    char serial_storage[16];
    struct jb_text year = JB_TEXT_IN(year_storage);
    struct jb_text serial = JB_TEXT_IN(serial_storage);
    const uint32_t letters = jb_cursor_peek(cursor, cursor->position, 2);

    add_year(jb_cursor_peek(cursor, cursor->position, 1), &year);
    jb_read_named(cursor, &fields[YEAR], jb_text_string(&year));
    jb_read_number(cursor, &fields[MONTH]);
    add_serial_number(letters, jb_read_number(cursor, &fields[RANK]), &serial);
    jb_emit_text(cursor, &fields[SERIAL_NUMBER], SERIAL_NUMBER_SIZE, jb_text_string(&serial));
    jb_read_number(cursor, &fields[SPEED]);
    jb_read_number(cursor, &fields[NEW_ADDRESS]);
}
