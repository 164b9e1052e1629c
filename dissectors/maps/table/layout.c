#include "dissectors/maps/table/layout.h"

#include "dissectors/maps/numbers.h"

enum { MOST_SAMPLED_ROWS = 400, MOST_SAMPLED_CELLS = 8000, RUN = 8 };

static void add_place(struct jb_layout *layout, struct jb_places *places, size_t place,
                      const char *purpose)
{
    if (places->count < JB_COUNT(places->at)) {
        places->at[places->count++] = place;
        layout->purposes[place] =
            layout->purposes[place] != NULL ? layout->purposes[place] : purpose;
    }
}

static void use(struct jb_layout *layout, enum jb_column column, size_t place)
{
    layout->places[column] = place;
    layout->is_used[place] = true;
}

/* Runs of rows from all down the table, without titles and comments. */
static void sample(struct jb_layout *layout)
{
    const struct jb_sheet_row *rows[MOST_SAMPLED_ROWS];
    const size_t total = (size_t)(layout->end - layout->header.data);
    size_t count = 0;
    layout->width = layout->header.upper != NULL ? layout->header.upper->count : 0;
    for (size_t i = 0; i < total; i++) {
        layout->width = JB_MAX(layout->width, layout->header.data[i].count);
    }
    const size_t most =
        JB_MIN((size_t)MOST_SAMPLED_ROWS, RUN + MOST_SAMPLED_CELLS / (layout->width + 1));
    const size_t period = RUN * (total / most + 1);
    for (size_t i = 0; i < total && count < most; i++) {
        const struct jb_sheet_row *const row = &layout->header.data[i];
        if (i % period < RUN && jb_sheet_filled(row) >= 2 && *row->cells[0] != '#') {
            rows[count++] = row;
        }
    }
    for (size_t place = 0; place < layout->width; place++) {
        layout->headings[place] = jb_heading_of(jb_header_text(&layout->header, place).text);
        layout->contents[place] = jb_contents_of(
            rows, count, place, JB_HEADING_HAS(&layout->headings[place], HEX_HEADING));
    }
}

/* By its heading; failing that, by its number from 1 or its letter. */
static size_t place_called(const struct jb_layout *layout, const char *name)
{
    for (size_t place = 0; place < layout->width; place++) {
        if (!layout->is_used[place] && jb_header_says(&layout->header, place, name)) {
            return place;
        }
    }
    uint32_t number = jb_is_letter(name[0]) && name[1] == '\0' ? (uint32_t)name[0] & 0x1FU : 0;
    if (number == 0 && jb_cell_whole(name, 0, &number) != NULL) {
        return JB_NO_PLACE;
    }
    return number >= 1 && number <= layout->width ? number - 1 : JB_NO_PLACE;
}

static const char *take_chosen(struct jb_layout *layout, const struct jb_map_settings *settings)
{
    /* The later one counts, so that a -d overrules the run's. */
    for (size_t i = settings->column_count; i-- > 0;) {
        const struct jb_chosen_column *const chosen = &settings->columns[i];
        if (layout->is_chosen[chosen->column] && chosen->column != JB_COLUMN_IGNORED) {
            continue;
        }
        const size_t place = place_called(layout, chosen->heading);
        if (place == JB_NO_PLACE && *chosen->heading != '\0') {
            return chosen->heading;
        }
        layout->is_chosen[chosen->column] = true;
        use(layout, chosen->column, place);
    }
    return NULL;
}

static bool has_our_heading(const struct jb_layout *layout, enum jb_column column, size_t place)
{
    return strcmp(jb_header_text(&layout->header, place).text, jb_column_name(column)) == 0;
}

static bool take_best(struct jb_layout *layout)
{
    unsigned best = 0;
    size_t best_place = 0;
    enum jb_column best_column = 0;
    for (size_t place = 0; place < layout->width; place++) {
        for (enum jb_column column = 0; !layout->is_used[place] && column < JB_COLUMN_IGNORED;
             column++) {
            const unsigned score =
                jb_layout_has(layout, column) || layout->is_chosen[column]
                    ? 0
                    : jb_column_score(column, &layout->headings[place], &layout->contents[place]);
            if (score > best) {
                best = score;
                best_place = place;
                best_column = column;
            }
        }
    }
    if (best > 0) {
        use(layout, best_column, best_place);
    }
    return best > 0;
}

static void sort_leftovers(struct jb_layout *layout)
{
    const bool is_scaled = jb_layout_has_scales(layout);
    for (size_t place = 0; place < layout->width; place++) {
        const struct jb_heading *const heading = &layout->headings[place];
        const struct jb_contents *const contents = &layout->contents[place];
        if (layout->is_used[place]) {
            continue;
        }
        const bool is_name = heading->scores[JB_COLUMN_NAME] >= JB_SCORE_LIKELY &&
                             !layout->is_chosen[JB_COLUMN_NAME];
        const bool may_be_decimals = heading->scores[JB_COLUMN_DECIMALS] > 0 && !is_scaled &&
                                     contents->filled <= 2 &&
                                     jb_contents_are(contents, JB_TRAIT_SMALL, 100);
        if (heading->scores[JB_COLUMN_ADDRESS] > 30 && !may_be_decimals &&
            jb_column_score(JB_COLUMN_ADDRESS, heading, contents) > 0) {
            add_place(layout, &layout->addresses, place, "compared with the address");
        } else if (may_be_decimals ||
                   jb_column_may_change_values(heading, contents, is_scaled, layout->is_chosen)) {
            add_place(layout, &layout->unclear, place, "not understood, and may change values");
        } else if (contents->filled > 0 && !JB_HEADING_HAS(heading, REFERENCE_HEADING) &&
                   !jb_contents_are(contents, JB_TRAIT_NUMBER, 70) &&
                   !jb_contents_are(contents, JB_TRAIT_RISING, 70) &&
                   !jb_contents_are(contents, JB_TRAIT_ACCESS, 80) &&
                   !jb_contents_are(contents, JB_TRAIT_YES_OR_NO, 80)) {
            add_place(layout, &layout->notes, place,
                      is_name ? NULL : "notes, searched for enumerations and scales");
        } else if (!JB_HEADING_HAS(heading, HARMLESS_HEADING) &&
                   !JB_HEADING_HAS(heading, REFERENCE_HEADING) &&
                   jb_contents_are(contents, JB_TRAIT_NUMBER, 50) &&
                   !jb_contents_are(contents, JB_TRAIT_COUNTING, 100)) {
            add_place(layout, &layout->unused, place, "not understood, and taken to be harmless");
        }
        if (is_name) {
            add_place(layout, &layout->names, place, "name, where that is empty");
        }
    }
}

const char *jb_layout_find(struct jb_layout *layout, const struct jb_map_settings *settings)
{
    for (enum jb_column column = 0; column < JB_COLUMN_COUNT; column++) {
        layout->places[column] = JB_NO_PLACE;
    }
    sample(layout);
    const char *const missing = take_chosen(layout, settings);
    if (missing != NULL) {
        return missing;
    }
    const size_t own_count = settings->is_stored
                                 ? JB_MIN(layout->width, (size_t)JB_OWN_COLUMN_COUNT)
                                 : JB_OWN_COLUMN_COUNT;
    layout->is_ours = settings->column_count == 0 && own_count > JB_COLUMN_ENUMERATION;
    for (enum jb_column column = 0; layout->is_ours && column < own_count; column++) {
        layout->is_ours = has_our_heading(layout, column, column);
    }
    for (enum jb_column column = 0; layout->is_ours && column < own_count; column++) {
        use(layout, column, column);
    }
    while (take_best(layout)) {
    }
    /* With no other address, an "Offset" is from the first register. */
    if (!jb_layout_has(layout, JB_COLUMN_ADDRESS) && !layout->is_chosen[JB_COLUMN_OFFSET]) {
        layout->places[JB_COLUMN_ADDRESS] = layout->places[JB_COLUMN_OFFSET];
        layout->places[JB_COLUMN_OFFSET] = JB_NO_PLACE;
    }
    layout->has_own_headings = true;
    for (enum jb_column column = 0; column < JB_COLUMN_IGNORED; column++) {
        layout->has_own_headings &= !jb_layout_has(layout, column) ||
                                    has_our_heading(layout, column, layout->places[column]);
    }
    sort_leftovers(layout);
    /* --scale says that there is one. */
    if (settings->scale != JB_SCALE_UNSTATED && !jb_layout_has(layout, JB_COLUMN_SCALE) &&
        layout->unclear.count == 1 &&
        jb_contents_are(&layout->contents[layout->unclear.at[0]], JB_TRAIT_POWER_OF_TEN, 80)) {
        layout->places[JB_COLUMN_SCALE] = layout->unclear.at[--layout->unclear.count];
    }
    return NULL;
}

struct jb_excerpt jb_layout_title(const struct jb_layout *layout, size_t place)
{
    const struct jb_heading_text heading = jb_header_text(&layout->header, place);
    struct jb_excerpt title = jb_excerpt_of(heading.text);
    if (heading.text[0] == '\0') {
        struct jb_text number = JB_TEXT_IN(title.text);
        jb_text_add_unsigned(&number, place + 1);
        jb_text_string(&number);
    }
    return title;
}

bool jb_layout_is_hex(const struct jb_layout *layout, size_t place)
{
    const struct jb_contents *const contents = &layout->contents[place];
    const unsigned *const traits = contents->traits;
    /* One such cell is a slip, unless all are written as hex is. */
    const unsigned least = traits[JB_TRAIT_FOUR_PLACES] == traits[JB_TRAIT_ADDRESS] ? 1 : 2;
    return JB_HEADING_HAS(&layout->headings[place], HEX_HEADING) ||
           (traits[JB_TRAIT_BARE_HEX] >= least && jb_contents_are(contents, JB_TRAIT_BARE_HEX, 5));
}

static const char *purpose_of(const struct jb_layout *layout, size_t place)
{
    for (enum jb_column column = 0; column < JB_COLUMN_IGNORED; column++) {
        if (layout->places[column] == place) {
            return column == JB_COLUMN_ADDRESS && jb_layout_is_hex(layout, place)
                       ? "address, in hex"
                       : jb_column_name(column);
        }
    }
    return layout->is_used[place] ? "ignored" : layout->purposes[place];
}

void jb_layout_explain(const struct jb_layout *layout, struct jb_map_messages *messages)
{
    for (size_t place = 0; place < layout->width; place++) {
        const char *const purpose = purpose_of(layout, place);
        const struct jb_excerpt title = jb_layout_title(layout, place);
        if (layout->contents[place].filled == 0 && title.text[0] != '"') {
            continue;
        }
        jb_map_explain(messages, "  column %s: %s", title.text,
                       purpose != NULL ? purpose : "not used");
        const uint8_t *const scores = layout->headings[place].scores;
        if (!layout->is_used[place] && layout->contents[place].filled > 0 &&
            !jb_layout_has(layout, JB_COLUMN_TABLE) && !jb_layout_has(layout, JB_COLUMN_FUNCTION) &&
            JB_MAX(scores[JB_COLUMN_TABLE], scores[JB_COLUMN_FUNCTION]) >= JB_SCORE_SURE) {
            jb_map_notice(messages,
                          "column %s does not say holding, input, coil or discrete, so each row "
                          "answers for two "
                          "tables. If it holds function codes, add --column function=%s",
                          title.text, title.text);
        }
    }
}
