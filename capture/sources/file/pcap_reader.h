/* Reads pcap and pcapng through libpcap. */
#ifndef PCAP_READER_H
#define PCAP_READER_H

#include "capture/sources/file/reading.h"

void read_pcap(struct reading *reading);

#endif
