/* How a map's text is laid out: its separator, its header row and its decimal mark. */
#ifndef JB_MAP_HEADER_H
#define JB_MAP_HEADER_H

#include "dissectors/maps/sheet.h"
#include "dissectors/maps/vocabulary.h"

struct jb_map_header {
    char separator;
    char decimal_mark; /* 0 if nothing shows it */
    size_t row;
    size_t width;
    const struct jb_heading *headings[JB_COLUMN_COUNT]; /* NULL where there is no such column */
    size_t places[JB_COLUMN_COUNT];
};

bool jb_map_find_header(const char *text, struct jb_map_header *header,
                        struct jb_map_report *report);

/* "" where the map or the row lacks the column. */
static inline const char *jb_map_cell(const struct jb_map_header *header,
                                      const struct jb_sheet_row *row, enum jb_column column)
{
    return header->headings[column] != NULL ? jb_sheet_cell(row, header->places[column]) : "";
}

#endif
