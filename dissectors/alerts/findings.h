/* Which findings of a diagnosis are news, and which only show that an alert still holds. */
#ifndef JB_ALERT_FINDINGS_H
#define JB_ALERT_FINDINGS_H

#include "dissectors/alerts/presence.h"
#include "dissectors/diagnosis/diagnosis.h"

/* These are told by the capture's events and silences. The first is a diagnosis's cause too. */
#define JB_CAPTURE_LOSS "capture-loss"
#define JB_PORT_LOST "port-lost"
#define JB_NO_TRAFFIC "no-traffic"

/* A fault is over once it has stayed away this long. */
#define JB_SHORTEST_HOLD JB_MINUTE

/* Whether it says that stations do not respond, or that nothing is heard at all. */
bool jb_alert_is_of_stations_out(const struct jb_alert *alert);
bool jb_alert_is_of_dead_bus(const struct jb_alert *alert);

/* A silence below `shortest_stop` may be only a master's fast requests that have stopped. */
void jb_alert_on_findings(struct jb_alert_board *board, const struct jb_diagnosis *diagnosis,
                          const struct jb_presence stations[256], int64_t shortest_stop,
                          int64_t now);

#endif
