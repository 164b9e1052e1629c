/* Listens to one or two ports or servers, and yields their reads and events. */
#ifndef LIVE_H
#define LIVE_H

#include "capture/sources/live/options.h"
#include "capture/sources/source.h"
#include "capture/system/error.h"

struct live_source;

/* Opens and sets every port, and yields nothing yet. NULL on failure. */
struct live_source *live_open(const struct live_options *options, struct source_sink sink,
                              struct error *error);
void live_close(struct live_source *live);

struct live_description {
    char names[JB_STATUS_TEXT_SIZE];
    size_t wires;
    struct jb_line line;
    enum jb_line_basis basis;
    struct jb_port_facts facts; /* what holds for all the ports together */
    bool can_wait;              /* nothing is lost if it is not read for a while */
    bool is_prompt;             /* no adapter delays the bytes */
    bool is_searching;          /* for the line's settings: it needs live_see_segment */
};

/* As it is before the start. */
struct live_description live_describe(const struct live_source *live);

/* The source's times never step. Add live_clock_offset to one to get its date. */
int64_t live_now(const struct live_source *live);
int64_t live_clock_offset(const struct live_source *live);

/* Nothing is known of the line after this, however late it is now. */
int64_t live_polled_at(const struct live_source *live);

/* Yields the events of the opening. */
void live_start(struct live_source *live);

/* Waits until the deadline at most, and yields what has come. Returns whether anything had. */
bool live_read(struct live_source *live, int64_t deadline);

/* Changes settings and reconnects. Call it after each live_read, and by this deadline. */
int64_t live_deadline(const struct live_source *live);
void live_step(struct live_source *live);

/* A segment_sink's function: the search judges a setting by what its reads turn out to be. */
void live_see_segment(void *source, const struct segment *segment);

/* Whether the present setting is still being judged. */
bool live_is_on_trial(const struct live_source *live);

/* Whether every setting that is worth trying has been tried. */
bool live_has_tried_all(const struct live_source *live);

bool live_has_ended(const struct live_source *live);

/* Yields the last events. */
void live_stop(struct live_source *live);

/* Fails if it has ended so as to leave a server to its other client. */
void live_check_end(const struct live_source *live, struct error *error);

/* Yields the user's line as an event, at the present time. */
void live_add_note(struct live_source *source, const char *text);

#endif
