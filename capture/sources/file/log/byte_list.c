#include "capture/sources/file/log/byte_list.h"

#include "capture/sources/file/log/scan.h"
#include "capture/sources/file/rehearsal.h"

enum {
    BYTES_IN_A_RUN = 4,
    /* After a change of separator, so few numbers before words belong to those words. */
    MOST_NUMBERS_IN_A_REMARK = 2,
};

struct number {
    const char *digits;
    size_t width;
    const char *end;
    bool is_prefixed;
};

/* What stands between two numbers. */
struct joint {
    char mark;
    size_t length;
};

const char *skip_separators(const char *text)
{
    while (*text == ' ' || (!is_in_word(*text) && is_one_of(*text, "\t,;:-|[]<>{}'\"`*"))) {
        text++;
    }
    return text;
}

/* A mark that usually joins other things, such as "." or "/", if it comes twice in a row. */
static char odd_separator(const char *text)
{
    const char *const first = text + count_hex_digits(text);
    if (first == text || !is_one_of(*first, "./_+~=#!&%^@")) {
        return '\0';
    }
    const char *const second = first + 1 + count_hex_digits(first + 1);
    return (char)(second > first + 1 && *second == *first ? *first : '\0');
}

static bool find_number(const char *text, char separator, struct number *number)
{
    size_t prefix = text[0] == '$';
    if (is_one_of(text[0], "0\\") && (text[1] | 0x20) == 'x') {
        prefix = 2;
    }
    number->digits = text + prefix;
    number->width = count_hex_digits(number->digits);
    number->end = number->digits + number->width;
    number->is_prefixed = prefix > 0;
    if (prefix > 0 && number->width == 3 && number->end[-1] == '0' &&
        (number->end[0] | 0x20) == 'x') { /* 0x010x03 */
        number->width--;
        number->end--;
        return true;
    }
    if ((number->end[0] | 0x20) == 'h' && is_digit(*text) + (number->width == 2) > 0) {
        number->is_prefixed = true;
        number->end++;
    }
    const bool goes_on = is_in_word(number->end[0]) ||
                         (number->end[0] != separator && is_one_of(number->end[0], "./_") &&
                          is_in_word(number->end[1]));
    return number->width > 0 && !goes_on && (text[0] != '\\' || number->width == 2);
}

static bool add_decimal(struct byte_list *list, const struct number *number, bool is_negative,
                        uint8_t *bytes)
{
    if (number->is_prefixed || number->width > 3 || count_digits(number->digits) < number->width) {
        return false;
    }
    const uint64_t value = number_at(number->digits, number->width, 10);
    if (value > (is_negative ? 128U : UINT8_MAX)) {
        return false;
    }
    bytes[list->count++] = (uint8_t)(is_negative ? 256 - value : value);
    return true;
}

static bool add_hex(struct byte_list *list, const struct number *number, uint8_t *bytes)
{
    if (number->width == 1) {
        /* Among padded bytes, one digit is half a byte or a word. */
        if (list->has_leading_zero && !list->is_unpadded) {
            return false;
        }
        bytes[list->count++] = (uint8_t)number_at(number->digits, 1, 16);
        return true;
    }
    if (number->width % 2 != 0) {
        return false;
    }
    for (size_t i = 0; i < number->width; i += 2) {
        bytes[list->count++] = hex_pair_at(number->digits + i);
    }
    if (number->width > 2) {
        list->separator = SEPARATOR_PACKED;
    }
    return true;
}

static struct joint joint_between(const char *first, const char *end)
{
    const char *const mark = skip_blanks(first);
    return (struct joint){(char)(mark < end ? *mark : ' '), (size_t)(end - first)};
}

static bool is_same_joint(struct joint first, struct joint second)
{
    return first.mark == second.mark && first.length == second.length;
}

/* "0G" among bytes, or "5" at their end, as against a remark such as "ok" or "8 bytes". */
static bool looks_like_a_byte(const char *text)
{
    size_t length = 0;
    while (is_in_word(text[length])) {
        length++;
    }
    const char *const next = skip_separators(text + length);
    return length > 0 && ((is_digit(*text) && *next == '\0') || (length <= 4 && is_hex_pair(next)));
}

/* One character of a Python string. Returns the rest, or NULL at an escape that is not whole. */
static const char *scan_string_byte(const char *text, uint8_t *byte)
{
    static const char names[] = "nrt\\'\"";
    static const char meanings[] = "\n\r\t\\'\"";
    if (*text != '\\') {
        *byte = (uint8_t)*text;
        return *byte >= ' ' && *byte <= '~' ? text + 1 : NULL;
    }
    if (is_one_of(text[1], names)) {
        *byte = (uint8_t)meanings[strchr(names, text[1]) - names];
        return text + 2;
    }
    if ((text[1] | 0x20) != 'x' || count_hex_digits(text + 2) < 2) {
        return NULL;
    }
    *byte = hex_pair_at(text + 2);
    return text + 4;
}

/* b'\x01\x03\x00k' */
static struct byte_list read_string(const char *opening, uint8_t *bytes)
{
    struct byte_list list = {.rest = opening + 1, .is_prefixed = true};
    const char *next = NULL;
    while (*list.rest != *opening &&
           (next = scan_string_byte(list.rest, &bytes[list.count])) != NULL) {
        list.rest = next;
        list.count++;
    }
    list.is_broken = *list.rest != *opening;
    return list;
}

struct byte_list byte_list_read(const char *text, enum radix radix, uint8_t *bytes)
{
    if (is_one_of(text[0], "bB") && is_one_of(text[1], "'\"")) {
        return read_string(text + 1, bytes);
    }
    struct byte_list list = {.rest = text};
    struct byte_list before_change = {0};
    struct joint last = {0};
    struct number number;
    const char *next = skip_separators(text);
    const char odd = odd_separator(next);
    for (size_t index = 0; find_number(next, odd, &number); index++) {
        const struct joint joint = joint_between(list.rest, next);
        const struct byte_list before = list;
        /* Java prints bytes with a sign. */
        const bool is_negative = joint.length > 1 && next[-1] == '-' && joint.mark == ',';
        if (!(radix == RADIX_HEX ? add_hex(&list, &number, bytes)
                                 : add_decimal(&list, &number, is_negative, bytes))) {
            break;
        }
        if (index == 1 && list.separator == SEPARATOR_NONE) {
            list.separator = joint.mark;
        } else if (index > 1 && !is_same_joint(joint, last)) {
            before_change = before;
        }
        last = joint;
        list.is_prefixed = list.is_prefixed || number.is_prefixed;
        list.is_unpadded = list.is_unpadded || number.width == 1;
        list.has_leading_zero =
            list.has_leading_zero || (number.width > 1 && *number.digits == '0');
        list.rest = number.end;
        next = skip_separators(number.end + (odd != '\0' && *number.end == odd));
    }
    list.is_broken = looks_like_a_byte(next);
    if ((is_in_word(*next) || *next == '.') && !list.is_broken && before_change.count > 0 &&
        list.count - before_change.count <= MOST_NUMBERS_IN_A_REMARK &&
        !is_checked_frame(bytes, list.count)) {
        return before_change;
    }
    return list;
}

bool has_run_of_bytes(const char *text, const char *end)
{
    size_t run = 0;
    while (*text != '\0' && (end == NULL || text < end) && run < BYTES_IN_A_RUN) {
        struct number number;
        if (find_number(text, '\0', &number) && (number.width == 2 || number.is_prefixed)) {
            /* Dates and times of day are joined by other marks. */
            run = (run > 0 && is_one_of(text[-1], " ,\t") ? run : 0) + 1;
            text = number.end;
        } else if (is_in_word(*text)) {
            run = 0;
            while (is_in_word(*text)) {
                text++;
            }
        } else {
            text++;
        }
    }
    return run == BYTES_IN_A_RUN;
}
