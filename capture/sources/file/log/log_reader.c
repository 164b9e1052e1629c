#include "capture/sources/file/log/log_reader.h"

#include "capture/sources/file/log/survey.h"
#include "capture/system/signals.h"

#include <stdlib.h>

/* On a live pipe in which nothing checks, this much text is waited for before going ahead. */
enum { TEXT_WORTH_WAITING_FOR = 512 };

struct line_count {
    unsigned long count;
    unsigned long first;
    unsigned long last;
};

struct log {
    struct reading *reading;
    struct line_count skipped;
    struct line_count with_bytes_left_out;
    unsigned long cut_line;
    struct lines lines;
    struct survey_desk desk;
};

bool log_form_exists(const char *name)
{
    return form_named(name) != NULL;
}

static void count_line(struct line_count *lines, unsigned long number)
{
    if (number != lines->last) {
        lines->first = lines->count++ == 0 ? number : lines->first;
        lines->last = number;
    }
}

static void skip_line(struct log *log, const struct log_line *line, bool may_repeat_bytes)
{
    count_line(&log->skipped, line->number);
    if (!may_repeat_bytes && has_run_of_bytes(line->text, NULL)) {
        count_line(&log->with_bytes_left_out, line->number);
    }
}

static void skip_lines_at_hand(struct log *log)
{
    struct log_line *const line = &log->desk.line;
    while (lines_next(&log->lines, &log->lines.place, line)) {
        if (line->text[strspn(line->text, " \t")] != '\0') {
            skip_line(log, line, false);
        }
    }
}

static void look_ahead(struct lines *lines)
{
    do {
        lines_fetch(lines);
    } while (!lines->at_end && !lines_are_plenty(lines) &&
             (input_fill(lines->input, 0) >= sizeof(uint32_t) || input_comes_soon(lines->input)));
}

/* Reads on, past any amount of other text, until the lines at hand show their form. */
static struct survey find_form(struct log *log)
{
    struct lines *const lines = &log->lines;
    const char *const given = log->reading->job->input_format;
    if (given == NULL && starts_as_timed_bytes(lines->input)) {
        return (struct survey){.certainty = SURVEY_SURE, .form = form_named("bytes")};
    }
    for (;;) {
        look_ahead(lines);
        const struct survey survey = survey_lines(&log->desk, lines, given);
        const bool is_enough =
            survey.certainty >= SURVEY_SEEMS_HEX && lines->length >= TEXT_WORTH_WAITING_FOR;
        if (survey.certainty == SURVEY_SURE || is_enough || lines->at_end) {
            return survey;
        }
        if (lines_are_plenty(lines)) {
            if (survey.certainty != SURVEY_NOTHING) {
                return survey;
            }
            skip_lines_at_hand(log);
        }
    }
}

static bool accept(struct reading *reading, const struct survey *survey)
{
    const char *const name = reading->input.name;
    const char *const given = reading->job->input_format;
    if (survey->certainty == SURVEY_NOTHING && given != NULL) {
        return fail(&reading->error, "%s has no bytes in the form that --input-format %s reads",
                    name, given);
    }
    if (survey->certainty == SURVEY_NOTHING && survey->form->read_line == read_socat) {
        return fail(&reading->error,
                    "%s is a log of socat without the bytes in hex: run it with -x", name);
    }
    if (survey->certainty == SURVEY_NOTHING && survey->form->is_proven_by_one_line) {
        return fail(&reading->error, "%s is a log in the %s form, but holds no bytes", name,
                    survey->form->name);
    }
    if (survey->certainty == SURVEY_NOTHING) {
        return fail(&reading->error,
                    "%s is text, but in no known form of log. --input-format names a form (%s); "
                    "--input-format raw takes the text itself as the bytes of the wire",
                    name, LOG_FORM_NAMES);
    }
    if (survey->certainty == SURVEY_EITHER_RADIX) {
        return fail(&reading->error,
                    "%s has numbers that may be hex or decimal, and no frame checks either way. %s",
                    name,
                    survey->form->read_line == read_saleae
                        ? "Export the table in hexadecimal"
                        : "Give --input-format hex or --input-format decimal");
    }
    if (survey->certainty == SURVEY_SEEMS_HEX) {
        reading_note(reading, "no frame checks in hex or in decimal. Its leading zeros suggest "
                              "hex; if that is wrong, give --input-format decimal");
    } else if (survey->certainty == SURVEY_UNCHECKED && survey->form->read_line == read_any_list) {
        reading_note(reading,
                     "its numbers were read as bytes in %s, but no frame checks. --input-format "
                     "names another form",
                     survey->dialect.radix == RADIX_HEX ? "hex" : "decimal");
    }
    return true;
}

static void take_line(struct log *log, const struct form *form)
{
    struct parser *const parser = &log->desk.parser;
    const struct log_line *const line = &log->desk.line;
    const enum verdict verdict = parser_take(parser, form, line);
    if (parser->is_cut) {
        log->cut_line = line->number;
    } else if (verdict == LINE_FAULTY) {
        fail(&log->reading->error, "%s, line %lu: %s", log->reading->input.name, line->number,
             parser->fault);
    } else if (verdict == LINE_SKIPPED) {
        skip_line(log, line, form->repeats_bytes);
    } else if (parser->leaves_bytes_out) {
        count_line(&log->with_bytes_left_out, line->number);
    }
}

static void read_lines(struct log *log, const struct survey *survey)
{
    struct parser *const parser = &log->desk.parser;
    struct lines *const lines = &log->lines;
    parser_start(parser, survey->dialect, log->reading, NULL);
    parser->clock.has_nanoseconds = survey->has_nanoseconds;
    while (reading_wants_more(log->reading)) {
        if (lines_next(lines, &lines->place, &log->desk.line)) {
            take_line(log, survey->form);
        } else if (lines->at_end) {
            break;
        } else {
            lines_fetch(lines);
        }
    }
    parser_deliver(parser);
    foreign_settle(&log->reading->foreign);
}

static void say_what_was_left_out(const struct log *log)
{
    const struct line_count *const skipped = &log->skipped;
    const struct line_count *const doubtful = &log->with_bytes_left_out;
    if (skipped->count == 1) {
        reading_note(log->reading, "skipped 1 line that is not data (line %lu)", skipped->first);
    } else if (skipped->count > 1) {
        reading_note(log->reading, "skipped %lu lines that are not data (the first is line %lu)",
                     skipped->count, skipped->first);
    }
    if (doubtful->count > 0) {
        reading_note(log->reading,
                     "line %lu seems to hold bytes that were not read (%lu such in all). "
                     "Look for a mistyped byte, or put the bytes on a line of their own",
                     doubtful->first, doubtful->count);
    }
    if (log->cut_line != 0) {
        reading_note(log->reading, "its last line, %lu, is cut off; the whole bytes were read",
                     log->cut_line);
    }
}

void read_log(struct reading *reading)
{
    struct log *const log = calloc(1, sizeof *log);
    if (log == NULL) {
        fail(&reading->error, "out of memory");
        return;
    }
    log->reading = reading;
    lines_start(&log->lines, &reading->input);
    const struct survey survey = find_form(log);
    const bool was_stopped = signals_stop_count() > 0 && survey.certainty != SURVEY_SURE;
    if (!was_stopped && accept(reading, &survey)) {
        read_lines(log, &survey);
        say_what_was_left_out(log);
    }
    free(log);
}
