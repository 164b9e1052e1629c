#include "dissectors/protocols/exchanges.h"

#include "dissectors/model/finding.h"

#include <string.h>

void jb_exchanges_forget(struct jb_exchanges *exchanges)
{
    memset(exchanges, 0, offsetof(struct jb_exchanges, reflex));
}

uint32_t jb_signature(const uint8_t *bytes, size_t length)
{
    uint32_t hash = 2166136261U; /* FNV-1a */
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ bytes[i]) * 16777619U;
    }
    return hash;
}

void jb_pending_give_up(struct jb_pending *pending, uint8_t address, struct jb_frame *frame)
{
    /* No station answers a damaged request, so its silence says nothing new. */
    if (pending->number != 0 && pending->asked.known && !pending->given_up) {
        frame->findings |= jb_finding_bit(JB_FINDING_NO_RESPONSE);
        frame->unanswered = pending->number;
        frame->unanswered_address = address;
    }
    pending->given_up = true;
}

void jb_pending_answer(struct jb_pending *pending, const struct jb_record *record,
                       struct jb_frame *frame)
{
    frame->request = pending->number;
    frame->asked = pending->asked;
    if (frame->timed) {
        frame->latency = JB_MAX(record->start - pending->end, 0);
    }
    pending->number = 0;
}
