/* Pairs JBUS replies with their requests. */
#include "dissectors/model/finding.h"
#include "dissectors/protocols/jbus/layout.h"
#include "dissectors/protocols/jbus/message.h"

/* Beyond these a reply more likely answers a request that we failed to hear. */
#define LATEST_REPLY (5 * JB_SECOND)
enum { MOST_RECORDS_BEFORE_LATE_REPLY = 16 };

static struct jb_asked read_asked(const uint8_t *request, size_t length)
{
    struct jb_asked asked = {.known = true, .function = request[1]};
    if (length != jb_message_length(request, length, JB_SENDER_MASTER)) {
        return asked;
    }
    asked.space = (uint8_t)jb_function_space(asked.function);
    asked.writes = jb_function_writes(asked.function);
    switch (asked.function) {
    case JB_READ_COILS:
    case JB_READ_DISCRETE_INPUTS:
    case JB_READ_HOLDING_REGISTERS:
    case JB_READ_INPUT_REGISTERS:
    case JB_WRITE_COILS:
    case JB_WRITE_REGISTERS:
    case JB_READ_WRITE_REGISTERS:
        asked.start = jb_big16(request + 2);
        asked.count = jb_big16(request + 4);
        break;
    case JB_WRITE_COIL:
    case JB_WRITE_REGISTER:
    case JB_MASK_WRITE:
    case JB_READ_FIFO:
        asked.start = jb_big16(request + 2);
        asked.count = 1;
        break;
    case JB_DIAGNOSTICS:
        asked.selector = jb_big16(request + 2);
        break;
    case JB_READ_FILE:
        for (size_t at = 3; at + 7 <= length && asked.group_count < JB_MAX_GROUPS; at += 7) {
            asked.groups[asked.group_count++] =
                (struct jb_asked_group){jb_big16(request + at + 1), jb_big16(request + at + 3)};
        }
        break;
    default:
        break;
    }
    return asked;
}

static void follow_request(struct jb_exchanges *exchanges, const struct jb_record *record,
                           const uint8_t *message, size_t length, struct jb_frame *frame)
{
    struct jb_pending *const previous =
        &exchanges->stations[exchanges->last_asked].as_server.latest;
    const uint32_t signature = jb_signature(message, length);
    const bool intact = jb_check_holds(frame->check);
    if (previous->number != 0 && !previous->given_up) {
        if (intact && previous->signature == signature) {
            frame->findings |= jb_finding_bit(JB_FINDING_RETRY);
        }
        jb_pending_give_up(previous, exchanges->last_asked, frame);
    }
    if (length < 2) {
        return;
    }
    frame->broadcast = message[0] == JB_BROADCAST;
    frame->asked = intact ? read_asked(message, length) : (struct jb_asked){.function = message[1]};

    const bool silences_station = frame->asked.function == JB_DIAGNOSTICS &&
                                  frame->asked.selector == JB_DIAGNOSTICS_LISTEN_ONLY;
    struct jb_dialogue *const station = &exchanges->stations[message[0]].as_server;
    station->earlier = station->latest;
    station->latest = (struct jb_pending){
        .number = frame->number,
        .end = record->end,
        .asked = frame->asked,
        .signature = signature,
        .reply_length = intact ? (uint16_t)jb_reply_length(message, length) : 0,
        .given_up = frame->broadcast || silences_station,
    };
    exchanges->last_asked = message[0];
}

static bool could_answer(const struct jb_pending *pending, const struct jb_record *record,
                         const struct jb_frame *frame)
{
    const bool too_late = record->start - pending->end > LATEST_REPLY ||
                          frame->number - pending->number > MOST_RECORDS_BEFORE_LATE_REPLY;
    return pending->number != 0 && pending->asked.function == frame->function &&
           !(pending->given_up && too_late);
}

static bool has_length_asked(const struct jb_pending *pending, const uint8_t *reply, size_t length)
{
    return pending->reply_length == 0 || reply[1] > JB_EXCEPTION_BIT ||
           pending->reply_length + (size_t)jb_has_wide_count(reply, length) == length;
}

static void follow_reply(struct jb_exchanges *exchanges, const struct jb_record *record,
                         const uint8_t *message, size_t length, struct jb_frame *frame)
{
    struct jb_pending *const awaited = &exchanges->stations[exchanges->last_asked].as_server.latest;
    if (!jb_check_holds(frame->check)) {
        /* Its own address may be the damaged part. */
        if (awaited->number != 0 && !awaited->given_up) {
            jb_pending_answer(awaited, record, frame);
        }
        return;
    }
    struct jb_dialogue *const station = &exchanges->stations[message[0]].as_server;
    struct jb_pending *pending = &station->latest;
    const bool fits_latest = could_answer(pending, record, frame);
    if (!(fits_latest && has_length_asked(pending, message, length)) &&
        could_answer(&station->earlier, record, frame) &&
        has_length_asked(&station->earlier, message, length)) {
        pending = &station->earlier;
    } else if (!fits_latest) {
        return;
    }
    const bool as_asked = has_length_asked(pending, message, length);
    jb_pending_answer(pending, record, frame);
    if (!as_asked) {
        frame->findings |= jb_finding_bit(JB_FINDING_LENGTH_MISMATCH);
        frame->asked.known = false; /* which addresses it returns would be a guess */
    }
}

static bool breaks_layout(const uint8_t *message, size_t length, enum jb_sender sender)
{
    const size_t expected = jb_message_length(message, length, sender);
    /* Function 8 echoes data of any length. */
    return expected != JB_NO_LAYOUT && expected != length && message[1] != JB_DIAGNOSTICS;
}

void jb_message_follow(struct jb_exchanges *exchanges, const struct jb_record *record,
                       const uint8_t *message, size_t length, struct jb_frame *frame)
{
    if (length >= 2) {
        frame->address = message[0];
        frame->function = message[1] & JB_FUNCTION_MASK;
        frame->role_inferred = jb_function_is_symmetric(message[1]);
    }
    if (frame->sender == JB_SENDER_MASTER) {
        frame->role = JB_ROLE_REQUEST;
        follow_request(exchanges, record, message, length, frame);
    } else if (frame->sender == JB_SENDER_SLAVE) {
        frame->role = JB_ROLE_RESPONSE;
        follow_reply(exchanges, record, message, length, frame);
    }
    if (!jb_check_holds(frame->check)) {
        return;
    }
    if (frame->role == JB_ROLE_RESPONSE && message[1] > JB_EXCEPTION_BIT && length > 2) {
        frame->exception = message[2];
        frame->findings |= jb_finding_bit(JB_FINDING_EXCEPTION);
    }
    if (breaks_layout(message, length, frame->sender)) {
        frame->findings |= jb_finding_bit(JB_FINDING_LENGTH_MISMATCH);
    }
}
