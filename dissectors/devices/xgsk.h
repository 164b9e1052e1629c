/* What the XGS-K's files share. docs/devices/xgsk.md lists what is inferred. */
#ifndef JB_XGSK_H
#define JB_XGSK_H

#include "dissectors/model/device.h"

/* The address chooses how the tag is reached. Words and bytes count from the same bases. */
enum {
    XGSK_APPLICATION_WORDS = 0x03E8,
    XGSK_TAG_WORDS = 0x0400,
    XGSK_CHECKED = 0x2000,
    XGSK_CHECKED_INDIRECT = 0x3000,
    XGSK_CHECKED_WORDS = 0x01F8,
    XGSK_INDIRECT = 0x5000,
    XGSK_INDIRECT_WORDS = 0x03F0,
    XGSK_STATION = 0xD000,
};

extern const struct jb_device jb_device_xgsk;
extern const struct jb_name jb_xgsk_errors[];

/* Adds nothing for a direct access. False if the address is in none of the tag's modes. */
bool jb_xgsk_add_mode(uint32_t address, bool is_byte, struct jb_text *text);

bool jb_xgsk_block_values(const struct jb_block *block, jb_value_callback *callback, void *context);

#endif
