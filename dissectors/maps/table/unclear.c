/* What is not understood in a row, though it may change the value, has that shown raw. */
#include "dissectors/maps/table/row.h"

#include "dissectors/maps/codes.h"
#include "dissectors/maps/table/remarks.h"

#include <math.h>
#include <stdio.h>

static bool is_unscaled(const struct jb_row *row)
{
    return !row->is_scaled && row->draft.shape.bits == 0 &&
           !row->table->layout.is_chosen[JB_COLUMN_SCALE];
}

bool jb_row_lacks_scale(const struct jb_row *row)
{
    return jb_row_is_whole_number(row) && is_unscaled(row) && *row->draft.enumeration == '\0';
}

bool jb_row_is_measured(const struct jb_row *row)
{
    return *row->draft.unit != '\0' || jb_cell_has(row->draft.name, JB_WORDS(MEASURED));
}

/* A setting for the decimals or the offset of other values has such words in its notes. */
static bool is_setting(const struct jb_row *row)
{
    return jb_cell_has(row->draft.name, JB_WORDS(SCALE_SETTING));
}

static bool implies_scale(const struct jb_row *row, const struct jb_cell_words *note)
{
    const char *const text = note->cell;
    if (jb_row_lacks_scale(row)) {
        const bool has_digit = strpbrk(text, "123456789") != NULL;
        return jb_remark_states_scale(note) || jb_words_have(note, JB_WORDS(DECIMALS)) ||
               (has_digit && jb_words_have(note, JB_WORDS(SCALE_WITH_NUMBER))) ||
               jb_figures_example_scale(text) != 0 ||
               jb_figures_measure_fraction(text, row->draft.unit) ||
               ((jb_figures_suggest_scale(text, row->draft.name) ||
                 jb_words_have(note, JB_WORDS(SUNSPEC))) &&
                jb_row_is_measured(row));
    }
    if (jb_row_is_whole_number(row) && row->is_scaled && row->draft.scale == 1 &&
        *row->draft.enumeration == '\0') {
        return !row->table->layout.is_chosen[JB_COLUMN_SCALE] && text != row->draft.unit &&
               jb_remark_states_factor(text);
    }
    /* Floats are scaled too; and "0 = 0 %, 255 = 100 %" is no enumeration. */
    const bool is_float = row->draft.shape.coding == JB_CODING_FLOAT;
    return is_unscaled(row) &&
           ((is_float && jb_figures_do_arithmetic(text)) ||
            ((is_float || *row->draft.unit != '\0') && jb_figures_example_scale(text) != 0));
}

/* "offset 1000", "raw - 40", "1000 = 0 °C". */
static bool implies_offset(const struct jb_cell_words *note)
{
    const char *const text = note->cell;
    if (strpbrk(text, "123456789") == NULL) {
        return false;
    }
    for (const char *next = text; *next != '\0' && next < text + JB_LONGEST_NOTE; next++) {
        const char *rest = next;
        struct jb_factor factor;
        double number = 0;
        if (next > text && strchr(" ([:=", next[-1]) == NULL) {
            continue;
        }
        const bool may_be_formula = strchr("rRvVwWxX(", *next) != NULL;
        if (may_be_formula && jb_factor_read(next, '.', &factor) && factor.offset != 0) {
            return true;
        }
        if (jb_is_digit(*next) && jb_read_real(&rest, 0, &number) && number >= 20 &&
            jb_skip(&rest, " = 0|=0") && jb_begins_with_unit(rest)) {
            return true;
        }
    }
    return jb_words_have(note, JB_WORDS(OFFSET));
}

void jb_row_check_note(struct jb_row *row, const struct jb_cell_words *note)
{
    const struct jb_draft *const draft = &row->draft;
    const char *const text = note->cell;
    const bool is_plain =
        jb_row_is_whole_number(row) && *draft->enumeration == '\0' && text != draft->unit;
    const bool lacks_offset = jb_row_is_whole_number(row) && draft->offset == 0 &&
                              *jb_row_cell(row, JB_COLUMN_OFFSET) == '\0' &&
                              !row->table->layout.is_chosen[JB_COLUMN_OFFSET];
    /* "high byte: hour, low byte: minute". Of a quantity, one alone loosely names a word. */
    const int bytes =
        jb_words_have(note, JB_WORDS(HIGH_BYTE)) + jb_words_have(note, JB_WORDS(LOW_BYTE));
    if (implies_scale(row, note) && !is_setting(row)) {
        jb_row_show_raw(row, text, "its text speaks of a scale", JB_GIVE_A_SCALE);
    } else if (draft->scale > 1 && draft->reading->settings->scale == JB_SCALE_UNSTATED &&
               jb_is_near(jb_figures_example_scale(text) * draft->scale, 1)) {
        jb_row_show_raw(row, text, "its example says that its scale divides", JB_WHICH_WAY);
    } else if (lacks_offset && implies_offset(note) && !is_setting(row)) {
        jb_row_show_raw(row, text, "its note speaks of an offset",
                        "give it an offset, or add --column offset=");
    } else if (is_plain && jb_words_have(note, JB_WORDS(OTHER_CODING))) {
        jb_row_show_raw(row, text, "its note speaks of another coding or a ratio",
                        "give it that type or scale, or add --column ignore=HEADING");
    } else if (is_plain && draft->shape.words == 1 && bytes > (*draft->unit != '\0')) {
        jb_row_show_raw(row, text, "its note speaks of its bytes",
                        "give each a row, with bits 8..15 or 0..7, or add --column ignore=HEADING");
    }
}

static void check_unit(struct jb_row *row)
{
    enum { LONGEST_UNIT = 20 }; /* a longer cell is a note */
    const char *const unit = row->draft.unit;
    const struct jb_cell_words words = jb_words_of(unit);
    if (jb_is_among(unit, " #DATE #FORMAT ") || jb_words_have(&words, JB_WORDS(UNIT_ELSEWHERE)) ||
        jb_figures_stray_in_unit(unit, strlen(unit) > LONGEST_UNIT || !is_unscaled(row))) {
        jb_row_show_raw(row, unit, "its unit holds a number that is not understood",
                        "write that as its scale and offset, or add --column unit=");
    } else if (strpbrk(unit, " (.,") != NULL) {
        jb_row_check_note(row, &words);
    }
}

/* 1000 % or 350 °C is likelier a count of tenths. From 32767 up, it is the type's own limit. */
static bool is_too_large(double limit, const char *unit, bool has_scales)
{
    if (limit >= INT16_MAX || strcmp(unit, "%") == 0) {
        return limit >= 1000 && limit < INT16_MAX;
    }
    /* A list that gives other rows a scale may mean a furnace. */
    return !has_scales && ((limit >= 300 && jb_units_agree(unit, "C")) ||
                           (limit >= 4000 && jb_units_agree(unit, "Hz")));
}

static void check_limits(struct jb_row *row)
{
    const struct jb_layout *const layout = &row->table->layout;
    const bool has_scales = jb_layout_has_scales(layout);
    struct jb_shape *const shape = &row->draft.shape;
    for (size_t place = 0; place < layout->width && jb_row_is_whole_number(row); place++) {
        const char *const cell = jb_sheet_cell(row->cells, place);
        double number = 0;
        if (!layout->headings[place].is_of_values && place != layout->places[JB_COLUMN_LEAST]) {
            continue;
        }
        const bool is_number = jb_cell_real(cell, 0, &number) == NULL;
        /* A default of -1 speaks against an unsigned type. */
        if (number < 0 && shape->coding == JB_CODING_UNSIGNED && shape->bits == 0 &&
            row->draft.offset == 0 && row->draft.scale > 0) {
            shape->coding = JB_CODING_EITHER;
        }
        if (jb_row_lacks_scale(row) &&
            ((is_number && number != floor(number)) ||
             (!jb_cell_is_enumeration(cell) &&
              is_too_large(jb_figures_largest(cell), row->draft.unit, has_scales)))) {
            jb_row_show_raw(row, cell, "its limits, step or default imply a scale",
                            JB_GIVE_A_SCALE);
        }
    }
}

/* Whether the cell leaves the value as it is, whatever its column means. */
static bool is_neutral(const struct jb_layout *layout, const struct jb_row *row, size_t place)
{
    const char *const cell = jb_sheet_cell(row->cells, place);
    const struct jb_heading *const heading = &layout->headings[place];
    const struct jb_contents *const contents = &layout->contents[place];
    struct jb_factor factor;
    if (jb_cell_is_blank(cell) || jb_cell_is(cell, JB_WORDS(NO)) ||
        (heading->is_raw_span && row->is_scaled)) {
        return true;
    }
    if (heading->is_alteration || !jb_factor_read(cell, '.', &factor) || factor.offset != 0 ||
        (*factor.rest != '\0' && !jb_begins_with_unit(jb_unit_alone(factor.rest).text))) {
        return false;
    }
    const bool may_count_decimals =
        heading->scores[JB_COLUMN_DECIMALS] > 0 ||
        (jb_contents_are(contents, JB_TRAIT_SMALL, 100) && contents->traits[JB_TRAIT_ZERO] > 0 &&
         heading->scores[JB_COLUMN_SCALE] + heading->scores[JB_COLUMN_OFFSET] +
                 heading->scores[JB_COLUMN_EXPONENT] ==
             0);
    if (may_count_decimals) {
        return row->draft.shape.coding == JB_CODING_FLOAT;
    }
    return factor.scale == 0 ||
           (jb_is_near(factor.scale, row->draft.scale) && heading->scores[JB_COLUMN_OFFSET] == 0) ||
           (factor.scale == 1 && heading->scores[JB_COLUMN_SCALE] > 0);
}

void jb_row_check_column(struct jb_row *row, size_t place)
{
    if (row->draft.raw_reason != NULL || is_neutral(&row->table->layout, row, place)) {
        return;
    }
    if (row->table->layout.headings[place].scores[JB_COLUMN_SCALE] > 0 && jb_row_lacks_scale(row) &&
        jb_row_take_scale_text(row, jb_sheet_cell(row->cells, place))) {
        jb_row_read_unit(row);
        return;
    }
    struct jb_pool *const pool = row->draft.reading->pool;
    const struct jb_excerpt title = jb_layout_title(&row->table->layout, place);
    char remedy[256];
    (void)snprintf(remedy, sizeof remedy,
                   "--column scale=%s with --scale multiplies or divides, or --column ignore=%s",
                   title.text, title.text);
    jb_row_show_raw(row, NULL, jb_pool_printf(pool, "column %s may change it", title.text), remedy);
}

void jb_row_check_leftovers(struct jb_row *row)
{
    const struct jb_layout *const layout = &row->table->layout;
    const bool is_bit = row->draft.shape.coding == JB_CODING_BIT;
    for (size_t i = 0; i < layout->unclear.count && !is_bit; i++) {
        jb_row_check_column(row, layout->unclear.at[i]);
    }
    for (size_t i = 0; i < layout->unused.count && !is_bit; i++) {
        jb_row_assume(row, JB_ASSUME_UNUSED_NUMBER,
                      !layout->is_used[layout->unused.at[i]] &&
                          !is_neutral(layout, row, layout->unused.at[i]));
    }
    if (row->draft.shape.coding <= JB_CODING_FLOAT && row->draft.shape.bits == 0 &&
        *row->draft.unit != '\0') {
        check_unit(row);
    }
    check_limits(row);
    if (!row->is_typed && row->draft.shape.words > 1 && row->draft.shape.bits == 0 &&
        row->draft.scale == 1) {
        jb_row_show_raw(row, NULL, "it has no type, and may be a float", "give it a type");
    }
}
