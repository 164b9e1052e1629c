#include "dissectors/maps/numbers.h"

#include <stdlib.h>

enum {
    LONGEST_NUMBER = 80,
    SPREADSHEET_DIGITS = 15, /* any further ones are the noise of binary floating point */
    LARGEST_FACTOR = 999999999,
    LARGEST_EXPONENT = 30,
};

#define DIGITS "0123456789"

static const char not_a_number[] = "is not a number";
static const char too_large[] = "is too large";
static const char ambiguous[] = "could have decimals or a thousands separator: write it with "
                                "neither, or with other than three decimals";

struct spelling {
    char text[LONGEST_NUMBER];
};

/* digits x 10^exponent, with no 0 at the end of `digits`. */
struct decimal {
    bool negative;
    uint64_t digits;
    int exponent;
};

static bool skip(const char **text, const char *prefix)
{
    const size_t length = strlen(prefix);
    const bool is_there = strncmp(*text, prefix, length) == 0;
    *text += is_there ? length : 0;
    return is_there;
}

/* Without what forces a cell to be text ('100, ="100"), or the spaces in 40 001. */
static struct spelling plain_spelling(const char *cell)
{
    struct spelling plain = {""};
    if (strlen(cell) >= sizeof plain.text) {
        return plain;
    }
    const bool is_formula = skip(&cell, "=\"");
    skip(&cell, "'");
    for (size_t length = 0; *cell != '\0' && !(is_formula && strcmp(cell, "\"") == 0);) {
        const bool groups_digits =
            (*cell == ' ' || *cell == '\'') && length > 0 && strspn(cell + 1, DIGITS) == 3;
        if (groups_digits) {
            cell++;
        } else if (skip(&cell, "\u2212")) {
            plain.text[length++] = '-';
        } else {
            plain.text[length++] = *cell++;
        }
    }
    return plain;
}

/* The mark in a number like 1,000 or 12.345, which can be read in two ways; else 0. */
static char doubtful_mark(const char *text)
{
    text += *text == '-' || *text == '+';
    const size_t lead = strspn(text, DIGITS);
    const char mark = text[lead];
    if (lead == 0 || lead > 3 || text[0] == '0' || (mark != '.' && mark != ',') ||
        strspn(text + lead + 1, DIGITS) != 3 || text[lead + 4] != '\0') {
        return 0;
    }
    return mark;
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

static void drop_final_zeros(struct decimal *number)
{
    for (; number->digits != 0 && number->digits % 10 == 0; number->digits /= 10) {
        number->exponent++;
    }
}

static bool read_digits(const char **text, char thousands_mark, struct decimal *number)
{
    unsigned significant = 0;
    bool has_digit = false;
    bool in_fraction = false;
    for (const char *next = *text; *next != '\0' && strchr(DIGITS ".,", *next) != NULL;
         *text = ++next) {
        if (*next == thousands_mark) {
            if (in_fraction || strspn(next + 1, DIGITS) != 3) {
                return false;
            }
        } else if (*next == '.' || *next == ',') {
            if (in_fraction) {
                return false;
            }
            in_fraction = true;
        } else {
            has_digit = true;
            significant += significant > 0 || *next != '0';
            number->exponent += (significant > SPREADSHEET_DIGITS) - in_fraction;
            if (significant <= SPREADSHEET_DIGITS) {
                number->digits = number->digits * 10 + (unsigned)(*next - '0');
            }
            number->digits += significant == SPREADSHEET_DIGITS + 1 && *next >= '5';
        }
    }
    return has_digit;
}

static bool read_decimal(const char *text, char thousands_mark, struct decimal *number)
{
    *number = (struct decimal){.negative = *text == '-'};
    text += *text == '-' || *text == '+';
    if (!read_digits(&text, thousands_mark, number)) {
        return false;
    }
    if (skip(&text, "e") || skip(&text, "E")) {
        const size_t sign = *text == '-' || *text == '+';
        const size_t digits = strspn(text + sign, DIGITS);
        if (digits == 0 || digits > 3) {
            return false;
        }
        number->exponent += (int)strtol(text, NULL, 10);
        text += sign + digits;
    }
    number->exponent = number->digits == 0 ? 0 : number->exponent;
    drop_final_zeros(number);
    return *text == '\0';
}

static const char *read_number(const char *text, char decimal_mark, struct decimal *number)
{
    const char doubtful = doubtful_mark(text);
    if (doubtful != 0 && decimal_mark == 0) {
        return ambiguous;
    }
    char thousands_mark = certain_thousands_mark(text);
    if (doubtful != 0 && doubtful != decimal_mark) {
        thousands_mark = doubtful;
    }
    return read_decimal(text, thousands_mark, number) ? NULL : not_a_number;
}

char jb_cell_decimal_mark(const char *cell)
{
    const struct spelling plain = plain_spelling(cell);
    const char *const mark = strpbrk(plain.text, ".,");
    struct decimal number;
    if (mark == NULL || doubtful_mark(plain.text) != 0 || !read_decimal(plain.text, 0, &number)) {
        return 0;
    }
    return *mark;
}

static bool skip_hex_prefix(const char **text)
{
    return skip(text, "0x") || skip(text, "0X") || skip(text, "16#");
}

bool jb_cell_is_hex(const char *cell)
{
    const struct spelling plain = plain_spelling(cell);
    const char *text = plain.text;
    return skip_hex_prefix(&text) || (*text != '\0' && (text[strlen(text) - 1] | 0x20) == 'h');
}

const char *jb_cell_hex(const char *cell, uint32_t *number)
{
    const struct spelling plain = plain_spelling(cell);
    const char *text = plain.text;
    skip_hex_prefix(&text);
    const char *const first = text;
    for (*number = 0; jb_hex_digit(*text) != JB_ABSENT; text++) {
        if (*number > UINT32_MAX >> 4) {
            return too_large;
        }
        *number = *number << 4 | (uint32_t)jb_hex_digit(*text);
    }
    return text > first && text[(*text | 0x20) == 'h'] == '\0' ? NULL : not_a_number;
}

const char *jb_cell_whole(const char *cell, char decimal_mark, uint32_t *number)
{
    if (jb_cell_is_hex(cell)) {
        return jb_cell_hex(cell, number);
    }
    const struct spelling plain = plain_spelling(cell);
    /* Few would give a whole number three decimals, whatever the file's mark. */
    if (decimal_mark != 0 && doubtful_mark(plain.text) == decimal_mark) {
        return ambiguous;
    }
    struct decimal read;
    const char *const fault = read_number(plain.text, decimal_mark, &read);
    if (fault != NULL) {
        const bool may_be_hex = fault == not_a_number && jb_cell_hex(cell, number) == NULL;
        return may_be_hex ? "is not a decimal number: write 0x before a hexadecimal one" : fault;
    }
    if (read.exponent < 0 || (read.negative && read.digits != 0)) {
        return read.negative ? "is negative" : "is not a whole number";
    }
    for (; read.exponent > 0 && read.digits <= UINT32_MAX; read.exponent--) {
        read.digits *= 10;
    }
    *number = (uint32_t)read.digits;
    return read.digits <= UINT32_MAX ? NULL : too_large;
}

static const char *divide(struct decimal *number, const char *text, char decimal_mark)
{
    struct decimal divisor;
    const char *const fault = read_number(text + (*text == ' '), decimal_mark, &divisor);
    if (fault != NULL || divisor.digits == 0) {
        return fault != NULL ? fault : not_a_number;
    }
    for (; number->digits % divisor.digits != 0; number->digits *= 10) {
        if (number->digits > UINT64_MAX / 10) {
            return "is not an exact decimal: write it rounded to 9 digits";
        }
        number->exponent--;
    }
    number->digits /= divisor.digits;
    number->exponent -= divisor.exponent;
    number->negative = number->negative != divisor.negative;
    drop_final_zeros(number);
    return NULL;
}

/* 0.1, x0.1, 1/10 or /10. */
static const char *read_ratio(char *text, char decimal_mark, struct decimal *number)
{
    char *const slash = strchr(text, '/');
    if (slash != NULL) {
        slash[slash > text && slash[-1] == ' ' ? -1 : 0] = '\0';
    }
    const char *factor = slash == text ? "1" : text;
    if (skip(&factor, "x") || skip(&factor, "X") || skip(&factor, "*") || skip(&factor, "\u00D7")) {
        skip(&factor, " ");
    }
    const char *const fault = read_number(factor, decimal_mark, number);
    return fault == NULL && slash != NULL ? divide(number, slash + 1, decimal_mark) : fault;
}

const char *jb_cell_scale(const char *cell, char decimal_mark, struct jb_scale *scale)
{
    struct spelling plain = plain_spelling(cell);
    struct decimal number;
    const char *const fault = read_ratio(plain.text, decimal_mark, &number);
    if (fault != NULL) {
        return fault;
    }
    if (number.digits == 0) {
        return "would make every value 0: leave it empty for no scaling";
    }
    if (number.digits > LARGEST_FACTOR) {
        return "has more than 9 significant digits: round it";
    }
    if (abs(number.exponent) > LARGEST_EXPONENT) {
        return "has a power of ten beyond 30";
    }
    const int32_t factor = (int32_t)number.digits;
    *scale = (struct jb_scale){number.negative ? -factor : factor, (int8_t)number.exponent};
    return NULL;
}
