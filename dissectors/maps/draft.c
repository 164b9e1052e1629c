#include "dissectors/maps/draft.h"

#include "dissectors/devices/variable.h"
#include "dissectors/maps/codes.h"
#include "dissectors/maps/numbers.h"

#include <math.h>

enum { MOST_BCD_WORDS = 4 };

bool jb_draft_leave_out(const struct jb_draft *draft, const char *cell, const char *cause)
{
    return jb_map_trouble(draft->reading->messages, JB_COST_ROW, cell, "%s", cause);
}

static bool leave_out(const struct jb_draft *draft, const char *cause)
{
    return jb_draft_leave_out(draft, NULL, cause);
}

enum jb_numbering jb_draft_numbering(const struct jb_draft *draft)
{
    return draft->numbering != JB_NUMBERING_UNSTATED ? draft->numbering
                                                     : draft->reading->settings->numbering;
}

void jb_draft_show_raw(struct jb_draft *draft, const char *cell, const char *why,
                       const char *remedy)
{
    if (draft->raw_reason == NULL && draft->shape.coding != JB_CODING_TEXT) {
        draft->raw_reason = why;
        jb_map_trouble(draft->reading->messages, JB_COST_NUMBER, cell,
                       remedy != NULL ? "%s (%s)" : "%s%s", why, remedy != NULL ? remedy : "");
    }
}

void jb_draft_assume(struct jb_draft *draft, const char *why, const char *remedy)
{
    if (draft->raw_reason == NULL && draft->shape.coding != JB_CODING_TEXT &&
        strstr(draft->assumed, why) == NULL) {
        struct jb_text reasons = {draft->assumed, strlen(draft->assumed), sizeof draft->assumed};
        jb_text_add(&reasons, reasons.length > 0 ? "; " : "");
        jb_text_add(&reasons, why);
        jb_text_string(&reasons);
        jb_map_trouble(draft->reading->messages, JB_COST_CERTAINTY, NULL, "%s (%s)", why, remedy);
    }
}

/* 40001 or 400001 is holding register 0. A spreadsheet drops the zeros before a coil's number. */
static bool split_4xxxx(struct jb_draft *draft)
{
    const uint32_t span = draft->address >= 100000 || draft->has_six_digits ? 100000 : 10000;
    const uint32_t spaces = jb_tables_of_prefix(draft->address / span);
    if (draft->is_hex || spaces == 0 || draft->address % span == 0) {
        return leave_out(draft, "the address is not in 4xxxx numbering, whose tables begin at 1, "
                                "10001, 30001 and 40001");
    }
    if (draft->spaces != 0 && (draft->spaces & spaces) == 0) {
        return leave_out(draft, "the table is not the one that the address's first digit names");
    }
    draft->spaces = draft->spaces != 0 ? draft->spaces : spaces;
    draft->address = draft->address % span - 1;
    return true;
}

static bool number_address(struct jb_draft *draft)
{
    const enum jb_numbering numbering = jb_draft_numbering(draft);
    if (numbering == JB_NUMBERING_4XXXX && !split_4xxxx(draft)) {
        return false;
    }
    if (numbering == JB_NUMBERING_FROM_1 && draft->address-- == 0) {
        return leave_out(draft, "address 0 does not exist when numbering from 1");
    }
    draft->reading->rows_like_4xxxx += numbering == JB_NUMBERING_UNSTATED && !draft->is_hex &&
                                       draft->address > 30000 && draft->address < 50000;
    return draft->address <= UINT16_MAX ||
           leave_out(draft, numbering != JB_NUMBERING_4XXXX && draft->address > 100000
                                ? "the address is past 65535 (if 400001 means holding register 0, "
                                  "add --numbering 4xxxx)"
                                : "the address is past the last wire address, 65535");
}

static void settle_order(struct jb_draft *draft, struct jb_variable *variable)
{
    struct jb_shape *const shape = &draft->shape;
    const enum jb_word_order chosen = draft->reading->settings->word_order;
    if (shape->is_little && chosen == JB_ORDER_UNSTATED && shape->coding != JB_CODING_BIT) {
        jb_draft_show_raw(draft, NULL, "little-endian may be of words or bytes",
                          "--word-order low swaps only the words");
    }
    if (shape->order == JB_ORDER_UNSTATED && shape->coding != JB_CODING_TEXT) {
        draft->reading->rows_without_order += shape->words > 1;
        shape->order = chosen;
    }
    variable->low_byte_first = shape->low_byte_first;
    variable->low_word_first =
        shape->order == JB_ORDER_LOW_FIRST && shape->words > 1 && shape->coding != JB_CODING_TEXT;
}

/* Some bits of a value, which may have several words, in the word that holds them. */
static bool type_bits(struct jb_draft *draft, struct jb_variable *variable)
{
    const struct jb_shape *const shape = &draft->shape;
    const uint32_t words = JB_MAX(shape->words, 1U);
    const uint32_t word = shape->bit / JB_WORD_BITS;
    const uint32_t bit = shape->bit % JB_WORD_BITS;
    const uint32_t span = variable->low_byte_first ? 8 : JB_WORD_BITS;
    if (word >= words) {
        return leave_out(draft, "the bit is not within 0 to 15");
    }
    if (bit % span + shape->bits > span) {
        return leave_out(draft, "the bits do not lie side by side in one word");
    }
    draft->address += variable->low_word_first ? word : words - 1 - word;
    const bool is_signed = shape->coding == JB_CODING_SIGNED && shape->bits > 1;
    variable->bit = (uint8_t)(variable->low_byte_first ? bit ^ 8U : bit);
    variable->low_word_first = false;
    variable->low_byte_first = false;
    if (shape->bits == JB_WORD_BITS) {
        variable->type = is_signed ? JB_TYPE_S16 : JB_TYPE_U16;
        return true;
    }
    variable->type = shape->bits > 1 ? JB_TYPE_FIELD : JB_TYPE_BIT;
    variable->bits = (uint8_t)(shape->bits > 1 ? shape->bits : 0);
    variable->sign = is_signed ? JB_SIGN_OF_FIELD : JB_SIGN_BY_TYPE;
    return true;
}

static bool type_words(struct jb_draft *draft, struct jb_variable *variable)
{
    static const enum jb_type types[][3] = {
        [JB_CODING_UNSIGNED] = {JB_TYPE_U16, JB_TYPE_U32, JB_TYPE_U64},
        [JB_CODING_SIGNED] = {JB_TYPE_S16, JB_TYPE_S32, JB_TYPE_S64},
        [JB_CODING_EITHER] = {JB_TYPE_U16, JB_TYPE_U32, JB_TYPE_U64},
        [JB_CODING_FLOAT] = {JB_TYPE_U16, JB_TYPE_F32, JB_TYPE_F64},
        [JB_CODING_BIT] = {JB_TYPE_U16, JB_TYPE_U32, JB_TYPE_U64},
    };
    const struct jb_shape *const shape = &draft->shape;
    const uint32_t words = JB_MAX(shape->words, 1U);
    if (shape->coding == JB_CODING_TEXT || shape->coding == JB_CODING_BCD) {
        const bool is_text = shape->coding == JB_CODING_TEXT;
        variable->type = is_text ? JB_TYPE_TEXT : JB_TYPE_BCD;
        variable->words = (uint8_t)words;
        return words <= (is_text ? (uint32_t)JB_MAX_VARIABLE_WORDS : MOST_BCD_WORDS) ||
               leave_out(draft, is_text ? "a text's length is not within 1 to 128 words"
                                        : "a BCD number's length is not within 1 to 4 words");
    }
    if (words == 3 || words > 4) {
        return leave_out(draft, "a number has 1, 2 or 4 words");
    }
    const bool is_short_float = shape->coding == JB_CODING_FLOAT && words == 1;
    if (is_short_float && !shape->is_half) {
        jb_draft_show_raw(draft, NULL, "it is a float of one word",
                          "if that is IEEE's, give it the type half");
    }
    variable->type =
        is_short_float && shape->is_half ? JB_TYPE_HALF : types[shape->coding][words / 2];
    variable->sign =
        shape->coding == JB_CODING_EITHER && words <= 2 ? JB_SIGN_UNKNOWN : JB_SIGN_BY_TYPE;
    return true;
}

static bool place(struct jb_draft *draft, struct jb_variable *variable)
{
    const bool is_lone_bit = draft->shape.coding == JB_CODING_BIT && draft->shape.bits == 0;
    variable->spaces = draft->spaces;
    if (variable->spaces == 0) {
        variable->spaces = is_lone_bit ? JB_BIT_TABLES : JB_WORD_TABLES;
    }
    if ((variable->spaces & JB_BIT_TABLES) != 0) {
        variable->type = JB_TYPE_BIT;
        variable->address = (uint16_t)(draft->address / JB_WORD_BITS);
        variable->bit = (uint8_t)(draft->address % JB_WORD_BITS);
        return (draft->shape.coding == JB_CODING_BIT && draft->shape.bit == 0) ||
               leave_out(draft, "a coil or discrete input is one bit, so its type must be bit, "
                                "with no bit number");
    }
    settle_order(draft, variable);
    if (!(draft->shape.bits > 0 ? type_bits(draft, variable) : type_words(draft, variable))) {
        return false;
    }
    draft->reading->word_rows++;
    variable->is_boolean = draft->shape.is_boolean && variable->type != JB_TYPE_BIT;
    variable->address = (uint16_t)draft->address;
    return draft->address + (jb_variable_size(variable) - 1) / JB_WORD_BITS <= UINT16_MAX ||
           leave_out(draft, "the address leaves no room for all of the value's words");
}

static void scale(struct jb_draft *draft, struct jb_variable *variable)
{
    const double wanted = draft->scale != 0 ? draft->scale : 1;
    struct jb_scale scale = {0};
    struct jb_scale offset = {0};
    if (!jb_scale_of(wanted, &scale) || !jb_scale_of(draft->offset, &offset)) {
        jb_draft_show_raw(draft, NULL, "a power of ten is beyond 30", NULL);
    }
    if (variable->type == JB_TYPE_TEXT || draft->raw_reason != NULL) {
        return;
    }
    variable->offset = offset;
    if (!jb_is_near(scale.factor * jb_power_of_ten(scale.exponent), wanted) && wanted > 1e-9 &&
        jb_is_near(1 / wanted, round(1 / wanted))) {
        variable->divisor = (uint32_t)lround(1 / wanted);
    } else if (scale.factor != 1 || scale.exponent != 0) {
        variable->scale = scale;
    }
}

const char *jb_map_keep_text(struct jb_map_reading *reading, const char *text, size_t length)
{
    char cut_storage[JB_MAP_MAX_TEXT + 1];
    char escaped_storage[2 * JB_MAP_MAX_TEXT];
    struct jb_text cut = JB_TEXT_IN(cut_storage);
    struct jb_text escaped = JB_TEXT_IN(escaped_storage);
    jb_text_add_bytes(&cut, text, length);
    jb_text_add_printable(&escaped, cut.data, cut.length);
    if (cut.length < length) {
        jb_map_trouble(reading->messages, JB_COST_CELL, NULL, "a text is cut to %d bytes",
                       JB_MAP_MAX_TEXT);
    }
    return escaped.length == cut.length ? jb_pool_text(reading->pool, cut.data, cut.length) : NULL;
}

static bool keep(const struct jb_draft *draft, const char *text, const char **kept)
{
    *kept = jb_map_keep_text(draft->reading, text, strlen(text));
    return *kept != NULL || jb_draft_leave_out(draft, text, "a text holds a control character");
}

static bool is_given(const char *cell)
{
    return cell != NULL && !jb_cell_is_blank(cell);
}

static bool keep_texts(struct jb_draft *draft, struct jb_variable *variable)
{
    if (draft->name == NULL || *draft->name == '\0') {
        return leave_out(draft, "the name is missing");
    }
    return keep(draft, draft->name, &variable->name) &&
           (!is_given(draft->unit) || keep(draft, draft->unit, &variable->unit)) &&
           (!is_given(draft->raw_reason) ||
            keep(draft, draft->raw_reason, &variable->raw_reason)) &&
           (*draft->assumed == '\0' || variable->raw_reason != NULL ||
            keep(draft, draft->assumed, &variable->assumed));
}

static void read_codes(struct jb_draft *draft, struct jb_variable *variable)
{
    struct jb_map_reading *const reading = draft->reading;
    const char *fault = is_given(draft->enumeration)
                            ? jb_enumeration_read(draft->enumeration, variable, reading)
                            : NULL;
    if (fault != NULL && !draft->enumeration_is_guess) {
        jb_map_trouble(reading->messages, JB_COST_CELL, draft->enumeration, "the enumeration %s",
                       fault);
    }
    fault = is_given(draft->alarm) ? jb_alarm_read(draft->alarm, variable, reading->pool) : NULL;
    if (fault != NULL) {
        jb_map_trouble(reading->messages, JB_COST_CELL, draft->alarm, "the alarm %s", fault);
    }
    if (is_given(draft->missing) && !jb_missing_read(draft->missing, variable, reading->pool)) {
        jb_map_trouble(reading->messages, JB_COST_CELL, draft->missing,
                       "what stands for \"not available\" is not a raw value of the type");
    }
}

void jb_draft_add(const struct jb_draft *draft)
{
    struct jb_map_reading *const reading = draft->reading;
    struct jb_draft copy = *draft;
    struct jb_map_entry entry = {.row = (uint32_t)reading->messages->row,
                                 .part = (uint16_t)reading->part};
    if (reading->messages->failed || !number_address(&copy) || !place(&copy, &entry.variable)) {
        return;
    }
    scale(&copy, &entry.variable);
    if (!keep_texts(&copy, &entry.variable)) {
        return;
    }
    read_codes(&copy, &entry.variable);
    if (reading->count == JB_MAP_MAX_VARIABLES) {
        jb_map_fail(reading->messages, "a map holds at most %d values", JB_MAP_MAX_VARIABLES);
    }
    reading->entries =
        jb_array_add(reading->entries, &reading->count, &entry, sizeof entry, reading->messages);
    reading->parts[reading->part].count++;
}
