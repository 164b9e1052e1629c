/* What a variable's raw values mean: "0=stopped; 1=running". */
#ifndef JB_MAP_ENUMERATION_H
#define JB_MAP_ENUMERATION_H

#include "dissectors/maps/pool.h"
#include "dissectors/model/device.h"

/* Sets the names of a variable whose type and size are known. */
bool jb_enumeration_read(const char *cell, struct jb_variable *variable, struct jb_pool *pool,
                         struct jb_map_report *report);

/* The raw value that one of the variable's names is for, with its sign. */
int64_t jb_enumeration_value(const struct jb_variable *variable, const struct jb_name *name);

#endif
