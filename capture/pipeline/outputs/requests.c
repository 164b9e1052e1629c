/* --requests */
#include "capture/pipeline/outputs/output.h"
#include "capture/views/format.h"
#include "capture/views/summary/summary_view.h"
#include "capture/views/summary/traffic_view.h"

#include <stdlib.h>

static unsigned needs(const struct job *job)
{
    return job->view.requests ? NEEDS_SUMMARY : 0;
}

static void finish(void *state, struct run_context *run)
{
    (void)state;
    const struct view_format *const format = run->job->view.format;
    const struct run_results *const results = &run->results;
    struct jb_text text = {malloc(SUMMARY_TEXT_CAPACITY), 0, SUMMARY_TEXT_CAPACITY};
    if (!run_conclude(run) || text.data == NULL) {
        fail(run->error, "out of memory");
    } else if (results->count > 0) {
        (format->requests != NULL ? format->requests : requests_as_text)(&text, results->buses,
                                                                         results->count);
        output_write(run->tables, text.data, text.length);
    }
    free(text.data);
}

const struct run_output run_output_requests = {.needs = needs, .finish = finish};
