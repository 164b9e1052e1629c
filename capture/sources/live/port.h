/*
 * Something to listen to. It is opened read-only, and nothing here can write to it.
 * Real ports go through libserialport, the rest directly; both end in one descriptor.
 */
#ifndef PORT_H
#define PORT_H

#include "capture/segmenter/chunk.h"
#include "capture/sources/live/marks.h"
#include "capture/system/error.h"
#include "dissectors/model/line.h"

#include <limits.h>

enum { PORT_READ_SIZE = 4096 };

enum port_kind {
    PORT_SERIAL,
    PORT_PSEUDO_TERMINAL, /* keeps a speed, but has no parity and no line errors */
    PORT_STREAM,          /* a FIFO, a pipe or a redirected file */
};

struct sp_port;

struct port {
    const char *name;
    char lasting_name[PATH_MAX]; /* under which it comes back after a replug; "" if it cannot */
    enum port_kind kind;
    int descriptor; /* -1 while closed */
    struct sp_port *handle;
    bool has_low_latency;
    bool counts_overruns;
    uint32_t overruns;
    struct mark_decoder decoder;
    uint8_t bytes[PORT_READ_SIZE + 1];
    bool marks[PORT_READ_SIZE + 1];
};

/* `name` is a path, or "-" for standard input. */
bool port_open(struct port *port, const char *name, struct error *error);
bool port_reopen(struct port *port, struct error *error);

/* The port is left raw: its old settings may have had echo on. */
void port_close(struct port *port);

/* Changes the settings in place. `actual` gets what the driver made of them. */
bool port_set_line(struct port *port, struct jb_line line, struct jb_line *actual,
                   struct error *error);

enum port_state {
    PORT_HAS_DATA,
    PORT_IS_EMPTY,
    PORT_HAS_ENDED,
};

/* Fills in the chunk's bytes, marks and length. They last until the next read. */
enum port_state port_read(struct port *port, struct chunk *chunk);

/* Overruns since the last call. */
uint32_t port_take_overruns(struct port *port);

#endif
