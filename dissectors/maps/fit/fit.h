/* Checks users' maps against the traffic. It only advises, and never changes a reading. */
#ifndef JB_MAP_FIT_H
#define JB_MAP_FIT_H

#include "dissectors/maps/fit/note.h"
#include "dissectors/model/frame.h"
#include "dissectors/model/record.h"

/* NULL if memory is short. */
struct jb_fit *jb_fit_create(void);

/* Takes NULL too. */
void jb_fit_destroy(struct jb_fit *fit);

void jb_fit_see(struct jb_fit *fit, const struct jb_record *record, const struct jb_frame *frame);

/* False if nothing speaks against the station's map, or it has none. */
bool jb_fit_note(const struct jb_fit *fit, uint8_t station, struct jb_fit_note *note);

#endif
