#include "dissectors/maps/table/row.h"
#include "dissectors/model/csv.h"

#include <stdlib.h>

enum { MOST_TABLES = 64 }; /* in one sheet, with headers that differ */

static char decimal_mark_of(const struct jb_table *table)
{
    const size_t *const places = table->layout.places;
    bool has_point = false;
    bool has_comma = false;
    for (const struct jb_sheet_row *row = table->layout.header.data; row < table->layout.end;
         row++) {
        const char scale = jb_cell_decimal_mark(jb_sheet_cell(row, places[JB_COLUMN_SCALE]));
        const char offset = jb_cell_decimal_mark(jb_sheet_cell(row, places[JB_COLUMN_OFFSET]));
        has_point = has_point || scale == '.' || offset == '.';
        has_comma = has_comma || scale == ',' || offset == ',';
    }
    if (has_point != has_comma) {
        return has_point ? '.' : ',';
    }
    /* Those who part cells with commas write decimal points. */
    return !has_point && (table->sheet->separator == ',' || table->sheet->separator == 0) ? '.' : 0;
}

/* The tables that the sheet's name and its titles name. One title alone may mean less. */
static void find_sections(struct jb_table *table, const struct jb_sheet_row *data)
{
    const struct jb_sheet *const sheet = table->sheet;
    const uint32_t of_name = sheet->name != NULL ? jb_table_named(sheet->name) : 0;
    uint32_t named = 0;
    table->section_spaces = of_name;
    for (const struct jb_sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count;
         row++) {
        const uint32_t spaces =
            jb_sheet_filled(row) == 1 ? jb_section_spaces(row->cells[row->count - 1]) : 0;
        named |= jb_count_bits(spaces) == 1 ? spaces : 0;
        table->section_spaces = spaces != 0 && row < data ? spaces : table->section_spaces;
    }
    table->follows_sections = of_name != 0 || jb_count_bits(named) > 1;
    if (table->follows_sections) {
        jb_map_explain(table->reading->messages,
                       "A title such as \"Input registers\" gives the table of its rows.");
    }
}

static bool is_in_line_with_words(const struct jb_table *table, const struct jb_row *row)
{
    enum { MOST_IN_A_RUN = 16 };
    const struct jb_row *first = row;
    const struct jb_row *last = row;
    const struct jb_row *const end = table->rows + table->count;
    while (first > table->rows && row - first < MOST_IN_A_RUN &&
           first->draft.shape.coding == JB_CODING_BIT &&
           first[-1].draft.address + JB_MAX(first[-1].draft.shape.words, 1U) ==
               first->draft.address) {
        first--;
    }
    while (last + 1 < end && last - row < MOST_IN_A_RUN &&
           last->draft.shape.coding == JB_CODING_BIT &&
           last[1].draft.address == last->draft.address + 1) {
        last++;
    }
    return first->draft.shape.coding != JB_CODING_BIT || last->draft.shape.coding != JB_CODING_BIT;
}

static void add_row(struct jb_row *row)
{
    struct jb_draft *const draft = &row->draft;
    const struct jb_layout *const layout = &row->table->layout;
    jb_row_assume(row, JB_ASSUME_ADDRESS_COLUMN,
                  jb_layout_heading(layout, JB_COLUMN_ADDRESS)->scores[JB_COLUMN_ADDRESS] == 0 &&
                      !layout->is_chosen[JB_COLUMN_ADDRESS]);
    if (row->table->says_low_first && draft->shape.order == JB_ORDER_UNSTATED) {
        draft->shape.order = JB_ORDER_LOW_FIRST;
    }
    const bool lacks_order = draft->shape.words > 1 && draft->shape.order == JB_ORDER_UNSTATED &&
                             !draft->shape.is_little &&
                             draft->reading->settings->word_order == JB_ORDER_UNSTATED;
    if (lacks_order && row->table->hints_low_first) {
        jb_row_show_raw(row, NULL, "the list hints that the low word comes first",
                        "--word-order low or high");
    } else if (lacks_order && row->table->sheet->is_of_records) {
        jb_row_show_raw(row, NULL, "its word order is not in the file", "--word-order low or high");
    }
    /* Under our own headings, or one for the order, an empty cell means the high word first. */
    jb_row_assume(row, JB_ASSUME_HIGH_FIRST,
                  lacks_order && !layout->has_own_headings &&
                      !jb_layout_has(layout, JB_COLUMN_ORDER));
    jb_row_add(row);
    /* Without a table, a bool with a size, or in line with words, is as likely a register. */
    if (draft->shape.coding == JB_CODING_BIT && draft->shape.bits == 0 && draft->spaces == 0 &&
        !row->shares_address && !row->table->layout.is_ours &&
        jb_draft_numbering(draft) != JB_NUMBERING_4XXXX &&
        (*jb_row_cell(row, JB_COLUMN_LENGTH) != '\0' || is_in_line_with_words(row->table, row))) {
        draft->spaces = JB_WORD_TABLES;
        jb_draft_add(draft);
    }
}

/* Without sure headings, a sheet is a map only if it has types, units, scales or tables. */
static bool is_a_map(const struct jb_layout *layout, bool is_meant)
{
    const struct jb_contents *const contents = layout->contents;
    const size_t *const places = layout->places;
    const size_t address = places[JB_COLUMN_ADDRESS];
    const bool is_sure = layout->headings[address].scores[JB_COLUMN_ADDRESS] >= JB_SCORE_LIKELY;
    const bool has_signs =
        jb_contents_are(&contents[places[JB_COLUMN_TYPE]], JB_TRAIT_TYPE, 40) ||
        jb_contents_are(&contents[places[JB_COLUMN_UNIT]], JB_TRAIT_UNIT, 20) ||
        jb_contents_are(&contents[places[JB_COLUMN_TABLE]], JB_TRAIT_TABLE, 90) ||
        jb_contents_are(&contents[address], JB_TRAIT_PREFIXED, 50) ||
        jb_layout_heading(layout, JB_COLUMN_SCALE)->scores[JB_COLUMN_SCALE] >= JB_SCORE_SURE;
    return address != JB_NO_PLACE && jb_layout_has(layout, JB_COLUMN_NAME) &&
           (layout->is_chosen[JB_COLUMN_ADDRESS] || is_sure || (is_meant && has_signs));
}

/* Our own CSV has had apostrophes against formulas since it has had the column "raw because". */
static void remove_formula_guards(const struct jb_table *table)
{
    const struct jb_layout *const layout = &table->layout;
    if (!layout->is_ours || !jb_layout_has(layout, JB_COLUMN_RAW_REASON)) {
        return;
    }
    for (const struct jb_sheet_row *row = layout->header.data; row != NULL && row < layout->end;
         row++) {
        for (size_t place = 0; place < row->count; place++) {
            const char *const cell = row->cells[place];
            char *const copy = strchr(cell, '\'') != NULL
                                   ? jb_pool_copy(table->reading->pool, cell, strlen(cell) + 1)
                                   : NULL;
            if (copy != NULL) {
                jb_csv_remove_guards(copy);
                row->cells[place] = copy;
            }
        }
    }
}

static bool read_table(struct jb_table *table, bool is_meant)
{
    struct jb_layout *const layout = &table->layout;
    struct jb_map_messages *const messages = table->reading->messages;
    messages->row = layout->header.upper != NULL ? layout->header.upper->number : 0;
    const char *const missing = jb_layout_find(layout, table->reading->settings);
    if (missing != NULL) {
        return is_meant && jb_map_fail(messages, "--column names %s, which is no heading here",
                                       jb_excerpt_of(missing).text);
    }
    if (!is_a_map(layout, is_meant)) {
        return false;
    }
    if (messages->row != 0) {
        jb_map_explain(messages, "The header is row %zu%s%s:", messages->row,
                       messages->sheet != NULL ? " of sheet " : "",
                       messages->sheet != NULL ? jb_excerpt_of(messages->sheet).text : "");
    }
    jb_layout_explain(layout, messages);
    table->decimal_mark = decimal_mark_of(table);
    table->count = 0;
    table->hints_low_first = table->says_low_first = false;
    remove_formula_guards(table);
    jb_table_gather(table);
    if (table->count == 0) {
        return true;
    }
    jb_table_settle_numbering(table);
    jb_table_settle_shapes(table);
    jb_table_settle_scales(table);
    jb_table_read_spans(table);
    jb_table_read_notes(table);
    if (!layout->is_ours) {
        jb_table_read_titles(table);
        jb_table_join_halves(table);
        jb_table_compare_rows(table);
    }
    for (struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        if (!row->is_dropped) {
            add_row(row);
        }
    }
    return true;
}

/* A header that comes again, perhaps cut short or in other letters. */
static bool repeats(const struct jb_header *header, const struct jb_sheet_row *row)
{
    for (size_t place = 0; header->upper != NULL && place < row->count; place++) {
        if (*row->cells[place] != '\0' && !jb_header_says(header, place, row->cells[place])) {
            return false;
        }
    }
    return header->upper != NULL;
}

/* A table ends with the sheet, or at a header unlike its own, which goes into `next`. */
static const struct jb_sheet_row *find_end(const struct jb_sheet *sheet,
                                           const struct jb_header *header, struct jb_header *next)
{
    const struct jb_sheet_row *row = header->data;
    while (
        row != NULL && row < sheet->rows + sheet->row_count &&
        (jb_is_digit(*row->cells[0]) || !jb_header_at(sheet, row, next) || repeats(header, row))) {
        row++;
    }
    return row;
}

bool jb_table_read(const struct jb_sheet *sheet, struct jb_map_reading *reading, bool is_meant)
{
    struct jb_table *const table = sheet->row_count > 0 ? calloc(1, sizeof *table) : NULL;
    if (table == NULL) {
        return sheet->row_count > 0 && jb_map_fail(reading->messages, "out of memory");
    }
    table->reading = reading;
    table->sheet = sheet;
    struct jb_header header = jb_header_find(sheet, reading->settings);
    const struct jb_sheet_row *const sheet_end = sheet->rows + sheet->row_count;
    bool has_table = false;
    find_sections(table, header.data);
    for (size_t count = 1; !reading->messages->failed; count++) {
        struct jb_header next = {0};
        memset(&table->layout, 0, sizeof table->layout);
        table->layout.header = header;
        table->layout.end =
            reading->settings->is_stored ? sheet_end : find_end(sheet, &header, &next);
        has_table = read_table(table, is_meant && !has_table) || has_table;
        if (table->layout.end == sheet_end) {
            break;
        }
        if (count == MOST_TABLES) {
            jb_map_fail(reading->messages, "a sheet has at most %d tables with different headers",
                        MOST_TABLES);
        }
        header = next;
    }
    free(table->rows);
    free(table);
    return has_table;
}
