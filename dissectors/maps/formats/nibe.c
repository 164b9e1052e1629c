/* NIBE's register lists: from a heat pump of the S series, and from ModbusManager. */
#include "dissectors/maps/formats/format.h"

/* From nibe/connection/encoders.py. A byte has a register to itself. */
static const struct jb_tool tool = {
    .version = "the nibe library at 121b85f",
    .rules = "The factor divides, and sizes 1 to 6 are s8, s16, s32, u8, u16 and u32.",
    .understood = " title registertype register divisionfactor unit sizeofvariable id size factor ",
    .harmless = " info min max default mode minvalue maxvalue defaultvalue ",
    .types = {{" 1 s8 ", "s8"},
              {" 2 s16 ", "s16"},
              {" 3 s32 ", "s32"},
              {" 4 u8 ", "u8"},
              {" 5 u16 ", "u16"},
              {" 6 u32 ", "u32"}},
};

/* The limit of each type above stands for "not available". */
static const char *const limits[] = {"0x80", "0x8000", "0x80000000",
                                     ">254", "0xFFFF", "0xFFFFFFFF"};

enum { MOST_TITLES = 8 };

static void read_row(const struct jb_sheet_row *header, const struct jb_sheet_row *row,
                     struct jb_map_reading *reading)
{
    const char *const type = jb_tool_cell(header, row, " sizeofvariable size ");
    struct jb_draft draft = {reading, .name = row->cells[0],
                             .unit = jb_tool_cell(header, row, " unit "),
                             .spaces = jb_table_named(jb_tool_cell(header, row, " registertype "))};
    uint32_t divisor = 0;
    if (jb_cell_whole(jb_tool_cell(header, row, " register id "), 0, &draft.address) != NULL ||
        jb_cell_whole(jb_tool_cell(header, row, " divisionfactor factor "), 0, &divisor) != NULL) {
        jb_draft_leave_out(&draft, NULL, "the register or the factor cannot be read");
        return;
    }
    jb_tool_read_type(&tool, type, &draft);
    jb_tool_check_cells(&tool, header, row, &draft);
    draft.scale = 1.0 / JB_MAX(divisor, 1U);
    for (size_t i = 0; i < JB_COUNT(limits); i++) {
        draft.missing = jb_is_among(type, tool.types[i].names) ? limits[i] : draft.missing;
    }
    if (draft.shape.words > 1 && reading->settings->word_order == JB_ORDER_UNSTATED) {
        jb_draft_show_raw(&draft, NULL, "its word order is not in the file",
                          "--word-order low or high");
    }
    jb_draft_add(&draft);
}

/* That of the S series, or of ModbusManager; or NULL. */
static const struct jb_sheet_row *find_header(const struct jb_document *document)
{
    const struct jb_sheet *const sheet = document->sheets;
    for (size_t i = 0;
         document->sheet_count == 1 && i < JB_MIN(sheet->row_count, (size_t)MOST_TITLES); i++) {
        const struct jb_sheet_row *const row = &sheet->rows[i];
        const bool is_manager = jb_cell_is(jb_sheet_cell(row, 1), " info ") &&
                                jb_cell_is(jb_sheet_cell(row, 2), " id ") &&
                                jb_cell_is(jb_sheet_cell(row, 4), " size ") &&
                                jb_cell_is(jb_sheet_cell(row, 5), " factor ");
        if (is_manager || (jb_tool_has_heading(row, " divisionfactor ") &&
                           jb_tool_has_heading(row, " sizeofvariable "))) {
            return row;
        }
    }
    return NULL;
}

static bool recognises(const struct jb_document *document)
{
    return find_header(document) != NULL;
}

static void read_all(struct jb_document *document, struct jb_map_reading *reading)
{
    const struct jb_sheet_row *const header = find_header(document);
    const struct jb_sheet_row *const end = document->sheets->rows + document->sheets->row_count;
    for (const struct jb_sheet_row *row = header != NULL ? header + 1 : end; row < end; row++) {
        reading->messages->row = row->number;
        read_row(header, row, reading);
    }
}

const struct jb_map_format jb_format_nibe = {
    .name = "a register list of a NIBE heat pump",
    .tool = &tool,
    .has_wire_addresses = true,
    .recognises = recognises,
    .read = read_all,
};
