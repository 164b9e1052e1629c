/* The state of one pass over a map: the rows so far. */
#ifndef JB_MAP_READING_H
#define JB_MAP_READING_H

#include "dissectors/maps/settings.h"
#include "dissectors/maps/sheet.h"

struct jb_map_entry {
    struct jb_variable variable;
    uint32_t row;
    uint16_t part;
};

/* A sheet of a workbook, or one of the stations that a file describes. */
struct jb_part {
    const char *name;
    const char *bus;   /* these two: of a station; "" and NULL if the file names none */
    const char *alias; /* by which --sheet may pick it too */
    bool is_station;
    bool is_left_out;
    size_t count; /* of its entries */
};

struct jb_map_reading {
    const struct jb_map_settings *settings;
    struct jb_map_messages *messages;
    struct jb_pool *pool; /* the map's */
    struct jb_map_entry *entries;
    size_t count;
    struct jb_part parts[JB_MAP_MAX_SHEETS];
    size_t part_count;
    size_t part; /* the present one */
    size_t word_rows;
    size_t rows_like_4xxxx;
    size_t rows_without_order; /* that have several words */
};

/* A copy for the map, cut to JB_MAP_MAX_TEXT. NULL if it holds a control character. */
const char *jb_map_keep_text(struct jb_map_reading *reading, const char *text, size_t length);

/* By place, and a word before its own bits. */
uint64_t jb_sort_key(const struct jb_variable *variable);

/* Words before bits; then by that key; then as in the file. */
void jb_entries_sort(struct jb_map_reading *reading);

/* These two are for sorted entries. */

/* Whether two parts say different things of one address. */
bool jb_entries_clash_across_parts(const struct jb_map_reading *reading);

/* Drops repeats, and tells of rows that share their words. */
void jb_entries_check(struct jb_map_reading *reading);

/* The next drafts belong to this part, whose texts outlast the reading. False if it is left out. */
bool jb_part_enter(struct jb_map_reading *reading, struct jb_part part);

static inline bool jb_station_enter(struct jb_map_reading *reading, const char *bus,
                                    const char *address, const char *alias)
{
    return jb_part_enter(reading, (struct jb_part){address, bus, alias, .is_station = true});
}

/*
 * After a first reading, with its entries sorted: leaves out the parts that hold no map, and those
 * that clash with the one that is meant. Returns whether the file must be read again without them.
 */
bool jb_parts_choose(struct jb_map_reading *reading);

/* Says which parts were read, and how to choose others. */
void jb_parts_tell(const struct jb_map_reading *reading);

/*
 * Makes `device`, which holds the site's rows, into `base` with those rows in place of its own.
 * The limits, the habits and the alarms of `base` stay. False on a failure.
 */
bool jb_overlay(struct jb_device *device, const struct jb_device *base, struct jb_pool *pool);

#endif
