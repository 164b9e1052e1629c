#include "capture/sources/file/log/survey.h"

#define ANY_LIST (&log_forms[log_form_count - 1])

/* What one form makes of the lines. */
struct fit {
    size_t lines; /* not blank */
    size_t read;
    size_t typical;
    size_t faulty;
    size_t listed_bytes;
    size_t padded_bytes;
    size_t unpadded_bytes;
    size_t bytes_by_separator[SEPARATOR_COUNT];
};

const struct form *form_named(const char *name)
{
    for (const struct form *form = log_forms; form <= ANY_LIST; form++) {
        if (strcmp(name, form->name) == 0) {
            return form;
        }
    }
    return strcmp(name, "decimal") == 0 ? ANY_LIST : NULL;
}

static struct fit try_form(struct survey_desk *desk, const struct lines *lines,
                           const struct form *form, struct dialect dialect)
{
    struct parser *const parser = &desk->parser;
    struct fit fit = {0};
    desk->samples[dialect.radix].length = 0;
    parser_start(parser, dialect, NULL, &desk->samples[dialect.radix]);
    for (struct line_place place = lines->place; lines_next(lines, &place, &desk->line);) {
        const enum verdict verdict = parser_take(parser, form, &desk->line);
        fit.lines += verdict != LINE_BLANK;
        fit.typical += verdict == LINE_TYPICAL;
        fit.faulty += verdict == LINE_FAULTY;
        if (verdict == LINE_READ || verdict == LINE_TYPICAL) {
            const struct byte_list *const list = &parser->list;
            fit.read++;
            fit.listed_bytes += list->count;
            fit.padded_bytes += list->has_leading_zero ? list->count : 0;
            fit.unpadded_bytes += list->is_unpadded ? list->count : 0;
            fit.bytes_by_separator[(uint8_t)list->separator % SEPARATOR_COUNT] += list->count;
        }
    }
    parser_deliver(parser);
    return fit;
}

static struct dialect learn_dialect(struct survey_desk *desk, const struct lines *lines,
                                    const struct form *form, enum radix radix)
{
    struct dialect dialect = {.radix = radix};
    const struct fit fit = try_form(desk, lines, form, dialect);
    size_t commonest = 0;
    for (size_t separator = 0; separator < SEPARATOR_COUNT; separator++) {
        if (fit.bytes_by_separator[separator] > fit.bytes_by_separator[commonest]) {
            commonest = separator;
        }
    }
    dialect.is_known = true;
    dialect.separator = (char)commonest;
    dialect.is_unpadded = radix == RADIX_DECIMAL || fit.unpadded_bytes > fit.padded_bytes;
    return dialect;
}

/* A form with one reading of its numbers. */
struct candidate {
    struct dialect dialect;
    struct fit fit;
    size_t framed_bytes;
};

static struct candidate try_radix(struct survey_desk *desk, const struct lines *lines,
                                  const struct form *form, enum radix radix)
{
    struct candidate candidate = {.dialect = learn_dialect(desk, lines, form, radix)};
    candidate.fit = try_form(desk, lines, form, candidate.dialect);
    candidate.framed_bytes = rehearse(&desk->samples[radix]).framed_bytes;
    return candidate;
}

static bool is_same_reading(const struct sample samples[RADIX_COUNT])
{
    return samples[RADIX_HEX].length == samples[RADIX_DECIMAL].length &&
           memcmp(samples[RADIX_HEX].bytes, samples[RADIX_DECIMAL].bytes, samples[0].length) == 0;
}

/* Prose has a few numbers in it too. A log has mostly numbers, or says which way they went. */
static bool looks_like_a_log(const struct fit *fit)
{
    return fit->typical > 0 || (2 * fit->read > fit->lines && fit->listed_bytes > 1);
}

static struct survey settle_radix(struct survey_desk *desk, const struct lines *lines,
                                  const struct form *form)
{
    const struct candidate hex = try_radix(desk, lines, form, RADIX_HEX);
    const struct candidate decimal = try_radix(desk, lines, form, RADIX_DECIMAL);
    if (hex.framed_bytes > 0 || decimal.framed_bytes > 0) {
        const bool is_hex = hex.framed_bytes >= decimal.framed_bytes;
        return (struct survey){SURVEY_SURE, form, is_hex ? hex.dialect : decimal.dialect, false};
    }
    /* Failing a check, a radix is ruled out by numbers that it cannot read. */
    const size_t in_hex = hex.fit.listed_bytes + hex.fit.read;
    const size_t in_decimal = decimal.fit.listed_bytes + decimal.fit.read;
    const struct candidate *const best = in_hex >= in_decimal ? &hex : &decimal;
    struct survey survey = {SURVEY_UNCHECKED, form, best->dialect, false};
    const bool has_rows = desk->samples[best->dialect.radix].length > 0 || best->fit.faulty > 0;
    if (!has_rows || !looks_like_a_log(&best->fit)) {
        survey.certainty = SURVEY_NOTHING;
    } else if (in_hex == in_decimal && !is_same_reading(desk->samples)) {
        const bool is_padded = hex.fit.padded_bytes > 0 && hex.fit.unpadded_bytes == 0;
        survey.certainty = is_padded ? SURVEY_SEEMS_HEX : SURVEY_EITHER_RADIX;
    }
    return survey;
}

static struct survey survey_form(struct survey_desk *desk, const struct lines *lines,
                                 const struct form *form)
{
    if (form->has_radix) {
        return settle_radix(desk, lines, form);
    }
    const struct fit fit = try_form(desk, lines, form, (struct dialect){0});
    const bool has_bytes = desk->samples[RADIX_HEX].length > 0 || fit.faulty > 0;
    const bool is_silent_line = form->read_line == read_timed_bytes && fit.typical > 0;
    return (struct survey){.certainty = has_bytes || is_silent_line ? SURVEY_SURE : SURVEY_NOTHING,
                           .form = form,
                           .has_nanoseconds = desk->parser.clock.has_nanoseconds};
}

static const struct form *choose_form(struct survey_desk *desk, const struct lines *lines)
{
    size_t listed = SIZE_MAX;
    for (const struct form *form = log_forms; form < ANY_LIST; form++) {
        const struct fit fit = try_form(desk, lines, form, (struct dialect){0});
        const bool has_header =
            form->read_line == read_timed_bytes && desk->parser.state.timed.has_header;
        if (has_header || (fit.typical > 0 && form->is_proven_by_one_line)) {
            return form;
        }
        if (fit.typical == 0 || 2 * fit.typical < fit.read + fit.faulty) {
            continue;
        }
        if (listed == SIZE_MAX) {
            const struct fit in_hex = try_form(desk, lines, ANY_LIST, (struct dialect){0});
            const struct fit in_decimal =
                try_form(desk, lines, ANY_LIST, (struct dialect){.radix = RADIX_DECIMAL});
            listed = JB_MAX(in_hex.read, in_decimal.read);
        }
        if (3 * fit.read >= 2 * listed) {
            return form;
        }
    }
    return ANY_LIST;
}

struct survey survey_lines(struct survey_desk *desk, const struct lines *lines, const char *given)
{
    const struct form *const form = given != NULL ? form_named(given) : choose_form(desk, lines);
    if (given == NULL || form != ANY_LIST) {
        return survey_form(desk, lines, form);
    }
    const enum radix radix = strcmp(given, "decimal") == 0 ? RADIX_DECIMAL : RADIX_HEX;
    const struct dialect dialect = learn_dialect(desk, lines, form, radix);
    const bool has_bytes = desk->samples[radix].length > 0;
    return (struct survey){has_bytes ? SURVEY_SURE : SURVEY_NOTHING, form, dialect, false};
}
