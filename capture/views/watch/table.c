#include "capture/views/watch/table.h"

#include "dissectors/model/util.h"

enum {
    CELL_SIZE = 256,
    HEADINGS = -1,
    /* More rows are measured than show, so that the columns keep still while they scroll. */
    MEASURED_ROWS = 256,
};

/* A width of 0 leaves a column out. */
struct fit {
    int wanted[MOST_COLUMNS];
    int widths[MOST_COLUMNS];
    int gap;
};

static void measure(const struct table *table, int first, int end, struct fit *fit)
{
    for (int index = 0; index < table->column_count; index++) {
        const struct column *const column = &table->columns[index];
        int width = 0;
        for (int row = first; row < end; row++) {
            char storage[CELL_SIZE];
            struct jb_text text = JB_TEXT_IN(storage);
            table->cell(table->context, row, index, &text);
            const int cell_width = text_width(jb_text_string(&text));
            width = JB_MAX(width, cell_width);
        }
        const int heading = width > 0 || column->rank == 0 ? text_width(column->heading) : 0;
        fit->wanted[index] = JB_MAX(width, heading);
        fit->widths[index] =
            column->cut_to > 0 ? JB_MIN(fit->wanted[index], column->cut_to) : fit->wanted[index];
    }
}

static int total_width(const struct fit *fit)
{
    int total = -fit->gap;
    for (int index = 0; index < MOST_COLUMNS; index++) {
        total += fit->widths[index] > 0 ? fit->widths[index] + fit->gap : 0;
    }
    return total;
}

static bool leave_one_out(const struct table *table, struct fit *fit)
{
    int choice = 0;
    int rank = 0;
    for (int index = 0; index < table->column_count; index++) {
        if (fit->widths[index] > 0 && table->columns[index].rank > rank) {
            rank = table->columns[index].rank;
            choice = index;
        }
    }
    if (rank > 0) {
        fit->widths[choice] = 0;
    }
    return rank > 0;
}

static void fit_to(const struct table *table, int width, struct fit *fit)
{
    fit->gap = 1;
    while (total_width(fit) > width && leave_one_out(table, fit)) {
    }
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (int index = 0; index < table->column_count; index++) {
            if (fit->widths[index] > 0 && fit->widths[index] < fit->wanted[index] &&
                total_width(fit) < width) {
                fit->widths[index]++;
                has_grown = true;
            }
        }
    }
    fit->gap = 2;
    fit->gap = total_width(fit) <= width ? 2 : 1;
}

static void draw_row(const struct table *table, const struct fit *fit, struct pen pen, int row,
                     enum style blank)
{
    int start = pen.column;
    for (int index = 0; index < table->column_count; index++) {
        if (fit->widths[index] == 0) {
            continue;
        }
        char storage[CELL_SIZE];
        struct jb_text text = JB_TEXT_IN(storage);
        enum style style = blank;
        if (row == HEADINGS) {
            jb_text_add(&text, table->columns[index].heading);
        } else {
            style = table->cell(table->context, row, index, &text);
        }
        const int spare = fit->widths[index] - text_width(jb_text_string(&text));
        struct pen cell = {pen.row, start, JB_MIN(start + fit->widths[index], pen.end)};
        pen_pad_to(&cell, blank, table->columns[index].is_number ? start + spare : start);
        pen_write(&cell, style, storage);
        start += fit->widths[index] + fit->gap;
    }
}

void table_draw(const struct table *table, struct area area, int first, enum style heading)
{
    const int end = JB_MIN(first + area.height - 1, table->row_count);
    const int measured = first - first % MEASURED_ROWS;
    struct fit fit = {0};
    measure(table, measured, JB_MAX(end, JB_MIN(measured + MEASURED_ROWS, table->row_count)), &fit);
    fit_to(table, area.width, &fit);
    draw_row(table, &fit, pen_at(area, 0), HEADINGS, heading);
    for (int row = first; row < end; row++) {
        draw_row(table, &fit, pen_at(area, 1 + row - first), row, STYLE_PLAIN);
    }
}
