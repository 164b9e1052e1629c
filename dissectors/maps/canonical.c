/* jb_map_to_csv of map.h. */
#include "dissectors/devices/variable.h"
#include "dissectors/maps/codes.h"
#include "dissectors/maps/map.h"
#include "dissectors/maps/shape.h"
#include "dissectors/model/csv.h"

#include <stdlib.h>

enum {
    ROW_OVERHEAD = 512, /* more than a row's numbers, keywords, quotes and commas; or the header */
    MEANING_OVERHEAD = 16,
};

static size_t longest_row(const struct jb_variable *variable)
{
    /* A text may be all quotes, each of which is doubled, or need as many guards. */
    size_t length = ROW_OVERHEAD + 2 * strlen(variable->name) +
                    variable->alarm.code_count * MEANING_OVERHEAD +
                    (variable->raw_reason != NULL ? 2 * strlen(variable->raw_reason) : 0) +
                    (variable->assumed != NULL ? 2 * strlen(variable->assumed) : 0) +
                    (variable->unit != NULL ? 2 * strlen(variable->unit) : 0);
    for (const struct jb_name *name = variable->names; name != NULL && name->text != NULL; name++) {
        length += MEANING_OVERHEAD + 2 * strlen(name->text);
    }
    return length;
}

/* Each of these adds a cell, with the comma before it. */

static void add_text(struct jb_text *csv, const char *text)
{
    jb_text_add_char(csv, ',');
    jb_csv_add_cell(csv, text != NULL ? text : "");
}

static void add_scale(struct jb_text *csv, struct jb_scale scale)
{
    const struct jb_number number = jb_number_scaled(scale.factor, scale.exponent);
    jb_text_add_char(csv, ',');
    if (scale.factor != 0) {
        jb_text_add_number(csv, &number);
    }
}

static void add_bits(struct jb_text *csv, const struct jb_variable *variable)
{
    jb_text_add_char(csv, ',');
    if (jb_variable_is_part_of_word(variable) && (variable->spaces & JB_BIT_TABLES) == 0) {
        jb_text_add_unsigned(csv, variable->bit);
    }
    if (variable->type == JB_TYPE_FIELD) {
        jb_text_printf(csv, "..%d", variable->bit + variable->bits - 1);
    }
}

static void add_enumeration(struct jb_text *csv, const struct jb_variable *variable)
{
    jb_text_add_char(csv, ',');
    if (variable->names == NULL) {
        return;
    }
    for (const struct jb_name *name = variable->names; name->text != NULL; name++) {
        jb_text_add_char(csv, name == variable->names ? '"' : '|');
        char storage[MEANING_OVERHEAD];
        struct jb_text code = JB_TEXT_IN(storage);
        jb_text_add_signed(&code, jb_code_value(variable, name->value));
        jb_csv_add_part(csv, jb_text_string(&code), name == variable->names);
        jb_text_add_char(csv, '=');
        jb_csv_add_part(csv, name->text, false);
    }
    jb_text_add_char(csv, '"');
}

static void add_row(struct jb_text *csv, const struct jb_variable *variable)
{
    static const char *const orders[2][2] = {{"", "BADC"}, {"CDAB", "DCBA"}};
    const bool is_coil = (variable->spaces & JB_BIT_TABLES) != 0;
    /* Hex cannot be taken for 4xxxx numbering, so reading it back gives no notice. */
    jb_text_add_hex(csv, is_coil ? jb_variable_place(variable, 0) : variable->address, 4);
    add_text(csv, variable->name);
    add_text(csv, jb_variable_type_name(variable));
    add_scale(csv, variable->scale);
    if (variable->divisor != 0) {
        jb_text_printf(csv, "/%u", variable->divisor);
    }
    add_text(csv, variable->unit);
    add_text(csv, jb_map_table_name(variable->spaces));
    add_text(csv, orders[variable->low_word_first][variable->low_byte_first]);
    add_bits(csv, variable);
    jb_text_printf(csv, ",%.0d", variable->words); /* empty for 0 */
    add_enumeration(csv, variable);
    add_scale(csv, variable->offset);
    jb_text_add_char(csv, ',');
    jb_text_add_missing(csv, variable);
    jb_text_add_char(csv, ',');
    jb_text_add_alarm_rule(csv, variable);
    add_text(csv, variable->raw_reason);
}

char *jb_map_to_csv(const struct jb_device *map, bool for_a_draft, size_t *length)
{
    size_t count = 0;
    const struct jb_variable *const rows = jb_map_own_rows(map, &count);
    size_t capacity = ROW_OVERHEAD;
    bool has_assumed = for_a_draft;
    for (size_t i = 0; i < count; i++) {
        capacity += longest_row(&rows[i]);
        has_assumed = has_assumed || rows[i].assumed != NULL;
    }
    struct jb_text csv = {malloc(capacity), 0, capacity};
    if (csv.data == NULL) {
        return NULL;
    }
    for (enum jb_column column = 0;
         column < JB_COLUMN_ASSUMED || (has_assumed && column == JB_COLUMN_ASSUMED); column++) {
        jb_text_printf(&csv, "%s%s", column > 0 ? "," : "", jb_column_name(column));
    }
    jb_text_add_char(&csv, '\n');
    for (size_t i = 0; i < count; i++) {
        add_row(&csv, &rows[i]);
        if (has_assumed) {
            add_text(&csv, rows[i].assumed);
        }
        jb_text_add_char(&csv, '\n');
    }
    jb_text_string(&csv);
    *length = csv.length;
    return csv.data;
}
