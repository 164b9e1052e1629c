/*
 * modpoll's CSV, which has no header:
 *
 *   device, name, station
 *   poll, table, first address, count, BYTES_WORDS
 *   ref, name, address, type, access, unit, multiplier
 */
#include "dissectors/maps/formats/format.h"

/* From modbus_task.py. */
static const struct jb_tool tool = {
    .version = "modpoll at 04f6600",
    .rules = "A poll row gives the table and the order of the ref rows under it, whose seventh "
             "cell multiplies.",
    .types = {{" uint16 int16 uint32 int32 uint64 int64 float32 float64 ", NULL},
              {" bool bool8 bool16 ", "u16"},
              {" float16 ", "half"},
              {" string* ", "text"}},
};

enum { REFERENCE_CELLS = 7 };

struct poll {
    uint32_t spaces;
    uint32_t start;
    struct jb_shape order;
};

static struct poll read_poll(const struct jb_sheet_row *row)
{
    struct poll poll = {.spaces = jb_table_named(jb_sheet_cell(row, 1))};
    const char *const endian = jb_sheet_cell(row, 4);
    if (jb_cell_whole(jb_sheet_cell(row, 2), '.', &poll.start) != NULL ||
        !jb_cell_is(endian, " bebe bele lebe lele ")) {
        poll.spaces = 0;
    }
    poll.order.low_byte_first = jb_cell_is(endian, " lebe lele ");
    poll.order.order = jb_cell_is(endian, " bele lele ") ? JB_ORDER_LOW_FIRST : JB_ORDER_HIGH_FIRST;
    return poll;
}

/* Among bits, the address of a bool8 or bool16 counts bytes from the start of the poll. */
static void add_bits(const struct poll *poll, const char *type, struct jb_draft draft)
{
    const char *const name = draft.name;
    const uint32_t count = jb_cell_is(type, " bool16 ") ? 16 : 8;
    draft.shape.coding = JB_CODING_BIT;
    if (jb_cell_is(type, " bool ") || draft.address < poll->start) {
        jb_draft_add(&draft);
        return;
    }
    draft.address = poll->start + 8 * (draft.address - poll->start);
    for (uint32_t i = 0; i < count; i++, draft.address++) {
        draft.name = jb_pool_printf(draft.reading->pool, "%s[%u]", name, i);
        jb_draft_add(&draft);
    }
}

static void read_reference(const struct poll *poll, const struct jb_sheet_row *row,
                           struct jb_map_reading *reading)
{
    const char *address = jb_sheet_cell(row, 2);
    const char *const type = jb_sheet_cell(row, 3);
    const char *const scale = jb_sheet_cell(row, 6);
    struct jb_draft draft = {reading, .name = jb_sheet_cell(row, 1), .unit = jb_sheet_cell(row, 5),
                             .spaces = poll->spaces};
    uint64_t number = 0;
    uint32_t bit = 0;
    bool negative = false;
    if (poll->spaces == 0 || !jb_read_integer(&address, &number, &negative) || negative ||
        (*address != '\0' && (*address != ':' || jb_cell_whole(address + 1, '.', &bit) != NULL))) {
        jb_draft_leave_out(&draft, jb_sheet_cell(row, 2),
                           "the address, or the poll row above it, cannot be read");
        return;
    }
    draft.address = (uint32_t)JB_MIN(number, UINT32_MAX);
    if ((poll->spaces & JB_BIT_TABLES) != 0) {
        add_bits(poll, type, draft);
        return;
    }
    struct jb_key key = jb_key_of(type); /* in lower case, between spaces */
    key.text[strlen(key.text) - 1] = '\0';
    jb_tool_read_type(&tool, key.text + 1, &draft);
    if (row->count > REFERENCE_CELLS && *row->cells[REFERENCE_CELLS] != '#') {
        jb_tool_refuse("last cell", row->cells[row->count - 1], &draft);
    }
    if (draft.shape.coding == JB_CODING_TEXT) {
        jb_cell_whole(key.text + strlen(" string"), 0, &draft.shape.words);
        draft.shape.words = (draft.shape.words + 1) / 2;
    } else {
        draft.shape.order = poll->order.order;
        draft.shape.low_byte_first = poll->order.low_byte_first;
        draft.shape.bit = bit;
        draft.shape.bits = *address == ':';
    }
    if (*scale != '\0' && jb_cell_real(scale, '.', &draft.scale) != NULL) {
        jb_draft_show_raw(&draft, scale, "its scale is not a number", NULL);
    }
    jb_draft_add(&draft);
}

static bool recognises(const struct jb_document *document)
{
    enum { TRIED_ROWS = 100 };
    const struct jb_sheet *const sheet = &document->sheets[0];
    for (size_t i = 0;
         document->sheet_count == 1 && i < JB_MIN(sheet->row_count, (size_t)TRIED_ROWS); i++) {
        if (jb_cell_is(jb_sheet_cell(&sheet->rows[i], 0), " poll ") &&
            jb_table_named(jb_sheet_cell(&sheet->rows[i], 1)) != 0) {
            return true;
        }
    }
    return false;
}

static void read_all(struct jb_document *document, struct jb_map_reading *reading)
{
    const struct jb_sheet *const sheet = &document->sheets[0];
    struct poll poll = {0};
    bool is_wanted = true;
    for (const struct jb_sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count;
         row++) {
        const char *const kind = *row->cells[0] != '#' ? row->cells[0] : "";
        reading->messages->row = row->number;
        if (jb_cell_is(kind, " device ")) {
            is_wanted = jb_station_enter(reading, "", jb_sheet_cell(row, 2), NULL);
        } else if (jb_cell_is(kind, " poll ")) {
            poll = read_poll(row);
        } else if (is_wanted && jb_cell_is(kind, " ref ")) {
            read_reference(&poll, row, reading);
        }
    }
}

const struct jb_map_format jb_format_modpoll = {
    .name = "a configuration of modpoll",
    .tool = &tool,
    .has_wire_addresses = true,
    .recognises = recognises,
    .read = read_all,
};
