#include "capture/sources/file/log/lists/spans.h"

#include "capture/sources/file/log/lists/labels.h"
#include "capture/sources/file/log/lists/notation.h"
#include "capture/sources/file/log/lists/proof.h"
#include "capture/sources/file/log/text/scan.h"

enum {
    /* After a list inside quotes and nested brackets. */
    MOST_CLOSING_MARKS = 8,
    /* In characters: a stamp and a short frame. A stamp sooner than this is of the same entry. */
    SHORTEST_ENTRY = 32,
    LONGEST_MISTYPED_BYTE = 3, /* one key too many */
    STRING_MARK = 0x100,       /* no character */
};

/* How far a line has been taken apart. */
struct scanner {
    struct page *page;
    struct page_line *line;
    const struct number *numbers;
    const struct number *number;
    const struct number *numbers_end;
    const char *label;
    const char *hashed; /* the label up to here is in `hash` */
    uint64_t hash;
    const char *quote; /* the next opening one, or NULL */
    uint32_t stamp_at;
    bool is_after_mistake;
};

static void extend_label(struct scanner *scanner, const char *end)
{
    if (end > scanner->hashed) {
        scanner->hash = hash_label(scanner->hash, scanner->hashed, end);
        scanner->hashed = end;
    }
}

static void start_label(struct scanner *scanner, const char *text, uint64_t seed)
{
    scanner->label = scanner->hashed = text;
    scanner->hash = seed;
}

static struct hint hint_of(const struct scanner *scanner, const struct span *span)
{
    const char *const text = scanner->page->text;
    const char *const at = text + span->at;
    const char *const after_first =
        span->is_string ? "" : text + scanner->page->numbers[span->first_number].end;
    /* libmodbus: [01][03] sent, <01><03> received. */
    const bool is_sent = at[-1] == '[' && *after_first == ']';
    const bool is_received = at[-1] == '<' && *after_first == '>';
    struct hint hint =
        read_hint(at - scanner->label > LONGEST_HINT ? at - LONGEST_HINT : scanner->label,
                  at - (is_sent || is_received));
    if (!span->style.is_packed &&
        (is_received || (is_sent && hint.kind <= HINT_LOOSE && span->number_count > 1))) {
        hint.kind = HINT_ACTION;
        hint.direction = is_sent ? DIRECTION_SENT : DIRECTION_RECEIVED;
        hint.ends_with_direction = true;
    }
    return hint;
}

static bool is_whole_frame(struct page *page, struct span *span, enum notation notation)
{
    convert_span(page, span, (struct number_format){.notation = notation});
    return span->length > 0 &&
           jb_lone_frame_at(span_bytes(page, span), span->length, span->length).length ==
               span->length;
}

static bool is_frame_in_any_radix(struct page *page, struct span *span)
{
    return is_whole_frame(page, span, NOTATION_HEX) || is_whole_frame(page, span, NOTATION_DECIMAL);
}

static bool is_bare(const char *label, const char *end)
{
    return strspn(label, " \t|-,") >= (size_t)(end - label);
}

/* The span that this one continues, as the next row or the next half of a row, or NULL. */
static struct span *continued_span(struct scanner *scanner, struct span *span)
{
    struct page *const page = scanner->page;
    const char *const text = page->text;
    struct span *const before = span > page->spans ? span - 1 : NULL;
    if (before == NULL || before->is_string || !before->is_list || before->is_broken ||
        (before->line != span->line && (before->line + 1 != span->line || !before->ends_line)) ||
        !(span->ends_line || span->is_list) || before->end - before->at < 2 * SHORTEST_ROW ||
        (span->style.separator != 0 && span->style.separator != before->style.separator) ||
        (span->style.is_packed && !before->style.is_packed) ||
        !is_bare(scanner->label, text + span->at)) {
        return NULL;
    }
    if (before->line != span->line && !before->goes_on &&
        is_bare(text + before->label_at, text + before->at)) {
        return NULL; /* they are of one shape anyway */
    }
    return is_frame_in_any_radix(page, before) || is_frame_in_any_radix(page, span) ? NULL : before;
}

static struct shape *find_shape(struct scanner *scanner, struct span *span, uint64_t key)
{
    struct page *const page = scanner->page;
    if (scanner->line->is_later_piece && scanner->line->first_span == page->span_count &&
        page->open_key != 0) {
        span->goes_on = true;
        key = page->open_key;
    } else if (!span->is_string && continued_span(scanner, span) != NULL) {
        span->goes_on = true;
        return shape_of(page, span - 1);
    }
    struct shape *const shape = page_find_shape(page, key);
    if (shape != NULL && shape->label == 0) {
        shape->label = scanner->hash | 1;
        shape->hint = hint_of(scanner, span);
    }
    return shape;
}

/* `span` is the page's next. Returns whether its shape is one of lists. */
static bool add_span(struct scanner *scanner, struct span *span, uint64_t key)
{
    struct page *const page = scanner->page;
    span->line = page->line_count - 1;
    span->label_at = (uint32_t)(scanner->label - page->text);
    span->stamp_at = scanner->stamp_at;
    span->bytes_at = page->byte_count;
    span->repeated = NO_SPAN;
    struct shape *const shape = find_shape(scanner, span, key);
    if (shape == NULL || (!span->is_list && shape->skipped_until > page->number)) {
        return span->is_list;
    }
    span->shape = (uint16_t)(shape - page->shapes);
    page->open_key = span->ends_line ? shape->key : 0;
    page->byte_count += span->end - span->at + SPAN_ADDITION;
    page->span_count++;
    shape->has_lists = shape->has_lists || span->is_list;
    return span->is_list || (shape->has_lists && shape->hint.has_words && span->style.is_prefixed);
}

/* "0G" or "5" among bytes, as against a remark such as "ok" or "8 bytes". */
static bool is_mistyped_byte(const char *rest)
{
    const char *const word = skip_blanks(rest);
    const char *const end = skip_word(word);
    const char *const next = skip_blanks(end);
    return word == rest + 1 && end > word && end - word <= LONGEST_MISTYPED_BYTE &&
           is_hex_pair(next) && (is_digit(word[0]) || is_digit(word[1]));
}

/* Whether nothing follows but punctuation, or a colour code that a web page shows as text. */
static bool is_at_end(const char *rest)
{
    rest = skip_blanks(rest);
    for (size_t left = MOST_CLOSING_MARKS; left > 0 && is_one_of(*rest, ",;:.-|)]>}'\"`*\\");
         left--) {
        rest = skip_blanks(rest + 1);
    }
    return *rest == '\0' || scan_word(rest, "033[") != NULL;
}

/* What is left of a number, where the file ends in one. */
static bool is_cut_number(const char *rest)
{
    const char *word = rest + strspn(rest, " \t,;:.-[]<>\\");
    const char *const digits = word + (scan_word(word, "0x") != NULL ? 2 : (*word | 0x20) == 'x');
    return digits > word ? strlen(digits) < 2 : jb_hex_digit(*word) >= 0 && word[1] == '\0';
}

static void take_run(struct scanner *scanner)
{
    struct page *const page = scanner->page;
    const struct run run = find_run(page->text, scanner->number, scanner->numbers_end);
    struct span *const span = &page->spans[page->span_count];
    const bool is_list =
        looks_like_bytes(&run) || (run.first > scanner->numbers && is_at_end(run.rest) &&
                                   follows_its_count(page->text, &run));
    const bool is_cut = scanner->line->lacks_newline && (run.count > 1 || run.style.is_prefixed) &&
                        is_cut_number(run.rest);
    *span = (struct span){
        .at = run.first->start,
        .end = run.first[run.count - 1].end,
        .first_number = (uint32_t)(run.first - page->numbers),
        .number_count = (uint32_t)run.count,
        .style = run.style,
        .is_list = is_list,
        .is_broken = scanner->is_after_mistake ||
                     (run.count > 1 && !run.style.is_unpadded && is_mistyped_byte(run.rest)),
        .has_cut_number = is_cut,
        .ends_line = is_cut || is_at_end(run.rest),
    };
    scanner->is_after_mistake = span->is_broken;
    extend_label(scanner, page->text + span->at);
    const bool is_plain = run.has_text || is_cut;
    const bool ends_label =
        add_span(scanner, span, is_plain ? scanner->hash : hash_next_word(scanner->hash, &run));
    while (scanner->number < scanner->numbers_end &&
           (is_cut || page->text + scanner->number->digits < run.rest)) {
        scanner->number++;
    }
    if (ends_label) {
        start_label(scanner, run.rest, LATER_LABEL_SEED);
    } else if (run.count > 1 || run.has_text) {
        scanner->hash = mix(scanner->hash, '#');
        scanner->hashed = run.rest;
    }
}

/* An apostrophe opens nothing, but Python's b' does. */
static const char *find_quote(const char *text)
{
    for (text = strpbrk(text, "\"'"); text != NULL; text = strpbrk(text + 1, "\"'")) {
        if (!is_in_word(text[-1]) || ((text[-1] | 0x20) == 'b' && !is_in_word(text[-2]))) {
            break;
        }
    }
    return text;
}

static void take_string(struct scanner *scanner)
{
    struct page *const page = scanner->page;
    const char *const content = scanner->quote + 1;
    const struct quoted quoted = scan_quoted(scanner->quote);
    const bool is_closed = *quoted.end != '\0';
    scanner->quote = find_quote(quoted.end + is_closed);
    if (quoted.end == content || !(is_closed || quoted.has_codes)) {
        return;
    }
    struct span *const span = &page->spans[page->span_count];
    *span = (struct span){.at = (uint32_t)(content - page->text),
                          .end = (uint32_t)(quoted.end - page->text),
                          .is_string = true,
                          .is_list = quoted.has_codes && quoted.length >= FEWEST_IN_A_LIST,
                          .has_cut_number = !is_closed && scanner->line->lacks_newline,
                          .ends_line = is_at_end(quoted.end)};
    extend_label(scanner, content - 1);
    add_span(scanner, span, mix(scanner->hash, STRING_MARK));
    /* Otherwise it may just as well be a list in quotes. */
    if (quoted.has_codes) {
        /* The same bytes may follow in hex, and belong to the same statement. */
        const bool is_first = scanner->label == page->text + scanner->line->at;
        start_label(scanner, quoted.end + is_closed, is_first ? scanner->hash : LATER_LABEL_SEED);
        while (scanner->number < scanner->numbers_end && scanner->number->digits < span->end) {
            scanner->number++;
        }
    }
}

static void take_stamp(struct scanner *scanner)
{
    const char *const text = scanner->page->text;
    const struct number *const stamp = scanner->number++;
    if (scanner->stamp_at != 0 && stamp->start > scanner->stamp_at + SHORTEST_ENTRY &&
        !stamp[-1].is_stamp) {
        /* A paste has lost its line ends. */
        start_label(scanner, text + stamp->start - (text[stamp->start - 1] == '['), LABEL_SEED);
    }
    if (text + scanner->stamp_at <= scanner->label) {
        scanner->stamp_at = stamp->start + 1;
    }
    if (scanner->line->stamp_at == 0) {
        scanner->line->stamp_at = scanner->stamp_at;
    }
    extend_label(scanner, text + stamp->start);
    scanner->hash = mix(scanner->hash, 'T');
    scanner->hashed = text + stamp->end;
}

void find_spans(struct page *page)
{
    struct page_line *const line = &page->lines[page->line_count - 1];
    const char *const text = page->text + line->at;
    struct number *const numbers = page->numbers + page->number_count;
    const size_t count = find_numbers(page->text, line->at, &page->scratch_clock, numbers);
    struct scanner scanner = {
        page, line, numbers, numbers, numbers + count, .quote = find_quote(text)};
    page->number_count += (uint32_t)count;
    start_label(&scanner, text, LABEL_SEED);
    while (scanner.number < scanner.numbers_end || scanner.quote != NULL) {
        const struct number *const number = scanner.number;
        if (scanner.quote != NULL && scanner.quote < scanner.hashed) {
            scanner.quote = find_quote(scanner.hashed);
        } else if (scanner.quote != NULL &&
                   (number == scanner.numbers_end || scanner.quote < page->text + number->start)) {
            take_string(&scanner);
        } else if (number->is_stamp) {
            take_stamp(&scanner);
        } else {
            take_run(&scanner);
        }
    }
}
