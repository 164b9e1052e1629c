/*
 * What is known of another tool's format. Whatever its table lacks makes the value raw, so that the
 * tool's next release cannot give a wrong number.
 */
#ifndef JB_MAP_TOOL_H
#define JB_MAP_TOOL_H

#include "dissectors/maps/draft.h"
#include "dissectors/maps/numbers.h"

struct jb_tool_type {
    const char *names; /* the tool's own */
    const char *ours;  /* as in a list's type column; NULL if they mean the same there */
};

/* Each list has a space before and after each keyword; see jb_is_among. */
struct jb_tool {
    const char *version;    /* whose source the lists are from */
    const char *rules;      /* in short, for --describe */
    const char *understood; /* keys or headings */
    const char *harmless;   /* those that cannot change a reading */
    struct jb_tool_type types[20];
};

/* The row's cell under the first of the headings that the header has; "" if it has none. */
const char *jb_tool_cell(const struct jb_sheet_row *header, const struct jb_sheet_row *row,
                         const char *headings);

bool jb_tool_has_heading(const struct jb_sheet_row *header, const char *headings);

/* Shows the draft raw if the row has a setting under a heading that the table lacks. */
void jb_tool_check_cells(const struct jb_tool *tool, const struct jb_sheet_row *header,
                         const struct jb_sheet_row *row, struct jb_draft *draft);

/* Gives the draft its shape. Of a type that the table lacks, one word is shown raw. */
bool jb_tool_read_type(const struct jb_tool *tool, const char *type, struct jb_draft *draft);

/* Shows the draft raw, as its `what` is `text`. */
void jb_tool_refuse(const char *what, const char *text, struct jb_draft *draft);

/* A tool's own language is never run, so this is only plain arithmetic that scales and shifts x. */
bool jb_tool_read_formula(const char *formula, struct jb_factor *factor);

#endif
