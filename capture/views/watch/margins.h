/* The rows above and below the panes. */
#ifndef WATCH_MARGINS_H
#define WATCH_MARGINS_H

#include "capture/views/watch/canvas.h"
#include "capture/views/watch/scene.h"

void draw_settings(const struct scene *scene, struct pen pen);
void draw_totals(const struct scene *scene, struct pen pen);

/* There must be one. */
void draw_latest_message(const struct scene *scene, struct pen pen);
void draw_keys(const struct scene *scene, struct pen pen);

#endif
