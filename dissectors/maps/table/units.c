/* A unit cell that holds more than a unit: "0.1V", "V/10", "0=off;1=on". */
#include "dissectors/maps/table/row.h"

#include "dissectors/maps/codes.h"
#include "dissectors/maps/numbers.h"
#include "dissectors/maps/table/cells.h"
#include "dissectors/model/strings.h"

enum finding {
    FOUND_NOTHING,
    FOUND_SCALE,
    FOUND_EITHER_WAY, /* V*10 */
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
        return factor->scale < 1 || factor->is_directed ? FOUND_SCALE : FOUND_EITHER_WAY;
    }
    return jb_cell_has(unit, JB_WORDS(SCALE_IN_UNIT)) && !jb_is_digit(*unit) ? FOUND_UNCLEAR
                                                                             : FOUND_NOTHING;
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
    if (finding == FOUND_NOTHING) {
        return;
    }
    const bool is_repeated = jb_is_near(draft->scale, factor.scale) ||
                             (jb_is_near(draft->scale, 1 / factor.scale) &&
                              (factor.scale < 1 || finding == FOUND_EITHER_WAY));
    if (finding == FOUND_UNCLEAR) {
        if (draft->scale == 1) {
            jb_row_show_raw(row, unit, "its unit holds a scale that is not plain", NULL);
        }
        return;
    }
    if (draft->scale != 1 && !is_repeated) {
        if (factor.scale != 1) {
            jb_row_show_raw(row, unit, "its unit and its scale do not agree",
                            "--column scale= drops the scales");
        }
    } else if (finding == FOUND_SCALE) {
        draft->offset *= draft->scale == 1 ? factor.scale : 1;
        draft->scale = factor.scale;
        row->is_way_open = false;
    } else if (draft->scale == 1 && chosen != JB_SCALE_UNSTATED) {
        draft->scale = chosen == JB_SCALE_DIVIDES ? 1 / factor.scale : factor.scale;
    } else if (draft->scale == 1) {
        jb_row_show_raw(row, unit, "its scale may multiply or divide", JB_WHICH_WAY);
    }
    row->is_scaled = true;
    const struct jb_piece alone = jb_unit_alone(factor.rest);
    const bool is_cut = strlen(factor.rest) >= sizeof alone.text;
    draft->unit = is_cut ? factor.rest : jb_pool_string(draft->reading->pool, alone.text);
}
