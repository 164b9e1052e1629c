/* The types of shape.h. */
#include "dissectors/maps/shape.h"
#include "dissectors/maps/words.h"
#include "dissectors/model/strings.h"

#include <stdlib.h>

/* INT, DINT and the like as in IEC 61131-3. */
static const struct type_word {
    enum jb_coding coding;
    enum jb_loose_width width;
    uint8_t size; /* in bits */
    const char *spellings;
} type_words[] = {
#define TYPE(coding, width, size, words) {JB_CODING_##coding, JB_WIDTH_##width, size, words},
#include "dissectors/maps/vocabulary.def"
};

/* What the words of a type have said so far. */
struct phrase {
    const struct type_word *type;
    enum jb_coding sign; /* JB_CODING_EITHER: not said */
    uint32_t number;
    bool has_number;
    bool says_bit;
    bool counts_bits; /* "16 bit", where "bit 4" is a place */
    struct jb_shape order;
};

static const struct type_word *find_type_word(const struct jb_key *key)
{
    for (size_t i = 0; i < JB_COUNT(type_words); i++) {
        if (jb_key_is(key, type_words[i].spellings)) {
            return &type_words[i];
        }
    }
    return NULL;
}

static bool take_number(struct phrase *phrase, const struct jb_key *key)
{
    const bool is_utf8 = phrase->type != NULL && phrase->type->coding == JB_CODING_TEXT &&
                         jb_key_is(key, " 8 ") && phrase->says_bit;
    if (is_utf8 || jb_key_is(key, " 754 ")) {
        return true;
    }
    if (phrase->has_number || strlen(key->text) > 5) {
        return jb_order_named(key->text, false, &phrase->order);
    }
    phrase->number = (uint32_t)strtoul(key->text, NULL, 10);
    phrase->has_number = true;
    return true;
}

static bool take_type_word(struct phrase *phrase, const struct type_word *type)
{
    const struct type_word *const before = phrase->type;
    if (before == NULL || before->width == JB_WIDTH_OF_INT) {
        phrase->type = type;
        return true;
    }
    if (before->width == JB_WIDTH_OF_LONG && type == before) {
        phrase->number = 64;
        phrase->has_number = true;
    }
    if (before->coding == JB_CODING_FLOAT && before->size == 64 && type == type_words) {
        phrase->type = find_type_word(&(struct jb_key){" dword "});
        return true;
    }
    if (type->coding == JB_CODING_FLOAT && type->size == 64) {
        phrase->type = type;
    }
    /* "short int", "IEEE float", "ASCII string". */
    return (type->width == JB_WIDTH_OF_INT && before->coding != JB_CODING_FLOAT) ||
           (type->coding == before->coding && (type->size == before->size || before->size == 64)) ||
           (type->coding == JB_CODING_FLOAT && before->coding == JB_CODING_FLOAT);
}

static bool take_word(struct phrase *phrase, const struct jb_key *key, bool is_alone)
{
    const bool is_text = phrase->type != NULL && phrase->type->coding == JB_CODING_TEXT;
    const bool is_initial = !is_alone && phrase->sign == JB_CODING_EITHER;
    if (jb_is_digit(key->text[1])) {
        return take_number(phrase, key);
    }
    if (jb_key_is(key, JB_WORDS(TYPE_UNSIGNED)) || (is_initial && jb_key_is(key, " u "))) {
        phrase->sign = JB_CODING_UNSIGNED;
    } else if (jb_key_is(key, JB_WORDS(TYPE_SIGNED)) || (is_initial && jb_key_is(key, " s "))) {
        phrase->sign = phrase->sign == JB_CODING_EITHER ? JB_CODING_SIGNED : phrase->sign;
    } else if (jb_key_is(key, JB_WORDS(TYPE_BITS))) {
        phrase->says_bit = true;
        phrase->counts_bits = phrase->has_number;
    } else if (phrase->has_number && !phrase->counts_bits && (phrase->number <= 8 || is_text) &&
               jb_key_is(key, JB_WORDS(TYPE_SIZE))) {
        phrase->number *= jb_key_is(key, JB_WORDS(SIZE_IN_BYTES)) ? 8 : 16;
        phrase->counts_bits = true;
    } else if (phrase->type != NULL && jb_key_is(key, " r ")) {
        phrase->order.order = JB_ORDER_LOW_FIRST;
    } else if (find_type_word(key) != NULL) {
        phrase->says_bit = phrase->says_bit || jb_key_is(key, " utf ");
        return !(is_alone && strlen(key->text) == 3) && take_type_word(phrase, find_type_word(key));
    } else if (!jb_key_is(key, JB_WORDS(TYPE_FILLER))) {
        return jb_order_named(key->text, !jb_key_is(key, JB_WORDS(TYPE_SWAPPED)), &phrase->order);
    }
    return true;
}

static bool size_shape(struct jb_shape *shape, uint32_t size, bool is_counted)
{
    const bool is_whole = shape->coding <= JB_CODING_EITHER;
    if (is_whole && size > 0 && size < 16) {
        /* A byte that has a register to itself reads the same as the word, but for its sign. */
        const bool is_byte = size == 8 && !is_counted;
        shape->words = 1;
        shape->bits = is_byte && shape->coding != JB_CODING_SIGNED ? 0 : size;
        return true;
    }
    shape->words = size / 16;
    return size % 16 == 0 && size <= 64 && (size > 0 || !is_whole);
}

/* "bool", "bit 4"; but "bits 16" is a word of flags. */
static bool make_bits(const struct phrase *phrase, bool is_place, struct jb_shape *shape)
{
    const bool is_word = phrase->number == 16 || phrase->number == 32;
    shape->coding = phrase->sign == JB_CODING_SIGNED ? JB_CODING_SIGNED : JB_CODING_BIT;
    shape->coding = is_word ? JB_CODING_UNSIGNED : shape->coding;
    shape->words = phrase->number == 32 ? 2 : 1;
    shape->bit = is_word ? 0 : phrase->number;
    shape->bits = phrase->has_number && !is_word;
    return is_place || !phrase->has_number;
}

static bool make_shape(const struct phrase *phrase, struct jb_shape *shape)
{
    const struct type_word *const type = phrase->type;
    const bool is_place = phrase->says_bit && !phrase->counts_bits;
    *shape = phrase->order;
    shape->coding = type != NULL ? type->coding : JB_CODING_EITHER;
    if (shape->coding == JB_CODING_TEXT && phrase->sign != JB_CODING_EITHER) {
        shape->coding = phrase->sign; /* "unsigned char" */
        return !phrase->has_number && size_shape(shape, 8, false);
    }
    if (shape->coding == JB_CODING_TEXT) {
        shape->words = phrase->counts_bits ? phrase->number / 16 : phrase->number;
        shape->low_byte_first = shape->low_byte_first || shape->is_little;
        shape->is_little = false;
        return true;
    }
    if (shape->coding == JB_CODING_BIT || (is_place && type == NULL)) {
        return make_bits(phrase, is_place, shape);
    }
    /* The 2 of U2 or Word[2] may count bits, bytes or words. */
    if (phrase->number > 1 && phrase->number < 8 && !phrase->counts_bits &&
        shape->coding != JB_CODING_BCD) {
        return false;
    }
    if (type == NULL && phrase->sign == JB_CODING_EITHER && !phrase->counts_bits) {
        return false;
    }
    if (shape->coding <= JB_CODING_EITHER && phrase->sign != JB_CODING_EITHER) {
        shape->coding = phrase->sign;
    }
    shape->is_half = type != NULL && type->coding == JB_CODING_FLOAT && type->size == 16;
    if (!phrase->has_number) {
        shape->width = type != NULL ? type->width : JB_WIDTH_OF_INT;
        return size_shape(shape, type != NULL ? type->size : 16, false);
    }
    /* "1 byte" is a size, and "8 bit" a field. */
    return size_shape(shape, phrase->number,
                      type == NULL && phrase->sign == JB_CODING_EITHER && phrase->says_bit);
}

/* "floatbe", "doublele". */
static bool take_glued(struct phrase *phrase, const struct jb_key *key)
{
    const size_t length = strlen(key->text);
    if (length < 8 || !jb_cell_is(key->text + length - 3, JB_WORDS(TYPE_ENDING))) {
        return false;
    }
    struct jb_key stem = *key;
    memcpy(stem.text + length - 3, " ", 2);
    const struct type_word *const type = find_type_word(&stem);
    return type != NULL && take_type_word(phrase, type) &&
           jb_order_named(key->text + length - 3, true, &phrase->order);
}

/* Python's struct codes, such as >f. */
static bool read_struct_code(const char *cell, struct jb_shape *shape)
{
    static const char codes[] = "HhIiLlQqfd";
    static const uint8_t words[] = {1, 1, 2, 2, 2, 2, 4, 4, 2, 4};
    const char *const code = cell[1] != '\0' && cell[2] == '\0' ? strchr(codes, cell[1]) : NULL;
    if (code == NULL) {
        return false;
    }
    *shape = (struct jb_shape){
        .coding = *code >= 'a' ? JB_CODING_SIGNED : JB_CODING_UNSIGNED,
        .words = words[code - codes],
        .order = *cell == '<' ? JB_ORDER_LOW_FIRST : JB_ORDER_UNSTATED,
        .low_byte_first = *cell == '<',
    };
    shape->coding = *code == 'f' || *code == 'd' ? JB_CODING_FLOAT : shape->coding;
    return true;
}

bool jb_type_named(const char *cell, struct jb_shape *shape)
{
    enum { LONGEST_TYPE = 60 };
    struct phrase phrase = {.sign = JB_CODING_EITHER};
    if (*cell == '>' || *cell == '<' || *cell == '!') {
        return read_struct_code(cell, shape);
    }
    /* In INT/10 and int.1, the number is no width. */
    const char *const mark = strpbrk(cell, "/.");
    if (jb_length_up_to(cell, LONGEST_TYPE) == LONGEST_TYPE || strpbrk(cell, "*?=^") != NULL ||
        (mark != NULL && jb_is_digit(mark[1]) && (*cell | 0x20) != 'b')) {
        return false;
    }
    const struct jb_key whole = jb_key_of(cell);
    if (strcmp(cell, "nonzero") == 0) {
        *shape = (struct jb_shape){.words = 1, .is_boolean = true};
        return true;
    }
    if (strlen(whole.text) > 3 && find_type_word(&whole) != NULL) {
        return take_word(&phrase, &whole, true) && make_shape(&phrase, shape);
    }
    const struct jb_cell_words words = jb_words_of(cell);
    for (const char *next = words.text + 1; *next != '\0'; next += strcspn(next, " ") + 1) {
        const struct jb_key key = jb_key_of(jb_piece_of(next, strcspn(next, " ")).text);
        if (!take_word(&phrase, &key, strlen(key.text) == strlen(whole.text)) &&
            !take_glued(&phrase, &key)) {
            return false;
        }
    }
    return make_shape(&phrase, shape);
}

bool jb_shape_mask(struct jb_shape *shape, uint64_t mask)
{
    const uint32_t size = 16 * JB_MIN(JB_MAX(shape->words, 1U), 4U);
    mask &= UINT64_MAX >> (64 - size);
    if (mask == 0) {
        return false;
    }
    const uint32_t bit = jb_lowest_bit(mask);
    const uint32_t bits = (uint32_t)jb_count_bits(mask);
    if (mask >> bit != UINT64_MAX >> (64 - bits)) {
        return false;
    }
    if (bits < size) {
        shape->coding = JB_CODING_UNSIGNED;
        shape->bit = bit;
        shape->bits = bits;
    }
    return true;
}
