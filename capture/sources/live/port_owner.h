/*
 * Finds out whether a port is locked without opening it: merely opening it would raise RTS and
 * change the settings under the program that is using it.
 */
#ifndef PORT_OWNER_H
#define PORT_OWNER_H

#include <stdbool.h>
#include <sys/stat.h>

struct port_owner {
    long process;
    char program[32];
};

/* `path` has its links resolved. Knows flock locks and UUCP lock files. */
bool port_find_owner(const char *path, const struct stat *status, struct port_owner *owner);

/* Another program that has this terminal open without a lock. Only root sees those of others. */
bool port_find_sharer(int descriptor, struct port_owner *sharer);

#endif
