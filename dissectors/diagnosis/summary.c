#include "dissectors/diagnosis/summary.h"

#include "dissectors/protocols/framing.h"

#include <stdlib.h>

struct jb_summary *jb_summary_create(void)
{
    struct jb_summary *const summary = calloc(1, sizeof *summary);
    if (summary != NULL) {
        summary->polled = JB_ABSENT;
    }
    return summary;
}

static void note(struct jb_evidence *evidence, uint64_t number)
{
    if (evidence->count < JB_FIRST_RECORDS) {
        evidence->first[evidence->count] = number;
    }
    evidence->count++;
}

static void note_findings(struct jb_summary *summary, const struct jb_frame *frame)
{
    const uint32_t of_the_bus = JB_FINDING_BIT(NO_VALID_FRAMES) | JB_FINDING_BIT(TWO_MASTERS) |
                                JB_FINDING_BIT(ECHO) | JB_FINDING_BIT(LINE_ERRORS);
    const uint32_t findings = jb_frame_faults(frame);
    for (enum jb_finding finding = 0; findings >> finding != 0; finding++) {
        if (!jb_findings_have(findings, finding)) {
            continue;
        }
        const bool is_masters_fault =
            frame->sender == JB_SENDER_MASTER &&
            (finding == JB_FINDING_BAD_CHECK || finding == JB_FINDING_SHORT_GAP ||
             finding == JB_FINDING_CRC_SWAPPED);
        note(&summary->totals[finding], frame->number);
        if (finding == JB_FINDING_NO_RESPONSE) {
            note(&summary->stations[frame->unanswered_address].findings[finding],
                 frame->unanswered);
        } else if (frame->station == JB_ABSENT || is_masters_fault ||
                   jb_findings_have(of_the_bus, finding)) {
            note(&summary->findings[finding], frame->number);
        } else {
            note(&summary->stations[frame->station].findings[finding], frame->number);
        }
    }
    if (jb_frame_has(frame, JB_FINDING_NO_RESPONSE)) {
        struct jb_station_summary *const silent = &summary->stations[frame->unanswered_address];
        silent->unanswered++;
        silent->garbled += summary->undecided_noise > JB_MAX_STRAY_RUN;
        silent->unanswered_in_a_row++;
        silent->most_unanswered_in_a_row =
            JB_MAX(silent->most_unanswered_in_a_row, silent->unanswered_in_a_row);
    }
}

static void note_cycle(struct jb_summary *summary, const struct jb_record *record,
                       const struct jb_frame *frame)
{
    const struct jb_asked *const asked = &frame->asked;
    const uint64_t key = UINT64_C(1) << 48 | (uint64_t)frame->station << 40 |
                         (uint64_t)asked->function << 32 | (uint64_t)asked->start << 16 |
                         asked->count;
    const size_t index = (size_t)(key * UINT64_C(0x9E3779B97F4A7C15) >> 40) % JB_CYCLE_SLOTS;
    if (frame->timed && summary->cycle_slots[index].key == key) {
        jb_histogram_add(&summary->cycle,
                         JB_MAX(record->start - summary->cycle_slots[index].time, 0));
    }
    summary->cycle_slots[index].key = key;
    summary->cycle_slots[index].time = record->start;
}

static void add_request(struct jb_summary *summary, struct jb_station_summary *station,
                        const struct jb_record *record, const struct jb_frame *frame)
{
    const struct jb_asked *const asked = &frame->asked;
    summary->last_request_was_retry = jb_frame_has(frame, JB_FINDING_RETRY);
    summary->retry_start = record->start;
    summary->retry_waited = frame->waited;
    station->requests++;
    if (asked->count > 0 && !frame->station_is_client) {
        const enum jb_space space = (enum jb_space)asked->space;
        const uint32_t last =
            asked->start + (uint32_t)asked->count * jb_space_info(space)->stride - 1;
        jb_ranges_add(asked->writes ? &station->written : &station->read,
                      (struct jb_range){space, asked->start, last});
    }
    if (asked->written_count > 0) {
        jb_ranges_add(&station->written,
                      (struct jb_range){JB_SPACE_HOLDING, asked->written_start,
                                        (uint32_t)asked->written_start + asked->written_count - 1});
    }
    if (!summary->last_request_was_retry && frame->protocol < JB_PROTOCOL_UNITELWAY) {
        note_cycle(summary, record, frame);
    }
}

static void note_refusal(struct jb_station_summary *station, const struct jb_frame *frame)
{
    for (struct jb_refusal *kind = station->refusals; kind < station->refusals + JB_KEPT_REFUSALS;
         kind++) {
        const struct jb_frame *const first = &kind->first;
        if (kind->count == 0) {
            kind->first = *frame;
        }
        if (first->exception == frame->exception && first->function == frame->function &&
            first->asked.function == frame->asked.function) {
            kind->count++;
            kind->has_other_ranges = kind->has_other_ranges ||
                                     first->asked.start != frame->asked.start ||
                                     first->asked.count != frame->asked.count;
            return;
        }
    }
}

static void add_response(const struct jb_summary *summary, struct jb_station_summary *station,
                         const struct jb_record *record, const struct jb_frame *frame)
{
    station->responses++;
    station->unanswered_in_a_row = 0;
    station->last_response = frame->number;
    if (summary->last_request_was_retry) {
        note(&station->answers_to_retries, frame->number);
        station->retried_time_out = summary->retry_waited;
        station->retried_latency = record->start - summary->retry_start + summary->retry_waited;
    }
    if (frame->latency != JB_NO_TIME) {
        jb_histogram_add(&station->latency, frame->latency);
    }
    if (jb_frame_has(frame, JB_FINDING_LATE_RESPONSE)) {
        station->unanswered -= station->unanswered > 0;
        station->late_latency = frame->latency;
        station->late_time_out = frame->waited;
    }
    if (jb_frame_has(frame, JB_FINDING_EXCEPTION)) {
        note_refusal(station, frame);
    }
}

/* The frame after a poll tells whether the polled station is there. */
static void close_poll(struct jb_summary *summary, const struct jb_frame *next)
{
    struct jb_station_summary *const station = &summary->stations[summary->polled];
    if (next->kind != JB_KIND_FRAME || next->sender == JB_SENDER_SLAVE) {
        station->ignored_polls_in_a_row = 0;
    } else if (!jb_line_is_searched(summary->settings.basis) &&
               summary->settings.filter[0] == '\0') {
        station->ignored_polls_in_a_row++;
        note(&station->ignored_polls, summary->poll_number);
    }
    summary->polled = JB_ABSENT;
}

static void add_to_station(struct jb_summary *summary, const struct jb_record *record,
                           const struct jb_frame *frame)
{
    struct jb_station_summary *const station = &summary->stations[frame->station];
    const enum jb_effect effect = jb_frame_effect(frame);
    station->is_seen = true;
    station->is_heard = station->is_heard || frame->sender == JB_SENDER_SLAVE;
    station->sends_eot = station->sends_eot || frame->role == JB_ROLE_EOT;
    station->broken_limits |= UINT32_C(1) << frame->limit;
    if (frame->device != NULL && frame->client.station == 0 && !frame->broadcast) {
        station->device = frame->device;
    }
    if (jb_frame_has(frame, JB_FINDING_SHORT_GAP) && frame->role == JB_ROLE_RESPONSE) {
        const bool is_first = station->findings[JB_FINDING_SHORT_GAP].count == 1;
        station->shortest_gap = is_first ? frame->gap : JB_MIN(station->shortest_gap, frame->gap);
    }
    if (frame->role == JB_ROLE_POLL) {
        station->polls++;
        summary->polled = frame->station;
        summary->poll_number = frame->number;
        note_cycle(summary, record, frame);
    } else if (effect == JB_EFFECT_REQUEST) {
        add_request(summary, station, record, frame);
    } else if (effect == JB_EFFECT_RESPONSE) {
        add_response(summary, station, record, frame);
    }
    station->unanswered += effect == JB_EFFECT_MISANSWER;
}

static void add_frame(struct jb_summary *summary, const struct jb_record *record,
                      const struct jb_frame *frame)
{
    summary->frames++;
    if (!jb_check_holds(frame->check)) {
        summary->damaged_at_start += summary->intact_frames == 0;
        return;
    }
    if (summary->undecided_noise > 0 && summary->intact_frames > 0) {
        note(&summary->findings[JB_FINDING_UNKNOWN_BYTES], summary->undecided_noise_number);
        summary->unknown_bytes += summary->undecided_noise;
    }
    summary->undecided_noise = 0;
    summary->intact_frames++;
    summary->intact_bytes += record->length;
    summary->marked_intact_frames += frame->line_error;
    if (frame->station != JB_ABSENT) {
        add_to_station(summary, record, frame);
    }
}

static void add_noise(struct jb_summary *summary, const struct jb_record *record,
                      const struct jb_frame *frame)
{
    summary->noise_bytes += record->length;
    summary->first_noise = summary->noise_records++ == 0 ? frame->number : summary->first_noise;
    for (size_t i = 0; i < record->length; i++) {
        summary->high_noise_bytes += record->bytes[i] >> 7;
    }
    if (jb_line_is_searched(summary->settings.basis)) {
        summary->searching_bytes += record->length;
    } else if (!jb_frame_has(frame, JB_FINDING_STRAY_BYTES)) {
        summary->undecided_noise_number =
            summary->undecided_noise == 0 ? frame->number : summary->undecided_noise_number;
        summary->undecided_noise += record->length;
    }
}

static void add_event(struct jb_summary *summary, const struct jb_record *record)
{
    struct jb_status status;
    jb_status_read(&status, record);
    if (status.event == JB_EVENT_SETTINGS) {
        summary->settings = status.settings;
    } else {
        summary->undecided_noise = 0; /* a loss cuts frames too */
        memset(summary->cycle_slots, 0, sizeof summary->cycle_slots);
    }
}

void jb_summary_add(struct jb_summary *summary, const struct jb_record *record,
                    const struct jb_frame *frame)
{
    summary->start =
        summary->records++ == 0 ? record->start : JB_MIN(summary->start, record->start);
    summary->end =
        JB_MAX(summary->end, jb_record_has_end_time(record) ? record->end : record->start);
    summary->is_timed = frame->timed;
    if (frame->station != JB_ABSENT) {
        summary->stations[frame->station].is_mentioned = true;
    }
    if (frame->findings != 0) {
        note_findings(summary, frame);
    }
    if (summary->polled != JB_ABSENT && !jb_frame_has(frame, JB_FINDING_STRAY_BYTES)) {
        close_poll(summary, frame);
    }
    if (frame->kind == JB_KIND_EVENT) {
        add_event(summary, record);
        return;
    }
    summary->bytes += record->length;
    if (frame->kind == JB_KIND_FRAME) {
        add_frame(summary, record, frame);
    } else {
        add_noise(summary, record, frame);
    }
}

bool jb_summary_only_start_is_damaged(const struct jb_summary *summary)
{
    const uint64_t damaged = summary->frames - summary->intact_frames;
    return summary->intact_frames > 0 && damaged == 1 && summary->damaged_at_start == 1;
}

size_t jb_summary_stations_with(const struct jb_summary *summary, enum jb_finding finding)
{
    size_t count = 0;
    for (size_t address = 0; address < JB_COUNT(summary->stations); address++) {
        count += summary->stations[address].findings[finding].count > 0;
    }
    return count;
}

int64_t jb_summary_duration(const struct jb_summary *summary)
{
    return summary->is_timed ? summary->end - summary->start : JB_NO_TIME;
}

double jb_summary_load(const struct jb_summary *summary)
{
    const int64_t duration = jb_summary_duration(summary);
    if (duration <= 0 || summary->settings.line.baud == 0) {
        return -1;
    }
    const double busy =
        (double)summary->bytes * (double)jb_line_character_ns(summary->settings.line);
    return JB_MIN(busy / 1000 / (double)duration, 1.0);
}
