/* Reads pcap and pcapng through libpcap. */
#ifndef PCAP_READER_H
#define PCAP_READER_H

#include "capture/sources/file/reading.h"

bool is_pcap(const uint8_t *start, size_t length);
void read_pcap(struct reading *reading);

#endif
