/* What speaks against a map. */
#ifndef JB_MAP_FIT_NOTE_H
#define JB_MAP_FIT_NOTE_H

struct jb_fit_note {
    const char *kind; /* "numbering" or "word-order" */
    const char *device;
    const char *option; /* "--numbering 1"; NULL where only the map can be fixed */
    char text[512];
};

#endif
