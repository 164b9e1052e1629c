/* Looks for frames that prove themselves, which shows that their bytes were read rightly. */
#ifndef PROOF_H
#define PROOF_H

#include "capture/sources/file/log/lists/page.h"
#include "dissectors/protocols/jbus/lone_frames.h"

/* Random numbers hold a frame in thousands of bytes, and a bad line far more than this. */
enum { MOST_BYTES_PER_PROVEN_BYTE = 8 };

/* Whether it is a message from its function on. */
bool fits_without_address(const struct page *page, const struct span *span);

/* A check can hold by chance among many numbers, so a fair part of them must be in frames. */
static inline bool is_beyond_chance(uint32_t proven, uint32_t length)
{
    return proven > 0 && MOST_BYTES_PER_PROVEN_BYTE * proven >= length;
}

/* Finds the frames in the page's chain, and sets the evidence of its spans. Returns their sum. */
struct evidence prove_chain(struct page *page);

/*
 * Without a CRC, a message proves itself only by filling its lines with just the right length.
 * Counts those in the chain, or gives 0 if it holds much else. `marks` adds them to the evidence.
 */
uint32_t find_messages(struct page *page, bool marks);

#endif
