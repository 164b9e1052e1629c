#include "dissectors/alerts/presence.h"

#include "dissectors/protocols/jbus/jbus.h"

enum {
    MISSES_OF_AN_OUTAGE = 3,
    MISSES_OF_THREE_ROUNDS = 9, /* with the usual three tries */
};

static bool has_just_gone(const struct jb_presences *presences, int station)
{
    const uint32_t missed = station != JB_ABSENT ? presences->stations[station].requests_since : 0;
    return missed >= MISSES_OF_AN_OUTAGE && missed <= MISSES_OF_THREE_ROUNDS;
}

int jb_presences_see(struct jb_presences *presences, const struct jb_frame *frame, int64_t now)
{
    if (frame->kind != JB_KIND_FRAME || !jb_check_holds(frame->check) ||
        frame->station == JB_ABSENT || jb_frame_has(frame, JB_FINDING_WRONG_RESPONDER)) {
        return JB_ABSENT;
    }
    struct jb_presence *const station = &presences->stations[frame->station];
    int gone = JB_ABSENT;
    if (frame->sender == JB_SENDER_SLAVE) {
        presences->last_asked = JB_ABSENT;
        if (frame->exception != JB_GATEWAY_HAS_NO_PATH &&
            frame->exception != JB_GATEWAY_TARGET_IS_SILENT) {
            *station = (struct jb_presence){.asked = now, .heard = now};
        }
    } else if (frame->role == JB_ROLE_POLL || jb_frame_effect(frame) == JB_EFFECT_REQUEST) {
        gone = has_just_gone(presences, presences->last_asked) ? presences->last_asked : JB_ABSENT;
        station->rounds_since +=
            presences->last_asked != frame->station && station->rounds_since < UINT32_MAX;
        presences->last_asked = frame->broadcast ? JB_ABSENT : frame->station;
        station->asked = now;
        station->requests_since += station->requests_since < UINT32_MAX;
    }
    return gone;
}

/* One that nobody has asked for a day has been taken off the master's list. */
bool jb_presences_has_one_out(const struct jb_presences *presences, const struct jb_alert *alert,
                              int64_t now)
{
    for (size_t i = 0; i <= UINT8_MAX; i++) {
        const struct jb_presence *const station = &presences->stations[i];
        if (alert->addresses[i] && now - station->asked < JB_DAY &&
            (station->heard <= alert->last_seen ||
             station->requests_since >= MISSES_OF_AN_OUTAGE)) {
            return true;
        }
    }
    return false;
}

bool jb_presences_responds(const struct jb_presences *presences, uint8_t station)
{
    const struct jb_presence *const presence = &presences->stations[station];
    const uint32_t open_requests = presences->last_asked == station;
    return presence->heard != 0 && presence->requests_since < MISSES_OF_AN_OUTAGE + open_requests;
}
