/* Stations refuse requests: the wiring works. */
#include "dissectors/diagnosis/cause.h"
#include "dissectors/protocols/jbus/jbus.h"

enum { KINDS_TOLD = 4 };

static bool is_same_refusal(const struct jb_entry *one, const struct jb_entry *other)
{
    return one->traits.request == other->traits.request &&
           one->traits.detail == other->traits.detail &&
           one->traits.station == other->traits.station;
}

/* The commonest that is not among those told already, or NULL. */
static const struct jb_entry *commonest(struct jb_entries refusals,
                                        const struct jb_entry *const *told, size_t told_count)
{
    uint64_t counts[JB_MOST_REQUESTS + 1] = {0};
    const struct jb_entry *best = NULL;
    JB_EACH (entry, refusals) {
        bool is_told = false;
        for (size_t i = 0; i < told_count; i++) {
            is_told = is_told || is_same_refusal(entry, told[i]);
        }
        counts[entry->traits.request] += is_told ? 0 : entry->count;
        best = !is_told && (best == NULL ||
                            counts[entry->traits.request] > counts[best->traits.request])
                   ? entry
                   : best;
    }
    return best;
}

/* Returns how many there were. */
static uint64_t say_refusal(const struct jb_wording *wording, const struct jb_entry *refusal)
{
    const struct jb_traits *const traits = &refusal->traits;
    struct jb_frame response = jb_sample_request(wording->model, traits->request);
    uint64_t count = 0;
    JB_EACH (entry, wording->strikes) {
        count += is_same_refusal(entry, refusal) ? entry->count : 0;
    }
    jb_text_printf(wording->text, " %llu × %s", (unsigned long long)count,
                   jb_asking(wording->model, traits->request).text);
    if (wording->problem->address == JB_ABSENT) {
        jb_text_printf(wording->text, " of station %d", traits->station);
    }
    if (traits->detail != JB_NO_EXCEPTION) {
        response.role = JB_ROLE_RESPONSE;
        response.exception = traits->detail;
        const char *const meaning = wording->model->protocol->name_exception(&response);
        jb_text_printf(wording->text, ": exception %d, %s", response.exception,
                       meaning != NULL ? meaning : "undocumented");
    }
    jb_text_add(wording->text, ".");
    return count;
}

/* Returns the commonest. */
static const struct jb_entry *say_refusals(const struct jb_wording *wording)
{
    const struct jb_entry *told[KINDS_TOLD] = {NULL};
    uint64_t left = wording->problem->evidence.count;
    jb_text_printf(
        wording->text, "%s refused %s.", wording->who,
        jb_share(left, wording->model->protocol->has_link ? 0 : wording->requests, "request").text);
    for (size_t i = 0; i < KINDS_TOLD && (told[i] = commonest(wording->strikes, told, i)) != NULL;
         i++) {
        left -= say_refusal(wording, told[i]);
    }
    if (left > 0) {
        jb_text_printf(wording->text, " %s.", jb_counted(left, "other").text);
    }
    return told[0] != NULL ? told[0] : wording->strikes.items[0];
}

static const char *cure_of(const struct jb_wording *wording, const struct jb_entry *refusal)
{
    static const struct jb_name other_functions[] = {
        {3, "The station lacks this function: try 4 in place of 3."},
        {4, "The station lacks this function: try 3 in place of 4."},
        {5, "The station lacks this function: try 15 in place of 5."},
        {6, "The station lacks this function: try 16 in place of 6."},
        {15, "The station lacks this function: try 5 in place of 15."},
        {16, "The station lacks this function: try 6 in place of 16."},
        {0, NULL},
    };
    static const struct jb_name cures[] = {
        {2, "It lacks some of these addresses. Compare with its map; many manuals count from 1, "
            "and the wire from 0."},
        {3,
         "It rejects the quantity or the value: ask for less at once, or check the value's range."},
        {6, "It stays busy: poll it less often, and look for what holds it up."},
        {0, NULL},
    };
    const char *const cure =
        refusal->traits.detail == 1
            ? jb_name_of(other_functions, jb_kind_of(wording->model, refusal)->asked.function)
            : jb_name_of(cures, refusal->traits.detail);
    return cure != NULL && !wording->model->protocol->has_link
               ? cure
               : "The connection works, but the station cannot do what it is asked. Look these "
                 "requests up in its manual.";
}

static void describe(const struct jb_wording *wording)
{
    if (wording->model->stations[wording->theory->station].good == 0) {
        wording->problem->severity = JB_SEVERITY_ERROR;
    }
    jb_text_printf(wording->headline, "%s refused %s", wording->who,
                   jb_counted(wording->problem->evidence.count, "request").text);
    jb_text_add(wording->advice, cure_of(wording, say_refusals(wording)));
}

/* A station mostly refuses the same requests each time. */
static double if_refused_before(const struct jb_theory *theory, const struct jb_entry *entry)
{
    const struct jb_request_kind *const kind = jb_kind_of(theory->model, entry);
    return kind->granted < kind->answered || entry->traits.outcome != JB_GOOD;
}

const struct jb_cause jb_cause_refused = {
    .id = "refused",
    .title = "a request that the station refuses",
    .places = JB_AT_STATION,
    .shares = {[JB_REFUSED] = 0.9F, [JB_BUSY] = 0.1F},
    .exposure = if_refused_before,
    .symptom = JB_FINDING_EXCEPTION,
    .gravity = JB_ALWAYS_WARNING,
    .direct = JB_ANY,
    .is_fact = true,
    .describe = describe,
};

/* A master that learns what a device has asks once or twice for what it lacks, and never again. */
static double if_given_up(const struct jb_theory *theory, const struct jb_entry *entry)
{
    const struct jb_request_kind *const kind = jb_kind_of(theory->model, entry);
    return entry->traits.outcome == JB_REFUSED && !jb_is_short(theory->model) &&
           kind->granted == 0 && kind->visits < JB_PATTERN &&
           jb_station_of(theory->model, entry->traits.station)->last_granted > entry->last.record &&
           (kind->time == JB_NO_TIME || kind->visits == 1 ||
            2 * (kind->time - theory->model->summary->start) <
                jb_summary_duration(theory->model->summary));
}

static void describe_probes(const struct jb_wording *wording)
{
    jb_text_printf(wording->headline, "%s refused some requests that were not repeated",
                   wording->who);
    say_refusals(wording);
    jb_text_add(wording->advice,
                "The master did not persist, so it was probably finding out what the device has.");
}

const struct jb_cause jb_cause_probes = {
    .id = "refused",
    .title = "a master that finds out what a device has",
    .places = JB_ON_BUS,
    .shares = {[JB_REFUSED] = 1},
    .rarity = -1,
    .exposure = if_given_up,
    .symptom = JB_FINDING_EXCEPTION,
    .gravity = JB_ALWAYS_NOTE,
    .direct = JB_ANY,
    .enough = 1,
    .names_stations = true,
    .describe = describe_probes,
};

static void describe_gateway(const struct jb_wording *wording)
{
    jb_text_printf(wording->headline, "a gateway could not reach %s", wording->who);
    jb_text_add(wording->advice, "That response is the gateway's own, so this side works. ");
    jb_text_add(
        wording->advice,
        say_refusals(wording)->traits.detail == JB_GATEWAY_TARGET_IS_SILENT
            ? "Tap the line behind it, and check that station's address, speed, power and wiring."
            : "It has no route to that address: check its table of units and ports.");
}

const struct jb_cause jb_cause_gateway_target = {
    .id = "gateway-target",
    .title = "a station behind a gateway that does not answer",
    .places = JB_AT_STATION,
    .shares = {[JB_NO_TARGET] = 1},
    .symptom = JB_FINDING_EXCEPTION,
    .direct = JB_ANY,
    .is_fact = true,
    .describe = describe_gateway,
};
