/* The options about devices: -d, --numbering, --list-devices and --describe. */
#ifndef DEVICES_H
#define DEVICES_H

#include "capture/system/error.h"
#include "capture/system/output.h"
#include "dissectors/analysis/bindings.h"

enum { MAX_BINDINGS = 256 };

struct loaded_map {
    const char *path;
    struct jb_device *device;
};

struct device_options {
    const char *bindings[MAX_BINDINGS + 1]; /* each "ADDRESS=DEVICE"; ends with NULL */
    const char *numbering;
    const char *described;
    struct loaded_map maps[MAX_BINDINGS]; /* each file is read once */
    size_t map_count;
};

/* Fills in `table`. Its devices last until devices_release. */
bool devices_bind(struct device_options *options, struct jb_device_table *table,
                  struct output *messages, struct error *error);
void devices_release(struct device_options *options);

/* These two print on standard output. */
void devices_list(void);
bool devices_describe(struct device_options *options, struct output *messages, struct error *error);

#endif
