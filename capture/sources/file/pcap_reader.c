#include "capture/sources/file/pcap_reader.h"

#include "capture/system/signals.h"

#include <pcap/pcap.h>
#include <stdio_ext.h>

bool is_pcap(const uint8_t *start, size_t length)
{
    static const char magics[][5] = {"\xD4\xC3\xB2\xA1", "\xA1\xB2\xC3\xD4", "\x4D\x3C\xB2\xA1",
                                     "\xA1\xB2\x3C\x4D", "\x0A\x0D\x0D\x0A"};
    for (size_t i = 0; length >= 4 && i < JB_COUNT(magics); i++) {
        if (memcmp(start, magics[i], 4) == 0) {
            return true;
        }
    }
    return false;
}

/* libpcap wants a FILE, and a pipe cannot give back the bytes that told its kind. */
static ssize_t hand_to_libpcap(void *cookie, char *buffer, size_t size)
{
    struct input *const input = cookie;
    const size_t available = input_fill(input, 1);
    size = JB_MIN(size, available);
    memcpy(buffer, input_bytes(input), size);
    input_take(input, size);
    return (ssize_t)size;
}

/* Our own records are frames already, even where an editor has cut off the settings. */
static bool is_own_record(const struct jb_record *record)
{
    return jb_record_is_own_status(record) ||
           (jb_record_has_end_time(record) && record->tag != JB_TAG_STATUS &&
            record->tag != JB_TAG_COMPLETE);
}

/* Another tool's record is often a piece of a frame, or several: it is treated as one read. */
static void feed_foreign_record(struct reading *reading, const struct jb_record *record)
{
    if (record->tag == JB_TAG_LOSS || record->tag == JB_TAG_OVERFLOW) {
        const struct jb_status loss = {.event = JB_EVENT_LOST,
                                       .text = "the capture reports a loss"};
        intake_event(&reading->intake, &loss, record->start);
    }
    intake_feed(
        &reading->intake,
        &(struct chunk){.time = record->start, .bytes = record->bytes, .length = record->length});
}

static void read_packets(struct reading *reading, pcap_t *capture, bool has_header)
{
    struct pcap_pkthdr *header = NULL;
    const u_char *packet = NULL;
    unsigned long long count = 0;
    unsigned long long cut_short = 0;
    bool is_own = false;
    int state = 0;
    while (recorder_wants_more(reading->recorder) &&
           (state = pcap_next_ex(capture, &header, &packet)) == 1) {
        const int64_t time = (uint32_t)header->ts.tv_sec * JB_SECOND + (uint32_t)header->ts.tv_usec;
        struct jb_record record = {time, time, JB_TAG_COMPLETE, packet, header->caplen};
        const bool is_readable =
            !has_header || jb_record_unpack(&record, time, packet, header->caplen);
        cut_short += !is_readable || header->caplen < header->len;
        record.length = is_readable ? JB_MIN(record.length, JB_MAX_RECORD) : 0;
        is_own = count++ == 0 ? has_header && is_own_record(&record) : is_own;
        if (is_own) {
            recorder_put(reading->recorder, &record, NULL);
        } else {
            feed_foreign_record(reading, &record);
        }
    }
    if (cut_short > 0) {
        say(reading->messages,
            "%s: %llu records were cut short when it was made, so bytes are missing",
            reading->input.name, cut_short);
    }
    if (state == PCAP_ERROR && recorder_wants_more(reading->recorder) &&
        signals_stop_count() == 0) {
        if (reading->input.at_end) {
            say(reading->messages, "%s is cut off after record %llu; the whole records were read",
                reading->input.name, count);
        } else {
            fail(reading->error, "%s is damaged after record %llu: %s", reading->input.name, count,
                 pcap_geterr(capture));
        }
    }
}

void read_pcap(struct reading *reading)
{
    char cause[PCAP_ERRBUF_SIZE] = "out of memory";
    FILE *const stream =
        fopencookie(&reading->input, "r", (cookie_io_functions_t){.read = hand_to_libpcap});
    pcap_t *const capture = stream != NULL ? pcap_fopen_offline(stream, cause) : NULL;
    if (capture == NULL) {
        fail(reading->error, "%s starts like a capture but cannot be read: %s", reading->input.name,
             cause);
        if (stream != NULL) {
            (void)fclose(stream);
        }
        return;
    }
    __fsetlocking(stream, FSETLOCKING_BYCALLER);
    const int link_type = pcap_datalink(capture);
    if (link_type == JB_LINK_TYPE || (link_type >= DLT_USER0 && link_type <= DLT_USER15)) {
        read_packets(reading, capture, link_type == JB_LINK_TYPE);
    } else {
        fail(reading->error, "%s is a capture of %s, not of a serial line: open it in Wireshark",
             reading->input.name, pcap_datalink_val_to_description_or_dlt(link_type));
    }
    pcap_close(capture);
}
