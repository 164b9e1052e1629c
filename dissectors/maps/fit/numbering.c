/* A master reads whole values, so its reads begin and end where the map's values do. */
#include "dissectors/devices/mapping.h"
#include "dissectors/devices/variable.h"
#include "dissectors/maps/fit/reads.h"
#include "dissectors/maps/map.h"

/* What the map's addresses would have to lose to be those on the wire. */
static const struct shift {
    int32_t holding;
    int32_t input;
    const char *cause;
    enum jb_numbering from; /* under which the option does that */
    const char *option;
} shifts[] = {
    {0},
    {1, 1, "its addresses are one too high", JB_NUMBERING_WIRE, "--numbering 1"},
    {-1, -1, "its addresses are one too low", JB_NUMBERING_FROM_1, "--numbering wire"},
    {40001, 30001, "40001 is holding register 0 and 30001 input register 0", JB_NUMBERING_WIRE,
     "--numbering 4xxxx"},
    {40000, 30000, "40000 is holding register 0 and 30000 input register 0", JB_NUMBERING_FROM_1,
     "--numbering 4xxxx"},
    {-40001, -30001, "its 4xxxx numbers are themselves the wire addresses", JB_NUMBERING_4XXXX,
     "--numbering wire"},
};

static bool fits(const struct jb_device *map, const struct jb_read *read, const struct shift *shift)
{
    const int32_t start =
        read->start + (read->space == JB_SPACE_HOLDING ? shift->holding : shift->input);
    const int32_t end = start + read->count;
    bool begins = false;
    bool ends = false;
    for (uint32_t step = jb_device_first_step(map, (uint32_t)JB_MAX(start, 0) * JB_WORD_BITS);
         step < map->variable_count && map->variables[map->index[step].row].address < end; step++) {
        const struct jb_variable *const row = &map->variables[map->index[step].row];
        if ((row->spaces & jb_space_bit(read->space)) != 0) {
            begins = begins || row->address == start;
            ends = ends ||
                   row->address + (int32_t)((jb_variable_size(row) + 15) / JB_WORD_BITS) == end;
        }
    }
    return begins && ends;
}

bool jb_fit_numbering(const struct jb_station_reads *station, struct jb_fit_note *note)
{
    const struct jb_map_settings *const settings = jb_map_settings_of(station->map);
    size_t fitting[JB_COUNT(shifts)] = {0};
    size_t spoilt[JB_COUNT(shifts)] = {0};
    size_t best = 0;
    if (settings->base != NULL) {
        return false; /* a site's few rows say nothing of whole reads */
    }
    for (const struct jb_read *read = station->reads; read < station->reads + station->count;
         read++) {
        const bool fits_as_it_is = fits(station->map, read, &shifts[0]);
        for (size_t i = 0; i < JB_COUNT(shifts); i++) {
            const bool does_fit = i == 0 ? fits_as_it_is : fits(station->map, read, &shifts[i]);
            fitting[i] += does_fit;
            spoilt[i] += fits_as_it_is && !does_fit;
        }
    }
    for (size_t i = 1; i < JB_COUNT(shifts); i++) {
        const bool is_better = fitting[i] > fitting[0] &&
                               4 * spoilt[i] <= fitting[i] - fitting[0] &&
                               2 * fitting[i] >= station->count;
        best = is_better && fitting[i] > fitting[best] ? i : best;
    }
    if (best == 0) {
        return false;
    }
    struct jb_text text = JB_TEXT_IN(note->text);
    note->kind = "numbering";
    const enum jb_numbering numbering =
        settings->numbering != JB_NUMBERING_UNSTATED ? settings->numbering : JB_NUMBERING_WIRE;
    note->option = numbering == shifts[best].from ? shifts[best].option : NULL;
    jb_text_printf(
        &text, "Of the master's %zu different reads, %zu begin and end with a value of the map. ",
        station->count, fitting[0]);
    jb_text_printf(&text, "%zu would if %s. ", fitting[best], shifts[best].cause);
    if (note->option != NULL) {
        jb_text_printf(&text, "Try %s.", note->option);
    } else {
        jb_text_add(&text, "Check the map's addresses.");
    }
    jb_text_string(&text);
    return true;
}
