#include "dissectors/model/text.h"

#include "dissectors/model/util.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    GROUP_DIGITS = 4,
    GROUP_LIMIT = 10000,
    PREVIEW_BYTES = 16,
};

static const char lower_digits[] = "0123456789abcdef";

void jb_text_add_cut(struct jb_text *text, const char *bytes)
{
    size_t count = text->capacity > text->length ? text->capacity - 1 - text->length : 0;
    /* Half a UTF-8 character would make the whole text invalid. */
    while (count > 0 && ((unsigned char)bytes[count] & 0xC0U) == 0x80U) {
        count--;
    }
    memcpy(text->data + text->length, bytes, count);
    text->length += count;
}

/* Two digits at a time: a loop over single ones made text and JSON a sixth slower. */
#define TEN_PAIRS(tens) \
    tens "0" tens "1" tens "2" tens "3" tens "4" tens "5" tens "6" tens "7" tens "8" tens "9"
static const uint8_t digit_pairs[] = TEN_PAIRS("0") TEN_PAIRS("1") TEN_PAIRS("2") TEN_PAIRS("3")
    TEN_PAIRS("4") TEN_PAIRS("5") TEN_PAIRS("6") TEN_PAIRS("7") TEN_PAIRS("8") TEN_PAIRS("9");

static inline void put_pair(char *at, size_t value)
{
    memcpy(at, digit_pairs + 2 * value, 2);
}

/* The characters of a number below 10,000, the first in the lowest byte. */
static inline uint32_t four_digits(uint32_t value)
{
    return jb_little16(digit_pairs + 2 * (size_t)(value / 100)) |
           (uint32_t)jb_little16(digit_pairs + 2 * (size_t)(value % 100)) << 16;
}

/* Leaves out leading zeros without a branch, and so needs room for all four. Returns the end. */
static inline char *put_group(char *at, uint32_t value)
{
    const unsigned zeros = (unsigned)(value < 10) + (value < 100) + (value < 1000);
    const uint32_t characters = four_digits(value) >> 8 * zeros;
    for (unsigned i = 0; i < GROUP_DIGITS; i++) {
        at[i] = (char)(characters >> 8 * i);
    }
    return at + GROUP_DIGITS - zeros;
}

static size_t count_digits(uint64_t value)
{
    size_t count = 1;
    for (; value >= GROUP_LIMIT; value /= GROUP_LIMIT) {
        count += GROUP_DIGITS;
    }
    return count + (value >= 10) + (value >= 100) + (value >= 1000);
}

/* Backwards from `end`, and no byte beyond it. */
static inline void put_digits_before(char *end, uint64_t value)
{
    for (; value >= 100; value /= 100) {
        put_pair(end -= 2, value % 100);
    }
    if (value >= 10) {
        put_pair(end - 2, (size_t)value);
    } else {
        end[-1] = (char)('0' + value);
    }
}

void jb_text_add_padded(struct jb_text *text, uint64_t value, size_t width, char fill)
{
    const size_t length = count_digits(value);
    const size_t total = JB_MAX(length, width);
    if (!jb_text_has_room(text, total)) {
        return; /* the first digits of a number would read as another number */
    }
    char *const first = text->data + text->length;
    text->length += total;
    put_digits_before(first + total, value);
    for (size_t i = 0; i < total - length; i++) {
        first[i] = fill;
    }
}

void jb_text_add_unsigned(struct jb_text *text, uint64_t value)
{
    if (value >= GROUP_LIMIT || !jb_text_has_room(text, GROUP_DIGITS)) {
        jb_text_add_padded(text, value, 0, '0');
        return;
    }
    char *const at = text->data + text->length;
    text->length += (size_t)(put_group(at, (uint32_t)value) - at);
}

size_t jb_text_add_numbers(struct jb_text *text, const uint32_t *numbers, size_t count,
                           size_t limit)
{
    if (limit + strlen(" 4294967295") > text->capacity) {
        return 0;
    }
    char *const data = text->data;
    char *at = data + text->length;
    size_t added = 0;
    for (; added < count && at < data + limit; added++) {
        const uint32_t number = numbers[added];
        *at++ = ' ';
        if (number < GROUP_LIMIT) {
            at = put_group(at, number);
        } else {
            at += count_digits(number);
            put_digits_before(at, number);
        }
    }
    text->length = (size_t)(at - data);
    return added;
}

void jb_text_add_microseconds(struct jb_text *text, uint32_t microseconds)
{
    if (jb_text_has_room(text, strlen(".000000"))) {
        char *const at = text->data + text->length;
        text->length += strlen(".000000");
        *at = '.';
        put_pair(at + 1, microseconds / 10000 % 100);
        put_pair(at + 3, microseconds / 100 % 100);
        put_pair(at + 5, microseconds % 100);
    }
}

void jb_text_add_signed(struct jb_text *text, int64_t value)
{
    if (value < 0) {
        jb_text_add_char(text, '-');
    }
    jb_text_add_unsigned(text, value < 0 ? 0 - (uint64_t)value : (uint64_t)value);
}

void jb_text_add_fixed(struct jb_text *text, int64_t value, unsigned decimals)
{
    const uint64_t magnitude = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    uint64_t unit = 1;
    for (unsigned i = 0; i < decimals; i++) {
        unit *= 10;
    }
    if (value < 0) {
        jb_text_add_char(text, '-');
    }
    jb_text_add_unsigned(text, magnitude / unit);
    if (decimals > 0) {
        jb_text_add_char(text, '.');
        jb_text_add_padded(text, magnitude % unit, decimals, '0');
    }
}

void jb_text_add_count(struct jb_text *text, uint64_t count, const char *noun)
{
    jb_text_add_unsigned(text, count);
    jb_text_add_char(text, ' ');
    jb_text_add(text, noun);
    if (count != 1) {
        jb_text_add_char(text, 's');
    }
}

void jb_text_add_hex(struct jb_text *text, uint32_t value, unsigned digits)
{
    if (text->length + 2 + digits >= text->capacity) {
        return;
    }
    char *next = text->data + text->length;
    text->length += 2 + digits;
    *next++ = '0';
    *next++ = 'x';
    while (digits-- > 0) {
        *next++ = "0123456789ABCDEF"[value >> (4 * digits) & 0xFU];
    }
}

void jb_text_add_hex_bytes(struct jb_text *text, const uint8_t *bytes, size_t count, char separator)
{
    if (separator == 0 && jb_text_has_room(text, 2 * count)) {
        char *const pairs = text->data + text->length;
        text->length += 2 * count;
        for (size_t i = 0; i < count; i++) {
            pairs[2 * i] = lower_digits[bytes[i] >> 4];
            pairs[2 * i + 1] = lower_digits[bytes[i] & 0xFU];
        }
        return;
    }
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && separator != 0) {
            jb_text_add_char(text, separator);
        }
        jb_text_add_char(text, lower_digits[bytes[i] >> 4]);
        jb_text_add_char(text, lower_digits[bytes[i] & 0xFU]);
    }
}

void jb_text_add_hex_preview(struct jb_text *text, const uint8_t *bytes, size_t count)
{
    jb_text_add_hex_bytes(text, bytes, JB_MIN(count, PREVIEW_BYTES), ' ');
    if (count > PREVIEW_BYTES) {
        jb_text_add(text, " ...");
    }
}

static void add_escaped(struct jb_text *text, uint8_t byte)
{
    jb_text_add(text, "\\x");
    jb_text_add_hex_bytes(text, &byte, 1, 0);
}

static bool is_printable_ascii(uint8_t byte)
{
    return byte >= ' ' && byte <= '~';
}

void jb_text_add_wire_text(struct jb_text *text, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (is_printable_ascii(bytes[i]) && bytes[i] != '\\') {
            jb_text_add_char(text, (char)bytes[i]);
        } else {
            add_escaped(text, bytes[i]);
        }
    }
}

static bool is_printable_code_point(uint32_t code)
{
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    const bool reorders_or_breaks_lines =
        (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return code >= 0xA0 && code <= 0x10FFFF && !surrogate && !reorders_or_breaks_lines;
}

/* The length of the printable UTF-8 character at `bytes`, or 0. */
static size_t printable_length(const uint8_t *bytes, size_t count)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4) {
        return is_printable_ascii(bytes[0]) ? 1 : 0;
    }
    const size_t length = bytes[0] >= 0xF0 ? 4 : 2 + (size_t)(bytes[0] >= 0xE0);
    if (length > count) {
        return 0;
    }
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0U) != 0x80U) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    return code >= smallest[length] && is_printable_code_point(code) ? length : 0;
}

void jb_text_add_printable(struct jb_text *text, const char *string, size_t count)
{
    const uint8_t *const bytes = (const uint8_t *)string;
    for (size_t i = 0; i < count;) {
        const size_t length = printable_length(bytes + i, count - i);
        if (length > 0) {
            jb_text_add_bytes(text, string + i, length);
            i += length;
        } else {
            add_escaped(text, bytes[i++]);
        }
    }
}

void jb_text_pad_to(struct jb_text *text, size_t length)
{
    length = JB_MIN(length, text->capacity - 1);
    if (text->length < length) {
        memset(text->data + text->length, ' ', length - text->length);
        text->length = length;
    }
}

void jb_text_printf(struct jb_text *text, const char *format, ...)
{
    char formatted[1024];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(formatted, sizeof formatted, format, arguments);
    va_end(arguments);
    if (length > 0) {
        jb_text_add_bytes(text, formatted, JB_MIN((size_t)length, sizeof formatted - 1));
    }
}
