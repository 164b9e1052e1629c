#include "dissectors/maps/settings.h"

#include "dissectors/devices/registry.h"
#include "dissectors/maps/words.h"
#include "dissectors/model/strings.h"

const char *jb_column_name(enum jb_column column)
{
    static const char *const names[JB_COLUMN_COUNT] = {
        "address",  "name",          "type",       "scale",       "unit",
        "table",    "word order",    "bit",        "length",      "enumeration",
        "offset",   "not available", "alarm",      "raw because", "assumed because",
        "divisor",  "exponent",      "decimals",   "format",      "formula",
        "function", "last address",  "byte order", "mask",        "signed",
        "min",      "base",          "ignore",
    };
    return names[column];
}

/* The place from 1 of the list that has the word, or 0. */
static int choose(const char *word, const char *const *lists)
{
    const struct jb_key key = jb_key_of(word);
    for (int i = 0; lists[i] != NULL && *word != '-'; i++) {
        if (jb_key_is(&key, lists[i])) {
            return i + 1;
        }
    }
    return 0;
}

static const char *take_column(struct jb_map_settings *settings, const char *value)
{
    const size_t length = strcspn(value, "=");
    const struct jb_key key = jb_key_of(jb_piece_of(value, length).text);
    if (settings->column_count == JB_COUNT(settings->columns)) {
        return "no more than 32 columns";
    }
    for (enum jb_column column = 0; column < JB_COLUMN_COUNT && value[length] == '='; column++) {
        if (jb_cell_is(jb_column_name(column), key.text)) {
            settings->columns[settings->column_count++] =
                (struct jb_chosen_column){column, value + length + 1};
            return NULL;
        }
    }
    return "NAME=HEADING, where NAME is address, name, type, scale, divisor, exponent, decimals, "
           "offset, formula, format, unit, table, function, word-order, byte-order, bit, mask, "
           "length, last-address, signed, min, base, enumeration, not-available, alarm or ignore";
}

const char *jb_map_settings_take(struct jb_map_settings *settings, const char *key,
                                 const char *value)
{
    static const char *const numberings[] = {" wire 0 from0 ", " 1 from1 ",
                                             " 4xxxx 4xxxxx 4x 40001 modicon ", NULL};
    static const char *const scales[] = {" multiplies multiply ", " divides divide ", NULL};
    static const char *const orders[] = {" high highfirst abcd ", " low lowfirst cdab ", NULL};
    if (strcmp(key, "numbering") == 0) {
        settings->numbering = (enum jb_numbering)choose(value, numberings);
        return settings->numbering != JB_NUMBERING_UNSTATED ? NULL : "wire, 1 or 4xxxx";
    }
    if (strcmp(key, "scale") == 0) {
        settings->scale = (enum jb_scale_option)choose(value, scales);
        return settings->scale != JB_SCALE_UNSTATED ? NULL : "multiplies or divides";
    }
    if (strcmp(key, "word-order") == 0) {
        settings->word_order = (enum jb_word_order)choose(value, orders);
        return settings->word_order != JB_ORDER_UNSTATED ? NULL : "high or low";
    }
    if (strcmp(key, "sheet") == 0) {
        settings->sheet = value;
        return *value != '\0' ? NULL : "a sheet's name";
    }
    if (strcmp(key, "encoding") == 0) {
        settings->encoding = value;
        return *value != '\0' && strchr(value, '/') == NULL ? NULL
                                                            : "a code page, such as GBK or CP1251";
    }
    return strcmp(key, "column") == 0 ? take_column(settings, value)
                                      : "numbering, scale, word-order, sheet, column or encoding";
}

uint8_t jb_only_address(const bool addresses[256])
{
    size_t count = 0;
    size_t last = 0;
    for (size_t address = 0; address < 256; address++) {
        count += addresses[address];
        last = addresses[address] ? address : last;
    }
    return count == 1 ? (uint8_t)last : 0;
}

/* Ends the text at the first comma that a setting follows, and returns that setting; or NULL. */
static char *cut_at_setting(char *text)
{
    for (char *comma = strchr(text, ','); comma != NULL; comma = strchr(comma + 1, ',')) {
        char *const key = comma + 1 + strspn(comma + 1, " -");
        if (jb_is_among(key, " numbering=* scale=* word-order=* sheet=* column=* encoding=* ")) {
            *comma = '\0';
            return key;
        }
    }
    return NULL;
}

static void find_base(struct jb_map_spec *spec)
{
    const size_t length = strcspn(spec->storage, "+");
    spec->path = spec->storage;
    if (spec->storage[length] == '+') {
        spec->settings.base = jb_built_in_device_named(jb_piece_of(spec->storage, length).text);
        spec->path += spec->settings.base != NULL ? length + 1 : 0;
    }
}

bool jb_map_spec_parse(struct jb_map_spec *spec, const char *text,
                       const struct jb_map_settings *common, struct jb_text *complaint)
{
    spec->settings = *common;
    if (strlen(text) >= sizeof spec->storage) {
        jb_text_printf(complaint, "longer than %d bytes", JB_MAP_SPEC_SIZE);
        return false;
    }
    memcpy(spec->storage, text, strlen(text) + 1);
    for (char *key = cut_at_setting(spec->storage); key != NULL;) {
        char *value = key;
        jb_cut_at(&value, "=");
        char *const next = cut_at_setting(value);
        const char *const expected = jb_map_settings_take(&spec->settings, key, value);
        if (expected != NULL) {
            jb_text_printf(complaint, "%s: expected ", key);
            jb_text_add(complaint, expected);
            return false;
        }
        key = next;
    }
    find_base(spec);
    return true;
}
