/* The alarms of devices, as alerts. */
#ifndef JB_ALERT_ALARMS_H
#define JB_ALERT_ALARMS_H

#include "dissectors/alerts/board.h"
#include "dissectors/values/store.h"

/* Returns the alert if its alarm has ended but flaps, so that it still stands; else NULL. */
struct jb_alert *jb_alert_on_alarm(struct jb_alert_board *board, const struct jb_alarms *alarms,
                                   const struct jb_alarm_event *event, int64_t now);

#endif
