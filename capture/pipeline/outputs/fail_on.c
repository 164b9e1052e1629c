/* --fail-on */
#include "capture/pipeline/outputs/output.h"

static unsigned needs(const struct job *job)
{
    return job->fails_on != JB_SEVERITY_NOTE ? NEEDS_SUMMARY : 0;
}

static void finish(void *state, struct run_context *run)
{
    (void)state;
    if (!run_conclude(run)) {
        fail(run->error, "out of memory");
    }
    for (size_t i = 0; i < run->results.count; i++) {
        const struct jb_diagnosis *const found = run->results.buses[i].diagnosis;
        if (found->count > 0 && found->problems[0].severity >= run->job->fails_on) {
            run->error->is_bus_rejected = true;
            say(run->messages, "--fail-on: %s", found->verdict);
        } else if (found->state == JB_STATE_UNDECIDED) {
            say(run->messages, "--fail-on has no finding, but: %s", found->verdict);
        }
    }
}

const struct run_output run_output_fail_on = {.needs = needs, .finish = finish};
