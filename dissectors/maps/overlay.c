/* A site's own rows, laid over a built-in device. */
#include "dissectors/devices/variable.h"
#include "dissectors/maps/reading.h"
#include "dissectors/maps/shape.h"

#include <stdlib.h>

struct overlay {
    const struct jb_device *base;
    struct jb_map_messages *messages;
    struct jb_variable *rows; /* the site's, then what is left of the base's */
    size_t site_count;
    size_t count;
};

/* A bit keeps its name however it is read, and a word whichever of the device's ways is used. */
static uint32_t site_spaces(const struct jb_device *base, const struct jb_variable *row)
{
    uint32_t words = 0;
    for (enum jb_space space = 0; space < JB_SPACE_COUNT; space++) {
        words |= jb_space_info(space)->item_bits == JB_WORD_BITS ? jb_space_bit(space) : 0;
    }
    if ((base->spaces & JB_JBUS_SPACES) == 0) {
        return base->spaces & words;
    }
    if (base->has_one_memory) {
        return jb_variable_is_part_of_word(row) ? base->spaces : base->spaces & words;
    }
    return row->spaces;
}

/* Whether a site's row takes the place of this instance. If it only renames it, it inherits. */
static bool is_replaced(const struct overlay *overlay, const struct jb_variable *row,
                        unsigned instance)
{
    const uint32_t place = jb_variable_place(row, instance);
    const uint32_t size = jb_variable_size(row);
    bool is_covered = false;
    for (struct jb_variable *site = overlay->rows; site < overlay->rows + overlay->site_count;
         site++) {
        const uint32_t site_place = jb_variable_place(site, 0);
        const uint32_t site_size = jb_variable_size(site);
        if (site_place >= place + size || place >= site_place + site_size ||
            (site->spaces & (row->spaces != 0 ? row->spaces : overlay->base->spaces)) == 0 ||
            jb_variable_is_part_of_word(site) != jb_variable_is_part_of_word(row)) {
            continue;
        }
        const bool is_same = site_place == place && site_size == size;
        const bool has_alarm = row->alarm.kind != JB_ALARM_NEVER;
        /* A bound is of the base's own scale, and `decode` may overrule an alarm. */
        const bool can_inherit =
            is_same && row->decode == NULL && row->alarm.kind != JB_ALARM_IF_BEYOND;
        if (can_inherit && site->alarm.kind == JB_ALARM_NEVER) {
            site->alarm = row->alarm;
        }
        if (is_same && site->names == NULL && site->type == row->type && site->scale.factor == 0) {
            site->names = row->names;
        }
        is_covered = is_covered || !has_alarm || (is_same && site->alarm.kind != JB_ALARM_NEVER);
    }
    return is_covered;
}

static void append(struct overlay *overlay, const struct jb_variable *row)
{
    overlay->rows =
        jb_array_add(overlay->rows, &overlay->count, row, sizeof *row, overlay->messages);
}

/* Each run of instances that no row of the site replaces. */
static void append_what_is_left(struct overlay *overlay, const struct jb_variable *row)
{
    for (unsigned first = 0, end = 0; first < jb_variable_instances(row); first = ++end) {
        while (end < jb_variable_instances(row) && !is_replaced(overlay, row, end)) {
            end++;
        }
        struct jb_variable part = *row;
        part.address = (uint16_t)(jb_variable_place(row, first) / JB_WORD_BITS);
        part.bit = (uint8_t)(jb_variable_place(row, first) % JB_WORD_BITS);
        part.first_instance = (uint16_t)first;
        part.repeat = (uint16_t)(row->repeat != 0 ? end - first : 0);
        if (end > first) {
            append(overlay, &part);
        }
    }
}

static int compare_rows(const void *first, const void *second)
{
    const struct jb_variable *const one = first;
    const struct jb_variable *const other = second;
    const int order =
        (jb_sort_key(one) > jb_sort_key(other)) - (jb_sort_key(one) < jb_sort_key(other));
    return order != 0 ? order : strcmp(one->name, other->name);
}

bool jb_overlay(struct jb_device *device, const struct jb_device *base, struct jb_pool *pool)
{
    struct overlay overlay = {.base = base, .messages = pool->messages};
    for (size_t i = 0; i < device->variable_count; i++) {
        struct jb_variable row = device->variables[i];
        row.spaces = site_spaces(base, &row);
        append(&overlay, &row);
    }
    overlay.site_count = overlay.count;
    for (size_t i = 0; i < base->variable_count; i++) {
        append_what_is_left(&overlay, &base->variables[i]);
    }
    const size_t size = overlay.count * sizeof *overlay.rows;
    struct jb_variable *const rows =
        size > 0 && !pool->messages->failed ? jb_pool_copy(pool, overlay.rows, size) : NULL;
    if (rows != NULL) {
        const char *const name = device->name;
        qsort(rows, overlay.count, sizeof *rows, compare_rows);
        *device = *base;
        device->name = name;
        device->variables = rows;
        device->variable_count = overlay.count;
    }
    free(overlay.rows);
    return rows != NULL;
}
