#include "dissectors/maps/sheet.h"

#include "dissectors/maps/settings.h"

#include <stdlib.h>

void jb_sheet_put(struct jb_sheet_writer *writer, size_t column, const char *text)
{
    if (column < JB_MAP_MAX_COLUMNS) {
        while (writer->written <= column) {
            writer->cells[writer->written++] = "";
        }
        writer->cells[column] = text;
    } else if (*text != '\0') {
        jb_map_fail(writer->pool->messages, "more than %d columns", JB_MAP_MAX_COLUMNS);
    }
}

static bool keep_cells(struct jb_sheet_writer *writer, struct jb_sheet_row *row, size_t count)
{
    row->cells = jb_pool_copy(writer->pool, writer->cells, count * sizeof *row->cells);
    row->count = (uint16_t)(row->cells != NULL ? count : 0);
    return row->cells != NULL;
}

void jb_sheet_end_row(struct jb_sheet_writer *writer, size_t number)
{
    struct jb_sheet *const sheet = writer->sheet;
    struct jb_map_messages *const messages = writer->pool->messages;
    struct jb_sheet_row row = {.number = (uint32_t)number, .written = (uint16_t)writer->written};
    size_t count = writer->written;
    writer->written = 0;
    while (count > 0 && *writer->cells[count - 1] == '\0') {
        count--;
    }
    if (count > 0 && sheet->row_count == JB_MAP_MAX_ROWS) {
        jb_map_fail(messages, "a sheet has at most %d filled rows", JB_MAP_MAX_ROWS);
    } else if (count > 0 && keep_cells(writer, &row, count)) {
        sheet->rows = jb_array_add(sheet->rows, &sheet->row_count, &row, sizeof row, messages);
    }
}

static int compare_number(const void *number, const void *row)
{
    const size_t sought = *(const size_t *)number;
    const size_t found = ((const struct jb_sheet_row *)row)->number;
    return (sought > found) - (sought < found);
}

void jb_sheet_count_repeat(struct jb_sheet_writer *writer, size_t bytes)
{
    writer->repeated += JB_MIN(bytes, (size_t)JB_POOL_MAX_BYTES);
    if (writer->repeated > JB_POOL_MAX_BYTES) {
        jb_map_fail(writer->pool->messages, "a workbook's cells may hold at most %d MiB",
                    JB_POOL_MAX_BYTES / (1024 * 1024));
    }
}

void jb_sheet_merge(struct jb_sheet_writer *writer, size_t column, size_t first, size_t last)
{
    const struct jb_sheet *const sheet = writer->sheet;
    struct jb_sheet_row *const top =
        sheet->row_count > 0
            ? bsearch(&first, sheet->rows, sheet->row_count, sizeof *top, compare_number)
            : NULL;
    if (top == NULL || *jb_sheet_cell(top, column) == '\0' || writer->pool->messages->failed) {
        return;
    }
    struct jb_sheet_row *row = top + 1;
    for (; row < sheet->rows + sheet->row_count && row->number <= last; row++) {
        for (size_t i = 0; column >= row->count && i <= column; i++) {
            writer->cells[i] = jb_sheet_cell(row, i);
        }
        if (column >= row->count && !keep_cells(writer, row, column + 1)) {
            break;
        }
        row->cells[column] = top->cells[column];
    }
    jb_sheet_count_repeat(writer, (JB_MAP_MAX_TEXT + 1) * (size_t)(row - top - 1));
}

void jb_sheet_release(struct jb_sheet *sheet)
{
    free(sheet->rows);
    sheet->rows = NULL;
    sheet->row_count = 0;
}

size_t jb_sheet_filled(const struct jb_sheet_row *row)
{
    size_t filled = 0;
    for (size_t i = 0; i < row->count; i++) {
        filled += *row->cells[i] != '\0';
    }
    return filled;
}
