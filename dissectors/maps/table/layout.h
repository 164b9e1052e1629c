/* Which column of a table is for what, going by its heading and by its content. */
#ifndef JB_MAP_LAYOUT_H
#define JB_MAP_LAYOUT_H

#include "dissectors/maps/draft.h"
#include "dissectors/maps/table/header.h"

enum {
    JB_NO_PLACE = JB_MAP_MAX_COLUMNS, /* whose cells are all empty */
    JB_MOST_SIDE_COLUMNS = 16,
};

/* What a column holds, going by a sample of its cells. */
enum jb_trait {
    JB_TRAIT_ADDRESS,
    JB_TRAIT_BARE_HEX,    /* such as 1A2F */
    JB_TRAIT_FOUR_PLACES, /* an address such as 0100 or 1A2F */
    JB_TRAIT_PREFIXED,    /* one such as 4x0001 */
    JB_TRAIT_PLACE,       /* an address unlike the one above, and not 0 unless it is the first */
    JB_TRAIT_REPEATED,    /* a small one that is no higher than that */
    JB_TRAIT_LARGE,
    JB_TRAIT_RISING,
    JB_TRAIT_COUNTING, /* one more than the cell above */
    JB_TRAIT_WORDY,
    JB_TRAIT_NAME,     /* wordy, but no prose */
    JB_TRAIT_OWN_NAME, /* wordy, no type, and unlike the cell above */
    JB_TRAIT_TYPE,
    JB_TRAIT_SIZED_TYPE,
    JB_TRAIT_TABLE,
    JB_TRAIT_FUNCTION,
    JB_TRAIT_ORDER,
    JB_TRAIT_UNIT,
    JB_TRAIT_ACCESS,
    JB_TRAIT_YES_OR_NO,
    JB_TRAIT_OPERATOR,
    JB_TRAIT_FORMAT,
    JB_TRAIT_BITS,
    JB_TRAIT_WIDTH, /* 16, 32 or 64, which is no bit's place */
    JB_TRAIT_SIZE,

    JB_TRAIT_FACTOR,
    JB_TRAIT_SHIFT, /* a factor but 1, which under "Slot offset" is hardly added to a value */
    JB_TRAIT_NUMBER,
    JB_TRAIT_NEGATIVE,
    JB_TRAIT_FRACTION, /* between 0 and 1 */
    JB_TRAIT_ZERO,
    JB_TRAIT_ONE,
    JB_TRAIT_SMALL, /* a whole number from 0 to 6 */
    JB_TRAIT_POWER_OF_TEN,
    JB_TRAIT_COUNT,
};

struct jb_contents {
    unsigned rows;
    unsigned filled;
    unsigned traits[JB_TRAIT_COUNT]; /* how many of the filled cells have each */
};

struct jb_contents jb_contents_of(const struct jb_sheet_row *const *rows, size_t count,
                                  size_t place, bool is_hex);

/* Whether at least so many in a hundred of the filled cells, and at least one, have the trait. */
static inline bool jb_contents_are(const struct jb_contents *contents, enum jb_trait trait,
                                   unsigned percent)
{
    return contents->traits[trait] > 0 &&
           100U * contents->traits[trait] >= percent * contents->filled;
}

/* How well it would serve as `column`; 0: not at all. */
unsigned jb_column_score(enum jb_column column, const struct jb_heading *heading,
                         const struct jb_contents *contents);

/* For one that has found no use. `is_chosen` marks the columns that the user has settled. */
bool jb_column_may_change_values(const struct jb_heading *heading,
                                 const struct jb_contents *contents, bool has_scale,
                                 const bool *is_chosen);

struct jb_places {
    size_t count;
    size_t at[JB_MOST_SIDE_COLUMNS];
};

struct jb_layout {
    struct jb_header header;
    const struct jb_sheet_row *end;
    size_t width;
    bool is_ours;          /* as we write it, so that no convention applies */
    bool has_own_headings; /* each column in use is called just as in our manual */
    size_t places[JB_COLUMN_COUNT];
    bool is_chosen[JB_COLUMN_COUNT]; /* by the user */
    struct jb_places names;          /* that stand in for an empty one, the best first */
    struct jb_places addresses;      /* other ways of writing it */
    struct jb_places notes;
    struct jb_places unclear; /* not understood, though they may change a value */
    struct jb_places unused;  /* of numbers that show no sign of doing so */
    const char *purposes[JB_MAP_MAX_COLUMNS + 1]; /* of the columns in these lists, for the user */
    struct jb_heading headings[JB_MAP_MAX_COLUMNS + 1];
    struct jb_contents contents[JB_MAP_MAX_COLUMNS + 1];
    bool is_used[JB_MAP_MAX_COLUMNS + 1];
};

/* Fills in a layout that has its header and end. Returns a heading of --column that it lacks. */
const char *jb_layout_find(struct jb_layout *layout, const struct jb_map_settings *settings);

static inline bool jb_layout_has(const struct jb_layout *layout, enum jb_column column)
{
    return layout->places[column] != JB_NO_PLACE;
}

static inline const struct jb_heading *jb_layout_heading(const struct jb_layout *layout,
                                                         enum jb_column column)
{
    return &layout->headings[layout->places[column]];
}

/* By a column, or by the user's word that there is none. */
static inline bool jb_layout_has_scales(const struct jb_layout *layout)
{
    return jb_layout_has(layout, JB_COLUMN_SCALE) || jb_layout_has(layout, JB_COLUMN_DIVISOR) ||
           layout->is_chosen[JB_COLUMN_SCALE];
}

/* The heading in quotes, or the column's number, as --column takes it. */
struct jb_excerpt jb_layout_title(const struct jb_layout *layout, size_t place);

/* Whether the column's addresses are hex even without a mark. */
bool jb_layout_is_hex(const struct jb_layout *layout, size_t place);

/* Says how each column is understood. */
void jb_layout_explain(const struct jb_layout *layout, struct jb_map_messages *messages);

#endif
