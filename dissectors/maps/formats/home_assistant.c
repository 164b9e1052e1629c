/* Home Assistant's modbus integration: value = raw x scale + offset, high word first. */
#include "dissectors/maps/formats/format.h"

/* From components/modbus/schemas.py, with the keys of 2020 and 2021. */
static const struct jb_tool tool = {
    .version = "Home Assistant at 4ea20f2",
    .rules = "A value is raw x scale + offset; int16 and holding are the defaults. precision, "
             "min_value and max_value are not applied.",
    .understood = " name address register coil slave device_address hub input_type register_type"
                  " write_type data_type structure count swap reverse_order scale offset nan_value"
                  " slave_count virtual_count unit_of_measurement temperature_unit"
                  " target_temp_register current_temp_scale current_temp_offset target_temp_scale"
                  " target_temp_offset ",
    .harmless =
        " unique_id scan_interval lazy_error_count device_class state_class precision"
        " min_value max_value zero_suppress command_on command_off verify verify_register"
        " verify_state state_on state_off state_open state_opening state_closed"
        " state_closing status_register status_register_type brightness_address"
        " color_temp_address min_temp max_temp temp_step write_registers"
        " target_temp_write_registers hvac_* fan_mode_register swing_mode_register icon step ",
    .types = {{" int16 uint16 int32 uint32 int64 uint64 float32 float64 string int uint float ",
               NULL},
              {" >h >H >i >I >l >L >q >Q >f >d !h !H !i !I !l !L !q !Q !f !d ", NULL},
              {" <h <H <i <I <l <L <q <Q <f <d ", NULL},
              {" float16 >e !e ", "half"}},
};

enum { MOST_REPEATS = 250 };

/* A list in a file of its own has no key, and only its items' keys show what it is. */
static bool is_entity(const struct jb_walk *walk)
{
    static const char marks[] =
        " data_type input_type write_type slave device_address unit_of_measurement scan_interval ";
    const struct jb_node *const item = walk->item;
    const bool is_listed = jb_cell_is(
        walk->list, " sensors binarysensors switches lights fans covers climates numbers ");
    return jb_node_has(item, " name ") &&
           (strcmp(jb_node_text(walk->owner, "platform", ""), "modbus") == 0 ||
            (jb_node_has(item, " address ") && !jb_node_has(item, " platform ") &&
             (is_listed || *walk->list == '\0') &&
             (jb_node_has(item, marks) || (is_listed && jb_node_has(walk->owner, " type ")))));
}

/* Before 2022, "int", "uint" and "float" took their width from `count`. */
static void read_type(const struct jb_node *item, struct jb_draft *draft)
{
    const char *const type = jb_node_text(item, "data_type", "int");
    const char *const swap = jb_node_text(item, "swap", "none");
    struct jb_shape *const shape = &draft->shape;
    uint32_t count = 0;
    jb_tool_read_type(
        &tool, strcmp(type, "custom") == 0 ? jb_node_text(item, "structure", "") : type, draft);
    if (!jb_node_whole(item, "count", &count)) {
        jb_tool_refuse("count", jb_node_text(item, "count", ""), draft);
    } else if (count != 0 && (shape->width != JB_WIDTH_FIXED || shape->coding == JB_CODING_TEXT)) {
        shape->words = count;
    }
    if (strstr(swap, "word") != NULL || jb_node_flag(item, "reverse_order", draft)) {
        shape->order =
            shape->order == JB_ORDER_LOW_FIRST ? JB_ORDER_HIGH_FIRST : JB_ORDER_LOW_FIRST;
    }
    shape->low_byte_first = shape->low_byte_first != (strstr(swap, "byte") != NULL);
    if (!jb_is_among(swap, " word byte word_byte none ")) {
        jb_tool_refuse("swap", swap, draft);
    }
}

/* It is decimal, or else hex. It stands for that number and for its negative. */
static void read_nan(const char *text, struct jb_draft *draft)
{
    const char *const digits = text + (*text == '-');
    const struct jb_shape *const shape = &draft->shape;
    uint32_t number = 0;
    if ((digits[strspn(digits, JB_DIGITS)] == '\0' ? jb_cell_whole(digits, 0, &number)
                                                   : jb_cell_hex(digits, &number)) != NULL ||
        shape->is_half) {
        jb_tool_refuse("nan_value", text, draft);
        return;
    }
    const uint64_t half = UINT64_C(1) << (16 * JB_MIN(shape->words, 4U) - 1);
    const bool is_float = shape->coding == JB_CODING_FLOAT;
    const bool has_negative = is_float || (shape->coding == JB_CODING_SIGNED && number < half);
    /* Beyond that, 0x8000 or 0x7FC00000 can only mean those bits. */
    const char *const format = is_float && jb_cell_is_hex(digits) ? "0x%X|-%u"
                               : has_negative                     ? "%u|-%u"
                                                                  : "%u";
    draft->missing = jb_pool_printf(draft->reading->pool, format, number, number);
}

static void read_scale(const struct jb_node *item, const char *scale, const char *offset,
                       struct jb_draft *draft)
{
    draft->scale =
        jb_node_factor(item, jb_node_at(item, scale) != NULL ? scale : "scale", 1, draft);
    draft->offset =
        jb_node_factor(item, jb_node_at(item, offset) != NULL ? offset : "offset", 0, draft);
}

static void read_number(const struct jb_node *item, struct jb_draft *draft)
{
    read_type(item, draft);
    read_scale(item, "current_temp_scale", "current_temp_offset", draft);
    draft->unit =
        jb_node_text(item, "unit_of_measurement", jb_node_text(item, "temperature_unit", ""));
    if (jb_node_at(item, "nan_value") != NULL && draft->shape.coding != JB_CODING_TEXT) {
        read_nan(jb_node_text(item, "nan_value", ""), draft);
    }
}

static void add_values(const struct jb_node *item, struct jb_draft draft)
{
    struct jb_pool *const pool = draft.reading->pool;
    const char *const name = draft.name;
    uint32_t more = 0;
    jb_node_whole(item, "slave_count", &more);
    jb_node_whole(item, "virtual_count", &more);
    jb_draft_add(&draft);
    for (uint32_t i = 1; i <= JB_MIN(more, (uint32_t)MOST_REPEATS); i++) {
        draft.address += JB_MAX(draft.shape.words, 1U);
        draft.name = jb_pool_printf(pool, "%s %u", name, i);
        jb_draft_add(&draft);
    }
    if (jb_node_at(item, "target_temp_register") != NULL &&
        jb_node_address(item, "target_temp_register", &draft)) {
        draft.spaces = jb_space_bit(JB_SPACE_HOLDING);
        read_scale(item, "target_temp_scale", "target_temp_offset", &draft);
        draft.name = jb_pool_printf(pool, "%s target", name);
        jb_draft_add(&draft);
    }
}

static const char *table_of(const struct jb_node *item, const char *list)
{
    const bool is_bit = jb_cell_is(list, " binarysensors coils inputs ");
    const char *table = jb_node_text(item, "register_type", is_bit ? "coil" : "holding");
    table = jb_node_text(item, "write_type", table);
    return jb_node_text(item, "input_type", table);
}

static void read_item(const struct jb_walk *walk, struct jb_map_reading *reading)
{
    const struct jb_node *const item = walk->item;
    const char *const list = walk->list;
    const char *const station =
        jb_node_text(item, "slave", jb_node_text(item, "device_address", "1"));
    /* Each hub is another bus. */
    const char *const hub = jb_node_text(item, "hub", jb_node_text(walk->owner, "name", ""));
    if (!is_entity(walk) || !jb_station_enter(reading, hub, station, NULL)) {
        return;
    }
    reading->messages->row = item->line;
    struct jb_draft draft = {reading, .name = jb_node_text(item, "name", ""), .shape.words = 1};
    const char *key = jb_node_at(item, "register") != NULL ? "register" : "address";
    key = jb_node_at(item, "coil") != NULL ? "coil" : key;
    draft.spaces = jb_table_named(table_of(item, list));
    if (draft.spaces == 0) {
        jb_draft_leave_out(&draft, table_of(item, list), "the input_type is not known");
        return;
    }
    if (!jb_node_address(item, key, &draft)) {
        return;
    }
    jb_node_check_keys(item, &tool, &draft);
    if ((draft.spaces & JB_BIT_TABLES) != 0) {
        draft.shape.coding = JB_CODING_BIT;
    } else if (strcmp(list, "binary_sensors") == 0) {
        draft.shape.bits = 1;
    } else if (!jb_cell_is(list, " switches lights fans covers coils ") &&
               !jb_node_has(item, " write_type ")) {
        read_number(item, &draft);
    }
    add_values(item, draft);
}

static void read_all(struct jb_document *document, struct jb_map_reading *reading)
{
    for (struct jb_walk walk = {.path = {document->root}}; jb_walk_next(&walk);) {
        read_item(&walk, reading);
    }
}

const struct jb_map_format jb_format_home_assistant = {
    .name = "a modbus configuration of Home Assistant",
    .tool = &tool,
    .has_wire_addresses = true,
    .is_entry = is_entity,
    .read = read_all,
};
