#include "dissectors/protocols/jbus/crc.h"
#include "tests/unit/testing.h"

TEST(the_catalogued_check_value_of_crc_16_modbus)
{
    assert_int_equal(jb_crc((const uint8_t *)"123456789", 9), 0x4B37);
}

TEST(every_length_agrees_with_the_bit_by_bit_definition)
{
    struct dice dice = {1};
    uint8_t frame[302];
    for (size_t length = 0; length < 300; length++) {
        for (size_t i = 0; i < length; i++) {
            frame[i] = (uint8_t)dice_roll(&dice, 256);
        }
        assert_int_equal(jb_crc(frame, append_crc(frame, length)), 0);
    }
}

TEST(the_search_finds_each_length_that_checks_and_no_other)
{
    struct dice dice = {2};
    for (size_t first = 2; first < 40; first++) {
        uint8_t bytes[100] = {0};
        for (size_t i = 0; i < first; i++) {
            bytes[i] = (uint8_t)dice_roll(&dice, 256);
        }
        const size_t padded = append_crc(bytes, first) + 2;
        bytes[padded] = 7;
        const size_t whole = append_crc(bytes, padded + 1 + dice_roll(&dice, 20));
        for (size_t limit = 0; limit <= whole; limit++) {
            size_t found = 0;
            for (size_t length = 1; length <= limit; length++) {
                if (jb_crc(bytes, length) == 0) {
                    found = jb_crc_next_zero(bytes, found, limit);
                    assert_int_equal(found, length);
                }
            }
            assert_int_equal(jb_crc_next_zero(bytes, found, limit), 0);
        }
    }
}

TEST(any_one_flipped_bit_is_located)
{
    uint8_t frame[42] = {7, 3, 37, 1, 2, 3};
    const size_t length = append_crc(frame, 40);
    struct jb_byte_error error;
    assert_false(jb_crc_locate_error(frame, length, &error));
    for (size_t bit = 0; bit < 8 * length; bit++) {
        frame[bit / 8] ^= (uint8_t)(1U << bit % 8);
        assert_true(jb_crc_locate_error(frame, length, &error));
        assert_int_equal(error.offset, bit / 8);
        assert_int_equal(error.flipped_bits, 1U << bit % 8);
        frame[bit / 8] ^= error.flipped_bits;
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_catalogued_check_value_of_crc_16_modbus),
        cmocka_unit_test(every_length_agrees_with_the_bit_by_bit_definition),
        cmocka_unit_test(the_search_finds_each_length_that_checks_and_no_other),
        cmocka_unit_test(any_one_flipped_bit_is_located),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
