/* A register list in a sheet, with its maker's conventions. */
#ifndef JB_MAP_TABLE_H
#define JB_MAP_TABLE_H

#include "dissectors/maps/draft.h"
#include "dissectors/maps/table/header.h"

/* Adds the drafts of its tables. False if it has none. `is_meant`: no other sheet is tried. */
bool jb_table_read(const struct jb_sheet *sheet, struct jb_map_reading *reading, bool is_meant);

#endif
