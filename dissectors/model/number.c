/* The numbers of value.h. */
#include "dissectors/model/util.h"
#include "dissectors/model/value.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

struct jb_number jb_number_scaled(int64_t digits, int exponent)
{
    /* With every member named GCC does not clear it first, which costs 4% of a report's time. */
    return (struct jb_number){
        .form = JB_NUMBER_DECIMAL,
        .negative = digits < 0,
        .exponent = (int8_t)exponent,
        .precision = 0,
        .digits = digits < 0 ? 0 - (uint64_t)digits : (uint64_t)digits,
        .real = 0,
    };
}

struct jb_number jb_number_of_double(double real, unsigned precision)
{
    return (struct jb_number){
        .form = isfinite(real) ? JB_NUMBER_REAL : JB_NUMBER_NONE,
        .precision = (uint8_t)precision,
        .real = real,
    };
}

/* All that a double holds exactly. */
static const double powers_of_ten[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                       1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/*
 * Rounds to significant digits, twenty times as fast as printf. False where printf would use an
 * exponent, or where the error of one multiplication could tip the last digit.
 */
static bool round_to_digits(double real, unsigned precision, struct jb_number *rounded)
{
    const double magnitude = fabs(real);
    if (precision < 1 || precision > DBL_DIG || magnitude < 2e-4 ||
        !(magnitude < powers_of_ten[precision] - 1)) {
        return false;
    }
    size_t decimals = 0;
    while (magnitude * powers_of_ten[decimals] < powers_of_ten[precision - 1]) {
        decimals++;
    }
    const double scaled = magnitude * powers_of_ten[decimals];
    const int64_t whole = (int64_t)scaled;
    const double excess = scaled - (double)whole - 0.5;
    *rounded = jb_number_scaled(whole + (excess > 0), -(int)decimals);
    rounded->negative = real < 0;
    return fabs(excess) > scaled * DBL_EPSILON;
}

/* Rounding such a double to a float can differ from rounding the number that it stands for. */
static bool lies_between_floats(double real)
{
    const float nearest = (float)real;
    const double opposite = real + (real - nearest);
    return real != nearest && opposite == (float)opposite;
}

static bool is_told_apart(float real, unsigned precision)
{
    struct jb_number rounded;
    if (round_to_digits(real, precision, &rounded)) {
        const double read_back = jb_number_to_double(&rounded);
        if (!lies_between_floats(read_back)) {
            return (float)read_back == real;
        }
    }
    char digits[32];
    (void)snprintf(digits, sizeof digits, "%.*g", (int)precision, (double)real);
    return strtof(digits, NULL) == real;
}

struct jb_number jb_number_of_float(float real)
{
    /* The fewest digits that give the float back: 230.1, not 230.100006. */
    unsigned precision = FLT_DIG;
    while (real != 0 && precision < FLT_DECIMAL_DIG && !is_told_apart(real, precision)) {
        precision++;
    }
    return jb_number_of_double(real, precision);
}

double jb_number_to_double(const struct jb_number *number)
{
    if (number->form != JB_NUMBER_DECIMAL) {
        return number->real;
    }
    if (number->exponent == 0 && !number->negative) {
        return (double)number->digits;
    }
    const size_t size = (size_t)abs(number->exponent);
    double power = powers_of_ten[JB_MIN(size, JB_COUNT(powers_of_ten) - 1)];
    for (size_t i = JB_COUNT(powers_of_ten); i <= size; i++) {
        power *= 10;
    }
    const double digits = number->negative ? -(double)number->digits : (double)number->digits;
    return number->exponent < 0 ? digits / power : digits * power;
}

static void add_real(struct jb_text *text, const struct jb_number *number)
{
    char digits[40];
    (void)snprintf(digits, sizeof digits, "%.*g", JB_MIN(number->precision, DBL_DECIMAL_DIG),
                   number->real);
    /* Wireshark runs in the user's locale, whose decimal sign may be anything. */
    bool has_point = false;
    for (const char *next = digits; *next != '\0'; next++) {
        if (strchr("0123456789+-e", *next) != NULL) {
            jb_text_add_char(text, *next);
        } else if (!has_point) {
            jb_text_add_char(text, '.');
            has_point = true;
        }
    }
}

static void add_decimal(struct jb_text *text, const struct jb_number *number)
{
    uint64_t digits = number->digits;
    int exponent = digits == 0 ? 0 : number->exponent;
    for (; exponent < 0 && digits % 10 == 0; exponent++) {
        digits /= 10;
    }
    if (number->negative && digits != 0) {
        jb_text_add_char(text, '-');
    }
    if (exponent >= 0) {
        jb_text_add_unsigned(text, digits);
        for (; exponent > 0; exponent--) {
            jb_text_add_char(text, '0');
        }
        return;
    }
    const size_t decimals = (size_t)-exponent;
    uint64_t whole = digits;
    uint64_t unit = 1;
    for (size_t i = 0; i < decimals && whole > 0; i++) {
        whole /= 10;
        unit *= 10;
    }
    jb_text_add_unsigned(text, whole);
    jb_text_add_char(text, '.');
    jb_text_add_padded(text, digits - whole * unit, decimals, '0');
}

void jb_text_add_any_number(struct jb_text *text, const struct jb_number *number)
{
    struct jb_number rounded;
    if (number->form == JB_NUMBER_DECIMAL) {
        add_decimal(text, number);
    } else if (number->form == JB_NUMBER_REAL && number->real == 0) {
        jb_text_add(text, signbit(number->real) ? "-0" : "0");
    } else if (number->form == JB_NUMBER_REAL &&
               round_to_digits(number->real, number->precision, &rounded)) {
        add_decimal(text, &rounded);
    } else if (number->form == JB_NUMBER_REAL) {
        add_real(text, number);
    }
}
