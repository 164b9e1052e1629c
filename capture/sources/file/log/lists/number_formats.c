/* How the numbers of each shape become bytes: in the way in which most of them make frames. */
#include "capture/sources/file/log/lists/notation.h"
#include "capture/sources/file/log/lists/proof.h"
#include "capture/sources/file/log/lists/selection.h"
#include "capture/sources/file/share.h"

enum {
    /* Many frames, even of the longest. */
    TRIAL_BYTES = 4096,
    /* These two: columns beside the bytes, such as a line number and a count. */
    MOST_SKIPPED = 2,
    MOST_DROPPED = 2,
    /* These two: a frame written as named fields, from "address, data, CRC" up. */
    FEWEST_FIELDS = 3,
    MOST_FIELDS = 12,
    LONGEST_FIRST_FIELD = 2, /* bytes: the address, and perhaps the function */
    /* A line counter goes up by two where requests and responses have a shape each. */
    LARGEST_COUNTER_STEP = 2,
    /* Leaving out numbers that do not look like a column must do much more than add a frame. */
    GAIN_THAT_PROVES_A_COLUMN = 2,
    /* So many numbers of one shape without a frame are values, and are left alone for a while. */
    SPANS_BEFORE_SKIPPING = 32,
    PAGES_SKIPPED = 16,
};

struct trial {
    struct number_format number_format;
    uint32_t proven;
    uint32_t length;
    bool is_aligned; /* some frame starts with its span */
};

static void fill_chain(struct page *page, const struct shape *shape,
                       struct number_format number_format, uint32_t most)
{
    chain_clear(&page->chain);
    for (uint32_t i = shape->first; i != NO_SPAN && chain_length(&page->chain) < most;
         i = page->spans[i].next) {
        page->spans[i].evidence = (struct evidence){0};
        convert_span(page, &page->spans[i], number_format);
        chain_add(page, i);
    }
}

/* Small numbers are the same in hex and decimal, so the lists that suit both may well check. */
static bool suits_most_lists(const struct page *page, const struct shape *shape)
{
    const uint32_t last = page->chain.count > 0 ? page->chain.spans[page->chain.count - 1] : 0;
    uint32_t unreadable = 0;
    for (uint32_t i = shape->first; i < last; i = page->spans[i].next) {
        unreadable += page->spans[i].is_list && page->spans[i].length == 0;
    }
    return is_few(unreadable, page->chain.count);
}

static struct trial try_number_format(struct page *page, const struct shape *shape,
                                      struct number_format number_format)
{
    fill_chain(page, shape, number_format, TRIAL_BYTES);
    const struct evidence found = prove_chain(page);
    const uint32_t proven = found.proven;
    const uint32_t length = chain_length(&page->chain);
    const bool suits = number_format.notation != NOTATION_DECIMAL || suits_most_lists(page, shape);
    return (struct trial){number_format, suits && is_beyond_chance(proven, length) ? proven : 0,
                          length, found.aligned_frames > 0};
}

static bool is_near(int value, int other)
{
    return value > other && value <= other + LARGEST_COUNTER_STEP;
}

/* Whether a number beside `count` bytes shows itself to be their count, or a column of its own. */
static bool is_no_byte(const struct number *number, const struct number *neighbour,
                       const struct number *above, size_t count)
{
    /* The blanks before the bytes, or after them, are wider than those between them. */
    const bool is_set_off =
        count > 1 && (number < neighbour ? neighbour->is_set_off && !neighbour[1].is_set_off
                                         : number->is_set_off && !neighbour->is_set_off);
    return number->hex == count || number->decimal == (int)count ||
           (number->width > WIDEST_DECIMAL_BYTE) != (neighbour->width > WIDEST_DECIMAL_BYTE) ||
           (neighbour->width > WIDEST_HEX_WORD && number->width != neighbour->width) ||
           (is_set_off && neighbour->width == 2) ||
           (above != NULL &&
            (is_near(number->hex, above->hex) || is_near(number->decimal, above->decimal)));
}

/* A stray byte before each frame could be left out just as well, and must not be. */
static bool is_column(const struct page *page, const struct shape *shape, size_t place,
                      bool is_before)
{
    const struct number *above = NULL;
    size_t for_column = 0;
    size_t rows = 0;
    for (uint32_t i = shape->first; i != NO_SPAN; i = page->spans[i].next) {
        const struct span *const span = &page->spans[i];
        if (span->number_count > place && !span->goes_on) {
            const struct number *const number =
                &page->numbers[span->first_number +
                               (is_before ? place - 1 : span->number_count - place)];
            for_column += is_no_byte(number, is_before ? number + 1 : number - 1, above,
                                     span->number_count - place);
            above = number;
            rows++;
        }
    }
    return is_half_or_more(for_column, rows) && for_column > 0;
}

static struct trial try_columns(struct page *page, const struct shape *shape, struct trial best)
{
    for (int end = 0; end < 2; end++) {
        const struct trial plain = best;
        const bool is_before = end == 0;
        const uint8_t most = is_before ? MOST_SKIPPED : MOST_DROPPED;
        for (uint8_t count = 1; count <= most && (best.proven < best.length || best.length == 0);
             count++) {
            struct number_format number_format = plain.number_format;
            *(is_before ? &number_format.skipped : &number_format.dropped) = count;
            const struct trial trial = try_number_format(page, shape, number_format);
            if ((trial.proven > GAIN_THAT_PROVES_A_COLUMN * best.proven &&
                 is_few(trial.length - trial.proven, trial.length)) ||
                (trial.proven > 0 && trial.proven >= best.proven && trial.is_aligned &&
                 is_column(page, shape, count, is_before))) {
                best = trial;
            }
        }
    }
    return best;
}

static bool allows(const struct page *page, enum notation notation)
{
    return (page->notations >> notation & 1U) != 0;
}

static void try_number_formats(struct page *page, struct shape *shape)
{
    const bool is_string = page->spans[shape->first].is_string;
    struct trial best = {0};
    for (enum notation notation = 0; notation < NOTATION_COUNT; notation++) {
        if (!allows(page, notation) || is_string != (notation == NOTATION_STRING)) {
            continue;
        }
        struct trial trial =
            try_number_format(page, shape, (struct number_format){.notation = notation});
        if (notation <= NOTATION_DECIMAL) {
            trial = try_columns(page, shape, trial);
        }
        /* Modbus TCP has no check, and its small numbers fit both. Hex is seldom written so. */
        const struct style style = page->spans[shape->first].style;
        const bool wins_tie = notation == NOTATION_DECIMAL && !style.has_leading_zero &&
                              !style.is_prefixed && (style.separator & SEPARATOR_MARKS) != 0;
        best = trial.proven + (trial.proven > 0 && wins_tie) > best.proven ? trial : best;
    }
    shape->is_number_format_proven = best.proven > 0;
    shape->number_format = best.number_format;
}

/*
 * Without a check, the notation that gives most whole messages wins, then the one that can read
 * most spans, then the page's usual one.
 */
static void guess_notation(struct page *page, struct shape *shape)
{
    const struct span *const first = &page->spans[shape->first];
    const enum notation usual = page->usual_number_format.notation;
    const bool may_be_ascii = usual == NOTATION_ASCII || page->notations == 1 << NOTATION_ASCII ||
                              first->at == page->lines[first->line].at + 1;
    uint64_t best = 0;
    shape->number_format = (struct number_format){.notation = NOTATION_STRING};
    for (enum notation notation = 0; notation < NOTATION_STRING && !first->is_string; notation++) {
        const bool is_ascii = notation == NOTATION_ASCII;
        if (!allows(page, notation) || (is_ascii && !may_be_ascii)) {
            continue;
        }
        fill_chain(page, shape, (struct number_format){.notation = notation}, TRIAL_BYTES);
        const uint64_t messages = shape->list_count > 0 ? find_messages(page, false) : 0;
        const uint64_t readable = page->chain.count;
        const uint64_t fit = (is_ascii ? PAGE_ITEMS : messages) << 32 | readable << 1;
        if (readable > 0 && fit + (notation == usual) > best) {
            best = fit + (notation == usual);
            shape->number_format.notation = notation;
        }
    }
    fill_chain(page, shape, shape->number_format, UINT32_MAX);
}

/* A protocol's own length byte is in hex, and written like the other bytes. */
static bool is_count_column(const struct page *page, const struct shape *shape, bool is_before)
{
    bool is_unlike_a_byte = false;
    for (uint32_t i = shape->first; i != NO_SPAN; i = page->spans[i].next) {
        const struct span *const span = &page->spans[i];
        if (span->number_count < 2 || span->goes_on) {
            return false;
        }
        const uint32_t count = span->number_count - 1;
        const struct number *const number =
            &page->numbers[span->first_number + (is_before ? 0 : count)];
        if (number->decimal != (int)count) {
            return false;
        }
        is_unlike_a_byte |=
            number->hex != count || (number->width == 1 && span->style.has_leading_zero);
    }
    return is_unlike_a_byte && shape->span_count > 1 &&
           shape->number_format.notation == NOTATION_HEX;
}

/* A program writes the same columns beside good bytes and bad ones. */
static void guess_columns(struct page *page, struct shape *shape)
{
    const struct number_format usual = page->usual_number_format;
    struct number_format *const own = &shape->number_format;
    own->skipped = usual.skipped > 0 && is_column(page, shape, usual.skipped, true)
                       ? usual.skipped
                       : is_count_column(page, shape, true);
    own->dropped = usual.dropped > 0 && is_column(page, shape, usual.dropped, false)
                       ? usual.dropped
                       : is_count_column(page, shape, false);
    if (own->skipped + own->dropped > 0) {
        fill_chain(page, shape, *own, UINT32_MAX);
    }
}

/* A frame may start on a line of one shape and end on a line of another. */
static void prove_across_shapes(struct page *page)
{
    chain_clear(&page->chain);
    for (uint32_t i = 0; i < page->span_count; i++) {
        const struct span *const span = &page->spans[i];
        const struct shape *const shape = shape_of(page, span);
        const bool is_plain = span->style.is_prefixed || span->style.has_leading_zero;
        const bool may_be_part =
            span->is_list || (span->ends_line && !span->is_string &&
                              (is_plain || span->number_count > 1 || !shape->hint.has_words));
        if (may_be_part && span->evidence.proven == 0) {
            chain_add(page, i);
        }
    }
    prove_chain(page);
}

/* "Address: 01, function: 03, data: 00 00 00 02, CRC: C4 0B" */
static void prove_fields_of_line(struct page *page, uint32_t line)
{
    const uint32_t end = page->lines[line + 1].first_span;
    for (uint32_t first = page->lines[line].first_span;
         first + FEWEST_FIELDS <= end && end - first <= MOST_FIELDS; first++) {
        if (page->spans[first].length > LONGEST_FIRST_FIELD || page->spans[first].is_string) {
            continue;
        }
        chain_clear(&page->chain);
        for (uint32_t i = first;
             i < end && page->spans[i].evidence.proven < JB_MAX(page->spans[i].length, 1); i++) {
            chain_add(page, i);
        }
        const uint32_t length = chain_length(&page->chain);
        const struct jb_lone_frame frame = jb_lone_frame_at(page->chain.bytes, length, 0);
        if (frame.length == length && length > 0 && frame.protocol == jb_usual_protocol()->id) {
            prove_chain(page);
            return;
        }
    }
}

static void read_by_checks(struct page *page, struct shape *shape, uint32_t *most_proven)
{
    if (!shape->is_number_format_proven) {
        try_number_formats(page, shape);
    }
    if (shape->is_number_format_proven) {
        fill_chain(page, shape, shape->number_format, UINT32_MAX);
        const uint32_t proven = prove_chain(page).proven;
        if (proven > *most_proven) {
            page->usual_number_format = shape->number_format;
            *most_proven = proven;
        }
        /* A check may have held by chance. */
        shape->is_number_format_proven = proven > 0 || shape->score == SCORE_PROVEN;
    }
}

void choose_number_formats(struct page *page)
{
    uint32_t most_proven = 0;
    for (size_t i = 0; i < page->active_count; i++) {
        read_by_checks(page, active_shape(page, i), &most_proven);
    }
    for (size_t i = 0; i < page->active_count; i++) {
        struct shape *const shape = active_shape(page, i);
        if (!shape->is_number_format_proven) {
            guess_notation(page, shape);
        }
        if (shape->span_count >= SPANS_BEFORE_SKIPPING && shape->list_count == 0 &&
            !shape->is_number_format_proven && shape->score == SCORE_NONE &&
            shape->hint.has_words) {
            shape->skipped_until = page->number + PAGES_SKIPPED;
        }
    }
    prove_across_shapes(page);
    for (uint32_t line = 0; line < page->line_count; line++) {
        prove_fields_of_line(page, line);
    }
    page_link_spans(page);
    /* Only after a try with all the numbers, since a response's data starts with its own count. */
    for (size_t i = 0; i < page->active_count; i++) {
        struct shape *const shape = active_shape(page, i);
        if (!shape->is_number_format_proven && shape->evidence.proven == 0 &&
            shape->number_format.notation <= NOTATION_DECIMAL) {
            guess_columns(page, shape);
        }
    }
}
