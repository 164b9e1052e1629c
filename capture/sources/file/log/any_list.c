/*
 * A list of bytes after any prefix: terminals, forum posts, Modbus Poll, ESPHome, modbus-tk,
 * NModbus. The less the prefix is understood, the more the bytes must prove.
 */
#include "capture/sources/file/log/form.h"
#include "capture/sources/file/log/prefix.h"
#include "capture/sources/file/log/scan.h"

enum {
    FEWEST_BEFORE_A_REMARK = 4,
    /* More than a date, a time or an Ethernet address has. */
    BYTES_BEYOND_DOUBT = 7,
    /* These two keep the work on any line in proportion to its length. */
    LONGEST_PREFIX = 512,
    MOST_DIRECTIONS_TRIED = 4,
};

enum trust {
    TRUST_LABEL,     /* words that mean nothing to us */
    TRUST_BARE,      /* nothing, or a time */
    TRUST_DIRECTION, /* "TX:", ">>>" */
};

static bool is_at_end(const char *rest)
{
    rest = skip_separators(rest);
    /* A colour code that a web page has spelled out can end a line too. */
    return *rest == '\0' || scan_word(rest, "\\033[") != NULL || scan_word(rest, "0m") != NULL ||
           (is_one_of(*rest, ".)") && *skip_blanks(rest + 1) == '\0');
}

static bool is_like_the_others(const struct parser *parser, enum trust trust)
{
    const struct byte_list *const list = &parser->list;
    const struct dialect *const dialect = &parser->dialect;
    if (!dialect->is_known || list->is_prefixed) {
        return true;
    }
    if (list->is_unpadded && !dialect->is_unpadded) {
        return false;
    }
    if (trust == TRUST_DIRECTION || list->separator == dialect->separator) {
        return true;
    }
    return dialect->radix == RADIX_HEX && !list->is_unpadded &&
           (list->separator == SEPARATOR_NONE || list->separator == ' ');
}

static bool is_start_of_number(const char *text)
{
    const char *digits = text + (*text == '\\');
    digits += scan_word(text, "0x") != NULL ? 2 : scan_word(text, "\\x") != NULL;
    return *text != '\0' && digits[count_hex_digits(digits)] == '\0';
}

/* The whole bytes of a packed number that the end of the file has cut. */
static void add_cut_digits(struct parser *parser)
{
    struct byte_list *const list = &parser->list;
    const char *digits = skip_separators(list->rest);
    for (size_t left = count_hex_digits(digits); left > 1; left -= 2, digits += 2) {
        parser->bytes[list->count++] = hex_pair_at(digits);
        list->separator = SEPARATOR_PACKED;
    }
}

/* In a log of padded numbers, one digit at the very end is half a byte. */
static void drop_half_byte(struct parser *parser)
{
    struct byte_list *const list = &parser->list;
    if (parser->dialect.is_known && !parser->dialect.is_unpadded && list->is_unpadded &&
        list->count > 1 && *list->rest == '\0' && jb_hex_digit(list->rest[-2]) == JB_ABSENT) {
        list->count--;
        list->is_unpadded = false;
        parser->is_cut = true;
    }
}

static bool holds_bytes(struct parser *parser, const char *text, enum trust trust)
{
    struct byte_list *const list = &parser->list;
    const bool is_hex = parser->dialect.radix == RADIX_HEX;
    *list =
        byte_list_read(is_hex ? skip_counter(text) : text, parser->dialect.radix, parser->bytes);
    const char *const rest = skip_separators(list->rest);
    parser->is_cut =
        parser->line->lacks_newline && is_hex && trust != TRUST_LABEL && is_start_of_number(rest);
    if (parser->is_cut) {
        add_cut_digits(parser);
    } else if (parser->line->lacks_newline) {
        drop_half_byte(parser);
    }
    const bool is_ended = is_at_end(rest) || parser->is_cut;
    const bool may_have_remark =
        list->count >= FEWEST_BEFORE_A_REMARK || is_one_of(*rest, "#") || scan_word(rest, "//");
    if (list->count == 0 || (!is_ended && (list->is_broken || !may_have_remark))) {
        return false;
    }
    /* "Bytes read: 12" and "[1000]: 21" are values. */
    const bool may_be_value = list->count == 1 && !list->is_prefixed && trust == TRUST_LABEL;
    return !may_be_value &&
           ((trust != TRUST_LABEL && is_like_the_others(parser, trust)) ||
            list->count >= BYTES_BEYOND_DOUBT || is_checked_frame(parser->bytes, list->count));
}

static bool has_time(const char *text, const char *end)
{
    struct log_clock unused = {0};
    return find_time(text, end, &unused) != JB_NO_TIME;
}

/* Each of these returns where the list starts, or NULL. */
static const char *find_bare_list(struct parser *parser, const char *text)
{
    const char *const start = skip_tags(text);
    if (!holds_bytes(parser, start, TRUST_BARE)) {
        return NULL;
    }
    const bool is_value = parser->list.count == 1 && start != text && !has_time(text, start);
    return is_value ? NULL : start;
}

static const char *find_list_after_direction(struct parser *parser, const char *text)
{
    size_t tried = 0;
    for (const char *word = text;
         *word != '\0' && word - text < LONGEST_PREFIX && tried < MOST_DIRECTIONS_TRIED;
         word = skip_word(word)) {
        enum side side = SIDE_UNKNOWN;
        const char *const after = scan_direction(word, &side);
        if (after == NULL) {
            continue;
        }
        tried++;
        const char *const start = skip_tags(after + strspn(after, " \t<>-="));
        if (!holds_bytes(parser, start, TRUST_DIRECTION)) {
            continue;
        }
        /* "Request 12" and "Bytes read: 12" hold no byte. */
        const bool is_terse = !is_letter(*word) || after - word == 2 || has_time(text, word);
        if (is_terse || parser->list.count > 1 || parser->list.is_prefixed ||
            (word == text && *after == ':')) {
            return start;
        }
    }
    return NULL;
}

static const char *find_list_after_label(struct parser *parser, const char *text)
{
    const char *word = skip_word(text);
    while (*word != '\0' && word - text < LONGEST_PREFIX) {
        word = skip_tags(word);
        if (holds_bytes(parser, word, TRUST_LABEL)) {
            /* What follows a mistyped byte is not the whole of its line. */
            return has_run_of_bytes(text, word) || is_hex_pair(skip_tags(text)) ? NULL : word;
        }
        word = parser->list.count >= BYTES_BEYOND_DOUBT ? parser->list.rest
                                                        : skip_word(skip_separators(word));
    }
    return NULL;
}

static const char *find_list(struct parser *parser, const char *text)
{
    if (parser->line->is_later_piece) {
        return holds_bytes(parser, text, TRUST_DIRECTION) ? text : NULL;
    }
    const char *start = find_bare_list(parser, text);
    if (start != NULL && (!has_run_of_bytes(parser->list.rest, NULL) ||
                          is_checked_frame(parser->bytes, parser->list.count))) {
        return start;
    }
    start = find_list_after_direction(parser, text);
    if (start == NULL) {
        start = find_bare_list(parser, text);
    }
    return start != NULL ? start : find_list_after_label(parser, text);
}

/* What is left of a counter or a time looks like bytes. */
static bool is_cut_in_prefix(const struct parser *parser, const char *text)
{
    const size_t *const lengths = parser->state.prefix_lengths;
    return parser->line->lacks_newline && !parser->line->is_later_piece &&
           strlen(text) <= JB_MIN(lengths[0], lengths[1]) &&
           !is_checked_frame(parser->bytes, parser->list.count);
}

enum verdict read_any_list(struct parser *parser, const char *text)
{
    const bool is_comment = *text == '#' || scan_word(text, "//") != NULL;
    const char *start = is_comment ? NULL : find_list(parser, text);
    if (start == NULL) {
        parser->is_cut = false;
        return LINE_SKIPPED;
    }
    if (is_cut_in_prefix(parser, text)) {
        parser->is_cut = true;
        return LINE_BLANK;
    }
    struct log_read *const read = &parser->read;
    if (!parser->line->is_later_piece) {
        start = skip_separators(parser->dialect.radix == RADIX_HEX ? skip_counter(start) : start);
        parser->state.prefix_lengths[1] = parser->state.prefix_lengths[0];
        parser->state.prefix_lengths[0] = (size_t)(start - text);
        read->time = find_time(text, start, &parser->clock);
        read->side = find_direction(text, start);
        /* A short arrow may be just what a terminal puts after its time stamp. */
        read->is_own_sending =
            read->side == SIDE_SENT &&
            (strstr(text, ">>>") != NULL || memchr(text, '>', (size_t)(start - text)) == NULL);
        read->starts_line = true;
    }
    parser->leaves_bytes_out =
        has_run_of_bytes(text, start) || has_run_of_bytes(parser->list.rest, NULL);
    read->length = parser->list.count;
    parser_deliver(parser);
    return read->side != SIDE_UNKNOWN && parser->list.count >= FEWEST_BEFORE_A_REMARK ? LINE_TYPICAL
                                                                                      : LINE_READ;
}
