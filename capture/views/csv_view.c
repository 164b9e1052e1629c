#include "capture/views/csv_view.h"

void csv_view_header(struct jb_text *csv)
{
    jb_text_add(csv, "time,station,address,name,value,unit\n");
}

void csv_view_record(struct jb_text *csv, const struct shown_record *shown)
{
    (void)csv;
    (void)shown;
}
