#include "dissectors/model/finding.h"

const struct jb_finding_info *jb_finding_info(enum jb_finding finding)
{
    static const struct jb_finding_info findings[JB_FINDING_COUNT] = {
        [JB_FINDING_NO_RESPONSE] = {"no-response", JB_SEVERITY_ERROR, "A request got no answer"},
        [JB_FINDING_RETRY] = {"retry", JB_SEVERITY_WARNING, "The same request again"},
        [JB_FINDING_EXCEPTION] = {"exception", JB_SEVERITY_WARNING, "The request was refused"},
        [JB_FINDING_BAD_CHECK] = {"bad-check", JB_SEVERITY_ERROR, "The frame is damaged"},
        [JB_FINDING_CRC_SWAPPED] = {"crc-swapped", JB_SEVERITY_WARNING,
                                    "The CRC is right with its bytes exchanged"},
        [JB_FINDING_STRAY_BYTES] = {"stray-bytes", JB_SEVERITY_WARNING,
                                    "Stray bytes between frames"},
        [JB_FINDING_LINE_ERRORS] = {"line-errors", JB_SEVERITY_WARNING,
                                    "A parity error, framing error or break"},
        [JB_FINDING_LENGTH_MISMATCH] = {"length-mismatch", JB_SEVERITY_WARNING,
                                        "The length contradicts the request or the layout"},
        [JB_FINDING_DATA_LOST] = {"data-lost", JB_SEVERITY_ERROR, "The capture missed bytes"},
        [JB_FINDING_DEVICE_LIMIT] = {"device-limit", JB_SEVERITY_WARNING,
                                     "This breaks a limit in the device's manual"},
        [JB_FINDING_NAK] = {"nak", JB_SEVERITY_WARNING, "The receiver did not take the frame"},
        [JB_FINDING_SHARED_IW] = {"shared-iw", JB_SEVERITY_WARNING,
                                  "Two stations feed the same IW word"},
    };
    return &findings[finding];
}
