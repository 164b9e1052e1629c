#include "capture/sources/file/log/prefix.h"

#include "capture/sources/file/log/byte_list.h"
#include "capture/sources/file/log/scan.h"

enum { LONGEST_TAG = 63 };

static const char *const direction_words[SIDE_COUNT][12] = {
    [SIDE_SENT] = {"tx", "txd", "send", "sent", "sending", "write", "request", "req", "query",
                   "master", "out"},
    [SIDE_RECEIVED] = {"rx", "rxd", "recv", "receive", "received", "read", "response", "resp",
                       "reply", "answer", "slave", "in"},
};

static const char *scan_arrow(const char *text, enum side *side)
{
    const size_t length = strspn(text, "<>-=");
    const bool points_left = memchr(text, '<', length) != NULL;
    const bool points_right = memchr(text, '>', length) != NULL;
    const bool is_bracket = length == 1 && is_hex_pair(text + 1) && is_one_of(text[3], "<>");
    if (points_left == points_right || is_bracket) {
        return NULL;
    }
    *side = points_right ? SIDE_SENT : SIDE_RECEIVED;
    return text + length;
}

const char *scan_direction(const char *text, enum side *side)
{
    if (!is_letter(*text)) {
        return scan_arrow(text, side);
    }
    for (enum side each = SIDE_SENT; each < SIDE_COUNT; each++) {
        for (size_t i = 0; i < JB_COUNT(direction_words[0]) && direction_words[each][i]; i++) {
            const char *const rest = scan_word(text, direction_words[each][i]);
            if (rest != NULL && !is_in_word(*rest)) {
                *side = each;
                return rest;
            }
        }
    }
    return NULL;
}

static const char *scan_plain_seconds(const char *text, int64_t *time)
{
    const char *const rest = is_digit(*text) ? scan_seconds(text, false, time) : NULL;
    const bool has_point = text[count_digits(text)] == '.';
    return rest != NULL && has_point && *rest != '.' && !is_in_word(rest[*rest == 's'])
               ? rest + (*rest == 's')
               : NULL;
}

static const char *skip_time(const char *text)
{
    struct log_clock unused = {0};
    int64_t time = 0;
    const char *const rest = scan_stamp(text, &unused, &time);
    if (rest == NULL) {
        return scan_plain_seconds(text, &time);
    }
    /* With nothing after it, "01:03:04" is three bytes. */
    return *skip_separators(rest) != '\0' || rest - text > 8 ? rest : NULL;
}

/* "[D]" and "(8 bytes)" are tags; "[1, 3, 0]" and "[01][03]" are bytes. */
static const char *skip_bracket(const char *text)
{
    if (!is_one_of(*text, "[(")) {
        return NULL;
    }
    const char *const end = memchr(text, *text == '[' ? ']' : ')', strnlen(text, LONGEST_TAG));
    if (end == NULL || *skip_separators(end + 1) == '\0' ||
        (is_hex_pair(text + 1) && end == text + 3 && *skip_blanks(end + 1) == '[')) {
        return NULL;
    }
    char content[LONGEST_TAG + 1] = "";
    uint8_t bytes[LONGEST_TAG];
    memcpy(content, text + 1, (size_t)(end - text) - 1);
    const bool is_list =
        skip_time(text + 1) == NULL && (byte_list_read(content, RADIX_HEX, bytes).count >= 4 ||
                                        byte_list_read(content, RADIX_DECIMAL, bytes).count >= 4);
    return is_list ? NULL : end + 1;
}

const char *skip_tags(const char *text)
{
    for (;;) {
        text += strspn(text, " \t,;:|-=]\"");
        const char *rest = is_digit(*text) ? skip_time(text) : skip_bracket(text);
        if (rest == NULL) {
            return text;
        }
        text = rest;
    }
}

const char *skip_counter(const char *text)
{
    const size_t width = count_hex_digits(text);
    const char mark = text[width];
    if (width == 0 || !is_one_of(mark, "-:.) \t")) {
        return text;
    }
    const char *const rest = skip_tags(text + width + 1);
    if (!is_hex_pair(rest)) {
        return text;
    }
    const bool is_list = rest[2] == ' ' && is_hex_pair(rest + 3);
    if (is_blank(mark)) {
        return width > 2 && is_list && rest[5] == ' ' && is_hex_pair(rest + 6) ? rest : text;
    }
    return is_list || (width > 2 && (rest[2] == '\0' || is_blank(rest[2]))) ? rest : text;
}

const char *skip_word(const char *text)
{
    if (is_in_word(*text)) {
        while (is_in_word(*text) || *text == '_' || *text == '.') {
            text++;
        }
    } else if (*text != '\0') {
        const size_t arrow = strspn(text, "<>-=");
        text += JB_MAX(arrow, 1);
    }
    return skip_blanks(text);
}

int64_t find_time(const char *text, const char *end, struct log_clock *clock)
{
    int64_t time = JB_NO_TIME;
    for (const char *word = text; word < end; word = skip_word(word)) {
        if (is_digit(*word) && scan_stamp(word, clock, &time) != NULL) {
            return time;
        }
    }
    const char *const first = text + strspn(text, "[(+\" \t");
    return first < end && scan_plain_seconds(first, &time) != NULL ? time : JB_NO_TIME;
}

enum side find_direction(const char *text, const char *end)
{
    enum side side = SIDE_UNKNOWN;
    while (text < end && scan_direction(text, &side) == NULL) {
        text = skip_word(text);
    }
    return side;
}
