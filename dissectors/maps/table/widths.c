/* How many words a row takes, where its type does not say. */
#include "dissectors/maps/table/row.h"

#include "dissectors/devices/variable.h"

#include <stdlib.h>

enum { UNTYPED = JB_WIDTH_OF_SHORT + 1, KIND_COUNT };
enum { WIDEST_GAP = 4 }; /* that one number fills */

struct survey {
    uint32_t bits_each; /* of the size column's unit; 0: it is not to be trusted */
    size_t gaps[KIND_COUNT]
               [WIDEST_GAP + 2]; /* of each kind of type, by gap; 0 counts all that have one */
    bool has_short;
    bool is_of_plc; /* with the types of IEC 61131-3, whose INT has 16 bits */
    bool has_wide;  /* a name of its own for 32 bits */
};

static bool is_of_words(const struct jb_row *row)
{
    return !row->is_dropped && !row->is_under_word && (row->draft.spaces & JB_BIT_TABLES) == 0 &&
           row->draft.shape.coding != JB_CODING_BIT;
}

static bool has_fixed_width(const struct jb_row *row)
{
    const struct jb_shape *const shape = &row->draft.shape;
    return row->is_typed && shape->words != 0 && shape->coding != JB_CODING_TEXT &&
           (shape->width == JB_WIDTH_FIXED || shape->width == JB_WIDTH_OF_SHORT);
}

/* The bits that a size counts: as the types and gaps bear out, or the heading says. 0: unsure. */
static uint32_t size_unit(const struct jb_table *table)
{
    static const uint32_t units[] = {JB_WORD_BITS, 8, 1};
    size_t votes[JB_COUNT(units)] = {0};
    size_t voters = 0;
    size_t too_large = 0;
    for (const struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        const bool is_float = row->draft.shape.coding == JB_CODING_FLOAT && row->gap != 4;
        const uint32_t words = has_fixed_width(row) || is_float ? row->draft.shape.words : row->gap;
        uint32_t size = 0;
        uint32_t own_unit = 0;
        if (is_of_words(row) && row->draft.shape.coding != JB_CODING_TEXT && words != 0 &&
            jb_cell_size(jb_row_cell(row, JB_COLUMN_LENGTH), &size, &own_unit) && own_unit == 0) {
            voters++;
            too_large += !has_fixed_width(row) && size > 2 * words && size % 8 != 0;
            for (size_t i = 0; i < JB_COUNT(units); i++) {
                votes[i] += (uint64_t)size * units[i] == (uint64_t)words * JB_WORD_BITS;
            }
        }
    }
    const struct jb_heading *const heading = jb_layout_heading(&table->layout, JB_COLUMN_LENGTH);
    size_t best = JB_HEADING_HAS(heading, BITS) ? 2 : JB_HEADING_HAS(heading, BYTES);
    for (size_t i = 0; i < JB_COUNT(units); i++) {
        best = votes[i] > votes[best] ? i : best;
    }
    return 10 * too_large > voters ? 0 : units[best];
}

/* Whether a column's numbers differ, and nearly all are the gap in words or in bytes. */
static bool follows_gaps(const struct jb_table *table, size_t place)
{
    size_t compared = 0;
    size_t matches[2] = {0};
    size_t wide = 0;
    for (const struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        uint32_t size = 0;
        if (is_of_words(row) && row->gap != 0 && row->gap <= WIDEST_GAP &&
            jb_cell_whole(jb_sheet_cell(row->cells, place), 0, &size) == NULL) {
            compared++;
            matches[0] += size == row->gap;
            matches[1] += size == 2 * row->gap;
            wide += row->gap > 1;
        }
    }
    return compared >= 3 && wide > 0 && wide < compared &&
           10 * JB_MAX(matches[0], matches[1]) >= 9 * compared;
}

/* Where no heading names the sizes, takes a column that follows the gaps. */
static void find_sizes(struct jb_table *table)
{
    struct jb_layout *const layout = &table->layout;
    for (size_t place = 0; place < layout->width && !jb_layout_has(layout, JB_COLUMN_LENGTH);
         place++) {
        if (!layout->is_used[place] &&
            jb_contents_are(&layout->contents[place], JB_TRAIT_SIZE, 90) &&
            follows_gaps(table, place)) {
            layout->places[JB_COLUMN_LENGTH] = place;
            layout->is_used[place] = true;
            jb_map_explain(table->reading->messages,
                           "Column %s is the length, as the gaps between addresses show.",
                           jb_layout_title(layout, place).text);
        }
    }
}

static int compare_rows(const void *first, const void *second)
{
    const struct jb_draft *const one = &(*(const struct jb_row *const *)first)->draft;
    const struct jb_draft *const other = &(*(const struct jb_row *const *)second)->draft;
    if (one->spaces != other->spaces) {
        return one->spaces < other->spaces ? -1 : 1;
    }
    return (one->address > other->address) - (one->address < other->address);
}

static void measure_gaps(struct jb_table *table)
{
    struct jb_row **const sorted = calloc(table->count + 1, sizeof(struct jb_row *));
    if (sorted == NULL) {
        jb_map_fail(table->reading->messages, "out of memory");
        return;
    }
    for (size_t i = 0; i < table->count; i++) {
        sorted[i] = &table->rows[i];
    }
    qsort(sorted, table->count, sizeof(struct jb_row *), compare_rows);
    for (size_t i = table->count; i-- > 1;) {
        struct jb_row *const row = sorted[i - 1];
        struct jb_row *const next = sorted[i];
        if (compare_rows(&row, &next) == 0) {
            row->gap = next->gap;
            row->shares_address = next->shares_address = true;
        } else if (row->draft.spaces == next->draft.spaces) {
            row->gap = next->draft.address - row->draft.address;
        }
    }
    free(sorted);
}

static size_t kind_of(const struct jb_row *row)
{
    return row->is_typed ? (size_t)row->draft.shape.width : (size_t)UNTYPED;
}

static struct survey survey_of(const struct jb_table *table)
{
    struct survey survey = {.bits_each = table->layout.is_ours ? JB_WORD_BITS : size_unit(table)};
    size_t untyped = 0;
    for (const struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        const struct jb_shape *const shape = &row->draft.shape;
        const bool is_double = shape->width == JB_WIDTH_OF_FLOAT && shape->words == 4;
        if (!is_of_words(row)) {
            continue;
        }
        survey.has_short = survey.has_short || shape->width == JB_WIDTH_OF_SHORT;
        survey.is_of_plc =
            survey.is_of_plc || jb_cell_is(jb_row_cell(row, JB_COLUMN_TYPE), JB_WORDS(PLC_TYPE));
        untyped += !row->is_typed;
        survey.has_wide =
            survey.has_wide || (shape->words == 2 && shape->coding <= JB_CODING_EITHER);
        if (row->gap != 0 && !is_double && !(shape->width == JB_WIDTH_FIXED && shape->words > 1)) {
            survey.gaps[kind_of(row)][0]++;
            survey.gaps[kind_of(row)][JB_MIN(row->gap, WIDEST_GAP + 1U)]++;
        }
    }
    /* Where plain words have no type, an int must be something else. */
    survey.has_short = survey.has_short || 2 * untyped > table->count;
    return survey;
}

/* Whether rows of this kind are never closer than `gap`, and mostly just that far apart. */
static bool are_spaced(const struct survey *survey, size_t kind, size_t gap, size_t least)
{
    const size_t *const gaps = survey->gaps[kind];
    for (size_t closer = 1; closer < gap; closer++) {
        if (gaps[closer] > 0) {
            return false;
        }
    }
    return gaps[gap] >= least && 2 * gaps[gap] >= gaps[0];
}

/* The words that the row's own cells give it, or 0. */
static uint32_t stated_words(const struct survey *survey, struct jb_row *row)
{
    const char *const cell = jb_row_cell(row, JB_COLUMN_LENGTH);
    const size_t last_place = row->table->layout.places[JB_COLUMN_LAST_ADDRESS];
    struct jb_address_cell first;
    struct jb_address_cell last;
    uint32_t size = 0;
    uint32_t unit = 0;
    if (row->span == 0 && last_place != JB_NO_PLACE &&
        jb_cell_address(jb_row_cell(row, JB_COLUMN_ADDRESS), row->draft.is_hex, 0, &first) ==
            NULL &&
        jb_cell_address(jb_sheet_cell(row->cells, last_place), row->draft.is_hex, 0, &last) ==
            NULL &&
        last.first - first.first < 256) {
        row->span = last.first - first.first + 1;
    }
    if (row->span != 0 || *cell == '\0') {
        return row->span;
    }
    const bool is_read = jb_cell_size(cell, &size, &unit) && size <= UINT16_MAX;
    unit = unit != 0 ? unit : survey->bits_each;
    if ((!is_read || unit == 0) && !has_fixed_width(row)) {
        jb_row_show_raw(row, NULL, "its size does not fit the addresses",
                        "--column length= drops the sizes");
    }
    return is_read ? (size * unit + JB_WORD_BITS - 1) / JB_WORD_BITS : 0;
}

static void settle_text(struct jb_row *row, uint32_t stated)
{
    struct jb_shape *const shape = &row->draft.shape;
    if (stated != 0) {
        shape->words = stated;
    } else if (shape->words == 0) {
        row->draft.reading->messages->row = row->cells->number;
        jb_map_trouble(row->draft.reading->messages, JB_COST_NOTHING, NULL,
                       "of text with no length, read as one word");
    } else if (row->gap != 0 && row->gap < shape->words) {
        shape->words = (shape->words + 1) / 2; /* string[16] counted characters */
    }
}

/* A few ints that lie two apart, with no short beside them, may do so by chance. */
static void settle_spaced_int(const struct survey *survey, struct jb_row *row)
{
    enum { BEYOND_CHANCE = 4 };
    const bool is_wide = !survey->is_of_plc &&
                         (survey->has_short || survey->gaps[JB_WIDTH_OF_INT][2] >= BEYOND_CHANCE);
    row->draft.shape.words = is_wide ? 2 : 1;
    jb_row_assume(row, is_wide ? JB_ASSUME_WIDTH_BY_GAPS : JB_ASSUME_ONE_WORD, true);
}

static void settle_by_gaps(const struct survey *survey, struct jb_row *row)
{
    struct jb_shape *const shape = &row->draft.shape;
    const size_t kind = kind_of(row);
    const bool all_are_spaced =
        are_spaced(survey, JB_WIDTH_FIXED, 2, 2) || are_spaced(survey, JB_WIDTH_OF_SHORT, 2, 2);
    const size_t least_for_int = survey->has_short ? 1 : 2;
    shape->words = JB_MAX(shape->words, 1U);
    if (kind == UNTYPED && are_spaced(survey, kind, 2, 3)) {
        jb_row_show_raw(row, NULL, "it has no type, and its address leaves room for two words",
                        "give it a type");
    } else if (kind == JB_WIDTH_OF_INT && !all_are_spaced &&
               (survey->has_short || !survey->has_wide) &&
               are_spaced(survey, kind, 2, least_for_int)) {
        settle_spaced_int(survey, row);
    } else if (kind == JB_WIDTH_OF_INT && survey->has_short && !survey->has_wide && row->gap != 1 &&
               2 * survey->gaps[kind][1] <= survey->gaps[kind][0]) {
        jb_row_show_raw(row, NULL, "beside a short, its int may have 16 or 32 bits",
                        "write s16 or s32");
    } else if (kind == JB_WIDTH_OF_LONG && are_spaced(survey, kind, 4, 2)) {
        shape->words = 4;
        jb_row_assume(row, JB_ASSUME_WIDTH_BY_GAPS, true);
    } else if ((row->gap != 0 && row->gap < shape->words &&
                (kind == JB_WIDTH_OF_LONG || shape->words == 4)) ||
               (shape->words > 1 && 2 * survey->gaps[kind][1] > survey->gaps[kind][0] + 1)) {
        jb_row_show_raw(row, NULL, "the next address leaves no room for its type",
                        "write a type with its width");
    } else if ((kind == UNTYPED || (kind == JB_WIDTH_OF_INT && !survey->has_wide)) &&
               row->gap > 1 && !row->shares_address && !row->table->layout.has_own_headings) {
        jb_row_assume(row, JB_ASSUME_ONE_WORD, true);
    }
}

static void settle_width(const struct survey *survey, struct jb_row *row)
{
    struct jb_shape *const shape = &row->draft.shape;
    const uint32_t stated = stated_words(survey, row);
    const bool is_fixed = has_fixed_width(row);
    const bool fits_a_number = stated == 1 || stated == 2 || stated == 4;
    if (shape->coding == JB_CODING_TEXT) {
        settle_text(row, stated);
    } else if ((shape->coding == JB_CODING_BCD && shape->words == 0) ||
               (!is_fixed && fits_a_number)) {
        shape->words = stated;
    } else if (is_fixed && row->span != 0 && row->span != shape->words) {
        jb_row_show_raw(row, NULL, "its range of addresses does not fit its type", NULL);
    } else if (is_fixed && fits_a_number && stated != shape->words && stated == row->gap &&
               shape->bits == 0 && !row->shares_address && !row->table->layout.is_ours) {
        jb_row_show_raw(row, NULL, "its size and the next address do not fit its type",
                        "--column length= drops the sizes");
    } else if (is_fixed && stated != 0 && stated != shape->words) {
        jb_row_assume(row, JB_ASSUME_WIDTH_BY_TYPE, true);
    } else if (!is_fixed && stated != 0) {
        shape->words = JB_MAX(shape->words, 1U);
        jb_row_show_raw(row, NULL, "its size is not that of one number", NULL);
    } else if (!is_fixed && !row->table->layout.is_ours) {
        settle_by_gaps(survey, row);
    }
}

void jb_table_settle_widths(struct jb_table *table)
{
    measure_gaps(table);
    if (!table->layout.is_chosen[JB_COLUMN_LENGTH]) {
        find_sizes(table);
    }
    const struct survey survey = survey_of(table);
    if (jb_layout_has(&table->layout, JB_COLUMN_LENGTH) && survey.bits_each != 0 &&
        survey.bits_each != JB_WORD_BITS) {
        jb_map_explain(table->reading->messages, "Lengths count %s.",
                       survey.bits_each == 1 ? "bits" : "bytes");
    }
    for (struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        if (is_of_words(row)) {
            settle_width(&survey, row);
        }
    }
}
