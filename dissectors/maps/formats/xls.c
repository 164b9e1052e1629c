/*
 * Excel's workbooks from 95 to 2003, as in Microsoft's [MS-XLS]: records of a kind, a size and
 * data. No library serves here: libfreexl gives neither a formula's result nor a cell's number
 * format.
 */
#include "dissectors/maps/formats/format.h"
#include "dissectors/maps/formats/workbook.h"

#include <stdlib.h>

enum record {
    RECORD_FORMULA = 0x0006,
    RECORD_END = 0x000A,
    RECORD_PASSWORD = 0x002F,
    RECORD_CONTINUE = 0x003C,
    RECORD_CODE_PAGE = 0x0042,
    RECORD_SHEET = 0x0085,
    RECORD_SHORT_NUMBERS = 0x00BD,
    RECORD_RICH_TEXT = 0x00D6,
    RECORD_STYLE = 0x00E0,
    RECORD_MERGED_CELLS = 0x00E5,
    RECORD_STRINGS = 0x00FC,
    RECORD_SHARED_TEXT = 0x00FD,
    RECORD_NUMBER = 0x0203,
    RECORD_TEXT = 0x0204,
    RECORD_TRUTH_OR_ERROR = 0x0205,
    RECORD_FORMULA_TEXT = 0x0207,
    RECORD_SHORT_NUMBER = 0x027E,
    RECORD_FORMAT = 0x041E,
    RECORD_BEGIN = 0x0809,
};

enum { EXCEL_97 = 0x0600, LONGEST_TEXT = 2 * UINT16_MAX };

struct book {
    struct jb_document *document;
    const uint8_t *stream;
    size_t length;
    size_t at;
    size_t end; /* of the present record */
    bool is_damaged;
    bool has_unicode;
    const char *code_page;
    uint32_t sheet_starts[JB_MAP_MAX_SHEETS];
    const char **strings;
    size_t string_count;
    struct jb_cell_formats formats;
    struct jb_sheet_writer writer;
    size_t row; /* from 1 */
    size_t column;
    uint8_t characters[LONGEST_TEXT];
    char text[2 * LONGEST_TEXT];
};

/* Returns the kind of the next record. */
static unsigned next_record(struct book *book)
{
    const uint8_t *const head = book->stream + book->end;
    if (book->length - book->end < 4 || jb_little16(head + 2) > book->length - book->end - 4) {
        book->is_damaged = true;
        return 0;
    }
    book->at = book->end + 4;
    book->end = book->at + jb_little16(head + 2);
    return jb_little16(head);
}

/* A number of up to 8 bytes, which may go on in the next record. */
static uint64_t take(struct book *book, unsigned size)
{
    uint64_t number = 0;
    for (unsigned i = 0; i < size && !book->is_damaged; i++) {
        if (book->at == book->end &&
            (next_record(book) != RECORD_CONTINUE || book->at == book->end)) {
            book->is_damaged = true;
        } else {
            number |= (uint64_t)book->stream[book->at++] << 8 * i;
        }
    }
    return number;
}

/* A count, flags, and the characters. The flag for two bytes each comes again in a next record. */
static const char *take_text(struct book *book, unsigned count_size)
{
    enum { IS_WIDE = 1, HAS_PHONETICS = 4, HAS_FONTS = 8 };
    const size_t count = (uint16_t)take(book, count_size);
    uint64_t flags = book->has_unicode ? take(book, 1) : 0;
    uint64_t extra = (flags & HAS_FONTS) != 0 ? 4 * take(book, 2) : 0;
    extra += (flags & HAS_PHONETICS) != 0 ? take(book, 4) : 0;
    size_t length = 0;
    for (size_t i = 0; i < count && !book->is_damaged; i++) {
        flags = book->at == book->end && book->has_unicode ? take(book, 1) : flags;
        const uint64_t character = take(book, (flags & IS_WIDE) != 0 ? 2 : 1);
        book->characters[length++] = (uint8_t)character;
        book->characters[length] = (uint8_t)(character >> 8);
        length += book->has_unicode;
    }
    for (; extra > 0 && !book->is_damaged; extra--) {
        take(book, 1);
    }
    struct jb_text text = JB_TEXT_IN(book->text);
    jb_map_convert(book->has_unicode ? "UTF-16LE" : book->code_page, book->characters, length,
                   &text);
    return jb_pool_text(&book->document->pool, text.data, text.length);
}

static void take_strings(struct book *book)
{
    take(book, 4);
    const uint64_t count = take(book, 4);
    book->is_damaged = book->is_damaged || count > book->length / 3 || book->strings != NULL;
    book->strings = book->is_damaged ? NULL
                                     : jb_pool_take(&book->document->pool,
                                                    (size_t)count * sizeof *book->strings);
    while (book->strings != NULL && book->string_count < count && !book->is_damaged) {
        book->strings[book->string_count++] = take_text(book, 2);
    }
}

static void take_sheet(struct book *book)
{
    const uint32_t start = (uint32_t)take(book, 4);
    const bool is_hidden = (take(book, 2) & 3U) != 0;
    struct jb_sheet *const sheet = jb_document_add_sheet(book->document, take_text(book, 1));
    if (sheet != NULL) {
        sheet->is_hidden = is_hidden;
        book->sheet_starts[book->document->sheet_count - 1] = start;
    }
}

static void take_setting(struct book *book, unsigned kind)
{
    if (kind == RECORD_CODE_PAGE) {
        const unsigned page = (unsigned)take(book, 2);
        book->code_page = jb_pool_printf(&book->document->pool, "CP%u",
                                         page >= 874 && page <= 1258 ? page : 1252);
    } else if (kind == RECORD_SHEET) {
        take_sheet(book);
    } else if (kind == RECORD_FORMAT) {
        const uint16_t format = (uint16_t)take(book, 2);
        book->formats.codes[format] = take_text(book, book->has_unicode ? 2 : 1);
    } else if (kind == RECORD_STYLE) {
        jb_cell_formats_add_style(&book->formats, (uint16_t)(take(book, 4) >> 16));
    } else if (kind == RECORD_STRINGS) {
        take_strings(book);
    }
    book->is_damaged = book->is_damaged || kind == RECORD_PASSWORD;
}

static double real_of(uint64_t bits)
{
    double real = 0;
    memcpy(&real, &bits, sizeof real);
    return real;
}

/* 30 bits of a whole number or of a double, and whether it counts hundredths. */
static double short_number(uint64_t bits)
{
    const double number =
        (bits & 2U) != 0 ? (int32_t)(uint32_t)(bits & ~3U) / 4.0 : real_of((bits & ~3U) << 32);
    return (bits & 1U) != 0 ? number / 100 : number;
}

static const char *take_content(struct book *book, unsigned kind)
{
    const uint16_t style = (uint16_t)take(book, 2);
    if (kind == RECORD_TEXT || kind == RECORD_RICH_TEXT) {
        return take_text(book, 2);
    }
    if (kind == RECORD_TRUTH_OR_ERROR) {
        const uint64_t truth = take(book, 2);
        return truth > 1 ? "#VALUE!" : truth != 0 ? "1" : "0";
    }
    const bool is_long = kind == RECORD_NUMBER || kind == RECORD_FORMULA;
    const uint64_t bits = take(book, is_long ? 8 : 4);
    if (kind == RECORD_SHARED_TEXT) {
        const char *const text = bits < book->string_count ? book->strings[bits] : "#REF!";
        jb_sheet_count_repeat(&book->writer, strlen(text));
        return text;
    }
    /* A formula's result that is no number: 1 is a truth, 3 is empty, and a text follows. */
    if (kind == RECORD_FORMULA && bits >> 48 == UINT16_MAX) {
        return (uint8_t)bits == 3       ? ""
               : (uint8_t)bits != 1     ? "#FORMULA"
               : (bits >> 16 & 1U) != 0 ? "1"
                                        : "0";
    }
    return jb_cell_shown(&book->formats, style, is_long ? real_of(bits) : short_number(bits),
                         &book->document->pool);
}

static void take_cells(struct book *book, unsigned kind)
{
    const size_t row = (size_t)take(book, 2) + 1;
    book->column = (size_t)take(book, 2);
    if (row != book->row) {
        book->is_damaged = book->is_damaged || row < book->row;
        jb_sheet_end_row(&book->writer, book->row);
        book->row = row;
    }
    jb_sheet_put(&book->writer, book->column, take_content(book, kind));
    while (kind == RECORD_SHORT_NUMBERS && book->end - book->at >= 6 && !book->is_damaged) {
        jb_sheet_put(&book->writer, ++book->column, take_content(book, kind));
    }
}

static void take_of_sheet(struct book *book, unsigned kind)
{
    if (kind == RECORD_FORMULA || kind == RECORD_NUMBER || kind == RECORD_SHORT_NUMBER ||
        kind == RECORD_SHORT_NUMBERS || kind == RECORD_TEXT || kind == RECORD_RICH_TEXT ||
        kind == RECORD_SHARED_TEXT || kind == RECORD_TRUTH_OR_ERROR) {
        take_cells(book, kind);
    } else if (kind == RECORD_FORMULA_TEXT) {
        jb_sheet_put(&book->writer, book->column, take_text(book, 2));
    } else if (kind == RECORD_MERGED_CELLS || kind == RECORD_END) {
        jb_sheet_end_row(&book->writer, book->row);
    }
    for (uint64_t count = kind == RECORD_MERGED_CELLS ? take(book, 2) : 0;
         count > 0 && !book->is_damaged; count--) {
        const uint64_t range = take(book, 8);
        jb_sheet_merge(&book->writer, (uint16_t)(range >> 32), (uint16_t)range + 1U,
                       (uint16_t)(range >> 16) + 1U);
    }
}

/* The workbook's settings, or a sheet, from its first record to its last. */
static void read_part(struct book *book, size_t start, struct jb_sheet *sheet)
{
    book->end = JB_MIN(start, book->length);
    book->is_damaged = book->is_damaged || next_record(book) != RECORD_BEGIN;
    book->has_unicode = sheet == NULL ? take(book, 2) == EXCEL_97 : book->has_unicode;
    book->writer.sheet = sheet;
    book->row = 0;
    /* A chart lies inside its sheet. */
    for (unsigned depth = 1;
         depth > 0 && !book->is_damaged && !book->document->pool.messages->failed;) {
        const unsigned kind = next_record(book);
        depth += kind == RECORD_BEGIN;
        if (depth == 1) {
            (sheet != NULL ? take_of_sheet : take_setting)(book, kind);
        }
        depth -= kind == RECORD_END;
    }
}

static bool open_xls(struct jb_document *document)
{
    struct book *const book = jb_pool_take(&document->pool, sizeof *book);
    if (book == NULL) {
        return false;
    }
    uint8_t *const stream =
        jb_compound_workbook(document->file->bytes, document->file->length, &book->length);
    book->document = document;
    book->stream = stream;
    book->code_page = "CP1252";
    book->writer.pool = &document->pool;
    if (stream != NULL) {
        read_part(book, 0, NULL);
    }
    for (size_t i = 0; stream != NULL && i < document->sheet_count; i++) {
        read_part(book, book->sheet_starts[i], &document->sheets[i]);
    }
    free(stream);
    return (!book->is_damaged && document->sheet_count > 0) ||
           jb_map_fail(document->pool.messages,
                       "this Office file is no .xls workbook, or is damaged or has a "
                       "password. Save it as .xlsx or CSV");
}

const struct jb_container jb_container_xls = {.signature = "\xD0\xCF\x11\xE0", .open = open_xls};
