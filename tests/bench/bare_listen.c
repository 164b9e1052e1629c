/*
 * The floor for a live capture: it waits, reads, stamps, writes and syncs, and decodes nothing.
 * Usage: bare_listen ... FILE <PORT
 */
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <time.h>
#include <unistd.h>

enum { READ_SIZE = 4096, WRITE_MILLISECONDS = 400, SYNC_MILLISECONDS = 4000 };

static int64_t milliseconds(void)
{
    struct timespec time;
    clock_gettime(CLOCK_BOOTTIME, &time);
    return (int64_t)time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

int main(int count, char **arguments)
{
    const int file = count > 1 ? creat(arguments[count - 1], 0666) : -1;
    const int epoll = epoll_create1(0);
    struct epoll_event event = {.events = EPOLLIN};
    if (file < 0 || epoll_ctl(epoll, EPOLL_CTL_ADD, STDIN_FILENO, &event) != 0) {
        perror("bare_listen");
        return 1;
    }
    char held[16 * READ_SIZE];
    size_t length = 0;
    int64_t written_at = 0;
    int64_t synced_at = 0;
    ssize_t size = 0;
    while (epoll_wait(epoll, &event, 1, -1) == 1 &&
           (size = read(STDIN_FILENO, held + length + sizeof(int64_t), READ_SIZE)) > 0) {
        const int64_t now = milliseconds();
        memcpy(held + length, &now, sizeof now);
        length += sizeof now + (size_t)size;
        if (now - written_at >= WRITE_MILLISECONDS || length > sizeof held / 2) {
            if (write(file, held, length) < 0) {
                return 1;
            }
            length = 0;
            written_at = now;
        }
        if (now - synced_at >= SYNC_MILLISECONDS) {
            fdatasync(file);
            synced_at = now;
        }
    }
    return 0;
}
