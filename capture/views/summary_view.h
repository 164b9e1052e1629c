/* The --stats summary and its diagnosis. */
#ifndef SUMMARY_VIEW_H
#define SUMMARY_VIEW_H

#include "dissectors/diagnosis/summary.h"

/* Enough for 256 stations that each have every problem. */
enum { SUMMARY_TEXT_CAPACITY = 8 * 1024 * 1024 };

void summary_text(struct jb_text *text, const struct jb_summary *summary, bool colour);
void summary_json(struct jb_text *json, const struct jb_summary *summary);

#endif
