#include "dissectors/model/device.h"

const struct jb_device jb_device_xgsk = {
    .name = "xgsk",
    .title = "Inductel XGS-K",
    .spaces = JB_JBUS_SPACES,
};
