#include "capture/sources/file/log/lists/runs.h"

#include "capture/sources/file/log/lists/proof.h"
#include "capture/sources/file/log/text/scan.h"
#include "capture/sources/file/share.h"

enum {
    /* Such as a line number, an offset and a count. */
    MOST_LEADING_COLUMNS = 3,
    /* In bytes. Dump tools print 16 or 32. */
    WIDEST_ROW = 64,
    /* A word can match fewer by chance, so nothing else may follow such a column. */
    FEWEST_BYTES_TO_PROVE_TEXT = 3,
    SHORTEST_PACKED_LIST = 10, /* in digits: more than an address in memory has */
};

/* How many separators in a row are like the one before `number`. */
static size_t count_like_separators(const struct number *number, const struct number *end,
                                    size_t most)
{
    size_t count = 0;
    while (count < most && number + count < end && number[count].separator == number->separator &&
           number->separator != 0) {
        count++;
    }
    return count;
}

/* Whether it can stand between the bytes of a list of only two. */
static bool is_usual_separator(uint32_t separator)
{
    const uint32_t marks = separator & SEPARATOR_MARKS;
    if (marks > UINT8_MAX) {
        return marks == (']' << 8 | '[') || marks == ('>' << 8 | '<') || marks == ('}' << 8 | '{');
    }
    return separator == SEPARATOR_BLANK || (separator == (SEPARATOR_TIGHT | marks) &&
                                            (marks == 0 || is_one_of((char)marks, ",-:.;_|")));
}

/* Where two runs meet at a number, it belongs to the one that it is like, or else the longer. */
static size_t regular_length(const struct number *first, const struct number *end)
{
    const size_t separators = count_like_separators(first + 1, end, SIZE_MAX);
    if (separators == 0 || (separators == 1 && !is_usual_separator(first[1].separator))) {
        return 1;
    }
    const struct number *const last = first + separators;
    const size_t rival = count_like_separators(last + 1, end, separators + 1);
    if (rival == 0 || (rival == 1 && !is_usual_separator(last[1].separator))) {
        return separators + 1;
    }
    const bool is_like_before =
        (last->width > WIDEST_DECIMAL_BYTE) == (last[-1].width > WIDEST_DECIMAL_BYTE);
    const bool is_like_after =
        (last->width > WIDEST_DECIMAL_BYTE) == (last[1].width > WIDEST_DECIMAL_BYTE);
    const bool stays = is_like_before != is_like_after ? is_like_before : separators > rival;
    return separators + stays;
}

/* People group a frame's fields in any way. Then only its check shows that they are one list. */
static size_t irregular_frame_length(const char *text, const struct number *first,
                                     const struct number *end)
{
    uint8_t bytes[2 * WIDEST_ROW];
    size_t length = 0;
    const struct number *number = first;
    for (; number < end && (number == first || number->separator != 0); number++) {
        if (number->width % 2 != 0 || length + number->width / 2U > sizeof bytes) {
            break;
        }
        for (size_t i = 0; i < number->width; i += 2) {
            bytes[length++] = hex_pair_at(text + number->digits + i);
        }
    }
    return length > 0 && jb_lone_frame_at(bytes, length, length).length == length
               ? (size_t)(number - first)
               : 0;
}

/* The end of a column of text that shows these bytes, or NULL. Its blanks cannot be counted. */
static const char *skip_text_column(const char *text, const struct number *first, size_t count)
{
    text = skip_blanks(text);
    text += (*text == '|' || *text == '>') && first->hex != (uint8_t)*text;
    for (size_t i = 0; i < count; i++) {
        const uint8_t byte = first[i].hex;
        text = skip_blanks(text);
        if (*text == '\0') {
            return i > 0 ? text : NULL;
        }
        const bool is_shown = byte > ' ' && byte < NOT_TEXT;
        if (is_shown ? (*text | 0x20) != (byte | 0x20) : byte != ' ' && is_in_word(*text)) {
            return NULL;
        }
        text += byte != ' ';
        while ((*text & 0xC0) == 0x80) {
            text++;
        }
    }
    text += *text == '|' || *text == '<';
    const bool is_ended = count >= FEWEST_BYTES_TO_PROVE_TEXT
                              ? *text == '\0' || is_one_of(*text, " \t|")
                              : text[strspn(text, " \t|")] == '\0';
    return is_ended ? text : NULL;
}

static void find_text_column(const char *text, struct run *run)
{
    for (size_t count = JB_MIN(run->count, WIDEST_ROW); count > 0; count--) {
        const char *const after = text + run->first[count - 1].end;
        const bool is_set_off = is_blank(*after) && (*after == '\t' || is_one_of(after[1], " \t|"));
        const char *const rest = is_set_off ? skip_text_column(after, run->first, count) : NULL;
        if (rest != NULL) {
            *run = (struct run){run->first, count, rest, .has_text = true};
            return;
        }
    }
}

static bool has_leading_zero(const char *text, const struct number *number)
{
    return number->width == 2 && text[number->digits] == '0';
}

/* A count stays in its run, where a number format can leave it out whatever its width. */
static bool may_be_count(const struct number *first, size_t count, size_t index)
{
    return (index == 0 || index + 1 == count) && count > 1 &&
           first[index].decimal == (int)count - 1 && first[1].separator == SEPARATOR_BLANK &&
           !first[count / 2].is_prefixed;
}

/* Leaves out what cannot be a byte of this list. Counts and offsets become runs of their own. */
static size_t uniform_length(const char *text, const struct number *first, size_t count)
{
    size_t narrow = 0;
    size_t pairs = 0;
    bool is_padded = false;
    for (size_t i = 0; i < count; i++) {
        narrow += first[i].width <= WIDEST_HEX_BYTE || first[i].decimal != NOT_A_BYTE;
        pairs += first[i].width == 2;
        is_padded = is_padded || has_leading_zero(text, &first[i]);
    }
    is_padded = is_padded && is_half_or_more(pairs, count);
    for (size_t i = 0; i < count; i++) {
        const struct number *const number = &first[i];
        const bool is_wide = number->width > WIDEST_HEX_BYTE && number->decimal == NOT_A_BYTE;
        const bool is_bare_zero = number->width == 1 && number->hex == 0 && first->is_prefixed;
        if ((number->width % 2 != 0 &&
             (is_wide || (is_padded && !is_bare_zero && !may_be_count(first, count, i)))) ||
            (is_wide && is_half_or_more(narrow, count) && i < MOST_LEADING_COLUMNS &&
             i + 1 < count) ||
            (i == 0 && count > 1 && !number->is_prefixed && first[1].is_prefixed &&
             number->hex != 0)) {
            return JB_MAX(i, 1);
        }
    }
    return count;
}

static struct style style_of(const char *text, const struct number *first, size_t count)
{
    struct style style = {.separator = count > 1 ? first[1].separator : 0};
    for (const struct number *number = first; number < first + count; number++) {
        style.is_prefixed = style.is_prefixed || number->is_prefixed;
        style.is_packed =
            style.is_packed || (number->width > WIDEST_HEX_BYTE && number->decimal == NOT_A_BYTE);
        style.is_unpadded =
            style.is_unpadded ||
            (number->width == 1 && !may_be_count(first, count, (size_t)(number - first)));
        style.has_leading_zero = style.has_leading_zero || has_leading_zero(text, number);
    }
    return style;
}

struct run find_run(const char *text, const struct number *first, const struct number *end)
{
    struct run run = {.first = first, .count = 1};
    const bool is_odd = first->width > WIDEST_DECIMAL_BYTE && first->width % 2 != 0;
    if (first + 1 < end && first[1].separator != 0 && !is_odd) {
        run.count = uniform_length(text, first, regular_length(first, end));
    }
    find_text_column(text, &run);
    if (!run.has_text) {
        if (first + run.count < end && first[run.count].separator != 0) {
            run.count = JB_MAX(run.count, irregular_frame_length(text, first, end));
        }
        run.rest = text + first[run.count - 1].end;
    }
    run.style = style_of(text, first, run.count);
    return run;
}

/* The column numbers above a dump. */
static bool is_ruler(const struct run *run)
{
    size_t count = 0;
    while (count < run->count && run->first[count].hex == count) {
        count++;
    }
    return count == run->count && count >= SHORTEST_ROW;
}

bool looks_like_bytes(const struct run *run)
{
    const struct style style = run->style;
    if (is_ruler(run)) {
        return false;
    }
    if (style.is_packed) {
        return run->first[run->count - 1].end - run->first->digits >= SHORTEST_PACKED_LIST &&
               (run->count == 1 || style.separator == SEPARATOR_BLANK);
    }
    /* Dates, times and addresses are joined by other marks, and are shorter. */
    const bool is_spaced =
        style.separator == SEPARATOR_BLANK || style.separator == (SEPARATOR_TIGHT | ',');
    const bool is_plain = style.is_prefixed || (is_spaced && !style.is_unpadded);
    return run->has_text || run->count >= FEWEST_IN_A_LIST + (is_plain ? 0U : 1U);
}

/* "2 bytes: 01 83" */
bool follows_its_count(const char *text, const struct run *run)
{
    const struct number *const count = run->first - 1;
    const char *const unit = scan_word(skip_blanks(text + count->end), "byte");
    return unit != NULL && count->decimal == (int)run->count && !run->style.is_packed &&
           (run->style.is_prefixed || !run->style.is_unpadded) &&
           unit + strspn(unit, "sS)]:=, ") == text + run->first->start;
}
