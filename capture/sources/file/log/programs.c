/* The logs of programs that put more than bytes on their lines, or repeat the bytes. */
#include "capture/sources/file/log/form.h"
#include "capture/sources/file/log/prefix.h"
#include "capture/sources/file/log/scan.h"

enum {
    SOCAT_ROW = 16,
    TYPICAL_BYTES = 4,
    SHORTEST_ASCII_FRAME = 6, /* in digits */
};

static void start_read(struct parser *parser, const char *text, const char *end, enum side side)
{
    if (!parser->line->is_later_piece) {
        parser->read.time = find_time(text, end, &parser->clock);
        parser->read.side = side;
        parser->read.starts_line = true;
    }
}

/* > 2026/12/20 06:04:03.000424835  length=8 from=0 to=7 */
static bool read_socat_header(struct parser *parser, const char *text)
{
    const char *const length = is_one_of(*text, "<>") ? strcasestr(text, "length=") : NULL;
    if (length == NULL || strcasestr(length, "from=") == NULL) {
        return false;
    }
    if (parser->state.announced > 0) {
        parser_loss(parser, "the log has fewer bytes than socat announced");
    }
    const char *const count = length + strlen("length=");
    parser->clock.may_pad_microseconds = true;
    start_read(parser, text, length, *text == '>' ? SIDE_SENT : SIDE_RECEIVED);
    parser->state.announced = (size_t)number_at(count, count_digits(count), 10);
    return true;
}

enum verdict read_socat(struct parser *parser, const char *text)
{
    struct log_read *const read = &parser->read;
    if (read_socat_header(parser, text)) {
        return LINE_TYPICAL;
    }
    size_t count = 0;
    const char *rest = text;
    while (count < parser->state.announced && is_hex_pair(rest)) {
        parser->bytes[read->length + count++] = hex_pair_at(rest);
        rest += is_blank(rest[2]) ? 3 : 2;
    }
    /* With -v a column of text follows, after two spaces at least. */
    const bool is_whole = *rest == '\0' || is_blank(*rest) || count == SOCAT_ROW ||
                          count == parser->state.announced || parser->line->lacks_newline;
    if (count == 0 || !is_whole) {
        return scan_word(text, "--") != NULL ? LINE_BLANK : LINE_SKIPPED;
    }
    read->length += count;
    parser->state.announced -= count;
    parser->is_cut = parser->line->lacks_newline && parser->state.announced > 0;
    if (parser->state.announced == 0 || read->length > LONGEST_PIECE) {
        parser_deliver(parser);
    }
    return LINE_READ;
}

/* Opening /dev/ttyUSB0 at 9600 bauds (N, 8, 1) */
static bool read_libmodbus_settings(struct parser *parser, const char *text)
{
    const char *at = scan_word(text, "opening ") != NULL ? strcasestr(text, " at ") : NULL;
    if (at == NULL) {
        return false;
    }
    at += strlen(" at ");
    const size_t digits = count_digits(at);
    const char *const rest = scan_word(at + digits, " bauds (");
    const uint64_t baud = number_at(at, digits, 10);
    if (rest == NULL || strlen(rest) < strlen("N, 8, 1") || baud < JB_SLOWEST_BAUD ||
        baud > JB_FASTEST_BAUD) {
        return false;
    }
    struct jb_line line = {.baud = (uint32_t)baud};
    jb_format_parse(&line.format, (const char[]){rest[3], rest[0], rest[6], '\0'});
    if (parser->reading != NULL) {
        reading_set_line(parser->reading, line, JB_LINE_GIVEN);
    }
    return true;
}

static bool is_bracketed_byte(const char *text)
{
    return is_one_of(text[0], "[<") && is_hex_pair(text + 1) &&
           text[3] == (text[0] == '[' ? ']' : '>');
}

/* [01][03]... sent, <01><03>... received. "[10]: 21" is a value, and "address = [10]" a setting. */
enum verdict read_libmodbus(struct parser *parser, const char *text)
{
    const char *at = text;
    while (*at != '\0' && !(is_bracketed_byte(at) &&
                            (is_bracketed_byte(at + 4) || (at == text && at[4] != ':')))) {
        at += 1 + strcspn(at + 1, "[<");
    }
    if (*at == '\0') {
        return read_libmodbus_settings(parser, text) ? LINE_BLANK : LINE_SKIPPED;
    }
    const char *const first = at;
    while (is_bracketed_byte(at)) {
        const char bracket = *at;
        start_read(parser, text, first, SIDE_UNKNOWN);
        parser->read.side = bracket == '[' ? SIDE_SENT : SIDE_RECEIVED;
        parser->read.is_own_sending = bracket == '[';
        for (; *at == bracket && is_bracketed_byte(at); at += 4) {
            parser->bytes[parser->read.length++] = hex_pair_at(at + 1);
        }
        parser_deliver(parser);
    }
    parser->is_cut = parser->line->lacks_newline && is_one_of(*at, "[<");
    parser->leaves_bytes_out = has_run_of_bytes(at, NULL);
    return at - first >= 4 * TYPICAL_BYTES ? LINE_TYPICAL : LINE_READ;
}

static const char *find_pymodbus_bytes(const char *text, enum side *side)
{
    static const struct {
        const char *label;
        enum side side;
    } labels[] = {
        {"send:", SIDE_SENT}, {"recv:", SIDE_RECEIVED}, {"handling data:", SIDE_RECEIVED}};
    for (size_t i = 0; i < JB_COUNT(labels); i++) {
        const char *const label = strcasestr(text, labels[i].label);
        const char *const bytes = label != NULL ? skip_blanks(label + strlen(labels[i].label)) : "";
        if (scan_word(bytes, "0x") != NULL) {
            *side = labels[i].side;
            return bytes;
        }
    }
    return NULL;
}

/* SEND: 0x1 0x3 ... Lines such as "Processing:" and "Getting Frame -" repeat what was received. */
enum verdict read_pymodbus(struct parser *parser, const char *text)
{
    enum side side = SIDE_UNKNOWN;
    const char *const start =
        parser->line->is_later_piece ? text : find_pymodbus_bytes(text, &side);
    if (start == NULL) {
        return LINE_SKIPPED;
    }
    const struct byte_list list = byte_list_read(start, RADIX_HEX, parser->bytes);
    start_read(parser, text, start, side);
    parser->read.is_own_sending = side == SIDE_SENT;
    parser->read.length = list.count;
    parser->leaves_bytes_out = list.is_broken && !parser->line->lacks_newline;
    parser->is_cut = list.is_broken && parser->line->lacks_newline;
    parser_deliver(parser);
    return list.is_unpadded || strcasestr(text, "pymodbus") != NULL ? LINE_TYPICAL : LINE_READ;
}

/* Modbus ASCII frames as a terminal shows them. The line's end stands for the frame's CR LF. */
enum verdict read_ascii_frame(struct parser *parser, const char *text)
{
    const char *const colon = strrchr(text, ':');
    const size_t digits = colon != NULL ? count_hex_digits(colon + 1) : 0;
    if (digits < SHORTEST_ASCII_FRAME || is_in_word(colon[1 + digits]) ||
        (colon > text && is_in_word(colon[-1]))) {
        return LINE_SKIPPED;
    }
    start_read(parser, text, colon, find_direction(text, colon));
    memcpy(parser->bytes, colon, 1 + digits);
    memcpy(parser->bytes + 1 + digits, (const uint8_t[]){'\r', '\n'}, 2);
    const bool is_checked =
        digits + 3 <= JB_MAX_FRAME &&
        jb_protocol(JB_PROTOCOL_ASCII)->check(parser->bytes, digits + 3) == JB_CHECK_OK;
    parser->is_cut = parser->line->lacks_newline && !is_checked;
    parser->read.length = parser->is_cut ? digits + 1 : digits + 3;
    parser_deliver(parser);
    return is_checked || colon == text ? LINE_TYPICAL : LINE_READ;
}
