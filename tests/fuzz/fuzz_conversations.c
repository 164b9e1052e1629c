/* Whole conversations, with faults that repeat, through the summary, its words and the report. */
#include "capture/views/report/report.h"
#include "dissectors/protocols/jbus/crc.h"
#include "tests/fuzz/fuzzing.h"

#include <stdlib.h>

enum {
    MOST_RECORDS = 1500,
    MOST_STEPS = 8,
    CHARACTER = 1042, /* microseconds, at 9600 baud */
};

enum mishap {
    NONE,
    MISSING,
    FLIPPED,
    FIRST_LOST,
    LAST_LOST,
    LAST_HIGH,
    CUT,
    CONSTANT_CHECK,
    GARBLED,
    MARKED,
    TWICE,
    AFTER_STRAY,
    REFUSED,
    FROM_ANOTHER,
    JAMMED,
    AFTER_LOSS,
    MISHAP_COUNT,
};

struct conversation {
    struct jb_analyzer analyzer;
    struct bus_totals bus;
    struct report *report;
    uint64_t number;
    int64_t now; /* 0 throughout where there are no times */
    uint32_t chance;
};

struct message {
    uint8_t bytes[JB_MAX_FRAME];
    size_t length;
};

/* One exchange of the master's cycle. */
struct step {
    uint8_t station;
    uint8_t kind;
    uint8_t mishaps; /* of the request, and of the reply */
    uint8_t rarity;
    uint8_t delays; /* before the reply, and after it */
};

static uint8_t roll(struct conversation *talk)
{
    talk->chance = talk->chance * 1664525U + 1013904223U;
    return (uint8_t)(talk->chance >> 24);
}

static void put(struct conversation *talk, struct jb_record record)
{
    if (talk->number == MOST_RECORDS) {
        return;
    }
    record.start = talk->now;
    talk->now += talk->now != 0 ? (int64_t)record.length * CHARACTER : 0;
    record.end = talk->now;
    struct jb_frame frame;
    jb_analyze(&talk->analyzer, ++talk->number, &record, &frame);
    const struct shown_record shown = {.record = &record,
                                       .frame = &frame,
                                       .store = talk->bus.store,
                                       .changes = jb_store_see(talk->bus.store, &record, &frame)};
    jb_summary_add(talk->bus.summary, &record, &frame);
    report_see(talk->report, &shown);
}

static void put_status(struct conversation *talk, enum jb_event event)
{
    const struct jb_status status = {.event = event,
                                     .settings = {.line = {9600, JB_FORMAT_8N1},
                                                  .untimed = talk->now == 0,
                                                  .timing = (enum jb_timing)(talk->chance % 3)}};
    char storage[JB_STATUS_PAYLOAD_SIZE];
    put(talk, jb_status_record(&status, talk->now, &JB_TEXT_IN(storage)));
}

static void seal(struct message *message)
{
    const uint16_t crc = jb_crc(message->bytes, message->length);
    message->bytes[message->length++] = (uint8_t)crc;
    message->bytes[message->length++] = (uint8_t)(crc >> 8);
}

/* Returns the tag that the segmenter would give it. */
static uint8_t spoil(struct conversation *talk, struct message *message, enum mishap mishap,
                     uint8_t tag)
{
    switch (mishap) {
    case FLIPPED:
        message->bytes[roll(talk) % message->length] ^= (uint8_t)(1U << roll(talk) % 8);
        return tag;
    case FIRST_LOST:
        memmove(message->bytes, message->bytes + 1, --message->length);
        return JB_TAG_NOISE;
    case LAST_LOST:
        message->length--;
        return tag;
    case LAST_HIGH:
        message->bytes[message->length - 1] = UINT8_MAX;
        return tag;
    case CUT:
        message->length = JB_MIN(message->length - 2, 16);
        return tag;
    case CONSTANT_CHECK:
        memset(message->bytes + message->length - 2, 0x5A, 2);
        return tag;
    case JAMMED:
    case GARBLED:
        message->length = mishap == JAMMED ? JB_MAX_FRAME : 1U + roll(talk) % 24;
        for (size_t i = talk->chance % 3; i < message->length; i++) {
            message->bytes[i] = roll(talk);
        }
        return JB_TAG_FRAMING_ERROR;
    default:
        return mishap == MARKED ? JB_TAG_PARITY_ERROR : tag;
    }
}

static void send(struct conversation *talk, struct message message, enum mishap mishap, uint8_t tag)
{
    if (mishap == REFUSED) {
        message.bytes[1] |= 0x80;
        message.bytes[2] = (uint8_t)(1 + talk->analyzer.settings.timing * 5);
        message.length = 3;
    }
    message.bytes[0] = (uint8_t)(message.bytes[0] + (mishap == FROM_ANOTHER));
    seal(&message);
    if (mishap == AFTER_STRAY) {
        put(talk,
            (struct jb_record){.tag = JB_TAG_NOISE, .bytes = (const uint8_t[]){0}, .length = 1});
    } else if (mishap == AFTER_LOSS) {
        put_status(talk, (enum jb_event)(roll(talk) % JB_EVENT_COUNT));
    }
    tag = spoil(talk, &message, mishap, tag);
    for (int copies = (mishap != MISSING) + (mishap == TWICE); copies > 0; copies--) {
        put(talk, (struct jb_record){.tag = tag, .bytes = message.bytes, .length = message.length});
    }
}

static void pause_for(struct conversation *talk, unsigned code)
{
    talk->now += talk->now != 0 ? (INT64_C(1) << (9 + code + code / 4 * (code / 8) * 3)) : 0;
}

static void play(struct conversation *talk, struct step step)
{
    const uint8_t count = (uint8_t)(1 + step.kind / 4 * 2);
    struct message request = {{step.station, step.kind % 4 == 0 ? 6 : 3, 0, step.kind, 0, count},
                              6};
    struct message reply = request;
    if (request.bytes[1] == 3) {
        reply.bytes[2] = (uint8_t)(2 * count);
        reply.bytes[4] = roll(talk);
        reply.length = 3U + reply.bytes[2];
    }
    const bool strikes = roll(talk) >= step.rarity;
    send(talk, request, strikes ? (enum mishap)(step.mishaps >> 4) : NONE, JB_TAG_MASTER);
    pause_for(talk, step.delays >> 4);
    send(talk, reply, strikes ? (enum mishap)(step.mishaps % MISHAP_COUNT) : NONE, JB_TAG_SLAVE);
    pause_for(talk, step.delays & 15U);
}

static void check_views(struct conversation *talk)
{
    static char storage[SUMMARY_TEXT_CAPACITY];
    struct jb_text text = JB_TEXT_IN(storage);
    struct bus_totals bus = talk->bus;
    REQUIRE(bus_totals_conclude(&bus, 1));
    require_sound(bus.diagnosis);
    const struct jb_capture_results results = {bus.diagnosis, bus.traffic};
    bus.comparison = jb_compare(results, results);
    REQUIRE(bus.comparison != NULL && bus.comparison->request_count == 0);
    summary_text(&text, &bus, 1, bus.view);
    summary_json(&text, &bus, 1);
    require_printable(text.data, text.length);
    char *page = NULL;
    size_t size = 0;
    REQUIRE(report_to_html(talk->report, &bus, 1, &page, &size));
    bus_totals_release(&bus, 1);
    require_printable(page, size);
    free(page);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const int64_t starts[] = {0, JB_SECOND, INT64_C(1790000000) * JB_SECOND};
    static const struct view_options view;
    static struct jb_notes no_notes;
    static struct conversation talk;
    struct supply supply = {data, size};
    struct error error = {0};
    talk.number = 0;
    talk.chance = take_byte(&supply);
    talk.now = starts[take_byte(&supply) % JB_COUNT(starts)];
    talk.bus = (struct bus_totals){.summary = jb_summary_create(0),
                                   .store = jb_store_create(JB_STORE_EVERYTHING),
                                   .view = &view,
                                   .notes = &no_notes,
                                   .fit = jb_fit_create()};
    talk.report = report_create(&view, &error);
    jb_analyzer_init(&talk.analyzer, JB_PROTOCOL_AUTO, &(struct jb_device_table){0});
    put_status(&talk, JB_EVENT_SETTINGS);
    while (supply.size > 0 && talk.number < MOST_RECORDS) {
        struct step cycle[MOST_STEPS] = {0};
        const size_t steps = 1U + take_byte(&supply) % MOST_STEPS;
        const unsigned rounds = 1U + take_byte(&supply) % 64;
        take_bytes(&supply, (uint8_t *)cycle, steps * sizeof cycle[0]);
        for (size_t i = 0; i < rounds * steps; i++) {
            play(&talk, cycle[i % steps]);
        }
    }
    check_views(&talk);
    report_destroy(talk.report);
    jb_store_destroy(talk.bus.store);
    jb_fit_destroy(talk.bus.fit);
    free(talk.bus.summary);
    jb_analyzer_release(&talk.analyzer);
    return 0;
}
