/* --report: at the end, every --report-every, and when the user asks. */
#include "capture/views/report/report.h"
#include "capture/pipeline/outputs/output.h"
#include "capture/storage/renewed_file.h"
#include "capture/storage/whole_file.h"

/* While the last page is still being written. Nobody notices this delay. */
#define RETRY_INTERVAL (200 * JB_MILLISECOND)

struct state {
    struct report *report;
    bool has_ticked;
    int64_t due; /* of the next page, or JB_NEVER */
    struct renewed_file page;
};

static unsigned needs(const struct job *job)
{
    return job->report_name != NULL ? NEEDS_SUMMARY | NEEDS_WRITES : 0;
}

static void open_report(void *state, struct run_context *run)
{
    struct state *const own = state;
    own->page.name = run->job->report_name;
    own->page.messages = run->messages;
    own->report = report_create(&run->job->view, run->error);
}

static void see(void *state, const struct shown_record *shown)
{
    report_see(((struct state *)state)->report, shown);
}

static bool compose(struct state *own, struct run_context *run, bool reloads)
{
    renewed_file_settle(&own->page);
    report_set_reloading(own->report, reloads);
    return run_conclude(run) && run->results.count > 0 &&
           report_to_html(own->report, run->results.buses, run->results.count, &own->page.bytes,
                          &own->page.size);
}

static int64_t tick(void *state, struct run_context *run, int64_t now)
{
    struct state *const own = state;
    const int64_t interval = run->job->report_interval;
    if (now < own->due) {
        return own->due;
    }
    if (atomic_load(&own->page.is_writing)) {
        return own->due = now + RETRY_INTERVAL;
    }
    if (own->has_ticked && compose(own, run, true)) {
        renewed_file_start(&own->page);
    }
    run_forget_results(run);
    own->has_ticked = true;
    return own->due = interval != 0 ? now + interval : JB_NEVER;
}

static void show_interim(void *state, struct run_context *run)
{
    (void)run;
    ((struct state *)state)->due = INT64_MIN;
}

static void close_report(void *state)
{
    struct state *const own = state;
    renewed_file_settle(&own->page);
    report_destroy(own->report);
    own->report = NULL;
}

static void finish(void *state, struct run_context *run)
{
    struct state *const own = state;
    const char *const name = run->job->report_name;
    if (compose(own, run, false)) {
        whole_file_write(name, own->page.bytes, own->page.size, run->error);
    } else if (run->results.are_known && run->results.count == 0) {
        fail(run->error, "there is no record to report on, so %s was not written", name);
    } else {
        fail(run->error, "cannot write %s: out of memory, or of room for temporary files", name);
    }
    close_report(own); /* the outputs that follow can use its memory */
}

const struct run_output run_output_report = {
    .needs = needs,
    .state_size = sizeof(struct state),
    .open = open_report,
    .see = see,
    .tick = tick,
    .show_interim = show_interim,
    .finish = finish,
    .close = close_report,
};
