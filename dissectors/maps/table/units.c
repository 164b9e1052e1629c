/* A unit cell that holds more than a unit: "0.1V", "V/10", "0=off;1=on". */
#include "dissectors/maps/table/row.h"

#include "dissectors/maps/codes.h"
#include "dissectors/maps/table/remarks.h"

enum finding {
    FOUND_NOTHING,
    FOUND_SCALE,
    FOUND_EITHER_WAY, /* x10 V, W*10 */
    FOUND_DIVISOR,    /* V*10 or (K+50)*10, which tell how the device makes its number */
    FOUND_UNCLEAR,
};

/* 0.1V, 10 Wh, x0.1 V, 1/10 °C. Not 1/min, 0-100 % or 4 bytes. */
static enum finding read_leading(const char *unit, char decimal_mark, struct jb_factor *factor)
{
    const bool is_marked = !jb_is_digit(*unit) && *unit != '.';
    if ((jb_is_letter(*unit) && (*unit | 0x20) != 'x') || jb_starts_any_case(unit, "0x", 2) ||
        !jb_factor_read(unit, (char)(decimal_mark != 0 ? decimal_mark : '.'), factor) ||
        factor->scale <= 0) {
        return FOUND_NOTHING;
    }
    const char *rest = factor->rest;
    const bool is_product = jb_skip(&rest, "*|x |\u00D7|\u00B7");
    const bool is_round = factor->scale < 1 || jb_is_power_of_ten(factor->scale);
    if (factor->scale == 1 && *rest == '/') {
        return FOUND_NOTHING;
    }
    if (*rest != '\0' && (strchr("-~.=:,;", *rest) != NULL || jb_is_digit(*rest) ||
                          jb_cell_is(rest, JB_WORDS(TYPE_BITS)) || strncmp(rest, "to ", 3) == 0 ||
                          (!is_round && !jb_cell_is_unit(rest)))) {
        return *rest == '=' && factor->scale != 1 && is_round ? FOUND_UNCLEAR : FOUND_NOTHING;
    }
    factor->rest = rest + (*rest == ' ');
    if (strstr(rest, "0.") != NULL || strstr(rest, "0,") != NULL) {
        return FOUND_UNCLEAR;
    }
    if (factor->scale > 1 && (is_marked || is_product || factor->is_ratio || *rest == '\0')) {
        return is_round ? FOUND_EITHER_WAY : FOUND_NOTHING;
    }
    return FOUND_SCALE;
}

/* Takes the 50 out of "(K+50)". */
static bool take_added(struct jb_pool *pool, struct jb_factor *factor)
{
    const char *const unit = factor->rest;
    const char *rest = unit + strcspn(unit, "+");
    const char *const head =
        *unit == '(' ? jb_pool_text(pool, unit + 1, strcspn(unit + 1, " +")) : "";
    double added = 0;
    if (!jb_cell_is_unit(head) || rest > unit + strlen(head) + 2 || !jb_skip_word(&rest, "+") ||
        !jb_read_real(&rest, '.', &added) || strcmp(rest, ")") != 0) {
        return false;
    }
    factor->rest = head;
    factor->offset = -added;
    return true;
}

/* V/10, °C x10, kWh (x0.1). Not l/100km. */
static enum finding read_trailing(struct jb_pool *pool, const char *unit, struct jb_factor *factor)
{
    for (const char *next = unit + 1; *next != '\0' && next < unit + 24; next++) {
        const bool is_bracket = *next == '(' || *next == '[';
        if ((!is_bracket && strchr("/*xX\xC2\xC3 ", *next) == NULL) ||
            !jb_factor_read(next + is_bracket, '.', factor) || factor->offset != 0 ||
            factor->scale == 1 || factor->rest[strspn(factor->rest, ")]")] != '\0' ||
            !(jb_is_power_of_ten(factor->scale) || (factor->scale > 0 && factor->scale < 1))) {
            continue;
        }
        factor->rest = jb_pool_text(pool, unit, (size_t)(next - unit));
        if (factor->scale < 1 || factor->is_directed) {
            return FOUND_SCALE;
        }
        /* "V 10" and "V (10)" say no more than a plain 10. */
        const bool is_product = strpbrk(next, "*xX\x97") != NULL;
        return is_product && (take_added(pool, factor) || jb_unit_is_fine(factor->rest))
                   ? FOUND_DIVISOR
                   : FOUND_EITHER_WAY;
    }
    return jb_cell_has(unit, JB_WORDS(SCALE_IN_UNIT)) && !jb_is_digit(*unit) ? FOUND_UNCLEAR
                                                                             : FOUND_NOTHING;
}

bool jb_row_take_scaled_unit(struct jb_row *row, const char *cell)
{
    struct jb_pool *const pool = row->draft.reading->pool;
    const char *const unit = row->draft.unit;
    const char *rest = cell;
    struct jb_factor factor = {.rest = ""};
    cell = jb_skip(&rest, "x|*|\u00D7") ? jb_pool_printf(pool, "%s %s", unit, cell) : cell;
    const enum finding finding = *cell != '\0' ? read_trailing(pool, cell, &factor) : FOUND_NOTHING;
    /* In "v/10", the v is the raw value. */
    const bool is_taken = finding != FOUND_NOTHING && finding != FOUND_UNCLEAR &&
                          jb_cell_is_unit(factor.rest) && strcmp(factor.rest, "v") != 0 &&
                          row->draft.offset == 0 &&
                          (*unit == '\0' || jb_units_agree(unit, factor.rest));
    row->draft.unit = is_taken ? cell : unit;
    return is_taken;
}

bool jb_row_take_scale_text(struct jb_row *row, const char *cell)
{
    const bool is_of_codes = *row->draft.unit == '\0' && jb_cell_is_enumeration(cell) &&
                             jb_figures_example_scale(cell) == 0 && !jb_remark_states_factor(cell);
    row->draft.unit = is_of_codes ? cell : row->draft.unit;
    return is_of_codes || jb_row_take_scaled_unit(row, cell);
}

/* It divides, unless the user says otherwise of one that has no sum. */
static void apply_product(struct jb_row *row, const struct jb_factor *factor,
                          enum jb_scale_option chosen)
{
    const bool multiplies = chosen == JB_SCALE_MULTIPLIES && factor->offset == 0;
    row->draft.scale = multiplies ? factor->scale : 1 / factor->scale;
    row->draft.offset += factor->offset;
    jb_row_assume(row, JB_ASSUME_DIVIDES, chosen == JB_SCALE_UNSTATED);
}

void jb_row_read_unit(struct jb_row *row)
{
    struct jb_draft *const draft = &row->draft;
    const char *const unit = draft->unit;
    const enum jb_scale_option chosen = row->draft.reading->settings->scale;
    struct jb_factor factor = {.scale = 1, .rest = unit};
    if (*unit == '\0' || jb_cell_is_enumeration(unit)) {
        draft->enumeration = unit;
        draft->enumeration_is_guess = true;
        draft->unit = "";
        return;
    }
    enum finding finding = read_leading(unit, row->table->decimal_mark, &factor);
    finding =
        finding != FOUND_NOTHING ? finding : read_trailing(draft->reading->pool, unit, &factor);
    if (finding == FOUND_UNCLEAR && draft->scale == 1) {
        jb_row_show_raw(row, unit, "its unit holds a scale that is not plain", NULL);
    }
    if (finding == FOUND_UNCLEAR || finding == FOUND_NOTHING) {
        return;
    }
    const bool is_repeated =
        jb_is_near(draft->scale, factor.scale) || (jb_is_near(draft->scale, 1 / factor.scale) &&
                                                   (factor.scale < 1 || finding != FOUND_SCALE));
    if (draft->scale != 1 && (!is_repeated || factor.offset != 0)) {
        if (factor.scale != 1) {
            jb_row_show_raw(row, unit, "its unit and its scale do not agree",
                            "--column scale= drops the scales");
        }
    } else if (finding == FOUND_SCALE) {
        draft->offset *= draft->scale == 1 ? factor.scale : 1;
        draft->scale = factor.scale;
        row->is_way_open = false;
    } else if (draft->scale == 1 && (chosen != JB_SCALE_UNSTATED || finding == FOUND_DIVISOR)) {
        apply_product(row, &factor, chosen);
    } else if (draft->scale == 1) {
        jb_row_show_raw(row, unit, "its scale may multiply or divide", JB_WHICH_WAY);
    }
    row->is_scaled = true;
    const struct jb_piece alone = jb_unit_alone(factor.rest);
    const bool is_cut = strlen(factor.rest) >= sizeof alone.text;
    draft->unit = is_cut ? factor.rest : jb_pool_string(draft->reading->pool, alone.text);
}
