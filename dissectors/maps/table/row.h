/* One table while it is read: each step below goes over all of its rows, in this order. */
#ifndef JB_MAP_ROW_H
#define JB_MAP_ROW_H

#include "dissectors/maps/numbers.h"
#include "dissectors/maps/table/cells.h"
#include "dissectors/maps/table/layout.h"
#include "dissectors/model/strings.h"

/* X(name, why, what settles it): all that a list's value can rest on without being stated. */
#define JB_ASSUMPTIONS(X)                                                                         \
    X(ADDRESS_COLUMN, "no heading says which column is the address", "--column address=HEADING")  \
    X(FROM_1, "4x0001 is read as holding register 0", "--numbering 1 or wire")                    \
    X(BESIDE_40001, "its address 1, beside 40001, is the wire address", "--numbering wire or 1")  \
    X(BASE_ADDED, "its base address is added", "--column base= adds none")                        \
    X(BASE_OPEN, "its base address is not added", "add it to each address, or --column base=")    \
    X(OVERLAP, "it has all its words, though the next row begins within them", "correct one row") \
    X(BITS_FROM_1, "bits count from 1, as there is a bit 16 and no bit 0", "number them from 0")  \
    X(ONE_WORD, "it has one word, though the addresses leave room for more",                      \
      "give it a type such as s16")                                                               \
    X(WIDTH_BY_GAPS, "its width is taken from the gaps between addresses", "write s32 or s64")    \
    X(WIDTH_BY_TYPE, "it is read by its type, which its size does not fit", "--column length=")   \
    X(PAIR, "two rows are its high and its low word", "write one row of u32, or two of u16")      \
    X(NO_PAIR, "it is a value of its own, and not half of one",                                   \
      "write one row of u32, or rename it")                                                       \
    X(HIGH_FIRST, "its high word comes first", "--word-order high or low")                        \
    X(SCALE_COLUMN, "no heading says which column is the scale",                                  \
      "--column scale=HEADING, or ignore=HEADING")                                                \
    X(MULTIPLIES, "its scale multiplies", "--scale divides or --scale multiplies")                \
    X(DIVIDES, "its scale divides", "--scale divides or --scale multiplies")                      \
    X(EXPONENT, "its scale is a power of ten, so that -1 means 0.1",                              \
      "--column exponent=HEADING, or --scale multiplies")                                         \
    X(TURNED, "its scale of -1 turns the sign",                                                   \
      "--scale multiplies, or --column exponent=HEADING")                                         \
    X(ZERO_IS_ONE, "its scale of 0 is read as 1", "empty that cell")                              \
    X(DECIMALS, "its decimals are its scale", "--column decimals=HEADING, or --column decimals=") \
    X(BY_LIMITS, "its raw and scaled limits give its scale", "give it a scale")                   \
    X(UNUSED_NUMBER, "a number in a column that is not understood leaves it as it is",            \
      "--describe shows the column; --column ignore=HEADING")

#define JB_ASSUMPTION_NAME(name, why, remedy) JB_ASSUME_##name,
enum jb_assumption { JB_ASSUMPTIONS(JB_ASSUMPTION_NAME) };

struct jb_row {
    struct jb_table *table;
    const struct jb_sheet_row *cells;
    struct jb_draft draft;
    uint32_t span;        /* the addresses that it says it takes, or 0 */
    uint32_t gap;         /* to the next address in its table, or 0 */
    double type_scale;    /* that its type holds, or 0 */
    uint32_t assumptions; /* a bit for each */
    bool is_typed;
    bool is_under_word; /* it is some bits of the row above that has an address */
    bool shares_address;
    bool is_modicon; /* its address is written like 4x0001 */
    bool is_dropped;
    bool is_scaled;   /* the file states a scale for it, if only 1 */
    bool is_way_open; /* its scale may multiply or divide */
};

struct jb_table {
    struct jb_map_reading *reading;
    const struct jb_sheet *sheet;
    struct jb_layout layout;
    char decimal_mark;
    uint32_t section_spaces; /* that the last title has named */
    bool follows_sections;
    bool hints_low_first; /* some row has its low word first, by a note or by its halves */
    bool says_low_first;  /* of all rows, in a title */
    const struct jb_sheet_row *defaults; /* for the empty cells of other rows, or NULL */
    size_t word;                         /* the last row so far that has an address, from 1 */
    size_t searched;                     /* rows of the sheet, for a base address */
    uint32_t base;                       /* the last one found, or 0 */
    bool is_base_decimal;
    struct jb_row *rows;
    size_t count;
};

/* Adds the drafts of a sheet's tables. False if it has none. `is_meant`: no other is tried. */
bool jb_table_read(const struct jb_sheet *sheet, struct jb_map_reading *reading, bool is_meant);

/* Finds the rows that are values, with their names, addresses, tables and types as written. */
void jb_table_gather(struct jb_table *table);

/* Takes the wire's numbering from a second address, a base address or the heading. */
void jb_table_settle_numbering(struct jb_table *table);

/* Gives each row its width, sign, order and bits. */
void jb_table_settle_shapes(struct jb_table *table);

/* Gives each row its scale, offset and unit. */
void jb_table_settle_scales(struct jb_table *table);

/* Takes a scale from raw limits beside scaled ones, where they differ by a power of ten. */
void jb_table_read_spans(struct jb_table *table);

/* Reads what the notes say of a value, and shows raw what they or a column may change. */
void jb_table_read_notes(struct jb_table *table);

/* The same for what a title, a footnote or the unit's heading says of many rows. */
void jb_table_read_titles(struct jb_table *table);

/* Makes one value of rows for its high and its low word. */
void jb_table_join_halves(struct jb_table *table);

/* Shows raw the rows that other rows speak against. */
void jb_table_compare_rows(struct jb_table *table);

/* "" where the table or the row lacks the column, or the cell stands for nothing. */
const char *jb_row_cell(const struct jb_row *row, enum jb_column column);

/* These two are jb_map_trouble and jb_draft_show_raw for a row. */
void jb_row_leave_out(struct jb_row *row, const char *cell, const char *cause);
void jb_row_show_raw(struct jb_row *row, const char *cell, const char *why, const char *remedy);

/* Adds its draft to the map. */
void jb_row_add(struct jb_row *row);

/* Asks for the number to be marked as assumed. It is, unless the row ends up raw. */
static inline void jb_row_assume(struct jb_row *row, enum jb_assumption assumption, bool applies)
{
    row->assumptions |= (uint32_t)applies << assumption;
}

/* The tables that a title such as "Input registers" names, or 0. */
uint32_t jb_section_spaces(const char *title);

static inline bool jb_row_is_whole_number(const struct jb_row *row)
{
    return !row->is_dropped && row->draft.shape.coding <= JB_CODING_EITHER &&
           (row->draft.spaces & JB_BIT_TABLES) == 0;
}

/* By its range of addresses, by a size column, or by the gaps between addresses. */
void jb_table_settle_widths(struct jb_table *table);

/* For a row that has what the other columns say of its scale. */
void jb_row_read_unit(struct jb_row *row);

/* Takes another cell for its unit, if that is just a unit with a factor: "°C x10", "V/10". */
bool jb_row_take_scaled_unit(struct jb_row *row, const char *cell);

/* The same for a cell in a column of scales, which may also be a list of codes. */
bool jb_row_take_scale_text(struct jb_row *row, const char *cell);

#define JB_GIVE_A_SCALE "give it a scale, or add --column scale="

/* A whole number to which neither the file nor the user has given a scale. */
bool jb_row_lacks_scale(const struct jb_row *row);

/* By its unit or its name, as against a code or a count. */
bool jb_row_is_measured(const struct jb_row *row);

void jb_row_check_note(struct jb_row *row, const struct jb_cell_words *note);

/* Unless its cell there could change nothing. */
void jb_row_check_column(struct jb_row *row, size_t place);

/* Its unit, its limits, and the columns that have found no use. */
void jb_row_check_leftovers(struct jb_row *row);

#define JB_WHICH_WAY "--scale multiplies or --scale divides"

/* What the plain numbers of the scale column do. */
enum jb_direction {
    JB_DIRECTION_MULTIPLY,
    JB_DIRECTION_DIVIDE,
    JB_DIRECTION_EXPONENT,
    JB_DIRECTION_OPEN,
    JB_DIRECTION_MAY_BE_DECIMALS,
    JB_DIRECTION_MAY_BE_EXPONENT, /* its only scale is -1 */
};

struct jb_scale_column {
    enum jb_direction direction;
    bool is_assumed; /* neither an option nor the column's own fractions show it */
};

struct jb_scale_column jb_table_find_direction(const struct jb_table *table);

#endif
