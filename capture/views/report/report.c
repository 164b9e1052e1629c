#include "capture/views/report/report.h"

struct report *report_create(struct error *error)
{
    fail(error, "--report is not built yet");
    return NULL;
}

void report_see(struct report *report, const struct shown_record *shown)
{
    (void)report;
    (void)shown;
}

bool report_write(const struct report *report, const struct jb_summary *summary, const char *name,
                  struct error *error)
{
    (void)report;
    (void)summary;
    return fail(error, "cannot write %s", name);
}

void report_destroy(struct report *report)
{
    (void)report;
}
