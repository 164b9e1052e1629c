/* The views of a run as a whole: --stats, --watch and --report. */
#ifndef OVERVIEW_H
#define OVERVIEW_H

#include "capture/pipeline/job.h"
#include "capture/system/output.h"
#include "dissectors/diagnosis/summary.h"

/* Each part is NULL unless the job asks for it. */
struct overview {
    const struct job *job;
    struct error *error;
    struct jb_summary *summary;
    struct watch *watch;
    struct report *report;
};

bool overview_open(struct overview *overview, const struct job *job, struct error *error);

/* Record numbers here run on through a ring, as when its files are read together. */
void overview_see(struct overview *overview, const struct shown_record *shown);

/* Ends the live view, writes the report, and prints the summary on `output` unless it is NULL. */
void overview_close(struct overview *overview, struct output *output);

#endif
