/* jb_table_compare_rows of row.h. */
#include "dissectors/maps/table/row.h"

/* "Voltage L1" and "Voltage L2": alike but for one letter or digit. */
static bool are_siblings(const char *one, const char *other)
{
    size_t differences = 0;
    size_t length = 0;
    for (; one[length] != '\0' && other[length] != '\0'; length++) {
        differences += one[length] != other[length];
    }
    return one[length] == other[length] && differences == 1 && length > 2;
}

static bool holds_a_scale(const struct jb_row *row)
{
    return jb_cell_has(row->draft.name, JB_WORDS(SCALE_REGISTER)) ||
           strcmp(jb_row_cell(row, JB_COLUMN_TYPE), "sunssf") == 0;
}

/* As in SunSpec, where W_SF holds the power of ten of W. */
static void check_scaled_by_registers(struct jb_table *table)
{
    struct jb_row *const end = table->rows + table->count;
    const struct jb_row *holder = NULL;
    for (const struct jb_row *row = table->rows; row < end && holder == NULL; row++) {
        holder = !row->is_dropped && holds_a_scale(row) ? row : NULL;
    }
    for (struct jb_row *row = table->rows; holder != NULL && row < end; row++) {
        if (jb_row_lacks_scale(row) && jb_row_is_measured(row) && !holds_a_scale(row)) {
            jb_row_show_raw(row, holder->draft.name, "another register may hold its scale",
                            JB_GIVE_A_SCALE);
        }
    }
}

/* Whether a column of small numbers is 0 just where there is no unit, as decimals are. */
static bool follows_units(const struct jb_table *table, size_t place)
{
    size_t counts[2][2] = {{0}};
    for (const struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        const char first = *jb_sheet_cell(row->cells, place);
        counts[*row->draft.unit != '\0'][first >= '1' && first <= '9'] +=
            jb_row_is_whole_number(row);
    }
    const bool is_too_short_to_tell =
        table->count <= 2 && table->layout.contents[place].traits[JB_TRAIT_ONE] == 0;
    return is_too_short_to_tell ||
           (counts[0][0] > 0 && counts[0][1] == 0 && counts[1][1] > counts[1][0]);
}

static void check_small_numbers(struct jb_table *table)
{
    const struct jb_layout *const layout = &table->layout;
    for (size_t place = 0; place < layout->width; place++) {
        const struct jb_heading *const heading = &layout->headings[place];
        if (layout->is_used[place] || JB_HEADING_HAS(heading, HARMLESS_HEADING) ||
            heading->scores[JB_COLUMN_ADDRESS] > 0 || heading->scores[JB_COLUMN_LENGTH] > 0 ||
            heading->scores[JB_COLUMN_TABLE] > 0 ||
            !jb_contents_are(&layout->contents[place], JB_TRAIT_SMALL, 100) ||
            !follows_units(table, place)) {
            continue;
        }
        for (struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
            if (jb_row_lacks_scale(row)) {
                jb_row_check_column(row, place);
            }
        }
    }
}

/* A tool may call a register "float" for the tenths that it shows. */
static void check_shown_floats(struct jb_table *table)
{
    size_t scaled = 0;
    for (const struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        const bool is_float = row->draft.shape.width == JB_WIDTH_OF_FLOAT;
        const bool has_tenths =
            jb_is_near(row->draft.scale, 0.1) || jb_is_near(row->draft.scale, 0.01);
        if (is_float ? !has_tenths || row->gap == 2 || row->span != 0 : has_tenths) {
            return;
        }
        scaled += is_float;
    }
    for (struct jb_row *row = table->rows; scaled > 1 && row < table->rows + table->count; row++) {
        if (row->draft.shape.width == JB_WIDTH_OF_FLOAT &&
            *jb_row_cell(row, JB_COLUMN_LENGTH) == '\0') {
            jb_row_show_raw(row, NULL,
                            "with such a scale, its float may be a whole number on the wire",
                            "write s16 or f32");
        }
    }
}

static bool is_at_same_place(const struct jb_row *row, const struct jb_row *other)
{
    return other != NULL && other->draft.address == row->draft.address &&
           other->draft.shape.bits == 0;
}

/* `above` and `below` are NULL at the table's ends. */
static void check_row(struct jb_row *row, const struct jb_row *above, const struct jb_row *below)
{
    const struct jb_draft *const draft = &row->draft;
    const struct jb_layout *const layout = &row->table->layout;
    /* With no types and no sizes, only the room after a counter shows its second word. */
    const bool has_room =
        row->gap == 2 || (row->gap == 1 && below != NULL && *below->draft.name == '\0');
    if (!jb_layout_has(layout, JB_COLUMN_TYPE) && !jb_layout_has(layout, JB_COLUMN_LENGTH) &&
        jb_row_is_whole_number(row) && row->span == 0 && draft->shape.bits == 0 && has_room &&
        jb_cell_is(draft->unit, JB_WORDS(COUNTER_UNIT))) {
        jb_row_show_raw(row, NULL, "it has no type, and its address leaves room for two words",
                        "give it a type");
    }
    const bool is_next = below != NULL && !below->is_dropped && below->draft.shape.bits == 0 &&
                         below->draft.address == draft->address + row->gap && row->gap > 0;
    jb_row_assume(row, JB_ASSUME_OVERLAP,
                  is_next && row->gap < draft->shape.words && !layout->has_own_headings);
    /* Two bytes at one address: which is the high one? */
    if ((is_at_same_place(row, above) || is_at_same_place(row, below)) && row->shares_address &&
        draft->shape.bits == 0 &&
        jb_cell_is(jb_row_cell(row, JB_COLUMN_TYPE), JB_WORDS(BYTE_TYPE))) {
        jb_row_show_raw(row, NULL, "it is one of two bytes at its address",
                        "give it bits 8..15 or 0..7");
    }
}

void jb_table_compare_rows(struct jb_table *table)
{
    struct jb_row *const end = table->rows + table->count;
    bool has_scales = false;
    /* A cell that was merged over several rows is saved as CSV in the first only. */
    for (struct jb_row *row = table->rows + 1; row < end; row++) {
        const struct jb_draft *const above = &row[-1].draft;
        if ((above->scale != 1 || above->raw_reason != NULL) && jb_row_is_whole_number(row - 1) &&
            jb_row_lacks_scale(row) && *row->draft.unit == '\0' &&
            are_siblings(above->name, row->draft.name)) {
            jb_row_show_raw(row, NULL, "it may share the scale of the row above", JB_GIVE_A_SCALE);
        }
    }
    for (struct jb_row *row = table->rows; row < end; row++) {
        check_row(row, row > table->rows ? row - 1 : NULL, row + 1 < end ? row + 1 : NULL);
        has_scales = has_scales || (row->is_scaled && row->draft.scale != 1);
    }
    check_shown_floats(table);
    if (!has_scales) {
        check_scaled_by_registers(table);
        check_small_numbers(table);
    }
}
