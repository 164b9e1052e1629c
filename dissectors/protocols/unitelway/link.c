#include "dissectors/protocols/unitelway/link.h"

enum { STANDARD_HEADER_SIZE = 6 };

static bool is_doubled_here(const struct jb_data_frame *frame, size_t wanted, bool address_doubled)
{
    const size_t place = frame->size;
    return place == JB_LINK_ADDRESS ? address_doubled
                                    : place > JB_LINK_ADDRESS && place + 1 < wanted;
}

static void unwrap(const uint8_t *bytes, size_t available, bool address_doubled,
                   struct jb_data_frame *frame)
{
    struct jb_unwrapped *const body = &frame->body;
    size_t wanted = JB_LINK_DATA + 1;
    size_t offset = 0;
    frame->doubling_holds = true;
    frame->size = 0;
    while (frame->size < wanted && offset < available) {
        const uint8_t byte = bytes[offset];
        const bool doubled = byte == JB_DLE && is_doubled_here(frame, wanted, address_doubled);
        if (doubled && offset + 1 == available) {
            break;
        }
        body->wire_offsets[frame->size] = (uint16_t)offset++;
        if (doubled) {
            frame->doubling_holds = frame->doubling_holds && bytes[offset] == JB_DLE;
            offset += bytes[offset] == JB_DLE;
        }
        wanted += frame->size == JB_LINK_LENGTH ? byte : 0;
        body->bytes[frame->size++] = byte;
    }
    body->wire_offsets[frame->size] = (uint16_t)offset;
    const bool complete = frame->size == wanted;
    frame->wire_length = complete ? offset : JB_MAX(offset + wanted - frame->size, available + 1);

    unsigned sum = 0;
    for (size_t i = 0; complete && i + 1 < offset; i++) {
        sum += bytes[i];
    }
    frame->sum = (uint8_t)sum;
    frame->is_sound = complete && frame->doubling_holds && wanted > JB_LINK_DATA + 1 &&
                      bytes[0] == JB_DLE && bytes[1] == JB_STX && bytes[offset - 1] == frame->sum;
}

void jb_link_unwrap(const uint8_t *bytes, size_t available, struct jb_data_frame *frame)
{
    unwrap(bytes, available, false, frame);
    if (frame->is_sound || available <= JB_LINK_LENGTH || bytes[JB_LINK_ADDRESS] != JB_DLE ||
        bytes[JB_LINK_LENGTH] != JB_DLE) {
        return;
    }
    /* Station 16: its address may be doubled too, and the BCC decides. */
    const size_t undoubled_length = frame->wire_length;
    unwrap(bytes, available, true, frame);
    const bool ends_sooner =
        frame->wire_length > available &&
        (undoubled_length <= available || frame->wire_length < undoubled_length);
    const bool length_is_16 = available > JB_LINK_DATA && bytes[JB_LINK_DATA] == JB_DLE;
    if (!frame->is_sound && !ends_sooner && length_is_16) {
        unwrap(bytes, available, false, frame);
    }
}

size_t jb_link_message_offset(const struct jb_data_frame *frame)
{
    if (frame->size <= JB_LINK_DATA) {
        return 0;
    }
    const uint8_t type = frame->body.bytes[JB_LINK_DATA];
    if (type == JB_HEADER_STANDARD || type == JB_HEADER_REFUSED) {
        return JB_LINK_DATA + STANDARD_HEADER_SIZE;
    }
    return type == JB_HEADER_SIMPLIFIED ? JB_LINK_DATA + 1 : 0;
}

bool jb_link_is_poll(const uint8_t *bytes, size_t length)
{
    const bool doubled = length == JB_POLL_SIZE + 1 && bytes[2] == JB_DLE && bytes[3] == JB_DLE;
    return (length == JB_POLL_SIZE || doubled) && bytes[0] == JB_DLE && bytes[1] == JB_ENQ;
}

enum jb_check jb_link_check(const uint8_t *bytes, size_t length)
{
    if (length < JB_SHORTEST_DATA_FRAME) {
        const bool is_control = length == 1 && jb_is_control_byte(bytes[0]);
        return is_control || jb_link_is_poll(bytes, length) ? JB_CHECK_NONE : JB_CHECK_BAD;
    }
    struct jb_data_frame frame;
    jb_link_unwrap(bytes, length, &frame);
    const bool bcc_doubled =
        frame.wire_length + 1 == length && frame.sum == JB_DLE && bytes[length - 1] == JB_DLE;
    return frame.is_sound && (frame.wire_length == length || bcc_doubled) ? JB_CHECK_OK
                                                                          : JB_CHECK_BAD;
}
