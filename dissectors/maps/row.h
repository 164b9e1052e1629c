/* From one row's cells to a variable. */
#ifndef JB_MAP_ROW_H
#define JB_MAP_ROW_H

#include "dissectors/maps/header.h"
#include "dissectors/maps/pool.h"

#define JB_BIT_TABLES (1U << JB_SPACE_COIL | 1U << JB_SPACE_DISCRETE)
#define JB_WORD_TABLES (1U << JB_SPACE_HOLDING | 1U << JB_SPACE_INPUT)

struct jb_row_reader {
    struct jb_map_header header;
    enum jb_numbering numbering;
    struct jb_pool *pool;
    struct jb_map_report *report;
    size_t word_rows;
    size_t rows_like_4xxxx;
    size_t text_without_length; /* the first such row, or 0 */
};

bool jb_map_read_row(struct jb_row_reader *reader, const struct jb_sheet_row *row,
                     struct jb_variable *variable);

#endif
