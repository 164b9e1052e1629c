/* One table exported from ioBroker's modbus adapter: value = raw x factor + offset. */
#include "dissectors/maps/formats/format.h"
#include "dissectors/model/strings.h"

/*
 * From lib/common.js, lib/Master.js and types.d.ts; the headings are those of the tables in
 * ioBroker.modbus 9.1.2. Its "le" reverses all the bytes, or picks the high one.
 */
static const struct jb_tool tool = {
    .version = "@iobroker/modbus 7.7.3",
    .rules = "A value is raw x factor + offset, where a factor of 0 is 1.",
    .understood = " address deviceid name description unit type len factor offset formula ",
    .harmless =
        " role room poll wp cw isscale sanitize sanitizeaction minvalidvalue maxvalidvalue ",
    .types = {{" uint16be int16be uint32be uint32sw uint32sb int32be int32sw int32sb floatbe"
               " floatsw floatsb doublebe ",
               NULL},
              {" uint8be ", "u8 (low byte)"},
              {" uint8le ", "u8 (high byte)"},
              {" int8be signExtendedInt8be ", "s8 (low byte)"},
              {" int8le signExtendedInt8le ", "s8 (high byte)"},
              {" uint16le ", "u16 DCBA"},
              {" int16le ", "s16 DCBA"},
              {" uint32le ", "u32 DCBA"},
              {" int32le ", "s32 DCBA"},
              {" uint64be uint64bestr ", "u64 ABCD"},
              {" uint64le uint64lestr ", "u64 DCBA"},
              {" int64be int64bestr ", "s64 ABCD"},
              {" int64le int64lestr ", "s64 DCBA"},
              {" floatle ", "f32 DCBA"},
              {" doublele ", "f64 DCBA"},
              {" string string16 rawhex ", "text"},
              {" stringle string16le ", "text BADC"}},
};

struct listing {
    const struct jb_sheet *sheet;
    const struct jb_sheet_row *row;
    struct jb_map_reading *reading;
    enum jb_space space;
    bool has_aliases; /* 40001 for holding register 0, and on past 49999 */
};

static const char *cell(const struct listing *listing, const char *headings)
{
    return jb_tool_cell(listing->sheet->rows, listing->row, headings);
}

/* The file does not name its table, but only words have a type, and only outputs can be polled. */
static enum jb_space space_of(const struct jb_document *document)
{
    const struct jb_cell_words name = jb_words_of(jb_without_folder(document->file->path));
    const bool is_output = jb_tool_has_heading(document->sheets->rows, " poll wp ");
    if (!jb_tool_has_heading(document->sheets->rows, " type ")) {
        return is_output ? JB_SPACE_COIL : JB_SPACE_DISCRETE;
    }
    return is_output || jb_words_have(&name, " holding* ") ? JB_SPACE_HOLDING : JB_SPACE_INPUT;
}

static bool read_address(const struct listing *listing, struct jb_draft *draft)
{
    static const uint32_t first_alias[] = {[JB_SPACE_COIL] = 1,
                                           [JB_SPACE_DISCRETE] = 10001,
                                           [JB_SPACE_HOLDING] = 40001,
                                           [JB_SPACE_INPUT] = 30001};
    const char *const address = cell(listing, " address ");
    const char *const fault = jb_cell_whole(address, 0, &draft->address);
    if (fault != NULL) {
        return jb_map_trouble(listing->reading->messages, JB_COST_ROW, address, "the address %s",
                              fault);
    }
    draft->spaces = listing->space <= JB_SPACE_DISCRETE ? JB_BIT_TABLES : JB_WORD_TABLES;
    if (listing->has_aliases && draft->address >= first_alias[listing->space]) {
        draft->address -= first_alias[listing->space];
        draft->numbering = JB_NUMBERING_WIRE;
        draft->spaces = jb_space_bit(listing->space);
    } else if (listing->has_aliases) {
        draft->numbering = JB_NUMBERING_4XXXX;
    }
    return true;
}

static void read_number(const struct listing *listing, const char *heading, double *number,
                        struct jb_draft *draft)
{
    const char *const text = cell(listing, heading);
    if (*text != '\0' &&
        jb_cell_real(text, strchr(text, ',') != NULL ? ',' : '.', number) != NULL) {
        jb_draft_show_raw(draft, text, "its factor or offset is not a number", NULL);
    }
}

/* It takes the place of factor and offset. */
static void read_formula(const char *formula, struct jb_draft *draft)
{
    struct jb_factor factor;
    if (!jb_tool_read_formula(formula, &factor)) {
        jb_draft_show_raw(draft, formula, "its formula is not run", NULL);
    }
    draft->scale = factor.scale;
    draft->offset = factor.offset;
}

static void read_row(const struct listing *listing)
{
    const char *const formula = cell(listing, " formula ");
    const char *const name = cell(listing, " name ");
    struct jb_draft draft = {listing->reading,
                             .name = *name != '\0' ? name : cell(listing, " description "),
                             .unit = cell(listing, " unit "), .shape.coding = JB_CODING_BIT};
    const char *const type = cell(listing, " type ");
    if (!read_address(listing, &draft)) {
        return;
    }
    if (listing->space > JB_SPACE_DISCRETE && jb_tool_read_type(&tool, type, &draft) &&
        draft.shape.coding == JB_CODING_TEXT) {
        jb_cell_whole(cell(listing, " len "), 0, &draft.shape.words);
    }
    jb_tool_check_cells(&tool, listing->sheet->rows, listing->row, &draft);
    if (*formula != '\0') {
        read_formula(formula, &draft);
    } else if (strstr(type, "estr") == NULL) { /* a number in a string is never scaled */
        read_number(listing, " factor ", &draft.scale, &draft);
        read_number(listing, " offset ", &draft.offset, &draft);
    }
    jb_draft_add(&draft);
}

static bool recognises(const struct jb_document *document)
{
    const struct jb_sheet *const sheet = document->sheets;
    return document->sheet_count == 1 && sheet->row_count > 0 &&
           jb_tool_has_heading(sheet->rows, " address ") &&
           jb_tool_has_heading(sheet->rows, " name ") &&
           jb_tool_has_heading(sheet->rows, " role ") &&
           jb_tool_has_heading(sheet->rows, " room cw isscale ");
}

static void read_all(struct jb_document *document, struct jb_map_reading *reading)
{
    const struct jb_sheet *const sheet = document->sheets;
    const struct jb_sheet_row *const end = sheet->rows + sheet->row_count;
    const enum jb_numbering numbering = reading->settings->numbering;
    struct listing listing = {sheet, NULL, reading, space_of(document),
                              numbering == JB_NUMBERING_4XXXX};
    for (listing.row = sheet->rows + 1; numbering == JB_NUMBERING_UNSTATED && listing.row < end;
         listing.row++) {
        uint32_t address = 0;
        jb_cell_whole(cell(&listing, " address "), 0, &address);
        listing.has_aliases = listing.has_aliases || address > UINT16_MAX;
    }
    if (listing.has_aliases) {
        jb_map_explain(reading->messages, "The addresses are aliases of table %s.",
                       jb_map_table_name(jb_space_bit(listing.space)));
    }
    for (listing.row = sheet->rows + 1; listing.row < end; listing.row++) {
        const char *const station = cell(&listing, " deviceid ");
        reading->messages->row = listing.row->number;
        if (jb_station_enter(reading, "", *station != '\0' ? station : "1", NULL)) {
            read_row(&listing);
        }
    }
}

const struct jb_map_format jb_format_iobroker = {
    .name = "a table exported from ioBroker",
    .tool = &tool,
    .recognises = recognises,
    .read = read_all,
};
