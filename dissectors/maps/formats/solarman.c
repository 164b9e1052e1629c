/* Solarman's inverter profiles: the first register is the low word; (raw - offset) x scale. */
#include "dissectors/maps/codes.h"
#include "dissectors/maps/formats/format.h"

#include <math.h>

/* From parser.py, common.py, entity.py and switch.py, and the older home_assistant_solarman. */
static const struct jb_tool tool = {
    .version = "ha-solarman at 0050dc8",
    .rules = "A value is (raw - offset) x scale, and its first register is the low word.",
    .understood =
        " name key registers rule code uom unit_of_measurement scale scale_division divide"
        " offset mask bit bitmask magnitude inverted lookup range value platform"
        " items ",
    .harmless =
        " group class device_class state_class category entity_category icon alt description"
        " friendly_name translation_key name_lookup attribute attributes options display"
        " suggested_* digits isstr disabled hidden realtime update_interval validation"
        " configurable control mode restore ensure_increasing uint mppt l pack mod hex dec"
        " delimiter remove ",
};

enum rule {
    RULE_UNSIGNED = 1,
    RULE_SIGNED,
    RULE_LONG_UNSIGNED,
    RULE_LONG_SIGNED,
    RULE_TEXT,
    RULE_BITS,
};

struct walk {
    struct jb_map_reading *reading;
    const struct jb_node *profile;
};

/* The item's own code, that of the request which covers it, or the profile's. */
static uint32_t tables_of(const struct walk *walk, const struct jb_node *item, uint32_t address)
{
    enum { MOST_REQUESTS = 256 };
    const struct jb_node *const own = jb_node_at(item, "code");
    const char *code = jb_node_text(own, "read", own != NULL ? own->text : "");
    size_t tried = 0;
    uint32_t spaces = 0;
    for (const struct jb_node *request = jb_node_first(jb_node_at(walk->profile, "requests"));
         request != NULL && *code == '\0' && tried++ < MOST_REQUESTS; request = request->next) {
        uint32_t first = UINT32_MAX;
        uint32_t last = 0;
        if (jb_node_whole(request, "start", &first) && jb_node_whole(request, "end", &last) &&
            first <= address && address <= last) {
            spaces |= jb_tables_of_functions(
                jb_node_text(request, "mb_functioncode", jb_node_text(request, "code", "")));
        }
    }
    if (*code == '\0') {
        code = jb_node_text(jb_node_at(walk->profile, "default"), "code", "");
    }
    return spaces != 0 ? spaces : jb_tables_of_functions(code);
}

/* False unless the registers follow one another, up or down. */
static bool read_registers(const struct jb_node *list, struct jb_draft *draft)
{
    uint32_t previous = 0;
    struct jb_shape *const shape = &draft->shape;
    for (const struct jb_node *node = list->first; node != NULL; node = node->next) {
        uint32_t address = 0;
        if (jb_cell_whole(node->text, '.', &address) != NULL) {
            return false;
        }
        if (shape->words == 1) {
            shape->order = address > previous ? JB_ORDER_LOW_FIRST : JB_ORDER_HIGH_FIRST;
        }
        if (shape->words++ > 0 &&
            address != (shape->order == JB_ORDER_LOW_FIRST ? previous + 1 : previous - 1)) {
            return false;
        }
        draft->address =
            shape->order == JB_ORDER_LOW_FIRST ? JB_MIN(draft->address, address) : address;
        previous = address;
    }
    return true;
}

static void read_bits(const struct jb_node *item, struct jb_draft *draft)
{
    uint32_t mask = UINT32_MAX;
    uint32_t bit = UINT32_MAX;
    uint32_t flag = UINT32_MAX;
    bool is_plain = jb_node_whole(item, "mask", &mask) && jb_node_whole(item, "bit", &bit) &&
                    jb_node_whole(item, "bitmask", &flag) &&
                    jb_node_whole(jb_node_at(item, "value"), "bit", &bit);
    if (is_plain && (bit < 32 || flag != UINT32_MAX)) {
        is_plain = jb_shape_mask(&draft->shape, bit < 32 ? UINT32_C(1) << bit : flag) &&
                   draft->shape.bits == 1;
    } else if (is_plain && mask != UINT32_MAX) {
        /* A mask does not shift. */
        is_plain = jb_shape_mask(&draft->shape, mask);
        draft->scale *= (double)(UINT64_C(1) << draft->shape.bit);
        draft->enumeration = draft->shape.bit == 0 ? draft->enumeration : NULL;
    }
    if (!is_plain) {
        jb_draft_show_raw(draft, NULL, "its mask is not applied", NULL);
    }
}

/* It is of the registers as they are, unsigned and before any mask. */
static void read_range(const struct jb_node *range, struct jb_draft *draft)
{
    uint32_t least = 0;
    uint32_t most = UINT32_MAX;
    if (!jb_node_whole(range, "min", &least) || !jb_node_whole(range, "max", &most) ||
        range->kind != JB_NODE_MAPPING || draft->shape.bits != 0 || draft->shape.words > 2) {
        jb_tool_refuse("key", "range", draft);
    }
    draft->missing = draft->raw_reason == NULL
                         ? jb_pool_printf(draft->reading->pool, "<%u|>%u", least, most)
                         : NULL;
}

/* A switch may name the raw values of its two states. */
static void add_states(const struct jb_node *value, struct jb_text *meanings)
{
    for (const struct jb_node *state = jb_node_first(value);
         state != NULL && jb_node_at(value, "bit") == NULL; state = state->next) {
        jb_enumeration_add(meanings, state->text, state->key);
    }
}

static void read_number(const struct jb_node *item, struct jb_draft *draft)
{
    double divisor = 1;
    const bool is_signed = draft->shape.coding == JB_CODING_SIGNED;
    if (is_signed || jb_node_at(item, "lookup") == NULL) {
        divisor = jb_node_factor(item, "divide", 1, draft) *
                  jb_node_factor(item, "scale_division", 1, draft);
        draft->scale = jb_node_factor(item, "scale", 1, draft) / (divisor > 0 ? divisor : 1);
        if (is_signed && jb_node_flag(item, "inverted", draft)) {
            draft->scale = -draft->scale;
        }
        draft->offset = -jb_node_factor(item, "offset", 0, draft) * draft->scale;
    }
    if (is_signed && jb_node_flag(item, "magnitude", draft)) {
        draft->shape.coding = JB_CODING_EITHER; /* sure only while the sign bit is clear */
    }
    if (!is_signed || jb_node_at(jb_node_at(item, "value"), "bit") != NULL) {
        read_bits(item, draft);
    }
    if (divisor != 1 && draft->scale != floor(draft->scale)) {
        jb_draft_show_raw(draft, NULL, "its division drops the remainder", NULL);
    }
    if (jb_node_at(item, "range") != NULL) {
        read_range(jb_node_at(item, "range"), draft);
    }
}

/* A value has one run of words, so of registers that lie apart, each can only be named. */
static void add_each_word(const struct walk *walk, const struct jb_node *item, const char *name)
{
    enum { MOST_WORDS = 8 };
    unsigned count = 0;
    for (const struct jb_node *node = jb_node_first(jb_node_at(item, "registers"));
         node != NULL && count < MOST_WORDS; node = node->next) {
        struct jb_draft draft = {walk->reading, .name = name, .shape.words = 1};
        if (jb_cell_whole(node->text, '.', &draft.address) != NULL) {
            jb_draft_leave_out(&draft, node->text, "a register is not a number");
            return;
        }
        draft.spaces = tables_of(walk, item, draft.address);
        jb_draft_show_raw(&draft, NULL, "its registers lie apart", NULL);
        draft.name = jb_pool_printf(draft.reading->pool, "%s (word %u)", name, count++);
        jb_draft_add(&draft);
    }
}

static void read_item(const struct walk *walk, const struct jb_node *item)
{
    struct jb_map_reading *const reading = walk->reading;
    const struct jb_node *const registers = jb_node_at(item, "registers");
    uint32_t rule = 0;
    char storage[8192];
    struct jb_text meanings = JB_TEXT_IN(storage);
    struct jb_draft draft = {
        reading, .name = jb_node_text(item, "name", jb_node_text(item, "key", "")),
        .unit = jb_node_text(item, "uom", jb_node_text(item, "unit_of_measurement", NULL)),
        .scale = 1, .enumeration_is_guess = true};
    reading->messages->row = item->line;
    const char *fault = jb_node_whole(item, "rule", &rule) ? NULL : "its rule is not a number";
    if (jb_node_first(registers) == NULL || jb_node_at(item, "sensors") != NULL) {
        fault = "it is worked out from other values";
    } else if (registers->first->kind == JB_NODE_LIST) {
        fault = "its registers depend on the model";
    }
    if (fault != NULL) {
        jb_draft_leave_out(&draft, NULL, fault);
        return;
    }
    if (!read_registers(registers, &draft)) {
        add_each_word(walk, item, draft.name);
        return;
    }
    for (const struct jb_node *entry = jb_node_first(jb_node_at(item, "lookup")); entry != NULL;
         entry = entry->next) {
        if (jb_is_digit(*jb_node_text(entry, "key", ""))) {
            jb_enumeration_add(&meanings, jb_node_text(entry, "key", ""),
                               jb_node_text(entry, "value", ""));
        }
    }
    add_states(jb_node_at(item, "value"), &meanings);
    draft.enumeration = jb_text_string(&meanings);
    jb_node_check_keys(item, &tool, &draft);
    draft.spaces = tables_of(walk, item, draft.address);
    if (rule == RULE_TEXT) {
        draft.shape.coding = JB_CODING_TEXT;
    } else if ((draft.spaces & JB_BIT_TABLES) != 0) {
        draft.shape.coding = JB_CODING_BIT;
    } else if (rule >= RULE_UNSIGNED && rule <= RULE_LONG_SIGNED) {
        draft.shape.coding = rule % 2 == 0 ? JB_CODING_SIGNED : JB_CODING_UNSIGNED;
        read_number(item, &draft);
    } else if (rule != RULE_BITS || draft.shape.words > 1) {
        draft.shape.words =
            draft.shape.words == 2 || draft.shape.words == 4 ? draft.shape.words : 1;
        jb_draft_show_raw(&draft, NULL, "it is a date, a version or a list of words", NULL);
    }
    jb_draft_add(&draft);
}

static bool recognises(const struct jb_document *document)
{
    const struct jb_node *const groups = jb_node_at(jb_node_first(document->root), "parameters");
    return jb_node_at(jb_node_first(groups), "items") != NULL;
}

static void read_all(struct jb_document *document, struct jb_map_reading *reading)
{
    const struct walk walk = {reading, jb_node_first(document->root)};
    for (const struct jb_node *group = jb_node_first(jb_node_at(walk.profile, "parameters"));
         group != NULL; group = group->next) {
        const struct jb_node *const items = jb_node_at(group, "items");
        for (struct jb_node *item = items != NULL ? items->first : NULL; item != NULL;
             item = item->next) {
            /* An item has what its group has, unless it says otherwise. */
            if (item->kind == JB_NODE_MAPPING) {
                jb_node_merge(item, group, &document->pool);
            }
            read_item(&walk, item);
        }
    }
}

const struct jb_map_format jb_format_solarman = {
    .name = "a Solarman profile",
    .tool = &tool,
    .has_wire_addresses = true,
    .recognises = recognises,
    .read = read_all,
};
