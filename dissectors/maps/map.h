/* Users' register maps: a list saved from a spreadsheet, read into the device model. */
#ifndef JB_MAP_H
#define JB_MAP_H

#include "dissectors/model/device.h"

enum {
    JB_MAP_MAX_BYTES = 16 * 1024 * 1024,
    JB_MAP_MAX_VARIABLES = 20000,
    JB_MAP_MAX_COLUMNS = 1024,
    JB_MAP_MAX_TITLE_ROWS = 100, /* filled rows above the header */
    JB_MAP_MAX_TEXT = 255,       /* bytes of a name, a unit or the meaning of a value */
    JB_MAP_MAX_MEANINGS = 1024,  /* in one enumeration */
    JB_MAP_MESSAGE_SIZE = 1024,  /* enough for any message */
};

enum jb_numbering {
    JB_NUMBERING_WIRE,
    JB_NUMBERING_FROM_1,
    JB_NUMBERING_4XXXX, /* from 1, after a digit that names the table */
};

/* "wire" or "0"; "1"; "4xxxx" or "modicon". */
bool jb_numbering_parse(const char *text, enum jb_numbering *numbering);

/*
 * Reads the content of the file `name`, which may be hostile. The device is called by the file's
 * base name, without its extension. NULL on a mistake, with file, row and cause added to `message`.
 * On success, a notice for the user may have been added to it.
 */
struct jb_device *jb_map_read(const char *name, const uint8_t *bytes, size_t length,
                              enum jb_numbering numbering, struct jb_text *message);

/* Takes NULL too. */
void jb_map_free(struct jb_device *map);

/*
 * A map from jb_map_read as terminated UTF-8 CSV, which reads back to the same map with
 * JB_NUMBERING_WIRE. The caller frees it. NULL if memory is short.
 */
char *jb_map_to_csv(const struct jb_device *map, size_t *length);

#endif
