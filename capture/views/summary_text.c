#include "capture/views/style.h"
#include "capture/views/summary_view.h"
#include "dissectors/diagnosis/wording.h"
#include "dissectors/model/device.h"

enum {
    PAGE_WIDTH = 80,
    INDENT = 3,
};

struct page {
    struct jb_text *text;
    bool colour;
    unsigned problems;
    unsigned notes;
};

static void add_styled(const struct page *page, enum style style, const char *words)
{
    jb_text_printf(page->text, "%s%s%s", page->colour ? style_code(style) : "", words,
                   page->colour ? style_code(STYLE_PLAIN) : "");
}

/* Goes on from column `indent`, breaking between words. */
static void add_wrapped(struct jb_text *text, const char *words, size_t indent)
{
    size_t column = indent;
    while (*words != '\0') {
        const size_t length = strcspn(words, " ");
        if (column > indent && column + 1 + length > PAGE_WIDTH) {
            jb_text_printf(text, "\n%*s", (int)indent, "");
            column = indent;
        }
        jb_text_add(text, column > indent ? " " : "");
        jb_text_add_bytes(text, words, length);
        column += length + (column > indent);
        words += length + strspn(words + length, " ");
    }
    jb_text_add_char(text, '\n');
}

static void add_overview(const struct page *page, const struct jb_summary *summary)
{
    struct jb_text *const text = page->text;
    add_styled(page, STYLE_STRONG, "Line      ");
    jb_status_describe(
        &(struct jb_status){.event = JB_EVENT_SETTINGS, .settings = summary->settings}, text);
    jb_text_add_char(text, '\n');
    add_styled(page, STYLE_STRONG, "Traffic   ");
    jb_text_add_count(text, summary->frames, "frame");
    jb_text_printf(text, " (%llu damaged) and ",
                   (unsigned long long)(summary->frames - summary->intact_frames));
    jb_text_add_count(text, summary->noise_bytes, "noise byte");
    if (summary->is_timed) {
        jb_text_add(text, " in ");
        jb_text_add_duration(text, jb_summary_duration(summary));
    }
    if (jb_summary_load(summary) >= 0) {
        jb_text_printf(text, "; bus load %d%%", (int)(100 * jb_summary_load(summary) + 0.5));
    }
    if (summary->cycle.count > 0) {
        jb_text_add(text, "; polling cycle ");
        jb_text_add_duration(text, jb_histogram_percentile(&summary->cycle, 50));
    }
    jb_text_add_char(text, '\n');
}

static void add_latency(struct jb_text *text, const struct jb_histogram *latency)
{
    static const unsigned percents[] = {0, 50, 95, 100};
    for (size_t i = 0; i < JB_COUNT(percents) && latency->count > 0; i++) {
        const uint64_t tenths =
            (uint64_t)(jb_histogram_percentile(latency, percents[i]) + 50) / 100;
        jb_text_add_padded(text, tenths / 10, 5, ' ');
        jb_text_printf(text, ".%u", (unsigned)(tenths % 10));
    }
}

static void add_station(struct jb_text *text, const struct jb_station_summary *station,
                        size_t address)
{
    jb_text_printf(text, "%7zu  %-12.12s", address,
                   station->device != NULL ? station->device->name : "");
    jb_text_add_padded(text, station->requests, 8, ' ');
    jb_text_add_padded(text, station->responses, 9, ' ');
    jb_text_add_padded(text, station->findings[JB_FINDING_EXCEPTION].count, 9, ' ');
    jb_text_add_padded(text, station->unanswered, 12, ' ');
    jb_text_add_padded(text, station->findings[JB_FINDING_BAD_CHECK].count, 9, ' ');
    jb_text_add(text, station->latency.count > 0 ? " " : "");
    add_latency(text, &station->latency);
    jb_text_add_char(text, '\n');
}

static void add_ranges(struct jb_text *text, size_t address, const char *verb,
                       const struct jb_ranges *ranges)
{
    if (ranges->count > 0) {
        char storage[JB_MAX_RANGES * 40];
        struct jb_text list = JB_TEXT_IN(storage);
        jb_describe_ranges(ranges, &list);
        jb_text_printf(text, "%7zu  %-9s", address, verb);
        add_wrapped(text, jb_text_string(&list), 18);
    }
}

static void add_stations(const struct page *page, const struct jb_summary *summary)
{
    const char *heading = "Station  Device      Requests  Replies  Refused  Unanswered  Damaged    "
                          " min median    p95    max ms";
    for (size_t address = 0; address < JB_COUNT(summary->stations); address++) {
        if (summary->stations[address].is_seen && heading != NULL) {
            jb_text_add_char(page->text, '\n');
            add_styled(page, STYLE_STRONG, heading);
            jb_text_add_char(page->text, '\n');
            heading = NULL;
        }
        if (summary->stations[address].is_seen) {
            add_station(page->text, &summary->stations[address], address);
        }
    }
    jb_text_add(page->text, heading == NULL ? "\n" : "");
    for (size_t address = 0; address < JB_COUNT(summary->stations); address++) {
        const struct jb_station_summary *const station = &summary->stations[address];
        if (station->polls > 0) {
            jb_text_printf(page->text, "%7zu  polled   %llu times, %llu with no reaction\n",
                           address, (unsigned long long)station->polls,
                           (unsigned long long)station->ignored_polls.count);
        }
        add_ranges(page->text, address, "read", &station->read);
        add_ranges(page->text, address, "written", &station->written);
    }
}

static void add_problem(void *context, const struct jb_problem *problem)
{
    struct page *const page = context;
    struct jb_text *const text = page->text;
    page->problems += problem->severity != JB_SEVERITY_NOTE;
    page->notes += problem->severity == JB_SEVERITY_NOTE;
    jb_text_printf(text, "%u. ", page->problems + page->notes);
    add_styled(page, style_of_severity(problem->severity), jb_severity_name(problem->severity));
    jb_text_printf(text, ": %s, ", jb_finding_info(problem->finding)->id);
    jb_describe_evidence(&problem->evidence, text);
    jb_text_printf(text, "\n%*s", INDENT, "");
    add_wrapped(text, problem->text, INDENT);
    jb_text_printf(text, "%*s", INDENT, "");
    add_wrapped(text, problem->advice, INDENT);
}

void summary_text(struct jb_text *text, const struct jb_summary *summary, bool colour)
{
    struct page page = {.text = text, .colour = colour};
    add_overview(&page, summary);
    add_stations(&page, summary);
    jb_text_add_char(text, '\n');
    add_styled(&page, STYLE_STRONG, "Diagnosis\n");
    jb_diagnose(summary, add_problem, &page);
    if (summary->frames < 2 && page.problems == 0) {
        jb_text_add(text, "Too little was heard to judge the bus.\n");
    } else if (page.problems == 0) {
        add_styled(&page, STYLE_GOOD, "No fault was found.\n");
    }
}
