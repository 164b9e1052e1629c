/* What the readers of .xls and .xlsx stand on: number formats, and the two kinds of archive. */
#ifndef JB_MAP_WORKBOOK_H
#define JB_MAP_WORKBOOK_H

#include "dissectors/maps/pool.h"
#include "dissectors/maps/settings.h"

/* All 0 at first. */
struct jb_cell_formats {
    const char *codes[UINT16_MAX + 1]; /* by a format's number; NULL: it is built in */
    uint16_t of_style[UINT16_MAX + 1];
    size_t style_count;
};

void jb_cell_formats_add_style(struct jb_cell_formats *formats, uint16_t format);

/* "0.1%", "0x10", "1/10". In a format that is not understood, "#DATE" or "#FORMAT". */
const char *jb_cell_shown(const struct jb_cell_formats *formats, uint16_t style, double number,
                          struct jb_pool *pool);

/* The workbook's stream, for the caller to free. NULL if there is none, or a chain is broken. */
uint8_t *jb_compound_workbook(const uint8_t *bytes, size_t length, size_t *stream_length);

enum {
    JB_ZIP_MAX_UNPACKED = 64 * 1024 * 1024, /* of all the files that are read */
    JB_XML_MAX_DEPTH = 32,
};

struct jb_archive {
    struct zip *zip;
    struct jb_map_messages *messages;
    size_t unpacked;
};

/* Elements and attributes go by their names without a prefix. `end` and `text` may be NULL. */
struct jb_xml_visitor {
    void *context;
    void (*start)(void *context, const char *element, const char **attributes);
    void (*end)(void *context, const char *element);
    void (*text)(void *context, const char *text, size_t length);
};

bool jb_archive_open(struct jb_archive *archive, const struct jb_map_file *file);
void jb_archive_close(struct jb_archive *archive);
bool jb_archive_has(const struct jb_archive *archive, const char *path);

/* Stops as soon as the messages hold a failure. */
bool jb_archive_read_xml(struct jb_archive *archive, const char *path,
                         const struct jb_xml_visitor *visitor);

/* "" if there is none. */
const char *jb_xml_attribute(const char **attributes, const char *name);

#endif
