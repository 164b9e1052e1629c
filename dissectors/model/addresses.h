/* Lists of station addresses, as people write them: "7", "0x20", "1-8,12". */
#ifndef JB_ADDRESSES_H
#define JB_ADDRESSES_H

#include "dissectors/model/text.h"

/* Marks them in `addresses`. False unless the whole text is such a list. */
bool jb_addresses_parse(const char *text, bool addresses[256]);

void jb_text_add_addresses(struct jb_text *text, const bool addresses[256], const char *comma);

#endif
