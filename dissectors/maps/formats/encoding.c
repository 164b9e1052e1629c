/* From a file's bytes to plain text. */
#include "dissectors/maps/formats/format.h"

#include "dissectors/model/strings.h"

#include <iconv.h>
#include <stdlib.h>

enum {
    MOST_GROWTH = 3, /* one Windows-1252 byte can take three in UTF-8 */
    DOS_END_OF_FILE = 0x1A,
};

struct signature {
    const char *bytes;
    size_t length;
    const char *meaning;
};

#define SIGNATURE(bytes, meaning)         \
    {                                     \
        bytes, sizeof(bytes) - 1, meaning \
    }

static const struct signature byte_order_marks[] = {
    SIGNATURE("\xEF\xBB\xBF", "UTF-8"),    SIGNATURE("\xFF\xFE\0\0", "UTF-32LE"),
    SIGNATURE("\0\0\xFE\xFF", "UTF-32BE"), SIGNATURE("\xFF\xFE", "UTF-16LE"),
    SIGNATURE("\xFE\xFF", "UTF-16BE"),     {0},
};

static const struct signature other_files[] = {
    SIGNATURE("%PDF-", "a PDF document"),
    SIGNATURE("{\\rtf", "an RTF document"),
    SIGNATURE("<?xml", "an XML document"),
    SIGNATURE("<html", "a web page"),
    SIGNATURE("<!DOCTYPE", "a web page"),
    SIGNATURE("\x1F\x8B", "a gzip archive"),
    SIGNATURE("\n\r\r\n", "a pcapng capture"),
    SIGNATURE("\xD4\xC3\xB2\xA1", "a pcap capture"),
    {0},
};

static const struct signature *find_signature(const struct signature *list, const uint8_t *bytes,
                                              size_t length)
{
    for (; list->bytes != NULL; list++) {
        if (length >= list->length && memcmp(bytes, list->bytes, list->length) == 0) {
            return list;
        }
    }
    return NULL;
}

/* In UTF-16, every other byte of Latin text is 0. NULL if that is not so here. */
static const char *unmarked_utf16(const uint8_t *bytes, size_t length)
{
    const size_t pairs = JB_MIN(length / 2, 256U);
    size_t little = 0;
    size_t big = 0;
    for (const uint8_t *pair = bytes; pair < bytes + 2 * pairs; pair += 2) {
        little += pair[0] != 0 && pair[1] == 0;
        big += pair[0] == 0 && pair[1] != 0;
    }
    if (2 * JB_MAX(little, big) <= pairs) {
        return NULL;
    }
    return little > big ? "UTF-16LE" : "UTF-16BE";
}

/* A line ends in \n, \r\n or \r. */
static long count_lines(const char *text, size_t length)
{
    long lines = 1;
    for (size_t i = 0; i < length; i++) {
        lines += text[i] == '\r' || (text[i] == '\n' && (i == 0 || text[i - 1] != '\r'));
    }
    return lines;
}

static bool make_plain(struct jb_text *text, struct jb_map_messages *messages)
{
    char *const data = text->data;
    size_t end = text->length;
    while (end > 0 && (data[end - 1] == '\0' || data[end - 1] == DOS_END_OF_FILE)) {
        end--;
    }
    if (jb_length_up_to(data, end) < end) {
        messages->row = (size_t)count_lines(data, jb_length_up_to(data, end));
        return jb_map_fail(messages, "a NUL byte, so this is a binary file, not a map");
    }
    text->length = 0;
    for (size_t i = 0; i < end; i++) {
        i += data[i] == '\r' && i + 1 < end && data[i + 1] == '\n';
        data[text->length++] = (char)(data[i] == '\r' ? '\n' : data[i]);
    }
    data[text->length] = '\0';
    return true;
}

long jb_map_convert(const char *encoding, const uint8_t *bytes, size_t length, struct jb_text *text)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1 && strcmp(encoding, "CP932") == 0) {
        converter = iconv_open("UTF-8", "SHIFT_JIS"); /* musl has only the standard it extends */
    }
    text->length = 0;
    if ((intptr_t)converter == -1) {
        return JB_ABSENT;
    }
    long bad_line = 0;
    for (char *from = (char *)bytes /* iconv only reads it */; length > 0; from++, length--) {
        char *to = text->data + text->length;
        size_t room = text->capacity - 1 - text->length;
        const bool is_whole = iconv(converter, &from, &length, &to, &room) != (size_t)-1;
        text->length = (size_t)(to - text->data);
        if (is_whole) {
            break;
        }
        bad_line = bad_line != 0 ? bad_line : count_lines(text->data, text->length);
        jb_text_add(text, "\uFFFD");
    }
    iconv_close(converter);
    return bad_line;
}

/* An accented letter in UTF-8. As Windows-1252 it would read "Ã©", which no real text holds. */
static bool has_utf8_letter(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i + 1 < length; i++) {
        if ((bytes[i] == 0xC2 || bytes[i] == 0xC3) && (bytes[i + 1] & 0xC0U) == 0x80U) {
            return true;
        }
    }
    return false;
}

/* The code page in which the first lines hold the word for "address", or NULL. */
static const char *code_page_by_header(const uint8_t *bytes, size_t length)
{
    enum { SEARCHED = 4096 };
    static const struct signature words[] = {
        SIGNATURE("\xB5\xD8\xD6\xB7", "GBK"),
        SIGNATURE("\xE4\xF0\xE5\xF1", "Windows-1251"),
        SIGNATURE("\x83\x41\x83\x68\x83\x8C\x83\x58", "CP932"),
        SIGNATURE("\xC1\xD6\xBC\xD2", "CP949"),
        {0},
    };
    for (size_t i = 0; i < JB_MIN(length, (size_t)SEARCHED); i++) {
        const struct signature *const word = find_signature(words, bytes + i, length - i);
        if (word != NULL) {
            return word->meaning;
        }
    }
    return NULL;
}

static bool decode(const uint8_t *bytes, size_t length, const char *code_page, struct jb_text *text,
                   struct jb_map_messages *messages)
{
    static const char not_a_map[] = "this is %s, not a map. Save the register list as CSV or .xlsx";
    const struct signature *const other = find_signature(other_files, bytes, length);
    if (other != NULL) {
        return jb_map_fail(messages, not_a_map, other->meaning);
    }
    const struct signature *const mark = find_signature(byte_order_marks, bytes, length);
    const char *encoding = mark != NULL ? mark->meaning : unmarked_utf16(bytes, length);
    if (mark != NULL) {
        bytes += mark->length;
        length -= mark->length;
    }
    long bad_line = jb_map_convert(encoding != NULL ? encoding : "UTF-8", bytes, length, text);
    if (bad_line != 0 && encoding == NULL) {
        encoding = code_page != NULL ? code_page : code_page_by_header(bytes, length);
        encoding = encoding == NULL && !has_utf8_letter(bytes, length) ? "Windows-1252" : encoding;
        bad_line = encoding != NULL ? jb_map_convert(encoding, bytes, length, text) : bad_line;
        if (encoding != NULL && code_page == NULL) {
            jb_map_notice(messages,
                          "not UTF-8, so read as %s. If names look wrong, name the code page "
                          "after the path, as in ,encoding=CP1250",
                          encoding);
        }
    }
    encoding = encoding != NULL ? encoding : "UTF-8";
    if (bad_line == JB_ABSENT) {
        return jb_map_fail(messages, "this system's iconv cannot read %s", encoding);
    }
    if (bad_line != 0 && mark == NULL && memchr(bytes, '\0', length) != NULL) {
        return jb_map_fail(messages, not_a_map, "a binary file");
    }
    if (bad_line != 0 && (strstr(encoding, "LE") != NULL || strstr(encoding, "BE") != NULL)) {
        messages->row = (size_t)bad_line;
        return jb_map_fail(messages, "a character is not valid %s. Save the file as CSV UTF-8",
                           encoding);
    }
    if (bad_line != 0) {
        jb_map_notice(messages, "from line %ld on, what is not valid %s is shown as \uFFFD",
                      bad_line, encoding);
    }
    return make_plain(text, messages);
}

char *jb_map_decode(const uint8_t *bytes, size_t length, const char *code_page,
                    struct jb_map_messages *messages)
{
    const size_t capacity = MOST_GROWTH * length + 1;
    struct jb_text text = {malloc(capacity), 0, capacity};
    if (text.data != NULL && decode(bytes, length, code_page, &text, messages)) {
        return text.data;
    }
    jb_map_fail(messages, "out of memory"); /* unless another cause came first */
    free(text.data);
    return NULL;
}
