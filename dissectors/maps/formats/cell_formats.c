/* A workbook's number formats. A cell reads as it is shown, but with all its digits. */
#include "dissectors/maps/formats/workbook.h"

#include "dissectors/maps/words.h"
#include "dissectors/model/strings.h"

/* Those of ECMA-376, 18.8.30 that show a number. The others are dates and times, or of a locale. */
static const struct {
    uint8_t first;
    uint8_t last;
    const char *code;
} built_in[] = {{0, 8, "0"},   {9, 10, "0%"},    {11, 11, "0E+0"}, {12, 13, "0"},
                {37, 44, "0"}, {48, 48, "0E+0"}, {49, 49, "0"}};

/* What a format's first section, which is for positive numbers, does to one. */
struct picture {
    struct jb_text before;
    struct jb_text after;
    size_t zeros; /* before the point */
    bool has_digits;
    bool has_point;
    double times;
    const char *fault;
};

void jb_cell_formats_add_style(struct jb_cell_formats *formats, uint16_t format)
{
    if (formats->style_count < JB_COUNT(formats->of_style)) {
        formats->of_style[formats->style_count++] = format;
    }
}

/* Each of these three moves past one part of a code, whose first character is read already. */

static bool read_digits(char first, const char **code, struct picture *picture)
{
    if (first == '.' || (first == '/' && picture->has_digits)) {
        picture->has_point = true;
        *code += first == '/' ? strspn(*code, JB_DIGITS) : 0;
        return true;
    }
    const bool is_general = (first | 0x20) == 'g' && (jb_skip(code, "eneral|/通用格式"));
    if (strchr("0#?@", first) == NULL && !is_general) {
        return first == ',' && (**code == '0' || **code == '#');
    }
    picture->fault = picture->after.length > 0 ? "#FORMAT" : picture->fault;
    picture->has_digits = true;
    picture->zeros += first == '0' && !picture->has_point;
    return true;
}

static void read_enclosed(char first, const char **code, struct jb_text *text,
                          struct picture *picture)
{
    const char *const start = *code;
    const size_t length = strcspn(start, first == '"' ? "\"" : "]");
    *code += length + (start[length] != '\0');
    if (first == '"') {
        jb_text_add_bytes(text, start, strspn(start, " $") < length ? length : 0);
    } else if (*start != '$' && (length < 3 || !jb_is_letter(*start))) {
        picture->fault = "#FORMAT"; /* a condition or [h], unlike a colour or a locale */
    }
}

static void read_other(char first, const char **code, struct picture *picture)
{
    struct jb_text *const text = picture->has_digits ? &picture->after : &picture->before;
    const char *const rest = *code;
    if ((first | 0x20) == 'e' && (*rest == '+' || *rest == '-')) {
        *code += 1 + strspn(rest + 1, "0#");
        jb_text_add(text, "E+0"); /* so that the hex address 1E0 is not taken for 1 */
    } else if (first == '"' || first == '[') {
        read_enclosed(first, code, text, picture);
    } else if (strchr("\\_*", first) != NULL && *rest != '\0') {
        jb_text_add_bytes(text, rest, first == '\\' && strchr(" $", *rest) == NULL);
        ++*code;
    } else if ((uint8_t)first >= 0x80 || jb_is_digit(first) || first == '/' || first == '%') {
        picture->times *= first == '%' ? 100 : 1;
        jb_text_add_char(text, first);
    } else if (strchr(" $+()", first) == NULL) {
        picture->fault = jb_is_letter(first) ? "#DATE" : "#FORMAT";
    }
}

const char *jb_cell_shown(const struct jb_cell_formats *formats, uint16_t style, double number,
                          struct jb_pool *pool)
{
    const uint16_t format = formats->of_style[style];
    const char *code = formats->codes[format];
    for (size_t i = 0; code == NULL && i < JB_COUNT(built_in); i++) {
        code = format >= built_in[i].first && format <= built_in[i].last ? built_in[i].code : NULL;
    }
    char storage[3][128];
    struct picture picture = {JB_TEXT_IN(storage[0]), JB_TEXT_IN(storage[1]), .times = 1};
    enum { LONGEST_CODE = 255 }; /* as in Excel */
    picture.fault =
        code != NULL && jb_length_up_to(code, LONGEST_CODE + 1) > LONGEST_CODE ? "#FORMAT" : NULL;
    while (code != NULL && *code != '\0' && *code != ';' && picture.fault == NULL) {
        const char first = *code++;
        if (!read_digits(first, &code, &picture)) {
            read_other(first, &code, &picture);
        }
    }
    const struct jb_number shown = jb_number_of_double(number * picture.times, 15);
    if (code == NULL || picture.fault != NULL || shown.form == JB_NUMBER_NONE) {
        return code == NULL ? "#DATE" : picture.fault != NULL ? picture.fault : "#NUM!";
    }
    struct jb_text digits = JB_TEXT_IN(storage[2]);
    jb_text_add_number(&digits, &shown);
    /* "4"0000 shows 1 as 40001. */
    for (size_t count = strcspn(jb_text_string(&digits), ".");
         picture.before.length > 0 && count < picture.zeros; count++) {
        jb_text_add_char(&picture.before, '0');
    }
    jb_text_add(&picture.before, digits.data);
    jb_text_add(&picture.before, jb_text_string(&picture.after));
    return jb_pool_text(pool, picture.before.data, picture.before.length);
}
