#include "dissectors/maps/map.h"

#include "dissectors/devices/variable.h"
#include "dissectors/maps/encoding.h"
#include "dissectors/maps/row.h"

#include <stdlib.h>

_Static_assert((int)JB_MAP_MAX_TEXT < (int)JB_VALUE_NAME_SIZE, "a name must be shown whole");

struct map {
    struct jb_device device; /* first, so that a pointer to it is one to the map */
    struct jb_pool pool;
    char name[64];
};

struct entry {
    struct jb_variable variable;
    size_t row;
};

struct reading {
    struct jb_row_reader reader;
    struct entry *entries;
    size_t count;
    size_t remarks; /* rows passed over as headings or notes */
    size_t first_remark;
};

static bool begins_with_digit(const char *cell)
{
    return *cell >= '0' && *cell <= '9';
}

/* #REF! and #### are a spreadsheet's errors, not comments. */
static bool is_comment(const struct jb_map_header *header, const struct jb_sheet_row *row)
{
    const char *const first = jb_sheet_cell(row, 0);
    return first[0] == '#' && first[1] != '#' && (first[1] < 'A' || first[1] > 'Z') &&
           (header->places[JB_COLUMN_ADDRESS] == 0 ||
            *jb_map_cell(header, row, JB_COLUMN_ADDRESS) == '\0');
}

static bool repeats_header(const struct jb_map_header *header, const struct jb_sheet_row *row)
{
    return jb_heading_named(jb_map_cell(header, row, JB_COLUMN_ADDRESS)) ==
           header->headings[JB_COLUMN_ADDRESS];
}

/* A section's title, a footnote or a total: nothing in it could belong to a register. */
static bool is_remark(const struct jb_map_header *header, const struct jb_sheet_row *row)
{
    const char *const address = jb_map_cell(header, row, JB_COLUMN_ADDRESS);
    const char *const type = jb_map_cell(header, row, JB_COLUMN_TYPE);
    struct jb_variable unused;
    if (begins_with_digit(address) || jb_map_type_named(type, &unused) ||
        *jb_map_cell(header, row, JB_COLUMN_ENUMERATION) != '\0') {
        return false;
    }
    return *jb_map_cell(header, row, JB_COLUMN_NAME) == '\0' ||
           (*address == '\0' && *type == '\0' && *jb_map_cell(header, row, JB_COLUMN_BIT) == '\0');
}

static bool take_row(void *context, const struct jb_sheet_row *row)
{
    struct reading *const reading = context;
    const struct jb_map_header *const header = &reading->reader.header;
    if (row->number <= header->row || is_comment(header, row) || repeats_header(header, row)) {
        return true;
    }
    if (is_remark(header, row)) {
        reading->first_remark = reading->remarks++ == 0 ? row->number : reading->first_remark;
        return true;
    }
    if (reading->count == JB_MAP_MAX_VARIABLES) {
        return jb_map_fail(reading->reader.report, "a map holds at most %d values",
                           JB_MAP_MAX_VARIABLES);
    }
    struct entry *const entry = &reading->entries[reading->count++];
    entry->row = row->number;
    return jb_map_read_row(&reading->reader, row, &entry->variable);
}

/* Words before bits; then by place, a word before its own bits; then as in the file. */
static int compare_entries(const void *first, const void *second)
{
    const struct entry *const entries[] = {first, second};
    uint64_t keys[2];
    for (size_t i = 0; i < 2; i++) {
        const struct jb_variable *const variable = &entries[i]->variable;
        keys[i] = (uint64_t)((variable->spaces & JB_BIT_TABLES) != 0) << 48 |
                  (uint64_t)jb_variable_place(variable, 0) << 16 |
                  (UINT16_MAX - jb_variable_size(variable));
    }
    if (keys[0] != keys[1]) {
        return keys[0] < keys[1] ? -1 : 1;
    }
    return (entries[0]->row > entries[1]->row) - (entries[0]->row < entries[1]->row);
}

static uint32_t end_of(const struct entry *entry)
{
    return jb_variable_place(&entry->variable, 0) + jb_variable_size(&entry->variable);
}

/* Two rows for the same bits are a mistake. Words that overlap may be meant, so get a notice. */
static bool check_table(const struct reading *reading, enum jb_space space, bool *overlap_told)
{
    struct jb_map_report *const report = reading->reader.report;
    const struct entry *previous = NULL;
    const struct entry *previous_words = NULL;
    for (size_t i = 0; i < reading->count; i++) {
        const struct entry *const entry = &reading->entries[i];
        const uint32_t place = jb_variable_place(&entry->variable, 0);
        if ((entry->variable.spaces & jb_space_bit(space)) == 0) {
            continue;
        }
        if (previous != NULL && jb_variable_place(&previous->variable, 0) == place &&
            end_of(previous) == end_of(entry)) {
            report->row = entry->row;
            return jb_map_fail(report, "%s has the same address as %s in row %zu",
                               jb_excerpt_of(entry->variable.name).text,
                               jb_excerpt_of(previous->variable.name).text, previous->row);
        }
        previous = entry;
        if (jb_variable_is_part_of_word(&entry->variable)) {
            continue;
        }
        if (previous_words != NULL && end_of(previous_words) > place && !*overlap_told) {
            jb_map_notice(report, "row %zu overlaps the %u words of row %zu", entry->row,
                          jb_variable_size(&previous_words->variable) / JB_WORD_BITS,
                          previous_words->row);
            *overlap_told = true;
        }
        previous_words = entry;
    }
    return true;
}

static void add_notices(const struct reading *reading)
{
    const struct jb_row_reader *const reader = &reading->reader;
    if (reader->word_rows > 0 && reader->rows_like_4xxxx >= reader->word_rows) {
        jb_map_notice(reader->report, "if 40001 means holding register 0 here, add --numbering "
                                      "4xxxx: it is never assumed");
    }
    if (reader->text_without_length != 0) {
        jb_map_notice(reader->report, "the text in row %zu has no length, so is read as one word",
                      reader->text_without_length);
    }
    if (reading->remarks == 1) {
        jb_map_notice(reader->report, "row %zu has no address and is passed over",
                      reading->first_remark);
    } else if (reading->remarks > 1) {
        jb_map_notice(reader->report, "%zu rows have no address and are passed over, from row %zu",
                      reading->remarks, reading->first_remark);
    }
}

static bool keep_variables(struct reading *reading, struct map *map)
{
    struct jb_map_report *const report = reading->reader.report;
    if (reading->count == 0) {
        report->row = reading->reader.header.row;
        return jb_map_fail(report, "no register follows the header");
    }
    qsort(reading->entries, reading->count, sizeof *reading->entries, compare_entries);
    bool overlap_told = false;
    for (enum jb_space space = JB_SPACE_COIL; space <= JB_SPACE_INPUT; space++) {
        if (!check_table(reading, space, &overlap_told)) {
            return false;
        }
    }
    struct jb_variable *const variables =
        jb_pool_take(&map->pool, reading->count * sizeof *variables, report);
    for (size_t i = 0; variables != NULL && i < reading->count; i++) {
        variables[i] = reading->entries[i].variable;
    }
    map->device.variables = variables;
    map->device.variable_count = reading->count;
    add_notices(reading);
    return variables != NULL;
}

static bool read_text(struct map *map, const char *text, enum jb_numbering numbering,
                      struct jb_map_report *report)
{
    const size_t most_rows = JB_MIN(strlen(text) / 2 + 1, (size_t)JB_MAP_MAX_VARIABLES);
    struct reading reading = {
        .reader = {.numbering = numbering, .pool = &map->pool, .report = report},
        .entries = malloc(most_rows * sizeof *reading.entries),
    };
    if (reading.entries == NULL) {
        return jb_map_fail(report, "out of memory");
    }
    const bool is_read =
        jb_map_find_header(text, &reading.reader.header, report) &&
        jb_sheet_walk(text, reading.reader.header.separator, take_row, &reading, report) &&
        keep_variables(&reading, map);
    free(reading.entries);
    return is_read;
}

static bool check_size(size_t length, struct jb_map_report *report)
{
    return length <= JB_MAP_MAX_BYTES ||
           jb_map_fail(report, "a map is at most %d MiB", JB_MAP_MAX_BYTES / (1024 * 1024));
}

/* The canonical form can be the longer one, and must read back. */
static bool check_canonical_size(const struct jb_device *map, struct jb_map_report *report)
{
    size_t length = 0;
    char *const csv = jb_map_to_csv(map, &length);
    const bool fits =
        csv != NULL ? check_size(length, report) : jb_map_fail(report, "out of memory");
    free(csv);
    return fits;
}

static void name_map(struct map *map, const char *path)
{
    const char *const slash = strrchr(path, '/');
    const char *const base = slash != NULL ? slash + 1 : path;
    const char *const dot = strrchr(base, '.');
    struct jb_text name = JB_TEXT_IN(map->name);
    jb_text_add_printable(&name, base,
                          dot != NULL && dot > base ? (size_t)(dot - base) : strlen(base));
    map->device.name = name.length > 0 ? jb_text_string(&name) : "map";
    map->device.title = "register map";
}

struct jb_device *jb_map_read(const char *name, const uint8_t *bytes, size_t length,
                              enum jb_numbering numbering, struct jb_text *message)
{
    struct jb_map_report report = {.message = message, .start = message->length, .file = name};
    if (!check_size(length, &report)) {
        return NULL;
    }
    struct map *const map = calloc(1, sizeof *map);
    if (map == NULL) {
        jb_map_fail(&report, "out of memory");
        return NULL;
    }
    name_map(map, name);
    map->device.spaces = JB_JBUS_SPACES;
    char *const text = jb_map_decode(length > 0 ? bytes : (const uint8_t *)"", length, &report);
    const bool is_read = text != NULL && read_text(map, text, numbering, &report) &&
                         check_canonical_size(&map->device, &report);
    free(text);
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
