#include "capture/pipeline/run_outputs.h"

#include "capture/platform/calendar.h"
#include "capture/platform/signals.h"

#include <stdlib.h>

#define LIST(name) &run_output_##name,

static void open_one(struct run_outputs *outputs, const struct run_output *output)
{
    void *const state = calloc(1, JB_MAX(output->state_size, 1));
    if (state == NULL) {
        fail(outputs->context.error, "out of memory");
        return;
    }
    outputs->open[outputs->count++] = (struct open_output){output, state};
    if (output->open != NULL) {
        output->open(state, &outputs->context);
    }
}

bool run_outputs_open(struct run_outputs *outputs, const struct run_context *context)
{
    static const struct run_output *const all[] = {RUN_OUTPUTS(LIST)};
    const struct job *const job = context->job;
    /* The printed records and the capture's comments show changes too. */
    *outputs = (struct run_outputs){
        .context = *context, .needs = job->annotate || job->view.changes_only ? NEEDS_VALUES : 0};
    for (size_t i = 0; i < JB_COUNT(all) && !has_failed(context->error); i++) {
        const unsigned needs = all[i]->needs(job);
        outputs->needs |= needs;
        if (needs != 0) {
            open_one(outputs, all[i]);
        }
    }
    return !has_failed(context->error);
}

void run_outputs_name_bus(struct run_outputs *outputs, size_t bus, const char *name)
{
    outputs->context.buses[bus].name = name;
}

void run_outputs_drop_if_silent(struct run_outputs *outputs, size_t bus)
{
    struct bus_totals *const totals = &outputs->context.buses[bus];
    if (totals->summary != NULL && totals->summary->bytes == 0) {
        free(totals->summary);
        totals->summary = NULL;
    }
}

static enum jb_store_scope scope_of(unsigned needs)
{
    if ((needs & NEEDS_WRITES) != 0) {
        return JB_STORE_EVERYTHING;
    }
    return (needs & (NEEDS_VALUES | NEEDS_HISTORIES)) != 0 ? JB_STORE_VALUES : JB_STORE_DEVICES;
}

static bool is_complete(const struct bus_totals *bus, unsigned needs)
{
    return bus->store != NULL && ((needs & NEEDS_HISTORIES) == 0 || bus->histories != NULL) &&
           ((needs & NEEDS_SUMMARY) == 0 || (bus->summary != NULL && bus->fit != NULL));
}

static bool complete(struct bus_totals *bus, unsigned needs, const struct job *job)
{
    bus->store = bus->store != NULL ? bus->store : jb_store_create(scope_of(needs));
    if ((needs & NEEDS_HISTORIES) != 0 && bus->histories == NULL) {
        bus->histories = calloc(1, sizeof *bus->histories);
    }
    /* A bus that has a summary is shown, so that comes last. */
    if ((needs & NEEDS_SUMMARY) != 0 && bus->store != NULL) {
        bus->fit = bus->fit != NULL ? bus->fit : jb_fit_create();
        bus->notes = bus->notes != NULL ? bus->notes : calloc(1, sizeof *bus->notes);
        bus->view = &job->view;
        bus->summary = bus->summary == NULL && bus->fit != NULL && bus->notes != NULL
                           ? jb_summary_create(job->view.master_timeout)
                           : bus->summary;
    }
    return is_complete(bus, needs);
}

static void tell_alert(void *context, const struct jb_alert *alert)
{
    const struct alerting_bus *const bus = context;
    struct run_outputs *const outputs = bus->outputs;
    struct jb_alert named = *alert;
    words_add_names(named.text, sizeof named.text, &outputs->context.job->view);
    const struct shown_alert shown = {&named, bus->totals->name, bus->is_timed};
    for (size_t i = 0; i < outputs->count; i++) {
        const struct open_output *const each = &outputs->open[i];
        if (each->output->alert != NULL) {
            each->output->alert(each->state, &outputs->context, &shown);
        }
    }
}

static bool follow_alerts(struct run_outputs *outputs, const struct shown_record *shown)
{
    struct jb_alerts **const alerts = &outputs->context.alerts[shown->bus];
    struct alerting_bus *const bus = &outputs->alerting[shown->bus];
    *bus = (struct alerting_bus){outputs, &outputs->context.buses[shown->bus], shown->frame->timed};
    if (*alerts == NULL) {
        *alerts = jb_alerts_create((struct jb_alert_options){
            outputs->context.job->view.master_timeout, local_time_zone, tell_alert, bus});
    }
    if (*alerts == NULL) {
        return fail(outputs->context.error, "out of memory");
    }
    jb_alerts_see(*alerts, shown->record, shown->frame, shown->changes, shown->store);
    return true;
}

void run_outputs_see(struct run_outputs *outputs, struct shown_record *shown)
{
    struct bus_totals *const bus = &outputs->context.buses[shown->bus];
    if (!is_complete(bus, outputs->needs) && !complete(bus, outputs->needs, outputs->context.job)) {
        fail(outputs->context.error, "out of memory");
        return;
    }
    shown->store = bus->store;
    shown->changes = jb_store_see(bus->store, shown->record, shown->frame);
    if (bus->histories != NULL) {
        jb_histories_follow(bus->histories, shown->changes);
    }
    if (bus->summary != NULL) {
        jb_summary_add(bus->summary, shown->record, shown->frame);
        jb_notes_see(bus->notes, bus->summary, shown->record, shown->frame, shown->changes);
        jb_fit_see(bus->fit, shown->record, shown->frame);
    }
    if ((outputs->needs & NEEDS_ALERTS) != 0 && !follow_alerts(outputs, shown)) {
        return;
    }
    for (const struct open_output *each = outputs->open; each < outputs->open + outputs->count;
         each++) {
        if (each->output->see != NULL) {
            each->output->see(each->state, shown);
        }
    }
}

/* A live run has one bus. Its verdict must know how long that has been quiet. */
static void note_time(struct run_outputs *outputs, int64_t now)
{
    struct jb_summary *const summary = outputs->context.buses[0].summary;
    if (summary != NULL) {
        outputs->heard_at = summary->records != outputs->records_heard ? now : outputs->heard_at;
        outputs->records_heard = summary->records;
        summary->quiet = now - outputs->heard_at;
    }
}

int64_t run_outputs_tick(struct run_outputs *outputs, int64_t now)
{
    struct jb_alerts *const alerts = outputs->context.alerts[0];
    int64_t next = alerts != NULL ? jb_alerts_wait(alerts, now) : JB_NEVER;
    note_time(outputs, now);
    for (size_t i = 0; i < outputs->count; i++) {
        const struct open_output *const each = &outputs->open[i];
        if (each->output->tick != NULL) {
            const int64_t due = each->output->tick(each->state, &outputs->context, now);
            next = JB_MIN(next, due);
        }
    }
    return next;
}

bool run_outputs_take_note(struct run_outputs *outputs, char text[JB_STATUS_TEXT_SIZE])
{
    for (size_t i = 0; i < outputs->count; i++) {
        const struct open_output *const each = &outputs->open[i];
        if (each->output->take_note != NULL && each->output->take_note(each->state, text)) {
            return true;
        }
    }
    return false;
}

void run_outputs_show_interim(struct run_outputs *outputs)
{
    for (size_t i = 0; i < outputs->count; i++) {
        const struct open_output *const each = &outputs->open[i];
        if (each->output->show_interim != NULL) {
            each->output->show_interim(each->state, &outputs->context);
        }
    }
}

void run_outputs_finish(struct run_outputs *outputs)
{
    note_time(outputs, outputs->heard_at); /* the last verdict is the one that the file gives */
    const struct error *const error = outputs->context.error;
    for (size_t bus = 0; bus < JB_MAX_BUSES; bus++) {
        if (outputs->context.alerts[bus] != NULL) {
            jb_alerts_finish(outputs->context.alerts[bus],
                             bus == 0 && error->is_disk_full ? error->text : NULL);
        }
    }
    outputs->context.has_ended_by_itself =
        signals_stop_count() == 0 && !has_failed(outputs->context.error);
    for (size_t i = 0; i < outputs->count; i++) {
        const struct open_output *const each = &outputs->open[i];
        if (each->output->finish != NULL) {
            each->output->finish(each->state, &outputs->context);
        }
    }
}

void run_outputs_close(struct run_outputs *outputs)
{
    run_forget_results(&outputs->context);
    for (size_t i = 0; i < outputs->count; i++) {
        const struct open_output *const each = &outputs->open[i];
        if (each->output->close != NULL) {
            each->output->close(each->state);
        }
        free(each->state);
    }
    for (size_t i = 0; i < JB_MAX_BUSES; i++) {
        struct bus_totals *const bus = &outputs->context.buses[i];
        jb_alerts_destroy(outputs->context.alerts[i]);
        free(bus->summary);
        free(bus->notes);
        free(bus->histories);
        jb_store_destroy(bus->store);
        jb_fit_destroy(bus->fit);
    }
}
