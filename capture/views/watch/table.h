/* A table that fits itself to its area, by cutting long texts and leaving columns out. */
#ifndef WATCH_TABLE_H
#define WATCH_TABLE_H

#include "capture/views/watch/canvas.h"

enum { MOST_COLUMNS = 16 };

struct column {
    const char *heading;
    int rank;   /* the highest are left out first; 0 never is, even when it is empty */
    int cut_to; /* how narrow it may get before a column is left out; 0: it is never cut */
    bool is_number;
};

struct table {
    const struct column *columns;
    int column_count;
    int row_count;
    const void *context;
    enum style (*cell)(const void *context, int row, int column, struct jb_text *text);
};

/* The headings go on the area's first row, and the rows from `first` on below them. */
void table_draw(const struct table *table, struct area area, int first, enum style heading);

#endif
