#include "capture/sources/file/replay.h"

#include "capture/pipeline/advice.h"
#include "capture/sources/file/pcap_reader.h"
#include "capture/sources/file/timed_bytes.h"

#include <stdlib.h>

enum {
    BYTES_TO_TELL_KIND = 12,
    BYTES_BEFORE_ADVICE = 32,
};

static void read_raw_dump(struct reading *reading)
{
    for (size_t length = 0; (length = input_fill(&reading->input, 1)) > 0;) {
        intake_feed(&reading->intake, &(struct chunk){.time = JB_NO_TIME,
                                                      .bytes = input_bytes(&reading->input),
                                                      .length = length});
        input_take(&reading->input, length);
    }
}

static bool flush_before_read(void *context)
{
    struct reading *const reading = context;
    intake_flush(&reading->intake);
    return recorder_wants_more(reading->recorder);
}

static void read_by_kind(struct reading *reading, size_t available)
{
    const uint8_t *const start = input_bytes(&reading->input);
    reading->input.before_read = flush_before_read;
    reading->input.context = reading;
    reading_set_line(reading, (struct jb_line){0}, JB_LINE_UNKNOWN);
    if (is_pcap(start, available)) {
        read_pcap(reading);
    } else if (is_timed_bytes(start, available)) {
        read_timed_bytes(reading);
    } else {
        read_raw_dump(reading);
    }
}

static void replay(struct reading *reading)
{
    const size_t available = input_fill(&reading->input, BYTES_TO_TELL_KIND);
    if (available == 0) {
        fail(reading->error, "%s is empty", reading->input.name);
        return;
    }
    reading->recorder = recorder_create(reading->job, true, reading->messages, reading->error);
    if (reading->recorder == NULL) {
        return;
    }
    /* A fault in the input must not stop the records before it from being written. */
    struct error *const output_error = reading->error;
    struct error input_error = {0};
    reading->error = &input_error;
    reading->input.error = &input_error;
    if (intake_open(&reading->intake, reading->job, reading->input.name, reading->recorder,
                    output_error)) {
        read_by_kind(reading, available);
        intake_close(&reading->intake);
        advise_if_nothing_checks(reading->job, recorder_tally(reading->recorder),
                                 BYTES_BEFORE_ADVICE, reading->messages);
    }
    if (has_failed(&input_error)) {
        fail(output_error, "%s", input_error.text);
    }
    reading->error = output_error;
    reading->input.error = output_error;
    recorder_finish(reading->recorder);
}

bool replay_run(const struct job *job, struct output *messages, struct error *error)
{
    struct reading *const reading = calloc(1, sizeof *reading);
    if (reading == NULL) {
        return fail(error, "out of memory");
    }
    reading->job = job;
    reading->messages = messages;
    reading->error = error;
    if (input_open(&reading->input, job->files[0], error)) {
        replay(reading);
        input_close(&reading->input);
    }
    free(reading);
    return !has_failed(error);
}

const char *replay_check_format(const char *name)
{
    (void)name;
    return "auto";
}
