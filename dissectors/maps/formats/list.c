/* A register list with a column for each fact, as makers publish them. See table/. */
#include "dissectors/maps/formats/format.h"
#include "dissectors/maps/table/row.h"

static void read_all(struct jb_document *document, struct jb_map_reading *reading)
{
    const bool is_chosen = reading->settings->sheet != NULL;
    bool has_table = false;
    size_t tried = 0;
    for (size_t i = 0; i < document->sheet_count && !reading->messages->failed; i++) {
        const struct jb_sheet *const sheet = &document->sheets[i];
        if ((sheet->name == NULL ||
             jb_part_enter(reading, (struct jb_part){sheet->name, .bus = ""})) &&
            (is_chosen || !sheet->is_hidden)) {
            reading->messages->sheet = document->sheet_count > 1 ? sheet->name : NULL;
            has_table =
                jb_table_read(sheet, reading, is_chosen || document->sheet_count == 1) || has_table;
            tried++;
        }
    }
    reading->messages->row = 0;
    if (!has_table && (tried > 0 || !is_chosen)) {
        jb_map_fail(
            reading->messages,
            "no header with an address and a name in the first %d rows. Name the columns with "
            "--column address=HEADING --column name=HEADING%s",
            JB_MAP_MAX_TITLE_ROWS, document->sheet_count > 1 ? ", and the sheet with --sheet" : "");
    }
}

const struct jb_map_format jb_format_list = {
    .name = "a register list",
    .has_columns = true,

    .read = read_all,
};
