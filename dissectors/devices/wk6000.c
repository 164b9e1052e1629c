#include "dissectors/model/device.h"

const struct jb_device jb_device_wk6000 = {
    .name = "wk6000",
    .title = "WK6000",
    .spaces = JB_JBUS_SPACES,
};
