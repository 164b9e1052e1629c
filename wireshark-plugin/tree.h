/* Shows an analysed packet: its columns, its tree and its expert items. It decodes nothing itself.
 */
#ifndef TREE_H
#define TREE_H

#include "wireshark-plugin/history.h"

struct shown_packet {
    packet_info *info;
    tvbuff_t *payload;
    const struct jb_record *record;
    const struct packet_history *history;
};

void show_packet(const struct shown_packet *packet, proto_tree *root);

#endif
