/* Where Uni-Telway's units can be, and who sent them. These are members of jb_protocol. */
#ifndef JB_UNITELWAY_LINK_FRAMING_H
#define JB_UNITELWAY_LINK_FRAMING_H

#include "dissectors/protocols/unitelway/link.h"

void jb_link_propose(const struct jb_probe *probe, struct jb_candidates *candidates);
void jb_link_search(const struct jb_probe *probe, struct jb_candidates *candidates);
void jb_link_advance(struct jb_turn *turn, struct jb_habits *habits, const uint8_t *bytes,
                     const struct jb_candidate *frame);

#endif
