/* What a whole capture adds up to. Its size is fixed however long the capture runs. */
#ifndef JB_SUMMARY_H
#define JB_SUMMARY_H

#include "dissectors/analysis/status.h"
#include "dissectors/diagnosis/histogram.h"
#include "dissectors/diagnosis/ranges.h"
#include "dissectors/model/finding.h"

enum {
    JB_FIRST_RECORDS = 3,
    JB_KEPT_REFUSALS = 4,
    JB_CYCLE_SLOTS = 2048,
};

struct jb_evidence {
    uint64_t count;
    uint64_t first[JB_FIRST_RECORDS]; /* record numbers; 0 past `count` */
};

/* One kind of refusal, with the first request that provoked it. */
struct jb_refusal {
    uint64_t count;
    struct jb_frame first;
    bool has_other_ranges;
};

struct jb_station_summary {
    bool is_mentioned; /* by any record; if not, all the rest is 0 */
    bool is_seen;      /* in an intact frame */
    bool is_heard;     /* as the sender of one */
    const struct jb_device *device;
    uint64_t requests;   /* an echo is not counted again */
    uint64_t responses;  /* intact, exceptions and late ones included */
    uint64_t unanswered; /* not even late */
    uint64_t unanswered_in_a_row;
    uint64_t most_unanswered_in_a_row;
    uint64_t last_response; /* its record number */
    uint64_t polls;
    uint64_t ignored_polls_in_a_row;
    bool sends_eot;
    struct jb_evidence ignored_polls;
    int64_t shortest_gap;
    uint32_t broken_limits; /* a bit for each enum jb_limit */
    struct jb_evidence findings[JB_FINDING_COUNT];
    struct jb_refusal refusals[JB_KEPT_REFUSALS];
    struct jb_ranges read;
    struct jb_ranges written;
    int64_t late_latency; /* these two: of the latest late answer */
    int64_t late_time_out;
    struct jb_evidence answers_to_retries;
    int64_t retried_latency; /* these two: of the latest, taken as the first attempt's answer */
    int64_t retried_time_out;
    uint64_t garbled; /* unanswered requests that noise followed */
    struct jb_histogram latency;
};

struct jb_summary {
    struct jb_settings settings; /* the latest */
    bool is_timed;
    int64_t start;
    int64_t end;
    uint64_t records;
    uint64_t frames;
    uint64_t intact_frames;
    uint64_t damaged_at_start; /* before any intact frame */
    uint64_t bytes;
    uint64_t intact_bytes;
    uint64_t noise_bytes;
    uint64_t noise_records;
    uint64_t first_noise;      /* its record number */
    uint64_t high_noise_bytes; /* 0x80 and above */
    uint64_t searching_bytes;  /* noise heard while the settings were on trial */
    uint64_t unknown_bytes;    /* noise between frames, other than stray bytes */
    uint64_t marked_intact_frames;
    struct jb_evidence findings[JB_FINDING_COUNT]; /* that belong to no station */
    struct jb_evidence totals[JB_FINDING_COUNT];   /* of the bus and all its stations */

    bool last_request_was_retry;
    int64_t retry_start; /* these two: of that retry */
    int64_t retry_waited;
    int polled; /* the station that has yet to react to a poll, or JB_ABSENT */
    uint64_t poll_number;
    uint64_t undecided_noise; /* it counts once a frame follows: a capture may end in mid-frame */
    uint64_t undecided_noise_number;
    struct {
        uint64_t key;
        int64_t time;
    } cycle_slots[JB_CYCLE_SLOTS];
    struct jb_histogram cycle; /* the time until the same read or poll comes again */
    struct jb_station_summary stations[256];
};

/* NULL if memory is short. Release it with free(). */
struct jb_summary *jb_summary_create(void);

void jb_summary_add(struct jb_summary *summary, const struct jb_record *record,
                    const struct jb_frame *frame);

/* Whether all the damage may be no more than the capture starting in mid-frame. */
bool jb_summary_only_start_is_damaged(const struct jb_summary *summary);

size_t jb_summary_stations_with(const struct jb_summary *summary, enum jb_finding finding);

/* These two give JB_NO_TIME and a negative share where they are not known. */
int64_t jb_summary_duration(const struct jb_summary *summary);
double jb_summary_load(const struct jb_summary *summary);

#endif
