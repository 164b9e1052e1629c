/* What the user is told about a map: why it failed, or what was assumed and which rows suffer. */
#ifndef JB_MAP_MESSAGES_H
#define JB_MAP_MESSAGES_H

#include "dissectors/model/text.h"

enum { JB_MAX_TROUBLE_KINDS = 32, JB_LINES_SIZE = 6144 };

/* What a trouble costs its row. */
enum jb_cost {
    JB_COST_ROW,       /* it is left out */
    JB_COST_NUMBER,    /* it is shown raw */
    JB_COST_CERTAINTY, /* its number is marked as assumed */
    JB_COST_CELL,      /* it is read without that cell */
    JB_COST_NOTHING,
};

struct jb_excerpt {
    char text[64];
};

/* One kind of trouble, with all the rows that have it. */
struct jb_trouble {
    enum jb_cost cost;
    char cause[256];
    size_t count;
    size_t unlisted;
    struct jb_excerpt last_cell;
    const char *last_sheet;
    size_t last_row;
    char list[900];
    size_t list_length;
};

struct jb_map_messages {
    const char *file;
    const char *sheet; /* that `row` is in, where there are several */
    size_t row;        /* from 1, as a spreadsheet or an editor counts; 0: the whole file */
    bool counts_lines; /* so that a row is called a line */
    bool failed;
    char failure[900];
    char notices[JB_LINES_SIZE];
    char account[JB_LINES_SIZE];
    struct jb_trouble troubles[JB_MAX_TROUBLE_KINDS];
    size_t trouble_count;
    size_t untold; /* rows with yet other troubles */
};

/* The map cannot be used. Keeps the first cause, and always returns false. */
bool jb_map_fail(struct jb_map_messages *messages, const char *format, ...) JB_PRINTF(2, 3);

/* Adds a line, unless it is there already or there is no room. */
void jb_lines_add(char lines[JB_LINES_SIZE], const char *format, ...) JB_PRINTF(2, 3);

/* Said whenever the map is read; and only by --describe. */
#define jb_map_notice(messages, ...) jb_lines_add((messages)->notices, __VA_ARGS__)
#define jb_map_explain(messages, ...) jb_lines_add((messages)->account, __VA_ARGS__)

/* A trouble with the present row, and the cell to quote or NULL. Always returns false. */
bool jb_map_trouble(struct jb_map_messages *messages, enum jb_cost cost, const char *cell,
                    const char *format, ...) JB_PRINTF(4, 5);

/* All but the account, a line each; a failure comes last. */
void jb_map_messages_write(const struct jb_map_messages *messages, struct jb_text *text);

/* The start of a cell, printable and in quotes. */
struct jb_excerpt jb_excerpt_of(const char *cell);

#endif
