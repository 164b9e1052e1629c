/* jb_cell_address of cells.h. */
#include "dissectors/maps/numbers.h"
#include "dissectors/maps/table/cells.h"
#include "dissectors/model/strings.h"

/* One number of an address cell, up to the first character that none can hold. */
static bool read_one(const char **text, bool is_hex, uint32_t *number)
{
    const char *const start = *text;
    while (jb_is_digit(**text) || jb_is_letter(**text) || **text == '#' || **text == '$') {
        ++*text;
    }
    const struct jb_piece one = jb_piece_of(start, (size_t)(*text - start));
    return (is_hex ? jb_cell_hex(one.text, number) : jb_cell_whole(one.text, 0, number)) == NULL;
}

static bool read_rest(const char *rest, struct jb_address_cell *address)
{
    uint32_t last = address->first;
    uint32_t count = 0;
    if (jb_skip_word(&rest, JB_WORDS(RANGE_MARK))) {
        const char *const start = rest;
        jb_skip(&rest, "x");
        if (!read_one(&rest, address->is_hex, &last)) {
            return false;
        }
        /* 40001-02 */
        const uint32_t modulus = (uint32_t)jb_power_of_ten((int)JB_MIN(rest - start, 9));
        last += last < address->first && !address->is_hex ? address->first / modulus * modulus : 0;
        address->span = last - address->first + 1;
        return last >= address->first && *rest == '\0';
    }
    if (*rest == ':' || *rest == '.' || jb_starts_any_case(rest, " bit", 4)) {
        rest++;
        const bool is_read = jb_read_bits(&rest, &last, &count) && count == 1 && *rest == '\0';
        address->bit = (int32_t)last;
        return is_read;
    }
    if (jb_skip(&rest, " (|(")) {
        return true;
    }
    /* 16#0C82 = 3202 */
    const char *other = rest + strspn(rest, " =/");
    if (other > rest && read_one(&other, false, &count) && count == last && *other == '\0') {
        return true;
    }
    /* 100, 101 or 100/101 */
    for (uint32_t next = 0; *rest != '\0' && strcmp(rest, "]") != 0; last = next) {
        rest += strspn(rest, " ,/&+;");
        if (!read_one(&rest, address->is_hex, &next) || next != last + 1) {
            return false;
        }
        address->span = next - address->first + 1;
    }
    return true;
}

/* Two bytes with a space between: "00 1A". */
static bool read_hex_bytes(const char *cell, uint32_t *number)
{
    return strlen(cell) == 5 && cell[2] == ' ' &&
           jb_cell_hex((const char[]){cell[0], cell[1], cell[3], cell[4], '\0'}, number) == NULL;
}

/* The table of "4x0012" or "HR 12", or 0. Moves past it. */
static uint32_t read_table_prefix(const char **text, bool *counts_from_1)
{
    const char prefix[] = {(*text)[0], (char)(**text != '\0' ? (*text)[1] : 0), '\0'};
    if (!jb_cell_is(prefix, JB_WORDS(TABLE_PREFIX))) {
        return 0;
    }
    *counts_from_1 = jb_is_digit(*prefix);
    *text += 2 + strspn(*text + 2, " :_");
    return jb_table_named(prefix);
}

const char *jb_cell_address(const char *cell, bool is_hex, char decimal_mark,
                            struct jb_address_cell *address)
{
    *address = (struct jb_address_cell){.bit = JB_ABSENT,
                                        .is_hex = is_hex || jb_cell_is_hex(cell),
                                        .has_six_digits = strspn(cell, JB_DIGITS) == 6};
    if (strlen(cell) > 3 && strcmp(cell + strlen(cell) - 3, "E+0") == 0) {
        return "is shown with an exponent, as a spreadsheet does with a hex address such as 1E0";
    }
    const char *const fault = address->is_hex ? jb_cell_hex(cell, &address->first)
                                              : jb_cell_whole(cell, decimal_mark, &address->first);
    if (fault == NULL || (is_hex && read_hex_bytes(cell, &address->first))) {
        return NULL;
    }
    const char *rest = cell + (*cell == '[');
    address->spaces = read_table_prefix(&rest, &address->is_modicon);
    jb_skip(&rest, "%MW|%MD");
    is_hex = is_hex || jb_skip(&rest, "x");
    const size_t length = strspn(rest, JB_HEX_DIGITS);
    address->is_hex = is_hex || jb_starts_any_case(rest, "0x", 2) || (rest[length] | 0x20) == 'h';
    return read_one(&rest, address->is_hex, &address->first) && read_rest(rest, address) ? NULL
                                                                                         : fault;
}
