/* A BPF filter over records, as tcpdump would see them in the capture file. */
#ifndef FILTER_H
#define FILTER_H

#include "capture/system/error.h"
#include "dissectors/model/record.h"

struct filter;

struct filter *filter_create(const char *expression, struct error *error);
void filter_destroy(struct filter *filter);
bool filter_accepts(struct filter *filter, const struct jb_record *record);

#endif
