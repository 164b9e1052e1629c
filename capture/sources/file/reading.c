#include "capture/sources/file/reading.h"

void reading_set_line(struct reading *reading, struct jb_line line, enum jb_line_basis basis)
{
    const struct jb_line given = reading->job->line;
    if (given.baud != 0) {
        line.baud = given.baud;
        basis = JB_LINE_GIVEN;
    }
    if (given.format.data_bits != 0) {
        line.format = given.format;
    }
    intake_set_line(&reading->intake, line, basis);
}
