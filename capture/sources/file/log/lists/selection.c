#include "capture/sources/file/log/lists/selection.h"

#include "capture/sources/file/log/lists/clues.h"
#include "capture/sources/file/log/lists/proof.h"
#include "capture/sources/file/sample.h"
#include "capture/sources/file/share.h"
#include "dissectors/protocols/jbus/cut_request.h"

#include <stdlib.h>

/* Dozens of frames, and little work for each page. */
enum { BYTES_SAMPLED = 1024, LINES_SAMPLED = 256 };
enum { CRC_SIZE = 2 };

static uint32_t count_messages(struct page *page, const struct shape *shape, bool marks)
{
    const bool is_exception =
        shape->hint.ends_with_direction && page->spans[shape->first].length == JB_EXCEPTION_LENGTH;
    if (shape->score == SCORE_PROVEN ||
        !(shape->list_count > 0 || shape->score == SCORE_UNCHECKED || is_exception)) {
        return 0;
    }
    chain_clear(&page->chain);
    for (uint32_t i = shape->first; i != NO_SPAN; i = page->spans[i].next) {
        chain_add(page, i);
    }
    return find_messages(page, marks);
}

static void weigh_proof(struct page *page)
{
    uint32_t messages = 0;
    for (size_t i = 0; i < page->active_count; i++) {
        struct shape *const shape = active_shape(page, i);
        /* Lone numbers are more often something else. */
        const uint32_t length = shape->byte_count * (shape->list_count > 0 ? 1 : 2);
        if (is_beyond_chance(shape->evidence.proven, length)) {
            shape->score = SCORE_PROVEN;
            page->has_proof = true;
        }
        messages += count_messages(page, shape, false);
    }
    /* One message alone may be chance, or a response that has lost its end. */
    for (size_t i = 0; i < page->active_count && messages > 0; i++) {
        struct shape *const shape = active_shape(page, i);
        const bool is_believed =
            messages > 1 || (shape->hint.kind > HINT_LOOSE &&
                             (!page->has_proof || shape->hint.direction == DIRECTION_SENT));
        if (shape->score == SCORE_UNCHECKED ||
            (is_believed && count_messages(page, shape, false))) {
            shape->score = SCORE_UNCHECKED;
            page->has_proof = true;
            count_messages(page, shape, true);
        }
    }
    page_link_spans(page);
}

/*
 * Of shapes that hold the same frames, the one nearest to the wire is read. So responses whose CRC
 * fails come before a layer that shows them without it.
 */
static uint64_t rank_of(const struct page *page, const struct shape *shape)
{
    enum { LIKELY = 1, UNCHECKED, DAMAGED, TCP, SERIAL };
    const bool is_damaged = shape->likely_responses > 0 && shape->hint.kind != HINT_NONE;
    unsigned proof = is_damaged ? DAMAGED : LIKELY * (shape->score == SCORE_LIKELY);
    if (shape->score == SCORE_PROVEN) {
        proof = shape->evidence.tcp_frames > 0 ? TCP : SERIAL;
    } else if (shape->score == SCORE_UNCHECKED) {
        proof = UNCHECKED;
    }
    const unsigned hint_strength = shape->hint.kind > HINT_ROLE ? 2 : shape->hint.kind != HINT_NONE;
    uint64_t rank = !shape->repeats_others && !shape->hint.recalls;
    rank = rank << 3 | proof;
    rank = rank << 1 | shape->was_read;
    rank = rank << 2 | hint_strength;
    rank = rank << 20 | shape->evidence.proven;
    rank = rank << 1 | (shape->list_count > 0);
    rank = rank << 1 | page->spans[shape->first].style.is_prefixed;
    return rank << 20 | (PAGE_ITEMS - shape->first);
}

struct ranked_shape {
    uint64_t rank; /* no two are equal */
    struct shape *shape;
};

static int compare_ranks(const void *one, const void *other)
{
    const struct ranked_shape *const first = one;
    const struct ranked_shape *const second = other;
    return (first->rank < second->rank) - (first->rank > second->rank);
}

static void learn_style(struct page *page, struct shape *shape)
{
    const bool by_proof = shape->score > SCORE_LIKELY;
    for (uint32_t i = shape->first; i != NO_SPAN; i = page->spans[i].next) {
        const struct span *const span = &page->spans[i];
        if (by_proof ? span->evidence.proven > 0 : span->is_list || shape->list_count == 0) {
            struct style *const style = &shape->style;
            style->separator =
                span->style.separator != 0 ? span->style.separator : style->separator;
            style->is_prefixed = style->is_prefixed || span->style.is_prefixed;
            style->is_packed = style->is_packed || span->style.is_packed;
            style->is_unpadded = style->is_unpadded || span->style.is_unpadded;
        }
    }
}

/* Among padded bytes, one digit at the very end of the file is half a byte. */
static void drop_half_byte(const struct page *page, const struct shape *shape, struct span *span)
{
    if (span->number_count > 1 && span->length == span->number_count && !shape->style.is_unpadded &&
        shape->number_format.notation == NOTATION_HEX && span_ends_file(page, span) &&
        page->numbers[span->first_number + span->number_count - 1].width == 1 &&
        !span->ends_frame) {
        span->length--;
        span->is_cut = true;
    }
}

static void choose_spans(struct page *page, struct shape *shape)
{
    learn_style(page, shape);
    for (uint32_t i = shape->first; i != NO_SPAN; i = page->spans[i].next) {
        struct span *const span = &page->spans[i];
        drop_half_byte(page, shape, span);
        if (span->use == USE_TEXT && fits_its_shape(page, span)) {
            span->use = USE_READ;
            page->has_chosen[span->direction] = true;
        }
    }
    page->has_serial_frames = page->has_serial_frames ||
                              (shape->score == SCORE_PROVEN && shape->evidence.tcp_frames == 0);
    if (!shape->was_read && shape->score > SCORE_LIKELY && page->model_count < MOST_MODELS) {
        page->models[page->model_count++] = *shape;
    }
    shape->was_read = !shape->repeats_others;
}

static void choose_shapes(struct page *page)
{
    struct ranked_shape ranked[MOST_SHAPES];
    count_likely_responses(page);
    for (size_t i = 0; i < page->active_count; i++) {
        ranked[i] =
            (struct ranked_shape){rank_of(page, active_shape(page, i)), active_shape(page, i)};
    }
    qsort(ranked, page->active_count, sizeof ranked[0], compare_ranks);
    memset(page->has_chosen, false, sizeof page->has_chosen);
    page->has_serial_frames = false;
    for (size_t i = 0; i < page->active_count; i++) {
        struct shape *const shape = ranked[i].shape;
        const bool is_likely = shape->score == SCORE_NONE && is_likely_shape(page, shape);
        if (shape->score != SCORE_NONE || shape->list_count > 0 || is_likely) {
            mark_repeats(page, shape);
        }
        if (is_likely && !shape->repeats_others) {
            shape->score = SCORE_LIKELY;
        }
        if (shape->score != SCORE_NONE) {
            shape->skipped_until = 0;
            choose_spans(page, shape);
        }
    }
}

/* The user has said which lines hold bytes, so nothing is left to choose. */
static void choose_all_spans(struct page *page)
{
    for (struct span *span = page->spans; span < page->spans + page->span_count; span++) {
        if (span->length > 0) {
            span->use = USE_READ;
            shape_of(page, span)->skipped_until = 0;
        }
    }
}

/* The segmenter knows frames that prove less by themselves: damaged ones, or Uni-Telway's. */
static bool has_any_frames(const struct sample *sample)
{
    size_t in_cut_requests = 0;
    for (size_t length = 1; length > 0; in_cut_requests += length) {
        length = jb_cut_request_length(sample->bytes + in_cut_requests,
                                       sample->length - in_cut_requests);
    }
    return is_majority(in_cut_requests, sample->length) ||
           is_beyond_chance((uint32_t)sample_find_frames(sample).framed_bytes,
                            (uint32_t)sample->length);
}

/* A program that complains of an exchange shows that the numbers which it sent or read are bytes.
 */
static bool has_complaint(const struct page *page)
{
    for (uint32_t line = 0; line < JB_MIN(page->line_count, LINES_SAMPLED); line++) {
        if (complaint_in(page->text + page->lines[line].at, AFTER_GOOD_BYTES) != JB_EVENT_UNKNOWN) {
            return page->has_chosen[DIRECTION_RECEIVED] || page->has_chosen[DIRECTION_SENT];
        }
    }
    return false;
}

/* A log in which nothing checks may still be a line's bytes: at a wrong speed, say. */
static enum log_certainty certainty_without_proof(struct page *page)
{
    struct sample sample;
    struct style style = {0};
    size_t spans = 0;
    size_t without_address = 0;
    size_t length = 0;
    size_t in_messages = 0; /* whose CRC alone is wrong */
    bool is_of_one_radix = false;
    bool differs_by_radix = false;
    sample.length = 0;
    for (const struct span *span = page->spans; span < page->spans + page->span_count; span++) {
        if (span->use != USE_READ) {
            continue;
        }
        if (sample.length < BYTES_SAMPLED) {
            sample_add(&sample, &(struct log_read){.bytes = span_bytes(page, span),
                                                   .length = span->length,
                                                   .starts_line = true});
        }
        in_messages +=
            span->length > CRC_SIZE && span->direction != DIRECTION_UNKNOWN
                ? jb_whole_message(span_bytes(page, span), span->length - CRC_SIZE).length
                : 0;
        without_address += fits_without_address(page, span);
        spans++;
        length += span->length;
        is_of_one_radix |= shape_of(page, span)->number_format.notation != NOTATION_HEX;
        for (uint32_t i = span->first_number; i < span->first_number + span->number_count; i++) {
            is_of_one_radix |= page->numbers[i].decimal == NOT_A_BYTE;
            differs_by_radix |= page->numbers[i].decimal != page->numbers[i].hex;
        }
        style.has_leading_zero |= span->style.has_leading_zero;
        style.is_unpadded |= span->style.is_unpadded;
    }
    if (sample.length == 0) {
        return CERTAINTY_NOTHING;
    }
    if (page->is_notation_given || page->patterns != NULL || is_majority(in_messages, length) ||
        has_any_frames(&sample)) {
        return CERTAINTY_SURE;
    }
    if (without_address > 1 && is_majority(without_address, spans)) {
        return CERTAINTY_NO_ADDRESS;
    }
    if ((is_of_one_radix || style.has_leading_zero) && has_complaint(page)) {
        return CERTAINTY_SURE;
    }
    if (is_of_one_radix || !differs_by_radix) {
        return CERTAINTY_UNPROVEN;
    }
    return style.has_leading_zero && !style.is_unpadded ? CERTAINTY_SEEMS_HEX
                                                        : CERTAINTY_EITHER_RADIX;
}

enum log_certainty select_spans(struct page *page)
{
    choose_number_formats(page);
    follow_headings(page);
    weigh_proof(page);
    give_directions(page);
    if (page->patterns != NULL) {
        choose_all_spans(page);
    } else {
        choose_shapes(page);
        mark_copies(page);
    }
    return page->has_proof ? CERTAINTY_SURE : certainty_without_proof(page);
}
