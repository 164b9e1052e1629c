/* jb_cell_type of cells.h. */
#include "dissectors/maps/numbers.h"
#include "dissectors/maps/table/cells.h"

static bool read_head(const char *cell, const char *end, struct jb_shape *shape)
{
    return jb_type_named(jb_piece_of(cell, (size_t)(end - cell)).text, shape);
}

static bool read_scale(const char *text, const struct jb_shape *shape, double *scale)
{
    struct jb_factor factor;
    if (shape->coding > JB_CODING_EITHER || !jb_factor_read(text, '.', &factor) ||
        (*factor.rest != '\0' && !jb_cell_is_unit(factor.rest)) || factor.scale >= 1 ||
        !jb_is_power_of_ten(factor.scale)) {
        return false;
    }
    *scale = factor.scale;
    return true;
}

/* What stands in brackets after a type, if it says no more than the type's own words could. */
static bool read_aside(const char *aside, struct jb_shape *shape, double *scale)
{
    const struct jb_key key = jb_key_of(aside);
    uint32_t size = 0;
    uint32_t bits_each = 0;
    if (jb_key_is(&key, JB_WORDS(ONE_BYTE))) {
        shape->bit = key.text[1] == 'l' ? 0 : 8;
        shape->bits = 8;
        return shape->words == 1 && shape->coding <= JB_CODING_EITHER;
    }
    if (jb_key_is(&key, JB_WORDS(TWOS_COMPLEMENT))) {
        shape->coding = shape->coding <= JB_CODING_EITHER ? JB_CODING_SIGNED : shape->coding;
        return true;
    }
    if (jb_cell_size(aside, &size, &bits_each) && bits_each != 0) {
        return shape->width == JB_WIDTH_FIXED && size * bits_each == 16 * shape->words;
    }
    return (shape->words > 1 && strlen(key.text) > 8 && jb_order_named(aside, true, shape)) ||
           read_scale(aside, shape, scale);
}

bool jb_cell_type(const char *cell, struct jb_shape *shape, double *scale)
{
    const char *const bracket = strchr(cell, '(');
    *scale = 0;
    if ((bracket != NULL && cell[strlen(cell) - 1] == ')' && read_head(cell, bracket, shape) &&
         read_aside(jb_piece_of(bracket + 1, strlen(bracket) - 2).text, shape, scale)) ||
        jb_type_named(cell, shape)) {
        return true;
    }
    /* "3 Float", with its number in a tool's menu. */
    if (jb_is_digit(cell[0]) && cell[1] == ' ' && jb_type_named(cell + 2, shape)) {
        return shape->coding != JB_CODING_TEXT &&
               (shape->width == JB_WIDTH_FIXED || shape->coding == JB_CODING_FLOAT);
    }
    /* "UInt32 0.01 Hz", "INT/10", "u16_div10" */
    const char *mark = strstr(cell, " 0.");
    mark = mark != NULL && read_head(cell, mark, shape) ? mark + 1 : strpbrk(cell, "/*");
    mark = mark != NULL ? mark : strstr(cell, "div");
    mark = mark != NULL ? mark : strstr(cell, "x0");
    return mark != NULL && read_head(cell, mark, shape) && read_scale(mark, shape, scale);
}
