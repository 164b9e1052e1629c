#include "dissectors/diagnosis/traffic/savings.h"

#include "dissectors/diagnosis/model/silences.h"
#include "dissectors/diagnosis/phrases.h"
#include "dissectors/model/device.h"

/* Less is not worth a change to a running plant. */
#define LEAST_GAIN 0.05
/* A timeout is advised in these steps, and leaves the slowest response as much time again. */
#define TIMEOUT_STEP (50 * JB_MILLISECOND)

enum {
    MOST_WORDS_READ = 125, /* these two: by the Modbus specification */
    MOST_BITS_READ = 2000,
    BYTES_AROUND_A_READ = 13, /* the request, and the response's head and check */
    MOST_BYTES_BETWEEN = 20,  /* a wider hole is likely to hold an address that is refused */
    LAST_READ_FUNCTION = 4,
};

struct search {
    const struct jb_model *model;
    const struct jb_budget *budget;
    const struct jb_request_row *rows;
    size_t count;
    struct jb_saving *saving;
    struct jb_text text;
};

static struct jb_limits limits_of(const struct jb_model *model, size_t address)
{
    const struct jb_device *const device = model->summary->stations[address].device;
    return device != NULL ? device->limits : (struct jb_limits){0};
}

static bool is_absent(const struct jb_station_model *station)
{
    const struct jb_silence *const last =
        station->silence_count > 0 ? &station->silences[station->silence_count - 1] : NULL;
    return last != NULL && last->lasts && jb_silence_is_long(last) &&
           2 * (uint64_t)last->attempts > station->exchanges;
}

/* Each of these four words its change, and returns the time that it would have saved. */
static double drop_absent(struct search *search)
{
    const struct jb_model *const model = search->model;
    bool absent[JB_COUNT(model->stations)];
    double saved = 0;
    for (size_t address = 0; address < JB_COUNT(absent); address++) {
        absent[address] = is_absent(&model->stations[address]);
        JB_EACH (entry, model->stations[address].entries) {
            if (absent[address] && entry->traits.outcome == JB_SILENT) {
                saved += jb_spent_in_all(jb_spent_on(model, entry)) * entry->count;
            }
        }
    }
    jb_text_printf(&search->text, "Stop asking %s, or ask only now and then: no response comes.",
                   jb_named(absent).text);
    return model->bus.good > 0 ? saved : 0;
}

static double shorten_timeout(struct search *search)
{
    const struct jb_model *const model = search->model;
    int64_t slowest = 0;
    int64_t allowed = 0;
    JB_EACH (entry, model->bus.entries) {
        if (jb_is_sign_of_life(entry) && entry->traits.station != JB_ABSENT) {
            /* Many masters count the timeout to the response's end. */
            slowest =
                JB_MAX(slowest, entry->times.most_latency +
                                    entry->response_length * model->evidence.bursts.character);
            allowed =
                JB_MAX(allowed, limits_of(model, (size_t)entry->traits.station).response_time);
        }
    }
    const int64_t timeout =
        (JB_MAX(2 * slowest, allowed) + TIMEOUT_STEP - 1) / TIMEOUT_STEP * TIMEOUT_STEP;
    if (slowest == 0 || model->protocol->has_link || model->master.timeout < timeout * 3 / 2) {
        return 0;
    }
    const double wait = (double)(timeout + JB_MAX(model->master.pause, 0));
    double saved = 0;
    JB_EACH (entry, model->bus.entries) {
        saved += JB_MAX(jb_spent_on(model, entry).on[JB_USE_TIMEOUTS] - wait, 0) * entry->count;
    }
    search->saving->timeout = timeout;
    jb_text_printf(&search->text,
                   "Shorten the timeout to %s: the master goes on after %s, and the slowest "
                   "response had ended after %s.",
                   jb_lasting(timeout).text, jb_lasting(model->master.timeout).text,
                   jb_lasting(slowest).text);
    return saved;
}

static int64_t end_of(const struct jb_request_row *row)
{
    return row->asked.start + row->asked.count;
}

static int64_t bytes_of(const struct jb_request_row *row, int64_t items)
{
    return items * jb_space_info((enum jb_space)row->asked.space)->item_bits / 8;
}

/* Whether a read from `first` up to `end` can take in the next one. */
static bool can_join(const struct jb_model *model, const struct jb_request_row *first, int64_t end,
                     const struct jb_request_row *next)
{
    const struct jb_limits limits = limits_of(model, first->station);
    const bool has_words = bytes_of(first, 1) > 0;
    const int64_t own = has_words ? limits.words_read : limits.bits_read;
    const int64_t usual = has_words ? MOST_WORDS_READ : MOST_BITS_READ;
    return model->protocol->carries_modbus && next->station == first->station &&
           next->asked.function == first->asked.function && next->asked.count > 0 &&
           first->asked.function <= LAST_READ_FUNCTION && 2 * first->lost < first->count &&
           2 * next->lost < next->count && first->period != JB_NO_TIME &&
           jb_is_about(first->period, next->period) &&
           bytes_of(first, next->asked.start - end) <= MOST_BYTES_BETWEEN &&
           end_of(next) - first->asked.start <= (own != 0 ? own : usual);
}

static double join_reads(struct search *search)
{
    const struct jb_model *const model = search->model;
    const struct jb_request_row *const last = search->rows + search->count;
    double saved = 0;
    size_t groups = 0;
    bool has_holes = false;
    for (const struct jb_request_row *first = search->rows, *next = NULL; first < last;
         first = next) {
        int64_t end = end_of(first);
        for (next = first + 1; next < last && can_join(model, first, end, next); next++) {
            /* The whole exchange goes, but for the bytes by which the joined read grows. */
            const int64_t grown = JB_MAX(end_of(next) - end, 0);
            const int64_t bytes = BYTES_AROUND_A_READ + bytes_of(next, next->asked.count - grown);
            const int64_t characters = model->protocol->is_text ? 2 * bytes : bytes;
            saved += (double)(next->count - next->lost) *
                     (double)(characters * model->evidence.bursts.character +
                              JB_MAX(next->latency, 0) + JB_MAX(model->master.pause, 0));
            has_holes = has_holes || next->asked.start > end;
            end += grown;
        }
        if (next > first + 1 && groups++ == 0) {
            jb_text_printf(
                &search->text,
                "Join neighbouring reads: station %u can give %u-%lld in 1 request, not %td",
                first->station, first->asked.start, (long long)end - 1, next - first);
        }
    }
    if (groups > 1) {
        jb_text_printf(&search->text, "; likewise in %s",
                       jb_counted(groups - 1, "other place").text);
    }
    jb_text_add(&search->text,
                has_holes ? ". Check that the addresses in between may be read." : ".");
    return saved;
}

static double raise_speed(struct search *search)
{
    static const uint32_t speeds[] = {115200, 57600, 38400, 19200, 9600};
    const struct jb_model *const model = search->model;
    const uint32_t baud = model->summary->settings.line.baud;
    uint32_t fastest = JB_MAX(2 * baud, speeds[JB_COUNT(speeds) - 1]);
    for (size_t address = 0; address < JB_COUNT(model->stations); address++) {
        const uint32_t own = limits_of(model, address).fastest_baud;
        fastest = own != 0 ? JB_MIN(fastest, own) : fastest;
    }
    for (size_t i = 0; i < JB_COUNT(speeds) && speeds[i] > baud; i++) {
        if (speeds[i] <= fastest) {
            search->saving->baud = speeds[i];
            jb_text_printf(&search->text,
                           "Raise the speed from %u to %u baud, if the cable and every device "
                           "allow it.",
                           baud, speeds[i]);
            return search->budget->shares[JB_USE_WIRE] * search->budget->whole *
                   (1 - (double)baud / speeds[i]);
        }
    }
    return 0;
}

void jb_find_savings(struct jb_budget *budget, const struct jb_model *model,
                     const struct jb_request_row *rows, size_t count)
{
    static const struct {
        const char *name;
        double (*estimate)(struct search *search);
    } changes[JB_MOST_SAVINGS] = {{"drop-station", drop_absent},
                                  {"shorten-timeout", shorten_timeout},
                                  {"join-reads", join_reads},
                                  {"raise-speed", raise_speed}};
    if (budget->obstacle != NULL || jb_is_short(model)) {
        return;
    }
    const double busy = (1 - budget->shares[JB_USE_IDLE]) * budget->whole;
    for (size_t i = 0; i < JB_COUNT(changes); i++) {
        struct jb_saving saving = {.change = changes[i].name};
        struct search search = {model, budget, rows, count, &saving, JB_TEXT_IN(saving.text)};
        const double saved = changes[i].estimate(&search);
        saving.gain = JB_MIN(saved / busy, 1);
        jb_text_string(&search.text);
        if (saving.gain >= LEAST_GAIN) {
            size_t place = budget->saving_count++;
            for (; place > 0 && budget->savings[place - 1].gain < saving.gain; place--) {
                budget->savings[place] = budget->savings[place - 1];
            }
            budget->savings[place] = saving;
        }
    }
}
