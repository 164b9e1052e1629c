#include "dissectors/maps/table/header.h"

#include "dissectors/maps/numbers.h"
#include "dissectors/maps/shape.h"

#include <stdlib.h>

enum {
    MOST_WEIGHED = 64, /* filled cells of a row */
    LEAST_SCORE = 2,
    GOOD_SCORE = 3,
};

struct jb_heading_text jb_header_text(const struct jb_header *header, size_t place)
{
    struct jb_heading_text heading;
    struct jb_text text = JB_TEXT_IN(heading.text);
    const char *const upper = header->upper != NULL ? jb_sheet_cell(header->upper, place) : "";
    const char *const lower = header->lower != NULL ? jb_sheet_cell(header->lower, place) : "";
    jb_text_add(&text, upper);
    if (*lower != '\0' && strcmp(upper, lower) != 0) {
        jb_text_add(&text, text.length > 0 ? " " : "");
        jb_text_add(&text, lower);
    }
    jb_text_string(&text);
    return heading;
}

bool jb_header_says(const struct jb_header *header, size_t place, const char *text)
{
    const struct jb_key key = jb_key_of(text);
    if (strlen(key.text) == 2) {
        return *text != '\0' && strcmp(jb_header_text(header, place).text, text) == 0;
    }
    return jb_cell_is(jb_header_text(header, place).text, key.text) ||
           (header->lower != NULL && (jb_cell_is(jb_sheet_cell(header->upper, place), key.text) ||
                                      jb_cell_is(jb_sheet_cell(header->lower, place), key.text)));
}

/* A header has words where the rows below it have numbers and types. */
static bool looks_like_data(const struct jb_sheet_row *row)
{
    size_t numbers = 0;
    for (size_t i = 0; i < row->count; i++) {
        const char *const cell = row->cells[i];
        uint32_t whole = 0;
        struct jb_shape shape;
        if (jb_is_digit(*cell) && (i < 3 || jb_cell_is_hex(cell)) &&
            (jb_cell_whole(cell, 0, &whole) == NULL || strpbrk(cell, "-~") != NULL)) {
            return true;
        }
        if (strpbrk(cell, JB_DIGITS) != NULL && jb_type_named(cell, &shape)) {
            return true;
        }
        numbers += jb_is_digit(*cell) && jb_cell_whole(cell, 0, &whole) == NULL;
    }
    return 4 * numbers >= jb_sheet_filled(row);
}

struct weight {
    unsigned score; /* the different things that the headings name; 0 if none is the address */
    bool is_plain;  /* it has an address and a name for certain, if nothing else */
    bool has_likely_address;
};

static struct weight weigh(const struct jb_sheet_row *upper, const struct jb_sheet_row *lower)
{
    const size_t width = JB_MAX((size_t)upper->count, lower != NULL ? lower->count : (size_t)0);
    struct weight weight = {0};
    uint32_t named = 0;
    uint8_t address = 0;
    uint8_t name = 0;
    for (size_t place = 0, weighed = 0; place < width && weighed < MOST_WEIGHED; place++) {
        const struct jb_heading_text text =
            jb_header_text(&(struct jb_header){upper, .lower = lower}, place);
        const struct jb_heading heading = jb_heading_of(text.text);
        enum jb_column best = 0;
        for (enum jb_column column = 0; column < JB_COLUMN_COUNT; column++) {
            best = heading.scores[column] > heading.scores[best] ? column : best;
        }
        address = JB_MAX(address, heading.scores[JB_COLUMN_ADDRESS]);
        name = JB_MAX(name, heading.scores[JB_COLUMN_NAME]);
        weight.has_likely_address |=
            heading.scores[JB_COLUMN_ADDRESS] >= JB_SCORE_LIKELY && strlen(text.text) < 32;
        named |= heading.scores[best] > 0 ? UINT32_C(1) << best : 0;
        weighed += text.text[0] != '\0';
    }
    weight.score = address > 0 ? (unsigned)jb_count_bits(named) : 0;
    weight.is_plain = address >= JB_SCORE_SURE && name >= JB_SCORE_SURE;
    return weight;
}

static bool may_be_half(const struct jb_sheet_row *row, const struct jb_sheet_row *other)
{
    return abs((int)row->number - (int)other->number) == 1 && jb_sheet_filled(row) >= 2 &&
           !looks_like_data(row);
}

static struct jb_header with_other_half(const struct jb_sheet *sheet,
                                        const struct jb_sheet_row *row, unsigned total)
{
    const unsigned score = weigh(row, NULL).score;
    const bool has_below = row + 1 < sheet->rows + sheet->row_count && may_be_half(row + 1, row);
    const unsigned with_below = has_below ? weigh(row, row + 1).score : 0;
    if (has_below &&
        (with_below > score || (with_below == score && weigh(row + 1, NULL).score > 0))) {
        return (struct jb_header){row, row + 1, row + 2, total};
    }
    const bool has_above = row > sheet->rows && may_be_half(row - 1, row) &&
                           2 * jb_sheet_filled(row - 1) > jb_sheet_filled(row) &&
                           weigh(row - 1, row).score > score;
    return (struct jb_header){row - has_above, has_above ? row : NULL, row + 1, total};
}

static unsigned chosen_headings(const struct jb_sheet_row *row,
                                const struct jb_map_settings *settings)
{
    const struct jb_header header = {.upper = row};
    unsigned count = 0;
    for (size_t i = 0; i < settings->column_count; i++) {
        for (size_t place = 0; place < row->count && strlen(settings->columns[i].heading) > 1;
             place++) {
            count += !jb_is_digit(*row->cells[place]) &&
                     jb_header_says(&header, place, settings->columns[i].heading);
        }
    }
    return count;
}

struct jb_header jb_header_find(const struct jb_sheet *sheet,
                                const struct jb_map_settings *settings)
{
    const struct jb_sheet_row *const end =
        sheet->rows + JB_MIN(sheet->row_count, (size_t)JB_MAP_MAX_TITLE_ROWS + 1);
    const struct jb_sheet_row *best = NULL;
    const struct jb_sheet_row *first_data = end;
    struct weight most = {0};
    for (const struct jb_sheet_row *row = sheet->rows; row < end; row++) {
        const bool is_data = looks_like_data(row);
        if (is_data && (most.score >= GOOD_SCORE || most.is_plain)) {
            break;
        }
        first_data = is_data ? JB_MIN(first_data, row) : first_data;
        struct weight weight = is_data ? (struct weight){0} : weigh(row, NULL);
        weight.score += is_data ? 0 : GOOD_SCORE * chosen_headings(row, settings);
        if (weight.score >= LEAST_SCORE && weight.score > most.score) {
            best = row;
            most = weight;
        }
    }
    if (best != NULL) {
        return with_other_half(sheet, best, most.score);
    }
    /* Headings in another language still say where the data begins, and serve for --column. */
    if (first_data < end && first_data > sheet->rows &&
        jb_sheet_filled(first_data - 1) >= GOOD_SCORE) {
        return (struct jb_header){first_data - 1, .data = first_data};
    }
    return (struct jb_header){.data = sheet->rows};
}

bool jb_header_at(const struct jb_sheet *sheet, const struct jb_sheet_row *row,
                  struct jb_header *header)
{
    const bool may_be_one = jb_sheet_filled(row) >= GOOD_SCORE && !looks_like_data(row);
    const struct weight weight = may_be_one ? weigh(row, NULL) : (struct weight){0};
    const bool is_one =
        (weight.score >= GOOD_SCORE || weight.is_plain) && weight.has_likely_address;
    *header = is_one ? with_other_half(sheet, row, weight.score) : *header;
    return is_one;
}
