/*
 * Modbus ASCII:  | : | message in hex pairs | LRC pair | CR | LF |
 *
 * Some slaves start with > instead. A 7-bit line heard as 8N1 has its parity in bit 7, so that
 * bit is only checked: the line can then be recognised before its format is.
 */
#include "dissectors/protocols/jbus/ascii.h"

#include "dissectors/protocols/jbus/fields.h"
#include "dissectors/protocols/jbus/layout.h"
#include "dissectors/protocols/jbus/lone_frames.h"
#include "dissectors/protocols/jbus/message.h"
#include "dissectors/protocols/jbus/turn.h"

enum {
    SHORTEST_BODY = 3, /* address, function, LRC */
    SHORTEST_FRAME = 1 + 2 * SHORTEST_BODY + 2,
    INTACT_WEIGHT = 48,
    DAMAGED_WEIGHT = 20,
    /* A damaged frame may have this many characters that are out of place, or one in twelve. */
    TOLERATED_FLAWS = 2,
};

static int character(uint8_t byte)
{
    return byte & 0x7F;
}

static bool is_start(uint8_t byte)
{
    return character(byte) == ':' || character(byte) == '>';
}

static bool is_digit(uint8_t byte)
{
    return jb_hex_digit(character(byte)) != JB_ABSENT;
}

/* Decodes the hex pairs after the first byte, as far as they go. Returns how many. */
static size_t unwrap(const uint8_t *bytes, size_t length, struct jb_unwrapped *body)
{
    size_t count = 0;
    size_t offset = 1;
    for (; offset + 1 < length && is_digit(bytes[offset]) && is_digit(bytes[offset + 1]);
         offset += 2) {
        body->wire_offsets[count] = (uint16_t)offset;
        body->bytes[count++] = (uint8_t)(jb_hex_digit(character(bytes[offset])) * 16 +
                                         jb_hex_digit(character(bytes[offset + 1])));
    }
    body->wire_offsets[count] = (uint16_t)offset;
    return count;
}

static uint8_t lrc(const uint8_t *bytes, size_t length)
{
    unsigned sum = 0;
    for (size_t i = 0; i < length; i++) {
        sum += bytes[i];
    }
    return (uint8_t)(0 - sum);
}

static bool ends_line(const uint8_t *bytes, size_t length)
{
    return length >= 2 && character(bytes[length - 2]) == '\r' &&
           character(bytes[length - 1]) == '\n';
}

static enum jb_check check(const uint8_t *bytes, size_t length)
{
    if (length < SHORTEST_FRAME || !is_start(bytes[0]) || !ends_line(bytes, length) ||
        jb_parity_in_bit_7(bytes, length) == JB_PARITY_UNKNOWN) {
        return JB_CHECK_BAD;
    }
    struct jb_unwrapped body;
    const size_t count = unwrap(bytes, length, &body);
    return 2 * count + 3 == length && lrc(body.bytes, count) == 0 ? JB_CHECK_OK : JB_CHECK_BAD;
}

struct jb_ascii_frame jb_ascii_frame_at(const uint8_t *bytes, size_t available,
                                        struct jb_unwrapped *body)
{
    const uint8_t *const end = memchr(bytes, '\n', JB_MIN(available, JB_MAX_FRAME));
    const size_t length = end != NULL ? (size_t)(end + 1 - bytes) : 0;
    if (check(bytes, length) != JB_CHECK_OK) {
        return (struct jb_ascii_frame){0};
    }
    return (struct jb_ascii_frame){length, unwrap(bytes, length, body) - 1};
}

static struct jb_lone_frame lone_frame(const uint8_t *bytes, size_t available, size_t likely_length)
{
    (void)likely_length;
    if (bytes[0] != ':' && bytes[0] != '>') {
        return (struct jb_lone_frame){0};
    }
    struct jb_unwrapped body;
    const struct jb_ascii_frame frame = jb_ascii_frame_at(bytes, available, &body);
    const size_t size = frame.message_length;
    /* Six digits after a colon are more often a counter, and 000000 has a right LRC. */
    if (frame.length == 0 || (size < JB_EXCEPTION_LENGTH &&
                              jb_message_length(body.bytes, size, JB_SENDER_MASTER) != size)) {
        return (struct jb_lone_frame){0};
    }
    return (struct jb_lone_frame){frame.length, JB_PROTOCOL_ASCII,
                                  jb_sender_by_layout(body.bytes, size)};
}

/* The message's length, told by the frame's, though damage may have made part of it unreadable. */
static size_t message_length(size_t frame_length, size_t readable)
{
    const size_t body = frame_length < SHORTEST_FRAME ? SHORTEST_BODY : (frame_length - 3) / 2;
    return JB_MIN(readable, body - 1);
}

static enum jb_sender sender_of(const struct jb_probe *probe, size_t length, enum jb_check state)
{
    struct jb_unwrapped body;
    const size_t count = message_length(length, unwrap(probe->bytes, length, &body));
    const bool awaited = jb_turn_awaits_response(probe->turn);
    if (character(probe->bytes[0]) == '>' && state == JB_CHECK_OK) {
        return JB_SENDER_SLAVE;
    }
    if (state == JB_CHECK_BAD && awaited && 2U * probe->turn->response_length + 5 == length) {
        return JB_SENDER_SLAVE;
    }
    if (count < 2) {
        return probe->wire;
    }
    return jb_reading_of_length(probe, (struct jb_message){body.bytes, count, count}).sender;
}

static void propose(const struct jb_probe *probe, struct jb_candidates *candidates)
{
    /* One wrong bit makes a > of a 6, and one such tail in 256 has a good LRC. */
    const bool is_among_digits = character(probe->bytes[0]) == '>' && !probe->at_boundary &&
                                 probe->behind > 0 && is_digit(probe->bytes[-1]);
    if (!is_start(probe->bytes[0]) || is_among_digits) {
        return;
    }
    const size_t limit = JB_MIN(probe->available, JB_MAX_FRAME);
    size_t digits_end = 1;
    while (digits_end < limit && is_digit(probe->bytes[digits_end])) {
        digits_end++;
    }
    const size_t length = digits_end + 2;
    if (length > probe->available) {
        const int weight = (int)JB_MIN(8 + 4 * digits_end, INTACT_WEIGHT);
        jb_propose(candidates, (struct jb_candidate){.length = length, .weight = weight});
    } else if (length <= JB_MAX_FRAME && check(probe->bytes, length) == JB_CHECK_OK) {
        jb_propose(candidates,
                   (struct jb_candidate){length, INTACT_WEIGHT, JB_BASIS_LAYOUT,
                                         sender_of(probe, length, JB_CHECK_OK), JB_CHECK_OK});
    }
}

/* Where a line of mostly hex digits ends; past `available` if it has not yet; 0 if it is none. */
static size_t damaged_length(const struct jb_probe *probe, size_t tolerated_flaws)
{
    const uint8_t *const bytes = probe->bytes;
    size_t flaws = is_start(bytes[0]) ? 0 : 1;
    for (size_t i = 1; i < JB_MIN(probe->available, JB_MAX_FRAME); i++) {
        const bool after_return = character(bytes[i - 1]) == '\r';
        const bool next_frame = is_start(bytes[i]) && !is_digit(bytes[i - 1]) && !after_return;
        if (i + 1 >= SHORTEST_FRAME && (i == probe->burst || next_frame)) {
            return i;
        }
        if (i + 1 >= SHORTEST_FRAME &&
            (character(bytes[i]) == '\n' || (after_return && !is_digit(bytes[i])))) {
            return i + 1;
        }
        flaws += !is_digit(bytes[i]) && character(bytes[i]) != '\r';
        if (flaws > JB_MAX(tolerated_flaws, i / 12)) {
            return 0;
        }
    }
    return probe->burst == probe->available && probe->burst >= SHORTEST_FRAME
               ? probe->burst
               : probe->available + 1;
}

static void search(const struct jb_probe *probe, struct jb_candidates *candidates)
{
    const bool speaks_ascii = probe->turn->protocol == JB_PROTOCOL_ASCII;
    if (!is_start(probe->bytes[0]) && !(speaks_ascii && probe->at_boundary)) {
        return;
    }
    const size_t length = damaged_length(probe, speaks_ascii ? TOLERATED_FLAWS : 0);
    struct jb_candidate damaged = {length, DAMAGED_WEIGHT, JB_BASIS_DAMAGED, JB_SENDER_UNKNOWN,
                                   JB_CHECK_BAD};
    if (length == 0) {
        return;
    }
    if (length <= probe->available) {
        if (check(probe->bytes, length) == JB_CHECK_OK ||
            (!speaks_ascii && !ends_line(probe->bytes, length))) {
            return;
        }
        damaged.sender = sender_of(probe, length, JB_CHECK_BAD);
        damaged.weight -= is_start(probe->bytes[0]) ? 0 : 4;
    }
    jb_propose(candidates, damaged);
}

static void advance(struct jb_turn *turn, struct jb_habits *habits, const uint8_t *bytes,
                    const struct jb_candidate *frame)
{
    struct jb_unwrapped body;
    const size_t count = message_length(frame->length, unwrap(bytes, frame->length, &body));
    if (count >= 2) {
        jb_turn_advance(turn, habits, body.bytes, count, frame);
    } else {
        turn->stage = 0;
    }
}

static void follow(struct jb_exchanges *exchanges, const struct jb_record *record,
                   struct jb_frame *frame)
{
    struct jb_unwrapped body;
    const size_t count =
        message_length(record->length, unwrap(record->bytes, record->length, &body));
    jb_message_follow(exchanges, record, body.bytes, count, frame);
}

static void dissect(struct jb_cursor *cursor)
{
    struct jb_unwrapped body;
    const size_t readable = unwrap(cursor->bytes, cursor->end, &body);
    jb_read_data(cursor, JBUS(START_MARK), 1);

    struct jb_cursor inner = *cursor;
    inner.bytes = body.bytes;
    inner.wire_offsets = body.wire_offsets;
    inner.position = 0;
    inner.end = message_length(cursor->end, readable);
    jb_message_dissect(&inner);
    if (readable > inner.end) {
        const uint8_t expected = lrc(body.bytes, inner.end++);
        inner.overrun = false;
        if (jb_read_number(&inner, JBUS(LRC)) != expected) {
            jb_emit_number(&inner, JBUS(EXPECTED_LRC), 0, expected);
        }
    }

    cursor->position = JB_MIN(body.wire_offsets[inner.end], cursor->end);
    if (jb_cursor_left(cursor) == 2) {
        jb_read_number(cursor, JBUS(END_MARK));
    }
    jb_read_rest(cursor, JBUS(UNREADABLE));
}

const struct jb_protocol jb_protocol_ascii = {
    .id = JB_PROTOCOL_ASCII,
    .name = "ascii",
    .takes_turns = true,
    .is_text = true,
    .carries_modbus = true,
    .title = "Modbus ASCII",
    .wire = &jb_wire_form_ascii,
    .propose = propose,
    .search = search,
    .advance = advance,
    .lone_frame = lone_frame,
    .check = check,
    .follow = follow,
    .dissect = dissect,
    .name_action = jb_message_name_action,
    .name_exception = jb_message_name_exception,
};
