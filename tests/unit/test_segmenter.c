/* Seeded properties of framing. The e2e tests measure its accuracy. */
#include "capture/segmenter/framer.h"
#include "tests/unit/testing.h"

#include <stdlib.h>

enum { CAPACITY = 64 * 1024 };

#define CHARACTER INT64_C(1042)

/* What was sent, or what came out: the bytes, and where each piece ends. */
struct stream {
    uint8_t bytes[CAPACITY];
    size_t length;
    size_t ends[CAPACITY];
    bool is_frame[CAPACITY];
    int64_t starts[CAPACITY];
    size_t count;
};

static void add_piece(struct stream *stream, const uint8_t *bytes, size_t length, bool is_frame)
{
    assert_in_range(length, 1, CAPACITY - stream->length);
    memcpy(stream->bytes + stream->length, bytes, length);
    stream->length += length;
    stream->is_frame[stream->count] = is_frame;
    stream->ends[stream->count++] = stream->length;
}

static void collect(void *context, const struct segment *segment)
{
    struct stream *const stream = context;
    stream->starts[stream->count] = segment->start;
    add_piece(stream, segment->bytes, segment->frame.length, segment_is_intact(segment));
}

static struct framer *start(struct stream *output)
{
    output->length = 0;
    output->count = 0;
    return framer_create(JB_PROTOCOL_AUTO, &(struct framing_options){0},
                         (struct segment_sink){collect, output});
}

static void add_exchange(struct stream *stream, struct dice *dice)
{
    const uint8_t words = (uint8_t)(1 + dice_roll(dice, dice_roll(dice, 8) == 0 ? 125 : 4));
    uint8_t frame[260] = {(uint8_t)(1 + dice_roll(dice, 255)), 3, (uint8_t)dice_roll(dice, 6),
                          (uint8_t)dice_roll(dice, 256),       0, words};
    add_piece(stream, frame, append_crc(frame, 6), true);
    frame[2] = (uint8_t)(2 * words);
    for (size_t i = 0; i < frame[2]; i++) {
        frame[3 + i] = (uint8_t)(dice_roll(dice, 2) * dice_roll(dice, 256));
    }
    add_piece(stream, frame, append_crc(frame, 3U + frame[2]), true);
    if (dice_roll(dice, 5) == 0) {
        add_piece(stream, (const uint8_t[]){0}, 1, false);
    }
}

static void add_junk(struct stream *stream, struct dice *dice)
{
    static const uint8_t tempting[] = {0,    1,    2,    3,   4,   5,    6,    0x10,
                                       0x15, 0x0D, 0x0A, ':', '0', 0x41, 0x83, 0xFF};
    uint8_t junk[1500];
    const size_t length = 1 + dice_roll(dice, dice_roll(dice, 20) == 0 ? sizeof junk : 12);
    for (size_t i = 0; i < length; i++) {
        junk[i] = dice_roll(dice, 4) == 0 ? (uint8_t)dice_roll(dice, 256)
                                          : tempting[dice_roll(dice, sizeof tempting)];
    }
    add_piece(stream, junk, length, false);
}

/* Cuts the stream into reads at random, with random false pauses between them. */
static void deliver(const struct stream *input, struct stream *output, struct dice *dice,
                    bool timed)
{
    struct framer *const framer = start(output);
    const unsigned largest = 1U << dice_roll(dice, 13);
    int64_t now = JB_SECOND;
    for (size_t offset = 0; offset < input->length;) {
        const size_t wanted = 1 + dice_roll(dice, largest);
        const size_t length = JB_MIN(wanted, input->length - offset);
        now += (int64_t)length * CHARACTER + (largest > 2 ? dice_roll(dice, 3000) : 0);
        framer_feed(framer, &(struct chunk){.time = timed ? now : JB_NO_TIME,
                                            .bytes = input->bytes + offset,
                                            .length = length});
        offset += length;
    }
    framer_flush(framer, JB_NO_TIME);
    framer_destroy(framer);
}

static int make_streams(void **state)
{
    *state = calloc(2, sizeof(struct stream));
    return *state == NULL;
}

static int free_streams(void **state)
{
    free(*state);
    return 0;
}

static void every_byte_comes_out_once_and_in_order(void **state)
{
    struct stream *const input = *state;
    struct stream *const output = input + 1;
    for (uint64_t seed = 0; seed < 40; seed++) {
        struct dice dice = {seed};
        input->length = input->count = 0;
        while (input->length < 6000) {
            (dice_roll(&dice, 2) == 0 ? add_exchange : add_junk)(input, &dice);
        }
        deliver(input, output, &dice, seed % 2 == 0);
        assert_int_equal(output->length, input->length);
        assert_memory_equal(output->bytes, input->bytes, input->length);
        for (size_t i = 1; i < output->count; i++) {
            assert_true(output->starts[i] >= output->starts[i - 1]);
        }
    }
}

static void the_frames_are_the_same_however_the_reads_are_cut(void **state)
{
    struct stream *const input = *state;
    struct stream *const output = input + 1;
    struct dice dice = {77};
    while (input->length < 8000) {
        add_exchange(input, &dice);
    }
    for (unsigned round = 0; round < 60; round++) {
        deliver(input, output, &dice, round % 2 == 0);
        assert_int_equal(output->count, input->count);
        assert_memory_equal(output->ends, input->ends, input->count * sizeof input->ends[0]);
        assert_memory_equal(output->is_frame, input->is_frame, input->count);
    }
}

static void feed(struct framer *framer, int64_t time, const char *hex)
{
    uint8_t bytes[64];
    framer_feed(framer, &(struct chunk){
                            .time = time, .bytes = bytes, .length = bytes_from_hex(bytes, hex)});
}

static void a_good_frame_comes_out_with_its_last_byte_and_leaves_no_timer(void **state)
{
    struct stream *const output = *state;
    struct framer *const framer = start(output);
    feed(framer, JB_SECOND, "01 03 03 e8 00 02 44 7b");
    assert_int_equal(output->count, 1);
    feed(framer, JB_SECOND + 20000, "01 03 04 00 00");
    assert_int_equal(output->count, 1);
    feed(framer, JB_SECOND + 36000, "00 00 fa 33");
    assert_int_equal(output->count, 2);
    assert_true(framer_deadline(framer) == JB_NEVER);
    framer_destroy(framer);
}

static void bytes_are_dated_back_but_never_before_the_previous_read(void **state)
{
    struct stream *const output = *state;
    struct framer *const framer = start(output);
    feed(framer, JB_SECOND, "01 03 03 e8 00 02 44 7b");
    feed(framer, JB_SECOND + 100, "01 03 04 00 00 00 00 fa 33");
    assert_int_equal(output->starts[0], JB_SECOND - 8 * 10 * JB_SECOND / 9600);
    assert_int_equal(output->starts[1], JB_SECOND);
    framer_destroy(framer);
}

static void an_unfinished_frame_is_given_up_within_a_second(void **state)
{
    struct stream *const output = *state;
    struct framer *const framer = start(output);
    feed(framer, JB_SECOND, "01 03 fa 00 01 02 03");
    framer_advance(framer, JB_SECOND + 40 * JB_MILLISECOND);
    assert_int_equal(output->length, 0);
    framer_advance(framer, 2 * JB_SECOND - 1);
    assert_int_equal(output->length, 7);
    assert_true(framer_deadline(framer) == JB_NEVER);
    framer_destroy(framer);
}

static void a_false_long_header_does_not_hold_back_later_frames_for_a_second(void **state)
{
    struct stream *const output = *state;
    struct framer *const framer = start(output);
    feed(framer, JB_SECOND, "01 03 00 00 00 7d 85 eb");
    feed(framer, JB_SECOND + 20000, "01 03 fa 00 01");
    for (int64_t i = 1; i <= 9; i++) {
        feed(framer, JB_SECOND + i * 100 * JB_MILLISECOND, "01 03 03 e8 00 02 44 7b");
    }
    assert_true(output->count >= 3);
    assert_true(output->is_frame[2]);
    framer_destroy(framer);
}

#define WITH_STREAMS(test) cmocka_unit_test_setup_teardown(test, make_streams, free_streams)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_STREAMS(every_byte_comes_out_once_and_in_order),
        WITH_STREAMS(the_frames_are_the_same_however_the_reads_are_cut),
        WITH_STREAMS(a_good_frame_comes_out_with_its_last_byte_and_leaves_no_timer),
        WITH_STREAMS(bytes_are_dated_back_but_never_before_the_previous_read),
        WITH_STREAMS(an_unfinished_frame_is_given_up_within_a_second),
        WITH_STREAMS(a_false_long_header_does_not_hold_back_later_frames_for_a_second),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
