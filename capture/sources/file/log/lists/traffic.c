#include "capture/sources/file/log/lists/traffic.h"

#include "capture/sources/file/log/lists/proof.h"
#include "capture/sources/file/log/lists/selection.h"
#include "capture/sources/file/log/text/scan.h"
#include "dissectors/model/strings.h"
#include "dissectors/protocols/jbus/binary.h"

/* Room for a stack trace. What comes later must name Modbus. */
enum { LINES_TO_COMPLAINT = 40 };

/* The page's chain holds the spans of one direction's turn. So much of it has been passed on. */
struct turn {
    struct traffic *traffic;
    struct page *page;
    uint32_t index;
    uint32_t at;
};

static int64_t plain_seconds(const char *text, const char *end)
{
    int64_t time = JB_NO_TIME;
    text += strspn(text, "[(+\" \t");
    const char *const rest = text[count_digits(text)] == '.' && is_digit(*text)
                                 ? scan_seconds(text, false, &time)
                                 : NULL;
    return rest != NULL && rest < end && *rest != '.' && !is_in_word(rest[*rest == 's'])
               ? time
               : JB_NO_TIME;
}

static int64_t time_of(struct turn *turn, const struct span *span)
{
    const struct page *const page = turn->page;
    int64_t time = JB_NO_TIME;
    if (span->stamp_at != 0) {
        scan_stamp(page->text + span->stamp_at - 1, &turn->traffic->clock, &time);
        return time;
    }
    time = plain_seconds(page->text + page->lines[span->line].at, page->text + span->at);
    if (time == JB_NO_TIME && span->heading != 0) {
        time = plain_seconds(page->text + page->lines[span->heading - 1].at, page->text + span->at);
    }
    return time;
}

static const struct span *current_span(const struct turn *turn)
{
    return &turn->page->spans[turn->page->chain.spans[turn->index]];
}

static void pass_on(struct turn *turn, uint32_t end, struct whole_frame whole, bool is_echo)
{
    const struct chain *const chain = &turn->page->chain;
    const uint32_t first_index = turn->index;
    while (chain->starts[turn->index + 1] < end) {
        turn->index++;
    }
    const struct span *const span = current_span(turn);
    const bool is_directed = !span->goes_on || whole.protocol != JB_PROTOCOL_AUTO;
    /* An echo comes while its request is sent, however late it is read. */
    const struct log_read read = {
        .time = is_echo ? turn->traffic->request_time : time_of(turn, span),
        .direction = whole.is_overheard ? DIRECTION_SENT
                     : is_directed      ? span->direction
                                        : DIRECTION_UNKNOWN,
        .is_own_sending = span->direction == DIRECTION_SENT &&
                          turn->traffic->master == DIRECTION_SENT &&
                          shape_of(turn->page, span)->hint.kind != HINT_ARROW,
        .bytes = chain->bytes + turn->at,
        .length = end - turn->at,
        .starts_line = turn->at == chain->starts[first_index] &&
                       !(span->goes_on && turn->page->lines[span->line].is_later_piece),
        .whole = whole};
    turn->traffic->request_time =
        span->direction == DIRECTION_SENT ? read.time : turn->traffic->request_time;
    log_feed_add(turn->traffic->feed, &read);
    turn->at = end;
    turn->index += end == chain->starts[turn->index + 1];
}

/* Where a log has a byte on each line, those of one frame and one time make one read. */
static uint32_t end_of_read(struct turn *turn, uint32_t end)
{
    const struct page *const page = turn->page;
    const struct chain *const chain = &page->chain;
    const struct span *span = current_span(turn);
    uint32_t index = turn->index + 1;
    const int64_t time = span->length == 1 ? time_of(turn, span) : JB_NO_TIME;
    while (span->length == 1 && span->evidence.proven == 1 && !span->ends_frame &&
           chain->starts[index] < end) {
        span = &page->spans[chain->spans[index]];
        if (time_of(turn, span) != time) {
            break;
        }
        index++;
    }
    return JB_MIN(end, chain->starts[index]);
}

static void pass_on_bytes(struct turn *turn, uint32_t end)
{
    while (turn->at < end) {
        pass_on(turn, end_of_read(turn, end), (struct whole_frame){0}, false);
    }
}

static bool is_last_request(const struct traffic *traffic, const uint8_t *bytes, size_t length)
{
    /* The log may have shown it without its CRC. */
    const size_t known = traffic->request_length;
    return known > 0 && (length == known || length == known + JB_TRAILER_SIZE) &&
           memcmp(bytes, traffic->request, known) == 0;
}

static void note_request(struct traffic *traffic, const uint8_t *bytes, size_t length)
{
    traffic->request_length = length <= sizeof traffic->request ? length : 0;
    memcpy(traffic->request, bytes, traffic->request_length);
}

static void pass_on_message(struct turn *turn)
{
    struct traffic *const traffic = turn->traffic;
    const struct span *const span = current_span(turn);
    const uint8_t *const bytes = turn->page->chain.bytes + turn->at;
    const size_t length = span->message_length;
    enum jb_sender sender = jb_whole_message(bytes, length).sender;
    if (sender == JB_SENDER_UNKNOWN) {
        const bool responds = span->direction == DIRECTION_UNKNOWN
                                  ? is_last_request(traffic, bytes, length)
                                  : span->direction == DIRECTION_RECEIVED;
        sender = responds ? JB_SENDER_SLAVE : JB_SENDER_MASTER;
    }
    note_request(traffic, bytes, sender == JB_SENDER_MASTER ? length : 0);
    pass_on(turn, turn->at + (uint32_t)length,
            (struct whole_frame){jb_usual_protocol()->id, sender, false}, false);
}

/* The response to a write has the bytes of its request. Only a further frame tells the two apart.
 */
static bool is_request_heard(const struct traffic *traffic, const uint8_t *bytes, size_t available,
                             struct jb_lone_frame frame, bool is_first)
{
    if (frame.sender != JB_SENDER_UNKNOWN) {
        return frame.sender == JB_SENDER_MASTER;
    }
    const uint8_t *const next = bytes + frame.length;
    const size_t left = available - frame.length;
    if (is_last_request(traffic, bytes, frame.length)) {
        return is_first &&
               (traffic->has_echo ||
                (left > 0 && jb_lone_frame_at(next, left, 0).length > 0 && next[0] == bytes[0]));
    }
    return left >= frame.length && memcmp(next, bytes, frame.length) == 0;
}

/* Takes the requests out of what a master has received: its own echo, and another master's. */
static void pass_on_received(struct turn *turn)
{
    struct traffic *const traffic = turn->traffic;
    const struct chain *const chain = &turn->page->chain;
    const uint32_t length = chain_length(chain);
    /* "Read" may just be the name of a request. */
    const bool is_sure = shape_of(turn->page, current_span(turn))->hint.kind != HINT_LOOSE;
    bool is_first = true;
    for (uint32_t at = 0; at < length;) {
        const uint8_t *const bytes = chain->bytes + at;
        const struct jb_lone_frame frame = jb_lone_frame_at(
            bytes, length - at, is_first && at == 0 ? JB_MIN(traffic->request_length, length) : 0);
        const bool is_echo = is_first && is_last_request(traffic, bytes, frame.length);
        if (frame.length > 0 &&
            (is_echo || (is_sure && jb_protocol(frame.protocol)->takes_turns)) &&
            is_request_heard(traffic, bytes, length - at, frame, is_first)) {
            traffic->has_echo = traffic->has_echo || is_echo;
            note_request(traffic, bytes, frame.length);
            pass_on_bytes(turn, at);
            pass_on(turn, at + (uint32_t)frame.length,
                    (struct whole_frame){frame.protocol, JB_SENDER_MASTER, true}, is_echo);
        }
        is_first = is_first && frame.length == 0;
        at += (uint32_t)JB_MAX(frame.length, 1);
    }
    pass_on_bytes(turn, length);
}

/* Its last frame, since those before it went unanswered. */
static void note_sent(struct traffic *traffic, const struct page *page)
{
    const struct chain *const chain = &page->chain;
    uint32_t index = chain->count - 1;
    while (index > 0 && page->spans[chain->spans[index]].evidence.aligned_frames == 0) {
        index--;
    }
    note_request(traffic, chain->bytes + chain->starts[index],
                 chain_length(chain) - chain->starts[index]);
}

static void pass_on_turn(struct traffic *traffic, struct page *page, bool has_messages)
{
    const struct chain *const chain = &page->chain;
    struct turn turn = {traffic, page, 0, 0};
    if (chain->count == 0) {
        return;
    }
    const enum direction direction = current_span(&turn)->direction;
    if (direction == DIRECTION_RECEIVED && traffic->overhears && !has_messages) {
        pass_on_received(&turn);
    }
    while (turn.index < chain->count) {
        const size_t length = current_span(&turn)->message_length;
        if (length != 0 && turn.at + length <= chain_length(chain)) {
            pass_on_message(&turn);
        } else if (current_span(&turn)->is_odd_request) {
            pass_on(&turn, chain->starts[turn.index + 1],
                    (struct whole_frame){jb_usual_protocol()->id, JB_SENDER_MASTER, false}, false);
        } else {
            pass_on(&turn, end_of_read(&turn, chain_length(chain)), (struct whole_frame){0}, false);
        }
    }
    if (direction == DIRECTION_SENT && !has_messages) {
        note_sent(traffic, page);
    }
}

/* Some programs complain of each part of a response, until it is whole. */
static bool goes_on(const struct span *span, const struct span *next)
{
    if (next == NULL || span->direction == DIRECTION_SENT) {
        return false;
    }
    return span->direction == DIRECTION_RECEIVED
               ? next->direction == DIRECTION_RECEIVED
               : next->evidence.aligned_frames == 0 ||
                     (span->evidence.proven > 0 && !span->ends_frame);
}

static bool asks(const struct span *span)
{
    return span->direction == DIRECTION_SENT ||
           (span->direction == DIRECTION_UNKNOWN && span->evidence.requests > 0);
}

static struct complaint scan_lines(struct last_bytes *last, const struct page *page, uint32_t line,
                                   uint32_t end)
{
    for (; line < end && last->is_open; line++) {
        const char *const text = page->text + page->lines[line].at;
        const unsigned long number = page->lines[line].number;
        const bool is_related =
            number < last->line + LINES_TO_COMPLAINT || jb_find_any_case(text, "modbus") != NULL;
        const enum jb_event event =
            is_related ? complaint_in(text, last->aftermath) : JB_EVENT_UNKNOWN;
        if (event != JB_EVENT_UNKNOWN) {
            last->is_open = false;
            last->is_incomplete = jb_find_any_case(text, "incomplete") != NULL;
            return (struct complaint){event, number};
        }
    }
    return (struct complaint){0};
}

/* What the program says after this span, and before any more bytes. */
static struct complaint find_complaint(struct traffic *traffic, const struct page *page,
                                       const struct span *span, uint32_t end_line)
{
    const struct span *next = span + 1;
    const struct span *const end = page->spans + page->lines[end_line].first_span;
    while (next < end && next->use != USE_READ) {
        next++;
    }
    next = next < end ? next : NULL;
    const bool is_intact = span->evidence.proven == span->length;
    const bool is_open = !goes_on(span, next) && traffic->master != DIRECTION_RECEIVED &&
                         !(is_intact && jb_log_omits_a_direction(traffic->facts));
    const enum aftermath answered = is_intact ? AFTER_GOOD_BYTES : AFTER_BAD_BYTES;
    const enum aftermath aftermath =
        asks(span) && (next == NULL || asks(next)) ? AFTER_REQUEST : answered;
    /* An error message may quote the bytes itself, or all the last exchanges. */
    const bool may_be_quoted = aftermath != AFTER_GOOD_BYTES || is_in_history(page, span);
    /* Where it is all that the log has, the message may start on the line before. */
    const bool may_be_wrapped = !traffic->has_bytes && next == NULL && span->line > 0 &&
                                span->direction == DIRECTION_RECEIVED && !is_intact;
    traffic->has_bytes = true;
    traffic->last = (struct last_bytes){is_open, aftermath, page->lines[span->line].number, false};
    const struct complaint found =
        scan_lines(&traffic->last, page, span->line + !may_be_quoted - may_be_wrapped,
                   next != NULL ? next->line : end_line);
    /* pymodbus says that a response is incomplete, and only then shows it. */
    if (traffic->last.is_incomplete && asks(span) && next != NULL &&
        next->direction == DIRECTION_RECEIVED) {
        traffic->announced = (struct complaint){JB_EVENT_REJECTED, found.line};
        return (struct complaint){0};
    }
    const struct complaint announced = is_intact ? (struct complaint){0} : traffic->announced;
    traffic->announced = (struct complaint){0};
    return found.event != JB_EVENT_UNKNOWN ? found : announced;
}

void traffic_note_text(struct traffic *traffic, const char *text)
{
    if ((traffic->facts & JB_LOG_UNPLACED_FAILURE) != 0) {
        return;
    }
    /* A slave waits in vain whenever another is asked. */
    const enum jb_event event = complaint_in(text, AFTER_GOOD_BYTES);
    if (event == JB_EVENT_REJECTED ||
        (event == JB_EVENT_TIMEOUT && traffic->master != DIRECTION_RECEIVED)) {
        traffic->facts |= JB_LOG_UNPLACED_FAILURE;
    }
}

void traffic_pass_on(struct traffic *traffic, struct page *page, uint32_t end_line)
{
    enum direction direction = DIRECTION_UNKNOWN;
    bool has_messages = false;
    const struct complaint of_page_before =
        scan_lines(&traffic->last, page, 0, JB_MIN(page_first_line_read(page), end_line));
    if (of_page_before.event != JB_EVENT_UNKNOWN) {
        log_feed_complain(traffic->feed, of_page_before);
    }
    chain_clear(&page->chain);
    for (uint32_t i = 0; i < page->lines[end_line].first_span; i++) {
        const struct span *const span = &page->spans[i];
        if (span->use != USE_READ) {
            continue;
        }
        if (span->direction != direction) {
            pass_on_turn(traffic, page, has_messages);
            chain_clear(&page->chain);
            has_messages = false;
        }
        direction = span->direction;
        has_messages = has_messages || span->message_length != 0;
        chain_add(page, i);
        const struct complaint complaint = find_complaint(traffic, page, span, end_line);
        if (complaint.event != JB_EVENT_UNKNOWN) {
            pass_on_turn(traffic, page, has_messages);
            chain_clear(&page->chain);
            has_messages = false;
            log_feed_complain(traffic->feed, complaint);
        }
    }
    pass_on_turn(traffic, page, has_messages);
}
