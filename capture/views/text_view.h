/* A record as one aligned line, with its fields and bytes below on request. */
#ifndef TEXT_VIEW_H
#define TEXT_VIEW_H

#include "capture/views/view.h"
#include "dissectors/model/text.h"

struct text_view {
    const struct view_options *options;
    int64_t second; /* that `clock` shows */
    char clock[16];
    char date[16];
};

void text_view_record(struct text_view *view, struct jb_text *text,
                      const struct shown_record *shown);

/* A dim line, in the same columns, that stands for records from `first` on. */
void text_view_remark(struct text_view *view, struct jb_text *text, const struct jb_frame *first,
                      int64_t time, const char *remark);

#endif
