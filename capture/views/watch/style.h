/* What a piece of text means. canvas.c decides how that looks, with colour or without. */
#ifndef WATCH_STYLE_H
#define WATCH_STYLE_H

#include "dissectors/model/finding.h"

enum style {
    STYLE_PLAIN,
    STYLE_STRONG,
    STYLE_FAINT,
    STYLE_GOOD,
    STYLE_WARNING,
    STYLE_ERROR,
    STYLE_REQUEST,
    STYLE_EVENT,
    STYLE_CHANGED,
    STYLE_HEADING,
    STYLE_FOCUS,
    STYLE_COUNT,
};

static inline enum style style_of_severity(enum jb_severity severity)
{
    static const enum style styles[] = {STYLE_FAINT, STYLE_WARNING, STYLE_ERROR};
    return styles[severity];
}

#endif
