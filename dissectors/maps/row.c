#include "dissectors/maps/row.h"

#include "dissectors/devices/variable.h"
#include "dissectors/maps/enumeration.h"
#include "dissectors/maps/numbers.h"

#include <stdlib.h>

enum { MOST_BCD_WORDS = 4 };

struct draft {
    struct jb_row_reader *reader;
    struct jb_map_report *report;
    const char *cells[JB_COLUMN_COUNT];
    uint32_t address; /* on the wire: of a word, or of a coil */
    struct jb_variable *variable;
};

static bool has(const struct draft *draft, enum jb_column column)
{
    return !jb_cell_is_blank(draft->cells[column]);
}

static bool refuse(const struct draft *draft, enum jb_column column, const char *fault)
{
    return jb_map_fail(draft->report, "%s %s %s", jb_column_name(column),
                       jb_excerpt_of(draft->cells[column]).text, fault);
}

static bool read_whole(const struct draft *draft, enum jb_column column, uint32_t *number)
{
    const char *const fault =
        jb_cell_whole(draft->cells[column], draft->reader->header.decimal_mark, number);
    return fault == NULL || refuse(draft, column, fault);
}

static bool read_table(const struct draft *draft)
{
    return !has(draft, JB_COLUMN_TABLE) ||
           jb_map_table_named(draft->cells[JB_COLUMN_TABLE], draft->variable) ||
           refuse(draft, JB_COLUMN_TABLE, "is not holding, input, coil or discrete");
}

/* 40001 or 400001 is holding register 0. A spreadsheet drops the zeros before a coil's number. */
static bool split_4xxxx(struct draft *draft, bool is_hex)
{
    static const uint32_t tables[] = {1U << JB_SPACE_COIL, 1U << JB_SPACE_DISCRETE, 0,
                                      1U << JB_SPACE_INPUT, 1U << JB_SPACE_HOLDING};
    const bool is_long =
        draft->address >= 100000 || strspn(draft->cells[JB_COLUMN_ADDRESS], "0123456789") == 6;
    const uint32_t span = is_long ? 100000 : 10000;
    const uint32_t prefix = draft->address / span;
    if (is_hex || prefix >= JB_COUNT(tables) || tables[prefix] == 0 || draft->address % span == 0) {
        return refuse(draft, JB_COLUMN_ADDRESS,
                      "is not in 4xxxx numbering, whose tables begin at 1, 10001, 30001 and 40001");
    }
    if (draft->variable->spaces != 0 && draft->variable->spaces != tables[prefix]) {
        return refuse(draft, JB_COLUMN_TABLE,
                      "is not the one that the address's first digit names");
    }
    draft->variable->spaces = tables[prefix];
    draft->address = draft->address % span - 1;
    return true;
}

static bool read_address(struct draft *draft)
{
    struct jb_row_reader *const reader = draft->reader;
    const char *const cell = draft->cells[JB_COLUMN_ADDRESS];
    const bool is_hex =
        reader->header.headings[JB_COLUMN_ADDRESS]->sense == JB_HEADING_HEX || jb_cell_is_hex(cell);
    const char *const fault =
        is_hex ? jb_cell_hex(cell, &draft->address)
               : jb_cell_whole(cell, reader->header.decimal_mark, &draft->address);
    if (fault != NULL) {
        return refuse(draft, JB_COLUMN_ADDRESS, fault);
    }
    const uint32_t written = draft->address;
    if (reader->numbering == JB_NUMBERING_4XXXX) {
        if (!split_4xxxx(draft, is_hex)) {
            return false;
        }
    } else if (reader->numbering == JB_NUMBERING_FROM_1 && draft->address-- == 0) {
        return refuse(draft, JB_COLUMN_ADDRESS, "does not exist when numbering from 1");
    } else if (!is_hex && written > 30000 && written < 50000) {
        reader->rows_like_4xxxx++;
    }
    if (draft->address <= UINT16_MAX) {
        return true;
    }
    return refuse(draft, JB_COLUMN_ADDRESS,
                  reader->numbering != JB_NUMBERING_4XXXX && written > 100000 && written < 500000
                      ? "is past 65535. If 400001 means holding register 0, add --numbering 4xxxx"
                      : "is past the last wire address, 65535");
}

static bool read_type(const struct draft *draft)
{
    if (has(draft, JB_COLUMN_TYPE)) {
        return jb_map_type_named(draft->cells[JB_COLUMN_TYPE], draft->variable) ||
               refuse(draft, JB_COLUMN_TYPE,
                      "is not u16, s16, u32, s32, u64, s64, f32, f64, bcd, bit or text");
    }
    draft->variable->type = JB_TYPE_BIT;
    return has(draft, JB_COLUMN_BIT) || (draft->variable->spaces & JB_BIT_TABLES) != 0 ||
           jb_map_fail(draft->report, "the type is missing");
}

/* "4-7", "4..7" or "7:4". */
static bool read_bit_range(const char *cell, uint32_t *first, uint32_t *last)
{
    const size_t digits = strspn(cell, "0123456789");
    const char *second = cell + digits + (cell[digits] == ' ');
    if (digits == 0 || digits > 2 ||
        (*second != '-' && *second != ':' && strncmp(second, "..", 2) != 0)) {
        return false;
    }
    second += *second == '.' ? 2 : 1;
    uint32_t other = 0;
    if (jb_cell_whole(second + (*second == ' '), 0, &other) != NULL) {
        return false;
    }
    const uint32_t one = (uint32_t)strtoul(cell, NULL, 10);
    *first = JB_MIN(one, other);
    *last = JB_MAX(one, other);
    return true;
}

static bool read_bits(const struct draft *draft)
{
    struct jb_variable *const variable = draft->variable;
    uint32_t first = 0;
    uint32_t last = 0;
    if (variable->type != JB_TYPE_BIT) {
        return refuse(draft, JB_COLUMN_BIT,
                      "needs the type bit: change the type or empty the cell");
    }
    if (!read_bit_range(draft->cells[JB_COLUMN_BIT], &first, &last)) {
        if (!read_whole(draft, JB_COLUMN_BIT, &first)) {
            return false;
        }
        last = first;
    }
    if (last >= JB_WORD_BITS) {
        return refuse(draft, JB_COLUMN_BIT, "is not within 0 to 15");
    }
    variable->bit = (uint8_t)first;
    if (last > first) {
        variable->type = JB_TYPE_FIELD;
        variable->bits = (uint8_t)(last - first + 1);
    }
    return true;
}

static bool read_length(const struct draft *draft)
{
    struct jb_variable *const variable = draft->variable;
    const bool is_text = variable->type == JB_TYPE_TEXT;
    if ((!is_text && variable->type != JB_TYPE_BCD) || variable->words != 0) {
        return true;
    }
    uint32_t words = 1;
    if (has(draft, JB_COLUMN_LENGTH)) {
        if (!read_whole(draft, JB_COLUMN_LENGTH, &words)) {
            return false;
        }
    } else if (is_text && draft->reader->text_without_length == 0) {
        draft->reader->text_without_length = draft->report->row;
    }
    if (words == 0 || words > (is_text ? (uint32_t)JB_MAX_VARIABLE_WORDS : MOST_BCD_WORDS)) {
        return refuse(draft, JB_COLUMN_LENGTH,
                      is_text ? "is not within 1 to 128 words" : "is not within 1 to 4 words");
    }
    variable->words = (uint8_t)words;
    return true;
}

static bool place_in_bit_table(const struct draft *draft)
{
    struct jb_variable *const variable = draft->variable;
    if (variable->type != JB_TYPE_BIT || variable->bit != 0) {
        return jb_map_fail(draft->report, "table %s has one bit at each address, so %s",
                           jb_map_table_name(variable->spaces),
                           jb_variable_is_part_of_word(variable) ? "it takes no bit number"
                                                                 : "the type must be bit");
    }
    variable->address = (uint16_t)(draft->address / JB_WORD_BITS);
    variable->bit = (uint8_t)(draft->address % JB_WORD_BITS);
    return true;
}

static bool place(const struct draft *draft)
{
    struct jb_variable *const variable = draft->variable;
    const bool is_lone_bit = variable->type == JB_TYPE_BIT && !has(draft, JB_COLUMN_BIT);
    if (variable->spaces == 0) {
        variable->spaces = is_lone_bit ? JB_BIT_TABLES : JB_WORD_TABLES;
    }
    if ((variable->spaces & JB_BIT_TABLES) != 0) {
        return place_in_bit_table(draft);
    }
    if (is_lone_bit) {
        return jb_map_fail(draft->report,
                           "table %s holds words: give the bit's number, 0 to 15, in a column "
                           "\"bit\", or use table coil or discrete",
                           jb_map_table_name(variable->spaces));
    }
    draft->reader->word_rows++;
    variable->address = (uint16_t)draft->address;
    return jb_variable_place(variable, 0) + jb_variable_size(variable) <=
               (UINT16_MAX + 1U) * JB_WORD_BITS ||
           refuse(draft, JB_COLUMN_ADDRESS, "leaves no room for all of the value's words");
}

/* The column is often filled all the way down, so it applies only where it has a meaning. */
static bool read_order(const struct draft *draft)
{
    struct jb_variable *const variable = draft->variable;
    if (!has(draft, JB_COLUMN_ORDER) || jb_variable_is_part_of_word(variable)) {
        return true;
    }
    if (!jb_map_order_named(draft->cells[JB_COLUMN_ORDER],
                            draft->reader->header.headings[JB_COLUMN_ORDER]->sense, variable)) {
        return refuse(draft, JB_COLUMN_ORDER,
                      "is not ABCD (high word first), CDAB (low word first), BADC or DCBA");
    }
    if (variable->type == JB_TYPE_TEXT || jb_variable_size(variable) == JB_WORD_BITS) {
        variable->low_word_first = false;
    }
    return true;
}

static bool read_scale(const struct draft *draft)
{
    struct jb_scale scale = {1, 0};
    const char *const fault = has(draft, JB_COLUMN_SCALE)
                                  ? jb_cell_scale(draft->cells[JB_COLUMN_SCALE],
                                                  draft->reader->header.decimal_mark, &scale)
                                  : NULL;
    if (fault != NULL) {
        return refuse(draft, JB_COLUMN_SCALE, fault);
    }
    if (scale.factor == 1 && scale.exponent == 0) {
        return true;
    }
    draft->variable->scale = scale;
    return draft->variable->type != JB_TYPE_TEXT ||
           refuse(draft, JB_COLUMN_SCALE, "cannot apply to a text");
}

static bool keep_text(const struct draft *draft, enum jb_column column, const char **text)
{
    const char *const cell = draft->cells[column];
    *text = jb_pool_text(draft->reader->pool, cell, strlen(cell), jb_column_name(column),
                         draft->report);
    return *text != NULL;
}

static bool read_texts(const struct draft *draft)
{
    struct jb_variable *const variable = draft->variable;
    return keep_text(draft, JB_COLUMN_NAME, &variable->name) &&
           (!has(draft, JB_COLUMN_UNIT) || keep_text(draft, JB_COLUMN_UNIT, &variable->unit)) &&
           (!has(draft, JB_COLUMN_ENUMERATION) ||
            jb_enumeration_read(draft->cells[JB_COLUMN_ENUMERATION], variable, draft->reader->pool,
                                draft->report));
}

/* A separator inside a cell that is not quoted shifts the cells after it. */
static bool check_width(const struct draft *draft, const struct jb_sheet_row *row)
{
    const struct jb_map_header *const header = &draft->reader->header;
    const char *const unit = draft->cells[JB_COLUMN_UNIT];
    bool is_shifted = row->count > header->width && header->separator == ',' && *unit != '\0' &&
                      unit[strspn(unit, "0123456789")] == '\0';
    for (size_t i = header->width; i < row->count; i++) {
        is_shifted = is_shifted || *row->cells[i] != '\0';
    }
    return !is_shifted ||
           jb_map_fail(draft->report,
                       "%zu cells, but the header has %zu. Put quotes round a cell that holds %s",
                       row->count, header->width,
                       jb_excerpt_of((const char[]){header->separator, '\0'}).text);
}

bool jb_map_read_row(struct jb_row_reader *reader, const struct jb_sheet_row *row,
                     struct jb_variable *variable)
{
    struct draft draft = {.reader = reader, .report = reader->report, .variable = variable};
    *variable = (struct jb_variable){0};
    for (enum jb_column column = 0; column < JB_COLUMN_COUNT; column++) {
        draft.cells[column] = jb_map_cell(&reader->header, row, column);
        if (column <= JB_COLUMN_NAME && *draft.cells[column] == '\0') {
            return jb_map_fail(draft.report, "the %s is missing", jb_column_name(column));
        }
    }
    return check_width(&draft, row) && read_table(&draft) && read_address(&draft) &&
           read_type(&draft) && (!has(&draft, JB_COLUMN_BIT) || read_bits(&draft)) &&
           read_length(&draft) && place(&draft) && read_order(&draft) && read_scale(&draft) &&
           read_texts(&draft);
}
