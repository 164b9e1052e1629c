#include "dissectors/maps/formats/format.h"

#include "dissectors/model/strings.h"

#include <stdlib.h>

/* Each list is tried in order, and its last takes whatever is left. */
#define CONTAINERS(X) \
    X(xlsx)           \
    X(xls)            \
    X(yaml)           \
    X(csv)

#define FORMATS(X)    \
    X(esphome)        \
    X(solarman)       \
    X(home_assistant) \
    X(iobroker)       \
    X(nibe)           \
    X(modpoll)        \
    X(records)        \
    X(list)

#define DECLARE_CONTAINER(name) extern const struct jb_container jb_container_##name;
#define LIST_CONTAINER(name) &jb_container_##name,
#define DECLARE_FORMAT(name) extern const struct jb_map_format jb_format_##name;
#define LIST_FORMAT(name) &jb_format_##name,

CONTAINERS(DECLARE_CONTAINER)
FORMATS(DECLARE_FORMAT)

static const struct jb_container *const containers[] = {CONTAINERS(LIST_CONTAINER)};
static const struct jb_map_format *const formats[] = {FORMATS(LIST_FORMAT)};

static bool open_container(struct jb_document *document, bool is_stored)
{
    const struct jb_map_file *const file = document->file;
    for (size_t i = is_stored ? JB_COUNT(containers) - 1 : 0; i < JB_COUNT(containers); i++) {
        const char *const signature = containers[i]->signature;
        if (signature == NULL && document->text == NULL && !document->pool.messages->failed) {
            document->text =
                jb_map_decode(file->length > 0 ? file->bytes : (const uint8_t *)"", file->length,
                              document->code_page, document->pool.messages);
        }
        if (signature != NULL ? file->length >= strlen(signature) &&
                                    memcmp(file->bytes, signature, strlen(signature)) == 0
                              : document->text != NULL && (containers[i]->holds == NULL ||
                                                           containers[i]->holds(document->text))) {
            return containers[i]->open(document);
        }
    }
    return false;
}

static bool is_of(const struct jb_map_format *format, const struct jb_document *document)
{
    if (format->is_entry == NULL) {
        return format->recognises != NULL ? format->recognises(document) : document->root == NULL;
    }
    struct jb_walk walk = {.path = {document->root}};
    bool is_found = false;
    while (!is_found && jb_walk_next(&walk)) {
        is_found = format->is_entry(&walk);
    }
    return is_found;
}

const struct jb_map_format *jb_document_open(struct jb_document *document, bool is_stored)
{
    struct jb_map_messages *const messages = document->pool.messages;
    if (document->file->length > JB_MAP_MAX_BYTES) {
        jb_map_fail(messages, "a map is at most %d MiB", JB_MAP_MAX_BYTES / (1024 * 1024));
        return NULL;
    }
    if (!open_container(document, is_stored) || messages->failed) {
        return NULL;
    }
    messages->row = 0;
    for (size_t i = 0; i < JB_COUNT(formats); i++) {
        if (is_of(formats[i], document)) {
            jb_map_explain(messages, "Read as %s.", formats[i]->name);
            if (formats[i]->tool != NULL) {
                jb_map_explain(messages,
                               "A key or type that is not known from %s makes its value raw.",
                               formats[i]->tool->version);
                jb_map_explain(messages, "%s", formats[i]->tool->rules);
            }
            return formats[i];
        }
    }
    jb_map_fail(messages, "this is YAML or JSON, but no entry in it has a name and a register's "
                          "address. No file is included");
    return NULL;
}

void jb_document_close(struct jb_document *document)
{
    while (document->sheet_count > 0) {
        jb_sheet_release(&document->sheets[--document->sheet_count]);
    }
    jb_pool_free(&document->pool);
    free(document->text);
}

struct jb_sheet *jb_document_add_sheet(struct jb_document *document, const char *name)
{
    if (document->sheet_count == JB_COUNT(document->sheets)) {
        jb_map_fail(document->pool.messages, "a workbook has at most %d sheets", JB_MAP_MAX_SHEETS);
        return NULL;
    }
    struct jb_sheet *const sheet = &document->sheets[document->sheet_count++];
    *sheet = (struct jb_sheet){0};
    if (name != NULL) {
        sheet->name = jb_pool_text(&document->pool, name, jb_length_up_to(name, JB_MAP_MAX_TEXT));
    }
    return sheet;
}
