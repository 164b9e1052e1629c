/* Which way a table's scale column goes. */
#include "dissectors/maps/table/remarks.h"
#include "dissectors/maps/table/row.h"

#include <math.h>

struct tally {
    size_t fractions;
    size_t above_one;
    size_t fine_fractions; /* these two: of quantities that nobody counts in tens */
    size_t fine_above_one;
    size_t dividing; /* that could hardly multiply */
    size_t zeros;
    size_t negatives;
    size_t small; /* whole numbers from -9 to 6 */
    size_t count;
    double least;
};

/* By an example in its notes; or as 10 °C for each count. High voltages do come in steps of 10. */
static bool must_divide(const struct jb_row *row, double size)
{
    const struct jb_places *const notes = &row->table->layout.notes;
    const char *const unit = jb_row_cell(row, JB_COLUMN_UNIT);
    const bool may_be_high_voltage =
        (*unit | 0x20) == 'v' &&
        jb_layout_heading(&row->table->layout, JB_COLUMN_SCALE)->scaling == JB_HEADING_MULTIPLIES;
    bool divides =
        jb_unit_is_fine(unit) && *unit != '%' && !may_be_high_voltage && jb_is_power_of_ten(size);
    for (size_t i = 0; i < notes->count && !divides; i++) {
        divides =
            jb_is_near(jb_figures_example_scale(jb_sheet_cell(row->cells, notes->at[i])) * size, 1);
    }
    return divides && jb_row_is_whole_number(row);
}

static struct tally tally_scales(const struct jb_table *table)
{
    struct tally tally = {0};
    for (const struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        struct jb_factor factor;
        if (row->is_dropped || row->draft.shape.coding == JB_CODING_TEXT ||
            !jb_factor_read(jb_row_cell(row, JB_COLUMN_SCALE), table->decimal_mark, &factor) ||
            factor.is_directed || factor.is_ratio) {
            continue;
        }
        const double size = fabs(factor.scale);
        const bool is_fine = jb_unit_is_fine(jb_row_cell(row, JB_COLUMN_UNIT));
        tally.count++;
        tally.fine_fractions += is_fine && size > 0 && size < 1;
        tally.fine_above_one += is_fine && size > 1;
        tally.fractions += size > 0 && size < 1;
        tally.zeros += size == 0;
        tally.negatives += factor.scale < 0;
        tally.small += factor.scale >= -9 && factor.scale <= 6 && size == floor(size);
        tally.least = JB_MIN(tally.least, factor.scale);
        tally.above_one += size > 1;
        tally.dividing += size > 1 && must_divide(row, size);
    }
    return tally;
}

/* Under a heading that divides for most makers, but not for all. */
static enum jb_direction direction_of_gain(const struct tally *tally)
{
    if (tally->fractions == 0 || (tally->fine_above_one > 0 && tally->fine_fractions == 0)) {
        return JB_DIRECTION_DIVIDE;
    }
    if (tally->above_one == 0 || (tally->fine_fractions > 0 && tally->fine_above_one == 0)) {
        return JB_DIRECTION_MULTIPLY;
    }
    return tally->above_one >= 4 * tally->fractions ? JB_DIRECTION_DIVIDE : JB_DIRECTION_OPEN;
}

static enum jb_direction direction_of(const struct jb_table *table, const struct tally *tally)
{
    const struct jb_layout *const layout = &table->layout;
    const enum jb_scale_option chosen = table->reading->settings->scale;
    const enum jb_scale_heading scaling = jb_layout_heading(layout, JB_COLUMN_SCALE)->scaling;
    if (chosen != JB_SCALE_UNSTATED || layout->is_ours) {
        return chosen == JB_SCALE_DIVIDES ? JB_DIRECTION_DIVIDE : JB_DIRECTION_MULTIPLY;
    }
    if (tally->small == tally->count &&
        (tally->least <= -2 || (tally->negatives > 0 && tally->zeros > 0) ||
         (scaling == JB_HEADING_UNKNOWN && tally->negatives > 0 &&
          tally->negatives == tally->count))) {
        return JB_DIRECTION_EXPONENT;
    }
    if (tally->small == tally->count && tally->zeros > 0 && tally->above_one > 0) {
        return JB_DIRECTION_MAY_BE_DECIMALS;
    }
    if (tally->negatives > 0 && tally->small == tally->count && tally->above_one == 0) {
        return JB_DIRECTION_MAY_BE_EXPONENT;
    }
    if (scaling == JB_HEADING_DIVIDES) {
        return direction_of_gain(tally);
    }
    if (scaling != JB_HEADING_RESOLUTION && tally->fractions == 0 && tally->dividing > 0 &&
        !layout->has_own_headings) {
        return JB_DIRECTION_DIVIDE;
    }
    if (scaling == JB_HEADING_MULTIPLIES && tally->fractions == 0 && tally->above_one > 0 &&
        table->sheet->is_of_records) {
        return JB_DIRECTION_OPEN; /* an unknown tool's own rule */
    }
    return scaling == JB_HEADING_MULTIPLIES || tally->fractions > 0 ? JB_DIRECTION_MULTIPLY
                                                                    : JB_DIRECTION_OPEN;
}

struct jb_scale_column jb_table_find_direction(const struct jb_table *table)
{
    static const char *const verbs[] = {"multiplies", "divides", "is a power of ten"};
    const struct tally tally = tally_scales(table);
    const enum jb_direction direction = direction_of(table, &tally);
    const size_t place = table->layout.places[JB_COLUMN_SCALE];
    if (place != JB_NO_PLACE) {
        jb_map_explain(table->reading->messages, "A plain number in column %s %s.",
                       jb_layout_title(&table->layout, place).text,
                       direction < JB_COUNT(verbs) ? verbs[direction] : "is unclear");
    }
    return (struct jb_scale_column){
        direction,
        table->reading->settings->scale == JB_SCALE_UNSTATED &&
            (tally.fractions == 0 || table->layout.headings[place].scaling == JB_HEADING_DIVIDES)};
}
