#include "dissectors/maps/sheet.h"

#include <csv.h>
#include <stdlib.h>

enum { CHUNK = 4096 }; /* libcsv cannot be stopped, so it is fed this much at a time */

struct walk {
    struct jb_sheet_row row;
    char *storage;
    size_t used;
    char separator;
    bool stopped;
    jb_sheet_callback *callback;
    void *context;
    struct jb_map_report *report;
};

struct blank {
    size_t length; /* 0: the character is not one */
    bool has_width;
};

static struct blank blank_at(const uint8_t *bytes, size_t count)
{
    if (bytes[0] < 0x80) {
        return (struct blank){bytes[0] == ' ' || (bytes[0] >= '\t' && bytes[0] <= '\r'), true};
    }
    if (count >= 2 && bytes[0] == 0xC2 && (bytes[1] == 0xA0 || bytes[1] == 0xAD)) {
        return (struct blank){2, bytes[1] == 0xA0}; /* no-break space, soft hyphen */
    }
    if (count < 3 || (bytes[0] & 0xF0U) != 0xE0U) {
        return (struct blank){0};
    }
    const unsigned code = (bytes[0] & 0xFU) << 12 | (bytes[1] & 0x3FU) << 6 | (bytes[2] & 0x3FU);
    const bool is_space = (code >= 0x2000 && code <= 0x200A) || code == 0x2028 || code == 0x202F ||
                          code == 0x205F || code == 0x3000;
    const bool is_invisible = code == 0x200B || code == 0x200E || code == 0x200F ||
                              (code >= 0x202A && code <= 0x202C) || code == 0x2060 ||
                              code == 0xFEFF;
    return (struct blank){is_space || is_invisible ? 3 : 0, is_space};
}

/* Trims the cell and makes each run of blanks one space. Returns the new length. */
static size_t tidy(char *cell, const uint8_t *bytes, size_t count)
{
    size_t length = 0;
    bool needs_space = false;
    for (size_t i = 0; i < count;) {
        const struct blank blank = blank_at(bytes + i, count - i);
        if (blank.length > 0) {
            needs_space = needs_space || (blank.has_width && length > 0);
            i += blank.length;
            continue;
        }
        if (needs_space) {
            cell[length++] = ' ';
            needs_space = false;
        }
        cell[length++] = (char)bytes[i++];
    }
    cell[length] = '\0';
    return length;
}

static void fail_on_quote(struct walk *walk)
{
    walk->report->row = walk->row.number;
    walk->stopped = true;
    jb_map_fail(walk->report, "a cell opens a quote (\") and does not close it");
}

/* A quote left open takes in the rows below, up to the next cell that is quoted. */
static bool has_swallowed_rows(const struct walk *walk, const char *bytes, size_t count)
{
    const char *const end_of_line = memchr(bytes, '\n', count);
    for (const char *next = end_of_line; next != NULL && next + 1 < bytes + count; next++) {
        if (next[1] == '"' && (next[0] == walk->separator || next[0] == '\n')) {
            return memchr(bytes, walk->separator, count) != NULL;
        }
    }
    return false;
}

static void take_cell(void *bytes, size_t count, void *context)
{
    struct walk *const walk = context;
    if (walk->stopped) {
        return;
    }
    if (count > 0 && has_swallowed_rows(walk, bytes, count)) {
        fail_on_quote(walk);
        return;
    }
    char *const cell = walk->storage + walk->used;
    const size_t length = tidy(cell, bytes, count);
    if (walk->row.count < JB_MAP_MAX_COLUMNS) {
        walk->row.cells[walk->row.count++] = cell;
        walk->row.filled += length > 0;
        walk->used += length + 1;
    } else if (length > 0) {
        walk->report->row = walk->row.number;
        walk->stopped = true;
        jb_map_fail(walk->report, "more than %d columns", JB_MAP_MAX_COLUMNS);
    }
}

static void end_row(int terminator, void *context)
{
    (void)terminator;
    struct walk *const walk = context;
    if (!walk->stopped && walk->row.filled > 0) {
        walk->report->row = walk->row.number;
        walk->stopped = !walk->callback(walk->context, &walk->row);
    }
    walk->row.number++;
    walk->row.count = 0;
    walk->row.filled = 0;
    walk->used = 0;
}

static void parse(struct csv_parser *parser, const char *text, size_t length, struct walk *walk)
{
    for (size_t done = 0; done < length && !walk->stopped; done += CHUNK) {
        const size_t count = JB_MIN(length - done, (size_t)CHUNK);
        if (csv_parse(parser, text + done, count, take_cell, end_row, walk) != count) {
            jb_map_fail(walk->report, "%s", csv_strerror(csv_error(parser)));
            return;
        }
    }
    /* Strict only now: a quote inside a cell, as in 3" pipe, is no mistake. */
    csv_set_opts(parser, CSV_STRICT | CSV_STRICT_FINI);
    if (!walk->stopped && csv_fini(parser, take_cell, end_row, walk) != 0) {
        fail_on_quote(walk);
    }
}

bool jb_sheet_walk(const char *text, char separator, jb_sheet_callback *callback, void *context,
                   struct jb_map_report *report)
{
    const size_t length = strlen(text);
    struct walk walk = {.row.number = 1,
                        .storage = malloc(length + 2),
                        .separator = separator,
                        .callback = callback,
                        .context = context,
                        .report = report};
    struct csv_parser parser;
    if (walk.storage != NULL && csv_init(&parser, CSV_REPALL_NL) == 0) {
        csv_set_delim(&parser, (unsigned char)separator);
        csv_set_blk_size(&parser, length + 1); /* or a long cell is copied over and over */
        parse(&parser, text, length, &walk);
        csv_free(&parser);
    } else {
        jb_map_fail(report, "out of memory");
    }
    free(walk.storage);
    report->row = 0;
    return !report->failed;
}

char jb_sheet_declared_separator(const char *text)
{
    text += *text == '"';
    if ((strncmp(text, "sep=", 4) != 0 && strncmp(text, "SEP=", 4) != 0) || text[4] == '\n') {
        return 0;
    }
    return text[4];
}
