/* jb_table_settle_numbering of row.h. */
#include "dissectors/maps/table/row.h"

/* Whether the number counts from 1, or from 40001 or 40000 or the like, which names a table. */
static bool is_number_of(uint32_t number, uint32_t wire, uint32_t *spaces)
{
    const uint32_t difference = number - wire;
    const uint32_t span = difference >= 100000 ? 100000 : 10000;
    *spaces =
        difference >= span && difference % span <= 1 ? jb_tables_of_prefix(difference / span) : 0;
    return difference == 1 || *spaces != 0;
}

/* One way to read a second column of addresses. */
struct second_column {
    size_t place;
    bool is_hex;
    bool is_wire; /* or else the first column is */
    bool is_open; /* 40001 beside 1, which may be on the wire or count from 1 */
};

struct address_pair {
    uint32_t number;
    uint32_t wire;
};

static bool read_pair(const struct jb_row *row, struct second_column second,
                      struct address_pair *pair)
{
    struct jb_address_cell other;
    const char *cell = jb_sheet_cell(row->cells, second.place);
    /* The first column is its own second in "40001 (0)". */
    if (second.place == row->table->layout.places[JB_COLUMN_ADDRESS]) {
        cell = strchr(cell, '(') != NULL ? strchr(cell, '(') + 1 : "";
    }
    if (jb_cell_address(jb_piece_of(cell, strcspn(cell, "()")).text, second.is_hex,
                        row->table->decimal_mark, &other) != NULL) {
        return false;
    }
    pair->number = second.is_wire ? row->draft.address : other.first;
    pair->wire = second.is_wire ? other.first : row->draft.address;
    return true;
}

/* Whether in nearly every row the one column has the wire address of the other's number. */
static bool shows_wire(const struct jb_table *table, struct second_column *second)
{
    size_t compared = 0;
    size_t related = 0;
    size_t from_zero = 0;
    for (const struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        struct address_pair pair;
        uint32_t spaces = 0;
        if (read_pair(row, *second, &pair)) {
            compared++;
            related += is_number_of(pair.number, pair.wire, &spaces);
            from_zero += spaces != 0 && (pair.number - pair.wire) % 10 == 0;
        }
    }
    second->is_open = 2 * from_zero >= related && !second->is_hex && !table->rows->draft.is_hex;
    /* Where it is open, the user's numbering is of the first column. */
    return related > 0 && 10 * related >= 9 * compared && 2 * compared > table->count &&
           !(second->is_open &&
             (second->is_wire || table->reading->settings->numbering == JB_NUMBERING_4XXXX));
}

static bool find_wire(const struct jb_table *table, size_t place, struct second_column *second)
{
    const bool is_hex = jb_layout_is_hex(&table->layout, place) ||
                        jb_contents_are(&table->layout.contents[place], JB_TRAIT_BARE_HEX, 0);
    bool is_found = false;
    for (unsigned way = is_hex ? 2 : 0; way < 4 && !is_found; way++) {
        *second = (struct second_column){place, .is_hex = way >= 2, .is_wire = way % 2 == 0};
        is_found = shows_wire(table, second);
    }
    return is_found;
}

static void take_wire(struct jb_table *table, struct second_column second)
{
    const struct jb_heading *const heading = jb_layout_heading(&table->layout, JB_COLUMN_ADDRESS);
    const enum jb_numbering chosen = table->reading->settings->numbering;
    /* Beside 40001, a "Register" 1 counts from 1, as 4x0001 does. An "Address" 1 may not. */
    const bool is_open =
        second.is_open && !JB_HEADING_HAS(heading, WIRE_HEADING) && table->rows->draft.address > 0;
    const bool is_number = chosen != JB_NUMBERING_UNSTATED
                               ? second.is_open
                               : is_open && (JB_HEADING_HAS(heading, NUMBER_HEADING) ||
                                             JB_HEADING_HAS(heading, FROM_1_HEADING));
    const struct jb_row *word = NULL;
    for (struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        struct jb_draft *const draft = &row->draft;
        struct address_pair pair = {0};
        uint32_t spaces = 0;
        draft->numbering = JB_NUMBERING_WIRE;
        row->is_modicon = is_number;
        jb_row_assume(row, JB_ASSUME_BESIDE_40001, is_open && !is_number);
        if (row->is_under_word && word != NULL) {
            draft->address = word->draft.address;
            draft->spaces = word->draft.spaces;
            row->is_dropped = row->is_dropped || word->draft.numbering == JB_NUMBERING_UNSTATED;
            continue;
        }
        word = row;
        if (!read_pair(row, second, &pair) || !is_number_of(pair.number, pair.wire, &spaces)) {
            jb_row_leave_out(row, jb_sheet_cell(row->cells, second.place),
                             "its two addresses do not agree as the other rows' do");
            draft->numbering = JB_NUMBERING_UNSTATED;
        }
        draft->address = pair.wire;
        draft->spaces = draft->spaces != 0 ? draft->spaces : spaces;
    }
}

/* Beside 4x0001, a 0x0010 is coil 10 and no hex. False if no address is written so. */
static bool settle_modicon(struct jb_table *table)
{
    const enum jb_numbering chosen = table->reading->settings->numbering;
    struct jb_row *const end = table->rows + table->count;
    size_t prefixed = 0;
    bool has_zero = false;
    for (const struct jb_row *row = table->rows; row < end; row++) {
        prefixed += row->is_modicon;
        has_zero = has_zero || (row->is_modicon && row->draft.address == 0);
    }
    const bool is_from_1 =
        chosen == JB_NUMBERING_UNSTATED ? !has_zero : chosen != JB_NUMBERING_WIRE;
    for (struct jb_row *row = table->rows; prefixed > 0 && row < end; row++) {
        const char *cell = jb_row_cell(row, JB_COLUMN_ADDRESS);
        if (jb_skip(&cell, "0x") && jb_cell_whole(cell, 0, &row->draft.address) == NULL) {
            row->draft.spaces = jb_space_bit(JB_SPACE_COIL);
        } else if (!row->is_modicon) {
            continue;
        }
        row->draft.numbering = is_from_1 ? JB_NUMBERING_FROM_1 : JB_NUMBERING_WIRE;
        jb_row_assume(row, JB_ASSUME_FROM_1, is_from_1 && chosen == JB_NUMBERING_UNSTATED);
    }
    return prefixed > 0;
}

static void take_base(struct jb_table *table, const char *text)
{
    enum { LARGEST_RADIX = 16 }; /* "base 1" is a numbering, and "base 16" is hex */
    const char *end = text;
    uint64_t base = 0;
    bool negative = false;
    if (jb_read_integer(&end, &base, &negative) && !negative && base < INT32_MAX &&
        !jb_begins_with_unit(end)) {
        table->base = base > LARGEST_RADIX ? (uint32_t)base : 0;
        table->is_base_decimal = end == text + strspn(text, JB_DIGITS);
    }
}

/* "Offset from 0x1000", or "Base address" with the number in the next cell. */
static void find_base(struct jb_table *table, const struct jb_sheet_row *row)
{
    for (size_t place = 0; place < row->count; place++) {
        for (const char *next = row->cells[place]; *next != '\0'; next++) {
            const char *rest = next;
            if ((next == row->cells[place] || !jb_is_letter(next[-1])) &&
                jb_skip(&rest, JB_WORDS(BEFORE_A_BASE))) {
                rest += strspn(rest, " :=(_*`");
                take_base(table, *rest != '\0' ? rest : jb_sheet_cell(row, place + 1));
            }
        }
    }
}

/* Of a title, a heading or a column. Only what is called an offset has it added. */
static void add_bases(struct jb_table *table)
{
    const bool may_add =
        table->layout.is_chosen[JB_COLUMN_BASE] ||
        JB_HEADING_HAS(jb_layout_heading(&table->layout, JB_COLUMN_ADDRESS), RELATIVE_HEADING);
    uint32_t in_use = 0; /* once one address is below its base, those after it are offsets too */
    for (struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        while (table->sheet->rows + table->searched++ < row->cells) {
            find_base(table, &table->sheet->rows[table->searched - 1]);
        }
        take_base(table, jb_row_cell(row, JB_COLUMN_BASE));
        const uint32_t base = table->base;
        in_use = row->draft.address < base || in_use == base ? base : 0;
        /* An offset from 40001 is the wire address, and one from 40000 may be. */
        const uint32_t in_table = table->is_base_decimal && base >= 10000 ? base % 10000 : base;
        if (in_use != 0 && in_table != 1) {
            const bool is_open =
                !may_add || in_table == 0 || (row->draft.is_hex && table->is_base_decimal);
            row->draft.address += is_open || row->draft.address >= INT32_MAX ? 0 : base;
            jb_row_assume(row, is_open ? JB_ASSUME_BASE_OPEN : JB_ASSUME_BASE_ADDED, true);
        }
    }
}

/* By the heading; or by six digits, which no wire address has. */
static void settle_unstated(struct jb_table *table)
{
    const size_t place = table->layout.places[JB_COLUMN_ADDRESS];
    bool is_from_1 = JB_HEADING_HAS(&table->layout.headings[place], FROM_1_HEADING);
    bool has_zero = false;
    size_t long_ones = 0;
    for (const struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        const uint32_t address = row->draft.address;
        is_from_1 = is_from_1 && address <= 30000; /* 40001 is "1-based" too */
        has_zero = has_zero || (address > 0 && address % 100000 == 0);
        long_ones += address > 100000 && address < 500000 && !row->draft.is_hex;
    }
    const bool is_4xxxx = !has_zero && 2 * long_ones > table->count;
    for (size_t i = 0; (is_from_1 || is_4xxxx) && i < table->count; i++) {
        table->rows[i].draft.numbering = is_4xxxx ? JB_NUMBERING_4XXXX : JB_NUMBERING_FROM_1;
        table->rows[i].draft.has_six_digits = is_4xxxx;
    }
    if (is_4xxxx) {
        jb_map_notice(table->reading->messages,
                      "400001 is read as holding register 0, as with --numbering 4xxxx");
    } else if (is_from_1) {
        jb_map_notice(table->reading->messages,
                      "addresses count from 1, as column %s says. If not, add --numbering wire",
                      jb_layout_title(&table->layout, place).text);
    }
}

void jb_table_settle_numbering(struct jb_table *table)
{
    const struct jb_layout *const layout = &table->layout;
    const enum jb_numbering chosen = table->reading->settings->numbering;
    for (size_t i = 0; i <= layout->addresses.count && !layout->is_chosen[JB_COLUMN_ADDRESS]; i++) {
        const size_t place = i < layout->addresses.count ? layout->addresses.at[i]
                                                         : layout->places[JB_COLUMN_ADDRESS];
        struct second_column second;
        if (!find_wire(table, place, &second)) {
            continue;
        }
        take_wire(table, second);
        if (second.is_open) {
            settle_modicon(table);
            return;
        }
        jb_map_explain(table->reading->messages,
                       "Of a row's two addresses, the lesser is the wire address.");
        if (chosen != JB_NUMBERING_UNSTATED) {
            jb_map_notice(
                table->reading->messages,
                "--numbering has no effect, as two columns show the wire address; with --column "
                "address=HEADING it applies to that one");
        }
        return;
    }
    if (!layout->is_chosen[JB_COLUMN_BASE] || jb_layout_has(layout, JB_COLUMN_BASE)) {
        add_bases(table);
    }
    if (!settle_modicon(table) && chosen == JB_NUMBERING_UNSTATED) {
        settle_unstated(table);
    }
}
