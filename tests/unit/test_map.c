#include "tests/unit/testing.h"

#include "dissectors/maps/map.h"
#include "dissectors/maps/numbers.h"
#include "dissectors/maps/shape.h"

#include <stdlib.h>

static const char every_column[] =
    "address;name;type;scale;unit;table;word order;bit;length;enumeration;offset;invalid;alarm\n"
    "0;level;u16;0,1;m;holding;;;;;-40;65535|0;<-5|>=80.5\n"
    "12;=hours;integer;/60;h;input\n"
    "9;tilt;int8;see note\n"
    "0;\"flow; \"\"inlet\"\"\";s16;-1/8;m\u00B3/h;input;;;;0x8000=no sensor\n"
    "1;volume;u32;1e3;L;;CDAB;;;\n"
    "3;drift, total;s64;1,2340;\u00B5s;;DCBA;;;\"-1: unknown, 2: a=b\"\n"
    "7;pressure;f32;;bar;;BADC;;;\n"
    "19;batch;bcd;;;;;;2;\n"
    "21;alarm;bit;;;;;15;;0=clear|1=raised;;;set\n"
    "21;mode;bit;;;;;4-6;;0=stop 5=rinse;;;2..4|7\n"
    "0x16;#tag;text;;;;;;2;\n"
    "65535;pump;bit;;;coil;;;;\n"
    "17;switch;bit;;;;;;;\n";

static char message_storage[JB_MAP_MESSAGE_SIZE];

static struct jb_device *read_map(const char *name, const char *bytes, size_t length)
{
    struct jb_text message = JB_TEXT_IN(message_storage);
    struct jb_device *const map =
        jb_map_read(&(struct jb_map_file){name, (const uint8_t *)bytes, length},
                    &(struct jb_map_settings){0}, &message);
    jb_text_string(&message);
    return map;
}

static void assert_printable(const char *string)
{
    char storage[4 * JB_MAP_MESSAGE_SIZE];
    struct jb_text escaped = JB_TEXT_IN(storage);
    for (const char *line = string; *line != '\0'; line += *line == '\n') {
        jb_text_add(&escaped, line > string ? "\n" : "");
        jb_text_add_printable(&escaped, line, strcspn(line, "\n"));
        line += strcspn(line, "\n");
    }
    assert_string_equal(jb_text_string(&escaped), string);
}

static void assert_same_text(const char *one, const char *other)
{
    assert_int_equal(one == NULL, other == NULL);
    if (one != NULL) {
        assert_string_equal(one, other);
        assert_printable(one);
    }
}

static void assert_same_variable(const struct jb_variable *one, const struct jb_variable *other)
{
    assert_int_equal(one->address, other->address);
    assert_int_equal(one->type, other->type);
    assert_int_equal(one->bit, other->bit);
    assert_int_equal(one->bits, other->bits);
    assert_int_equal(one->words, other->words);
    assert_int_equal(one->low_word_first, other->low_word_first);
    assert_int_equal(one->low_byte_first, other->low_byte_first);
    assert_int_equal(one->scale.factor, other->scale.factor);
    assert_int_equal(one->scale.exponent, other->scale.exponent);
    assert_int_equal(one->spaces, other->spaces);
    assert_int_equal(one->sign, other->sign);
    assert_int_equal(one->divisor, other->divisor);
    assert_int_equal(one->offset.factor, other->offset.factor);
    assert_int_equal(one->offset.exponent, other->offset.exponent);
    assert_int_equal(one->missing_count, other->missing_count);
    assert_memory_equal(one->missing, other->missing, one->missing_count * sizeof *one->missing);
    assert_int_equal(one->alarm.kind, other->alarm.kind);
    assert_int_equal(one->alarm.code_count, other->alarm.code_count);
    assert_memory_equal(one->alarm.codes, other->alarm.codes,
                        one->alarm.code_count * sizeof *one->alarm.codes);
    assert_true(one->alarm.least == other->alarm.least && one->alarm.most == other->alarm.most);
    assert_same_text(one->raw_reason, other->raw_reason);
    assert_same_text(one->assumed, other->assumed);
    assert_same_text(one->name, other->name);
    assert_same_text(one->unit, other->unit);
    assert_int_equal(one->names == NULL, other->names == NULL);
    for (size_t i = 0; one->names != NULL && other->names != NULL; i++) {
        assert_int_equal(one->names[i].value, other->names[i].value);
        assert_same_text(one->names[i].text, other->names[i].text);
        if (one->names[i].text == NULL) {
            break;
        }
    }
}

static void assert_reads_back(const struct jb_device *map)
{
    size_t length = 0;
    char *const csv = jb_map_to_csv(map, false, &length);
    struct jb_device *const again = read_map("again.csv", csv, length);
    if (again == NULL) {
        fail_msg("%s\n%s", message_storage, csv);
    } else {
        assert_int_equal(again->variable_count, map->variable_count);
        for (size_t i = 0; i < map->variable_count; i++) {
            assert_same_variable(&map->variables[i], &again->variables[i]);
        }
    }
    jb_map_free(again);
    free(csv);
}

TEST(the_canonical_form_reads_back_to_the_same_map)
{
    struct jb_device *const map = read_map("plant.csv", every_column, strlen(every_column));
    assert_string_equal(
        message_storage,
        "plant.csv: 1 row shown raw, as its scale is not a plain number: \"see note\" in row 4");
    assert_int_equal(map->variable_count, 13);
    assert_reads_back(map);
    assert_string_equal(message_storage, "");
    jb_map_free(map);
}

TEST(a_map_is_called_by_its_printable_base_name)
{
    static const char *const cases[][2] = {{"/maps.d/meter.v2.csv", "meter.v2"},
                                           {"meter", "meter"},
                                           {"a\033b.csv", "a\\x1bb"},
                                           {"", "map"}};
    for (size_t i = 0; i < JB_COUNT(cases); i++) {
        struct jb_device *const map = read_map(cases[i][0], every_column, strlen(every_column));
        assert_string_equal(map->name, cases[i][1]);
        jb_map_free(map);
    }
}

TEST(scales_are_exact_however_they_are_spelt)
{
    static const struct {
        const char *cell;
        char mark;
        int factor;
        int exponent;
    } cases[] = {
        {"0.1", 0, 1, -1},
        {"0,001", 0, 1, -3},
        {",5", 0, 5, -1},
        {"1,00E-02", 0, 1, -2},
        {"1.0", 0, 1, 0},
        {"1 000", 0, 1, 3},
        {"1,000", '.', 1, 3},
        {"1,000", ',', 1, 0},
        {"1.000,5", 0, 10005, -1},
        {"1/256", 0, 390625, -8},
        {"/ 10", 0, 1, -1},
        {"\u00D7 10", 0, 1, 1},
        {"\u22122.5", 0, -25, -1},
        {"0.10000000000000001", 0, 1, -1},
        {"'0.2", 0, 2, -1},
        {"10^-2", 0, 1, -2},
        {"value / 100", 0, 1, -2},
        {"1:10", 0, 1, -1},
        {"0.29999999999999999", 0, 3, -1},
    };
    for (size_t i = 0; i < JB_COUNT(cases); i++) {
        struct jb_scale scale = {0};
        struct jb_factor factor;
        assert_true(jb_factor_read(cases[i].cell, cases[i].mark, &factor));
        assert_string_equal(factor.rest, "");
        assert_true(jb_scale_of(factor.scale, &scale));
        assert_int_equal(scale.factor, cases[i].factor);
        assert_int_equal(scale.exponent, cases[i].exponent);
    }
}

TEST(what_is_not_surely_a_scale_is_refused)
{
    static const char *const cells[] = {"1,000",     "1/0",   "0.1.2",  "1e",   "1e99",
                                        "ten",       "1 0",   "/",      ".",    "nan",
                                        "x - 5 * 2", "x * y", "(x + 1", "0-100"};
    for (size_t i = 0; i < JB_COUNT(cells); i++) {
        struct jb_factor factor;
        assert_false(jb_factor_read(cells[i], 0, &factor) && *factor.rest == '\0');
    }
}

TEST(types_are_known_by_their_words)
{
    static const struct {
        const char *cell;
        enum jb_coding coding;
        unsigned words;
    } cases[] = {
        {"INT16U", JB_CODING_UNSIGNED, 1},
        {"32-bit signed integer", JB_CODING_SIGNED, 2},
        {"unsigned long", JB_CODING_UNSIGNED, 2},
        {"unsigned long long", JB_CODING_UNSIGNED, 4},
        {"Entier non sign\u00E9 16 bits", JB_CODING_UNSIGNED, 1},
        {"IEEE 754 float", JB_CODING_FLOAT, 2},
        {"Float (CDAB)", JB_CODING_FLOAT, 2},
        {"floatsw", JB_CODING_FLOAT, 2},
        {"U_QWORD_R", JB_CODING_UNSIGNED, 4},
        {"S_WORD", JB_CODING_SIGNED, 1},
        {"S_DWORD", JB_CODING_SIGNED, 2},
        {"long64", JB_CODING_SIGNED, 4},
        {"16 bit", JB_CODING_EITHER, 1},
        {"double word", JB_CODING_UNSIGNED, 2},
        {">q", JB_CODING_SIGNED, 4},
        {"string[6]", JB_CODING_TEXT, 6},
        {"bitfield32", JB_CODING_UNSIGNED, 2},
        {"UTF8", JB_CODING_TEXT, 0},
        {"signed word", JB_CODING_SIGNED, 1},
        {"unsigned short int", JB_CODING_UNSIGNED, 1},
    };
    static const char *const unknown[] = {"2",        "R",         "DATETIME", "4Q FP PF",
                                          "int16*10", "u16 / s16", "int24",    "f"};
    struct jb_shape shape;
    for (size_t i = 0; i < JB_COUNT(cases); i++) {
        if (!jb_type_named(cases[i].cell, &shape) || shape.coding != cases[i].coding ||
            shape.words != cases[i].words) {
            fail_msg("%s", cases[i].cell);
        }
    }
    for (size_t i = 0; i < JB_COUNT(unknown); i++) {
        if (jb_type_named(unknown[i], &shape)) {
            fail_msg("%s", unknown[i]);
        }
    }
}

static size_t damage(char *bytes, size_t length, struct dice *dice)
{
    static const char telling[] = "\";,\t\n\r =:|-./#'0159xeh\xC2\xA0\xE2\x80\xFF";
    const size_t place = dice_roll(dice, (unsigned)length);
    const size_t cut = dice_roll(dice, (unsigned)JB_MIN(3U, length - place + 1));
    const size_t added = dice_roll(dice, 2);
    memmove(bytes + place + added, bytes + place + cut, length - place - cut);
    if (added > 0) {
        bytes[place] = telling[dice_roll(dice, sizeof telling)];
    }
    return length + added - cut;
}

TEST(a_damaged_map_is_explained_or_reads_back)
{
    enum { ROUNDS = 600, MOST_CHANGES = 4 };
    struct dice dice = {5};
    unsigned accepted = 0;
    for (unsigned round = 0; round < ROUNDS; round++) {
        char bytes[sizeof every_column + MOST_CHANGES];
        size_t length = strlen(every_column);
        memcpy(bytes, every_column, sizeof every_column);
        for (unsigned i = 0; i <= round % MOST_CHANGES; i++) {
            length = damage(bytes, length, &dice);
        }
        struct jb_device *const map = read_map("damaged.csv", bytes, length);
        assert_printable(message_storage);
        if (map == NULL) {
            assert_non_null(strstr(message_storage, "damaged.csv"));
        } else {
            assert_reads_back(map);
            accepted++;
        }
        jb_map_free(map);
    }
    assert_true(accepted > ROUNDS / 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_canonical_form_reads_back_to_the_same_map),
        cmocka_unit_test(a_map_is_called_by_its_printable_base_name),
        cmocka_unit_test(scales_are_exact_however_they_are_spelt),
        cmocka_unit_test(what_is_not_surely_a_scale_is_refused),
        cmocka_unit_test(types_are_known_by_their_words),
        cmocka_unit_test(a_damaged_map_is_explained_or_reads_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
