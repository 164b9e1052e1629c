#include "dissectors/maps/table/cells.h"

#include "dissectors/maps/numbers.h"
#include "dissectors/model/strings.h"

#include <math.h>
#include <stdlib.h>

static bool read_bit_number(const char **text, uint32_t *bit)
{
    jb_skip(text, "bits|bit|b");
    *text += strspn(*text, " _#");
    const size_t digits = strspn(*text, JB_DIGITS);
    *bit = (uint32_t)strtoul(*text, NULL, 10);
    *text += digits;
    return digits == 1 || digits == 2;
}

bool jb_read_bits(const char **text, uint32_t *first, uint32_t *count)
{
    uint32_t one = 0;
    if (!read_bit_number(text, &one)) {
        return false;
    }
    uint32_t other = one;
    const char *next = *text;
    if ((jb_skip_word(&next, JB_WORDS(RANGE_MARK)) || jb_skip(&next, ":")) &&
        read_bit_number(&next, &other) && !jb_is_letter(*next)) {
        *text = next;
    } else {
        other = one;
    }
    *first = JB_MIN(one, other);
    *count = JB_MAX(one, other) - *first + 1;
    return true;
}

bool jb_cell_size(const char *cell, uint32_t *size, uint32_t *bits_each)
{
    *bits_each = 0;
    if (jb_cell_whole(cell, 0, size) == NULL) {
        return true;
    }
    const size_t digits = strspn(cell, JB_DIGITS);
    const struct jb_key unit = jb_key_of(cell + digits);
    *size = (uint32_t)strtoul(cell, NULL, 10);
    *bits_each = jb_key_is(&unit, JB_WORDS(SIZE_IN_BITS))    ? 1
                 : jb_key_is(&unit, JB_WORDS(SIZE_IN_BYTES)) ? 8
                 : jb_key_is(&unit, JB_WORDS(SIZE_IN_WORDS)) ? 16
                                                             : 0;
    return digits > 0 && digits < 5 && *bits_each != 0;
}

int jb_cell_fixed_point(const char *cell)
{
    if ((jb_skip(&cell, "FIX |FIX")) && jb_is_digit(cell[0]) && cell[1] == '\0') {
        return cell[0] - '0';
    }
    return strcmp(cell, "TEMP") == 0 ? 1 : JB_ABSENT;
}

int jb_cell_picture(const char *cell)
{
    static const char places[] = "0#xX9nN";
    if (jb_skip(&cell, "%")) {
        cell += strspn(cell, JB_DIGITS);
        return cell[0] == '.' && jb_is_digit(cell[1]) && cell[2] == 'f' ? cell[1] - '0' : JB_ABSENT;
    }
    cell += strspn(cell, "+-");
    const size_t whole = strspn(cell, places);
    const size_t decimals =
        cell[whole] == '.' || cell[whole] == ',' ? strspn(cell + whole + 1, places) : 0;
    return whole > 0 && decimals > 0 && decimals < 10 && cell[whole + 1 + decimals] == '\0'
               ? (int)decimals
               : JB_ABSENT;
}

static bool read_range(const char **text, double *low, double *high)
{
    return jb_read_signed(text, 0, low) && jb_skip_word(text, JB_WORDS(RANGE_MARK)) &&
           **text != '-' && jb_read_signed(text, 0, high) && *high > *low;
}

bool jb_cell_range_scale(const char *cell, double *scale)
{
    double raw[2];
    double scaled[2];
    const char *rest = cell;
    *scale = 0;
    if (!read_range(&rest, &raw[0], &raw[1])) {
        return false;
    }
    const bool has_decimals =
        strcspn(cell, ".,") < (size_t)(rest - cell) && strstr(cell, "..") == NULL && raw[1] < 10000;
    const char *second = strchr(rest, '(');
    if (second == NULL || !jb_is_digit(second[1 + (second[1] == '-')])) {
        return has_decimals;
    }
    second++;
    if (read_range(&second, &scaled[0], &scaled[1]) &&
        !jb_is_digit(second[*second != '\0' && *second != ' ']) &&
        jb_is_near(scaled[0] * raw[1], raw[0] * scaled[1]) && raw[1] != 0) {
        *scale = scaled[1] / raw[1];
    }
    return true;
}

bool jb_cell_is_unit(const char *cell)
{
    return jb_is_among(cell, " % \u00B0 \u2103 ") ||
           (!jb_is_digit(*cell) && jb_cell_is(cell, JB_WORDS(UNIT)));
}

struct jb_piece jb_unit_alone(const char *cell)
{
    const char *per = strrchr(cell, '/');
    per = per != NULL ? per : strstr(cell, " per ");
    const bool is_step = per != NULL && jb_cell_is(per + (*per == '/' ? 1 : 5), JB_WORDS(ONE_STEP));
    return jb_piece_of(cell, is_step ? (size_t)(per - cell) : strlen(cell));
}

static bool is_celsius(const char *unit)
{
    return strcmp(unit, "\u2103") == 0 || jb_cell_is(unit, JB_WORDS(CELSIUS));
}

bool jb_units_agree(const char *one, const char *other)
{
    /* Letter case tells mW from MW. */
    const bool differs_in_size = (*one | 0x20) == 'm' && *one != *other;
    return (jb_equals_any_case(one, other) && !differs_in_size) ||
           (is_celsius(one) && is_celsius(other));
}

bool jb_unit_is_fine(const char *unit)
{
    return strcmp(unit, "%") == 0 || is_celsius(unit) || jb_cell_is(unit, JB_WORDS(FINE_UNIT));
}

bool jb_begins_with_unit(const char *text)
{
    text += *text == ' ';
    return jb_cell_is_unit(jb_piece_of(text, strcspn(text, " ,;.)]")).text);
}

static bool read_end(const char **text, double *number)
{
    uint64_t whole = 0;
    bool negative = false;
    if (jb_starts_any_case(*text, "0x", 2) && jb_read_integer(text, &whole, &negative)) {
        *number = (double)whole;
        return true;
    }
    return jb_is_digit((*text)[**text == '-' || **text == '+']) &&
           jb_read_signed(text, '.', number);
}

/* A number, or a range. `low` is NAN for a number. */
static bool read_ends(const char **text, double *low, double *high)
{
    if (!read_end(text, low)) {
        return false;
    }
    const char *next = *text;
    if (jb_skip_word(&next, JB_WORDS(RANGE_MARK)) && read_end(&next, high)) {
        *text = next;
    } else {
        *high = *low;
        *low = NAN;
    }
    return true;
}

bool jb_example_read(const char *text, struct jb_example *example)
{
    double lows[2];
    if (!read_ends(&text, &lows[0], &example->raw)) {
        return false;
    }
    jb_skip(&text, "`"); /* Markdown's */
    example->is_of_step = example->raw == 1 && jb_skip_word(&text, "lsb|bit|digit|count|unit");
    if (!jb_skip_word(&text, JB_WORDS(MEANS)) || !read_ends(&text, &lows[1], &example->value)) {
        return false;
    }
    example->is_of_ranges = !isnan(lows[0]) && !isnan(lows[1]);
    example->is_shifted =
        example->is_of_ranges && !jb_is_near(lows[0] * example->value, lows[1] * example->raw);
    example->rest = text + (*text == ' ');
    return true;
}
