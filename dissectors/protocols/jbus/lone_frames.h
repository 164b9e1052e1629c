/* Modbus frames that prove themselves with no context, for the forms' `lone_frame`. */
#ifndef JB_LONE_FRAMES_H
#define JB_LONE_FRAMES_H

#include "dissectors/protocols/jbus/jbus.h"

/* It finds OPEN's frames too, which differ only in their last two bytes. */
struct jb_lone_frame jb_binary_lone_frame(const uint8_t *bytes, size_t available,
                                          size_t likely_length);

/* Unknown if the message fits either role, or neither. */
enum jb_sender jb_sender_by_layout(const uint8_t *message, size_t length);

/* These bytes as one valid JBUS message without its CRC. */
struct jb_lone_frame jb_whole_message(const uint8_t *bytes, size_t length);

#endif
