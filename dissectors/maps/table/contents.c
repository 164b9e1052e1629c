#include "dissectors/maps/table/layout.h"

#include "dissectors/maps/numbers.h"
#include "dissectors/maps/table/cells.h"
#include "dissectors/model/strings.h"

#include <math.h>

enum { LONGEST_NAME = 60, LARGEST_SMALL = 6 };

static void count_words(const char *cell, bool is_new, unsigned *traits)
{
    struct jb_shape shape;
    size_t letters = 0;
    for (const char *next = cell; *next != '\0' && letters < 2; next++) {
        letters += jb_is_letter(*next) || (uint8_t)*next >= 0xC3;
    }
    const bool is_wordy = letters > 0 && !jb_cell_is_hex(cell);
    traits[JB_TRAIT_WORDY] += is_wordy;
    if (jb_length_up_to(cell, LONGEST_NAME) == LONGEST_NAME) {
        traits[JB_TRAIT_OWN_NAME] += is_wordy && is_new;
        return;
    }
    double scale = 0;
    const bool is_type = jb_cell_type(cell, &shape, &scale);
    const bool is_table = jb_table_named(cell) != 0;
    traits[JB_TRAIT_NAME] += is_wordy;
    traits[JB_TRAIT_OWN_NAME] += is_wordy && is_new && !is_type;
    traits[JB_TRAIT_TYPE] += is_type;
    traits[JB_TRAIT_SIZED_TYPE] += is_type && shape.width == JB_WIDTH_FIXED;
    traits[JB_TRAIT_TABLE] += is_table;
    traits[JB_TRAIT_FUNCTION] += (is_table || strlen(cell) < 20) &&
                                 jb_tables_of_functions(cell) != 0 &&
                                 (is_table || jb_is_digit(*cell) || (*cell | 0x20) == 'f');
    traits[JB_TRAIT_ORDER] += jb_order_named(cell, false, &shape);
    traits[JB_TRAIT_UNIT] +=
        jb_cell_is_unit(jb_unit_alone(cell + strspn(cell, "0123456789., ")).text);
    traits[JB_TRAIT_ACCESS] += jb_cell_is(cell, JB_WORDS(ACCESS));
    traits[JB_TRAIT_YES_OR_NO] += jb_cell_is(cell, JB_WORDS(YES)) ||
                                  jb_cell_is(cell, JB_WORDS(NO)) ||
                                  jb_cell_is(cell, JB_WORDS(SIGN_MARK));
    traits[JB_TRAIT_OPERATOR] += jb_cell_is(cell, JB_WORDS(OPERATOR));
    traits[JB_TRAIT_FORMAT] +=
        jb_cell_fixed_point(cell) != JB_ABSENT || jb_cell_picture(cell) != JB_ABSENT;
}

static void count_numbers(const char *cell, unsigned *traits)
{
    uint32_t first = 0;
    uint32_t count = 0;
    const char *rest = cell;
    struct jb_factor factor;
    struct jb_example example;
    double number = 0;
    const bool is_width = jb_is_among(cell, " 16 32 64 ");
    traits[JB_TRAIT_WIDTH] += is_width;
    traits[JB_TRAIT_BITS] += jb_read_bits(&rest, &first, &count) && *rest == '\0' && !is_width;
    traits[JB_TRAIT_SIZE] += jb_cell_size(cell, &first, &count) && first <= 2048;
    const bool is_factor =
        jb_factor_read(cell, '.', &factor) &&
        (*factor.rest == '\0' || jb_cell_is_unit(jb_unit_alone(factor.rest).text));
    traits[JB_TRAIT_FACTOR] += is_factor;
    traits[JB_TRAIT_SHIFT] += is_factor && factor.scale != 1;
    traits[JB_TRAIT_FACTOR] += jb_example_read(cell, &example) && jb_cell_is_unit(example.rest);
    if (jb_cell_real(cell, '.', &number) != NULL) {
        return;
    }
    traits[JB_TRAIT_NUMBER]++;
    traits[JB_TRAIT_NEGATIVE] += number < 0;
    traits[JB_TRAIT_FRACTION] += number > 0 && number < 1;
    traits[JB_TRAIT_ZERO] += number == 0;
    traits[JB_TRAIT_ONE] += number == 1;
    traits[JB_TRAIT_SMALL] += number >= 0 && number <= LARGEST_SMALL && number == floor(number);
    traits[JB_TRAIT_POWER_OF_TEN] += jb_is_power_of_ten(number);
}

struct jb_contents jb_contents_of(const struct jb_sheet_row *const *rows, size_t count,
                                  size_t place, bool is_hex)
{
    struct jb_contents contents = {.rows = (unsigned)count};
    unsigned *const traits = contents.traits;
    const char *above = "";
    uint32_t address_above = 0;
    for (size_t i = 0; i < count; i++) {
        const char *const cell = jb_sheet_cell(rows[i], place);
        if (jb_cell_is_blank(cell)) {
            continue;
        }
        contents.filled++;
        const bool is_new = strcmp(cell, above) != 0;
        count_words(cell, is_new, traits);
        above = cell;
        count_numbers(cell, traits);
        struct jb_address_cell address;
        const bool is_plain = jb_cell_address(cell, is_hex, '.', &address) == NULL;
        const bool is_bare_hex = !is_plain && strspn(cell, JB_HEX_DIGITS) <= 4 &&
                                 jb_cell_address(cell, true, '.', &address) == NULL;
        if (is_plain || is_bare_hex) {
            const bool is_first = traits[JB_TRAIT_ADDRESS]++ == 0;
            traits[JB_TRAIT_BARE_HEX] += is_bare_hex;
            traits[JB_TRAIT_FOUR_PLACES] += strspn(cell, JB_HEX_DIGITS) == 4;
            traits[JB_TRAIT_PREFIXED] += address.spaces != 0;
            traits[JB_TRAIT_PLACE] += is_first || (is_new && address.first != 0);
            traits[JB_TRAIT_REPEATED] +=
                !is_first && address.first <= JB_MIN(address_above, (uint32_t)LARGEST_SMALL);
            traits[JB_TRAIT_LARGE] += address.first > LARGEST_SMALL;
            traits[JB_TRAIT_RISING] += is_first || address.first > address_above;
            traits[JB_TRAIT_COUNTING] +=
                is_first ? address.first <= 1 : address.first == address_above + 1;
            address_above = address.first;
        }
    }
    return contents;
}
