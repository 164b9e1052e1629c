/* --stats, and the summary that any live run can be asked for. */
#include "capture/pipeline/outputs/output.h"
#include "capture/views/format.h"
#include "capture/views/summary/summary_view.h"

#include <stdlib.h>

static unsigned needs(const struct job *job)
{
    if (job->stats) {
        return NEEDS_SUMMARY | NEEDS_WRITES;
    }
    return job_is_live(job) ? NEEDS_SUMMARY : 0;
}

static void print(struct run_context *run)
{
    const struct view_options *const view = &run->job->view;
    const struct run_results *const results = &run->results;
    struct jb_text text = {malloc(SUMMARY_TEXT_CAPACITY), 0, SUMMARY_TEXT_CAPACITY};
    if (!run_conclude(run) || text.data == NULL) {
        fail(run->error, "out of memory");
    } else if (results->count > 0) {
        if (view->format->summary != NULL) {
            view->format->summary(&text, results->buses, results->count, view);
        } else {
            jb_text_add(&text, view->quiet ? "" : "\n");
            summary_text(&text, results->buses, results->count, view);
        }
        output_write(run->summary, text.data, text.length);
    }
    free(text.data);
}

static void show_interim(void *state, struct run_context *run)
{
    (void)state;
    if (!run->job->watch) {
        print(run);
        run_forget_results(run);
        output_flush(run->summary);
    }
}

static void finish(void *state, struct run_context *run)
{
    (void)state;
    if (run->job->stats) {
        print(run);
    }
}

const struct run_output run_output_summary = {
    .needs = needs,
    .show_interim = show_interim,
    .finish = finish,
};
