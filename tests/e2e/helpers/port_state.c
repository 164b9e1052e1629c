/*
 * port_state PROCESS DESCRIPTOR: prints the state of a port that another process has open.
 * It borrows that descriptor, since opening the port again would raise RTS and DTR.
 */
#include <asm/termbits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

int main(int count, char **arguments)
{
    if (count != 3) {
        return 2;
    }
    const long process = syscall(SYS_pidfd_open, strtol(arguments[1], NULL, 10), 0);
    const int port = (int)syscall(SYS_pidfd_getfd, process, strtol(arguments[2], NULL, 10), 0);
    int lines = 0;
    int exclusive = 0;
    struct termios2 settings;
    if (ioctl(port, TIOCMGET, &lines) != 0 || ioctl(port, TIOCGEXCL, &exclusive) != 0 ||
        ioctl(port, TCGETS2, &settings) != 0) {
        perror("port_state");
        return 1;
    }
    printf("{\"rts\": %d, \"dtr\": %d, \"exclusive\": %d, \"baud\": %u, \"iflag\": %u, "
           "\"cflag\": %u, \"lflag\": %u}\n",
           (lines & TIOCM_RTS) != 0, (lines & TIOCM_DTR) != 0, exclusive, settings.c_ospeed,
           settings.c_iflag, settings.c_cflag, settings.c_lflag);
    return 0;
}
