/* Follows and dissects the units of link.h. */
#include "dissectors/protocols/unitelway/unitelway.h"
#include "dissectors/model/finding.h"
#include "dissectors/protocols/unitelway/client_mode.h"
#include "dissectors/protocols/unitelway/fields.h"
#include "dissectors/protocols/unitelway/link_framing.h"
#include "dissectors/protocols/unitelway/reflex_table.h"
#include "dissectors/protocols/unitelway/unite.h"

enum { LONGEST_DATA = 134 };

static void follow_control(const struct jb_exchanges *exchanges, struct jb_link_state *link,
                           uint8_t byte, struct jb_frame *frame)
{
    const bool in_turn = byte == JB_EOT ? link->last_role == JB_ROLE_POLL : link->last_was_data;
    frame->address = in_turn ? exchanges->last_asked : JB_ABSENT;
    frame->role = byte == JB_EOT ? JB_ROLE_EOT : JB_ROLE_ACK;
    if (byte == JB_NAK) {
        frame->role = JB_ROLE_NAK;
        frame->findings |= JB_FINDING_BIT(NAK);
    } else if (byte == JB_ACK && in_turn) {
        link->stations[frame->address].from_master.unacknowledged = false;
        link->stations[frame->address].from_slave.unacknowledged = false;
    }
}

/* The table asked for comes with the response too, which itself only says yes or no. */
static void follow_reflex(struct jb_reflex_station *station, struct jb_unite_message message,
                          struct jb_frame *frame)
{
    if (frame->role == JB_ROLE_REQUEST && jb_reflex_is_request(message.bytes, message.length)) {
        station->requested = jb_reflex_read_request(message.bytes);
        if (jb_reflex_breach(&station->requested) != NULL) {
            frame->findings |= JB_FINDING_BIT(DEVICE_LIMIT);
        }
    } else if (frame->role == JB_ROLE_REQUEST) {
        return;
    }
    jb_keep_mapping(frame, station->requested);
}

static void follow_data(struct jb_exchanges *exchanges, struct jb_link_state *link,
                        const struct jb_record *record, struct jb_frame *frame)
{
    frame->address = record->bytes[JB_LINK_ADDRESS];
    frame->broadcast = frame->address == JB_LINK_BROADCAST;
    if (frame->check != JB_CHECK_OK) {
        return;
    }
    struct jb_data_frame data;
    jb_link_unwrap(record->bytes, record->length, &data);
    if (data.body.bytes[JB_LINK_LENGTH] > LONGEST_DATA) {
        frame->findings |= JB_FINDING_BIT(LENGTH_MISMATCH);
    }
    const size_t offset = jb_link_message_offset(&data);
    if (offset == 0 || offset + 1 >= data.size) {
        return;
    }
    const struct jb_unite_message message = {data.body.bytes + offset, data.size - 1 - offset,
                                             data.body.bytes[JB_LINK_DATA] == JB_HEADER_REFUSED};
    frame->function = message.bytes[0];
    jb_unite_follow(&link->stations[frame->address], &exchanges->stations[frame->address].as_server,
                    record, message, frame);
    jb_client_mode_follow(&link->setup, message, frame);
    if (frame->function == JB_UNITE_REFLEX) {
        follow_reflex(&link->setup.reflex[frame->address], message, frame);
    }
}

static void follow(struct jb_exchanges *exchanges, const struct jb_record *record,
                   struct jb_frame *frame)
{
    struct jb_link_state *const link = jb_link_state(exchanges);
    if (link == NULL) {
        return;
    }
    const bool is_data = record->length >= JB_SHORTEST_DATA_FRAME;
    if (is_data) {
        follow_data(exchanges, link, record, frame);
    } else if (jb_link_is_poll(record->bytes, record->length)) {
        frame->role = JB_ROLE_POLL;
        frame->address = record->bytes[JB_LINK_ADDRESS];
    } else if (jb_check_holds(frame->check)) {
        follow_control(exchanges, link, record->bytes[0], frame);
    }
    /* A damaged frame's own address may be the damaged part: the poll before it is surer. */
    const bool was_polled = frame->check == JB_CHECK_BAD && frame->sender == JB_SENDER_SLAVE;
    frame->station = was_polled ? exchanges->last_asked : frame->address;
    if (frame->station != JB_ABSENT) {
        exchanges->last_asked = (uint8_t)frame->station;
    }
    link->last_role = frame->role;
    link->last_was_data = is_data;
}

static void dissect_network_data(struct jb_cursor *cursor, size_t message_offset)
{
    const uint32_t type = jb_read_number(cursor, LINK(HEADER_TYPE));
    for (enum jb_unitelway_field field = LINK_NETWORK;
         cursor->position < message_offset && !cursor->overrun; field++) {
        jb_read_number(cursor, &jb_unitelway_fields[field]);
    }
    if (cursor->frame->function == JB_ABSENT) {
        return;
    }
    if (type == JB_HEADER_REFUSED) {
        jb_read_number(cursor, UNITE(CODE));
        jb_read_number(cursor, LINK(REFUSAL));
    } else {
        jb_unite_dissect(cursor);
    }
}

static void dissect_data(struct jb_cursor *wire)
{
    struct jb_data_frame data;
    jb_link_unwrap(wire->bytes, wire->end, &data);
    const bool is_whole = data.wire_length == wire->end || wire->frame->check == JB_CHECK_OK;
    struct jb_cursor cursor = *wire;
    cursor.bytes = data.body.bytes;
    cursor.wire_offsets = data.body.wire_offsets;
    cursor.position = 1;
    cursor.end = is_whole ? data.size - 1 : data.size;
    jb_read_number(&cursor, LINK(CONTROL));
    jb_read_number(&cursor, LINK(ADDRESS));
    if (wire->frame->broadcast) {
        jb_emit_number(&cursor, LINK(BROADCAST), 1, true);
    }
    jb_read_number(&cursor, LINK(LENGTH));
    if (wire->frame->check == JB_CHECK_OK) {
        dissect_network_data(&cursor, jb_link_message_offset(&data));
    }
    if (!is_whole) {
        wire->position = data.body.wire_offsets[cursor.position];
        jb_read_rest(wire, LINK(UNDECODED));
        return;
    }
    jb_read_rest(&cursor, LINK(UNDECODED));
    data.body.wire_offsets[++cursor.end] = (uint16_t)wire->end; /* the BCC may be doubled */
    cursor.overrun = false;
    if (jb_read_number(&cursor, LINK(BCC)) != data.sum) {
        jb_emit_number(&cursor, LINK(EXPECTED_BCC), 0, data.sum);
    }
}

static void dissect(struct jb_cursor *cursor)
{
    const struct jb_frame *const frame = cursor->frame;
    if (cursor->end >= JB_SHORTEST_DATA_FRAME) {
        dissect_data(cursor);
    } else if (!jb_check_holds(frame->check)) {
        jb_read_rest(cursor, LINK(UNDECODED));
    } else {
        cursor->position = frame->role == JB_ROLE_POLL ? 1 : 0;
        jb_read_number(cursor, LINK(CONTROL));
        const size_t address_size = jb_cursor_left(cursor);
        cursor->position = cursor->end;
        if (frame->address != JB_ABSENT) {
            jb_emit_number(cursor, LINK(ADDRESS), address_size, (uint32_t)frame->address);
        }
    }
}

static void name_action(const struct jb_frame *frame, struct jb_text *text)
{
    static const char *const units[] = {
        [JB_ROLE_POLL] = "poll",
        [JB_ROLE_ACK] = "ACK",
        [JB_ROLE_NAK] = "NAK",
        [JB_ROLE_EOT] = "EOT",
    };
    if (frame->role >= JB_ROLE_POLL) {
        jb_text_add(text, units[frame->role]);
    } else if (frame->function == JB_ABSENT) {
        jb_text_add(text, "data frame");
    } else {
        jb_unite_name_action(frame, text);
    }
}

static struct jb_lone_frame lone_frame(const uint8_t *bytes, size_t available, size_t likely_length)
{
    return jb_lone_frame_by_check(jb_protocol(JB_PROTOCOL_UNITELWAY), bytes,
                                  JB_MIN(available, likely_length));
}

const struct jb_protocol jb_protocol_unitelway = {
    .id = JB_PROTOCOL_UNITELWAY,
    .name = "unitelway",
    .needs_context = true,
    .identity_code = JB_UNITE_IDENTITY,
    .refusal_code = JB_UNITE_REFUSED,
    .cancel_code = JB_UNITE_INIT,
    .fields = {&jb_unitelway_field_table, &jb_unite_field_table},
    .title = "Uni-Telway",
    .has_link = true,
    .usual_line = {9600, {8, JB_PARITY_ODD, 1}},
    .doubt = 10,
    .wire = &jb_wire_form_link,
    .propose = jb_link_propose,
    .search = jb_link_search,
    .advance = jb_link_advance,
    .lone_frame = lone_frame,
    .check = jb_link_check,
    .follow = follow,
    .dissect = dissect,
    .name_action = name_action,
    .name_exception = jb_unite_name_exception,
};
