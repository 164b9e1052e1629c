#include "dissectors/alerts/board.h"

/* A fault that comes back within this time is the same one. One that comes each night is not. */
#define MEMORY (6 * JB_HOUR)
#define SHORTEST_FLAPPING_WAIT (10 * JB_MINUTE)

enum {
    /* Twice may be a technician at work. */
    REPEATS_OF_FLAPPING = 2,
    GAPS_TO_OUTWAIT = 4,
};

struct jb_alert *jb_board_find(struct jb_alert_board *board, const struct jb_alert *like)
{
    for (struct jb_alert *alert = board->alerts; alert < board->alerts + board->count; alert++) {
        if (alert->kind == like->kind && strcmp(alert->name, like->name) == 0 &&
            memcmp(alert->addresses, like->addresses, sizeof like->addresses) == 0) {
            return alert;
        }
    }
    return NULL;
}

bool jb_board_has_standing(const struct jb_alert_board *board,
                           bool (*fits)(const struct jb_alert *alert), int station)
{
    for (size_t i = 0; i < board->count; i++) {
        const struct jb_alert *const alert = &board->alerts[i];
        if (alert->stands && (station == JB_ABSENT || alert->addresses[station]) && fits(alert)) {
            return true;
        }
    }
    return false;
}

static struct jb_alert *make_room(struct jb_alert_board *board, enum jb_alert_kind kind)
{
    struct jb_alert *oldest = NULL;
    size_t alarms = 0;
    for (struct jb_alert *alert = board->alerts; alert < board->alerts + board->count; alert++) {
        alarms += alert->stands && alert->kind == JB_ALERT_ALARM;
        if (!alert->stands && (oldest == NULL || alert->time < oldest->time)) {
            oldest = alert;
        }
    }
    if (kind == JB_ALERT_ALARM && alarms >= JB_MOST_ALARM_ALERTS) {
        return NULL;
    }
    return board->count < JB_MOST_ALERTS ? &board->alerts[board->count++] : oldest;
}

struct jb_alert *jb_board_raise(struct jb_alert_board *board, const struct jb_alert *proposed)
{
    struct jb_alert *alert = jb_board_find(board, proposed);
    if (alert != NULL && alert->stands) {
        alert->longest_gap = alert->clears_at == JB_NEVER
                                 ? alert->longest_gap
                                 : JB_MAX(alert->longest_gap, proposed->time - alert->last_seen);
        alert->clears_at = JB_NEVER;
        return alert;
    }
    struct jb_alert raised = *proposed;
    if (alert != NULL && proposed->time - alert->time < MEMORY) {
        raised.repeats = alert->repeats + 1;
        raised.longest_gap = JB_MAX(alert->longest_gap, proposed->time - alert->last_seen);
    }
    alert = alert != NULL ? alert : make_room(board, proposed->kind);
    if (alert != NULL) {
        *alert = raised;
        alert->stands = true;
        alert->clears_at = JB_NEVER;
        board->tell(board->context, alert);
    }
    return alert;
}

bool jb_alert_flaps(const struct jb_alert *alert)
{
    return alert->repeats >= REPEATS_OF_FLAPPING;
}

void jb_alert_hold(struct jb_alert *alert, int64_t time, int64_t wait)
{
    const int64_t flapping = JB_MAX(SHORTEST_FLAPPING_WAIT, GAPS_TO_OUTWAIT * alert->longest_gap);
    alert->last_seen = time;
    alert->clears_at = time + JB_MIN(JB_MAX(wait, jb_alert_flaps(alert) ? flapping : 0), JB_DAY);
}

void jb_board_clear(struct jb_alert_board *board, struct jb_alert *alert, int64_t now)
{
    alert->stands = false;
    alert->time = now;
    board->tell(board->context, alert);
}
