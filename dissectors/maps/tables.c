/* The tables and the orders of shape.h. */
#include "dissectors/maps/numbers.h"
#include "dissectors/maps/shape.h"

static const struct {
    const char *name;
    const char *spellings;
    const char *phrases; /* anywhere in the cell */
} tables[] = {
#define TABLE(space, name, words, phrases) [JB_SPACE_##space] = {name, words, phrases},
#include "dissectors/maps/vocabulary.def"
};

uint32_t jb_table_named(const char *cell)
{
    if (*cell == '>' || *cell == '<') {
        return 0; /* >H is a type */
    }
    const struct jb_key key = jb_key_of(cell);
    const struct jb_cell_words words = jb_words_of(cell);
    uint32_t spaces = 0;
    for (size_t space = 0; space < JB_COUNT(tables); space++) {
        if (jb_key_is(&key, tables[space].spellings) ||
            jb_words_have(&words, tables[space].phrases)) {
            spaces |= jb_space_bit((enum jb_space)space);
        }
    }
    if (spaces == jb_space_bit(JB_SPACE_HOLDING) && jb_words_have(&words, " input ")) {
        return JB_WORD_TABLES;
    }
    return (spaces & JB_BIT_TABLES) == 0 || (spaces & JB_WORD_TABLES) == 0 ? spaces : 0;
}

uint32_t jb_tables_of_functions(const char *cell)
{
    /* 10 and 17 are 16 and 23 written in hex. */
    static const uint32_t of_function[] = {
        [1] = 1U << JB_SPACE_COIL,     [2] = 1U << JB_SPACE_DISCRETE, [3] = 1U << JB_SPACE_HOLDING,
        [4] = 1U << JB_SPACE_INPUT,    [5] = 1U << JB_SPACE_COIL,     [6] = 1U << JB_SPACE_HOLDING,
        [10] = 1U << JB_SPACE_HOLDING, [15] = 1U << JB_SPACE_COIL,    [16] = 1U << JB_SPACE_HOLDING,
        [17] = 1U << JB_SPACE_HOLDING, [22] = 1U << JB_SPACE_HOLDING, [23] = 1U << JB_SPACE_HOLDING,
    };
    uint32_t spaces = jb_table_named(cell);
    if (spaces != 0) {
        return spaces;
    }
    for (const char *next = cell; *next != '\0';) {
        uint64_t code = 0;
        bool negative = false;
        if (strcmp(next, ".0") == 0) {
            break;
        }
        if (!jb_is_digit(*next) || !jb_read_integer(&next, &code, &negative)) {
            next++;
        } else if (code < JB_COUNT(of_function) && of_function[code] != 0) {
            spaces |= of_function[code];
        } else {
            return 0;
        }
    }
    return (spaces & JB_WORD_TABLES) != 0 ? spaces & JB_WORD_TABLES : spaces;
}

const char *jb_map_table_name(uint32_t spaces)
{
    for (size_t space = 0; space < JB_COUNT(tables); space++) {
        if (spaces == jb_space_bit((enum jb_space)space)) {
            return tables[space].name;
        }
    }
    return "";
}

static const struct {
    enum jb_word_order order;
    bool low_byte_first;
    bool is_vague; /* it does not say whether of words or of bytes */
    const char *spellings;
} orders[] = {
#define ORDER(order, swaps_bytes, is_vague, words) {JB_ORDER_##order, swaps_bytes, is_vague, words},
#include "dissectors/maps/vocabulary.def"
};

bool jb_order_named(const char *cell, bool of_bytes, struct jb_shape *shape)
{
    const struct jb_key key = jb_key_of(cell);
    for (size_t i = 0; i < JB_COUNT(orders); i++) {
        if (jb_key_is(&key, orders[i].spellings)) {
            shape->is_little = of_bytes && orders[i].is_vague;
            shape->order = shape->is_little ? JB_ORDER_UNSTATED : orders[i].order;
            shape->low_byte_first = orders[i].low_byte_first;
            return true;
        }
    }
    return false;
}

uint32_t jb_tables_of_prefix(uint32_t digit)
{
    static const uint32_t spaces[] = {1U << JB_SPACE_COIL, 1U << JB_SPACE_DISCRETE, 0,
                                      1U << JB_SPACE_INPUT, 1U << JB_SPACE_HOLDING};
    return digit < JB_COUNT(spaces) ? spaces[digit] : 0;
}
