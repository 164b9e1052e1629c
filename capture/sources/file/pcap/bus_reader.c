#include "capture/sources/file/pcap/bus_reader.h"

#include "dissectors/analysis/coverage.h"

/* Our own records are frames already, even where an editor has cut off the settings. */
static bool is_own_record(const struct jb_record *record)
{
    return jb_record_is_own_status(record) ||
           (jb_record_has_end_time(record) && record->tag != JB_TAG_STATUS &&
            record->tag != JB_TAG_COMPLETE);
}

static enum direction direction_of(uint8_t tag)
{
    /* To other tools these are the start and the end of sending and of receiving. */
    static const enum direction directions[] = {
        DIRECTION_UNKNOWN, DIRECTION_SENT, DIRECTION_RECEIVED, DIRECTION_SENT, DIRECTION_RECEIVED};
    return tag < JB_COUNT(directions) ? directions[tag] : DIRECTION_UNKNOWN;
}

/* Another tool's record is often a piece of a frame, or several: it is treated as one read. */
static void take_as_read(struct bus_reader *bus, const struct jb_record *record)
{
    const bool has_line_error = jb_tag_is_line_error(record->tag);
    if (record->tag == JB_TAG_LOSS || record->tag == JB_TAG_OVERFLOW) {
        log_feed_lose(bus->feed, "the capture reports a loss");
    }
    log_feed_add(bus->feed, &(struct log_read){.time = record->start,
                                               .direction = direction_of(record->tag),
                                               .bytes = record->bytes,
                                               .length = record->length,
                                               .has_line_error = has_line_error,
                                               .starts_line = true});
}

static void reframe_event(struct bus_reader *bus, const struct jb_record *record)
{
    struct jb_status status;
    jb_status_read(&status, record);
    if (status.event == JB_EVENT_SETTINGS) {
        bus->is_untimed = status.settings.untimed;
        bus_stream_adopt(bus->stream, &status, record->start);
    } else {
        bus_stream_event(bus->stream, &status, bus->is_untimed ? JB_NO_TIME : record->start);
    }
}

/* No segmenter can find a frame that a log gave without its check, or tell who logged it. */
static struct whole_frame as_whole_frame(const struct bus_reader *bus,
                                         const struct jb_record *record)
{
    const bool has_sender = record->tag == JB_TAG_MASTER || record->tag == JB_TAG_SLAVE;
    const enum jb_sender sender = record->tag == JB_TAG_SLAVE ? JB_SENDER_SLAVE : JB_SENDER_MASTER;
    const enum jb_protocol_id stated = bus->stream->settings.protocol;
    if (!has_sender || record->length > JB_MAX_FRAME ||
        !(record->is_overheard || jb_log_omits_check(bus->stream->settings.log_facts, sender))) {
        return (struct whole_frame){0};
    }
    return (struct whole_frame){stated != JB_PROTOCOL_AUTO ? stated : jb_usual_protocol()->id,
                                sender, record->is_overheard};
}

static void reframe(struct bus_reader *bus, const struct jb_record *record)
{
    if (record->length == 0 || jb_record_is_own_status(record)) {
        reframe_event(bus, record);
        return;
    }
    if (bus->stream->settings.two_wires &&
        (record->tag == JB_TAG_MASTER || record->tag == JB_TAG_SLAVE) &&
        bus->wire != (record->tag == JB_TAG_SLAVE)) {
        bus->wire = record->tag == JB_TAG_SLAVE;
        bus_stream_signal(bus->stream, BUS_TURNS_AROUND);
    }
    const int64_t end = jb_record_has_end_time(record) ? record->end : record->start;
    bus_stream_read(bus->stream,
                    &(struct chunk){.time = bus->is_untimed ? JB_NO_TIME : end,
                                    .wire = bus->wire,
                                    .bytes = record->bytes,
                                    .length = record->length,
                                    .whole = as_whole_frame(bus, record)},
                    jb_tag_is_line_error(record->tag));
}

/* Captures that were joined end to end can change from one maker to another. */
static void notice_maker(struct bus_reader *bus, const struct jb_record *record,
                         const struct jb_placement *placement, bool has_header)
{
    bool is_own = jb_record_is_own_status(record);
    if (placement->is_first) {
        is_own = has_header && (placement->is_own || is_own_record(record));
    } else if (bus->is_own) {
        is_own = record->tag != JB_TAG_COMPLETE;
    }
    if (is_own && !bus->is_own) {
        log_feed_release(bus->feed);
    }
    bus->is_own = is_own;
}

/* What was made from a network's packets has no reads, and its connections must stay apart. */
static bool wants_reframing(struct bus_reader *bus, const struct jb_record *record)
{
    if (!bus->stream->reading->options.reframe) {
        return false;
    }
    struct jb_status status;
    jb_status_read(&status, record);
    if (status.event == JB_EVENT_SETTINGS) {
        bus->is_from_network = jb_is_from_network(&status.settings);
    }
    return !bus->is_from_network;
}

static void take_own(struct bus_reader *bus, const struct jb_record *record)
{
    bus->last_time = record->end;
    if (wants_reframing(bus, record)) {
        reframe(bus, record);
    } else if (record->missing > 0) {
        struct jb_record piece = *record;
        piece.tag = JB_TAG_NOISE; /* as a frame it would seem damaged */
        bus_stream_record(bus->stream, &piece);
    } else {
        bus_stream_record(bus->stream, record);
    }
}

void bus_reader_take(struct bus_reader *bus, const struct jb_record *record,
                     const struct jb_placement *placement, bool has_header)
{
    notice_maker(bus, record, placement, has_header);
    if (record->missing > 0) {
        log_feed_release(bus->feed);
        bus_stream_begin(bus->stream);
        bus_stream_signal(bus->stream, BUS_IS_CUT_SHORT);
    }
    if (record->comments != NULL && (!bus->is_own || bus->stream->reading->options.reframe)) {
        log_feed_add_comments(bus->feed, record->comments);
    }
    if (bus->is_own) {
        if (placement->breaks_exchanges) {
            bus_stream_signal(bus->stream, BUS_BREAKS);
        }
        if (placement->settings != NULL) {
            take_own(bus, placement->settings);
        }
        take_own(bus, record);
    } else {
        take_as_read(bus, record);
    }
    if (record->missing > 0) {
        log_feed_release(bus->feed);
        bus_stream_signal(bus->stream, BUS_BREAKS);
    }
}

void bus_reader_add_event(struct bus_reader *bus, enum jb_event event, const char *text)
{
    if (bus->is_own) {
        struct jb_status status = {.event = event};
        char storage[JB_STATUS_PAYLOAD_SIZE];
        struct jb_text payload = JB_TEXT_IN(storage);
        jb_status_set_text(status.text, text);
        const struct jb_record record = jb_status_record(&status, bus->last_time, &payload);
        take_own(bus, &record);
    } else if (event == JB_EVENT_LOST) {
        log_feed_lose(bus->feed, text);
    }
}
