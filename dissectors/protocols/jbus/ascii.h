/* Modbus ASCII, for readers that meet a frame with no context. */
#ifndef JB_JBUS_ASCII_H
#define JB_JBUS_ASCII_H

#include "dissectors/model/cursor.h"

struct jb_ascii_frame {
    size_t length; /* 0: none */
    size_t message_length;
};

/* The intact frame at `bytes`, up to the first line end. Its message is put in `body`. */
struct jb_ascii_frame jb_ascii_frame_at(const uint8_t *bytes, size_t available,
                                        struct jb_unwrapped *body);

#endif
