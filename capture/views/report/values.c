#include "capture/views/report/values.h"

#include "dissectors/analysis/decode.h"
#include "dissectors/model/finding.h"

/* The last places are kept back, so that a few large blocks cannot shut everything else out. */
enum {
    PLACES_FOR_EACH_STATION = 16,
    PLACES_FOR_NAMED = MOST_WATCHED - 256 * PLACES_FOR_EACH_STATION,
    PLACES_FOR_ANY = PLACES_FOR_NAMED - 4096,
};

struct reader {
    struct values *values;
    size_t step;
    const struct jb_frame *frame;
    struct source source;
};

static uint64_t mix(uint64_t hash, uint64_t more)
{
    hash = (hash ^ more) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ hash >> 32;
}

static uint64_t mix_text(uint64_t hash, const char *text)
{
    for (; text != NULL && *text != '\0'; text++) {
        hash = mix(hash, (uint8_t)*text);
    }
    return mix(hash, 0);
}

/* A value that takes another name or unit is another value: one axis could not show both. */
static uint64_t key_of(struct source source, const struct jb_value *value)
{
    const uint64_t place = (uint64_t)source.station << 56 | (uint64_t)value->space << 48 |
                           (uint64_t)value->bit << 40 | (uint64_t)value->is_part_of_word << 34 |
                           (uint64_t)source.is_written << 33 |
                           (uint64_t)source.is_stations_request << 32 | (uint32_t)value->address;
    return mix_text(mix_text(mix(0, place), value->name), value->unit);
}

/* NULL if the value is new and there is no room for it. */
static struct watched *watch(const struct reader *reader, const struct jb_value *value)
{
    struct values *const values = reader->values;
    const uint64_t key = key_of(reader->source, value);
    size_t slot = key % JB_COUNT(values->table);
    for (; values->table[slot] != 0; slot = (slot + 1) % JB_COUNT(values->table)) {
        if (values->watched[values->table[slot] - 1].key == key) {
            return &values->watched[values->table[slot] - 1];
        }
    }
    struct station_values *const station = &values->stations[reader->source.station];
    const size_t places = value->name != NULL ? PLACES_FOR_NAMED : PLACES_FOR_ANY;
    if (values->watched_count >= places && station->watched >= PLACES_FOR_EACH_STATION) {
        return NULL;
    }
    station->watched++;
    struct watched *const watched = &values->watched[values->watched_count++];
    values->table[slot] = (uint16_t)values->watched_count;
    *watched = (struct watched){.key = key, .first = value->number};
    return watched;
}

/* Measurements first, then other named values, then plain words and bits. */
static unsigned weight_of(const struct jb_value *value)
{
    if (value->name == NULL) {
        return 6;
    }
    return value->unit != NULL ? 1 : 2;
}

/* A series costs more the more its station already has, which spreads them over the stations. */
static unsigned cost_of(const struct values *values, const struct series *series)
{
    return series->weight * values->stations[series->source.station].plotted;
}

/* A free series, or the costliest if the newcomer would cost less; else NULL. */
static struct series *claim_series(struct values *values, uint8_t station, unsigned weight)
{
    if (values->series_count < MOST_SERIES) {
        return &values->series[values->series_count++];
    }
    struct series *costliest = values->series;
    for (struct series *series = costliest; series < values->series + MOST_SERIES; series++) {
        costliest = cost_of(values, series) >= cost_of(values, costliest) ? series : costliest;
    }
    const unsigned share =
        values->stations[station].plotted + (costliest->source.station != station);
    if (weight * share >= cost_of(values, costliest)) {
        return NULL;
    }
    costliest->watched->series = 0;
    values->stations[costliest->source.station].plotted--;
    return costliest;
}

static bool is_whole(double number)
{
    return number <= -0x1p53 || number >= 0x1p53 || number == (double)(int64_t)number;
}

static void copy_text(struct jb_text destination, const char *text)
{
    jb_text_add(&destination, text != NULL ? text : "");
    jb_text_string(&destination);
}

static void begin_series(const struct reader *reader, struct watched *watched,
                         const struct jb_value *value)
{
    struct values *const values = reader->values;
    struct series *const series = claim_series(values, reader->source.station, weight_of(value));
    if (series == NULL) {
        return;
    }
    const double first = jb_number_to_double(&watched->first);
    *series = (struct series){
        .watched = watched,
        .source = reader->source,
        .space = value->space,
        .address = value->address,
        .bit = value->bit,
        .is_named = value->name != NULL,
        .weight = weight_of(value),
        .least = watched->first,
        .most = watched->first,
        .has_fractions = !is_whole(first),
    };
    struct jb_text name = JB_TEXT_IN(series->name);
    jb_text_add_value_name(&name, value);
    jb_text_string(&name);
    copy_text(JB_TEXT_IN(series->unit), value->unit);
    for (size_t step = 0; step < MOST_STEPS; step++) {
        series->extents[step] = (struct extent){first, first};
    }
    watched->series = (uint8_t)(series - values->series + 1);
    values->stations[reader->source.station].plotted++;
}

static void widen(struct series *series, const struct step_set *filled, size_t step,
                  struct extent more)
{
    struct extent *const extent = &series->extents[step];
    *extent = step_set_has(filled, step) ? (struct extent){JB_MIN(extent->least, more.least),
                                                           JB_MAX(extent->most, more.most)}
                                         : more;
}

static void add_to_series(struct series *series, size_t step, const struct jb_value *value)
{
    const double number = jb_number_to_double(&value->number);
    widen(series, &series->watched->read_in, step, (struct extent){number, number});
    series->least = number < jb_number_to_double(&series->least) ? value->number : series->least;
    series->most = number > jb_number_to_double(&series->most) ? value->number : series->most;
    series->last = value->number;
    series->has_fractions = series->has_fractions || !is_whole(number);
    copy_text(JB_TEXT_IN(series->last_text), value->text);
}

/* In these spaces the same address is in every file, queue or segment. */
static bool is_placed(const struct jb_value *value)
{
    const uint32_t ambiguous = jb_space_bit(JB_SPACE_FILE) | jb_space_bit(JB_SPACE_FIFO) |
                               jb_space_bit(JB_SPACE_BYTE_OBJECT) |
                               jb_space_bit(JB_SPACE_WORD_OBJECT) |
                               jb_space_bit(JB_SPACE_LONG_OBJECT);
    return value->name != NULL ||
           (value->address != JB_ABSENT && (jb_space_bit(value->space) & ambiguous) == 0);
}

static bool add_value(void *context, const struct jb_value *value)
{
    const struct reader *const reader = context;
    struct values *const values = reader->values;
    if (value->number.form == JB_NUMBER_NONE) {
        return true;
    }
    if (!is_placed(value)) {
        values->unplaced_readings++;
        return true;
    }
    struct watched *const watched = watch(reader, value);
    if (watched == NULL) {
        values->unwatched_readings++;
        return true;
    }
    if (!watched->has_changed &&
        jb_number_to_double(&value->number) != jb_number_to_double(&watched->first)) {
        watched->has_changed = true;
        values->stations[reader->source.station].changed++;
        begin_series(reader, watched, value);
    }
    if (watched->series != 0) {
        add_to_series(&values->series[watched->series - 1], reader->step, value);
    }
    step_set_add(&watched->read_in, reader->step);
    watched->readings += watched->readings < UINT32_MAX;
    return true;
}

static void add_block(void *context, const struct jb_block *block)
{
    struct reader *const reader = context;
    /* The reply to a write only repeats it. */
    if (!block->written || reader->frame->role != JB_ROLE_RESPONSE) {
        reader->source.is_written = block->written;
        jb_block_values(block, add_value, reader);
    }
}

void values_add(struct values *values, size_t step, const struct shown_record *shown)
{
    const struct jb_frame *const frame = shown->frame;
    const uint32_t not_its_own = JB_FINDING_BIT(WRONG_RESPONDER) | JB_FINDING_BIT(ECHO);
    if (frame->station == JB_ABSENT || (frame->findings & not_its_own) != 0) {
        return;
    }
    const struct source source = {.station = (uint8_t)frame->station,
                                  .is_broadcast = frame->broadcast,
                                  .is_stations_request = frame->station_is_client};
    struct reader reader = {values, step, frame, source};
    jb_dissect(shown->record, frame, &(struct jb_visitor){.context = &reader, .block = add_block});
}

static void regroup_series(struct series *series, const struct regrouping *regrouping)
{
    struct extent before[MOST_STEPS];
    memcpy(before, series->extents, sizeof before);
    struct step_set filled = {0};
    for (size_t step = 0; step < regrouping->count; step++) {
        if (step_set_has(&series->watched->read_in, step)) {
            widen(series, &filled, regrouping->moved_to[step], before[step]);
            step_set_add(&filled, regrouping->moved_to[step]);
        }
    }
}

void values_regroup(struct values *values, const struct regrouping *regrouping)
{
    for (size_t i = 0; i < values->series_count; i++) {
        regroup_series(&values->series[i], regrouping);
    }
    for (size_t i = 0; i < values->watched_count; i++) {
        step_set_regroup(&values->watched[i].read_in, regrouping);
    }
}
