#include "capture/views/watch/values.h"

#include "dissectors/analysis/decode.h"
#include "dissectors/devices/variable.h"
#include "dissectors/model/finding.h"

#include <stdlib.h>

#define GOLDEN_RATIO UINT64_C(0x9E3779B97F4A7C15)

struct sighting {
    struct values *values;
    const struct shown_record *shown;
    int64_t now;
    bool is_written;
};

static uint64_t hash_of(const char *string)
{
    uint64_t hash = 0;
    for (; *string != '\0'; string++) {
        hash = (hash ^ hash >> 29 ^ (unsigned char)*string) * GOLDEN_RATIO;
    }
    return hash;
}

/* All of a key but its name, as a number that sorts as the rows should. */
static uint64_t rank_of(const struct value_key *key)
{
    uint64_t rank = key->station;
    rank = rank << 1 | key->is_remote;
    rank = rank << 1 | key->is_written;
    rank = rank << 6 | key->space;
    rank = rank << 16 | key->segment;
    rank = rank << 24 | (uint32_t)(key->address + 1);
    return rank << 8 | (uint8_t)(key->bit + 1);
}

static struct value_key key_of(const struct sighting *sighting, const struct jb_value *value)
{
    const struct jb_frame *const frame = sighting->shown->frame;
    const bool has_segment =
        value->space >= JB_SPACE_BYTE_OBJECT && value->space <= JB_SPACE_LONG_OBJECT;
    const enum jb_sender asks_remotely =
        frame->role == JB_ROLE_REQUEST ? JB_SENDER_SLAVE : JB_SENDER_MASTER;
    return (struct value_key){
        .station = (uint8_t)frame->station,
        .is_remote = frame->sender == asks_remotely,
        .is_written = sighting->is_written,
        .space = value->space,
        .segment = has_segment ? frame->asked.selector : 0,
        .address = value->address,
        .bit = value->is_part_of_word ? value->bit : JB_ABSENT,
        .name_hash = value->name != NULL ? hash_of(value->name) : 0,
    };
}

/* The key's slot, or the empty one where it belongs. */
static uint16_t *find_slot(struct values *values, const struct value_key *key)
{
    const uint64_t rank = rank_of(key);
    for (size_t index = (size_t)((rank ^ key->name_hash) * GOLDEN_RATIO >> 49);; index++) {
        uint16_t *const slot = &values->slots[index % JB_COUNT(values->slots)];
        if (*slot == 0) {
            return slot;
        }
        const struct value_key *const other = &values->items[*slot - 1].key;
        if (rank_of(other) == rank && other->name_hash == key->name_hash) {
            return slot;
        }
    }
}

/* Marks a cut, so that part of a text is not taken for all of it. */
static void keep_text(struct jb_text kept, struct jb_text *text)
{
    const char *const mark = text->length < kept.capacity ? "" : "...";
    kept.capacity -= strlen(mark);
    jb_text_add(&kept, jb_text_string(text));
    kept.capacity += strlen(mark);
    jb_text_add(&kept, mark);
    jb_text_string(&kept);
}

static void add_value(struct values *values, const struct value_key *key,
                      const struct jb_value *value)
{
    char storage[2 * VALUE_NAME_SIZE];
    struct jb_text name = JB_TEXT_IN(storage);
    struct kept_value *const kept = &values->items[values->count++];
    *kept = (struct kept_value){
        .key = *key, .is_named = value->name != NULL, .changed = JB_NO_TIME, .noticed = JB_NO_TIME};
    jb_text_add_value_name(&name, value);
    keep_text(JB_TEXT_IN(kept->name), &name);
    values->of_station[key->station].kept++;
}

static void update(struct kept_value *kept, const struct jb_value *value,
                   const struct sighting *sighting, bool is_new)
{
    char storage[2 * JB_VALUE_TEXT_SIZE];
    struct jb_text reading = JB_TEXT_IN(storage);
    const unsigned bits = jb_space_info(value->space)->item_bits;
    jb_text_add_value_reading(&reading, value);
    if (value->name == NULL && value->text == NULL && bits > 1) {
        jb_text_add(&reading, " (");
        jb_text_add_hex(&reading, (uint32_t)value->number.digits, bits / 4);
        jb_text_add_char(&reading, ')');
    }
    const uint64_t hash = hash_of(jb_text_string(&reading));
    kept->seen = sighting->shown->frame->timed ? sighting->shown->record->start : JB_NO_TIME;
    if (hash == kept->reading_hash) {
        return;
    }
    if (!is_new) {
        memcpy(kept->before, kept->reading, sizeof kept->before);
        kept->changed = kept->seen;
        kept->noticed = sighting->now;
    }
    kept->reading_hash = hash;
    keep_text(JB_TEXT_IN(kept->reading), &reading);
}

static bool see_value(void *context, const struct jb_value *value)
{
    const struct sighting *const sighting = context;
    struct values *const values = sighting->values;
    if (value->address == JB_ABSENT && value->name == NULL) {
        return true;
    }
    const struct value_key key = key_of(sighting, value);
    uint16_t *const slot = find_slot(values, &key);
    const bool is_new = *slot == 0;
    if (is_new && values->count == MOST_VALUES) {
        values->of_station[key.station].has_more = true;
        return true;
    }
    if (is_new) {
        add_value(values, &key, value);
        *slot = (uint16_t)values->count;
    }
    update(&values->items[*slot - 1], value, sighting, is_new);
    return true;
}

static void see_block(void *context, const struct jb_block *block)
{
    struct sighting *const sighting = context;
    /* An address does not say which file, and a queue has no present value. */
    if (block->space != JB_SPACE_FILE && block->space != JB_SPACE_FIFO) {
        sighting->is_written = block->written;
        jb_block_values(block, see_value, sighting);
    }
}

void values_see(struct values *values, const struct shown_record *shown, int64_t now)
{
    const struct jb_frame *const frame = shown->frame;
    if (frame->station != JB_ABSENT && jb_check_holds(frame->check) &&
        !jb_frame_has(frame, JB_FINDING_WRONG_RESPONDER)) {
        struct sighting sighting = {.values = values, .shown = shown, .now = now};
        jb_dissect(
            shown->record, frame,
            &(struct jb_visitor){.context = &sighting, .brief_only = true, .block = see_block});
    }
}

void values_copy(struct values *copy, const struct values *values)
{
    copy->count = values->count;
    memcpy(copy->of_station, values->of_station, sizeof copy->of_station);
    memcpy(copy->items, values->items, values->count * sizeof values->items[0]);
}

static int compare(const void *first, const void *second)
{
    const struct kept_value *const one = *(const struct kept_value *const *)first;
    const struct kept_value *const other = *(const struct kept_value *const *)second;
    if (rank_of(&one->key) != rank_of(&other->key)) {
        return rank_of(&one->key) < rank_of(&other->key) ? -1 : 1;
    }
    return (one > other) - (one < other);
}

size_t values_list(const struct values *values, int station,
                   const struct kept_value *list[MOST_VALUES])
{
    size_t count = 0;
    for (size_t i = 0; i < values->count; i++) {
        if (values->items[i].key.station == station) {
            list[count++] = &values->items[i];
        }
    }
    qsort(list, count, sizeof(const struct kept_value *), compare);
    return count;
}
