#include "dissectors/maps/messages.h"

#include <stdarg.h>
#include <stdio.h>

enum { LONGEST_PATH_SHOWN = 100, SHOWN_BYTES = 40 };

static const char *row_word(const struct jb_map_messages *messages)
{
    return messages->counts_lines ? "line" : "row";
}

bool jb_map_fail(struct jb_map_messages *messages, const char *format, ...)
{
    if (messages->failed) {
        return false;
    }
    messages->failed = true;
    struct jb_text failure = JB_TEXT_IN(messages->failure);
    if (messages->row != 0) {
        jb_text_printf(&failure, ", %s %zu", row_word(messages), messages->row);
    }
    jb_text_add(&failure, ": ");
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(failure.data + failure.length, failure.capacity - failure.length, format,
                    arguments);
    va_end(arguments);
    return false;
}

void jb_lines_add(char lines[JB_LINES_SIZE], const char *format, ...)
{
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line - 1, format, arguments);
    va_end(arguments);
    memcpy(line + strlen(line), "\n", 2);
    if (strstr(lines, line) == NULL && strlen(lines) + strlen(line) < JB_LINES_SIZE) {
        memcpy(lines + strlen(lines), line, strlen(line) + 1);
    }
}

static struct jb_trouble *find_trouble(struct jb_map_messages *messages, enum jb_cost cost,
                                       const char *cause)
{
    for (size_t i = 0; i < messages->trouble_count; i++) {
        if (messages->troubles[i].cost == cost && strcmp(messages->troubles[i].cause, cause) == 0) {
            return &messages->troubles[i];
        }
    }
    if (messages->trouble_count == JB_COUNT(messages->troubles)) {
        return NULL;
    }
    struct jb_trouble *const trouble = &messages->troubles[messages->trouble_count++];
    *trouble = (struct jb_trouble){.cost = cost};
    memcpy(trouble->cause, cause, strlen(cause) + 1);
    return trouble;
}

/* "long" in row 4, 7-9; "x" in row 12. */
static void list_row(const struct jb_map_messages *messages, struct jb_trouble *trouble,
                     const char *cell)
{
    struct jb_text list = {trouble->list, trouble->list_length, sizeof trouble->list};
    if (list.length + 3 * sizeof(struct jb_excerpt) > list.capacity) {
        trouble->unlisted++;
        return;
    }
    const struct jb_excerpt excerpt = cell != NULL ? jb_excerpt_of(cell) : (struct jb_excerpt){""};
    if (list.length == 0 || messages->sheet != trouble->last_sheet ||
        strcmp(excerpt.text, trouble->last_cell.text) != 0) {
        jb_text_printf(&list, "%s%s%s", list.length > 0 ? "; " : "", excerpt.text,
                       cell != NULL ? " in " : "");
        if (messages->sheet != NULL) {
            jb_text_printf(&list, "sheet %s, ", jb_excerpt_of(messages->sheet).text);
        }
        jb_text_printf(&list, "%s ", row_word(messages));
    } else if (messages->row == trouble->last_row + 1) {
        size_t start = list.length;
        while (list.data[start - 1] != ' ' && list.data[start - 1] != '-') {
            start--;
        }
        list.length = list.data[start - 1] == '-' ? start - 1 : list.length;
        jb_text_add_char(&list, '-');
    } else {
        jb_text_add(&list, ", ");
    }
    jb_text_add_unsigned(&list, messages->row);
    jb_text_string(&list);
    trouble->list_length = list.length;
    trouble->last_cell = excerpt;
    trouble->last_sheet = messages->sheet;
}

bool jb_map_trouble(struct jb_map_messages *messages, enum jb_cost cost, const char *cell,
                    const char *format, ...)
{
    char cause[sizeof messages->troubles->cause];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    struct jb_trouble *const trouble = find_trouble(messages, cost, cause);
    if (trouble == NULL) {
        messages->untold++;
    } else if (trouble->count == 0 || trouble->last_row != messages->row) {
        trouble->count++;
        list_row(messages, trouble, cell);
        trouble->last_row = messages->row;
    }
    return false;
}

static void begin_line(const struct jb_map_messages *messages, struct jb_text *text)
{
    const size_t length = strlen(messages->file);
    const size_t cut = length > LONGEST_PATH_SHOWN ? length - LONGEST_PATH_SHOWN : 0;
    jb_text_add(text, text->length > 0 ? "\n" : "");
    jb_text_add(text, cut > 0 ? "..." : "");
    jb_text_add_printable(text, messages->file + cut, length - cut);
}

static void write_trouble(const struct jb_map_messages *messages, const struct jb_trouble *trouble,
                          struct jb_text *text)
{
    static const char *const outcomes[] = {
        [JB_COST_ROW] = " left out, as ",
        [JB_COST_NUMBER] = " shown raw, as ",
        [JB_COST_CERTAINTY] = " assumed: ",
        [JB_COST_CELL] = " read in part, as ",
        [JB_COST_NOTHING] = " ",
    };
    begin_line(messages, text);
    jb_text_add(text, ": ");
    jb_text_add_count(text, trouble->count, messages->counts_lines ? "value" : "row");
    jb_text_add(text, outcomes[trouble->cost]);
    jb_text_add_printable(text, trouble->cause, strlen(trouble->cause));
    jb_text_add(text, ": ");
    jb_text_add(text, trouble->list);
    if (trouble->unlisted > 0) {
        jb_text_printf(text, "; and %zu more", trouble->unlisted);
    }
}

void jb_map_messages_write(const struct jb_map_messages *messages, struct jb_text *text)
{
    /* The failure must fit, whatever comes before it. */
    const size_t capacity = text->capacity;
    text->capacity -= JB_MIN((capacity - text->length) / 2, 2 * sizeof messages->failure);
    for (const char *line = messages->notices; *line != '\0'; line += strcspn(line, "\n") + 1) {
        begin_line(messages, text);
        jb_text_add(text, ": ");
        jb_text_add_printable(text, line, strcspn(line, "\n"));
    }
    for (enum jb_cost cost = JB_COST_ROW; cost <= JB_COST_NOTHING; cost++) {
        for (size_t i = 0; i < messages->trouble_count; i++) {
            if (messages->troubles[i].cost == cost) {
                write_trouble(messages, &messages->troubles[i], text);
            }
        }
    }
    text->capacity = capacity;
    if (messages->untold > 0) {
        begin_line(messages, text);
        jb_text_printf(text, ": %zu more troubles, of other kinds", messages->untold);
    }
    if (messages->failed) {
        begin_line(messages, text);
        jb_text_add_printable(text, messages->failure, strlen(messages->failure));
    }
}

struct jb_excerpt jb_excerpt_of(const char *cell)
{
    struct jb_excerpt excerpt;
    char storage[SHOWN_BYTES + 1];
    struct jb_text start = JB_TEXT_IN(storage);
    struct jb_text text = {excerpt.text, 0, sizeof excerpt.text - sizeof "...\""};
    jb_text_add(&start, cell);
    jb_text_add_char(&text, '"');
    jb_text_add_printable(&text, start.data, start.length);
    text.capacity = sizeof excerpt.text;
    jb_text_add(&text, cell[start.length] != '\0' ? "...\"" : "\"");
    jb_text_string(&text);
    return excerpt;
}
