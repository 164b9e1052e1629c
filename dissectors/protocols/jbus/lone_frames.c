#include "dissectors/protocols/jbus/lone_frames.h"

#include "dissectors/protocols/jbus/binary.h"
#include "dissectors/protocols/jbus/layout.h"

static bool is_valid(const uint8_t *message, size_t length, enum jb_sender sender)
{
    /* The function's own weight is below that of parameters which do not fit. */
    enum { LIGHTEST_VALID = 3 };
    return jb_message_length(message, length, sender) == length &&
           jb_message_plausibility(message, length, sender) >= LIGHTEST_VALID;
}

enum jb_sender jb_sender_by_layout(const uint8_t *message, size_t length)
{
    bool may_ask = jb_message_length(message, length, JB_SENDER_MASTER) == length;
    bool may_respond = jb_message_length(message, length, JB_SENDER_SLAVE) == length;
    if (may_ask && may_respond) {
        may_ask = is_valid(message, length, JB_SENDER_MASTER);
        may_respond = is_valid(message, length, JB_SENDER_SLAVE);
    }
    if (may_ask == may_respond) {
        return JB_SENDER_UNKNOWN;
    }
    return may_ask ? JB_SENDER_MASTER : JB_SENDER_SLAVE;
}

struct jb_lone_frame jb_whole_message(const uint8_t *bytes, size_t length)
{
    if (length < JB_EXCEPTION_LENGTH || length > JB_MAX_FRAME ||
        !(is_valid(bytes, length, JB_SENDER_MASTER) || is_valid(bytes, length, JB_SENDER_SLAVE))) {
        return (struct jb_lone_frame){0};
    }
    return (struct jb_lone_frame){length, JB_PROTOCOL_JBUS, jb_sender_by_layout(bytes, length)};
}

static struct jb_lone_frame binary_frame_from(enum jb_sender sender, const uint8_t *bytes,
                                              size_t available)
{
    const size_t message = jb_message_length(bytes, available, sender);
    const size_t length = message + JB_TRAILER_SIZE;
    if (message == JB_NO_LAYOUT || length > JB_MIN(available, JB_MAX_FRAME)) {
        return (struct jb_lone_frame){0};
    }
    const enum jb_check check = jb_protocol_jbus.check(bytes, length);
    const bool is_open =
        check == JB_CHECK_BAD && jb_protocol_open.check(bytes, length) == JB_CHECK_OK;
    const bool holds = check == JB_CHECK_OK ||
                       ((check == JB_CHECK_SWAPPED || is_open) && is_valid(bytes, message, sender));
    return (struct jb_lone_frame){holds ? length : 0, is_open ? JB_PROTOCOL_OPEN : JB_PROTOCOL_JBUS,
                                  sender};
}

/* A frame also checks with a 00 after it, and may then have the length of the other role. */
static struct jb_lone_frame frame_by_layout(const uint8_t *bytes, size_t available,
                                            size_t likely_length)
{
    const struct jb_lone_frame request = binary_frame_from(JB_SENDER_MASTER, bytes, available);
    const struct jb_lone_frame response = binary_frame_from(JB_SENDER_SLAVE, bytes, available);
    if (request.length == 0 || response.length == 0) {
        return request.length > 0 ? request : response;
    }
    const bool may_ask = is_valid(bytes, request.length - JB_TRAILER_SIZE, JB_SENDER_MASTER);
    if (may_ask != is_valid(bytes, response.length - JB_TRAILER_SIZE, JB_SENDER_SLAVE)) {
        return may_ask ? request : response;
    }
    const size_t longer = JB_MAX(request.length, response.length);
    return (struct jb_lone_frame){longer == likely_length ? longer
                                                          : JB_MIN(request.length, response.length),
                                  request.protocol, JB_SENDER_UNKNOWN};
}

struct jb_lone_frame jb_binary_lone_frame(const uint8_t *bytes, size_t available,
                                          size_t likely_length)
{
    const struct jb_lone_frame frame = frame_by_layout(bytes, available, likely_length);
    return frame.length > 0 ? frame
                            : jb_lone_frame_by_check(&jb_protocol_jbus, bytes, likely_length);
}
