#include "capture/views/watch/messages.h"

#include "dissectors/model/util.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define PREFIX "jbussniff: "

bool messages_divert(struct messages *messages, struct error *error)
{
    messages->source = -1;
    messages->original = -1;
    if (!isatty(STDERR_FILENO)) {
        return true;
    }
    int ends[2];
    messages->original = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
    if (messages->original < 0 || pipe2(ends, O_CLOEXEC) != 0) {
        return fail(error, "--watch cannot hold back messages: %s", strerror(errno));
    }
    dup2(ends[1], STDERR_FILENO);
    close(ends[1]);
    messages->source = ends[0];
    return true;
}

static void end_message(struct messages *messages)
{
    struct message *const message = &messages->kept[messages->count++ % KEPT_MESSAGES];
    message->time = time(NULL) * JB_SECOND;
    memcpy(message->text, messages->unfinished, messages->unfinished_length);
    message->text[messages->unfinished_length] = '\0';
    messages->unfinished_length = 0;
}

bool messages_take(struct messages *messages)
{
    char bytes[4096];
    const ssize_t count = read(messages->source, bytes, sizeof bytes);
    for (ssize_t i = 0; i < count; i++) {
        if (bytes[i] != '\n') {
            messages->unfinished[messages->unfinished_length++] = bytes[i];
        }
        if (bytes[i] == '\n' || messages->unfinished_length == MESSAGE_SIZE - 1) {
            end_message(messages);
        }
    }
    return count > 0;
}

void messages_release(struct messages *messages)
{
    if (messages->original >= 0) {
        dup2(messages->original, STDERR_FILENO);
    }
}

void messages_print(struct messages *messages)
{
    while (messages->source >= 0 && messages_take(messages)) {
    }
    const uint64_t dropped = messages->count - JB_MIN(messages->count, KEPT_MESSAGES);
    if (dropped > 0) {
        dprintf(STDERR_FILENO, PREFIX "earlier messages that were not kept: %llu\n",
                (unsigned long long)dropped);
    }
    for (uint64_t i = dropped; i < messages->count; i++) {
        dprintf(STDERR_FILENO, "%s\n", messages->kept[i % KEPT_MESSAGES].text);
    }
}

void messages_close(struct messages *messages)
{
    messages_release(messages);
    if (messages->original >= 0) {
        close(messages->original);
    }
    if (messages->source >= 0) {
        close(messages->source);
    }
}

const char *message_words(const struct message *message)
{
    return message->text +
           (strncmp(message->text, PREFIX, strlen(PREFIX)) == 0 ? strlen(PREFIX) : 0);
}
