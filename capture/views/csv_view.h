/* One row for each value, ready to plot. */
#ifndef CSV_VIEW_H
#define CSV_VIEW_H

#include "capture/views/view.h"
#include "dissectors/model/text.h"

void csv_view_header(struct jb_text *csv);
void csv_view_record(struct jb_text *csv, const struct shown_record *shown);

#endif
