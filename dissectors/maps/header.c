#include "dissectors/maps/header.h"

#include "dissectors/maps/numbers.h"

enum { NEEDED_COLUMNS = JB_COLUMN_TYPE + 1 };

struct search {
    char separator;
    size_t rows_seen;
    struct jb_map_header best;
    unsigned best_score;
};

static struct jb_map_header read_headings(const struct jb_sheet_row *row, char separator)
{
    struct jb_map_header header = {.separator = separator, .row = row->number, .width = row->count};
    for (size_t place = 0; place < row->count; place++) {
        const struct jb_heading *const heading = jb_heading_named(row->cells[place]);
        if (heading != NULL && (header.headings[heading->column] == NULL ||
                                heading->rank < header.headings[heading->column]->rank)) {
            header.headings[heading->column] = heading;
            header.places[heading->column] = place;
        }
    }
    return header;
}

static unsigned count_columns(const struct jb_map_header *header, size_t among)
{
    unsigned count = 0;
    for (size_t column = 0; column < among; column++) {
        count += header->headings[column] != NULL;
    }
    return count;
}

static bool is_complete(const struct jb_map_header *header)
{
    return count_columns(header, NEEDED_COLUMNS) == NEEDED_COLUMNS;
}

static bool consider_row(void *context, const struct jb_sheet_row *row)
{
    struct search *const search = context;
    const struct jb_map_header header = read_headings(row, search->separator);
    const unsigned score = count_columns(&header, JB_COLUMN_COUNT);
    if (score > search->best_score || is_complete(&header)) {
        search->best = header;
        search->best_score = score;
    }
    return !is_complete(&header) && search->rows_seen++ < JB_MAP_MAX_TITLE_ROWS;
}

/* The separator is the one that makes a header of some row. */
static struct search search_header(const char *text)
{
    const char separators[] = {jb_sheet_declared_separator(text), ',', ';', '\t', '|'};
    struct search search = {0};
    for (size_t i = 0; i < sizeof separators && !is_complete(&search.best); i++) {
        /* A wrong separator makes false mistakes. True ones are met again later. */
        char nothing[1];
        struct jb_map_report unheard = {.message = &JB_TEXT_IN(nothing), .file = ""};
        search.separator = separators[i];
        search.rows_seen = 0;
        if (search.separator != 0) {
            jb_sheet_walk(text, search.separator, consider_row, &search, &unheard);
        }
    }
    return search;
}

static bool explain_absence(const struct search *search, struct jb_map_report *report)
{
    if (search->best_score < 2) {
        return jb_map_fail(report,
                           "no header in the first %d rows. A map begins with a row such as "
                           "address,name,type,scale,unit",
                           JB_MAP_MAX_TITLE_ROWS);
    }
    enum jb_column missing = JB_COLUMN_ADDRESS;
    while (search->best.headings[missing] != NULL) {
        missing++;
    }
    report->row = search->best.row;
    return jb_map_fail(report, "the header has no \"%s\" column", jb_column_name(missing));
}

struct survey {
    const struct jb_map_header *header;
    struct jb_map_report *report;
    size_t rows;
    bool has_point;
    bool has_comma;
};

/* The user is told of columns that are passed over, since one may be a misspelt scale. */
static bool check_headings(const struct survey *survey, const struct jb_sheet_row *row)
{
    const struct jb_map_header *const header = survey->header;
    char storage[256];
    struct jb_text unused = JB_TEXT_IN(storage);
    for (size_t place = 0; place < row->count; place++) {
        const char *const cell = row->cells[place];
        const struct jb_heading *const heading = jb_heading_named(cell);
        if (*cell == '\0' || (heading != NULL && header->places[heading->column] == place)) {
            continue;
        }
        if (heading != NULL && heading == header->headings[heading->column] &&
            (heading->column != JB_COLUMN_NAME || heading->rank == 0)) {
            return jb_map_fail(survey->report, "columns %zu and %zu both give the %s: rename one",
                               header->places[heading->column] + 1, place + 1,
                               jb_column_name(heading->column));
        }
        jb_text_add(&unused, unused.length > 0 ? ", " : "");
        jb_text_add(&unused, jb_excerpt_of(cell).text);
    }
    if (unused.length > 0) {
        jb_map_notice(survey->report, "columns not used: %s", jb_text_string(&unused));
    }
    return true;
}

static bool survey_row(void *context, const struct jb_sheet_row *row)
{
    struct survey *const survey = context;
    if (row->number <= survey->header->row) {
        return row->number < survey->header->row || check_headings(survey, row);
    }
    const char mark = jb_cell_decimal_mark(jb_map_cell(survey->header, row, JB_COLUMN_SCALE));
    survey->has_point = survey->has_point || mark == '.';
    survey->has_comma = survey->has_comma || mark == ',';
    return ++survey->rows < JB_MAP_MAX_VARIABLES;
}

static char decimal_mark(const struct survey *survey)
{
    if (survey->has_point != survey->has_comma) {
        return survey->has_point ? '.' : ',';
    }
    /* Those who part cells with commas write decimal points. */
    return !survey->has_point && survey->header->separator == ',' ? '.' : 0;
}

bool jb_map_find_header(const char *text, struct jb_map_header *header,
                        struct jb_map_report *report)
{
    if (text[strspn(text, " \t\n")] == '\0') {
        return jb_map_fail(report, "the file is empty");
    }
    const struct search search = search_header(text);
    if (!is_complete(&search.best)) {
        return explain_absence(&search, report);
    }
    *header = search.best;
    struct survey survey = {.header = header, .report = report};
    const bool is_sound = jb_sheet_walk(text, header->separator, survey_row, &survey, report);
    header->decimal_mark = decimal_mark(&survey);
    return is_sound;
}
