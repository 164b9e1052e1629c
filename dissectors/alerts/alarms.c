#include "dissectors/alerts/alarms.h"

#include "dissectors/values/alarm_words.h"

struct jb_alert *jb_alert_on_alarm(struct jb_alert_board *board, const struct jb_alarms *alarms,
                                   const struct jb_alarm_event *event, int64_t now)
{
    const struct jb_alarm *const alarm = &alarms->episodes[event->episode];
    struct jb_alert proposed = {
        .kind = JB_ALERT_ALARM, .severity = JB_SEVERITY_WARNING, .time = now, .first_seen = now};
    struct jb_text text = JB_TEXT_IN(proposed.text);
    proposed.addresses[alarm->station] = true;
    jb_text_add(&JB_TEXT_IN(proposed.name), jb_alarm_value(alarms, alarm).name);
    if (event->is_raised) {
        jb_text_printf(&text, "station %u reports: ", alarm->station);
        jb_describe_alarm(alarms, alarm, &text);
        jb_text_string(&text);
        jb_board_raise(board, &proposed);
        return NULL;
    }
    struct jb_alert *const alert = jb_board_find(board, &proposed);
    if (alert != NULL && alert->stands && !jb_alert_flaps(alert)) {
        alert->last_seen = now;
        jb_board_clear(board, alert, now);
    }
    return alert != NULL && alert->stands ? alert : NULL;
}
