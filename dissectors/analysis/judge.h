/* Says what a run of bytes is when its two ends are already fixed. */
#ifndef JB_JUDGE_H
#define JB_JUDGE_H

#include "dissectors/protocols/protocol.h"

struct jb_verdict {
    const struct jb_protocol *protocol; /* NULL: noise */
    struct jb_candidate frame;
};

/* The best reading of exactly `probe->available` bytes. */
struct jb_verdict jb_judge(const struct jb_probe *probe, enum jb_protocol_id chosen);

#endif
