#include "dissectors/maps/table/remarks.h"

#include "dissectors/maps/numbers.h"
#include "dissectors/maps/table/cells.h"

static bool has_digit(const char *text)
{
    return strpbrk(text, "123456789") != NULL;
}

bool jb_remark_states_scale(const struct jb_cell_words *note)
{
    return jb_remark_states_factor(note->cell) || jb_words_have(note, JB_WORDS(SCALE));
}

bool jb_remark_implies_scale(const struct jb_cell_words *note)
{
    return jb_remark_states_scale(note) || jb_words_have(note, JB_WORDS(DECIMALS)) ||
           (has_digit(note->cell) && (jb_figures_example_scale(note->cell) != 0 ||
                                      jb_words_have(note, JB_WORDS(SCALE_WITH_NUMBER))));
}

bool jb_remark_implies_offset(const struct jb_cell_words *note)
{
    const char *const text = note->cell;
    if (!has_digit(text)) {
        return false;
    }
    for (const char *next = text; *next != '\0' && next < text + JB_LONGEST_NOTE; next++) {
        const char *rest = next;
        struct jb_factor factor;
        double number = 0;
        if (next > text && strchr(" ([:=", next[-1]) == NULL) {
            continue;
        }
        const bool may_be_formula = strchr("rRvVwWxX(", *next) != NULL;
        if (may_be_formula && jb_factor_read(next, '.', &factor) && factor.offset != 0) {
            return true;
        }
        if (jb_is_digit(*next) && jb_read_real(&rest, 0, &number) && number >= 20 &&
            jb_skip(&rest, " = 0|=0") && jb_begins_with_unit(rest)) {
            return true;
        }
    }
    return jb_words_have(note, JB_WORDS(OFFSET));
}

bool jb_remark_names_low_before_high(const struct jb_cell_words *words)
{
    static const char *const halves[][2] = {{" lsb ", " msb "},
                                            {" lsw ", " msw "},
                                            {" low word ", " high word "},
                                            {" lo word ", " hi word "},
                                            {" low 16 ", " high 16 "}};
    for (size_t i = 0; i < JB_COUNT(halves); i++) {
        const char *const low = strstr(words->text, halves[i][0]);
        const char *const high = strstr(words->text, halves[i][1]);
        if (low != NULL && high != NULL && low < high) {
            return true;
        }
    }
    return false;
}
