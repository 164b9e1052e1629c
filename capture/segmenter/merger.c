#include "capture/segmenter/merger.h"

#include "dissectors/analysis/judge.h"

enum {
    /* What a reply gains in weight only from a request that it fits in every way. */
    FULL_MATCH = 12,
    FURTHEST_LOOK = 4,
};

void merger_init(struct merger *merger, const struct wires *wires, struct segment_sink sink)
{
    memset(merger, 0, offsetof(struct merger, queues));
    merger->sink = sink;
    merger->wires = wires;
    merger->may_have_missed_request = true;
    merger->request_check = JB_CHECK_NONE;
    for (size_t wire = 0; wire < MAX_WIRES; wire++) {
        merger->queues[wire].head = 0;
        merger->queues[wire].count = 0;
    }
}

static bool holds_any(const struct merger *merger, size_t wire)
{
    return merger->queues[wire].count > 0;
}

/* Of a wire that holds any. */
static const struct segment *first_of(const struct merger *merger, size_t wire)
{
    const struct merger_queue *const queue = &merger->queues[wire];
    return &queue->held[queue->head].segment;
}

static struct jb_verdict judge(const struct segment *segment, enum jb_sender sender,
                               const struct jb_turn *turn, enum jb_protocol_id protocol)
{
    static const struct jb_habits no_habits;
    const struct jb_probe probe = {.bytes = segment->bytes,
                                   .available = segment->frame.length,
                                   .wire = sender,
                                   .turn = turn,
                                   .habits = &no_habits};
    return jb_judge(&probe, protocol);
}

/* A wire is cut without knowing all that the other carried before. By now that is known. */
static void reconsider_first(struct merger *merger, size_t wire)
{
    struct merger_queue *const queue = &merger->queues[wire];
    struct segment *const segment = &queue->held[queue->head].segment;
    const enum jb_sender on_wire = wires_sender_on(merger->wires, wire);
    if (segment->protocol != NULL && segment->frame.sender != on_wire) {
        const enum jb_sender by_shape = sender_by_shape(segment);
        segment->frame.sender = by_shape != JB_SENDER_UNKNOWN ? by_shape : on_wire;
    } else if (segment->protocol == NULL && on_wire == JB_SENDER_SLAVE &&
               merger->request_check == JB_CHECK_OK && !merger->is_cut_off) {
        const struct jb_verdict reply =
            judge(segment, on_wire, &merger->turn, merger->turn.protocol);
        if (reply.protocol != NULL && reply.frame.sender == on_wire &&
            reply.frame.check == JB_CHECK_BAD) {
            segment->protocol = reply.protocol;
            segment->frame = reply.frame;
        }
    }
}

static void follow_frame(struct merger *merger, const struct segment *segment)
{
    const bool is_master = segment->frame.sender == JB_SENDER_MASTER;
    if (!is_master && merger->request_check == JB_CHECK_OK) {
        jb_habits_note_reply(&merger->habits, JB_MAX(segment->start - merger->request_end, 1));
    }
    merger->request_check = is_master ? segment->frame.check : JB_CHECK_NONE;
    merger->request_end = segment->end;
    jb_protocol_advance(segment->protocol, &merger->turn, NULL, segment->bytes, &segment->frame);
}

static void release_first(struct merger *merger, size_t wire)
{
    struct merger_queue *const queue = &merger->queues[wire];
    struct segment segment = *first_of(merger, wire);
    segment.start = JB_MAX(segment.start, merger->last_start);
    segment.end = JB_MAX(segment.end, segment.start);
    merger->last_start = segment.start;
    if (wires_sender_on(merger->wires, wire) == JB_SENDER_MASTER &&
        !jb_is_stray_run(segment.bytes, segment.frame.length)) {
        merger->may_have_missed_request = segment.protocol == NULL;
    }
    if (segment.protocol != NULL) {
        follow_frame(merger, &segment);
    }
    merger->sink.receive(merger->sink.context, &segment);
    queue->count--;
    queue->head = queue->count == 0 ? 0 : (queue->head + 1) % MERGER_QUEUE_SIZE;
}

/* The weight of `segment` coming on this turn, which is then moved past it. */
static int weigh_in_turn(const struct segment *segment, struct jb_turn *turn)
{
    const int weight =
        judge(segment, segment->frame.sender, turn, segment->protocol->id).frame.weight;
    jb_protocol_advance(segment->protocol, turn, NULL, segment->bytes, &segment->frame);
    return weight;
}

/* The most that a slave's frame weighs after any of the master's that are too close to tell. */
static int weigh_after_master(const struct merger *merger, const struct segment *slave)
{
    const struct merger_queue *const queue = &merger->queues[!slave->wire];
    struct jb_turn turn = merger->turn;
    int best = 0;
    for (size_t i = 0; i < JB_MIN(queue->count, FURTHEST_LOOK); i++) {
        const struct segment *const master =
            &queue->held[(queue->head + i) % MERGER_QUEUE_SIZE].segment;
        if (master->protocol == NULL || master->start - slave->start >= merger->uncertainty) {
            break;
        }
        weigh_in_turn(master, &turn);
        struct jb_turn after = turn;
        const int weight = weigh_in_turn(slave, &after);
        best = JB_MAX(best, weight);
    }
    return best;
}

/* Whether a slave's frame came before a master's whose time is too close to tell. */
static bool slave_came_first(const struct merger *merger, const struct segment *slave,
                             const struct segment *master)
{
    struct jb_turn turn = merger->turn;
    const int as_next = weigh_in_turn(slave, &turn);
    const int after_master = weigh_after_master(merger, slave);
    if (merger->may_have_missed_request && slave->start < master->start) {
        return after_master - as_next < FULL_MATCH;
    }
    if (as_next != after_master) {
        return as_next > after_master;
    }
    /* It would answer either request: the earlier one, unless that was damaged or long ago. */
    const int64_t slowest = merger->habits.slowest_reply;
    const bool is_overdue = slowest > 0 && slave->start >= master->end &&
                            slave->start - merger->request_end > slowest + 2 * merger->uncertainty;
    return merger->request_check != JB_CHECK_BAD && !is_overdue;
}

static size_t earlier_wire(const struct merger *merger)
{
    const struct segment *const first[] = {first_of(merger, 0), first_of(merger, 1)};
    const size_t by_time = first[1]->start < first[0]->start;
    const size_t slave = first[1]->frame.sender == JB_SENDER_SLAVE;
    const bool too_close = first[!by_time]->start - first[by_time]->start < merger->uncertainty;
    /* Noise at the start of a capture must not keep the frames behind it from being paired. */
    if (too_close && merger->may_have_missed_request &&
        (first[0]->protocol == NULL) != (first[1]->protocol == NULL)) {
        return first[1]->protocol == NULL;
    }
    if (!too_close || first[0]->protocol == NULL || first[1]->protocol == NULL ||
        first[slave]->frame.sender != JB_SENDER_SLAVE ||
        first[!slave]->frame.sender != JB_SENDER_MASTER) {
        return by_time;
    }
    return slave_came_first(merger, first[slave], first[!slave]) ? slave : !slave;
}

/* The wire whose first segment is next, of a merger that holds any. */
static size_t next_wire(struct merger *merger)
{
    for (size_t wire = 0; wire < MAX_WIRES; wire++) {
        if (holds_any(merger, wire)) {
            reconsider_first(merger, wire);
        }
    }
    return holds_any(merger, 0) && holds_any(merger, 1) ? earlier_wire(merger)
                                                        : holds_any(merger, 1);
}

void merger_add(struct merger *merger, const struct segment *segment)
{
    const size_t wire = segment->wire;
    struct merger_queue *const queue = &merger->queues[wire];
    while (queue->count == MERGER_QUEUE_SIZE) {
        release_first(merger, next_wire(merger));
    }
    struct held_segment *const held =
        &queue->held[(queue->head + queue->count++) % MERGER_QUEUE_SIZE];
    held->segment = *segment;
    held->segment.bytes = memcpy(held->bytes, segment->bytes, segment->frame.length);
    held->segment.marks = memcpy(held->marks, segment->marks, segment->frame.length);
}

int64_t merger_awaited_horizon(const struct merger *merger, size_t wire)
{
    return holds_any(merger, wire) ? first_of(merger, wire)->start + merger->uncertainty : JB_NEVER;
}

void merger_release(struct merger *merger, const int64_t horizons[MAX_WIRES])
{
    while (holds_any(merger, 0) || holds_any(merger, 1)) {
        const size_t wire = next_wire(merger);
        if (!holds_any(merger, !wire) && horizons[!wire] < merger_awaited_horizon(merger, wire)) {
            return;
        }
        release_first(merger, wire);
    }
}

void merger_flush(struct merger *merger)
{
    merger->is_cut_off = true;
    merger_release(merger, (const int64_t[]){JB_NEVER, JB_NEVER});
    merger->is_cut_off = false;
}
