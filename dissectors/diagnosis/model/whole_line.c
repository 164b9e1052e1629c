#include "dissectors/diagnosis/model/whole_line.h"

#include "dissectors/analysis/coverage.h"

#include <stdlib.h>

/* A master's own housekeeping can hold it up for a second or two. */
#define SHORTEST_STOP (3 * JB_SECOND)

enum {
    CYCLES_OF_A_STOP = 8,
    CYCLES_OF_A_RHYTHM = 8,
    TIMES_THE_USUAL_PAUSE = 5,
    /* Less may be the tail of one frame. */
    BYTES_TO_JUDGE = 16,
    BYTES_TO_JUDGE_ONE_RECORD = 260,
    /* More than the longest block that a maker puts beside each response. */
    BYTES_FOR_ONE_RESPONSE_BY_CHANCE = 2000,
    INTACT_BYTES_FOR_ONE_FOREIGN = 4,
};

static int64_t length_of(const struct jb_episode *pause)
{
    return pause->end.time - pause->start.time;
}

static int longest_first(const void *first, const void *second)
{
    return (length_of(first) < length_of(second)) - (length_of(first) > length_of(second));
}

/* A master that rests more than it works, time after time, polls that way. */
static bool is_habit(const struct jb_episode *pauses, size_t count)
{
    size_t soon_followed = 0;
    for (const struct jb_episode *pause = pauses; pause < pauses + count; pause++) {
        bool is_followed = false;
        for (const struct jb_episode *next = pauses; next < pauses + count; next++) {
            const int64_t work = next->start.time - pause->end.time;
            is_followed |= work >= 0 && work < length_of(pause) &&
                           (count >= JB_PATTERN || jb_is_about(length_of(next), length_of(pause)));
        }
        soon_followed += is_followed;
    }
    return 2 * soon_followed >= count;
}

/* Whether the `stops` longest pauses stand apart from a rhythm that the rest of the capture has. */
static bool are_stops(const struct jb_model *model, const struct jb_episode *pauses, size_t stops)
{
    const size_t count = model->history->pause_count;
    const int64_t shortest = length_of(&pauses[stops - 1]);
    const int64_t usual = stops < count ? length_of(&pauses[stops]) : 0;
    if (shortest < JB_MAX(SHORTEST_STOP, CYCLES_OF_A_STOP * model->cycle) ||
        shortest < TIMES_THE_USUAL_PAUSE * usual || stops == JB_KEPT_PAUSES) {
        return false;
    }
    int64_t active = jb_summary_duration(model->summary) + model->summary->quiet;
    for (size_t i = 0; i < stops; i++) {
        active -= length_of(&pauses[i]);
    }
    const size_t later = stops + CYCLES_OF_A_RHYTHM - 1;
    const bool has_rhythm =
        (later < count && 2 * usual <= 3 * length_of(&pauses[later])) ||
        (usual <= JB_MAX(4 * model->cycle, SHORTEST_STOP / 2) && (usual == 0 || model->is_steady));
    return has_rhythm && active >= CYCLES_OF_A_RHYTHM * JB_MAX(usual, model->cycle) &&
           !is_habit(pauses, stops);
}

static struct jb_entry *add(struct jb_model *model, enum jb_outcome outcome, struct jb_episode span)
{
    struct jb_entry *const entry = &model->added[model->added_count++];
    *entry = jb_entry_at(outcome, JB_ABSENT, span.start);
    entry->last = span.end;
    return entry;
}

void jb_find_stops(struct jb_model *model)
{
    /* A master that asks some things twice running seems to have a cycle within its first round. */
    const bool has_rounds =
        model->bus.exchanges >= (uint64_t)JB_PATTERN * model->history->requests.count;
    if (model->cycle == 0 || jb_is_short(model) || !has_rounds ||
        jb_capture_misses_frames(&model->summary->settings)) {
        return;
    }
    struct jb_episode pauses[JB_KEPT_PAUSES];
    size_t stops = model->history->pause_count;
    memcpy(pauses, model->history->pauses, stops * sizeof pauses[0]);
    qsort(pauses, stops, sizeof pauses[0], longest_first);
    while (stops > 0 && !are_stops(model, pauses, stops)) {
        stops--;
    }
    for (size_t i = 0; i < stops; i++) {
        add(model, JB_STOP, pauses[i]);
    }
}

/* Unanswered requests leave room for another protocol, and so do frames that hold by chance. */
static bool has_no_dialogue(const struct jb_model *model)
{
    const struct jb_summary *const summary = model->summary;
    uint64_t responses = 0;
    for (size_t i = 0; i < JB_COUNT(summary->stations); i++) {
        responses += summary->stations[i].is_seen ? summary->stations[i].responses : 0;
    }
    const uint64_t unread = summary->bytes - summary->intact_bytes - summary->searching_bytes;
    return responses * BYTES_FOR_ONE_RESPONSE_BY_CHANCE < unread &&
           unread * INTACT_BYTES_FOR_ONE_FOREIGN > summary->intact_bytes;
}

static bool is_unreadable(const struct jb_model *model)
{
    const struct jb_summary *const summary = model->summary;
    const bool is_one_piece =
        summary->frames == 0 && summary->noise_records <= 1 && summary->is_timed;
    const uint64_t judged =
        summary->bytes - (summary->intact_frames > 0 ? summary->searching_bytes : 0);
    const uint64_t understood = summary->intact_bytes + model->evidence.bursts.restored_bytes;
    const bool is_measured = summary->settings.basis == JB_LINE_FOUND;
    /* One frame in a mass of noise holds by chance. Whole exchanges do not. */
    return judged >= (is_one_piece && !is_measured ? BYTES_TO_JUDGE_ONE_RECORD : BYTES_TO_JUDGE) &&
           understood * JB_BYTES_FOR_ONE_BY_CHANCE < judged &&
           model->history->good.count < JB_PATTERN &&
           (summary->intact_frames == 0 || judged >= 4 * BYTES_TO_JUDGE_ONE_RECORD) &&
           ((summary->settings.log_facts & JB_LOG_UNPROVEN) == 0 || model->foreign.looks_garbled);
}

bool jb_logs_other_messages(const struct jb_model *model)
{
    const struct jb_summary *const summary = model->summary;
    const bool is_unproven = (summary->settings.log_facts & JB_LOG_UNPROVEN) != 0;
    const bool are_frames_wrapped = is_unproven && summary->intact_frames > 0 &&
                                    model->evidence.bursts.is_masters_log &&
                                    (summary->settings.log_facts & JB_LOG_CUT_SHORT) == 0;
    return (summary->frames == 0 || are_frames_wrapped) && summary->bytes > 0 &&
           model->evidence.bursts.restored_bytes == 0 && !jb_is_from_network(&summary->settings) &&
           (model->evidence.bursts.is_masters_log || (is_unproven && model->foreign.starts_alike));
}

bool jb_find_nothing_checks(struct jb_model *model)
{
    const struct jb_summary *const summary = model->summary;
    /* What is left of cut packets is regular too, and a network's streams were told by content. */
    if (has_no_dialogue(model) &&
        (summary->settings.log_facts & (JB_LOG_CUT_SHORT | JB_LOG_NETWORK)) == 0) {
        jb_find_structure(&model->foreign, &summary->unread);
    }
    /* Frames that were damaged alike each time are a better reason than their structure. */
    if (2 * model->evidence.bursts.restored_bytes > summary->bytes - summary->intact_bytes) {
        model->foreign.proof = JB_PROOF_NONE;
    }
    if (model->foreign.proof == JB_PROOF_NONE && !jb_logs_other_messages(model) &&
        !is_unreadable(model)) {
        return false;
    }
    const struct jb_moment start = {summary->is_timed ? summary->start : JB_NO_TIME,
                                    JB_MAX(summary->first_noise, 1)};
    struct jb_entry *const entry =
        add(model, JB_NOTHING_CHECKS, (struct jb_episode){start, model->end});
    entry->count = (uint32_t)JB_MIN(
        JB_MAX(summary->noise_records + summary->frames - summary->intact_frames, 1), UINT32_MAX);
    for (size_t i = 0; i < model->history->failures.count; i++) {
        entry->symptoms |= model->history->failures.entries[i].symptoms;
    }
    return true;
}
