#include "dissectors/maps/fit/fit.h"

#include "dissectors/analysis/decode.h"
#include "dissectors/devices/mapping.h"
#include "dissectors/maps/fit/reads.h"
#include "dissectors/maps/map.h"

#include <stdlib.h>

/* A read's first responses are all looked at, and then one in so many. */
enum { FIRST_RESPONSES = 64, THINNING = 32 };

struct jb_fit {
    const struct jb_device *checked; /* the last device that was found to be no map */
    struct jb_station_reads *stations[256];
};

struct jb_fit *jb_fit_create(void)
{
    return calloc(1, sizeof(struct jb_fit));
}

void jb_fit_destroy(struct jb_fit *fit)
{
    for (size_t i = 0; fit != NULL && i < JB_COUNT(fit->stations); i++) {
        free(fit->stations[i]);
    }
    free(fit);
}

static bool is_watched(const struct jb_station_reads *station, const struct jb_variable *variable,
                       enum jb_space space)
{
    for (size_t i = 0; i < station->wide_count; i++) {
        if (station->wide[i].variable == variable && station->wide[i].space == space) {
            return true;
        }
    }
    return false;
}

static void watch_wide_values(struct jb_station_reads *station, const struct jb_read *read)
{
    size_t count = 0;
    const struct jb_variable *const rows = jb_map_own_rows(station->map, &count);
    for (const struct jb_variable *row = rows; row < rows + count; row++) {
        if ((row->type == JB_TYPE_F32 || row->type == JB_TYPE_U32 || row->type == JB_TYPE_S32) &&
            (row->spaces & jb_space_bit(read->space)) != 0 && row->address >= read->start &&
            row->address + 2 <= read->start + read->count &&
            station->wide_count < JB_COUNT(station->wide) &&
            !is_watched(station, row, read->space)) {
            station->wide[station->wide_count++] =
                (struct jb_wide_value){.variable = row, .space = read->space};
        }
    }
}

static struct jb_read *find_read(struct jb_station_reads *station, const struct jb_asked *asked)
{
    for (struct jb_read *read = station->reads; read < station->reads + station->count; read++) {
        if (read->start == asked->start && read->count == asked->count &&
            read->space == asked->space) {
            return read;
        }
    }
    if (station->count == JB_COUNT(station->reads)) {
        return NULL;
    }
    struct jb_read *const read = &station->reads[station->count++];
    *read = (struct jb_read){(enum jb_space)asked->space, asked->start, asked->count, 0};
    watch_wide_values(station, read);
    return read;
}

static void see_block(void *context, const struct jb_block *block)
{
    struct jb_station_reads *const station = context;
    for (struct jb_wide_value *value = station->wide; value < station->wide + station->wide_count;
         value++) {
        uint32_t first = 0;
        uint32_t second = 0;
        if (value->space == block->space &&
            jb_block_find(block, value->variable->address, &first) &&
            jb_block_find(block, value->variable->address + 1U, &second)) {
            jb_wide_value_see(value, (uint16_t)first, (uint16_t)second);
        }
    }
}

/* NULL if the frame's device is no map. */
static struct jb_station_reads *station_of(struct jb_fit *fit, const struct jb_frame *frame)
{
    struct jb_station_reads **const station = &fit->stations[(uint8_t)frame->address];
    if (*station != NULL && (*station)->map == frame->device) {
        return *station;
    }
    if (frame->device == fit->checked || !jb_device_is_map(frame->device)) {
        fit->checked = frame->device;
        return NULL;
    }
    free(*station);
    *station = calloc(1, sizeof **station);
    if (*station != NULL) {
        (*station)->map = frame->device;
    }
    return *station;
}

void jb_fit_see(struct jb_fit *fit, const struct jb_record *record, const struct jb_frame *frame)
{
    const struct jb_asked *const asked = &frame->asked;
    if (frame->device == NULL || frame->role != JB_ROLE_RESPONSE || frame->exception != JB_ABSENT ||
        !jb_check_holds(frame->check) || !asked->known || asked->writes || asked->count == 0 ||
        (asked->space != JB_SPACE_HOLDING && asked->space != JB_SPACE_INPUT)) {
        return;
    }
    struct jb_station_reads *const station = station_of(fit, frame);
    struct jb_read *const read = station != NULL ? find_read(station, asked) : NULL;
    if (read != NULL && station->wide_count > 0 &&
        (++read->answers <= FIRST_RESPONSES || read->answers % THINNING == 0)) {
        jb_dissect(record, frame, &(struct jb_visitor){.context = station, .block = see_block});
    }
}

/* Under the wrong numbering, the words of a value are not its own, so their order says nothing. */
bool jb_fit_note(const struct jb_fit *fit, uint8_t station, struct jb_fit_note *note)
{
    const struct jb_station_reads *const reads = fit->stations[station];
    if (reads == NULL) {
        return false;
    }
    note->device = reads->map->name;
    return jb_fit_numbering(reads, note) || jb_fit_word_order(reads, note);
}
