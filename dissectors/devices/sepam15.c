#include "dissectors/model/device.h"

const struct jb_device jb_device_sepam15 = {
    .name = "sepam15",
    .title = "Sepam 15",
    .spaces = JB_JBUS_SPACES,
};
