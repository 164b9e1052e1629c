#include "capture/sources/live/port_owner.h"

#include <errno.h>
#include <glob.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <unistd.h>

static bool read_first_line(const char *path, char *line, int size)
{
    FILE *const file = fopen(path, "re");
    if (file == NULL) {
        return false;
    }
    const bool got = fgets(line, size, file) != NULL;
    (void)fclose(file);
    if (got) {
        line[strcspn(line, "\n")] = '\0';
    }
    return got;
}

/* A line of /proc/locks:  "1: FLOCK  ADVISORY  WRITE 1234 00:05:96 0 EOF" */
static long find_flock(const struct stat *status)
{
    char file_id[64];
    (void)snprintf(file_id, sizeof file_id, " %02x:%02x:%llu ", major(status->st_dev),
                   minor(status->st_dev), (unsigned long long)status->st_ino);
    FILE *const locks = fopen("/proc/locks", "re");
    if (locks == NULL) {
        return 0;
    }
    long process = 0;
    char line[256];
    while (process == 0 && fgets(line, sizeof line, locks) != NULL) {
        char *const match = strstr(line, file_id);
        if (match != NULL && strstr(line, "FLOCK") != NULL) {
            *match = '\0';
            const char *const space = strrchr(line, ' ');
            process = space != NULL ? strtol(space, NULL, 10) : 0;
        }
    }
    (void)fclose(locks);
    return process;
}

static long find_uucp_lock(const char *path)
{
    const char *const slash = strrchr(path, '/');
    char name[PATH_MAX];
    char line[32];
    (void)snprintf(name, sizeof name, "/var/lock/LCK..%s", slash != NULL ? slash + 1 : path);
    const long process = read_first_line(name, line, sizeof line) ? strtol(line, NULL, 10) : 0;
    /* Signal 0 only asks whether the process exists. */
    const bool is_alive =
        process > 0 && process <= INT_MAX && (kill((pid_t)process, 0) == 0 || errno == EPERM);
    return is_alive ? process : 0;
}

static long find_open_descriptor(const char *path)
{
    glob_t links;
    if (glob("/proc/[0-9]*/fd/*", GLOB_NOSORT, NULL, &links) != 0) {
        return 0;
    }
    long found = 0;
    for (size_t i = 0; found == 0 && i < links.gl_pathc; i++) {
        char target[PATH_MAX] = "";
        const long process = strtol(links.gl_pathv[i] + strlen("/proc/"), NULL, 10);
        if (process != getpid() && readlink(links.gl_pathv[i], target, sizeof target - 1) > 0 &&
            strcmp(target, path) == 0) {
            found = process;
        }
    }
    globfree(&links);
    return found;
}

static bool name_owner(long process, struct port_owner *owner)
{
    owner->process = process;
    char name[64];
    (void)snprintf(name, sizeof name, "/proc/%ld/comm", owner->process);
    if (!read_first_line(name, owner->program, sizeof owner->program)) {
        (void)snprintf(owner->program, sizeof owner->program, "another program");
    }
    return owner->process > 0;
}

bool port_find_owner(const char *path, const struct stat *status, struct port_owner *owner)
{
    const long process = find_flock(status);
    return name_owner(process > 0 ? process : find_uucp_lock(path), owner);
}

bool port_find_sharer(int descriptor, struct port_owner *sharer)
{
    char path[PATH_MAX];
    return ttyname_r(descriptor, path, sizeof path) == 0 &&
           name_owner(find_open_descriptor(path), sharer);
}
