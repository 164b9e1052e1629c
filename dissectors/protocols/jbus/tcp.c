#include "dissectors/protocols/jbus/tcp.h"

#include "dissectors/protocols/jbus/layout.h"
#include "dissectors/protocols/jbus/lone_frames.h"
#include "dissectors/protocols/jbus/message.h"

enum {
    SHORTEST_MESSAGE = 2,
    LONGEST_MESSAGE = 260, /* a little more than the standard allows */
    SHORTEST_FRAME = JB_TCP_HEADER_SIZE + SHORTEST_MESSAGE,
    /* The turn's head holds the ids of this many open requests, and its stage counts them. */
    OPEN_IN_TURN = JB_TURN_HEAD / 2,
};

/* Weights, as in framing.h. Zeros are common in data, so a header alone proves little. */
enum {
    HEADER_AND_LENGTH = 26,
    SOUND_MESSAGE = 5,
    EXPECTED_TRANSACTION = 12,
    STILL_ARRIVING = 30,
};

enum { TRANSACTION, PROTOCOL, LENGTH, CUT, FIELD_COUNT };

static const struct jb_field_def fields[FIELD_COUNT] = {
    [TRANSACTION] = {"jbus.transaction", "Transaction", JB_FIELD_DECIMAL, 2, JB_BRIEF_HIDDEN, NULL},
    [PROTOCOL] = {"jbus.protocol_id", "Protocol id", JB_FIELD_DECIMAL, 2, JB_BRIEF_HIDDEN, NULL},
    [LENGTH] = {"jbus.length", "Message length", JB_FIELD_DECIMAL, 2, JB_BRIEF_HIDDEN, NULL},
    [CUT] = {"jbus.cut_header", "Part of a header", JB_FIELD_BYTES, 0, JB_BRIEF_HIDDEN, NULL},
};

const struct jb_field_table jb_tcp_field_table = {fields, FIELD_COUNT};

size_t jb_tcp_frame_length(const uint8_t header[JB_TCP_HEADER_SIZE])
{
    const size_t length = jb_big16(header + 4);
    return jb_big16(header + 2) == 0 && length >= SHORTEST_MESSAGE && length <= LONGEST_MESSAGE
               ? JB_TCP_HEADER_SIZE + length
               : 0;
}

static enum jb_check check(const uint8_t *bytes, size_t length)
{
    return length >= SHORTEST_FRAME && jb_tcp_frame_length(bytes) == length ? JB_CHECK_NONE
                                                                            : JB_CHECK_BAD;
}

/* The place of the frame's transaction among the open ones, or their count. */
static size_t find_open(const struct jb_turn *turn, const uint8_t *bytes)
{
    size_t place = 0;
    while (place < turn->stage && memcmp(turn->head + 2 * place, bytes, 2) != 0) {
        place++;
    }
    return place;
}

static bool is_awaited(const struct jb_turn *turn, const uint8_t *bytes)
{
    return turn->protocol == JB_PROTOCOL_TCP && find_open(turn, bytes) < turn->stage;
}

static struct jb_candidate weigh(const struct jb_probe *probe, size_t length)
{
    const uint8_t *const message = probe->bytes + JB_TCP_HEADER_SIZE;
    const size_t size = length - JB_TCP_HEADER_SIZE;
    const bool awaited = is_awaited(probe->turn, probe->bytes);
    const bool may_ask = jb_message_length(message, size, JB_SENDER_MASTER) == size;
    const bool may_answer = jb_message_length(message, size, JB_SENDER_SLAVE) == size;
    struct jb_candidate frame = {length, 0, JB_BASIS_LAYOUT, probe->wire, JB_CHECK_NONE};
    if (may_ask != may_answer) {
        frame.sender = may_ask ? JB_SENDER_MASTER : JB_SENDER_SLAVE;
    } else if (frame.sender == JB_SENDER_UNKNOWN) {
        frame.sender = awaited ? JB_SENDER_SLAVE : JB_SENDER_MASTER;
    }
    const int fit =
        may_ask || may_answer ? jb_message_plausibility(message, size, frame.sender) : 0;
    /* The data of a damaged serial frame can look like a header, so a first frame must be sound. */
    const bool stands_alone = probe->at_boundary && (probe->behind == 0 || probe->burst == length);
    const bool is_believed = probe->turn->protocol == JB_PROTOCOL_TCP
                                 ? probe->at_boundary || may_ask || may_answer
                                 : stands_alone && fit >= SOUND_MESSAGE;
    frame.weight = is_believed ? HEADER_AND_LENGTH + fit : 0;
    frame.weight += awaited ? EXPECTED_TRANSACTION : 0;
    return frame;
}

static void propose(const struct jb_probe *probe, struct jb_candidates *candidates)
{
    const bool speaks_tcp = probe->turn->protocol == JB_PROTOCOL_TCP;
    const bool may_be_arriving =
        probe->at_boundary && (speaks_tcp || probe->turn->protocol == JB_PROTOCOL_AUTO);
    const size_t length =
        probe->available < JB_TCP_HEADER_SIZE ? SHORTEST_FRAME : jb_tcp_frame_length(probe->bytes);
    if (length > probe->available) {
        if (may_be_arriving && (speaks_tcp || probe->available >= JB_TCP_HEADER_SIZE)) {
            jb_propose(candidates,
                       (struct jb_candidate){.length = length, .weight = STILL_ARRIVING});
        }
    } else if (length != 0 && probe->bytes[JB_TCP_HEADER_SIZE + 1] != 0) {
        const struct jb_candidate frame = weigh(probe, length);
        if (frame.weight > 0) {
            jb_propose(candidates, frame);
        }
    }
}

/* TCP delivers bytes whole or not at all, so there are no damaged frames to look for. */
static void search(const struct jb_probe *probe, struct jb_candidates *candidates)
{
    (void)probe;
    (void)candidates;
}

static void advance(struct jb_turn *turn, struct jb_habits *habits, const uint8_t *bytes,
                    const struct jb_candidate *frame)
{
    (void)habits;
    if (frame->length < SHORTEST_FRAME) {
        return;
    }
    size_t place = find_open(turn, bytes);
    if (place == OPEN_IN_TURN && frame->sender == JB_SENDER_MASTER) {
        place = 0;
    }
    if (place < turn->stage) {
        turn->stage--;
        memmove(turn->head + 2 * place, turn->head + 2 * place + 2, 2 * (turn->stage - place));
    }
    if (frame->sender == JB_SENDER_MASTER) {
        memcpy(turn->head + 2 * (size_t)turn->stage++, bytes, 2);
    }
}

static void dissect(struct jb_cursor *cursor)
{
    if (cursor->end < SHORTEST_FRAME) {
        jb_read_rest(cursor, &fields[CUT]);
        return;
    }
    jb_read_number(cursor, &fields[TRANSACTION]);
    jb_read_number(cursor, &fields[PROTOCOL]);
    jb_read_number(cursor, &fields[LENGTH]);

    /* Decoders count places from the message's start. */
    uint16_t wire_offsets[JB_MAX_FRAME + 1];
    struct jb_cursor message = *cursor;
    message.bytes += JB_TCP_HEADER_SIZE;
    message.wire_offsets = wire_offsets;
    message.position = 0;
    message.end -= JB_TCP_HEADER_SIZE;
    for (size_t i = 0; i <= message.end; i++) {
        wire_offsets[i] = (uint16_t)(JB_TCP_HEADER_SIZE + i);
    }
    jb_message_dissect(&message);
    cursor->position = cursor->end;
}

/* It has no check, so it is found only where a frame is likely. */
static struct jb_lone_frame lone_frame(const uint8_t *bytes, size_t available, size_t likely_length)
{
    const size_t length =
        likely_length > 0 && available > JB_TCP_HEADER_SIZE ? jb_tcp_frame_length(bytes) : 0;
    /* A serial read of two words from address 0 has the header of a message without data. */
    if (length <= JB_TCP_HEADER_SIZE + 2 || length > available) {
        return (struct jb_lone_frame){0};
    }
    const uint8_t *const message = bytes + JB_TCP_HEADER_SIZE;
    const size_t size = length - JB_TCP_HEADER_SIZE;
    const bool has_layout = jb_message_length(message, size, JB_SENDER_MASTER) == size ||
                            jb_message_length(message, size, JB_SENDER_SLAVE) == size;
    return (struct jb_lone_frame){has_layout ? length : 0, JB_PROTOCOL_TCP,
                                  jb_sender_by_layout(message, size)};
}

const struct jb_protocol jb_protocol_tcp = {
    .id = JB_PROTOCOL_TCP,
    .name = "tcp",
    .carries_modbus = true,
    .fields = {&jb_tcp_field_table},
    .title = "Modbus TCP",
    .doubt = 4,
    .is_on_network = true,
    .propose = propose,
    .search = search,
    .advance = advance,
    .lone_frame = lone_frame,
    .check = check,
    .follow = jb_tcp_follow,
    .oldest_request = jb_tcp_oldest_request,
    .dissect = dissect,
    .name_action = jb_message_name_action,
    .name_exception = jb_message_name_exception,
};
