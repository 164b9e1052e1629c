/* --on-alert: in a live run a thread runs the program, for one alert after another. */
#include "capture/pipeline/outputs/output.h"
#include "capture/platform/clock.h"
#include "capture/platform/program.h"
#include "capture/system/ending.h"

#include <errno.h>
#include <stdlib.h>

#define TIME_LIMIT (30 * JB_SECOND)
/* After the first runs, so that a storm of alarms cannot flood a mailbox. */
#define RUN_INTERVAL (30 * JB_SECOND)
#define PATIENCE_AT_END (5 * JB_SECOND)

enum { RUNS_AT_ONCE = 20, MOST_WAITING = 64 };

struct state {
    const struct run_context *run;
    struct thread *thread;
    atomic_bool is_aborted;
    struct monitor *monitor; /* guards the rest */
    struct ending ending;
    uint64_t added;
    uint64_t taken;
    uint64_t skipped; /* since that was last said */
    char waiting[MOST_WAITING][ALERT_LINE_SIZE];
};

static unsigned needs(const struct job *job)
{
    return job->alert_program != NULL ? NEEDS_ALERTS : 0;
}

static void run_program(struct state *own, const char *json)
{
    const char *const name = own->run->job->alert_program;
    const struct program_call call = {
        name, json, strlen(json), MQTT_PASSWORD_VARIABLE, TIME_LIMIT, &own->is_aborted};
    int status = 0;
    const int cause = program_run(&call, &status);
    if (cause == ETIMEDOUT) {
        say(own->run->messages, "--on-alert: %s took too long, and was killed", name);
    } else if (cause != 0) {
        say(own->run->messages, "--on-alert: cannot run %s: %s", name, strerror(cause));
    } else if (status != 0) {
        say(own->run->messages, "--on-alert: %s ended with status %d", name, status);
    }
}

static void say_skipped(struct state *own)
{
    if (own->skipped > 0) {
        say(own->run->messages, "--on-alert: the program was not run for %llu of the alerts",
            (unsigned long long)own->skipped);
    }
    own->skipped = 0;
}

static void *work(void *state)
{
    struct state *const own = state;
    char json[ALERT_LINE_SIZE];
    int64_t next_run = INT64_MIN;
    monitor_lock(own->monitor);
    while (!atomic_load(&own->is_aborted)) {
        const int64_t now = monotonic_time();
        const bool has_work = own->taken < own->added;
        if (has_work && now >= next_run) {
            next_run = JB_MAX(next_run, now - (RUNS_AT_ONCE - 1) * RUN_INTERVAL) + RUN_INTERVAL;
            memcpy(json, own->waiting[own->taken++ % MOST_WAITING], sizeof json);
            say_skipped(own);
            monitor_unlock(own->monitor);
            run_program(own, json);
            monitor_lock(own->monitor);
        } else if (own->ending.is_asked) {
            break;
        } else {
            monitor_wait(own->monitor, has_work ? next_run : JB_NEVER);
        }
    }
    monitor_unlock(own->monitor);
    ending_confirm(&own->ending, own->monitor);
    return NULL;
}

static void open_program(void *state, struct run_context *run)
{
    struct state *const own = state;
    own->run = run;
    if (job_is_live(run->job) && ((own->monitor = monitor_create()) == NULL ||
                                  (own->thread = thread_start(work, own)) == NULL)) {
        fail(run->error, "out of memory");
    }
}

static void take_alert(void *state, struct run_context *run, const struct shown_alert *shown)
{
    (void)run;
    struct state *const own = state;
    char storage[ALERT_LINE_SIZE];
    struct jb_text json = JB_TEXT_IN(storage);
    alert_view_json(&json, shown);
    jb_text_string(&json);
    if (own->thread == NULL) {
        run_program(own, storage);
        return;
    }
    monitor_lock(own->monitor);
    if (own->added - own->taken == MOST_WAITING) {
        own->taken++;
        own->skipped++;
    }
    memcpy(own->waiting[own->added++ % MOST_WAITING], storage, json.length + 1);
    monitor_notify(own->monitor);
    monitor_unlock(own->monitor);
}

static void close_program(void *state)
{
    struct state *const own = state;
    if (own->thread != NULL) {
        ending_await(&own->ending, own->monitor, PATIENCE_AT_END);
        atomic_store(&own->is_aborted, true);
        thread_join(own->thread);
        own->skipped += own->added - own->taken;
        say_skipped(own);
    }
    if (own->monitor != NULL) {
        monitor_destroy(own->monitor);
    }
}

const struct run_output run_output_on_alert = {
    .needs = needs,
    .state_size = sizeof(struct state),
    .open = open_program,
    .alert = take_alert,
    .close = close_program,
};
