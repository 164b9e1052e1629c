/* The alerts that stand, and those that have ended lately. It keeps a flapping one quiet. */
#ifndef JB_ALERT_BOARD_H
#define JB_ALERT_BOARD_H

#include "dissectors/diagnosis/problem.h"

enum {
    JB_MOST_ALERTS = 512,
    JB_MOST_ALARM_ALERTS = JB_MOST_ALERTS - 64, /* a storm of alarms leaves room for findings */
    JB_ALERT_NAME_SIZE = 256,
};

enum jb_alert_kind { JB_ALERT_FINDING, JB_ALERT_ALARM };

struct jb_alert {
    enum jb_alert_kind kind;
    enum jb_severity severity;
    char name[JB_ALERT_NAME_SIZE]; /* a finding's cause, or an alarm's name */
    char text[JB_HEADLINE_SIZE];
    bool addresses[256];
    bool stands;
    int64_t time;       /* at which it was raised, or cleared */
    int64_t first_seen; /* these two: of the fault itself */
    int64_t last_seen;
    int64_t clears_at;   /* unless the fault shows again; may be JB_NEVER */
    int64_t longest_gap; /* between its episodes */
    unsigned repeats;    /* earlier episodes, each soon after the one before */
    uint64_t strikes;    /* as the diagnosis last counted them */
};

typedef void jb_alert_callback(void *context, const struct jb_alert *alert);

/* Start it with the first two members. */
struct jb_alert_board {
    jb_alert_callback *tell; /* of each change */
    void *context;
    size_t count;
    struct jb_alert alerts[JB_MOST_ALERTS];
};

/* The one that has the kind, name and addresses of `like`, standing or not; or NULL. */
struct jb_alert *jb_board_find(struct jb_alert_board *board, const struct jb_alert *like);

/* Whether one that `fits` stands, for this station or, with JB_ABSENT, at all. */
bool jb_board_has_standing(const struct jb_alert_board *board,
                           bool (*fits)(const struct jb_alert *alert), int station);

/* `proposed` has all up to `last_seen`. Gives the alert, also if it stood; NULL without room. */
struct jb_alert *jb_board_raise(struct jb_alert_board *board, const struct jb_alert *proposed);

/* The fault was last seen at `time`. It counts as over after `wait`, or later if it flaps. */
void jb_alert_hold(struct jb_alert *alert, int64_t time, int64_t wait);

void jb_board_clear(struct jb_alert_board *board, struct jb_alert *alert, int64_t now);

bool jb_alert_flaps(const struct jb_alert *alert);

#endif
