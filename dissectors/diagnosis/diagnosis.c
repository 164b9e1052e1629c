/* Decides which problems there are, and how grave. wording.c puts them into words. */
#include "dissectors/diagnosis/diagnosis.h"

#include "dissectors/diagnosis/wording.h"

enum {
    /* Less may be the tail of one frame. */
    BYTES_TO_JUDGE = 16,
    BYTES_TO_JUDGE_ONE_RECORD = 260,
    /* Fewer may be chance, or a cable being plugged in. */
    PATTERN = 3,
    DAMAGED_PERCENT_FOR_DUPLICATE = 50,
};

static const struct jb_evidence *evidence_at(const struct jb_summary *summary, int address,
                                             enum jb_finding finding)
{
    return address == JB_ABSENT ? &summary->findings[finding]
                                : &summary->stations[address].findings[finding];
}

static uint64_t count_at(const struct jb_summary *summary, int address, enum jb_finding finding)
{
    return evidence_at(summary, address, finding)->count;
}

static bool nothing_checks(const struct jb_summary *summary)
{
    const bool is_one_piece =
        summary->frames == 0 && summary->noise_records <= 1 && summary->is_timed;
    const uint64_t enough = is_one_piece ? BYTES_TO_JUDGE_ONE_RECORD : BYTES_TO_JUDGE;
    const uint64_t judged =
        summary->bytes - (summary->intact_frames > 0 ? summary->searching_bytes : 0);
    /* One frame in a mass of noise holds by chance. Frames that are all damaged are bad checks. */
    return judged >= enough && summary->intact_bytes * 50 < judged &&
           (summary->intact_frames == 0 || judged >= 4 * BYTES_TO_JUDGE_ONE_RECORD) &&
           summary->noise_bytes * 2 > judged;
}

static bool has_two_masters(const struct jb_summary *summary)
{
    return summary->findings[JB_FINDING_TWO_MASTERS].count > 0;
}

/* Whether this station alone has damaged frames, while others are heard clean. */
static bool is_only_one_damaged(const struct jb_summary *summary, int address)
{
    const uint64_t own = count_at(summary, address, JB_FINDING_BAD_CHECK);
    bool has_clean_neighbour = false;
    uint64_t garbled_elsewhere = 0;
    for (int other = 0; other <= UINT8_MAX; other++) {
        garbled_elsewhere += other != address ? summary->stations[other].garbled : 0;
        has_clean_neighbour = has_clean_neighbour ||
                              (other != address && summary->stations[other].responses >= PATTERN);
    }
    return has_clean_neighbour && garbled_elsewhere == 0 &&
           own == summary->totals[JB_FINDING_BAD_CHECK].count;
}

static bool replies_collide(const struct jb_summary *summary, int address)
{
    const struct jb_station_summary *const station = &summary->stations[address];
    const uint64_t damaged = station->findings[JB_FINDING_BAD_CHECK].count + station->garbled;
    return damaged >= PATTERN &&
           damaged * 100 >= station->requests * DAMAGED_PERCENT_FOR_DUPLICATE &&
           is_only_one_damaged(summary, address);
}

/* Then its replies are likelier late for the first attempt than prompt for the second. */
static bool answers_only_retries(const struct jb_summary *summary, int address)
{
    const struct jb_station_summary *const station = &summary->stations[address];
    return summary->is_timed && station->responses >= PATTERN &&
           station->answers_to_retries.count == station->responses;
}

/* The findings at this address that `cause` accounts for, if it is there. */
static uint32_t symptoms_of(const struct jb_summary *summary, enum jb_finding cause, int address)
{
    const uint32_t missing = JB_FINDING_BIT(NO_RESPONSE) | JB_FINDING_BIT(RETRY);
    const struct jb_station_summary *const station =
        address != JB_ABSENT ? &summary->stations[address] : NULL;
    switch (cause) {
    case JB_FINDING_NO_VALID_FRAMES:
        return ~(JB_FINDING_BIT(NO_VALID_FRAMES) | JB_FINDING_BIT(DATA_LOST));
    case JB_FINDING_TWO_MASTERS:
        return JB_FINDING_BIT(LATE_RESPONSE) | JB_FINDING_BIT(WRONG_RESPONDER) |
               JB_FINDING_BIT(UNSOLICITED_RESPONSE) | JB_FINDING_BIT(SHORT_GAP) |
               JB_FINDING_BIT(BAD_CHECK) | JB_FINDING_BIT(DUPLICATE_ADDRESS) |
               (station == NULL || station->responses > 0 ? missing : 0);
    case JB_FINDING_DUPLICATE_ADDRESS:
        return JB_FINDING_BIT(UNSOLICITED_RESPONSE) | JB_FINDING_BIT(SHORT_GAP);
    case JB_FINDING_LATE_RESPONSE:
        if (count_at(summary, address, cause) == 0) {
            return JB_FINDING_BIT(NO_RESPONSE); /* it is only inferred from the retries */
        }
        return missing | JB_FINDING_BIT(SHORT_GAP) | JB_FINDING_BIT(UNSOLICITED_RESPONSE);
    case JB_FINDING_BAD_CHECK:
        return station != NULL && count_at(summary, address, JB_FINDING_NAK) <=
                                      count_at(summary, address, cause)
                   ? JB_FINDING_BIT(NAK)
                   : 0;
    case JB_FINDING_NO_RESPONSE:
        /* Where retries get through, that is worth a note of its own. */
        return station != NULL && station->answers_to_retries.count > 0 ? 0 : JB_FINDING_BIT(RETRY);
    case JB_FINDING_NAK:
        return JB_FINDING_BIT(RETRY);
    default:
        return 0;
    }
}

static struct jb_evidence ignored_polls(const struct jb_station_summary *station)
{
    /* A station that never sends EOT may simply have nothing to say. */
    const bool is_missed = station->sends_eot || !station->is_heard;
    return is_missed && station->ignored_polls.count >= (station->is_heard ? 1 : 2)
               ? station->ignored_polls
               : (struct jb_evidence){0};
}

/* What stands for `finding` at this address, before any other finding has accounted for it. */
static struct jb_evidence gather(const struct jb_summary *summary, enum jb_finding finding,
                                 int address)
{
    const struct jb_evidence own = *evidence_at(summary, address, finding);
    const bool is_bus = address == JB_ABSENT;
    if (finding == JB_FINDING_NO_VALID_FRAMES && is_bus && nothing_checks(summary)) {
        return (struct jb_evidence){.count = summary->noise_records,
                                    .first = {summary->first_noise}};
    }
    if (finding == JB_FINDING_BAD_CHECK) {
        /* Damage all over the bus is one problem, not one for each station. */
        const struct jb_evidence total = summary->totals[finding];
        const bool is_here = is_bus
                                 ? own.count > 0 || jb_summary_stations_with(summary, finding) > 1
                                 : own.count == total.count;
        return is_here ? total : (struct jb_evidence){0};
    }
    if (is_bus || own.count > 0) {
        return own;
    }
    if (finding == JB_FINDING_DUPLICATE_ADDRESS && replies_collide(summary, address)) {
        const bool has_frames = count_at(summary, address, JB_FINDING_BAD_CHECK) > 0;
        return *evidence_at(summary, address,
                            has_frames ? JB_FINDING_BAD_CHECK : JB_FINDING_NO_RESPONSE);
    }
    if (finding == JB_FINDING_LATE_RESPONSE && answers_only_retries(summary, address)) {
        return summary->stations[address].answers_to_retries;
    }
    return finding == JB_FINDING_NO_RESPONSE ? ignored_polls(&summary->stations[address]) : own;
}

static bool is_cause_at(const struct jb_summary *summary, enum jb_finding cause, int address)
{
    if (cause == JB_FINDING_NO_VALID_FRAMES || cause == JB_FINDING_TWO_MASTERS) {
        return cause == JB_FINDING_TWO_MASTERS ? has_two_masters(summary) : nothing_checks(summary);
    }
    return count_at(summary, address, cause) > 0 ||
           (cause == JB_FINDING_LATE_RESPONSE && address != JB_ABSENT &&
            answers_only_retries(summary, address));
}

static bool is_accounted_for(const struct jb_summary *summary, enum jb_finding finding, int address)
{
    for (enum jb_finding cause = 0; cause < finding; cause++) {
        if (is_cause_at(summary, cause, address) &&
            jb_findings_have(symptoms_of(summary, cause, address), finding)) {
            return true;
        }
    }
    return false;
}

static uint32_t symptoms_present(const struct jb_summary *summary, enum jb_finding cause,
                                 int address)
{
    uint32_t present = 0;
    for (enum jb_finding finding = cause + 1; finding < JB_FINDING_COUNT; finding++) {
        const uint64_t count = address == JB_ABSENT ? summary->totals[finding].count
                                                    : count_at(summary, address, finding);
        present |= count > 0 ? jb_finding_bit(finding) : 0;
    }
    return present & symptoms_of(summary, cause, address);
}

static bool some_station_sends_eot(const struct jb_summary *summary)
{
    for (size_t address = 0; address < JB_COUNT(summary->stations); address++) {
        if (summary->stations[address].sends_eot) {
            return true;
        }
    }
    return false;
}

static enum jb_severity weigh_silence(const struct jb_summary *summary, int address)
{
    const struct jb_station_summary *const station = &summary->stations[address];
    if (station->findings[JB_FINDING_NO_RESPONSE].count == 0) {
        return some_station_sends_eot(summary) ? JB_SEVERITY_WARNING : JB_SEVERITY_NOTE;
    }
    const bool is_down = station->responses == 0 || station->unanswered_in_a_row >= PATTERN;
    return is_down || station->unanswered * 4 > station->requests ? JB_SEVERITY_ERROR
                                                                  : JB_SEVERITY_WARNING;
}

static enum jb_severity weigh(const struct jb_summary *summary, const struct jb_problem *problem)
{
    const uint64_t count = problem->evidence.count;
    switch (problem->finding) {
    case JB_FINDING_NO_RESPONSE:
        return weigh_silence(summary, problem->address);
    case JB_FINDING_BAD_CHECK:
        if (jb_summary_only_start_is_damaged(summary)) {
            return JB_SEVERITY_NOTE;
        }
        return count * 20 > summary->frames ? JB_SEVERITY_ERROR : JB_SEVERITY_WARNING;
    case JB_FINDING_STRAY_BYTES:
        return count >= PATTERN ? JB_SEVERITY_WARNING : JB_SEVERITY_NOTE;
    case JB_FINDING_NO_VALID_FRAMES:
        return nothing_checks(summary) ? JB_SEVERITY_ERROR : JB_SEVERITY_WARNING;
    default:
        return jb_finding_info(problem->finding)->severity;
    }
}

static bool find_problem(const struct jb_summary *summary, enum jb_finding finding, int address,
                         struct jb_problem *problem)
{
    problem->evidence = gather(summary, finding, address);
    if (problem->evidence.count == 0 || is_accounted_for(summary, finding, address)) {
        return false;
    }
    problem->finding = finding;
    problem->address = address;
    problem->severity = weigh(summary, problem);
    problem->symptoms = symptoms_present(summary, finding, address);
    return true;
}

void jb_diagnose(const struct jb_summary *summary, jb_problem_callback *callback, void *context)
{
    int addresses[1 + JB_COUNT(summary->stations)] = {JB_ABSENT};
    size_t count = 1;
    for (int address = 0; address <= UINT8_MAX; address++) {
        if (summary->stations[address].is_mentioned) {
            addresses[count++] = address;
        }
    }
    for (int notes = 0; notes <= 1; notes++) {
        for (enum jb_finding finding = 0; finding < JB_FINDING_COUNT; finding++) {
            for (size_t i = 0; i < count; i++) {
                struct jb_problem problem;
                if (find_problem(summary, finding, addresses[i], &problem) &&
                    (problem.severity == JB_SEVERITY_NOTE) == (notes == 1)) {
                    jb_word_problem(summary, &problem);
                    callback(context, &problem);
                }
            }
        }
    }
}
