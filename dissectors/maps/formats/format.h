/*
 * The kinds of map file. A container turns bytes into sheets or a tree, and a format knows what
 * those mean. A new one of either is a file in this folder and a line in registry.c.
 */
#ifndef JB_MAP_FORMAT_H
#define JB_MAP_FORMAT_H

#include "dissectors/maps/formats/tree.h"

struct jb_document {
    const struct jb_map_file *file;
    const char *code_page; /* that the user has named, or NULL */
    struct jb_pool pool;
    char *text; /* plain UTF-8, for a container of text */
    struct jb_sheet sheets[JB_MAP_MAX_SHEETS];
    size_t sheet_count;
    const struct jb_node *root; /* NULL where there are sheets */
};

struct jb_container {
    const char *signature;           /* that its file begins with; NULL for a text */
    bool (*holds)(const char *text); /* NULL: any text */
    bool (*open)(struct jb_document *document);
};

struct jb_map_format {
    const char *name;           /* "a Solarman profile" */
    const struct jb_tool *tool; /* NULL unless it is one tool's format */

    bool has_wire_addresses;
    bool has_columns;                                       /* that --column and --scale apply to */
    bool (*recognises)(const struct jb_document *document); /* NULL: by an entry; or any sheets */
    bool (*is_entry)(const struct jb_walk *walk);           /* of a tree */
    void (*read)(struct jb_document *document, struct jb_map_reading *reading);
};

/*
 * Fills in a document that has its file and pool, and tells its format. NULL on a failure.
 * What a capture has stored is only ever CSV.
 */
const struct jb_map_format *jb_document_open(struct jb_document *document, bool is_stored);
void jb_document_close(struct jb_document *document);

/* NULL on a failure. */
struct jb_sheet *jb_document_add_sheet(struct jb_document *document, const char *name);

/* A file's bytes as UTF-8 whose lines end in \n, for the caller to free. NULL after a failure. */
char *jb_map_decode(const uint8_t *bytes, size_t length, const char *code_page,
                    struct jb_map_messages *messages);

/*
 * To UTF-8. It marks what is not valid, which leaves the separators and the numbers as they are.
 * Returns the line of the first such mark, 0 if there is none, or JB_ABSENT if iconv lacks the
 * code.
 */
long jb_map_convert(const char *encoding, const uint8_t *bytes, size_t length,
                    struct jb_text *text);

#endif
