/* jb_table_read_titles of row.h. */
#include "dissectors/maps/table/remarks.h"
#include "dissectors/maps/table/row.h"

struct span {
    struct jb_row *first;
    struct jb_row *end;
};

/* Where any row has a scale of its own, the title only explains those. */
static void check_scales(struct jb_table *table, const char *title, struct span span,
                         bool is_footnote)
{
    const struct jb_cell_words words = jb_words_of(title);
    if (!jb_remark_states_scale(&words) && !jb_words_have(&words, JB_WORDS(DECIMALS_IN_TITLE))) {
        return;
    }
    for (const struct jb_row *row = span.first; row < span.end; row++) {
        if (row->is_scaled) {
            return;
        }
    }
    const bool has_units = jb_layout_has(&table->layout, JB_COLUMN_UNIT);
    for (struct jb_row *row = span.first; row < span.end; row++) {
        if (jb_row_lacks_scale(row) && (!(is_footnote && has_units) || jb_row_is_measured(row))) {
            jb_row_show_raw(row, title, "a title or a footnote speaks of a scale", JB_GIVE_A_SCALE);
        }
    }
}

static void read_title(struct jb_table *table, const struct jb_sheet_row *title, struct span span,
                       bool is_footnote)
{
    enum { MOST_CELLS = 8 }; /* commas may have parted it */
    const bool is_of_all = span.first == table->rows && span.end == table->rows + table->count;
    for (size_t place = 0; place < JB_MIN(title->count, (size_t)MOST_CELLS); place++) {
        const struct jb_cell_words words = jb_words_of(title->cells[place]);
        if (is_of_all && table->reading->settings->word_order == JB_ORDER_UNSTATED &&
            jb_words_have(&words, JB_WORDS(LOW_FIRST))) {
            table->says_low_first = true;
            jb_map_notice(
                table->reading->messages,
                "a title says that the low word comes first. If not, add --word-order high");
        }
        table->hints_low_first = table->hints_low_first ||
                                 jb_words_have(&words, JB_WORDS(LOW_FIRST)) ||
                                 jb_words_have(&words, JB_WORDS(LITTLE_ENDIAN));
        check_scales(table, title->cells[place], span, is_footnote);
    }
}

/* A title among the rows is for those up to the next. */
static void read_sections(struct jb_table *table)
{
    struct jb_row *const end = table->rows + table->count;
    for (struct span span = {table->rows, table->rows}; span.first < end; span.first = span.end) {
        for (span.end++; span.end < end && span.end->cells == span.end[-1].cells + 1;) {
            span.end++;
        }
        const struct jb_sheet_row *const title = span.first->cells - 1;
        if (span.first->cells > table->layout.header.data && jb_sheet_filled(title) == 1) {
            read_title(table, title, span, false);
        }
    }
}

void jb_table_read_titles(struct jb_table *table)
{
    const struct jb_layout *const layout = &table->layout;
    const struct span all = {table->rows, table->rows + table->count};
    const struct jb_sheet_row *const rows = table->sheet->rows;
    const struct jb_sheet_row *const header =
        layout->header.upper != NULL ? layout->header.upper : layout->header.data;
    const struct jb_sheet_row *const foot = all.end[-1].cells + 1;
    for (size_t i = 0; i < JB_MAP_MAX_TITLE_ROWS && rows + i < header; i++) {
        if (jb_sheet_filled(rows + i) <= 2 || *rows[i].cells[0] == '#') {
            read_title(table, rows + i, all, false);
        }
    }
    for (size_t i = 0; i < JB_MAP_MAX_TITLE_ROWS && foot + i < layout->end; i++) {
        if (jb_sheet_filled(foot + i) <= 2) {
            read_title(table, foot + i, all, true);
        }
    }
    read_sections(table);
    check_scales(table, jb_header_text(&layout->header, layout->places[JB_COLUMN_UNIT]).text, all,
                 false);
}
