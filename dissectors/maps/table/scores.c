/*
 * A column's score for a purpose is the first of these that applies. The highest are taken first.
 *
 * 1. None, if its cells show it to be something else (`never`, `rivals`).
 * 2. The heading's own, from 50 to 90, if the heading names the purpose and the cells fit it.
 * 3. The purpose's `unfit`, if the heading is known but the cells do not fit. Each cell is then
 *    reported, where it would otherwise be skipped in silence.
 * 4. The purpose's `by_cells`, if nearly all cells can only be that, plus a quarter of a weak
 *    word's score.
 */
#include "dissectors/maps/table/layout.h"

enum {
    FEW = 25, /* these five: in a hundred cells, of which the rest may be notes and slips */
    MOST = 51,
    MANY = 60,
    CLEARLY = 70,
    NEARLY_ALL = 90,
    KNOWN = 44, /* over all that cells alone can show, but for a type or a table */
    LAST_RESORT = 8,
    SIZED = 25, /* lets a "Format" of u16 beat a "Type" of integer */
};

#define IS(trait) (UINT64_C(1) << JB_TRAIT_##trait)

/* `fits`, `shows` and `never` are sets of traits, of which one will do. */
static const struct purpose {
    uint64_t fits;
    uint8_t percent; /* of the cells that must fit; 0: any cells do */
    uint8_t unfit;
    uint8_t by_cells;
    uint8_t shown_percent;
    uint64_t shows;
    uint64_t never;
} purposes[JB_COLUMN_COUNT] = {
    [JB_COLUMN_ADDRESS] = {IS(ADDRESS), MOST, LAST_RESORT + 1, 12, CLEARLY, IS(RISING), 0},
    [JB_COLUMN_NAME] = {IS(NAME), MOST, KNOWN, 15, MOST, IS(OWN_NAME), 0},
    [JB_COLUMN_TYPE] = {IS(TYPE), 40, LAST_RESORT + 2, 45, CLEARLY, IS(TYPE),
                        IS(TABLE) | IS(ACCESS) | IS(FORMAT)},
    [JB_COLUMN_SCALE] = {IS(FACTOR), MOST, JB_SCORE_SURE, 20, NEARLY_ALL, IS(POWER_OF_TEN), 0},
    [JB_COLUMN_UNIT] = {0, 0, 0, 30, MANY, IS(UNIT), 0},
    [JB_COLUMN_TABLE] = {IS(TABLE), MOST, 0, 45, NEARLY_ALL, IS(TABLE), IS(UNIT)},
    [JB_COLUMN_ORDER] = {IS(ORDER), MOST, JB_SCORE_SURE, 20, NEARLY_ALL, IS(ORDER), 0},
    [JB_COLUMN_FORMAT] = {IS(FORMAT), 1, 0, 45, MANY, IS(FORMAT), 0},
    [JB_COLUMN_FUNCTION] = {IS(FUNCTION), MANY, .unfit = 0},
    [JB_COLUMN_BIT] = {IS(BITS), MOST, .unfit = KNOWN},
    [JB_COLUMN_LENGTH] = {IS(SIZE), MOST, .unfit = KNOWN},
    [JB_COLUMN_OFFSET] = {IS(SHIFT), 100, .unfit = KNOWN},
    [JB_COLUMN_DIVISOR] = {IS(FACTOR), MOST, .unfit = KNOWN},
    [JB_COLUMN_EXPONENT] = {IS(NUMBER), MOST, .unfit = KNOWN},
    [JB_COLUMN_DECIMALS] = {IS(SMALL), 80, .unfit = KNOWN},
    [JB_COLUMN_LAST_ADDRESS] = {IS(RISING), MOST, .unfit = 0},
    [JB_COLUMN_BASE] = {IS(ADDRESS), NEARLY_ALL, .unfit = 0},
    [JB_COLUMN_SIGNED] = {IS(YES_OR_NO), MANY, .unfit = 0},
};

/* Where a heading names two purposes, the first gives way if four cells in five have a trait. */
static const struct {
    enum jb_column column;
    enum jb_column rival;
    uint64_t traits;
    unsigned fewest_cells;
} rivals[] = {
    {JB_COLUMN_OFFSET, JB_COLUMN_ADDRESS, IS(PLACE), 3}, /* "Offset" from a block's start */
    {JB_COLUMN_LENGTH, JB_COLUMN_ADDRESS, IS(RISING) | IS(LARGE), 3}, /* "Registers": which ones */
    {JB_COLUMN_ADDRESS, JB_COLUMN_LENGTH, IS(REPEATED), 3},           /* and how many */
    {JB_COLUMN_DECIMALS, JB_COLUMN_ADDRESS, IS(RISING), 1},           /* "Dec" beside "Hex" */
    {JB_COLUMN_BASE, JB_COLUMN_ADDRESS, IS(RISING), 1},     /* each row's own "Base address" */
    {JB_COLUMN_BASE, JB_COLUMN_SCALE, IS(POWER_OF_TEN), 1}, /* a "Base" of 10 or 100 */
    {JB_COLUMN_BIT, JB_COLUMN_LENGTH, IS(WIDTH), 2},        /* "Bits": how many */
    {JB_COLUMN_SCALE, JB_COLUMN_DECIMALS, IS(SMALL), 1},    /* a "Precision" of 2 */
    {JB_COLUMN_DECIMALS, JB_COLUMN_SCALE, IS(ONE), 1},      /* one of 1 stays unclear */
};

static bool are(const struct jb_contents *contents, uint64_t traits, unsigned percent)
{
    for (enum jb_trait trait = 0; traits >> trait != 0; trait++) {
        if ((traits >> trait & 1U) != 0 && jb_contents_are(contents, trait, percent)) {
            return true;
        }
    }
    return false;
}

static bool is_something_else(enum jb_column column, const struct jb_heading *heading,
                              const struct jb_contents *contents)
{
    for (size_t i = 0; i < JB_COUNT(rivals); i++) {
        if (rivals[i].column == column && heading->scores[rivals[i].rival] > 0 &&
            contents->filled >= rivals[i].fewest_cells && are(contents, rivals[i].traits, 80)) {
            return true;
        }
    }
    /* Every row has a size, but only some have a bit. */
    return are(contents, purposes[column].never, MOST) ||
           (column == JB_COLUMN_LENGTH && heading->scores[JB_COLUMN_BIT] > 0 &&
            2 * contents->filled <= contents->rows);
}

static unsigned score_by_cells(enum jb_column column, const struct jb_heading *heading,
                               const struct jb_contents *contents)
{
    const unsigned score = purposes[column].by_cells + heading->scores[column] / 4U;
    /* Two tables in one list do not rise throughout, which a word of the heading makes up for. */
    const uint64_t also =
        column == JB_COLUMN_ADDRESS && heading->scores[column] > 0 ? IS(PLACE) : 0;
    if (!are(contents, purposes[column].shows | also, purposes[column].shown_percent)) {
        return 0;
    }
    if (column == JB_COLUMN_ADDRESS) {
        /* 1, 2, 3 under "No." only counts the rows. */
        return are(contents, IS(COUNTING), 100) && contents->filled > 1
                   ? LAST_RESORT + heading->scores[column] / 10U
                   : score;
    }
    /* A priority is high or low too, and 1, 10 and 100 alone do not say which way they scale. */
    const bool changes_values = column == JB_COLUMN_SCALE || column == JB_COLUMN_ORDER;
    const bool is_sure = column == JB_COLUMN_SCALE
                             ? are(contents, IS(FRACTION), 0)
                             : !are(contents, IS(ACCESS) | IS(YES_OR_NO) | IS(NUMBER), NEARLY_ALL);
    return is_sure && !(changes_values &&
                        (JB_HEADING_HAS(heading, HARMLESS_HEADING) || heading->is_alteration))
               ? score
               : 0;
}

unsigned jb_column_score(enum jb_column column, const struct jb_heading *heading,
                         const struct jb_contents *contents)
{
    const struct purpose *const purpose = &purposes[column];
    const unsigned score = heading->scores[column];
    const bool is_sparse = column <= JB_COLUMN_NAME && 2 * contents->filled <= contents->rows;
    /* The address of a station, or the name of a model or a function, is not the row's own. */
    const bool is_shared = column == JB_COLUMN_ADDRESS
                               ? contents->filled > 2 && are(contents, IS(REPEATED), MOST)
                               : column == JB_COLUMN_NAME && score < JB_SCORE_SURE &&
                                     !are(contents, IS(OWN_NAME), FEW);
    const unsigned sized =
        column == JB_COLUMN_TYPE && are(contents, IS(SIZED_TYPE), MOST) ? SIZED : 0;
    if (is_something_else(column, heading, contents)) {
        return 0;
    }
    if (score < JB_SCORE_LIKELY) {
        const unsigned by_cells = is_sparse ? 0 : score_by_cells(column, heading, contents);
        return by_cells > 0 ? by_cells + sized : 0;
    }
    if ((purpose->percent == 0 || are(contents, purpose->fits, purpose->percent)) && !is_shared &&
        !(is_sparse && column == JB_COLUMN_NAME)) {
        return score + sized;
    }
    /* Types that we do not know must not be taken for plain words. */
    const bool is_needed = column == JB_COLUMN_NAME
                               ? are(contents, IS(WORDY), MOST)
                               : column == JB_COLUMN_TYPE && !are(contents, IS(OWN_NAME), 80);
    if (score < JB_SCORE_SURE) {
        return is_needed ? LAST_RESORT : 0;
    }
    return contents->filled > 0 ? purpose->unfit : JB_MIN(purpose->unfit, (unsigned)KNOWN);
}

/* Negative numbers may be offsets or exponents; and 0, 1 and 2 may count decimals. */
static bool are_like_corrections(const struct jb_contents *contents, bool has_scale)
{
    const unsigned *const traits = contents->traits;
    return are(contents, IS(NUMBER), 90) &&
           (traits[JB_TRAIT_NEGATIVE] > 0 ||
            (!has_scale && are(contents, IS(SMALL), 100) && traits[JB_TRAIT_ZERO] > 0 &&
             !are(contents, IS(COUNTING), 100) &&
             traits[JB_TRAIT_SMALL] > traits[JB_TRAIT_ZERO] + traits[JB_TRAIT_ONE]));
}

/* Powers of ten, fractions, or the likes of x10 and 1/4. */
static bool are_like_scales(const struct jb_contents *contents)
{
    return !are(contents, IS(ONE), 100) &&
           (are(contents, IS(POWER_OF_TEN), 80) ||
            (are(contents, IS(FACTOR), 80) && !are(contents, IS(WORDY), 50) &&
             (are(contents, IS(FRACTION), 20) || !are(contents, IS(NUMBER) | IS(ADDRESS), 80))));
}

bool jb_column_may_change_values(const struct jb_heading *heading,
                                 const struct jb_contents *contents, bool has_scale,
                                 const bool *is_chosen)
{
    static const enum jb_column changing[] = {JB_COLUMN_SCALE,    JB_COLUMN_DIVISOR,
                                              JB_COLUMN_EXPONENT, JB_COLUMN_OFFSET,
                                              JB_COLUMN_FORMULA,  JB_COLUMN_MASK};
    /* Beside a scale, a resolution or a precision only describes. */
    if (has_scale && heading->scaling == JB_HEADING_RESOLUTION) {
        return false;
    }
    if (are(contents, IS(OPERATOR), 50) || (heading->is_alteration && contents->filled > 0)) {
        return true;
    }
    if (heading->is_raw_span) {
        return !is_chosen[JB_COLUMN_SCALE];
    }
    for (size_t i = 0; i < JB_COUNT(changing); i++) {
        if (heading->scores[changing[i]] > 0) {
            return !is_chosen[changing[i]];
        }
    }
    /* Whatever it is called, a column of just 1, 0.1 and 0.01 looks too much like a scale. */
    const bool are_tenths = !JB_HEADING_HAS(heading, TOOL_HEADING) && !heading->is_of_values &&
                            !JB_HEADING_HAS(heading, REFERENCE_HEADING) &&
                            are(contents, IS(POWER_OF_TEN), 90) && are(contents, IS(FRACTION), 0);
    return (!has_scale && (are_tenths || (!JB_HEADING_HAS(heading, HARMLESS_HEADING) &&
                                          are_like_scales(contents)))) ||
           (!JB_HEADING_HAS(heading, HARMLESS_HEADING) && heading->scores[JB_COLUMN_LEAST] == 0 &&
            are_like_corrections(contents, has_scale));
}
