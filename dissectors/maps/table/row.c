/* Which rows are values, and what they say in so many words. */
#include "dissectors/maps/table/row.h"

const char *jb_row_cell(const struct jb_row *row, enum jb_column column)
{
    const size_t place = row->table->layout.places[column];
    const char *cell = jb_sheet_cell(row->cells, place);
    if (*cell == '\0' && row->table->defaults != NULL && row->cells > row->table->defaults) {
        cell = jb_sheet_cell(row->table->defaults, place);
    }
    return jb_cell_is_blank(cell) ? "" : cell;
}

void jb_row_leave_out(struct jb_row *row, const char *cell, const char *cause)
{
    row->draft.reading->messages->row = row->cells->number;
    if (!row->is_dropped) {
        jb_draft_leave_out(&row->draft, cell, cause);
    }
    row->is_dropped = true;
}

void jb_row_show_raw(struct jb_row *row, const char *cell, const char *why, const char *remedy)
{
    row->draft.reading->messages->row = row->cells->number;
    if (!row->is_dropped) {
        jb_draft_show_raw(&row->draft, cell, why, remedy);
    }
}

void jb_row_add(struct jb_row *row)
{
#define WORDS_OF(name, why, remedy) {why, remedy},
    static const char *const words[][2] = {JB_ASSUMPTIONS(WORDS_OF)};
    row->draft.reading->messages->row = row->cells->number;
    for (size_t i = 0; i < JB_COUNT(words) && !row->table->layout.is_ours; i++) {
        if ((row->assumptions >> i & 1U) != 0) {
            jb_draft_assume(&row->draft, words[i][0], words[i][1]);
        }
    }
    jb_draft_add(&row->draft);
}

uint32_t jb_section_spaces(const char *title)
{
    /* A bare "Input" is as likely a group of signals. */
    const struct jb_cell_words words = jb_words_of(strlen(title) < 80 ? title : "");
    if (jb_words_have(&words, JB_WORDS(DISCRETE_TITLE))) {
        return 1U << JB_SPACE_DISCRETE;
    }
    return jb_words_have(&words, JB_WORDS(TABLE_TITLE)) ? jb_table_named(title) : 0;
}

static const char *name_of(const struct jb_row *row)
{
    const struct jb_layout *const layout = &row->table->layout;
    const char *const name = jb_sheet_cell(row->cells, layout->places[JB_COLUMN_NAME]);
    for (size_t i = 0; jb_cell_is_blank(name) && i < layout->names.count; i++) {
        const char *const other = jb_sheet_cell(row->cells, layout->names.at[i]);
        if (!jb_cell_is_blank(other)) {
            return other;
        }
    }
    return name;
}

static bool is_reserved(const char *name)
{
    return jb_cell_is_blank(name) || (strlen(name) < 32 && jb_cell_has(name, JB_WORDS(RESERVED)));
}

/* #REF! and #### are a spreadsheet's errors, not comments. */
static bool is_comment(const struct jb_row *row)
{
    const char *const first = row->cells->cells[0];
    return ((first[0] == '#' && first[1] != '#' && (first[1] < 'A' || first[1] > 'Z')) ||
            strncmp(first, "//", 2) == 0) &&
           (row->table->layout.places[JB_COLUMN_ADDRESS] == 0 || !jb_is_digit(first[1]));
}

/* A separator inside a cell that is not quoted shifts the cells after it. */
static bool is_shifted(const struct jb_row *row)
{
    const struct jb_layout *const layout = &row->table->layout;
    const char *const unit = jb_row_cell(row, JB_COLUMN_UNIT);
    if (row->table->sheet->separator == 0 || layout->header.upper == NULL ||
        row->cells->written <= layout->header.upper->written) {
        return false;
    }
    if (row->table->sheet->separator == ',' && *unit != '\0' &&
        unit[strspn(unit, JB_DIGITS)] == '\0') {
        return true;
    }
    /* No harm is done where the surplus can be the tail of a note in the last column. */
    const size_t last = layout->header.upper->written - 1U;
    const size_t scale = layout->places[JB_COLUMN_SCALE];
    const bool may_be_decimals =
        scale != JB_NO_PLACE && jb_is_digit(*jb_sheet_cell(row->cells, scale + 1)) &&
        !jb_contents_are(&layout->contents[scale + 1], JB_TRAIT_NUMBER, 50);
    return row->cells->count > last + 1 &&
           2 * layout->contents[last + 1].filled <= layout->contents[last + 1].rows + 1 &&
           (layout->is_used[last] || may_be_decimals);
}

static void read_table(struct jb_row *row)
{
    const char *const named = jb_row_cell(row, JB_COLUMN_TABLE);
    const char *const functions = jb_row_cell(row, JB_COLUMN_FUNCTION);
    const bool may_be_bit =
        !row->is_typed || (row->draft.shape.coding == JB_CODING_BIT && row->draft.shape.bits == 0);
    /* With no heading for it, "input" may be what a tool makes of the value. */
    const struct jb_layout *const layout = &row->table->layout;
    const bool gives_way = *named != '\0' && *functions != '\0' &&
                           !layout->is_chosen[JB_COLUMN_TABLE] &&
                           jb_layout_heading(layout, JB_COLUMN_TABLE)->scores[JB_COLUMN_TABLE] == 0;
    if (*named != '\0' && !gives_way) {
        row->draft.spaces = jb_table_named(named);
        if (row->draft.spaces == 0) {
            jb_row_leave_out(row, named, "the table is not holding, input, coil or discrete");
        }
    } else if (*functions != '\0') {
        row->draft.spaces = jb_tables_of_functions(functions);
        if (row->draft.spaces == 0) {
            jb_row_leave_out(row, functions, "the function code reads or writes no table");
        }
    } else if (row->draft.spaces == 0 && row->table->follows_sections &&
               (may_be_bit || (row->table->section_spaces & JB_WORD_TABLES) != 0)) {
        row->draft.spaces = row->table->section_spaces;
    }
}

/* With no address of its own: "3" in the bit column, or "Bit 3" as its address or name. */
static bool take_bit_row(struct jb_row *row, const char *address)
{
    const struct jb_table *const table = row->table;
    const char *const bits = jb_row_cell(row, JB_COLUMN_BIT);
    const char *rest = *address != '\0' ? address : row->draft.name;
    uint32_t first = 0;
    uint32_t count = 0;
    const bool is_marked =
        jb_starts_any_case(rest, "bit", 3) && jb_read_bits(&rest, &first, &count);
    if (table->word == 0 || table->layout.is_ours ||
        (!is_marked && (*bits == '\0' || *address != '\0'))) {
        return false;
    }
    const struct jb_row *const word = &table->rows[table->word - 1];
    if (is_marked && *address == '\0' && rest[strspn(rest, " :=-")] != '\0') {
        row->draft.name = rest + strspn(rest, " :=-");
    }
    row->is_under_word = true;
    row->draft.address = word->draft.address;
    row->draft.is_hex = word->draft.is_hex;
    row->draft.has_six_digits = word->draft.has_six_digits;
    row->draft.spaces = word->draft.spaces;
    row->is_modicon = word->is_modicon;
    row->draft.shape = (struct jb_shape){.bit = first, .bits = count};
    return true;
}

/* A section's title, a footnote or a total. */
static void take_remark(const struct jb_row *row, bool is_silent)
{
    const char *const *first = row->cells->cells;
    while (**first == '\0') {
        first++;
    }
    if (jb_section_spaces(*first) != 0) {
        row->table->section_spaces = jb_section_spaces(*first);
    } else if (!is_silent && !jb_cell_is_blank(*first)) {
        jb_map_trouble(row->draft.reading->messages, JB_COST_NOTHING, NULL,
                       "skipped, with no address");
    }
}

/* False if the row is no value. */
static bool read_address(struct jb_row *row)
{
    struct jb_table *const table = row->table;
    const char *const cell = jb_row_cell(row, JB_COLUMN_ADDRESS);
    struct jb_address_cell address;
    const char *fault = jb_cell_address(
        cell, jb_layout_is_hex(&table->layout, table->layout.places[JB_COLUMN_ADDRESS]),
        table->decimal_mark, &address);
    const struct jb_shape *const shape = &row->draft.shape;
    if (fault == NULL && address.bit != JB_ABSENT && row->is_typed &&
        shape->coding != JB_CODING_BIT && shape->bits == 0 && strpbrk(cell, "bB:") == NULL) {
        fault = "is not a whole number";
    }
    if (fault == NULL && jb_sheet_filled(row->cells) > 1) {
        row->draft.address = address.first;
        row->draft.is_hex = address.is_hex;
        row->draft.has_six_digits = address.has_six_digits;
        row->draft.spaces = address.spaces;
        row->span = address.span;
        row->is_modicon = address.is_modicon;
        if (address.bit != JB_ABSENT) {
            row->draft.shape.bit = (uint32_t)address.bit;
            row->draft.shape.bits = JB_MAX(row->draft.shape.bits, 1U);
        }
        table->word = table->count + 1;
        return true;
    }
    if (take_bit_row(row, cell)) {
        return true;
    }
    if (fault != NULL && (row->is_typed || (jb_is_digit(*cell) && *row->draft.name != '\0')) &&
        !(*row->draft.name != '\0' && is_reserved(row->draft.name))) {
        jb_map_trouble(table->reading->messages, JB_COST_ROW, *cell != '\0' ? cell : NULL,
                       "the address %s", *cell != '\0' ? fault : "is missing");
        table->word = 0;
    } else {
        take_remark(row, false);
    }
    return false;
}

/* A kind of entity is no type. Nor is "temp" among such, where the row has its own scale. */
static bool is_only_a_kind(const struct jb_row *row, const char *type)
{
    const struct jb_layout *const layout = &row->table->layout;
    const bool is_scaled =
        strpbrk(type, JB_DIGITS) == NULL && jb_is_digit(*jb_row_cell(row, JB_COLUMN_SCALE));
    return (is_scaled || jb_cell_is(type, JB_WORDS(ENTITY_KIND))) &&
           !jb_contents_are(&layout->contents[layout->places[JB_COLUMN_TYPE]], JB_TRAIT_TYPE, 40);
}

/* One row called DEFAULT with no address. With a second, it is open which rows each is for. */
static const struct jb_sheet_row *find_defaults(const struct jb_layout *layout)
{
    const struct jb_sheet_row *found = NULL;
    for (const struct jb_sheet_row *row = layout->header.data; row < layout->end; row++) {
        if (strcmp(jb_sheet_cell(row, layout->places[JB_COLUMN_NAME]), "DEFAULT") == 0 &&
            *jb_sheet_cell(row, layout->places[JB_COLUMN_ADDRESS]) == '\0') {
            if (found != NULL) {
                return NULL;
            }
            found = row;
        }
    }
    return found;
}

static void take_row(struct jb_row *row)
{
    struct jb_table *const table = row->table;
    const char *const type = jb_row_cell(row, JB_COLUMN_TYPE);
    row->draft.name = name_of(row);
    row->is_typed = jb_cell_type(type, &row->draft.shape, &row->type_scale);
    if (!row->is_typed) {
        row->draft.shape = (struct jb_shape){.coding = JB_CODING_EITHER};
    }
    if (is_comment(row) || row->cells == table->defaults) {
        take_remark(row, true);
        return;
    }
    if (!read_address(row)) {
        return;
    }
    row->is_dropped = !table->layout.is_ours &&
                      (!row->is_typed || row->is_under_word || row->span > 1) &&
                      is_reserved(row->draft.name);
    if (is_shifted(row)) {
        jb_row_leave_out(row, NULL,
                         "it has more cells than the header (put quotes round a cell "
                         "that holds the separator)");
    }
    if (!row->is_typed && *type != '\0' && !row->is_under_word && !is_only_a_kind(row, type)) {
        jb_row_leave_out(row, type,
                         "the type is not u16, s16, u32, s32, u64, s64, f32, f64, bcd, "
                         "bit or text (--column type=HEADING takes another column)");
    }
    if (!row->is_under_word) {
        read_table(row);
    }
    table->rows =
        jb_array_add(table->rows, &table->count, row, sizeof *row, table->reading->messages);
}

void jb_table_gather(struct jb_table *table)
{
    table->word = 0;
    table->defaults = find_defaults(&table->layout);
    for (const struct jb_sheet_row *cells = table->layout.header.data; cells < table->layout.end;
         cells++) {
        table->reading->messages->row = cells->number;
        take_row(&(struct jb_row){table, cells, .draft.reading = table->reading});
    }
}
