/* The built-in devices. A new one is a file in this folder and a line in registry.c. */
#ifndef JB_REGISTRY_H
#define JB_REGISTRY_H

#include "dissectors/model/device.h"

/* NULL past the last. */
const struct jb_device *jb_built_in_device(size_t index);

/* In any letter case. NULL if there is none. */
const struct jb_device *jb_built_in_device_named(const char *name);

#endif
