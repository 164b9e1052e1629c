#include "dissectors/protocols/protocol.h"

#include "dissectors/model/strings.h"

enum { CHANGE_OF_PROTOCOL_DOUBT = 10 };
/* An address, a function and a check. */
enum { SHORTEST_LONE_FRAME = 4 };

#define DECLARE(ID, name) extern const struct jb_protocol jb_protocol_##name;
#define LIST(ID, name) [JB_PROTOCOL_##ID] = &jb_protocol_##name,

JB_PROTOCOLS(DECLARE)

static const struct jb_protocol *const protocols[JB_PROTOCOL_COUNT] = {JB_PROTOCOLS(LIST)};

const struct jb_protocol *jb_protocol(enum jb_protocol_id id)
{
    return protocols[id];
}

const struct jb_protocol *jb_usual_protocol(void)
{
    return &jb_protocol_jbus;
}

const struct jb_protocol *jb_protocol_out_of_context(const uint8_t *bytes, size_t length)
{
    for (size_t id = JB_PROTOCOL_FIRST; id < JB_PROTOCOL_COUNT; id++) {
        if (protocols[id]->needs_context && jb_check_holds(protocols[id]->check(bytes, length))) {
            return protocols[id];
        }
    }
    return NULL;
}

const struct jb_field_table *jb_field_table(size_t index)
{
    for (size_t id = JB_PROTOCOL_FIRST; id < JB_PROTOCOL_COUNT; id++) {
        for (size_t i = 0; i < JB_COUNT(protocols[id]->fields); i++) {
            if (protocols[id]->fields[i] != NULL && index-- == 0) {
                return protocols[id]->fields[i];
            }
        }
    }
    return NULL;
}

struct jb_lone_frame jb_lone_frame_at(const uint8_t *bytes, size_t available, size_t likely_length)
{
    struct jb_lone_frame frame = {0};
    for (enum jb_protocol_id id = JB_PROTOCOL_FIRST;
         id < JB_PROTOCOL_COUNT && frame.length == 0 && available >= SHORTEST_LONE_FRAME; id++) {
        if (jb_protocol(id)->lone_frame != NULL) {
            frame = jb_protocol(id)->lone_frame(bytes, available, likely_length);
        }
    }
    return frame;
}

struct jb_lone_frame jb_lone_frame_by_check(const struct jb_protocol *protocol,
                                            const uint8_t *bytes, size_t length)
{
    /* A run of zeros passes any sum. */
    const bool holds = length >= SHORTEST_LONE_FRAME && length <= JB_MAX_FRAME && bytes[1] != 0 &&
                       protocol->check(bytes, length) == JB_CHECK_OK;
    return (struct jb_lone_frame){holds ? length : 0, protocol->id, JB_SENDER_UNKNOWN};
}

const char *jb_protocol_name(enum jb_protocol_id id)
{
    return id == JB_PROTOCOL_AUTO ? "auto" : jb_protocol(id)->name;
}

static bool is_called(enum jb_protocol_id id, const char *name)
{
    for (size_t i = 0; id != JB_PROTOCOL_AUTO && i < JB_COUNT(protocols[id]->aliases); i++) {
        if (protocols[id]->aliases[i] != NULL &&
            jb_equals_any_case(name, protocols[id]->aliases[i])) {
            return true;
        }
    }
    return jb_equals_any_case(name, jb_protocol_name(id));
}

bool jb_protocol_parse(enum jb_protocol_id *id, const char *name)
{
    for (enum jb_protocol_id each = JB_PROTOCOL_AUTO; each < JB_PROTOCOL_COUNT; each++) {
        if (is_called(each, name)) {
            *id = each;
            return true;
        }
    }
    return false;
}

int jb_protocol_doubt(const struct jb_protocol *protocol, enum jb_protocol_id chosen,
                      enum jb_protocol_id current)
{
    if (chosen != JB_PROTOCOL_AUTO) {
        return protocol->id == chosen ? 0 : JB_EXCLUDED;
    }
    if (protocol->undocumented) {
        return JB_EXCLUDED;
    }
    if (protocol->id == current) {
        return 0;
    }
    return protocol->doubt + (current == JB_PROTOCOL_AUTO ? 0 : CHANGE_OF_PROTOCOL_DOUBT);
}

void jb_protocol_advance(const struct jb_protocol *protocol, struct jb_turn *turn,
                         struct jb_habits *habits, const uint8_t *bytes,
                         const struct jb_candidate *frame)
{
    if (turn->protocol != protocol->id) {
        if (!jb_check_holds(frame->check)) {
            return; /* a damaged frame is no proof of a protocol */
        }
        *turn = (struct jb_turn){.protocol = (uint8_t)protocol->id};
    }
    protocol->advance(turn, jb_check_holds(frame->check) ? habits : NULL, bytes, frame);
}
