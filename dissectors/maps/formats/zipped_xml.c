/* The XML files inside a zip archive, read as a stream and within limits. */
#include "dissectors/maps/formats/workbook.h"

#include <expat.h>
#include <zip.h>

enum {
    CHUNK = 64 * 1024,
    LONGEST_TAG = 1024 * 1024, /* expat would scan a longer one again with each chunk */
};

struct stream {
    XML_Parser parser;
    const struct jb_xml_visitor *visitor;
    struct jb_map_messages *messages;
    unsigned depth;
    size_t since_event; /* bytes */
};

static const char *without_prefix(const char *name)
{
    const char *const colon = strchr(name, ':');
    return colon != NULL ? colon + 1 : name;
}

const char *jb_xml_attribute(const char **attributes, const char *name)
{
    for (; *attributes != NULL; attributes += 2) {
        if (strcmp(without_prefix(attributes[0]), name) == 0) {
            return attributes[1];
        }
    }
    return "";
}

static bool goes_on(struct stream *stream)
{
    stream->since_event = 0;
    if (stream->messages->failed) {
        XML_StopParser(stream->parser, XML_FALSE);
    }
    return !stream->messages->failed;
}

static void on_start(void *context, const char *element, const char **attributes)
{
    struct stream *const stream = context;
    if (++stream->depth > JB_XML_MAX_DEPTH) {
        jb_map_fail(stream->messages, "the workbook's XML is nested more than %d deep",
                    JB_XML_MAX_DEPTH);
    }
    if (goes_on(stream)) {
        stream->visitor->start(stream->visitor->context, without_prefix(element), attributes);
    }
}

static void on_end(void *context, const char *element)
{
    struct stream *const stream = context;
    stream->depth--;
    if (goes_on(stream) && stream->visitor->end != NULL) {
        stream->visitor->end(stream->visitor->context, without_prefix(element));
    }
}

static void on_text(void *context, const char *text, int length)
{
    struct stream *const stream = context;
    if (goes_on(stream) && stream->visitor->text != NULL) {
        stream->visitor->text(stream->visitor->context, text, (size_t)length);
    }
}

/* Entities are how XML expands without bound, and no workbook has any. */
static void on_doctype(void *context, const char *name, const char *system, const char *public,
                       int has_subset)
{
    struct stream *const stream = context;
    (void)name, (void)system, (void)public, (void)has_subset;
    jb_map_fail(stream->messages, "the workbook's XML has a DOCTYPE, which is not allowed");
    goes_on(stream);
}

static bool count_unpacked(struct jb_archive *archive, uint64_t more)
{
    return more <= JB_ZIP_MAX_UNPACKED - archive->unpacked ||
           jb_map_fail(archive->messages, "a workbook may unpack to at most %d MiB",
                       JB_ZIP_MAX_UNPACKED / (1024 * 1024));
}

static bool pump(struct jb_archive *archive, zip_file_t *file, struct stream *stream)
{
    for (zip_int64_t count = 1; count > 0;) {
        void *const buffer = XML_GetBuffer(stream->parser, CHUNK);
        count = buffer != NULL ? zip_fread(file, buffer, CHUNK) : -1;
        if (count < 0 || !count_unpacked(archive, (uint64_t)count)) {
            return false;
        }
        archive->unpacked += (size_t)count;
        stream->since_event += (size_t)count;
        if (stream->since_event > LONGEST_TAG ||
            XML_ParseBuffer(stream->parser, (int)count, count == 0) != XML_STATUS_OK) {
            return false;
        }
    }
    return true;
}

bool jb_archive_read_xml(struct jb_archive *archive, const char *path,
                         const struct jb_xml_visitor *visitor)
{
    zip_stat_t status;
    const bool is_there = zip_stat(archive->zip, path, ZIP_FL_NOCASE, &status) == 0;
    zip_file_t *const file = is_there && count_unpacked(archive, status.size)
                                 ? zip_fopen_index(archive->zip, status.index, 0)
                                 : NULL;
    struct stream stream = {XML_ParserCreate(NULL), visitor, archive->messages, 0, 0};
    bool is_read = file != NULL && stream.parser != NULL;
    if (is_read) {
        XML_SetUserData(stream.parser, &stream);
        XML_SetElementHandler(stream.parser, on_start, on_end);
        XML_SetCharacterDataHandler(stream.parser, on_text);
        XML_SetStartDoctypeDeclHandler(stream.parser, on_doctype);
        is_read = pump(archive, file, &stream);
    }
    XML_ParserFree(stream.parser);
    if (file != NULL) {
        zip_fclose(file);
    }
    return (is_read && !archive->messages->failed) ||
           jb_map_fail(archive->messages, "the workbook is damaged: its %s cannot be read",
                       jb_excerpt_of(path).text);
}

bool jb_archive_open(struct jb_archive *archive, const struct jb_map_file *file)
{
    zip_source_t *const source = zip_source_buffer_create(file->bytes, file->length, 0, NULL);
    archive->zip = source != NULL ? zip_open_from_source(source, ZIP_RDONLY, NULL) : NULL;
    if (archive->zip == NULL) {
        zip_source_free(source);
    }
    return archive->zip != NULL ||
           jb_map_fail(archive->messages,
                       "this .xlsx or other zip archive is damaged or cut short");
}

void jb_archive_close(struct jb_archive *archive)
{
    zip_discard(archive->zip);
}

bool jb_archive_has(const struct jb_archive *archive, const char *path)
{
    return zip_name_locate(archive->zip, path, ZIP_FL_NOCASE) >= 0;
}
