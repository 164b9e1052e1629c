#include "testing.h"

#include "dissectors/devices/mapping.h"

/* A long value, with a named bit in each of its words and one in the word after it. */
static const struct jb_variable variables[] = {
    {.address = 0, .name = "long", .type = JB_TYPE_U32},
    {.address = 0, .name = "bit #", .type = JB_TYPE_BIT, .repeat = 3, .stride = 16},
};

static const struct jb_device device = {
    .spaces = JB_JBUS_SPACES, .variables = variables, .variable_count = JB_COUNT(variables)};

static bool list_value(void *context, const struct jb_value *value)
{
    jb_text_add_value_name(context, value);
    jb_text_add(context, " = ");
    jb_text_add_value_reading(context, value);
    jb_text_add(context, "; ");
    return true;
}

static void assert_words_read(int32_t start, const char *hex, const char *expected)
{
    uint8_t bytes[16];
    char storage[256];
    struct jb_text text = JB_TEXT_IN(storage);
    const struct jb_cursor cursor = {.bytes = bytes, .end = bytes_from_hex(bytes, hex)};
    const struct jb_block block = {.space = JB_SPACE_HOLDING,
                                   .start = start,
                                   .count = (uint32_t)(cursor.end / 2),
                                   .cursor = &cursor};
    assert_true(jb_device_map_block(&device, &block, list_value, &text));
    assert_string_equal(jb_text_string(&text), expected);
}

TEST(bits_inside_a_long_value_are_not_called_undocumented)
{
    assert_words_read(0, "0003 0003", "long = 196611; bit 0 = 1; bit 1 = 1; ");
}

TEST(unnamed_bits_in_the_word_after_a_long_value_are_shown)
{
    assert_words_read(1, "0003 0003",
                      "long = incomplete: only 1 of its 2 words; bit 1 = 1; bit 2 = 1; "
                      "holding register 2 = 3 (undocumented bits set: 0x0002); ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bits_inside_a_long_value_are_not_called_undocumented),
        cmocka_unit_test(unnamed_bits_in_the_word_after_a_long_value_are_shown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
