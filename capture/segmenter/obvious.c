#include "capture/segmenter/obvious.h"

enum { NO_WEIGHT = -1000000 };

bool find_obvious_frame(const struct scene *scene, size_t position, const struct jb_turn *turn,
                        struct step *step, size_t *wanted)
{
    *wanted = 0;
    step->protocol = jb_protocol(turn->protocol);
    if (step->protocol == NULL) {
        return false;
    }
    struct jb_probe probe = scene_probe(scene, position, turn);
    probe.at_boundary = position > 0 || !scene->after_noise;
    struct jb_candidates candidates;
    candidates.count = 0;
    step->protocol->propose(&probe, &candidates);

    int best = NO_WEIGHT;
    int second = NO_WEIGHT;
    size_t shortest_arriving = SIZE_MAX;
    for (size_t i = 0; i < candidates.count; i++) {
        const struct jb_candidate *const candidate = &candidates.items[i];
        const int weight = candidate->weight - evidence_against(scene, position, candidate);
        if (candidate->length > probe.available) {
            shortest_arriving = JB_MIN(shortest_arriving, candidate->length);
        }
        second = JB_MAX(second, JB_MIN(weight, best));
        if (weight > best) {
            best = weight;
            step->frame = *candidate;
        }
    }
    if (best != NO_WEIGHT && step->frame.length > probe.available) {
        *wanted = shortest_arriving;
        return false;
    }
    return best - second >= CLEAR_MARGIN && evidence_is_decisive(&step->frame, best);
}
