/* The terminal ioctls that libserialport lacks or gets wrong for a listener. Linux only. */
#ifndef TTY_H
#define TTY_H

#include "dissectors/model/line.h"

/* Raw, no echo, no flow control, line errors marked. Speed and format are left as they are. */
bool tty_make_listener(int descriptor);

/* Lowers RTS and DTR, either of which may enable an adapter's transmitter. */
bool tty_lower_modem_lines(int descriptor);

/* For terminals that libserialport rejects. Any speed works. */
bool tty_set_line(int descriptor, struct jb_line line);

/* What the driver has really set. */
bool tty_get_line(int descriptor, struct jb_line *line);

/* Refuses further opens by other users. Root is not held back. */
void tty_set_exclusive(int descriptor, bool exclusive);

bool tty_ask_low_latency(int descriptor);

/* False where the driver does not count them. */
bool tty_count_overruns(int descriptor, uint32_t *count);

#endif
