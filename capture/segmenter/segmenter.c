#include "capture/segmenter/segmenter.h"

#include "dissectors/analysis/judge.h"

/* How long an unfinished frame is waited for, besides the time that its next block takes. */
#define PATIENCE (300 * JB_MILLISECOND)
/* On a line that never falls silent, the window is still weighed this often. */
#define SOLVE_INTERVAL (100 * JB_MILLISECOND)

/* In noise it is weighed less often, but still this often. */
#define SOLVE_INTERVAL_IN_NOISE (500 * JB_MILLISECOND)

/* A rest of this many bytes that nothing settles is noise, or a damaged frame of rare length. */
enum { UNSETTLED_BYTES_OF_NOISE = 32 };

/* Weights of damaged frames. */
enum {
    FAINT_RESEMBLANCE = 5,
    SOME_RESEMBLANCE = 7,
};

void segmenter_init(struct segmenter *segmenter, struct bus *bus, size_t wire,
                    const struct framing_options *options, struct segment_sink sink)
{
    /* The arrays are left untouched: an unused wire then takes no memory. */
    memset(segmenter, 0, offsetof(struct segmenter, window.bytes));
    segmenter->bus = bus;
    segmenter->wire = wire;
    segmenter->silence_only = options->silence_only;
    segmenter->sink = sink;
    segmenter->after_flush = true;
    delivery_init(&segmenter->delivery, options->gap);
}

static struct situation situation_of(const struct segmenter *segmenter, enum gap end_gap,
                                     int64_t now)
{
    return (struct situation){.window = &segmenter->window,
                              .bus = segmenter->bus,
                              .wire = segmenter->wire,
                              .end_gap = end_gap,
                              .after_noise = segmenter->after_noise,
                              .now = now};
}

static int64_t longest_false_pause(const struct window *window, size_t length)
{
    int64_t longest = 0;
    for (size_t i = 1; window->silences > 0 && i < length; i++) {
        if (gap_is_silence(window_gap(window, i))) {
            longest = JB_MAX(longest, window_pause(window, i));
        }
    }
    return longest;
}

static void emit(struct segmenter *segmenter, const struct piece *piece)
{
    struct window *const window = &segmenter->window;
    const size_t length = piece->frame.length;
    const bool takes_time = piece->protocol == NULL || !piece->protocol->is_on_network;
    const int64_t start = takes_time ? window_start(window, 0) : window_read_time(window, 0);
    const int64_t end =
        takes_time ? window_end(window, length - 1) : window_read_time(window, length - 1);
    const struct segment segment = {
        .start = JB_MAX(start, segmenter->network_time),
        .end = JB_MAX(end, segmenter->network_time),
        .timing = delivery_timing(&segmenter->delivery),
        .wire = segmenter->wire,
        .bytes = window_bytes(window),
        .marks = window->marks + window->head,
        .protocol = piece->protocol,
        .frame = piece->frame,
    };
    segmenter->network_time = takes_time ? segmenter->network_time : end;
    if (segment_is_intact(&segment)) {
        segmenter->has_intact_frame = true;
        delivery_learn(&segmenter->delivery, longest_false_pause(window, length));
    }
    if (window->previous_end < window->late_before) {
        segmenter->bus->last_end = 0; /* so that no response time is learnt from it */
    }
    bus_learn(segmenter->bus, &segment);
    segmenter->after_noise = piece->protocol == NULL &&
                             (segmenter->after_noise || !jb_is_stray_run(segment.bytes, length));
    segmenter->sink.receive(segmenter->sink.context, &segment);
    window_drop(window, length);
    segmenter->unsettled = 0;
}

static void emit_noise(struct segmenter *segmenter, size_t length)
{
    while (length > 0) {
        size_t run = 1;
        while (run < JB_MIN(length, JB_MAX_FRAME) &&
               !gap_is_silence(window_gap(&segmenter->window, run))) {
            run++;
        }
        emit(segmenter, &(struct piece){.frame.length = run});
        length -= run;
    }
}

/* The pure silence rule: the bytes are one segment, whatever they are. */
static void emit_burst(struct segmenter *segmenter, size_t length)
{
    const struct situation situation = situation_of(segmenter, GAP_SURE, 0);
    struct jb_probe probe = situation_probe(&situation, 0, &segmenter->bus->turn);
    probe.available = length;
    struct jb_verdict verdict = jb_judge(&probe, segmenter->bus->chosen);
    verdict.frame.length = length;
    emit(segmenter, &(struct piece){verdict.protocol, verdict.frame});
}

static void cut_by_silence(struct segmenter *segmenter, bool silent)
{
    while (segmenter->window.length > (silent ? 0 : JB_MAX_FRAME)) {
        emit_burst(segmenter, JB_MIN(segmenter->window.length, JB_MAX_FRAME));
    }
}

static int heaviest_arriving(void (*propose)(const struct jb_probe *, struct jb_candidates *),
                             const struct jb_probe *probe)
{
    struct jb_candidates candidates = {0};
    propose(probe, &candidates);
    int heaviest = 0;
    for (size_t i = 0; i < candidates.count; i++) {
        if (candidates.items[i].length > probe->available) {
            heaviest = JB_MAX(heaviest, candidates.items[i].weight);
        }
    }
    return heaviest;
}

/* Whether all that is left looks damaged only because the input ends in the middle of a frame. */
static bool is_unfinished(const struct segmenter *segmenter, const struct situation *situation,
                          const struct piece *piece, const struct piece *end)
{
    if (!situation->is_cut_off || piece->protocol == NULL) {
        return false;
    }
    for (const struct piece *later = piece; later < end; later++) {
        /* Data can hold a poll, or a check by chance, but hardly a layout and a check. */
        const bool is_proven = later == piece || (later->frame.basis == JB_BASIS_LAYOUT &&
                                                  later->frame.check != JB_CHECK_NONE);
        if (later->protocol != NULL && jb_check_holds(later->frame.check) && is_proven) {
            return false;
        }
    }
    struct jb_probe probe = situation_probe(situation, 0, &segmenter->bus->turn);
    probe.at_boundary = true;
    const int weight = piece->frame.weight;
    return heaviest_arriving(piece->protocol->propose, &probe) > JB_DECISIVE_WEIGHT + 1 ||
           (weight <= SOME_RESEMBLANCE &&
            heaviest_arriving(piece->protocol->search, &probe) >= JB_DECISIVE_WEIGHT) ||
           (weight <= FAINT_RESEMBLANCE && piece + 1 == end);
}

/* Whether what looks like a damaged frame is the end of one that the capture started in. */
static bool is_tail_of_first_frame(const struct segmenter *segmenter, const struct piece *piece)
{
    return !segmenter->has_intact_frame && segmenter->after_noise &&
           !jb_check_holds(piece->frame.check) &&
           !gap_is_silence(window_gap(&segmenter->window, 0));
}

/*
 * In noise some header always claims a long frame that is still to come, so most of the window
 * stays unsettled. Waiting until it has doubled weighs each byte twice, instead of once for each
 * read.
 */
static bool is_weighed_too_soon(const struct segmenter *segmenter,
                                const struct situation *situation)
{
    return !situation->final && segmenter->unsettled >= UNSETTLED_BYTES_OF_NOISE &&
           segmenter->window.length < JB_MIN(2 * segmenter->unsettled, WINDOW_SIZE) &&
           situation->now - segmenter->last_solved < SOLVE_INTERVAL_IN_NOISE;
}

/* Returns whether the rest of the window is worth another look at once. */
static bool cut_by_solver(struct segmenter *segmenter, const struct situation *situation)
{
    const struct window *const window = &segmenter->window;
    if (is_weighed_too_soon(segmenter, situation)) {
        segmenter->wanted = 2 * segmenter->unsettled;
        return false;
    }
    const size_t count = solver_run(&segmenter->solver, situation);
    segmenter->last_solved = situation->now;
    if (count == 0) {
        /* Looking again only as the window grows by a share keeps the total work linear. */
        segmenter->wanted = window->length + 1 + window->length / 4;
        segmenter->unsettled = window->length;
        return false;
    }
    const struct piece *const end = segmenter->solver.pieces + count;
    for (const struct piece *piece = segmenter->solver.pieces; piece < end; piece++) {
        if (is_unfinished(segmenter, situation, piece, end)) {
            emit_noise(segmenter, window->length);
            return false;
        }
        if (piece->protocol != NULL && !is_tail_of_first_frame(segmenter, piece)) {
            emit(segmenter, piece);
        } else {
            emit_noise(segmenter, piece->frame.length);
        }
    }
    segmenter->unsettled = segmenter->after_noise ? window->length : 0;
    return true;
}

/* Emits all that is settled. Unless `thorough`, it may wait for a frame that is arriving well. */
static void cut_by_weight(struct segmenter *segmenter, struct situation *situation, bool thorough)
{
    const struct window *const window = &segmenter->window;
    segmenter->wanted = 0;
    while (window->length > 0) {
        situation->after_noise = segmenter->after_noise;
        struct piece obvious;
        size_t wanted = 0;
        if (find_obvious_frame(situation, 0, &segmenter->bus->turn, &obvious, &wanted)) {
            emit(segmenter, &obvious);
            continue;
        }
        if (wanted != 0 && !thorough && window->silences == 0) {
            segmenter->wanted = wanted;
            return;
        }
        if (!cut_by_solver(segmenter, situation)) {
            return;
        }
    }
}

static void cut(struct segmenter *segmenter, struct situation *situation, bool thorough)
{
    /* The silences among bytes that were read late are gone. */
    const struct window *const window = &segmenter->window;
    if (segmenter->silence_only && window_start(window, 0) >= window->late_before) {
        cut_by_silence(segmenter, gap_is_silence(situation->end_gap));
    } else {
        cut_by_weight(segmenter, situation, thorough);
    }
}

static void cut_as_of(struct segmenter *segmenter, enum gap end_gap, int64_t now, bool thorough)
{
    struct situation situation = situation_of(segmenter, end_gap, now);
    cut(segmenter, &situation, thorough);
}

/* Where each byte has a line of its own, line ends would make frames of any chance CRC. */
static enum gap gap_between_lines(struct segmenter *segmenter, const struct chunk *chunk)
{
    segmenter->lone_bytes =
        chunk->starts_line && chunk->length == 1 ? segmenter->lone_bytes + 1 : 0;
    if (chunk->starts_line && segmenter->silence_only) {
        return GAP_SURE;
    }
    return chunk->starts_line && segmenter->lone_bytes <= JB_MAX_STRAY_RUN ? GAP_BETWEEN_BLOCKS
                                                                           : GAP_UNKNOWN;
}

static enum gap gap_before(struct segmenter *segmenter, const struct chunk *chunk)
{
    struct delivery *const delivery = &segmenter->delivery;
    enum gap gap = gap_between_lines(segmenter, chunk);
    if (chunk->is_batched) {
        delivery_expect_batch(delivery);
    }
    if (chunk->is_late) {
        delivery_skip(delivery, chunk->time, chunk->length);
        segmenter->window.late_before = chunk->time + 1;
    } else if (chunk->time != JB_NO_TIME) {
        const bool silent =
            delivery_apparent_pause(delivery, chunk->time, chunk->length) >= delivery->frame_gap;
        gap = delivery_next(delivery, chunk->time, chunk->length);
        if (segmenter->silence_only) {
            gap = silent ? GAP_SURE : GAP_UNKNOWN;
        }
    }
    return segmenter->after_flush ? GAP_SURE : gap;
}

void segmenter_feed(struct segmenter *segmenter, const struct chunk *chunk)
{
    struct window *const window = &segmenter->window;
    const enum gap gap = gap_before(segmenter, chunk);
    const struct dating dating = {chunk->time, segmenter->earliest,
                                  segmenter->delivery.character_ns};
    if (gap_is_silence(gap) && window->length > 0) {
        const int64_t start = chunk->time - delivery_duration(&segmenter->delivery, chunk->length);
        cut_as_of(segmenter, gap, start, true);
    }
    if (window->length == 0) {
        segmenter->last_solved = chunk->time;
    }
    for (size_t offset = 0; offset < chunk->length;) {
        offset += window_append(window, chunk, offset, gap, &dating);
        const bool overdue = chunk->time - segmenter->last_solved > SOLVE_INTERVAL;
        if (overdue || window->length >= JB_MIN(segmenter->wanted, WINDOW_SIZE)) {
            cut_as_of(segmenter, GAP_UNKNOWN, chunk->time, overdue);
        }
    }
    segmenter->earliest = JB_MAX(chunk->time, 0);
    segmenter->settled = false;
    segmenter->after_flush = false;
}

int64_t segmenter_deadline(const struct segmenter *segmenter)
{
    const struct delivery *const delivery = &segmenter->delivery;
    if (segmenter->window.length == 0 || !segmenter->window.timed) {
        return JB_NEVER;
    }
    const int64_t next_block =
        delivery_is_exact(delivery) ? delivery->character_time : delivery->block_time;
    const int64_t settle_at = delivery->last_time + delivery_settle_time(delivery);
    if (segmenter->silence_only) {
        return settle_at + next_block;
    }
    const int64_t like_last = delivery_duration(delivery, delivery->last_length);
    return segmenter->settled ? settle_at + PATIENCE + JB_MIN(next_block, like_last) : settle_at;
}

static void emit_all(struct segmenter *segmenter, bool is_cut_off)
{
    segmenter->wanted = 0;
    if (segmenter->window.length > 0) {
        struct situation situation = situation_of(segmenter, GAP_SURE, segmenter->earliest);
        situation.final = true;
        situation.is_cut_off = is_cut_off;
        cut(segmenter, &situation, true);
    }
    segmenter->after_flush = true;
}

void segmenter_tick(struct segmenter *segmenter)
{
    if (segmenter->settled || segmenter->silence_only) {
        emit_all(segmenter, false);
        return;
    }
    const int64_t now = segmenter_deadline(segmenter);
    segmenter->settled = true;
    cut_as_of(segmenter, delivery_settled_gap(&segmenter->delivery), now, true);
}

void segmenter_flush(struct segmenter *segmenter)
{
    emit_all(segmenter, true);
}
