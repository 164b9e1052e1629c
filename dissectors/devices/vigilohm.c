#include "dissectors/model/device.h"

const struct jb_device jb_device_vigilohm = {
    .name = "vigilohm",
    .title = "Vigilohm XLI300, XTU300",
    .spaces = JB_JBUS_SPACES,
};
