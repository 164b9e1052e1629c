/*
 * Two layers of a program, or its error messages, often log the same bytes. A retry is logged by
 * the same statement as the first try, so it has the same shape; a repeat has another.
 */
#include "capture/sources/file/log/lists/proof.h"
#include "capture/sources/file/log/lists/selection.h"
#include "capture/sources/file/share.h"
#include "dissectors/model/strings.h"
#include "dissectors/protocols/jbus/tcp.h"

enum {
    SHORTEST_UNIT = 3, /* fewer bytes are found anywhere */
    /* Twice the longest standard frame, for Modbus ASCII. */
    LONGEST_UNIT = 512,
    /* These two: a program logs bytes again within one exchange and its retry. */
    FRAMES_BEFORE = 3,
    FRAMES_AFTER = 2,
    FRAMES_IN_A_HISTORY = 24, /* where one line recalls the last exchanges */
    /* More than one request and its response. */
    LISTS_IN_A_HISTORY = 3,
    MOST_REPEATS_OF_A_FRAME = 2,
    /* Room for a stack trace or a program's other messages. */
    LINES_BETWEEN = 12,
    /* These two keep the work on each span bounded. */
    MOST_SPANS_AROUND = 4096,
    BYTES_AROUND = 1024,
};

/* What is looked for as one: a span, with the rows and single bytes that go on from it. */
struct unit {
    uint32_t first;
    uint32_t last;
    size_t length;
    uint8_t bytes[LONGEST_UNIT];
};

static void gather_unit(const struct page *page, uint32_t first, struct unit *unit)
{
    unit->first = first;
    unit->length = 0;
    for (unit->last = first;; unit->last = page->spans[unit->last].next) {
        const struct span *const span = &page->spans[unit->last];
        const size_t count = JB_MIN(span->length, LONGEST_UNIT - unit->length);
        memcpy(unit->bytes + unit->length, span_bytes(page, span), count);
        unit->length += count;
        if (span->next == NO_SPAN || span->ends_frame || unit->length == LONGEST_UNIT) {
            return;
        }
        const struct span *const next = &page->spans[span->next];
        if (next->line > span->line + 2 || next->evidence.aligned_frames > 0 ||
            (span->length > 1 && !next->goes_on)) {
            return;
        }
    }
}

bool is_in_history(const struct page *page, const struct span *span)
{
    const uint32_t first = page->lines[span->line].first_span;
    const uint32_t end = JB_MIN(page->lines[span->line + 1].first_span, first + LONGEST_UNIT);
    size_t lists = 0;
    for (uint32_t i = first; i < end && lists < LISTS_IN_A_HISTORY; i++) {
        lists += page->spans[i].evidence.aligned_frames > 0;
    }
    return lists == LISTS_IN_A_HISTORY;
}

/* How far from `from` the chosen spans are near enough to be what it repeats. */
static uint32_t reach(const struct page *page, uint32_t from, int step, size_t frames)
{
    uint32_t farthest = from;
    size_t bytes = 0;
    const uint32_t lines = frames > FRAMES_BEFORE ? UINT16_MAX : LINES_BETWEEN;
    for (uint32_t i = from + (uint32_t)step, left = MOST_SPANS_AROUND;
         i < page->span_count && left > 0 && frames > 0 && bytes < BYTES_AROUND;
         i += (uint32_t)step, left--) {
        const struct span *const span = &page->spans[i];
        const uint32_t line = page->spans[farthest].line;
        if (JB_MAX(span->line, line) - JB_MIN(span->line, line) > lines) {
            break;
        }
        if (span->use == USE_READ) {
            farthest = i;
            bytes += span->length;
            frames -= step < 0 ? span->evidence.aligned_frames > 0 : span->ends_frame;
        }
    }
    return farthest;
}

static bool may_repeat(struct page *page, const struct span *span, const struct span *original)
{
    const struct shape *const own = shape_of(page, span);
    const struct shape *const other = shape_of(page, original);
    const bool is_same_statement =
        (own->label == other->label && own->has_lists == other->has_lists) ||
        (own->hint.verb == other->hint.verb && span->line == original->line && span->length > 1);
    return original->use == USE_READ &&
           !(is_same_statement && own->number_format.notation == other->number_format.notation);
}

static bool are_opposite(enum direction one, enum direction other)
{
    return one != other && one != DIRECTION_UNKNOWN && other != DIRECTION_UNKNOWN;
}

static void gather_originals(struct page *page, const struct unit *unit, bool on_any_direction)
{
    const struct span *const span = &page->spans[unit->first];
    const size_t before = is_in_history(page, span) ? FRAMES_IN_A_HISTORY : FRAMES_BEFORE;
    const uint32_t last = reach(page, unit->last, 1, FRAMES_AFTER);
    chain_clear(&page->chain);
    for (uint32_t i = reach(page, unit->first, -1, before); i <= last; i++) {
        const struct span *const original = &page->spans[i];
        if (may_repeat(page, span, original) &&
            (on_any_direction ? shape_of(page, original)->evidence.tcp_frames == 0
                              : !are_opposite(span->direction, original->direction))) {
            chain_add(page, i);
        }
    }
}

/* The nearest span in which these bytes start, or NO_SPAN. */
static uint32_t find_in_chain(const struct page *page, const uint8_t *bytes, size_t length,
                              uint32_t near, bool *is_in_two_shapes)
{
    const struct chain *const chain = &page->chain;
    const uint8_t *const end = chain->bytes + chain_length(chain);
    uint32_t found = NO_SPAN;
    uint32_t index = 0;
    for (const uint8_t *at = chain->bytes;
         (at = jb_find_bytes(at, (size_t)(end - at), bytes, length)) != NULL; at += length) {
        while (chain->bytes + chain->starts[index + 1] <= at) {
            index++;
        }
        *is_in_two_shapes = *is_in_two_shapes ||
                            (found != NO_SPAN &&
                             page->spans[found].shape != page->spans[chain->spans[index]].shape);
        found = found == NO_SPAN || chain->spans[index] < near ? chain->spans[index] : found;
    }
    return found;
}

/* The response to a write has the bytes of its request, so it does not show a repeat. */
static bool may_be_response(struct page *page, const struct unit *unit, const struct span *original)
{
    const struct span *const span = &page->spans[unit->first];
    const enum hint_kind kind =
        JB_MAX(shape_of(page, span)->hint.kind, shape_of(page, original)->hint.kind);
    const struct jb_lone_frame frame =
        span->message_length != 0 ? jb_whole_message(unit->bytes, unit->length)
                                  : jb_lone_frame_at(unit->bytes, unit->length, unit->length);
    const bool is_written_twice =
        span->line == original->line && span->is_string != original->is_string;
    return frame.length == unit->length && frame.sender == JB_SENDER_UNKNOWN && !is_written_twice &&
           original->direction != DIRECTION_RECEIVED &&
           (span->direction != original->direction || kind < HINT_ARROW);
}

/* The chosen span that has told these bytes, or NO_SPAN. */
static uint32_t find_original(struct page *page, const struct unit *unit, bool *is_sure)
{
    gather_originals(page, unit, false);
    const uint32_t original = find_in_chain(page, unit->bytes, unit->length, unit->first, is_sure);
    if (original != NO_SPAN || page->spans[unit->first].evidence.tcp_frames == 0 ||
        !page->has_serial_frames || unit->length < JB_TCP_HEADER_SIZE + SHORTEST_UNIT) {
        return original;
    }
    /* A gateway logs each message in both its envelopes. */
    gather_originals(page, unit, true);
    *is_sure = true;
    return find_in_chain(page, unit->bytes + JB_TCP_HEADER_SIZE, unit->length - JB_TCP_HEADER_SIZE,
                         unit->first, is_sure);
}

/* Notes what each span would repeat. One that is alike by chance does not make a repeat. */
static bool repeats_as_a_rule(struct page *page, struct shape *shape)
{
    const struct shape *other = shape;
    uint32_t units = 0;
    uint32_t repeats = 0;
    uint32_t again = 0; /* frames that repeat a span for the second time */
    uint32_t next_new = 0;
    struct unit unit;
    for (uint32_t first = shape->first; first != NO_SPAN; first = page->spans[unit.last].next) {
        bool is_sure = false;
        gather_unit(page, first, &unit);
        if (unit.length < SHORTEST_UNIT) {
            continue;
        }
        const uint32_t original = find_original(page, &unit, &is_sure);
        for (uint32_t i = first; i <= unit.last; i = page->spans[i].next) {
            page->spans[i].repeated = original;
        }
        if (original == NO_SPAN) {
            units++;
        } else if (is_sure || !may_be_response(page, &unit, &page->spans[original])) {
            units++;
            repeats++;
            again += original < next_new && page->spans[first].evidence.aligned_frames > 0;
            next_new = JB_MAX(next_new, original + 1);
            other = shape_of(page, &page->spans[original]);
        }
    }
    /* Prose that quotes one frame is not the original of all the polls that follow it. */
    if (repeats == 0 || again > MOST_REPEATS_OF_A_FRAME * (repeats - again)) {
        return false;
    }
    const bool is_most_of_own = is_clear_majority(repeats, units);
    const bool is_most_of_other =
        is_clear_majority(repeats, JB_MAX(other->evidence.aligned_frames, other->list_count));
    /* One statement has several shapes where its lines name a thread or a device. */
    return shape->hint.verb == other->hint.verb &&
                   shape->number_format.notation == other->number_format.notation
               ? is_most_of_own && is_most_of_other
               : is_most_of_own || (is_most_of_other && repeats > 1);
}

static bool has_possible_original(struct page *page, const struct shape *shape)
{
    const enum direction direction = page->spans[shape->first].direction;
    return page->has_chosen[DIRECTION_UNKNOWN] || page->has_chosen[direction] ||
           (direction == DIRECTION_UNKNOWN &&
            (page->has_chosen[DIRECTION_SENT] || page->has_chosen[DIRECTION_RECEIVED])) ||
           (shape->evidence.tcp_frames > 0 && page->has_serial_frames);
}

/* What a span repeats may be on the page before or after. */
static bool is_near_page_break(const struct page *page, const struct span *span)
{
    return (page->has_page_before && span->line < LINES_BETWEEN) ||
           (!page->is_last && span->line + LINES_BETWEEN >= page->line_count);
}

void mark_repeats(struct page *page, struct shape *shape)
{
    const bool recalls = shape->hint.recalls && page->has_chosen[DIRECTION_RECEIVED];
    const bool compares =
        !recalls && !shape->hint.tells_of_retry && has_possible_original(page, shape);
    shape->repeats_others |= recalls || (compares && repeats_as_a_rule(page, shape));
    bool is_in_own_frame = false;
    for (uint32_t i = shape->first; i != NO_SPAN && shape->repeats_others;
         i = page->spans[i].next) {
        struct span *const span = &page->spans[i];
        /* It may still hold a frame that no other line has. */
        const bool may_be_own = span->evidence.aligned_frames > 0 || is_in_own_frame ||
                                (span->is_list && span->direction != DIRECTION_UNKNOWN);
        const bool is_own = may_be_own && !recalls && span->repeated == NO_SPAN &&
                            (is_in_own_frame || span->length >= SHORTEST_UNIT) &&
                            !is_near_page_break(page, span);
        span->use = is_own ? span->use : USE_REPEAT;
        is_in_own_frame = is_own && span->evidence.proven > 0 && !span->ends_frame;
    }
}
