#include "capture/segmenter/merger.h"

#include "dissectors/analysis/judge.h"

void merger_init(struct merger *merger, struct segment_sink sink)
{
    memset(merger, 0, offsetof(struct merger, queues));
    merger->sink = sink;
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

static void release_first(struct merger *merger, size_t wire)
{
    struct merger_queue *const queue = &merger->queues[wire];
    struct segment segment = *first_of(merger, wire);
    segment.start = JB_MAX(segment.start, merger->last_start);
    segment.end = JB_MAX(segment.end, segment.start);
    merger->last_start = segment.start;
    if (segment.protocol != NULL) {
        jb_protocol_advance(segment.protocol, &merger->turn, NULL, segment.bytes, &segment.frame);
    }
    merger->sink.receive(merger->sink.context, &segment);
    queue->count--;
    queue->head = queue->count == 0 ? 0 : (queue->head + 1) % MERGER_QUEUE_SIZE;
}

/* The weight of `segment` coming on this turn, which is then moved past it. */
static int weigh_in_turn(const struct segment *segment, struct jb_turn *turn)
{
    static const struct jb_habits no_habits;
    const struct jb_probe probe = {.bytes = segment->bytes,
                                   .available = segment->frame.length,
                                   .wire = segment->frame.sender,
                                   .turn = turn,
                                   .habits = &no_habits};
    const int weight = jb_judge(&probe, segment->protocol->id).frame.weight;
    jb_protocol_advance(segment->protocol, turn, NULL, segment->bytes, &segment->frame);
    return weight;
}

/* Whether a slave's frame came before a master's whose time is too close to tell. */
static bool slave_came_first(const struct merger *merger, const struct segment *slave,
                             const struct segment *master)
{
    struct jb_turn turn = merger->turn;
    const int as_next = weigh_in_turn(slave, &turn);
    turn = merger->turn;
    weigh_in_turn(master, &turn);
    return as_next >= weigh_in_turn(slave, &turn);
}

static size_t earlier_wire(const struct merger *merger)
{
    const struct segment *const first[] = {first_of(merger, 0), first_of(merger, 1)};
    const size_t by_time = first[1]->start < first[0]->start;
    const size_t slave = first[1]->frame.sender == JB_SENDER_SLAVE;
    const bool too_close = first[!by_time]->start - first[by_time]->start < merger->uncertainty;
    if (!too_close || first[0]->protocol == NULL || first[1]->protocol == NULL ||
        first[slave]->frame.sender != JB_SENDER_SLAVE ||
        first[!slave]->frame.sender != JB_SENDER_MASTER) {
        return by_time;
    }
    return slave_came_first(merger, first[slave], first[!slave]) ? slave : !slave;
}

void merger_add(struct merger *merger, const struct segment *segment)
{
    const size_t wire = segment->wire;
    struct merger_queue *const queue = &merger->queues[wire];
    while (queue->count == MERGER_QUEUE_SIZE) {
        release_first(merger, holds_any(merger, !wire) ? earlier_wire(merger) : wire);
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
    for (;;) {
        const bool has[] = {holds_any(merger, 0), holds_any(merger, 1)};
        const size_t wire = has[0] && has[1] ? earlier_wire(merger) : has[1];
        if (!has[wire] || (!has[!wire] && horizons[!wire] < merger_awaited_horizon(merger, wire))) {
            return;
        }
        release_first(merger, wire);
    }
}
