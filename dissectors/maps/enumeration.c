#include "dissectors/maps/enumeration.h"

#include "dissectors/devices/variable.h"
#include "dissectors/maps/map.h"

#include <stdlib.h>

/* A line break inside the cell has become a space by now. */
#define BETWEEN_ENTRIES ";|,/ "

/* The "1 =" that begins an entry. */
struct label {
    int64_t value;
    char sign; /* = or : */
    const char *text;
};

static bool is_signed(const struct jb_variable *variable)
{
    return variable->type == JB_TYPE_S16 || variable->type == JB_TYPE_S32 ||
           variable->type == JB_TYPE_S64;
}

int64_t jb_enumeration_value(const struct jb_variable *variable, const struct jb_name *name)
{
    return is_signed(variable) ? (int64_t)(int32_t)name->value : (int64_t)name->value;
}

static bool read_label(const char *text, struct label *label)
{
    const char *const digits = text + (*text == '-');
    if (*digits < '0' || *digits > '9') {
        return false;
    }
    char *end = NULL;
    label->value = strtoll(text, &end, digits[0] == '0' && (digits[1] | 0x20) == 'x' ? 16 : 10);
    end += *end == ' ';
    label->sign = *end;
    label->text = end + 1;
    return *end == '=' || *end == ':';
}

/* Where the next entry's label begins, or the end. A colon counts only if the first used one. */
static const char *next_entry(const char *text, char sign)
{
    for (; *text != '\0'; text++) {
        struct label label;
        if (strchr(BETWEEN_ENTRIES, *text) != NULL && read_label(text + 1, &label) &&
            (label.sign == '=' || label.sign == sign)) {
            return text + 1;
        }
    }
    return text;
}

/* A signed variable's values may also be given as their bits: 0x8000 for -32768. */
static bool fit_value(const struct jb_variable *variable, int64_t value, uint32_t *key)
{
    const uint32_t size = jb_variable_size(variable);
    const int64_t span = INT64_C(1) << JB_MIN(size, 32U);
    const int64_t lowest = is_signed(variable) ? -span / 2 : 0;
    const int64_t end = is_signed(variable) && size > 32 ? span / 2 : span;
    if (value < lowest || value >= end) {
        return false;
    }
    *key = (uint32_t)(is_signed(variable) && value >= span / 2 ? value - span : value);
    return true;
}

static const char *read_meaning(const struct label *label, const char *end, struct jb_pool *pool,
                                struct jb_map_report *report)
{
    const char *const text = label->text + (*label->text == ' ');
    while (end > text && strchr(BETWEEN_ENTRIES, end[-1]) != NULL) {
        end--;
    }
    if (end <= text) {
        jb_map_fail(report, "the enumeration has no text for %lld", (long long)label->value);
        return NULL;
    }
    return jb_pool_text(pool, text, (size_t)(end - text), "the enumeration's text", report);
}

bool jb_enumeration_read(const char *cell, struct jb_variable *variable, struct jb_pool *pool,
                         struct jb_map_report *report)
{
    const enum jb_type type = variable->type;
    if (type == JB_TYPE_F32 || type == JB_TYPE_F64 || type == JB_TYPE_TEXT) {
        return jb_map_fail(report, "type %s cannot have an enumeration", jb_type_name(type));
    }
    struct label label;
    if (!read_label(cell, &label)) {
        return jb_map_fail(report, "enumeration %s is not of the form 0=off|1=on",
                           jb_excerpt_of(cell).text);
    }
    const char sign = label.sign;
    size_t count = 0;
    for (const char *entry = cell; *entry != '\0'; entry = next_entry(entry, sign)) {
        if (++count > JB_MAP_MAX_MEANINGS) {
            return jb_map_fail(report, "the enumeration has more than %d values",
                               JB_MAP_MAX_MEANINGS);
        }
    }
    struct jb_name *const names = jb_pool_take(pool, (count + 1) * sizeof *names, report);
    variable->names = names;
    for (size_t i = 0; names != NULL && i < count && read_label(cell, &label); i++) {
        if (!fit_value(variable, label.value, &names[i].value)) {
            return jb_map_fail(report, "the enumeration's value %lld is out of range for type %s",
                               (long long)label.value, jb_type_name(type));
        }
        if (jb_name_of(names, names[i].value) != NULL) {
            return jb_map_fail(report, "the enumeration gives %lld twice", (long long)label.value);
        }
        cell = next_entry(cell, sign);
        names[i].text = read_meaning(&label, cell, pool, report);
        if (names[i].text == NULL) {
            return false;
        }
    }
    return names != NULL;
}
