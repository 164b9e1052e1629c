/* jb_table_read_spans of row.h. */
#include "dissectors/maps/table/row.h"

/* JB_NO_PLACE unless there is just one such column. */
static size_t find_limit(const struct jb_layout *layout, bool is_raw, bool is_most)
{
    size_t found = JB_NO_PLACE;
    size_t count = 0;
    for (size_t place = 0; place < layout->width; place++) {
        const struct jb_heading *const heading = &layout->headings[place];
        if (JB_HEADING_HAS(heading, RAW_HEADING) == is_raw &&
            JB_HEADING_HAS(heading, MOST_HEADING) == is_most &&
            JB_HEADING_HAS(heading, LEAST_HEADING) != is_most) {
            found = place;
            count++;
        }
    }
    return count == 1 ? found : JB_NO_PLACE;
}

void jb_table_read_spans(struct jb_table *table)
{
    enum { RAW_LEAST, RAW_MOST, LEAST, MOST, LIMIT_COUNT };
    size_t places[LIMIT_COUNT];
    for (size_t i = 0; i < LIMIT_COUNT; i++) {
        places[i] = find_limit(&table->layout, i < LEAST, i % 2 == 1);
    }
    for (struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        double limits[LIMIT_COUNT] = {0};
        bool is_read = jb_row_is_whole_number(row) && !row->is_scaled &&
                       !table->layout.is_chosen[JB_COLUMN_SCALE];
        for (size_t i = 0; is_read && i < LIMIT_COUNT; i++) {
            const char *cell = jb_sheet_cell(row->cells, places[i]); /* "-30" or "-30 °C" */
            is_read = jb_read_signed(&cell, 0, &limits[i]);
        }
        const double scale = is_read && limits[RAW_MOST] > 0 ? limits[MOST] / limits[RAW_MOST] : 0;
        /* Any other stretch may as well follow a curve. */
        if (jb_is_power_of_ten(scale) && jb_is_near(limits[RAW_LEAST] * scale, limits[LEAST])) {
            row->draft.scale = scale;
            row->is_scaled = true;
            jb_row_assume(row, JB_ASSUME_BY_LIMITS, true);
        }
    }
}
