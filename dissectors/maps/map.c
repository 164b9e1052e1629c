#include "dissectors/maps/map.h"

#include "dissectors/devices/mapping.h"
#include "dissectors/devices/registry.h"
#include "dissectors/devices/variable.h"
#include "dissectors/maps/formats/format.h"
#include "dissectors/model/strings.h"

#include <stdlib.h>

_Static_assert((int)JB_MAP_MAX_TEXT < (int)JB_VALUE_NAME_SIZE, "a name must be shown whole");

struct map {
    struct jb_device device; /* first, so that a pointer to it is one to the map */
    struct jb_pool pool;
    char name[80];
    struct jb_map_settings settings;
    bool depends_on_station;
    const char *account;
    const struct jb_variable *own_rows;
    size_t own_count;
};

/* Too large for the stack. */
struct work {
    struct jb_map_messages messages;
    struct jb_map_messages opened; /* as they stood before the content was read */
    struct jb_map_reading reading;
    struct jb_document document;
};

static void read_content(struct work *work, const struct jb_map_format *format)
{
    struct jb_map_reading *const reading = &work->reading;
    jb_pool_free(reading->pool);
    reading->count = reading->word_rows = reading->rows_like_4xxxx = reading->rows_without_order =
        0;
    format->read(&work->document, reading);
    work->messages.row = 0;
    jb_entries_sort(reading);
}

static void tell_assumptions(const struct jb_map_reading *reading,
                             const struct jb_map_format *format)
{
    const struct jb_map_settings *const settings = reading->settings;
    if (reading->rows_like_4xxxx > 0 && 2 * reading->rows_like_4xxxx >= reading->word_rows &&
        !format->has_wire_addresses) {
        jb_map_notice(reading->messages, "if 40001 means holding register 0 here, add --numbering "
                                         "4xxxx: it is never assumed");
    }
    if (reading->rows_without_order > 0) {
        jb_map_explain(reading->messages,
                       "Where the file gives no word order, the %s word is first (--word-order).",
                       settings->word_order == JB_ORDER_LOW_FIRST ? "low" : "high");
    }
    if (!format->has_columns &&
        (settings->scale != JB_SCALE_UNSTATED || settings->column_count > 0)) {
        jb_map_notice(reading->messages, "--scale and --column have no effect on %s", format->name);
    }
    jb_parts_tell(reading);
}

static bool keep_entries(struct map *map, const struct jb_map_reading *reading)
{
    const char *const account = reading->messages->account;
    map->account = jb_pool_copy(&map->pool, account, strlen(account) + 1);
    struct jb_variable *const rows = jb_pool_take(&map->pool, reading->count * sizeof *rows);
    if (rows == NULL || map->account == NULL) {
        return false;
    }
    for (size_t i = 0; i < reading->count; i++) {
        rows[i] = reading->entries[i].variable;
        rows[i].assumed = rows[i].raw_reason == NULL ? rows[i].assumed : NULL;
    }
    map->depends_on_station = reading->part_count > 1 && reading->parts[0].is_station;
    map->own_rows = map->device.variables = rows;
    map->own_count = map->device.variable_count = reading->count;
    return true;
}

/* Our own form can be the longer one, and must read back. */
static bool check_stored_size(const struct map *map, struct jb_map_messages *messages)
{
    size_t length = 0;
    char *const csv = jb_map_to_csv(&map->device, false, &length);
    const bool is_written = csv != NULL;
    free(csv);
    return (is_written && length <= JB_MAP_MAX_BYTES) ||
           jb_map_fail(messages, "as CSV, a map is at most %d MiB",
                       JB_MAP_MAX_BYTES / (1024 * 1024));
}

static bool index_rows(struct map *map)
{
    struct jb_indexed_row *const index =
        jb_pool_take(&map->pool, map->device.variable_count * sizeof *index);
    if (index != NULL) {
        jb_device_make_index(&map->device, index);
    }
    return index != NULL;
}

static bool read_map(struct map *map, struct work *work)
{
    struct jb_map_messages *const messages = &work->messages;
    const struct jb_map_format *const format =
        jb_document_open(&work->document, map->settings.is_stored);
    if (format == NULL) {
        return false;
    }
    work->opened = *messages;
    read_content(work, format);
    if (!messages->failed && jb_parts_choose(&work->reading)) {
        *messages = work->opened;
        read_content(work, format);
    }
    if (work->reading.count == 0) {
        jb_map_fail(messages, messages->trouble_count > 0 ? "no register could be read"
                                                          : "the file describes no register");
    }
    if (messages->failed) {
        return false;
    }
    jb_entries_check(&work->reading);
    tell_assumptions(&work->reading, format);
    return keep_entries(map, &work->reading) && check_stored_size(map, messages) &&
           (map->settings.base == NULL ||
            jb_overlay(&map->device, map->settings.base, &map->pool)) &&
           index_rows(map);
}

static void name_map(struct map *map, const char *path)
{
    const char *const base = jb_without_folder(path);
    const char *const dot = strrchr(base, '.');
    struct jb_text name = JB_TEXT_IN(map->name);
    if (map->settings.base != NULL) {
        jb_text_printf(&name, "%s+", map->settings.base->name);
    }
    name.capacity = JB_MIN(name.capacity, name.length + 64);
    jb_text_add_printable(&name, base,
                          dot != NULL && dot > base ? (size_t)(dot - base) : strlen(base));
    map->device.name = name.length > 0 ? jb_text_string(&name) : "map";
    map->device.title = "register map";
}

struct jb_device *jb_map_read(const struct jb_map_file *file,
                              const struct jb_map_settings *settings, struct jb_text *message)
{
    struct map *const map = calloc(1, sizeof *map);
    struct work *const work = calloc(1, sizeof *work);
    if (map == NULL || work == NULL) {
        jb_text_add(message, "out of memory");
        free(map);
        free(work);
        return NULL;
    }
    map->settings = *settings;
    map->settings.sheet = map->settings.encoding = NULL;
    map->settings.column_count = 0;
    name_map(map, file->path);
    map->device.spaces = JB_JBUS_SPACES;
    map->pool.messages = &work->messages;
    work->messages.file = file->path;
    work->document.file = file;
    work->document.code_page = settings->encoding;
    work->document.pool.messages = &work->messages;
    work->reading.settings = settings;
    work->reading.messages = &work->messages;
    work->reading.pool = &map->pool;
    const bool is_read = read_map(map, work);
    jb_map_messages_write(&work->messages, message);
    map->pool.messages = NULL;
    jb_document_close(&work->document);
    free(work->reading.entries);
    free(work);
    if (!is_read) {
        jb_map_free(&map->device);
        return NULL;
    }
    return &map->device;
}

void jb_map_free(struct jb_device *map)
{
    if (map != NULL) {
        jb_pool_free(&((struct map *)map)->pool);
        free(map);
    }
}

bool jb_device_is_map(const struct jb_device *device)
{
    return jb_built_in_device_named(device->name) != device;
}

const char *jb_map_account(const struct jb_device *map)
{
    return ((const struct map *)map)->account;
}

const struct jb_map_settings *jb_map_settings_of(const struct jb_device *map)
{
    return &((const struct map *)map)->settings;
}

bool jb_map_depends_on_station(const struct jb_device *map)
{
    return ((const struct map *)map)->depends_on_station;
}

const struct jb_variable *jb_map_own_rows(const struct jb_device *map, size_t *count)
{
    *count = ((const struct map *)map)->own_count;
    return ((const struct map *)map)->own_rows;
}
