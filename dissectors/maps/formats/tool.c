#include "dissectors/maps/formats/tool.h"

#include "dissectors/maps/table/cells.h"

const char *jb_tool_cell(const struct jb_sheet_row *header, const struct jb_sheet_row *row,
                         const char *headings)
{
    for (size_t place = 0; place < header->count; place++) {
        if (jb_cell_is(header->cells[place], headings)) {
            return jb_sheet_cell(row, place);
        }
    }
    return "";
}

bool jb_tool_has_heading(const struct jb_sheet_row *header, const char *headings)
{
    return *jb_tool_cell(header, header, headings) != '\0';
}

void jb_tool_check_cells(const struct jb_tool *tool, const struct jb_sheet_row *header,
                         const struct jb_sheet_row *row, struct jb_draft *draft)
{
    for (size_t place = 0; place < row->count; place++) {
        const char *const heading = jb_sheet_cell(header, place);
        if (!jb_cell_is_blank(row->cells[place]) && !jb_cell_is(row->cells[place], JB_WORDS(NO)) &&
            !jb_cell_is(heading, tool->understood) && !jb_cell_is(heading, tool->harmless)) {
            jb_tool_refuse("column", heading, draft);
        }
    }
}

bool jb_tool_read_type(const struct jb_tool *tool, const char *type, struct jb_draft *draft)
{
    double no_scale = 0;
    for (const struct jb_tool_type *known = tool->types; known->names != NULL; known++) {
        if (jb_is_among(type, known->names)) {
            return jb_cell_type(known->ours != NULL ? known->ours : type, &draft->shape, &no_scale);
        }
    }
    draft->shape = (struct jb_shape){.words = 1};
    jb_tool_refuse("type", type, draft);
    return false;
}

void jb_tool_refuse(const char *what, const char *text, struct jb_draft *draft)
{
    if (draft->raw_reason == NULL) {
        const char *const why = jb_pool_printf(draft->reading->pool, "its %s %s is not understood",
                                               what, jb_excerpt_of(text).text);
        jb_draft_show_raw(draft, NULL, why, NULL);
    }
}

bool jb_tool_read_formula(const char *formula, struct jb_factor *factor)
{
    const char *const variable = strchr(formula, 'x');
    const bool is_plain = formula[strspn(formula, "x0123456789.+-*/() ")] == '\0' &&
                          variable != NULL && strchr(variable + 1, 'x') == NULL &&
                          !jb_is_digit(variable[1]) &&
                          (variable == formula || !jb_is_digit(variable[-1]));
    *factor = (struct jb_factor){.scale = 1, .rest = ""};
    return is_plain && (formula[1] == '\0' || jb_factor_read(formula, '.', factor)) &&
           *factor->rest == '\0' && factor->scale != 0;
}
