/*
 * Finds a line's speed and format by listening with one setting after another.
 *
 * The speed is right once frames check. The format shows in what the wrong ones do: a wrong
 * parity marks the bytes, and an 11-bit setting garbles a 10-bit line. It has no clock and no
 * port: the caller passes in what it hears, and sets the receiver to `trial.line`.
 */
#ifndef LINE_SEARCH_H
#define LINE_SEARCH_H

#include "capture/sources/live/trial.h"
#include "dissectors/analysis/status.h"

enum format_result {
    FORMAT_UNTRIED,
    FORMAT_GARBLED,
    FORMAT_MARKED,
    FORMAT_CLEAN,
};

enum { SEARCHED_FORMATS = 3 };

struct line_search {
    struct jb_line given; /* what is 0 is searched */
    bool can_set_parity;

    enum jb_line_basis basis;
    struct trial trial;
    struct jb_line found;
    unsigned rounds; /* through all the speeds, without success */

    struct delivery delivery;
    bool is_silent;
    bool has_speed; /* frames have checked */
    size_t speed_index;
    uint32_t too_fast; /* this speed and higher ones are skipped in this round; or 0 */
    struct jb_line previous_line;
    bool is_second_chance;
    unsigned format_rounds;
    enum format_result results[SEARCHED_FORMATS];
    bool even_garbles_some;
    int64_t last_frame_time;
    size_t bytes_since_frame;
};

void line_search_init(struct line_search *search, struct jb_line given, bool can_set_parity);

/* Call for each read, before the segmenter gets it. */
void line_search_hear(struct line_search *search, const struct chunk *chunk);
void line_search_see(struct line_search *search, const struct segment *segment);

/* When to call line_search_step even if nothing is read, or JB_NEVER. */
int64_t line_search_deadline(const struct line_search *search);

/* True if `trial.line` or `basis` may have changed. */
bool line_search_step(struct line_search *search, int64_t now);

/* The line as it should be recorded: what was found, or else what is on trial. */
struct jb_line line_search_line(const struct line_search *search);

#endif
