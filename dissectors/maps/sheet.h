/* Rows of cells, from a text or a workbook, without a spreadsheet's padding. */
#ifndef JB_MAP_SHEET_H
#define JB_MAP_SHEET_H

#include "dissectors/maps/pool.h"

enum {
    JB_MAP_MAX_COLUMNS = 1024,
    JB_MAP_MAX_ROWS = 100000, /* filled ones, in a sheet */
    JB_MAP_MAX_SHEETS = 256,
};

struct jb_sheet_row {
    uint32_t number;  /* from 1 */
    uint16_t count;   /* up to the last cell that is filled */
    uint16_t written; /* with the empty ones after it */
    const char **cells;
};

/* Empty rows are left out. */
struct jb_sheet {
    const char *name; /* NULL for a text */
    bool is_hidden;
    bool is_of_records; /* made from the YAML or JSON of a tool whose defaults are unknown */
    char separator;     /* of a text */
    struct jb_sheet_row *rows;
    size_t row_count;
};

/* Fills a sheet row by row. The cells go into `pool`. */
struct jb_sheet_writer {
    struct jb_sheet *sheet;
    struct jb_pool *pool;
    size_t written;
    size_t repeated; /* bytes of text that cells have by reference */
    const char *cells[JB_MAP_MAX_COLUMNS];
};

/*  `text` is tidy, and lasts as long as the pool. */
void jb_sheet_put(struct jb_sheet_writer *writer, size_t column, const char *text);
void jb_sheet_end_row(struct jb_sheet_writer *writer, size_t number);

/* Fails once the cells hold more than a pool could. */
void jb_sheet_count_repeat(struct jb_sheet_writer *writer, size_t bytes);

/* Copies a cell into the rows below it that it is merged with. */
void jb_sheet_merge(struct jb_sheet_writer *writer, size_t column, size_t first, size_t last);

void jb_sheet_release(struct jb_sheet *sheet);

static inline const char *jb_sheet_cell(const struct jb_sheet_row *row, size_t column)
{
    return column < row->count ? row->cells[column] : "";
}

size_t jb_sheet_filled(const struct jb_sheet_row *row);

#endif
