/* The entries of a reading as a whole: their order, their repeats and their clashes. */
#include "dissectors/maps/reading.h"

#include "dissectors/devices/variable.h"
#include "dissectors/maps/shape.h"

#include <stdlib.h>

/* So that a file with one address throughout is still read in linear time. */
enum { MOST_COMPARED = 32 };

uint64_t jb_sort_key(const struct jb_variable *variable)
{
    return (uint64_t)jb_variable_place(variable, 0) << 16 |
           (UINT16_MAX - jb_variable_size(variable));
}

static uint64_t key_of(const struct jb_map_entry *entry)
{
    const bool is_of_bits = (entry->variable.spaces & JB_BIT_TABLES) != 0;
    return (uint64_t)is_of_bits << 48 | jb_sort_key(&entry->variable);
}

static int compare_entries(const void *first, const void *second)
{
    const struct jb_map_entry *const one = first;
    const struct jb_map_entry *const other = second;
    if (key_of(one) != key_of(other)) {
        return key_of(one) < key_of(other) ? -1 : 1;
    }
    return one->part != other->part ? one->part - other->part
                                    : (one->row > other->row) - (one->row < other->row);
}

void jb_entries_sort(struct jb_map_reading *reading)
{
    if (reading->count > 0) {
        qsort(reading->entries, reading->count, sizeof *reading->entries, compare_entries);
    }
}

static bool reads_alike(const struct jb_variable *one, const struct jb_variable *other)
{
    return one->type == other->type && one->low_word_first == other->low_word_first &&
           one->low_byte_first == other->low_byte_first && one->divisor == other->divisor &&
           one->is_boolean == other->is_boolean && one->scale.factor == other->scale.factor &&
           one->scale.exponent == other->scale.exponent &&
           one->offset.factor == other->offset.factor &&
           one->offset.exponent == other->offset.exponent &&
           (one->raw_reason == NULL) == (other->raw_reason == NULL);
}

static bool is_same_unit(const struct jb_variable *one, const struct jb_variable *other)
{
    return strcmp(one->unit != NULL ? one->unit : "", other->unit != NULL ? other->unit : "") == 0;
}

/* `one` comes first. A word and its own bits do not count. */
static bool overlap(const struct jb_variable *one, const struct jb_variable *other)
{
    return (one->spaces & other->spaces) != 0 &&
           jb_variable_is_part_of_word(one) == jb_variable_is_part_of_word(other) &&
           jb_variable_place(one, 0) + jb_variable_size(one) > jb_variable_place(other, 0);
}

bool jb_entries_clash_across_parts(const struct jb_map_reading *reading)
{
    for (size_t i = 1; i < reading->count; i++) {
        const struct jb_map_entry *const entry = &reading->entries[i];
        for (size_t back = 1; back <= JB_MIN(i, (size_t)MOST_COMPARED); back++) {
            const struct jb_map_entry *const before = entry - back;
            if (before->part != entry->part && overlap(&before->variable, &entry->variable) &&
                !(key_of(before) == key_of(entry) &&
                  strcmp(before->variable.name, entry->variable.name) == 0 &&
                  reads_alike(&before->variable, &entry->variable))) {
                return true;
            }
        }
    }
    return false;
}

/* Compares an entry with the `kept` before it. False if it adds nothing to them. */
static bool check_entry(struct jb_map_reading *reading, size_t kept,
                        const struct jb_map_entry *entry)
{
    static const char contradiction[] = "another row of that name reads it otherwise";
    const struct jb_variable *const variable = &entry->variable;
    const char *sharing = NULL;
    for (size_t back = 1; back <= JB_MIN(kept, (size_t)MOST_COMPARED); back++) {
        struct jb_map_entry *const before = &reading->entries[kept - back];
        const bool is_at_same_place = key_of(before) == key_of(entry);
        if (!overlap(&before->variable, variable)) {
            continue;
        }
        if (!is_at_same_place || before->variable.spaces != variable->spaces ||
            strcmp(before->variable.name, variable->name) != 0 ||
            !is_same_unit(&before->variable, variable)) {
            sharing = is_at_same_place
                          ? "with the same address as an earlier one, and both are shown"
                          : "within the words of another, and both are shown";
            continue;
        }
        if (!reads_alike(&before->variable, variable) && variable->type != JB_TYPE_TEXT &&
            before->variable.type != JB_TYPE_TEXT) {
            before->variable.raw_reason = contradiction;
            before->variable.scale = before->variable.offset = (struct jb_scale){0};
            before->variable.divisor = 0;
            jb_map_trouble(reading->messages, JB_COST_NUMBER, variable->name, contradiction);
        }
        return false;
    }
    if (sharing != NULL) {
        jb_map_trouble(reading->messages, JB_COST_NOTHING, NULL, "%s", sharing);
    }
    return true;
}

void jb_entries_check(struct jb_map_reading *reading)
{
    size_t kept = 0;
    for (size_t i = 0; i < reading->count; i++) {
        const struct jb_map_entry entry = reading->entries[i];
        const struct jb_part *const part = &reading->parts[entry.part];
        reading->messages->row = entry.row;
        reading->messages->sheet = reading->part_count > 1 && !part->is_station ? part->name : NULL;
        if (check_entry(reading, kept, &entry)) {
            reading->entries[kept++] = entry;
        }
    }
    reading->count = kept;
    reading->messages->row = 0;
}
