/* Comparing the words of a map. Case, accents, spaces and punctuation do not count. */
#ifndef JB_MAP_WORDS_H
#define JB_MAP_WORDS_H

#include "dissectors/model/text.h"

#define WORDS(name, words) extern const char jb_vocabulary_##name[];
#include "dissectors/maps/vocabulary.def"

/* A list of vocabulary.def. Each spelling has a space before and after it: " name nom ". */
#define JB_WORDS(name) jb_vocabulary_##name

#define JB_DIGITS "0123456789"
#define JB_HEX_DIGITS JB_DIGITS "abcdefABCDEF"

/* A terminated copy of a part of a text, cut where no number, word or unit is that long. */
struct jb_piece {
    char text[80];
};

struct jb_piece jb_piece_of(const char *text, size_t length);

/* A cell as one word, with a space on either side: " datatype ". */
struct jb_key {
    char text[64];
};

struct jb_key jb_key_of(const char *cell);

static inline bool jb_key_is(const struct jb_key *key, const char *spellings)
{
    return strstr(spellings, key->text) != NULL;
}

bool jb_cell_is(const char *cell, const char *spellings);

/* For a tool's keywords, where each letter counts. A * stands for the rest of one. */
bool jb_is_among(const char *keyword, const char *keywords);

/* The start of a cell word by word, also parted at capitals and digits: " data type 2 ". */
struct jb_cell_words {
    char text[320];
    const char *cell; /* that they are of */
};

struct jb_cell_words jb_words_of(const char *cell);

/* Where one of the list stands, or NULL. vocabulary.def says what _, * and ! mean in it. */
const char *jb_words_find(const struct jb_cell_words *words, const char *spellings);
bool jb_words_have(const struct jb_cell_words *words, const char *spellings);
bool jb_cell_has(const char *cell, const char *spellings);

/* Empty, or a dash or the like that stands for nothing. */
bool jb_cell_is_blank(const char *cell);

static inline bool jb_is_digit(int character)
{
    return character >= '0' && character <= '9';
}

static inline bool jb_is_letter(int character)
{
    return (character | 0x20) >= 'a' && (character | 0x20) <= 'z';
}

/* Moves past the first of the prefixes, which | parts, that is there in any letter case. */
bool jb_skip(const char **text, const char *prefixes);

/* The same, and past a space on either side of it. */
bool jb_skip_word(const char **text, const char *words);

/* Trims a cell and makes each run of blanks one space. Terminates it. */
void jb_cell_tidy(char *cell, const uint8_t *bytes, size_t count);

#endif
