/* A workbook has sheets, and a configuration may have several stations. Which of them is meant? */
#include "dissectors/maps/numbers.h"
#include "dissectors/maps/reading.h"

/* A sheet with this many times the values of each other is the map, and they are its annexes. */
enum { DOMINANCE = 4 };

/* "garage:1" for a station of a named bus. */
static struct jb_excerpt title_of(const struct jb_part *part)
{
    char storage[128];
    struct jb_text title = JB_TEXT_IN(storage);
    jb_text_printf(&title, "%s%s%s", part->bus, *part->bus != '\0' ? ":" : "", part->name);
    return jb_excerpt_of(jb_text_string(&title));
}

static uint32_t number_of(const char *name)
{
    uint32_t number = 0;
    return jb_cell_whole(name, 0, &number) == NULL ? number : 0;
}

static bool is_called(const struct jb_part *part, const char *name)
{
    const struct jb_key key = jb_key_of(name);
    return (part->is_station && number_of(name) != 0 && number_of(name) == number_of(part->name)) ||
           jb_cell_is(part->name, key.text) || jb_cell_is(title_of(part).text, key.text) ||
           (*part->bus != '\0' && jb_cell_is(part->bus, key.text)) ||
           (part->alias != NULL && jb_cell_is(part->alias, key.text));
}

bool jb_part_enter(struct jb_map_reading *reading, struct jb_part part)
{
    size_t index = 0;
    while (index < reading->part_count && (strcmp(reading->parts[index].name, part.name) != 0 ||
                                           strcmp(reading->parts[index].bus, part.bus) != 0)) {
        index++;
    }
    if (index == JB_COUNT(reading->parts)) {
        return jb_map_fail(reading->messages, "more than %d stations", JB_MAP_MAX_SHEETS);
    }
    const char *const chosen = reading->settings->sheet;
    part.is_left_out = chosen != NULL && !is_called(&part, chosen);
    if (index == reading->part_count) {
        reading->parts[reading->part_count++] = part;
    }
    reading->parts[index].is_left_out &= chosen == NULL || part.is_left_out;
    reading->part = index;
    return !reading->parts[index].is_left_out;
}

enum listing { LIST_ALL, LIST_FILLED, LIST_READ };

struct names {
    char text[400];
    size_t count;
};

static struct names names_of(const struct jb_map_reading *reading, enum listing listing)
{
    struct names names = {.count = 0};
    struct jb_text text = JB_TEXT_IN(names.text);
    for (size_t i = 0; i < reading->part_count; i++) {
        const struct jb_part *const part = &reading->parts[i];
        if (listing == LIST_ALL ||
            (part->count > 0 && (listing == LIST_FILLED || !part->is_left_out))) {
            jb_text_add(&text, names.count++ > 0 ? ", " : "");
            jb_text_add(&text, title_of(part).text);
        }
    }
    jb_text_string(&text);
    return names;
}

/* NULL unless one sheet has far more values than any other. */
static const struct jb_part *main_sheet(const struct jb_map_reading *reading)
{
    const struct jb_part *largest = &reading->parts[0];
    size_t second = 0;
    for (const struct jb_part *part = largest + 1; part < reading->parts + reading->part_count;
         part++) {
        second = JB_MAX(second, JB_MIN(part->count, largest->count));
        largest = part->count > largest->count ? part : largest;
    }
    return largest->count >= DOMINANCE * second ? largest : NULL;
}

/* Returns how many stations, each on another bus, have the address that the map is bound to. */
static size_t find_station(const struct jb_map_reading *reading, const struct jb_part **meant)
{
    size_t count = 0;
    for (const struct jb_part *part = reading->parts; part < reading->parts + reading->part_count;
         part++) {
        if (part->count > 0 && number_of(part->name) != 0 &&
            number_of(part->name) == reading->settings->station) {
            *meant = part;
            count++;
        }
    }
    return count;
}

bool jb_parts_choose(struct jb_map_reading *reading)
{
    const char *const chosen = reading->settings->sheet;
    bool is_found = false;
    for (size_t i = 0; i < reading->part_count; i++) {
        is_found = is_found || !reading->parts[i].is_left_out;
    }
    if (chosen != NULL && reading->part_count > 0 && !is_found) {
        return jb_map_fail(reading->messages, "--sheet %s is not among %s",
                           jb_excerpt_of(chosen).text, names_of(reading, LIST_ALL).text);
    }
    const struct names filled = names_of(reading, LIST_FILLED);
    if (reading->count == 0 || reading->part_count < 2 || (chosen != NULL && filled.count < 2)) {
        return false;
    }
    const struct jb_part *meant = NULL;
    if (reading->parts[0].is_station) {
        const size_t found = find_station(reading, &meant);
        if (found > 1 ||
            (found == 0 && reading->settings->is_bound && jb_entries_clash_across_parts(reading))) {
            return jb_map_fail(reading->messages,
                               "the file describes the stations %s, and the address in -d does not "
                               "pick one. Choose it with --sheet NAME",
                               filled.text);
        }
    } else if (jb_entries_clash_across_parts(reading)) {
        meant = main_sheet(reading);
        if (meant == NULL) {
            return jb_map_fail(reading->messages,
                               "the sheets %s give different values at the same addresses. Choose "
                               "one with --sheet NAME",
                               filled.text);
        }
    }
    bool has_changed = false;
    for (size_t i = 0; i < reading->part_count; i++) {
        struct jb_part *const part = &reading->parts[i];
        part->is_left_out = part->count == 0 || (meant != NULL && part != meant);
        has_changed = has_changed || part->is_left_out;
    }
    return has_changed;
}

void jb_parts_tell(const struct jb_map_reading *reading)
{
    const struct names filled = names_of(reading, LIST_FILLED);
    const struct names read = names_of(reading, LIST_READ);
    const char *const kind = reading->parts[0].is_station ? "station" : "sheet";
    if (filled.count > 1) {
        jb_map_notice(reading->messages, "of the %ss %s, %s read; --sheet NAME picks one", kind,
                      filled.text, read.count == filled.count ? "all are" : "one is");
    }
    const bool joins_stations =
        reading->parts[0].is_station && read.count > 1 && reading->settings->is_bound;
    for (size_t i = 0; joins_stations && i < reading->count; i++) {
        struct jb_variable *const variable = &reading->entries[i].variable;
        variable->assumed = variable->assumed != NULL
                                ? variable->assumed
                                : "the file's stations are taken for one device";
    }
    if (reading->part_count > 1) {
        jb_map_explain(reading->messages, "Values are from %s %s.", kind, read.text);
    }
    if (reading->part_count == 0 && reading->settings->sheet != NULL) {
        jb_map_notice(reading->messages, "--sheet has no effect: the file has no sheets");
    }
}
