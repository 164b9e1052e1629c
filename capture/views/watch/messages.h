/* Holds back what is written to standard error, which would scribble on the screen. */
#ifndef WATCH_MESSAGES_H
#define WATCH_MESSAGES_H

#include "capture/system/error.h"

#include <stddef.h>
#include <stdint.h>

enum {
    KEPT_MESSAGES = 100,
    MESSAGE_SIZE = 2304,
};

struct message {
    int64_t time;
    char text[MESSAGE_SIZE];
};

struct messages {
    int source;   /* to wait on; -1 where standard error is no terminal, and is left alone */
    int original; /* standard error as it was */
    uint64_t count;
    struct message kept[KEPT_MESSAGES]; /* a ring */
    size_t unfinished_length;
    char unfinished[MESSAGE_SIZE];
};

bool messages_divert(struct messages *messages, struct error *error);

/* Reads what has come. False once there can be no more. */
bool messages_take(struct messages *messages);

/* Gives standard error back. It never blocks, and may be called twice. */
void messages_release(struct messages *messages);

/* After the release, writes out what was held back. */
void messages_print(struct messages *messages);

void messages_close(struct messages *messages);

/* Without the program's name. */
const char *message_words(const struct message *message);

#endif
