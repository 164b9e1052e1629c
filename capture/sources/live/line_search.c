#include "capture/sources/live/line_search.h"

#define ADAPTER_DELAY (17 * JB_MILLISECOND)
#define EXACT_ADAPTER_DELAY (2 * JB_MILLISECOND)
/* Only a line that has made no sense for this long, and this many bytes, is searched again. */
#define LOST_AFTER (60 * JB_SECOND)

enum {
    LOST_AFTER_BYTES = 4096,
    /* A trial ends after this much. Each vain round doubles it, for long frames and noisy lines. */
    SPEED_BURSTS = 2,
    FORMAT_BURSTS = 3,
    BYTES_FOR_A_BURST = 24,
    MOST_DOUBLINGS = 4,
    FRAMES_TO_JUDGE_FORMAT = 2,
    MOST_FORMAT_ROUNDS = 3,
};

/* Likeliest first. A slower line gives itself away, so the faster ones are tried before it. */
static const uint32_t speeds[] = {9600, 19200, 38400, 115200, 57600, 4800, 2400,
                                  1200, 600,   300,   14400,  28800, 76800};

/* Mark parity needs no trial: it is clean as NONE and marked as EVEN. */
enum { NONE, EVEN, ODD };
static const enum jb_parity parities[SEARCHED_FORMATS] = {JB_PARITY_NONE, JB_PARITY_EVEN,
                                                          JB_PARITY_ODD};

static struct jb_format format_with(enum jb_parity parity)
{
    return (struct jb_format){8, parity, 1};
}

static bool format_is_given(const struct line_search *search)
{
    return search->given.format.data_bits != 0;
}

static struct jb_line first_line_at(const struct line_search *search, uint32_t baud)
{
    return (struct jb_line){baud, format_is_given(search) ? search->given.format : JB_FORMAT_8N1};
}

static enum jb_line_basis first_basis(const struct line_search *search)
{
    return search->given.baud != 0 ? JB_LINE_SEARCHING_FORMAT : JB_LINE_SEARCHING;
}

void line_search_init(struct line_search *search, struct jb_line given, bool can_set_parity)
{
    *search = (struct line_search){.given = given, .can_set_parity = can_set_parity};
    search->basis = first_basis(search);
    search->trial.line = first_line_at(search, given.baud != 0 ? given.baud : speeds[0]);
    search->is_silent = true;
    delivery_init(&search->delivery, (struct gap_rule){0});
    delivery_set_line(&search->delivery, search->trial.line);
}

void line_search_hear(struct line_search *search, const struct chunk *chunk)
{
    const enum gap gap = delivery_next(&search->delivery, chunk->time, chunk->length);
    trial_hear(&search->trial, chunk, gap_is_silence(gap),
               chunk->time - delivery_duration(&search->delivery, chunk->length));
    search->is_silent = false;
    search->bytes_since_frame += chunk->length;
}

void line_search_see(struct line_search *search, const struct segment *segment)
{
    if (search->basis != JB_LINE_FOUND) {
        trial_see(&search->trial, segment);
    }
    if (segment_is_intact(segment)) {
        search->last_frame_time = segment->end;
        search->bytes_since_frame = 0;
    }
}

int64_t line_search_deadline(const struct line_search *search)
{
    return search->is_silent || search->basis == JB_LINE_FOUND
               ? JB_NEVER
               : search->delivery.last_time + delivery_settle_time(&search->delivery);
}

struct jb_line line_search_line(const struct line_search *search)
{
    return search->basis == JB_LINE_FOUND ? search->found : search->trial.line;
}

static bool try_line(struct line_search *search, struct jb_line line, int64_t now)
{
    const int64_t delay =
        delivery_is_exact(&search->delivery) ? EXACT_ADAPTER_DELAY : ADAPTER_DELAY;
    search->previous_line = search->trial.line;
    search->is_second_chance = false;
    search->trial = (struct trial){.line = line, .valid_from = now + delay};
    delivery_set_line(&search->delivery, line);
    return true;
}

static bool try_parity(struct line_search *search, size_t index, int64_t now)
{
    return try_line(search, (struct jb_line){search->trial.line.baud, format_with(parities[index])},
                    now);
}

static bool lock(struct line_search *search, struct jb_format found, struct jb_format listening)
{
    search->basis = JB_LINE_FOUND;
    search->found = (struct jb_line){search->trial.line.baud, found};
    search->trial.line.format = listening;
    return true;
}

static bool has_heard_enough(const struct line_search *search, unsigned bursts, unsigned doublings)
{
    bursts <<= JB_MIN(doublings, MOST_DOUBLINGS);
    /* A switch in mid-frame spoils that frame for the next trial too, so wait for a silence. */
    const size_t bytes = (size_t)bursts * BYTES_FOR_A_BURST * (search->is_silent ? 1 : 2);
    return search->trial.whole_bursts >= bursts || search->trial.bytes >= bytes;
}

static uint32_t next_speed(struct line_search *search)
{
    if (search->given.baud != 0) {
        search->rounds++;
        return search->given.baud;
    }
    do {
        search->speed_index = (search->speed_index + 1) % JB_COUNT(speeds);
        if (search->speed_index == 0) {
            search->rounds++;
            search->too_fast = 0;
        }
    } while (search->too_fast != 0 && speeds[search->speed_index] >= search->too_fast);
    return speeds[search->speed_index];
}

/* No frame has checked yet. */
static bool search_speed(struct line_search *search, int64_t now)
{
    const struct trial *const trial = &search->trial;
    if (trial->late_frame && !search->is_second_chance && search->previous_line.baud != 0) {
        try_line(search, search->previous_line, now);
        search->is_second_chance = true;
        return true;
    }
    if (trial->weight > 0 ? !has_heard_enough(search, SPEED_BURSTS, search->rounds + 2)
                          : !has_heard_enough(search, SPEED_BURSTS, search->rounds)) {
        return false;
    }
    /* Every other round distrusts the short cut: data full of zeros looks like a slower line. */
    const bool too_fast = search->rounds % 2 == 0 && trial_is_too_fast(trial);
    if (too_fast) {
        search->too_fast = trial->line.baud;
    }
    /* Some receivers take a parity bit of 0 for the next start bit, so try an 11-bit format too. */
    if (!too_fast && search->can_set_parity && !format_is_given(search) &&
        trial->line.format.parity == JB_PARITY_NONE) {
        return try_parity(search, EVEN, now);
    }
    return try_line(search, first_line_at(search, next_speed(search)), now);
}

static enum format_result judge_format(const struct line_search *search)
{
    const struct trial *const trial = &search->trial;
    /* Once frames check, it is worth waiting for ones that tell more. */
    const unsigned doublings = search->format_rounds + (trial->weight > 0 ? 1 : 0);
    if (trial->telling_frames < FRAMES_TO_JUDGE_FORMAT &&
        !has_heard_enough(search, FORMAT_BURSTS, trial->weight > 0 ? doublings + 2 : doublings)) {
        return FORMAT_UNTRIED;
    }
    if (trial->weight == 0) {
        return FORMAT_GARBLED;
    }
    return 2 * trial->marked_frames > trial->telling_frames ? FORMAT_MARKED : FORMAT_CLEAN;
}

/* No format is clean. Perhaps the line is noisy, so look again and for longer before settling. */
static bool conclude_unclean(struct line_search *search, int64_t now)
{
    const enum format_result *const results = search->results;
    if (++search->format_rounds < MOST_FORMAT_ROUNDS) {
        memset(search->results, 0, sizeof search->results);
        return try_parity(search, NONE, now);
    }
    if (results[EVEN] == FORMAT_MARKED || results[ODD] == FORMAT_MARKED) {
        return lock(search, format_with(JB_PARITY_UNKNOWN), format_with(JB_PARITY_EVEN));
    }
    if (results[NONE] == FORMAT_MARKED) {
        return lock(search, JB_FORMAT_8N1, JB_FORMAT_8N1);
    }
    line_search_init(search, search->given, search->can_set_parity);
    return try_line(search, search->trial.line, now);
}

static bool conclude_format(struct line_search *search, int64_t now)
{
    const enum format_result *const results = search->results;
    if (results[NONE] == FORMAT_UNTRIED || results[EVEN] == FORMAT_UNTRIED) {
        return try_parity(search, results[NONE] == FORMAT_UNTRIED ? NONE : EVEN, now);
    }
    if (results[NONE] == FORMAT_CLEAN) {
        const bool has_ten_bits = results[EVEN] == FORMAT_GARBLED || search->even_garbles_some;
        const enum jb_parity eleventh_bit =
            results[EVEN] == FORMAT_MARKED ? JB_PARITY_MARK : JB_PARITY_UNKNOWN;
        return lock(search, format_with(has_ten_bits ? JB_PARITY_NONE : eleventh_bit),
                    JB_FORMAT_8N1);
    }
    if (results[ODD] == FORMAT_UNTRIED) {
        return try_parity(search, ODD, now);
    }
    if (results[EVEN] == FORMAT_CLEAN && results[ODD] == FORMAT_CLEAN) {
        return lock(search, format_with(JB_PARITY_UNKNOWN), format_with(JB_PARITY_EVEN));
    }
    if (results[EVEN] == FORMAT_CLEAN || results[ODD] == FORMAT_CLEAN) {
        const struct jb_format format =
            format_with(parities[results[ODD] == FORMAT_CLEAN ? ODD : EVEN]);
        return lock(search, format, format);
    }
    return conclude_unclean(search, now);
}

/* Frames have checked at this speed. */
static bool search_format(struct line_search *search, int64_t now)
{
    const struct trial *const trial = &search->trial;
    const enum jb_parity carried = trial->parity_in_bit_7;
    if (format_is_given(search)) {
        return lock(search, search->given.format, search->given.format);
    }
    if (carried == JB_PARITY_EVEN || carried == JB_PARITY_ODD || carried == JB_PARITY_MARK) {
        const struct jb_format seven_bits = {7, carried, 1};
        return lock(search, seven_bits, carried == JB_PARITY_MARK ? JB_FORMAT_8N1 : seven_bits);
    }
    if (!search->can_set_parity) {
        return lock(search, format_with(JB_PARITY_UNKNOWN), JB_FORMAT_8N1);
    }
    const enum format_result result = judge_format(search);
    if (result == FORMAT_UNTRIED) {
        return false;
    }
    for (size_t i = 0; i < SEARCHED_FORMATS; i++) {
        search->results[i] = parities[i] == trial->line.format.parity ? result : search->results[i];
    }
    if (trial->line.format.parity == JB_PARITY_EVEN) {
        search->even_garbles_some = 3 * trial->garbage_bytes > trial->frame_bytes;
    }
    return conclude_format(search, now);
}

static bool start_again_if_lost(struct line_search *search, int64_t now)
{
    if (search->bytes_since_frame < LOST_AFTER_BYTES ||
        now - search->last_frame_time < LOST_AFTER) {
        return false;
    }
    line_search_init(search, search->given, search->can_set_parity);
    return try_line(search, search->trial.line, now);
}

bool line_search_step(struct line_search *search, int64_t now)
{
    if (search->basis == JB_LINE_FOUND) {
        return start_again_if_lost(search, now);
    }
    if (now >= line_search_deadline(search)) {
        search->is_silent = true;
        trial_hear_silence(&search->trial);
    }
    if (!search->has_speed && search->trial.weight < JB_DECISIVE_WEIGHT) {
        return search_speed(search, now);
    }
    const bool is_news = search->basis == JB_LINE_SEARCHING;
    search->has_speed = true;
    search->basis = JB_LINE_SEARCHING_FORMAT;
    return search_format(search, now) || is_news;
}
