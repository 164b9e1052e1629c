#include "dissectors/maps/report.h"

#include "dissectors/maps/map.h"

#include <stdarg.h>
#include <stdio.h>

enum { LONGEST_PATH_SHOWN = 200 };

static void add_file(const struct jb_map_report *report)
{
    const size_t length = strlen(report->file);
    const size_t cut = length > LONGEST_PATH_SHOWN ? length - LONGEST_PATH_SHOWN : 0;
    jb_text_add(report->message, cut > 0 ? "..." : "");
    jb_text_add_printable(report->message, report->file + cut, length - cut);
}

__attribute__((format(printf, 2, 0))) static void
add_formatted(struct jb_text *message, const char *format, va_list arguments)
{
    char formatted[JB_MAP_MESSAGE_SIZE];
    (void)vsnprintf(formatted, sizeof formatted, format, arguments);
    jb_text_add(message, formatted);
}

bool jb_map_fail(struct jb_map_report *report, const char *format, ...)
{
    if (report->failed) {
        return false;
    }
    report->failed = true;
    report->message->length = report->start;
    add_file(report);
    if (report->row != 0) {
        jb_text_printf(report->message, ", row %zu", report->row);
    }
    jb_text_add(report->message, ": ");
    va_list arguments;
    va_start(arguments, format);
    add_formatted(report->message, format, arguments);
    va_end(arguments);
    return false;
}

void jb_map_notice(struct jb_map_report *report, const char *format, ...)
{
    if (report->failed) {
        return;
    }
    const bool is_first = report->message->length == report->start;
    if (is_first) {
        add_file(report);
    }
    jb_text_add(report->message, is_first ? ": " : "; ");
    va_list arguments;
    va_start(arguments, format);
    add_formatted(report->message, format, arguments);
    va_end(arguments);
}

struct jb_excerpt jb_excerpt_of(const char *cell)
{
    struct jb_excerpt excerpt;
    char storage[sizeof excerpt.text];
    struct jb_text start = {storage, 0, 41};
    jb_text_add(&start, cell);

    struct jb_text text = {excerpt.text, 0, sizeof excerpt.text - sizeof "...\""};
    jb_text_add_char(&text, '"');
    jb_text_add_printable(&text, start.data, start.length);
    text.capacity = sizeof excerpt.text;
    jb_text_add(&text, cell[start.length] != '\0' ? "...\"" : "\"");
    jb_text_string(&text);
    return excerpt;
}
