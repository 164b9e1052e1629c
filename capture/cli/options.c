#include "capture/cli/options.h"

#include "capture/cli/checks.h"
#include "capture/cli/quantities.h"
#include "capture/sources/file/replay.h"
#include "dissectors/model/addresses.h"

#include <getopt.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

enum long_option {
    OPTION_LINE = 256,
    OPTION_FRAMING,
    OPTION_GAP,
    OPTION_RAW_LOG,
    OPTION_RING_SIZE,
    OPTION_RING_DURATION,
    OPTION_RING_FILES,
    OPTION_DURATION,
    OPTION_ADDRESS,
    OPTION_FAULTS,
    OPTION_POLLS,
    OPTION_COLOUR,
    OPTION_NUMBERING,
    OPTION_LIST_DEVICES,
    OPTION_DESCRIBE,
    OPTION_INPUT_FORMAT,
    OPTION_REFRAME,
    OPTION_ANNOTATE,
    OPTION_STATS,
    OPTION_NO_STATS,
    OPTION_WATCH,
    OPTION_REPORT,
};

enum { MOST_RING_FILES = 100000 };

static const char short_options[] = ":i:r:w:Db:p:d:T:vxqc:f:hV";

static const struct option long_options[] = {
    {"interface", required_argument, NULL, 'i'},
    {"read", required_argument, NULL, 'r'},
    {"write", required_argument, NULL, 'w'},
    {"list-ports", no_argument, NULL, 'D'},
    {"baud", required_argument, NULL, 'b'},
    {"protocol", required_argument, NULL, 'p'},
    {"device", required_argument, NULL, 'd'},
    {"verbose", no_argument, NULL, 'v'},
    {"hex", no_argument, NULL, 'x'},
    {"quiet", no_argument, NULL, 'q'},
    {"count", required_argument, NULL, 'c'},
    {"filter", required_argument, NULL, 'f'},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},
    {"line", required_argument, NULL, OPTION_LINE},
    {"framing", required_argument, NULL, OPTION_FRAMING},
    {"gap", required_argument, NULL, OPTION_GAP},
    {"raw-log", required_argument, NULL, OPTION_RAW_LOG},
    {"ring-size", required_argument, NULL, OPTION_RING_SIZE},
    {"ring-duration", required_argument, NULL, OPTION_RING_DURATION},
    {"ring-files", required_argument, NULL, OPTION_RING_FILES},
    {"duration", required_argument, NULL, OPTION_DURATION},
    {"address", required_argument, NULL, OPTION_ADDRESS},
    {"faults", no_argument, NULL, OPTION_FAULTS},
    {"polls", no_argument, NULL, OPTION_POLLS},
    {"colour", required_argument, NULL, OPTION_COLOUR},
    {"color", required_argument, NULL, OPTION_COLOUR},
    {"numbering", required_argument, NULL, OPTION_NUMBERING},
    {"list-devices", no_argument, NULL, OPTION_LIST_DEVICES},
    {"describe", required_argument, NULL, OPTION_DESCRIBE},
    {"input-format", required_argument, NULL, OPTION_INPUT_FORMAT},
    {"reframe", no_argument, NULL, OPTION_REFRAME},
    {"annotate", no_argument, NULL, OPTION_ANNOTATE},
    {"stats", no_argument, NULL, OPTION_STATS},
    {"no-stats", no_argument, NULL, OPTION_NO_STATS},
    {"watch", no_argument, NULL, OPTION_WATCH},
    {"report", required_argument, NULL, OPTION_REPORT},
    {NULL, 0, NULL, 0},
};

/* The place of `word` in a list that ends with NULL, or JB_ABSENT. */
static int choose(const char *word, const char *const *choices)
{
    for (int i = 0; choices[i] != NULL; i++) {
        if (strcasecmp(word, choices[i]) == 0) {
            return i;
        }
    }
    return JB_ABSENT;
}

static bool is_auto(const char *word)
{
    return strcasecmp(word, "auto") == 0;
}

/* Each of these takes some of the options, and returns what a wrong value should have been. */

static const char *take_line_option(struct options *options, int option, const char *value)
{
    struct job *const job = &options->job;
    switch (option) {
    case 'b':
        job->line.baud = 0;
        return is_auto(value) || jb_baud_parse(&job->line.baud, value)
                   ? NULL
                   : "auto, or a speed from 50 to 12000000";
    case OPTION_LINE:
        job->line.format = (struct jb_format){0};
        return is_auto(value) || (jb_format_parse(&job->line.format, value) &&
                                  job->line.format.parity != JB_PARITY_UNKNOWN)
                   ? NULL
                   : "auto, or data bits, parity (N, E, O, M, S) and stop bits, such as 8E1";
    case 'p':
        return jb_protocol_parse(&job->protocol, value)
                   ? NULL
                   : "auto, jbus, open, ascii, unitelway or reflexe";
    case OPTION_FRAMING:
        options->framing_is_named = true;
        job->framing.silence_only = strcasecmp(value, "silence") == 0;
        return job->framing.silence_only || is_auto(value) ? NULL : "auto or silence";
    case OPTION_GAP:
        job->framing.silence_only = job->framing.silence_only || !options->framing_is_named;
        return parse_gap(value, &job->framing.gap) ? NULL
                                                   : "a time such as 5ms, or 3.5c characters";
    default:
        return NULL;
    }
}

static const char *take_limit_option(struct job *job, int option, const char *value)
{
    const char *const a_time = "seconds, or a time such as 10m, 2h or 7d";
    switch (option) {
    case 'c':
        return parse_count(value, UINT64_MAX, &job->frame_limit) ? NULL : "a number from 1";
    case OPTION_DURATION:
        return parse_duration(value, &job->duration) ? NULL : a_time;
    case OPTION_RING_DURATION:
        return parse_duration(value, &job->ring.duration) ? NULL : a_time;
    case OPTION_RING_SIZE:
        return parse_size(value, &job->ring.size) ? NULL : "kilobytes, or a size such as 10M";
    case OPTION_RING_FILES:
        return parse_count(value, MOST_RING_FILES, &job->ring.files) ? NULL
                                                                     : "a number from 1 to 100000";
    default:
        return NULL;
    }
}

static const char *take_view_option(struct options *options, int option, const char *value)
{
    struct view_options *const view = &options->job.view;
    int choice = 0;
    switch (option) {
    case 'T':
        choice = choose(value, (const char *const[]){"text", "json", "csv", NULL});
        view->form = (enum view_form)JB_MAX(choice, 0);
        return choice != JB_ABSENT ? NULL : "text, json or csv";
    case OPTION_COLOUR:
        choice = choose(value, (const char *const[]){"auto", "always", "never", NULL});
        options->colour = (enum colour_choice)JB_MAX(choice, 0);
        return choice != JB_ABSENT ? NULL : "auto, always or never";
    case OPTION_ADDRESS:
        view->some_addresses = true;
        return jb_addresses_parse(value, view->addresses) ? NULL
                                                          : "addresses up to 255, such as 1-8,12";
    default:
        options->job.watch = options->job.watch || option == OPTION_WATCH;
        options->job.annotate = options->job.annotate || option == OPTION_ANNOTATE;
        options->job.stats = options->job.stats || option == OPTION_STATS;
        options->no_stats = options->no_stats || option == OPTION_NO_STATS;
        view->verbose = view->verbose || option == 'v';
        view->hex = view->hex || option == 'x';
        view->quiet = view->quiet || option == 'q';
        view->faults_only = view->faults_only || option == OPTION_FAULTS;
        view->all_polls = view->all_polls || option == OPTION_POLLS;
        return NULL;
    }
}

static const char *take_once(const char **slot, const char *value)
{
    if (*slot != NULL) {
        return "this option only once";
    }
    *slot = value;
    return value[0] != '\0' ? NULL : "a name";
}

/* `list` has room for `most` names and a NULL. */
static const char *take_another(const char **list, size_t most, const char *value)
{
    size_t count = 0;
    while (list[count] != NULL) {
        count++;
    }
    if (count == most) {
        return most == MAX_WIRES ? "at most two ports" : "this option fewer times";
    }
    return take_once(&list[count], value);
}

static const char *take_main_option(struct options *options, int option, const char *value)
{
    struct job *const job = &options->job;
    switch (option) {
    case 'i':
        return take_another(job->ports, MAX_WIRES, value);
    case 'r':
        return take_another(job->files, MAX_FILES, value);
    case OPTION_INPUT_FORMAT:
        job->input_format = is_auto(value) ? NULL : value;
        return is_auto(value) ? NULL : replay_check_format(value);
    case OPTION_REFRAME:
        job->reframe = true;
        return NULL;
    case 'd':
        return take_another(options->devices.bindings, MAX_BINDINGS, value);
    case OPTION_NUMBERING:
        return take_once(&options->devices.numbering, value);
    case OPTION_LIST_DEVICES:
        options->command = COMMAND_LIST_DEVICES;
        return NULL;
    case OPTION_DESCRIBE:
        options->command = COMMAND_DESCRIBE;
        return take_once(&options->devices.described, value);
    case 'w':
        return take_once(&job->capture_name, value);
    case OPTION_RAW_LOG:
        return take_once(&job->raw_log_name, value);
    case OPTION_REPORT:
        return take_once(&job->report_name, value);
    case 'f':
        job->filter = value[0] != '\0' ? value : NULL;
        return NULL;
    case 'D':
        options->command = COMMAND_LIST_PORTS;
        return NULL;
    case 'h':
        options->command = COMMAND_HELP;
        return NULL;
    case 'V':
        options->command = COMMAND_VERSION;
        return NULL;
    default:
        return NULL;
    }
}

static const char *take_option(struct options *options, int option, const char *value)
{
    const char *expected = take_main_option(options, option, value);
    expected = expected != NULL ? expected : take_line_option(options, option, value);
    expected = expected != NULL ? expected : take_limit_option(&options->job, option, value);
    return expected != NULL ? expected : take_view_option(options, option, value);
}

static bool wants_colour(enum colour_choice choice)
{
    const char *const no_colour = getenv("NO_COLOR");
    const char *const terminal = getenv("TERM");
    return choice == COLOUR_ALWAYS || (choice == COLOUR_AUTO && isatty(STDOUT_FILENO) &&
                                       (no_colour == NULL || no_colour[0] == '\0') &&
                                       (terminal == NULL || strcmp(terminal, "dumb") != 0));
}

static void apply_defaults(struct options *options)
{
    struct job *const job = &options->job;
    job->stdout_is_taken = is_standard_output(job->capture_name) ||
                           is_standard_output(job->raw_log_name) ||
                           is_standard_output(job->report_name);
    job->view.colour = wants_colour(options->colour);
    job->view.quiet = job->view.quiet || job->stdout_is_taken || job->watch;
    job->stats =
        job->stats || (job_is_live(job) && job->view.form == VIEW_TEXT && isatty(STDOUT_FILENO));
    job->stats = job->stats && !options->no_stats;
}

static bool fail_on_value(int option, int long_index, const char *expected, struct error *error)
{
    if (long_index == JB_ABSENT) {
        return fail(error, "-%c \"%s\": expected %s", option, optarg, expected);
    }
    return fail(error, "--%s \"%s\": expected %s", long_options[long_index].name, optarg, expected);
}

bool options_parse(struct options *options, int count, char **arguments, struct error *error)
{
    *options = (struct options){0};
    optind = 0;
    int option = 0;
    for (int index = JB_ABSENT;
         (option = getopt_long(count, arguments, short_options, long_options, &index)) != -1;
         index = JB_ABSENT) {
        if (option == ':') {
            return fail(error, "%s needs a value", arguments[optind - 1]);
        }
        if (option == '?') {
            return optopt > 0 && optopt < OPTION_LINE && strchr(short_options, optopt) == NULL
                       ? fail(error, "unknown option -%c", optopt)
                       : fail(error, "unknown option %s", arguments[optind - 1]);
        }
        const char *const expected = take_option(options, option, optarg != NULL ? optarg : "");
        if (expected != NULL) {
            return fail_on_value(option, index, expected, error);
        }
    }
    /* So that -r trace_*.pcapng reads a whole ring. */
    while (optind < count && options->job.files[0] != NULL &&
           take_another(options->job.files, MAX_FILES, arguments[optind]) == NULL) {
        optind++;
    }
    if (optind < count) {
        return fail(error, "\"%s\" belongs to no option: a file takes -r, a port -i",
                    arguments[optind]);
    }
    apply_defaults(options);
    return options->command != COMMAND_RUN || check_job(&options->job, error);
}
