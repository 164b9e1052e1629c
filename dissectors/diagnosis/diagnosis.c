#include "dissectors/diagnosis/diagnosis.h"

#include "dissectors/analysis/coverage.h"
#include "dissectors/analysis/overlay.h"
#include "dissectors/diagnosis/findings.h"
#include "dissectors/diagnosis/model/learn.h"
#include "dissectors/diagnosis/model/whole_line.h"

#include <stdlib.h>

/* A master that has been silent for this long, and for that many cycles, may have stopped. */
#define SILENCE_OF_DOUBT (8 * JB_SECOND)

enum {
    CYCLES_OF_DOUBT = 8,
    /* More failures than one in this many are not rare, whatever their cause. */
    EXCHANGES_FOR_ONE_ACCIDENT = 100,
    MOST_CAUSES = 128,
};

/* How long the line has been silent at the end, if that is more than the master has ever rested. */
static int64_t doubtful_silence(const struct jb_model *model)
{
    const int64_t silence = model->end.time - model->evidence.last_heard;
    for (size_t i = 0; i < model->history->pause_count; i++) {
        const struct jb_episode *const pause = &model->history->pauses[i];
        if (pause->end.time != model->end.time &&
            3 * (pause->end.time - pause->start.time) > 2 * silence) {
            return 0;
        }
    }
    return model->end.time != JB_NO_TIME &&
                   silence >= JB_MAX(SILENCE_OF_DOUBT, CYCLES_OF_DOUBT * model->cycle)
               ? silence
               : 0;
}

static void say_how_much_longer(struct jb_text *text, const struct jb_model *model,
                                uint64_t exchanges_wanted)
{
    const int64_t duration = jb_summary_duration(model->summary);
    const uint64_t heard = model->bus.exchanges;
    if (duration > 0 && heard > 1) {
        const double longer =
            (double)duration * (double)(exchanges_wanted - heard) / (double)(heard - 1);
        jb_text_printf(text, " Listen for %s more.",
                       jb_lasting(JB_MAX((int64_t)JB_MIN(longer, 1e15), 10 * JB_SECOND)).text);
    } else {
        jb_text_printf(text, " It takes %s.", jb_counted(exchanges_wanted, "exchange").text);
    }
}

/* An all-clear must be earned. Says what is missing for one, and returns whether anything is. */
static bool say_doubt(struct jb_text *text, const struct jb_model *model,
                      const struct jb_accidents *accidents)
{
    const struct jb_settings *const settings = &model->summary->settings;
    const uint64_t exchanges = model->bus.exchanges;
    const int64_t silence = doubtful_silence(model);
    if (model->evidence.unplaced_complaints > 0) {
        jb_text_printf(text,
                       "The log reports %s, but shows too little to say why. Have the program log "
                       "all that it sends and receives.",
                       jb_counted(model->evidence.unplaced_complaints, "failure").text);
    } else if (model->summary->intact_bytes * JB_BYTES_FOR_ONE_BY_CHANCE <= model->summary->bytes &&
               (settings->log_facts & JB_LOG_UNPROVEN) != 0) {
        jb_text_printf(text,
                       "%s frame checks in these %s, and they show no structure. They may be "
                       "another protocol, a wrong speed, or no bytes of a line at all.",
                       model->summary->intact_frames == 0 ? "No" : "Hardly any",
                       jb_counted(model->summary->bytes, "byte").text);
    } else if (model->summary->intact_frames >= 2 && jb_capture_misses_frames(settings)) {
        jb_text_add(text, "The bus cannot be judged: this capture leaves frames out, so missing "
                          "responses do not show.");
    } else if ((settings->log_facts & JB_LOG_UNPLACED_FAILURE) != 0) {
        jb_text_add(text, "The log reports a failure, but does not show the bytes of that "
                          "exchange. Log them while it fails.");
    } else if (model->summary->intact_frames > 0 && silence > 0) {
        jb_text_printf(text,
                       "Nothing has been heard for %s. The master has stopped, or it polls rarely.",
                       jb_lasting(silence).text);
    } else if (model->bus.good < JB_ENOUGH_EXCHANGES && accidents->exchanges == 0) {
        jb_text_printf(text, "Too little was heard to judge the bus: %s.",
                       jb_counted(model->bus.good, "good exchange").text);
        say_how_much_longer(text, model, exchanges + JB_ENOUGH_EXCHANGES - model->bus.good);
    } else if (accidents->unheard != JB_ABSENT) {
        jb_text_printf(text,
                       "The bus cannot be judged yet: station %d missed its last request. Listen "
                       "until it has been asked again.",
                       accidents->unheard);
    } else if (accidents->mishaps * EXCHANGES_FOR_ONE_ACCIDENT >
               exchanges + EXCHANGES_FOR_ONE_ACCIDENT / 2) {
        jb_text_printf(text,
                       "The bus cannot be judged yet: %s failed, which may be chance or a fault.",
                       jb_share(accidents->exchanges, exchanges, "exchange").text);
        say_how_much_longer(text, model, JB_MAX(3 * exchanges, EXCHANGES_FOR_ONE_ACCIDENT));
    }
    return text->length > 0;
}

static void say_all_clear(struct jb_text text, const char *opening, const struct jb_model *model,
                          const struct jb_accidents *accidents)
{
    jb_text_printf(&text, "%s. %llu of %s failed", opening,
                   (unsigned long long)accidents->exchanges,
                   jb_counted(model->bus.good + accidents->exchanges, "exchange").text);
    if (jb_summary_duration(model->summary) > 0) {
        jb_text_printf(&text, ", in %s", jb_lasting(jb_summary_duration(model->summary)).text);
    }
    jb_text_add_char(&text, '.');
    jb_text_string(&text);
}

static void give_verdict(struct jb_diagnosis *diagnosis, const struct jb_model *model,
                         const struct jb_accidents *accidents)
{
    struct jb_text verdict = JB_TEXT_IN(diagnosis->verdict);
    size_t faults = 0;
    while (faults < diagnosis->count && diagnosis->problems[faults].severity != JB_SEVERITY_NOTE) {
        faults++;
    }
    diagnosis->state = JB_STATE_UNDECIDED;
    if (model->summary->is_overlaid) {
        diagnosis->count = 0;
        jb_text_add(&verdict, "The buses cannot be judged. " JB_OVERLAY_ADVICE ".");
    } else if (faults > 0) {
        diagnosis->state = JB_STATE_FAULTY;
        jb_text_add(&verdict, diagnosis->problems[0].headline);
        if (faults > 1) {
            jb_text_printf(&verdict, "; there %s %s", faults == 2 ? "is" : "are",
                           jb_counted(faults - 1, "other fault").text);
        }
        jb_text_add_char(&verdict, '.');
    } else if (!say_doubt(&verdict, model, accidents)) {
        diagnosis->state = JB_STATE_HEALTHY;
        say_all_clear(verdict, "No fault was found", model, accidents);
        say_all_clear(JB_TEXT_IN(diagnosis->verdict_beside_alarms), "The bus is healthy", model,
                      accidents);
        return;
    }
    jb_capitalise(&verdict);
    memcpy(diagnosis->verdict_beside_alarms, diagnosis->verdict, sizeof diagnosis->verdict);
}

static void give_caveat(struct jb_diagnosis *diagnosis, const struct jb_model *model)
{
    const uint64_t grain = model->history->failures.grain;
    const int64_t duration = jb_summary_duration(model->summary);
    struct jb_text caveat = JB_TEXT_IN(diagnosis->caveat);
    if (grain >
        model->end.record / JB_MAX(model->bus.visits / JB_MAX(model->station_count, 1), 1)) {
        const double share = JB_MIN((double)grain / (double)model->end.record, 1);
        jb_text_printf(&caveat,
                       "There were too many faults to keep each apart: all are counted, but "
                       "one station's episodes under about %s apart may be joined. ",
                       duration > 0 ? jb_lasting((int64_t)(share * (double)duration)).text
                                    : jb_counted(grain, "record").text);
    }
    if ((model->dropped != JB_DROPPED_NOTHING && diagnosis->state == JB_STATE_FAULTY) ||
        model->history->requests.has_dropped) {
        jb_text_add(&caveat, "There were too many different requests or faults to tell all apart, "
                             "so a cause that follows one request or station may be missed. ");
    }
    caveat.length -= caveat.length > 0;
    jb_text_string(&caveat);
}

/* Of two masters, nothing tells whose habits these are. */
static struct jb_master master_of(const struct jb_diagnosis *diagnosis,
                                  const struct jb_model *model)
{
    for (size_t i = 0; i < diagnosis->count; i++) {
        if (diagnosis->problems[i].finding == JB_FINDING_TWO_MASTERS &&
            diagnosis->problems[i].severity != JB_SEVERITY_NOTE) {
            return (struct jb_master){.timeout = JB_NO_TIME, .pause = JB_NO_TIME};
        }
    }
    return model->master;
}

struct jb_diagnosis *jb_diagnose_with(const struct jb_summary *summary, jb_zone_lookup *zone_at,
                                      const struct jb_cause **causes, size_t cause_count)
{
    struct jb_diagnosis *diagnosis = calloc(1, sizeof *diagnosis);
    struct jb_model *const model = diagnosis != NULL ? jb_model_create(summary, zone_at) : NULL;
    struct jb_theories theories = {0};
    struct jb_findings findings = {.problems = diagnosis != NULL ? diagnosis->problems : NULL,
                                   .capacity = JB_MOST_PROBLEMS};
    if (model != NULL && jb_theories_propose(&theories, model, causes, cause_count) &&
        jb_compete(theories.candidates, theories.count, theories.failures, model->failures.count) &&
        jb_make_findings(&findings, model, &theories)) {
        diagnosis->count = findings.count;
        diagnosis->master = master_of(diagnosis, model);
        give_verdict(diagnosis, model, &findings.accidents);
        give_caveat(diagnosis, model);
    } else {
        free(diagnosis);
        diagnosis = NULL;
    }
    jb_theories_release(&theories);
    jb_model_destroy(model);
    return diagnosis;
}

struct jb_diagnosis *jb_diagnosis_create(const struct jb_summary *summary, jb_zone_lookup *zone_at)
{
    const struct jb_cause *causes[MOST_CAUSES];
    size_t count = 0;
    while (count < MOST_CAUSES && (causes[count] = jb_cause_at(count)) != NULL) {
        count++;
    }
    return jb_diagnose_with(summary, zone_at, causes, count);
}

const char *jb_state_name(enum jb_state state)
{
    static const char *const names[] = {"healthy", "undecided", "faulty"};
    return names[state];
}

void jb_describe_master(const struct jb_master *master, struct jb_text *text)
{
    if (master->timeout == JB_NO_TIME && master->pause == JB_NO_TIME && master->tries == 0) {
        return;
    }
    jb_text_printf(text, "The master: timeout %s%s",
                   master->timeout != JB_NO_TIME ? jb_lasting(master->timeout).text : "not seen",
                   master->is_timeout_given ? " (given)" : "");
    if (master->tries == 0) {
        jb_text_add(text, ", tries not seen");
    } else {
        jb_text_printf(text, ", %u %s", master->tries, master->tries == 1 ? "try" : "tries");
    }
    jb_text_printf(text, ", pause %s.",
                   master->pause != JB_NO_TIME ? jb_lasting(master->pause).text : "not seen");
}
