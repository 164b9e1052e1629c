#include "capture/sources/live/port.h"

#include "capture/sources/live/port_list.h"
#include "capture/sources/live/port_owner.h"
#include "capture/sources/live/tty.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <libserialport.h>
#include <linux/major.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/sysmacros.h>
#include <unistd.h>

static bool fail_busy(const struct port *port, struct error *error)
{
    return fail(error,
                "%s is busy: another program has it open. Close that program "
                "(\"fuser -v %s\" names it), or tap the bus with a second adapter",
                port->name, port->name);
}

static bool fail_to_open(const struct port *port, const struct stat *status, struct error *error)
{
    if (errno == EBUSY) {
        return fail_busy(port, error);
    }
    if (errno == ENOENT || errno == ENODEV || errno == ENXIO) {
        return fail(error,
                    "%s does not exist. Check that the adapter is plugged in; "
                    "\"jbussniff -D\" lists the ports",
                    port->name);
    }
    if (errno != EACCES && errno != EPERM) {
        return fail(error, "cannot open %s: %s", port->name, strerror(errno));
    }
    /* The cure must not be to join root's group, or the terminals'. */
    const struct group *const group =
        status != NULL && status->st_gid != 0 ? getgrgid(status->st_gid) : NULL;
    const char *const name =
        group != NULL && strcmp(group->gr_name, "tty") != 0 ? group->gr_name : "dialout";
    return fail(error,
                "no permission to read %s. Join the %s group with \"sudo usermod -aG %s $USER\", "
                "then log in again",
                port->name, name, name);
}

static bool is_pseudo_terminal(const struct stat *status)
{
    const unsigned number = major(status->st_rdev);
    return number >= UNIX98_PTY_SLAVE_MAJOR &&
           number < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

static bool open_descriptor(struct port *port, const char *path)
{
    if (port->kind == PORT_SERIAL && sp_get_port_by_name(path, &port->handle) == SP_OK) {
        if (sp_open(port->handle, SP_MODE_READ) == SP_OK) {
            return sp_get_port_handle(port->handle, &port->descriptor) == SP_OK;
        }
        sp_free_port(port->handle);
    }
    /* This also tells better than libserialport why a port cannot be opened. */
    port->handle = NULL;
    port->descriptor = open(path, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    return port->descriptor >= 0;
}

static bool prepare_terminal(struct port *port, struct error *error)
{
    const int descriptor = port->descriptor;
    /* Opening has raised RTS and DTR, and echo may be on: nothing may come before these two. */
    if (!tty_make_listener(descriptor)) {
        return fail(error, "%s is not a serial port; \"jbussniff -D\" lists them", port->name);
    }
    if (!tty_lower_modem_lines(descriptor)) {
        return fail(error, "cannot lower RTS and DTR on %s, so the adapter might drive the bus: %s",
                    port->name, strerror(errno));
    }
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        return fail_busy(port, error);
    }
    /* On a pseudo-terminal the flag would outlive a killed capture. */
    if (port->kind == PORT_SERIAL) {
        tty_set_exclusive(descriptor, true);
    }
    port->has_low_latency = tty_ask_low_latency(descriptor);
    port->counts_overruns = tty_count_overruns(descriptor, &port->overruns);
    return true;
}

static bool open_terminal(struct port *port, const char *path, const struct stat *status,
                          struct error *error)
{
    struct port_owner owner;
    if (port_find_owner(path, status, &owner)) {
        return fail(error,
                    "%s is busy: it is locked by %s (process %ld). Close that program, "
                    "or tap the bus with a second adapter",
                    port->name, owner.program, owner.process);
    }
    port->kind = is_pseudo_terminal(status) ? PORT_PSEUDO_TERMINAL : PORT_SERIAL;
    if (!open_descriptor(port, path)) {
        return fail_to_open(port, status, error);
    }
    if (!prepare_terminal(port, error)) {
        port_close(port);
        return false;
    }
    return true;
}

static bool open_path(struct port *port, const char *name, char path[PATH_MAX], struct error *error)
{
    struct stat status;
    port->decoder = (struct mark_decoder){0};
    if (stat(name, &status) != 0) {
        return fail_to_open(port, NULL, error);
    }
    if (S_ISFIFO(status.st_mode)) {
        port->kind = PORT_STREAM;
        return open_descriptor(port, name) || fail_to_open(port, &status, error);
    }
    if (!S_ISCHR(status.st_mode)) {
        return fail(error, "%s is not a serial port. To read a file, use -r", port->name);
    }
    /* libserialport takes no links. */
    return realpath(name, path) != NULL ? open_terminal(port, path, &status, error)
                                        : fail_to_open(port, &status, error);
}

static bool is_own_terminal(int descriptor)
{
    return tcgetpgrp(descriptor) >= 0;
}

bool port_open(struct port *port, const char *name, struct error *error)
{
    *port = (struct port){.name = name, .kind = PORT_STREAM, .descriptor = -1};
    if (strcmp(name, "-") == 0) {
        port->name = "standard input";
        if (!isatty(STDIN_FILENO)) {
            port->descriptor = dup(STDIN_FILENO);
            return port->descriptor >= 0 || fail_to_open(port, NULL, error);
        }
        name = ttyname(STDIN_FILENO);
        if (name == NULL || is_own_terminal(STDIN_FILENO)) {
            return fail(error,
                        "standard input is this terminal: pipe the bytes in, or name a port");
        }
    }
    char path[PATH_MAX] = "";
    if (!open_path(port, name, path, error)) {
        return false;
    }
    /* The number of a pseudo-terminal that has gone may next be somebody's login. */
    const bool is_bare_number = port->kind == PORT_PSEUDO_TERMINAL && strcmp(name, path) == 0;
    if (port->kind != PORT_STREAM && !is_bare_number) {
        port_stable_name(path, port->lasting_name);
        if (port->lasting_name[0] == '\0' || strcmp(name, path) != 0) {
            (void)snprintf(port->lasting_name, sizeof port->lasting_name, "%s", name);
        }
    }
    return true;
}

bool port_reopen(struct port *port, struct error *error)
{
    char path[PATH_MAX];
    return open_path(port, port->lasting_name, path, error);
}

void port_close(struct port *port)
{
    if (port->descriptor < 0) {
        return;
    }
    if (port->kind == PORT_SERIAL) {
        tty_set_exclusive(port->descriptor, false);
    }
    if (port->handle != NULL) {
        sp_close(port->handle);
        sp_free_port(port->handle);
    } else {
        close(port->descriptor);
    }
    port->handle = NULL;
    port->descriptor = -1;
}

static enum sp_parity library_parity(enum jb_parity parity)
{
    switch (parity) {
    case JB_PARITY_EVEN:
        return SP_PARITY_EVEN;
    case JB_PARITY_ODD:
        return SP_PARITY_ODD;
    case JB_PARITY_MARK:
        return SP_PARITY_MARK;
    case JB_PARITY_SPACE:
        return SP_PARITY_SPACE;
    default:
        return SP_PARITY_NONE;
    }
}

static bool set_through_library(struct sp_port *handle, struct jb_line line)
{
    struct sp_port_config *config = NULL;
    if (sp_new_config(&config) != SP_OK) {
        return false;
    }
    sp_set_config_baudrate(config, (int)line.baud);
    sp_set_config_bits(config, line.format.data_bits);
    sp_set_config_parity(config, library_parity(line.format.parity));
    sp_set_config_stopbits(config, line.format.stop_bits);
    const bool set = sp_set_config(handle, config) == SP_OK;
    sp_free_config(config);
    return set;
}

bool port_set_line(struct port *port, struct jb_line line, struct jb_line *actual,
                   struct error *error)
{
    *actual = line;
    if (port->kind == PORT_STREAM || port->descriptor < 0) {
        return true;
    }
    /* libserialport fails where a driver keeps its own format; the kernel then says what it did. */
    const bool set = (port->handle != NULL && set_through_library(port->handle, line)) ||
                     tty_set_line(port->descriptor, line);
    /* It also sets IGNPAR, which drops damaged bytes; and leaving speed 0 raises RTS again. */
    if (!set || !tty_make_listener(port->descriptor) || !tty_lower_modem_lines(port->descriptor) ||
        !tty_get_line(port->descriptor, actual)) {
        return fail(error, "cannot set %s to %u %s: %s", port->name, line.baud,
                    jb_format_name(line.format).text, strerror(errno));
    }
    if (port->kind == PORT_PSEUDO_TERMINAL) {
        actual->format = line.format;
    }
    return true;
}

enum port_state port_read(struct port *port, struct chunk *chunk)
{
    uint8_t escaped[PORT_READ_SIZE];
    const bool is_escaped = port->kind != PORT_STREAM;
    const ssize_t count =
        read(port->descriptor, is_escaped ? escaped : port->bytes, PORT_READ_SIZE);
    if (count <= 0) {
        return count < 0 && (errno == EAGAIN || errno == EINTR) ? PORT_IS_EMPTY : PORT_HAS_ENDED;
    }
    chunk->bytes = port->bytes;
    chunk->marks = is_escaped ? port->marks : NULL;
    chunk->length =
        is_escaped ? mark_decode(&port->decoder, escaped, (size_t)count, port->bytes, port->marks)
                   : (size_t)count;
    return chunk->length > 0 ? PORT_HAS_DATA : PORT_IS_EMPTY;
}

uint32_t port_take_overruns(struct port *port)
{
    const uint32_t before = port->overruns;
    if (port->counts_overruns) {
        tty_count_overruns(port->descriptor, &port->overruns);
    }
    return port->overruns - before;
}
