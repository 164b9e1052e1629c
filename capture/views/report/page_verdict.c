#include "capture/views/report/page.h"
#include "dissectors/diagnosis/wording.h"

/* One finding at a hundred stations must not bury the next finding. */
enum { MOST_OF_A_KIND = 6 };

/* Problems of one finding that follow each other in the ranking. */
struct run {
    enum jb_finding finding;
    bool is_of_notes;
    unsigned count;
    enum jb_severity worst_left_out;
    struct jb_byte_set left_out;
};

struct verdict {
    const struct page *page;
    unsigned rank;
    struct run run;
};

static void count_problem(void *context, const struct jb_problem *problem)
{
    unsigned *const counts = context;
    counts[problem->severity]++;
}

static void add_headline(const struct page *page)
{
    unsigned counts[JB_SEVERITY_ERROR + 1] = {0};
    jb_diagnose(page->summary, count_problem, counts);
    const unsigned errors = counts[JB_SEVERITY_ERROR];
    const unsigned warnings = counts[JB_SEVERITY_WARNING];
    html_markup(page->html, "<p class=\"headline\">");
    if (errors + warnings == 0) {
        html_text(page->html, page->summary->frames == 0 ? "Too little was heard to judge the bus."
                                                         : "No fault was found.");
    } else {
        if (errors > 0) {
            html_count(page->html, errors, "error");
        }
        if (warnings > 0) {
            html_text(page->html, errors > 0 ? " and " : "");
            html_count(page->html, warnings, "warning");
        }
        html_text(page->html, errors + warnings == 1 ? " was found." : " were found.");
    }
    html_markup(page->html, "</p>\n");
    if (errors + warnings > 1) {
        html_markup(page->html, "<p class=\"lead\">Causes come before their usual effects, so "
                                "start with the first.</p>\n");
    }
}

static void end_run(const struct verdict *verdict)
{
    const struct run *const run = &verdict->run;
    FILE *const html = verdict->page->html;
    if (run->count <= MOST_OF_A_KIND) {
        return;
    }
    html_markup(html, "<div class=\"problem more %s\"><p><b>Also %s at ",
                jb_severity_name(run->worst_left_out), jb_finding_info(run->finding)->id);
    html_count(html, run->count - MOST_OF_A_KIND, "more station");
    html_markup(html, ":</b> ");
    page_list_stations(verdict->page, &run->left_out);
    html_markup(html, ". <code>--stats</code> gives each in full.</p></div>\n");
}

static void add_evidence(FILE *html, const struct jb_problem *problem)
{
    char storage[JB_PROBLEM_TEXT_SIZE];
    struct jb_text text = JB_TEXT_IN(storage);
    jb_describe_evidence(&problem->evidence, &text);
    const char *separator = ". It also accounts for: ";
    for (enum jb_finding finding = 0; finding < JB_FINDING_COUNT; finding++) {
        if (jb_findings_have(problem->symptoms, finding)) {
            jb_text_printf(&text, "%s%s", separator, jb_finding_info(finding)->id);
            separator = ", ";
        }
    }
    html_markup(html, "<p class=\"aside\">Evidence: ");
    html_text(html, jb_text_string(&text));
    html_markup(html, ".</p>");
}

static void add_in_full(FILE *html, unsigned rank, const struct jb_problem *problem)
{
    static const char *const titles[] = {"Note", "Warning", "Error"};
    html_markup(html, "<div class=\"problem %s\"><h3>%u. %s: %s",
                jb_severity_name(problem->severity), rank, titles[problem->severity],
                jb_finding_info(problem->finding)->id);
    if (problem->address != JB_ABSENT) {
        html_markup(html, ", station %d", problem->address);
    }
    html_markup(html, "</h3><p>");
    html_text(html, problem->text);
    html_markup(html, "</p><p><b>Advice:</b> ");
    html_text(html, problem->advice);
    html_markup(html, "</p>");
    add_evidence(html, problem);
    html_markup(html, "</div>\n");
}

static void add_problem(void *context, const struct jb_problem *problem)
{
    struct verdict *const verdict = context;
    struct run *const run = &verdict->run;
    const bool is_note = problem->severity == JB_SEVERITY_NOTE;
    if (problem->finding != run->finding || is_note != run->is_of_notes) {
        end_run(verdict);
        *run = (struct run){.finding = problem->finding, .is_of_notes = is_note};
    }
    verdict->rank++;
    /* The bus as a whole comes first in its run, so only stations are left out. */
    if (++run->count <= MOST_OF_A_KIND) {
        add_in_full(verdict->page->html, verdict->rank, problem);
    } else {
        run->worst_left_out = JB_MAX(run->worst_left_out, problem->severity);
        jb_byte_set_add(&run->left_out, (uint8_t)problem->address);
    }
}

void page_add_verdict(const struct page *page)
{
    html_markup(page->html, "<section id=\"verdict\"><h2>Verdict</h2>\n");
    add_headline(page);
    struct verdict verdict = {.page = page};
    jb_diagnose(page->summary, add_problem, &verdict);
    end_run(&verdict);
    html_markup(page->html, "</section>\n");
}
