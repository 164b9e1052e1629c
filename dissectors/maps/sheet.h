/* From text to rows of cells, without the padding and invisible characters of a spreadsheet. */
#ifndef JB_MAP_SHEET_H
#define JB_MAP_SHEET_H

#include "dissectors/maps/map.h"
#include "dissectors/maps/report.h"

struct jb_sheet_row {
    size_t number; /* from 1 */
    size_t count;
    size_t filled; /* how many cells are not empty */
    const char *cells[JB_MAP_MAX_COLUMNS];
};

/* The row lasts as long as the call. Returns false to stop. */
typedef bool jb_sheet_callback(void *context, const struct jb_sheet_row *row);

/* Calls back for each row that is not empty, with `report->row` set to it. False on a mistake. */
bool jb_sheet_walk(const char *text, char separator, jb_sheet_callback *callback, void *context,
                   struct jb_map_report *report);

/* The separator that a first line such as sep=; declares, or 0. */
char jb_sheet_declared_separator(const char *text);

static inline const char *jb_sheet_cell(const struct jb_sheet_row *row, size_t column)
{
    return column < row->count ? row->cells[column] : "";
}

#endif
