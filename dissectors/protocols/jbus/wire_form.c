#include "dissectors/protocols/jbus/jbus.h"
#include "dissectors/protocols/jbus/layout.h"

enum {
    CHECK_SIZE = 2,
    ASCII_ENVELOPE = 5, /* the colon, the LRC and the line end */
    LONGEST_HEAD = 11,  /* that a length rule reads */
    COUNTER_MESSAGE = 6,
    /* Sub-functions of function 8. The second counts overruns, or any bad character. */
    BAD_CHECK_COUNT = 0x0C,
    BAD_CHARACTER_COUNT = 0x12,
};

static int station_of_message(const uint8_t *head, size_t known, size_t length)
{
    return known >= 2 && jb_message_length(head, known, JB_SENDER_MASTER) == length &&
                   jb_message_plausibility(head, known, JB_SENDER_MASTER) >= 0
               ? head[0]
               : JB_ABSENT;
}

/* In message bytes. */
static void expect_message(const uint8_t *request, size_t length,
                           struct jb_expected_response *response)
{
    *response = (struct jb_expected_response){.head = {request[0], request[1]},
                                              .head_length = 2,
                                              .identity_length = 2,
                                              .length = jb_response_length(request, length),
                                              .refusal_length = JB_EXCEPTION_LENGTH,
                                              .lone_byte = JB_ABSENT};
    if (response->length > 0 && jb_function_is_read(request[1])) {
        response->head[response->head_length++] = (uint8_t)(response->length - 3);
    } else if (response->length > 0 && jb_function_writes(request[1])) {
        response->head[response->head_length++] = request[2];
    }
}

static int binary_station(const uint8_t *bytes, size_t length)
{
    return length > CHECK_SIZE ? station_of_message(bytes, length - CHECK_SIZE, length - CHECK_SIZE)
                               : JB_ABSENT;
}

static void expect_binary(const struct jb_request_bytes *request,
                          struct jb_expected_response *response)
{
    expect_message(request->head, JB_MAX(request->length, 2 + CHECK_SIZE) - CHECK_SIZE, response);
    response->length += response->length > 0 ? CHECK_SIZE : 0;
    response->refusal_length += CHECK_SIZE;
}

/* Returns how many of the message's first bytes are readable. */
static size_t unwrap_ascii(const uint8_t *bytes, size_t length, uint8_t head[LONGEST_HEAD])
{
    size_t count = 0;
    for (; count < LONGEST_HEAD && 2 * count + ASCII_ENVELOPE < length; count++) {
        const int high = jb_hex_digit(bytes[2 * count + 1] & 0x7F);
        const int low = jb_hex_digit(bytes[2 * count + 2] & 0x7F);
        if (high == JB_ABSENT || low == JB_ABSENT) {
            break;
        }
        head[count] = (uint8_t)(high * 16 + low);
    }
    return count;
}

static int ascii_station(const uint8_t *bytes, size_t length)
{
    uint8_t head[LONGEST_HEAD] = {0};
    const size_t known = unwrap_ascii(bytes, length, head);
    return known > 0 && length % 2 == 1
               ? station_of_message(head, known, (length - ASCII_ENVELOPE) / 2)
               : JB_ABSENT;
}

static void expect_ascii(const struct jb_request_bytes *request,
                         struct jb_expected_response *response)
{
    uint8_t head[LONGEST_HEAD] = {0};
    unwrap_ascii(request->head, request->length, head);
    struct jb_expected_response message;
    expect_message(head, (JB_MAX(request->length, ASCII_ENVELOPE + 4U) - ASCII_ENVELOPE) / 2,
                   &message);
    *response = (struct jb_expected_response){
        .head = {':'},
        .head_length = 1 + 2 * message.head_length,
        .identity_length = 1 + 2 * message.identity_length,
        .length = message.length > 0 ? 2 * message.length + ASCII_ENVELOPE : 0,
        .refusal_length = 2 * JB_EXCEPTION_LENGTH + ASCII_ENVELOPE,
        .lone_byte = JB_ABSENT,
    };
    for (size_t i = 0; i < 2 * message.head_length; i++) {
        response->head[1 + i] =
            (uint8_t) "0123456789ABCDEF"[message.head[i / 2] >> (i % 2 ? 0 : 4) & 15];
    }
}

static bool read_counter(const uint8_t *message, size_t length, struct jb_counter_reading *reading)
{
    if (length != COUNTER_MESSAGE || message[1] != JB_DIAGNOSTICS) {
        return false;
    }
    const uint16_t counted = jb_big16(message + 2);
    reading->counter =
        counted == BAD_CHECK_COUNT ? JB_COUNTER_BAD_CHECKS : JB_COUNTER_BAD_CHARACTERS;
    reading->value = jb_big16(message + 4);
    return counted == BAD_CHECK_COUNT || counted == BAD_CHARACTER_COUNT;
}

static bool binary_counter(const uint8_t *bytes, size_t length, struct jb_counter_reading *reading)
{
    return read_counter(bytes, length - CHECK_SIZE, reading);
}

static bool ascii_counter(const uint8_t *bytes, size_t length, struct jb_counter_reading *reading)
{
    uint8_t head[LONGEST_HEAD] = {0};
    return read_counter(head, unwrap_ascii(bytes, length, head), reading);
}

const struct jb_wire_form jb_wire_form_rtu = {
    .sample_first_byte = 1,
    .longest_frame = 300,
    .strength = JB_STRENGTH_CRC,
    .station_asked = binary_station,
    .expect_response = expect_binary,
    .read_counter = binary_counter,
};

const struct jb_wire_form jb_wire_form_open = {
    .sample_first_byte = 1,
    .longest_frame = 300,
    .strength = JB_STRENGTH_NONE,
    .station_asked = binary_station,
    .expect_response = expect_binary,
    .read_counter = binary_counter,
};

const struct jb_wire_form jb_wire_form_ascii = {
    .sample_first_byte = ':',
    .longest_frame = 600,
    .strength = JB_STRENGTH_TEXT,
    .station_asked = ascii_station,
    .expect_response = expect_ascii,
    .read_counter = ascii_counter,
};
