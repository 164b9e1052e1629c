#include "dissectors/diagnosis/histogram.h"

#include "dissectors/model/util.h"

enum { STEP_BITS = 5 };

void jb_histogram_add(struct jb_histogram *histogram, int64_t duration)
{
    const uint32_t bounded = (uint32_t)JB_MIN(duration, (int64_t)UINT32_MAX);
    const unsigned shift = (unsigned)JB_MAX(jb_log2(bounded) - STEP_BITS, 0);
    const uint32_t bucket = (shift << STEP_BITS) + (bounded >> shift);
    histogram->buckets[bucket].count++;
    histogram->buckets[bucket].sum += (uint64_t)duration;
    histogram->least = histogram->count++ == 0 ? duration : JB_MIN(histogram->least, duration);
    histogram->most = JB_MAX(histogram->most, duration);
}

int64_t jb_histogram_percentile(const struct jb_histogram *histogram, unsigned percent)
{
    if (histogram->count == 0) {
        return JB_NO_TIME;
    }
    if (percent == 0 || percent >= 100) {
        return percent == 0 ? histogram->least : histogram->most;
    }
    const uint64_t rank = (histogram->count * percent + 99) / 100;
    size_t bucket = 0;
    for (uint64_t seen = histogram->buckets[0].count; seen < rank;) {
        seen += histogram->buckets[++bucket].count;
    }
    /* The bucket's mean is exact where a station always takes the same time. */
    return (int64_t)(histogram->buckets[bucket].sum / histogram->buckets[bucket].count);
}
