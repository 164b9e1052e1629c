/* Where a table's headings are, and what each may mean. */
#ifndef JB_MAP_HEADER_H
#define JB_MAP_HEADER_H

#include "dissectors/maps/settings.h"
#include "dissectors/maps/sheet.h"
#include "dissectors/maps/words.h"

enum { JB_MAP_MAX_TITLE_ROWS = 100 }; /* filled rows above the header */

enum {
    JB_SCORE_SURE = 70, /* from here up, the heading is known as a whole */
    JB_SCORE_LIKELY = 50,
};

/* Which way a plain number under the heading scales. */
enum jb_scale_heading {
    JB_HEADING_UNKNOWN,
    JB_HEADING_MULTIPLIES,
    JB_HEADING_DIVIDES,
    JB_HEADING_RESOLUTION, /* it multiplies, but only whole numbers */
};

struct jb_heading {
    uint8_t scores[JB_COLUMN_COUNT]; /* how well it speaks for each; 0: not at all */
    enum jb_scale_heading scaling;
    bool is_raw_span;   /* the top of a range that other columns stretch to their own */
    bool is_of_values;  /* as a user sees them: a limit, a step, a default */
    bool is_alteration; /* such as a swap or a shift, for which there is no column */
    struct jb_cell_words words;
};

struct jb_heading jb_heading_of(const char *cell);

#define JB_HEADING_HAS(heading, list) jb_words_have(&(heading)->words, JB_WORDS(list))

/* One row, two, or none. */
struct jb_header {
    const struct jb_sheet_row *upper;
    const struct jb_sheet_row *lower; /* NULL unless the headings take two rows */
    const struct jb_sheet_row *data;  /* the first row after it */
    unsigned score;                   /* how many kinds of column jb_header_find has seen it name */
};

struct jb_heading_text {
    char text[200];
};

/* With no header, `upper` is NULL and `data` is the sheet's first row. */
struct jb_header jb_header_find(const struct jb_sheet *sheet,
                                const struct jb_map_settings *settings);

/* A further header that begins at `row`, above another table of the sheet. */
bool jb_header_at(const struct jb_sheet *sheet, const struct jb_sheet_row *row,
                  struct jb_header *header);

struct jb_heading_text jb_header_text(const struct jb_header *header, size_t place);

/* Whether --column's text is this column's heading, or that of either of its rows. */
bool jb_header_says(const struct jb_header *header, size_t place, const char *text);

#endif
