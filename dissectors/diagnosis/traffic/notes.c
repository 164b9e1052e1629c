#include "dissectors/diagnosis/traffic/notes.h"

/* Time to put the keyboard down and press a button. A slow master gets two cycles. */
#define SHORTEST_WINDOW (10 * JB_SECOND)

static void add_note(struct jb_notes *notes, const struct jb_summary *summary,
                     const struct jb_status *status, struct jb_moment at)
{
    if (notes->count == JB_MOST_NOTES) {
        notes->omitted++;
        return;
    }
    struct jb_note *const note = &notes->items[notes->count++];
    note->at = at;
    note->window = JB_MAX(SHORTEST_WINDOW, 2 * jb_histogram_percentile(&summary->cycle, 50));
    memcpy(note->text, status->text, sizeof note->text);
}

struct follower {
    struct jb_notes *notes;
    const struct jb_changes *changes;
};

static void keep_reading(struct jb_text kept, const struct jb_value *value)
{
    char storage[JB_STATUS_TEXT_SIZE];
    struct jb_text text = JB_TEXT_IN(storage);
    jb_text_add_value_reading(&text, value);
    jb_text_keep(kept, jb_text_string(&text));
}

static void add_change(void *context, const struct jb_value *old, const struct jb_value *value)
{
    const struct follower *const follower = context;
    struct jb_note *const note = &follower->notes->items[follower->notes->count - 1];
    const uint32_t cell = follower->changes->cells[value->index];
    /* A measurement that moves all the time says nothing about the note. */
    const int64_t restless_since = JB_MAX((note->at.time - 2 * note->window) / JB_SECOND, 0);
    if (cell == JB_NO_CELL || follower->notes->flipped[cell][1] > restless_since) {
        return;
    }
    for (size_t i = 0; i < note->change_count; i++) {
        if (note->changes[i].cell == cell && note->changes[i].mask == value->mask) {
            return;
        }
    }
    if (note->change_count == JB_CHANGES_OF_A_NOTE) {
        note->has_more = true;
        return;
    }
    struct jb_noted_change *const change = &note->changes[note->change_count++];
    *change = (struct jb_noted_change){.cell = cell,
                                       .mask = value->mask,
                                       .station = (uint8_t)follower->changes->items.frame->station,
                                       .address = value->address};
    struct jb_text name = JB_TEXT_IN(change->name);
    jb_text_add_value_name(&name, value);
    jb_text_string(&name);
    keep_reading(JB_TEXT_IN(change->old), old);
    keep_reading(JB_TEXT_IN(change->reading), value);
}

void jb_notes_see(struct jb_notes *notes, const struct jb_summary *summary,
                  const struct jb_record *record, const struct jb_frame *frame,
                  const struct jb_changes *changes)
{
    if (frame->kind == JB_KIND_EVENT) {
        struct jb_status status;
        jb_status_read(&status, record);
        if (status.event == JB_EVENT_NOTE) {
            add_note(notes, summary, &status,
                     (struct jb_moment){frame->timed ? record->start : JB_NO_TIME, frame->number});
        }
    }
    if (!jb_changes_have_values(changes) || !changes->has_flips || !frame->timed) {
        return;
    }
    const struct jb_note *const note = &notes->items[JB_MAX(notes->count, 1) - 1];
    if (notes->count > 0 && record->start - note->at.time <= note->window) {
        jb_changes_each(changes, add_change, &(struct follower){notes, changes});
    }
    const uint32_t second = (uint32_t)(record->start / JB_SECOND + 1);
    /* Listing them first needs no branch on each item, which saves 5% of a report's time. */
    uint32_t cells[JB_MAX_ITEMS];
    size_t count = 0;
    for (size_t i = 0; i < changes->items.count; i++) {
        cells[count] = changes->cells[i];
        count += changes->flips[i] != 0;
    }
    for (size_t i = 0; i < count; i++) {
        if (cells[i] != JB_NO_CELL) {
            uint32_t *const times = notes->flipped[cells[i]];
            times[1] = times[0];
            times[0] = second;
        }
    }
}
