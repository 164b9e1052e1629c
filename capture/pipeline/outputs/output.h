/*
 * What an output of a whole run provides: it sees every record, the passing of time, and the end.
 * A new one is a descriptor and a line in registry.h.
 */
#ifndef RUN_OUTPUT_H
#define RUN_OUTPUT_H

#include "capture/job/job.h"
#include "capture/system/output.h"
#include "capture/views/alerts/alert_view.h"
#include "capture/views/summary/bus_totals.h"
#include "dissectors/alerts/alerts.h"

/* What the run must keep for each bus. */
enum run_needs {
    NEEDS_RECORDS = 1 << 0,   /* nothing: these are the records themselves */
    NEEDS_VALUES = 1 << 1,    /* the latest words of stations that have no device, too */
    NEEDS_WRITES = 1 << 2,    /* those, and the list of writes */
    NEEDS_HISTORIES = 1 << 3, /* those words, and how each has behaved */
    NEEDS_SUMMARY = 1 << 4,   /* the counts and the evidence for a diagnosis */
    NEEDS_ALERTS = 1 << 8,    /* what stands, and a call for each change */
};

/* The buses that have a summary, each with its diagnosis. */
struct run_results {
    bool are_known;
    size_t count;
    struct bus_totals buses[JB_MAX_BUSES];
};

/* It lasts from `open` to `close`. */
struct run_context {
    const struct job *job;
    struct error *error;
    struct output *messages;
    struct output *tables;  /* standard output, unless a file is written to it */
    struct output *summary; /* the same, unless that is one table */
    struct bus_totals buses[JB_MAX_BUSES];
    struct jb_alerts *alerts[JB_MAX_BUSES]; /* each comes with its bus's first record */
    bool has_ended_by_itself;               /* set before `finish`: no signal or error stopped it */
    struct run_results results;
};

/*
 * Fills in `results`, once for all the outputs that finish. False if memory is short.
 * Whoever wants them before the end must forget them again.
 */
bool run_conclude(struct run_context *run);
void run_forget_results(struct run_context *run);

struct run_output {
    /* A set of enum run_needs; 0 if the job does not ask for this output. */
    unsigned (*needs)(const struct job *job);
    size_t state_size; /* `state` starts as that many zeros */

    /* Each of the rest may be NULL. A failure goes into `run->error`, and ends the run. */
    void (*open)(void *state, struct run_context *run);
    /* Record numbers run on through a ring, as when its files are read together. */
    void (*see)(void *state, const struct shown_record *shown);
    /* With NEEDS_ALERTS. It comes before the `see` of the record that has brought it. */
    void (*alert)(void *state, struct run_context *run, const struct shown_alert *shown);
    /*
     * In a live run only, and it must not block. It comes at the start, after each read, and by
     * the time that it last returned, which may be JB_NEVER. The times are steady ones.
     */
    int64_t (*tick)(void *state, struct run_context *run, int64_t now);
    /* In a live run: a line that the user has typed since, for the capture. False if there is none.
     */
    bool (*take_note)(void *state, char text[JB_STATUS_TEXT_SIZE]);
    /* The user asks for the results so far. A tick follows. */
    void (*show_interim)(void *state, struct run_context *run);
    /* The end of a run for which all outputs could be opened. */
    void (*finish)(void *state, struct run_context *run);
    /* After any `open`, even one that failed. */
    void (*close)(void *state);
};

#endif
