#include "capture/pipeline/outputs/output.h"

bool run_conclude(struct run_context *run)
{
    struct run_results *const results = &run->results;
    if (!results->are_known) {
        results->count = bus_totals_list(run->buses, results->buses);
        results->are_known = bus_totals_conclude(results->buses, results->count);
    }
    if (!results->are_known) {
        run_forget_results(run);
    }
    return results->are_known;
}

void run_forget_results(struct run_context *run)
{
    bus_totals_release(run->results.buses, run->results.count);
    run->results.count = 0;
    run->results.are_known = false;
}
