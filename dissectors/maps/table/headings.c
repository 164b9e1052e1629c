#include "dissectors/maps/table/header.h"

#include "dissectors/model/strings.h"

static const struct {
    enum jb_column column;
    uint8_t score;
    bool is_whole; /* or else a word within the heading, which the content must bear out */
    const char *spellings;
} known[] = {
#define HEADING(column, score, words) {JB_COLUMN_##column, score, true, words},
#define HEADING_WORD(column, score, words) {JB_COLUMN_##column, score, false, words},
#include "dissectors/maps/vocabulary.def"
};

static enum jb_scale_heading scaling_of(const char *cell, const struct jb_heading *heading)
{
    /* In one word and in any letter case, it is Victron's, which divides. */
    if (jb_find_any_case(cell, "scalefactor") != NULL ||
        JB_HEADING_HAS(heading, DIVIDING_HEADING)) {
        return JB_HEADING_DIVIDES;
    }
    if (JB_HEADING_HAS(heading, RESOLUTION_HEADING)) {
        return JB_HEADING_RESOLUTION;
    }
    const bool multiplies =
        heading->scores[JB_COLUMN_SCALE] >= 80 || jb_cell_is(cell, JB_WORDS(MULTIPLYING_HEADING));
    return multiplies ? JB_HEADING_MULTIPLIES : JB_HEADING_UNKNOWN;
}

struct jb_heading jb_heading_of(const char *cell)
{
    enum { LONGEST_HEADING = 100 };
    struct jb_heading heading = {.scores = {0}};
    if (*cell == '\0' || jb_length_up_to(cell, LONGEST_HEADING) == LONGEST_HEADING) {
        return heading;
    }
    const struct jb_key key = jb_key_of(cell);
    heading.words = jb_words_of(cell);
    for (size_t i = 0; i < JB_COUNT(known); i++) {
        if (known[i].score > heading.scores[known[i].column] &&
            (known[i].is_whole ? jb_key_is(&key, known[i].spellings)
                               : jb_words_have(&heading.words, known[i].spellings))) {
            heading.scores[known[i].column] = known[i].score;
        }
    }
    if (heading.scores[JB_COLUMN_DIVISOR] > 0 || heading.scores[JB_COLUMN_EXPONENT] > 0) {
        heading.scores[JB_COLUMN_SCALE] = 0;
    }
    heading.scaling = scaling_of(cell, &heading);
    heading.is_of_values =
        JB_HEADING_HAS(&heading, VALUES_HEADING) || jb_key_is(&key, JB_WORDS(VALUE_HEADING));
    heading.is_alteration =
        JB_HEADING_HAS(&heading, ALTERATION_HEADING) || jb_key_is(&key, JB_WORDS(BYTE_HEADING));
    heading.is_raw_span =
        JB_HEADING_HAS(&heading, RAW_HEADING) && JB_HEADING_HAS(&heading, MOST_HEADING);
    return heading;
}
