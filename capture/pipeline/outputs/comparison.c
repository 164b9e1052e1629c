/* --compare. The summary and the report show it; this keeps the earlier run, and tells of failure.
 */
#include "capture/pipeline/outputs/output.h"

static unsigned needs(const struct job *job)
{
    return job->results != NULL || job->earlier_name != NULL ? NEEDS_SUMMARY : 0;
}

static void finish(void *state, struct run_context *run)
{
    (void)state;
    const struct job *const job = run->job;
    const bool has_memory = run_conclude(run);
    struct bus_totals *const buses = run->results.buses;
    const size_t count = run->results.count;
    const char *const name = job->results != NULL ? job->files[0] : job->earlier_name;
    const char *obstacle = NULL;
    if (!has_memory) {
        obstacle = "out of memory";
    } else if (job->results == NULL) {
        obstacle = count > 0 ? buses->comparison->obstacle : "the new capture is empty";
    } else if (count != 1) {
        obstacle = count == 0 ? "it is empty" : "it holds several buses";
    } else if (!buses->summary->is_timed) {
        obstacle = "it has no times";
    } else {
        *job->results = (struct jb_capture_results){buses->diagnosis, buses->traffic};
        buses->diagnosis = NULL; /* the job has them now */
        buses->traffic = NULL;
        run_forget_results(run);
    }
    if (obstacle != NULL) {
        fail(run->error, "cannot compare with %s: %s", name, obstacle);
    }
}

const struct run_output run_output_comparison = {.needs = needs, .finish = finish};
