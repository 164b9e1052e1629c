/* jb_factor_read of numbers.h. */
#include "dissectors/maps/numbers.h"

#include <math.h>

struct scan {
    const char *next;
    char decimal_mark;
    bool has_variable;
};

/* Passes the first of the spellings, which | parts, that comes next. */
static bool take(struct scan *scan, const char *spellings)
{
    scan->next += *scan->next == ' ';
    return jb_skip(&scan->next, spellings);
}

/* The "-2" of 10⁻², in raised digits. */
static bool take_raised(struct scan *scan, int *power)
{
    static const char *const digits[] = {"\u2070", "\u00B9", "\u00B2", "\u00B3", "\u2074",
                                         "\u2075", "\u2076", "\u2077", "\u2078", "\u2079"};
    const char *next = scan->next;
    const int sign = jb_skip(&next, "\u207B|-") ? -1 : 1;
    for (int digit = 0; digit < (int)JB_COUNT(digits); digit++) {
        if (jb_skip(&next, digits[digit])) {
            *power = sign * digit;
            scan->next = next;
            return strncmp(next, "\xE2\x81", 2) != 0 && *next != '\xC2';
        }
    }
    return true;
}

/* Raises 10 or 2 to the power that follows, if any. False if that is malformed. */
static bool take_power(struct scan *scan, double *number)
{
    const char *const next = scan->next;
    int power = 1;
    if (*number == 10 && !scan->has_variable && next[0] == '-' && next[1] >= '1' &&
        next[1] <= '6' && (next[2] == '\0' || next[2] == ' ')) {
        power = '0' - next[1]; /* raised digits that a copy has lowered */
        scan->next += 2;
    } else if (!take_raised(scan, &power)) {
        return false;
    } else if (scan->next == next && take(scan, "^|**")) {
        uint64_t size = 0;
        bool negative = false;
        const bool has_bracket = take(scan, "(");
        if (!jb_read_integer(&scan->next, &size, &negative) || size > 30 ||
            (has_bracket && !take(scan, ")"))) {
            return false;
        }
        power = negative ? -(int)size : (int)size;
    }
    *number = *number == 10 ? jb_power_of_ten(power) : ldexp(1, power);
    return true;
}

static bool take_number(struct scan *scan, double *number)
{
    const double sign = take(scan, "-|\u2212") ? -1 : 1;
    scan->next += *scan->next == ' ';
    if (!jb_read_real(&scan->next, scan->decimal_mark, number) ||
        ((*number == 10 || *number == 2) && !take_power(scan, number))) {
        return false;
    }
    *number *= sign;
    return true;
}

/* One step such as "* 10" or "- 40". The scan stays where it was if there is none. */
static bool take_step(struct scan *scan, bool may_add, struct jb_factor *factor)
{
    struct scan ahead = *scan;
    double number = 0;
    double times = 1;
    /* In "x - 40", the x is the raw value. */
    const bool is_times =
        take(&ahead, "*|\u00D7|\u00B7") || (take(&ahead, "x") && !take(&ahead, "-|\u2212"));
    if (is_times && take_number(&ahead, &number)) {
        times = number;
    } else if (ahead = *scan, take(&ahead, "/|\u00F7|:|divided by|divide by|div") &&
                                  take_number(&ahead, &number) && number != 0) {
        times = 1 / number;
        factor->is_directed = true;
    } else if (ahead = *scan, may_add && (take(&ahead, "+") || *ahead.next == '-') &&
                                  take_number(&ahead, &number)) {
        factor->offset += number;
        factor->is_directed = true;
    } else {
        return false;
    }
    factor->scale *= times;
    factor->offset *= times;
    *scan = ahead;
    return true;
}

/* After an addition, "* 10" could be of the sum or of the last term, so it ends the formula. */
static void take_steps(struct scan *scan, bool may_add, struct jb_factor *factor)
{
    while (take_step(scan, false, factor)) {
    }
    if (may_add) {
        take_step(scan, true, factor);
    }
}

static bool take_variable(struct scan *scan)
{
    struct scan ahead = *scan;
    if (!take(&ahead, JB_WORDS(VARIABLE)) || jb_is_letter(*ahead.next)) {
        return false;
    }
    *scan = ahead;
    scan->has_variable = true;
    return true;
}

static bool take_product(struct scan *scan, struct jb_factor *factor)
{
    if (!take_number(scan, &factor->scale)) {
        return false;
    }
    const double first = factor->scale;
    take_steps(scan, false, factor);
    factor->is_ratio = factor->is_directed && first > 1 && factor->scale == first;
    factor->is_directed = factor->is_directed && !factor->is_ratio;
    scan->next += (*scan->next | 0x20) == 'x' && scan->next[1] == '\0';
    return true;
}

bool jb_factor_read(const char *cell, char decimal_mark, struct jb_factor *factor)
{
    *factor = (struct jb_factor){.scale = 1, .rest = ""};
    if (jb_cell_real(cell, decimal_mark, &factor->scale) == NULL) {
        return true;
    }
    struct scan scan = {cell, decimal_mark, false};
    const bool is_equation = take(&scan, "y =|y=|value =|value=");
    if (take(&scan, "scale(|scale_int(")) {
        factor->is_directed = true; /* VOLTTRON's scale(0.1) and scale_int(10) */
        return take_number(&scan, &factor->scale) && take(&scan, ")") && *scan.next == '\0';
    }
    if (!is_equation && take_step(&scan, false, factor)) {
        take_steps(&scan, false, factor);
    } else if (take(&scan, "(")) {
        if (!take_variable(&scan)) {
            return false;
        }
        take_steps(&scan, true, factor);
        if (!take(&scan, ")")) {
            return false;
        }
        take_steps(&scan, true, factor);
    } else if (take_variable(&scan)) {
        const char *const after = scan.next;
        take_steps(&scan, true, factor);
        factor->is_directed = factor->is_directed || is_equation || fabs(factor->scale) < 1;
        factor->rest = scan.next;
        return *scan.next == '\0' && (*after != '\0' || after > cell + 1 || (*cell | 0x20) == 'x');
    } else if (is_equation || !take_product(&scan, factor)) {
        return false;
    }
    factor->rest = scan.next + (*scan.next == ' ');
    return true;
}
