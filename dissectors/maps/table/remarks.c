#include "dissectors/maps/table/remarks.h"

#include "dissectors/maps/numbers.h"
#include "dissectors/maps/table/cells.h"

#include <math.h>

enum neighbour {
    NEXT_TO_NOTHING, /* or to a word, with a space between */
    NEXT_TO_LETTER,
    NEXT_TO_NUMBER, /* in a range, a list, a time or a date */
    NEXT_TO_TIMES,
    NEXT_TO_SLASH,
    NEXT_TO_POWER,
    NEXT_TO_SIGN,
    NEXT_TO_EQUALS,
};

struct figure {
    const char *text;
    const char *lead; /* the end of what stands before it, without a space */
    const char *start;
    const char *end;
    double value; /* 0 for hex, and for the likes of 1.2.3 */
    bool has_decimals;
    enum neighbour before;
    enum neighbour after;
};

static bool ends_with(const char *text, const char *end, const char *mark)
{
    const size_t length = strlen(mark);
    return (size_t)(end - text) >= length && memcmp(end - length, mark, length) == 0;
}

/* The character so many bytes before `end`, or a space. */
static char back(const char *text, const char *end, size_t count)
{
    return (char)((size_t)(end - text) >= count ? *(end - count) : ' ');
}

static enum neighbour before_of(const char *text, const char *end, const char *start)
{
    const char last = back(text, end, 1);
    const char *const mark = end - (end > text);
    const bool follows_number = jb_is_digit(back(text, mark, 1 + (back(text, mark, 1) == ' ')));
    if (last == '*' || ends_with(text, end, "\u00D7") || ends_with(text, end, "\u00B7") ||
        ends_with(text, end, "\u00F7") || ends_with(text, end, "\uFF0A") ||
        ((last | 0x20) == 'x' && !follows_number &&
         (!jb_is_letter(back(text, end, 2)) || (last == 'x' && back(text, end, 2) < 'a')))) {
        return NEXT_TO_TIMES;
    }
    if (last == '^' || (last == '-' && back(text, end, 2) == '^')) {
        return NEXT_TO_POWER;
    }
    if (last == '/' &&
        (!follows_number || (back(text, mark, 1) == '1' && !jb_is_digit(back(text, mark, 2))))) {
        return NEXT_TO_SLASH;
    }
    if ((follows_number && strchr("-/:,;x", last) != NULL) || last == '~' ||
        ends_with(text, end, "..") || ends_with(text, end, "\u2013") ||
        ends_with(text, end, "\u2026") || ends_with(text, end, "\uFF5E") ||
        ends_with(text, end, " to") || ends_with(text, end, " bis")) {
        return NEXT_TO_NUMBER;
    }
    if (strchr("+-<>", last) != NULL) {
        return NEXT_TO_SIGN;
    }
    return end == start && (jb_is_letter(last) || last == '_' || last == '#') ? NEXT_TO_LETTER
                                                                              : NEXT_TO_NOTHING;
}

static enum neighbour after_of(const char *end)
{
    const char *next = end + (*end == ' ');
    const char first = *next;
    if (jb_skip(&next, "*|\u00D7|\u00B7") ||
        ((first | 0x20) == 'x' && !jb_is_letter(next[1]) && !jb_is_digit(next[1]))) {
        return NEXT_TO_TIMES;
    }
    if (first == '^' || jb_skip(&next, "\u207B")) {
        return NEXT_TO_POWER;
    }
    if (first == '=' || (first == ':' && !jb_is_digit(next[1])) || jb_skip(&next, "\uFF1A") ||
        first == '"') {
        return NEXT_TO_EQUALS;
    }
    if (jb_skip_word(&next, JB_WORDS(RANGE_MARK)) ||
        (first != '\0' && strchr("/:,;x", first) != NULL &&
         jb_is_digit(next[1 + (next[1] == ' ')]))) {
        return NEXT_TO_NUMBER;
    }
    return jb_is_letter(*end) ? NEXT_TO_LETTER : NEXT_TO_NOTHING;
}

/* Begin with `end` at `text`. */
static bool next_figure(struct figure *figure)
{
    const char *const start = figure->end + strcspn(figure->end, JB_DIGITS);
    if (*start == '\0' || start > figure->text + JB_LONGEST_NOTE) {
        return false;
    }
    const bool is_hex =
        start[0] == '0' && (start[1] | 0x20) == 'x' && jb_hex_digit(start[2]) != JB_ABSENT;
    const char *end = start;
    if (is_hex || !jb_read_real(&end, '.', &figure->value)) {
        end = start + strspn(start, is_hex ? "0123456789abcdefABCDEFxX" : "0123456789.,");
        figure->value = 0;
    }
    const size_t whole = strcspn(start, ".,");
    /* 0,1 is a number, but in "(0,100)" the comma may part two. */
    figure->has_decimals = figure->value != 0 && start + whole < end &&
                           (start[whole] == '.' || end - start - (ptrdiff_t)whole <= 3) &&
                           !(start[whole] == ',' && back(figure->text, start, 1) == '[');
    figure->start = start;
    figure->end = end;
    figure->lead = start - (start > figure->text && start[-1] == ' ');
    figure->before = before_of(figure->text, figure->lead, start);
    figure->after = after_of(end);
    return true;
}

static bool is_round(double value)
{
    int exponent = 0;
    return (value >= 10 && jb_is_power_of_ten(value)) ||
           (value >= 16 && frexp(value, &exponent) == 0.5);
}

bool jb_figures_do_arithmetic(const char *text)
{
    for (struct figure figure = {.text = text, .end = text}; next_figure(&figure);) {
        const bool is_factor = (figure.value > 0 && figure.value < 1) ||
                               (is_round(figure.value) && figure.value != 16 && figure.value != 32);
        const bool is_times = (figure.before == NEXT_TO_TIMES && figure.after != NEXT_TO_NUMBER) ||
                              (figure.after == NEXT_TO_TIMES && figure.before != NEXT_TO_LETTER);
        const bool divides = figure.before == NEXT_TO_SLASH && figure.after != NEXT_TO_LETTER &&
                             figure.after != NEXT_TO_EQUALS && figure.after != NEXT_TO_NUMBER &&
                             is_round(figure.value);
        const bool is_power = figure.after == NEXT_TO_POWER && figure.before != NEXT_TO_NUMBER &&
                              (figure.value == 10 || (figure.value == 2 && figure.end[1] == '-'));
        const bool is_lowered_power = figure.before == NEXT_TO_TIMES &&
                                      (figure.value == 10 || figure.value == 2) &&
                                      *figure.end == '-';
        if ((is_factor && is_times) || divides || is_power || is_lowered_power) {
            return true;
        }
    }
    return false;
}

bool jb_remark_states_factor(const char *text)
{
    for (struct figure figure = {.text = text, .end = text}; next_figure(&figure);) {
        /* In "[0,100]" the comma parts two limits: a tenth is not written with zeros after it. */
        const bool is_interval =
            figure.start[1] == ',' && figure.end[-1] == '0' && strspn(figure.end, "])") > 0;
        /* Unlike that in "10x10", the mark in "L1 x10" begins a word. */
        const bool is_marked = strchr("xX/*", back(text, figure.lead, 1)) != NULL;
        const bool begins_word = strchr(" ([:=", is_marked ? back(text, figure.lead, 2)
                                                           : back(text, figure.start, 1)) != NULL;
        if ((figure.value < 1 || (is_marked && figure.value > 1)) &&
            jb_is_power_of_ten(figure.value) && begins_word && !is_interval &&
            strspn(figure.end + (*figure.end == ' '), "-~.") == 0) {
            return true;
        }
    }
    return jb_figures_do_arithmetic(text);
}

bool jb_remark_states_scale(const struct jb_cell_words *note)
{
    return jb_remark_states_factor(note->cell) || jb_words_have(note, JB_WORDS(SCALE));
}

double jb_figures_example_scale(const char *text)
{
    enum { LARGEST_CODE = 19 };
    for (struct figure figure = {.text = text, .end = text}; next_figure(&figure);) {
        struct jb_example example;
        if (figure.before == NEXT_TO_LETTER || !jb_example_read(figure.start, &example) ||
            example.raw == 0 || example.value == 0) {
            continue;
        }
        const double scale = fabs(example.value / example.raw);
        /* "1 = 5 min" may be one of a list of codes. */
        const bool is_code =
            fabs(example.raw) <= LARGEST_CODE && !example.is_of_step && !example.is_of_ranges &&
            !(jb_is_power_of_ten(scale) && strchr(text, '=') == strrchr(text, '='));
        if (!is_code && scale != 1 &&
            (jb_begins_with_unit(example.rest) ||
             (jb_is_power_of_ten(scale) && !jb_is_letter(*example.rest)))) {
            return scale;
        }
    }
    return 0;
}

/* Whether the word before the number makes it a label or a setting. */
static bool is_accounted_for(const struct figure *figure, bool may_be_setting)
{
    const char *end = figure->start;
    while (end > figure->text && strchr(" .:=(", end[-1]) != NULL) {
        end--;
    }
    const char *start = end;
    while (start > figure->text && jb_is_letter(start[-1])) {
        start--;
    }
    const struct jb_key key = jb_key_of(jb_piece_of(start, (size_t)(end - start)).text);
    return jb_key_is(&key, JB_WORDS(BEFORE_A_LABEL)) ||
           (may_be_setting && jb_key_is(&key, JB_WORDS(BEFORE_A_SETTING)));
}

bool jb_figures_measure_fraction(const char *text, const char *unit)
{
    for (struct figure figure = {.text = text, .end = text}; next_figure(&figure);) {
        const char *const rest = figure.end + (*figure.end == ' ');
        /* A time is as likely how often it is measured. */
        const bool is_aside = *unit != '\0' && *unit != *rest && strchr("smh", *rest) != NULL &&
                              !jb_cell_is(unit, JB_WORDS(TIME_UNIT));
        if (figure.has_decimals && figure.before != NEXT_TO_LETTER && jb_begins_with_unit(rest) &&
            !is_aside) {
            return true;
        }
    }
    return false;
}

bool jb_figures_suggest_scale(const char *text, const char *name)
{
    for (struct figure figure = {.text = text, .end = text}; next_figure(&figure);) {
        const bool is_alone = figure.before == NEXT_TO_NOTHING && figure.after == NEXT_TO_NOTHING &&
                              !jb_begins_with_unit(figure.end) && figure.start > text;
        if (figure.has_decimals && figure.before != NEXT_TO_LETTER &&
            !jb_begins_with_unit(figure.end) && !is_accounted_for(&figure, false)) {
            return true;
        }
        if (is_alone && figure.value >= 10 && figure.value <= 10000 &&
            jb_is_power_of_ten(figure.value) && strstr(name, "10") == NULL &&
            !is_accounted_for(&figure, true)) {
            return true;
        }
    }
    return false;
}

double jb_figures_largest(const char *text)
{
    double largest = 0;
    for (struct figure figure = {.text = text, .end = text}; next_figure(&figure);) {
        largest = fmax(largest, figure.value);
    }
    return largest;
}

bool jb_figures_stray_in_unit(const char *unit, bool only_arithmetic)
{
    for (struct figure figure = {.text = unit, .end = unit}; next_figure(&figure);) {
        const bool is_small = figure.value <= 4 && !figure.has_decimals;
        const bool is_power =
            is_small && (figure.before == NEXT_TO_POWER ||
                         (figure.before == NEXT_TO_SIGN && figure.start[-1] == '-'));
        const bool is_listed = figure.before == NEXT_TO_NUMBER || figure.after == NEXT_TO_NUMBER ||
                               figure.after == NEXT_TO_EQUALS;
        const bool is_per = figure.before == NEXT_TO_SLASH &&
                            jb_begins_with_unit(figure.end + (figure.end[0] == 'k'));
        const bool is_name =
            figure.before == NEXT_TO_LETTER && (is_small || is_accounted_for(&figure, false));
        const bool is_count = figure.start == unit &&
                              (figure.value <= 1 || jb_cell_is(figure.end, JB_WORDS(SIZE_UNIT)));
        /* "°C+40", "Hz*256", "kWh E-2"; but not "m^3", "min-1" or "0-100 %". */
        const bool is_exponent =
            ends_with(unit, figure.lead, "E-") && !jb_is_letter(back(unit, figure.lead, 3));
        const bool is_arithmetic = figure.lead > unit + 1 &&
                                   strchr("+-*", figure.lead[-1]) != NULL && !is_listed &&
                                   (is_exponent || figure.lead[-1] != '-' || figure.value >= 10);
        if (is_arithmetic ||
            (!only_arithmetic && !is_power && !is_listed && !is_per && !is_name && !is_count)) {
            return true;
        }
    }
    return !only_arithmetic && (strstr(unit, "\u00BD") != NULL || strstr(unit, "\u00BC") != NULL);
}
