/* Excel's workbooks since 2007. A formula gives the result that was saved with it. */
#include "dissectors/maps/formats/format.h"
#include "dissectors/maps/formats/workbook.h"

#include <stdlib.h>

enum {
    LONGEST_CELL = 128 * 1024, /* more than Excel's 32,767 characters */
    MOST_STRINGS = 1000000,
};

struct book {
    struct jb_document *document;
    struct jb_archive archive;
    const char *sheet_ids[JB_MAP_MAX_SHEETS];
    const char *sheet_paths[JB_MAP_MAX_SHEETS];
    const char *strings_path;
    const char *styles_path;
    struct jb_cell_formats formats;
    bool is_in_cell_styles;
    const char **strings;
    size_t string_count;

    struct jb_sheet_writer writer;
    size_t row;
    size_t column; /* these two: of the present cell, from 1 */
    uint16_t style;
    bool is_number;
    bool is_shared;
    bool is_string;
    bool has_formula; /* whose result, if it is not there, was never worked out */
    bool is_in_text;
    bool is_in_phonetics;
    struct jb_text text;
    char storage[LONGEST_CELL];
};

static void take_relation(struct book *book, const char *kind, const char **attributes)
{
    const char *const target = jb_xml_attribute(attributes, "Target");
    const char *const path = jb_pool_printf(&book->document->pool, *target == '/' ? "%s" : "xl/%s",
                                            target + (*target == '/'));
    book->strings_path = strcmp(kind, "/sharedStrings") == 0 ? path : book->strings_path;
    book->styles_path = strcmp(kind, "/styles") == 0 ? path : book->styles_path;
    for (size_t i = 0; strcmp(kind, "/worksheet") == 0 && i < book->document->sheet_count; i++) {
        if (strcmp(book->sheet_ids[i], jb_xml_attribute(attributes, "Id")) == 0) {
            book->sheet_paths[i] = path;
        }
    }
}

/* In the list of sheets, and in that of the files which hold them. */
static void start_in_index(void *context, const char *element, const char **attributes)
{
    struct book *const book = context;
    struct jb_document *const document = book->document;
    const char *const kind = strrchr(jb_xml_attribute(attributes, "Type"), '/');
    if (strcmp(element, "Relationship") == 0 && kind != NULL) {
        take_relation(book, kind, attributes);
    } else if (strcmp(element, "sheet") == 0 &&
               jb_document_add_sheet(document, jb_xml_attribute(attributes, "name")) != NULL) {
        const size_t last = document->sheet_count - 1;
        document->sheets[last].is_hidden =
            strstr(jb_xml_attribute(attributes, "state"), "idden") != NULL;
        book->sheet_ids[last] = jb_pool_string(&document->pool, jb_xml_attribute(attributes, "id"));
    }
}

static uint16_t index_of(const char **attributes, const char *name)
{
    return (uint16_t)JB_MIN(strtoul(jb_xml_attribute(attributes, name), NULL, 10), UINT16_MAX);
}

static void start_in_styles(void *context, const char *element, const char **attributes)
{
    struct book *const book = context;
    const uint16_t format = index_of(attributes, "numFmtId");
    if (strcmp(element, "numFmt") == 0 && book->formats.style_count == 0) {
        book->formats.codes[format] =
            jb_pool_string(&book->document->pool, jb_xml_attribute(attributes, "formatCode"));
    } else if (strcmp(element, "cellXfs") == 0 || strcmp(element, "cellStyleXfs") == 0) {
        book->is_in_cell_styles = strcmp(element, "cellXfs") == 0;
    } else if (strcmp(element, "xf") == 0 && book->is_in_cell_styles) {
        jb_cell_formats_add_style(&book->formats, format);
    }
}

/* Moves past a reference such as AB12. */
static void read_reference(const char **text, size_t *column, size_t *row)
{
    for (*column = 0; jb_is_letter(**text); ++*text) {
        *column = JB_MIN(*column * 26 + (size_t)(**text & 0x1F), (size_t)UINT16_MAX);
    }
    char *end = NULL;
    *row = strtoul(*text, &end, 10);
    *text = end + (*end == ':');
}

static void merge(struct book *book, const char *range)
{
    size_t columns[2];
    size_t rows[2];
    read_reference(&range, &columns[0], &rows[0]);
    read_reference(&range, &columns[1], &rows[1]);
    if (columns[0] > 0) {
        jb_sheet_merge(&book->writer, columns[0] - 1, rows[0], rows[1]);
    }
}

static void start_in_cells(void *context, const char *element, const char **attributes)
{
    struct book *const book = context;
    const char *reference = jb_xml_attribute(attributes, "r");
    if (strcmp(element, "c") == 0) {
        size_t column = 0;
        size_t row = 0;
        read_reference(&reference, &column, &row);
        book->column = column > 0 ? column : book->column + 1;
        const char *const kind = jb_xml_attribute(attributes, "t");
        book->is_shared = strcmp(kind, "s") == 0;
        book->is_string = strcmp(kind, "str") == 0;
        book->is_number = *kind == '\0' || *kind == 'n';
        book->style = index_of(attributes, "s");
        book->has_formula = false;
        book->text.length = 0;
    } else if (strcmp(element, "v") == 0 || strcmp(element, "t") == 0) {
        book->is_in_text = !book->is_in_phonetics;
        book->has_formula = book->has_formula && !book->is_string;
    } else if (strcmp(element, "f") == 0) {
        book->has_formula = !book->is_shared;
    } else if (strcmp(element, "row") == 0) {
        const size_t row = strtoul(reference, NULL, 10);
        book->row = book->archive.messages->row = JB_MAX(row, book->row + 1);
        book->column = 0;
    } else if (strcmp(element, "si") == 0) {
        book->text.length = 0;
    } else if (strcmp(element, "rPh") == 0) {
        book->is_in_phonetics = true;
    } else if (strcmp(element, "mergeCell") == 0 && book->writer.sheet != NULL) {
        merge(book, jb_xml_attribute(attributes, "ref"));
    }
}

static void text_in_cells(void *context, const char *text, size_t length)
{
    struct book *const book = context;
    jb_text_add_bytes(&book->text, text, book->is_in_text ? length : 0);
}

static const char *keep_text(struct book *book)
{
    static const char escaped_return[] = "_x000D_";
    jb_text_string(&book->text);
    for (char *next = book->text.data; (next = strstr(next, escaped_return)) != NULL;) {
        memset(next, ' ', strlen(escaped_return));
    }
    return jb_pool_text(&book->document->pool, book->text.data, book->text.length);
}

static void end_string(struct book *book)
{
    if (book->string_count == MOST_STRINGS) {
        jb_map_fail(book->archive.messages, "a workbook has at most %d texts", MOST_STRINGS);
        return;
    }
    const char *const text = keep_text(book);
    book->strings = jb_array_add(book->strings, &book->string_count, &text, sizeof text,
                                 book->archive.messages);
}

static void end_cell(struct book *book)
{
    const size_t index = strtoul(jb_text_string(&book->text), NULL, 10);
    const char *text = "";
    double number = 0;
    if (book->is_shared && book->text.length > 0) {
        text = index < book->string_count ? book->strings[index] : "#REF!";
        jb_sheet_count_repeat(&book->writer, strlen(text));
    } else if (book->is_number && jb_cell_real(book->text.data, '.', &number) == NULL) {
        text = jb_cell_shown(&book->formats, book->style, number, &book->document->pool);
    } else {
        text = book->has_formula && book->text.length == 0 ? "#FORMULA" : keep_text(book);
    }
    if (*text != '\0') {
        jb_sheet_put(&book->writer, book->column - 1, text);
    }
}

static void end_in_cells(void *context, const char *element)
{
    struct book *const book = context;
    book->is_in_text = false;
    if (strcmp(element, "rPh") == 0) {
        book->is_in_phonetics = false;
    } else if (book->writer.sheet == NULL) {
        if (strcmp(element, "si") == 0) {
            end_string(book);
        }
    } else if (strcmp(element, "c") == 0) {
        end_cell(book);
    } else if (strcmp(element, "row") == 0) {
        jb_sheet_end_row(&book->writer, book->row);
    }
}

static bool read_book(struct book *book)
{
    struct jb_archive *const archive = &book->archive;
    const struct jb_xml_visitor cells = {book, start_in_cells, end_in_cells, text_in_cells};
    if (!jb_archive_has(archive, "xl/workbook.xml")) {
        return jb_map_fail(archive->messages, "this zip archive is no .xlsx workbook. Save a "
                                              "spreadsheet such as .ods as .xlsx or CSV");
    }
    const struct jb_xml_visitor index = {.context = book, .start = start_in_index};
    const struct jb_xml_visitor styles = {.context = book, .start = start_in_styles};
    bool is_sound =
        jb_archive_read_xml(archive, "xl/workbook.xml", &index) &&
        jb_archive_read_xml(archive, "xl/_rels/workbook.xml.rels", &index) &&
        (book->styles_path == NULL || !jb_archive_has(archive, book->styles_path) ||
         jb_archive_read_xml(archive, book->styles_path, &styles)) &&
        (book->strings_path == NULL || jb_archive_read_xml(archive, book->strings_path, &cells));
    for (size_t i = 0; is_sound && i < book->document->sheet_count; i++) {
        book->writer.sheet = &book->document->sheets[i];
        book->writer.written = book->row = archive->messages->row = 0;
        is_sound = book->sheet_paths[i] == NULL ||
                   jb_archive_read_xml(archive, book->sheet_paths[i], &cells);
    }
    return is_sound;
}

static bool open_xlsx(struct jb_document *document)
{
    struct book *const book = jb_pool_take(&document->pool, sizeof *book);
    if (book == NULL) {
        return false;
    }
    book->document = document;
    book->archive.messages = document->pool.messages;
    book->writer.pool = &document->pool;
    book->text = JB_TEXT_IN(book->storage);
    const bool is_read = jb_archive_open(&book->archive, document->file) && read_book(book);
    jb_archive_close(&book->archive);
    free(book->strings);
    return is_read;
}

const struct jb_container jb_container_xlsx = {.signature = "PK\3\4", .open = open_xlsx};
