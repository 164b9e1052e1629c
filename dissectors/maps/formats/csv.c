/* Text with a separator between its cells. */
#include "dissectors/maps/formats/format.h"
#include "dissectors/maps/table/header.h"
#include "dissectors/model/strings.h"

#include <csv.h>
#include <stdlib.h>

enum {
    CHUNK = 4096,            /* libcsv cannot be stopped, so it is fed this much at a time */
    TRIED_BYTES = 64 * 1024, /* with each separator */
};

struct parse {
    struct jb_sheet_writer writer;
    size_t column;
    size_t row;
    size_t open_quote; /* the row of the first, or 0 */
    bool is_by_line;
};

static bool is_stopped(const struct parse *parse)
{
    return parse->writer.pool->messages->failed || (parse->open_quote != 0 && !parse->is_by_line);
}

/* A quote left open takes in the rows below, up to the next cell that is quoted. */
static bool has_swallowed_rows(char separator, const char *bytes, size_t count)
{
    const char *const end_of_line = memchr(bytes, '\n', count);
    for (const char *next = end_of_line; next != NULL && next + 1 < bytes + count; next++) {
        if (next[1] == '"' && (next[0] == separator || next[0] == '\n')) {
            return memchr(bytes, separator, count) != NULL;
        }
    }
    return false;
}

/* Markdown's `code` and **bold**, round a whole cell. */
static size_t markup_of(const char *bytes, size_t count)
{
    size_t marks = 0;
    while (2 * marks + 2 < count && (bytes[marks] == '`' || bytes[marks] == '*') &&
           bytes[count - 1 - marks] == bytes[marks]) {
        marks++;
    }
    return marks;
}

static void take_cell(void *bytes, size_t count, void *context)
{
    struct parse *const parse = context;
    if (is_stopped(parse)) {
        return;
    }
    if (count > 0 && has_swallowed_rows(parse->writer.sheet->separator, bytes, count)) {
        parse->open_quote = parse->row;
        return;
    }
    parse->writer.pool->messages->row = parse->row;
    const size_t marks = parse->writer.sheet->separator == '|' ? markup_of(bytes, count) : 0;
    const char *const text = marks > 0 ? (const char *)bytes + marks : bytes;
    jb_sheet_put(&parse->writer, parse->column++,
                 jb_pool_text(parse->writer.pool, text, count - 2 * marks));
}

static void end_row(int terminator, void *context)
{
    (void)terminator;
    struct parse *const parse = context;
    if (!is_stopped(parse)) {
        jb_sheet_end_row(&parse->writer, parse->row++);
        parse->column = 0;
    }
}

/* False if a quote is still open at the end. */
static bool feed(struct parse *parse, const char *text, size_t length)
{
    struct csv_parser parser;
    if (csv_init(&parser, CSV_REPALL_NL) != 0) {
        return jb_map_fail(parse->writer.pool->messages, "out of memory");
    }
    csv_set_delim(&parser, (unsigned char)parse->writer.sheet->separator);
    csv_set_blk_size(&parser, length + 1); /* or a long cell is copied over and over */
    for (size_t done = 0; done < length && !is_stopped(parse); done += CHUNK) {
        const size_t count = JB_MIN(length - done, (size_t)CHUNK);
        if (csv_parse(&parser, text + done, count, take_cell, end_row, parse) != count) {
            jb_map_fail(parse->writer.pool->messages, "%s", csv_strerror(csv_error(&parser)));
        }
    }
    /* Strict only now: a quote inside a cell, as in 3" pipe, is no mistake. */
    csv_set_opts(&parser, CSV_STRICT | CSV_STRICT_FINI);
    const bool is_closed = csv_fini(&parser, take_cell, end_row, parse) == 0;
    csv_free(&parser);
    return is_closed;
}

/* So that a quote left open costs only its own row. */
static void feed_by_line(struct parse *parse, const char *text)
{
    struct jb_map_messages *const messages = parse->writer.pool->messages;
    jb_sheet_release(parse->writer.sheet);
    parse->is_by_line = true;
    for (size_t line = 1; *text != '\0' && !messages->failed; line++) {
        const size_t length = strcspn(text, "\n");
        parse->row = messages->row = line;
        parse->column = parse->writer.written = 0;
        if (length > 0 && !feed(parse, text, length)) {
            jb_map_trouble(messages, JB_COST_ROW, NULL,
                           "a cell opens a quote (\") and does not close it on its line");
        }
        text += length + (text[length] == '\n');
    }
}

static size_t judge_separator(const char *text, char separator)
{
    struct trial {
        struct jb_map_messages unheard; /* a wrong separator makes false mistakes */
        struct parse parse;
    } *const trial = calloc(1, sizeof *trial);
    if (trial == NULL) {
        return 0;
    }
    struct jb_pool pool = {.messages = &trial->unheard};
    struct jb_sheet sheet = {.separator = separator};
    trial->parse =
        (struct parse){.writer = {.sheet = &sheet, .pool = &pool}, .row = 1, .is_by_line = true};
    feed(&trial->parse, text, jb_length_up_to(text, TRIED_BYTES));
    size_t parted_rows = 0;
    for (size_t i = 0; i < sheet.row_count; i++) {
        parted_rows += sheet.rows[i].count >= 2;
        parted_rows += sheet.rows[i].count >= 3;
    }
    const size_t named =
        sheet.row_count > 0 ? jb_header_find(&sheet, &(struct jb_map_settings){0}).score : 0;
    jb_sheet_release(&sheet);
    jb_pool_free(&pool);
    free(trial);
    return parted_rows + 2 * TRIED_BYTES * named;
}

/* The one that a first line such as sep=; declares, or that makes the best header and rows. */
static char find_separator(const char *text)
{
    const char *const first = text + (*text == '"');
    if (jb_starts_any_case(first, "sep=", 4) && first[4] != '\n' && first[4] > 0) {
        return first[4];
    }
    char best = ',';
    size_t best_score = 0;
    for (const char *separator = "\t;,|"; *separator != '\0'; separator++) {
        const size_t score =
            strchr(text, *separator) != NULL ? judge_separator(text, *separator) : 0;
        if (score > best_score) {
            best = *separator;
            best_score = score;
        }
    }
    return best;
}

static bool open_csv(struct jb_document *document)
{
    const char *const text = document->text;
    if (text[strspn(text, " \t\n")] == '\0') {
        return jb_map_fail(document->pool.messages, "the file is empty");
    }
    struct jb_sheet *const sheet = jb_document_add_sheet(document, NULL);
    struct parse parse = {.writer = {.sheet = sheet, .pool = &document->pool}, .row = 1};
    sheet->separator = find_separator(text);
    if (!feed(&parse, text, strlen(text)) || parse.open_quote != 0) {
        feed_by_line(&parse, text);
    }
    return !document->pool.messages->failed;
}

const struct jb_container jb_container_csv = {.open = open_csv};
