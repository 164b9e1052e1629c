/* jb_table_settle_shapes of row.h. */
#include "dissectors/maps/table/row.h"

/* A row with no type that only heads the rows below it, or goes on with the one above. */
static void drop_fillers(struct jb_table *table)
{
    bool has_begun = false;
    for (size_t i = 1; i < table->count; i++) {
        struct jb_row *const above = &table->rows[i - 1];
        struct jb_row *const row = &table->rows[i];
        const uint32_t step = row->draft.address - above->draft.address;
        has_begun = has_begun || (above->is_typed && above->draft.address > 0);
        /* A formula in the address column gives 0 for a row that only goes on with a note. */
        row->is_dropped |= row->draft.address == 0 && !row->is_typed && !row->is_under_word &&
                           has_begun && jb_sheet_filled(row->cells) == 2;
        if (row->is_under_word || above->is_under_word ||
            row->draft.spaces != above->draft.spaces) {
            continue;
        }
        if (step == 0 && !above->is_typed && row->is_typed &&
            row->draft.shape.coding != JB_CODING_BIT && row->draft.shape.bits == 0 &&
            *jb_row_cell(above, JB_COLUMN_UNIT) == '\0') {
            above->is_dropped = true;
        }
        if (step > 0 && step < above->draft.shape.words &&
            above->draft.shape.coding != JB_CODING_TEXT &&
            (*row->draft.name == '\0' || strcmp(row->draft.name, above->draft.name) == 0)) {
            *row = *above;
            row->is_dropped = true;
        }
    }
}

static void read_order(struct jb_row *row)
{
    const char *const words = jb_row_cell(row, JB_COLUMN_ORDER);
    const char *const bytes = jb_row_cell(row, JB_COLUMN_BYTE_ORDER);
    struct jb_shape *const shape = &row->draft.shape;
    struct jb_shape of_bytes = {0};
    if (shape->coding == JB_CODING_BIT) {
        return; /* the column is often filled all the way down */
    }
    const struct jb_heading *const heading =
        jb_layout_heading(&row->table->layout, JB_COLUMN_ORDER);
    const bool asks_swap = JB_HEADING_HAS(heading, LOW_FIRST_HEADING) ||
                           (JB_HEADING_HAS(heading, WORD) && JB_HEADING_HAS(heading, SWAP));
    if (asks_swap && (jb_cell_is(words, JB_WORDS(YES)) || jb_cell_is(words, JB_WORDS(NO)))) {
        /* The words of a little-endian type, such as <f, are swapped back. */
        const bool is_reversed = shape->order == JB_ORDER_LOW_FIRST && shape->low_byte_first;
        shape->order = jb_cell_is(words, JB_WORDS(YES)) != is_reversed ? JB_ORDER_LOW_FIRST
                                                                       : JB_ORDER_HIGH_FIRST;
    } else if (*words != '\0' && !jb_cell_is(words, JB_WORDS(NO)) &&
               !jb_order_named(words, false, shape)) {
        jb_row_show_raw(row, words, "its word order is not ABCD, CDAB, BADC or DCBA", NULL);
    }
    if (*bytes == '\0' || jb_cell_is(bytes, JB_WORDS(NO))) {
        return;
    }
    if (!jb_order_named(bytes, true, &of_bytes)) {
        jb_row_show_raw(row, bytes, "its byte order is not ABCD, CDAB, BADC or DCBA", NULL);
    } else if (*words != '\0') {
        shape->low_byte_first =
            shape->low_byte_first || of_bytes.low_byte_first || of_bytes.is_little;
    } else if (shape->order == JB_ORDER_UNSTATED) {
        shape->order = of_bytes.order;
        shape->low_byte_first = of_bytes.low_byte_first;
        shape->is_little = of_bytes.is_little;
    }
}

/* `has_signed_types`: an empty type then stands for the other kind. */
static void read_sign(struct jb_row *row, bool has_signed_types)
{
    const char *const marked = jb_row_cell(row, JB_COLUMN_SIGNED);
    const char *const least = jb_row_cell(row, JB_COLUMN_LEAST);
    const char *digits = least + strspn(least, "[( ");
    bool is_negative = jb_skip(&digits, "-|\u2212|\u00B1|+/-");
    const bool has_least = jb_is_digit(digits[*digits == ' ']) && strncmp(digits, "0x", 2) != 0;
    is_negative = is_negative && !(digits[0] == '0' && digits[1] != '.' && digits[1] != ',');
    enum jb_coding *const coding = &row->draft.shape.coding;
    const bool is_open = *coding == JB_CODING_EITHER;
    if (*marked != '\0' && (is_open || row->draft.shape.width != JB_WIDTH_FIXED)) {
        *coding = jb_cell_is(marked, JB_WORDS(YES)) || jb_cell_is(marked, JB_WORDS(SIGNED_MARK))
                      ? JB_CODING_SIGNED
                      : JB_CODING_UNSIGNED;
    } else if (is_open && has_least) {
        *coding = is_negative ? JB_CODING_SIGNED : JB_CODING_UNSIGNED;
    } else if (is_open && (row->draft.shape.bits != 0 || (!row->is_typed && has_signed_types))) {
        *coding = JB_CODING_UNSIGNED;
    } else if (*coding == JB_CODING_UNSIGNED && has_least && is_negative &&
               row->draft.shape.bits == 0 && *jb_row_cell(row, JB_COLUMN_OFFSET) == '\0') {
        /* A "word" is only a size, but a u16 and such a range contradict each other. */
        *coding = jb_cell_is(jb_row_cell(row, JB_COLUMN_TYPE), JB_WORDS(SIZE_TYPE))
                      ? JB_CODING_SIGNED
                      : JB_CODING_EITHER;
    }
}

/* Where a column has bit 16 and no bit 0, and nothing is wider than a word. */
static bool counts_bits_from_1(const struct jb_table *table)
{
    bool has_16 = false;
    for (const struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        const char *cell = jb_row_cell(row, JB_COLUMN_BIT);
        uint32_t first = 0;
        uint32_t count = 0;
        if (jb_read_bits(&cell, &first, &count)) {
            if (first == 0 || first + count > 17) {
                return false;
            }
            has_16 = has_16 || (first + count == 17 && row->shares_address);
        }
    }
    return has_16;
}

/* Under a heading such as "Bit length"; else 1. */
static uint32_t stated_bits(const struct jb_row *row)
{
    uint32_t count = 0;
    const bool is_stated =
        jb_cell_whole(jb_row_cell(row, JB_COLUMN_LENGTH), 0, &count) == NULL && count >= 2 &&
        count <= 15 &&
        JB_HEADING_HAS(jb_layout_heading(&row->table->layout, JB_COLUMN_LENGTH), BITS);
    return is_stated ? count : 1;
}

static void read_bits(struct jb_row *row, bool is_from_1)
{
    const char *const cell = jb_row_cell(row, JB_COLUMN_BIT);
    const char *const mask = jb_row_cell(row, JB_COLUMN_MASK);
    struct jb_shape *const shape = &row->draft.shape;
    const char *rest = cell;
    uint32_t first = 0;
    uint32_t count = 1;
    if (*cell != '\0' && jb_cell_whole(cell, 0, &first) != NULL &&
        (!jb_read_bits(&rest, &first, &count) || *rest != '\0')) {
        jb_row_leave_out(row, cell, "the bit is not a number or a range such as 4..6");
    }
    count = count == 1 && shape->coding != JB_CODING_BIT ? stated_bits(row) : count;
    /* Some lists fill the column with 0 for whole words. */
    const bool is_filler = first == 0 && count == 1 && shape->coding != JB_CODING_BIT &&
                           shape->bits == 0 && !row->is_under_word && row->is_typed &&
                           !row->shares_address;
    if (*cell != '\0' && !is_filler && shape->coding != JB_CODING_TEXT &&
        shape->coding != JB_CODING_FLOAT) {
        shape->bit = first - is_from_1;
        jb_row_assume(row, JB_ASSUME_BITS_FROM_1, is_from_1);
        shape->bits =
            count == 1 && shape->coding != JB_CODING_BIT ? JB_MAX(shape->bits, 1U) : count;
    }
    if (*mask != '\0' && shape->bits == 0 && (row->draft.spaces & JB_BIT_TABLES) == 0 &&
        (jb_cell_whole(mask, 0, &first) != NULL || (first != 0 && !jb_shape_mask(shape, first)))) {
        jb_row_show_raw(row, mask, "its mask is not of bits side by side", NULL);
    }
}

/* In 4xxxx numbering, the first digit has yet to name the table. */
static bool is_in_bit_table(const struct jb_draft *draft)
{
    if (draft->spaces != 0 || jb_draft_numbering(draft) != JB_NUMBERING_4XXXX) {
        return (draft->spaces & JB_BIT_TABLES) != 0;
    }
    return draft->address < (draft->has_six_digits || draft->address >= 100000 ? 200000U : 20000U);
}

void jb_table_settle_shapes(struct jb_table *table)
{
    size_t untyped = 0;
    size_t signed_rows = 0;
    if (!table->layout.is_ours) {
        drop_fillers(table);
    }
    for (struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        const struct jb_shape *const shape = &row->draft.shape;
        const bool holds_one_bit = (row->draft.spaces & JB_BIT_TABLES) != 0 &&
                                   shape->coding <= JB_CODING_EITHER && shape->words == 1 &&
                                   shape->bit == 0;
        if (holds_one_bit || (!row->is_typed && is_in_bit_table(&row->draft))) {
            row->draft.shape = (struct jb_shape){.coding = JB_CODING_BIT};
        }
        untyped += !row->is_typed && !row->is_dropped && !row->is_under_word;
        signed_rows += row->draft.shape.coding == JB_CODING_SIGNED;
    }
    jb_table_settle_widths(table);
    const bool is_from_1 = counts_bits_from_1(table);
    const struct jb_shape *word = NULL;
    for (struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        read_order(row);
        read_bits(row, is_from_1);
        if (row->draft.shape.coding <= JB_CODING_EITHER) {
            read_sign(row, signed_rows > 0 && 3 * untyped > table->count);
        }
        if (word != NULL && row->draft.shape.bits != 0 && row->shares_address &&
            row->draft.shape.words <= 1 &&
            (row->is_under_word || (!table->layout.is_ours && word->words > 1))) {
            row->draft.shape.words = word->words;
            row->draft.shape.order = word->order;
        }
        const bool goes_on =
            row + 1 < table->rows + table->count && row[1].draft.address == row->draft.address;
        word = row->draft.shape.bits == 0 ? &row->draft.shape : word;
        word = goes_on ? word : NULL;
    }
}
