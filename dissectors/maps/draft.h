/* One value as a format has understood it. */
#ifndef JB_MAP_DRAFT_H
#define JB_MAP_DRAFT_H

#include "dissectors/maps/reading.h"
#include "dissectors/maps/shape.h"

/* Members left 0 or NULL have their plain meaning. The texts need not outlast the draft. */
struct jb_draft {
    struct jb_map_reading *reading;
    const char *name;
    const char *unit;
    uint32_t address;            /* as the file numbers it */
    enum jb_numbering numbering; /* where the file settles it; else the user's */
    bool is_hex;
    bool has_six_digits;
    uint32_t spaces;
    struct jb_shape shape;
    double scale;
    double offset;
    const char *enumeration;
    bool enumeration_is_guess; /* so that a cell which is none is no mistake */
    const char *missing;
    const char *alarm;
    const char *raw_reason;
    char assumed[JB_MAP_MAX_TEXT + 1]; /* the reasons, with semicolons between */
};

/* Adds the draft of `messages->row`, or notes why not. */
void jb_draft_add(const struct jb_draft *draft);

/* Has the draft shown raw. `why` goes with each value; `remedy`, or NULL, only in the notice. */
void jb_draft_show_raw(struct jb_draft *draft, const char *cell, const char *why,
                       const char *remedy);

/* Has its number marked as assumed. `why` and `remedy` are as above. */
void jb_draft_assume(struct jb_draft *draft, const char *why, const char *remedy);

/* Notes why it is left out. Always returns false. */
bool jb_draft_leave_out(const struct jb_draft *draft, const char *cell, const char *cause);

/* Its own, or else the user's. */
enum jb_numbering jb_draft_numbering(const struct jb_draft *draft);

#endif
