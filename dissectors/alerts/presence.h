/* Which stations the master asks, and which of them respond. */
#ifndef JB_ALERT_PRESENCE_H
#define JB_ALERT_PRESENCE_H

#include "dissectors/alerts/board.h"
#include "dissectors/model/frame.h"

/* When a station was last asked, and last responded. */
struct jb_presence {
    int64_t asked;
    int64_t heard;
    uint32_t requests_since;
    uint32_t rounds_since; /* times that the master has turned to it from another */
};

/* Start it with `last_asked` as JB_ABSENT. */
struct jb_presences {
    int last_asked; /* the station whose response is awaited, or JB_ABSENT */
    struct jb_presence stations[256];
};

/* Returns a station that this frame shows to be in its first rounds of silence, or JB_ABSENT. */
int jb_presences_see(struct jb_presences *presences, const struct jb_frame *frame, int64_t now);

/* Whether one of the alert's stations is still silent. */
bool jb_presences_has_one_out(const struct jb_presences *presences, const struct jb_alert *alert,
                              int64_t now);

/* It has responded to one of its last requests. */
bool jb_presences_responds(const struct jb_presences *presences, uint8_t station);

#endif
