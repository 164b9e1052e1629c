/* The things that can be wrong with a bus. */
#ifndef JB_FINDING_H
#define JB_FINDING_H

#include <stdbool.h>
#include <stdint.h>

enum jb_finding {
    JB_FINDING_NO_RESPONSE,
    JB_FINDING_RETRY,
    JB_FINDING_EXCEPTION,
    JB_FINDING_BAD_CHECK,
    JB_FINDING_CRC_SWAPPED,
    JB_FINDING_STRAY_BYTES,
    JB_FINDING_LINE_ERRORS,
    JB_FINDING_LENGTH_MISMATCH,
    JB_FINDING_DEVICE_LIMIT,
    JB_FINDING_DATA_LOST,
    JB_FINDING_NAK,
    JB_FINDING_SHARED_IW,
    JB_FINDING_COUNT,
};

enum jb_severity {
    JB_SEVERITY_NOTE,
    JB_SEVERITY_WARNING,
    JB_SEVERITY_ERROR,
};

struct jb_finding_info {
    const char *id;
    enum jb_severity severity;
    const char *summary;
};

const struct jb_finding_info *jb_finding_info(enum jb_finding finding);

static inline uint32_t jb_finding_bit(enum jb_finding finding)
{
    return UINT32_C(1) << finding;
}

static inline bool jb_findings_have(uint32_t findings, enum jb_finding finding)
{
    return (findings & jb_finding_bit(finding)) != 0;
}

#endif
