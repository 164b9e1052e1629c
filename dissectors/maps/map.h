/* Users' register maps, as vendors and communities publish them, read into the device model. */
#ifndef JB_MAP_H
#define JB_MAP_H

#include "dissectors/maps/settings.h"

/*
 * Reads a file that may be hostile. Lines for the user, each naming the file, are added to
 * `message`. Where NULL is returned, the last of them says why.
 */
struct jb_device *jb_map_read(const struct jb_map_file *file,
                              const struct jb_map_settings *settings, struct jb_text *message);

/* Takes NULL too. */
void jb_map_free(struct jb_device *map);

bool jb_device_is_map(const struct jb_device *device);

/* The rest are for maps only. */

/* How the file was understood, in lines. */
const char *jb_map_account(const struct jb_device *map);

/* The settings that the map was read with, without their texts. */
const struct jb_map_settings *jb_map_settings_of(const struct jb_device *map);

/* Whether the file holds several stations, of which `settings.station` may have picked one. */
bool jb_map_depends_on_station(const struct jb_device *map);

/* The rows that came from the file: all, unless they lie over a built-in device. */
const struct jb_variable *jb_map_own_rows(const struct jb_device *map, size_t *count);

/*
 * Those rows as terminated CSV that reads back the same, for the caller to free; or NULL.
 * For a draft, the column "assumed because" is there even if it is empty.
 */
char *jb_map_to_csv(const struct jb_device *map, bool for_a_draft, size_t *length);

#endif
