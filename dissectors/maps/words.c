#include "dissectors/maps/words.h"

#define WORDS(name, words) const char jb_vocabulary_##name[] = words;
#include "dissectors/maps/vocabulary.def"

/* U+00C0 to U+00DF without their accents. The lower-case letters follow in the same order. */
static const char unaccented[] = "aaaaaaaceeeeiiiidnoooooxouuuuyps";

enum kind {
    KIND_OTHER,
    KIND_SMALL,
    KIND_CAPITAL,
    KIND_DIGIT,
    KIND_ACCENT,
};

/* Moves past one character, and adds its plain form if it is a letter or a digit. */
static enum kind add_plain(const uint8_t **next, struct jb_text *text)
{
    const uint8_t *const start = *next;
    for (++*next; (**next & 0xC0U) == 0x80U && *start >= 0xC0; ++*next) {
    }
    if (*start == 0xC3 && *next == start + 2) {
        jb_text_add_char(text, unaccented[start[1] & 0x1FU]);
        return KIND_SMALL;
    }
    if (jb_is_letter(*start) || jb_is_digit(*start)) {
        const enum kind letter = *start >= 'a' ? KIND_SMALL : KIND_CAPITAL;
        jb_text_add_char(text, (char)(*start | 0x20U));
        return jb_is_digit(*start) ? KIND_DIGIT : letter;
    }
    if (*start == 0xCC) {
        return KIND_ACCENT;
    }
    if (*start == 0xD0 && *next == start + 2 && start[1] >= 0x90 && start[1] < 0xB0) {
        const unsigned small = 0x420U + (start[1] & 0x3FU); /* of a Cyrillic capital */
        jb_text_add_char(text, (char)(0xC0U | small >> 6));
        jb_text_add_char(text, (char)(0x80U | (small & 0x3FU)));
        return KIND_SMALL;
    }
    /* Other scripts stay as they are. E2, E3 and EF begin dashes, quotes and wide brackets. */
    if (*start >= 0xC4 && *start != 0xE2 && *start != 0xE3 && *start != 0xEF) {
        jb_text_add_bytes(text, (const char *)start, (size_t)(*next - start));
        return KIND_SMALL;
    }
    return KIND_OTHER;
}

struct jb_key jb_key_of(const char *cell)
{
    struct jb_key key;
    struct jb_text text = JB_TEXT_IN(key.text);
    jb_text_add_char(&text, ' ');
    for (const uint8_t *next = (const uint8_t *)cell;
         *next != 0 && text.length + 8 < text.capacity;) {
        add_plain(&next, &text);
    }
    jb_text_add_char(&text, ' ');
    jb_text_string(&text);
    return key;
}

bool jb_cell_is(const char *cell, const char *spellings)
{
    const struct jb_key key = jb_key_of(cell);
    return jb_key_is(&key, spellings);
}

bool jb_is_among(const char *keyword, const char *keywords)
{
    for (const char *next = keywords + 1; *next != '\0'; next += strcspn(next, " ") + 1) {
        const size_t length = strcspn(next, " *");
        if (strncmp(keyword, next, length) == 0 &&
            (next[length] == '*' || keyword[length] == '\0')) {
            return true;
        }
    }
    return false;
}

struct jb_cell_words jb_words_of(const char *cell)
{
    struct jb_cell_words words = {.cell = cell};
    struct jb_text text = JB_TEXT_IN(words.text);
    enum kind before = KIND_OTHER;
    for (const uint8_t *next = (const uint8_t *)cell;
         *next != 0 && text.length + 8 < text.capacity;) {
        char storage[8];
        struct jb_text plain = JB_TEXT_IN(storage);
        const enum kind kind = add_plain(&next, &plain);
        if (plain.length > 0 &&
            (before == KIND_OTHER || (before == KIND_DIGIT) != (kind == KIND_DIGIT) ||
             (before == KIND_SMALL && kind == KIND_CAPITAL))) {
            jb_text_add_char(&text, ' ');
        }
        jb_text_add_bytes(&text, plain.data, plain.length);
        before = kind == KIND_ACCENT ? before : kind;
    }
    jb_text_add_char(&text, ' ');
    return words;
}

/* Whether the text begins with the spelling, which a space ends. */
static bool begins_with(const char *text, const char *spelling)
{
    for (; *spelling != ' ' && *spelling != '*'; spelling++, text++) {
        if (*text != (*spelling == '_' ? ' ' : *spelling)) {
            return false;
        }
    }
    return *spelling == '*' || *text == ' ';
}

const char *jb_words_find(const struct jb_cell_words *words, const char *spellings)
{
    bool is_initial[UINT8_MAX + 1] = {false};
    for (const char *text = words->text; *text != '\0'; text++) {
        is_initial[(uint8_t)text[1]] |= *text == ' ';
    }
    for (const char *next = spellings + 1; *next != '\0'; next++) {
        const bool is_exception = *next == '!';
        const bool is_inside = next[is_exception] == '*';
        next += is_exception + is_inside;
        for (const char *text = words->text;
             (is_inside || is_initial[(uint8_t)*next]) && *text != '\0'; text++) {
            if (text[1] == *next && (is_inside || *text == ' ') && begins_with(text + 1, next)) {
                return is_exception ? NULL : text;
            }
        }
        while (*next != ' ') {
            next++;
        }
    }
    return NULL;
}

bool jb_words_have(const struct jb_cell_words *words, const char *spellings)
{
    return jb_words_find(words, spellings) != NULL;
}

bool jb_cell_has(const char *cell, const char *spellings)
{
    const struct jb_cell_words words = jb_words_of(cell);
    return jb_words_have(&words, spellings);
}

bool jb_cell_is_blank(const char *cell)
{
    return cell[strspn(cell, "-")] == '\0' ||
           (!jb_is_digit(*cell) &&
            jb_is_among(cell, " \u2013 \u2014 / \\ n/a N/A NA n.a. None none null NULL "));
}

bool jb_skip(const char **text, const char *prefixes)
{
    for (const char *next = *text;; prefixes++) {
        const int fold = jb_is_letter(*prefixes) ? 0x20 : 0;
        if (*prefixes == '|' || *prefixes == '\0') {
            *text = next;
            return true;
        }
        if ((*next++ | fold) != (*prefixes | fold)) {
            prefixes = strchr(prefixes, '|');
            next = *text;
        }
        if (prefixes == NULL) {
            return false;
        }
    }
}

bool jb_skip_word(const char **text, const char *words)
{
    const char *next = *text + (**text == ' ');
    const bool is_there = jb_skip(&next, words);
    *text = is_there ? next + (*next == ' ') : *text;
    return is_there;
}

struct jb_piece jb_piece_of(const char *text, size_t length)
{
    struct jb_piece piece = {""};
    struct jb_text copy = JB_TEXT_IN(piece.text);
    jb_text_add_bytes(&copy, text, length);
    return piece;
}

/* A space for any blank, JB_ABSENT for what is invisible, and 0 for what stays as it is. */
static int plain_form(unsigned code)
{
    const int narrow = code > 0xFF00 && code < 0xFF5F ? (int)code - 0xFEE0 : 0; /* of full width */
    if (code == ' ' || (code >= '\t' && code <= '\r') || code == 0xA0 ||
        (code >= 0x2000 && code <= 0x200A) || code == 0x2028 || code == 0x202F || code == 0x205F ||
        code == 0x3000) {
        return ' ';
    }
    if (code == 0xAD || code == 0x200B || code == 0x200E || code == 0x200F ||
        (code >= 0x202A && code <= 0x202C) || code == 0x2060 || code == 0xFEFF) {
        return JB_ABSENT;
    }
    return jb_is_letter(narrow) || jb_is_digit(narrow) || narrow == '.' ? narrow : 0;
}

void jb_cell_tidy(char *cell, const uint8_t *bytes, size_t count)
{
    size_t length = 0;
    for (size_t i = 0; i < count;) {
        size_t size = 1;
        unsigned code = bytes[i] < 0x80 ? bytes[i] : 0;
        if (bytes[i] == 0xC2 && count - i >= 2) {
            size = 2;
            code = bytes[i + 1] | 0x80U;
        } else if ((bytes[i] & 0xF0U) == 0xE0U && count - i >= 3) {
            size = 3;
            code = (bytes[i] & 0xFU) << 12 | (bytes[i + 1] & 0x3FU) << 6 | (bytes[i + 2] & 0x3FU);
        }
        const int plain = plain_form(code);
        if (plain != JB_ABSENT && (plain != ' ' || (length > 0 && cell[length - 1] != ' '))) {
            cell[length++] = (char)(plain != 0 ? plain : bytes[i]);
        }
        i += plain != 0 ? size : 1;
    }
    cell[length - (length > 0 && cell[length - 1] == ' ')] = '\0';
}
