#include "dissectors/alerts/alerts.h"

#include "dissectors/alerts/alarms.h"
#include "dissectors/alerts/findings.h"
#include "dissectors/alerts/windows.h"

#include <stdlib.h>

/* A diagnosis is a "look". The time between two doubles from the first figure to the others. */
#define FIRST_INTERVAL (2 * JB_SECOND)
#define INTERVAL_IN_TROUBLE (30 * JB_SECOND)
#define INTERVAL_AT_PEACE (5 * JB_MINUTE)
#define SHORTEST_SILENCE (10 * JB_SECOND)
/* Where the diagnosis knows no rhythm, a bus is dead after this, and before its first byte. */
#define SILENCE_OF_NO_TRAFFIC JB_HOUR
#define SILENCE_AT_START (5 * JB_MINUTE)
/* A shorter silence leaves no record. */
#define SHORTEST_RECORDED_SILENCE (5 * JB_SECOND)
/* Missed requests bring a look at once, but so that they cannot keep the processor busy. */
#define PRICE_OF_A_LOOK JB_MINUTE
#define MOST_SAVED (30 * PRICE_OF_A_LOOK)

enum { PAUSES_OF_NO_TRAFFIC = 10 };

struct jb_alerts {
    struct jb_alert_options options;
    struct jb_windows windows;
    enum jb_state state; /* at the last look */
    int64_t now;
    int64_t stepped; /* by the clock, in all */
    int64_t last_bytes;
    bool has_had_bytes;
    bool is_port_lost;
    int64_t longest_pause; /* that was no fault */
    int64_t last_look;
    int64_t interval;
    int64_t next_look;         /* if a record comes */
    int64_t next_silence_look; /* if none does */
    int64_t next_clearing;
    int64_t paid_until;
    struct jb_presences presences;

    /* Settings start each file of a ring, and each run. Only the next record tells which. */
    bool holds_settings;

    struct jb_alert_board board;
};

struct jb_alerts *jb_alerts_create(struct jb_alert_options options)
{
    struct jb_alerts *const alerts = calloc(1, sizeof *alerts);
    if (alerts == NULL || !jb_windows_open(&alerts->windows, options.given_timeout)) {
        free(alerts);
        return NULL;
    }
    alerts->options = options;
    alerts->board.tell = options.tell;
    alerts->board.context = options.context;
    alerts->state = JB_STATE_UNDECIDED;
    alerts->interval = FIRST_INTERVAL;
    alerts->next_silence_look = alerts->next_clearing = JB_NEVER;
    alerts->presences.last_asked = JB_ABSENT;
    return alerts;
}

void jb_alerts_destroy(struct jb_alerts *alerts)
{
    if (alerts != NULL) {
        jb_windows_close(&alerts->windows);
        free(alerts);
    }
}

static struct jb_alert *raise_own(struct jb_alerts *alerts, const char *cause, const char *text)
{
    struct jb_alert proposed = {.severity = JB_SEVERITY_ERROR,
                                .time = alerts->now,
                                .first_seen = alerts->now,
                                .last_seen = alerts->now};
    jb_text_add(&JB_TEXT_IN(proposed.name), cause);
    jb_text_add_printable(&JB_TEXT_IN(proposed.text), text, strlen(text));
    return jb_board_raise(&alerts->board, &proposed);
}

static void hold(struct jb_alerts *alerts, struct jb_alert *alert, int64_t wait)
{
    if (alert != NULL && alert->stands) {
        jb_alert_hold(alert, alerts->now, wait);
        alerts->next_clearing = JB_MIN(alerts->next_clearing, alert->clears_at);
    }
}

/* Only traffic can show that a fault has gone. */
static bool is_over(const struct jb_alerts *alerts, const struct jb_alert *alert)
{
    return alert->kind == JB_ALERT_ALARM || strcmp(alert->name, JB_PORT_LOST) == 0 ||
           (jb_alert_is_of_stations_out(alert)
                ? !jb_presences_has_one_out(&alerts->presences, alert, alerts->last_bytes)
            : jb_alert_is_of_dead_bus(alert) ? alerts->last_bytes > alert->last_seen
                                             : alerts->last_bytes >= alert->clears_at);
}

static void clear_what_is_over(struct jb_alerts *alerts)
{
    alerts->next_clearing = JB_NEVER;
    for (size_t i = 0; i < alerts->board.count; i++) {
        struct jb_alert *const alert = &alerts->board.alerts[i];
        if (alert->stands && alert->clears_at <= alerts->now && is_over(alerts, alert)) {
            jb_board_clear(&alerts->board, alert, alerts->now);
        } else if (alert->stands) {
            const bool is_overdue = alert->clears_at <= alerts->now;
            alerts->next_clearing =
                JB_MIN(alerts->next_clearing,
                       is_overdue ? alerts->now + JB_SHORTEST_HOLD : alert->clears_at);
        }
    }
}

static void look(struct jb_alerts *alerts)
{
    alerts->windows.older->quiet = JB_MAX(alerts->now - alerts->windows.older->end, 0);
    struct jb_diagnosis *const diagnosis =
        jb_diagnosis_create(alerts->windows.older, alerts->options.zone_at);
    if (diagnosis != NULL) {
        alerts->state = diagnosis->state;
        jb_alert_on_findings(&alerts->board, diagnosis, alerts->presences.stations,
                             diagnosis->count > 0 ? jb_windows_shortest_stop(&alerts->windows) : 0,
                             alerts->now);
        free(diagnosis);
    }
    clear_what_is_over(alerts);
    alerts->last_look = alerts->now;
    alerts->next_look = alerts->now + alerts->interval;
    alerts->interval = JB_MIN(2 * alerts->interval, INTERVAL_AT_PEACE);
}

static void look_at_silence(struct jb_alerts *alerts)
{
    const int64_t silence = alerts->now - alerts->last_bytes;
    const int64_t limit = alerts->has_had_bytes ? SILENCE_OF_NO_TRAFFIC : SILENCE_AT_START;
    alerts->next_silence_look = alerts->now + silence / 2;
    if (silence >= JB_MAX(limit, PAUSES_OF_NO_TRAFFIC * alerts->longest_pause) &&
        !alerts->is_port_lost &&
        !jb_board_has_standing(&alerts->board, jb_alert_is_of_dead_bus, JB_ABSENT)) {
        char storage[JB_HEADLINE_SIZE];
        struct jb_text text = JB_TEXT_IN(storage);
        jb_text_add(&text, "nothing has been heard for ");
        jb_text_add_duration(&text, silence);
        hold(alerts, raise_own(alerts, JB_NO_TRAFFIC, jb_text_string(&text)), JB_SHORTEST_HOLD);
    }
}

static int64_t next_due(const struct jb_alerts *alerts)
{
    return JB_MIN(alerts->next_silence_look, alerts->next_clearing);
}

/* Does what is due up to `time`, each thing at its own time. */
static void pass_time(struct jb_alerts *alerts, int64_t time)
{
    while (next_due(alerts) <= time) {
        alerts->now = JB_MAX(alerts->now, next_due(alerts));
        const bool is_silence_due = alerts->next_silence_look <= alerts->now;
        look(alerts);
        if (is_silence_due) {
            look_at_silence(alerts);
        }
        /* What is overdue waits for traffic, so a long silence costs only a few looks. */
        if (alerts->now - alerts->last_bytes > JB_SHORTEST_HOLD + SHORTEST_SILENCE &&
            alerts->next_clearing == alerts->now + JB_SHORTEST_HOLD) {
            alerts->next_clearing = JB_MAX(alerts->next_clearing, alerts->next_silence_look);
        }
    }
    alerts->now = JB_MAX(alerts->now, time);
}

static void begin_silence(struct jb_alerts *alerts, int64_t time)
{
    alerts->last_bytes = time;
    alerts->next_silence_look = time + JB_MAX(SHORTEST_SILENCE, 2 * alerts->longest_pause);
}

/* Nobody listened between two runs, so that time is no silence of the bus. */
static void take_settings(struct jb_alerts *alerts, int64_t next_start)
{
    if (!alerts->holds_settings) {
        return;
    }
    alerts->holds_settings = false;
    if (next_start != alerts->windows.settings.start || alerts->windows.older->records == 0) {
        alerts->now = JB_MAX(alerts->now, alerts->windows.settings.start);
        begin_silence(alerts, alerts->now);
    }
    pass_time(alerts, alerts->windows.settings.start);
    jb_windows_add(&alerts->windows, &alerts->windows.settings, &alerts->windows.settings_frame);
}

static void find_port(struct jb_alerts *alerts)
{
    alerts->is_port_lost = false;
    hold(alerts, jb_board_find(&alerts->board, &(struct jb_alert){.name = JB_PORT_LOST}),
         JB_SHORTEST_HOLD);
}

static void see_event(struct jb_alerts *alerts, const struct jb_status *status,
                      const struct jb_record *record, const struct jb_frame *frame)
{
    const int64_t step = status->event == JB_EVENT_CLOCK_STEP ? jb_status_duration(status) : 0;
    pass_time(alerts, record->start - step);
    jb_windows_add(&alerts->windows, record, frame);
    alerts->stepped += step;
    alerts->now = JB_MAX(alerts->now, record->start);
    if (status->event == JB_EVENT_DISCONNECT) {
        alerts->is_port_lost = true;
        raise_own(alerts, JB_PORT_LOST, status->text);
    } else if (status->event == JB_EVENT_LOST) {
        hold(alerts, raise_own(alerts, JB_CAPTURE_LOSS, status->text), JB_SHORTEST_HOLD);
    } else if (status->event == JB_EVENT_RECONNECT) {
        find_port(alerts);
    }
    if (step > 0 || status->event == JB_EVENT_RECONNECT) {
        begin_silence(alerts, alerts->now);
    }
}

static void follow_stations(struct jb_alerts *alerts, const struct jb_frame *frame)
{
    const int gone = jb_presences_see(&alerts->presences, frame, alerts->now);
    if (gone != JB_ABSENT && alerts->paid_until <= alerts->now &&
        !jb_board_has_standing(&alerts->board, jb_alert_is_of_stations_out, gone)) {
        alerts->paid_until = JB_MAX(alerts->paid_until, alerts->now - MOST_SAVED) + PRICE_OF_A_LOOK;
        alerts->next_look = alerts->now;
    }
}

static void see_bytes(struct jb_alerts *alerts, const struct jb_record *record,
                      const struct jb_frame *frame)
{
    if (alerts->windows.older->records > 0) {
        pass_time(alerts, record->start);
    }
    const int64_t pause = record->start - alerts->last_bytes;
    if (alerts->is_port_lost) {
        find_port(alerts);
    } else if (alerts->has_had_bytes && pause > alerts->longest_pause &&
               !jb_board_has_standing(&alerts->board, jb_alert_is_of_dead_bus, JB_ABSENT) &&
               !jb_board_has_standing(&alerts->board, jb_alert_is_of_stations_out, JB_ABSENT)) {
        alerts->longest_pause = pause;
    }
    jb_windows_add(&alerts->windows, record, frame);
    alerts->now = JB_MAX(alerts->now, alerts->windows.older->end);
    if (!alerts->has_had_bytes) {
        alerts->last_look = alerts->now;
        alerts->next_look = alerts->now + FIRST_INTERVAL; /* the first bytes may be half a frame */
    }
    alerts->has_had_bytes = true;
    begin_silence(alerts, alerts->now);
    follow_stations(alerts, frame);
    if (frame->findings != 0 || frame->kind == JB_KIND_NOISE || pause > SHORTEST_SILENCE) {
        alerts->next_look = JB_MIN(alerts->next_look, alerts->last_look + INTERVAL_IN_TROUBLE);
    }
    if (alerts->now >= alerts->next_look) {
        look(alerts);
        jb_windows_turn_if_due(&alerts->windows, alerts->now);
    }
}

void jb_alerts_see(struct jb_alerts *alerts, const struct jb_record *record,
                   const struct jb_frame *frame, const struct jb_changes *changes,
                   const struct jb_store *store)
{
    take_settings(alerts, record->start);
    if (frame->kind != JB_KIND_EVENT) {
        see_bytes(alerts, record, frame);
        for (size_t i = 0; i < changes->event_count; i++) {
            struct jb_alert *const flapping = jb_alert_on_alarm(
                &alerts->board, jb_store_alarms(store), &changes->events[i], alerts->now);
            hold(alerts, flapping, 0);
        }
        return;
    }
    struct jb_status status;
    jb_status_read(&status, record);
    if (status.event == JB_EVENT_SETTINGS) {
        alerts->holds_settings = true;
        jb_windows_keep_settings(&alerts->windows, record, frame);
    } else {
        see_event(alerts, &status, record, frame);
    }
}

int64_t jb_alerts_wait(struct jb_alerts *alerts, int64_t now)
{
    const int64_t time = now + alerts->stepped;
    const int64_t due = alerts->holds_settings ? alerts->windows.settings.start : next_due(alerts);
    if (due == JB_NEVER) {
        return JB_NEVER;
    }
    const int64_t safe =
        JB_MAX(due + JB_FRAMING_DELAY, alerts->last_bytes + SHORTEST_RECORDED_SILENCE + JB_SECOND);
    if (time < safe) {
        return safe - alerts->stepped;
    }
    take_settings(alerts, JB_NO_TIME);
    pass_time(alerts, time - JB_FRAMING_DELAY);
    return now + JB_FRAMING_DELAY;
}

void jb_alerts_finish(struct jb_alerts *alerts, const char *failure)
{
    take_settings(alerts, JB_NO_TIME);
    look(alerts);
    if (failure != NULL) {
        raise_own(alerts, "disk-full", failure);
    }
}

const struct jb_alert_board *jb_alerts_board(const struct jb_alerts *alerts)
{
    return &alerts->board;
}

static bool is_finding(const struct jb_alert *alert)
{
    return alert->kind == JB_ALERT_FINDING;
}

/* The recent traffic may still hold a fault that has ended. */
enum jb_state jb_alerts_state(const struct jb_alerts *alerts)
{
    if (jb_board_has_standing(&alerts->board, is_finding, JB_ABSENT)) {
        return JB_STATE_FAULTY;
    }
    bool has_ended = false;
    for (size_t i = 0; i < alerts->board.count; i++) {
        const struct jb_alert *const alert = &alerts->board.alerts[i];
        has_ended = has_ended || (is_finding(alert) && alert->time >= alerts->windows.older->start);
    }
    if (alerts->state == JB_STATE_FAULTY) {
        return has_ended ? JB_STATE_HEALTHY : JB_STATE_UNDECIDED;
    }
    return alerts->state;
}

bool jb_alerts_station_responds(const struct jb_alerts *alerts, uint8_t station)
{
    const struct jb_presence *const presence = &alerts->presences.stations[station];
    if (!jb_presences_responds(&alerts->presences, station) || alerts->is_port_lost) {
        return false;
    }
    for (size_t i = 0; i < alerts->board.count; i++) {
        const struct jb_alert *const alert = &alerts->board.alerts[i];
        if (alert->stands && presence->heard <= alert->last_seen &&
            jb_alert_is_of_dead_bus(alert)) {
            return false;
        }
    }
    return true;
}
