/* What --describe prints: a device's values, zones and limits. */
#ifndef DEVICE_DESCRIPTION_H
#define DEVICE_DESCRIPTION_H

#include "dissectors/model/device.h"

void print_device_description(const struct jb_device *device);

#endif
