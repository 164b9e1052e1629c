#include "dissectors/model/frame.h"

const char *jb_kind_name(enum jb_kind kind)
{
    static const char *const names[] = {"frame", "noise", "event"};
    return names[kind];
}

const char *jb_sender_name(enum jb_sender sender)
{
    static const char *const names[] = {"unknown", "master", "slave"};
    return names[sender];
}

const char *jb_role_name(enum jb_role role)
{
    static const char *const names[] = {"unknown", "request", "response", "poll",
                                        "ack",     "nak",     "eot"};
    return names[role];
}

const char *jb_check_name(enum jb_check check)
{
    static const char *const names[] = {"none", "ok", "swapped", "bad"};
    return names[check];
}
