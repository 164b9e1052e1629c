/* A record as one line of JSON. The keys are a contract: see docs/formats.md. */
#ifndef JSON_VIEW_H
#define JSON_VIEW_H

#include "capture/views/view.h"
#include "dissectors/model/text.h"

void json_view_record(struct jb_text *json, const struct shown_record *shown);

#endif
