/*
 * jb_table_join_halves of row.h. "Pressure high" and "Pressure low" may be two sensors, so two rows
 * are joined only if, besides their names, something else in the list shows them to be one value.
 */
#include "dissectors/maps/table/row.h"

/* The texts of two rows that differ as high does from low. */
struct pair {
    const char *texts[2];
    bool is_low_first;
    bool is_in_names;
    bool is_at_end; /* unlike in "High speed time" */
};

/* Returns the length of the list's word that the text begins with, or 0. */
static size_t word_among(const char *text, const char *list)
{
    const size_t length = strcspn(text, " ");
    return jb_is_among(jb_piece_of(text, length).text, list) ? length : 0;
}

/* `is_at_end`: the word that differs is the last. */
static bool are_high_and_low(const char *one, const char *other, bool *is_at_end)
{
    const struct jb_cell_words words[] = {jb_words_of(one), jb_words_of(other)};
    size_t start = 0;
    for (size_t i = 0; words[0].text[i] == words[1].text[i] && words[0].text[i] != '\0'; i++) {
        start = words[0].text[i] == ' ' ? i + 1 : start;
    }
    const size_t high = word_among(words[0].text + start, JB_WORDS(HIGH));
    const size_t low = word_among(words[1].text + start, JB_WORDS(LOW));
    *is_at_end = high > 0 && words[0].text[start + high + 1] == '\0';
    if (high > 0 && low > 0) {
        return strcmp(words[0].text + start + high, words[1].text + start + low) == 0;
    }
    /* Chinese has no spaces. */
    while (*one == *other && *one != '\0') {
        one++;
        other++;
    }
    return jb_skip(&one, "\u9AD8") && jb_skip(&other, "\u4F4E") && strcmp(one, other) == 0;
}

/* In the names, or in any other column, such as a second name or a note. */
static bool find_pair(const struct jb_row *row, struct pair *pair)
{
    const struct jb_places *const notes = &row->table->layout.notes;
    for (size_t i = 0; i <= notes->count; i++) {
        for (size_t half = 0; half < 2; half++) {
            pair->texts[half] =
                i == 0 ? row[half].draft.name : jb_sheet_cell(row[half].cells, notes->at[i - 1]);
        }
        pair->is_low_first = are_high_and_low(pair->texts[1], pair->texts[0], &pair->is_at_end);
        /* A bare "High" above a "Low" is as likely a priority. */
        const bool is_bare =
            jb_cell_is(pair->texts[0], JB_WORDS(HIGH)) || jb_cell_is(pair->texts[0], JB_WORDS(LOW));
        if ((pair->is_low_first ||
             are_high_and_low(pair->texts[0], pair->texts[1], &pair->is_at_end)) &&
            (!is_bare || strcmp(row->draft.name, row[1].draft.name) == 0)) {
            pair->is_in_names = i == 0;
            return true;
        }
    }
    return false;
}

static bool is_plain_word(const struct jb_row *row)
{
    return *row->draft.unit == '\0' && *jb_row_cell(row, JB_COLUMN_SCALE) == '\0';
}

static bool fits_one_word(const struct jb_row *row)
{
    return (strcmp(row->draft.unit, "%") == 0 ||
            jb_cell_is(row->draft.unit, JB_WORDS(SMALL_UNIT))) &&
           row->draft.scale >= 0.01;
}

/* Whether a type, a text or a unit shows what the names only suggest. */
static bool is_one_value(const struct jb_row *row, const struct pair *pair)
{
    const struct jb_cell_words words = jb_words_of(pair->texts[0]);
    const struct jb_cell_words name = jb_words_of(row->draft.name);
    if (row->draft.shape.words == 2 || jb_words_have(&words, JB_WORDS(PART_OF_A_VALUE))) {
        return true;
    }
    if (!pair->is_at_end || jb_words_have(&words, JB_WORDS(LIMIT)) ||
        jb_words_have(&name, JB_WORDS(LIMIT))) {
        return false;
    }
    /* A quantity that outgrows one word; or a unit and a scale that are given once for both. */
    return jb_cell_is(row->draft.unit, JB_WORDS(COUNTER_UNIT)) ||
           jb_cell_is(row[1].draft.unit, JB_WORDS(COUNTER_UNIT)) ||
           (jb_cell_is(row->draft.unit, JB_WORDS(POWER_UNIT)) && row->draft.scale < 1) ||
           (jb_words_have(&name, JB_WORDS(COUNTER)) && !fits_one_word(row)) ||
           is_plain_word(row) != is_plain_word(row + 1);
}

/* What the two names begin with; or, if that is the half, the first without that word. */
static const char *common_name(struct jb_table *table, const char *one, const char *other)
{
    size_t length = 0;
    while (one[length] == other[length] && one[length] != '\0') {
        length++;
    }
    while (length > 0 && (strchr(" _-.,:([", one[length - 1]) != NULL ||
                          ((uint8_t)one[length] & 0xC0U) == 0x80U)) {
        length--;
    }
    return length > 0 ? jb_pool_text(table->reading->pool, one, length)
                      : one + strcspn(one, " _") + (strpbrk(one, " _") != NULL);
}

static void join(struct jb_row *row, const struct pair *pair)
{
    const bool is_low_first = pair->is_low_first;
    const struct jb_draft *const high = &row[is_low_first].draft;
    const struct jb_draft *const low = &row[!is_low_first].draft;
    struct jb_row whole = *row;
    struct jb_draft *const draft = &whole.draft;
    *draft = row[!is_low_first].is_scaled || *high->unit == '\0' ? *low : *high;
    draft->scale = low->scale == 1 && high->scale < 1 ? high->scale : draft->scale;
    draft->name = pair->is_in_names ? common_name(row->table, row->draft.name, row[1].draft.name)
                                    : row->draft.name;
    draft->unit = *draft->unit != '\0' ? draft->unit : high->unit;
    draft->address = row->draft.address;
    draft->shape = row->draft.shape.words == 2 ? row->draft.shape : high->shape;
    draft->shape.words = 2;
    draft->shape.order = is_low_first ? JB_ORDER_LOW_FIRST : JB_ORDER_HIGH_FIRST;
    draft->enumeration = draft->missing = "";
    draft->raw_reason = high->raw_reason != NULL ? high->raw_reason : low->raw_reason;
    whole.assumptions =
        (row->assumptions | row[1].assumptions) & ~(UINT32_C(1) << JB_ASSUME_ONE_WORD);
    jb_row_assume(&whole, JB_ASSUME_PAIR, true);
    jb_row_add(&whole);
    row->table->hints_low_first = row->table->hints_low_first || is_low_first;
    /* Two rows that are typed as words keep their own values too. */
    row->is_dropped = row[1].is_dropped =
        !row->is_typed || !row[1].is_typed || row->draft.shape.words == 2;
}

static bool lie_side_by_side(const struct jb_row *row)
{
    const struct jb_draft *const one = &row->draft;
    const struct jb_draft *const other = &row[1].draft;
    return !row->is_dropped && !row[1].is_dropped && other->address == one->address + 1 &&
           one->spaces == other->spaces && one->shape.coding <= JB_CODING_FLOAT &&
           other->shape.coding <= JB_CODING_FLOAT && one->shape.words <= 2 &&
           one->shape.bits + other->shape.bits == 0;
}

/* A high word that counts in ten thousands, say, is no upper half. */
static bool has_own_weight(const struct jb_draft *high, const struct jb_draft *low)
{
    return high->scale > 1 && high->scale > low->scale &&
           !jb_is_near(high->scale, 65536 * low->scale);
}

static void read_two_rows(struct jb_row *row)
{
    struct pair pair = {.is_at_end = false};
    const bool is_pair = find_pair(row, &pair);
    if (is_pair && has_own_weight(&row[pair.is_low_first].draft, &row[!pair.is_low_first].draft)) {
        return;
    }
    if (is_pair && is_one_value(row, &pair)) {
        join(row, &pair);
        return;
    }
    /* A name that was merged over both words is as unclear. */
    const bool share_name = strcmp(row->draft.name, row[1].draft.name) == 0 &&
                            jb_cell_is_unit(row->draft.unit) &&
                            strcmp(row->draft.unit, row[1].draft.unit) == 0;
    const bool are_two = jb_cell_has(row->draft.name, JB_WORDS(LIMIT));
    for (size_t half = 0; half < 2 && (share_name || (is_pair && !are_two && pair.is_at_end));
         half++) {
        if (row->is_typed || (fits_one_word(row) && !share_name)) {
            jb_row_assume(row + half, JB_ASSUME_NO_PAIR, true);
        } else {
            jb_row_show_raw(row + half, NULL, "it may be half of one value",
                            "write one row of u32, or give both a type");
        }
    }
}

void jb_table_join_halves(struct jb_table *table)
{
    for (struct jb_row *row = table->rows; row + 1 < table->rows + table->count; row++) {
        if (lie_side_by_side(row)) {
            read_two_rows(row);
        }
    }
}
