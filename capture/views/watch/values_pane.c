#include "capture/views/watch/panes.h"
#include "capture/views/watch/table.h"

enum { NAME, ACCESS, READING, BEFORE, CHANGED, SEEN, ADDRESS };

static bool is_fresh(const struct scene *scene, const struct kept_value *value)
{
    return value->noticed != JB_NO_TIME && scene->now - value->noticed < FADE_TIME &&
           !scene->has_ended;
}

static void add_address(struct jb_text *text, const struct kept_value *value)
{
    if (value->is_named && value->key.address != JB_ABSENT) {
        jb_text_add_signed(text, value->key.address);
        jb_text_add(text, " (");
        jb_text_add_hex(text, (uint32_t)value->key.address, 4);
        jb_text_add_char(text, ')');
    }
    if (value->is_named && value->key.bit != JB_ABSENT) {
        jb_text_printf(text, " bit %d", value->key.bit);
    }
}

static enum style cell(const void *context, int row, int column, struct jb_text *text)
{
    static const char *const accesses[2][2] = {{"", "write"}, {"remote", "remote write"}};
    const struct scene *const scene = context;
    const struct kept_value *const value = scene->values[row];
    switch (column) {
    case NAME:
        jb_text_printf(text, "%c %s", is_fresh(scene, value) ? '*' : ' ', value->name);
        return STYLE_PLAIN;
    case ACCESS:
        jb_text_add(text, accesses[value->key.is_remote][value->key.is_written]);
        return STYLE_REQUEST;
    case READING:
        jb_text_add(text, value->reading);
        return is_fresh(scene, value) ? STYLE_CHANGED : STYLE_STRONG;
    case BEFORE:
        jb_text_add(text, value->before);
        return STYLE_FAINT;
    case ADDRESS:
        add_address(text, value);
        return STYLE_FAINT;
    default:
        add_time(text, column == SEEN ? value->seen : value->changed, false);
        return STYLE_PLAIN;
    }
}

static int count_rows(const struct scene *scene, struct area area)
{
    (void)area;
    return scene->value_count;
}

static void draw(const struct scene *scene, struct area area, int first, enum style heading)
{
    const uint8_t address = scene->stations[scene_selected_row(scene)].address;
    const bool has_more = scene->board->values.of_station[address].has_more;
    char storage[64];
    struct jb_text title = JB_TEXT_IN(storage);
    if (scene->station_count == 0) {
        write_row(area, 0, heading, "Values");
        return;
    }
    jb_text_printf(&title, "Station %u: ", address);
    jb_text_add_count(&title, (uint64_t)scene->value_count, "value");
    jb_text_add(&title, has_more ? " (no room for more)" : "");
    const struct column columns[] = {
        [NAME] = {jb_text_string(&title), .cut_to = has_more ? 0 : JB_MIN(area.width / 2, 34)},
        [ACCESS] = {"Access", .rank = 1},
        [READING] = {"Latest", .cut_to = 22},
        [BEFORE] = {"Before", .rank = 4, .cut_to = 22},
        [CHANGED] = {"Changed", .rank = 3, .is_number = true},
        [SEEN] = {"Seen", .rank = 2, .is_number = true},
        [ADDRESS] = {"Address", .rank = 5},
    };
    table_draw(&(struct table){columns, JB_COUNT(columns), scene->value_count, scene, cell}, area,
               first, heading);
}

const struct pane values_pane = {count_rows, draw};
