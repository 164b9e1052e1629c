#include "capture/views/report/steps.h"

/* Leaves room to add widths and round up, whatever time a damaged file holds. */
#define LATEST_TIME (INT64_MAX / 8)

static int64_t position_of(const struct steps *steps, const struct shown_record *shown)
{
    return steps->is_timed ? JB_MIN(JB_MAX(shown->record->start, 0), LATEST_TIME)
                           : (int64_t)shown->frame->number;
}

static int64_t end_of(const struct steps *steps, const struct shown_record *shown)
{
    const struct jb_record *const record = shown->record;
    const bool lasts = steps->is_timed && jb_record_has_end_time(record);
    return position_of(steps, shown) + (lasts ? record->end - record->start - 1 : 0);
}

static void begin(struct steps *steps, const struct shown_record *shown)
{
    steps->is_timed = shown->frame->timed;
    steps->width = steps->is_timed ? JB_MILLISECOND : 1;
    steps->least = steps->most = position_of(steps, shown);
    steps->first = steps->least / steps->width;
    steps->count = 1;
}

bool steps_advance(struct steps *steps, const struct shown_record *shown,
                   struct regrouping *regrouping)
{
    if (steps->count == 0) {
        begin(steps, shown);
    }
    if (steps->is_timed && !shown->frame->timed) {
        steps->undated++;
        steps->current = steps->current_end;
        return false;
    }
    const struct steps before = *steps;
    const int64_t position = position_of(steps, shown);
    const int64_t end = end_of(steps, shown);
    /* Times can go back too: a clock is set, or captures are joined in the wrong order. */
    steps->least = JB_MIN(steps->least, position);
    steps->most = JB_MAX(steps->most, end);
    while (steps->most / steps->width - steps->least / steps->width >= MOST_STEPS) {
        steps->width *= 2;
    }
    steps->first = steps->least / steps->width;
    steps->count = (size_t)(steps->most / steps->width - steps->first) + 1;
    steps->current = (size_t)(position / steps->width - steps->first);
    steps->current_end = (size_t)(end / steps->width - steps->first);
    if (steps->width == before.width && steps->first == before.first) {
        return false;
    }
    regrouping->count = before.count;
    for (size_t step = 0; step < before.count; step++) {
        const int64_t start = (before.first + (int64_t)step) * before.width;
        regrouping->moved_to[step] = (size_t)(start / steps->width - steps->first);
    }
    return true;
}

size_t steps_bytes_until(const struct steps *steps, const struct shown_record *shown, size_t step)
{
    if (step >= steps->current_end) {
        return shown->record->length;
    }
    const int64_t start = position_of(steps, shown);
    const int64_t elapsed = (steps->first + (int64_t)step + 1) * steps->width - start;
    return (size_t)((int64_t)shown->record->length * elapsed / (end_of(steps, shown) + 1 - start));
}

size_t steps_of_unanswered(const struct steps *steps, const struct shown_record *shown)
{
    const struct jb_frame *const frame = shown->frame;
    if (steps->is_timed && frame->waited == JB_NO_TIME) {
        return steps->current;
    }
    const int64_t position =
        steps->is_timed ? position_of(steps, shown) - frame->waited : (int64_t)frame->unanswered;
    return (size_t)(JB_MIN(JB_MAX(position, steps->least), steps->most) / steps->width -
                    steps->first);
}

size_t step_set_count(const struct step_set *set)
{
    size_t count = 0;
    for (size_t i = 0; i < JB_COUNT(set->bits); i++) {
        count += (size_t)__builtin_popcountll(set->bits[i]);
    }
    return count;
}

void step_set_regroup(struct step_set *set, const struct regrouping *regrouping)
{
    const struct step_set before = *set;
    *set = (struct step_set){0};
    for (size_t i = 0; i < JB_COUNT(before.bits); i++) {
        for (uint64_t left = before.bits[i]; left != 0; left &= left - 1) {
            step_set_add(set, regrouping->moved_to[64 * i + (size_t)__builtin_ctzll(left)]);
        }
    }
}
