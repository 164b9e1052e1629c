/* jb_table_settle_scales of row.h. */
#include "dissectors/maps/table/row.h"

#include <math.h>

static void apply(struct jb_row *row, double scale, double offset)
{
    row->draft.scale *= scale;
    row->draft.offset = row->draft.offset * scale + offset;
    row->is_scaled = true;
}

/* "10 = 1 V" gives the scale too. */
static bool read_factor_or_example(const struct jb_table *table, const char *cell,
                                   struct jb_factor *factor)
{
    struct jb_example example;
    if (!jb_example_read(cell, &example)) {
        return jb_factor_read(cell, table->decimal_mark, factor);
    }
    *factor = (struct jb_factor){.scale = example.raw != 0 ? example.value / example.raw : 0,
                                 .is_directed = true,
                                 .rest = example.rest};
    return !example.is_shifted && jb_is_power_of_ten(factor->scale);
}

/* Whether what follows a number is no more than the row's unit, which it may supply. */
static bool take_unit(struct jb_row *row, const char *rest)
{
    const struct jb_piece unit = jb_unit_alone(rest);
    if (*row->draft.unit == '\0' && jb_cell_is_unit(unit.text)) {
        row->draft.unit = jb_pool_string(row->draft.reading->pool, unit.text);
    }
    return *unit.text == '\0' || jb_units_agree(unit.text, row->draft.unit);
}

/* "0.1 (raw/10)". */
static bool is_said_again(const struct jb_factor *factor)
{
    struct jb_factor again;
    return *factor->rest == '(' && factor->scale < 1 && jb_factor_read(factor->rest, '.', &again) &&
           *again.rest == '\0' && again.offset == 0 && jb_is_near(again.scale, factor->scale);
}

/* False if the cell is empty, or has the row shown raw. */
static bool read_factor(struct jb_row *row, enum jb_column column, struct jb_factor *factor)
{
    const char *const cell = jb_row_cell(row, column);
    double unused = 0;
    if (*cell == '\0') {
        return false;
    }
    if (read_factor_or_example(row->table, cell, factor) &&
        (is_said_again(factor) || take_unit(row, factor->rest))) {
        return true;
    }
    if (jb_cell_real(cell, '.', &unused) == NULL) {
        jb_row_show_raw(row, cell, "its scale could have decimals or a thousands separator",
                        "write it with neither, or with other than three decimals");
    } else if (!jb_cell_is(cell, JB_WORDS(NO_SCALE)) &&
               !(column == JB_COLUMN_SCALE && !row->table->layout.is_ours &&
                 jb_row_take_scale_text(row, cell))) {
        jb_row_show_raw(row, cell, "its scale is not a plain number", NULL);
    }
    return false;
}

/* A sign is turned for what flows either way. Elsewhere, a lone -1 is as likely 10^-1. */
static bool may_be_turned(const struct jb_row *row)
{
    const enum jb_coding coding = row->draft.shape.coding;
    return coding == JB_CODING_FLOAT ||
           (coding == JB_CODING_SIGNED &&
            (*row->draft.unit == '\0' || jb_cell_is(row->draft.unit, JB_WORDS(TWO_WAY_UNIT))));
}

/* A number that does not say which way it goes, such as 10, -1 or x10. */
static void apply_plain_number(struct jb_row *row, const struct jb_factor *factor,
                               struct jb_scale_column column)
{
    const char *const cell = jb_row_cell(row, JB_COLUMN_SCALE);
    const enum jb_direction direction = column.direction;
    const double number = factor->scale;
    const bool is_lone_minus = direction == JB_DIRECTION_MAY_BE_EXPONENT && number < 0;
    if (direction == JB_DIRECTION_EXPONENT) {
        apply(row, jb_power_of_ten((int)number), 0);
        jb_row_assume(row, JB_ASSUME_EXPONENT, number != 0);
    } else if (is_lone_minus && !may_be_turned(row)) {
        jb_row_show_raw(row, cell, "its scale may be a power of ten",
                        "--column exponent=HEADING, or --scale multiplies");
    } else if (number == 0 || (fabs(number) == 1 && direction != JB_DIRECTION_MAY_BE_DECIMALS)) {
        apply(row, number < 0 ? -1 : 1, 0);
        jb_row_assume(row, JB_ASSUME_ZERO_IS_ONE, number == 0);
        jb_row_assume(row, JB_ASSUME_TURNED, is_lone_minus);
    } else if (direction == JB_DIRECTION_MAY_BE_DECIMALS) {
        jb_row_show_raw(row, cell, "its scale may count decimals",
                        "--column decimals=HEADING, or --scale");
    } else if (direction == JB_DIRECTION_OPEN ||
               (factor->is_ratio && row->draft.reading->settings->scale == JB_SCALE_UNSTATED)) {
        row->draft.scale = number; /* for its unit to settle */
        row->is_way_open = true;
    } else if (direction == JB_DIRECTION_DIVIDE) {
        apply(row, 1 / number, 0);
        jb_row_assume(row, JB_ASSUME_DIVIDES, column.is_assumed);
    } else {
        apply(row, number, 0);
        jb_row_assume(row, JB_ASSUME_MULTIPLIES, column.is_assumed && fabs(number) > 1);
    }
}

static void apply_scale_column(struct jb_row *row, struct jb_scale_column column)
{
    const struct jb_heading *const heading =
        jb_layout_heading(&row->table->layout, JB_COLUMN_SCALE);
    const bool is_chosen = row->table->layout.is_chosen[JB_COLUMN_SCALE];
    const char *const cell = jb_row_cell(row, JB_COLUMN_SCALE);
    const bool only_describes = heading->scaling == JB_HEADING_RESOLUTION &&
                                row->draft.shape.coding == JB_CODING_FLOAT && !is_chosen;
    struct jb_factor factor;
    if (only_describes || !read_factor(row, JB_COLUMN_SCALE, &factor)) {
        return;
    }
    if (JB_HEADING_HAS(heading, ACCURACY_HEADING) && !is_chosen && factor.scale != 0 &&
        !jb_is_power_of_ten(factor.scale)) {
        jb_row_show_raw(row, cell, "its accuracy may be no scale",
                        "--column scale=HEADING, or --column ignore=HEADING");
    }
    if (factor.is_directed ||
        (!jb_is_digit(*cell) && *cell != '.' && *cell != '-' && fabs(factor.scale) < 1)) {
        apply(row, factor.scale, factor.offset);
    } else {
        apply_plain_number(row, &factor, column);
    }
    jb_row_assume(row, JB_ASSUME_SCALE_COLUMN,
                  heading->scores[JB_COLUMN_SCALE] == 0 && !is_chosen && row->draft.scale != 1);
}

static void apply_formula(struct jb_row *row)
{
    struct jb_factor factor;
    const enum jb_scale_option chosen = row->draft.reading->settings->scale;
    const char *const formula = jb_row_cell(row, JB_COLUMN_FORMULA);
    if (*formula != '\0' && row->is_scaled && row->draft.scale != 1) {
        if (!jb_factor_read(formula, row->table->decimal_mark, &factor) || factor.offset != 0 ||
            !jb_is_near(factor.scale, row->draft.scale)) {
            jb_row_show_raw(row, formula, "it has both a scale and a formula",
                            "--column formula= drops that");
        }
    } else if (read_factor(row, JB_COLUMN_FORMULA, &factor) && factor.scale != 0) {
        const bool is_open = !factor.is_directed && (factor.scale > 1 || factor.scale < 0);
        if (is_open && chosen == JB_SCALE_UNSTATED) {
            jb_row_show_raw(row, formula, "its scale may multiply or divide", JB_WHICH_WAY);
        }
        apply(row, is_open && chosen == JB_SCALE_DIVIDES ? 1 / factor.scale : factor.scale,
              factor.offset);
    }
}

static void apply_other_columns(struct jb_row *row)
{
    struct jb_factor factor;
    const char *const format = jb_row_cell(row, JB_COLUMN_FORMAT);
    if (read_factor(row, JB_COLUMN_DIVISOR, &factor) && factor.scale != 0) {
        apply(row, factor.is_directed ? factor.scale : 1 / factor.scale, 0);
    }
    if (read_factor(row, JB_COLUMN_EXPONENT, &factor)) {
        const bool is_whole = fabs(factor.scale) <= 30 && factor.scale == floor(factor.scale);
        if (!is_whole && !jb_is_power_of_ten(factor.scale)) {
            jb_row_show_raw(row, jb_row_cell(row, JB_COLUMN_EXPONENT),
                            "its exponent is not within -30 to 30", NULL);
        }
        apply(row, is_whole ? jb_power_of_ten((int)factor.scale) : factor.scale, 0);
    }
    apply_formula(row);
    if (jb_cell_fixed_point(format) != JB_ABSENT && row->draft.scale == 1 &&
        jb_row_is_whole_number(row)) {
        apply(row, jb_power_of_ten(-jb_cell_fixed_point(format)), 0);
    }
}

static void apply_type(struct jb_row *row)
{
    const char *const last_word =
        row->type_scale != 0 ? strrchr(jb_row_cell(row, JB_COLUMN_TYPE), ' ') : NULL;
    if (last_word != NULL) {
        take_unit(row, last_word + 1);
    }
    if (row->type_scale != 0 && row->draft.scale == 1) {
        apply(row, row->type_scale, 0);
    } else if (row->type_scale != 0 && !jb_is_near(row->draft.scale, row->type_scale)) {
        jb_row_show_raw(row, NULL, "its type and its scale disagree", JB_WHICH_WAY);
    }
}

/* Makers also write the number that the device has added, and write it in raw counts. */
static bool is_odd_offset(const struct jb_row *row, double offset)
{
    enum { LARGE = 20, BELOW_ABSOLUTE_ZERO = -274 };
    const bool is_celsius = jb_units_agree(row->draft.unit, "C");
    return (offset >= LARGE && row->draft.shape.coding != JB_CODING_FLOAT &&
            (is_celsius || jb_cell_is(row->draft.unit, JB_WORDS(OFFSET_UNIT)))) ||
           (offset < BELOW_ABSOLUTE_ZERO && is_celsius);
}

static void apply_offset(struct jb_row *row)
{
    const char *const cell = jb_row_cell(row, JB_COLUMN_OFFSET);
    const bool is_settled =
        row->table->layout.is_ours || row->table->layout.is_chosen[JB_COLUMN_OFFSET];
    const char *rest = cell;
    double offset = 0;
    if (*cell == '\0') {
        return;
    }
    if (jb_cell_real(cell, row->table->decimal_mark, &offset) != NULL &&
        (!jb_read_signed(&rest, row->table->decimal_mark, &offset) ||
         !jb_units_agree(rest + (*rest == ' '), row->draft.unit))) {
        jb_row_show_raw(row, cell, "its offset is not a plain number", NULL);
    }
    if (!is_settled && is_odd_offset(row, offset)) {
        jb_row_show_raw(row, cell, "its offset may be subtracted, or come before the scale",
                        "--column offset=HEADING adds it after the scale");
    }
    row->draft.offset += offset;
}

static void apply_decimals(struct jb_row *row)
{
    const char *const cell = jb_row_cell(row, JB_COLUMN_DECIMALS);
    const char *const format = jb_row_cell(row, JB_COLUMN_FORMAT);
    const int pictured = jb_cell_picture(format);
    uint32_t decimals = pictured != JB_ABSENT ? (uint32_t)pictured : 0;
    if (*cell != '\0' && (jb_cell_whole(cell, 0, &decimals) != NULL || decimals > 18)) {
        jb_row_show_raw(row, cell, "its decimals are not a plain number", NULL);
    } else if (decimals > 0 && *jb_row_cell(row, JB_COLUMN_SCALE) != '\0' &&
               !row->table->layout.is_chosen[JB_COLUMN_DECIMALS]) {
        jb_row_show_raw(row, cell, "beside its scale of 1, its decimals may be only for display",
                        "--column decimals=HEADING, or --column decimals=");
    } else if (decimals > 0 && *cell == '\0' && *format == '%') {
        jb_row_show_raw(row, format, "its format may be only for display",
                        "give it a scale, or add --column format=");
    } else if (*cell != '\0' || pictured != JB_ABSENT) {
        apply(row, jb_power_of_ten(-(int)decimals), 0);
        jb_row_assume(row, JB_ASSUME_DECIMALS,
                      decimals > 0 && !row->table->layout.is_chosen[JB_COLUMN_DECIMALS] &&
                          !row->table->layout.has_own_headings);
    }
}

void jb_table_settle_scales(struct jb_table *table)
{
    const struct jb_scale_column column = jb_table_find_direction(table);
    bool has_other_scales = false;
    for (struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        row->draft.scale = 1;
        row->draft.unit = jb_row_cell(row, JB_COLUMN_UNIT);
        if (row->is_dropped || row->draft.shape.coding == JB_CODING_TEXT) {
            continue;
        }
        apply_scale_column(row, column);
        apply_other_columns(row);
        apply_type(row);
        if (!table->layout.is_ours) {
            jb_row_read_unit(row);
        }
        if (row->is_way_open) {
            jb_row_show_raw(row, jb_row_cell(row, JB_COLUMN_SCALE),
                            "its scale may multiply or divide", JB_WHICH_WAY);
        }
        has_other_scales = has_other_scales || row->draft.scale != 1;
    }
    /* Beside a column of scales, a precision is how a tool rounds. */
    has_other_scales =
        has_other_scales ||
        (jb_layout_has(&table->layout, JB_COLUMN_SCALE) &&
         JB_HEADING_HAS(jb_layout_heading(&table->layout, JB_COLUMN_DECIMALS), ACCURACY_HEADING));
    const bool decimals_scale = !has_other_scales || table->layout.is_chosen[JB_COLUMN_DECIMALS];
    if (jb_layout_has(&table->layout, JB_COLUMN_DECIMALS)) {
        jb_map_explain(table->reading->messages,
                       decimals_scale ? "The decimals of a whole number are its scale."
                                      : "Beside the scales, the decimals are only for display "
                                        "(--column decimals=HEADING).");
    }
    if (jb_layout_has(&table->layout, JB_COLUMN_OFFSET)) {
        jb_map_explain(table->reading->messages, "A value is raw x scale + offset.");
    }
    for (struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        if (decimals_scale && jb_row_is_whole_number(row)) {
            apply_decimals(row);
        }
        apply_offset(row);
    }
}
