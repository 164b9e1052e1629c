/* The floor for reading a capture: libpcap's loop and nothing else. Usage: bare_read FILE */
#include <pcap/pcap.h>
#include <stdio.h>

int main(int count, char **arguments)
{
    char cause[PCAP_ERRBUF_SIZE] = "give one file";
    pcap_t *const capture = count == 2 ? pcap_open_offline(arguments[1], cause) : NULL;
    if (capture == NULL) {
        (void)fprintf(stderr, "bare_read: %s\n", cause);
        return 1;
    }
    struct pcap_pkthdr *header = NULL;
    const u_char *packet = NULL;
    unsigned long long bytes = 0;
    while (pcap_next_ex(capture, &header, &packet) == 1) {
        bytes += header->caplen;
    }
    printf("%llu\n", bytes);
    pcap_close(capture);
    return 0;
}
