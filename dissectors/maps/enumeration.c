/* What a variable's raw values mean. */
#include "dissectors/maps/codes.h"
#include "dissectors/maps/words.h"

#include <stdlib.h>

/* A line break inside the cell has become a space by now. */
#define BETWEEN_ENTRIES ";|,/ "

/* The "1 =" that begins an entry. */
struct label {
    int64_t value;
    char sign; /* =, :, - or a space */
    const char *text;
};

static bool read_label(const char *text, struct label *label)
{
    const char *const digits = text + (*text == '-');
    if (!jb_is_digit(*digits)) {
        return false;
    }
    char *end = NULL;
    label->value = strtoll(text, &end, digits[0] == '0' && (digits[1] | 0x20) == 'x' ? 16 : 10);
    end += *end == ' ' && !jb_is_letter(end[1]);
    label->sign = *end;
    label->text = end + 1;
    /* "0 - 100" is a range. */
    const char *after = end;
    return *end == '=' || *end == ':' || (*end == '-' && jb_is_letter(end[1 + (end[1] == ' ')])) ||
           (*end == ' ' && !jb_skip_word(&after, JB_WORDS(RANGE_MARK)));
}

/* Where the next entry's label begins, or the end. A colon counts only if the first used one. */
static const char *next_entry(const char *text, char sign)
{
    for (; *text != '\0'; text++) {
        struct label label;
        /* In "0 off; 1 on", a space alone parts no entries. */
        const char *const next = text + 1 + (sign == ' ' && text[1] == ' ');
        if (strchr(sign == ' ' ? ";|,/" : BETWEEN_ENTRIES, *text) != NULL &&
            read_label(next, &label) && (label.sign == '=' || label.sign == sign)) {
            return next;
        }
    }
    return text;
}

bool jb_cell_is_enumeration(const char *cell)
{
    struct label label;
    /* With no sign, only 0 and then 1 tell codes from "16 bit, 2 words". */
    return read_label(cell, &label) && *next_entry(cell, label.sign) != '\0' &&
           (label.sign != ' ' ||
            (label.value == 0 && strncmp(next_entry(cell, ' '), "1 ", 2) == 0));
}

const char *jb_enumeration_read(const char *cell, struct jb_variable *variable,
                                struct jb_map_reading *reading)
{
    struct label label;
    if (!jb_type_has_codes(variable->type)) {
        return "is of a float or a text";
    }
    if (!read_label(cell, &label) || (label.sign == ' ' && !jb_cell_is_enumeration(cell))) {
        return "is not of the form 0=off|1=on";
    }
    const char sign = label.sign;
    size_t count = 0;
    for (const char *entry = cell; *entry != '\0'; entry = next_entry(entry, sign)) {
        if (++count > JB_MAP_MAX_MEANINGS) {
            return "has more than 1024 values";
        }
    }
    struct jb_name *const names = jb_pool_take(reading->pool, (count + 1) * sizeof *names);
    for (size_t i = 0; names != NULL && i < count && read_label(cell, &label); i++) {
        if (!jb_code_of(variable, label.value, &names[i].value)) {
            return "has a value that is out of range for the type";
        }
        if (jb_name_of(names, names[i].value) != NULL) {
            return "gives a value twice";
        }
        cell = next_entry(cell, sign);
        const char *const text = label.text + (*label.text == ' ');
        const char *end = cell;
        while (end > text && strchr(BETWEEN_ENTRIES, end[-1]) != NULL) {
            end--;
        }
        names[i].text = end > text ? jb_map_keep_text(reading, text, (size_t)(end - text)) : NULL;
        if (names[i].text == NULL) {
            return end > text ? "holds a control character" : "has a value with no text";
        }
    }
    variable->names = names;
    return NULL;
}

void jb_enumeration_add(struct jb_text *text, const char *value, const char *meaning)
{
    if (*meaning == '\0' || text->length + strlen(value) + strlen(meaning) + 3 > text->capacity) {
        return;
    }
    jb_text_add(text, text->length > 0 ? "|" : "");
    jb_text_add(text, value);
    jb_text_add_char(text, '=');
    for (; *meaning != '\0'; meaning++) {
        jb_text_add_char(text, (char)(*meaning == '=' ? ':' : *meaning));
    }
}
