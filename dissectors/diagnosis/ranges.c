#include "dissectors/diagnosis/ranges.h"

#include "dissectors/model/util.h"

/* The addresses between two neighbours; UINT32_MAX across spaces. */
static uint32_t distance(const struct jb_range *range)
{
    if (range[0].space != range[1].space) {
        return UINT32_MAX;
    }
    return range[1].first > range[0].last ? range[1].first - range[0].last - 1 : 0;
}

static void join_with_next(struct jb_ranges *ranges, size_t index)
{
    struct jb_range *const range = &ranges->items[index];
    range->last = JB_MAX(range[0].last, range[1].last);
    ranges->count--;
    memmove(range + 1, range + 2, (ranges->count - index - 1) * sizeof *range);
}

static void join_nearest(struct jb_ranges *ranges)
{
    size_t nearest = 0;
    for (size_t i = 1; i + 1 < ranges->count; i++) {
        nearest = distance(&ranges->items[i]) < distance(&ranges->items[nearest]) ? i : nearest;
    }
    join_with_next(ranges, nearest);
    ranges->is_approximate = true;
}

void jb_ranges_add(struct jb_ranges *ranges, struct jb_range range)
{
    struct jb_range *const items = ranges->items;
    size_t place = 0;
    for (; place < ranges->count &&
           (items[place].space < range.space ||
            (items[place].space == range.space && items[place].first <= range.first));
         place++) {
        if (items[place].space == range.space && items[place].last >= range.last) {
            return;
        }
    }
    memmove(items + place + 1, items + place, (ranges->count++ - place) * sizeof range);
    items[place] = range;
    for (size_t i = 0; i + 1 < ranges->count;) {
        if (distance(&items[i]) == 0) {
            join_with_next(ranges, i);
        } else {
            i++;
        }
    }
    if (ranges->count > JB_MAX_RANGES) {
        join_nearest(ranges);
    }
}

void jb_describe_ranges(const struct jb_ranges *ranges, struct jb_text *text)
{
    jb_text_add(text, ranges->is_approximate ? "within " : "");
    for (size_t i = 0; i < ranges->count; i++) {
        const struct jb_range *const range = &ranges->items[i];
        if (i == 0 || range[-1].space != range->space) {
            jb_text_printf(text, "%s%ss ", i > 0 ? "; " : "", jb_space_info(range->space)->name);
        } else {
            jb_text_add(text, ", ");
        }
        jb_text_add_unsigned(text, range->first);
        if (range->last > range->first) {
            jb_text_printf(text, "-%u", range->last);
        }
    }
}
