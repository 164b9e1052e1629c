#include "capture/views/report/report.h"

#include "capture/platform/stream.h"
#include "capture/system/time_zone.h"
#include "capture/views/report/document.h"
#include "dissectors/analysis/buses.h"

#include <stdlib.h>

struct bus_report {
    const struct jb_store *store;
    struct slices slices;
    struct timeline timeline;
    struct plots plots;
};

struct report {
    const struct view_options *options;
    bool reloads;
    struct bus_report *buses[JB_MAX_BUSES]; /* made with each one's first record */
};

struct report *report_create(const struct view_options *options, struct error *error)
{
    struct report *const report = calloc(1, sizeof *report);
    if (report == NULL) {
        fail(error, "out of memory");
        return NULL;
    }
    report->options = options;
    return report;
}

void report_see(struct report *report, const struct shown_record *shown)
{
    if (report->buses[shown->bus] == NULL) {
        report->buses[shown->bus] = calloc(1, sizeof(struct bus_report));
    }
    struct bus_report *const bus = report->buses[shown->bus];
    if (bus == NULL) {
        return; /* which report_to_html will tell */
    }
    struct regrouping regrouping;
    bus->store = shown->store;
    bus->plots.options = report->options;
    if (slices_advance(&bus->slices, shown, &regrouping)) {
        timeline_regroup(&bus->timeline, &regrouping);
        plots_regroup(&bus->plots, &regrouping);
    }
    timeline_add(&bus->timeline, &bus->slices, shown);
    plots_add(&bus->plots, bus->slices.current, shown);
}

static bool write_pages(FILE *html, const struct report *report, const struct bus_totals *buses,
                        size_t count)
{
    struct page pages[JB_MAX_BUSES] = {0};
    size_t made = 0;
    for (size_t i = 0; i < JB_MAX_BUSES && made < count; i++) {
        const struct bus_report *const bus = report->buses[i];
        const struct jb_summary *const summary = buses[made].summary;
        if (bus != NULL && bus->store == buses[made].store) {
            pages[made] = (struct page){.html = html,
                                        .summary = summary,
                                        .bus = &buses[made],
                                        .diagnosis = buses[made].diagnosis,
                                        .slices = &bus->slices,
                                        .timeline = &bus->timeline,
                                        .plots = &bus->plots,
                                        .store = bus->store,
                                        .fit = buses[made].fit,
                                        .calendar = {summary->start, summary->end, local_time_zone},
                                        .bus_name = buses[made].name};
            made++;
        }
    }
    document_write(html, report->options->titles, pages, made, report->reloads);
    return made == count;
}

struct contents {
    const struct report *report;
    const struct bus_totals *buses;
    size_t count;
};

/* SVG needs a decimal point, so nothing in the program may set LC_NUMERIC. */
static bool compose(FILE *html, const void *context)
{
    const struct contents *const contents = context;
    return write_pages(html, contents->report, contents->buses, contents->count);
}

bool report_to_html(const struct report *report, const struct bus_totals *buses, size_t count,
                    char **bytes, size_t *size)
{
    return stream_to_memory(compose, &(struct contents){report, buses, count}, bytes, size);
}

void report_set_reloading(struct report *report, bool reloads)
{
    report->reloads = reloads;
}

void report_destroy(struct report *report)
{
    for (size_t i = 0; report != NULL && i < JB_MAX_BUSES; i++) {
        free(report->buses[i]);
    }
    free(report);
}
