/* jb_table_read_notes of row.h. */
#include "dissectors/maps/codes.h"
#include "dissectors/maps/table/remarks.h"
#include "dissectors/maps/table/row.h"

/* Where a scale that says no more than itself may begin: "0.1 °C", "(x0.1 V)", "in 0.1 V". */
static const char *plain_scale_start(const char *text)
{
    static const char *const leads[] = {"[0",     "(0",    "(x0",       "(\u00D70", "(*0",
                                        "[x0",    " x0",   " \u00D70",  "in 0",     "nit 0",
                                        "nit: 0", "nit:0", "nits of 0", "[1/",      "(1/"};
    for (size_t i = 0; i < JB_COUNT(leads); i++) {
        const char *const lead = strstr(text, leads[i]);
        if (lead != NULL && (leads[i][0] != 'i' || lead == text || lead[-1] == ' ')) {
            return lead + strcspn(lead, "01");
        }
    }
    return text + (*text == 'x' || *text == '*');
}

static bool take_plain_scale(struct jb_row *row, const char *text)
{
    const char *start = text;
    const bool is_named = jb_skip_word(&start, JB_WORDS(BEFORE_A_SCALE));
    jb_skip_word(&start, ":|=|\uFF1A|in ");
    const bool is_division =
        jb_starts_any_case(start, "1/", 2) || jb_starts_any_case(start, "divide by", 9);
    start = is_division || (is_named && *start == '0') ? start : plain_scale_start(text);
    struct jb_factor factor;
    struct jb_example example;
    if (jb_example_read(text, &example) && example.is_of_step) {
        factor = (struct jb_factor){.scale = example.value, .rest = example.rest};
    } else if ((*start != '0' && strncmp(start, "1/", 2) != 0 && !is_division) ||
               !jb_factor_read(start, '.', &factor) || factor.scale >= 1) {
        return false;
    }
    const struct jb_piece unit =
        jb_unit_alone(jb_piece_of(factor.rest, strcspn(factor.rest, ")];")).text);
    /* After x, × or a word for a scale, the unit may be left out. */
    const bool needs_no_unit =
        is_named || jb_is_letter(*start) || (start > text && strchr("x\x97", start[-1]) != NULL);
    const bool is_its_unit =
        jb_cell_is_unit(unit.text) && strpbrk(unit.text, "01") == NULL &&
        (*row->draft.unit == '\0' || jb_units_agree(row->draft.unit, unit.text));
    if (!jb_is_power_of_ten(factor.scale) || !(*unit.text != '\0' ? is_its_unit : needs_no_unit)) {
        return false;
    }
    row->draft.scale = factor.scale;
    row->draft.unit =
        is_its_unit ? jb_pool_string(row->draft.reading->pool, unit.text) : row->draft.unit;
    return true;
}

/* A note that is nothing but a formula of the raw value, and agrees with any scale of the row. */
static void take_formula(struct jb_row *row, const char *note)
{
    struct jb_factor factor;
    const char *start = note + (*note == '(');
    if (jb_skip(&start, "raw") && jb_factor_read(note, '.', &factor) && *factor.rest == '\0' &&
        factor.is_directed && row->draft.offset == 0 &&
        !row->table->layout.is_chosen[JB_COLUMN_OFFSET] &&
        (row->is_scaled ? jb_is_near(factor.scale, row->draft.scale)
                        : !row->table->layout.is_chosen[JB_COLUMN_SCALE])) {
        row->draft.scale = factor.scale;
        row->draft.offset = factor.offset;
        row->is_scaled = true;
    }
}

static void read_sign(struct jb_row *row, const struct jb_cell_words *words)
{
    const char *const note = words->cell;
    struct jb_draft *const draft = &row->draft;
    enum jb_coding *const coding = &draft->shape.coding;
    if (jb_words_have(words, JB_WORDS(SIGN_BIT))) {
        *coding = JB_CODING_EITHER;
        if (draft->shape.words > 2) {
            jb_row_show_raw(row, note, "its top bit is a sign", NULL);
        }
    } else if (jb_words_have(words, JB_WORDS(SIGNED)) &&
               (note != draft->name || jb_words_have(words, JB_WORDS(SIGNED_IN_NAME)))) {
        /* Against a type that says otherwise, neither is sure. */
        const bool is_contradicted =
            row->is_typed && *coding == JB_CODING_UNSIGNED && draft->shape.words <= 2;
        *coding = is_contradicted ? JB_CODING_EITHER : JB_CODING_SIGNED;
    } else if (*coding == JB_CODING_EITHER && jb_words_have(words, JB_WORDS(UNSIGNED))) {
        *coding = JB_CODING_UNSIGNED;
    }
    if (*coding == JB_CODING_SIGNED && draft->shape.words == 1 && *draft->missing == '\0' &&
        strstr(note, "0x8000") != NULL && strstr(note, "0x7F") == NULL) {
        draft->missing = "0x8000";
    }
}

static void read_order(struct jb_row *row, const struct jb_cell_words *words)
{
    const char *const low = jb_words_find(words, JB_WORDS(LOW_HALF));
    const char *const high = jb_words_find(words, JB_WORDS(HIGH_HALF));
    if (jb_words_have(words, JB_WORDS(LOW_FIRST))) {
        row->draft.shape.order = JB_ORDER_LOW_FIRST;
        row->table->hints_low_first = true;
        jb_map_explain(row->draft.reading->messages,
                       "A note that says \"low word first\" is followed.");
    } else if (jb_words_have(words, JB_WORDS(LITTLE_ENDIAN))) {
        row->draft.shape.is_little = true;
    } else if (low != NULL && high != NULL && low < high) {
        row->table->hints_low_first = true; /* "0x46: LSB, 0x47: MSB" */
    }
}

static void read_note(struct jb_row *row, const char *note)
{
    struct jb_draft *const draft = &row->draft;
    const struct jb_cell_words words = jb_words_of(note);
    const bool has_scales = jb_layout_has_scales(&row->table->layout);
    if (note != draft->name && *draft->enumeration == '\0' && draft->scale == 1 &&
        draft->offset == 0 && jb_cell_is_enumeration(note)) {
        draft->enumeration = note;
        draft->enumeration_is_guess = true;
    }
    if (draft->shape.coding > JB_CODING_FLOAT || draft->shape.bits != 0 ||
        (draft->spaces & JB_BIT_TABLES) != 0) {
        return;
    }
    if (note != draft->name && draft->shape.words > 1 && draft->shape.order == JB_ORDER_UNSTATED) {
        read_order(row, &words);
    }
    if (jb_row_is_whole_number(row)) {
        read_sign(row, &words);
        take_formula(row, note);
        row->is_scaled = row->is_scaled || (!has_scales && take_plain_scale(row, note));
    }
    if (!row->is_typed && jb_words_have(&words, JB_WORDS(FLOAT))) {
        jb_row_show_raw(row, note, "its text speaks of a float", "give it a type");
    } else if (!row->is_typed && draft->shape.words == 1 && row->gap != 1 &&
               jb_words_have(&words, JB_WORDS(WIDE))) {
        jb_row_show_raw(row, note, "its text speaks of more than one word", "give it a type");
    }
    if (note != draft->name) {
        jb_row_check_note(row, &words);
    } else if (!has_scales && jb_row_lacks_scale(row) && jb_remark_states_scale(&words) &&
               !jb_words_have(&words, JB_WORDS(SCALE_FACTOR))) {
        jb_row_show_raw(row, note, "its text speaks of a scale", JB_GIVE_A_SCALE);
    }
}

/* The makers who write FIX2 mark "not available" by the extreme of the type. */
static const char *missing_of(const struct jb_row *row)
{
    static const char *const extremes[2][3] = {{"0xFFFF", "0xFFFFFFFF", "0xFFFFFFFFFFFFFFFF"},
                                               {"0x8000", "0x80000000", "0x8000000000000000"}};
    const struct jb_shape *const shape = &row->draft.shape;
    const char *const cell = jb_row_cell(row, JB_COLUMN_MISSING);
    return *cell == '\0' && shape->coding <= JB_CODING_SIGNED && shape->bits == 0 &&
                   shape->words <= 4 &&
                   jb_cell_fixed_point(jb_row_cell(row, JB_COLUMN_FORMAT)) != JB_ABSENT
               ? extremes[shape->coding == JB_CODING_SIGNED][shape->words / 2]
               : cell;
}

static void read_range(struct jb_row *row)
{
    const char *const cell = jb_row_cell(row, JB_COLUMN_LEAST);
    const struct jb_layout *const layout = &row->table->layout;
    double scale = 0;
    if (*row->draft.enumeration == '\0' && row->draft.scale == 1 && jb_cell_is_enumeration(cell)) {
        row->draft.enumeration = cell;
        row->draft.enumeration_is_guess = true;
    }
    if (row->is_scaled || !jb_row_is_whole_number(row) || jb_layout_has(layout, JB_COLUMN_SCALE) ||
        layout->is_chosen[JB_COLUMN_SCALE] || !jb_cell_range_scale(cell, &scale)) {
        return;
    }
    if (scale == 0) {
        jb_row_show_raw(row, cell, "its range implies a scale", JB_GIVE_A_SCALE);
    } else {
        row->draft.scale = scale;
        row->is_scaled = true;
    }
}

static void read_notes(struct jb_row *row)
{
    /* These are read only in part, and the rest may be a note. */
    static const enum jb_column loose[] = {JB_COLUMN_LEAST, JB_COLUMN_FORMAT};
    const struct jb_places *const notes = &row->table->layout.notes;
    read_range(row);
    for (size_t i = 0; i < notes->count && !jb_layout_has_scales(&row->table->layout); i++) {
        if (jb_row_lacks_scale(row) &&
            jb_row_take_scaled_unit(row, jb_sheet_cell(row->cells, notes->at[i]))) {
            jb_row_read_unit(row);
        }
    }
    read_note(row, row->draft.name);
    for (size_t i = 0; i < notes->count + JB_COUNT(loose); i++) {
        const size_t place =
            i < notes->count ? notes->at[i] : row->table->layout.places[loose[i - notes->count]];
        const char *const note = jb_sheet_cell(row->cells, place);
        double number = 0;
        if (*note != '\0' && note != row->draft.name && jb_cell_real(note, '.', &number) != NULL) {
            read_note(row, note);
        }
    }
    jb_row_check_leftovers(row);
}

void jb_table_read_notes(struct jb_table *table)
{
    for (struct jb_row *row = table->rows; row < table->rows + table->count; row++) {
        struct jb_draft *const draft = &row->draft;
        const char *const enumeration = jb_row_cell(row, JB_COLUMN_ENUMERATION);
        const char *const reason = jb_row_cell(row, JB_COLUMN_RAW_REASON);
        if (*enumeration != '\0' || draft->enumeration == NULL) {
            draft->enumeration = enumeration;
            draft->enumeration_is_guess = false;
        }
        jb_text_keep(JB_TEXT_IN(draft->assumed), jb_row_cell(row, JB_COLUMN_ASSUMED));
        draft->alarm = jb_row_cell(row, JB_COLUMN_ALARM);
        draft->missing = missing_of(row);
        draft->raw_reason = *reason != '\0' ? reason : draft->raw_reason;
        if (!row->is_dropped && !table->layout.is_ours) {
            read_notes(row);
        }
    }
}
