#include "dissectors/diagnosis/evidence/gathering.h"

#include "dissectors/protocols/jbus/cut_request.h"

static void append(struct jb_burst *burst, const struct jb_burst *piece)
{
    if (burst->length < JB_MAX_FRAME) {
        memcpy(burst->bytes + burst->length, piece->bytes,
               JB_MIN(piece->length, JB_MAX_FRAME - burst->length));
    }
    burst->length = JB_MIN(burst->length + piece->length, INT32_MAX);
    burst->pieces++;
    burst->symptoms |= piece->symptoms;
    burst->end = piece->end;
}

static bool completes(const struct jb_bursts *bursts, const struct jb_burst *piece,
                      struct jb_recent *recent)
{
    if (bursts->burst.length == 0 || jb_burst_is_too_long(piece, bursts->burst.length) ||
        piece->start.time - bursts->burst.end.time > JB_LONGEST_INNER_GAP) {
        return false;
    }
    struct jb_burst joined = bursts->burst;
    append(&joined, piece);
    /* The check comes first, since it is a hundred times cheaper than the search for damage. */
    return jb_check_holds(
               joined.protocol->check(joined.bytes, JB_MIN(joined.length, JB_MAX_FRAME))) &&
           jb_bursts_locate_damage(bursts, &joined, recent) == JB_SPLIT;
}

static void add_piece(struct jb_bursts *bursts, struct jb_recent *recent,
                      const struct jb_burst *piece)
{
    if (completes(bursts, piece, recent)) {
        append(&bursts->burst, piece);
        bursts->is_whole = true;
        return;
    }
    if (jb_bursts_would_take(bursts, piece->start.time) &&
        !(bursts->is_masters_log && piece->is_request) &&
        jb_bursts_locate_damage(bursts, piece, recent) == JB_GARBAGE) {
        append(&bursts->burst, piece);
        return;
    }
    if (bursts->burst.length > 0) {
        jb_bursts_settle(bursts, recent, false);
    }
    bursts->burst = *piece;
    bursts->is_whole = (bursts->is_masters_log && piece->is_request) ||
                       jb_bursts_locate_damage(bursts, piece, recent) != JB_GARBAGE;
}

/* Without times, requests that all lack their last byte come as one run of noise. */
void jb_bursts_add(struct jb_bursts *bursts, struct jb_recent *recent, const struct jb_burst *piece)
{
    const bool may_be_several = piece->start.time == JB_NO_TIME && piece->length <= JB_MAX_FRAME &&
                                piece->protocol->wire->strength == JB_STRENGTH_CRC;
    struct jb_burst part = *piece;
    for (size_t at = 0; at < piece->length; at += part.length) {
        const size_t left = piece->length - at;
        const size_t length = may_be_several ? jb_cut_request_length(piece->bytes + at, left) : 0;
        part.length = length > 0 ? length : left;
        memcpy(part.bytes, piece->bytes + at, JB_MIN(part.length, JB_MAX_FRAME));
        add_piece(bursts, recent, &part);
    }
}
