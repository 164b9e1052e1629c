/*
 * Writes a record's two comments for --annotate: a line for people, and its outline for the Lua
 * script. The second needs no other packet, so it survives cuts and merges. docs/formats.md has its
 * form.
 */
#ifndef LUA_ANNOTATOR_H
#define LUA_ANNOTATOR_H

#include "dissectors/outline/outline.h"

struct annotator;

/* NULL if memory is short. */
struct annotator *annotator_create(void);

/* Takes NULL. */
void annotator_destroy(struct annotator *annotator);

/* A comment a line, until the next call. The frame's numbers are those in the file being written.
 */
const char *annotate(struct annotator *annotator, const struct jb_outlined *outlined);

#endif
