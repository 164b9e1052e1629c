#include "capture/sources/file/log/lists/notation.h"

#include "capture/sources/file/log/text/scan.h"

enum {
    /* In digits: address, function and LRC. */
    SHORTEST_ASCII_FRAME = 6,
    LONGEST_OCTAL = 3,
};

struct character {
    const char *rest;
    int byte; /* or NOT_A_BYTE */
    bool is_code;
};

static size_t count_octal_digits(const char *text)
{
    size_t count = 0;
    while (count < LONGEST_OCTAL && text[count] >= '0' && text[count] <= '7') {
        count++;
    }
    return count;
}

/* As C, Python, Go, Rust and JSON write them. `text` is past the backslash. */
static struct character scan_escape(const char *text)
{
    static const char names[] = "abefnrtv";
    static const char meanings[] = "\a\b\033\f\n\r\t\v";
    const char letter = (char)(is_letter(*text) ? *text | 0x20 : *text);
    const size_t digits = *text != '\0' ? count_hex_digits(text + 1) : 0;
    if (letter == 'x' || letter == 'u') {
        const size_t width = letter == 'x' ? 2 : 4;
        const uint64_t value = digits >= width ? number_at(text + 1, width, 16) : UINT64_MAX;
        return (struct character){text + 1 + JB_MIN(digits, width),
                                  value <= UINT8_MAX ? (int)value : NOT_A_BYTE, true};
    }
    const size_t octal = count_octal_digits(text);
    if (octal > 0) {
        return (struct character){text + octal, (uint8_t)number_at(text, octal, 8), true};
    }
    if (is_one_of(letter, names)) {
        return (struct character){text + 1, meanings[strchr(names, letter) - names], false};
    }
    return *text == '\0' ? (struct character){text, NOT_A_BYTE, false}
                         : (struct character){text + 1, (uint8_t)*text, false};
}

/* A string that was quoted twice has two backslashes for each one. */
static bool is_quoted_twice(const char *content)
{
    return content[0] == '\\' && content[1] == '\\' && (content[2] | 0x20) == 'x';
}

static struct character scan_character(const char *text, bool is_doubled)
{
    if (*text == '\\') {
        return scan_escape(text + 1 + (is_doubled && text[1] == '\\'));
    }
    const uint8_t byte = (uint8_t)*text;
    if ((byte == 0xC2 || byte == 0xC3) && text[1] != '\0') { /* Latin-1, by now in UTF-8 */
        return (struct character){text + 2, (byte & 3) << 6 | (text[1] & 0x3F), false};
    }
    return (struct character){text + 1, byte < NOT_TEXT ? byte : NOT_A_BYTE, false};
}

struct quoted scan_quoted(const char *opening)
{
    struct quoted quoted = {.end = opening + 1};
    const bool is_doubled = is_quoted_twice(quoted.end);
    /* The digits in a text protocol's message are no list of bytes. */
    const bool is_message = is_one_of(*quoted.end, "!#%(*/@~");
    while (*quoted.end != *opening && *quoted.end != '\0') {
        const struct character character = scan_character(quoted.end, is_doubled);
        quoted.end = character.rest;
        quoted.length++;
        quoted.has_codes =
            quoted.has_codes || character.is_code || (is_message && character.byte == '\r');
    }
    return quoted;
}

static size_t convert_string(const struct page *page, const struct span *span, uint8_t *bytes)
{
    const char *const end = page->text + span->end;
    const bool is_doubled = is_quoted_twice(page->text + span->at);
    size_t length = 0;
    for (const char *text = page->text + span->at; text < end;) {
        const struct character character = scan_character(text, is_doubled);
        if (character.byte == NOT_A_BYTE) {
            return span->is_cut ? length : 0;
        }
        bytes[length++] = (uint8_t)character.byte;
        text = character.rest;
    }
    return length;
}

/* The end of the digits stands for the frame's CR LF. */
static size_t convert_ascii(const struct page *page, struct span *span, uint8_t *bytes)
{
    const struct number *const number = &page->numbers[span->first_number];
    const char *const mark = page->text + number->digits - 1;
    if (number->width < SHORTEST_ASCII_FRAME || (*mark != ':' && *mark != '>')) {
        return 0;
    }
    const size_t length = 1U + number->width;
    memcpy(bytes, mark, length);
    memcpy(bytes + length, (const uint8_t[]){'\r', '\n'}, 2);
    span->is_cut =
        span_ends_file(page, span) && jb_lone_frame_at(bytes, length + 2, 0).length != length + 2;
    return span->is_cut ? length : length + 2;
}

static size_t convert_hex(const struct page *page, struct span *span, const struct number *number,
                          const struct number *end, uint8_t *bytes)
{
    size_t length = 0;
    for (; number < end; number++) {
        if (number->width <= WIDEST_HEX_BYTE) {
            bytes[length++] = number->hex;
            continue;
        }
        if (number->width % 2 != 0) {
            if (number + 1 < end || !span_ends_file(page, span)) {
                return 0;
            }
            span->is_cut = true;
        }
        for (size_t i = 0; i + 1 < number->width; i += 2) {
            bytes[length++] = hex_pair_at(page->text + number->digits + i);
        }
    }
    return length;
}

static size_t convert_decimal(const struct number *number, const struct number *end, uint8_t *bytes)
{
    size_t length = 0;
    for (; number < end; number++) {
        if (number->decimal == NOT_A_BYTE) {
            return 0;
        }
        bytes[length++] = (uint8_t)number->decimal;
    }
    return length;
}

void convert_span(struct page *page, struct span *span, struct number_format number_format)
{
    uint8_t *const bytes = page->bytes + span->bytes_at;
    const size_t skipped = span->goes_on ? 0 : number_format.skipped;
    const struct number *const first = &page->numbers[span->first_number];
    size_t length = 0;
    span->is_cut = span->has_cut_number;
    if (span->is_string) {
        length = number_format.notation == NOTATION_STRING ? convert_string(page, span, bytes) : 0;
    } else if (number_format.notation == NOTATION_ASCII) {
        length = convert_ascii(page, span, bytes);
    } else if (skipped + number_format.dropped < span->number_count) {
        const struct number *const end = first + span->number_count - number_format.dropped;
        length = number_format.notation == NOTATION_HEX
                     ? convert_hex(page, span, first + skipped, end, bytes)
                     : convert_decimal(first + skipped, end, bytes);
    }
    span->length = (uint32_t)length;
}

const char *notation_name(enum notation notation)
{
    static const char *const names[NOTATION_COUNT] = {"hex", "decimal", "Modbus ASCII",
                                                      "quoted strings"};
    return names[notation];
}
