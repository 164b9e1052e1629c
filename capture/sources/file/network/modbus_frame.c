#include "capture/sources/file/network/modbus_frame.h"

#include "dissectors/protocols/jbus/ascii.h"
#include "dissectors/protocols/jbus/layout.h"
#include "dissectors/protocols/jbus/tcp.h"

enum {
    SHORTEST_MESSAGE = 2,
    CRC_SIZE = 2,
    LONGEST_RTU_FRAME = 256,
};

static struct modbus_frame describe(enum jb_protocol_id protocol, size_t length,
                                    const uint8_t *message, size_t size)
{
    if (message[1] == 0) {
        return (struct modbus_frame){0};
    }
    struct modbus_frame frame = {
        .length = length,
        .protocol = protocol,
        .fits_request = jb_message_length(message, size, JB_SENDER_MASTER) == size,
        .fits_response = jb_message_length(message, size, JB_SENDER_SLAVE) == size,
        .subject = (uint16_t)(message[0] << 8 | (message[1] & JB_FUNCTION_MASK))};
    if (frame.fits_request && frame.fits_response && !jb_message_fits_either_role(message, size)) {
        const int asks = jb_message_plausibility(message, size, JB_SENDER_MASTER);
        const int answers = jb_message_plausibility(message, size, JB_SENDER_SLAVE);
        frame.fits_request = asks >= answers;
        frame.fits_response = answers >= asks;
    }
    return frame;
}

static bool checks(enum jb_protocol_id protocol, const uint8_t *bytes, size_t length)
{
    return jb_check_holds(jb_protocol(protocol)->check(bytes, length));
}

static struct modbus_frame tcp_frame_at(const uint8_t *bytes, size_t available)
{
    const size_t length = available > JB_TCP_HEADER_SIZE ? jb_tcp_frame_length(bytes) : 0;
    return length == 0 || length > available
               ? (struct modbus_frame){0}
               : describe(JB_PROTOCOL_TCP, length, bytes + JB_TCP_HEADER_SIZE,
                          length - JB_TCP_HEADER_SIZE);
}

static struct modbus_frame ascii_frame_at(const uint8_t *bytes, size_t available)
{
    struct jb_unwrapped body;
    const struct jb_ascii_frame frame =
        bytes[0] == ':' ? jb_ascii_frame_at(bytes, available, &body) : (struct jb_ascii_frame){0};
    return frame.length > 0
               ? describe(JB_PROTOCOL_ASCII, frame.length, body.bytes, frame.message_length)
               : (struct modbus_frame){0};
}

static struct modbus_frame rtu_frame_at(const uint8_t *bytes, size_t available,
                                        size_t packet_length)
{
    const size_t lengths[] = {packet_length <= LONGEST_RTU_FRAME ? packet_length : 0,
                              jb_message_length(bytes, available, JB_SENDER_MASTER) + CRC_SIZE,
                              jb_message_length(bytes, available, JB_SENDER_SLAVE) + CRC_SIZE};
    for (size_t i = 0; i < JB_COUNT(lengths); i++) {
        if (lengths[i] <= JB_MIN(available, JB_MAX_FRAME) &&
            checks(JB_PROTOCOL_JBUS, bytes, lengths[i])) {
            return describe(JB_PROTOCOL_JBUS, lengths[i], bytes, lengths[i] - CRC_SIZE);
        }
    }
    return (struct modbus_frame){0};
}

struct modbus_frame modbus_frame_at(const uint8_t *bytes, size_t available, size_t packet_length)
{
    if (available < SHORTEST_MESSAGE + CRC_SIZE) {
        return (struct modbus_frame){0};
    }
    /* An RTU read from address 0 looks like the header of Modbus TCP, but no layout follows it. */
    const struct modbus_frame tcp = tcp_frame_at(bytes, available);
    if (modbus_frame_has_layout(&tcp)) {
        return tcp;
    }
    struct modbus_frame serial = ascii_frame_at(bytes, available);
    serial = serial.length != 0 ? serial : rtu_frame_at(bytes, available, packet_length);
    return serial.length != 0 ? serial : tcp;
}
