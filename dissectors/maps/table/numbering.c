/* jb_table_settle_numbering of row.h. */
#include "dissectors/maps/numbers.h"
#include "dissectors/maps/table/cells.h"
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
};

struct address_pair {
    uint32_t number;
    uint32_t wire;
};

static bool read_pair(const struct jb_row *row, struct second_column second,
                      struct address_pair *pair)
{
    struct jb_address_cell other;
    if (jb_cell_address(jb_sheet_cell(row->cells, second.place), second.is_hex,
                        row->table->decimal_mark, &other) != NULL) {
        return false;
    }
    pair->number = second.is_wire ? row->draft.address : other.first;
    pair->wire = second.is_wire ? other.first : row->draft.address;
    return true;
}

/* Whether in nearly every row the one column has the wire address of the other's number. */
static bool shows_wire(const struct jb_table *table, struct second_column second)
{
    size_t compared = 0;
    size_t related = 0;
    size_t from_zero = 0;
    for (const struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        struct address_pair pair;
        uint32_t spaces = 0;
        if (read_pair(row, second, &pair)) {
            compared++;
            related += is_number_of(pair.number, pair.wire, &spaces);
            from_zero += spaces != 0 && (pair.number - pair.wire) % 10 == 0;
        }
    }
    /* 40001 beside 1 leaves open whether that 1 is on the wire, unless it is in hex. */
    const bool is_wire_hex = second.is_hex || (table->count > 0 && table->rows->draft.is_hex);
    return related > 0 && 10 * related >= 9 * compared && 2 * compared > table->count &&
           (2 * from_zero < related || is_wire_hex);
}

static bool find_wire(const struct jb_table *table, size_t place, struct second_column *second)
{
    const bool is_hex = jb_layout_is_hex(&table->layout, place) ||
                        jb_contents_are(&table->layout.contents[place], JB_TRAIT_BARE_HEX, 0);
    for (unsigned way = is_hex ? 2 : 0; way < 4; way++) {
        *second = (struct second_column){place, .is_hex = way >= 2, .is_wire = way % 2 == 0};
        if (shows_wire(table, *second)) {
            return true;
        }
    }
    return false;
}

static void take_wire(struct jb_table *table, struct second_column second)
{
    const struct jb_row *word = NULL;
    for (struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        struct jb_draft *const draft = &row->draft;
        struct address_pair pair = {0};
        uint32_t spaces = 0;
        draft->numbering = JB_NUMBERING_WIRE;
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
    for (size_t i = 0; i < layout->addresses.count && !layout->is_chosen[JB_COLUMN_ADDRESS]; i++) {
        const size_t place = layout->addresses.at[i];
        struct second_column second;
        if (!find_wire(table, place, &second)) {
            continue;
        }
        take_wire(table, second);
        jb_map_explain(table->reading->messages,
                       "Of columns %s and %s, the lesser is the wire address.",
                       jb_layout_title(layout, layout->places[JB_COLUMN_ADDRESS]).text,
                       jb_layout_title(layout, place).text);
        if (chosen != JB_NUMBERING_UNSTATED) {
            jb_map_notice(
                table->reading->messages,
                "--numbering has no effect, as two columns show the wire address; with --column "
                "address=HEADING it applies to that one");
        }
        return;
    }
    if (!settle_modicon(table) && chosen == JB_NUMBERING_UNSTATED) {
        settle_unstated(table);
    }
}
