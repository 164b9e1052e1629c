#include "dissectors/maps/numbers.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const char not_a_number[] = "is not a number";
static const char too_large[] = "is too large";
static const char ambiguous[] = "could have decimals or a thousands separator";

/* Without what forces a cell to be text ('100, ="100"), or the spaces in 40 001. */
static struct jb_piece plain_spelling(const char *cell)
{
    struct jb_piece plain = {""};
    if (strlen(cell) >= sizeof plain.text) {
        return plain;
    }
    const bool is_formula = jb_skip(&cell, "=\"");
    jb_skip(&cell, "'");
    for (size_t length = 0; *cell != '\0' && !(is_formula && strcmp(cell, "\"") == 0);) {
        const bool groups_digits =
            (*cell == ' ' || *cell == '\'') && length > 0 && strspn(cell + 1, JB_DIGITS) == 3;
        if (groups_digits) {
            cell++;
        } else if (jb_skip(&cell, "\u2212")) {
            plain.text[length++] = '-';
        } else {
            plain.text[length++] = *cell++;
        }
    }
    return plain;
}

/* The mark in a number like 1,000 or 12.345, which can be read in two ways; else 0. */
static char find_ambiguous_mark(const char *text)
{
    text += *text == '-' || *text == '+';
    const size_t lead = strspn(text, JB_DIGITS);
    const bool is_ambiguous = lead > 0 && lead <= 3 && *text != '0' &&
                              strspn(text + lead, ".,") == 1 &&
                              strspn(text + lead + 1, JB_DIGITS) == 3 && text[lead + 4] == '\0';
    return (char)(is_ambiguous ? text[lead] : 0);
}

/* Where a mark comes twice or the other follows it (1,000,000 or 1.000,5), it is for thousands. */
static char certain_thousands_mark(const char *text)
{
    const char *const first = strpbrk(text, ".,");
    if (first == NULL || strpbrk(first + 1, ".,") == NULL || first == text || text[0] == '0') {
        return 0;
    }
    return *first;
}

/* strtod gets only digits and a power of ten, as it takes its decimal mark from the locale. */
static bool read_decimal(const char *text, char thousands_mark, double *number)
{
    char storage[sizeof(struct jb_piece) + 16];
    struct jb_text digits = JB_TEXT_IN(storage);
    const size_t sign = *text == '-' || *text == '+';
    bool in_fraction = false;
    long exponent = 0;
    jb_text_add_bytes(&digits, text, sign);
    for (text += sign; jb_is_digit(*text) || *text == '.' || *text == ','; text++) {
        if (jb_is_digit(*text)) {
            jb_text_add_char(&digits, *text);
            exponent -= in_fraction;
        } else if (in_fraction || (*text == thousands_mark && strspn(text + 1, JB_DIGITS) != 3)) {
            return false;
        } else {
            in_fraction = *text != thousands_mark;
        }
    }
    const char *power = text;
    const size_t length = jb_skip(&power, "e-|e+|e") ? strspn(power, JB_DIGITS) : 0;
    if (digits.length == sign || length > 3 ||
        (*text != '\0' && (length == 0 || power[length] != '\0'))) {
        return false;
    }
    jb_text_add_char(&digits, 'e');
    jb_text_add_signed(&digits, exponent + (length > 0 ? strtol(text + 1, NULL, 10) : 0));
    *number = strtod(jb_text_string(&digits), NULL);
    /* A spreadsheet writes 1 as 0.99999999999999989 too. */
    *number = fabs(*number - round(*number)) < 5e-15 * fabs(*number) ? round(*number) : *number;
    return true;
}

const char *jb_cell_real(const char *cell, char decimal_mark, double *number)
{
    const struct jb_piece plain = plain_spelling(cell);
    const char mark = find_ambiguous_mark(plain.text);
    double read = 0;
    if (mark != 0 && decimal_mark == 0) {
        return ambiguous;
    }
    if (!read_decimal(
            plain.text,
            (char)(mark != 0 && mark != decimal_mark ? mark : certain_thousands_mark(plain.text)),
            &read)) {
        return not_a_number;
    }
    if (fabs(read) > 1e60 || (read != 0 && fabs(read) < 1e-60)) {
        return too_large;
    }
    *number = read;
    return NULL;
}

char jb_cell_decimal_mark(const char *cell)
{
    const struct jb_piece plain = plain_spelling(cell);
    const char *const mark = strpbrk(plain.text, ".,");
    double number = 0;
    return (char)(mark != NULL && find_ambiguous_mark(plain.text) == 0 &&
                          read_decimal(plain.text, 0, &number)
                      ? *mark
                      : 0);
}

static bool skip_hex_prefix(const char **text)
{
    return jb_skip(text, "0x|16#|$|&H");
}

bool jb_cell_is_hex(const char *cell)
{
    const struct jb_piece plain = plain_spelling(cell);
    const char *text = plain.text;
    return skip_hex_prefix(&text) || (*text != '\0' && (text[strlen(text) - 1] | 0x20) == 'h' &&
                                      strspn(text, JB_HEX_DIGITS) + 1 == strlen(text));
}

const char *jb_cell_hex(const char *cell, uint32_t *number)
{
    const struct jb_piece plain = plain_spelling(cell);
    const char *text = plain.text;
    skip_hex_prefix(&text);
    const size_t digits = strspn(text, JB_HEX_DIGITS);
    if (digits - strspn(text, "0") > 8) {
        return too_large;
    }
    *number = (uint32_t)strtoul(text, NULL, 16);
    return digits > 0 && text[digits + ((text[digits] | 0x20) == 'h')] == '\0' ? NULL
                                                                               : not_a_number;
}

const char *jb_cell_whole(const char *cell, char decimal_mark, uint32_t *number)
{
    if (jb_cell_is_hex(cell)) {
        return jb_cell_hex(cell, number);
    }
    const struct jb_piece plain = plain_spelling(cell);
    /* Few would give a whole number three decimals, whatever the file's mark. */
    if (decimal_mark != 0 && find_ambiguous_mark(plain.text) == decimal_mark) {
        return ambiguous;
    }
    double read = 0;
    const char *const fault = jb_cell_real(cell, decimal_mark, &read);
    if (fault != NULL) {
        const bool may_be_hex = fault == not_a_number && jb_cell_hex(cell, number) == NULL;
        return may_be_hex ? "is not a decimal number (write 0x before a hexadecimal one)" : fault;
    }
    if (read < 0 || read != floor(read)) {
        return read < 0 ? "is negative" : "is not a whole number";
    }
    *number = (uint32_t)fmin(read, UINT32_MAX);
    return read <= UINT32_MAX ? NULL : too_large;
}

double jb_power_of_ten(int exponent)
{
    double power = 1;
    for (int i = abs(exponent); i > 0; i--) {
        power *= 10;
    }
    return exponent < 0 ? 1 / power : power;
}

bool jb_read_integer(const char **text, uint64_t *magnitude, bool *negative)
{
    const char *next = *text;
    *negative = jb_skip(&next, "-|\u2212");
    const size_t hex_digits = strspn(next, JB_HEX_DIGITS);
    const bool has_suffix =
        hex_digits > 0 && (next[hex_digits] | 0x20) == 'h' && !jb_is_letter(next[hex_digits + 1]);
    const unsigned base = has_suffix || skip_hex_prefix(&next) ? 16 : 10;
    const char *const first = next;
    for (*magnitude = 0; (unsigned)jb_hex_digit(*next) < base; next++) {
        const unsigned digit = (unsigned)jb_hex_digit(*next);
        if (*magnitude > (UINT64_MAX - digit) / base) {
            return false;
        }
        *magnitude = *magnitude * base + digit;
    }
    *text = next > first ? next + has_suffix : *text;
    return next > first;
}

bool jb_read_real(const char **text, char decimal_mark, double *number)
{
    size_t length = strspn(*text, JB_DIGITS ".,");
    for (size_t i = 0; i + 1 < length; i++) {
        length = (*text)[i] == '.' && (*text)[i + 1] == '.' ? i : length; /* 0..10 is a range */
    }
    while (length > 0 && !jb_is_digit((*text)[length - 1])) {
        length--;
    }
    if (length > 0 && ((*text)[length] | 0x20) == 'e') {
        const size_t sign = (*text)[length + 1] == '-' || (*text)[length + 1] == '+';
        const size_t digits = strspn(*text + length + 1 + sign, JB_DIGITS);
        length += digits > 0 ? 1 + sign + digits : 0;
    }
    const struct jb_piece digits = jb_piece_of(*text, length);
    const bool is_read =
        length < sizeof digits.text && jb_cell_real(digits.text, decimal_mark, number) == NULL;
    *text += is_read ? length : 0;
    return is_read;
}

bool jb_read_signed(const char **text, char decimal_mark, double *number)
{
    const bool is_negative = !jb_skip(text, "+") && jb_skip(text, "-|\u2212");
    const bool is_read = jb_read_real(text, decimal_mark, number);
    *number = is_read && is_negative ? -*number : *number;
    return is_read;
}

bool jb_scale_of(double number, struct jb_scale *scale)
{
    enum { DECIMALS = 8, LARGEST_EXPONENT = 30 };
    char printed[40];
    (void)snprintf(printed, sizeof printed, "%.*e", DECIMALS, number);
    int32_t factor = 0;
    const char *next = printed;
    for (; *next != '\0' && *next != 'e'; next++) {
        factor = jb_is_digit(*next) ? factor * 10 + (*next - '0') : factor;
    }
    long exponent = factor != 0 ? strtol(next + 1, NULL, 10) - DECIMALS : 0;
    for (; factor != 0 && factor % 10 == 0; factor /= 10) {
        exponent++;
    }
    *scale = (struct jb_scale){number < 0 ? -factor : factor, (int8_t)exponent};
    return isfinite(number) && labs(exponent) <= LARGEST_EXPONENT;
}

bool jb_is_near(double one, double other)
{
    return fabs(one - other) <= 1e-12 * fabs(other);
}

bool jb_is_power_of_ten(double number)
{
    return number > 0 && isfinite(number) &&
           jb_is_near(number, jb_power_of_ten((int)lround(log10(number))));
}
