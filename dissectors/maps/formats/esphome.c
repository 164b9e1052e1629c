/* ESPHome's modbus_controller. Filters apply in their order; a lambda is never run. */
#include "dissectors/maps/codes.h"
#include "dissectors/maps/formats/format.h"

#include <math.h>

/*
 * From the sources, which were at hand from several commits: modbus/helpers.py at 3aede46,
 * modbus_controller's number at 0119c2a, select at 0bb98b7 and output at 0172efc, sensor and its
 * filters at 004b7b4, and the schemas of entities, switches and binary sensors of 2024 to 2026.
 */
static const struct jb_tool tool = {
    .version = "ESPHome at 004b7b4 (2026)",
    .rules = "Filters apply in their order. A lambda is read only if it just scales and shifts x.",
    .understood = " platform modbus_controller_id name id address register_type modbus_functioncode"
                  " value_type offset byte_offset bitmask response_size raw_encode optionsmap"
                  " unit_of_measurement filters multiply inverted lambda write_lambda ",
    .harmless =
        " register_count skip_updates force_new_range reuse_previous_range use_write_multiple"
        " optimistic assumed_state restore_mode restore_state initial_state min_value"
        " max_value step mode accuracy_decimals icon device_class state_class entity_category"
        " device_id internal disabled_by_default force_update expire_after setup_priority"
        " publish_initial_state trigger_on_initial_state web_server* state_topic command_topic"
        " command_retain retain qos subscribe_qos discovery availability power_supply on_* ",
    .types = {{" U_WORD S_WORD U_DWORD U_DWORD_R S_DWORD S_DWORD_R U_QWORD U_QWORD_R S_QWORD"
               " S_QWORD_R FP32 FP32_R ",
               NULL},
              {" U_WORD_S ", "u16 BADC"},
              {" S_WORD_S ", "s16 BADC"}},
};

/* These only choose, limit, round or smooth what is published. We show the reading itself. */
static const char harmless_filters[] =
    " throttle throttle_average throttle_with_priority heartbeat debounce delta timeout round"
    " round_to_multiple_of round_to_significant_digits filter_out clamp skip_initial median min max"
    " quantile sliding_window_moving_average exponential_moving_average delayed_on delayed_off"
    " delayed_on_off settle autorepeat ";

static const char has_lambda[] = "its lambda is not run";

enum { MOST_REMEMBERED = 256 };

struct configuration {
    struct jb_map_reading *reading;
    struct jb_pool *pool; /* the document's */
    const struct jb_node *substitutions;
    const struct jb_node *controllers[MOST_REMEMBERED];
    size_t controller_count;
    const struct jb_node *changes[MOST_REMEMBERED]; /* entries whose id has !extend or !remove */
    size_t change_count;
};

static bool is_entity(const struct jb_walk *walk)
{
    return strcmp(jb_node_text(walk->item, "platform", ""), "modbus_controller") == 0 ||
           jb_node_has(walk->item, " modbus_functioncode ");
}

/* At first, entries stood under the controller, in lists such as "sensors". */
static bool is_a(const char *kind, const char *list)
{
    return strncmp(list, kind, strlen(kind)) == 0;
}

/* Puts the file's own substitutions in place of ${name} and $name. */
static const char *substitute(const struct configuration *file, const char *text)
{
    char storage[JB_MAP_MAX_TEXT + 1];
    struct jb_text result = JB_TEXT_IN(storage);
    while (*text != '\0' && result.length + 1 < result.capacity) {
        const size_t brace = text[1] == '{';
        const char *const start = text + 1 + brace;
        size_t length = 0;
        while (*text == '$' && (jb_is_letter(start[length]) || start[length] == '_' ||
                                jb_is_digit(start[length]))) {
            length++;
        }
        const bool is_whole = length > 0 && (!brace || start[length] == '}');
        const char *const value =
            is_whole ? jb_node_text(file->substitutions, jb_piece_of(start, length).text, NULL)
                     : NULL;
        const size_t taken = value != NULL ? 1 + 2 * brace + length : 1 + strcspn(text + 1, "$");
        jb_text_add_bytes(&result, value != NULL ? value : text,
                          value != NULL ? strlen(value) : taken);
        text += taken;
    }
    return jb_pool_text(file->pool, storage, result.length);
}

/* The first pass: substitutes, and notes the controllers and the changes to entries. */
static void prepare(struct configuration *file, const struct jb_node *item, const char *list)
{
    enum { MOST_NESTED = 4 }; /* a substitution may name another */
    for (struct jb_node *node = item->first; node != NULL; node = node->next) {
        for (int i = 0; i < MOST_NESTED && strchr(node->text, '$') != NULL; i++) {
            node->text = substitute(file, node->text);
        }
    }
    const struct jb_node *const id = jb_node_at(item, "id");
    if (id != NULL && id->tagged != NULL && file->change_count == MOST_REMEMBERED) {
        jb_map_fail(file->reading->messages, "more than %d entries have !extend or !remove",
                    MOST_REMEMBERED);
    } else if (id != NULL && id->tagged != NULL) {
        file->changes[file->change_count++] = item;
    } else if (strcmp(list, "modbus_controller") == 0 && file->controller_count < MOST_REMEMBERED) {
        file->controllers[file->controller_count++] = item;
    }
}

/* The address of the entry's controller, or failing that its id. */
static bool enter_station(const struct configuration *file, const struct jb_node *item)
{
    const char *const id = jb_node_text(item, "modbus_controller_id", NULL);
    for (size_t i = 0; i < file->controller_count; i++) {
        const struct jb_node *const controller = file->controllers[i];
        const char *const own_id = jb_node_text(controller, "id", "default");
        if (id != NULL ? strcmp(id, own_id) == 0 : file->controller_count == 1) {
            return jb_station_enter(file->reading, jb_node_text(controller, "modbus_id", ""),
                                    jb_node_text(controller, "address", "1"), own_id);
        }
    }
    return jb_station_enter(file->reading, "", id != NULL ? id : "default", NULL);
}

static void check_changes(const struct configuration *file, const struct jb_node *item,
                          struct jb_draft *draft)
{
    for (size_t i = 0; i < file->change_count; i++) {
        const struct jb_node *const id = jb_node_at(file->changes[i], "id");
        const bool is_meant = strcmp(id->tagged, jb_node_text(item, "id", "")) == 0 ||
                              strchr(id->tagged, '$') != NULL;
        for (const struct jb_node *node = file->changes[i]->first; is_meant && node != NULL;
             node = node->next) {
            if (node == id
                    ? strcmp(id->text, "!extend") != 0
                    : strcmp(node->key, "name") != 0 && !jb_is_among(node->key, tool.harmless)) {
                jb_draft_show_raw(draft, NULL, "!extend or !remove changes it",
                                  "write the change in the entry itself");
            }
        }
    }
}

static void apply(struct jb_draft *draft, double scale, double offset)
{
    draft->scale *= scale;
    draft->offset = draft->offset * scale + offset;
}

/* Only "return x * 0.1f;" and the like. */
static void apply_lambda(const struct jb_node *lambda, struct jb_draft *draft)
{
    const char *code = lambda->tagged != NULL ? lambda->tagged : lambda->text;
    const bool is_return = jb_skip_word(&code, "return");
    size_t length = strcspn(code, ";");
    const bool is_whole = length < sizeof(struct jb_piece) && strcmp(code + length, ";") == 0;
    length -= length > 0 && code[length - 1] == 'f';
    struct jb_factor factor;
    if (is_return && is_whole && jb_tool_read_formula(jb_piece_of(code, length).text, &factor)) {
        apply(draft, factor.scale, factor.offset);
    } else {
        jb_draft_show_raw(draft, NULL, has_lambda, NULL);
    }
}

/* A number that is never published is the device's mark for "not available"; but 0 is a reading. */
static void filter_out(const struct jb_node *values, struct jb_draft *draft)
{
    const bool is_list = values->kind == JB_NODE_LIST;
    for (const struct jb_node *value = is_list ? values->first : values; value != NULL;
         value = is_list ? value->next : NULL) {
        double number = 0;
        const bool is_number = jb_node_real(value, &number) && number != 0;
        const double raw = (number - draft->offset) / draft->scale;
        if (is_number && fabs(raw) <= UINT32_MAX && fabs(raw - round(raw)) < 1e-6) {
            draft->missing = jb_pool_printf(draft->reading->pool, "%lld|%s", llround(raw),
                                            draft->missing != NULL ? draft->missing : "");
        }
    }
}

static void apply_filter(const struct jb_node *filter, struct jb_draft *draft)
{
    const char *const name = filter->first != NULL ? filter->first->key : filter->text;
    if (filter->first != NULL && filter->first->next != NULL) {
        jb_tool_refuse("filter", filter->first->next->key, draft);
    } else if (strcmp(name, "multiply") == 0) {
        apply(draft, jb_node_factor(filter, name, 1, draft), 0);
    } else if (strcmp(name, "offset") == 0) {
        apply(draft, 1, jb_node_factor(filter, name, 0, draft));
    } else if (strcmp(name, "invert") == 0) {
        apply(draft, -1, 1);
    } else if (strcmp(name, "lambda") == 0 && filter->first != NULL) {
        apply_lambda(filter->first, draft);
    } else if (strcmp(name, "filter_out") == 0 && filter->first != NULL) {
        filter_out(filter->first, draft);
    } else if (strcmp(name, "or") == 0) {
        for (const struct jb_node *way = jb_node_first(filter->first); way != NULL;
             way = way->next) {
            if (way->first == NULL || !jb_is_among(way->first->key, harmless_filters)) {
                jb_tool_refuse("filter", name, draft);
            }
        }
    } else if (!jb_is_among(name, harmless_filters)) {
        jb_tool_refuse("filter", name, draft);
    }
}

static void read_arithmetic(const struct jb_node *item, const char *list, struct jb_draft *draft)
{
    const struct jb_node *const filters = jb_node_at(item, "filters");
    const struct jb_node *const lambda = jb_node_at(item, "lambda");
    const bool gets_number =
        (is_a("sensor", list) || is_a("number", list)) && !jb_node_has(item, " multiply ");
    if ((lambda != NULL && !gets_number) ||
        (is_a("output", list) && jb_node_has(item, " write_lambda "))) {
        jb_draft_show_raw(draft, NULL, has_lambda, NULL);
    }
    /* A number or an output multiplies what it writes, and so divides what it reads. */
    if (is_a("sensor", list) && jb_node_at(item, "multiply") != NULL) {
        jb_tool_refuse("key", "multiply", draft);
    }
    draft->scale = 1 / jb_node_factor(item, "multiply", 1, draft);
    if (lambda != NULL) {
        apply_lambda(lambda, draft);
    }
    if (jb_node_flag(item, "inverted", draft)) {
        apply(draft, -1, 1);
    }
    const bool is_list = filters != NULL && filters->kind == JB_NODE_LIST;
    for (const struct jb_node *filter = is_list ? filters->first : filters; filter != NULL;
         filter = is_list ? filter->next : NULL) {
        apply_filter(filter, draft);
    }
    if (draft->scale == 0) {
        jb_tool_refuse("multiply", "0", draft);
    }
}

static bool read_place(const struct jb_node *item, const char *list, struct jb_draft *draft)
{
    const char *const table =
        jb_node_text(item, "register_type", jb_node_text(item, "modbus_functioncode", "holding"));
    uint32_t offset = 0;
    draft->spaces = jb_table_named(strcmp(table, "read") == 0 ? "input" : table);
    const bool is_of_words = (draft->spaces & JB_WORD_TABLES) != 0;
    const bool is_written =
        is_a("output", list) ||
        (is_a("switch", list) && draft->spaces == jb_space_bit(JB_SPACE_HOLDING));
    if (draft->spaces == 0 || !jb_node_whole(item, "offset", &offset) ||
        !jb_node_whole(item, "byte_offset", &offset) || offset > UINT16_MAX ||
        (is_of_words && !is_written && offset % 2 != 0)) {
        return jb_draft_leave_out(draft, NULL, "its register_type and offset name no register");
    }
    if (!jb_node_address(item, "address", draft)) {
        return false;
    }
    draft->address += is_of_words && !is_written ? offset / 2 : offset;
    if (is_of_words && is_written && offset != 0 && offset % 2 == 0) {
        jb_draft_assume(draft, "its offset counts registers, as in ESPHome 2024.11, and not bytes",
                        "add the offset to the address");
    }
    return true;
}

static void read_shape(const struct jb_node *item, const char *list, struct jb_draft *draft)
{
    const bool is_boolean = is_a("binary_sensor", list) || is_a("switch", list);
    const char *const encoding = jb_node_text(item, "raw_encode", "NONE");
    uint32_t mask = UINT32_MAX;
    uint32_t bytes = 2;
    draft->shape.words = 1;
    if ((draft->spaces & JB_BIT_TABLES) != 0) {
        draft->shape.coding = JB_CODING_BIT;
    } else if (!is_a("text_sensor", list)) {
        jb_tool_read_type(&tool, jb_node_text(item, "value_type", "U_WORD"), draft);
        if (!jb_node_whole(item, "bitmask", &mask) ||
            (mask != UINT32_MAX &&
             (draft->shape.words > 2 || draft->shape.coding == JB_CODING_FLOAT ||
              !jb_shape_mask(&draft->shape, mask)))) {
            jb_tool_refuse("bitmask", jb_node_text(item, "bitmask", ""), draft);
        }
        draft->shape.is_boolean = is_boolean;
    } else if (!jb_cell_is(encoding, " none ansi ")) {
        jb_tool_refuse("raw_encode", encoding, draft);
    } else if (jb_node_at(item, "lambda") == NULL) {
        jb_node_whole(item, "response_size", &bytes);
        draft->shape = (struct jb_shape){.coding = JB_CODING_TEXT, .words = (bytes + 1) / 2};
    }
}

static void read_item(const struct configuration *file, const struct jb_node *item,
                      const char *list)
{
    struct jb_map_reading *const reading = file->reading;
    reading->messages->row = item->line;
    char storage[8192];
    struct jb_text meanings = JB_TEXT_IN(storage);
    struct jb_draft draft = {reading,
                             .name = jb_node_text(item, "name", jb_node_text(item, "id", "")),
                             .unit = jb_node_text(item, "unit_of_measurement", NULL)};
    if (!enter_station(file, item) || !read_place(item, list, &draft)) {
        return;
    }
    for (const struct jb_node *option = jb_node_first(jb_node_at(item, "optionsmap"));
         option != NULL; option = option->next) {
        jb_enumeration_add(&meanings, option->text, option->key);
    }
    draft.enumeration = jb_text_string(&meanings);
    jb_node_check_keys(item, &tool, &draft);
    check_changes(file, item, &draft);
    read_shape(item, list, &draft);
    read_arithmetic(item, list, &draft);
    draft.shape.is_boolean = draft.shape.is_boolean && draft.raw_reason == NULL;
    jb_draft_add(&draft);
}

static void read_all(struct jb_document *document, struct jb_map_reading *reading)
{
    struct configuration file = {.reading = reading,
                                 .pool = &document->pool,
                                 .substitutions =
                                     jb_node_at(jb_node_first(document->root), "substitutions")};
    for (struct jb_walk walk = {.path = {document->root}}; jb_walk_next(&walk);) {
        prepare(&file, walk.item, walk.list);
    }
    for (struct jb_walk walk = {.path = {document->root}}; jb_walk_next(&walk);) {
        if (is_entity(&walk)) {
            read_item(&file, walk.item, walk.list);
        }
    }
}

const struct jb_map_format jb_format_esphome = {
    .name = "a modbus_controller configuration of ESPHome",
    .tool = &tool,
    .has_wire_addresses = true,
    .is_entry = is_entity,
    .read = read_all,
};
