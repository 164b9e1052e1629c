/* In the wrong order of words, a float is absurd, and a counter moves by 65536s. */
#include "dissectors/maps/fit/reads.h"
#include "dissectors/maps/map.h"
#include "dissectors/maps/messages.h"

#include <math.h>

enum { SURE_SAMPLES = 3 }; /* for one value to speak alone */

static uint32_t swap_words(uint32_t bits)
{
    return bits << 16 | bits >> 16;
}

static bool is_sensible_float(uint32_t bits)
{
    float real = 0;
    memcpy(&real, &bits, sizeof real);
    return bits == 0 || (fabsf(real) >= 1e-6F && fabsf(real) <= 1e10F);
}

static uint32_t distance(uint32_t one, uint32_t other)
{
    return JB_MIN(one - other, other - one);
}

/* A step or a number that is all in the high word, and would be small with the words swapped. */
static bool is_leap(uint32_t from, uint32_t to)
{
    return distance(from, to) > UINT16_MAX &&
           distance(swap_words(from), swap_words(to)) <= INT16_MAX;
}

void jb_wide_value_see(struct jb_wide_value *value, uint16_t first, uint16_t second)
{
    const struct jb_variable *const variable = value->variable;
    uint32_t bits = (uint32_t)first << 16 | second;
    bits = variable->low_byte_first ? (bits & 0x00FF00FFU) << 8 | (bits >> 8 & 0x00FF00FFU) : bits;
    bits = variable->low_word_first ? swap_words(bits) : bits;
    const uint32_t other = swap_words(bits);
    for (size_t i = 0; i < variable->missing_count; i++) {
        if (variable->missing[i] == bits) {
            return;
        }
    }
    if (variable->type == JB_TYPE_F32) {
        value->as_mapped += is_sensible_float(bits) && !is_sensible_float(other);
        value->swapped += !is_sensible_float(bits) && is_sensible_float(other);
    } else if (variable->names == NULL && variable->alarm.kind == JB_ALARM_NEVER) {
        /* A word of flags may be anything, so only a quantity is judged while it stands still. */
        const bool has_moved = value->is_seen && value->last != bits;
        const bool is_judged = has_moved || (variable->unit != NULL && bits != UINT32_C(1) << 31);
        const uint32_t from = has_moved ? value->last : 0;
        const bool may_be_flags = variable->unit == NULL && other < swap_words(from);
        value->as_mapped += is_judged && (may_be_flags || is_leap(swap_words(from), other));
        value->swapped += is_judged && is_leap(from, bits) && !may_be_flags;
    }
    value->last = bits;
    value->is_seen = true;
}

bool jb_fit_word_order(const struct jb_station_reads *station, struct jb_fit_note *note)
{
    const struct jb_wide_value *example = NULL;
    size_t as_mapped = 0;
    size_t swapped = 0;
    for (const struct jb_wide_value *value = station->wide;
         value < station->wide + station->wide_count; value++) {
        as_mapped += value->as_mapped > 0 && value->as_mapped >= value->swapped;
        if (value->swapped > 4 * (uint64_t)value->as_mapped) {
            swapped++;
            example = example == NULL || value->swapped > example->swapped ? value : example;
        }
    }
    if (example == NULL || swapped <= 2 * as_mapped ||
        (swapped == 1 && example->swapped < SURE_SAMPLES)) {
        return false;
    }
    const bool is_low_first = example->variable->low_word_first;
    const bool is_stated =
        is_low_first && jb_map_settings_of(station->map)->word_order != JB_ORDER_LOW_FIRST;
    struct jb_text text = JB_TEXT_IN(note->text);
    note->kind = "word-order";
    note->option = is_low_first ? "--word-order high" : "--word-order low";
    jb_text_add_count(&text, swapped, "value");
    jb_text_printf(&text, " of two words, such as %s, %s sensible only with the %s word first. ",
                   jb_excerpt_of(example->variable->name).text, swapped == 1 ? "is" : "are",
                   is_low_first ? "high" : "low");
    jb_text_printf(&text,
                   is_stated
                       ? "Mend the order that the map states: %s is only for rows that state none."
                       : "Try %s, which is for the rows that state no order.",
                   note->option);
    jb_text_string(&text);
    return true;
}
