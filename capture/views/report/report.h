/* --report: one self-contained HTML page. Its memory and size are fixed however long it runs. */
#ifndef REPORT_H
#define REPORT_H

#include "capture/system/error.h"
#include "capture/views/summary/summary_view.h"
#include "capture/views/view.h"

struct report;

struct report *report_create(const struct view_options *options, struct error *error);
void report_see(struct report *report, const struct shown_record *shown);

/* Whether a browser is to load the page again, as it should while the run is live. */
void report_set_reloading(struct report *report, bool reloads);

/* Of concluded buses. False if memory is short. The caller frees `*bytes` either way. */
bool report_to_html(const struct report *report, const struct bus_totals *buses, size_t count,
                    char **bytes, size_t *size);

/* Takes NULL. */
void report_destroy(struct report *report);

#endif
