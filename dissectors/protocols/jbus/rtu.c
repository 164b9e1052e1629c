/* JBUS and Modbus RTU:  | address | function | data ... | CRC low | CRC high | */
#include "dissectors/protocols/jbus/binary.h"
#include "dissectors/protocols/jbus/crc.h"
#include "dissectors/protocols/jbus/fields.h"
#include "dissectors/protocols/jbus/layout.h"
#include "dissectors/protocols/jbus/lone_frames.h"
#include "dissectors/protocols/jbus/message.h"

enum {
    LONGEST_STANDARD_FRAME = 260,
    /* Of the CRC's 16 bits, what is left once it has named the wrong bit or the wrong byte. */
    ONE_BIT_PROOF = 13,
    ONE_BYTE_PROOF = 8,
};

/* FF FF cancels the CRC's start value, so with any zeros after it, as in much data, it checks. */
static bool cancels_start(const uint8_t *bytes)
{
    return jb_big16(bytes) == UINT16_MAX;
}

static enum jb_check check(const uint8_t *bytes, size_t length)
{
    if (length < JB_SHORTEST_FRAME || cancels_start(bytes)) {
        return JB_CHECK_BAD;
    }
    const uint8_t *const trailer = bytes + length - JB_TRAILER_SIZE;
    const uint16_t crc = jb_crc(bytes, length - JB_TRAILER_SIZE);
    if (crc == jb_little16(trailer)) {
        return JB_CHECK_OK;
    }
    return crc == jb_big16(trailer) ? JB_CHECK_SWAPPED : JB_CHECK_BAD;
}

static int fix(uint8_t *copy, size_t length)
{
    struct jb_byte_error error;
    if (!jb_crc_locate_error(copy, length, &error)) {
        return 0;
    }
    copy[error.offset] ^= error.flipped_bits;
    const bool one_bit = jb_count_bits(error.flipped_bits) == 1;
    return (one_bit ? ONE_BIT_PROOF : ONE_BYTE_PROOF) - jb_log2(length);
}

static const struct jb_envelope envelope = {.check = check, .fix = fix};

static void propose(const struct jb_probe *probe, struct jb_candidates *candidates)
{
    jb_binary_propose(&envelope, probe, candidates);
}

static bool seems_to_start_frame(const struct jb_probe *probe, size_t offset)
{
    const uint8_t *const next = probe->bytes + offset;
    return offset + 3 <= probe->available &&
           (next[1] == probe->bytes[1] ||
            jb_function_is_standard(next[jb_is_stray_byte(next[0]) ? 2 : 1]));
}

static void search_by_crc(const struct jb_probe *probe, struct jb_candidates *candidates)
{
    const uint8_t *const bytes = probe->bytes;
    const bool is_expected = jb_turn_matches(probe->turn, bytes) ||
                             !jb_function_is_standard(bytes[1]) || probe->burst > 0;
    const size_t longest =
        probe->at_boundary && is_expected ? JB_MAX_FRAME : LONGEST_STANDARD_FRAME;
    size_t limit = JB_MIN(probe->available, longest);
    size_t last_found = 0;
    for (size_t length = jb_crc_next_zero(bytes, 0, limit); length != 0;
         length = jb_crc_next_zero(bytes, length, limit)) {
        if (length < JB_SHORTEST_FRAME) {
            continue;
        }
        /* After a valid frame the CRC stays 0 over any number of 00 bytes; two can be its own. */
        const bool padded = length == last_found + 1;
        if (!padded || bytes[length - 2] != 0 || bytes[length - 3] != 0) {
            jb_binary_propose_checked(probe, length, padded ? JB_BASIS_PADDED : JB_BASIS_CHECK,
                                      JB_CHECK_OK, candidates);
        }
        last_found = length;
        /* A check can hold too early by chance, so go on unless a frame seems to follow. */
        const size_t reach =
            seems_to_start_frame(probe, length) ? length + 2 : LONGEST_STANDARD_FRAME;
        limit = JB_MIN(limit, JB_MAX(JB_MAX(reach, length + 2), probe->burst));
    }
    if (last_found != probe->available && probe->available < longest && limit == probe->available) {
        jb_binary_propose_checked(probe, JB_MAX(probe->available + 1, JB_SHORTEST_FRAME),
                                  JB_BASIS_CHECK, JB_CHECK_OK, candidates);
    }
    if (probe->at_boundary && probe->burst <= limit &&
        check(bytes, probe->burst) == JB_CHECK_SWAPPED) {
        jb_binary_propose_checked(probe, probe->burst, JB_BASIS_CHECK, JB_CHECK_SWAPPED,
                                  candidates);
    }
}

static void search(const struct jb_probe *probe, struct jb_candidates *candidates)
{
    if (probe->available < 2) {
        return;
    }
    const uint8_t function = probe->bytes[1];
    const bool can_be_checked = function != 0 && !cancels_start(probe->bytes);
    if (can_be_checked && (probe->at_boundary || jb_turn_matches(probe->turn, probe->bytes) ||
                           jb_vendor_function_weight(probe->habits, function) > 0)) {
        search_by_crc(probe, candidates);
    }
    jb_binary_propose_damaged(&envelope, probe, candidates);
}

static void dissect(struct jb_cursor *cursor)
{
    if (!jb_binary_dissect_message(cursor)) {
        return;
    }
    const size_t message_length = cursor->position;
    cursor->little_endian = true;
    jb_read_number(cursor, JBUS(CRC));
    if (cursor->frame->check != JB_CHECK_OK) {
        jb_emit_number(cursor, JBUS(EXPECTED_CRC), 0, jb_crc(cursor->bytes, message_length));
    }
}

const struct jb_protocol jb_protocol_jbus = {
    .id = JB_PROTOCOL_JBUS,
    .name = "jbus",
    .aliases = {"modbus", "rtu"},
    .takes_turns = true,
    .ends_by_silence = true,
    .logs_omit_check = true,
    .carries_modbus = true,
    .fields = {&jb_jbus_field_table},
    .title = "JBUS",
    .wire = &jb_wire_form_rtu,
    .propose = propose,
    .search = search,
    .advance = jb_binary_advance,
    .lone_frame = jb_binary_lone_frame,
    .check = check,
    .follow = jb_binary_follow,
    .dissect = dissect,
    .name_action = jb_message_name_action,
    .name_exception = jb_message_name_exception,
};
