#include "capture/sources/file/log/lists/proof.h"

#include "capture/sources/file/share.h"
#include "dissectors/protocols/jbus/tcp.h"

static struct evidence evidence_of(struct jb_lone_frame frame, bool is_aligned)
{
    return (struct evidence){(uint32_t)frame.length, is_aligned, frame.sender == JB_SENDER_MASTER,
                             frame.sender == JB_SENDER_SLAVE,
                             jb_protocol(frame.protocol)->is_on_network};
}

/* Shares a frame out among the spans that hold it, from the chain's `index` on. */
static void credit_spans(struct page *page, uint32_t index, uint32_t start, struct evidence frame)
{
    const struct chain *const chain = &page->chain;
    const uint32_t end = start + frame.proven;
    for (; index < chain->count && chain->starts[index] < end; index++) {
        struct span *const span = &page->spans[chain->spans[index]];
        frame.proven = JB_MIN(end, chain->starts[index + 1]) - JB_MAX(start, chain->starts[index]);
        /* A message may lie over a frame that held by chance. */
        frame.proven = JB_MIN(frame.proven, span->length - span->evidence.proven);
        evidence_add(&span->evidence, &frame);
        span->ends_frame = end == chain->starts[index + 1];
        frame = (struct evidence){0};
    }
}

/* The same transaction id or the next, then the zeros of the protocol id and of a short length. */
static bool is_next_header(const uint8_t *header, const uint8_t *later, size_t length)
{
    static const uint8_t zeros[3];
    return length >= JB_TCP_HEADER_SIZE && memcmp(later + 2, zeros, sizeof zeros) == 0 &&
           (uint16_t)((later[0] - header[0]) * 256 + later[1] - header[1]) <= 1;
}

/* Without a check, headers whose bodies stand on the lines between would make a frame together. */
static bool is_false_join(const struct page *page, uint32_t index, uint32_t end)
{
    const struct chain *const chain = &page->chain;
    const uint8_t *const header = chain->bytes + chain->starts[index];
    bool skips_lines = false;
    for (; chain->starts[index + 1] < end; index++) {
        skips_lines = skips_lines || page->spans[chain->spans[index + 1]].line >
                                         page->spans[chain->spans[index]].line + 1;
    }
    return skips_lines && (chain->starts[index + 1] != end ||
                           is_next_header(header, chain->bytes + chain->starts[index],
                                          end - chain->starts[index]));
}

struct evidence prove_chain(struct page *page)
{
    const struct chain *const chain = &page->chain;
    const uint32_t length = chain_length(chain);
    struct evidence sum = {0};
    for (uint32_t i = 0; i < chain->count; i++) {
        page->spans[chain->spans[i]].evidence = sum;
        page->spans[chain->spans[i]].ends_frame = false;
    }
    uint32_t boundary = 0;
    for (uint32_t at = 0, index = 0; at < length;) {
        while (chain->starts[index + 1] <= at) {
            index++;
        }
        boundary = at == chain->starts[index] ? at : boundary;
        const struct jb_lone_frame frame = jb_lone_frame_at(
            chain->bytes + at, length - at, at == boundary ? chain->starts[index + 1] - at : 0);
        if (frame.length == 0 || (jb_protocol(frame.protocol)->is_on_network &&
                                  is_false_join(page, index, at + (uint32_t)frame.length))) {
            at++;
            continue;
        }
        const struct evidence found = evidence_of(frame, at - boundary <= JB_MAX_STRAY_RUN);
        credit_spans(page, index, at, found);
        evidence_add(&sum, &found);
        at += found.proven;
        boundary = at;
    }
    return sum;
}

/* The message that starts with the chain's span at `index`, and ends with one of the rows below. */
static struct jb_lone_frame message_from(const struct page *page, uint32_t index)
{
    const struct chain *const chain = &page->chain;
    const uint32_t start = chain->starts[index];
    for (;; index++) {
        const struct span *const span = &page->spans[chain->spans[index]];
        const uint32_t length = chain->starts[index + 1] - start;
        const struct jb_lone_frame message = jb_whole_message(chain->bytes + start, length);
        if (message.length > 0 || length > JB_MAX_FRAME / 2 || index + 1 == chain->count ||
            page->spans[chain->spans[index + 1]].line > span->line + 1 ||
            !(span->is_list || page->shapes[span->shape].hint.kind != HINT_NONE)) {
            return message;
        }
    }
}

bool fits_without_address(const struct page *page, const struct span *span)
{
    const uint8_t *const bytes = span_bytes(page, span);
    const size_t length = span->length;
    uint8_t message[JB_MAX_FRAME / 2] = {1};
    memcpy(message + 1, bytes, JB_MIN(length, sizeof message - 1));
    const struct jb_lone_frame found =
        jb_whole_message(message, length < sizeof message ? length + 1 : 0);
    return found.length > 0 && !(found.sender == JB_SENDER_SLAVE &&
                                 page->shapes[span->shape].hint.direction == DIRECTION_SENT);
}

uint32_t find_messages(struct page *page, bool marks)
{
    const struct chain *const chain = &page->chain;
    uint32_t count = 0;
    uint32_t bytes = 0;
    uint32_t without_address = 0;
    for (uint32_t index = 0, end = 0; index < chain->count; index++) {
        const uint32_t start = chain->starts[index];
        if (start < end) {
            continue;
        }
        const struct jb_lone_frame message = message_from(page, index);
        end = start + (uint32_t)message.length;
        count += end > start;
        bytes += end - start;
        without_address += fits_without_address(page, &page->spans[chain->spans[index]]);
        if (marks && end > start) {
            page->spans[chain->spans[index]].message_length = (uint16_t)message.length;
            credit_spans(page, index, start, evidence_of(message, true));
        }
    }
    return is_clear_majority(bytes, chain_length(chain)) && without_address < count ? count : 0;
}
