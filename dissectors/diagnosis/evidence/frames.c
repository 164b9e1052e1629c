#include "dissectors/diagnosis/evidence/frames.h"

#include "dissectors/analysis/coverage.h"
#include "dissectors/protocols/jbus/crc.h"
#include "dissectors/protocols/jbus/dialects.h"

/* No adapter holds part of a frame back for longer. */
#define LONGEST_BATCH_DELAY (50 * JB_MILLISECOND)
/* Two devices with one address are rarely further apart in their latencies. */
#define LATEST_SECOND_RESPONSE (500 * JB_MILLISECOND)

/* Modbus exceptions. */
enum { ACKNOWLEDGED = 5, STATION_BUSY = 6 };

/* A second stop bit that the tap is not set for makes a frame a tenth longer. */
static bool has_inner_gap(const struct jb_heard *heard)
{
    const struct jb_settings *const settings = heard->settings;
    const int64_t sending = (int64_t)heard->record->length * heard->character;
    const int64_t excess = heard->end - heard->start.time - sending - sending / 10;
    return heard->end != JB_NO_TIME && settings->line.baud != 0 &&
           (settings->log_facts & JB_LOG_PROGRAM_TIMES) == 0 &&
           2 * excess >
               (settings->timing == JB_TIMING_COARSE ? 2 * LONGEST_BATCH_DELAY : heard->character);
}

static enum jb_outcome outcome_of(const struct jb_frame *response)
{
    const int exception = response->has_link ? JB_ABSENT : response->exception;
    if (response->check == JB_CHECK_SWAPPED) {
        return JB_SWAPPED_CHECK;
    }
    if (exception == ACKNOWLEDGED || exception == STATION_BUSY) {
        return jb_frame_has(response, JB_FINDING_EXCEPTION) ? JB_BUSY : JB_GOOD;
    }
    if (jb_frame_has(response, JB_FINDING_EXCEPTION)) {
        return exception == JB_GATEWAY_HAS_NO_PATH || exception == JB_GATEWAY_TARGET_IS_SILENT
                   ? JB_NO_TARGET
                   : JB_REFUSED;
    }
    return jb_frame_has(response, JB_FINDING_LENGTH_MISMATCH) ? JB_WRONG_LENGTH : JB_GOOD;
}

static void take_response(struct jb_open_entry *open, enum jb_outcome outcome,
                          const struct jb_heard *heard)
{
    const uint32_t remarks = JB_FINDING_BIT(SHORT_GAP) | JB_FINDING_BIT(TWO_MASTERS);
    struct jb_entry *const entry = &open->event.entry;
    open->awaits_response = false;
    entry->traits.outcome = (uint8_t)outcome;
    entry->first = entry->last = heard->start;
    entry->times.latency = jb_time_between(open->event.request_end, heard->start.time);
    entry->symptoms |= heard->frame->findings & ~remarks;
    if (jb_entry_is(entry, JB_FROM_TO(JB_REFUSED, JB_NO_TARGET))) {
        const int exception = heard->frame->exception;
        entry->traits.detail = exception != JB_ABSENT ? (uint16_t)exception : JB_NO_EXCEPTION;
    }
}

static void note_request(struct jb_requests *requests, struct jb_entry *entry,
                         const struct jb_heard *heard)
{
    entry->traits.request = jb_requests_find(requests, heard->frame);
    struct jb_request_kind *const kind = &requests->kinds[entry->traits.request];
    if (entry->traits.request != 0) {
        entry->times.interval = jb_time_between(kind->time, heard->start.time);
        kind->time = heard->start.time;
        kind->sent++;
        kind->wire_bytes += heard->record->length;
        jb_request_bytes_keep(&kind->bytes, heard->record->bytes, heard->record->length);
    }
}

static enum jb_order order_of(const struct jb_frame *frame)
{
    if (!frame->has_link && jb_changes_listening(&frame->asked)) {
        return frame->asked.selector == JB_DIAGNOSTICS_LISTEN_ONLY ? JB_ORDER_MUTE
                                                                   : JB_ORDER_UNMUTE;
    }
    return frame->asked.writes ? JB_ORDER_WRITE : JB_ORDER_NONE;
}

/* A log may leave out the CRC that was on the line. */
static void keep_as_sent(struct jb_request_bytes *request, const struct jb_heard *heard)
{
    const struct jb_record *const record = heard->record;
    jb_request_bytes_keep(request, record->bytes, record->length);
    if (heard->frame->check == JB_CHECK_NONE && heard->wire->strength == JB_STRENGTH_CRC) {
        const uint16_t crc = jb_crc(record->bytes, record->length);
        if (record->length + sizeof crc <= sizeof request->head) {
            request->head[record->length] = (uint8_t)crc;
            request->head[record->length + 1] = (uint8_t)(crc >> 8);
        }
        request->length += sizeof crc;
    }
}

static void follow_request(struct jb_recent *recent, const struct jb_heard *heard)
{
    const struct jb_frame *const frame = heard->frame;
    struct jb_open_entry *const last = jb_recent_current(recent);
    if (last != NULL) {
        const int64_t waited = jb_time_between(last->event.request_end, heard->start.time);
        const bool is_order_unsure = jb_is_order_unsure(heard->settings) && waited != JB_NO_TIME &&
                                     waited < JB_SHORTEST_TIMEOUT;
        last->is_excused |= is_order_unsure || jb_capture_misses_frames(heard->settings);
    }
    struct jb_request_bytes bytes = {0};
    keep_as_sent(&bytes, heard);
    const struct jb_moment start = {frame->time_is_doubtful ? JB_NO_TIME : heard->start.time,
                                    heard->start.record};
    struct jb_open_entry *const open =
        jb_recent_open(recent, frame->station, start, heard->end, &bytes);
    struct jb_entry *const entry = &open->event.entry;
    struct jb_expected_response expected;
    heard->wire->expect_response(&bytes, &expected);
    entry->first = entry->last = heard->start;
    entry->response_length = (uint16_t)expected.length;
    open->awaits_response = !frame->broadcast;
    open->is_excused = frame->is_habit || frame->may_go_unanswered;
    open->event.order = order_of(frame);
    if (!frame->has_link || frame->role == JB_ROLE_POLL) {
        note_request(&recent->history.requests, entry, heard);
    }
    entry->traits.clues |= (frame->role == JB_ROLE_POLL ? JB_POLL : 0U) |
                           (frame->line_error ? JB_MARKED : 0U) |
                           (jb_frame_has(frame, JB_FINDING_DEVICE_LIMIT) ? JB_BREAKS_LIMIT : 0U) |
                           (frame->role_inferred && frame->asked.writes ? JB_COPY_DUE : 0U) |
                           (has_inner_gap(heard) ? JB_GAP_IN_REQUEST : 0U);
    entry->symptoms |= frame->findings & JB_FINDING_BIT(LENGTH_MISMATCH);
    if (frame->check == JB_CHECK_SWAPPED) {
        entry->traits.outcome = JB_SWAPPED_CHECK;
        entry->traits.clues |= JB_BY_MASTER;
        entry->symptoms |= JB_FINDING_BIT(CRC_SWAPPED);
    }
    if (frame->is_habit && !recent->history.stations[frame->station].is_heard) {
        jb_recent_add(recent, JB_EXCUSED, frame->station, heard->start);
    }
}

/* What came in the response's place was not the station's after all. */
static void set_aside(struct jb_recent *recent, struct jb_open_entry *open)
{
    struct jb_entry *const entry = &open->event.entry;
    const struct jb_entry was = *entry;
    entry->traits.clues &= ~(uint32_t)(JB_MARKED | JB_ONE_BIT | JB_IN_FIRST_HALF | JB_INTRUDED);
    entry->traits.detail = 0;
    entry->symptoms = 0;
    const bool is_frame = was.traits.outcome == JB_WRONG_SENDER;
    const enum jb_outcome unreadable = was.traits.outcome == JB_ECHOED ? JB_ECHO : JB_NOISE;
    struct jb_entry *const other =
        &jb_recent_add(recent, is_frame ? JB_UNASKED : unreadable,
                       is_frame ? was.traits.sender : JB_ABSENT, was.first)
             ->event.entry;
    other->traits.clues = was.traits.clues & JB_MARKED;
    other->symptoms = was.symptoms;
    other->heard_length = was.heard_length;
}

static void answer(struct jb_recent *recent, struct jb_open_entry *open,
                   const struct jb_heard *heard)
{
    const struct jb_frame *const frame = heard->frame;
    struct jb_entry *const entry = &open->event.entry;
    const bool had_something = entry->traits.outcome != JB_SILENT;
    open->event.end = heard->end;
    recent->history.stations[frame->station].sends_eot |= frame->role == JB_ROLE_EOT;
    recent->history.has_eot |= frame->role == JB_ROLE_EOT;
    if (jb_entry_has(entry, JB_BY_MASTER)) {
        open->awaits_response = false;
        entry->traits.clues |= frame->role != JB_ROLE_NAK ? JB_ACCEPTED : 0U;
        entry->symptoms |= frame->findings & JB_FINDING_BIT(NAK);
        return;
    }
    if (entry->traits.outcome == JB_STALE) {
        return; /* the master reads the old bytes first */
    }
    if (had_something) {
        set_aside(recent, open);
    }
    entry->traits.sender = JB_ABSENT;
    const enum jb_outcome on_link = frame->role == JB_ROLE_NAK ? JB_NAK : JB_GOOD;
    take_response(open, frame->has_link ? on_link : outcome_of(frame), heard);
    if (open->complaint == JB_EVENT_TIMEOUT && entry->traits.outcome == JB_GOOD) {
        entry->traits.outcome = JB_LATE;
    }
    entry->traits.clues |=
        (frame->line_error ? JB_MARKED : 0U) | (has_inner_gap(heard) ? JB_GAP_IN_RESPONSE : 0U);
    open->is_copy = frame->role_inferred && heard->record->length == open->request.length &&
                    memcmp(heard->record->bytes, open->request.head,
                           JB_MIN(heard->record->length, sizeof open->request.head)) == 0;
    if (entry->traits.attempt == 1 || jb_entry_has(entry, JB_ONE_OF_MANY)) {
        jb_request_note_latency(&recent->history.requests.kinds[entry->traits.request],
                                entry->times.latency);
    }
    struct jb_open_entry *const first =
        jb_recent_at(recent, (size_t)(recent->added - recent->before));
    if (entry->traits.attempt > 1 && first != NULL) {
        first->event.entry.times.retry_latency = entry->times.latency;
    }
}

/* Whether it has the station and function of that request's response, and its length too. */
enum fit { FITS_NOT, FITS_START, FITS_WHOLE };

static enum fit fit_of(const struct jb_open_entry *open, const struct jb_heard *heard)
{
    const struct jb_frame *const frame = heard->frame;
    if (open->event.entry.traits.station !=
            (frame->request != 0 ? frame->station : frame->address) &&
        !(frame->has_link && open->event.entry.traits.station == frame->station)) {
        return FITS_NOT;
    }
    if (frame->has_link || frame->request == open->request_record || open->request.length == 0) {
        return jb_frame_has(frame, JB_FINDING_LENGTH_MISMATCH) && !frame->has_link ? FITS_START
                                                                                   : FITS_WHOLE;
    }
    struct jb_expected_response expected;
    heard->wire->expect_response(&open->request, &expected);
    const size_t length = heard->record->length;
    if (frame->exception != JB_ABSENT) {
        return FITS_WHOLE;
    }
    if (length < expected.identity_length ||
        memcmp(heard->record->bytes + 1, expected.head + 1, expected.identity_length - 1) != 0) {
        return FITS_NOT;
    }
    return expected.length == 0 || expected.length == length ? FITS_WHOLE : FITS_START;
}

/* The request that the master gave up on, and that this answers; or NULL. */
static struct jb_open_entry *find_overdue(struct jb_recent *recent, const struct jb_heard *heard)
{
    struct jb_open_entry *open = NULL;
    for (size_t age = 0; !heard->frame->has_link && (open = jb_recent_at(recent, age)) != NULL;
         age++) {
        if (open != jb_recent_current(recent) && jb_is_overdue(open, heard->start) &&
            fit_of(open, heard) == FITS_WHOLE) {
            return open;
        }
    }
    return NULL;
}

/* The exchange that this answers a second time; or NULL. */
static struct jb_open_entry *find_answered(struct jb_recent *recent, const struct jb_heard *heard)
{
    struct jb_open_entry *open = NULL;
    for (size_t age = 0; !heard->frame->has_link && (open = jb_recent_at(recent, age)) != NULL;
         age++) {
        const int32_t since = jb_time_between(open->event.end, heard->start.time);
        if (since > LATEST_SECOND_RESPONSE || (since == JB_NO_TIME && age > 0)) {
            break;
        }
        if (jb_is_sign_of_life(&open->event.entry) && fit_of(open, heard) == FITS_WHOLE) {
            return open;
        }
    }
    return NULL;
}

static void follow_other_response(struct jb_recent *recent, const struct jb_heard *heard)
{
    const struct jb_frame *const frame = heard->frame;
    struct jb_open_entry *const current = jb_recent_current(recent);
    struct jb_entry *const entry = current != NULL ? &current->event.entry : NULL;
    const bool follows_garbage =
        entry != NULL && jb_entry_is(entry, JB_DAMAGED | JB_FROM_TO(JB_NOISE, JB_OTHER_FORMAT));
    struct jb_open_entry *const answered = find_answered(recent, heard);
    if (follows_garbage && (!jb_is_exchange(entry) || jb_entry_has(entry, JB_BY_MASTER)) &&
        !jb_entry_has(entry, JB_ACCEPTED) && answered == NULL) {
        /* So those bytes were its request. */
        entry->traits.outcome = jb_is_exchange(entry) ? entry->traits.outcome : JB_GARBAGE;
        entry->traits.station = (int16_t)frame->station;
        entry->traits.clues |= JB_BY_MASTER | JB_ACCEPTED;
        current->awaits_response = false;
    } else if (answered != NULL && (frame->findings != 0 || follows_garbage)) {
        struct jb_entry *const twice = &answered->event.entry;
        if (twice->traits.outcome == JB_GOOD ||
            jb_entry_is(twice, JB_FROM_TO(JB_REFUSED, JB_BUSY))) {
            twice->traits.outcome = JB_TWICE;
            twice->first = twice->last = heard->start;
        }
        twice->symptoms |= frame->findings & JB_FINDING_BIT(DUPLICATE_ADDRESS);
    } else if (follows_garbage) {
        entry->traits.clues |= JB_INTRUDED;
    } else if (entry != NULL && current->awaits_response &&
               jb_frame_has(frame, JB_FINDING_WRONG_RESPONDER)) {
        take_response(current, JB_WRONG_SENDER, heard);
        current->event.end = heard->end;
    } else if ((heard->settings->log_facts & JB_LOG_NO_REQUESTS) != 0 &&
               jb_frame_has(frame, JB_FINDING_EXCEPTION)) {
        take_response(jb_recent_add(recent, JB_SILENT, frame->station, heard->start),
                      outcome_of(frame), heard);
    } else if (jb_frame_has(frame, JB_FINDING_UNSOLICITED_RESPONSE) ||
               jb_frame_has(frame, JB_FINDING_LATE_RESPONSE)) {
        jb_recent_add(recent, JB_UNASKED, frame->station, heard->start)->event.entry.symptoms =
            frame->findings;
    }
}

static void follow_response(struct jb_recent *recent, const struct jb_heard *heard)
{
    struct jb_open_entry *const current = jb_recent_current(recent);
    const bool has_room =
        current != NULL &&
        (current->awaits_response ||
         (!jb_entry_has(&current->event.entry, JB_BY_MASTER) &&
          jb_entry_is(&current->event.entry, JB_ONLY(JB_WRONG_SENDER) | JB_ONLY(JB_STALE) |
                                                 JB_FROM_TO(JB_GARBAGE, JB_REGULAR))));
    const enum fit fit = has_room ? fit_of(current, heard) : FITS_NOT;
    /* No station answers a request that it could not read, so an earlier one is likelier. */
    const bool is_sure = fit == FITS_WHOLE && !jb_entry_has(&current->event.entry, JB_BY_MASTER);
    struct jb_open_entry *const overdue = is_sure ? NULL : find_overdue(recent, heard);
    if (has_room && (overdue != NULL || fit == FITS_NOT) &&
        current->event.entry.traits.outcome == JB_SILENT) {
        current->event.entry.traits.sender = (int16_t)heard->frame->address;
    }
    if (overdue != NULL) {
        take_response(overdue, JB_LATE, heard);
        overdue->event.entry.symptoms |= JB_FINDING_BIT(LATE_RESPONSE);
    } else if (fit != FITS_NOT) {
        answer(recent, current, heard);
    } else {
        follow_other_response(recent, heard);
    }
}

/* The master's ACK or NAK of the frame that a poll brought. */
static void follow_receipt(struct jb_entry *entry, const struct jb_frame *frame)
{
    if (frame->role == JB_ROLE_NAK) {
        entry->symptoms |= JB_FINDING_BIT(NAK);
        entry->traits.outcome = entry->traits.outcome == JB_GOOD ? JB_NAK : entry->traits.outcome;
    } else if (jb_entry_is(entry, JB_DAMAGED) && !jb_entry_has(entry, JB_BY_MASTER)) {
        entry->traits.clues |= JB_ACCEPTED;
    }
}

void jb_follow_turns(struct jb_recent *recent, const struct jb_heard *heard)
{
    const struct jb_frame *const frame = heard->frame;
    struct jb_open_entry *const current = jb_recent_current(recent);
    const bool is_receipt = frame->role == JB_ROLE_ACK || frame->role == JB_ROLE_NAK;
    const bool is_placed = frame->station != JB_ABSENT && frame->sender != JB_SENDER_UNKNOWN;
    if (is_placed && frame->sender == JB_SENDER_SLAVE) {
        follow_response(recent, heard);
    } else if (is_placed && !is_receipt && !jb_frame_has(frame, JB_FINDING_ECHO)) {
        follow_request(recent, heard);
    } else if (current != NULL && !is_placed) {
        current->is_excused = true;
    } else if (current != NULL && is_receipt) {
        follow_receipt(&current->event.entry, frame);
    } else if (current != NULL) {
        current->event.request_end = current->event.end = heard->end;
    }
}

static struct jb_open_entry *add_message(struct jb_recent *recent, int station,
                                         struct jb_moment moment, const struct jb_frame *frame)
{
    struct jb_open_entry *const open = jb_recent_add(recent, JB_SILENT, station, moment);
    open->event.entry.traits.clues =
        (frame->has_link ? JB_OVER_LINK : 0U) | (recent->is_over_tcp ? JB_OVER_TCP : 0U);
    open->event.entry.traits.request = recent->last_message[station];
    return open;
}

/* The entry that a message has had since before its pairing was settled; or NULL. */
static struct jb_open_entry *find_message(struct jb_recent *recent, uint64_t request)
{
    struct jb_open_entry *open = NULL;
    for (size_t age = 0; (open = jb_recent_at(recent, age)) != NULL; age++) {
        if (open->request_record == request && open->request.length == 0 &&
            jb_entry_is(&open->event.entry,
                        JB_ONLY(JB_SILENT) | JB_ONLY(JB_MISFRAMED) | JB_ONLY(JB_ECHOED))) {
            break;
        }
    }
    return open;
}

struct jb_open_entry *jb_latest_exchange(struct jb_recent *recent,
                                         const struct jb_latest_request *latest)
{
    if (latest->protocol == NULL || latest->protocol->wire != NULL) {
        return jb_recent_current(recent);
    }
    struct jb_open_entry *open =
        latest->is_answered ? jb_recent_at(recent, 0) : find_message(recent, latest->start.record);
    if (open == NULL && !latest->is_answered) {
        open = add_message(recent, latest->station, latest->start, &(struct jb_frame){0});
        open->awaits_response = true;
    }
    return open != NULL && jb_is_exchange(&open->event.entry) ? open : NULL;
}

void jb_follow_messages(struct jb_recent *recent, const struct jb_heard *heard)
{
    const struct jb_frame *const frame = heard->frame;
    const int64_t now = heard->start.time;
    if (jb_frame_has(frame, JB_FINDING_NO_RESPONSE) &&
        find_message(recent, frame->unanswered) == NULL) {
        const bool has_times = now != JB_NO_TIME && frame->waited != JB_NO_TIME;
        const struct jb_moment asked = {has_times ? JB_MAX(now - frame->waited, 0) : now,
                                        frame->unanswered};
        struct jb_entry *const entry =
            &add_message(recent, frame->unanswered_address, asked, frame)->event.entry;
        entry->symptoms = frame->findings & (JB_FINDING_BIT(NO_RESPONSE) | JB_FINDING_BIT(RETRY));
        entry->times.wait = jb_time_between(0, frame->waited);
    }
    const enum jb_effect effect =
        frame->station != JB_ABSENT ? jb_frame_effect(frame) : JB_EFFECT_NONE;
    if (effect == JB_EFFECT_REQUEST) {
        struct jb_entry entry = jb_entry_at(JB_SILENT, frame->station, heard->start);
        note_request(&recent->history.requests, &entry, heard);
        recent->last_message[frame->station] = entry.traits.request;
    }
    if (effect == JB_EFFECT_NONE || effect == JB_EFFECT_REQUEST) {
        return;
    }
    const bool was_overtaken = jb_frame_has(frame, JB_FINDING_LATE_RESPONSE);
    struct jb_open_entry *open =
        was_overtaken || recent->has_complaints ? find_message(recent, frame->request) : NULL;
    const bool is_late = was_overtaken || (open != NULL && open->complaint == JB_EVENT_TIMEOUT);
    if (open != NULL && open->event.entry.traits.outcome == JB_ECHOED) {
        jb_recent_add(recent, JB_ECHO, frame->station, open->event.entry.first);
        open = find_message(recent, frame->request);
    }
    open = open != NULL ? open : add_message(recent, frame->station, heard->start, frame);
    if (frame->asked.known) {
        open->event.entry.traits.request = jb_requests_find(&recent->history.requests, frame);
        recent->history.requests.kinds[open->event.entry.traits.request].wire_bytes +=
            heard->record->length;
    }
    const enum jb_outcome unpaired =
        effect == JB_EFFECT_WRONG_RESPONSE ? JB_WRONG_SENDER : JB_UNASKED;
    const bool is_unpaired =
        effect == JB_EFFECT_WRONG_RESPONSE || jb_frame_has(frame, JB_FINDING_UNSOLICITED_RESPONSE);
    const enum jb_outcome paired = is_late ? JB_LATE : outcome_of(frame);
    take_response(open, is_unpaired ? unpaired : paired, heard);
    open->event.entry.times.latency = jb_time_between(0, frame->latency);
}
