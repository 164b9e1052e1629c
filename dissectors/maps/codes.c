#include "dissectors/maps/codes.h"

#include "dissectors/devices/variable.h"
#include "dissectors/maps/numbers.h"

#include <float.h>
#include <math.h>

enum { MOST_MISSING = 8 };

static const char not_a_rule[] = "is not set, clear, codes such as 2|5..7, or a bound such as >80";

bool jb_type_has_codes(enum jb_type type)
{
    return type != JB_TYPE_HALF && type != JB_TYPE_F32 && type != JB_TYPE_F64 &&
           type != JB_TYPE_TEXT;
}

bool jb_code_of(const struct jb_variable *variable, int64_t value, uint32_t *code)
{
    const bool is_signed = jb_variable_is_signed(variable);
    const uint32_t size = jb_variable_size(variable);
    const int64_t span = INT64_C(1) << JB_MIN(size, 32U);
    const int64_t lowest = is_signed ? -span / 2 : 0;
    const int64_t end = is_signed && size > 32 ? span / 2 : span;
    if (value < lowest || value >= end) {
        return false;
    }
    *code = (uint32_t)(is_signed && value >= span / 2 ? value - span : value);
    return true;
}

int64_t jb_code_value(const struct jb_variable *variable, uint32_t code)
{
    return jb_variable_is_signed(variable) ? (int64_t)(int32_t)code : (int64_t)code;
}

static void skip_separators(const char **text)
{
    do {
        *text += strspn(*text, " |;,/");
    } while (jb_skip(text, "or |ou "));
}

static bool read_value(const char **text, int64_t *value)
{
    uint64_t magnitude = 0;
    bool negative = false;
    *text += strspn(*text, " =");
    if (!jb_read_integer(text, &magnitude, &negative) || magnitude > UINT32_MAX) {
        return false;
    }
    *value = negative ? -(int64_t)magnitude : (int64_t)magnitude;
    return true;
}

static const char *read_codes(const char *cell, struct jb_variable *variable, struct jb_pool *pool)
{
    uint32_t codes[JB_MAP_MAX_MEANINGS];
    size_t count = 0;
    for (; *cell != '\0'; skip_separators(&cell)) {
        int64_t first = 0;
        if (!read_value(&cell, &first)) {
            return not_a_rule;
        }
        int64_t last = first;
        const bool is_range = jb_skip(&cell, "..|-| - ");
        if ((is_range && !read_value(&cell, &last)) || last < first) {
            return not_a_rule;
        }
        for (int64_t value = first; value <= last; value++) {
            if (count == JB_COUNT(codes)) {
                return "has more than 1024 codes";
            }
            if (!jb_code_of(variable, value, &codes[count++])) {
                return "has a code that is out of range for the type";
            }
        }
    }
    const uint32_t *const kept = jb_pool_copy(pool, codes, count * sizeof *codes);
    variable->alarm = (struct jb_alarm_rule){
        .kind = JB_ALARM_IF_CODE, .codes = kept, .code_count = kept != NULL ? count : 0};
    return NULL;
}

/* One such as ">= 80 °C", into the rule. */
static bool read_bound(const char **text, const char *unit, struct jb_alarm_rule *rule)
{
    const bool over_or_at = jb_skip(text, ">=|\u2265");
    const bool under_or_at = !over_or_at && (jb_skip(text, "<=|\u2264"));
    const bool is_over = over_or_at || (!under_or_at && jb_skip(text, ">"));
    if (!is_over && !under_or_at && !jb_skip(text, "<")) {
        return false;
    }
    *text += **text == ' ';
    double *const bound = is_over ? &rule->most : &rule->least;
    if (isfinite(*bound) || !jb_read_signed(text, '.', bound)) {
        return false;
    }
    if (over_or_at || under_or_at) {
        *bound = nextafter(*bound, is_over ? -INFINITY : INFINITY);
    }
    *text += **text == ' ';
    jb_skip(text, unit != NULL ? unit : "");
    return true;
}

static const char *read_bounds(const char *cell, struct jb_variable *variable)
{
    struct jb_alarm_rule rule = {.kind = JB_ALARM_IF_BEYOND, .least = -INFINITY, .most = INFINITY};
    for (; *cell != '\0'; skip_separators(&cell)) {
        if (!read_bound(&cell, variable->unit, &rule)) {
            return not_a_rule;
        }
    }
    if (rule.least > rule.most) {
        return "would stand at every value";
    }
    variable->alarm = rule;
    return NULL;
}

const char *jb_alarm_read(const char *cell, struct jb_variable *variable, struct jb_pool *pool)
{
    const bool has_codes = jb_type_has_codes(variable->type);
    if (variable->type == JB_TYPE_TEXT) {
        return "is of a text";
    }
    if (jb_is_among(cell, " !=0 <>0 ") || jb_cell_is(cell, JB_WORDS(ALARM_IF_SET))) {
        variable->alarm.kind = JB_ALARM_IF_SET;
    } else if (jb_cell_is(cell, JB_WORDS(ALARM_IF_CLEAR))) {
        variable->alarm.kind = JB_ALARM_IF_CLEAR;
    } else if (*cell == '<' || *cell == '>' || strncmp(cell, "\u2264", 2) == 0) {
        return read_bounds(cell, variable);
    } else if (!jb_is_letter(*cell)) {
        return has_codes ? read_codes(cell, variable, pool) : "of a float must be a bound";
    } else if (jb_cell_is(cell, JB_WORDS(YES)) || jb_cell_is(cell, JB_WORDS(ALARM))) {
        /* In a vendor's list, it may only mean that a measurement can have an alarm. */
        if (variable->unit != NULL || !has_codes) {
            return "of a measurement must be a bound, such as >80";
        }
        variable->alarm.kind = JB_ALARM_IF_SET;
    } else if (!jb_cell_is(cell, JB_WORDS(NO))) {
        return not_a_rule;
    }
    return NULL;
}

/* A bound that includes its number lies one step of a double inside it. */
static void add_bound(struct jb_text *text, const char *sign, double bound)
{
    char storage[48];
    struct jb_text digits = JB_TEXT_IN(storage);
    const struct jb_number number = jb_number_of_double(fabs(bound) < DBL_MIN ? 0 : bound, DBL_DIG);
    double written = 0;
    jb_text_add_number(&digits, &number);
    jb_cell_real(jb_text_string(&digits), '.', &written);
    const bool is_included = *sign == '>' ? written > bound : written < bound;
    jb_text_printf(text, "%s%s%s", sign, is_included ? "=" : "", digits.data);
}

void jb_text_add_alarm_rule(struct jb_text *text, const struct jb_variable *variable)
{
    static const char *const words[] = {
        [JB_ALARM_NEVER] = "",   [JB_ALARM_IF_SET] = "set",     [JB_ALARM_EACH_BIT] = "each bit",
        [JB_ALARM_IF_CODE] = "", [JB_ALARM_IF_CLEAR] = "clear", [JB_ALARM_IF_BEYOND] = "",
    };
    const struct jb_alarm_rule *const rule = &variable->alarm;
    jb_text_add(text, words[rule->kind]);
    for (size_t i = 0; rule->kind == JB_ALARM_IF_CODE && i < rule->code_count; i++) {
        const int64_t first = jb_code_value(variable, rule->codes[i]);
        int64_t last = first;
        jb_text_add(text, i > 0 ? "|" : "");
        jb_text_add_signed(text, first);
        for (; i + 1 < rule->code_count && jb_code_value(variable, rule->codes[i + 1]) == last + 1;
             i++) {
            last++;
        }
        if (last > first) {
            jb_text_add(text, "..");
            jb_text_add_signed(text, last);
        }
    }
    if (rule->kind == JB_ALARM_IF_BEYOND && isfinite(rule->least)) {
        add_bound(text, "<", rule->least);
        jb_text_add(text, isfinite(rule->most) ? "|" : "");
    }
    if (rule->kind == JB_ALARM_IF_BEYOND && isfinite(rule->most)) {
        add_bound(text, ">", rule->most);
    }
}

static uint64_t bits_of_float(enum jb_type type, double real)
{
    const float narrow = (float)real;
    uint32_t narrow_bits = 0;
    uint64_t bits = 0;
    memcpy(&narrow_bits, &narrow, sizeof narrow);
    memcpy(&bits, &real, sizeof real);
    return type == JB_TYPE_F32 ? narrow_bits : bits;
}

static bool read_missing(const char **text, const struct jb_variable *variable, uint64_t *raw)
{
    const uint64_t all = UINT64_MAX >> (64 - jb_variable_size(variable));
    const char *const start = *text;
    bool negative = false;
    if (!jb_read_integer(text, raw, &negative)) {
        return false;
    }
    const bool is_hex = start[negative + strspn(start + negative, JB_DIGITS)] != **text;
    while (jb_skip(text, ".0|0")) {
    }
    if (!jb_type_has_codes(variable->type) && !is_hex) {
        *raw = bits_of_float(variable->type, negative ? -(double)*raw : (double)*raw);
        return variable->type != JB_TYPE_HALF;
    }
    const bool fits = *raw <= (negative ? all / 2 + 1 : all);
    *raw = (negative ? 0 - *raw : *raw) & all;
    return fits;
}

/* "<10" or ">1000", which narrow the range. */
static bool read_valid(const char **text, struct jb_raw_range *valid)
{
    uint64_t *const bound = *(*text)++ == '<' ? &valid->least : &valid->most;
    bool negative = false;
    return jb_read_integer(text, bound, &negative) && !negative;
}

bool jb_missing_read(const char *cell, struct jb_variable *variable, struct jb_pool *pool)
{
    uint64_t values[MOST_MISSING];
    struct jb_raw_range valid = {0, UINT64_MAX};
    size_t count = 0;
    if (variable->type == JB_TYPE_TEXT || jb_cell_is(cell, " nan ")) {
        return true;
    }
    for (; *cell != '\0'; skip_separators(&cell)) {
        if (*cell == '<' || *cell == '>'
                ? !read_valid(&cell, &valid)
                : count == JB_COUNT(values) || !read_missing(&cell, variable, &values[count++])) {
            return false;
        }
    }
    variable->missing = jb_pool_copy(pool, values, count * sizeof *values);
    variable->missing_count = variable->missing != NULL ? count : 0;
    if (valid.least > 0 || valid.most < UINT64_MAX) {
        variable->valid = jb_pool_copy(pool, &valid, sizeof valid);
    }
    return true;
}

void jb_text_add_missing(struct jb_text *text, const struct jb_variable *variable)
{
    for (size_t i = 0; i < variable->missing_count; i++) {
        jb_text_printf(text, "%s0x%04llX", i > 0 ? "|" : "",
                       (unsigned long long)variable->missing[i]);
    }
    if (variable->valid != NULL) {
        jb_text_printf(text, "%s<%llu|>%llu", variable->missing_count > 0 ? "|" : "",
                       (unsigned long long)variable->valid->least,
                       (unsigned long long)variable->valid->most);
    }
}
