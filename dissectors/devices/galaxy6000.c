#include "dissectors/model/device.h"

const struct jb_device jb_device_galaxy6000 = {
    .name = "galaxy6000",
    .title = "Galaxy 6000",
    .spaces = JB_JBUS_SPACES,
};
