/* What is refused before anything is opened. */
#ifndef CHECKS_H
#define CHECKS_H

#include "capture/cli/devices.h"
#include "capture/pipeline/job.h"

/* Whether the options make sense together. */
bool check_job(const struct job *job, struct error *error);

/* Whether the outputs can be written without harming an input, a bus or each other. */
bool check_files(const struct job *job, const struct device_options *devices, struct error *error);

/* Whether writing to this descriptor would transmit on one of the job's ports. */
bool is_a_port(const struct job *job, int descriptor);

/* Takes NULL. */
bool is_standard_output(const char *name);

#endif
