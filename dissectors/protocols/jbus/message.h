/* The JBUS message (address, function, data), whichever envelope carried it. */
#ifndef JB_JBUS_MESSAGE_H
#define JB_JBUS_MESSAGE_H

#include "dissectors/protocols/jbus/jbus.h"

/* Fills in the frame's role, address and function, and pairs it. */
void jb_message_follow(struct jb_exchanges *exchanges, const struct jb_record *record,
                       const uint8_t *message, size_t length, struct jb_frame *frame);

/* Reads the cursor, which covers just the message, to its end. */
void jb_message_dissect(struct jb_cursor *cursor);

void jb_message_name_action(const struct jb_frame *frame, struct jb_text *text);
const char *jb_message_name_exception(const struct jb_frame *frame);

#endif
